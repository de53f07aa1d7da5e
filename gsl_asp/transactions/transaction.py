"""Inserts, updates and deletes, which are noted one by one and applied together. It knows no schema."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import count

import numpy as np

from gsl_asp.compiler.elements import element_ids
from gsl_asp.compiler.view import GraphView
from gsl_asp.editing.editor import Editor
from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats.graphs.properties import Property
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.language.source import Source, Span
from gsl_asp.language.syntax import Name
from gsl_asp.repairs.customs import Customs
from gsl_asp.repairs.inventory import Inventory, Statement
from gsl_asp.repairs.removals import Removal, Removals
from gsl_asp.transactions.stored import Stored, stored
from gsl_asp.values.spelling import quote

_HERE = [Place("<transaction>")]


@dataclass(eq=False)
class _Element:
    """A node or link that is touched. Only one of the input has a `term`."""

    term: int | None
    id: str = ""
    names: tuple[str, ...] = ()  # the kinds of a new node, or the name of a new link
    ends: tuple[_Element, _Element] | None = None  # of a new link
    values: dict[str, Property] = field(default_factory=dict)
    is_deleted: bool = False


class Pending:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._inventory = Inventory(GraphView(graph, date.today()))
        self._customs = Customs(self._inventory)
        shorthand = self._inventory.view.shorthand
        terms = np.concatenate([shorthand.links()[0], self._inventory.entities])
        self._terms = dict(zip(element_ids(shorthand, terms), terms.tolist(), strict=True))
        self._old: dict[int, _Element] = {}
        self._nodes: dict[str, _Element] = {}
        self._links: list[_Element] = []
        self._numbers = count(1)

    def insert(self, kinds: Sequence[str], values: Mapping[str, Property], id: str | None) -> str:
        if len(set(kinds)) > 1 and not self._inventory.has_many_kinds:
            raise GslError(f"a node of the model `{self._graph.model.name}` has one kind")
        if id is None:
            fresh = (f"{kinds[0] if kinds else 'node'}_{number}" for number in self._numbers)
            id = next(own for own in fresh if own not in self._terms and own not in self._nodes)
        if self._find(id):
            raise GslError(f"the id {quote(id)} is taken", hint="update that node, or choose another id")
        self._nodes[id] = _Element(None, id, tuple(kinds), None, dict(values))
        return id

    def link(self, source: str, name: str, target: str, values: Mapping[str, Property]) -> None:
        self._links.append(
            _Element(None, "", (name,), (self._node(source), self._node(target)), dict(values))
        )

    def update(self, target: str | tuple[str, str, str], values: Mapping[str, Property]) -> None:
        fold = str.casefold if self._graph.model.ignore_case else str
        replaced = list(map(fold, values))
        for element in self._elements(target):
            kept = {key: own for key, own in element.values.items() if not _is_among(fold(key), replaced)}
            element.values = kept | dict(values)

    def delete(self, target: str | tuple[str, str, str]) -> None:
        for element in self._elements(target):
            element.is_deleted = True

    def _of(self, term: int) -> _Element:
        return self._old.setdefault(term, _Element(term))

    def _find(self, id: str) -> _Element | None:
        found = self._nodes.get(id) or (self._of(self._terms[id]) if id in self._terms else None)
        return found if found and self._is_there(found) else None

    def _is_there(self, element: _Element) -> bool:
        ends = list(element.ends or ())
        if element.term is not None and not self._inventory.is_entity(element.term):
            ends = [
                self._of(end) for own in self._inventory.link(element.term) for end in (own.node, own.value)
            ]
        return not any(own.is_deleted for own in (element, *ends))

    def _node(self, id: str) -> _Element:
        (found,) = self._elements(id)
        if found.term is not None and not self._inventory.is_entity(found.term):
            raise GslError(f"{quote(id)} is a link, and a link joins nodes")
        return found

    def _elements(self, target: str | tuple[str, str, str]) -> list[_Element]:
        if isinstance(target, str):
            if found := self._find(target):
                return [found]
            if target in self._terms or target in self._nodes:
                raise GslError(f"{quote(target)} is deleted already")
            hint = suggestion(target, self._terms) if len(self._terms) < 10_000 else None
            raise GslError(f"nothing has the id {quote(target)}", hint=hint)
        source, name, end = self._node(target[0]), target[1], self._node(target[2])
        old = () if source.term is None else self._inventory.links_from(source.term)
        links = [self._of(own.made) for own in old if own.value == end.term and self._is(own.name, [name])]
        links += [own for own in self._links if own.ends == (source, end) and own.names == (name,)]
        if not (links := list(filter(self._is_there, links))):
            raise GslError(f"no link `{name}` leads from {quote(target[0])} to {quote(target[2])}")
        return links

    def _is(self, term: int, names: Sequence[str], or_within: bool = False) -> bool:
        word = self._inventory.word(term)
        folded = [name.casefold() for name in names] if self._graph.model.ignore_case else names
        return _is_among(word, folded) if or_within else word in folded

    def applied(self) -> Graph:
        """What goes is removed first, so that the builds of the model see the graph without it."""
        editor = Editor(self._graph, self._inventory.view.shorthand)
        for removal in self._removals():
            node = ids([removal.undone[0].node])
            edit = editor.removals(removal.undone[0].what, [node], node, _HERE).numbers
            editor.draft.removed.add(ids(removal.parts), edit.repeat(len(removal.parts)))
            if removal.label:
                editor.draft.write(*removal.label, node, ids([NULL]), edit)
        emptied = editor.outcome()
        kept = [own for own in self._old.values() if self._is_there(own)]
        terms = emptied.terms(ids(own.term or 0 for own in kept)).tolist()
        return self._filled(Editor(emptied.graph), dict(zip(kept, terms, strict=True)))

    def _removals(self) -> Iterator[Removal]:
        inventory, pending = self._inventory, list[Statement]()
        for term, element in self._old.items():
            if element.is_deleted:
                pending += [Statement("entity", term)] if inventory.is_entity(term) else inventory.link(term)
                continue
            for value in inventory.values(term):
                if self._is(value.name, list(element.values), True):
                    if self._customs.referring(value):
                        raise _as_reference(inventory.word(value.name))
                    pending.append(value)
        removals, seen = Removals(inventory, self._customs), set[Removal]()
        for statement in pending:
            removal = removals.of(statement)
            if removal is None:
                (id,) = element_ids(inventory.view.shorthand, ids([statement.node]))
                raise GslError(
                    f"the model `{self._graph.model.name}` cannot do without this {statement.what} of {id}"
                )
            if removal not in seen:
                seen.add(removal)
                pending += removal.needs
                yield removal

    def _filled(self, editor: Editor, handles: dict[_Element, int]) -> Graph:
        values = self._graph.values
        nodes = [own for own in self._nodes.values() if not own.is_deleted]
        made = editor.nodes(len(nodes), _HERE)
        editor.draft.names.update(zip(made.made.tolist(), (own.id for own in nodes), strict=True))
        editor.builder.build(
            "entity", [made.made, values.intern_strings([own.id for own in nodes])], made.numbers
        )
        handles.update(zip(nodes, made.made.tolist(), strict=True))
        self._state(editor, "kind", [(handles[own], kind) for own in nodes for kind in own.names])
        links = [own for own in self._links if self._is_there(own)]
        rows = [(handles[own.ends[0]], own.names[0], handles[own.ends[1]]) for own in links if own.ends]
        handles.update(zip(links, self._state(editor, "link", rows).tolist(), strict=True))
        flat: list[tuple[int, Stored]] = [
            (handle, own)
            for element, handle in handles.items()
            for own in stored(element.values, self._graph.model)
        ]
        holders = self._state(
            editor, "value", [(handle, own.key, values.intern(own.value)) for handle, own in flat]
        )
        listed = holders[np.array([own.is_listed for _, own in flat], np.bool_)]
        if len(listed) and "listed" in self._graph.model.annotations:
            editor.rows("listed", [listed], _HERE)
        return editor.outcome().graph

    def _state(
        self, editor: Editor, relation: str, rows: Sequence[tuple[int, str] | tuple[int, str, int]]
    ) -> Ids:
        if not rows:
            return ids(())
        owners, names, *ends = zip(*rows, strict=True)
        category, nowhere = "key" if relation == "value" else relation, Span(Source("", ""), 0, 0)
        terms = {
            own: self._inventory.view.names.to_write(category, Name(own, None, nowhere)) for own in set(names)
        }
        for name in (
            name for name, term in terms.items() if relation != "kind" and self._customs.is_noted(term)
        ):
            raise _as_reference(name)
        if NULL in (*owners, *(ends[0] if relation == "link" else ())):
            raise GslError("this changes something that goes with what is deleted")
        edits = editor.state(
            relation, [ids(owners), ids(map(terms.__getitem__, names)), *map(ids, ends)], _HERE
        )
        for at in np.flatnonzero(~edits.built):
            raise GslError(
                f"the model `{self._graph.model.name}` cannot hold the {category} `{names[at]}` here"
            )
        return edits.made


def _as_reference(name: str) -> GslError:
    """The value and the link are one thing in the source, and a check must not see only one of them change."""
    cause = f"`{name}` is at one end of a foreign key or IDREF, so a transaction cannot set it"
    return GslError(cause, hint="convert the data to a property graph first")


def _is_among(key: str, keys: Sequence[str]) -> bool:
    """A flat key such as `address.city` goes with `address`."""
    return any(key == other or key.startswith(f"{other}.") for other in keys)
