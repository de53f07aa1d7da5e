"""Data of any model as the rows of a schema's entities, under the schema's names."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, TypeAlias

import numpy as np

from gsl_asp.conversion.content import Content
from gsl_asp.designs.schema import Schema, Spellings
from gsl_asp.errors import GslError, Place
from gsl_asp.formats.graphs.properties import Property
from gsl_asp.formats.writing import UNNAMED
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import concatenate
from gsl_asp.values.types import split_name

Values: TypeAlias = dict[str, Property]


@dataclass(eq=False, slots=True)
class Row:
    id: str
    kind: str | None = None  # an entity or relationship of the schema
    labels: list[str] = field(default_factory=list)  # its other kinds
    values: Values = field(default_factory=dict)  # without nulls
    links: list[Link] = field(default_factory=list)  # from it


class Link(NamedTuple):
    name: str
    target: Row
    values: Values


class Rows:
    def __init__(self, schema: Schema, graph: Graph) -> None:
        self.schema, self.name = schema, graph.name
        self._content = content = Content(graph)
        self.losses = content.left_out()
        rows = dict(zip(content.entities.tolist(), map(Row, graph.ids(content.entities)), strict=True))
        self.all = list(rows.values())
        self.of: defaultdict[str, list[Row]] = defaultdict(list)
        self.columns: defaultdict[str, dict[str, None]] = defaultdict(dict)  # by kind, in order; null or not
        self._add_kinds(rows)
        held = {term: row.values for term, row in rows.items()}
        links = content.links
        for term, start, name, end in zip(
            links["link"].tolist(),
            links["from"].tolist(),
            self._spelt(links["name"]),
            links["to"].tolist(),
            strict=True,
        ):
            if start in rows and end in rows:
                rows[start].links.append(Link(name or UNNAMED, rows[end], held.setdefault(term, {})))
        self._add_values(rows, held)

    def _spelt(self, terms: Ids) -> Iterator[str]:
        distinct, positions = np.unique(terms, return_inverse=True)
        return map(self._content.spelt(distinct).__getitem__, positions.tolist())

    def _add_kinds(self, rows: dict[int, Row]) -> None:
        content, schema = self._content, self.schema
        entities = Spellings(schema.entities)
        # A foreign key is often named like a table, but has no table of its own.
        tables = Spellings(
            r.name
            for r in schema.relationships
            if r.weight == 2 or bool(r.source.columns) == bool(r.target.columns)
        )

        @cache
        def meant(term: int, local: str) -> str | None:
            namespace, _ = split_name(content.graph.values.decode(term)) or (None, None)
            words = [f"{namespace}.{local}", local]
            return next(
                filter(None, (known.find(word) for word in words for known in (entities, tables))), None
            )

        names = content.kinds["name"]
        for node, term, local in zip(
            content.kinds["node"].tolist(), names.tolist(), self._spelt(names), strict=True
        ):
            if (row := rows.get(node)) is None:
                continue
            if (kind := meant(term, local)) is None:
                row.labels.append(local)
            elif row.kind is None:
                row.kind = kind
                self.of[kind].append(row)
            elif row.kind != kind:
                (place,) = content.graph.places(ids([node]))
                raise GslError(
                    f"`{row.id}` is both `{row.kind}` and `{kind}`, which the schema keeps apart", place
                )
        if self.all and not self.of:
            hint = f"a table or kind must be named like one of them: {', '.join(list(schema.entities)[:8])}"
            raise GslError("the data has none of the schema's entities", Place(self.name), hint)

    def _add_values(self, rows: dict[int, Row], held: dict[int, Values]) -> None:
        content, schema = self._content, self.schema
        declared = {each.name: each.attributes for each in schema.entities.values()}
        declared |= {each.name: each.attributes for each in schema.relationships}
        every = concatenate([content.values, content.extras])
        keys = list(self._spelt(every["name"]))
        owners = every["owner"].tolist()
        kinds = [row.kind if (row := rows.get(owner)) else None for owner in owners]
        renamed: dict[tuple[str | None, str], str] = {}
        found: defaultdict[str, list[str]] = defaultdict(list)
        for kind, key in dict.fromkeys(zip(kinds, keys, strict=True)):
            if kind:
                found[kind].append(key)
        for kind, own in found.items():
            known = Spellings(own)
            for attribute in declared[kind]:
                if (spelt := known.find(attribute)) and spelt not in declared[kind]:
                    renamed[kind, spelt] = attribute
            self.columns[kind] = {renamed.get((kind, key), key): None for key in own}
        values = content.graph.values.decode_all(
            np.minimum(content.shorthand.stands_for(every["value"]), NULL)
        )
        for owner, kind, key, value in zip(owners, kinds, keys, values, strict=True):
            if value is not None and (into := held.get(owner)) is not None:
                key = renamed.get((kind, key), key)
                if key not in into:
                    into[key] = value
                elif isinstance(earlier := into[key], list):
                    earlier.append(value)
                else:
                    into[key] = [earlier, value]
