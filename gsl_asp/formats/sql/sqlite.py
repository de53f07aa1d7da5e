"""SQLite databases. SQLite itself only ever sees a private copy in memory."""

from __future__ import annotations

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import compress
from operator import itemgetter
from typing import Final

from gsl_asp.formats.input import Input
from gsl_asp.formats.sql import sqlite_image
from gsl_asp.formats.sql.sqlite_keys import KeyFollower, StoredTable, check_names, folded, quoted
from gsl_asp.formats.sql.sqlite_values import Stored, Undecodable, column_terms
from gsl_asp.formats.tabular.tables import Table, Tables, to_graph
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.graph import Graph

_HIDDEN: Final = 1  # a virtual table's column that `*` leaves out; 2 and 3 are generated columns
_SPARE_LENGTH: Final = 1 << 20
_SHORT_DEFAULT: Final = 100  # characters

MAX_SIZE: Final = 2_147_483_391  # bytes; SQLite allocates no more in one piece
MAX_EXPANSION: Final = 200  # bytes of a table's generated and default values, for each byte of the file ...
FREE_EXPANSION: Final = 64 << 20  # ... on top of these


def read(source: Input) -> Graph:
    values = Dictionary()
    return to_graph(source.name, values, *tables(source, values))


def tables(source: Input, values: Dictionary) -> Tables:
    assumptions: list[str] = []
    warnings: list[str] = []
    image = sqlite_image.committed(source, assumptions, warnings)
    if (size := len(image)) > MAX_SIZE:
        hint = "check a dump of it, or copies that hold some of its tables"
        raise source.error(f"the database is larger than the limit of {MAX_SIZE:,} bytes", hint=hint)
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            _load(database, image)
            del image
            stored = _stored_tables(source, database, size, assumptions, warnings)
            follower = KeyFollower(database, stored, warnings)
            foreign_keys = [follower.foreign_keys(table) for table in stored]
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise source.error(f"the database cannot be read: {error}") from None
    found = []
    warnings += _same_names("tables", (table.name for table in stored))
    for table, keys in zip(stored, foreign_keys, strict=True):
        columns = _terms(source, values, table, warnings)
        found.append(Table(table.name, table.column_names, columns, table.key, keys, types=table.types))
        warnings += _same_names(f"columns of `{table.name}`", table.column_names)
    return Tables(found, assumptions, warnings)


def _load(database: sqlite3.Connection, image: bytearray) -> None:
    database.deserialize(image)
    database.text_factory = _decoded
    database.execute("PRAGMA temp_store = MEMORY")
    database.execute("PRAGMA cell_size_check = ON")
    # A generated column or a view can describe far more than the file holds.
    longest = min(2 * len(image) + _SPARE_LENGTH, database.getlimit(sqlite3.SQLITE_LIMIT_LENGTH))
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, longest)
    database.set_authorizer(lambda *call: sqlite3.SQLITE_DENY if call[-1] else sqlite3.SQLITE_OK)


def _decoded(content: bytes) -> str | Undecodable:
    try:
        return content.decode()
    except UnicodeDecodeError:
        return Undecodable(content)


def _stored_tables(
    source: Input, database: sqlite3.Connection, size: int, assumptions: list[str], warnings: list[str]
) -> list[StoredTable]:
    query = "SELECT name, type, rootpage FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY rowid"
    try:
        listed = database.execute(query).fetchall()
    except MemoryError:  # SQLite says so of a record that claims gigabytes
        raise sqlite3.DatabaseError("its schema is damaged") from None
    check_names(name for name, _, _ in listed)
    shadows = {row[1] for row in database.execute("PRAGMA table_list") if row[2] == "shadow"}
    tables = []
    for name, kind, first_page in listed:
        if kind == "view":
            assumptions.append(f"the view `{name}` is not read")
        elif name in shadows:
            assumptions.append(f"`{name}` is the storage of a virtual table, and is not read")
        elif not folded(name).startswith("sqlite_"):
            try:
                tables.append(_stored_table(database, name, size))
            except sqlite3.Error as error:
                if first_page or getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_CORRUPT:
                    raise source.error(f"the table `{name}` cannot be read: {error}") from None
                warnings.append(f"the virtual table `{name}` is not read: {error}")
    return tables


def _stored_table(database: sqlite3.Connection, name: str, size: int) -> StoredTable:
    query = (
        "SELECT name, type, pk, hidden OR length(dflt_value) > ? FROM pragma_table_xinfo(?) WHERE hidden != ?"
    )
    declared = database.execute(f"{query} ORDER BY cid", [_SHORT_DEFAULT, name, _HIDDEN]).fetchall()
    check_names(text for column in declared for text in column[:2])
    if not declared:
        raise sqlite3.OperationalError("it has no columns")
    names, types, ranks, may_grow = map(list, zip(*declared, strict=True))
    key = tuple(sorted((column for column, rank in enumerate(ranks) if rank), key=ranks.__getitem__))
    # An index that holds all columns would give the rows in its own order.
    cursor = database.execute(f"SELECT * FROM {quoted(name)} NOT INDEXED LIMIT ?", [size])
    rows = list(_within_limit(cursor, may_grow, size)) if any(may_grow) else cursor.fetchall()
    if len(rows) == size:  # pages that lead to each other many times over
        raise sqlite3.DatabaseError("it has more rows than the file can hold")
    columns = [list(map(itemgetter(column), rows)) for column in range(len(names))]
    return StoredTable(name, names, types, key, columns)


def _within_limit(rows: sqlite3.Cursor, may_grow: list[bool], size: int) -> Iterator[tuple[Stored, ...]]:
    """A generated value or a default takes no room in the file."""
    left = MAX_EXPANSION * size + FREE_EXPANSION
    for row in rows:
        for cell in compress(row, may_grow):
            content = cell.content if isinstance(cell, Undecodable) else cell
            left -= len(content) if isinstance(content, str | bytes) else 0
        if left < 0:
            raise sqlite3.DataError(
                f"its generated and default values are over {MAX_EXPANSION} times the file's size"
            )
        yield row


def _terms(source: Input, values: Dictionary, table: StoredTable, warnings: list[str]) -> list[Ids]:
    encoding = source.hints.encoding
    terms = []
    for name, declared, stored in zip(table.column_names, table.types, table.columns, strict=True):
        column = f"`{table.name}`.`{name}`"
        try:
            terms.append(column_terms(values, stored, declared, encoding))
        except (LookupError, UnicodeError):
            raise source.error(f"{column} has text that is neither UTF-8 nor `{encoding}`") from None
        if not encoding and Undecodable in map(type, stored):
            row = list(map(type, stored)).index(Undecodable) + 1
            warnings.append(
                f"{column} has text that is not UTF-8, first in row {row:,}. It is read as a BLOB "
                "unless its encoding is named, such as --encoding cp1252"
            )
    return terms


def _same_names(what: str, names: Iterable[str]) -> list[str]:
    """SQLite tells `É` from `é`, and rules do not."""
    counts = Counter(name.casefold() for name in names)
    return [
        f"{count} {what} are called `{name}` apart from case: a rule means them all"
        for name, count in counts.items()
        if count > 1
    ]
