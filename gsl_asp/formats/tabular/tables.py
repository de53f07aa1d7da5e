"""From tables to a graph of the `relational` model. Every relational reader ends here.

Nodes are numbered level by level: the database, the tables, the rows, the cells row by row, the values.
Each but the first has one parent, so edge `n - 1` leads to node `n`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Final, NamedTuple

import numpy as np

from gsl_asp.errors import Place
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, Sort, ids
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.models.declare import bundled
from gsl_asp.values.spelling import write
from gsl_asp.values.types import Text

NO_ROW: Final = -1

_WORDS: Final = ("DB", "TUPLE", "DBname", "RelationName", "SetOfAtt", "Att", "KeyAtt", "AttValue")
_RESERVED_IN_IDS: Final = re.compile(r"[/#]|%(?=2[F35])")


@dataclass(frozen=True)
class ForeignKey:
    columns: tuple[int, ...]
    table: str  # the one that it refers to, spelt as its `Table.name`
    rows: Ids  # for each row, the row of that table that it leads to, or `NO_ROW`
    namespace: str | None = None  # of that table
    targets: tuple[int, ...] = ()  # the columns that it refers to


@dataclass(frozen=True)
class Table:
    """Rows and columns count from 0. There is at least one column."""

    name: str
    column_names: Sequence[str]
    columns: Sequence[Ids]  # terms
    key: tuple[int, ...] = ()
    foreign_keys: Sequence[ForeignKey] = ()
    line: int | None = None  # of its header
    lines: Callable[[Ids], Ids] | None = None  # where some rows start; 0 for a row that has no line
    namespace: str | None = None  # its SQL schema
    types: Sequence[str] = ()  # of the columns, where SQL declares them
    file: str | None = None  # of its header, where the graph has several files
    files: Callable[[Ids], Sequence[str]] | None = None  # of some rows, likewise

    @property
    def size(self) -> int:
        return len(self.columns[0])


class Tables(NamedTuple):
    """What one file holds."""

    tables: Sequence[Table]
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()


def new_dictionary(names: Iterable[str]) -> Dictionary:
    """Holds the names that the graph will need, since each would cost a scan once there is a pool."""
    values = Dictionary()
    values.intern_strings([*_WORDS, *names])
    return values


def first_rows(columns: Sequence[Sequence[Hashable]]) -> dict[tuple[Hashable, ...], int]:
    """The first row that has each combination of values. One with a `None` is no key, and is left out."""
    keys = zip(*map(reversed, columns), strict=True)
    rows = reversed(range(len(columns[0])))
    return {key: row for key, row in zip(keys, rows, strict=True) if None not in key}


def to_graph(
    file: str,
    values: Dictionary,
    tables: Sequence[Table],
    assumptions: Iterable[str] = (),
    warnings: Iterable[str] = (),
) -> Graph:
    """The names of a namespace's tables must differ, and so must those of a table's columns."""
    first_row = np.cumsum([1 + len(tables), *(table.size for table in tables)])
    parents, names, types = _levels(values, tables, first_row)
    size = len(names)
    locator = _Locator(file, values, tables, first_row, parents, names)
    return Graph(
        model=bundled("relational"),
        values=values,
        size=size,
        node_labels=(np.full(size, NUMBERED, np.int32), names, types),
        sources=parents[1:],
        targets=np.arange(1, size, dtype=np.int32),
        edge_labels=(),
        name=file,
        ids=locator.ids,
        places=locator.places,
        annotations=_links(values, tables, first_row) | _declarations(values, tables),
        assumptions=tuple(assumptions),
        warnings=tuple(warnings),
    )


def _joined(parts: Iterable[Ids]) -> Ids:
    return np.concatenate([np.empty(0, np.int32), *parts], dtype=np.int32)


def _levels(values: Dictionary, tables: Sequence[Table], first_row: Ids) -> tuple[Ids, Ids, Ids]:
    """The parent, name and type of every node."""

    def same(word: str, count: int) -> Ids:
        return np.broadcast_to(np.int32(values.intern(word)), count)

    first_cell = int(first_row[-1])
    row_count = first_cell - int(first_row[0])
    parents = [np.zeros(1 + len(tables), np.int32)]
    parents.append(np.repeat(np.arange(1, 1 + len(tables), dtype=np.int32), np.diff(first_row)))
    kinds = values.intern_all(Text(t.name, namespace=t.namespace) if t.namespace else t.name for t in tables)
    names = [same("DB", 1), kinds, same("TUPLE", row_count)]
    types = [same("DBname", 1), same("RelationName", len(tables)), same("SetOfAtt", row_count)]
    for table, first in zip(tables, first_row.tolist(), strict=False):
        width = len(table.columns)
        parents.append(np.repeat(np.arange(first, first + table.size, dtype=np.int32), width))
        names.append(np.tile(values.intern_all(table.column_names), table.size))
        kinds = values.intern_all("KeyAtt" if column in table.key else "Att" for column in range(width))
        types.append(np.tile(kinds, table.size))
    cells = _joined(np.stack(table.columns, axis=1).ravel() for table in tables)
    filled = cells != NULL
    parents.append(np.arange(first_cell, first_cell + len(cells), dtype=np.int32)[filled])
    names.append(cells[filled])
    types.append(same("AttValue", len(names[-1])))
    return _joined(parents), _joined(names), _joined(types)


def _links(values: Dictionary, tables: Sequence[Table], first_row: Ids) -> dict[str, tuple[Ids, ...]]:
    first = {
        (table.namespace, table.name): row for table, row in zip(tables, first_row.tolist(), strict=False)
    }
    sources, names, targets = [], [], []
    for table in tables:
        for key in table.foreign_keys:
            rows = np.flatnonzero(key.rows != NO_ROW).astype(np.int32)
            name = "_".join(table.column_names[column] for column in key.columns)
            sources.append(first[table.namespace, table.name] + rows)
            names.append(np.full(len(rows), values.intern(name), np.int32))
            targets.append(first[key.namespace, key.table] + key.rows[rows])
    return {"link": (_joined(sources), _joined(names), _joined(targets))} if any(map(len, sources)) else {}


def _declarations(values: Dictionary, tables: Sequence[Table]) -> dict[str, tuple[Ids, ...]]:
    """What SQL says of the columns, which the rows need not show. The writer of SQLite declares it again."""
    nodes = {(table.namespace, table.name): node for node, table in enumerate(tables, 1)}
    columns, keys, term = [], [], cache(values.intern)
    for node, table in enumerate(tables, 1):
        names = table.column_names
        for column, type in enumerate(table.types):
            place = table.key.index(column) + 1 if column in table.key else None
            columns.append((node, term(names[column]), term(type), term(place)))
        for number, key in enumerate(table.foreign_keys, 1):
            target = nodes[key.namespace, key.table]
            theirs = tables[target - 1].column_names
            for own, end in zip(key.columns, key.targets, strict=False):
                keys.append((node, term(number), term(names[own]), target, term(theirs[end])))
    found: dict[str, Sequence[tuple[int, ...]]] = {"declared": columns, "foreign_key": keys}
    return {name: tuple(map(ids, zip(*rows, strict=True))) for name, rows in found.items() if rows}


class _Locator:
    """Ids and places, worked out for the nodes that are asked for.

    A row is `Album/1`, its cell `Album#Title/1` and that cell's value `Album#Title#value/1`. Names have
    their `/` and `#` escaped, so ids differ as long as the keys of one table do.
    """

    def __init__(
        self, file: str, values: Dictionary, tables: Sequence[Table], first_row: Ids, parents: Ids, names: Ids
    ) -> None:
        self._file = file
        self._values = values
        self._tables = tables
        self._first_row = first_row
        self._parents = parents
        self._names = names
        self._labels = _labels(tables)
        self._keys: dict[int, Callable[[Ids], list[str]]] = {}

    def ids(self, nodes: Ids) -> list[str]:
        found = ["#DB"] * len(nodes)
        for position, number in self._table_nodes(nodes):
            found[position] = self._labels[number]
        for number, positions, rows in self._by_table(nodes):
            table = self._tables[number]
            if number not in self._keys:
                self._keys[number] = _key_writer(self._values, table)
            prefixes = self._prefixes(self._labels[number], table, nodes[positions])
            for position, prefix, key in zip(positions, prefixes, self._keys[number](rows), strict=True):
                found[position] = f"{prefix}/{key}"
        return found

    def places(self, nodes: Ids) -> list[Place]:
        found = [Place(self._file)] * len(nodes)
        for position, number in self._table_nodes(nodes):
            found[position] = Place(self._tables[number].file or self._file, self._tables[number].line)
        for number, positions, rows in self._by_table(nodes):
            table = self._tables[number]
            if table.lines or table.files:
                files = table.files(rows) if table.files else [self._file] * len(rows)
                lines = table.lines(rows).tolist() if table.lines else [0] * len(rows)
                for position, file, line in zip(positions, files, lines, strict=True):
                    found[position] = Place(file, line or None)
        return found

    def _table_nodes(self, nodes: Ids) -> list[tuple[int, int]]:
        positions = np.flatnonzero((nodes > 0) & (nodes < self._first_row[0])).tolist()
        return [(position, int(nodes[position]) - 1) for position in positions]

    def _by_table(self, nodes: Ids) -> Iterable[tuple[int, list[int], Ids]]:
        """A table's number, the positions of the nodes that lie in its rows, and those rows."""
        for _ in "value", "cell":
            nodes = np.where(nodes >= self._first_row[-1], self._parents[nodes], nodes)
        order = np.argsort(nodes, kind="stable")
        bounds = np.searchsorted(nodes[order], self._first_row)
        for number in np.flatnonzero(np.diff(bounds)).tolist():
            positions = order[bounds[number] : bounds[number + 1]]
            yield number, positions.tolist(), nodes[positions] - int(self._first_row[number])

    def _prefixes(self, name: str, table: Table, nodes: Ids) -> list[str]:
        columns = {self._values.intern(column): _escaped(column) for column in table.column_names}
        is_row = nodes < self._first_row[-1]
        is_value = self._parents[nodes] >= self._first_row[-1]
        terms = self._names[np.where(is_value, self._parents[nodes], nodes)]
        return [
            name if row else f"{name}#{columns[term]}{'#value' * value}"
            for row, value, term in zip(is_row.tolist(), is_value.tolist(), terms.tolist(), strict=True)
        ]


