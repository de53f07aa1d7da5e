"""The CSV of `cbt import`: a row of families, if any, a row of qualifiers, and then a key and its values."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import Final

from gsl_asp.errors import GslError, counted
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular import csv_parser
from gsl_asp.formats.tabular.csv_layout import quote_error, shown
from gsl_asp.formats.wide.rows import NOW, WideRows
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import spells_number

_EMPTY_FIRST_CELL: Final = re.compile(r'[ \r\n]*(?:"")?([,;\t])')
_FAMILY: Final = re.compile(r"[A-Za-z_][\w.-]*", re.ASCII)
DATED: Final = re.compile(r"(.*)@([0-9]{13,18})", re.DOTALL)


def starts_like_one(source: Input) -> bool:
    return _EMPTY_FIRST_CELL.match(source.start()) is not None


def recognises(source: Input) -> bool:
    """Only with a row of families: without, it is what pandas and R write."""
    if not starts_like_one(source):
        return False
    try:
        (_, families), (_, qualifiers), (_, first) = islice(_records(source, source.start()), 3)
    except (ValueError, GslError):
        return False
    families, qualifiers = ([cell.strip() for cell in row] for row in (families, qualifiers))
    while qualifiers and not qualifiers[-1]:
        qualifiers.pop()
    return (
        len(qualifiers) > 1
        and bool(families[1:] and families[1] and first[0])
        and not (families[0] or qualifiers[0])
        and all(_FAMILY.fullmatch(family) for family in families if family)
        and all(qualifier and not spells_number(qualifier) for qualifier in qualifiers[1:])
        and not (first[0] == "0" and all(families[1:]))  # two levels of columns in pandas
    )


def read(source: Input) -> Graph:
    records = _records(source, source.text())
    headers = list(islice(records, 2))
    if not headers:
        raise source.error("the file is empty: it has no header", 1)
    if headers[-1][1][0].strip():
        records = chain([headers.pop()], records)
    if not headers:
        raise source.error("the first cell of the header must be empty", 1)
    columns = _columns(source, headers)
    rows, dated = WideRows(source), 0
    for line, (key, *cells) in records:
        if len(cells) != len(columns):
            cause = f"this row has {counted(len(cells) + 1, 'cell')}, but the header has {len(columns) + 1}"
            raise source.error(cause, line, "every row needs a cell for each column, even an empty one")
        if not key:
            raise source.error("this row has no key", line)
        row = rows.row(key.encode(), line)
        for column, text in zip(columns, cells, strict=True):
            if text and not column:
                raise source.error(f"{shown(text)} is in a column that has no qualifier", line)
            if "@" in text and (found := DATED.fullmatch(text)):
                rows.cell(row, column, int(found[2]), found[1].encode(), line)
                dated += 1
            elif text:
                rows.cell(row, column, NOW, text.encode(), line)
    assumptions = ["there is no row of column families"] * (len(headers) == 1)
    return rows.graph(
        assumptions + [f"`@` and digits after a value ({dated:,}) are its timestamp"] * bool(dated)
    )


def _records(source: Input, text: str) -> Iterator[tuple[int, list[str]]]:
    """Those that are not blank, each with its line."""
    found = _EMPTY_FIRST_CELL.match(text)
    delimiter, spaced = (found[1], text.startswith(" ", found.end())) if found else (",", False)
    lines = io.StringIO(text, newline="")
    reader = csv_parser.reader(lines, delimiter=delimiter, skipinitialspace=spaced, strict=True)
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, cells
            line = reader.line_num + 1
    except csv_parser.Error as error:
        raise quote_error(source, error, line, reader.line_num) from None


def _columns(source: Input, headers: list[tuple[int, list[str]]]) -> list[bytes]:
    """`family:qualifier`, or nothing where there is no qualifier. A blank family is the one to its left."""
    line, qualifiers = headers[-1]
    families = headers[0][1] if len(headers) > 1 else [""] * len(qualifiers)
    if len(families) != len(qualifiers):
        cause = (
            f"this row has {counted(len(qualifiers), 'cell')}, but that of the families has {len(families)}"
        )
        raise source.error(cause, line)
    columns, family = [], ""
    for given, qualifier in zip(families[1:], map(str.strip, qualifiers[1:]), strict=True):
        family = given.strip() or family
        if ":" in family:
            raise source.error(f"the family {shown(family)} has a colon in its name", headers[0][0])
        columns.append(f"{family}:{qualifier}".encode() if qualifier else b"")
    return columns
