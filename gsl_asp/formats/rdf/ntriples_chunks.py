"""The fast way through N-Triples: cut lines into terms with NumPy, and check each distinct term once.

Only terms that are certainly valid and canonical pass here. Every other line goes to the strict parser,
which respells it or refuses it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Final, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.formats.rdf.parser import LINE_END, MAX_TOKEN, canonical_lines, unix_lines
from gsl_asp.formats.strings import Strings, as_mask, bytes_and_bounds, pieces, positions_of, select
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Mask
from gsl_asp.values.types import RDF, XSD

CHUNK: Final = 2 << 20  # bytes; small enough for a chunk's table of terms to stay in the cache
_MAX_THREADS: Final = 4

_T = TypeVar("_T")
_R = TypeVar("_R")

# The common shapes of RFC 3987 and BCP 47.
_NAME: Final = r"A-Za-z0-9._~!$&'()*+,;=\x{A0}-\x{D7FF}\-"
_SEGMENT: Final = rf"(?:[{_NAME}:@]|%[0-9A-Fa-f]{{2}})"
_AFTER_PATH: Final = rf"(?:\?(?:{_SEGMENT}|[/?])*)?(?:#(?:{_SEGMENT}|[/?])*)?"
_IRI: Final = (
    rf"<[A-Za-z][A-Za-z0-9+.\-]*:(?://[{_NAME}]*(?::[0-9]*)?|/?{_SEGMENT}+)(?:/{_SEGMENT}*)*{_AFTER_PATH}>"
)
_BLANK: Final = r"_:[A-Za-z0-9_](?:\.?[A-Za-z0-9_\-])*"
_STRING: Final = r'"(?:[^\x00-\x1F\x7F"\\\x{FFFE}\x{FFFF}]|\\[btnfr"\\])*"'
_LANGUAGE: Final = r"@[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2}|-[0-9]{3})?"
_TERM: Final = rf"^(?:{_IRI}|{_BLANK}|{_STRING}(?:{_LANGUAGE}|\^\^{_IRI})?)$"
_IMPLIED_TYPES: Final = (f"^^<{XSD}string>", f"^^<{RDF}langString>", f"^^<{RDF}dirLangString>")


class Chunk(NamedTuple):
    """The triples of some whole lines."""

    terms: Strings  # canonical, and each is used, but some may be there twice
    triples: Ids  # rows of three positions in `terms`
    lines: Ids  # of each row, from 0
    line_count: int


def cut_canonical(text: bytes) -> list[Chunk]:
    return _each_chunk(_cut, text)


def cut_checked(text: bytes) -> list[Chunk] | None:
    """The triples of any N-Triples in valid UTF-8; `None` where the strict reader must speak."""
    chunks = _each_chunk(_cut_and_check, text)
    accepted = [chunk for chunk in chunks if chunk is not None]
    return accepted if len(accepted) == len(chunks) else None


def lines_of(chunks: list[Chunk]) -> Ids:
    firsts = np.cumsum([1, *(chunk.line_count for chunk in chunks)]).tolist()
    return np.concatenate([chunk.lines + first for chunk, first in zip(chunks, firsts, strict=False)])


def in_threads(work: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
    with ThreadPoolExecutor(min(pa.cpu_count(), _MAX_THREADS)) as threads:
        return list(threads.map(work, items))


def _each_chunk(work: Callable[[bytes], _T], text: bytes) -> list[_T]:
    def run(span: slice) -> _T:
        chunk = unix_lines(text[span])
        return work(chunk if chunk.endswith(b"\n") else chunk + b"\n")

    return in_threads(run, spans(text, LINE_END, CHUNK))


def spans(text: bytes, end: bytes, size: int, header: int = 0) -> Iterator[slice]:
    """Pieces of at least this size, each up to a match of `end`. The first holds all of the header."""
    pattern, start = re.compile(end), 0
    while found := pattern.search(text, max(start + size, header)):
        yield slice(start, found.end())
        start = found.end()
    yield slice(start, None)


def _cut(text: bytes) -> Chunk:
    """Takes the lines of the form `S P O .` apart, whatever S, P and O are, and leaves out the others."""
    data = np.frombuffer(text, np.uint8)
    gaps = np.flatnonzero(data <= ord(" "))
    last = np.flatnonzero(data[gaps] == ord("\n"))  # this and `first` are positions in `gaps`
    first = np.concatenate([[0], last[:-1] + 1])
    lines = np.flatnonzero(last - first >= 2)
    first, dot = first[lines], gaps[last[lines]] - 1
    bounds = np.empty((len(lines), 6), np.int64)
    bounds[:, 0] = np.where(first > 0, gaps[first - 1] + 1, 0)
    bounds[:, 1], bounds[:, 3] = gaps[first], gaps[first + 1]
    bounds[:, 2], bounds[:, 4] = bounds[:, 1] + 1, bounds[:, 3] + 1
    bounds[:, 5] = dot - _is_space(data[dot - 1])
    fits = (data[dot] == ord(".")) & (bounds[:, 4] < bounds[:, 5])
    fits &= _is_space(data[bounds[:, 1]]) & _is_space(data[bounds[:, 3]])
    if not fits.all():
        lines, bounds = lines[fits], bounds[fits]
    terms, codes = encode(text, bounds.ravel())
    return Chunk(terms, codes.reshape(-1, 3), lines.astype(np.int32), len(last))


def _is_space(data: NDArray[np.uint8]) -> Mask:
    found: Mask = (data == ord(" ")) | (data == ord("\t"))
    return found


def encode(text: bytes, bounds: NDArray[np.int64]) -> tuple[Strings, Ids]:
    """The distinct pieces between pairs of bounds, and the position of each piece among them."""
    if not len(bounds):
        return pa.nulls(0, pa.large_string()), np.empty(0, np.int32)
    # What lies between two terms is marked as null, so the text need not be copied.
    every_other = b"\x55" * (len(bounds) // 8 + 1)
    encoded = pieces(text, bounds, every_other).dictionary_encode()
    return encoded.dictionary, positions_of(encoded)[::2].copy()


def _cut_and_check(text: bytes) -> Chunk | None:
    if len(text) > MAX_TOKEN // 2:
        return None
    chunk = _cut(text)
    certain = _certain_rows(chunk)
    if np.count_nonzero(certain) == chunk.line_count:
        return chunk
    doubtful = np.ones(chunk.line_count, bool)
    doubtful[chunk.lines[certain]] = False
    respelt = _respell(text, doubtful)
    if respelt is None:
        return None
    lines = np.concatenate([chunk.lines[certain], respelt.lines])
    triples = np.concatenate([chunk.triples[certain], respelt.triples + len(chunk.terms)])
    terms = pa.concat_arrays([chunk.terms, respelt.terms])
    used = np.zeros(len(terms), bool)
    used[triples] = True
    order = np.argsort(lines, kind="stable")
    renumbered = np.cumsum(used, dtype=np.int32) - 1
    return Chunk(select(terms, used), renumbered[triples[order]], lines[order], chunk.line_count)


def are_canonical(terms: Strings) -> Mask:
    """Which are certainly valid and canonical terms."""
    valid = pc.match_substring_regex(terms, _TERM)
    for suffix in _IMPLIED_TYPES:
        valid = pc.and_not(valid, pc.ends_with(terms, suffix))
    return as_mask(valid)


def _certain_rows(chunk: Chunk) -> Mask:
    valid = are_canonical(chunk.terms)
    data, bounds = bytes_and_bounds(chunk.terms)
    first = data.take(bounds[:-1], mode="clip")  # the last term may be empty
    subjects, predicates, objects = chunk.triples.T
    certain: Mask = valid[objects]
    certain &= (valid & (first != ord('"')))[subjects]
    certain &= (valid & (first == ord("<")))[predicates]
    return certain


def _respell(text: bytes, doubtful: Mask) -> Chunk | None:
    """What the strict parser makes of some lines. Each is empty, a comment, one triple or an error."""
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1
    lines = select(pieces(text, np.concatenate([[0], ends], dtype=np.int64)), doubtful)
    filled = as_mask(pc.match_substring_regex(lines, r"^[ \t]*[^ \t#\n]"))
    respelt = canonical_lines("".join(lines.to_pylist()).encode())
    if respelt is None:
        return None
    chunk = _cut(respelt or b"\n")
    if len(chunk.triples) != np.count_nonzero(filled):
        return None
    return chunk._replace(lines=np.flatnonzero(doubtful)[filled].astype(np.int32))
