"""GraphML, as APOC, TinkerPop, networkx, igraph, yEd and Gephi write it."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Final, NamedTuple

from lxml import etree

from gsl_asp.errors import GslError
from gsl_asp.formats.graphs.properties import Property, PropertyGraph
from gsl_asp.formats.graphs.values import NUMBERS, embedded
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_layout import shown
from gsl_asp.formats.xml.checked import Checked, checked
from gsl_asp.formats.xml.dtd import starting
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import write

MAX_DEFAULTS: Final = 5_000_000
"""So many values may come from the defaults of keys, and one more for each byte of the file."""

_ROOT: Final = re.compile(
    r"(?:\s|\ufeff|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?graphml[\s/>]",
    re.DOTALL,
)
_PARTS: Final = ("key", "graph", "node", "edge", "hyperedge", "locator")
_PART: Final = rb"(?:[^\s<>:/!?]++:)?(%s)[\s/>]" % "|".join(_PARTS).encode()
_STARTS: Final = re.compile(rb"<(?:!--.*?-->|!\[CDATA\[.*?\]\]>|\?.*?\?>|%s)" % _PART, re.DOTALL)
_HOLDERS: Final = ("graphml", "graph", "node", "edge")
_KNOWN: Final = frozenset({*_PARTS, "", "data", "desc"})
_STRUCTURE: Final = frozenset({"id", "source", "target", "directed", "sourceport", "targetport"})
_TAKEN: Final = {"node": ("labels", "labelV"), "edge": ("label", "labelE")}
_BOOLEANS: Final = {"true": True, "1": True, "false": False, "0": False}
_KINDS: Final = ("label", "kind")
_LINK_NAMES: Final = ("label", "type", "name", "Edge Label")


def recognises(source: Input) -> bool:
    return _ROOT.match(source.start()) is not None


def read(source: Input) -> Graph:
    graph = PropertyGraph(source.name)
    fill(graph, [source])
    return graph.graph()


def fill(graph: PropertyGraph, sources: Sequence[Input]) -> None:
    for source in sources:
        graph.reading(source.name)
        file = checked(source)
        for warning in file.warnings:
            graph.warn(warning)
        document = _Document(graph, MAX_DEFAULTS + len(file.data))
        for name, element, line in _elements(source, file):
            try:
                document.add(name, element, line)
            except GslError as error:
                raise source.error(error.cause, line, error.hint) from None


def _elements(source: Input, file: Checked) -> Iterator[tuple[str, Any, int]]:
    """The parts of the document, each when it ends, with the line on which it starts. The root is last."""
    data, expansion, _ = file
    if not _ROOT.match(data[:1_000_000].decode(errors="replace")):
        raise source.error("this is not GraphML: the root element is not <graphml>", 1, "try --from xml")
    if expansion:
        lines = iter(expansion.item_lines.compress(starting(data, re.compile(b"<" + _PART))).tolist())
    else:
        lines = _start_lines(data)
    # Without a DOCTYPE nothing can refer to another file. The tree is dropped as it is read.
    tags = [f"{{*}}{name}" for name in _PARTS]
    events: Any = etree.iterparse(io.BytesIO(data), ("start", "end"), tag=tags, huge_tree=True, recover=True)
    started = []
    for event, element in events:
        if event == "start":
            started.append(next(lines))
            continue
        line, name, parent = started.pop(), _local(element), element.getparent()
        if _local(parent) in _HOLDERS:  # not what a <data> holds
            yield name, element, line
            if name in ("node", "edge"):
                element.clear()
                previous = element.getprevious()
                if previous is not None and not len(previous) and _local(previous) in ("node", "edge"):
                    parent.remove(previous)
    yield "graphml", events.root, 1


def _start_lines(data: bytes) -> Iterator[int]:
    """libxml2 knows only where a start tag ends, and that only up to line 65,535."""
    line, counted = 1, 0
    for found in _STARTS.finditer(data):
        if found[1]:
            line += data.count(b"\n", counted, found.start())
            counted = found.start()
            yield line


def _local(element: Any) -> str:
    """Empty for a comment or an instruction."""
    tag = element.tag
    return tag.rpartition("}")[2] if type(tag) is str else ""


class _Key(NamedTuple):
    name: str
    type: str | None = None
    listed: bool = False
    drawing: bool = False  # yEd's shapes and colours

    def value(self, text: str) -> Property:
        if self.type is not None and not self.listed:
            return self._scalar(text)
        found = embedded(text)
        if not self.listed:
            return found
        if not isinstance(found, list):
            inner = text.strip().removeprefix("[").removesuffix("]")
            found = [item.strip() for item in inner.split(",") if inner.strip()]
        return [item if isinstance(item, list | dict | None) else self._scalar(write(item)) for item in found]

    def _scalar(self, text: str) -> Property:
        if self.type not in NUMBERS and self.type != "boolean":
            return text
        if not text.strip():
            return None
        try:
            return _BOOLEANS[text.strip().lower()] if self.type == "boolean" else NUMBERS[self.type](text)
        except (ValueError, KeyError):
            cause = f"the key {shown(self.name)} has the type {self.type}, but {shown(text)} has not"
            raise GslError(cause) from None


@dataclass
class _Domain:
    """The keys of nodes, or those of edges."""

    keys: dict[str, _Key] = field(default_factory=dict)
    defaults: dict[str, Property] = field(default_factory=dict)
    used: bool = False


class _Document:
    def __init__(self, graph: PropertyGraph, allowance: int) -> None:
        self._graph = graph
        self._allowance = allowance
        self._domains = {"node": _Domain(), "edge": _Domain()}
        self._any_keys: dict[str, _Key] = {}  # APOC declares some for the wrong domain
        self._graphs = 0
        self._keyed_edges: set[tuple[str, str, str]] = set()

    def add(self, name: str, element: Any, line: int) -> None:
        if name == "node":
            self._node(element, line)
        elif name == "edge":
            self._edge(element, line)
        elif name == "key":
            self._key(element)
        elif name == "graph":
            self._end_graph(element)
        elif name == "graphml":
            self._warn_of_others(element)
        elif name == "hyperedge":
            raise GslError(
                "a property graph has no hyperedges", hint="--from xml reads the file as plain XML"
            )
        else:
            raise GslError("a <locator> leaves the content to another file, which is not read")

    def _key(self, element: Any) -> None:
        id = _required(element, "id")
        type = element.get("attr.list") or element.get("attr.type")
        name, drawing = element.get("attr.name", id), "yfiles.type" in element.attrib
        key = self._any_keys[id] = _Key(name, type and type.lower(), "attr.list" in element.attrib, drawing)
        default = element.find("{*}default")
        for name, domain in self._domains.items():
            if element.get("for", "all") not in (name, "all"):
                continue
            first = domain.keys.setdefault(id, key)
            if first.name != key.name:
                raise GslError(f"two keys have the id {shown(id)}: {shown(first.name)} and {shown(key.name)}")
            if first != key:
                domain.keys[id] = _Key(key.name)
                self._graph.assume(f"the key {shown(id)} is declared with several types, so it has none")
            if domain.used and (key[:2] != (id, None) or default is not None):
                raise GslError(
                    f"the key {shown(id)} is declared after the {name}s", hint="move it to the top"
                )
            if default is not None and not drawing and (text := "".join(default.itertext())):
                domain.defaults[key.name] = key.value(text)

    def _end_graph(self, element: Any) -> None:
        self._graphs += 1
        if self._graphs > 1:
            self._graph.assume("the file has nested graphs, or several: their nodes and edges are one graph")
        if element.get("edgedefault") == "undirected":
            self._undirected()
        if element.find("{*}data") is not None:
            self._graph.assume("the data of the graph as a whole is not read")
        self._warn_of_others(element)

    def _warn_of_others(self, holder: Any) -> None:
        for name in dict.fromkeys(map(_local, holder)):
            if name not in _KNOWN:
                self._graph.warn(f"<{name}> within <{_local(holder)}> is not read")

    def _undirected(self) -> None:
        self._graph.assume("an undirected edge is one link, from source to target: match it with (a)-[]-(b)")

    def _node(self, element: Any, line: int) -> None:
        id, values = _required(element, "id"), self._values(element, "node")
        written = _take(values, element, "labels")
        if isinstance(written, str):
            labels = written.split(":") if written.startswith(":") else [written]
            if values.get("label") == written:  # older versions of APOC
                del values["label"]
        elif written is not None:
            labels = [str(label) for label in written]
        elif (written := _take(values, element, "labelV")) is not None:
            labels = written.split("::") if isinstance(written, str) else written  # Neptune joins several so
        else:
            labels = self._first_text(values, _KINDS, "a node's kind")
        self._graph.add_node(id, filter(None, labels), values, line)

    def _edge(self, element: Any, line: int) -> None:
        start, end = _required(element, "source"), _required(element, "target")
        values = self._values(element, "edge")
        if element.get("directed") == "false":
            self._undirected()
        key = "labelE" if "labelE" in values or "labelE" in self._domains["edge"].keys else "label"
        written = _take(values, element, key)
        names = [written] if isinstance(written, str) else written
        if names is None:
            names = [] if key == "labelE" else self._first_text(values, _LINK_NAMES, "a link's name")
        if len(names) > 1:
            raise GslError(f"an edge has one {key}, but this one has {len(names)}")
        id = element.get("id")
        # networkx writes the key of a parallel edge as its id, and last: each pair of nodes has its own.
        if id is not None and element.keys()[:3] == ["source", "target", "id"] and key != "labelE":
            if (start, end, id) in self._keyed_edges:
                raise GslError(f"two relationships have the id {shown(id)}")
            self._keyed_edges.add((start, end, id))
            if id in self._graph.relationship_ids:
                self._graph.assume("ids of edges are the keys of a multigraph: a repeated one is no id")
                id = None
        self._graph.add_relationship(id, start, next(filter(None, names), None), end, values, line)

    def _first_text(self, values: dict[str, Property], keys: Sequence[str], role: str) -> list[str]:
        for key in keys:
            if isinstance(found := values.get(key), str):
                self._graph.assume(f"{role} is its {shown(key)}")
                return [found]
        return []

    def _values(self, element: Any, name: str) -> dict[str, Property]:
        domain = self._domains[name]
        domain.used = True
        values: dict[str, Property] = {}
        repeated: dict[str, list[Property]] = {}
        for child in element:
            id = child.get("key")
            if id is None:
                self._other_child(child, values)
                continue
            key = domain.keys.get(id) or domain.keys.setdefault(id, self._any_keys.get(id, _Key(id)))
            if key.drawing:
                self._graph.assume("of yEd's drawing, only the text of the labels is read")
                texts = (label.text or "" for label in child.iter("{*}NodeLabel", "{*}EdgeLabel"))
                if text := next(filter(None, map(str.strip, texts)), None):
                    values.setdefault("label", text)
                continue
            value = key.value("".join(child.itertext()) if len(child) else child.text or "")
            if len(child) and any(map(_local, child)):
                self._graph.warn(f"the key {shown(key.name)} holds elements, of which only the text is read")
            if key.name in values:
                repeated.setdefault(key.name, [values[key.name]]).append(value)
            values[key.name] = value
        values.update(repeated)
        for attribute, text in element.items():
            if attribute in _STRUCTURE or attribute.startswith(("{", "parse.", "yfiles.")):
                continue
            if values.setdefault(attribute, text) != text and attribute not in _TAKEN[name]:
                self._graph.warn(f"where {shown(attribute)} is both an attribute and data, the data is read")
        for missing in domain.defaults:
            if missing not in values:
                values[missing] = default = domain.defaults[missing]
                self._allowance -= len(default) if isinstance(default, list) else 1
        if self._allowance < 0:
            raise GslError(f"the defaults of keys expand to more than the limit of {MAX_DEFAULTS:,} values")
        return values

    def _other_child(self, child: Any, values: dict[str, Property]) -> None:
        name = _local(child)
        if name == "data":
            raise GslError("a <data> needs the attribute `key`")
        if name == "desc":
            values.setdefault(name, "".join(child.itertext()))
        elif name not in ("", "graph"):
            self._graph.warn(f"<{name}> within a node or edge is not read")


def _take(values: dict[str, Property], element: Any, key: str) -> str | list[str] | None:
    """Takes labels or a type out of the properties. APOC writes them twice, the attribute being sure."""
    found, attribute = values.get(key), element.get(key)
    if attribute is not None:
        others = [item for item in (found if isinstance(found, list) else [found]) if item != attribute]
        if not others:
            del values[key]
        elif found != others:
            values[key] = others[0] if len(others) == 1 else others
        return str(attribute)
    if found is None or isinstance(found, dict):
        return None
    del values[key]
    if isinstance(found, list):
        return [write(item) for item in found if not isinstance(item, list | dict | None)]
    return write(found)


def _required(element: Any, attribute: str) -> str:
    found: str | None = element.get(attribute)
    if found is None:
        raise GslError(f"this <{_local(element)}> needs the attribute `{attribute}`")
    return found
