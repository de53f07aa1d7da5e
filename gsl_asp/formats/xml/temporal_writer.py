"""A temporal graph as XML, by the algorithm of section 4.1.1.

Attributes that the paper lacks are written only where the graph would not come back without them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import count
from typing import Final, NamedTuple
from xml.sax.saxutils import quoteattr

from gsl_asp.errors import GslError
from gsl_asp.formats.json_values import encode, record
from gsl_asp.formats.xml.spelling import DECLARATION, as_name, as_text, legal
from gsl_asp.formats.xml.temporal_spelling import BLANK, EDGE, TIME, UNNAMED, WRAPPER, implied_type, oid_of
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.traversal import strong_components
from gsl_asp.values import spelling
from gsl_asp.values.types import Value

_DEEPEST: Final = 100  # nodes, of two elements each: many parsers stop at 256 levels


class _Node(NamedTuple):
    oid: Value
    name: Value
    type: Value
    content: Value
    time: Value


class _Edge(NamedTuple):
    target: int
    name: Value
    type: Value
    time: Value


def write(graph: Graph) -> Iterable[str]:
    if graph.model.name != "temporal" or not graph.model.bundled:
        cause = (
            f"temporal XML holds only the bundled model `temporal`, and this graph is in `{graph.model.name}`"
        )
        raise GslError(cause, hint="a file that ends in .gsmm.json holds any graph")
    writer = _Writer(graph)
    lines = writer.lines
    # `recognises` knows a bare tree by its first edge.
    if writer.write_trees() != 1 or not len(graph.sources):
        lines = [f"<{WRAPPER}>", *(f"  {line}" for line in lines), f"</{WRAPPER}>"]
    return [DECLARATION, *(f"{line}\n" for line in lines)]


class _Writer:
    def __init__(self, graph: Graph) -> None:
        decode = graph.values.decode_all
        labels = (decode(graph.node_label(index)) for index in range(len(_Node._fields)))
        self._nodes = list(map(_Node, *labels))
        self._edges: list[list[_Edge]] = [[] for _ in self._nodes]
        edges = map(_Edge, graph.targets.tolist(), *map(decode, graph.edge_labels))
        for source, edge in zip(graph.sources.tolist(), edges, strict=True):
            self._edges[source].append(edge)
        self._related = {edge.target for own in self._edges for edge in own if edge.type != "Temporal"}
        self._ids = _ids([node.oid for node in self._nodes])
        self._white = [True] * len(self._nodes)
        self.lines: list[str] = []

    def write_trees(self) -> int:
        """Starts where no edge comes from outside, so that a rooted graph makes one tree."""
        successors = [[edge.target for edge in own] for own in self._edges]
        groups = strong_components(successors)
        entered = {groups[b] for a, own in enumerate(successors) for b in own if groups[a] != groups[b]}
        trees = 0
        for number in sorted(range(len(groups)), key=lambda number: groups[number] in entered):
            if self._white[number]:
                self._node(number, 0, False)
                trees += 1
        return trees

    def _node(self, number: int, depth: int, is_property: bool) -> None:
        self._white[number] = False
        node, edges, indent = self._nodes[number], self._edges[number], "    " * depth
        tag, id, text = _tag(node.name), self._ids[number], _plain(node.content)
        attributes = {"id": id}
        unspelt: dict[str, Value] = {}
        if text is None and node.content is not None:
            attributes["content"], text = "json", legal(encode(node.content))
        relates = node.time is not None or any(edge.type != "Temporal" for edge in edges)
        if node.type is None:
            unspelt["type"] = node.type
        elif node.type != implied_type(text is not None, relates, is_property):
            attributes["type"] = str(node.type).lower()
        spelt = ("oid", node.oid, oid_of(id)), ("name", node.name, tag)
        others = {label: value for label, value, read in spelt if encode(value) != encode(read)}
        start = f"{indent}<{tag}{_attributes(attributes, {**others, **unspelt})}>{as_text(text or '')}"
        first = len(self.lines)
        self._open(start, node.time, indent)
        later = []
        for edge in edges:
            # A version belongs below its owner, if it has one.
            is_owned = edge.type == "Temporal" and edge.target in self._related
            if self._white[edge.target] and depth < _DEEPEST and not is_owned:
                self._edge(edge, depth, nested=True)
            else:
                later.append(edge)
        for edge in later:
            self._edge(edge, depth, nested=False)
        self._close(tag, first, indent)

    def _edge(self, edge: _Edge, depth: int, nested: bool) -> None:
        tag, indent = EDGE + _tag(self._nodes[edge.target].name), "    " * depth + "  "
        is_temporal, name = edge.type == "Temporal", _plain(edge.name)
        attributes = {
            "edgename": UNNAMED if is_temporal else name,
            "type": "temporal" if is_temporal else "relational",
            "idref": None if nested else self._ids[edge.target],
        }
        unspelt: dict[str, Value] = {}
        if edge.name is not None and (is_temporal or name is None):
            unspelt["name"] = edge.name
        if edge.type is None:
            unspelt["type"] = None
        first = len(self.lines)
        given = {key: text for key, text in attributes.items() if text is not None}
        self._open(f"{indent}<{tag}{_attributes(given, unspelt)}>", edge.time, indent)
        if nested:
            self._node(edge.target, depth + 1, edge.name == "HasProperty")
        self._close(tag, first, indent)

    def _open(self, start: str, time: Value, indent: str) -> None:
        self.lines.append(start)
        if time is not None:
            self.lines.append(f"{indent}  <{TIME}>{spelling.write(time)}</{TIME}>")

    def _close(self, tag: str, first: int, indent: str) -> None:
        if len(self.lines) == first + 1:
            self.lines[first] += f"</{tag}>"
        else:
            self.lines.append(f"{indent}</{tag}>")


def _plain(value: Value) -> str | None:
    """The value, if it is text that XML gives back as it is."""
    is_plain = isinstance(value, str) and value and value == value.strip(BLANK) and value == legal(value)
    return str(value) if is_plain else None


def _tag(name: Value) -> str:
    return "node" if name is None else as_name(spelling.write(name))


def _ids(oids: list[Value]) -> list[str]:
    """Each oid as text, or a new id where that text is not its own."""
    texts = [None if oid is None else _plain(spelling.write(oid)) for oid in oids]
    uses = Counter(texts)
    unused = (id for id in map("_{}".format, count(1)) if id not in uses)
    return [text if text and uses[text] == 1 else next(unused) for text in texts]


def _attributes(spelt: dict[str, str], unspelt: dict[str, Value]) -> str:
    if unspelt:
        spelt = {**spelt, "labels": legal(record({key: encode(v) for key, v in unspelt.items()}))}
    return "".join(f" {key}={quoteattr(text)}" for key, text in spelt.items())
