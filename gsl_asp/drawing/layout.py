"""Gives the boxes, labels and arrows of a diagram their places.

Boxes are in every other layer, and labels in those between. An arrow crosses a layer in a straight line at a
place of its own and bends only between layers, so it never runs through a box or another's label.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Final, NamedTuple, TypeAlias

from gsl_asp.drawing import lettering
from gsl_asp.drawing.diagram import Arrow, Box, Diagram
from gsl_asp.drawing.layers import Item, middle, ranks, spread, untangled

Point: TypeAlias = tuple[float, float]

PADDING: Final = (9, 5)  # around the text of a section
_APART: Final = 24  # between the parts that no arrow connects
_PORT: Final = 13  # between arrows that end side by side
_LOOP: Final = 30
_FRAME: Final = 10
TIP: Final = 10
MOST_PASSAGES: Final = 50_000  # of an arrow from one layer of boxes to the next, in a connected part


class TangledError(Exception):
    """The layout would take too long, and nobody could read it."""


class Area(NamedTuple):
    x: float
    y: float
    width: float
    height: float


@dataclass
class Layout:
    """All by position in the diagram. A route has an odd number of stretches: straight and curved in turn.

    Its points are its start, then one for a straight stretch and three for a cubic curve.
    """

    width: float = 0
    height: float = 0
    boxes: dict[int, Area] = field(default_factory=dict)
    labels: dict[int, Area] = field(default_factory=dict)
    groups: dict[int, Area] = field(default_factory=dict)
    routes: dict[int, list[Point]] = field(default_factory=dict)

    def add(self, part: Layout, x: float, y: float) -> None:
        for own, added in (self.boxes, part.boxes), (self.labels, part.labels), (self.groups, part.groups):
            own.update({key: area._replace(x=area.x + x, y=area.y + y) for key, area in added.items()})
        self.routes.update({key: [(a + x, b + y) for a, b in route] for key, route in part.routes.items()})
        self.width, self.height = max(self.width, x + part.width), max(self.height, y + part.height)


def lay_out(diagram: Diagram, room: Point) -> Layout:
    """Each connected part runs to the right, or downwards if that fits the room better. Parts fill rows."""
    parts = [
        min(
            (_Part(diagram, boxes, arrows, down).layout() for down in (False, True)),
            key=lambda part: max(1, part.width / room[0], part.height / room[1]),
        )
        for boxes, arrows in _connected(diagram)
    ]
    whole, x, y = Layout(), 0.0, 0.0
    for part in parts:
        if x and x + part.width > max(room[0], whole.width):
            x, y = 0, whole.height + _APART
        whole.add(part, x, y)
        x += part.width + _APART
    return whole


def _connected(diagram: Diagram) -> Iterator[tuple[list[int], list[int]]]:
    parts = [[number] for number in range(len(diagram.boxes))]
    firsts: dict[int, int] = {}
    mates = [(n, firsts.setdefault(b.group, n)) for n, b in enumerate(diagram.boxes) if b.group is not None]
    for one, other in (*mates, *(arrow[:2] for arrow in diagram.arrows)):
        small, large = sorted((parts[one], parts[other]), key=len)
        if small is not large:
            large += small
            for number in small:
                parts[number] = large
    found = {id(part): (part, list[int]()) for part in parts}
    for number, arrow in enumerate(diagram.arrows):
        found[id(parts[arrow.source])][1].append(number)
    for part, arrows in found.values():
        yield sorted(part), arrows


def _box_size(box: Box) -> Point:
    sizes = [lettering.size(section) for section in box.sections]
    width = max((width for width, _ in sizes), default=0) + 2 * PADDING[0]
    return max(width, 36), max(sum(height + 2 * PADDING[1] for _, height in sizes), 26)


def _label_size(arrow: Arrow) -> Point:
    width, height = lettering.size(arrow.label)
    return (width + 8, height + 2) if arrow.label else (0, 0)


class _Part:
    """Works in terms of along and across, and turns them into x and y last."""

    def __init__(self, diagram: Diagram, boxes: list[int], arrows: list[int], down: bool) -> None:
        self._diagram, self._down = diagram, down
        every = {number: diagram.arrows[number] for number in arrows}
        between = {number: arrow for number, arrow in every.items() if arrow.source != arrow.target}
        rank = ranks(boxes, [arrow[:2] for arrow in between.values()])
        if sum(abs(rank[arrow.source] - rank[arrow.target]) for arrow in between.values()) > MOST_PASSAGES:
            raise TangledError
        groups = dict.fromkeys(group for n in boxes if (group := diagram.boxes[n].group) is not None)
        self._lanes = {group: (n // 2 + 1) * (-1) ** n for n, group in enumerate(groups)}
        self._boxes: dict[int, Item] = {}
        for number in boxes:
            box = diagram.boxes[number]
            lane = 0 if box.group is None else self._lanes[box.group]
            self._boxes[number] = Item(*self._turned(_box_size(box)), lane, layer=2 * rank[number])
        self._labels = {number: Item(*self._turned(_label_size(arrow))) for number, arrow in every.items()}
        self._chains = {number: self._chain(arrow, self._labels[number]) for number, arrow in between.items()}
        self._loops: dict[Item, list[int]] = {}
        for number in (number for number in arrows if number not in between):
            self._loops.setdefault(self._boxes[every[number].source], []).append(number)
        for item in self._boxes.values():
            item.breadth = max(item.breadth, _PORT * (1 + max(len(item.before), len(item.after))))
        for item, loops in self._loops.items():
            item.depth = max(item.depth, sum(map(self._slot, loops)))
            item.extra = _LOOP + max(self._labels[number].breadth for number in loops)
        passing = (item for chain in self._chains.values() for item in chain[1:-1])
        self._layers = untangled([*self._boxes.values(), *passing])

    def _turned(self, point: Point) -> Point:
        return (point[1], point[0]) if self._down else point

    def _slot(self, loop: int) -> float:
        return max(self._labels[loop].depth, 26) + 4

    def _chain(self, arrow: Arrow, label: Item) -> list[Item]:
        """An item in each layer, from the earlier end to the later."""
        first, last = sorted((self._boxes[arrow.source], self._boxes[arrow.target]), key=lambda i: i.layer)
        chain = [first, *(Item() for _ in range(first.layer + 1, last.layer)), last]
        chain[(len(chain) - 2) // 2 | 1] = label
        for earlier, later in pairwise(chain):
            earlier.after.append(later)
            later.before.append(earlier)
            if later is not last:
                later.layer, later.lane = earlier.layer + 1, first.lane if first.lane == last.lane else 0
        return chain

    def _place_across(self) -> None:
        boxes = set(self._boxes.values())

        def gap(one: Item, other: Item) -> float:
            return (one.breadth + other.breadth) / 2 + one.extra + (16 if {one, other} & boxes else 9)

        gaps = [[0.0, *(gap(*pair) for pair in pairwise(layer))] for layer in self._layers]
        rows = list(zip(self._layers, gaps, strict=True))
        for sweep in range(13):  # with the layer before, the one after, and last with both
            for layer, own in reversed(rows) if sweep % 2 else rows:
                near = (
                    i.before + i.after if sweep > 8 else i.after if sweep % 2 else i.before for i in layer
                )
                wishes = list(map(middle, near, layer))
                for item, position in zip(layer, spread(wishes, own), strict=True):
                    item.across = position
        edge = 0.0
        for lane in sorted({item.lane for layer in self._layers for item in layer}):
            items = [item for layer in self._layers for item in layer if item.lane == lane]
            margin = self._margin(lane)
            shift = edge + margin - _extent(items)[0]
            for item in items:
                item.across += shift
            edge = _extent(items)[1] + margin + _FRAME
        self._breadth = edge - _FRAME

    def _margin(self, lane: int) -> float:
        return _FRAME + lettering.LINE_HEIGHT if lane else 0

    def _place_along(self) -> list[Point]:
        """Where each layer starts and ends. Arrows that go far across get more room to bend."""
        spans, start = list[Point](), max(map(self._margin, self._lanes.values()), default=0.0)
        for layer in self._layers:
            end = start + max((item.depth for item in layer), default=0)
            spans.append((start, end))
            swing = max(
                (abs(item.across - other.across) for item in layer for other in item.after), default=0
            )
            start = end + TIP + max(22, min(math.sqrt(swing) * 4, 130)) + spans[0][0]
        return spans

    def _ports(self) -> dict[tuple[Item, Item], float]:
        """Where on a box the arrow to a neighbouring item ends: as near to opposite it as there is room."""
        found = {}
        for box in self._boxes.values():
            reach = box.breadth / 2 - _PORT
            for side in box.before, box.after:
                side = sorted(side, key=lambda item: item.across)
                wishes = [box.across + max(-reach, min(reach, item.across - box.across)) for item in side]
                for at, position in enumerate(spread(wishes, [_PORT] * len(side))):
                    low, high = (
                        box.across - reach + at * _PORT,
                        box.across + reach - (len(side) - 1 - at) * _PORT,
                    )
                    found[box, side[at]] = max(low, min(high, position))
        return found

    def layout(self) -> Layout:
        self._place_across()
        spans, ports = self._place_along(), self._ports()
        along = {item: sum(spans[item.layer]) / 2 for layer in self._layers for item in layer}
        routes: dict[int, list[Point]] = {}
        for number, chain in self._chains.items():
            first, last = chain[0], chain[-1]
            across = [ports[first, chain[1]], *(item.across for item in chain[1:-1]), ports[last, chain[-2]]]
            route = [(along[first] + first.depth / 2, across[0])]
            for item, (here, there) in zip(chain, pairwise(across), strict=False):
                start = spans[item.layer][1] + TIP * (item is first)
                end = spans[item.layer + 1][0] - TIP * (item is chain[-2])
                bend = (start + end) / 2
                route += [(start, here), (bend, here), (bend, there), (end, there)]
            route.append((along[last] - last.depth / 2, across[-1]))
            routes[number] = (
                route if first is self._boxes[self._diagram.arrows[number].source] else route[::-1]
            )
        for box, loops in self._loops.items():
            side, start = box.across + box.breadth / 2, along[box] - sum(map(self._slot, loops)) / 2
            for number in loops:
                label, at = self._labels[number], start + self._slot(number) / 2
                along[label], label.across = at, side + _LOOP + label.breadth / 2
                reaches = side, side + TIP, side + _LOOP + 2
                routes[number] = [*((at - 8, r) for r in reaches), *((at + 8, r) for r in reversed(reaches))]
                start += self._slot(number)

        def area(item: Item) -> Area:
            corner = along[item] - item.depth / 2, item.across - item.breadth / 2
            return Area(*self._turned(corner), *self._turned((item.depth, item.breadth)))

        done = Layout(
            *self._turned((spans[-1][1] + spans[0][0], self._breadth)),
            {number: area(item) for number, item in self._boxes.items()},
            {number: area(item) for number, item in self._labels.items()},
            routes={number: list(map(self._turned, route)) for number, route in routes.items()},
        )
        for group, lane in self._lanes.items():
            items = [item for item in along if item.lane == lane and item not in self._labels.values()]
            low, high = _extent([item for layer in self._layers for item in layer if item.lane == lane])
            start, end = min(spans[i.layer][0] for i in items), max(spans[i.layer][1] for i in items)
            (x, y), (width, height) = self._turned((start, low)), self._turned((end - start, high - low))
            top = self._margin(lane)
            done.groups[group] = Area(x - _FRAME, y - top, width + 2 * _FRAME, height + top + _FRAME)
        return done


def _extent(items: Sequence[Item]) -> Point:
    return min(i.across - i.breadth / 2 for i in items), max(
        i.across + i.breadth / 2 + i.extra for i in items
    )
