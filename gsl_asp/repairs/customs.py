"""What the data keeps to without a rule that says so, and a repair must keep too."""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.table import Table, among, unique
from gsl_asp.repairs.inventory import Inventory, Statement


class Reference(NamedTuple):
    """A link that the data stores as a value, as a foreign key or an IDREF."""

    value_of: dict[int, int]  # what leads to each node
    node_of: dict[int, int]  # by the canonical value
    key: int  # under which the nodes have it


class Customs:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._canonical = inventory.graph.values.canonical
        values = Table.of(["holder", "node", "key", "value"], inventory.all_values)
        self._values = values.where(values["value"] != NULL)
        self._kinds = Table.of(["node", "kind"], inventory.view.shorthand.kinds())
        links = Table.of(["link", "node", "key", "end"], inventory.view.shorthand.links())
        self._links, self._noted = links, links.where(links["link"] >= inventory.first_row)
        self._single, self.reference = cache(self._is_single), cache(self._reference)
        self.with_key = cache(self._with_key)

    def _with_key(self, key: int) -> Table[str]:
        return self._values.where(self._values["key"] == key)

    def is_single(self, node: int, key: int) -> bool:
        """A key of which no node of this kind has two values stays so. In RDF nothing suggests that."""
        return not self._inventory.values_are_links and self._single(key, self._kind_of(node))

    def _is_single(self, key: int, kind: int | None) -> bool:
        owners = self._within(self.with_key(key), kind)["node"]
        return len(unique(owners)) == len(owners)

    def _kind_of(self, node: int) -> int | None:
        return next((kind.name for kind in self._inventory.kinds(node)), None)

    def _within(self, rows: Table[str], kind: int | None) -> Table[str]:
        return rows if kind is None else rows.where(among(rows["node"], self.of_kind(kind)))

    def of_kind(self, kind: int) -> Ids:
        return self._kinds.where(self._kinds["kind"] == kind)["node"]

    def kinds_of(self, nodes: Ids) -> Ids:
        return unique(self._kinds["kind"][among(self._kinds["node"], nodes)])

    def alike(self, nodes: Ids) -> Ids:
        """The nodes, and those that share a kind with one."""
        others = self._kinds["node"][among(self._kinds["kind"], self.kinds_of(nodes))]
        return unique(np.concatenate([nodes, others]))

    def ends(self, name: int, end: str) -> Ids:
        """The nodes like those at which links of a name start ("node") or "end"."""
        return self.alike(self._links[end][self._links["key"] == name])

    @cached_property
    def usual_link(self) -> int:
        return next((name for name, _ in Counter(self._links["key"].tolist()).most_common(1)), NULL)

    @cached_property
    def all_have_kinds(self) -> bool:
        return bool(among(self._inventory.entities, self._kinds["node"]).all())

    @property
    def needs_kinds(self) -> bool:
        return self.all_have_kinds and bool(self._kinds.size) and not self._inventory.values_are_links

    def is_noted(self, name: int) -> bool:
        """Whether links of this name are rows of an annotation."""
        return bool((self._noted["key"] == name).any())

    def reference_at(self, node: int, name: int) -> Reference | None:
        """Two tables may have a column of one name, which is a foreign key in only one of them."""
        return self.reference(name, self._kind_of(node))

    def _reference(self, name: int, kind: int | None) -> Reference | None:
        links = self._within(self._noted.where(self._noted["key"] == name), kind)
        stored = links.join(self.with_key(name).only(["node", "value"]))
        if not stored.size:
            return None
        at_ends = self._values.where(among(self._values["node"], self.alike(stored["end"])))
        at_ends = at_ends.with_column("plain", self._canonical(at_ends["value"]))
        named = at_ends.semijoin(Table({"node": stored["end"], "plain": self._canonical(stored["value"])}))
        for key, _ in Counter(named["key"].tolist()).most_common(1):
            own = at_ends.where(at_ends["key"] == key)
            nodes, values, plain = (own[column].tolist() for column in ("node", "value", "plain"))
            return Reference(dict(zip(nodes, values, strict=True)), dict(zip(plain, nodes, strict=True)), key)
        return Reference({}, {}, NULL)

    def together(self, statement: Statement) -> list[Statement]:
        """The links and values that are one thing in the source, the links first."""
        inventory, (_, node, name, _, made) = self._inventory, statement
        if inventory.values_are_links:
            return [*inventory.link(made), *inventory.held_by(made)]
        values = [value for value in inventory.values(node) if value.name == name]
        if not values:  # spares going through the links of a hub for each of them
            return [statement]
        links = [s for s in inventory.links_from(node) if s.name == name and s.made >= inventory.first_row]
        return [*links, *values] if links and statement in (*links, *values) else [statement]

    def referring(self, value: Statement) -> list[Statement]:
        """The links that would lead nowhere without a value."""
        links = (s for s in self._inventory.links_to(value.node) if s.made >= self._inventory.first_row)
        return [s for s in links if (own := self.reference_at(s.node, s.name)) and own.key == value.name]
