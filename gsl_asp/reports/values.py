"""Nodes and values as a caller gets them, and as reports write them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from gsl_asp.errors import printable
from gsl_asp.values import spelling
from gsl_asp.values.types import Interval, Iri, NonFinite, Record, Set, Text, Typed, Value


@dataclass(frozen=True, eq=False)
class Node(Mapping[str, "str | int | None"]):
    """A node or link of the data. It is also the mapping that a JSON report shows for it."""

    id: str
    file: str | None
    line: int | None

    def __getitem__(self, key: str) -> str | int | None:
        return {"id": self.id, "file": self.file, "line": self.line}[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("id", "file", "line"))

    def __len__(self) -> int:
        return 3

    def __hash__(self) -> int:
        return hash((self.id, self.file, self.line))

    def __str__(self) -> str:
        return self.id


class _Qualified(str):
    """A string to callers. Reports for people also show that it is an IRI, or its language."""

    shown: str


Binding: TypeAlias = Node | bool | int | Decimal | Fraction | float | str | date | None
Json: TypeAlias = bool | int | float | str | list["Json"] | dict[str, "Json"] | None


def binding(value: Value) -> Binding:
    match value:
        case Typed():
            return binding(value.value)
        case Fraction():
            text = spelling.write_number(value)
            return value if "/" in text else Decimal(text)
        case NonFinite():
            return float(value.value)
        case Text() | Iri() | Interval() | Record() | Set():
            qualified = _Qualified(spelling.write(value))
            qualified.shown = spelling.show(value)
            return qualified
    return value


def write_binding(value: Binding) -> str:
    """As it reads inside a sentence."""
    match value:
        case Node():
            return value.id or '""'
        case Decimal():
            return format(value, "f")
        case float():
            return spelling.write(spelling.from_float(value))
    return spelling.write(value)


def show_binding(value: Binding) -> str:
    """On one line, and such that a string can be told from the rest."""
    if isinstance(value, _Qualified):
        return value.shown
    return spelling.quote(value) if isinstance(value, str) else printable(write_binding(value))


def to_json(value: Binding) -> Json:
    """A number that JSON's readers would round is a string of all its digits."""
    match value:
        case Node():
            return {"id": value.id, "file": value.file, "line": value.line}
        case None | bool():
            return value
        case Decimal() if value == value.to_integral_value():
            return to_json(int(value))
        case Decimal() if Decimal(repr(float(value))) == value:
            return float(value)
        case int() if value.bit_length() < 2000:
            return value
    return str(write_binding(value))
