"""The rows below a CSV file's header, read strictly by the standard library."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Final, Protocol

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular import csv_parser
from gsl_asp.formats.tabular.csv_layout import HEADER_HINT, Layout, quote_error, shown
from gsl_asp.graph.dictionary import Dictionary, Ids, ids

BLANKS: Final = " \t\n\r\v\f"
FREE_CELLS: Final = 10_000_000  # up to which short rows are filled, on top of one for each character


class Texts(Protocol):
    """The distinct texts of a file's cells. A text's position is its code."""

    empty: int  # the code of "", or one that no cell has

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        """Which of them match, as a whole, a pattern that means the same to `re` and to RE2."""

    def take(self, codes: Ids) -> list[str]: ...

    def terms(self, values: Dictionary, alone: bool) -> Ids:
        """`alone`: no other file is in the dictionary yet, so its one pool of strings is free."""


@dataclass(frozen=True)
class Cells:
    texts: Texts
    columns: Ids  # codes, by column and then by row
    lines: Callable[[Ids], Ids]  # where some rows start
    blank_rows: int  # that were left out

    def distinct(self, column: int) -> dict[str, int]:
        """How often each text but the empty one occurs in a column."""
        codes, counts = np.unique(self.columns[column], return_counts=True)
        found = dict(zip(self.texts.take(codes), counts.tolist(), strict=True))
        found.pop("", None)
        return found

    def first(self, column: int, wanted: Callable[[str], object]) -> tuple[int, str]:
        """The line and text of a column's first filled cell that is wanted. There must be one."""
        texts = self.texts.take(self.columns[column])
        row = next(row for row, text in enumerate(texts) if text and wanted(text))
        return int(self.lines(ids([row]))[0]), texts[row]

    def having(self, marked: NDArray[np.bool_]) -> list[int]:
        """The columns in which one of the marked texts occurs."""
        return np.flatnonzero(marked[self.columns].any(axis=1)).tolist() if marked.any() else []


class ListedTexts:
    def __init__(self, texts: list[str]) -> None:
        self._texts = texts
        self.empty = texts.index("") if "" in texts else -1

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        matches = map(re.compile(pattern, re.ASCII).fullmatch, self._texts)
        return np.fromiter(map(bool, matches), bool, len(self._texts))

    def take(self, codes: Ids) -> list[str]:
        return list(map(self._texts.__getitem__, codes.tolist()))

    def terms(self, values: Dictionary, alone: bool) -> Ids:
        return values.intern_strings(self._texts)


def read_cells(source: Input, body: str, layout: Layout) -> Cells:
    width = len(layout.names) + layout.padding
    named = max(column for column, name in enumerate(layout.names) if name) + 1
    reader = csv_parser.reader(
        io.StringIO(body, newline=""), delimiter=layout.delimiter, skipinitialspace=layout.spaced, strict=True
    )
    cells: list[str] = []
    lines: list[int] = []
    line, blank_rows, most = layout.body_line, 0, FREE_CELLS + len(body)
    try:
        for row in reader:
            # In a table of one column, `""` is how a row with a null is written.
            if not "".join(row).strip(BLANKS) and not (width == 1 and row == [""]):
                blank_rows += 1
            elif len(row) == width or (
                named <= len(row) < width and not layout.padding and len(cells) < most
            ):
                cells += row
                cells += [""] * (width - len(row))
                lines.append(line)
            else:
                raise _ragged(source, layout, row, line, first=not lines)
            line = layout.body_line + reader.line_num
    except csv_parser.Error as error:
        raise quote_error(source, error, line, layout.body_line + reader.line_num - 1) from None
    codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    columns = np.fromiter(map(codes.__getitem__, cells), np.int32, len(cells)).reshape(-1, width).T
    return Cells(ListedTexts(list(codes)), columns, ids(lines).__getitem__, blank_rows)


def _ragged(source: Input, layout: Layout, row: list[str], line: int, first: bool) -> GslError:
    width = len(layout.names) + layout.padding
    others = "the rows before it have" if layout.padding else f"the header on line {layout.header_line} has"
    cause = f"the row that starts with {shown(row[0])} has {len(row)} cell{'s' * (len(row) != 1)}"
    hint = "every row needs a cell for each column, even an empty one"
    if len(row) > width:
        hint = f"a value with {shown(layout.delimiter)} in it needs quotes"
    if first:
        hint += f"; {HEADER_HINT}; another delimiter is named with --delimiter"
    return source.error(f"{cause}, but {others} {width}", line, hint)
