"""What a YAML scalar means, by the core schema of YAML 1.2."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.json_scanner import describe
from gsl_asp.values.spelling import check_digits, read_number
from gsl_asp.values.types import NonFinite, Value, type_name

CORE: Final = "tag:yaml.org,2002:"

_WORDS: Final[dict[str, Value]] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), NonFinite.NAN),
    **dict.fromkeys((".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF"), NonFinite.INFINITY),
    **dict.fromkeys(("-.inf", "-.Inf", "-.INF"), NonFinite.NEGATIVE_INFINITY),
}
_OTHER_BASE: Final = re.compile(r"0o[0-7]+|0x[0-9a-fA-F]+")
_TYPES: Final = {
    CORE + "null": "null",
    CORE + "bool": "boolean",
    CORE + "int": "integer",
    CORE + "float": "decimal",
}


def plain(text: str) -> Value:
    """A scalar without quotes or tag. `no`, `12:30` and `2020-01-31` are strings."""
    if text in _WORDS:
        return _WORDS[text]
    if text[0] not in "0123456789+-.":
        return text
    try:
        number = check_digits(int(text, 0)) if _OTHER_BASE.fullmatch(text) else read_number(text)
    except GslError as error:
        raise GslError(error.cause, hint="put it in quotes if it is text") from None
    return text if number is None else number


def tagged(text: str, tag: str) -> Value:
    """Any tag but the four of numbers, booleans and null leaves a string."""
    if tag not in _TYPES:
        return text
    value = plain(text)
    if _TYPES[tag] == "decimal" and type(value) is int:
        return Fraction(value)
    if type_name(value) != _TYPES[tag]:
        raise GslError(f"{describe(text)} is no valid !!{tag.removeprefix(CORE)}")
    return value
