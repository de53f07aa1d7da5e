"""The rows of one CSV file of a property graph, and the values in them. Each distinct text is read once."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, Final

import numpy as np

from gsl_asp.errors import GslError
from gsl_asp.formats.graphs import values
from gsl_asp.formats.graphs.csv_files import Part
from gsl_asp.formats.graphs.csv_header import ADMIN, APOC, GREMLIN, TIMES, Field
from gsl_asp.formats.graphs.properties import Column, Property, PropertyGraph
from gsl_asp.formats.tabular import csv
from gsl_asp.formats.tabular.csv_cells import Cells
from gsl_asp.formats.tabular.csv_columns import respell, totals
from gsl_asp.formats.tabular.csv_layout import Layout, find_layout, shown
from gsl_asp.graph.dictionary import Ids, ids

_UNESCAPED_SEMICOLON: Final = re.compile(r"(?<!\\);")
_IN_APOSTROPHES: Final = re.compile(r"'.*'", re.DOTALL)


class Rows:
    def __init__(self, part: Part, graph: PropertyGraph) -> None:
        self._source, self._header, self._graph = part.source, part.header, graph
        self._layout, self._cells = self._read(part)
        self.size: int = self._cells.columns.shape[1]
        self.lines = self._cells.lines(np.arange(self.size, dtype=np.int32))
        if self._cells.blank_rows:
            graph.assume("blank rows are left out")
        for warning in totals(self._cells):
            graph.warn(warning)
        for column, name in enumerate(self._layout.names + [""] * self._layout.padding):
            if not name and "".join(self._cells.distinct(column)).strip():
                line, text = self._cells.first(column, str.strip)
                raise self._source.error(f"{shown(text)} is in column {column + 1}, which has no name", line)

    def _read(self, part: Part) -> tuple[Layout, Cells]:
        source, header, is_own = part.source, part.header, part.source is part.headed_by
        text = source.text()
        body = text[header.end :] if is_own else text
        del text
        notes: list[str] = []
        if (encoding := source.encoding()) not in ("utf-8", "utf-8-sig", source.hints.encoding):
            notes.append(f"the encoding is {encoding.upper()}")
        if header.delimiter != "," and not source.hints.delimiter:
            notes.append(f"cells are separated by {shown(header.delimiter)}")
        if header.titled and is_own:
            notes.append(f"the header is on line {header.line}: what stands above it is a title")
        # Here names may repeat, or stand in another file, so the layout is found below made-up ones.
        names = (header.delimiter + " " * header.spaced).join(f"c{n}" for n in range(len(header.cells)))
        hints = replace(source.hints, delimiter=source.hints.delimiter or header.delimiter, header_line=1)
        layout = find_layout(replace(source, hints=hints), f"{names}\n{body}", [], [])
        if layout.spaced:
            notes.append("spaces after a delimiter are not part of the value")
        for note in notes:
            self._graph.assume(note)
        layout = replace(
            layout, names=header.cells, header_line=header.line, body_line=header.line * is_own + 1
        )
        try:
            return layout, csv.cells_of(source, body, layout)
        except GslError as error:
            if not is_own:
                error.hint = f"the header is taken from {part.headed_by.name}"
            raise

    def error(self, cause: str, row: int, hint: str | None = None) -> GslError:
        return self._source.error(cause, int(self.lines[row]), hint)

    def filled(self, columns: list[int]) -> Any:
        """For each row, whether it has something in one of the columns."""
        return (self._cells.columns[columns] != self._cells.texts.empty).any(axis=0)

    def texts(self, column: int, rows: Ids) -> list[str]:
        """Of ids and types, around which spaces mean nothing."""
        texts, codes = self._distinct(column, rows)
        return list(map([text.strip() for text in texts].__getitem__, codes.tolist()))

    def labels(self, rows: Ids, given: list[str]) -> tuple[list[list[str]], Ids]:
        """The distinct sets of labels, and which each row has."""
        columns = [self.texts(column, rows) for column in self._header.columns("label")]
        if not columns:
            return [list(dict.fromkeys(given))], np.zeros(len(rows), np.int32)
        seen: dict[tuple[str, ...], int] = {}
        codes = ids(seen.setdefault(texts, len(seen)) for texts in zip(*columns, strict=True))
        split = partial(re.split, ":") if self._header.dialect == APOC else self._split
        labels = (chain(given, *map(split, texts)) for texts in seen)
        return [list(dict.fromkeys(filter(None, map(str.strip, found)))) for found in labels], codes

    def add_properties(self, owners: Ids) -> None:
        """`owners` has one for each row."""
        respelt = self._respelt()
        for column, field in enumerate(self._header.fields):
            if not field.name:
                continue
            rows = np.flatnonzero(self.filled([column])).astype(np.int32)
            texts, codes = self._distinct(column, rows)
            if spellings := respelt.get(column):
                texts = [spellings.get(text, text) for text in texts]
            found = self._values(column, texts, rows, codes)
            if field.listed and field.type != "point":
                self._graph.add_column(spread(owners[rows], codes, found, field.name))
                continue
            nested = np.fromiter((type(value) in (list, dict) for value in found), bool, len(found))
            plain = ~nested[codes]
            for row, code in zip(rows[~plain].tolist(), codes[~plain].tolist(), strict=True):
                self._graph.add_properties(owners.item(row), {field.name: found[code]}, self.lines.item(row))
            for code in np.flatnonzero(nested).tolist():
                found[code] = None
            self._graph.add_column(Column(owners[rows[plain]], codes[plain], found, field.name))

    def _distinct(self, column: int, rows: Ids) -> tuple[list[str], Ids]:
        distinct, codes = np.unique(self._cells.columns[column][rows], return_inverse=True)
        texts = self._cells.texts.take(distinct)
        filled = filter(None, texts)
        if self._header.dialect == ADMIN and any(texts) and all(map(_IN_APOSTROPHES.fullmatch, filled)):
            self._graph.assume(f"in the column {shown(self._header.cells[column])}, apostrophes are quotes")
            texts = [text[1:-1].replace("''", "'") for text in texts]
        return texts, codes.astype(np.int32)

    def _respelt(self) -> dict[int, dict[str, str]]:
        """Numbers and dates as a spreadsheet saves them. What is declared a string stays as it is."""
        columns = [
            column
            for column, field in enumerate(self._header.fields)
            if field.role == "property" and field.type in (None, *values.NUMBERS, *TIMES) and not field.listed
        ]
        layout = replace(self._layout, names=[self._header.cells[column] for column in columns])
        assumptions: list[str] = []
        warnings: list[str] = []
        cells = replace(self._cells, columns=self._cells.columns[columns])
        found = respell(self._source, layout, cells, assumptions, warnings) if columns else {}
        for note in assumptions:
            self._graph.assume(note)
        for note in warnings:
            self._graph.warn(note)
        return {columns[at]: spellings for at, spellings in found.items()}

    def _values(self, column: int, texts: list[str], rows: Ids, codes: Ids) -> list[Any]:
        field, name = self._header.fields[column], shown(self._header.cells[column])
        convert = self._converter(field)
        if convert is str and not field.listed:
            return texts
        found: list[Any] = []
        faults: dict[int, str] = {}
        for text in texts:
            try:
                found.append([convert(item) for item in self._split(text)] if field.listed else convert(text))
            except (ValueError, GslError) as error:
                why = error.cause if isinstance(error, GslError) else f"{shown(text)} is not of this type"
                faults[len(found)] = why
                found.append(None)
        if faults:
            first = int(np.argmax(np.isin(codes, list(faults))))
            raise self.error(f"in the column {name}, {faults[codes.item(first)]}", rows.item(first))
        if field.type in ("boolean", "bool"):
            items = chain.from_iterable(map(self._split, texts)) if field.listed else texts
            if odd := next(
                (item for item in items if item.strip().lower() != "false" and not convert(item)), ""
            ):
                self._graph.warn(f"in the column {name}, {shown(odd)} is read as false: only `true` is true")
        return found

    def _converter(self, field: Field) -> Callable[[str], Property]:
        dialect, zone = self._header.dialect, field.options.get("timezone")
        converters: dict[str | None, Callable[[str], Property]] = {
            None: values.embedded if dialect == APOC else str,
            "boolean": _boolean,
            "bool": _boolean,
            "date": _day_or_moment if dialect == GREMLIN else values.day,
            "datetime": partial(values.moment, zone=zone),
            "localdatetime": values.moment,
            "point": partial(values.written_point, crs=field.options.get("crs")),
            "vector": values.decimal,
        }
        if dialect == APOC and field.type == "string":
            return values.embedded
        return values.NUMBERS.get(field.type or "") or converters.get(field.type, str)

    def _split(self, text: str) -> list[str]:
        if self._header.dialect == GREMLIN:
            return [item.replace("\\;", ";") for item in _UNESCAPED_SEMICOLON.split(text)]
        return text.split(self._array_delimiter)

    @cached_property
    def _array_delimiter(self) -> str:
        """Where semicolons separate the cells, neo4j-admin wants another mark within them."""
        if self._header.delimiter == ";":
            fields = enumerate(self._header.fields)
            lists = [column for column, field in fields if field.listed or field.role == "label"]
            text = "".join(chain.from_iterable(map(self._cells.distinct, lists)))
            if ";" not in text and "|" in text:
                self._graph.assume('labels and the elements of arrays are separated by "|"')
                return "|"
        return ";"


def spread(owners: Ids, codes: Ids, lists: list[list[Any]], key: str | None) -> Column:
    """Each owner gets every element of the list that its code names."""
    lengths = ids(map(len, lists))
    counts = lengths[codes]
    shifts = np.cumsum(lengths)[codes] - np.cumsum(counts)
    positions = (np.repeat(shifts, counts) + np.arange(counts.sum())).astype(np.int32)
    return Column(np.repeat(owners, counts), positions, list(chain.from_iterable(lists)), key, True)


def _boolean(text: str) -> bool:
    return text.strip() == "true"


def _day_or_moment(text: str) -> Property:
    return values.moment(text) if len(text.strip()) > len("2020-01-31") else values.day(text)
