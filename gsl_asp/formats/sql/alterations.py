"""`ALTER TABLE`. An action that is neither understood nor known to leave rows alone is an error."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Final, TypeVar

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.sql import definitions
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.rows import Rows
from gsl_asp.formats.sql.schema import Column, Key, Reference, TableSchema
from gsl_asp.formats.sql.words import Words

_HARMLESS: Final = (
    *("OWNER", "ENABLE", "DISABLE", "FORCE", "NO FORCE", "CLUSTER", "REPLICA", "VALIDATE", "SET", "RESET"),
    *("CHECK", "NOCHECK", "REBUILD", "ALTER CONSTRAINT", "ALTER INDEX", "INHERIT", "NO INHERIT", "ENGINE"),
    *("RENAME INDEX", "RENAME KEY", "RENAME CONSTRAINT", "COMMENT", "DEFAULT", "CHARACTER", "CHARSET"),
    *("COLLATE", "CONVERT TO", "ROW_FORMAT", "ALGORITHM", "LOCK", "PARTITION BY"),
)
_Constraint = TypeVar("_Constraint", Key, Reference)


def alter_table(words: Words, catalog: Catalog, guarded: bool) -> None:
    """`words` are those after `TABLE`. Under a condition, the table need not exist."""
    place = words.place
    guarded |= bool(words.take("IF EXISTS"))
    words.take("ONLY")
    name = words.name()
    words.take("WITH CHECK", "WITH NOCHECK", "*")
    verb = ""
    for action in words.items():
        # pg_dump says ALTER TABLE of views and sequences too, and with --clean of tables that are yet to come.
        goes_on = verb == "ADD" and action.dialect.is_sqlserver  # there, one ADD has a list
        if not goes_on and action.peek(1) != "SCHEMA" and action.take(*_HARMLESS):
            continue
        is_cleaning = action.peek(1) in ("CONSTRAINT", "FOREIGN") or action.peek(3) == "DROP"
        if (guarded or (is_cleaning and action.peek() != "ADD")) and not catalog.find(name):
            continue
        table = catalog.get(name, place)
        table.settle()
        verb = (
            action.take("ADD", "DROP", "ALTER", "MODIFY", "CHANGE", "RENAME")
            or verb * action.dialect.is_sqlserver
        )
        _act(verb, action, table, catalog)


def _act(verb: str, words: Words, table: Rows, catalog: Catalog) -> None:
    schema, place = table.schema, words.place
    if verb == "ADD":
        words.take("COLUMN")
        for item in words.bracketed().items() if words.peek() == "(" else [words]:
            _add(item, table, catalog)
    elif verb == "DROP":
        _drop(words, table)
    elif verb == "RENAME" and (words.take("TO", "AS") or not (words.peek(1) or words.peek() == "COLUMN")):
        new = words.name()
        old = schema.name
        catalog.rename(
            table, new if new.prefixed else replace(old, text=new.text, identity=new.identity), place
        )
    elif verb:
        words.take("COLUMN")
        position = schema.position(words.identifier(), place)
        if verb in ("RENAME", "CHANGE"):
            words.take("TO")
            _rename_column(table, position, words.identifier(), catalog, place)
        if verb != "RENAME":
            _alter_column(words, table, position, catalog)
    elif words.take("AUTO_INCREMENT"):
        definitions.count_from(words, schema)
    elif words.take("ATTACH PARTITION"):
        partition = catalog.get(words.name(), place).schema
        above: TableSchema | None = schema
        while above and above is not partition:
            above = above.partition_of
        if above:
            raise GslError(f"`{partition.name}` cannot be a partition of itself", place)
        partition.partition_of = schema
    elif words.take("SET SCHEMA"):
        catalog.rename(table, replace(schema.name, schema=words.identifier(), prefixed=True), place)
    else:
        raise words.unexpected("a known action")


def _add(words: Words, table: Rows, catalog: Catalog) -> None:
    if words.take("IF NOT EXISTS"):
        start, name = words.position, words.identifier()
        words.position = start
        if table.schema.find(name) is not None:
            return
    if not definitions.add_constraint(words, table.schema, catalog):
        table.add_column(definitions.add_column(words, table.schema, catalog))
        _move(words, table, len(table.columns) - 1)


def _move(words: Words, table: Rows, position: int) -> None:
    """MySQL's `FIRST` and `AFTER`, which matter to an `INSERT` that names no columns."""
    if where := words.take("FIRST", "AFTER"):
        column, terms = table.schema.columns.pop(position), table.columns.pop(position)
        position = 0 if where == "FIRST" else table.schema.position(words.identifier(), words.place) + 1
        table.schema.columns.insert(position, column)
        table.columns.insert(position, terms)


