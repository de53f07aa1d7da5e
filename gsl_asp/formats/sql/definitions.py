"""`CREATE TABLE`, and the definitions of columns and constraints in it. Options of storage are passed over."""

from __future__ import annotations

import re
from copy import copy
from dataclasses import replace
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.schema import Check, Column, Counter, Expression, Key, Name, Reference, TableSchema
from gsl_asp.formats.sql.words import Words

MAX_COLUMNS: Final = 5000  # MySQL allows 4,096, and the others fewer

_OPTIONS: Final = frozenset(
    {"CONSTRAINT", "NOT", "NULL", "DEFAULT", "PRIMARY", "UNIQUE", "REFERENCES", "FOREIGN", "CHECK", "COLLATE"}
    | {"GENERATED", "AS", "IDENTITY", "AUTO_INCREMENT", "AUTOINCREMENT", "COMMENT", "ON", "FOR", "USING"}
    | {"FIRST", "AFTER", "INVISIBLE", "ROWGUIDCOL"}
)
_NEXT_VALUE: Final = re.compile(r"\(*(?:nextval\(+'([^']+)'.*|NEXT VALUE FOR ([^()]+)\)*)", re.IGNORECASE)
_SERIAL: Final = re.compile(r"(SMALL|BIG)?SERIAL\d?", re.IGNORECASE)


def create_table(words: Words, catalog: Catalog, temporary: bool, if_absent: bool) -> None:
    """`words` are those after `TABLE`."""
    place = words.place
    if_absent |= bool(words.take("IF NOT EXISTS"))
    name = words.name()
    if if_absent and catalog.exactly(name):
        return
    table = TableSchema(name, place, words.dialect, temporary=temporary or name.text.startswith("#"))
    if words.take("PARTITION OF"):
        table.partition_of = catalog.get(words.name(), place).schema
        table.columns = list(map(copy, table.partition_of.columns))
    elif words.peek() == "LIKE":
        _like(words, table, catalog)
    elif words.peek() == "(" and words.peek(1) != "SELECT":
        for item in words.bracketed().items():
            if item.peek() == "LIKE":
                _like(item, table, catalog)
            elif not add_constraint(item, table, catalog):
                add_column(item, table, catalog)
            elif item.seek("ON CONFLICT"):
                _notice_conflict(item, table, catalog)
        _table_options(words, table, catalog)
    else:
        raise _from_query(table)
    _number_by_rowid(table)
    catalog.add(table)


def _from_query(table: TableSchema) -> GslError:
    hint = "load the script into its database, and check that or a dump of it"
    return GslError(
        f"`{table.name}` takes its columns from a query or a type, which is not read", table.place, hint
    )


def _like(words: Words, table: TableSchema, catalog: Catalog) -> None:
    words.take("LIKE")
    model = catalog.get(words.name(), words.place).schema
    if words.dialect.is_mysql or words.take("INCLUDING ALL"):
        table.columns += (replace(column, counter=column.counter and Counter()) for column in model.columns)
        table.primary_key, table.unique, table.checks = model.primary_key, [*model.unique], [*model.checks]
    elif words:
        raise words.unexpected("`INCLUDING ALL` or nothing")
    else:
        table.columns += (replace(column, counter=None, default=None) for column in model.columns)


def _table_options(words: Words, table: TableSchema, catalog: Catalog) -> None:
    while option := words.seek("INHERITS", "AUTO_INCREMENT", "COLLATE", "SELECT", "AS"):
        if option == "INHERITS":
            inherited: dict[str, Column] = {}
            for item in words.bracketed().items():
                parent = catalog.get(item.name(), table.place).schema
                inherited |= {column.name: copy(column) for column in parent.columns}
                catalog.notes.warn(
                    f"the rows of `{table.name}` are not rows of `{parent.name}`, which it inherits from"
                )
            table.columns = list((inherited | {column.name: column for column in table.columns}).values())
        elif option == "AUTO_INCREMENT":
            count_from(words, table)
        elif option == "COLLATE":
            words.take("=")
            table.collation = words.identifier()
        elif words.peek() not in ("NODE", "EDGE"):
            raise _from_query(table)


def count_from(words: Words, table: TableSchema) -> None:
    """MySQL's `AUTO_INCREMENT = 7`."""
    words.take("=")
    start = words.integer()
    for column in table.columns:
        if column.counter:
            column.counter.next = max(column.counter.next, start)


