"""The built-in functions on values. Each gives `UNKNOWN` for arguments that do not allow it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import partial
from itertools import repeat
from typing import Any, Final

from gsl_asp.values import composites, datatypes, times
from gsl_asp.values.comparison import (
    ORDERINGS,
    day_of,
    equal,
    iri_of,
    number_of,
    ordered,
    text_of,
    time_of,
    truth,
)
from gsl_asp.values.regex import searcher
from gsl_asp.values.spelling import check_digits, check_length, write
from gsl_asp.values.types import (
    RDF,
    UNKNOWN,
    XSD,
    Element,
    Interval,
    Iri,
    NonFinite,
    Number,
    Operand,
    Record,
    Set,
    Text,
    Typed,
    Unknown,
    split_name,
    type_name,
)

MANY: Final = 1_000_000


@dataclass(frozen=True, slots=True)
class Function:
    apply: Callable[..., Operand]
    fewest: int
    most: int


def _reading(
    apply: Callable[..., Operand], *readers: Callable[[Operand], Any], optional: int = 0
) -> Function:
    """A function whose arguments are first read, one reader for each."""

    def unary(argument: Operand) -> Operand:
        read = readers[0](argument)
        return UNKNOWN if read is None else apply(read)

    def call(*arguments: Operand) -> Operand:
        read = list(map(operator.call, readers, arguments))
        return UNKNOWN if any(map(operator.is_, read, repeat(None))) else apply(*read)

    return Function(unary if len(readers) == 1 else call, len(readers) - optional, len(readers))


def _characters(value: Operand) -> str | None:
    """Text functions also see the text of an IRI."""
    text = text_of(value)
    return iri_of(value) if text is None else text


def _written(value: Operand) -> str | None:
    if isinstance(value, Element):
        return iri_of(value)
    return None if value is None or value is UNKNOWN else write(value)


def _whole(value: Operand) -> int | None:
    number = number_of(value)
    return int(number) if number is not None and number.denominator == 1 else None


def simplest(number: Number) -> Number:
    """A computed number is an integer whenever it is whole."""
    return number.numerator if number.denominator == 1 else number


def _arithmetic(apply: Callable[[Number, Number], Number]) -> Function:
    def call(left: Operand, right: Operand) -> Operand:
        first, second = number_of(left), number_of(right)
        if first is None or second is None:
            return UNKNOWN
        try:
            return check_digits(simplest(apply(first, second)))
        except ZeroDivisionError:
            return UNKNOWN

    return Function(call, 2, 2)


def _round(number: Number, places: int = 0) -> Operand:
    if abs(places) > 10_000:
        return UNKNOWN
    scale = Fraction(10) ** places
    rounded = math.floor(abs(number * scale) + Fraction(1, 2)) / scale
    return simplest(-rounded if number < 0 else rounded)


def _matches(text: str, pattern: str) -> Operand:
    search = searcher(pattern)
    return UNKNOWN if isinstance(search, str) else search(text)


def _length(value: Operand) -> Operand:
    if isinstance(value, Record | Set):
        return len(value.fields if isinstance(value, Record) else value.members)
    text = _characters(value)
    return UNKNOWN if text is None else len(text)


def _contains(whole: Operand, part: Operand) -> Operand:
    if isinstance(whole, Set):
        return composites.has_member(whole, part)
    text, wanted = _characters(whole), _characters(part)
    return UNKNOWN if text is None or wanted is None else wanted in text


def _misfit(*arguments: Operand) -> Operand:
    from gsl_asp.typed.records import misfit

    return misfit(*arguments)


def _substring(text: str, start: int, length: int | None = None) -> Operand:
    if start < 0 or (length is not None and length < 0):
        return UNKNOWN
    return text[start:] if length is None else text[start : start + length]


def _concat(*parts: Operand) -> Operand:
    texts = [_written(part) for part in parts]
    check_length(sum(map(len, filter(None, texts))))
    return UNKNOWN if None in texts else "".join(filter(None, texts))


def _replace(text: str, old: str, new: str) -> str:
    if growth := max(len(new) - len(old), 0) * text.count(old):
        check_length(len(text) + growth)
    return text.replace(old, new)


def _composite(make: Callable[..., Record | Set | Unknown]) -> Function:
    def call(*parts: Operand) -> Operand:
        made = make(*parts)
        check_length(0 if isinstance(made, Unknown) else len(made.text))
        return made

    return Function(call, 0, MANY)


_DATATYPES: Final = {
    "boolean": "boolean",
    "integer": "integer",
    "decimal": "decimal",
    "string": "string",
    "date": "date",
    "datetime": "dateTime",
}


def _datatype(value: Operand) -> Operand:
    if isinstance(value, Typed | Text) and value.datatype:
        return Iri(value.datatype)
    if isinstance(value, Text) and value.lang:
        return Iri(RDF + "langString")
    name = "double" if isinstance(value, NonFinite) else _DATATYPES.get(type_name(value))
    return Iri(XSD + name) if name else UNKNOWN


def _lang(value: Operand) -> Operand:
    if isinstance(value, Text):
        return value.lang or ""
    return UNKNOWN if value is None or isinstance(value, Unknown | Element | Iri) else ""


def _namespace(name: Operand) -> Operand:
    split = split_name(name)
    return UNKNOWN if split is None else split[0] or ""


def _built_in(name: Operand) -> str | None:
    """The name of a datatype of XML Schema. Documents write its namespace without the `#`."""
    namespace, local = split_name(name) or (None, "")
    return local if namespace in (XSD, XSD[:-1]) and local in datatypes.TEXTS else None


def _end(interval: Interval, today: date) -> Operand:
    return interval.spans[-1][1] or today


def negation(value: Operand) -> bool | Unknown:
    known = truth(value)
    return known if known is UNKNOWN else not known


def _connective(decisive: bool) -> Function:
    """Kleene's `or` (true decides) or `and` (false decides)."""

    def call(*operands: Operand) -> Operand:
        truths = [truth(operand) for operand in operands]
        return decisive if decisive in truths else UNKNOWN if UNKNOWN in truths else not decisive

    return Function(call, 0, MANY)