def _drop(words: Words, table: Rows) -> None:
    schema = table.schema
    if words.take("PRIMARY KEY"):
        schema.primary_key = None
        return
    is_constraint = bool(words.take("CONSTRAINT", "FOREIGN KEY", "CHECK", "INDEX", "KEY"))
    is_constraint = is_constraint or (not words.take("COLUMN") and words.dialect.is_sqlserver)
    may_lack = words.take("IF EXISTS")
    if words.peek() == "PARTITION" and words.dialect.is_mysql:
        raise words.unexpected("a column or a constraint")
    name = words.identifier()
    if is_constraint:

        def is_meant(key: Key | Reference, suffix: str) -> bool:
            implied = "_".join([schema.name.text, *(key.columns if suffix != "pkey" else ()), suffix])
            return (key.name or implied).casefold() == name.casefold()

        if schema.primary_key and is_meant(schema.primary_key, "pkey"):
            schema.primary_key = None
        schema.unique = [key for key in schema.unique if not is_meant(key, "key")]
        schema.references = [key for key in schema.references if not is_meant(key, "fkey")]
        schema.checks = [check for check in schema.checks if (check.name or "").casefold() != name.casefold()]
    elif not may_lack or schema.find(name) is not None:
        position = schema.position(name, words.place)
        if schema.primary_key and position in schema.positions(schema.primary_key):
            schema.primary_key = None
        schema.unique = [key for key in schema.unique if position not in schema.positions(key)]
        schema.references = [key for key in schema.references if position not in schema.positions(key)]
        schema.checks = [check for check in schema.checks if not _mention(name).search(check.condition.text)]
        del schema.columns[position], table.columns[position]


def _mention(column: str) -> re.Pattern[str]:
    """Finds a column in a condition."""
    return re.compile(rf"(?<![\w']){re.escape(column)}(?![\w'])", re.IGNORECASE)


def _rename_column(table: Rows, position: int, new: str, catalog: Catalog, place: Place) -> None:
    schema = table.schema
    old = schema.columns[position].name
    if new != old:
        schema.check_unused(new, place)

    def renamed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new if name.casefold() == old.casefold() else name for name in names)

    def key(constraint: _Constraint) -> _Constraint:
        return replace(constraint, columns=renamed(constraint.columns))

    schema.columns[position].name = new
    schema.primary_key = schema.primary_key and key(schema.primary_key)
    schema.unique, schema.references = list(map(key, schema.unique)), list(map(key, schema.references))
    for number, check in enumerate(schema.checks):
        text = _mention(old).sub(lambda _: new, check.condition.text)
        if check.column is None:
            schema.checks[number] = replace(check, condition=replace(check.condition, text=text))
        elif check.column == old:
            schema.checks[number] = replace(check, column=new)
    for other in catalog:
        other.schema.references = [
            replace(r, targets=renamed(r.targets)) if catalog.find(r.table) is table else r
            for r in other.schema.references
        ]


def _alter_column(words: Words, table: Rows, position: int, catalog: Catalog) -> None:
    schema = table.schema
    column, declared = schema.columns[position], schema.columns[position].type
    if action := words.take("SET NOT NULL", "DROP NOT NULL"):
        column.not_null = action.startswith("SET")
    elif action := words.take("SET DEFAULT", "DROP DEFAULT", "DROP IDENTITY"):
        definitions.set_default(column, words.expression() if action.startswith("SET") else None, catalog)
    elif words.take("ADD"):
        definitions.read_option(words, column, schema, catalog)
    elif words.take("SET DATA TYPE", "TYPE"):
        definitions.read_type(words, column, schema, catalog)
        if table.size and words.seek("USING"):
            _check_plain_cast(words, column)
    elif words.peek() in ("SET", "RESET", "RESTART", "DROP") and words.peek(1) != "(":
        if column.counter:
            definitions.read_sequence(words, column.counter)
    elif not (words.dialect.is_postgresql and words.peek() in ("SET", "RESET")):
        new = schema.columns[position] = definitions.read_column(words, schema, catalog, column.name)
        if words.dialect.is_sqlserver:
            new.counter, new.default = column.counter, column.default
        elif new.counter:
            numbers = [value for value in table.compared(position) if type(value) is int]
            new.counter.next = max(numbers, default=0) + 1
        column = new
    if column.type != declared:
        table.retype(position)
    _move(words, table, position)


def _check_plain_cast(words: Words, column: Column) -> None:
    using = words.expression()
    if not re.fullmatch(
        rf'\(?"?{re.escape(column.name)}"?\s*(::[\w ."]+(\([\d, ]+\))?)?\)?', using.text, re.I
    ):
        raise GslError(f"`USING {using.text}` changes data in a way that is not understood", using.place)
