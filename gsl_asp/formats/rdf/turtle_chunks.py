"""The fast way through Turtle: follow the grammar with NumPy, and spell out each distinct token once.

It knows `;`, `,`, `a` and `[ ]`. A list, a late directive or a fault leaves the whole file to the strict reader.
"""

from __future__ import annotations

import os
from functools import partial
from typing import Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.formats.rdf import ntriples_chunks
from gsl_asp.formats.rdf.building import in_order
from gsl_asp.formats.rdf.ntriples_chunks import Chunk, encode, in_threads, spans
from gsl_asp.formats.rdf.parser import LINE_END, MAX_TOKEN, expansion_limit, line_ends
from gsl_asp.formats.rdf.turtle_tokens import Header, UnusualError, require, token_bounds
from gsl_asp.formats.strings import Strings, bytes_and_bounds, select
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.pools import take
from gsl_asp.values.types import RDF

# The kinds of token. The first four separate runs of the others.
_SIGNS: Final = (".", ";", ",", "[", "]", "a")
_DOT, _SEMICOLON, _COMMA, _OPEN, _CLOSE, _A, _TERM, _STRING = range(8)
_FIRST_PART: Final = np.array([0, 1, 2, 1], np.int8)  # after each separator: subject, predicate or object


def cut_checked(text: bytes, base: str) -> list[Chunk] | None:
    """The triples of Turtle in valid UTF-8, each with the lines of its subject and its object."""

    def cut(header: Header, span: slice) -> Chunk:
        return _cut(header, text[span], 0 if span.start else len(header.text))

    try:
        header = Header(text, base)
        # A chunk that ends within a string or a statement is unusual, so this guess does no harm.
        ends = spans(text, rb"\.[ \t]*+" + LINE_END, ntriples_chunks.CHUNK // 2, len(header.text))
        chunks = in_threads(partial(cut, header), ends)
    except UnusualError:
        return None
    return chunks if sum(map(_written_size, chunks)) <= expansion_limit(text) else None


def _cut(header: Header, text: bytes, start: int) -> Chunk:
    require(len(text) <= MAX_TOKEN // 2)
    body = text[start:] + b"\n"
    bounds = token_bounds(body)
    tokens, codes = encode(body, bounds)
    token_kinds = _kinds(tokens)
    is_term = token_kinds >= _TERM
    terms = header.canonical_terms(select(tokens, is_term))
    kinds = token_kinds[codes]
    triples = _triples(kinds)

    opens = np.flatnonzero(kinds == _OPEN)
    codes = np.where(is_term, is_term.cumsum(dtype=np.int32) - 1, len(terms)).astype(np.int32)[codes]
    codes[opens] = len(terms) + 1 + np.arange(len(opens))
    terms = pa.concat_arrays([terms, pa.array([f"<{RDF}type>", *_fresh_labels(len(opens))], terms.type)])
    coded = codes[triples]
    data, term_bounds = bytes_and_bounds(terms)
    first = data[term_bounds[:-1]]
    require((first != ord('"'))[coded[:, 0]].all() and (first == ord("<"))[coded[:, 1]].all())

    used = in_order(coded.ravel(), len(terms))
    renumbered = np.empty(len(terms), np.int32)
    renumbered[used] = np.arange(len(used))
    ends = line_ends(text)
    lines = np.searchsorted(ends, start + bounds[2 * triples[:, ::2]]).astype(np.int32)
    return Chunk(take(terms, used), renumbered[coded], lines, len(ends))


def _kinds(tokens: Strings) -> NDArray[np.int8]:
    found = pc.index_in(tokens, pa.array(_SIGNS, tokens.type)).fill_null(_TERM)
    kinds = np.frombuffer(found.buffers()[1], np.int32, len(found)).astype(np.int8)
    data, bounds = bytes_and_bounds(tokens)
    last = data[bounds[1:] - 1]
    kinds[((last == ord('"')) | (last == ord("'"))) & (data[bounds[:-1]] == last)] = _STRING
    return kinds


def _triples(kinds: NDArray[np.int8]) -> Ids:
    """The three tokens of each triple, in the parser's order. A blank node is its `[`."""
    if not len(kinds):
        return np.empty((0, 3), np.int32)
    depths = np.cumsum((kinds == _OPEN).view(np.int8) - (kinds == _CLOSE).view(np.int8), dtype=np.int32)
    require(kinds[-1] == _DOT and depths.min() >= 0 and not depths[kinds == _DOT].any())
    # In order of depth, each `[` begins a statement of its own, and its `]` is a term of the one around it.
    order = np.argsort(depths, kind="stable").astype(np.int32)
    closes, previous = kinds == _CLOSE, np.roll(kinds, 1)
    triples = _flat_triples(kinds[order], (closes & (previous != _OPEN))[order])
    # The parser gives a triple when its object ends. After a string, a `]` ends two, and the outer comes first.
    objects = order[triples[:, 2]]
    triples = triples[np.argsort(2 * objects - 3 * (closes & (previous == _STRING))[objects], kind="stable")]
    order[kinds[order] == _CLOSE] = order[kinds[order] == _OPEN]
    return order[triples]


def _flat_triples(kinds: NDArray[np.int8], may_stand_alone: NDArray[np.bool_]) -> Ids:
    """Takes the tokens as runs of terms. What is before a run says with which part of a triple it begins."""
    signs = np.flatnonzero(kinds <= _OPEN).astype(np.int32)
    starts, ends = np.append(np.int32(0), signs + 1), np.append(signs, np.int32(len(kinds)))
    before, after = np.append(_DOT, kinds[signs]), np.append(kinds[signs], _OPEN)
    lengths = ends - starts
    whole = _FIRST_PART[before] + lengths == 3
    empty = (lengths == 0) & np.where(
        before == _SEMICOLON, after != _COMMA, (before != _COMMA) & (after == _OPEN)
    )
    alone = (lengths == 1) & (before == _DOT) & (after == _DOT) & may_stand_alone.take(starts, mode="clip")
    require((whole | empty | alone).all())

    subjects = np.select([before == _DOT, before == _OPEN], [starts, starts - 1], 0)
    predicates = np.where(before == _COMMA, 0, ends - 2)
    columns = [
        np.maximum.accumulate(subjects)[whole],
        np.maximum.accumulate(predicates[whole]),
        ends[whole] - 1,
    ]
    require((kinds[columns[0]] != _A).all() and (kinds[columns[2]] != _A).all())
    return np.stack(columns, axis=1)


def _fresh_labels(count: int) -> list[str]:
    """Like those that the parser invents."""
    start = os.urandom(16).hex()
    return [f"_:{start}{number}" for number in range(count)]


def _written_size(chunk: Chunk) -> int:
    """Of the triples as N-Triples."""
    lengths = np.diff(bytes_and_bounds(chunk.terms)[1])
    return int(lengths[chunk.triples].sum()) + len("   .\n") * len(chunk.triples)
