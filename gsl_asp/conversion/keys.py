"""The keys of entities, as the data declares them or the user gives them, each as one value."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gsl_asp.compiler.elements import element_places
from gsl_asp.conversion.content import Content
from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.graph.dictionary import NULL, ids
from gsl_asp.graph.table import Mask
from gsl_asp.values.composites import make_record, make_set
from gsl_asp.values.spelling import show
from gsl_asp.values.types import Record, Set, Value

_SHOWN = 5  # rows in an error
_DEEPEST = 20  # links that a key follows
_MOST_REPEATS = 10_000  # by which the entities in one key may outnumber those of the data


class Given(NamedTuple):
    """`--key KIND=NAME,NAME`"""

    kind: str | None
    names: tuple[str, ...]


def given_keys(texts: Collection[str]) -> list[Given]:
    parts = (text.rpartition("=") for text in texts)
    return [Given(kind or None, tuple(name.strip() for name in names.split(","))) for kind, _, names in parts]


class Keys:
    def __init__(self, content: Content, given: Sequence[Given]) -> None:
        self._content, self._values = content, content.graph.values
        self._fold = str.casefold if content.graph.model.ignore_case else str
        self.kinds: dict[int, list[str]] = {}
        for node, kind in zip(
            content.kinds["node"].tolist(), content.spelt(content.kinds["name"]), strict=True
        ):
            self.kinds.setdefault(node, []).append(kind)
        self._owners, self._keys = content.values["owner"].tolist(), content.spelt(content.values["name"])
        self.names: dict[int, list[str]] = {}  # by entity, the keys and links that make its key
        for row in np.flatnonzero(content.is_key).tolist():
            own = self.names.setdefault(self._owners[row], [])
            own += [self._keys[row]] * (self._keys[row] not in own)
        self._described_count = 0  # for the key at hand
        for each in sorted(given, key=lambda each: each.kind is not None):
            self._take(each)

    def _take(self, given: Given) -> None:
        kinds = {self._fold(kind): kind for own in self.kinds.values() for kind in own}
        if given.kind and self._fold(given.kind) not in kinds:
            hint = suggestion(given.kind, kinds.values())
            raise GslError(f"--key names the kind `{given.kind}`, which the data lacks", hint=hint)
        known = {self._fold(name): name for own in self.parts.values() for name in own}
        for name in (name for name in given.names if self._fold(name) not in known):
            raise GslError(
                f"--key names `{name}`, which is no key or link", hint=suggestion(name, known.values())
            )
        names = [known[self._fold(name)] for name in given.names]
        having = {
            kind
            for node, own in self.kinds.items()
            if self.parts.get(node, {}).keys() >= {*names}
            for kind in own
        }
        wanted = {kinds[self._fold(given.kind)]} if given.kind else having
        self.names.update((node, names) for node, own in self.kinds.items() if wanted.intersection(own))

    @cached_property
    def parts(self) -> dict[int, dict[str, list[int]]]:
        """By entity and name, the terms of its values; or if it has none of that name, the ends of its links."""
        content, found = self._content, dict[int, dict[str, list[int]]]()
        for owner, key, value in zip(self._owners, self._keys, content.values["value"].tolist(), strict=True):
            found.setdefault(owner, {}).setdefault(key, []).extend([value] * (value != NULL))
        names = content.spelt(content.links["name"])
        for source, name, target in zip(
            content.links["from"].tolist(), names, content.links["to"].tolist(), strict=True
        ):
            own = found.setdefault(source, {}).setdefault(name, [])
            own += [target] * (not own or own[0] >= 0)
        return found

    @property
    def is_part(self) -> Mask:
        """Which of the content's values belong to a key."""
        pairs = zip(self._owners, self._keys, strict=True)
        return np.array([key in self.names.get(owner, ()) for owner, key in pairs], np.bool_)

    def labels(self) -> dict[int, Value]:
        """A part that has several values for any entity of a kind is a set, and several parts are a record."""
        several = {
            (kind, name)
            for node, names in self.names.items()
            for kind in self.kinds.get(node, [""])
            for name in names
            if len(self.parts.get(node, {}).get(name, ())) > 1
        }
        found: dict[int, Value] = {}
        for node, names in self.names.items():
            for name in (name for name in names if not self.parts.get(node, {}).get(name)):
                raise self.error(f"this has no `{name}`, which its key needs", [node])
        for node, names in self.names.items():
            self._described_count = 0
            kind = self.kinds.get(node, [""])[0]
            parts = {name: self._part(node, name, (kind, name) in several, 0) for name in names}
            found[node] = parts[names[0]] if len(names) == 1 else record_of(parts)
        self._refuse_repeats(found)
        return found

    def _part(self, node: int, name: str, is_set: bool, depth: int) -> Value:
        members = [
            self._values.decode(t) if t < 0 else self._described(t, depth + 1) for t in self.parts[node][name]
        ]
        whole = make_set(*members) if is_set or len(members) != 1 else members[0]
        return whole if isinstance(whole, Set) else members[0]

    def _described(self, node: int, depth: int) -> Value:
        """What a link leads to counts by all that it holds."""
        if depth > _DEEPEST:
            raise self.error(f"a key follows more than {_DEEPEST} links here, or goes in a circle", [node])
        self._described_count += 1
        if self._described_count > len(self._content.entities) + _MOST_REPEATS:
            raise self.error(f"a key repeats entities more often than the limit of {_MOST_REPEATS:,}", [node])
        names = self.names.get(node) or [name for name, own in self.parts.get(node, {}).items() if own]
        return record_of({name: self._part(node, name, False, depth) for name in names})

    def _refuse_repeats(self, labels: dict[int, Value]) -> None:
        holders: dict[tuple[str, int], list[int]] = {}
        terms = self._values.canonical(self._values.intern_all(labels.values())).tolist()
        for node, term in zip(labels, terms, strict=True):
            for kind in self.kinds.get(node, ()):
                holders.setdefault((kind, term), []).append(node)
        for (kind, _), nodes in (repeated for repeated in holders.items() if len(repeated[1]) > 1):
            names = ", ".join(self.names[nodes[0]])
            cause = f"the key {names} of {kind} is not unique: {len(nodes):,} have {show(labels[nodes[0]])}"
            raise self.error(cause, nodes, "add to it with --key")

    def error(self, cause: str, nodes: Sequence[int], hint: str | None = None) -> GslError:
        """It shows the rows."""
        shown = ids(nodes[:_SHOWN])
        places: Sequence[Place] = element_places(self._content.shorthand, shown)
        rows = [
            f"{name} ({place})" for name, place in zip(self._content.graph.ids(shown), places, strict=True)
        ]
        return GslError(f"{cause}: {', '.join(rows)}{', ...' * (len(nodes) > _SHOWN)}", places[-1], hint)


def record_of(parts: dict[str, Value]) -> Record:
    made = make_record(*(each for part in parts.items() for each in part))
    assert isinstance(made, Record)
    return made
