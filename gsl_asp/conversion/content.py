"""What shorthand sees of a graph, in a form that belongs to no model."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Table, among, concatenate, unique
from gsl_asp.language import syntax
from gsl_asp.reports.conversion import Loss
from gsl_asp.values.spelling import write
from gsl_asp.values.types import local_name

BOTH = "names that are both value and link"
UNSEEN = "nodes and edges that shorthand does not see"
TEXT, TIME = "_text", "_time"


class Content:
    """Kinds, links and values, each said once, where a model may say a thing in several ways.

    `aside` counts by name what shorthand sees and the content leaves out.
    """

    def __init__(self, graph: Graph) -> None:
        self.graph, self.shorthand = graph, Shorthand(graph)
        self.aside: dict[str, Counter[str]] = {}
        self.entities = self.shorthand.entities()
        self.kinds = self._with_wider(Table.of(["node", "name"], self.shorthand.kinds()))
        self.links = Table.of(["link", "from", "name", "to"], self.shorthand.links())
        self.values = Table.of(["holder", "owner", "name", "value"], self.shorthand.view("value"))
        self.classes = 0  # entities that only stand for a kind
        if graph.model.defines_shorthand("stands_for"):
            self._part_statements()
        self._add_texts()
        parts = Table.of(["holder", "owner", "name"], self.shorthand.view("key_part"))
        self.is_key = self.values.found_in(parts)  # which values belong to a declared key
        self.values = self.values.only(["owner", "name", "value"])

    def by_name(self, names: Ids) -> Counter[str]:
        distinct, counts = np.unique(names, return_counts=True)
        found: Counter[str] = Counter()
        for name, count in zip(self.spelt(distinct), counts.tolist(), strict=True):
            found[name] += count
        return found

    def spelt(self, names: Ids) -> list[str]:
        decoded = self.graph.values.decode_all(np.minimum(names, NULL))
        return ["" if name is None else local_name(name) or write(name) for name in decoded]

    def left_out(self) -> tuple[Loss, ...]:
        """What the graph has beyond its kinds, links, values and `extras`."""
        counts = {what: names for what, names in self.aside.items() if what != BOTH}
        found = [Loss(what, names.total(), tuple(sorted(names))) for what, names in counts.items()]
        found += [Loss("order", self.ordered, ()), Loss(UNSEEN, self.unseen, ())]
        return tuple(loss for loss in found if loss.number)

    def _with_wider(self, kinds: Table[str]) -> Table[str]:
        wider = Table.of(["name", "wider"], self.shorthand.view("subkind"))
        found = level = kinds.where(kinds["name"] < NULL)
        while level.size and wider.size:
            above = level.join(wider)
            level = Table({"node": above["node"], "name": above["wider"]}).distinct()
            level = level.where(~level.found_in(found))
            found = concatenate([found, level])
        return found.where(found["name"] < NULL)

    def _part_statements(self) -> None:
        """Where nodes stand for values, one statement is a link and a value, and may be a kind."""
        links, meant = self.links, self.shorthand.stands_for
        is_kind = Table({"node": links["from"], "name": meant(links["to"])}).found_in(self.kinds)
        is_kind &= ~among(links["name"], links["name"][~is_kind])
        is_link = ~is_kind & among(links["to"], self.entities)
        self.values = self.values.where(~among(self.values["holder"], links["link"][is_kind | is_link]))
        self.links = links.where(is_link)
        self.aside[BOTH] = self.by_name(self.links["name"])
        used = np.concatenate(
            [self.links["from"], self.links["to"], self.values["owner"], self.kinds["node"]]
        )
        idle = among(self.entities, links["to"][is_kind]) & ~among(self.entities, used)
        self.entities, self.classes = self.entities[~idle], int(idle.sum())

    def _add_texts(self) -> None:
        """The text of a child is a value. That of a child with children would repeat all below it."""
        holders, owners, names = self.shorthand.view("text_value")
        is_leaf = ~among(holders, self.shorthand.steps()[1])
        self.aside["text of elements that have children"] = self.by_name(names[~is_leaf])
        if is_leaf.any():
            leaves = holders[is_leaf]
            columns = leaves, owners[is_leaf], names[is_leaf], self.shorthand.text(leaves)
            self.values = concatenate([self.values, Table.of(list(self.values.columns), columns)])

    @cached_property
    def extras(self) -> Table[str]:
        """What `text(n)` and `time(n)` give, as values, where no value tells it already."""
        view, values = self.shorthand.view, self.graph.values
        written = unique(view("piece")[0])
        told = among(written, view("text_value")[0])
        told &= ~among(written, np.concatenate([self.links["from"], self.values["owner"]]))
        texts, (timed, times) = written[~told], view("time")
        seen = among(timed, np.concatenate([self.entities, self.links["link"]]))
        parts = [
            (TEXT, texts, self.shorthand.text(texts) if len(texts) else texts),
            (TIME, timed[seen], times[seen]),
        ]
        return concatenate(
            [
                Table(
                    {
                        "owner": owners,
                        "name": np.full(len(owners), values.intern(key), np.int32),
                        "value": own,
                    }
                )
                for key, owners, own in parts
            ]
        )

    @property
    def ordered(self) -> int:
        """How many entities have a place among siblings, in a model that has order."""
        if all(column.domain != "order" for column in self.graph.model.node_labels):
            return 0
        _, counts = np.unique(self.shorthand.steps()[1], return_counts=True)
        return int(counts[counts > 1].sum())

    @property
    def unseen(self) -> int:
        """How many nodes and edges hold something that shorthand does not show, such as comments."""
        graph, view = self.graph, self.shorthand.view
        told = (part.value for part in syntax.walk(graph.model.builds) if isinstance(part, syntax.Constant))
        relations = ("kind", "link", "value", "text_value", "piece", "time", "stands_for", "key")
        seen = [
            ids([NULL, *map(graph.values.intern, told)]),
            *(column for name in relations for column in view(name)),
        ]
        shown = unique(np.concatenate([unique(column[column < 0]) for column in seen]))
        count = 0
        for size, declared, labels, spared in (
            (graph.size, graph.model.node_labels, graph.node_labels, self.shorthand.entities()),
            (len(graph.sources), graph.model.edge_labels, graph.edge_labels, ids(())),
        ):
            hidden = np.zeros(size, np.bool_)
            for column, terms in zip(declared, labels, strict=True):
                if isinstance(column.domain, str) and column.domain not in ("id", "order"):
                    hidden |= ~among(terms, shown)
            hidden[spared] = False
            count += int(hidden.sum())
        return count
