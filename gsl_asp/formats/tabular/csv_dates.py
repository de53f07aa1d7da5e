"""Columns of dates in everyday spellings, respelt in ISO 8601."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, time
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_cells import Cells
from gsl_asp.formats.tabular.csv_layout import Layout, shown

_ORDERS: Final = ("dmy", "mdy")
_MONTH_NAMES: Final = "january february march april may june july august september october november december"
_MONTHS: Final = {
    name[:length]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for length in (3, 9)
} | {"sept": 9}
_TIME: Final = r"(?:(?:,? |T)(\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?(?:[ \u202f]?([AaPp])[Mm])?)?"
_FORMS: Final = tuple(
    re.compile(form + _TIME, re.ASCII)
    for form in (
        r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)(?P<year>\d{4})",
        r"(?P<year>\d{4})/(?P<month>\d\d?)/(?P<day>\d\d?)",
        r"(?P<year>\d{4})\.(?P<month>\d\d)\.(?P<day>\d\d)",  # without zeros it could be a version
        r"(?P<day>\d\d?)\.?[- ](?P<month>[A-Za-z]{3,9})\.?[- ](?P<year>\d{4})",
        r"(?P<month>[A-Za-z]{3,9})\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
)
_SHORT_YEAR: Final = r"(?:\d\d?/\d\d?/|\d\d?-[A-Za-z]{3}-)\d\d(?: \d\d?:.*)?"
_DATE_LIKE: Final = (
    r"(?:\d\d?[-/.]\d\d?[-/.]\d{4}|\d{4}[/.]\d\d?[/.]\d\d?"
    r"|(?:\d\d?\.?[- ][A-Za-z]{3,9}\.?[- ]|[A-Za-z]{3,9}\.? \d\d?,? )\d{4})(?:[, T].*)?|" + _SHORT_YEAR
)


def respell_dates(
    source: Input, layout: Layout, cells: Cells, assumptions: list[str], warnings: list[str]
) -> dict[int, dict[str, str]]:
    """For each column that needs it, the new spelling of its texts."""
    given = source.hints.date_order
    if given not in (None, "none", *_ORDERS):
        raise source.error(f"{shown(given or '')} is no order of dates", hint="write dmy, mdy or none")
    if given == "none":
        return {}
    columns: dict[int, dict[str, dict[str, str]]] = {}  # the orders that each may have, and its dates then
    for number in cells.having(cells.texts.matching(_DATE_LIKE)):
        counts = cells.distinct(number)
        readings = {order: _dates(counts, order) for order in ([given] if given else _ORDERS)}
        most = max(readings.values(), key=len)
        is_mostly_dates = 2 * sum(map(counts.__getitem__, most)) >= sum(counts.values())
        if len(most) == len(counts) or (given and is_mostly_dates):
            columns[number] = {order: dates for order, dates in readings.items() if len(dates) == len(most)}
        elif is_mostly_dates or all(re.fullmatch(_SHORT_YEAR, text) for text in counts):
            warnings.append(_left_as_text(layout, cells, number, most))
    shown_orders = {order for readings in columns.values() if len(readings) == 1 for order in readings}
    respelt = {}
    for number, readings in columns.items():
        dates, *others = readings.values()
        if others and others[0] != dates:
            if len(shown_orders) != 1:
                raise _ambiguous(source, layout, cells, number, dates, others[0])
            dates = readings[min(shown_orders)]
        respelt[number] = dates
        example = min(dates)
        assumptions.append(
            f"the column {shown(layout.names[number])} holds dates: "
            f"{shown(example)} is read as {shown(dates[example])}"
        )
    return respelt


def _dates(texts: Iterable[str], order: str) -> dict[str, str]:
    return {text: iso for text in texts if (iso := _iso(text, order))}


def _iso(text: str, order: str) -> str | None:
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if not found:
        return None
    if "first" in found.re.groupindex:
        day, month = found.group("first", "second") if order == "dmy" else found.group("second", "first")
    else:
        day, month = found.group("day", "month")
    try:
        iso = date(int(found["year"]), _MONTHS.get(month.lower()) or int(month), int(day)).isoformat()
        return iso + _clock(*found.groups()[-5:])
    except ValueError:
        return None


def _clock(hour: str | None, minute: str, second: str | None, fraction: str | None, half: str | None) -> str:
    """The time of day, as precise as it was written. Raises `ValueError` if there is no such time."""
    if hour is None:
        return ""
    if half and int(hour) > 12:
        raise ValueError(hour)
    hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
    written = time(hours, int(minute), int(second or 0)).isoformat("seconds" if second else "minutes")
    return f" {written}{fraction or ''}"


def _left_as_text(layout: Layout, cells: Cells, number: int, dates: dict[str, str]) -> str:
    line, text = cells.first(number, lambda text: text not in dates)
    start = (
        f"the dates in the column {shown(layout.names[number])} stay text, since {shown(text)} on line {line}"
    )
    if not dates:
        return f"{start} has no century; --date-order none says that this is meant"
    return f"{start} is not like the others; --date-order dmy or mdy reads those that are dates"


def _ambiguous(
    source: Input, layout: Layout, cells: Cells, number: int, dmy: dict[str, str], mdy: dict[str, str]
) -> GslError:
    line, text = cells.first(number, lambda text: dmy[text] != mdy[text])
    return source.error(
        f"{shown(text)} in the column {shown(layout.names[number])} may mean {dmy[text]} or {mdy[text]}",
        line,
        "say which with --date-order dmy or --date-order mdy, or keep the text with --date-order none",
    )
