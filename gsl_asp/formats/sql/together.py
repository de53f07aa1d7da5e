"""Several relational files as one database. Scripts and servers declare tables, and the others fill them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats.input import Input
from gsl_asp.formats.sql import sqlite
from gsl_asp.formats.sql.assembly import assemble, finished
from gsl_asp.formats.sql.catalog import Catalog, scope
from gsl_asp.formats.sql.dialects import SQLITE, STANDARD
from gsl_asp.formats.sql.dump import run_scripts
from gsl_asp.formats.sql.readings import reading
from gsl_asp.formats.sql.rows import Rows, Source
from gsl_asp.formats.sql.schema import Column, Key, Name, Reference, TableSchema
from gsl_asp.formats.tabular.tables import NO_ROW, ForeignKey, Table, Tables
from gsl_asp.graph.dictionary import NULL, Dictionary, ids
from gsl_asp.graph.graph import Graph

if TYPE_CHECKING:
    from gsl_asp.formats.registry import Format


class _Appended(NamedTuple):
    """Where the rows of a file's table went."""

    table: Table
    rows: Rows
    start: int


def read_together(parts: Sequence[tuple[Format, Input]], name: str) -> Graph:
    catalog = Catalog()
    stored = [source for format, source in parts if format.name == "sqlite"]
    for source in (source for format, source in parts if format.name == "database"):
        from gsl_asp.formats.sql import database

        if file := database.sqlite_file(source):
            stored.append(file)
        else:
            database.read_into(source, catalog)
    run_scripts([source for format, source in parts if format.name == "sql"], catalog)
    joiner = _Joiner(catalog)
    files = [joiner.add_database(source) for source in stored]
    for format, source in parts:
        if format.name not in ("sql", "database", "sqlite"):
            with source.blamed():
                files.append(joiner.add_file(format, source))
    joiner.notice_strays()
    tables = assemble(catalog)
    for appended in files:
        _keep_links(appended, tables)
    return finished(catalog, name, list(tables.values()))


