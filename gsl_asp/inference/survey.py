"""Adds one graph to a profile."""

from __future__ import annotations

from pathlib import PurePath
from typing import Final

import numpy as np

from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import among, unique
from gsl_asp.inference import evidence
from gsl_asp.inference.counting import Counter, Rows, owned_by, pairs, per_member, repeated, split
from gsl_asp.inference.facts import Facts
from gsl_asp.inference.forms import FORMS, INTEGERS
from gsl_asp.inference.joins import count_combinations, count_references
from gsl_asp.inference.profile import Column, Link, Listing, Profile, Scope, Subject, Tally, Target
from gsl_asp.inference.vocabulary import Word
from gsl_asp.language.writing import literal
from gsl_asp.values.types import Text

_LISTABLE: Final = frozenset({*INTEGERS, "token", "phrase", "empty", "truth", "iri"})
_MOST_COUNTED: Final = 50  # distinct values of one key; the rare ones may be the exceptions to an enumeration
_LONGEST: Final = 100  # characters of a literal


def survey(profile: Profile, graph: Graph) -> None:
    _Survey(profile, Facts(graph, profile.vocabulary)).run()


class _Survey:
    def __init__(self, profile: Profile, facts: Facts) -> None:
        self._profile = profile
        self._facts = facts
        self._counter = Counter(facts.shorthand, profile.tolerance > 0)
        self._columns: dict[Target, Rows] = {}  # of kinds, with values

    def run(self) -> None:
        profile, facts = self._profile, self._facts
        profile.graphs += 1
        profile.entities += len(facts.entities)
        profile.nested &= facts.nested
        profile.text_only &= facts.has_markup
        self._list(profile.kinds, facts.kinds)
        if facts.nested:
            self._list(profile.roots, facts.kinds.where(among(facts.kinds["owner"], facts.roots())))
        present = facts.values.where(facts.values["value"] != NULL).project(["word", "form"])
        for key, rows in facts.by_word(present):
            profile.forms_under(key).update(FORMS[form] for form in rows["form"])
        are_data = evidence.is_open(list(map(len, facts.members.values())))
        for subject, members in facts.subjects():
            if len(members):
                scope = profile.scopes.setdefault(subject, Scope())
                scope.is_partial |= are_data and len(members) < evidence.NAMED
                if not scope.is_partial:
                    self._scope(subject, scope, members)
                self._counter.add(scope.members, members)
                scope.graphs += 1
        count_references(profile, self._columns, facts, self._counter)
        self._counter.finish()

    def _list(self, listing: Listing, rows: Rows) -> None:
        for term, own in split(rows, "term"):
            owners = own.where(own["value"] != NULL)["owner"] if "value" in own else own["owner"]
            self._counter.add(listing[self._facts.listed(term)], unique(owners))

    def _scope(self, subject: Subject, scope: Scope, members: Ids) -> None:
        facts = self._facts
        wider = facts.wider.get(subject.name, set()) if subject.sort == "kind" else set()
        scope.wider = scope.wider & wider if scope.graphs else wider
        scope.is_file |= PurePath(facts.graph.name).name.startswith(subject.name.local + ".")
        values = owned_by(facts.values, members)
        self._list(scope.key_names, values.only(["owner", "term", "value"]))
        values = values.where(values["value"] != NULL)
        columns = dict(sorted(facts.by_word(values), key=lambda item: item[1]["holder"][0]))
        parts = dict(facts.by_word(owned_by(facts.parts, members)))
        new = {key for key in columns if key not in scope.columns or not scope.columns[key].count}
        for place, key in enumerate(columns | parts):
            if key not in scope.columns:
                leads = place == 0 and not scope.graphs
                scope.columns[key] = Column(scope.members + Tally(), leads, self._profile.forms_under(key))
        for key, column in scope.columns.items():
            if key in columns or key in parts:
                self._sizes(column, members, columns.get(key), parts.get(key))
            else:
                self._counter.add(column.absent, members)
        for key, rows in columns.items():
            self._column(scope.columns[key], rows)
            if subject.sort == "kind":
                self._columns[Target(subject.name, key)] = rows
        if subject.sort != "link":
            self._list(scope.link_names, owned_by(facts.steps, members))
            self._links(scope, members, columns, new)
            count_combinations(subject, scope, columns, self._counter, self._profile)

    def _sizes(self, column: Column, members: Ids, values: Rows | None, parts: Rows | None) -> None:
        own, more = (per_member(members, rows["owner"] if rows else members[:0]) for rows in (values, parts))
        self._counter.add(column.absent, members[own == 0])
        self._counter.add(column.several, members[own + more > 1])

    def _column(self, column: Column, rows: Rows) -> None:
        rows = rows.where(~repeated(rows, "owner", "value"))
        column.count += rows.size
        column.tells_kind &= bool(rows["is_kind"].all())
        for form, own in split(rows.only(["owner", "value", "form"]), "form"):
            self._counter.add_rows(column.forms[FORMS[form]], own)
        numbers = self._facts.numbers[rows["distinct"]]
        column.low = float(np.fmin.reduce(numbers, initial=column.low))
        column.high = float(np.fmax.reduce(numbers, initial=column.high))
        held = rows.where(~repeated(rows, "owner", "same"))
        repeats = held.where(repeated(held, "same"))
        self._counter.add_rows(column.repeats, repeats)
        owners = len(unique(held["owner"]))
        column.compared += owners - 1
        column.pairs += pairs(owners)
        column.distinct = max(column.distinct, held.size - repeats.size)
        if column.distinct > _MOST_COUNTED or not _LISTABLE.issuperset(column.forms):
            column.literals = None
        if column.literals is not None:
            for term, own in split(rows.only(["owner", "value", "same"]), "same"):
                value = self._facts.graph.values.decode(term)
                text = literal(str(value) if isinstance(value, Text) else value)
                self._counter.add_rows(column.literals.setdefault(text, Tally()), own)
            if len(column.literals) > _MOST_COUNTED or max(map(len, column.literals)) > _LONGEST:
                column.literals = None

    def _links(self, scope: Scope, members: Ids, columns: dict[Word, Rows], new: set[Word]) -> None:
        links = dict(self._facts.by_word(owned_by(self._facts.links, members)))
        for name in (name for name in links if name not in scope.links):
            # Members of earlier graphs that have these keys lack the link, and were not counted.
            scope.links[name] = Link(scope.members + Tally(), carriers=_carriers(name, new))
        for name, link in scope.links.items():
            rows = links.get(name, self._facts.links.head(0))
            if rows.size:
                self._link(link, members, rows)
            else:
                self._counter.add(link.absent, members)
            if link.carriers and all(key in columns for key in link.carriers):
                carried = columns[link.carriers[0]]
                carried = carried.where(~repeated(carried, "owner"))
                for key in link.carriers[1:]:
                    carried = carried.where(among(carried["owner"], columns[key]["owner"]))
                link.carried += carried.size
                self._counter.add_rows(
                    link.unresolved, carried.where(~among(carried["owner"], rows["owner"]))
                )

    def _link(self, link: Link, members: Ids, rows: Rows) -> None:
        facts, counter = self._facts, self._counter
        link.is_value &= bool(rows["is_value"].all())
        link.nests &= bool(rows["nests"].all())
        rows = rows.project(["owner", "end"])
        link.count += rows.size
        link.pairs += pairs(rows.size)
        sizes = per_member(members, rows["owner"])
        counter.add(link.absent, members[sizes == 0])
        counter.add(link.several, members[sizes > 1])
        counter.add(link.shared, rows["owner"][repeated(rows, "end")])
        ends = np.where((rows["end"] >= 0) & (rows["end"] < facts.graph.size), rows["end"], -1)
        rows = rows.with_column("kinds", facts.signatures[ends])
        rows = rows.with_column("value", facts.shorthand.stands_for(rows["end"]))
        for signature, own in split(rows, "kinds"):
            counter.add_rows(link.ends[facts.kind_sets[signature]], own)
            reached = len(unique(own["end"]))
            for kind in facts.kind_sets[signature]:
                link.reached[kind] += reached


def _carriers(link: Word, keys: set[Word]) -> tuple[Word, ...]:
    """The key of the link's name, or the keys `a` and `b` of the link `a_b`."""
    if link in keys:
        return (link,)
    for cut in (at for at, character in enumerate(link.local) if character == "_"):
        first = link._replace(local=link.local[:cut])
        if first in keys and (rest := _carriers(link._replace(local=link.local[cut + 1 :]), keys - {first})):
            return first, *rest
    return ()
