"""Writes an SQLite database, whose declared types give each value back as it was."""

from __future__ import annotations

import math
import re
import sqlite3
from contextlib import closing
from datetime import date, datetime
from fractions import Fraction
from typing import Any, Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.sql.sqlite_keys import quoted
from gsl_asp.formats.sql.sqlite_values import column_terms
from gsl_asp.formats.tabular.sheet_keys import Columns, with_keys
from gsl_asp.formats.tabular.sheets import Sheet, Sheets
from gsl_asp.formats.writers import Written
from gsl_asp.formats.writing import Notes
from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import unique
from gsl_asp.values import spelling
from gsl_asp.values.types import XSD, NonFinite, Text, Value, bare

_TYPES: Final = {
    bool: "BOOLEAN",
    int: "INTEGER",
    float: "REAL",
    str: "TEXT",
    bytes: "BLOB",
    date: "DATE",
    datetime: "DATETIME",
}
_NO_NAME: Final = re.compile(r"[\0\ud800-\udfff]|^(?=sqlite_)|^\Z", re.IGNORECASE)
_TYPE_NAME: Final = re.compile(r"[A-Za-z][\w ]*(?:\( *\d+ *(?:, *\d+ *)?\))?", re.ASCII)
_BYTES: Final = re.compile(r"(?:[0-9A-Fa-f]{2})*")


def write(graph: Graph, name: str) -> Written:
    notes = Notes(graph.values)
    sheets = with_keys(Sheets(graph, notes, lambda name: _NO_NAME.sub("_", name)), _stored)
    with closing(sqlite3.connect(":memory:")) as database, closing(sqlite3.connect(":memory:")) as scratch:
        database.execute("PRAGMA foreign_keys = OFF")  # one that leads nowhere is data too
        database.execute("PRAGMA user_version = 0")  # so that there is a first page
        for sheet in sheets:
            try:
                _add(database, sheet, _types(scratch, sheet, notes), notes)
            except (sqlite3.Error, UnicodeError) as error:
                raise GslError(f"SQLite cannot hold the table `{sheet.name}`: {error}", Place(name)) from None
        database.commit()
        return Written({name: database.serialize()}, notes.lines())


def _add(database: sqlite3.Connection, sheet: Sheet, types: dict[str, str], notes: Notes) -> None:
    lines = [
        f"{quoted(name)} {type}".rstrip() + " COLLATE NOCASE" * (name in sheet.any_case)
        for name, type in types.items()
    ]
    lines += [f"PRIMARY KEY {_listed(sheet.key)}"] * bool(sheet.key)
    lines += (f"UNIQUE {_listed(columns)}" for columns in sheet.unique if columns != sheet.key)
    for columns, target, targets in sheet.references:
        lines.append(f"FOREIGN KEY {_listed(columns)} REFERENCES {quoted(target.name)} {_listed(targets)}")
    database.execute(f"CREATE TABLE {quoted(sheet.name)} (\n  " + ",\n  ".join(lines) + "\n)")
    rows = zip(*(_stored(notes, terms) for terms in sheet.columns.values()), strict=True)
    database.executemany(f"INSERT INTO {quoted(sheet.name)} VALUES ({', '.join('?' * len(types))})", rows)


def _listed(columns: Columns) -> str:
    return f"({', '.join(map(quoted, columns))})"


def _types(scratch: sqlite3.Connection, sheet: Sheet, notes: Notes) -> dict[str, str]:
    """A column of several types gets none, so that SQLite converts nothing."""
    types, quiet = {}, Notes(notes.values)
    for name, column in sheet.columns.items():
        terms = unique(column[column != NULL])
        found = set(quiet.each(terms, lambda value: type(_held(value, quiet))))
        if name in sheet.types and _keeps(scratch, sheet.types[name], terms, quiet):
            types[name] = sheet.types[name]
        else:
            types[name] = _TYPES[next(iter(found))] if len(found) == 1 else ""
            if len(found) > 1:
                notes.add(
                    "columns of several types, declared without one", example=f'"{sheet.name}"."{name}"'
                )
        if sheet.key == (name,) and types[name].upper() == "INTEGER" and found - {int}:
            types[name] = "INT"  # an INTEGER PRIMARY KEY takes nothing else
    return types


def _keeps(scratch: sqlite3.Connection, declared: str, terms: Ids, quiet: Notes) -> bool:
    """Whether this is a type and nothing more, under which the values are read back as they are."""
    if declared and not _TYPE_NAME.fullmatch(declared):
        return False
    try:
        scratch.execute("DROP TABLE IF EXISTS trial")
        scratch.execute(f"CREATE TABLE trial (value {declared})")
    except sqlite3.OperationalError:
        return False
    if scratch.execute("PRAGMA table_info(trial)").fetchone()[2].upper() != declared.upper():
        return False
    scratch.executemany("INSERT INTO trial VALUES (?)", zip(_stored(quiet, terms)))
    back = [row[0] for row in scratch.execute("SELECT value FROM trial ORDER BY rowid")]
    return bool((column_terms(quiet.values, back, declared, None) == terms).all())


def _stored(notes: Notes, terms: Ids) -> list[Any]:
    def stored(value: Value) -> Any:
        held = _held(value, notes)
        if isinstance(held, datetime):
            return held.replace(tzinfo=None).isoformat(" ")
        return held.isoformat() if isinstance(held, date) else held

    return notes.each(terms, stored)


def _held(value: Value, notes: Notes) -> Any:
    """As one of `_TYPES`, or null."""
    if value is None or type(value) is str or (type(value) is int and value.bit_length() < 64):
        return value
    if isinstance(value, Text) and value.datatype == XSD + "hexBinary" and _BYTES.fullmatch(value.text):
        return bytes.fromhex(value.text)
    if bare(value) in (NonFinite.INFINITY, NonFinite.NEGATIVE_INFINITY):
        return math.inf if bare(value) is NonFinite.INFINITY else -math.inf
    plain = notes.plain(value, (date, Fraction))
    if isinstance(plain, Fraction) and _is_float(plain):
        return float(plain)
    if isinstance(plain, Fraction) or (isinstance(plain, int) and not -(2**63) <= plain < 2**63):
        notes.add("numbers that do not fit in 64 bits, written as text")
        return spelling.write(notes.plain(plain))
    return plain


def _is_float(number: Fraction) -> bool:
    """Whether its float is read back as it. That is sure of 15 digits."""
    if not 10**6 % number.denominator and abs(number.numerator) < 10**9 * number.denominator:
        return True
    return abs(number) < 10**308 and spelling.from_float(float(number)) == number
