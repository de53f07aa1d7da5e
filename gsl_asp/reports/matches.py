"""The bindings of a pattern, as a table, CSV or JSON."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence

from gsl_asp.reports.result import bindings_to_json
from gsl_asp.reports.text import shortened, table_text
from gsl_asp.reports.values import Binding, Node, show_binding, write_binding
from gsl_asp.values.spelling import spells_number

_FORMULA_SIGNS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")  # in East Asia, the wide ones count too
Matches = Sequence[Mapping[str, Binding]]


def as_table(columns: Sequence[str], matches: Matches) -> Iterator[str]:
    if columns:
        cells = [[shortened(show_binding(match[column])) for column in columns] for match in matches]
        yield from table_text([columns, *cells])
    else:
        yield "true\n" if matches else "false\n"


def as_csv(columns: Sequence[str], matches: Matches) -> Iterator[str]:
    yield csv_text([columns, *([as_cell(match[column]) for column in columns] for match in matches)])


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_no_formula, row) for row in rows)
    return text.getvalue()


def as_cell(value: Binding) -> str:
    return "" if value is None else value.id if isinstance(value, Node) else write_binding(value)


def _no_formula(cell: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    runs = cell.lstrip().startswith(_FORMULA_SIGNS) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if runs and not spells_number(cell) else cell


def as_json(columns: Sequence[str], matches: Matches) -> Iterator[str]:
    yield "[" + ",".join(f"\n {json.dumps(bindings_to_json(match))}" for match in matches) + "\n]\n"


MATCH_FORMATS = {"text": as_table, "csv": as_csv, "json": as_json}
