"""Writes a graph as a `graph` block: in shorthand if reading that gives the same graph, and otherwise in tuples."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import repeat
from typing import Final

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.errors import GslError
from gsl_asp.formats.block import read
from gsl_asp.formats.input import Input
from gsl_asp.graph.dictionary import NULL, Ids, Sort
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.values.literals import literal
from gsl_asp.values.types import RDF, Iri, Text, Value, split_name

MOST_READ_BACK: Final = 20_000  # nodes; the shorthand of a larger graph would take long to try

_PLAIN_WORD: Final = re.compile(r"(?!(?i:null|true|false|not)$)[^\W\d]\w*")
_GENERATED: Final = re.compile(r"\w*_\d+")  # the id that a link gets if it has no variable
_DEPTH: Final = 4  # how far from an entity the nodes that shorthand hides can be


class _NoShorthandError(GslError):
    pass


def write(graph: Graph) -> Iterable[str]:
    return [block(graph, "data", graph.size > MOST_READ_BACK)]


def block(graph: Graph, name: str, in_tuples: bool = False) -> str:
    """With the declaration of the graph's model before it, unless that is bundled."""
    declaration = "" if graph.model.bundled else graph.model.text + "\n"

    def text(parts: Iterable[str], prefixes: Iterable[str] = ()) -> str:
        lines = "".join(f"\n  {part}," for part in parts).removesuffix(",")
        head = f"graph {_word(name) or 'data'}: {_word(graph.model.name) or f'`{graph.model.name}`'}"
        return f"{declaration}{''.join(prefixes)}{head} {{{lines}{lines and chr(10)}}}\n"

    if not in_tuples:
        with suppress(GslError):
            writer = _ShorthandWriter(graph)
            short = text([*writer.parts()], writer.prefixes())
            if _shape(read_back(short), graph) == _shape(graph, graph):
                return short
    return text(_tuples(graph))


def read_back(text: str) -> Graph:
    return read(Input("<graph>", text.encode("utf-8", "backslashreplace"), "graph"))


def _word(text: str) -> str | None:
    """None for a text that no name can spell."""
    if not text or not text.isprintable() or text == "_":
        return None
    return text if _PLAIN_WORD.fullmatch(text) else "`" + text.replace("`", "``") + "`"


def _ids(graph: Graph) -> Sequence[str]:
    return graph.ids(np.arange(graph.size, dtype=np.int32))


def _literals(graph: Graph, column: Ids) -> list[str]:
    distinct = np.unique(column[column < 0])
    texts = dict(zip(distinct.tolist(), map(literal, graph.values.decode_all(distinct)), strict=True))
    return [texts.get(term, "_") for term in column.tolist()]


# ---- Tuples


def _tuples(graph: Graph) -> Iterator[str]:
    ids = _ids(graph)
    taken, names = set(ids), []
    for number, text in enumerate(ids, 1):
        name = _word(text) or f"_{number}"
        while name != _word(text) and name in taken:
            name = "_" + name
        names.append(name)

    def labels(columns: Sequence[Ids], count: int) -> Iterator[str]:
        rows = zip(*(_literals(graph, column) for column in columns), strict=True)
        return map(", ".join, rows) if columns else repeat("", count)

    # Where some numbers are given, the reader would count on from the highest.
    columns = [
        graph.node_label(at) if (graph.values.sorts(column[column < 0]) == Sort.INTEGER).any() else column
        for at, column in enumerate(graph.node_labels)
    ]
    yield from (f"({name} <{own}>)" for name, own in zip(names, labels(columns, graph.size), strict=True))
    tuples = labels(graph.edge_labels, len(graph.sources))
    for source, target, own in zip(graph.sources.tolist(), graph.targets.tolist(), tuples, strict=True):
        yield f"({names[source]})-[<{own}>]->({names[target]})"
    for annotation in sorted(graph.annotations):
        yield from _rows(graph, annotation, names)
    yield from (
        f"id({name}, {literal(text)})" for name, text in zip(names, ids, strict=True) if not _word(text)
    )


def _rows(graph: Graph, annotation: str, names: Sequence[str]) -> Iterator[str]:
    texts: list[Iterable[str]] = []
    for declared, column in zip(
        graph.model.annotations[annotation], graph.annotation(annotation), strict=True
    ):
        is_node = (column >= 0) & (column < graph.size)
        if declared.domain != "link" and not (is_node if declared.domain == "node" else column < 0).all():
            cause = (
                f"the column `{declared.name}` of the annotation `{annotation}` cannot be written as a block"
            )
            raise GslError(cause, hint="a column holds nodes if, and only if, it is declared as `node`")
        texts.append(
            map(names.__getitem__, column.tolist()) if declared.domain == "node" else _literals(graph, column)
        )
    return (f"{_word(annotation)}({', '.join(row)})" for row in zip(*texts, strict=True))


# ---- Shorthand


