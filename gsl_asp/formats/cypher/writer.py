"""Writes a Cypher script as APOC does: in batches, with a mark on each node that the last statements remove."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Final

from gsl_asp.formats.cypher.reader import MARK, NODE_ID, RELATIONSHIP_ID
from gsl_asp.formats.graphs.elements import Fits, Property, elements, members
from gsl_asp.formats.graphs.stored import NON_FINITE, TYPES, common_type, stored
from gsl_asp.formats.json_values import string
from gsl_asp.formats.writers import Written
from gsl_asp.formats.writing import Notes, digits, groups
from gsl_asp.graph.graph import Graph
from gsl_asp.values.types import NonFinite, Value

_BATCH: Final = 1000
# Neo4j reads `\u0060` as a backtick even within backticks.
_NOT_IN_NAMES: Final = re.compile(r"[\0-\x1f\ud800-\udfff]|\\(?=[uU])|^\Z|^(?=UNIQUE IMPORT )")
_WORD: Final = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_CONSTRAINT: Final = "unique_import_id"


def write(graph: Graph, name: str) -> Written:
    notes = Notes(graph.values)
    found = elements(graph, notes, Fits(lambda id: id.replace("#", "%23") or "_", _fit, _fit))
    spell, ids = _Properties(notes).spell, list(map(string, found.ids))
    mark, key, link_key = map(_name, (MARK, NODE_ID, RELATIONSHIP_ID))
    lines = [f"CREATE CONSTRAINT {_CONSTRAINT} IF NOT EXISTS FOR (n:{mark}) REQUIRE n.{key} IS UNIQUE;\n"]
    held = members(found.node_properties, len(ids), spell, ", ")
    for labels, nodes in groups(found.labels).items():
        rows = [f"{{id: {ids[node]}, properties: {{{held[node]}}}}}" for node in nodes.tolist()]
        labelled = "".join(f":{_name(label)}" for label in labels)
        lines += _batches(rows, f"CREATE (n:{mark}{labelled} {{{key}: row.id}}) SET n += row.properties")
    held = members(found.link_properties, len(found.types), spell, ", ")
    for link, id in enumerate(found.link_ids):
        if id is not None:
            held[link] += f"{', ' * bool(held[link])}{link_key}: {string(id)}"
    ends = f"MATCH (a:{mark} {{{key}: row.from}})\nMATCH (b:{mark} {{{key}: row.to}})\n"
    for type, links in groups(found.named_types(notes)).items():
        rows = [
            f"{{from: {ids[found.starts[link]]}, to: {ids[found.ends[link]]}, properties: {{{held[link]}}}}}"
            for link in links.tolist()
        ]
        lines += _batches(rows, f"{ends}CREATE (a)-[r:{_name(type)}]->(b) SET r += row.properties")
    if any(id is not None for id in found.link_ids):
        lines.append(f"MATCH (:{mark})-[r]->() REMOVE r.{link_key};\n")
    lines.append(f"MATCH (n:{mark}) REMOVE n:{mark} REMOVE n.{key};\nDROP CONSTRAINT {_CONSTRAINT};\n")
    return Written({name: lines}, notes.lines())


def _fit(name: str) -> str:
    return _NOT_IN_NAMES.sub("_", name)


def _name(name: str) -> str:
    return name if _WORD.fullmatch(name) else f"`{name.replace('`', '``')}`"


def _batches(rows: Sequence[str], statement: str) -> Iterator[str]:
    for start in range(0, len(rows), _BATCH):
        yield "UNWIND [\n  " + ",\n  ".join(rows[start : start + _BATCH]) + f"\n] AS row\n{statement};\n"


class _Properties:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes

    def spell(self, property: Property) -> Iterator[tuple[int, str]]:
        key = _name(property.key)
        for owner, cell in property.cells(self._notes, self._spelt):
            if isinstance(cell, list):
                yield owner, f"{key}: [{', '.join(self._items(cell))}]"
            elif cell[0] is not None:
                yield owner, f"{key}: {cell[1]}"

    def _spelt(self, value: Value) -> tuple[Value, str]:
        match value := stored(value, self._notes):
            case None:
                self._notes.add("nulls left out")
            case str():
                return value, string(value)
            case date():
                return value, f'{TYPES[type(value)]}("{digits(value)}")'
            case NonFinite():
                return value, NON_FINITE[value]
        return value, digits(value)

    def _items(self, items: list[tuple[Value, str]]) -> list[str]:
        """A stored list has one type, and no null."""
        items = [item for item in items if item[0] is not None]
        if common_type({TYPES[type(value)] for value, _ in items}):
            return [text for _, text in items]
        self._notes.add("values in a list of several types, written as text", len(items))
        return [string(digits(value)) for value, _ in items]