class _Joiner:
    """Each file is read with a dictionary of its own, whose values are then converted to the declared types."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._declared = set(catalog)

    def add_database(self, source: Input) -> dict[str, _Appended]:
        values = Dictionary()
        with source.blamed():
            found = sqlite.tables(source, values)
        self._note(source, found)
        appended = {}
        for table in found.tables:
            rows = self._find(table, source) or self._catalog.add(
                _schema(table, found.tables, Place(source.name))
            )
            self._declared.add(rows)
            appended[table.name] = self._append(rows, table, values, source)
        return appended

    def add_file(self, format: Format, source: Input) -> dict[str, _Appended]:
        values, read = Dictionary(), format.load().tables
        found: Tables = read(source, values, as_text=bool(self._declared))
        unfit = [self._unfit(self._find(table, source), table, values) for table in found.tables]
        if self._declared and any(unfit):
            # Such columns are taken as the file's own reader respells them: 1.234,5 or 31/01/2020.
            written, found = found, read(source, values)
            tables = [
                replace(
                    old, columns=[(new if n in wanted else old).columns[n] for n in range(len(old.columns))]
                )
                for old, new, wanted in zip(written.tables, found.tables, unfit, strict=True)
            ]
            found = found._replace(tables=tables)
        self._note(source, found)
        appended = {}
        for table in found.tables:
            columns = list(map(Column, table.column_names))
            own = TableSchema(Name(table.name), Place(source.name, table.line), columns=columns)
            rows = self._find(table, source) or self._catalog.add(own)
            appended[table.name] = self._append(rows, table, values, source)
        return appended

    def notice_strays(self) -> None:
        """A file that fills no declared table, while such a table stays empty, may be misnamed."""
        empty = [rows.schema.name.text for rows in self._declared if not rows.size]
        for schema in (rows.schema for rows in self._catalog if empty and rows not in self._declared):
            text = f"{schema.place.file}: no table `{schema.name}` is declared, so it has no types, keys or links"
            self._catalog.notes.warn("; ".join(filter(None, [text, suggestion(schema.name.text, empty)])))

    def _find(self, table: Table, source: Input) -> Rows | None:
        """`orders.csv` fills `Orders` in whichever schema, and `sales.orders.csv` that of `sales`."""
        catalog, (prefix, _, name) = self._catalog, table.name.rpartition(".")
        prefixed = (rows for rows in catalog.named(name) if scope(rows.schema.name.schema) == scope(prefix))
        found = catalog.find(Name(table.name)) or next(prefixed, None)
        if found is None and catalog.named(table.name):
            raise source.error(
                f"several schemas have a table `{table.name}`", hint="name the file SCHEMA.TABLE.csv"
            )
        return found

    def _unfit(self, rows: Rows | None, table: Table, values: Dictionary) -> set[int]:
        """The columns that no declared type can read as they are written."""
        if rows is None or rows not in self._declared:
            return set(range(len(table.columns)))
        unfit = set()
        positions = rows.schema.find_all(table.column_names)
        for number, (position, terms) in enumerate(zip(positions, table.columns, strict=True)):
            read = reading("" if position is None else rows.schema.columns[position].type, STANDARD)
            cells = values.decode_all(np.unique(terms[terms != NULL])) if read.fits else []
            if not all(type(read.convert(cell)) in read.fits for cell in cells):
                unfit.add(number)
        return unfit

    def _append(self, rows: Rows, table: Table, values: Dictionary, source: Input) -> _Appended:
        schema, place = rows.schema, Place(source.name, table.line)
        rows.settle()
        appended = _Appended(table, rows, rows.size)
        if rows not in self._declared:
            self._widen(rows, table, source)
        positions = schema.positions_of(table.column_names, place)
        if len(filled := set(positions)) < len(positions):
            raise GslError(f"two columns stand for the same one of `{schema.name}`", place)
        if lacking := [c.name for n, c in enumerate(schema.columns) if n not in filled and not c.generated]:
            what = "their defaults" if rows in self._declared else "nulls"
            self._catalog.notes.warn(
                f"{source.name} lacks columns of `{schema.name}`, which get {what}: {_listed(lacking)}"
            )
        lines = table.lines(ids(range(table.size))).tolist() if table.lines else [0] * table.size
        for terms in table.columns:
            values.decode_all(terms)  # fetches what a pool holds at once, not value by value
        dialect = SQLITE if table.types and schema.dialect.is_sqlite else STANDARD
        rows.add_columns(Source(source.name, dialect, positions, values.decode), lines, table.columns)
        return appended

    def _widen(self, rows: Rows, table: Table, source: Input) -> None:
        positions = rows.schema.find_all(table.column_names)
        new = [name for name, position in zip(table.column_names, positions, strict=True) if position is None]
        if new:
            self._catalog.notes.warn(
                f"{source.name} has more columns than {rows.schema.place.file}, whose rows get nulls: {_listed(new)}"
            )
        for column in map(Column, new):
            rows.schema.columns.append(column)
            rows.add_column(column)

    def _note(self, source: Input, found: Tables) -> None:
        for text in found.assumptions:
            self._catalog.notes.assume(f"{source.name}: {text}")
        for text in found.warnings:
            self._catalog.notes.warn(f"{source.name}: {text}")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _schema(table: Table, others: Sequence[Table], place: Place) -> TableSchema:
    """Of a table in an SQLite file."""
    names = {other.name: other.column_names for other in others}

    def named(table: str, positions: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(names[table][position] for position in positions)

    return TableSchema(
        Name(table.name),
        place,
        SQLITE,
        list(map(Column, table.column_names, table.types)),
        Key(named(table.name, table.key), place) if table.key else None,
        references=[
            Reference(named(table.name, key.columns), Name(key.table), named(key.table, key.targets), place)
            for key in table.foreign_keys
        ],
    )


def _keep_links(file: dict[str, _Appended], tables: dict[Rows, Table]) -> None:
    """Within its file, a foreign key leads where that file's reader says."""
    for table, rows, start in file.values():
        for own in table.foreign_keys:
            parent = file[own.table]
            if rows not in tables or parent.rows not in tables:
                continue
            whole, target = tables[rows], tables[parent.rows]
            columns = tuple(rows.schema.position(table.column_names[n], Place()) for n in own.columns)
            key = next(
                (k for k in whole.foreign_keys if (k.columns, k.table) == (columns, target.name)), None
            )
            if key is None:
                key = ForeignKey(
                    columns, target.name, np.full(whole.size, NO_ROW, np.int32), target.namespace
                )
                tables[rows] = replace(whole, foreign_keys=[*whole.foreign_keys, key])
            linked = np.flatnonzero(own.rows != NO_ROW)
            key.rows[start + linked] = parent.start + own.rows[linked]
