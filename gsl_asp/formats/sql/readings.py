"""What a value becomes in a column of a declared type. One that does not fit stays what it is."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, time
from fractions import Fraction
from functools import cache
from typing import Final, NamedTuple

from gsl_asp.formats.sql.dialects import Dialect
from gsl_asp.formats.sql.sqlite_values import binary, reading_of
from gsl_asp.values.spelling import check_digits, from_float, in_utc, read_number, read_time, write
from gsl_asp.values.types import NonFinite, Text, Value


class Reading(NamedTuple):
    convert: Callable[[Value], Value]  # keeps null
    fits: tuple[type, ...] = ()  # empty if everything does
    is_text: bool = False


_NON_FINITE: Final = {"nan": NonFinite.NAN, "infinity": NonFinite.INFINITY, "inf": NonFinite.INFINITY}
_NON_FINITE.update({"-infinity": NonFinite.NEGATIVE_INFINITY, "-inf": NonFinite.NEGATIVE_INFINITY})
_TRUTH: Final = dict.fromkeys(("t", "true", "y", "yes", "on", "1"), True)
_TRUTH.update(dict.fromkeys(("f", "false", "n", "no", "off", "0"), False))
_MONEY: Final = re.compile(r"-?[$£€]\d{1,3}(,\d{3})*\.\d\d")
_MOMENT: Final = re.compile(
    r"(?:(\d{4})[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d))"
    r"(?:[T ]+(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d){0,2})?)?",
    re.ASCII,
)
DAY_OR_MONTH_FIRST: Final = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})\b(.*)", re.ASCII)


def in_order(read: Reading, order: str | None) -> Reading:
    """The same, and for dates that end with the year if `order` is `dmy` or `mdy`."""
    if order not in ("dmy", "mdy") or read.fits not in ((date,), (datetime,)):
        return read
    template = r"\3-\2-\1\4" if order == "dmy" else r"\3-\1-\2\4"

    def convert(value: Value) -> Value:
        found = DAY_OR_MONTH_FIRST.fullmatch(value) if isinstance(value, str) else None
        result = read.convert(found.expand(template) if found else value)
        return result if isinstance(result, date) else value

    return read._replace(convert=convert)


def _number(value: Value) -> Value:
    if type(value) is not str:
        return int(value) if isinstance(value, bool) else value
    number = read_number(value.strip())
    return _NON_FINITE.get(value.lower(), value) if number is None else number


def _integer(value: Value) -> Value:
    if type(value) is int:
        return value
    if type(value) is str and value.isdigit() and value.isascii() and len(value) < 20:
        return int(value)
    if isinstance(value, Text):
        return check_digits(int(value.text or "0", 16))
    number = _number(value)
    return number.numerator if isinstance(number, Fraction) and number.denominator == 1 else number


def _decimal(value: Value) -> Value:
    number = _number(value)
    return Fraction(number) if type(number) is int else number


def _float(value: Value) -> Value:
    number = _number(value)
    with suppress(OverflowError):
        return from_float(float(number)) if isinstance(number, int | Fraction) else number
    return number


def _money(value: Value) -> Value:
    return _decimal(
        re.sub("[$£€,]", "", value) if isinstance(value, str) and _MONEY.fullmatch(value) else value
    )


def _boolean(value: Value) -> Value:
    if isinstance(value, str):
        return _TRUTH.get(value.strip().lower(), value)
    number = _integer(value)
    return bool(number) if number in (0, 1) else value


def _bits(value: Value) -> Value:
    """MySQL writes bits as the text of their bytes."""
    return _integer(_binary(value) if isinstance(value, str) else value)


def _time(value: Value) -> Value:
    """A date or date-time, if the text starts with the year, which is then followed by the month."""
    if not isinstance(value, str):
        return value
    if iso := read_time(value):
        return iso
    if found := _MOMENT.fullmatch(value.strip()):
        *numbers, hour, rest, zone = found.groups()
        with suppress(ValueError, OverflowError):
            day = date(*map(int, filter(None, numbers)))
            zone = (zone or "").replace("UTC", "Z")
            return in_utc(datetime.fromisoformat(f"{day}T{hour:0>2}{rest}{zone}")) if hour else day
    return value


def _date(value: Value) -> Value:
    day = _time(value)
    if isinstance(day, datetime):
        return day.date() if day.time() == time() else value
    return day


def _datetime(value: Value) -> Value:
    moment = _time(value)
    return datetime.combine(moment, time(), UTC) if type(moment) is date else moment


def _text(value: Value) -> Value:
    if value is None or type(value) is str:
        return value
    return (
        bytes.fromhex(value.text).decode(errors="surrogateescape")
        if isinstance(value, Text)
        else write(value)
    )


def _padded(value: Value) -> Value:
    text = _text(value)
    return text.rstrip(" ") if isinstance(text, str) else text


def _binary(value: Value) -> Value:
    return binary(value.encode(errors="surrogateescape")) if isinstance(value, str) else value


def _bytea(value: Value) -> Value:
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        if value.startswith("\\x"):
            return binary(bytes.fromhex(value[2:]))
        return binary(value.encode().decode("unicode_escape").encode("latin-1"))
    return value


_NUMBERS: Final = (Fraction, NonFinite)
_ANY: Final = Reading(lambda value: value)
_TEXT: Final = Reading(_text, is_text=True)
_READINGS: Final = {
    name: reading
    for names, reading in (
        ("INT INTEGER TINYINT SMALLINT MEDIUMINT BIGINT INT2 INT4 INT8 OID YEAR", Reading(_integer, (int,))),
        ("SERIAL SMALLSERIAL BIGSERIAL SERIAL2 SERIAL4 SERIAL8", Reading(_integer, (int,))),
        ("NUMERIC DECIMAL DEC FIXED NUMBER", Reading(_decimal, _NUMBERS)),
        ("MONEY SMALLMONEY", Reading(_money, _NUMBERS)),
        ("REAL FLOAT FLOAT4 FLOAT8 DOUBLE", Reading(_float, _NUMBERS)),
        ("BOOLEAN BOOL", Reading(_boolean, (bool,))),
        ("DATE", Reading(_date, (date,))),
        (
            "DATETIME DATETIME2 SMALLDATETIME DATETIMEOFFSET TIMESTAMP TIMESTAMPTZ",
            Reading(_datetime, (datetime,)),
        ),
        ("CHAR CHARACTER NCHAR BPCHAR", Reading(_padded, is_text=True)),
        (
            "VARCHAR NVARCHAR VARCHAR2 NATIONAL TEXT NTEXT TINYTEXT MEDIUMTEXT LONGTEXT CLOB CITEXT JSON",
            _TEXT,
        ),
        ("BLOB TINYBLOB MEDIUMBLOB LONGBLOB BINARY VARBINARY IMAGE ROWVERSION", Reading(_binary)),
        ("BYTEA", Reading(_bytea)),
    )
    for name in names.split()
}
_SHAPES: Final = re.compile(r"GEOMETRY\w*|GEOMCOLLECTION|(MULTI)?(POINT|LINESTRING|POLYGON)")


@cache
def reading(declared: str, dialect: Dialect) -> Reading:
    declared = declared.upper()
    if dialect.is_sqlite:
        return _as_in_sqlite(declared)
    first = next(iter(re.findall(r"\w+", declared.removeprefix("PG_CATALOG."))), "")
    if re.search(r"\[\d*\]|\bARRAY\b|\bVARYING\b", declared):
        return _TEXT
    if first == "BIT" and not dialect.is_postgresql:
        convert = _bits if dialect.is_mysql else _ANY.convert
        is_one = re.fullmatch(r"\W*BIT\W*1?\W*", declared)
        return Reading(lambda value: _boolean(convert(value)), (bool,)) if is_one else Reading(_bits)
    if (dialect.is_mysql and _SHAPES.fullmatch(first)) or (dialect.is_sqlserver and first == "TIMESTAMP"):
        return _READINGS["BLOB"]
    return _READINGS.get(first, _ANY)


def _as_in_sqlite(declared: str) -> Reading:
    """SQLite's affinity, and then what the reader of its files makes of the stored value."""
    stored: Callable[[Value], Value] = _numeric
    if "INT" not in declared:
        if re.search("CHAR|CLOB|TEXT", declared):
            return Reading(lambda value: value if isinstance(value, Text) else _sqlite_text(value))
        if "BLOB" in declared or declared in ("", "ANY"):
            stored = _ANY.convert
        elif re.search("REAL|FLOA|DOUB", declared):
            stored = lambda value: _float(_numeric(value))  # noqa: E731
    read = reading_of(declared)
    return Reading((lambda value: read(stored(value))) if read else stored)


def _numeric(value: Value) -> Value:
    if isinstance(value, str):
        number = read_number(value.strip())
        value = value if number is None else number if type(number) is int else _float(number)
    is_whole = isinstance(value, Fraction) and value.denominator == 1 and abs(value) < 2**63
    return _integer(value) if is_whole else value


def _sqlite_text(value: Value) -> Value:
    return f"{value}.0" if isinstance(value, Fraction) and value.denominator == 1 else _text(value)