def _number_by_rowid(table: TableSchema) -> None:
    """SQLite numbers an `INTEGER PRIMARY KEY`, and no other database takes a row without that value."""
    if table.dialect.sqlglot == "sqlite" and table.primary_key and len(table.primary_key.columns) == 1:
        column = table.columns[table.positions(table.primary_key)[0]]
        if column.type.upper() == "INTEGER":
            column.counter = column.counter or Counter(is_rowid=True)


def add_column(words: Words, table: TableSchema, catalog: Catalog) -> Column:
    column = read_column(words, table, catalog)
    table.check_unused(column.name, column.place)
    if len(table.columns) >= MAX_COLUMNS:
        raise GslError(f"`{table.name}` has more than the limit of {MAX_COLUMNS:,} columns", column.place)
    table.columns.append(column)
    return column


def read_column(words: Words, table: TableSchema, catalog: Catalog, name: str | None = None) -> Column:
    """The table gets the column's constraints, but not the column."""
    column = Column(place=words.place, name=name or words.identifier())
    read_type(words, column, table, catalog)
    if _SERIAL.fullmatch(column.type) and not words.dialect.is_sqlite:
        column.counter = catalog.sequence(own_sequence(table, column))
        column.counter.next = 1
    while words and words.peek() not in ("FIRST", "AFTER"):
        if not add_constraint(words, table, catalog, column):
            read_option(words, column, table, catalog)
    return column


def read_type(words: Words, column: Column, table: TableSchema, catalog: Catalog) -> None:
    start = words.position
    while words and words.peek() not in _OPTIONS:
        words.skip()
    column.type = re.sub(r'\[(\D[^\]]*)\]|"([^"]*)"', lambda found: found[1] or found[2], words.text(start))
    if column.domain:
        table.checks = [check for check in table.checks if check.column != column.name]
    column.domain = domain = catalog.domains.get(column.type.rpartition(".")[2].casefold())
    if domain:
        base = domain.columns[0]
        column.type, column.not_null, column.default = base.type, base.not_null, base.default
        table.checks += (replace(check, column=column.name) for check in domain.checks)


def read_option(words: Words, column: Column, table: TableSchema, catalog: Catalog) -> None:
    if words.take("NOT NULL"):
        column.not_null = True
    elif words.take("ON DELETE SET", "ON UPDATE SET", "ON UPDATE", "COMMENT"):
        words.skip()
    elif words.take("ON CONFLICT"):
        _notice_conflict(words, table, catalog)
    elif words.take("DEFAULT"):
        set_default(
            column, words.expression(_OPTIONS) if words.peek() != "NEXT" else words.expression(), catalog
        )
    elif words.take("COLLATE"):
        column.collation = words.name().text
    elif words.take("AUTO_INCREMENT", "AUTOINCREMENT"):
        column.counter = Counter()
    elif words.take("GENERATED ALWAYS AS IDENTITY", "GENERATED BY DEFAULT AS IDENTITY"):
        options = words.bracketed() if words.peek() == "(" else None
        named = options and options.take("SEQUENCE NAME")
        column.counter = catalog.sequence(
            options.name() if options and named else own_sequence(table, column)
        )
        column.counter.next = 1
        if options:
            read_sequence(options, column.counter)
    elif words.take("IDENTITY"):
        numbers = [item.integer() for item in words.bracketed().items()] if words.peek() == "(" else []
        start, step, *_ = *numbers, 1, 1
        column.counter = Counter(start, step)
    elif words.take("AS"):
        column.generated = words.expression(_OPTIONS | {"STORED", "VIRTUAL", "PERSISTED", "PERSISTENT"})
    else:
        words.skip()


def _notice_conflict(words: Words, table: TableSchema, catalog: Catalog) -> None:
    if action := words.take("REPLACE", "IGNORE"):
        catalog.notes.warn(
            f"`ON CONFLICT {action}` in the table `{table.name}` is not followed: all rows are kept"
        )


def own_sequence(table: TableSchema, column: Column) -> Name:
    return Name(f"{table.name.text}_{column.name}_seq", table.name.schema)


def sequence_name(text: str) -> Name:
    *prefix, name = re.sub(r'["\[\]]', "", text).split(".")
    return Name(name, prefix[-1] if prefix else None)


