"""From a catalog to finished tables: partitions joined, generated columns computed, foreign keys followed."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence
from functools import cache
from itertools import repeat

import numpy as np

from gsl_asp.errors import GslError
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.literals import Literals
from gsl_asp.formats.sql.readings import reading
from gsl_asp.formats.sql.rows import Rows, check_text, folded
from gsl_asp.formats.sql.schema import Column, Reference
from gsl_asp.formats.tabular.tables import NO_ROW, ForeignKey, Table, first_rows, to_graph
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import write
from gsl_asp.values.types import Value


def assemble(catalog: Catalog) -> dict[Rows, Table]:
    for table in catalog:
        table.settle()
    by_schema = {table.schema: table for table in catalog}
    kept = []
    for table in catalog:
        whole = table.schema
        while whole.partition_of:
            whole = whole.partition_of
        if whole is not table.schema:
            _join_partition(table, by_schema[whole], catalog)
        elif table.schema.temporary or not table.columns:
            why = "is temporary" if table.columns else "has no columns"
            catalog.notes.assume(f"the table `{table.schema.name}` {why}, and is not read")
        else:
            kept.append(table)
    for table in kept:
        _compute_generated(table, catalog)
    linker = _Linker(catalog, [table for table in kept if table.columns])
    return {table: linker.table(table) for table in linker.namespaces}


def _join_partition(part: Rows, whole: Rows, catalog: Catalog) -> None:
    catalog.notes.assume(f"the partition `{part.schema.name}` is read as part of `{whole.schema.name}`")
    positions = part.schema.positions_of([column.name for column in whole.schema.columns], part.schema.place)
    for position, terms in zip(positions, whole.columns, strict=True):
        terms += part.columns[position]
    whole.lines += part.lines
    whole.files += part.files
    whole.lacks_generated |= part.lacks_generated
    whole.schema.references += part.schema.references


def _compute_generated(table: Rows, catalog: Catalog) -> None:
    """Dumps leave generated columns out. One that cannot be computed is better absent than null."""
    schema = table.schema
    for column in [column for column in schema.columns if column.generated and table.lacks_generated]:
        position = schema.columns.index(column)
        try:
            table.columns[position] = _generated(table, column, catalog)
        except GslError as error:
            catalog.notes.warn(
                f"the generated column `{schema.name}`.`{column.name}` is left out: {error.cause}"
            )
            del schema.columns[position], table.columns[position]


def _generated(table: Rows, column: Column, catalog: Catalog) -> array[int]:
    from sqlglot import exp

    formula, values = column.generated, catalog.values
    assert formula
    names = list({used.name.lower() for used in formula.tree.find_all(exp.Column)})
    literals = Literals(formula.dialect, catalog.notes.warn)
    convert = reading(column.type, formula.dialect).convert

    @cache
    def term(terms: tuple[int, ...]) -> int:
        row = dict(zip(names, map(values.decode, terms), strict=True))
        return values.intern(
            check_text(convert(literals.evaluate(formula.tree, row, formula.text)), formula.place)
        )

    used = [table.columns[table.schema.position(name, formula.place)] for name in names]
    rows = zip(*used, strict=True) if used else repeat((), table.size)
    given = table.columns[table.schema.columns.index(column)]
    return array("i", (term(row) if own == NULL else own for own, row in zip(given, rows, strict=True)))


class _Linker:
    def __init__(self, catalog: Catalog, tables: Sequence[Rows]) -> None:
        self._catalog = catalog
        self._values = catalog.values
        self._indexes: dict[tuple[Rows, tuple[int, ...]], dict[tuple[Hashable, ...], int]] = {}
        several = len({table.schema.name.schema for table in tables}) > 1
        self.namespaces = {
            t: t.schema.name.schema if several or t.schema.name.prefixed else None for t in tables
        }

    def table(self, rows: Rows) -> Table:
        schema, files = rows.schema, rows.files
        key = self._own_positions(rows, schema.primary_key.columns) if schema.primary_key else ()
        if schema.primary_key and not any(column.generated for column in schema.columns):
            key = schema.positions(schema.primary_key)
        if key:
            self._notice_repeats(rows, key)
        followed = filter(None, (self._follow(rows, reference) for reference in schema.references))
        return Table(
            schema.name.text,
            [column.name for column in schema.columns],
            [np.frombuffer(column, np.int32) for column in rows.columns],
            key,
            list({(k.columns, k.namespace, k.table, k.targets): k for k in followed}.values()),
            line=schema.place.line,
            lines=np.frombuffer(rows.lines, np.int32).__getitem__,
            namespace=self.namespaces[rows],
            types=[column.type for column in schema.columns],
            file=schema.place.file,
            files=lambda numbers: [files[number] for number in numbers.tolist()],
        )

    def _own_positions(self, table: Rows, names: Sequence[str]) -> tuple[int, ...]:
        """Empty unless the table has them all."""
        found = [position for position in table.schema.find_all(names) if position is not None]
        return tuple(found) if len(found) == len(names) else ()

    def _canonical(self, table: Rows, positions: tuple[int, ...]) -> list[Ids]:
        return [self._values.canonical(np.frombuffer(table.columns[n], np.int32)) for n in positions]

    def _notice_repeats(self, table: Rows, key: tuple[int, ...]) -> None:
        columns = np.stack(self._canonical(table, key))
        order = np.lexsort(columns)
        repeats = np.flatnonzero(~np.diff(columns[:, order]).any(axis=0))
        if len(repeats):
            at = repeats[order[repeats + 1].argmin()]
            first, second = order[at : at + 2].tolist()
            text = ",".join(write(self._values.decode(table.columns[position][first])) for position in key)
            self._catalog.notes.warn(
                f"the primary key of `{table.schema.name}` is not unique: {table.place(second)} repeats "
                f"`{text[:60]}` from {table.place(first)}"
            )

    def _follow(self, table: Rows, reference: Reference) -> ForeignKey | None:
        parent = self._catalog.find(reference.table)
        if parent and parent.schema.partition_of:  # PostgreSQL repeats a foreign key for each partition
            return None
        key = parent and parent.schema.primary_key
        names = reference.targets or (key.columns if key else ())
        columns = self._own_positions(table, reference.columns)
        targets = self._own_positions(parent, names) if parent in self.namespaces and parent else ()
        if not parent or not columns or len(targets) != len(columns):
            wanted = (
                f"`{reference.table}({', '.join(names)})`"
                if names
                else f"a primary key of `{reference.table}`"
            )
            self._catalog.notes.warn(
                f"the foreign key `{table.schema.name}({', '.join(reference.columns)})` gives no links: "
                f"it needs {wanted}, and there is none that fits"
            )
            return None
        if (parent, targets) not in self._indexes:
            self._indexes[parent, targets] = first_rows(
                [c.tolist() for c in self._canonical(parent, targets)]
            )
        own = self._canonical(table, columns)
        rows = ids(
            map(
                self._indexes[parent, targets].get,
                zip(*(c.tolist() for c in own), strict=True),
                repeat(NO_ROW),
            )
        )
        has_null = (np.stack(own) == NULL).any(axis=0)
        rows[has_null] = NO_ROW
        missed = np.flatnonzero((rows == NO_ROW) & ~has_null)
        if len(missed):
            rows[missed] = self._loosely([self._values.decode_all(c[missed]) for c in own], parent, targets)
        return ForeignKey(columns, parent.schema.name.text, rows, self.namespaces[parent], targets)

    def _loosely(self, columns: list[list[Value]], parent: Rows, targets: tuple[int, ...]) -> Ids:
        """The rows that keys lead to under the type and the collation of the columns that they refer to."""
        schema = parent.schema
        compared: list[list[Hashable]] = []
        for column, target in zip(columns, targets, strict=True):
            converted = map(reading(schema.columns[target].type, schema.dialect).convert, column)
            compared.append(list(map(folded, converted) if schema.ignores_case(target) else converted))
        index = first_rows([parent.compared(target) for target in targets])
        return ids(map(index.get, zip(*compared, strict=True), repeat(NO_ROW)))


def finished(catalog: Catalog, name: str, tables: Sequence[Table] | None = None) -> Graph:
    """The graph of a catalog, or of its tables if they are already assembled."""
    tables = list(assemble(catalog).values()) if tables is None else tables
    return to_graph(name, catalog.values, tables, catalog.notes.assumptions, catalog.notes.warnings)
