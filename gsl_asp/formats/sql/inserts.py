"""`INSERT ... VALUES` and `COPY ... FROM stdin`."""

from __future__ import annotations

import re
from typing import Final, Literal, NamedTuple

from gsl_asp.errors import GslError, Place, counted
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.dialects import CHOOSE, STANDARD, Dialect
from gsl_asp.formats.sql.literals import Literals, copied_value
from gsl_asp.formats.sql.rows import Rows, Source
from gsl_asp.formats.sql.schema import Column, Name, TableSchema
from gsl_asp.formats.sql.script import Script, Statement
from gsl_asp.formats.sql.statements import not_understood
from gsl_asp.formats.sql.words import Words, words_of
from gsl_asp.values.types import Value

_MODIFIERS: Final = ("LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "OR ABORT", "OR FAIL", "OR ROLLBACK", "INTO")
_ENDING: Final = re.compile(
    r"\s*(?P<ignore>ON\s+CONFLICT\s*(\([^()]*\)\s*|ON\s+CONSTRAINT\s+\S+\s+)?DO\s+NOTHING)?\s*(RETURNING\b[^()]*)?",
    re.IGNORECASE,
)


class _Target(NamedTuple):
    """What the words before the rows say."""

    table: Rows
    sources: dict[int, Source]  # by the number of cells
    conflict: Literal["ignore", "replace"] | None
    has_rows: bool


class Inserter:
    def __init__(self, script: Script, catalog: Catalog, date_order: str | None) -> None:
        self.date_order = date_order
        self.zero_is_numbered = script.dialect.is_mysql
        self.may_declare = False  # whether rows may make their own table, as in a dump of data alone
        self._script = script
        self._catalog = catalog
        self._targets: dict[str, _Target] = {}
        self._last: tuple[str, _Target] | None = None

    def forget(self) -> None:
        """After a statement that may change what a name or a cell means."""
        self._targets.clear()
        self._last = None

    def insert(self, schema: str | None) -> None:
        script, start = self._script, self._script.position
        target = self._target(schema)
        table, sources, first_row = target.table, target.sources, target.table.size
        rows = script.rows() if target.has_rows else [(script.line(start), [])]
        for line, cells in rows:
            if len(cells) not in sources:
                raise _ragged(Place(script.file, line), len(cells), max(sources), table)
            table.add(sources[len(cells)], (line,), cells)
        conflict = target.conflict
        if script.text.startswith(script.delimiter, script.position):
            script.position += len(script.delimiter)
        else:
            rest = script.statement(after_rows=True)
            if not (ending := _ENDING.fullmatch(rest.text)):
                raise self._unexpected(rest)
            conflict = "ignore" if ending["ignore"] else conflict
        if conflict:
            table.on_conflict(first_row, conflict)
        if script.dialect.is_postgresql and len(cells) < len(table.columns):
            table.convert()  # tables may share a sequence

    def copy(self, words: Words, statement: Statement) -> None:
        name = words.name()
        names = words.names() if words.peek() == "(" else None
        if not words.take("FROM STDIN") or words:
            raise not_understood(statement, words.dialect)
        table = self._table(name, names, statement.place)
        positions = _positions(table.schema, names, statement.place, all_columns=False)
        source = Source(self._script.file, words.dialect, positions, copied_value, date_order=self.date_order)
        for first, lines in self._script.copied(statement.place):
            for number, line in enumerate(lines, first):
                if line.count("\t") + 1 != max(len(positions), 1):
                    raise _ragged(Place(source.file, number), line.count("\t") + 1, len(positions), table)
            table.add(source, range(first, first + len(lines)), "\t".join(lines).split("\t"))

    def _target(self, schema: str | None) -> _Target:
        script, start = self._script, self._script.position
        if self._last and script.text.startswith(self._last[0], start):
            script.position += len(self._last[0])
            return self._last[1]
        head = script.statement(up_to_values=True)
        if head.text not in self._targets:
            self._targets[head.text] = self._read_head(words_of(head, script.dialect, schema), head)
        self._last = script.text[start : script.position], self._targets[head.text]
        return self._last[1]

    def _read_head(self, words: Words, head: Statement) -> _Target:
        dialect, conflict = words.dialect, None
        while word := words.take("INSERT", "OR REPLACE", "REPLACE", "OR IGNORE", "IGNORE", *_MODIFIERS):
            conflict = word.split()[-1] if word.endswith(("REPLACE", "IGNORE")) else conflict
            if word == "INTO":
                break
        name = words.name()
        if words.take("AS", "WITH"):
            words.skip()
        names = words.names() if words.peek() == "(" and words.peek(1) not in ("SELECT", "WITH") else None
        words.take("OVERRIDING SYSTEM VALUE")
        ending = words.take("VALUES", "VALUE", "DEFAULT VALUES")
        if not ending:
            raise not_understood(head, dialect)
        has_rows = ending != "DEFAULT VALUES"
        table = self._table(name, names, head.place)
        literals = Literals(dialect, self._catalog.notes.warn)
        numbered: tuple[Value, ...] = (None,) if dialect.sqlglot in ("sqlite", "mysql") else ()
        numbered += (0,) * self.zero_is_numbered
        sources = {
            len(positions): Source(
                self._script.file,
                dialect,
                positions,
                literals.cell,
                literals.text_cell,
                numbered,
                self.date_order,
            )
            for positions in (_layouts(table.schema, names, head.place, dialect) if has_rows else [()])
        }
        return _Target(
            table, sources, "replace" if conflict == "REPLACE" else "ignore" if conflict else None, has_rows
        )

    def _table(self, name: Name, names: tuple[str, ...] | None, place: Place) -> Rows:
        catalog, dialect = self._catalog, self._script.dialect
        if name.text.lower().startswith("sqlite_") and not catalog.find(name):
            if name.text.lower() in ("sqlite_schema", "sqlite_master"):
                catalog.notes.warn("virtual tables are not read, only the tables that store them")
            widths = {"sqlite_sequence": 2, "sqlite_stat1": 3}
            names = names or tuple(map(str, range(widths.get(name.text.lower(), 6))))
            return Rows(
                TableSchema(name, place, dialect, list(map(Column, names))), catalog.values, catalog.notes
            )
        if self.may_declare and names:
            catalog.notes.warn(
                "no table is declared, so there are no types, keys or links: --combine adds a schema"
            )
            table = catalog.find(name) or catalog.add(TableSchema(name, place, dialect))
            table.settle()
            for column in (Column(name) for name in names if table.schema.find(name) is None):
                table.schema.columns.append(column)
                table.add_column(column)
        table = catalog.get(name, place)
        catalog.notice_trigger(table, "INSERT")
        return table

    def _unexpected(self, rest: Statement) -> GslError:
        dialect = self._script.dialect
        if re.match(r"(?i)\s*(ON|AS|RETURNING|UNION)\b", rest.text):
            return not_understood(Statement(rest.text.strip(), rest.place), dialect)
        hint = f"if this is SQL Server's, {CHOOSE}" if dialect == STANDARD else None
        return GslError("a comma or a semicolon is missing before this", rest.place, hint)


def _positions(
    table: TableSchema, names: tuple[str, ...] | None, place: Place, all_columns: bool
) -> tuple[int, ...]:
    if names is None:
        return tuple(n for n, column in enumerate(table.columns) if all_columns or not column.generated)
    positions = table.positions_of(names, place)
    if len(set(positions)) < len(positions):
        raise GslError("a column is named twice", place)
    return positions


def _layouts(
    table: TableSchema, names: tuple[str, ...] | None, place: Place, dialect: Dialect
) -> list[tuple[int, ...]]:
    """The lists of columns that a row may have cells for."""
    positions = _positions(table, names, place, all_columns=dialect.is_postgresql or dialect.is_mysql)
    if names is not None:
        return [positions]
    if dialect.is_sqlserver:
        return [positions, tuple(position for position in positions if not table.columns[position].counter)]
    return [positions, _positions(table, None, place, all_columns=False), *[()] * dialect.is_mysql]


def _ragged(place: Place, cells: int, wanted: int, table: Rows) -> GslError:
    return GslError(
        f"this row has {counted(cells, 'value')}, but `{table.schema.name}` takes {wanted} here", place
    )
