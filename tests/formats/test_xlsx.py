import io
import zipfile
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.tabular import xlsx, xlsx_archive
from gsl_asp.graph.dictionary import ids
from tests.formats.test_tables import rows_of
from tests.support import workbooks
from tests.support.cli import run, write

CLEAN = [["id", "name", "price"], [1, "Zoë", 12.5], [2, "Bob", None]]
ROWS = [{"id": 1, "name": "Zoë", "price": Fraction(25, 2)}, {"id": 2, "name": "Bob", "price": None}]
ODS_HEADER = '<table:table-cell office:value-type="string"><text:p>n</text:p></table:table-cell>'


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def read(content, **hints):
    return xlsx.read(Input("book.xlsx", content, hints.get("kind", "book"), hints=Hints(**hints)))


def column(*cells, **hints):
    graph = read(workbook(t=[["id", "v"], *(["x", cell] for cell in cells)]), **hints)
    return [row["v"] for row in rows_of(graph).values()]


def test_each_sheet_is_a_table():
    graph = read(workbook(People=CLEAN, Nothing=[], Towns=[["name"], ["Ulm"]], Later=[["a"]]))
    assert rows_of(graph) == {"People/1": ROWS[0], "People/2": ROWS[1], "Towns/1": {"name": "Ulm"}}
    assert graph.assumptions == ('the sheet "Nothing" is empty',)
    assert graph.warnings == ()


def test_a_lone_sheet_is_named_by_the_file_unless_it_has_a_name():
    assert list(rows_of(read(workbook(Sheet1=CLEAN, Sheet2=[])))) == ["book/1", "book/2"]
    assert list(rows_of(read(workbook(People=CLEAN)))) == ["People/1", "People/2"]
    assert list(rows_of(read(workbook(People=CLEAN), kind="p"))) == ["p/1", "p/2"]
    assert "--kind is not used" in read(workbook(a=CLEAN, b=CLEAN), kind="p").warnings[0]


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ([["Sales"], [], *CLEAN], [3, 4, 5]),
        ([["Sales"], *CLEAN], [2, 3, 4]),
        ([[], [], *([None, *row] for row in CLEAN)], [3, 4, 5]),
        ([["Sales"], [], *([None, *row] for row in CLEAN)], [3, 4, 5]),
        ([CLEAN[0], [], CLEAN[1], [" "], CLEAN[2]], [1, 3, 5]),
        ([[row[0], None, *row[1:]] for row in CLEAN], [1, 2, 3]),
        ([["Sales"], [], *([row[0], None, row[1], None, row[2]] for row in CLEAN)], [3, 4, 5]),
        ([[" id ", "name\n", "price"], *CLEAN[1:]], [1, 2, 3]),
    ],
)
def test_sheets_as_people_lay_them_out(rows, lines):
    graph = read(workbook(t=rows))
    assert list(rows_of(graph).values()) == ROWS
    assert [place.line for place in graph.places(ids([1, 2, 3]))] == lines
    assert graph.warnings == ()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([1, True, 0, False, "1", 1e17], [1, True, 0, False, "1", 10**17]),
        ([0.1 + 0.2, 19.99, 2**53], [Fraction(3, 10), Fraction(1999, 100), 2**53]),
        ([date(2020, 1, 31), "soon"], [date(2020, 1, 31), "soon"]),
        (
            [datetime(2020, 1, 31), datetime(2020, 1, 31, 12, 5)],
            [datetime(2020, 1, 31, tzinfo=UTC), datetime(2020, 1, 31, 12, 5, tzinfo=UTC)],
        ),
        ([time(3, 4), timedelta(hours=30)], ["03:04:00", Fraction(108000)]),
        (["31/01/2020", "03/04/2020", None], ["2020-01-31", "2020-04-03", None]),
        ([1.234, "1,234"], [Fraction(1234, 1000), "1,234"]),
        (["#N/A", "#DIV/0!", 3], ["#N/A", "#DIV/0!", 3]),
    ],
)
def test_values(cells, expected):
    assert list(map(repr, column(*cells))) == list(map(repr, expected))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["a"], ["#REF!"]], "an error such as #N/A is read as that text, in 1 cell"),
        ([["a", "b"], [1, "=A2+1"]], "no result is stored for 1 formula"),
        ([["a", "b"], ["x", 1], ["Total", 1]], 'in the sheet "t": line 3 is read as a row'),
        ([[1, "Ada"], [2, "Bob"]], '"1" looks like a value'),
    ],
)
def test_doubts_are_warnings(rows, words):
    (warning,) = read(workbook(t=rows)).warnings
    assert words in warning


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (b"", None, "the file is empty"),
        (b"a,b\n1,2\n", None, "--from csv"),
        (workbook(t=CLEAN)[:-200], None, "damaged or cut off"),
        (workbook(t=[]), None, "every sheet is empty"),
        (workbook(t=[[], ["a", "A"], [1, 2]]), 2, 'in the sheet "t": two columns are called "A"'),
        (workbook(t=[["a", "b"], [1, 2], [3, 4, 5]]), 3, '"5" is in column 3, which has no name'),
        (workbook(t=[["a"], ["03/04/2020"]]), 2, "--date-order"),
        (workbooks.xlsx('<row><c s="2"><v>2e9</v></c></row>'), None, "shown as a duration"),
        (workbooks.xlsx('<row><c><v>1</v></c><c r="xfd999999"><v>1</v></c></row>'), None, "stray cells"),
        (workbooks.ods('</table:table><table:table table:name="t">'), None, 'two sheets are called "t"'),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_errors_name_row_and_cause(content, line, words):
    with pytest.raises(GslError, match=words) as raised:
        read(content)
    assert raised.value.place.line == line