# `same` is `=` between two values of the data. No rule can call an operator by name.
OPERATORS: Final[dict[str, Function]] = {
    "or": _connective(True),
    "and": _connective(False),
    "not": Function(negation, 1, 1),
    "=": Function(equal, 2, 2),
    "same": Function(partial(equal, by_text=False), 2, 2),
    **{symbol: Function(partial(ordered, symbol), 2, 2) for symbol in ORDERINGS},
    "+": _arithmetic(operator.add),
    "-": _arithmetic(operator.sub),
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(Fraction),
    "%": _arithmetic(lambda a, b: a - b * math.trunc(Fraction(a, b))),
}

FUNCTIONS: Final[dict[str, Function]] = {
    "matches": _reading(_matches, _characters, text_of),
    "length": Function(_length, 1, 1),
    "lower": _reading(str.lower, _characters),
    "upper": _reading(str.upper, _characters),
    "trim": _reading(str.strip, _characters),
    "collapse": _reading(datatypes.collapse, _characters),
    "starts_with": _reading(str.startswith, _characters, _characters),
    "ends_with": _reading(str.endswith, _characters, _characters),
    "contains": Function(_contains, 2, 2),
    "concat": Function(_concat, 1, MANY),
    "substring": _reading(_substring, _characters, _whole, _whole, optional=1),
    "replace": _reading(_replace, _characters, text_of, text_of),
    "record": _composite(composites.make_record),
    "set": _composite(composites.make_set),
    "field": Function(composites.field, 2, 2),
    "misfit": Function(_misfit, 2, 4),
    "abs": _reading(lambda number: simplest(abs(number)), number_of),
    "round": _reading(_round, number_of, _whole, optional=1),
    "number": _reading(simplest, number_of),
    "string": _reading(str, _written),
    "type": Function(lambda value: UNKNOWN if value is UNKNOWN else type_name(value), 1, 1),
    "datatype": Function(_datatype, 1, 1),
    "lang": Function(_lang, 1, 1),
    "namespace": Function(_namespace, 1, 1),
    "valid": _reading(datatypes.valid, _written, _built_in),
    "canonical": _reading(datatypes.canonical, _written, _built_in),
    "compare": _reading(datatypes.compare, _written, _written, _built_in),
    "iri": _reading(Iri, lambda value: iri_of(value) or text_of(value)),
    "date": _reading(day_of, time_of),
    "datetime": _reading(times.instant, time_of),
    "interval": Function(times.make_interval, 1, 2),
    "year": _reading(operator.attrgetter("year"), time_of),
    "month": _reading(operator.attrgetter("month"), time_of),
    "day": _reading(operator.attrgetter("day"), time_of),
    "days_between": _reading(times.days_between, time_of, time_of),
    "years_between": _reading(times.years_between, time_of, time_of),
    "today": Function(lambda today: today, 0, 0),
    "start": _reading(lambda interval: interval.spans[0][0], times.interval_of),
    "end": Function(_reading(_end, times.interval_of, time_of).apply, 1, 1),
    **{
        relation.__name__: _reading(relation, times.spans_of, times.spans_of)
        for relation in (times.before, times.during, times.overlaps, times.meets)
    },
}

NEED_TODAY: Final = frozenset({"today", "end", "misfit"})
"""These get the date of the run as a further, last argument."""

SEE_SPELLING: Final = frozenset({"type", "datatype"})
"""These tell `1` from `1.0`, which are otherwise one value."""
