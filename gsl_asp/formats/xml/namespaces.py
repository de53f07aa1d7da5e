"""Turns the names of a scan, prefixed as they are written, into names in namespaces."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from gsl_asp.formats.xml.scanner import NONE, Attributes, Numbers, Scan
from gsl_asp.graph.dictionary import Dictionary, Ids, ids
from gsl_asp.values.types import XML, Text


class Declarations(NamedTuple):
    owners: Ids
    prefixes: list[str]
    namespaces: list[str]


class Namespaces:
    """Which namespace each prefix has at each item. `attributes` are those that are no declarations.

    Each prefix has a range of keys, one key per item. The sorted keys at which a namespace changes are
    searched for all names at once.
    """

    def __init__(self, scan: Scan, values: Dictionary) -> None:
        self._names = scan.names
        self._values = values
        self._width = len(scan.items.names) + 1
        self._uris = {"": 0, XML: 1}
        self._prefixes = {"xml": 0}
        self._changes = [(0, 1), (self._width - 1, 0)]
        self.attributes = scan.attributes
        self.declarations: Declarations | None = None
        declaring = [name == "xmlns" or name.startswith("xmlns:") for name in scan.names]
        if any(declaring):
            declares = np.array(declaring)[scan.attributes.names]
            _, names, owners, uris = _selected(scan.attributes, declares)
            prefixes = [scan.names[name].partition(":")[2] for name in names.tolist()]
            self.declarations = Declarations(owners, prefixes, uris)
            self._declare(self.declarations, scan.items.lasts)
            self.attributes = _selected(scan.attributes, ~declares)

    def of_items(self, names: Ids) -> Ids:
        return self._terms(names, np.arange(len(names)), default=True)

    def of_attributes(self) -> Ids:
        return self._terms(self.attributes.names, self.attributes.owners, default=False)

    def of_prefixes(self, prefixes: Iterable[str], items: Numbers) -> list[str | None]:
        """The namespace of each prefix at its item. That of `""` is the default one."""
        spelt = list(self._uris)
        found = self._lookup(ids(self._prefixes.get(prefix, NONE) for prefix in prefixes), items)
        return [spelt[uri] or None for uri in found.tolist()]

    def _lookup(self, prefixes: Ids, items: Numbers) -> Numbers:
        keys, uris = np.array(self._changes, np.int64).T
        # A name without a namespace has a negative key, and so finds the very last change, which is to none.
        found: Numbers = uris[
            np.searchsorted(keys, prefixes.astype(np.int64) * self._width + items, "right") - 1
        ]
        return found

    def _declare(self, declarations: Declarations, lasts: Ids) -> None:
        scopes = defaultdict(list)
        owners, prefixes, uris = declarations
        rows = zip(prefixes, owners.tolist(), lasts[owners].tolist(), uris, strict=True)
        for prefix, first, last, uri in rows:
            scopes[prefix].append((first, last + 1, self._uris.setdefault(uri, len(self._uris))))
        scopes.pop("xml", None)
        for prefix, nested in scopes.items():
            base = self._width * self._prefixes.setdefault(prefix, len(self._prefixes))
            self._changes += [(base + item, uri) for item, uri in _changes(nested, self._width)]

    def _terms(self, names: Ids, items: Numbers, default: bool) -> Ids:
        used = np.bincount(names).nonzero()[0].tolist()
        if len(self._prefixes) == 1 and not any(":" in self._names[name] for name in used):
            terms = np.empty(len(self._names), np.int32)
            terms[used] = self._values.intern_strings([self._names[name] for name in used])
            return terms[names]
        parts = [name.rpartition(":") for name in self._names]
        prefixes = ids(self._prefixes.get(p, NONE) if p or default else NONE for p, _, _ in parts)
        found = self._lookup(prefixes[names], items)
        pairs, pair_of = np.unique(found * len(parts) + names, return_inverse=True)
        spelt = list(self._uris)
        meanings = ((spelt[pair // len(parts)], parts[pair % len(parts)][2]) for pair in pairs.tolist())
        return self._values.intern_all(Text(name, namespace=uri) if uri else name for uri, name in meanings)[
            pair_of
        ]


def _changes(scopes: list[tuple[int, int, int]], limit: int) -> list[tuple[int, int]]:
    """From the start, end and namespace of scopes that nest: each item from which another namespace holds."""
    changes = []
    enclosing = [(limit + 1, 0)]
    for start, end, uri in [*scopes, (limit - 1, limit, 0)]:
        while enclosing[-1][0] <= start:
            ended, _ = enclosing.pop()
            changes.append((ended, enclosing[-1][1]))
        changes.append((start, uri))
        enclosing.append((end, uri))
    return changes


def _selected(attributes: Attributes, wanted: np.ndarray) -> Attributes:
    offsets, names, owners, values = attributes
    return Attributes(offsets[wanted], names[wanted], owners[wanted], list(compress(values, wanted.tolist())))
