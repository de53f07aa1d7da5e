"""A graph that is too large to draw, as its kinds and the links between them."""

from __future__ import annotations

from collections import defaultdict
from typing import Final

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.drawing.diagram import FAINT, Arrow, Box, Diagram, Line, Lines, Note, Style
from gsl_asp.drawing.lettering import cut
from gsl_asp.drawing.portraits import Portraits
from gsl_asp.errors import counted
from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.table import Table, among, concatenate, first_rows

_KINDS: Final = 30
_ARROWS: Final = 50
_KEYS: Final = 10
_NAMES: Final = 4
_CELLS: Final = 30


def summary_diagram(shorthand: Shorthand, portraits: Portraits, entities: Ids) -> Diagram:
    """An entity of several kinds counts for each."""
    kinds = Table.of(["node", "kind"], shorthand.kinds()).semijoin(Table({"node": entities}))
    kindless = entities[~among(entities, kinds["node"])]
    kinds = concatenate([kinds, Table({"node": kindless, "kind": np.full_like(kindless, NULL)})])
    every = _commonest(kinds, "kind")
    at = {kind: number for number, (_, kind) in enumerate(every[:_KINDS])}

    values = portraits.values
    values = values.where((values["plain"] == 1) & ((values["text"] == 1) | (values["value"] != NULL)))
    owned = Table({"node": values["owner"], "key": values["key"]}).distinct().join(kinds)
    keys: defaultdict[int, list[Line]] = defaultdict(list)
    local = portraits.local("key")
    for count, kind, key in _commonest(owned, "kind", "key"):
        keys[kind].append(Line(f"{cut(local.get(key, '?'), _CELLS)} ({count:,})"))

    boxes, local = [], portraits.local("kind")
    for count, kind in every[:_KINDS]:
        name = f":{cut(local[kind], _CELLS)}" if kind in local else "(no kind)"
        head = Line(name, bold=True), Line(counted(count, "entity"), FAINT)
        boxes.append(
            Box(tuple(filter(None, (head, _first(keys[kind], _KEYS, "key")))), Style(fill="#eef4fb"))
        )

    arrows, unshown = _arrows(portraits, kinds, at)
    notes = ["In brackets: how many entities have the key, or how many such links there are."]
    left_out = (len(every) - len(boxes), "rarer kind"), (unshown, "arrow")
    if said := [counted(count, noun) for count, noun in left_out if count]:
        notes.append(f"Left out: {' and '.join(said)}. `gsl show` without -o lists all kinds and links.")
    return Diagram((), tuple(boxes), arrows, notes=tuple(Note((Line(t, FAINT),)) for t in notes))


def _arrows(portraits: Portraits, kinds: Table[str], at: dict[int, int]) -> tuple[tuple[Arrow, ...], int]:
    """One for all links from a kind to another, and how many are left out. No kind loses its last arrow."""
    links = Table.of([None, "from", "name", "to"], portraits.links)
    for end in "from", "to":
        links = links.join(Table({end: kinds["node"], f"{end} kind": kinds["kind"]}))
    labels: defaultdict[tuple[int, int], list[Line]] = defaultdict(list)
    local = portraits.local("link")
    for count, source, name, target in _commonest(links, "from kind", "name", "to kind"):
        labels[source, target].append(Line(f"{cut(local.get(name, ''), _CELLS)} ({count:,})".lstrip()))
    drawable = [pair for pair in labels if pair[0] in at and pair[1] in at]
    commonest = {kind: pair for pair in reversed(drawable) for kind in pair if pair[0] != pair[1]}
    needed = set(commonest.values())
    chosen = sorted(drawable, key=lambda pair: pair not in needed)[:_ARROWS]
    arrows = tuple(Arrow(at[a], at[b], _first(labels[a, b], _NAMES, "name")) for a, b in chosen)
    return arrows, len(labels) - len(arrows)


def _first(lines: list[Line], most: int, noun: str) -> Lines:
    more = len(lines) - most
    return (*lines[:most], *[Line(f"and {counted(more, f'more {noun}')}", FAINT)] * (more > 0))


def _commonest(rows: Table[str], *columns: str) -> list[tuple[int, ...]]:
    """Each distinct row of some columns after its count, the commonest first, then as in the source."""
    if not rows.size:
        return []
    groups, count = rows.groups(columns)
    counts, firsts = np.bincount(groups, minlength=count), first_rows(groups, count)
    order = np.lexsort([firsts, -counts])
    return list(zip(counts[order].tolist(), *(rows[c][firsts[order]].tolist() for c in columns), strict=True))
