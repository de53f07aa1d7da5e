"""Equality and order between values, where strings are read as what they are compared with."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from datetime import date, datetime
from fractions import Fraction
from functools import cache
from typing import Any, Final

from gsl_asp.values.spelling import read_boolean, read_number, read_time, spells_number
from gsl_asp.values.types import UNKNOWN, Element, Iri, Number, Operand, Text, Unknown, Value

ORDERINGS: Final[dict[str, Callable[[Any, Any], Any]]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ORDERED_TYPES: Final = frozenset({int, Fraction, date, datetime})


def text_of(value: Operand) -> str | None:
    return value if isinstance(value, str) else value.text if isinstance(value, Text) else None


def number_of(value: Operand) -> Number | None:
    """The number that a value is or spells."""
    if type(value) is int or type(value) is Fraction:
        return value
    text = text_of(value)
    return None if text is None else read_number(text)


def time_of(value: Operand) -> date | None:
    """The date or date-time that a value is or spells."""
    if isinstance(value, date):
        return value
    text = text_of(value)
    return None if text is None else read_time(text)


def day_of(moment: date) -> date:
    return moment.date() if isinstance(moment, datetime) else moment


def iri_of(value: Operand) -> str | None:
    """The IRI that a value, a node or a name in a namespace stands for."""
    if isinstance(value, Element):
        value = value.iri
    if isinstance(value, Text) and value.namespace:
        return value.namespace + value.text
    return value.text if isinstance(value, Iri) else None


def _is_number(value: Operand) -> bool:
    return type(value) is int or type(value) is Fraction


def _on_one_scale(left: Operand, right: Operand) -> tuple[Any, Any] | None:
    """Both as numbers or both as times, if one of them is such and the other can be read so."""
    if _is_number(left) or _is_number(right):
        first, second = number_of(left), number_of(right)
        return None if first is None or second is None else (first, second)
    if isinstance(left, date) or isinstance(right, date):
        early, late = time_of(left), time_of(right)
        if early and late:
            return (early, late) if type(early) is type(late) else (day_of(early), day_of(late))
    return None


def equal(left: Operand, right: Operand, by_text: bool = True) -> bool | Unknown:
    """`left = right`. Between two values of the data, not `by_text`, a string's qualifier counts."""
    if left is UNKNOWN or right is UNKNOWN:
        return UNKNOWN
    first, second = text_of(left), text_of(right)
    if first is not None and second is not None:
        return first == second if by_text else left == right
    if type(left) is type(right):
        return left == right
    if isinstance(left, bool) and second is not None:
        return read_boolean(second) is left
    if isinstance(right, bool) and first is not None:
        return read_boolean(first) is right
    if pair := _on_one_scale(left, right):
        return bool(pair[0] == pair[1])
    return iri_of(left) is not None and iri_of(left) == iri_of(right)


def membership(options: Sequence[Value]) -> Callable[[Operand], bool | Unknown]:
    """Whether a value is `equal` to one of the options. For strings and numbers it does not try each."""
    texts = {option for option in options if isinstance(option, str)}
    numbers = {option for option in options if _is_number(option)}
    others = [option for option in options if not isinstance(option, str) and not _is_number(option)]
    spelt = cache(lambda: set(map(read_number, texts)))

    def is_member(value: Operand) -> bool | Unknown:
        if isinstance(value, str):
            if value in texts or (numbers and read_number(value) in numbers):
                return True
        elif _is_number(value):
            if value in numbers or value in spelt():
                return True
        else:
            return UNKNOWN if value is UNKNOWN else any(equal(value, option) for option in options)
        return any(equal(value, option) for option in others)

    return is_member


def ordered(symbol: str, left: Operand, right: Operand) -> bool | Unknown:
    """`left < right` and the like."""
    if type(left) is type(right) and type(left) in _ORDERED_TYPES:
        return bool(ORDERINGS[symbol](left, right))
    first, second = text_of(left), text_of(right)
    pair: tuple[Any, Any] | None
    if first is None or second is None:
        pair = _on_one_scale(left, right)
    elif spells_number(first) != spells_number(second):
        pair = None
    else:
        pair = (read_number(first), read_number(second)) if spells_number(first) else (first, second)
    return UNKNOWN if pair is None else bool(ORDERINGS[symbol](*pair))


def truth(value: Operand) -> bool | Unknown:
    """A value where a formula needs true or false."""
    if isinstance(value, bool):
        return value
    read = read_boolean(text_of(value) or "")
    return UNKNOWN if read is None else read