def test_flags():
    assert column("03/04/2020", date_order="mdy") == ["2020-03-04"]
    content = workbook(t=[["a", "b", "c"], [], *CLEAN])
    assert list(rows_of(read(content, header_line=3)).values()) == ROWS
    for line in 0, 2, 9:
        with pytest.raises(GslError, match="a row that is blank"):
            read(content, header_line=line)


def test_limits(monkeypatch):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(saved)
    with pytest.raises(GslError, match="1,048,576 rows and the columns A to XFD"):
        read(saved.getvalue())
    monkeypatch.setattr(xlsx_archive, "FREE_EXPANSION", 0)
    with zipfile.ZipFile(saved, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", b" " * 5_000_000)
    with pytest.raises(GslError, match="over 200 times"):
        read(saved.getvalue())


def test_open_document():
    number = '<table:table-cell office:value-type="float" office:value="7"/>'
    error = (
        '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">'
        "<text:p>#N/A</text:p></table:table-cell>"
    )
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in (ODS_HEADER, number, error))
    assert rows_of(read(workbooks.ods(rows))) == {"t/1": {"n": 7}, "t/2": {"n": "#N/A"}}


def test_open_document_repeats_rows_and_is_never_cut_short():
    def book(gap):
        empty = '<table:table-cell table:number-columns-repeated="16383"/>'
        row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'.format
        return workbooks.ods(
            row(1, ODS_HEADER + empty) + row(gap, empty) + row(2, ODS_HEADER) + row(10**6, empty)
        )

    assert rows_of(read(book(3))) == {"t/1": {"n": "n"}, "t/2": {"n": "n"}}
    with pytest.raises(GslError, match="beyond the limit of 1,048,576 rows"):
        read(book(2**20 - 2))


def test_a_shared_formula_without_a_result_is_a_warning():
    rows = '<row><c t="s"><v>0</v></c></row><row><c><f t="shared" si="0"/></c></row>'
    assert "1 formula" in read(workbooks.xlsx(rows, "<si><t>a</t></si>")).warnings[0]


def test_a_violation_has_its_row(tmp_path):
    rules = write(tmp_path / "r.gsl", "constraint cheap { match (p:People {price: x}) assert x < 10 }")
    outcome = run("check", rules, write(tmp_path / "b.xlsx", workbook(People=[["Prices"], [], *CLEAN])))
    assert outcome.status == 1
    assert "b.xlsx:4" in outcome.out
