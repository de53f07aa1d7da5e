"""From nested values to the model `oem`, for JSON and YAML alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import Place, counted
from gsl_asp.formats.input import Input
from gsl_asp.formats.ranks import ranks
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, ids
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.graph.table import Mask, first_rows
from gsl_asp.models.declare import bundled
from gsl_asp.values.spelling import show

MAX_DEPTH: Final = 500
TOO_DEEP: Final = f"this is nested deeper than the limit of {MAX_DEPTH} levels"

SCALAR, OBJECT, ARRAY = range(3)


class Tree(NamedTuple):
    """A row for each value, in the order of the source. The first is the top-level value."""

    shapes: NDArray[np.uint8]
    parents: Ids  # rows; the first is its own
    keys: Ids  # terms; any for what is no member of an object
    contents: Ids  # terms; null for objects and arrays
    lines: Callable[[Ids], Sequence[int]]  # of some rows

    def only_item(self) -> Tree:
        """The tree without its top, which is an array of one item."""
        parents = np.maximum(self.parents[1:] - 1, 0)
        return Tree(self.shapes[1:], parents, self.keys[1:], self.contents[1:], lambda n: self.lines(n + 1))


def to_graph(source: Input, values: Dictionary, tree: Tree, assumptions: Sequence[str]) -> Graph:
    is_array = tree.shapes == ARRAY
    is_item = is_array[tree.parents]
    is_item[0] = False
    is_entity = (tree.shapes == OBJECT) | (is_array & is_item)
    is_node = ~is_array | is_item | np.append(tree.parents[1:] != np.arange(len(is_array) - 1), True)
    is_node[0] = True
    rows = np.flatnonzero(is_node).astype(np.int32)
    nodes = is_node.cumsum(dtype=np.int32) - 1

    above = tree.parents[rows[1:]]
    above = np.where(is_node[above], above, tree.parents[above])
    stem, root, other = values.intern_all([source.stem, "Root", "Object"])
    types = np.full(len(rows), other, np.int32)
    types[0] = root
    items = np.flatnonzero(is_entity & is_item)
    arrays = tree.parents[items]
    annotations = {
        "no_object": (nodes[is_node & ~is_entity & (tree.contents == NULL)],),
        "named": (ids([0] * bool(is_entity[0])), ids([stem] * bool(is_entity[0]))),
        "item": (nodes[items[first_rows(arrays, len(is_array))[arrays]]], nodes[items]),
        "array": (nodes[is_node & is_array],),
        "alone": (
            nodes[
                is_item
                & ~is_entity
                & (np.bincount(tree.parents[1:], minlength=len(is_item))[tree.parents] == 1)
            ],
        ),
    }
    pointers, lines, name = _Pointers(tree, is_item, values), tree.lines, source.name
    return Graph(
        bundled("oem"),
        values,
        len(rows),
        (np.full(len(rows), NUMBERED, np.int32), types, tree.contents[rows]),
        nodes[above],
        np.arange(1, len(rows), dtype=np.int32),
        (_names(tree, is_item, stem)[rows[1:]],),
        name,
        lambda numbers: pointers(rows[numbers]),
        lambda numbers: [Place(name, line) for line in lines(rows[numbers])],
        {key: columns for key, columns in annotations.items() if len(columns[0])},
        lambda edges: [Place(name, line) for line in lines(rows[edges + 1])],
        tuple(assumptions),
        (*_top_level_scalars(tree), *pointers.warnings()),
    )


def _names(tree: Tree, is_item: Mask, stem: int) -> Ids:
    """An item has the name of its array."""
    holders = np.where(is_item, tree.parents, np.arange(len(is_item), dtype=np.int32))
    while is_item[holders].any():
        holders = holders[holders]
    return np.where(holders == 0, np.int32(stem), tree.keys[holders])


def _top_level_scalars(tree: Tree) -> list[str]:
    rows = np.flatnonzero((tree.shapes == SCALAR) & (tree.parents == 0)).astype(np.int32)
    if tree.shapes[0] == OBJECT or not len(rows):
        return []
    where = f"the first on line {tree.lines(rows[:1])[0]}"
    return [f"only tuples see what is in no object: {counted(len(rows), 'value')}, {where}"]


class _Pointers:
    """JSON Pointers. The second use of a key in one object gets `~(2)`, which no pointer has."""

    def __init__(self, tree: Tree, is_item: Mask, values: Dictionary) -> None:
        self._tree, self._is_item, self._values = tree, is_item, values
        self._repeats: dict[int, int] = {}
        members = np.flatnonzero(~is_item)[1:]
        pairs = tree.parents[members].astype(np.int64) << 32 | ~tree.keys[members]
        if not np.diff(np.sort(pairs)).all():
            uses = ranks(pairs)
            self._repeats = dict(zip(members[uses > 1].tolist(), uses[uses > 1].tolist(), strict=True))

    def warnings(self) -> list[str]:
        if not self._repeats:
            return []
        first = ids([min(self._repeats)])
        key, line = show(self._values.decode(int(self._tree.keys[first[0]]))), self._tree.lines(first)[0]
        more = f" ({len(self._repeats):,} repeats in all)" * (len(self._repeats) > 1)
        return [f"the key {key} on line {line} is repeated in its object{more}: every value is kept"]

    @cached_property
    def _indexes(self) -> Ids:
        indexes = np.zeros(len(self._is_item), np.int32)
        indexes[self._is_item] = ranks(self._tree.parents[self._is_item]) - 1
        return indexes

    def __call__(self, wanted: Ids) -> list[str]:
        parents = self._tree.parents
        needed: set[int] = {0}
        level = wanted
        while new := set(level.tolist()) - needed:
            needed |= new
            level = parents[ids(new)]
        rows = np.sort(ids(needed))[1:]  # so each comes after its parent
        keys = self._values.decode_all(np.where(self._is_item[rows], NULL, self._tree.keys[rows]))
        pointers = {0: ""}
        for row, parent, key, index in zip(
            rows.tolist(), parents[rows].tolist(), keys, self._indexes[rows].tolist(), strict=True
        ):
            step = key.replace("~", "~0").replace("/", "~1") if isinstance(key, str) else index
            repeat = f"~({self._repeats[row]})" if row in self._repeats else ""
            pointers[row] = f"{pointers[parent]}/{step}{repeat}"
        return [pointers[row] for row in wanted.tolist()]
