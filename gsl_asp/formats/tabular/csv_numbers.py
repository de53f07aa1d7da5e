"""Columns of numbers with decimal commas or grouped digits, respelt as rules read numbers."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_cells import Cells
from gsl_asp.formats.tabular.csv_layout import Layout, shown

_SIGN: Final = "[-+−]?"
_GAPS: Final = " \u00a0\u202f\u2009'’"
_EXPONENT: Final = r"(?:[eE][-+]?\d+)?"


def _number(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}{_GAPS}]\d\d\d)+)"
    return re.compile(rf"{_SIGN}{whole}(?:[{mark}]\d+)?{_EXPONENT}", re.ASCII)


_NUMBERS: Final = {".": _number(".", ","), ",": _number(",", ".")}
_PLAIN: Final = {
    ".": str.maketrans("−", "-", "," + _GAPS),
    ",": str.maketrans("−,", "-.", "." + _GAPS),
}
# Digits that only gaps group are left alone: telephone numbers look like that.
_UNUSUAL: Final = (
    rf"{_SIGN}\d[\d.{_GAPS}]*,[\d.,]+{_EXPONENT}|{_SIGN}\d+(?:[{_GAPS}]\d\d\d)+\.\d+|−[\d.]+{_EXPONENT}"
)
_GROUPED_BY_POINTS: Final = rf"{_SIGN}[1-9]\d{{0,2}}(?:\.\d\d\d){{1,2}}"  # more could be an IP address
_SURELY_DECIMAL_POINT: Final = rf"{_SIGN}(?:\d+\.(?:\d\d?|\d{{4,}})|(?:0|\d{{4,}})\.\d+)"
_LIST: Final = re.compile(r"\d+(?:,\d+){2,}", re.ASCII)
_GROUPS_AND_COMMA: Final = re.compile(rf"[.{_GAPS}]\d+,")


@dataclass(frozen=True)
class _Column:
    """The distinct numbers of a column, by the decimal mark under which they are numbers."""

    numbers: dict[str, set[str]]

    def only(self, mark: str) -> set[str]:
        """Those that have this mark, and cannot be read with the other."""
        other = self.numbers["," if mark == "." else "."]
        return {text for text in self.numbers[mark] - other if mark in text}

    def marks(self, delimiter: str) -> set[str]:
        """The marks that it shows. `1,2` may be a list, except where semicolons make room for commas."""
        commas = any(delimiter == ";" or _GROUPS_AND_COMMA.search(text) for text in self.only(","))
        return {mark for mark, shows in ((",", commas), (".", self.only("."))) if shows}

    def doubtful(self, text: str) -> bool:
        return any(mark in text for mark in ".,") and any(text in found for found in self.numbers.values())


def respell_numbers(
    source: Input, layout: Layout, cells: Cells, assumptions: list[str]
) -> dict[int, dict[str, str]]:
    """For each column that needs it, the new spelling of its texts."""
    given = source.hints.decimal
    if given not in (None, ".", ",", "none"):
        raise source.error(f"{shown(given or '')} is no decimal mark", hint='write "." or "," or none')
    if given == "none":
        return {}
    columns = _numeric(cells, _UNUSUAL)
    shown_marks = {mark for column in columns.values() for mark in column.marks(layout.delimiter)}
    if given == "," or (not given and (layout.delimiter == ";" or "," in shown_marks)):
        columns = _numeric(cells, _GROUPED_BY_POINTS) | columns
    has_points = cache(lambda: bool(cells.texts.matching(_SURELY_DECIMAL_POINT).any()))
    respelt = {}
    for number, column in sorted(columns.items()):
        mark = given or _mark(column, layout.delimiter, shown_marks, has_points)
        if mark is None:
            raise _ambiguous(source, layout, cells, number, column)
        changed = {old: new for old in column.numbers[mark] if (new := old.translate(_PLAIN[mark])) != old}
        if changed:
            respelt[number] = changed
            example = min(changed)
            assumptions.append(
                f"the column {shown(layout.names[number])} holds numbers: "
                f"{shown(example)} is read as {shown(changed[example])}"
            )
    return respelt


def _numeric(cells: Cells, pattern: str) -> dict[int, _Column]:
    """The columns that have such a text, and mostly hold numbers."""
    found = {}
    for number in cells.having(cells.texts.matching(pattern)):
        counts = cells.distinct(number)
        numbers = {mark: set(filter(form.fullmatch, counts)) for mark, form in _NUMBERS.items()}
        either = numbers["."] | numbers[","]
        has_lists = any(map(_LIST.fullmatch, counts.keys() - either))
        if not has_lists and 2 * sum(map(counts.__getitem__, either)) >= sum(counts.values()):
            found[number] = _Column(numbers)
    return found


def _mark(column: _Column, delimiter: str, in_file: set[str], has_points: Callable[[], bool]) -> str | None:
    """The decimal mark that a column shows, or else the rest of the file."""
    if own := column.marks(delimiter):
        return own.pop() if len(own) == 1 else None
    if not any(map(column.doubtful, column.numbers["."] | column.numbers[","])):
        return "."
    if in_file == {","}:
        return ","
    # Decimal points elsewhere leave `1.234` and `1,2` as they stand, but `100,200` may still be a list.
    would_change = any("," in text for text in column.numbers["."])
    if would_change:
        return "." if in_file == {"."} else None
    return "." if "," not in in_file and has_points() else None


def _ambiguous(source: Input, layout: Layout, cells: Cells, number: int, column: _Column) -> GslError:
    commas = column.only(",")
    line, text = cells.first(number, commas.__contains__ if commas else column.doubtful)
    readings = [
        shown(text.translate(_PLAIN[mark]) if text in column.numbers[mark] else text) for mark in ",."
    ]
    return source.error(
        f"{shown(text)} in the column {shown(layout.names[number])} may mean {' or '.join(readings)}",
        line,
        'name the decimal mark with --decimal "," or --decimal ".", or keep the text with --decimal none',
    )
