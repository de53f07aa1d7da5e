"""The terms of JSON's keys and scalars. Those of a large file stay in Arrow's arrays."""

from __future__ import annotations

import json
from fractions import Fraction
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import GslError
from gsl_asp.graph.dictionary import Dictionary, Ids, ids
from gsl_asp.graph.pools import take
from gsl_asp.values.spelling import read_number
from gsl_asp.values.types import NonFinite, Value

Offsets: TypeAlias = NDArray[np.signedinteger[Any]]

LARGE = 200_000
"""From this many tokens on, Arrow saves more time than importing it takes."""

_BATCH = 1 << 16
_WORDS: Final[dict[bytes, Value]] = {
    b"null": None,
    b"true": True,
    b"false": False,
    b"NaN": NonFinite.NAN,  # no JSON, but Python writes these three
    b"Infinity": NonFinite.INFINITY,
    b"-Infinity": NonFinite.NEGATIVE_INFINITY,
}
_INTEGER: Final = r"-?[1-9]\d{0,17}"
_DECIMAL: Final = r"-?(?:0|[1-9]\d{0,17})\.\d{0,39}[1-9]"  # as a pool spells it


class TokenError(Exception):
    def __init__(self, cause: str, token: int) -> None:
        self.cause, self.token = cause, token


def intern_tokens(data: bytes, places: Offsets, gaps: Ids, values: Dictionary) -> Ids:
    """A token is what stands between the sign at `places[gap]` and the next."""
    if len(gaps) >= LARGE:
        return _intern_many(data, places, gaps, values)
    spans = zip((places[gaps] + 1).tolist(), places[gaps + 1].tolist(), strict=True)
    distinct: dict[bytes, int] = {}
    codes = ids(distinct.setdefault(data[start:end].strip(), len(distinct)) for start, end in spans)
    tokens = list(distinct)
    is_string = np.array([token.startswith(b'"') for token in tokens], bool)
    terms = np.empty(len(tokens), np.int32)
    terms[is_string] = values.intern_strings(_strings([tokens[at] for at in np.flatnonzero(is_string)]))
    others = np.flatnonzero(~is_string)
    terms[others] = values.intern_all(_value(tokens[code], code, codes) for code in others.tolist())
    return terms[codes]


def _strings(tokens: list[bytes]) -> list[str]:
    strings: list[str] = json.loads((b"[%b]" % b",".join(tokens)).decode())
    return strings


def _value(token: bytes, code: int, codes: Ids) -> Value:
    try:
        return _WORDS[token] if token in _WORDS else read_number(token.decode())
    except GslError as error:
        raise TokenError(error.cause, int(np.argmax(codes == code))) from None


def _intern_many(data: bytes, places: Offsets, gaps: Ids, values: Dictionary) -> Ids:
    import pyarrow as pa
    import pyarrow.compute as pc

    from gsl_asp.formats import strings

    tokens, codes = _distinct(data, places, gaps)
    is_string = strings.as_mask(pc.starts_with(tokens, '"'))
    terms = np.zeros(len(tokens), np.int32)
    terms[is_string] = _pooled_strings(strings.select(tokens, is_string), values)
    others, tokens = np.flatnonzero(~is_string), strings.select(tokens, ~is_string)
    is_integer, is_decimal = strings.matching(tokens, _INTEGER), strings.matching(tokens, _DECIMAL)
    integers = strings.select(tokens, is_integer).cast(pa.int64())
    if len(integers):
        numbers = np.frombuffer(integers.buffers()[1], np.int64, len(integers))
        terms[others[is_integer]] = values.intern_integers(numbers)
    terms[others[is_decimal]] = values.intern_spellings(strings.select(tokens, is_decimal), Fraction)
    rest = ~(is_integer | is_decimal)
    spelt = zip(_as_bytes(strings.select(tokens, rest)), others[rest].tolist(), strict=True)
    terms[others[rest]] = values.intern_all(_value(token, code, codes) for token, code in spelt)
    del tokens, integers
    pa.default_memory_pool().release_unused()
    return terms.take(codes)


def _distinct(data: bytes, places: Offsets, gaps: Ids) -> tuple[Any, Ids]:
    """The distinct tokens, and which of them each is. Most repeats are found within a batch, in the cache."""
    import pyarrow as pa
    import pyarrow.compute as pc

    from gsl_asp.formats import strings

    codes, batches, known = np.empty(len(gaps), np.int32), [], 0
    for start in range(0, len(gaps), _BATCH):
        own = gaps[start : start + _BATCH]
        # Each piece ends with its sign, and no token starts or ends with a sign or a space.
        pieces = strings.pieces(data, places[own.min() : own.max() + 2].astype(np.int64) + 1)
        encoded = pc.ascii_trim(take(pieces, own - own.min()), " \t\n,:]}").dictionary_encode()
        codes[start : start + _BATCH] = strings.positions_of(encoded) + known
        batches.append(encoded.dictionary)
        known += len(encoded.dictionary)
    merged = pa.chunked_array(batches).dictionary_encode().chunks
    return merged[-1].dictionary, np.concatenate([*map(strings.positions_of, merged)]).take(codes)


def _pooled_strings(tokens: Any, values: Dictionary) -> Ids:
    import pyarrow as pa
    import pyarrow.compute as pc

    from gsl_asp.formats import strings

    texts, escaped = strings.inner(tokens), strings.as_mask(pc.match_substring(tokens, "\\"))
    if not escaped.any():
        return values.intern_pool(texts)
    plain = pa.array(_strings(_as_bytes(strings.select(tokens, escaped))), texts.type)
    encoded = strings.replaced(texts, escaped, plain).dictionary_encode()
    return values.intern_pool(encoded.dictionary)[strings.positions_of(encoded)]


def _as_bytes(tokens: Any) -> list[bytes]:
    found: list[bytes] = tokens.cast("large_binary").to_pylist()
    return found
