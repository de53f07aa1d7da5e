"""From chunks of triples to one table. IRIs and most literals stay in Arrow arrays."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.formats.rdf.building import Table
from gsl_asp.formats.rdf.literal_pools import intern_qualified, unescaped
from gsl_asp.formats.rdf.ntriples_chunks import Chunk, in_threads
from gsl_asp.formats.strings import Strings, as_mask, bytes_and_bounds, inner, positions_of, select
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids
from gsl_asp.graph.graph import NUMBERED
from gsl_asp.graph.pools import take

if TYPE_CHECKING:
    from gsl_asp.formats.rdf.tables import Relabel

_TERMS_IN_BUCKET: Final = 200_000
_MAX_BUCKETS: Final = 100  # of IRIs, and as many of literals


def merge(chunks: list[Chunk], relabel: Relabel = list) -> Table:
    """Uses up the list of chunks."""
    (iris, literals, blank_nodes), triples = _unify(chunks)
    pa.default_memory_pool().release_unused()  # or the room of the hash tables stays taken
    if len(blank_nodes):
        blank_nodes = pa.array(relabel(blank_nodes.to_pylist()), blank_nodes.type)
    values = Dictionary()
    iri_names = values.intern_pool(inner(iris), iris=True)
    literal_names, blank_oids = _intern_literals(values, literals, blank_nodes)
    oids = np.concatenate([iri_names, np.full(len(literals), NUMBERED, np.int32), blank_oids])
    names = np.concatenate([iri_names, literal_names, np.full(len(blank_nodes), NULL, np.int32)])
    terms = pa.concat_arrays([iris, literals, blank_nodes])
    return Table(triples, values, oids, names, lambda codes: take(terms, codes).to_pylist())


def _unify(chunks: list[Chunk]) -> tuple[list[Strings], Ids]:
    """The distinct IRIs, literals and blank nodes, and the triples as positions in the three together.

    Terms are dealt into buckets first: small hash tables stay in the cache, and each core can take one.
    """
    count = min(1 + sum(len(chunk.terms) for chunk in chunks) // _TERMS_IN_BUCKET, _MAX_BUCKETS)
    keys = [_bucket_keys(chunk.terms, count) for chunk in chunks]

    def deal(number: int) -> list[Strings]:
        terms = take(chunks[number].terms, np.argsort(keys[number], kind="stable"))
        chunks[number] = chunks[number]._replace(terms=None)
        ends = np.bincount(keys[number], minlength=2 * count + 1).cumsum().tolist()
        return [terms[start:end] for start, end in pairwise([0, *ends])]

    buckets = zip(*in_threads(deal, range(len(chunks))), strict=True)
    terms, positions = zip(*in_threads(_distinct, buckets), strict=True)
    starts = accumulate(map(len, terms), initial=0)
    codes = np.concatenate([own + start for own, start in zip(positions, starts, strict=False)])
    codes[np.argsort(np.concatenate(keys), kind="stable")] = codes.copy()
    by_chunk = np.split(codes, np.cumsum([len(own) for own in keys])[:-1])
    triples = np.concatenate([own.take(chunk.triples) for own, chunk in zip(by_chunk, chunks, strict=True)])
    chunks.clear()
    return [pa.concat_arrays(terms[:count]), pa.concat_arrays(terms[count:-1]), terms[-1]], triples


def _bucket_keys(terms: Strings, count: int) -> NDArray[np.uint8]:
    """IRIs get `count` keys and literals the next `count`. Blank nodes get one, to keep their order."""
    data, bounds = bytes_and_bounds(terms)
    starts, ends = bounds[:-1], bounds[1:]
    mixed = data[ends - 2] + 11 * data[np.maximum(ends - 3, starts)] + 37 * data[(starts + ends) >> 1]
    keys: NDArray[np.uint8] = (mixed % count).astype(np.uint8)
    first = data[starts]
    keys[first == ord('"')] += count
    keys[first == ord("_")] = 2 * count
    return keys


def _distinct(parts: Sequence[Strings]) -> tuple[Strings, Ids]:
    """The distinct strings as they first occur, and the position of each string among them."""
    encoded = pa.chunked_array(parts).dictionary_encode().chunks
    if not encoded:
        return parts[0], np.empty(0, np.int32)
    return encoded[-1].dictionary, np.concatenate([positions_of(part) for part in encoded])


def _intern_literals(values: Dictionary, literals: Strings, blank_nodes: Strings) -> tuple[Ids, Ids]:
    """The values of the literals, and the labels of the blank nodes, which are strings too."""
    is_plain = as_mask(pc.ends_with(literals, '"'))
    strings = unescaped(inner(select(literals, is_plain)))
    if len(blank_nodes) and as_mask(pc.starts_with(strings, "_:")).any():
        pool, positions = _distinct([strings, blank_nodes])
        terms = values.intern_pool(pool)[positions]
    else:
        terms = values.intern_pool(pa.concat_arrays([strings, blank_nodes]))
    names = np.empty(len(literals), np.int32)
    names[is_plain] = terms[: len(strings)]
    names[~is_plain] = intern_qualified(values, select(literals, ~is_plain))
    return names, terms[len(strings) :]
