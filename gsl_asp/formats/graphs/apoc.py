"""The JSON that Neo4j's APOC exports: whole graphs in four layouts, and the results of queries."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Final, NamedTuple

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.exchange import reader as gsmm
from gsl_asp.formats.graphs.json_records import Found, Records
from gsl_asp.formats.graphs.properties import Property, PropertyGraph
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import Scanner, describe
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import write_number

_NODE_KEYS: Final = frozenset({"type", "id", "labels", "properties"})
_RELATIONSHIP_KEYS: Final = frozenset({"type", "id", "label", "properties", "start", "end"})
_NAMES_SHOWN: Final = 8

_MARK = re.compile(r'"type"\s*:\s*"(?:node|relationship)"')
_EMPTY = re.compile(r'\{(?:\s*"(?:nodes|rels)"\s*:\s*(?:\[\s*\]|\{\s*\})\s*[,}]){2}\s*\Z')


def recognises(source: Input) -> bool:
    scanner = Scanner.lenient(source)
    if not scanner.contains(_MARK):
        return scanner.matches(_EMPTY)
    if gsmm.recognises(source):
        return False
    try:
        return any(_is_typical(found.content) for found in Records(scanner))
    except GslError:
        return True  # no format could read it, and `read` says why


def _is_typical(content: Any) -> bool:
    """Other formats have objects of the type "node" too: OpenStreetMap, for one."""
    if not isinstance(content, dict):
        return False
    if content["type"] == "relationship":
        return "label" in content and all(isinstance(content.get(end), dict) for end in ("start", "end"))
    if content.keys() == {"type", "id"}:
        return isinstance(content["id"], str)
    return "id" in content and ("labels" in content or content.keys() <= _NODE_KEYS)


def read(source: Input) -> Graph:
    graph = PropertyGraph(source.name)
    fill(graph, [source])
    return graph.graph()


def fill(graph: PropertyGraph, sources: Sequence[Input]) -> None:
    """The graph may already have the nodes of other formats, at which relationships start or end."""
    found = _Elements()
    for source in sources:
        graph.reading(source.name)
        _Export(source, found).read(graph)
    found.add_to(graph)


@dataclass(slots=True)
class _Node:
    labels: list[str]
    properties: dict[str, Property]
    line: int
    file: str


class _Relationship(NamedTuple):
    start: str
    type: str
    end: str
    properties: dict[str, Property]
    line: int
    file: str


class _Elements:
    """What the files say. A query returns the same node or relationship many times, so each is kept once."""

    def __init__(self) -> None:
        self.nodes: dict[str, _Node] = {}
        self.mentions: dict[str, list[_Node]] = {}  # of the nodes that have had no record of their own yet
        self.relationships: dict[str | int, _Relationship] = {}  # by number where there is no id
        self.queried: set[str] = set()  # the files that are no export of a whole graph

    def add_to(self, graph: PropertyGraph) -> None:
        # In a whole graph, a node that only a relationship mentions is missing, unless all are.
        has_records = bool(graph.nodes) or len(self.nodes) > len(self.mentions)
        implied = 0
        for id, node in self.nodes.items():
            graph.reading(node.file)
            if id not in self.mentions:
                graph.add_node(id, node.labels, node.properties, node.line)
            elif id not in graph.nodes and (not has_records or node.file in self.queried):
                graph.add_node(id, *self._merged(id), node.line)
                implied += 1
        if implied:
            graph.assume(f"nodes known only as the start or end of a relationship: {implied:,}")
        for key, relationship in self.relationships.items():
            graph.reading(relationship.file)
            graph.add_relationship(key if isinstance(key, str) else None, *relationship[:5])

    def _merged(self, id: str) -> tuple[list[str], dict[str, Property]]:
        """All that the relationships say of a node. Each may leave out its labels or its properties."""
        known = self.mentions[id][0]
        for mention in self.mentions[id][1:]:
            labels, properties = known.labels or mention.labels, known.properties or mention.properties
            known = replace(known, labels=labels, properties=properties)
            if _contradicts(mention, known):
                raise _conflict("node", id, known, mention)
        return known.labels, known.properties


class _Export:
    """One file."""

    def __init__(self, source: Input, found: _Elements) -> None:
        self._source = source
        self._found = found
        self._nodes, self._mentions = found.nodes, found.mentions
        self._empty = True
        self._unwrapped = False  # some node or relationship stands under no key
        self._stray: Found | None = None  # the first thing that a whole graph cannot hold
        self._columns: dict[str, int] = {}  # of query results that are no graph data, with a first line
        self._unknown_keys: dict[str, int] = {}
        self._stale: dict[str, int] = {}

    def read(self, graph: PropertyGraph) -> None:
        records = Records(Scanner.strict(self._source))
        for found in records:
            try:
                self._add(found)
            except GslError as error:
                raise self._source.error(error.cause, found.line, error.hint) from None
        if not self._check_layout(records):
            self._found.queried.add(self._source.name)
        for warning in self._warnings():
            graph.warn(warning)

    def _add(self, found: Found) -> None:
        content, line, keys = found
        if not isinstance(content, dict):
            self._stray = self._stray or found
            if content is not None:
                self._columns.setdefault(keys[0] if keys else "", line)
            return
        self._empty = False
        self._unwrapped |= not keys
        id = self._node(content, line) if content["type"] == "node" else self._relationship(content, line)
        if len(keys) > 1 and keys[1:] != (id,):
            self._stray = self._stray or found

    def _check_layout(self, records: Records) -> bool:
        """Whether the file is the export of a whole graph, in which all else is a fault."""
        if self._empty and not records.sectioned:
            raise self._source.error(
                "the file holds no node and no relationship",
                self._stray.line if self._stray else 1,
                "export a query that returns nodes, relationships or paths, not only their properties",
            )
        if self._unwrapped and records.first_row_line:
            hint = 'each has a "type" of "node" or "relationship"'
            raise self._source.error("this record is no node or relationship", records.first_row_line, hint)
        whole = self._unwrapped or records.sectioned
        if whole and self._stray:
            content, line, keys = self._stray
            if isinstance(content, dict):
                raise self._source.error(f"the key {describe(keys[-1])} is not this record's id", line)
            raise self._source.error(f"{describe(content)} is no part of a node or relationship", line)
        return whole

    def _warnings(self) -> list[str]:
        notes = (
            ("values that are no node or relationship are left out, in the columns", self._columns),
            ("keys that APOC does not write are left out:", self._unknown_keys),
            ("a node's own record is read, although a relationship's start or end differs, for", self._stale),
        )
        return [f"{text} {_some(lines)}" for text, lines in notes if lines]

    def _parse_node(self, content: dict[str, Any], line: int) -> tuple[str, _Node]:
        self._note_unknown_keys(content, _NODE_KEYS, line)
        labels = content.get("labels")
        if labels is None:
            labels = []
        elif type(labels) is not list or not all(type(label) is str for label in labels):
            raise GslError('"labels" must be a list of strings')
        return _id(content.get("id")), _Node(labels, _properties(content), line, self._source.name)

    def _node(self, content: dict[str, Any], line: int) -> str:
        id, node = self._parse_node(content, line)
        if id in self._mentions:
            del self._nodes[id]  # its own record gives it its place in the order
            for mention in self._mentions.pop(id):
                self._compare(id, node, mention)
        first = self._nodes.setdefault(id, node)
        if first is not node and not _same_node(first, node):
            raise _conflict("node", id, first, node)
        return id

    def _relationship(self, content: dict[str, Any], line: int) -> str | None:
        self._note_unknown_keys(content, _RELATIONSHIP_KEYS, line)
        label = content.get("label")
        if type(label) is not str:
            raise GslError('a relationship needs a string as its "label"')
        start, end = self._endpoint(content, "start", line), self._endpoint(content, "end", line)
        new = _Relationship(start, label, end, _properties(content), line, self._source.name)
        id = None if content.get("id") is None else _id(content["id"])
        known = self._found.relationships
        first = known.setdefault(len(known) if id is None else id, new)
        if first is not new and not _same(list(first[:4]), list(new[:4])):
            raise _conflict("relationship", id, first, new)
        return id

    def _endpoint(self, content: dict[str, Any], key: str, line: int) -> str:
        if type(content.get(key)) is not dict:
            raise GslError(f'a relationship needs an object with an "id" as its "{key}"')
        id, mention = self._parse_node(content[key], line)
        first = self._nodes.setdefault(id, mention)
        if first is mention:
            self._mentions[id] = [mention]
        elif id not in self._mentions:
            self._compare(id, first, mention)
        elif not _same_node(self._mentions[id][-1], mention):
            self._mentions[id].append(mention)
        return id

    def _compare(self, id: str, node: _Node, mention: _Node) -> None:
        if _contradicts(mention, node):
            self._stale.setdefault(id, mention.line)

    def _note_unknown_keys(self, content: dict[str, Any], known: frozenset[str], line: int) -> None:
        if not content.keys() <= known:
            for key in sorted(content.keys() - known):
                self._unknown_keys.setdefault(key, line)


def _id(found: Any) -> str:
    if type(found) is str:
        return found
    if type(found) is int:
        return write_number(found)
    if found is None:
        raise GslError('a node needs an "id"')
    raise GslError(f"an id must be a string or a whole number, not {describe(found)}")


def _properties(content: dict[str, Any]) -> dict[str, Property]:
    found = content.get("properties")
    if found is not None and type(found) is not dict:
        raise GslError(f'"properties" must be an object, not {describe(found)}')
    return found or {}


def _same(first: Any, second: Any) -> bool:
    """Equality that tells `1` from `true`."""
    if type(first) is dict and type(second) is dict:
        return first.keys() == second.keys() and all(_same(item, second[key]) for key, item in first.items())
    if type(first) is list and type(second) is list:
        return len(first) == len(second) and all(map(_same, first, second))
    return bool(first == second) and (type(first) is bool) == (type(second) is bool)


def _same_node(first: _Node, second: _Node) -> bool:
    return set(first.labels) == set(second.labels) and _same(first.properties, second.properties)


def _contradicts(mention: _Node, node: _Node) -> bool:
    if mention.labels and mention.labels != node.labels and set(mention.labels) != set(node.labels):
        return True
    return bool(mention.properties) and not _same(mention.properties, node.properties)


def _conflict(
    what: str, id: str | None, first: _Node | _Relationship, second: _Node | _Relationship
) -> GslError:
    where = f"line {first.line}" + f" of {first.file}" * (first.file != second.file)
    cause = f"the {what} {describe(id)} is repeated, with other content than in {where}"
    return GslError(cause, Place(second.file, second.line))


def _some(lines: dict[str, int]) -> str:
    shown = [f"{describe(name)} (line {line})" for name, line in list(lines.items())[:_NAMES_SHOWN]]
    return ", ".join(shown) + (f" and {len(lines) - len(shown):,} more" if len(lines) > len(shown) else "")
