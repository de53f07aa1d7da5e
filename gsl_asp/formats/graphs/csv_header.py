"""The header of a CSV file of nodes or relationships: that of neo4j-admin, of APOC, or of Gremlin."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Final

from gsl_asp.errors import GslError, suggestion
from gsl_asp.formats.graphs.values import NUMBERS
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular import csv_parser
from gsl_asp.formats.tabular.csv_layout import shown

ADMIN, APOC, GREMLIN = "neo4j-admin", "APOC", "Gremlin"
TIMES: Final = ("date", "datetime", "localdatetime")

_TYPES: Final = (*NUMBERS, *TIMES, "boolean", "bool", "char", "string", "point", "vector")
_TYPES_OF_TEXT: Final = ("time", "localtime", "duration")
_ROLES: Final = {
    ADMIN: {"id": "id", "label": "label", "start_id": "start", "end_id": "end", "type": "type"},
    APOC: {"_id": "id", "_labels": "label", "_start": "start", "_end": "end", "_type": "type"},
    GREMLIN: {"~id": "id", "~label": "label", "~from": "start", "~to": "end"},
}
_TYPED: Final = re.compile(
    r"(?P<name>[^{]{0,1000})(?<!\\):\s*+(?P<type>\w++)\s*+(?P<list>\[\])?(?:\((?P<space>[^()]*+)\))?"
    r"(?P<list_after>\[\])?\s*+(?:\{(?P<options>[^{}]*+)\})?(?:\((?P<space_after>[^()]*+)\))?"
)
_BESIDE_A_MARK: Final = re.compile(
    r"""(?::(?:START_)?ID(?:\([^()]*\))?(?:\{[^{}]*\})?|~id|~from|\b_id)"?([^\w"({:\r\n\0])""", re.IGNORECASE
)
_USUAL: Final = ",;\t|"
_SEARCHED: Final = 30  # lines
_LONGEST: Final = 1_000_000  # characters, up to the header's end


@dataclass(frozen=True)
class Field:
    name: str  # of the property; "" for none
    role: str = "property"  # or id, label, start, end, type, ignore
    type: str | None = None
    listed: bool = False
    space: str = ""  # of an id
    options: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Header:
    dialect: str
    cells: list[str]  # as written, but trimmed
    fields: list[Field]
    delimiter: str
    spaced: bool
    titled: bool
    line: int
    end: int  # in the text

    def columns(self, role: str) -> list[int]:
        return [column for column, found in enumerate(self.fields) if found.role == role]

    def space(self, role: str) -> str:
        return next((self.fields[column].space for column in self.columns(role)), "")

    @property
    def is_typical(self) -> bool:
        """An ordinary table may have a column `user:id` or `_id`, but not more of the kind."""
        roles = {found.role for found in self.fields}
        if self.dialect == GREMLIN or roles >= {"start", "end"}:
            return self.dialect != APOC or "type" in roles
        if self.dialect == APOC:
            return roles >= {"id", "label"}
        marks = [self.cells[column] for column in self.columns("id") + self.columns("label")]
        typed = any(found.type in _TYPES for found in self.fields if found.role == "property")
        sure = re.compile(r":ID\b|^:(?i:id|label)\b|:(?i:id)[({]")
        return any(map(sure.search, marks)) or ("id" in roles and typed)


def find_header(source: Input, text: str) -> Header | None:
    """The first line with a column that only these formats have. A title may stand above it."""
    wanted, given, start = source.hints.header_line, source.hints.delimiter, 0
    above: list[str] = []
    for number, line in enumerate(islice(io.StringIO(text[:_LONGEST], newline=""), wanted or _SEARCHED), 1):
        start += len(line)
        if wanted not in (None, number) or not line.strip(',;|" \t\r\n'):
            continue
        beside = _BESIDE_A_MARK.search(line)
        delimiters = (given if len(given) == 1 else "\t") if given else _USUAL + (beside[1] if beside else "")
        headers = [
            Header(dialect, cells, fields, delimiter, f"{delimiter} " in line, bool(above), number, start)
            for delimiter in delimiters
            for cells in _split(line, delimiter)
            for dialect in (GREMLIN, APOC, ADMIN)
            if _merit(fields := [_field(cell, dialect) for cell in cells])[0]
        ]
        if not given and any(len(header.cells) > 1 and header.delimiter in _USUAL for header in headers):
            headers = [header for header in headers if header.delimiter in _USUAL]
        best = max(headers, key=lambda header: _merit(header.fields), default=None)
        if best and all(_is_title(line, best) for line in above):
            return best
        above.append(line)
    return None


def _is_title(line: str, header: Header) -> bool:
    """It is a remark, or shorter than a row."""
    filled = [cell for cells in _split(line, header.delimiter) for cell in cells if cell]
    return line.startswith(("#", "sep=")) or len(filled) < len(header.cells)


def _split(line: str, delimiter: str) -> Iterator[list[str]]:
    """A delimiter within the braces of options splits nothing."""
    with suppress(csv_parser.Error, ValueError, TypeError):
        cells: list[str] = []
        for cell in next(csv_parser.reader([line], delimiter=delimiter, skipinitialspace=delimiter != " ")):
            if cells and len(cells[-1]) < 1000 and re.search(r":\w+(\(.*\))?\{[^}]*\Z", cells[-1]):
                cells[-1] += delimiter + cell
            else:
                cells.append(cell)
        yield [cell.strip() for cell in cells]


def _merit(fields: list[Field]) -> tuple[bool, int, int]:
    roles = [found.role for found in fields if found.role not in ("property", "ignore")]
    return bool(set(roles) - {"type"}), len(fields), len(roles)


def _field(cell: str, dialect: str) -> Field:
    typed = _TYPED.fullmatch(cell)
    name, type = (typed["name"].strip(), typed["type"].lower()) if typed else (cell, None)
    if dialect != ADMIN and name.lower() in _ROLES[dialect]:
        return Field("", _ROLES[dialect][name.lower()])
    if not typed or (dialect == APOC and type not in _TYPES + _TYPES_OF_TEXT):
        return Field(cell.replace("\\:", ":"))
    pairs = (option.partition(":") for option in (typed["options"] or "").split(","))
    options = {key.strip(" '\"").lower(): value.strip(" '\"") for key, _, value in pairs}
    if dialect == ADMIN and (role := (_ROLES[ADMIN] | {"ignore": "ignore"}).get(type or "")):
        space = (typed["space"] or typed["space_after"] or "").strip()
        type = options.get("id-type", "string").lower()
        return Field(name if role == "id" else "", role, type, space=space, options=options)
    listed = bool(typed["list"] or typed["list_after"]) or type == "vector"
    return Field(name.replace("\\:", ":"), "property", type, listed, options=options)


def check(source: Input, header: Header) -> None:
    try:
        _check_roles(header)
        seen: set[str] = set()
        for cell, found in zip(header.cells, header.fields, strict=True):
            if found.type and found.type not in _TYPES + _TYPES_OF_TEXT:
                hint = suggestion(
                    found.type, _TYPES, f"if the colon is part of the name, write {cell}:string"
                )
                raise GslError(f"the column {shown(cell)} has the unknown type `{found.type}`", hint=hint)
            if found.role == "property" and cell and not found.name:
                raise GslError(f"the column {shown(cell)} has a type, but no name")
            if found.name in seen:
                raise GslError(f"two columns are called {shown(found.name)}")
            if found.role == "start" and header.dialect == APOC:
                seen.clear()  # the properties of relationships follow
            seen |= {found.name} - {""}
    except GslError as error:
        raise source.error(error.cause, header.line, error.hint) from None


def _check_roles(header: Header) -> None:
    if bool(header.columns("start")) != bool(header.columns("end")):
        raise GslError("a relationship needs a column for its start, and one for its end")
    if header.columns("type") and not header.columns("start"):
        raise GslError("there is a column for the type of relationships, but none for their start and end")
    if header.dialect == ADMIN and header.columns("start") and header.columns("label"):
        raise GslError("a relationship has no :LABEL", hint="call the column :TYPE")
    for role in ("id", "start", "end", "type"):
        columns = header.columns(role)
        if len(columns) > 1 and (header.dialect != ADMIN or role == "type"):
            raise GslError(f"two columns are called {shown(header.cells[columns[1]])}")
        if len({header.fields[column].space for column in columns}) > 1:
            raise GslError("the columns of a composite id must name the same ID space")
