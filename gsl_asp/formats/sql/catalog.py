"""The tables that exist while scripts and files are read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Final

from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats.sql.rows import Notes, Rows
from gsl_asp.formats.sql.schema import Counter, MissingError, Name, TableSchema
from gsl_asp.graph.dictionary import Dictionary

_DEFAULT_SCHEMAS: Final = ("public", "dbo", "main")


def scope(schema: str | None) -> str:
    """A schema as it is compared. Empty for the one that a name without a prefix means."""
    folded = (schema or "").casefold()
    return "" if folded in _DEFAULT_SCHEMAS else folded


class Catalog:
    def __init__(self) -> None:
        self.values = Dictionary()
        self.notes = Notes()
        self.domains: dict[str, TableSchema] = {}  # each as a table of one column
        self.database: str | None = None  # the one that the tables are in, where a script names it
        self.triggers: dict[tuple[Rows, str], str] = {}  # by table and event: a trigger or a rule
        self._sequences: dict[tuple[str, str], Counter] = {}
        self._tables: dict[Rows, None] = {}
        self._by_name: dict[str, list[Rows]] = {}

    def __iter__(self) -> Iterator[Rows]:
        return iter(list(self._tables))

    def add(self, schema: TableSchema) -> Rows:
        self._refuse_taken(schema.name, schema.place)
        table = Rows(schema, self.values, self.notes)
        self._tables[table] = None
        self._by_name.setdefault(schema.name.text.casefold(), []).append(table)
        return table

    def drop(self, table: Rows, place: Place) -> None:
        for own in self.with_partitions([table]):
            own.settle()
            if own.size and own.files[0] != place.file:
                self.notes.warn(f"{place} drops `{own.schema.name}`, with the rows from {own.files[0]}")
            del self._tables[own]
            self._by_name[own.schema.name.text.casefold()].remove(own)

    def with_partitions(self, tables: Iterable[Rows]) -> list[Rows]:
        found = list(tables)
        for table in found:
            found += [other for other in self._tables if other.schema.partition_of is table.schema]
        return found

    def notice_trigger(self, table: Rows, event: str) -> None:
        if trigger := self.triggers.get((table, event)):
            self.notes.warn(f"the {trigger} is not run for the rows of `{table.schema.name}`")

    def rename(self, table: Rows, name: Name, place: Place) -> None:
        self._refuse_taken(name, place)
        for other in self._tables:
            references = other.schema.references
            references[:] = (replace(r, table=name) if self.find(r.table) is table else r for r in references)
        self._by_name[table.schema.name.text.casefold()].remove(table)
        self._by_name.setdefault(name.text.casefold(), []).append(table)
        table.schema.name = name

    def named(self, text: str) -> list[Rows]:
        """The tables of that name, in any schema and any case."""
        return self._by_name.get(text.casefold(), [])

    def exactly(self, name: Name) -> Rows | None:
        """The table that the database itself would take the name for."""
        for table in self.named(name.text):
            own = table.schema.name
            if scope(own.schema) == scope(name.schema) and (own.identity or own.text) == (
                name.identity or name.text
            ):
                return table
        return None

    def find(self, name: Name) -> Rows | None:
        """Also allows for a search path, and for files that disagree on case or on prefixes."""
        if table := self.exactly(name):
            return table
        named = self.named(name.text)
        fitting = [table for table in named if scope(table.schema.name.schema) == scope(name.schema)]
        fitting = fitting or [table for table in named if not (name.prefixed and table.schema.name.schema)]
        return fitting[0] if len(fitting) == 1 else None

    def get(self, name: Name, place: Place) -> Rows:
        if (table := self.find(name)) is None:
            otherwise = "if another file declares it, give both files and --combine"
            hint = suggestion(name.text, (table.schema.name.text for table in self._tables), otherwise)
            raise MissingError(f"no table `{name}` is declared", place, hint)
        return table

    def sequence(self, name: Name) -> Counter:
        return self._sequences.setdefault((scope(name.schema), name.text.casefold()), Counter())

    def _refuse_taken(self, name: Name, place: Place) -> None:
        if (other := self.exactly(name)) is not None:
            raise GslError(f"the table `{name}` is already declared, at {other.schema.place}", place)
