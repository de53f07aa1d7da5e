"""Workbooks of Excel and LibreOffice. Each sheet is a table, laid out as a CSV file may be."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from typing import Any, Final, NamedTuple, cast

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.cell_values import cell_value
from gsl_asp.formats.tabular.csv_cells import BLANKS, Cells, ListedTexts
from gsl_asp.formats.tabular.csv_columns import column_terms, named_columns, respell, totals
from gsl_asp.formats.tabular.csv_layout import Layout, check_names, header_doubts, shown
from gsl_asp.formats.tabular.csv_titles import SAMPLE, Record, title_length
from gsl_asp.formats.tabular.tables import Table, Tables, to_graph
from gsl_asp.formats.tabular.xlsx_archive import STRAY_HINT, prepared
from gsl_asp.graph.dictionary import Dictionary, Ids, Sort, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import write
from gsl_asp.values.types import Value

_DEFAULT_NAME: Final = re.compile(
    r"(?:Sheet|Tabelle|Feuil|Feuille|Hoja|Foglio|Blad|Planilha|Folha|Arkusz|Ark|List|Лист|工作表|シート) ?1?"
)


class _Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    first_line: int
    hidden: bool


def read(source: Input) -> Graph:
    values = Dictionary()
    found = tables(source, values)
    return to_graph(source.name, values, found.tables, found.assumptions, found.warnings)


def tables(source: Input, values: Dictionary, as_text: bool = False) -> Tables:
    """`as_text` leaves cells of text as they are written. Other cells have their type either way."""
    if not source.content:
        raise source.error("the file is empty")
    assumptions: list[str] = []
    warnings: list[str] = []
    found: list[Table] = []
    for sheet in _sheets(source, prepared(source, warnings)):
        where = f"the sheet {shown(sheet.name)}"
        assumed, doubted = ["it is hidden, and is read all the same"] * sheet.hidden, list[str]()
        try:
            table = _table(source, sheet, values, as_text, assumed, doubted)
        except GslError as error:
            raise GslError(f"in {where}: {error.cause}", error.place, error.hint) from None
        found += [table] if table else []
        assumptions += [f"in {where}: {text}" for text in assumed] if table else [f"{where} is empty"]
        warnings += [f"in {where}: {text}" for text in doubted]
    if not found:
        wanted = source.hints.header_line
        raise source.error(f"no sheet has a header on row {wanted}" if wanted else "every sheet is empty")
    if len(found) == 1 and (source.hints.kind or _DEFAULT_NAME.fullmatch(found[0].name)):
        assumptions.append(f"the only sheet, {shown(found[0].name)}, is the table {shown(source.stem)}")
        found = [replace(found[0], name=source.stem)]
    elif source.hints.kind:
        warnings.append("--kind is not used, since there are several sheets: each table has its sheet's name")
    return Tables(found, assumptions, warnings)


def _sheets(source: Input, content: bytes) -> Iterator[_Sheet]:
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            check_names(source, workbook.sheet_names, what="sheets")
            for about in workbook.sheets_metadata:
                if about.typ == SheetTypeEnum.WorkSheet:
                    sheet = workbook.get_sheet_by_name(about.name)
                    first_line = sheet.start[0] + 1 if sheet.start else 1
                    hidden = about.visible != SheetVisibleEnum.Visible
                    yield _Sheet(about.name, sheet.to_python(), first_line, hidden)
    except PasswordError:
        raise source.error("the workbook is encrypted", hint="save a copy without a password") from None
    except OverflowError:
        raise source.error("a cell that is shown as a duration has more than 999,999,999 days") from None
    except BaseException as error:
        # A panic in calamine is no `Exception`, and its class cannot be imported.
        if not isinstance(error, CalamineError | ValueError) and type(error).__name__ != "PanicException":
            raise
        if "limit exceeded" in str(error):
            raise source.error(f"a sheet spans too many cells: {error}", hint=STRAY_HINT) from None
        hint = None if content.startswith((b"PK", b"\xd0\xcf")) else "if it is text, try --from csv"
        raise source.error(f"this is no workbook, or a damaged one: {error}", hint=hint) from None


def _table(
    source: Input,
    sheet: _Sheet,
    values: Dictionary,
    as_text: bool,
    assumptions: list[str],
    warnings: list[str],
) -> Table | None:
    header = _header(source, sheet, assumptions, warnings)
    if header is None:
        return None
    names = [name.strip() for name in header.cells]
    layout = Layout(",", False, names, header.line, header.next_line, 0, 0)
    distinct, cells = _cells(sheet.rows[header.next_line - sheet.first_line :], layout)
    layout, cells = named_columns(source, layout, cells, assumptions)
    warnings += totals(cells)
    is_text = np.fromiter((type(value) is str for value in distinct), bool, len(distinct))
    of_text = np.asarray(is_text[cells.columns].all(axis=1))
    # A number's text says nothing about the decimal mark that people typed elsewhere.
    texts = ListedTexts([value if type(value) is str else "" for value in distinct])
    typed_out = replace(cells, texts=texts, columns=np.where(of_text[:, None], cells.columns, texts.empty))
    respelt = {} if as_text else respell(source, layout, typed_out, assumptions, warnings)
    columns = column_terms(values, replace(cells, texts=texts), respelt, alone=False)
    terms = np.zeros(len(distinct), np.int32)
    terms[~is_text] = values.intern_all(value for value in distinct if type(value) is not str)
    for column in np.flatnonzero(~of_text).tolist():
        codes = cells.columns[column]
        columns[column] = _with_midnights(values, np.where(is_text[codes], columns[column], terms[codes]))
    return Table(sheet.name, layout.names, columns, line=header.line, lines=cells.lines)


def _header(source: Input, sheet: _Sheet, assumptions: list[str], warnings: list[str]) -> Record | None:
    wanted = source.hints.header_line
    rows = ((line, row) for line, row in enumerate(sheet.rows, sheet.first_line) if line >= (wanted or 0))
    written = (Record([write(_value(cell)) for cell in row], line, line + 1) for line, row in rows)
    records = list(islice((record for record in written if record.filled), SAMPLE))
    if wanted is not None and (records[0].line != wanted if records else sheet.rows):
        raise source.error("--header-line names a row that is blank", wanted)
    if not records:
        return None
    header = records[0 if wanted else title_length(records)]
    if header is not records[0]:
        assumptions.append(f"the header is on row {header.line}: what stands above it is a title")
    check_names(source, header.filled, header.line)
    warnings += () if wanted else header_doubts(header)
    return header


def _cells(rows: list[list[Any]], layout: Layout) -> tuple[list[Value], Cells]:
    """The distinct values, and the cells as their positions. The empty text is the first."""
    flat = list(chain.from_iterable(rows))
    if bool in set(map(type, flat)):  # a dict holds `True` and 1 equal
        flat = [(cell,) if type(cell) is bool else cell for cell in flat]
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(chain([""], flat)))}
    columns = ids(map(codes.__getitem__, flat)).reshape(-1, len(layout.names)).T
    distinct = [cell[0] if type(cell) is tuple else _value(cell) for cell in codes]
    is_blank = np.array([type(cell) is str and not cell.strip(BLANKS) for cell in codes])
    kept = np.flatnonzero(~is_blank[columns].all(axis=0)).astype(np.int32)
    lines = (layout.body_line + kept).__getitem__
    return distinct, Cells(_Spelt(cast(list[str], distinct)), columns[:, kept], lines, len(rows) - len(kept))


class _Spelt(ListedTexts):
    """Values, which are spelt only if a message needs them."""

    def take(self, codes: Ids) -> list[str]:
        return list(map(write, super().take(codes)))


def _value(cell: Any) -> Value:
    """A sheet holds every number as a float, of which it shows 15 digits: 0.1 + 0.2 is 0.3 there."""
    if type(cell) is not float or not math.isfinite(cell):
        return cell if type(cell) is str else cell_value(cell)
    if cell.is_integer() and abs(cell) <= 2**53:
        return int(cell)
    number = Fraction(Decimal(f"{cell:.15g}"))
    return number.numerator if number.denominator == 1 else number


def _with_midnights(values: Dictionary, column: Ids) -> Ids:
    """calamine gives a date for a date-time at midnight."""
    sorts = values.sorts(column)
    if Sort.DATETIME in sorts:
        days = [day for day in values.decode_all(column[sorts == Sort.DATE]) if isinstance(day, date)]
        column[sorts == Sort.DATE] = values.intern_all(
            cell_value(datetime.combine(day, time())) for day in days
        )
    return column
