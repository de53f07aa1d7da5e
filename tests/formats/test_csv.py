import csv as standard
import json
import subprocess
import sys

import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.tabular import csv
from gsl_asp.graph.dictionary import Dictionary, ids
from tests.formats.test_tables import rows_of
from tests.support.shared import shared

CLEAN = 'id,name,born,price\n1,Zoë,1990-03-25,1234.50\n2,"Bob, Jr",2001-11-04,\n'
ROWS = [
    {"id": "1", "name": "Zoë", "born": "1990-03-25", "price": "1234.50"},
    {"id": "2", "name": "Bob, Jr", "born": "2001-11-04", "price": None},
]
SEMICOLONS = "id;name;born;price\n1;Zoë;25.03.1990;1.234,50\n2;Bob, Jr;04.11.2001;\n"


def read(content, name="t.csv", **hints):
    content = content.encode() if isinstance(content, str) else content
    return csv.read(Input(name, content, "t", hints=Hints(**hints)))


def records(content, **hints):
    return list(rows_of(read(content, **hints)).values())


def column(texts, delimiter=",", **hints):
    text = f"id{delimiter}v\n" + "".join(f'x{delimiter}"{text}"\n' for text in texts)
    return [row["v"] for row in records(text, **hints)]


def test_a_clean_file_needs_no_assumption():
    graph = read(CLEAN)
    assert rows_of(graph) == {"t/1": ROWS[0], "t/2": ROWS[1]}
    assert graph.assumptions == graph.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.rstrip("\n"),
    ],
)
def test_marks_and_line_ends(content):
    assert records(content) == ROWS


@pytest.mark.parametrize(
    ("content", "assumed"),
    [
        (CLEAN.encode("utf-16"), "UTF-16"),
        (CLEAN.encode("utf-16-be"), "UTF-16-BE"),
        (SEMICOLONS, '"1.234,50" is read as "1234.50"'),
        (SEMICOLONS.replace(";", "\t"), "tabs"),
        (SEMICOLONS.replace(";", "|"), '"04.11.2001" is read as "2001-11-04"'),
        ("sep=~\r\n" + SEMICOLONS.replace(";", "~"), "line 1 names the delimiter"),
        ('"sep=,"\n' + CLEAN, "line 1 names the delimiter"),
        ("\n" + CLEAN.replace("\n2", "\n\n  \n2") + ",,,\n,,\n", "blank rows (4)"),
        (CLEAN.replace("\n", "\r\r\n"), "blank rows"),
        (CLEAN.replace("\n", ",,\n"), "neither name nor value (2)"),
        (CLEAN.replace("price", "price,"), "neither name nor value (1)"),
        (CLEAN.replace("\n", ",\n").replace("price,", "price"), "neither name nor value (1)"),
        ("Sales\n" + CLEAN, "header is on line 2"),
        ("Sales,,,\n,,,\n" + CLEAN, "header is on line 3"),
        ("Sales, March\nBy:,Ada\n\n" + CLEAN, "header is on line 4"),
        ("Sales, March\n\n" + SEMICOLONS, "header is on line 3"),
        ("# from: a, b, c, d\n# to: e\n" + CLEAN, "header is on line 3"),
        (CLEAN.replace("id,name", ' id ,"name" '), "spaces around column names"),
        ('id, name, born, price\n1, Zoë, 1990-03-25, 1234.50\n2, "Bob, Jr", 2001-11-04, \n', "spaces after"),
    ],
)
def test_files_as_people_save_them(content, assumed):
    graph = read(content)
    assert list(rows_of(graph).values()) == ROWS
    assert any(assumed in assumption for assumption in graph.assumptions)
    assert graph.warnings == ()


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a,b\n x ,NULL\n", [{"a": " x ", "b": "NULL"}]),
        ("a, b\n1,x\n2, y\n", [{"a": "1", "b": "x"}, {"a": "2", "b": " y"}]),
        ("a,b\n", []),
        ("#id,n\nx,y\n#2,3\n", [{"#id": "x", "n": "y"}, {"#id": "#2", "n": "3"}]),
        ("# x,y\n1,2\n", [{"# x": "1", "y": "2"}]),
        ("# of x,y\nn/a,z\n1,z\n", [{"# of x": "n/a", "y": "z"}, {"# of x": "1", "y": "z"}]),
        ("a,b\n\nx,y\n1,2\n", [{"a": "x", "b": "y"}, {"a": "1", "b": "2"}]),
        ("a,b\nx,\n", [{"a": "x", "b": None}]),
        ("tags\na;b\nc;d\n", [{"tags": "a;b"}, {"tags": "c;d"}]),
        ("id,tags\nx,a;b\ny,c;3\n", [{"id": "x", "tags": "a;b"}, {"id": "y", "tags": "c;3"}]),
        ("a|b\nx;y|1,2,3\n", [{"a": "x;y", "b": "1,2,3"}]),
        ("a, b\tc\nx, y\tz\n", [{"a, b": "x, y", "c": "z"}]),
        ('a\n""\nx\n', [{"a": None}, {"a": "x"}]),
        ('a,b\n5" nail,\0\n', [{"a": '5" nail', "b": "\0"}]),
        (",a\n0,x\n", [{"column1": "0", "a": "x"}]),
        ("a,,b\nx,,y\n", [{"a": "x", "b": "y"}]),
        ("a,b\nTUPLE,a\n", [{"a": "TUPLE", "b": "a"}]),
    ],
)
def test_data_is_read_as_it_stands(content, expected):
    assert records(content) == expected