def read_sequence(words: Words, counter: Counter) -> None:
    while option := words.seek("START WITH", "START", "RESTART WITH", "RESTART", "INCREMENT BY", "INCREMENT"):
        if option.startswith("INCREMENT"):
            counter.step = words.integer()
        else:
            counter.next = words.integer() if words else 1


def set_default(column: Column, default: Expression | None, catalog: Catalog) -> None:
    sequence = default and _NEXT_VALUE.fullmatch(default.text)
    column.default = None if sequence else default
    if sequence:
        column.counter = catalog.sequence(sequence_name(sequence[1] or sequence[2]))
    elif default is None or default.dialect.is_postgresql:
        column.counter = None


def add_constraint(words: Words, table: TableSchema, catalog: Catalog, column: Column | None = None) -> bool:
    """Whether a constraint or an index comes next: one of the table, or else of the given column."""
    place, name = words.place, None
    is_named = bool(words.take("CONSTRAINT"))
    if is_named and words.peek() not in ("PRIMARY", "UNIQUE", "FOREIGN", "CHECK"):
        name = words.identifier()

    def columns() -> tuple[str, ...]:
        while not column and words and words.peek() != "(":
            words.skip()
        return (column.name,) if column else words.names()

    if words.take("PRIMARY KEY"):
        table.primary_key = Key(columns(), place, name)
    elif words.take("UNIQUE"):
        if words.take("NULLS NOT DISTINCT"):
            table.unread.append(("NULLS NOT DISTINCT", place))
        if words.take("KEY", "INDEX") and not column and words.peek() != "(":
            name = words.identifier()
        if column:
            table.unique.append(Key(columns(), place, name))
        else:
            add_unique(words, table, name)
    elif words.take("FOREIGN KEY") or (column and words.peek() == "REFERENCES"):
        own = columns()
        if not words.seek("REFERENCES"):
            raise words.unexpected("`REFERENCES`")
        parent = words.name()
        if words.dialect.is_mysql and not parent.prefixed:
            parent = replace(parent, schema=table.name.schema)
        table.references.append(
            Reference(own, parent, words.names() if words.peek() == "(" else (), place, name)
        )
        if words.take("MATCH FULL") and len(own) > 1:
            table.unread.append(("MATCH FULL", place))
    elif words.take("CHECK NOT FOR REPLICATION", "CHECK"):
        table.checks.append(Check(words.bracketed().expression(), name))
    elif not column and words.take("DEFAULT"):
        default = words.expression(frozenset({"FOR"}))
        words.take("FOR")
        set_default(table.columns[table.position(words.identifier(), place)], default, catalog)
    elif not column and words.take("NOT NULL"):
        table.columns[table.position(words.identifier(), place)].not_null = True
    else:
        if (words.peek(), words.peek(1)) in (("EXCLUDE", "USING"), ("EXCLUDE", "(")):
            table.unread.append(("an EXCLUDE constraint", place))
        return is_named or (not column and _is_index(words))
    return True


def add_unique(words: Words, table: TableSchema, name: str | None) -> None:
    """An index on expressions, on the starts of texts or on some rows says nothing of whole columns."""
    place = words.place
    while words and words.peek() != "(":
        words.skip()
    items = list(words.bracketed().items())
    is_plain = all(item.peek() != "(" and item.peek(1) in ("", "ASC", "DESC", "COLLATE") for item in items)
    if words.take("NULLS NOT DISTINCT"):
        table.unread.append(("NULLS NOT DISTINCT", place))
    if any(item.peek(1) == "COLLATE" for item in items):
        table.unread.append(("the collation of a unique index", place))
    if is_plain and not words.seek("WHERE"):
        table.unique.append(Key(tuple(item.identifier() for item in items), place, name))
    else:
        table.unread.append(("a unique index on expressions or on some rows", place))


def _is_index(words: Words) -> bool:
    """In some dialects, these words may also be the name of a column."""
    first, second = words.peek(), words.peek(1)
    if first in ("KEY", "INDEX", "FULLTEXT", "SPATIAL"):
        if words.dialect.is_mysql or (words.dialect.is_sqlserver and first == "INDEX"):
            return True
        has_columns = second == "(" or (words.peek(2) == "(" and not words.peek(3).isdigit())
        return has_columns and second not in _OPTIONS
    return (first, second) in (("EXCLUDE", "USING"), ("EXCLUDE", "("), ("PERIOD", "FOR"))
