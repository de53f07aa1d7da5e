"""The foreign keys of an SQLite database, followed as SQLite follows them."""

from __future__ import annotations

import sqlite3
import string
import uuid
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Final

from gsl_asp.formats.sql.sqlite_values import Stored, Undecodable
from gsl_asp.formats.tabular.tables import NO_ROW, ForeignKey, first_rows
from gsl_asp.graph.dictionary import Ids, ids

_ASCII_LOWER: Final = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)


@dataclass(frozen=True)
class StoredTable:
    name: str
    column_names: list[str]
    types: list[str]
    key: tuple[int, ...]
    columns: Sequence[Sequence[Stored]]

    def positions(self, names: Sequence[str]) -> tuple[int, ...]:
        """Of those of the columns that exist."""
        known = {folded(name): position for position, name in enumerate(self.column_names)}
        return tuple(known[name] for name in map(folded, names) if name in known)


def folded(name: str) -> str:
    """SQLite ignores the case of ASCII letters only."""
    return name.translate(_ASCII_LOWER)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def check_names(names: Iterable[object]) -> None:
    for name in names:
        if not isinstance(name, str):
            shown = ascii(name.content if isinstance(name, Undecodable) else name).removeprefix("b")
            raise sqlite3.DataError(f"the schema has a name that is not UTF-8: {shown}")


class KeyFollower:
    def __init__(
        self, database: sqlite3.Connection, tables: Sequence[StoredTable], warnings: list[str]
    ) -> None:
        self._database = database
        self._tables: Mapping[str, StoredTable] = {folded(table.name): table for table in tables}
        self._warnings = warnings
        self._targets: dict[tuple[str, tuple[int, ...], bool], _Target] = {}

    def foreign_keys(self, table: StoredTable) -> list[ForeignKey]:
        found: dict[Hashable, ForeignKey] = {}  # one that is declared twice counts once
        for names, parent_name, parent_names in self._declared(table):
            columns = table.positions(names)
            parent = self._tables.get(folded(parent_name))
            targets = () if not parent else parent.positions(parent_names) if parent_names else parent.key
            if parent is None or len(targets) != len(names):
                wanted = f"`{parent_name}({', '.join(parent_names)})`"
                missing = wanted if parent_names else f"a primary key of `{parent_name}` that fits"
                self._warnings.append(
                    f"the foreign key `{table.name}({', '.join(names)})` gives no links: "
                    f"it needs {missing}, and there is none"
                )
                continue
            identity = (parent.name, targets, not parent_names)
            if identity not in self._targets:
                self._targets[identity] = _Target(self._database, parent, *identity[1:], self._warnings)
            rows = self._targets[identity].rows([table.columns[column] for column in columns])
            found[columns, parent.name, targets] = ForeignKey(columns, parent.name, rows, targets=targets)
        return list(found.values())

    def _declared(self, table: StoredTable) -> Iterator[tuple[list[str], str, list[str]]]:
        """Its columns, the parent, and the parent's columns unless they are left out."""
        query = 'SELECT id, "table", "from", "to" FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq'
        listed = self._database.execute(query, [table.name]).fetchall()
        check_names(name for row in listed for name in row[1:] if name is not None)
        for (_, parent), group in groupby(listed, lambda row: row[:2]):
            parts = list(group)
            yield [part[2] for part in parts], parent, [part[3] for part in parts if part[3] is not None]


class _Target:
    """The columns that foreign keys refer to.

    A key that is stored there as it stands is found at once. SQLite is asked about the others, since the
    columns' affinity and collation may make `'1'` lead to `1`, or `'a'` to `'A'`.
    """

    def __init__(
        self,
        database: sqlite3.Connection,
        table: StoredTable,
        columns: tuple[int, ...],
        implicit: bool,
        warnings: list[str],
    ) -> None:
        self._database = database
        self._table = table.name
        self._names = [table.column_names[column] for column in columns]
        self._implicit = implicit
        self._warnings = warnings
        self._label = f"`{table.name}({', '.join(self._names)})`"
        stored = [table.columns[column] for column in columns]
        self._rows = first_rows(stored)
        if len(self._rows) < sum(None not in key for key in zip(*stored, strict=True)):
            warnings.append(f"{self._label} is not unique: a foreign key leads to the first row that fits")

    def rows(self, columns: Sequence[Sequence[Stored]]) -> Ids:
        known = self._rows
        return ids(known[key] if key in known else self._ask(key) for key in zip(*columns, strict=True))

    def _ask(self, key: tuple[Stored, ...]) -> int:
        if None in key or Undecodable in map(type, key) or self._query is None:
            return NO_ROW
        return self._rows.get(self._database.execute(self._query, key).fetchone(), NO_ROW)

    @cached_property
    def _query(self) -> str | None:
        """Finds a key as it is stored. The index, made in the private copy, keeps that from being a scan."""
        table, names = quoted(self._table), list(map(quoted, self._names))
        compared = [name + collation for name, collation in zip(names, self._collations(), strict=True)]
        index = quoted(f"gsl {uuid.uuid4()}")
        try:
            self._database.execute(f"CREATE INDEX {index} ON {table} ({', '.join(compared)})")
        except sqlite3.OperationalError as error:
            self._warnings.append(f"a foreign key must spell {self._label} exactly to lead there: {error}")
            return None
        condition = " AND ".join(f"{column} = ?" for column in compared)
        return f"SELECT {', '.join(names)} FROM {table} WHERE {condition} LIMIT 1"

    def _collations(self) -> list[str]:
        """A key that names no columns compares as the primary key does, which may have its own collations."""
        query = (
            "SELECT part.name, part.coll FROM pragma_index_list(?) AS list, "
            "pragma_index_xinfo(list.name) AS part WHERE list.origin = 'pk' AND part.key"
        )
        own = dict(self._database.execute(query, [self._table])) if self._implicit else {}
        check_names(own.values())
        return [f" COLLATE {quoted(own[name])}" if name in own else "" for name in self._names]
