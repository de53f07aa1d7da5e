"""How the values of a transaction are stored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple, cast

from gsl_asp.formats.graphs.properties import Property, PropertyGraph
from gsl_asp.models.model import Model
from gsl_asp.values.composites import make_record, make_set
from gsl_asp.values.types import Value


class Stored(NamedTuple):
    key: str
    value: Value
    is_listed: bool


def stored(values: Mapping[str, Property], model: Model) -> Iterator[Stored]:
    """In a property graph a map is flat, as its readers make it. Anywhere else it is a record."""
    if model.name == "property_graph" and any(isinstance(own, dict | list) for own in values.values()):
        flattener = PropertyGraph("")
        flattener.add_node("", (), values, None)
        ((_, _, values),) = flattener.contents()
    for key, given in values.items():
        items = given if isinstance(given, list) else [given]
        yield from (Stored(key, _nested(own), items is given) for own in items if own is not None)


def _nested(given: Property) -> Value:
    if isinstance(given, dict):
        return cast(Value, make_record(*(part for key, own in given.items() for part in (key, _nested(own)))))
    return cast(Value, make_set(*map(_nested, given))) if isinstance(given, list) else given
