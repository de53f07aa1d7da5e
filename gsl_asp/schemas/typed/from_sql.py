"""Fig. 5 of the paper on typed graphs: a table is a node type, and a foreign key or a join table an edge type."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import Input
from gsl_asp.formats.sql.dump import read_schema
from gsl_asp.formats.sql.schema import Check, Column, TableSchema
from gsl_asp.language.writing import Names, block, message, name
from gsl_asp.schemas.sql_checks import Checks
from gsl_asp.schemas.sql_operations import Term, UntranslatableError
from gsl_asp.schemas.sql_types import Type, type_of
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
    tables = read_schema([source])
    if not tables:
        raise source.error("this script declares no table")
    own = _Translation(tables, unsupported, title_of(source.name))
    parts = [list(own.types.values()), own.nodes, own.edges, *([rule] for rule in own.constraints)]
    return schema_block(source.name, parts)


class _Translation:
    def __init__(self, tables: Sequence[TableSchema], unsupported: Unsupported, title: str) -> None:
        self._unsupported, self._names, self._type_titles = unsupported, Names(), Titles(*SIMPLE)
        self._names.new(title)  # no constraint may be called like its schema
        self._tables = {table.name: table for table in tables}
        self.types: dict[tuple[str, str], str] = {}
        self._type_names: dict[tuple[str, str], str] = {}
        self.nodes: list[str] = []
        self.edges: list[str] = []
        self.constraints: list[str] = []
        whole, titles = [table for table in tables if not table.partition_of], Titles()
        uses = Counter(table.name.text for table in whole)
        self._title = {
            table: titles.new(f"{table.name.schema}:" * (uses[table.name.text] > 1) + table.name.text)
            for table in whole
        }
        links = {table: self._links(table) for table in whole}
        referred = {link.target for own in links.values() for link in own}
        for table in tables:
            if not table.partition_of:
                self._table(table, links[table], table in referred)
            elif len(table.checks) > len(table.partition_of.checks):
                self._refuse(table, "a CHECK of a partition", table.place)

    def _refuse(self, table: TableSchema, construct: str, place: Place) -> None:
        self._unsupported.report(f"{construct}, in `{table.name.text}`", place.line, place.file)

    def _links(self, table: TableSchema) -> list[_Link]:
        found: dict[_Link, None] = {}
        for reference in table.references:
            if target := self._tables.get(reference.table):
                positions = table.positions(reference)
                title = name("_".join(table.columns[at].name for at in positions))
                found[_Link(title, frozenset(positions), target.partition_of or target)] = None
            else:
                construct = f"the foreign key to `{reference.table}`, which the script does not declare"
                self._refuse(table, construct, reference.place)
        return list(found)

    def _table(self, table: TableSchema, links: list[_Link], is_referred: bool) -> None:
        for construct, place in table.unread:
            self._refuse(table, construct, place)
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
        declared = type_of(column.type, table.dialect)
        if declared is None:
            self._refuse(table, f"the type {column.type} of `{column.name}`", column.place)
            return "any"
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
            self._refuse(table, "a key with a part of a foreign key", table.place)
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
        condition = check.condition

        def column(written: str) -> Term:
            position = table.position(check.column or written, condition.place)
            if position in linked:
                raise GslError(f"`{written}` becomes an edge")
            own = table.columns[position]
            value, declared = f"row.{name(own.name)}", type_of(own.type, table.dialect) or Type("any")
            return Term(
                declared.read(value), declared.sort, (f"{value} = null",), (), table.ignores_case(position)
            )

        try:
            formula = Checks(table.dialect, column).passes(condition.tree)
        except UntranslatableError as error:
            self._refuse(table, f"{error} in a CHECK", condition.place)
        except GslError as error:
            self._refuse(table, f"a CHECK, since {error.cause}", condition.place)
        else:
            said = f"this {table.name.text} fails CHECK ({' '.join(condition.text.split())})"
            words = [table.name.text, check.name or "check"]
            self._rule(words, ("match", pattern), ("assert", formula), ("message", message(said)))

    def _rule(self, words: list[str], *clauses: tuple[str, str]) -> None:
        self.constraints.append(block(f"constraint {self._names.new(*words)}", *clauses))


def _named(table: TableSchema, positions: frozenset[int]) -> list[str]:
    return [name(table.columns[at].name) for at in sorted(positions)]
