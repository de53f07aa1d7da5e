"""Every part that a graph of so many nodes can have and that the rules can notice, as edits of the empty graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence, Sized
from datetime import date
from itertools import product
from math import prod
from typing import Final, NamedTuple

from gsl_asp.editing.draft import Part
from gsl_asp.editing.editor import Editor, Edits, columns_of
from gsl_asp.errors import Place
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import empty_graph
from gsl_asp.lab.candidates import MOST_DISTINCT, Candidate, Candidates
from gsl_asp.lab.combinations import MOST_COMBINATIONS, TooLargeError
from gsl_asp.lab.vocabulary import ANY_KEY, ANY_LINK, KEY_NAME, KIND_NAME, Slot, Vocabulary
from gsl_asp.models.model import Column
from gsl_asp.values.types import Value

MOST_COPIES: Final = 6  # of one link or value

_PLACES: Final = [Place("<search>")]
_NAMES: Final = Column("", "string")
_NOTHING: Final = Candidate(None, False)


class _Offer(NamedTuple):
    """What an edit adds. Two that differ only in their nodes are each other's image."""

    nodes: tuple[int, ...]
    what: Hashable
    copy: int = 0
    odd: bool = False


class Parts:
    def __init__(self, vocabulary: Vocabulary, count: int, in_tuples: bool, today: date) -> None:
        self.editor = Editor(empty_graph(vocabulary.model, "<search>"))
        self._vocabulary, self._model = vocabulary, vocabulary.model
        self._candidates = Candidates(vocabulary, count, today)
        self.constructs = self._candidates.constructs  # those for which the parts may be too few
        self._term = self.editor.draft.base.values.intern
        self._offers: dict[_Offer, int] = {}
        self._rivals: list[tuple[int, int]] = []
        self._nodes = range(count)
        self.nodes = self.editor.nodes(count, _PLACES)
        self._offer([_Offer((node,), "node") for node in self._nodes], self.nodes)
        self.editor.draft.names.update((node, f"n{node + 1}") for node in self._nodes)
        if in_tuples:
            self._add_labels()
            self._add_edges()
            self._add_rows()
        else:
            self._add_shorthand()

    @property
    def edits(self) -> Ids:
        """Those that the model can hold."""
        return ids(self._offers.values())

    def inputs(self) -> dict[str, list[tuple[int, ...]]]:
        """The facts for search.lp."""
        offers = self._offers
        copies = [(edit, offers[o._replace(copy=o.copy - 1)]) for o, edit in offers.items() if o.copy]
        swaps: list[tuple[int, ...]] = []
        for node in self._nodes[:-1]:
            other = {node: node + 1, node + 1: node}
            images = (o._replace(nodes=tuple(other.get(n, n) for n in o.nodes)) for o in offers)
            pairs = [(edit, offers.get(image)) for edit, image in zip(offers.values(), images, strict=True)]
            if all(image for _, image in pairs):  # a model's builds need not treat all nodes alike
                later = ((edit, image) for edit, image in pairs if image and edit < image)
                swaps += [(node, position, *pair) for position, pair in enumerate(later, 1)]
        odd = [(edit,) for offer, edit in offers.items() if offer.odd]
        return {"copy": [*copies], "rival": [*self._rivals], "swap": swaps, "odd": [*odd]}

    def _offer(self, offers: Sequence[_Offer], edits: Edits) -> None:
        rows = zip(offers, edits.numbers.tolist(), edits.built.tolist(), strict=True)
        self._offers.update((offer, edit) for offer, edit, built in rows if built)

    def _copies(self, wanted: int, what: str) -> range:
        if wanted > MOST_COPIES:
            self.constructs.add(f"more than {MOST_COPIES} {what}")
        return range(min(wanted, MOST_COPIES))

    def _parallel(self, name: Value) -> range:
        names = [name] if name else [None, *self._vocabulary.links]
        groups = map(self._vocabulary.group, (ANY_LINK, *(Slot("link", name) for name in names)))
        return self._copies(max(group.most for group in groups), "parallel links")

    # ---- In shorthand

    def _add_shorthand(self) -> None:
        vocabulary, editor = self._vocabulary, self.editor
        names = ids(map(self._term, editor.draft.names.values()))
        editor.builder.build("entity", [self.nodes.made, names], self.nodes.numbers)
        links = self._add_links()  # before the kinds, on which what a link becomes may depend
        kinds = list(product(self._nodes, self._names(vocabulary.kinds, KIND_NAME)))
        offers = [_Offer((node,), ("kind", kind)) for node, kind in kinds]
        self._state("kind", offers, [(node, self._term(kind)) for node, kind in kinds])
        of_nodes = [key for owner, key in vocabulary.keys if not vocabulary.is_link(owner)]
        if self._model.defines_shorthand("stands_for"):  # a link may end in a value
            of_nodes += vocabulary.links
        self._add_values([(node, _Offer((node,), "node")) for node in self._nodes], of_nodes)
        for name, own in links.items():
            groups = {vocabulary.group(Slot("link", name)), vocabulary.group(ANY_LINK)}
            keys = [key for owner, key in vocabulary.keys if vocabulary.group(owner) in groups]
            self._add_values(own, keys)
        if self._model.defines_shorthand("stands_for") and vocabulary.compares_nodes_with_values:
            self.constructs.add("a node that stands for a value")

    def _names(self, written: Iterable[Value], slot: Slot) -> list[Value]:
        """Those that the rules write, where None asks for another, and those that a variable may need."""
        names = dict.fromkeys(written)
        if slot in self._vocabulary:
            group = self._vocabulary.group(slot)
            group.pinned += [name for name in names if name is not None and name not in group.pinned]
            found = self._candidates.of(group, [_NAMES])
            fresh = [n for n, _ in found if isinstance(n, str) and n.isprintable() and n not in names]
            names.update(dict.fromkeys(fresh[:MOST_DISTINCT]))
            if len(fresh) > MOST_DISTINCT:
                self.constructs.add(f"more than {MOST_DISTINCT} names that a variable takes")
        if None in names:
            other = "other"
            while other in names:
                other += "_"
            names[other] = None
        return [name for name in names if name]

    def _add_links(self) -> dict[Value, list[tuple[int, _Offer]]]:
        """The handles of the links of each name."""
        vocabulary = self._vocabulary
        written = list(vocabulary.links)
        if self._model.defines_shorthand("stands_for"):  # a value may be a node
            written += [key for _, key in vocabulary.keys]
        names = self._names(written, KIND_NAME) if written else []
        if None in written:  # for a model whose links have no names, or only some that it lists
            names.append(None)
        links: dict[Value, list[tuple[int, _Offer]]] = {}
        for name in names:
            if name is None and any(links.values()):
                break
            ends = list(product(self._nodes, self._nodes, self._parallel(name)))
            offers = [_Offer((a, b), ("link", name), copy, a == b) for a, b, copy in ends]
            made = self._state("link", offers, [(a, self._term(name), b) for a, b, _ in ends])
            links[name] = [(link, offer) for link, offer in zip(made, offers, strict=True) if link != NULL]
        return links

    def _add_values(self, owners: Sequence[tuple[int, _Offer]], keys: Sequence[Value]) -> None:
        vocabulary = self._vocabulary
        for key in self._names(keys, KEY_NAME) if keys else ():
            slot = Slot("key", key)
            labels = [c for c in (*self._model.node_labels, *self._model.edge_labels) if c.name == key]
            group = vocabulary.group(slot if slot in vocabulary else ANY_KEY)
            if self._is_label(key) and group.related:  # the same label may hold a kind, or a link's name
                group.pinned += [name for name in (*vocabulary.kinds, *vocabulary.links) if name]
            values = self._candidates.of(group, labels if self._is_label(key) else ())
            values += [Candidate(None, True)] * ("has" in vocabulary.functions)
            repeats = self._copies(vocabulary.repeats.get(key, 1), "equal values of one key")
            offers, rows = [], []
            for (handle, owner), (value, odd), copy in product(owners, values, repeats):
                term = self._term(value)
                offers.append(_Offer(owner.nodes, (owner.what, owner.copy, key, term), copy, odd))
                rows.append((handle, self._term(key), term))
            self._state("value", offers, rows)

    def _is_label(self, key: Value) -> bool:
        """Whether the model keeps this key in the label of that name, as it does by default."""
        heads = (build.head for build in self._model.builds if build.head.name.text == "value")
        return any(getattr(head.arguments[2], "value", None) == key for head in heads)

    def _state(self, relation: str, offers: Sequence[_Offer], rows: Sequence[tuple[int, ...]]) -> list[int]:
        if not rows:
            return []
        edits = self.editor.state(relation, columns_of(rows), _PLACES)
        self._offer(offers, edits)
        return list(edits.made.tolist())

    # ---- In tuples

    def _column(self, slot: Slot, column: Column) -> list[Candidate]:
        """The values to try there, apart from null."""
        if slot not in self._vocabulary:
            return []
        group = self._vocabulary.group(slot)
        labels = {"node": self._model.node_labels, "edge": self._model.edge_labels}
        columns = [labels[what][at] for what, at in group.slots if what in labels and isinstance(at, int)]
        found = self._candidates.of(group, [*columns, column])
        return [candidate for candidate in found if column.refusal(candidate.value) is None]

    def _add_labels(self) -> None:
        for position, column in enumerate(self._model.node_labels):
            values = self._column(Slot("node", position), column)
            if not (values and self._nodes):
                continue
            # A label of the domain `id` would otherwise be a number that depends on the other nodes.
            self.editor.with_labels(self.nodes, Part.NODE, [(position, ids(NULL for _ in self._nodes))])
            rows = [(node, self._term(value), odd) for node, (value, odd) in product(self._nodes, values)]
            nodes, terms, _ = columns_of(rows)
            edits = self.editor.label(Part.NODE, position, nodes, terms, _PLACES)
            self._offer([_Offer((node,), (position, term), 0, odd) for node, term, odd in rows], edits)
            labels = (position * len(self._nodes) + node for node, _, _ in rows)
            self._rivals += zip(labels, edits.numbers.tolist(), strict=True)

    def _add_edges(self) -> None:
        """One for each tuple, so that parallel edges can differ."""
        if not (self._vocabulary.has_edges and self._nodes):
            return
        columns = enumerate(self._model.edge_labels)
        options = [[*self._column(Slot("edge", at), column), _NOTHING] for at, column in columns]
        _afford([*options, self._nodes, self._nodes, self._parallel(None)], "edges")
        tuples = product(*options)
        offers, rows = [], []
        for labels, a, b, copy in product(tuples, self._nodes, self._nodes, self._parallel(None)):
            terms = tuple(self._term(value) for value, _ in labels)
            odd = a == b or any(label.odd or label.value is None for label in labels)
            offers.append(_Offer((a, b), ("edge", terms), copy, odd))
            rows.append((a, b, *terms))
        sources, targets, *rest = columns_of(rows)
        edits = self.editor.edges(sources, targets, _PLACES)
        self._offer(offers, self.editor.with_labels(edits, Part.EDGE, list(enumerate(rest))))

    def _add_rows(self) -> None:
        """Of the annotations that the rules' shorthand reads."""
        for name in (name for name in self._vocabulary.relations if name in self._model.annotations):
            options: list[Sequence[int]] = []
            for position, column in enumerate(self._model.annotations[name]):
                if column.domain == "node":
                    options.append(self._nodes)
                elif column.domain != "link":
                    values = self._column(self._vocabulary.parameter(name, position), column) or [_NOTHING]
                    options.append([self._term(value) for value, _ in values])
            is_link = any(column.domain == "link" for column in self._model.annotations[name])
            copies = self._parallel(None) if is_link else range(1)
            _afford([*options, copies], "rows of an annotation")
            rows = list(product(product(*options), copies))
            offers = [
                _Offer(tuple(t for t in row if t >= 0), (name, *(t for t in row if t < 0)), copy, True)
                for row, copy in rows
            ]
            if rows:
                self._offer(offers, self.editor.rows(name, columns_of([row for row, _ in rows]), _PLACES))


def _afford(options: Iterable[Sized], what: str) -> None:
    if prod(map(len, options)) > MOST_COMBINATIONS:
        raise TooLargeError(f"more than {MOST_COMBINATIONS:,} possible {what}")
