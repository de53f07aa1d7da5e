"""Writes CSV: one table as the file itself, and several as a folder."""

from __future__ import annotations

import re

from gsl_asp.formats.tabular.sheet_keys import with_keys
from gsl_asp.formats.tabular.sheets import Sheets
from gsl_asp.formats.writers import Written
from gsl_asp.formats.writing import Notes, chunks, csv_cell, csv_lines, table_files
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values import spelling
from gsl_asp.values.types import Value


def write(graph: Graph, name: str) -> Written:
    notes = Notes(graph.values)
    suffix, mark = (".tsv", "\t") if re.search(r"(?i)\.tsv(\.gz)?\Z", name) else (".csv", ",")
    parts = {}
    for sheet in with_keys(Sheets(graph, notes, _fit), _cells):
        columns = [_cells(notes, terms) for terms in sheet.columns.values()]
        for header in sheet.columns:
            _notice_formula(notes, header)
        parts[sheet.name] = chunks(
            csv_lines(sheet.columns, [[c or "" for c in own] for own in columns], mark)
        )
    return Written(table_files(name, parts or {"rows": chunks(["id\n"])}, suffix, notes), notes.lines())


def _fit(name: str) -> str:
    """A reader trims the names of a header."""
    return name.replace("\0", "_").strip().lstrip("\ufeff") or "_"


def _cells(notes: Notes, terms: Ids) -> list[str | None]:
    def cell(value: Value) -> str | None:
        if value is None:
            return None
        _notice_formula(notes, text := spelling.write(value))
        return csv_cell(text)

    return notes.each(terms, cell)


def _notice_formula(notes: Notes, text: str) -> None:
    """A mark before it, as in a report, would change the data for every other reader."""
    if text.lstrip().startswith(("=", "+", "-", "@")) and not spelling.spells_number(text):
        notes.add(
            "cells that a spreadsheet may take for formulas, written as they are",
            example=spelling.quote(text[:60]),
        )
