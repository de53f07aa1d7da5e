"""A graph of the model `relational` as tables with one value in each cell, for the writers of tables."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final, NamedTuple

import numpy as np

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.formats.ranks import ranks
from gsl_asp.formats.writing import Notes, Taken, groups, in_order, name_of
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Numbers, Table, among
from gsl_asp.values.types import Text, Value

_KINDLESS: Final = "rows"


class Reference(NamedTuple):
    columns: tuple[str, ...]
    target: Sheet
    targets: tuple[str, ...]


@dataclass(eq=False)
class Sheet:
    name: str
    rows: Ids  # their nodes, ascending; in a side table, those of the rows that they belong to
    columns: dict[str, Ids] = field(default_factory=dict)
    key: tuple[str, ...] = ()
    unique: list[tuple[str, ...]] = field(default_factory=list)
    any_case: set[str] = field(default_factory=set)  # columns that a foreign key need not spell exactly
    references: list[Reference] = field(default_factory=list)
    types: dict[str, str] = field(default_factory=dict)  # as the source declares them
    names: dict[str, str] = field(default_factory=dict)  # of the columns, by those in the graph
    repeated: dict[str, tuple[Numbers, Ids]] = field(default_factory=dict)  # rows and values, for side tables
    taken: Taken = field(default_factory=lambda: Taken(fold=str.casefold))

    def add(self, wanted: str, terms: Ids) -> str:
        name = self.taken.fresh(wanted)
        self.columns[name] = terms
        return name


class Sheets:
    """Each table with its own cells. `fit` makes a name one that the format allows."""

    def __init__(self, graph: Graph, notes: Notes, fit: Callable[[str], str]) -> None:
        self.graph, self.notes, self.fit = graph, notes, fit
        self.shorthand = Shorthand(graph)
        self.taken = Taken(fold=str.casefold)
        self.by_node: dict[int, Sheet] = {}  # of the table
        self.all = self._tables()
        self.homes = np.zeros(graph.size, np.int32)  # the first table of each row
        for number, sheet in reversed(list(enumerate(self.all))):
            self.homes[sheet.rows] = number
        self._fill()

    def _tables(self) -> list[Sheet]:
        graph, notes = self.graph, self.notes
        nodes = np.flatnonzero(graph.node_label(2) == graph.values.intern("RelationName")).astype(np.int32)
        kinds = graph.values.decode_all(graph.node_label(1)[nodes])
        uses = Counter(name_of(kind) for kind in set(kinds))
        names = [_table_name(kind, uses) for kind in kinds]
        tables, rows = self.shorthand.view("parent")
        entities = self.shorthand.entities()
        tables, rows = (column[among(rows, entities)] for column in (tables, rows))
        members = groups(map(dict(zip(nodes.tolist(), names, strict=True)).__getitem__, tables.tolist()))
        sheets = {
            name: Sheet(fitted, np.unique(rows[members[name]]) if name in members else ids(()))
            for name, fitted in notes.renamed(names, self.fit, "tables", self.taken).items()
        }
        self.by_node = dict(zip(nodes.tolist(), map(sheets.__getitem__, names), strict=True))
        found, loose = list(sheets.values()), entities[~among(entities, rows)]
        copies = sum(len(sheet.rows) for sheet in found) + len(loose) - len(entities)
        notes.add("copies of rows that are in several tables", copies)
        if len(loose):
            found.append(Sheet(self.taken.fresh(_KINDLESS), loose))
            notes.add(f'rows of no table, put in "{found[-1].name}"', len(loose))
        return found

    def _fill(self) -> None:
        graph = self.graph
        cells = Table.of(["cell", "row", "key", "value"], in_order(*self.shorthand.view("value")))
        numbers = np.repeat(np.arange(len(self.all), dtype=np.int32), [len(sheet.rows) for sheet in self.all])
        members = np.concatenate([ids(()), *(sheet.rows for sheet in self.all)])
        cells = cells.join(Table({"row": members, "sheet": numbers})).sorted(["sheet", "cell"])
        bounds = np.searchsorted(cells["sheet"], np.arange(len(self.all) + 1)).tolist()
        is_key = graph.node_label(2) == graph.values.intern("KeyAtt")
        declared = self._declared()
        for sheet, start, end in zip(self.all, bounds, bounds[1:], strict=False):
            own = cells.take(np.arange(start, end))
            self._fill_one(sheet, own, is_key[own["cell"]], declared.get(sheet, {}))

    def _declared(self) -> dict[Sheet, dict[str, tuple[Value, Value]]]:
        """The type of each column, and its place in the key."""
        found: dict[Sheet, dict[str, tuple[Value, Value]]] = defaultdict(dict)
        if rows := self.graph.annotations.get("declared"):
            for table, name, type, key in zip(
                rows[0].tolist(), *map(self.graph.values.decode_all, rows[1:]), strict=True
            ):
                if table in self.by_node:
                    found[self.by_node[table]][name_of(name)] = type, key
        return found

    def _fill_one(
        self, sheet: Sheet, cells: Table[str], is_key: np.ndarray, declared: dict[str, tuple[Value, Value]]
    ) -> None:
        rows, values = np.searchsorted(sheet.rows, cells["row"]), cells["value"]
        by_name = groups(self.notes.names(cells["key"], "value"))
        # Where some rows lack cells, the fullest one shows the order of the columns.
        places = ranks(rows) if cells.size else rows
        order = sorted(by_name, key=lambda name: int(places[by_name[name]].max()))
        known = [name for name in declared if name in by_name or not len(sheet.rows)]
        sheet.names = self.notes.renamed([*known, *order], self.fit, "columns", sheet.taken)
        keys = []
        for name, fitted in sheet.names.items():
            own = by_name.get(name, ids(()))
            filled = own[values[own] != NULL]
            if np.bincount(rows[filled]).max(initial=0) > 1:
                sheet.repeated[fitted] = rows[filled], values[filled]
                continue
            sheet.columns[fitted] = np.full(len(sheet.rows), NULL, np.int32)
            sheet.columns[fitted][rows[filled]] = values[filled]
            type, place = declared.get(name, (None, None))
            if isinstance(type, str):
                sheet.types[fitted] = type
            if is_key[own].any() or (place and not len(sheet.rows)):
                keys.append((place if isinstance(place, int) else 0, fitted))
        sheet.key = tuple(name for _, name in sorted(keys, key=lambda key: key[0]))


def _table_name(kind: Value, uses: Counter[str]) -> str:
    name = _KINDLESS if kind is None else name_of(kind)
    return (
        f"{kind.namespace}.{name}" if isinstance(kind, Text) and kind.namespace and uses[name] > 1 else name
    )