def test_a_long_cell():
    limit = standard.field_size_limit()
    assert column(["x" * (limit + 1)]) == ["x" * (limit + 1)]
    assert standard.field_size_limit() == limit


def test_booleans_as_spreadsheets_write_them():
    assert column(["TRUE", "False", "true", "", "n/a"]) == ["true", "false", "true", None, "n/a"]
    assert column(["True", "Smith", "Doe"]) == ["True", "Smith", "Doe"]


@pytest.mark.parametrize("large", [0, csv.LARGE])
def test_many_files_share_a_dictionary(monkeypatch, large):
    monkeypatch.setattr(csv, "LARGE", large)
    values, source = Dictionary(), Input("t.csv", SEMICOLONS.encode(), "t")
    (respelt,), (written,) = (csv.tables(source, values, as_text).tables for as_text in (False, True))
    assert respelt.columns[1].tolist() == written.columns[1].tolist()
    assert values.decode_all(respelt.columns[3]) == ["1234.50", None]
    assert values.decode_all(written.columns[3]) == ["1.234,50", None]


def test_a_row_is_on_the_line_where_it_starts():
    graph = read('Title\n\n"a\n",b\r\n"x\r\ny\rz",1\n\nw,2')
    assert [place.line for place in graph.places(ids([1, 2, 3]))] == [3, 5, 9]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("", 1, "the file is empty"),
        ("\n,,\n", 1, "the file is empty"),
        (b"PK\3\4", None, "workbook"),
        ('a,b\n"x\ny",1\n2\n', 4, "has 1 cell, but the header on line 1 has 2"),
        ("a,b\n1,2\n3,4,5\n", 3, "needs quotes"),
        ("a,b,c\n1,Smith, J,\n2,Doe,\n", 2, "has 4 cells"),
        ('a,b\n1,2\n3,"x\n4,5\n', 3, "never closed"),
        ('a,b\n3,"x\n4,"y"\n', 2, "not closed before line 3"),
        ('a,b\n3,"x"y\n', 2, "after its closing quote"),
        ('a,"b\n1,2\n', 1, "never closed"),
        ("\nid,name, ID\n1,2,3\n", 2, 'two columns are called "ID"'),
        ("name\nSmith, J\nDoe, J\n", 2, "--header-line"),
        ("price\n12,5\n13,7\n", 2, "--delimiter"),
        ("a,b\nx,y,z\n1,2,3\n", 2, "--header-line"),
        ("id,,\nx,y,z\nu,v,w\n", 2, '"y" is in column 2, which has no name'),
        ("Who,,What,\nid,name,n,m\n1,x,2,3\n", 2, "--header-line"),
        ("a;b,c\nx;y,z\n", 1, "--delimiter"),
        ("a,b\n1,Zoë\n".encode("cp1252"), 2, "--encoding"),
        ("a,b\nx,01/01/2020\ny,03/04/2020\n", 3, '"03/04/2020" .* 2020-04-03 or 2020-03-04'),
        ('a,b\nx,5\ny,"1,234"\n', 3, '"1,234" .* "1.234" or "1234"'),
        ("a;b\nx;1,234\n", 2, "--decimal"),
        ("a;b\nx;1.234\n", 2, "--decimal"),
        ("a;b\nx;1.5\ny;2,5\n", 3, '"2,5"'),
        ('a,b\nx,"1,2"\n', 2, "--decimal none"),
        ('a,b\n0.5,"100,200"\n', 2, "--decimal none"),
    ],
)
def test_errors_name_line_and_cause(content, line, words):
    with pytest.raises(GslError, match=words) as raised:
        read(content)
    assert raised.value.place.line == line


def test_flags_settle_what_is_ambiguous():
    assert records("a\nZoë\n".encode("cp1252"), encoding="cp1252") == [{"a": "Zoë"}]
    assert records("a;b,c\nx;y,z\n", delimiter=";") == [{"a": "x", "b,c": "y,z"}]
    assert records("a,b\nx,y\n", delimiter="tab") == [{"a,b": "x,y"}]
    assert records("a b\nx y\n", delimiter=" ") == [{"a": "x", "b": "y"}]
    assert records('"Best" of\na,b\nx,y\n', header_line=2) == [{"a": "x", "b": "y"}]
    assert records("name\nSmith, J\n", name="t.tsv") == [{"name": "Smith, J"}]
    for mark, expected in (",", "1.234"), (".", "1234"), ("none", "1,234"):
        assert column(["1,234"], decimal=mark) == [expected]
    for order, expected in ("dmy", "2020-04-03"), ("mdy", "2020-03-04"), ("none", "03/04/2020"):
        assert column(["03/04/2020", "n/a"], date_order=order) == [expected, "n/a"]


