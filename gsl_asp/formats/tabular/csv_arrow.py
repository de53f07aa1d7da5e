"""The rows of a large CSV file, read by Arrow: exactly the cells that `csv_cells` finds, or none."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from gsl_asp.formats.tabular.csv_cells import BLANKS, Cells
from gsl_asp.formats.tabular.csv_layout import Layout
from gsl_asp.graph.dictionary import Dictionary, Ids

_LARGEST_BLOCK: Final = 2**31 - 2
_QUOTE, _CR, _LF = b'"\r\n'


class _PooledTexts:
    def __init__(self, array: Any) -> None:
        self._array = array
        self.empty: int = array.index("").as_py()

    def matching(self, pattern: str) -> NDArray[np.bool_]:
        return _flags(pc.match_substring_regex(self._array, f"^(?:{pattern})$"))

    def take(self, codes: Ids) -> list[str]:
        texts: list[str] = self._array.take(np.ascontiguousarray(codes)).to_pylist()
        return texts

    def terms(self, values: Dictionary, alone: bool) -> Ids:
        return values.intern_pool(self._array) if alone else values.intern_strings(self._array.to_pylist())


def _flags(array: Any) -> NDArray[np.bool_]:
    return np.asarray(array.to_numpy(zero_copy_only=False))


def read_cells(body: str, layout: Layout) -> Cells | None:
    """`None` for a file with a fault, and for one that Arrow would read differently."""
    if layout.spaced or not layout.delimiter.isascii() or body.startswith("\ufeff") or "\0" in body:
        return None
    width = len(layout.names) + layout.padding
    try:
        content = body.encode()
        quotes = np.flatnonzero(np.frombuffer(content, np.uint8) == _QUOTE)
        if len(content) > _LARGEST_BLOCK or not _well_quoted(content, quotes, layout.delimiter):
            return None
        table = _parse(content, layout.delimiter, width)
    except (pa.ArrowInvalid, UnicodeEncodeError):
        return None
    coded = pa.chunked_array(chunk for column in table.columns for chunk in column.chunks).dictionary_encode()
    pool = coded.chunks[-1].dictionary
    columns = np.concatenate([chunk.indices.to_numpy() for chunk in coded.chunks]).reshape(width, -1)
    blank = _flags(pc.equal(pc.ascii_ltrim(pool, BLANKS), ""))[columns].all(axis=0)
    if width == 1 and blank.any():  # Arrow does not tell `""` from a blank line
        return None
    kept = np.flatnonzero(~blank)
    starts = _starts(content, quotes) if len(quotes) else None

    def lines(rows: Ids) -> Ids:
        return (layout.body_line + (starts()[kept[rows]] if starts else kept[rows])).astype(np.int32)

    return Cells(_PooledTexts(pool), columns[:, kept] if blank.any() else columns, lines, int(blank.sum()))


def _well_quoted(content: bytes, quotes: NDArray[np.intp], delimiter: str) -> bool:
    """Whether quotes only enclose whole cells, or are doubled within those. Arrow lets anything pass."""
    if len(quotes) % 2:
        return False
    beside = np.concatenate([quotes[0::2] - 1, quotes[1::2] + 1])
    beside = beside[(beside >= 0) & (beside < len(content))]
    allowed = np.zeros(256, bool)
    allowed[[_QUOTE, _CR, _LF, ord(delimiter)]] = True
    return bool(allowed[np.frombuffer(content, np.uint8)[beside]].all())


def _parse(content: bytes, delimiter: str, width: int) -> Any:
    names = list(map(str, range(width)))
    return pyarrow.csv.read_csv(
        pa.BufferReader(content),
        # One block, since a CRLF that two blocks share loses its LF even within quotes.
        pyarrow.csv.ReadOptions(column_names=names, block_size=len(content) + 1, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )


def _starts(content: bytes, quotes: NDArray[np.intp]) -> Callable[[], NDArray[np.intp]]:
    """For each record, how many lines come before it. Worked out when a place is first asked for."""

    @cache
    def starts() -> NDArray[np.intp]:
        data = np.frombuffer(content, np.uint8)
        is_end = data == _CR
        is_end[:-1] &= data[1:] != _LF
        ends = np.flatnonzero(is_end | (data == _LF))
        unquoted = np.flatnonzero(np.searchsorted(quotes, ends) % 2 == 0)
        return np.concatenate([[0], unquoted + 1])

    return starts
