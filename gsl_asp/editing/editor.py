"""Numbered edits to a graph, of which any may be chosen."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gsl_asp.compiler.open.switches import ALWAYS
from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.editing.builder import Builder
from gsl_asp.editing.draft import Draft, Log, Part
from gsl_asp.editing.outcome import Outcome
from gsl_asp.errors import Place
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Mask, Table, among

Places = Sequence[Place]  # one for each edit, or one for all


class Edits(NamedTuple):
    """Edits that do the same, a row for each. Nodes and links are handles (see `Draft`).

    action    arguments             made
    entity                          the entity
    kind      entity, kind
    link      from, name, to        the link
    value     owner, key, value     its holder
    node                            a node of the tuples
    edge      from, to              an edge of the tuples
    label     node or edge, name of the label, value
    row       the stored columns    the annotation's row
    """

    action: str
    numbers: Ids
    arguments: tuple[Ids, ...]
    made: Ids
    built: Mask  # false where the model has no way to hold it
    removes: bool = False


def columns_of(rows: Iterable[Sequence[int]]) -> list[Ids]:
    """Without a row there is no column."""
    return [*map(ids, zip(*rows, strict=True))]


class Editor:
    def __init__(self, base: Graph, given: Shorthand | None = None) -> None:
        """`given` is the shorthand of `base`, if it is at hand."""
        self.draft = Draft(base)
        self.given = given or Shorthand(base)
        self.builder = Builder(self.draft, self.given)
        self.log: list[Edits] = []
        self.needs = Log("edit", "handle")  # an edit can be chosen only with the new parts that it names
        self.end = ALWAYS + 1  # the number of the next edit
        self._places: list[tuple[int, Places]] = []

    def _numbers(self, count: int, places: Places) -> Ids:
        self._places.append((self.end, places))
        self.end += count
        return np.arange(self.end - count, self.end, dtype=np.int32)

    def _logged(
        self, action: str, numbers: Ids, arguments: Sequence[Ids], made: Ids, built: Mask | None = None
    ) -> Edits:
        for column in arguments:
            new = column >= self.draft.first_new
            self.needs.add(numbers[new], column[new])
        built = np.ones(len(numbers), np.bool_) if built is None else built
        self.log.append(Edits(action, numbers, tuple(arguments), made, built))
        return self.log[-1]

    def nodes(self, count: int, places: Places) -> Edits:
        numbers = self._numbers(count, places)
        return self._logged("node", numbers, (), self.draft.add_nodes(numbers))

    def entities(self, count: int, places: Places) -> Edits:
        numbers = self._numbers(count, places)
        handles = self.draft.add_nodes(numbers)
        self.builder.build("entity", [handles, np.full(count, NULL, np.int32)], numbers)
        return self._logged("entity", numbers, (), handles)

    def state(self, relation: str, arguments: Sequence[Ids], places: Places) -> Edits:
        """Adds kinds, links, values or keys."""
        numbers = self._numbers(len(arguments[0]), places)
        made, built = self.builder.build(relation, arguments, numbers)
        if relation in ("kind", "link"):
            self.draft.stems.add(arguments[0] if relation == "kind" else made, arguments[1])
        return self._logged(relation, numbers, arguments, made, built)

    def edges(self, sources: Ids, targets: Ids, places: Places) -> Edits:
        numbers = self._numbers(len(sources), places)
        return self._logged(
            "edge", numbers, (sources, targets), self.draft.add_edges(sources, targets, numbers)
        )

    def label(self, part: Part, position: int, handles: Ids, values: Ids, places: Places) -> Edits:
        numbers, column = self._numbers(len(handles), places), self.draft.columns(part)[position]
        taken = self.builder.guard.takes(column, values, numbers)
        self.draft.write(part, position, handles[taken], values[taken], numbers[taken])
        names = np.full(len(handles), self.draft.base.values.intern(column.name), np.int32)
        return self._logged("label", numbers, (handles, names, values), handles, taken)

    def with_labels(self, edits: Edits, part: Part, labels: Sequence[tuple[int, Ids]]) -> Edits:
        """Gives new nodes or edges labels that are no edits of their own."""
        for position, values in labels:
            taken = self.builder.guard.takes(self.draft.columns(part)[position], values, edits.numbers)
            self.draft.write(part, position, edits.made[taken], values[taken], edits.numbers[taken])
            edits.built[~taken] = False
        return edits

    def rows(self, annotation: str, columns: Sequence[Ids], places: Places) -> Edits:
        numbers = self._numbers(len(columns[0]), places)
        return self._logged("row", numbers, columns, self.draft.add_rows(annotation, columns, numbers))

    def removals(self, action: str, arguments: Sequence[Ids], made: Ids, places: Places) -> Edits:
        """Edits that undo these statements. The caller tells the draft which parts and labels each removes."""
        numbers = self._numbers(len(made), places)
        self.log.append(Edits(action, numbers, tuple(arguments), made, np.ones(len(made), np.bool_), True))
        return self.log[-1]

    def copy(
        self, nodes: Sequence[int], owner: int, statement: Sequence[int], place: Place
    ) -> tuple[Edits, Ids]:
        """Adds a value as a copy of the nodes that store one of `owner`, and gives the copies.

        `statement` is the new owner, key and value. The caller writes the value into one of the copies.
        Those for the same owner are to replace the originals, and so have their order, ids and annotations.
        """
        draft, number, old = self.draft, self._numbers(1, [place]), ids(nodes)
        new, replaces = draft.add_nodes(number.repeat(len(old))), owner == statement[0]
        renaming = Table({"old": ids([*nodes, owner]), "new": ids([*new.tolist(), statement[0]])})

        def renamed(handles: Ids) -> Ids:
            found = Table({"old": handles}).lookup(renaming, "new", NULL)
            return np.where(found == NULL, handles, found)

        edges = draft.edges.table
        edges = edges.where(among(edges["to"], old) & (edges["handle"] < draft.first_new))
        added = draft.add_edges(renamed(edges["from"]), renamed(edges["to"]), number.repeat(edges.size))
        for part, originals, copies in (Part.NODE, old, new), (Part.EDGE, edges["handle"], added):
            for position, column in enumerate(draft.columns(part)):
                labels = draft.first_labels(part, position, originals)
                if column.domain != "id":
                    draft.write(part, position, copies, labels, number.repeat(len(copies)))
                if column.domain == "order" and part is Part.NODE and not replaces:
                    draft.write(part, position, new[:1], ids([NULL]), number)
                    draft.ordered[position].add(new[:1], ids(statement[:1]), number)
        for name, log in draft.rows.items() if replaces else ():
            stored = list(log.table.columns.values())[1:]
            own = np.logical_or.reduce([among(column, old) for column in stored])
            draft.add_rows(name, [renamed(column[own]) for column in stored], number.repeat(own.sum()))
        if replaces:
            draft.names.update(zip(new.tolist(), draft.base.ids(old), strict=True))
        return self._logged("value", number, [ids([term]) for term in statement], new[:1]), new

    def place_of(self, edit: int) -> Place:
        first, places = self._places[bisect_right(self._places, edit, key=lambda batch: batch[0]) - 1]
        return places[edit - first if len(places) > 1 else 0]

    def choice(self, edits: Ids | None = None) -> Mask:
        """Some edits, or all, as a mask."""
        chosen = np.full(self.end, edits is None)
        chosen[ALWAYS] = True
        chosen[[] if edits is None else edits] = True
        return chosen

    def outcome(self, edits: Ids | None = None, removing: bool = True) -> Outcome:
        return Outcome(self.draft, self.choice(edits), self.place_of, removing)
