"""The functions of Cypher that scripts use to make values. Each gets values that are not null."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any, Final

from gsl_asp.errors import GslError
from gsl_asp.formats.graphs import values
from gsl_asp.formats.writing import digits
from gsl_asp.values.spelling import read_number, write

_CLOCK: Final = ("hour", "minute", "second")
_FRACTIONS: Final = {"millisecond": 1000, "microsecond": 1, "nanosecond": Fraction(1, 1000)}
_UNITS: Final = (
    {"years": "Y", "months": "M", "weeks": "W", "days": "D"},
    {"hours": "H", "minutes": "M", "seconds": "S"},
)


def _only(kind: Any, value: Any) -> Any:
    if not isinstance(value, kind) or isinstance(value, bool):
        raise TypeError
    return value


def _members(given: dict[str, Any], *known: str) -> dict[str, Any]:
    members = {key.lower(): value for key, value in given.items()}
    if unknown := members.keys() - set(known):
        raise GslError(f"the member `{min(unknown)}` of a time or duration is not understood")
    return members


def _date(given: Any) -> date:
    if isinstance(given, dict):
        members = _members(given, "year", "month", "day")
        return date(members["year"], members.get("month", 1), members.get("day", 1))
    if isinstance(given, datetime):
        raise GslError("the date of a date-time is not understood: its time zone is not kept")
    return given if isinstance(given, date) else values.day(_only(str, given))


def _datetime(given: Any) -> datetime:
    if not isinstance(given, dict):
        return values.moment(write(_only(str | date, given)))
    for key, value in given.items():
        if len(given) == 1 and (unit := {"epochmillis": 1, "epochseconds": 1000}.get(key.lower())):
            return values.moment("1970-01-01") + timedelta(milliseconds=_only(int, value) * unit)
    members = _members(given, "year", "month", "day", "timezone", *_CLOCK, *_FRACTIONS)
    zone = members.pop("timezone", None)
    microsecond = int(sum(_only(int, members.pop(key, 0)) * size for key, size in _FRACTIONS.items()))
    members = {"month": 1, "day": 1, "microsecond": microsecond} | members
    local = datetime(**members)
    return values.moment(local.isoformat(), zone and _only(str, zone))


def _time(given: Any) -> str:
    if not isinstance(given, dict):
        return str(_only(str, given))
    members = _members(given, "timezone", *_CLOCK)
    clock = ":".join(f"{_only(int, members.get(key, 0)):02}" for key in _CLOCK)
    return clock + str(_only(str, members.get("timezone", "")))


def _duration(given: Any) -> str:
    if not isinstance(given, dict):
        return str(_only(str, given))
    members = _members(given, *_UNITS[0], *_UNITS[1])
    days, time = (
        "".join(write(_only(int | Fraction, members[key])) + units[key] for key in units if members.get(key))
        for units in _UNITS
    )
    return f"P{days}{'T' * bool(time)}{time}" if days or time else "PT0S"


def _number(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def converted(given: Any) -> Any:
        number = read_number(given.strip()) if isinstance(given, str) else given
        return None if number is None else convert(number)

    return converted


def _boolean(given: Any) -> bool | None:
    if isinstance(given, int):
        return bool(given)
    return {"true": True, "false": False}.get(_only(str, given).strip().lower())


def _range(first: Any, last: Any, step: Any = 1) -> range:
    return range(_only(int, first), _only(int, last) + (1 if _only(int, step) > 0 else -1), step)


FUNCTIONS: Final[dict[str, Callable[..., Any] | None]] = {
    "date": _date,
    "datetime": _datetime,
    "localdatetime": _datetime,
    "time": _time,
    "localtime": _time,
    "duration": _duration,
    "point": lambda members: values.point(_only(dict, members)),
    "tointeger": _number(int),
    "tofloat": _number(Fraction),
    "toboolean": _boolean,
    "tostring": lambda value: digits(
        value if isinstance(value, bool) else _only(str | int | Fraction | date, value)
    ),
    "tolower": str.lower,
    "toupper": str.upper,
    "trim": str.strip,
    "split": lambda text, mark: str.split(text, mark) if mark != "" else list(_only(str, text)),
    "size": lambda value: len(_only(str | list, value)),
    "head": lambda items: next(iter(_only(list, items)), None),
    "last": lambda items: next(reversed(_only(list, items)), None),
    "abs": lambda number: abs(_only(int | Fraction, number)),
    "range": _range,
    **dict.fromkeys(("coalesce", "exists", "timestamp", "randomuuid")),  # the evaluator has these
}
