"""A graph of the model `property_graph` as nodes and relationships with columns of properties, for writers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Final, NamedTuple, TypeVar

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.formats.ranks import ranks
from gsl_asp.formats.writing import UNNAMED, Notes, groups, in_order
from gsl_asp.graph.dictionary import NULL, Ids, Sort
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.graph.table import Mask, Numbers, among
from gsl_asp.values.types import Record, Set, Value

T = TypeVar("T")

_GIVEN_ID: Final = re.compile(r"_*relationship:(.*)", re.DOTALL)


class Property(NamedTuple):
    """A row for each value of one key, by owner."""

    key: str
    owners: Numbers  # positions among the nodes, or among the relationships
    terms: Ids
    listed: Mask
    places: Ids  # among all the values of the owner

    def cells(self, notes: Notes, convert: Callable[[Value], T]) -> Iterator[tuple[int, T | list[T]]]:
        """Each owner with its value, or with its list."""
        found, owners = notes.each(self.terms, convert), self.owners.tolist()
        starts = np.flatnonzero(np.diff(self.owners, prepend=-1)).tolist()
        if len(starts) == len(owners) and not self.listed.any():
            yield from zip(owners, found, strict=True)
            return
        listed, is_null = self.listed.tolist(), (self.terms == NULL).tolist()
        for start, end in pairwise([*starts, len(owners)]):
            if end > start + 1:
                yield owners[start], found[start:end]
            else:
                yield (
                    owners[start],
                    found[start] if not listed[start] else found[start:end] * (not is_null[start]),
                )


@dataclass
class Elements:
    ids: list[str]
    labels: list[tuple[str, ...]]
    node_properties: list[Property]
    link_ids: list[str | None]
    starts: list[int]
    types: list[str | None]
    ends: list[int]
    link_properties: list[Property]

    def named_types(self, notes: Notes) -> list[str]:
        notes.add(f'missing names written as "{UNNAMED}"', self.types.count(None))
        return [UNNAMED if type is None else type for type in self.types]


class Fits(NamedTuple):
    """Each makes a text one that the format allows in that place."""

    id: Callable[[str], str] = str
    label: Callable[[str], str] = str  # or type
    key: Callable[[str], str] = str


def elements(graph: Graph, notes: Notes, fits: Fits) -> Elements:
    shorthand = Shorthand(graph)
    nodes = shorthand.entities()
    links, starts, types, ends = in_order(*shorthand.links())
    kept = among(starts, nodes) & among(ends, nodes)
    links, starts, types, ends = (column[kept] for column in (links, starts, types, ends))
    holders, kinds = shorthand.kinds()
    kept = among(holders, nodes) & (kinds != NULL)
    named = types != NULL
    names = _fitted(
        notes.names(np.concatenate([kinds[kept], types[named]])), fits.label, "labels and types", notes
    )
    labels: list[tuple[str, ...]] = [()] * len(nodes)
    for node, name in zip(np.searchsorted(nodes, holders[kept]).tolist(), names, strict=False):
        if name not in labels[node]:
            labels[node] += (name,)
    spelt = np.full(len(links), None, object)
    spelt[named] = names[int(kept.sum()) :]
    node_properties, link_properties = _properties(shorthand, nodes, links, fits.key, notes)
    return Elements(
        _fitted(graph.ids(nodes), fits.id, "ids", notes),
        labels,
        node_properties,
        _link_ids(graph, links, fits.id),
        np.searchsorted(nodes, starts).tolist(),
        spelt.tolist(),
        np.searchsorted(nodes, ends).tolist(),
        link_properties,
    )


def _fitted(names: Sequence[str], fit: Callable[[str], str], what: str, notes: Notes) -> list[str]:
    return list(map(notes.renamed(names, fit, what).__getitem__, names))


def _link_ids(graph: Graph, links: Ids, fit: Callable[[str], str]) -> list[str | None]:
    """Those that the source gave."""
    found: dict[str, int] = {}
    given = np.flatnonzero(graph.node_labels[0][links] != NUMBERED)
    for at, oid in zip(
        given.tolist(), graph.values.decode_all(graph.node_labels[0][links[given]]), strict=True
    ):
        if isinstance(oid, str) and (own := _GIVEN_ID.fullmatch(oid)):
            found.setdefault(fit(own[1]), at)
    return list(map({at: id for id, at in found.items()}.get, range(len(links))))


def _properties(
    shorthand: Shorthand, nodes: Ids, links: Ids, fit: Callable[[str], str], notes: Notes
) -> Iterator[list[Property]]:
    graph = shorthand.graph
    holders, owners, keys, terms = in_order(*shorthand.view("value"))
    listed = among(holders, graph.annotation("listed")[0])
    names = notes.names(keys, "value")
    if (graph.values.sorts(terms) == Sort.OTHER).any():
        given = zip(names, graph.values.decode_all(terms), listed.tolist(), strict=True)
        flat = [(at, *part) for at, row in enumerate(given) for part in _flat(*row)]
        owners, names = owners[[row[0] for row in flat]], [row[1] for row in flat]
        terms = graph.values.intern_all(row[2] for row in flat)
        listed = np.array([row[3] for row in flat], np.bool_)
    places = ranks(owners) if len(owners) else owners
    by_key = groups(names)
    fitted = notes.renamed(by_key, fit, "keys")
    for own in nodes, links:
        positions = np.full(graph.size, -1, np.int32)
        positions[own] = np.arange(len(own), dtype=np.int32)
        found = []
        for key, rows in by_key.items():
            if len(rows := rows[positions[owners[rows]] >= 0]):
                rows = rows[np.argsort(owners[rows], kind="stable")]
                found.append(
                    Property(fitted[key], positions[owners[rows]], terms[rows], listed[rows], places[rows])
                )
        yield found


def _flat(key: str, value: Value, listed: bool) -> Iterator[tuple[str, Value, bool]]:
    """A record as the readers store a map, and a set as a list."""
    if isinstance(value, Record):
        for name, inner in value.fields:
            yield from _flat(f"{key}.{name}", inner, listed)
    elif isinstance(value, Set):
        for at, inner in enumerate(value.members or (None,)):
            yield from _flat(f"{key}.{at}" if isinstance(inner, Set) else key, inner, True)
    else:
        yield key, value, listed


def members(
    properties: list[Property], count: int, spell: Callable[[Property], Iterator[tuple[int, str]]], mark: str
) -> list[str]:
    """For each owner, what `spell` makes of its properties, joined in their own order."""
    texts: list[str] = []
    owners, places = [np.empty(0, np.int64)], [np.empty(0, np.int32)]
    for property in properties:
        spelt = dict(spell(property))
        texts += spelt.values()
        owners.append(np.fromiter(spelt, np.int64, len(spelt)))
        places.append(property.places[np.searchsorted(property.owners, owners[-1])])
    holders = np.concatenate(owners)
    texts = list(map(texts.__getitem__, np.lexsort((np.concatenate(places), holders)).tolist()))
    ends = np.cumsum(np.bincount(holders, minlength=count)).tolist()
    return [mark.join(texts[start:end]) for start, end in pairwise([0, *ends])]
