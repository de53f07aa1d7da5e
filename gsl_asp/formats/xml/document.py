"""A graph of the model `xml` as a forest that a document can hold. What does not nest is a reference."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Final

import numpy as np

from gsl_asp.formats.writing import UNNAMED, Notes
from gsl_asp.formats.xml.scanner import MAX_DEPTH
from gsl_asp.formats.xml.spelling import Names, characters
from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import unique
from gsl_asp.values.spelling import write
from gsl_asp.values.types import Text, Value

ELEMENT, ATTRIBUTE, TEXT, COMMENT, INSTRUCTION = range(5)

_SHAPES: Final[dict[Value, int]] = {
    "Attribute": ATTRIBUTE,
    "Text": TEXT,
    "Comment": COMMENT,
    "ProcessingInstruction": INSTRUCTION,
}
_DEEPEST: Final = MAX_DEPTH - 3  # room for a wrapper and an attribute that became a child
_KINDLESS: Final = "item"
_LAST: Final = 2.0**53


class Document:
    """The lists are by node. Nodes that the writer makes follow those of the graph."""

    def __init__(self, graph: Graph, notes: Notes) -> None:
        self._graph, self._notes = graph, notes
        tags, types, orders, contents = map(graph.node_label, range(4))
        self.shapes = notes.each(types, lambda type: _SHAPES.get(type, ELEMENT))
        shapes = np.array(self.shapes, np.int8)
        self.texts = notes.each(contents, self._text)
        self._spell(tags, shapes)
        self._is_ordered = orders != NULL
        self.attributes: dict[int, dict[str, str]] = defaultdict(dict)
        self.children: dict[int, list[int]] = defaultdict(list)
        self.references: dict[int, dict[str, list[int]]] = defaultdict(dict)
        self.declared: dict[tuple[int, str], str] = {}  # ID, IDREF or IDREFS, by element and attribute
        self.prologue: list[int] = []
        self.epilogue: list[int] = []
        self._add_children(orders, shapes)
        self._add_attributes(shapes)
        self._add_references()
        entered = np.bincount(graph.targets, minlength=graph.size) > 0
        self.roots = self._nest(np.flatnonzero(shapes == ELEMENT), entered)
        is_held = np.zeros(graph.size, np.bool_)
        is_held[graph.targets[shapes[graph.sources] == ELEMENT]] = True
        notes.add("nodes that are in no element, left out", int((~is_held & (shapes != ELEMENT)).sum()))
        if len(self.roots) == 1:
            self._move_outside(self.roots[0])

    def _text(self, value: Value) -> str | None:
        if value is not None and not isinstance(value, str | Text):
            self._notes.add("values of other types, written as text")
        return None if value is None else characters(write(value), self._notes)

    def _spell(self, tags: Ids, shapes: np.ndarray) -> None:
        graph, notes, intern = self._graph, self._notes, self._graph.values.intern
        nameless = (tags == NULL) & (shapes != TEXT) & (shapes != COMMENT)
        notes.add(f'missing names written as "{_KINDLESS}"', int(nameless.sum()))
        self._tags = tags = np.where(nameless, np.int32(intern(_KINDLESS)), tags)
        links = graph.annotation("reference")[2]
        notes.add(f'missing names written as "{UNNAMED}"', int((links == NULL).sum()))
        self._link_names = np.where(links == NULL, np.int32(intern(UNNAMED)), links)
        decode = graph.values.decode_all
        prefixed = graph.annotations.get("prefixed", (links[:0],) * 3)
        declared = zip(
            *([write(text or "") for text in decode(column)] for column in prefixed[1:]), strict=True
        )
        self.names = Names(decode(unique(np.concatenate([tags, self._link_names]))[::-1]), declared, notes)
        spelt = np.empty(graph.size, object)
        elements = np.flatnonzero(shapes == ELEMENT)
        found = notes.each(tags[elements], self.names.element)
        spelt[elements] = [tag for tag, _ in found]
        self.namespaces = dict(zip(elements.tolist(), (default for _, default in found), strict=True))
        spelt[shapes == ATTRIBUTE] = notes.each(tags[shapes == ATTRIBUTE], self.names.attribute)
        spelt[shapes == INSTRUCTION] = notes.each(tags[shapes == INSTRUCTION], self.names.target)
        self.tags: list[str] = spelt.tolist()

    def _add_children(self, orders: Ids, shapes: np.ndarray) -> None:
        """By `order`. A text follows the sibling that the reader noted, or else the node before it."""
        graph, notes = self._graph, self._notes

        def numbers(terms: Ids) -> list[float]:
            return notes.each(terms, lambda n: float(max(-_LAST, min(n, _LAST))) if type(n) is int else _LAST)

        edges = np.flatnonzero((shapes[graph.sources] == ELEMENT) & (shapes[graph.targets] != ATTRIBUTE))
        edges = edges[np.lexsort((graph.targets[edges], graph.sources[edges]))]
        parents, children = graph.sources[edges], graph.targets[edges]
        places, is_text = np.array(numbers(orders[children])), shapes[children] == TEXT
        rows = np.arange(len(edges))
        before = np.maximum.accumulate(np.where(is_text, 0, rows))
        has_sibling = (parents[before] == parents) & ~is_text[before]
        noted = np.full(graph.size, np.nan)
        if follows := graph.annotations.get("follows"):
            noted[follows[0]] = numbers(follows[1])
        guessed = np.where(has_sibling, places[before], 0)
        places = np.where(
            is_text, np.where(np.isnan(noted[children]), guessed, noted[children]) + 0.5, places
        )
        order = np.lexsort((places, parents))
        for parent, child in zip(parents[order].tolist(), children[order].tolist(), strict=True):
            self.children[parent].append(child)
        for node in np.flatnonzero((shapes == ELEMENT) & (graph.node_label(3) != NULL)).tolist():
            self.children[node].insert(0, self.new(TEXT, "", self.texts[node]))

    def new(self, shape: int, tag: str, text: str | None) -> int:
        self.shapes.append(shape)
        self.tags.append(tag)
        self.texts.append(text)
        return len(self.shapes) - 1

    def _add_attributes(self, shapes: np.ndarray) -> None:
        graph, tags, texts = self._graph, self.tags, self.texts
        edges = np.flatnonzero((shapes[graph.sources] == ELEMENT) & (shapes[graph.targets] == ATTRIBUTE))
        pairs = zip(graph.sources[edges].tolist(), graph.targets[edges].tolist(), strict=True)
        filled = [(owner, node) for owner, node in pairs if texts[node] is not None]
        self._notes.add("attributes without a value, left out", len(edges) - len(filled))
        uses = Counter((owner, tags[node]) for owner, node in filled)
        nodes, kinds = graph.annotation("declared")
        declared = dict(zip(nodes.tolist(), graph.values.decode_all(kinds), strict=True))
        for owner, node in filled:
            if len(uses) == len(filled) or uses[owner, tags[node]] == 1:
                self.attributes[owner][tags[node]] = texts[node] or ""
                if declared.get(node):
                    self.declared[owner, tags[node]] = str(declared[node])
                continue
            self._notes.add("values of a repeated attribute, written as child elements")
            tag, namespace = self.names.element(graph.values.decode(self._tags[node]))
            child = self.new(ELEMENT, tag, None)
            self.namespaces[child] = namespace
            self.children[owner].append(child)
            self.children[child] = [self.new(TEXT, "", texts[node])]

    def _add_references(self) -> None:
        _, starts, _, ends = self._graph.annotation("reference")
        names = self._notes.each(self._link_names, self.names.attribute)
        for start, name, end in zip(starts.tolist(), names, ends.tolist(), strict=True):
            if self.shapes[start] == self.shapes[end] == ELEMENT:
                self.references[start].setdefault(name, []).append(end)

    def _nest(self, elements: np.ndarray, entered: np.ndarray) -> list[int]:
        """The roots. An element stands below the first parent that reaches it, and the others refer to it."""
        roots, shapes = [], self.shapes
        placed = [False] * self._graph.size
        for root in elements[np.argsort(entered[elements], kind="stable")].tolist():
            if placed[root]:
                continue
            roots.append(root)
            placed[root], level, depth = True, [root], 1
            while level:
                below: list[int] = []
                for parent in filter(self.children.__contains__, level):
                    kept = []
                    for child in self.children[parent]:
                        if shapes[child] != ELEMENT or child >= len(placed):
                            kept.append(child)
                        elif placed[child] or depth >= _DEEPEST:
                            self._refer(parent, child)
                        else:
                            placed[child] = True
                            kept.append(child)
                            below.append(child)
                    self.children[parent] = kept
                level, depth = below, depth + 1
        return sorted(roots)

    def _refer(self, parent: int, child: int) -> None:
        self._notes.add("edges to an element that stands elsewhere, written as references")
        name = self.names.attribute(self._graph.values.decode(self._tags[child]))
        self.references[parent].setdefault(name, []).append(child)

    def _move_outside(self, root: int) -> None:
        """A comment or instruction of the root that has no order stands before or after it."""
        inside: list[int] = []
        for child in self.children[root]:
            is_aside = self.shapes[child] in (COMMENT, INSTRUCTION) and not self._is_ordered[child]
            (inside if not is_aside else self.prologue if child < root else self.epilogue).append(child)
        self.children[root] = inside
