"""Stand-ins for all the additions that are not on offer. With them, what clingo finds is a lower bound.

Whatever is added matches some of the places that the violations read. One wildcard matches all of those.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Program, Var
from gsl_asp.compiler.open.switches import NEVER
from gsl_asp.compiler.relations import Kinds, Links, Lookup
from gsl_asp.graph.dictionary import NULL, ids
from gsl_asp.graph.table import among
from gsl_asp.repairs.inventory import Statement
from gsl_asp.repairs.offers import Offers
from gsl_asp.repairs.reading import Gap, Reading, gaps
from gsl_asp.repairs.trace import Read
from gsl_asp.repairs.watch import NUMBER

_MOST = 100_000
_KIND = " kind"  # no name's word
_KNOWN = ("value", "has", "size", "kind", "id")  # the functions whose reads a trace shows


class Place(NamedTuple):
    """Where a violation would see an addition. `None` is anything."""

    number: int
    what: str
    name: int | None  # if it can be only this one
    node: int | None
    end: int | None
    sources: frozenset[int] | None  # without a node: the old ones that it could be
    is_open: bool  # not all that fits here is on offer
    once: tuple[int, ...]  # it helps only together with these edits
    repeats: bool  # a link would help even beside one of its name between the same nodes


class Wildcards:
    def __init__(self, offers: Offers, readings: list[Reading]) -> None:
        self._offers, self._inventory = offers, offers.inventory
        self._of_kind = cache(self._entities)
        self._told_apart = {link for reading in readings for link in _told_apart(reading.trace.program)}
        self.opaque = {number for reading in readings for number in reading.trace.opaque}
        self.count = 0
        self.ends: list[tuple[int, int, int]] = []
        self.once: list[tuple[int, int]] = []
        self.after: list[tuple[int, int]] = []
        self.displaces: list[tuple[int, int]] = []
        self._places: dict[str | None, set[Place]] = defaultdict(set)
        for reading in readings:
            for read in reading.trace.reads:
                self._note(read, reading)
        self._losing: dict[str, set[int]] = defaultdict(set)
        for statement in (s for removal in offers.removed for s in removal.undone if s.what == "value"):
            self._losing[self._inventory.word(statement.name)].add(statement.node)
        anywhere = self._places.pop(None, set())
        for number, word in enumerate([None, *sorted(filter(None, self._places))]):
            self._add(number, word, sorted(self._places[word] | anywhere, key=repr))

    def _note(self, read: Read, reading: Reading) -> None:
        if not isinstance(read.literal, Atom):
            return
        relation = read.literal.relation
        if isinstance(relation, Lookup) and relation.function not in _KNOWN:
            self.opaque.update(read.rows[NUMBER].tolist())
        for gap in gaps(read.literal) if read.wanted else ():
            if gap.what != "entity" or gap.node not in read.rows:
                self._note_gap(gap, read, reading)

    def _note_gap(self, gap: Gap, read: Read, reading: Reading) -> None:
        offers, inventory, names = self._offers, self._inventory, self._inventory.view.names
        name = reading.term(gap)
        category = "key" if gap.what == "value" else gap.what
        meant = (
            ()
            if not gap.name
            else names.kinds(gap.name)
            if category == "kind"
            else names.terms(category, gap.name)
        )
        only = name if len(meant) < 2 else None
        is_kind = gap.what == "kind" or (name is not None and inventory.kind_key in (name, *meant))
        word = _KIND if is_kind else None if name is None else inventory.word(name)
        if gap.what == "kind" and inventory.has_text and gap.node not in read.rows:
            word = None if name is None else inventory.word(name)  # a new child is a link and a value too
        kinds = self._kinds(gap, read)
        guarded = offers.protection.kinds if gap.what == "kind" else offers.protection.names
        if name is not None and guarded.issuperset([name, *meant]):
            return
        if gap.node not in read.rows and kinds and self._is_protected(kinds):
            return
        assert isinstance(read.literal, Atom)
        may_repeat = read.literal.arguments[0] in self._told_apart and not inventory.values_are_links
        for number, node, end in reading.listed(reading.owners(read.rows, gap.node), [NUMBER, *gap[2:]]):
            assert number is not None
            if (
                node in offers.entities
                or end in offers.entities
                or (node is not None and offers.protection.covers(node))
            ):
                continue
            is_open, once = True, tuple[int, ...]()
            repeats = may_repeat and gap.what == "link"
            if (
                node is not None
                and gap.what == "kind"
                and not inventory.has_many_kinds
                and inventory.kinds(node)
            ):
                continue
            if (
                node is not None
                and only is not None
                and (gap.what == "kind" or (gap.what == "link" and end is not None))
            ):
                statement = Statement(gap.what, node, only, NULL if end is None else end)
                is_open = repeats or (statement not in offers.added and offers.may_add(statement))
                if repeats and (first := offers.added.get(statement)):
                    once = (first,)
            if gap.what == "kind":
                end = only if word == _KIND else None
            held = inventory.values(node) if read.ends_null and node is not None else ()
            once += tuple(offers.offered(value) or NEVER for value in held if value.name in meant)
            sources = self._of_kind(kinds) if node is None and kinds else None
            self._places[word].add(Place(number, gap.what, only, node, end, sources, is_open, once, repeats))

    def _kinds(self, gap: Gap, read: Read) -> Kinds | None:
        """What the pattern says the node is, if no old entity can become that."""
        if self._inventory.has_many_kinds or not self._offers.customs.all_have_kinds or gap.what == "kind":
            return None
        atoms = (atom for atom in read.body if isinstance(atom, Atom) and atom.arguments == (gap.node,))
        return next(
            (a.relation for a in atoms if isinstance(a.relation, Kinds) and a.relation.alternatives), None
        )

    def _entities(self, kinds: Kinds) -> frozenset[int]:
        return frozenset(self._inventory.view.rows(kinds)[0].tolist())

    def _is_protected(self, kinds: Kinds) -> bool:
        names = self._inventory.view.names
        terms = (names.to_write("kind", name) for own in kinds.alternatives for name in own)
        return self._offers.protection.kinds.issuperset(terms)

    def _add(self, key: int, word: str | None, places: list[Place]) -> None:
        if len({place.what for place in places if place.end is not None}) > 1:
            places = [place._replace(end=None) for place in places]  # one edit may be a link and a value
        at: dict[tuple[int | None, int | None], list[Place]] = defaultdict(list)
        for place in places:
            at[place.node, place.end].append(place)
        name = self._only_name(places)
        displaces = name is not None and self._displaces(name, places)
        nodes = {node for node, end in at if end is None} | (
            self._losing[word] if word and displaces else set()
        )
        ends = {end for node, end in at if node is None}
        if self.count + len(nodes) * len(ends) > _MOST:
            self.opaque.update(place.number for place in places)
            return
        for node, end in sorted({*at, *product(nodes, ends)}, key=repr):
            near = (
                p for spot in {(node, end), (node, None), (None, end), (None, None)} for p in at.get(spot, ())
            )
            matched = [
                p
                for p in near
                if node is None or p.sources is None or node in p.sources or self._offers.is_new(node)
            ]
            is_known = not any(p.repeats for p in matched) and self._is_known(node, name, end, places)
            if any(place.is_open for place in matched) and not is_known:
                self._wildcard(node, name, matched, key if displaces and node is None else None)

    def _is_known(self, node: int | None, name: int | None, end: int | None, places: list[Place]) -> bool:
        """Whether it is one link, which is on offer or cannot be."""
        if (
            node is None
            or name is None
            or end is None
            or end < 0
            or any(p.what != "link" and p.end for p in places)
        ):
            return False
        link = Statement("link", node, name, end)
        return link in self._offers.added or not self._offers.may_add(link)

    def _only_name(self, places: list[Place]) -> int | None:
        names = {place.name for place in places}
        return names.pop() if len(names) == 1 and places[0].what != "kind" else None

    def _displaces(self, name: int, places: list[Place]) -> bool:
        """Whether each old node that could get such a statement has to lose one for it."""
        unbound = {(place.what, place.sources) for place in places if place.node is None}
        owners = self._offers.customs.with_key(name)["node"]
        return bool(unbound) and all(
            sources
            and among(ids(sources), owners).all()
            and len(self._offers.customs.kinds_of(ids(sources))) == 1
            and self._occupying(min(sources), name, what)
            for what, sources in unbound
        )

    def _occupying(self, node: int, name: int, what: str) -> list[Statement]:
        is_value = what == "value" or self._offers.customs.reference_at(node, name)
        return self._offers.occupying(node, name) if is_value else []

    def _wildcard(self, node: int | None, name: int | None, matched: list[Place], key: int | None) -> None:
        self.count += 1
        if node is not None and name is not None:
            what = min(place.what for place in matched)
            self.after += [(self.count, edit) for edit in self._removals(node, name, what)]
        for number, once in dict.fromkeys((place.number, place.once) for place in matched):
            self.once += [(len(self.ends), edit) for edit in once]
            self.ends.append((self.count, number, len(self.ends)))
        self.displaces += [] if key is None else [(self.count, key)]

    def _removals(self, node: int, name: int, what: str) -> Iterator[int]:
        for old in self._occupying(node, name, what):
            if edit := self._offers.offered(old):
                yield edit
            elif self._offers.must_stay(old):
                yield NEVER


def _told_apart(program: Program) -> set[Var]:
    """The links of which more matters than their name and ends: they are counted, compared or have values."""
    literals = list(core.all_literals(program))
    uses = Counter(v for clauses in program.definitions.values() for own in clauses for v in own.parameters)
    for literal in literals:
        uses.update(core.tallied(literal) if core.bodies_of(literal) else core.mentions(literal))
    links = (a.arguments[0] for a in literals if isinstance(a, Atom) and isinstance(a.relation, Links))
    return {link for link in links if link and uses[link] > 1}
