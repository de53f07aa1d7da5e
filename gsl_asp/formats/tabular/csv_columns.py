"""From the cells of a text or a sheet to the columns of a table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, TypeAlias

import numpy as np

from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_cells import Cells
from gsl_asp.formats.tabular.csv_dates import respell_dates
from gsl_asp.formats.tabular.csv_layout import HEADER_HINT, Layout, shown
from gsl_asp.formats.tabular.csv_numbers import respell_numbers
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, ids

Spellings: TypeAlias = dict[int, dict[str, str]]
"""For each column that needs it, the new spelling of its texts."""

_UNNAMED_FIRST: Final = "column1"
_TOTALS: Final = ("total", "totals", "grand total", "sum")
_BOOLEANS: Final = {text: text.lower() for text in ("TRUE", "True", "FALSE", "False")}


def named_columns(
    source: Input, layout: Layout, cells: Cells, assumptions: list[str]
) -> tuple[Layout, Cells]:
    """Leaves out the columns that have neither a name nor a value."""
    if cells.blank_rows:
        assumptions.append(f"blank rows ({cells.blank_rows:,}) are left out")
    names = layout.names + [""] * layout.padding
    for column in [column for column, name in enumerate(names) if not name]:
        if not "".join(cells.distinct(column)).strip():
            continue
        if column > 0 or _UNNAMED_FIRST in map(str.casefold, names):
            line, text = cells.first(column, str.strip)
            cause = f"{shown(text)} is in column {column + 1}, which has no name on line {layout.header_line}"
            raise source.error(cause, line, f"give the column a name; {HEADER_HINT}")
        names[0] = _UNNAMED_FIRST  # pandas and R write their row labels so
        assumptions.append(f"the first column has no name, and is called {shown(_UNNAMED_FIRST)}")
    kept = [column for column, name in enumerate(names) if name]
    if len(kept) < len(names):
        assumptions.append(f"columns with neither name nor value ({len(names) - len(kept):,}) are left out")
        cells = replace(cells, columns=cells.columns[kept])
    return replace(layout, names=[names[column] for column in kept], padding=0), cells


def respell(
    source: Input, layout: Layout, cells: Cells, assumptions: list[str], warnings: list[str]
) -> Spellings:
    """Booleans, numbers and dates, as rules read them."""
    respelt = _respell_booleans(layout, cells, assumptions)
    respelt |= respell_numbers(source, layout, cells, assumptions)
    return respelt | respell_dates(source, layout, cells, assumptions, warnings)


def _respell_booleans(layout: Layout, cells: Cells, assumptions: list[str]) -> Spellings:
    respelt = {}
    for number in cells.having(cells.texts.matching("|".join(_BOOLEANS))):
        counts = cells.distinct(number)
        booleans = sum(counts.get(text, 0) for text in (*_BOOLEANS, "true", "false"))
        if 2 * booleans >= sum(counts.values()):
            respelt[number] = _BOOLEANS
            example = min(counts.keys() & _BOOLEANS.keys())
            assumptions.append(
                f"the column {shown(layout.names[number])} holds booleans: "
                f"{shown(example)} is read as {shown(example.lower())}"
            )
    return respelt


def column_terms(values: Dictionary, cells: Cells, respelt: Spellings, alone: bool) -> list[Ids]:
    # New spellings go in first, since each would cost a scan once there is a pool.
    changes = {}
    for column, spellings in respelt.items():
        codes, rows = np.unique(cells.columns[column], return_inverse=True)
        texts = [spellings.get(text, text) for text in cells.texts.take(codes)]
        changes[column] = np.where(codes == cells.texts.empty, NULL, values.intern_strings(texts))[rows]
    terms = cells.texts.terms(values, alone)
    if cells.texts.empty >= 0:
        terms[cells.texts.empty] = NULL
    return [changes[n] if n in changes else terms[codes] for n, codes in enumerate(cells.columns)]


def last_line(cells: Cells) -> int:
    return int(cells.lines(ids([cells.columns.shape[1] - 1]))[0])


def totals(cells: Cells) -> Iterator[str]:
    """A warning, if the last row may not be meant as one."""
    for first in cells.texts.take(cells.columns[0, -1:]):
        if first.strip(" :").lower() in _TOTALS:
            yield f"line {last_line(cells)} is read as a row, though {shown(first)} looks like a row of totals"
