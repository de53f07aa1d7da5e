"""What a declared SQL type demands of a value, which in a CSV file is text."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from gsl_asp.formats.sql.dialects import Dialect
from gsl_asp.language.writing import literal, regex

_BITS: Final = {
    name: bits
    for bits, names in {
        8: "TINYINT",
        16: "SMALLINT INT2 SMALLSERIAL SERIAL2",
        24: "MEDIUMINT",
        32: "INT INTEGER INT4 SERIAL SERIAL4",
        64: "BIGINT INT8 BIGSERIAL SERIAL8",
    }.items()
    for name in names.split()
}
_SORTS: Final = {
    name: sort
    for sort, names in {
        "decimal": "NUMERIC DECIMAL DEC FIXED NUMBER MONEY SMALLMONEY",
        "float": "REAL FLOAT FLOAT4 FLOAT8 DOUBLE",
        "boolean": "BOOLEAN BOOL",
        "date": "DATE",
        "datetime": "DATETIME DATETIME2 SMALLDATETIME DATETIMEOFFSET TIMESTAMP TIMESTAMPTZ",
        "text": "CHAR CHARACTER NCHAR BPCHAR VARCHAR NVARCHAR VARCHAR2 NVARCHAR2 NATIONAL VARYING TEXT NTEXT"
        " TINYTEXT MEDIUMTEXT LONGTEXT CLOB CITEXT",
        "any": "BLOB TINYBLOB MEDIUMBLOB LONGBLOB BINARY VARBINARY IMAGE BYTEA ROWVERSION ANY",
    }.items()
    for name in names.split()
}
_PATTERNS: Final = {
    "UUID": r"^\{?([0-9a-fA-F]{4}-?){7}[0-9a-fA-F]{4}\}?$",
    "TIME": r"^(([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?|24:00(:00)?)(Z|[+-]\d\d(:?\d\d)?)?$",
}
_MOST_DIGITS: Final = 20  # of a length
_TRUE: Final = '["true", "t", "1", "yes", "y", "on"]'
_FALSE: Final = '["false", "f", "0", "no", "n", "off"]'


class Type(NamedTuple):
    sort: str  # integer, decimal, float, boolean, date, datetime, text, or any
    demand: str | None = None  # a formula on `v`

    def read(self, value: str) -> str:
        """The value as this type compares it."""
        if self.sort == "boolean":
            return f"(lower(string({value})) in {_TRUE})"
        function = {"text": "string", "date": "date", "datetime": "datetime", "any": ""}.get(
            self.sort, "number"
        )
        return f"{function}({value})" if function else value


def type_of(declared: str, dialect: Dialect) -> Type | None:
    """`None` for a type whose values cannot be told from others."""
    upper = declared.upper().removeprefix("PG_CATALOG.")
    head, _, rest = upper.partition("(")
    words, sizes = re.findall(r"[A-Z_]\w*", head), re.findall(r"-?[0-9]+", rest)
    first = "BIGINT" if words == ["UNSIGNED", "BIG", "INT"] else words[0] if words else "ANY"
    if first == "ENUM":
        listed = [text.replace("''", "'") for text in re.findall(r"'((?:[^'\\]|'')*)'", declared)]
        term, fold = ("lower(string(v))", str.lower) if dialect.ignores_case else ("string(v)", str)
        among = f"{term} in [{', '.join(literal(fold(text)) for text in listed)}]" if listed else "false"
        return None if "\\" in declared or upper.endswith("]") else Type("text", among)
    if re.search(r"\[\d*\]|\bARRAY\b", upper) or any(len(size) > _MOST_DIGITS for size in sizes):
        return None
    if first in _BITS:
        bits = 64 if dialect.sqlglot == "sqlite" and first in ("INT", "INTEGER") else _BITS[first]
        is_unsigned = "UNSIGNED" in upper.split() or (dialect.is_sqlserver and first == "TINYINT")
        low = 0 if is_unsigned else -(2 ** (bits - 1))
        whole = f"v % 1 = 0 and v >= {low} and v <= {low + 2**bits - 1}"
        return Type("integer", whole)
    if first == "BIT" and not dialect.is_postgresql and sizes in ([], ["1"]):
        first = "BOOLEAN"
    if upper in ("CHAR", "CHARACTER", "NCHAR") and dialect.sqlglot != "sqlite":
        sizes = ["1"]
    if first == "TIMESTAMP" and dialect.is_sqlserver:
        first = "ROWVERSION"
    first = {"UNIQUEIDENTIFIER": "UUID", "TIMETZ": "TIME"}.get(first, first)
    if first in _PATTERNS and not (first == "TIME" and dialect.is_mysql):
        return Type("text", f"matches(string(v), {regex(_PATTERNS[first])})")
    if first not in _SORTS:
        return Type("any") if dialect.is_sqlite else None
    demand = _demand(_SORTS[first], list(map(int, sizes)))
    return Type(_SORTS[first], f"{demand} and v >= 0" if demand and "UNSIGNED" in upper.split() else demand)


def _demand(sort: str, sizes: list[int]) -> str | None:
    match sort, sizes:
        case "decimal", [digits, *rest] if max(map(abs, sizes)) <= 1000:
            scale = rest[0] if rest else 0
            return f"abs(round(v, {scale})) < 1e{digits - scale}"
        case "decimal" | "float", _:
            return '(type(v) = "decimal" or v = number(v))'
        case "boolean", _:
            return f"lower(string(v)) in {_TRUE[:-1]}, {_FALSE[1:]}"
        case "date" | "datetime", _:
            return f'type({sort}(v)) = "{sort}"'
        case "text", [length]:
            return f"length(string(v)) <= {length}"
    return None
