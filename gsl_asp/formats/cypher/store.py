"""The graph that a script works on. Its indexes are made when first asked for, and catch up when asked again."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Final

from gsl_asp.errors import GslError

MAX_STEPS: Final = 2_000_000
"""A script may take so many steps, and one more for each of its bytes. A row or a value is a step."""

EXPORT_HINT: Final = "run the script in a database, and read an export of that"


@dataclass(slots=True, eq=False)
class Element:
    """A node, or a relationship, whose one label is its type."""

    labels: tuple[str, ...]
    properties: dict[str, Any]
    file: str | None  # none for what a file of another format gave
    line: int
    ends: tuple[Element, Element] | None = None
    variable: str | None = None  # that it was created with
    id: str | None = None
    alive: bool = True


class _Index:
    __slots__ = ("buckets", "seen")

    def __init__(self) -> None:
        self.buckets: dict[Hashable, list[Element]] = {}  # they may hold nodes that have changed since
        self.seen = 0


class Store:
    def __init__(self, size: int) -> None:
        self.nodes: list[Element] = []
        self.relationships: list[Element] = []
        self._steps: float = MAX_STEPS + size
        self._changed: dict[str | None, list[Element]] = defaultdict(list)  # by label; all under `None`
        self._indexes: dict[tuple[str | None, tuple[str, ...]], _Index] = defaultdict(_Index)
        self._around: dict[Hashable, list[Element]] = {}
        self._seen_around = {False: 0, True: 0}

    def spend(self, steps: float) -> None:
        self._steps -= steps
        if self._steps < 0:
            raise GslError(
                f"the script takes more than the limit of {MAX_STEPS:,} steps, and one for each of its bytes",
                hint=EXPORT_HINT,
            )

    def identity(self, value: Any) -> Hashable:
        """The same for equal values. Python alone holds `1` and `true` equal."""
        if type(value) in (str, int):
            return value  # type: ignore[no-any-return]
        if isinstance(value, list):
            self.spend(len(value) / 4)
            return ("list", *map(self.identity, value))
        if isinstance(value, dict):
            self.spend(len(value) / 4)
            return frozenset((key, self.identity(member)) for key, member in value.items())
        return (value,) if isinstance(value, bool) else value

    def _values(self, properties: dict[str, Any], keys: tuple[str, ...]) -> Hashable:
        if len(keys) == 1:
            return self.identity(properties.get(keys[0]))
        return tuple(map(self.identity, map(properties.get, keys)))

    def add(self, element: Element) -> Element:
        (self.relationships if element.ends else self.nodes).append(element)
        self.note_change(element)
        return element

    def note_change(self, element: Element) -> None:
        if len(element.labels) > 8:
            self.spend(len(element.labels) // 8)
        for label in () if element.ends else (None, *element.labels):
            self._changed[label].append(element)

    def find(self, labels: list[str], properties: dict[str, Any]) -> list[Element]:
        """The nodes that have all these labels and properties."""
        label = labels[0] if len(labels) == 1 else min(labels, key=self._frequency, default=None)
        keys, log = tuple(properties), self._changed[label]
        index = self._indexes[label, keys]
        buckets, wanted = index.buckets, self._values(properties, keys)
        if index.seen < len(log):
            self.spend(len(log) - index.seen)
            for node in dict.fromkeys(log[index.seen :]):
                buckets.setdefault(self._values(node.properties, keys), []).append(node)
            index.seen = len(log)
        if wanted not in buckets or None in properties.values():
            return []
        self.spend(len(buckets[wanted]))
        found = buckets[wanted] = [
            node
            for node in dict.fromkeys(buckets[wanted])
            if node.alive
            and (label is None or label in node.labels)
            and self._values(node.properties, keys) == wanted
        ]
        if len(labels) > 1:
            return [node for node in found if all(label in node.labels for label in labels)]
        return found

    def _frequency(self, label: str) -> int:
        return len(self._changed[label])

    def around(self, node: Element, other: Element | None = None) -> list[Element]:
        """The relationships of a node in either direction, or only those with another node."""
        paired = other is not None
        for relationship in self.relationships[self._seen_around[paired] :]:
            ends = frozenset(relationship.ends or ())
            for key in [ends] if paired else ends:
                self._around.setdefault(key, []).append(relationship)
        self._seen_around[paired] = len(self.relationships)
        key = node if other is None else frozenset((node, other))
        found = self._around.get(key, [])
        self.spend(len(found))
        return [relationship for relationship in found if relationship.alive]
