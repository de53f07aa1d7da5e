"""Fig. 5 of the paper on typed graphs: a table is a node type, and a foreign key or a join table an edge type."""

from __future__ import annotations

import re
from collections import Counter
from typing import Final, NamedTuple

from gsl_asp.formats.input import Input
from gsl_asp.formats.sql.schema import Check, Column, TableSchema
from gsl_asp.language.writing import Names, block, message, name
from gsl_asp.schemas.sql_script import Script
from gsl_asp.schemas.typed.wording import Titles, declaration, schema_block, title_of
from gsl_asp.schemas.unsupported import Unsupported
from gsl_asp.typed.catalog import SIMPLE

_SIMPLE: Final = {"text": "string", "float": "decimal"}
_RANGE: Final = re.compile(r"v % 1 = 0 and v >= (\S+) and v <= (\S+)")


class _Link(NamedTuple):
    name: str
    columns: frozenset[int]
    target: TableSchema


def translate(source: Input, unsupported: Unsupported) -> str:
    own = _Translation(Script(source, unsupported), title_of(source.name))
    parts = [list(own.types.values()), own.nodes, own.edges, *([rule] for rule in own.constraints)]
    return schema_block(source.name, parts)


class _Translation:
    def __init__(self, script: Script, title: str) -> None:
        self._script, self._names, self._type_titles = script, Names(), Titles(*SIMPLE)
        self._names.new(title)  # no constraint may be called like its schema
        self.types: dict[tuple[str, str], str] = {}
        self._type_names: dict[tuple[str, str], str] = {}
        self.nodes: list[str] = []
        self.edges: list[str] = []
        self.constraints: list[str] = []
        whole, titles = script.tables, Titles()
        uses = Counter(table.name.text for table in whole)
        self._title = {
            table: titles.new(f"{table.name.schema}:" * (uses[table.name.text] > 1) + table.name.text)
            for table in whole
        }
        links = {table: self._links(table) for table in whole}
        referred = {link.target for own in links.values() for link in own}
        for table in whole:
            self._table(table, links[table], table in referred)

    def _links(self, table: TableSchema) -> list[_Link]:
        found: dict[_Link, None] = {}
        for reference in table.references:
            if target := self._script.by_name.get(reference.table):
                positions = table.positions(reference)
                title = name("_".join(table.columns[at].name for at in positions))
                found[_Link(title, frozenset(positions), target)] = None
            else:
                construct = f"the foreign key to `{reference.table}`, which the script does not declare"
                self._script.refuse(table, construct, reference.place)
        return list(found)

    def _table(self, table: TableSchema, links: list[_Link], is_referred: bool) -> None:
        title, linked = self._title[table], frozenset[int]().union(*(link.columns for link in links))
        primary = frozenset(table.positions(table.primary_key) if table.primary_key else ())
        keys = list(
            dict.fromkeys(filter(None, [primary, *(frozenset(table.positions(k)) for k in table.unique)]))
        )
        required = primary | {at for at, column in enumerate(table.columns) if column.not_null}
        features = [
            f"{name(column.name)}: {self._type(table, column)}{' [0..1]' * (at not in required)}"
            for at, column in enumerate(table.columns)
            if at not in linked
        ]
        features += [f"unique({', '.join(_named(table, key))})" for key in keys if not key & linked]
        is_join = (
            len(links) > 1
            and not is_referred
            and linked <= required
            and len({own.name for own in links}) == len(links)
        )
        is_join = is_join and (
            primary == linked or (not primary and linked in keys) or len(linked) == len(table.columns)
        )
        keys = [key for key in keys if key & linked]
        if is_join:
            ends = [
                f"{self._title[link.target]} [{'0..1' if linked - link.columns in keys else '*'}]"
                + f" as {link.name}" * (len(links) > 2 and link.name != self._title[link.target])
                for link in links
            ]
            self.edges.append(declaration(f"edge {title}: {ends[0]} -> {', '.join(ends[1:])}", features))
            keys = [key for key in keys if all(key != linked - link.columns for link in links)]
        else:
            self.nodes.append(declaration(f"node {title}", features))
            for link in links:
                tail, head = (
                    "0..1" if link.columns in keys else "*",
                    "1" if link.columns <= required else "0..1",
                )
                self.edges.append(
                    f"edge {link.name}: {title} [{tail}] -> {self._title[link.target]} [{head}]"
                )
            keys = [key for key in keys if all(key != link.columns for link in links)]
        is_edge = is_join and len(links) == 2
        for key in keys:
            self._key(table, key, links, is_edge)
        for check in table.checks:
            self._check(table, check, linked, f"()-[row:{title}]->()" if is_edge else f"(row:{title})")

    def _type(self, table: TableSchema, column: Column) -> str:
        """A type with a demand is declared under its name in SQL."""
        declared = self._script.declared_type(table, column)
        simple, demand = _SIMPLE.get(declared.sort, declared.sort), declared.demand or ""
        if simple == "datetime":
            return "datetime | date"
        if not demand or simple in ("boolean", "date") or demand.endswith("number(v))"):
            return simple
        condition = re.sub(r'("(?:[^"\\]|\\.)*")|\bv\b', lambda found: found[1] or "value", demand)
        limits = _RANGE.fullmatch(demand)
        meant = f"integer {limits[1]}..{limits[2]}" if limits else f"{simple} where {condition}"
        key = " ".join(column.type.upper().split()), meant
        if key not in self.types:
            self._type_names[key] = self._type_titles.new(key[0])
            self.types[key] = f"type {self._type_names[key]} = {meant}"
        return self._type_names[key]

    def _key(self, table: TableSchema, key: frozenset[int], links: list[_Link], is_edge: bool) -> None:
        """A key with a foreign key in it compares where the edges lead."""
        title, within = self._title[table], [link for link in links if link.columns <= key]
        plain = key.difference(*(link.columns for link in within))
        if any(plain & link.columns for link in links):
            self._script.refuse(table, "a key with a part of a foreign key", table.place)
            return
        values = ", ".join(f"{column}: v{number}" for number, column in enumerate(_named(table, plain), 1))
        ends = [f"(end{number})" if link in within else "()" for number, link in enumerate(links, 1)]

        def pattern(row: str) -> str:
            own = f"{row}:{title}" + f" {{{values}}}" * bool(values)
            if is_edge:
                return f"{ends[0]}-[{own}]->{ends[1]}"
            return ", ".join(
                [f"({own})", *(f"({row})-[:{link.name}]->{ends[links.index(link)]}" for link in within)]
            )

        columns = [table.columns[at].name for at in sorted(key)]
        self._rule(
            [table.name.text, *columns, "key"],
            ("match", f"{pattern('row')},\n{pattern('other')}"),
            ("assert", "row = other"),
            ("report", "row"),
            ("message", message(f"more than one {table.name.text} has this {', '.join(columns)}")),
        )

    def _check(self, table: TableSchema, check: Check, linked: frozenset[int], pattern: str) -> None:
        if formula := self._script.formula(table, check, linked):
            said = f"this {table.name.text} fails CHECK ({' '.join(check.condition.text.split())})"
            words = [table.name.text, check.name or "check"]
            self._rule(words, ("match", pattern), ("assert", formula), ("message", message(said)))

    def _rule(self, words: list[str], *clauses: tuple[str, str]) -> None:
        self.constraints.append(block(f"constraint {self._names.new(*words)}", *clauses))


def _named(table: TableSchema, positions: frozenset[int]) -> list[str]:
    return [name(table.columns[at].name) for at in sorted(positions)]
