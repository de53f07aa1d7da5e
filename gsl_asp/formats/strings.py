"""Arrow arrays of strings, to and from NumPy.

NumPy arrays go in as bare buffers, since Arrow's own conversion imports `numpy.ma` and pandas.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Mask

Strings: TypeAlias = Any  # an Arrow array of `large_string`


def pieces(text: bytes | memoryview, bounds: NDArray[np.int64], validity: bytes | None = None) -> Strings:
    """What lies between each bound and the next, without a copy."""
    buffers = [validity and pa.py_buffer(validity), pa.py_buffer(bounds), pa.py_buffer(text)]
    return pa.Array.from_buffers(pa.large_string(), len(bounds) - 1, buffers)


def select(strings: Strings, mask: Mask) -> Strings:
    return strings.filter(_as_arrow(mask))


def replaced(strings: Strings, mask: Mask, others: Strings) -> Strings:
    return pc.replace_with_mask(strings, _as_arrow(mask), others) if len(others) else strings


def _as_arrow(mask: Mask) -> pa.Array:
    bits = pa.py_buffer(np.packbits(mask, bitorder="little"))
    return pa.Array.from_buffers(pa.bool_(), len(mask), [None, bits])


def as_mask(booleans: pa.Array) -> Mask:
    """Of a fresh result of Arrow that has no nulls."""
    bits = np.frombuffer(booleans.buffers()[1], np.uint8)
    return np.unpackbits(bits, count=len(booleans), bitorder="little").view(bool)


def positions_of(encoded: pa.DictionaryArray) -> Ids:
    """Arbitrary where the array has a null."""
    return np.frombuffer(encoded.indices.buffers()[1], np.int32, len(encoded), 4 * encoded.offset)


def bytes_and_bounds(strings: Strings) -> tuple[NDArray[np.uint8], NDArray[np.int64]]:
    """The reverse of `pieces`."""
    if not len(strings):
        return np.empty(0, np.uint8), np.zeros(1, np.int64)
    _, bounds, data = strings.buffers()
    return np.frombuffer(data, np.uint8), np.frombuffer(
        bounds, np.int64, len(strings) + 1, 8 * strings.offset
    )


def last_before(data: NDArray[np.uint8], sign: str, ends: NDArray[np.int64]) -> NDArray[np.int64]:
    """Where an ASCII sign last occurs before each end; -1 if nowhere."""
    places = np.append(-1, np.flatnonzero(data == ord(sign)))
    return places[np.searchsorted(places, ends) - 1]


def inner(strings: Strings) -> Strings:
    """Without the first and last byte, which are quotes or angle brackets."""
    return pc.binary_slice(strings.view(pa.large_binary()), 1, -1).view(strings.type)


def matching(strings: Strings, pattern: str) -> Mask:
    return as_mask(pc.match_substring_regex(strings, f"^(?:{pattern})$"))
