"""Values as text: what a string spells, and how a value is written."""

from __future__ import annotations

import json
import math
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction

from gsl_asp.errors import GslError, printable
from gsl_asp.values.types import Interval, Iri, NonFinite, Number, Record, Set, Text, Typed, Value

MAX_DIGITS = 100_000
MAX_EXPONENT = 10_000
MAX_TEXT = 10_000_000  # characters of a computed text

_MAX_BITS = math.ceil(MAX_DIGITS * math.log2(10))
_NUMBER = re.compile(r"[+-]?(?:\d+(\.\d*)?|(\.\d+))(?:[eE]([+-]?\d+))?", re.ASCII)
_TIME = re.compile(
    r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?", re.ASCII
)


def spells_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def read_number(text: str) -> Number | None:
    """The exact number that `text` spells: an `int` if it has neither point nor exponent."""
    found = _NUMBER.fullmatch(text)
    if not found:
        return None
    if len(text) > MAX_DIGITS:
        raise GslError(f"the number {text[:20]}... is longer than the limit of {MAX_DIGITS:,} digits")
    if not found.lastindex:
        return int(text) if len(text) < 600 else int(Decimal(text))  # int() refuses long strings
    exponent = (found[3] or "").lstrip("+-0")
    if len(exponent) > 9 or int(exponent or 0) > MAX_EXPONENT:
        raise GslError(f"the number {text[:40]} has an exponent beyond the limit of {MAX_EXPONENT:,}")
    return Fraction(Decimal(text))


def check_digits(number: Number) -> Number:
    """The time of arithmetic grows faster than the length of its numbers."""
    if max(number.numerator.bit_length(), number.denominator.bit_length()) > _MAX_BITS:
        raise GslError(f"a computed number is longer than the limit of {MAX_DIGITS:,} digits")
    return number


def check_length(characters: int) -> None:
    """Nested calls can double a text at each level."""
    if characters > MAX_TEXT:
        raise GslError(f"a computed text is longer than the limit of {MAX_TEXT:,} characters")


def read_time(text: str) -> date | None:
    """The date or date-time that `text` spells in ISO 8601."""
    found = _TIME.fullmatch(text)
    if not found:
        return None
    try:
        return in_utc(datetime.fromisoformat(text)) if found[1] else date.fromisoformat(text)
    except (ValueError, OverflowError):
        return None


def read_boolean(text: str) -> bool | None:
    return True if text == "true" else False if text == "false" else None


def in_utc(moment: datetime) -> datetime:
    return moment.replace(tzinfo=UTC) if moment.tzinfo is None else moment.astimezone(UTC)


def from_float(number: float) -> Fraction | NonFinite:
    """A binary float as its shortest round-trip decimal."""
    if math.isfinite(number):
        return Fraction(Decimal(repr(float(number))))
    if math.isnan(number):
        return NonFinite.NAN
    return NonFinite.INFINITY if number > 0 else NonFinite.NEGATIVE_INFINITY


def write_number(number: Number) -> str:
    """All digits of a number; `1/3` where they would not end."""
    if number.denominator == 1:
        return format(Decimal(number.numerator), "f")
    twos = (number.denominator & -number.denominator).bit_length() - 1
    fives = round(math.log(number.denominator >> twos, 5))
    if 5**fives << twos != number.denominator:
        return f"{write_number(number.numerator)}/{write_number(number.denominator)}"
    places = max(twos, fives)
    digits = write_number(abs(number.numerator) * 10**places // number.denominator).zfill(places + 1)
    return f"{'-' * (number < 0)}{digits[:-places]}.{digits[-places:]}"


def write(value: Value) -> str:
    """The text of a value, as `string()` and messages give it."""
    match value:
        case None:
            return "null"
        case bool():
            return "true" if value else "false"
        case str():
            return value
        case Text() | Iri() | Record() | Set():
            return value.text
        case int() | Fraction():
            return write_number(value)
        case NonFinite():
            return value.value
        case date():
            return value.isoformat().replace("+00:00", "Z")
        case Typed():
            return write(value.value)
        case Interval():
            return " ".join(f"[{write(a)},{write(b) if b else 'now'})" for a, b in value.spans)


def quote(text: str) -> str:
    """A string literal on one line."""
    return printable(json.dumps(text, ensure_ascii=False))


def show(value: Value) -> str:
    """A value for people to read, such that its type can be told."""
    match value:
        case str():
            return quote(value)
        case Text(lang=str()):
            return f"{quote(value.text)}@{printable(value.lang or '')}"
        case Text(datatype=str()):
            return f"{quote(value.text)}^^<{printable(value.datatype or '')}>"
        case Text():
            return quote(value.text)
        case Iri():
            return f"<{printable(value.text)}>"
    return write(value)
