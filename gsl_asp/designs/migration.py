"""Builds the property graph that holds some data in a design. Every row is in at least one node or edge."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product

from gsl_asp.designs.pairs import Pair, Pairs, key_of
from gsl_asp.designs.rows import Row, Rows, Values
from gsl_asp.designs.template import ROW_ID, Template, qualified
from gsl_asp.errors import GslError, Place, counted
from gsl_asp.formats.graphs.properties import PropertyGraph
from gsl_asp.graph.graph import Graph
from gsl_asp.reports.conversion import Account


def migrated(template: Template, data: Graph) -> tuple[Graph, Account]:
    migration = Migration(template, data)
    graph = migration.result.graph(warnings=[*data.warnings, *migration.warnings])
    return graph, Account(migration.losses)


class Migration:
    def __init__(self, template: Template, data: Graph) -> None:
        self._template, self._rows = template, Rows(template.schema, data)
        self.result = PropertyGraph(data.name)
        self.losses = self._rows.losses
        pairs = Pairs(self._rows)
        self.warnings = [*pairs.warnings, *self._beyond_the_schema()]
        self._holders: defaultdict[Row, list[str]] = defaultdict(list)  # the nodes that hold a row
        self._guests: defaultdict[Row, list[tuple[Row, str, Values]]] = defaultdict(list)
        edges = dict(pairs.of)
        for guest, (_, relationship) in template.joins.items():
            edges[relationship.name] = self._join(guest, edges[relationship.name])
        for entity in template.copied:
            self._identify(entity)
        # Hosts come first. A row that none of them took starts a node, such as a category without blogs.
        for row in [*(row for entity in template.group_of for row in self._rows.of[entity]), *self._rows.all]:
            if row not in self._holders and row not in pairs.absorbed:
                self._add_node(row)
        for name, own in edges.items():
            for pair in own:
                self._add_edges(name, pair)
        for row in self._rows.all:
            # The links of a join row that stays a node must not pass for a relationship of the same name.
            table = row.kind if row.kind in edges else None
            for name, target, values in row.links:
                self._add_edges(qualified(table, name) if table else name, Pair(row, target, values))

    def _beyond_the_schema(self) -> Iterator[str]:
        rows, entities = self._rows, self._template.schema.entities
        strange = {
            "kinds": Counter(
                label for row in rows.all for label in row.labels or ["no kind"] * (not row.kind)
            ),
            "links": Counter(link.name for row in rows.all if row.kind in entities for link in row.links),
            "values": Counter(
                qualified(entity.name, key)
                for entity in entities.values()
                for row in rows.of[entity.name]
                for key in row.values
                if key not in entity.attributes
            ),
        }
        for what, counts in strange.items():
            if counts:
                listed = ", ".join(f"{name} ({count:,})" for name, count in counts.most_common(6))
                yield f"{what} that the template lacks are kept: {listed}{', ...' * (len(counts) > 6)}"

    def _join(self, guest: str, pairs: list[Pair]) -> list[Pair]:
        """Gives each host its guest. Returns the pairs for which the host has no room."""
        host, relationship = self._template.joins[guest]
        taken, surplus = set(), []
        for pair in pairs:
            own, other = pair[:2] if relationship.source.entity == host else (pair.target, pair.source)
            if own in taken:
                surplus.append(pair)
            else:
                taken.add(own)
                self._guests[own].append((other, relationship.name, pair.values))
        if surplus:
            self.warnings.append(
                f"the schema allows each `{host}` one `{guest}`, and the data has more: "
                f"`{relationship.name}` keeps {counted(len(surplus), 'pair')} as edges"
            )
        return surplus

    def _identify(self, entity: str) -> None:
        """Without a sound key, two equal rows could not be told from two copies of one."""
        rows = self._rows.of[entity]
        keys = {key_of(row, self._template.schema.entities[entity].key) for row in rows}
        if None in keys or len(keys) < len(rows):
            for row in rows:
                row.values.setdefault(ROW_ID, row.id)

    def _add_node(self, head: Row) -> None:
        members, labels, parts = [head], list[str](), []
        for row in members:
            self._holders[row].append(head.id)
            labels += filter(None, [row.kind, *row.labels])
            parts.append((row.kind, row.values))
            for guest, relationship, values in self._guests.get(row, ()):
                members.append(guest)
                parts.append((relationship, values))
        properties: Values = {}
        for owner, values in parts:
            for key, value in values.items():
                if (name := qualified(owner, key) if owner else key) in properties:
                    cause = f"two values of `{head.id}` would both be called `{name}`"
                    raise GslError(cause, Place(self._rows.name), "rename one of them")
                properties[name] = value
        self.result.add_node(head.id, labels, properties, None)

    def _add_edges(self, name: str, pair: Pair) -> None:
        """From each copy to each, so that a query finds the edge wherever it meets the row."""
        for start, end in product(self._holders[pair.source], self._holders[pair.target]):
            self.result.add_relationship(None, start, name, end, pair.values, None)
