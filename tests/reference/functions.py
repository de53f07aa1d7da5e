"""The built-in functions. Each gets known arguments, and gives UNKNOWN for those that do not allow it."""

import re
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from math import floor

from gsl_asp.values.types import RDF, UNKNOWN, XSD, Iri, Text
from tests.reference.graph import Element, Name
from tests.reference.values import (
    Unspecified,
    as_number,
    as_term,
    as_time,
    computed,
    day_of,
    is_string,
)

TYPES = {
    type(None): "null",
    bool: "boolean",
    int: "integer",
    Fraction: "decimal",
    str: "string",
    Text: "string",
    Iri: "iri",
    date: "date",
    datetime: "datetime",
    Element: "node",
}


def as_text(value):
    value = as_term(value)
    return str(value) if is_string(value) or isinstance(value, Iri) else None


def as_index(value):
    number = as_number(value)
    return int(number) if number is not None and number >= 0 and number == int(number) else None


def written(value):
    value = as_term(value)
    if isinstance(value, Element | datetime):
        raise Unspecified(f"the text of {value}")
    if isinstance(value, Fraction):
        digits = Decimal(value.numerator) / value.denominator
        if value.denominator == 1 or Fraction(digits) != value:
            raise Unspecified(f"the digits of {value}")
        return f"{digits:f}"
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def on(function, *readers):
    """The function on what the readers make of its arguments. The last reader serves all the rest."""

    def apply(*arguments):
        read = [readers[min(i, len(readers) - 1)](argument) for i, argument in enumerate(arguments)]
        return UNKNOWN if None in read else function(*read)

    return apply


def _substring(text, start, length=None):
    return text[start:][:length]


def _round(number):
    return floor(abs(number) + Fraction(1, 2)) * (-1 if number < 0 else 1)


def _as_day(value):
    return day_of(as_time(value))


def _years_between(first, last):
    if last < first:
        return -_years_between(last, first)
    return last.year - first.year - ((last.month, last.day) < (first.month, first.day))


def _datatype(value):
    if isinstance(value, Text) and (value.lang or value.datatype):
        return Iri(value.datatype or RDF + "langString")
    name = TYPES[type(value)]
    return UNKNOWN if name in ("null", "iri", "node") else Iri(XSD + name.replace("datetime", "dateTime"))


def _lang(value):
    if TYPES[type(value)] in ("null", "iri", "node"):
        return UNKNOWN
    return getattr(value, "lang", None) or ""


OF_VALUES = {
    "matches": on(lambda text, regex: re.search(regex, text) is not None, as_text),
    "length": on(len, as_text),
    "lower": on(str.lower, as_text),
    "upper": on(str.upper, as_text),
    "trim": on(str.strip, as_text),
    "starts_with": on(str.startswith, as_text),
    "ends_with": on(str.endswith, as_text),
    "contains": on(lambda text, part: part in text, as_text),
    "replace": on(str.replace, as_text),
    "substring": on(_substring, as_text, as_index),
    "concat": on(lambda *texts: "".join(texts), written),
    "string": on(str, written),
    "abs": on(lambda number: computed(abs(number)), as_number),
    "round": on(_round, as_number),
    "number": on(computed, as_number),
    "type": lambda value: TYPES[type(value)],
    "datatype": _datatype,
    "lang": _lang,
    "year": on(lambda day: day.year, _as_day),
    "month": on(lambda day: day.month, _as_day),
    "day": on(lambda day: day.day, _as_day),
    "days_between": on(lambda first, last: (last - first).days, _as_day),
    "years_between": on(_years_between, _as_day),
}


def _id(graph, node):
    if node.id is None:
        raise Unspecified("an id that the reader chooses")
    return node.id


OF_NODES = {
    "id": _id,
    "root": lambda graph, node: graph.is_root(node),
    "position": lambda graph, node: graph.positions.get(node),
    "text": lambda graph, node: graph.texts.get(node, ""),
    "has": lambda graph, node, key: bool(graph.present(node, Name(key))),
    "size": lambda graph, node, key: len(graph.values_of(node, Name(key))),
}
