"""The piece of data around each witness. It only illustrates: no verdict depends on it."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Final, NamedTuple

import numpy as np

from gsl_asp.compiler.core import Rows, Var
from gsl_asp.compiler.lowering.rules import Lowered
from gsl_asp.compiler.relations import Links, Tuples
from gsl_asp.compiler.view import GraphView
from gsl_asp.drawing.excerpt import Entry, Excerpt, ShownLink, ShownNode
from gsl_asp.drawing.portraits import Portraits
from gsl_asp.graph.dictionary import Ids, ids
from gsl_asp.solver import deadline
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.trails import Step, Trail, trail

__all__ = ["Excerpt", "excerpts"]

MOST_NEIGHBOURS: Final = 8
_OF_ONE_STEP: Final = 4
_PARALLEL: Final = 3
_SEARCHED: Final = 100  # links that are looked at, for a path or for neighbours of the right kind
_VALUES: Final = 5


class _Hop(NamedTuple):
    link: int
    source: int
    target: int
    is_edge: bool  # of the GSMM graph, and no link of shorthand


class _Index:
    """The links of a relation, by the end from which they are followed."""

    def __init__(self, link: Ids, source: Ids, target: Ids, backwards: bool, is_edge: bool) -> None:
        near, far = (target, source) if backwards else (source, target)
        order = np.lexsort([link, far, near])
        self._link, self._near, self._far = (column[order].data for column in (link, near, far))
        self._backwards, self._is_edge = backwards, is_edge

    def hops(self, node: int, most: int, to: int | None = None) -> Iterator[tuple[int, _Hop]]:
        low = bisect_left(self._near, node)
        high = bisect_left(self._near, node + 1, low)
        if to is not None:
            low, high = bisect_left(self._far, to, low, high), bisect_left(self._far, to + 1, low, high)
        for at in range(low, min(high, low + most)):
            far = self._far[at]
            ends = (far, node) if self._backwards else (node, far)
            yield far, _Hop(self._link[at], *ends, self._is_edge)


@dataclass
class _Piece:
    witness: dict[Var, int]
    nodes: dict[int, tuple[Var, ...]] = field(default_factory=dict)  # with the variables that look at each
    hops: dict[_Hop, bool] = field(default_factory=dict)  # whether it is matched
    matched: int = 0  # so many of the first nodes
    partial: bool = False

    def add(self, node: int, variable: Var | None, hop: _Hop | None = None) -> bool:
        if hop and node not in self.nodes and len(self.nodes) >= self.matched + MOST_NEIGHBOURS:
            self.partial = True
            return False
        known = self.nodes.setdefault(node, ())
        if variable and variable not in known:
            self.nodes[node] = (*known, variable)
        if hop:
            self.hops.setdefault(hop, False)
        return True


class _Walker:
    def __init__(self, view: GraphView, way: Trail, portraits: Portraits) -> None:
        self._way = way
        self._links = {step.link for step in way.inner}
        indexes = cache(partial(_indexes, view))
        self._inner = [(step, indexes(step.relation, step.backwards)) for step in way.inner]
        self._outer = [(step, indexes(step.relation, step.backwards)) for step in way.outer]
        self._fitting = cache(lambda variable: set(view.rows(way.kinds[variable])[0].tolist()))
        link, source, _, target = portraits.links
        self._among = cache(
            lambda: (
                indexes(Tuples(True, ()), False)[0]
                if any(isinstance(step.relation, Tuples) for step in (*way.inner, *way.outer))
                else _Index(link, source, target, False, False)
            )
        )

    def piece(self, witness: dict[Var, int]) -> _Piece:
        piece = _Piece(witness)
        for variable, node in witness.items():
            if variable not in self._links and node >= 0:
                piece.add(node, variable)
        piece.matched, matched = len(piece.nodes), list(piece.nodes)
        for step, indexes in self._inner:
            wanted = witness.get(step.link) if step.link else None
            for index in indexes:
                found = index.hops(
                    witness[step.start], _PARALLEL if wanted is None else _SEARCHED, witness[step.end]
                )
                piece.hops.update((hop, True) for _, hop in found if wanted in (None, hop.link))
        reached = {variable: [node] for variable, node in witness.items() if node in piece.nodes}
        for step, indexes in self._outer:
            follow = self._walk if step.repeated else self._step
            ends = [
                end for start in reached.get(step.start, ()) for end in follow(piece, step, indexes, start)
            ]
            reached.setdefault(step.end, list(dict.fromkeys(ends)))
        for source in matched:
            for target in matched:
                for _, hop in self._among().hops(source, _PARALLEL, target):
                    piece.hops.setdefault(hop, False)
        return piece

    def _step(self, piece: _Piece, step: Step, indexes: list[_Index], start: int) -> list[int]:
        found = [pair for index in indexes for pair in index.hops(start, _SEARCHED)]
        if len(found) > _OF_ONE_STEP:
            piece.partial = True
            if step.end in self._way.kinds:
                fitting = self._fitting(step.end)
                found.sort(key=lambda pair: pair[0] not in fitting)
        variable = None if step.end in piece.witness else step.end
        return [end for end, hop in found[:_OF_ONE_STEP] if piece.add(end, variable, hop)]

    def _walk(self, piece: _Piece, step: Step, indexes: list[_Index], start: int) -> list[int]:
        """A shortest way to the other end, if that is known and near. Otherwise the first steps."""
        goal = piece.witness.get(step.end)
        came: dict[int, tuple[int, _Hop]] = {}
        queue, most = deque([start]), _OF_ONE_STEP + 1 if goal is None else _SEARCHED
        while queue and goal not in came and len(came) < most:
            node = queue.popleft()
            for index in indexes:
                direct = () if goal is None else index.hops(node, 1, goal)
                for end, hop in (*direct, *index.hops(node, most)):
                    if end not in came:
                        came[end] = node, hop
                        queue.append(end)
        ends = list(came)[:_OF_ONE_STEP]
        if goal is not None and goal in came:
            ends = [goal]
            while came[ends[0]][0] != start:
                ends.insert(0, came[ends[0]][0])
        elif len(came) > len(ends):
            piece.partial = True
        variable = step.end if goal is None else None
        return [e for e in ends if came[e][0] in piece.nodes and piece.add(e, variable, came[e][1])]


def _indexes(view: GraphView, relation: Links | Tuples, backwards: bool) -> list[_Index]:
    is_edge = isinstance(relation, Tuples)
    link, source, target = view.rows(Tuples(True, ()) if is_edge else relation._replace(either_way=False))[:3]
    ways = (False, True) if relation.either_way else (backwards,)
    return [_Index(link, source, target, way, is_edge) for way in ways]


def excerpts(lowered: Lowered, witnesses: Rows, engine: Engine) -> list[Excerpt]:
    """For each witness its nodes, the links among them, and the first neighbours at which the rule looks."""
    view = engine.view
    variables = [v for v in lowered.program.witness if v.sort == "element" and v in witnesses]
    if not variables:
        return [Excerpt((), ())] * witnesses.size
    way, portraits = trail(lowered, variables), Portraits(view.shorthand, view.names)
    walker, pieces = _Walker(view, way, portraits), []
    for row in zip(*(witnesses[variable].tolist() for variable in variables), strict=True):
        deadline.check()
        pieces.append(walker.piece(dict(zip(variables, row, strict=True))))
    return list(map(_Describer(view, way, portraits, pieces, lowered).excerpt, pieces))


class _Describer:
    """Reads all that the pieces show at once, since the graph is in columns."""

    def __init__(
        self, view: GraphView, way: Trail, portraits: Portraits, pieces: list[_Piece], lowered: Lowered
    ) -> None:
        self._named = frozenset(lowered.explanation.named)
        self._keys = {
            variable: [(name.local, {k.local for k in view.names.meant_by("key", name)}) for name in names]
            for variable, names in way.keys.items()
        }
        asked = view.names.terms("key", *(name for names in way.keys.values() for name in names))
        self._nodes = portraits.nodes({n for p in pieces for n in p.nodes}, _VALUES, asked, way.has_tuples)
        hops = {hop for piece in pieces for hop in piece.hops}
        edges = [hop.link for hop in hops if hop.is_edge]
        self._edges = dict(zip(edges, portraits.edge_names(edges), strict=True))
        links = ids({hop.link for hop in hops if not hop.is_edge})
        self._names = portraits.link_names(links)
        self._entries = portraits.entries(links, 2, asked)[0]
        self._members = portraits.members(ids(self._nodes))

    def excerpt(self, piece: _Piece) -> Excerpt:
        at = {node: number for number, node in enumerate(piece.nodes)}
        nodes = [self._node(node, seen, at[node] < piece.matched) for node, seen in piece.nodes.items()]
        links = [
            ShownLink(
                at[hop.source],
                at[hop.target],
                self._edges[hop.link] if hop.is_edge else self._names.get(hop.link, ""),
                () if hop.is_edge else self._entries.get(hop.link, ()),
                tuple(v.name for v, term in piece.witness.items() if term == hop.link and v in self._named),
                matched,
            )
            for hop, matched in piece.hops.items()
        ]
        return Excerpt(tuple(nodes), tuple(links), piece.partial)

    def _node(self, node: int, variables: tuple[Var, ...], matched: bool) -> ShownNode:
        name, kinds, entries, more, *_ = self._nodes[node]
        wanted = dict(key for variable in variables for key in self._keys.get(variable, ()))
        meant = {key for keys in wanted.values() for key in keys}
        present = {entry.key for entry in entries}.union(self._members.get(node, ()))
        missing = [Entry(key, None, True) for key, keys in wanted.items() if present.isdisjoint(keys)]
        own = (
            entry._replace(asked=False) if entry.asked and entry.key not in meant else entry
            for entry in entries
        )
        names = tuple(variable.name for variable in variables if variable in self._named)
        return ShownNode(name, kinds, (*missing, *own), more, names, matched)
