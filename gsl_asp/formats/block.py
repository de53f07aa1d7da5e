"""`graph` blocks: data written as patterns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.editing.draft import Part
from gsl_asp.editing.editor import Editor, Edits, columns_of
from gsl_asp.editing.guards import Written, is_open, label_terms, name_of, part_of
from gsl_asp.editing.terms import evaluate
from gsl_asp.errors import Place
from gsl_asp.formats.input import Input, NoDataError
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph, empty_graph
from gsl_asp.language import syntax
from gsl_asp.language.loader import with_imports
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source, Span
from gsl_asp.models import declare
from gsl_asp.models.model import Model
from gsl_asp.values.spelling import show
from gsl_asp.values.types import UNKNOWN, Element, Text, split_name

_Statement = tuple[Span, tuple[int, ...]]


def read(source: Input) -> Graph:
    folder = source.path.parent if source.path else Path()
    document = with_imports(parse_document(Source.of(source.name, source.text())), folder, source.path)
    if not document.graphs:
        hint = "it has only rules or models" if source.text().strip() else "it is empty"
        raise NoDataError("there is no `graph` block in this file", Place(source.name), hint)
    if len(document.graphs) > 1:
        raise document.graphs[1].name.span.error(
            "a data file holds one `graph` block", "give each its own file"
        )
    (block,) = document.graphs
    model = declare.named(block.model, document) if block.model else declare.bundled("plain")
    return _BlockReader(model, source.name).graph(block)


class _BlockReader:
    def __init__(self, model: Model, name: str) -> None:
        self._model, self._file = model, name
        self._editor = Editor(empty_graph(model, name))
        self._values = self._editor.draft.base.values
        self._named: dict[str, int] = {}
        self._handles: dict[Span, int] = {}
        self._renamed: dict[str, Span] = {}
        self._labels: dict[tuple[Part, int], dict[int, tuple[int, Span]]] = {}  # those that tuples give
        self._claims: list[tuple[str, _Statement]] = []

    def graph(self, block: syntax.GraphBlock) -> Graph:
        paths = [part for part in block.parts if isinstance(part, syntax.Path)]
        nodes = [node for path in paths for node in path.nodes]
        self._make_nodes(paths)
        self._label(nodes)
        self._state("kind", [statement for node in nodes for statement in self._kinds(node)])
        self._make_values(nodes)
        self._make_values(self._make_links(paths))
        for call in (part for part in block.parts if isinstance(part, syntax.Call)):
            is_id = call.name.text == "id" and "id" not in self._model.annotations
            (self._rename if is_id else self._annotate)(call)
        if len(set(names := self._editor.draft.names.values())) < len(names) and self._renamed:
            raise self._renamed.popitem()[1].error("with `id`, two nodes have the same id")
        self._confirm_labels()
        return self._read_back()

    def _places(self, spans: Sequence[Span]) -> list[Place]:
        return [Place(self._file, span.place.line) for span in spans]

    def _make_nodes(self, paths: list[syntax.Path]) -> None:
        """A node is an entity unless all that is said of it is said by tuples."""
        spans: list[Span] = []
        in_tuples: set[int] = set()
        in_shorthand: set[int] = set()
        described: set[int] = set()
        for path in paths:
            for number, written in enumerate(path.nodes):
                name = name_of(written)
                node = len(spans) if name == "_" else self._named.setdefault(name, len(spans))
                self._handles[written.span] = node
                spans += [written.span] * (node == len(spans))
                if (written.kinds or written.entries or written.labels) and node not in described:
                    described.add(node)
                    spans[node] = written.span
                tupled = [link.labels is not None for link in path.links[max(number - 1, 0) : number + 1]]
                if written.labels is not None or any(tupled):
                    in_tuples.add(node)
                if written.kinds or written.entries or not all(tupled):
                    in_shorthand.add(node)
        names = self._editor.draft.names
        names.update((node, name) for name, node in self._named.items())
        for node in (node for node in range(len(spans)) if node not in names):
            names[node] = f"_{node + 1}"
            while names[node] in self._named:
                names[node] = "_" + names[node]
        numbers = self._editor.nodes(len(spans), self._places(spans)).numbers
        entities = [node for node in range(len(spans)) if node in in_shorthand or node not in in_tuples]
        given = self._values.intern_all(names[node] for node in entities)
        self._editor.builder.build("entity", [ids(entities), given], numbers[entities])
        self._refuse(numbers, spans)

    def _refuse(self, edits: Ids, spans: Sequence[Span]) -> None:
        refusals = self._editor.builder.refusals
        for edit, span in zip(edits.tolist(), spans, strict=True):
            if edit in refusals:
                raise span.error(refusals[edit])

    def _label(self, parts: Sequence[Written]) -> None:
        given: dict[tuple[Part, int], dict[int, tuple[int, Span]]] = {}
        for written in parts:
            for position, term in label_terms(written, self._editor.draft):
                if not is_open(term):
                    own, value = given.setdefault((part_of(written), position), {}), self._term(term)
                    handle = self._handles[written.span]
                    if handle in own and own[handle][0] not in (NULL, value):
                        raise written.span.error(f"`{name_of(written)}` has other labels already")
                    own[handle] = value, written.span
        for (part, position), own in given.items():
            values, spans = zip(*own.values(), strict=True)
            self._refuse(
                self._editor.label(part, position, ids(own), ids(values), self._places(spans)).numbers, spans
            )
        self._labels |= given

    def _confirm_labels(self) -> None:
        """Shorthand may fill in a label, but not replace one that a tuple gives."""
        draft = self._editor.draft
        for (part, position), own in self._labels.items():
            found = draft.labels(part, position, ids(own)).tolist()
            for (value, span), label in zip(own.values(), found, strict=True):
                if value not in (NULL, label):
                    name, other = draft.columns(part)[position].name, show(self._values.decode(label))
                    cause = f"the shorthand makes the label `{name}` {other}, but this tuple gives another"
                    raise span.error(cause, "write `_` for it in the tuple")

    def _term(self, term: syntax.Formula) -> int:
        value = evaluate(term, {})
        if value is UNKNOWN or isinstance(value, Element):
            raise term.span.error("this has no value")
        return self._values.intern(value)

    def _name(self, name: syntax.Name) -> int:
        qualified = self._model.namespace_of(name)
        return self._values.intern(Text(name.local, namespace=name.namespace) if qualified else name.local)

    def _kinds(self, node: syntax.Node) -> Iterator[_Statement]:
        if len(node.kinds) > 1:
            raise node.kinds[1][0].span.error("data cannot leave a kind open", "write `&` for several kinds")
        for name in (name for names in node.kinds for name in names):
            yield name.span, (self._handles[node.span], self._name(name))

    def _make_links(self, paths: list[syntax.Path]) -> list[syntax.Link]:
        links: list[syntax.Link] = []
        statements: list[_Statement] = []
        edges: list[_Statement] = []
        for path in paths:
            for link, left, right in zip(path.links, path.nodes, path.nodes[1:], strict=False):
                if link.repeat or link.direction == "--" or len(link.names) > 1:
                    raise link.span.error("a link in data is one step, with an arrow and at most one name")
                ends = (right, left) if link.direction == "<-" else (left, right)
                source, target = (self._handles[end.span] for end in ends)
                name = self._name(link.names[0]) if link.names else NULL
                (statements if link.labels is None else edges).append((link.span, (source, name, target)))
                links.append(link)
        if edges:
            spans, rows = zip(*edges, strict=True)
            sources, _, targets = columns_of(rows)
            made = self._editor.edges(sources, targets, self._places(spans)).made
            self._handles.update(zip(spans, made.tolist(), strict=True))
        if stated := self._state("link", statements):
            self._handles.update(zip((span for span, _ in statements), stated.made.tolist(), strict=True))
        self._label(links)
        links = [link for link in links if self._handles[link.span] != NULL]
        for link in (link for link in links if name_of(link) != "_"):
            handle = self._handles[link.span]
            if link.variable and self._named.setdefault(name_of(link), handle) != handle:
                raise link.variable.span.error(f"`{name_of(link)}` names something else already")
            self._editor.draft.names[handle] = name_of(link)
        return links

    def _make_values(self, owners: Sequence[Written]) -> None:
        statements: list[_Statement] = []
        for owner, (key, term) in ((each, entry) for each in owners for entry in each.entries):
            if isinstance(key, syntax.Variable):
                raise key.span.error("a key in data cannot be a variable")
            items = term.items if isinstance(term, syntax.List) else [term]
            for value in [*map(self._term, items)] or [NULL]:
                statements.append((key.span, (self._handles[owner.span], self._name(key), value)))
        self._state("value", statements)

    def _state(self, relation: str, statements: list[_Statement]) -> Edits | None:
        if not statements:
            return None
        spans, rows = zip(*statements, strict=True)
        self._claims += [
            (relation, each) for each in statements if relation != "value" or each[1][-1] != NULL
        ]
        edits = self._editor.state(relation, columns_of(rows), self._places(spans))
        self._refuse(edits.numbers[~edits.built], [spans[row] for row in np.flatnonzero(~edits.built)])
        return edits

    def _rename(self, call: syntax.Call) -> None:
        """For an id that no variable can spell."""
        match call.arguments:
            case syntax.Variable(name), syntax.Constant(str(text)) if name in self._named:
                if name in self._renamed:
                    raise call.span.error(f"`{name}` has been given an id already")
                self._editor.draft.names[self._named[name]], self._renamed[name] = text, call.span
            case _:
                raise call.span.error("`id` takes a node and a string")

    def _annotate(self, call: syntax.Call) -> None:
        row: list[Ids] = []
        for column, term in zip(self._editor.builder.guard.annotation(call), call.arguments, strict=True):
            if column.domain == "node":
                node = self._named.get(term.name) if isinstance(term, syntax.Variable) else None
                if node is None or self._editor.draft.parts[node] != Part.NODE:
                    raise term.span.error(f"`{column.name}` must be a node")
                row.append(ids([node]))
            elif column.domain == "link":
                if not isinstance(term, syntax.Variable) or term.name in self._named:
                    raise term.span.error(f"`{column.name}` is the link that this row makes", "write `_`")
            else:
                row.append(ids([self._term(term)]))
                if refusal := column.refusal(self._values.decode(row[-1][0])):
                    raise call.span.error(refusal)
        self._editor.rows(call.name.text, row, self._places([call.span]))

    def _read_back(self) -> Graph:
        """Looks for all that the shorthand said, so that nothing which the model cannot hold is lost silently."""
        outcome = self._editor.outcome()
        shorthand = Shorthand(outcome.graph)

        def spelt(name: int) -> str | None:
            split = split_name(self._values.decode(min(name, NULL)))
            return split and (split[0] or "") + split[1]

        def held(owners: Ids, names: Ids, *rest: Ids) -> set[tuple[object, ...]]:
            first, *last = (outcome.handles_of(column).tolist() for column in (owners, *rest))
            return set(zip(first, map(spelt, names.tolist()), *last, strict=True))

        _, sources, targets = shorthand.steps()
        facts = {
            "kind": held(*shorthand.kinds()),
            "link": held(*shorthand.links()[1:]) | held(sources, np.full_like(sources, NULL), targets),
            "value": held(*shorthand.view("value")[1:]),
        }
        if any(
            relation == "value" and (a, spelt(k), *v) not in facts["value"]
            for relation, (_, (a, k, *v)) in self._claims
        ):
            facts["value"] = held(*shorthand.values()[1:])  # with texts, which cost the depth of each node
        for relation, (span, (first, second, *rest)) in self._claims:
            if (first, spelt(second), *rest) not in facts[relation]:
                labels = ", ".join(label.name for label in self._model.node_labels)
                hint = f"its nodes are <{labels}>; a `property_graph` holds any kinds, links and values"
                raise span.error(f"the model `{self._model.name}` cannot hold this {relation}", hint)
        return outcome.graph