class _ShorthandWriter:
    def __init__(self, graph: Graph) -> None:
        self._graph, self._shorthand, self._ids = graph, Shorthand(graph), _ids(graph)
        self._namespaces: dict[str, str] = {}
        self._decode = cache(graph.values.decode)

    def prefixes(self) -> list[str]:
        return [f"prefix {prefix} = {literal(iri)}\n" for iri, prefix in self._namespaces.items()]

    def parts(self) -> Iterator[str]:
        entities = self._shorthand.entities().tolist()
        kinds: dict[int, list[int]] = defaultdict(list)
        for node, kind in _listed(self._shorthand.kinds()):
            kinds[node] += [kind] * (kind != NULL)
        links = sorted(_listed(self._shorthand.links()))
        is_entity = set(entities)
        # In RDF, each statement is both a link and a value, and a kind is a statement too.
        stated = {(node, kind) for node, own in kinds.items() for kind in own}
        if self._graph.model.defines_shorthand("stands_for"):
            meaning = self._shorthand.stands_for(np.arange(self._graph.size, dtype=np.int32)).tolist()
            types = {row[0] for row in links if self._is_type(row[2]) and (row[1], meaning[row[3]]) in stated}
            hidden = types | {row[0] for row in links if row[3] in is_entity}
            links = [row for row in links if row[0] in hidden - types]
        else:
            hidden = set()
        names = stated | {(link, name) for link, _, name, _ in links}
        values: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for holder, owner, key, value in sorted(
            _listed(self._shorthand.view("value")), key=lambda row: row[0]
        ):
            # By default every label is a key, even one that is null, or the kind, or a link's name.
            is_label = holder == owner and (
                value == NULL or (self._decode(key) == "name" and (owner, value) in names)
            )
            if holder not in hidden and not is_label:
                values[owner][key].append(value)
        for node in entities:
            own = "&".join(map(self._name, kinds[node]))
            yield f"({self._id(node)}{own and ':'}{own}{self._entries(values[node])})"
        for link, source, name, target in links:
            is_named = link < self._graph.size and not hidden and not _GENERATED.fullmatch(self._ids[link])
            detail = (self._id(link) if is_named else "") + ("" if name == NULL else f":{self._name(name)}")
            detail = (detail + self._entries(values[link])).strip()
            yield f"({self._id(source)})-{detail and f'[{detail}]'}->({self._id(target)})"

    def _is_type(self, name: int) -> bool:
        return self._decode(name) == Iri(RDF + "type")

    def _entries(self, values: dict[int, list[int]]) -> str:
        def listed(terms: list[int]) -> str:
            if max(terms) >= 0:
                raise _NoShorthandError("a value is a node")
            texts = [literal(self._decode(term)) for term in terms]
            return texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"

        entries = ", ".join(f"{self._name(key)}: {listed(terms)}" for key, terms in values.items())
        return entries and f" {{{entries}}}"

    def _id(self, node: int) -> str:
        return self._spelt(self._ids[node])

    def _name(self, term: int) -> str:
        name: Value = self._decode(term) if term < 0 else None
        namespace, local = split_name(name) or (None, "")
        if namespace is None or not isinstance(name, Text | Iri):
            return self._spelt(local)
        prefix = self._namespaces.setdefault(namespace, f"ns{len(self._namespaces) + 1}")
        return f"{prefix}::{self._spelt(local)}"

    def _spelt(self, text: str) -> str:
        if (word := _word(text)) is None:
            raise _NoShorthandError("no name can spell this")
        return word


def _listed(columns: Sequence[Ids]) -> Iterator[tuple[int, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)


def _shape(graph: Graph, original: Graph) -> Hashable:
    """Equal for graphs that differ only in serial numbers, and in the ids and order of what shorthand hides."""
    entities, ids = Shorthand(graph).entities().tolist(), _ids(graph)
    names = {node: ids[node] for node in entities}
    columns = [_literals(graph, column) for column in graph.node_labels]
    for at, column in enumerate(graph.model.node_labels):
        if column.domain == "id":
            serial = {
                name
                for name, term in zip(_ids(original), original.node_labels[at], strict=True)
                if term == NUMBERED
            }
            for node, text in enumerate(columns[at]):
                if names[node] in serial if node in names else text.isdigit():
                    columns[at][node] = "_"
    colours: list[Hashable] = [(names.get(node), *(c[node] for c in columns)) for node in range(graph.size)]
    labels = [_literals(graph, column) for column in graph.edge_labels]
    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), *labels, strict=True))
    for _ in range(_DEPTH):
        around: list[list[int]] = [[] for _ in colours]
        for source, target, *own in edges:
            around[source].append(hash((True, colours[target], *own)))
            around[target].append(hash((False, colours[source], *own)))
        colours = [hash((colour, *sorted(own))) for colour, own in zip(colours, around, strict=True)]
    rows: Counter[Hashable] = Counter()
    for name, stored in graph.annotations.items():
        cells = (
            [
                colours[term] if 0 <= term < graph.size else text
                for term, text in zip(c.tolist(), _literals(graph, c), strict=True)
            ]
            for c in stored
        )
        rows.update(zip(repeat(name), *cells))
    return tuple(names.values()), frozenset(Counter(colours).items()), frozenset(rows.items())