@pytest.mark.parametrize(
    "hints",
    [
        {"delimiter": ";;"},
        {"delimiter": '"'},
        {"decimal": ";"},
        {"date_order": "ymd"},
        {"header_line": 0},
        {"header_line": 1},
        {"header_line": 9},
        {"encoding": "none"},
    ],
)
def test_bad_flags(hints):
    with pytest.raises(GslError):
        read("\n" + CLEAN, **hints)


@pytest.mark.parametrize(
    ("delimiter", "texts", "expected"),
    [
        (";", ["12,5", "-1,234", "7", "", "n/a"], ["12.5", "-1.234", "7", None, "n/a"]),
        (";", ["1\u00a0234,5", "1.000", "1,5E+03"], ["1234.5", "1000", "1.5E+03"]),
        (",", ["1,234.50", "1,000", "−2"], ["1234.50", "1000", "-2"]),
        (",", ["1.234,50", "0,25"], ["1234.50", "0.25"]),
        (";", ["1'234.50"], ["1234.50"]),
        (",", ["31/01/2020", "3/4/2020", ""], ["2020-01-31", "2020-04-03", None]),
        (",", ["1/31/2020 12:05 AM", "3/4/2020 1:02:03 pm"], ["2020-01-31 00:05", "2020-03-04 13:02:03"]),
        (",", ["2020/1/31", "2020.02.01", "5/5/2020"], ["2020-01-31", "2020-02-01", "2020-05-05"]),
        (",", ["4 Nov 2001", "04-SEP-2001", "March 5, 2001"], ["2001-11-04", "2001-09-04", "2001-03-05"]),
    ],
)
def test_numbers_and_dates_are_respelt(delimiter, texts, expected):
    assert column(texts, delimiter) == expected


@pytest.mark.parametrize(
    ("delimiter", "texts"),
    [
        (",", ["1.234", "007", "1e3"]),
        (",", ["1.5", "2.5", "12,5"]),
        (";", ["1.234", "0.5"]),
        (";", ["1,2", "1,2,3"]),
        (";", ["612 345 678", "192.168.100.200"]),
        (";", ["1,5", "some", "words"]),
        (",", ["2020-01-31", "2020-02-01", "03/04/2020"]),
        (",", ["2024.1.15", "1.2.10"]),
        (",", ["12 Main 2020"]),
    ],
)
def test_what_may_be_meant_is_kept(delimiter, texts):
    assert column(texts, delimiter) == texts


def test_one_column_settles_another_and_only_those_are_respelt():
    assert records("a;b;c;d;e\n12,5;1.234;03/04/2020;31/01/2020;12,5\n;;;;x\n;;;;y\n")[0] == {
        "a": "12.5",
        "b": "1234",
        "c": "2020-04-03",
        "d": "2020-01-31",
        "e": "12,5",
    }
    assert records("a;b\n0.5;1.234\n") == [{"a": "0.5", "b": "1.234"}]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("a\n31/01/2020\n31/02/2020\n", '"31/02/2020" on line 3 is not like the others'),
        ("a\n31/01/20\n", "no century"),
        ("1,Ada\n2,Bob\n", '"1" looks like a value'),
        ("a,b\nx,1\nTotal,1\n", "line 3 is read as a row"),
        ("a\nx\n\ny\n", "blank lines are no rows"),
        ("Title\na;b\nx;y\n", "every row has semicolons"),
    ],
)
def test_doubts_are_warnings(content, words):
    (warning,) = read(content).warnings
    assert words in warning


def test_small_files_do_not_import_arrow(tmp_path):
    (tmp_path / "t.csv").write_text(SEMICOLONS, encoding="utf-8")
    script = "import sys, gsl_asp; gsl_asp.load(sys.argv[1]); sys.exit('pyarrow' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "t.csv"]).returncode == 0


def test_csv_spectrum():
    files = sorted(shared("data/csv-spectrum/csvs").iterdir())
    assert files
    for file in files:
        known = json.loads((file.parent.parent / "json" / f"{file.stem}.json").read_bytes())
        assert records(file.read_bytes()) == [{k: v or None for k, v in row.items()} for row in known]


def test_ldbc_files_are_split_at_bars():
    files = [file for file in shared("data/ldbc-snb").glob("*/*.csv") if file.stat().st_size < 100_000]
    assert files
    for file in files:
        names, *rows = (line.split("|") for line in file.read_text(encoding="utf-8").splitlines())
        if len(set(names)) < len(names):
            with pytest.raises(GslError, match="two columns are called"):
                read(file.read_bytes())
            continue
        expected = [{name: cell or None for name, cell in zip(names, row, strict=True)} for row in rows]
        assert records(file.read_bytes()) == expected