def _labels(tables: Sequence[Table]) -> list[str]:
    """The ids of the tables. A namespace is part of one only where the name does not suffice."""
    counts = Counter(table.name for table in tables)
    names = (f"{t.namespace}.{t.name}" if t.namespace and counts[t.name] > 1 else t.name for t in tables)
    return _made_distinct(list(map(_escaped, names)))


def _escaped(name: str) -> str:
    return _RESERVED_IN_IDS.sub(lambda found: f"%{ord(found[0]):02X}", name)


def _key_writer(values: Dictionary, table: Table) -> Callable[[Ids], list[str]]:
    """Gives the part of some rows' ids that follows the table's name."""
    columns = [table.columns[column] for column in table.key]

    def written(rows: Ids) -> list[str]:
        parts = [map(write, values.decode_all(column[rows])) for column in columns]
        return list(map(",".join, zip(*parts, strict=True)))

    if not columns:
        return lambda rows: list(map(str, (rows + 1).tolist()))
    if _written_apart(values, columns):
        return written
    keys = _made_distinct(written(ids(range(table.size))))
    return lambda rows: list(map(keys.__getitem__, rows.tolist()))


def _written_apart(values: Dictionary, columns: list[Ids]) -> bool:
    """Whether it is plain, without decoding them, that no two keys have the same text."""
    sorts = values.sorts(_joined(columns))
    if not ((sorts == Sort.INTEGER).all() or (len(columns) == 1 and (sorts == Sort.STRING).all())):
        return False
    ordered = np.stack(columns)[:, np.lexsort(columns)]
    return bool(np.diff(ordered).any(axis=0).all())


def _made_distinct(keys: list[str]) -> list[str]:
    """A key that an earlier row has gets its own row's number added."""
    taken, seen = set(keys), set()
    for row, key in enumerate(keys):
        if key in seen:
            while keys[row] in taken:
                keys[row] += f"~{row + 1}"
            taken.add(keys[row])
        seen.add(key)
    return keys
