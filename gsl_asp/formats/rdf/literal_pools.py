"""Literals with a language or a datatype, in bulk.

Where a pattern proves many of them well-formed, they go into a pool of the dictionary, to be read on demand.
All others are read at once. Either way their values are those of `literal_value`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import Final, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gsl_asp.formats.rdf.literals import RANGES, READERS, ZONE, literal_value, unescape_all, usual_decimal
from gsl_asp.formats.strings import (
    Strings,
    bytes_and_bounds,
    last_before,
    matching,
    pieces,
    positions_of,
    select,
)
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.pools import take
from gsl_asp.values.types import XSD, Text, Value

_WORTH_A_POOL: Final = 1000  # literals with one language or datatype

_Read: TypeAlias = Callable[[str], Value]

_WHOLE: Final = r"(?:0|[1-9]\d{0,17})"
_DIGITS: Final = r"[+-]?\d{1,18}(?:\.\d{0,40})?"
# Without the years that a zone could push out of Python's range, and the leap days of whole centuries.
_DAY: Final = (
    r"[1-8]\d(?:\d\d-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)"
    r"|(?:0[13578]|1[02])-31)|(?:0[48]|[2468][048]|[13579][26])-02-29)"
)
_SECOND: Final = _DAY + r"T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d"


def _within(low: float, high: float) -> str:
    """Integers that have fewer digits than the bounds."""
    digits = 18 if high == math.inf else len(str(high)) - 1
    return rf"{'-?' if low < 0 else ''}[1-9]\d{{0,{digits - 1}}}"


# What a pattern matches, of that which those before it left, is one family of values.
# `None` stands for the datatype's own reader.
_FAMILIES: Final[dict[str, list[tuple[str, _Read | None]]]] = {
    "integer": [(r"-?[1-9]\d{0,17}", int)],
    "decimal": [
        (rf"-?{_WHOLE}\.\d{{0,39}}[1-9]", usual_decimal),
        (r"0\.0|-?[1-9]\d{0,17}\.0", usual_decimal),
        (_DIGITS, None),
    ],
    "double": [(_DIGITS + r"(?:[eE][+-]?\d\d?)?", None)],
    "float": [(_DIGITS + r"(?:[eE][+-]?[01]?\d)?", None)],
    "date": [(_DAY, date.fromisoformat), (_DAY + ZONE, None)],
    "dateTime": [
        (_SECOND + r"(?:\.\d{0,5}[1-9])?Z", datetime.fromisoformat),
        (_SECOND + r"(?:\.\d{1,12})?" + ZONE, None),
    ],
    **{name: [(_within(low, high), None)] for name, (low, high) in RANGES.items() if high > 0},
}


def intern_qualified(values: Dictionary, literals: Strings) -> Ids:
    """The terms of distinct literals in canonical N-Triples, none of which is a plain string."""
    terms = np.zeros(len(literals), np.int32)
    for suffix, rows, texts in _large_groups(literals):
        terms[rows] = _pooled(values, suffix, texts)
    rest = terms == 0
    terms[rest] = values.intern_all(map(literal_value, select(literals, rest).to_pylist()))
    return terms


def unescaped(strings: Strings) -> Strings:
    escaped = pc.match_substring(strings, "\\")
    texts = unescape_all(strings.filter(escaped).to_pylist())
    return pc.replace_with_mask(strings, escaped, pa.array(texts, strings.type)) if texts else strings


def _large_groups(literals: Strings) -> Iterator[tuple[str, Ids, Strings]]:
    """What follows the closing quote of many literals, their positions, and what is within their quotes."""
    if len(literals) < _WORTH_A_POOL:
        return
    data, bounds = bytes_and_bounds(literals)
    cuts = bounds.repeat(3)[:-2]  # each literal becomes its opening quote, its text, and the rest
    cuts[1::3] += 1
    cuts[2::3] = last_before(data, '"', bounds[1:])
    parts = pieces(data.data, cuts)
    suffixes = take(parts, np.arange(2, len(parts), 3)).dictionary_encode()
    codes = positions_of(suffixes)
    order, sizes = np.argsort(codes, kind="stable").astype(np.int32), np.bincount(codes)
    ends = sizes.cumsum()
    for code in np.flatnonzero(sizes >= _WORTH_A_POOL).tolist():
        rows = order[ends[code] - sizes[code] : ends[code]]
        yield suffixes.dictionary[code].as_py()[1:], rows, take(parts, 3 * rows + 1)


def _pooled(values: Dictionary, suffix: str, texts: Strings) -> Ids:
    """The terms of the texts that can be pooled, and 0 for the others."""
    lang, datatype = (suffix[1:], None) if suffix[0] == "@" else (None, suffix[3:-1])
    if datatype is None or datatype not in READERS:
        return values.intern_spellings(unescaped(texts), lambda text: Text(text, lang, datatype))
    terms = np.zeros(len(texts), np.int32)
    for pattern, read in _FAMILIES.get(datatype.removeprefix(XSD), []):
        fits = (terms == 0) & matching(texts, pattern)
        if read is int:
            numbers = select(texts, fits).cast(pa.int64())
            terms[fits] = values.intern_integers(np.frombuffer(numbers.buffers()[1], np.int64, len(numbers)))
        else:
            terms[fits] = values.intern_spellings(select(texts, fits), read or READERS[datatype])
        if terms.all():
            break
    return terms
