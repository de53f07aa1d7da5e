"""A CSV file is one table of strings, named by the file's stem."""

from __future__ import annotations

from typing import Final

from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_cells import Cells, read_cells
from gsl_asp.formats.tabular.csv_columns import column_terms, last_line, named_columns, respell, totals
from gsl_asp.formats.tabular.csv_layout import Layout, find_layout
from gsl_asp.formats.tabular.tables import Table, Tables, new_dictionary, to_graph
from gsl_asp.graph.dictionary import Dictionary
from gsl_asp.graph.graph import Graph

LARGE = 1_500_000
"""From this many characters on, Arrow saves more time than importing it takes."""

_WORKBOOKS: Final = (b"PK\3\4", b"\xd0\xcf\x11\xe0")


def read(source: Input) -> Graph:
    values = new_dictionary([source.stem])
    found = _tables(source, values, as_text=False, alone=True)
    return to_graph(source.name, values, found.tables, found.assumptions, found.warnings)


def tables(source: Input, values: Dictionary, as_text: bool = False) -> Tables:
    """The file as one of several. `as_text` leaves its cells as they are written."""
    return _tables(source, values, as_text, alone=len(values) == len(Dictionary()))


def _tables(source: Input, values: Dictionary, as_text: bool, alone: bool) -> Tables:
    if source.content.startswith(_WORKBOOKS):
        raise source.error("this is a workbook or an archive, not text", hint="try --from xlsx")
    assumptions: list[str] = []
    warnings: list[str] = []
    text = source.text()
    if (encoding := source.encoding()) not in ("utf-8", "utf-8-sig", source.hints.encoding):
        assumptions.append(f"the encoding is {encoding.upper()}")
    layout = find_layout(source, text, assumptions, warnings)
    cells = cells_of(source, text[layout.body_start :], layout)
    del text
    layout, cells = named_columns(source, layout, cells, assumptions)
    respelt = {} if as_text else respell(source, layout, cells, assumptions, warnings)
    warnings += totals(cells)
    if _has_gaps(layout, cells):
        warnings.append('blank lines are no rows, though there is only one column: a null is written ""')
    values.intern_strings(layout.names)  # before there is a pool to search
    columns = column_terms(values, cells, respelt, alone)
    table = Table(source.stem, layout.names, columns, line=layout.header_line, lines=cells.lines)
    return Tables([table], assumptions, warnings)


def cells_of(source: Input, body: str, layout: Layout) -> Cells:
    if len(body) >= LARGE:
        from gsl_asp.formats.tabular import csv_arrow

        if cells := csv_arrow.read_cells(body, layout):
            return cells
    return read_cells(source, body, layout)


def _has_gaps(layout: Layout, cells: Cells) -> bool:
    """Whether the table has one column, and its rows take more lines than their texts do."""
    if len(cells.columns) > 1 or not cells.columns.size or not cells.blank_rows:
        return False
    texts = cells.texts.take(cells.columns[0, :-1])
    lines = sum(1 + text.count("\n") + text.count("\r") - text.count("\r\n") for text in texts)
    return last_line(cells) > layout.body_line + lines
