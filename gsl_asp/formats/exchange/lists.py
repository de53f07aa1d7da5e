"""The long lists of a large `*.gsmm.json`, cut into columns of JSON texts by NumPy and Arrow.

All records of a list must have the same keys in the same order. White space may be anything.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Final, NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.formats.strings import Strings, pieces
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.pools import take

_STEP: Final = 1 << 20  # bytes; what is worked on stays in the cache
_IS_SIGN: Final = bytes(byte in b'"[]{}:,' for byte in range(256))
_STEPS: Final = np.array([(byte == ord("{")) - (byte == ord("}")) for byte in range(256)], np.int8)
_SPACE: Final = " \t\r\n"
_TOKEN: Final = re.compile(rf'"[^"]*"|[^{_SPACE}]')
_SHAPE: Final = re.compile(rb"\{(?::(?:\[,*\])?[,}])+(?<=\})")
_KEY: Final = re.compile(rb'[%b]*"([^"\\\x00-\x1f]*)"[%b]*' % (_SPACE.encode(), _SPACE.encode()))


class IrregularError(Exception):
    """The file has a fault or an unusual form, and is left to the reader that goes record by record."""


class Records(NamedTuple):
    starts: Ids  # the offset of each
    columns: dict[str, Strings | list[Strings]]  # by key; a list where each record has a list


class _Signs(NamedTuple):
    """The punctuation outside strings."""

    offsets: Ids
    signs: NDArray[np.uint8]
    depths: NDArray[np.int8]  # how many objects it is in or belongs to

    def key_before(self, text: bytes, index: int) -> str:
        """Of the value that starts with this sign."""
        key = index > 1 and _KEY.fullmatch(text, self.offsets[index - 2] + 1, self.offsets[index - 1])
        if not key:
            raise IrregularError
        return key[1].decode()


def cut(text: bytes) -> tuple[bytes, dict[tuple[str, ...], Records]]:
    """The text with its lists of records left empty, and those lists by the keys that lead to them."""
    if len(text) >= 2**31:
        raise IrregularError
    found, rest, lists, position = _signs(text), [], {}, 0
    for keys, first, last in _lists(text, found):
        if last > first + 1:
            inside = slice(first + 1, last + 1)
            own = found.depths[inside] <= len(keys) + 1  # a value may be an object
            lists[keys] = _records(
                text, found.offsets[first], found.offsets[inside][own], found.signs[inside][own]
            )
            rest.append(text[position : found.offsets[first] + 1])
            position = int(found.offsets[last])
    return b"".join([*rest, text[position:]]), lists


def _signs(text: bytes) -> _Signs:
    plain = text.replace(b"\\\\", b"  ").replace(b'\\"', b"  ") if b"\\" in text else text
    parts, quoted, depth = [], False, 0
    for start in range(0, len(plain), _STEP):
        chunk = plain[start : start + _STEP]
        offsets = np.flatnonzero(np.frombuffer(chunk.translate(_IS_SIGN), bool))
        signs = np.frombuffer(chunk, np.uint8)[offsets]
        is_quote = signs == ord('"')
        within = np.logical_xor.accumulate(is_quote) ^ quoted
        quoted = bool(within[-1]) if len(within) else quoted
        outside = np.flatnonzero(~(within | is_quote))
        signs = signs[outside]
        steps = _STEPS[signs]
        depths = steps.cumsum(dtype=np.int32) + depth
        depth = int(depths[-1]) if len(depths) else depth
        depths = np.minimum(depths + (steps < 0), 100).astype(np.int8)
        parts.append(((offsets[outside] + start).astype(np.int32), signs, depths))
    return _Signs(*map(np.concatenate, zip(*parts, strict=True)))


def _lists(text: bytes, found: _Signs) -> Iterator[tuple[tuple[str, ...], int, int]]:
    """The keys that lead to each, and the indexes of its two brackets."""

    def between(start: int, end: int, depth: int, opening: str, closing: str) -> Iterator[tuple[int, int]]:
        signs, level = found.signs[start:end], found.depths[start:end] == depth
        firsts, lasts = (start + np.flatnonzero(level & (signs == ord(sign))) for sign in (opening, closing))
        if len(firsts) != len(lasts):
            raise IrregularError
        return zip(firsts.tolist(), lasts.tolist(), strict=True)

    colons = np.flatnonzero((found.depths == 1) & (found.signs == ord(":"))).tolist()
    for colon, end in pairwise([*colons, len(found.signs)]):
        key = found.key_before(text, colon + 1)
        if key in ("nodes", "edges"):
            yield from (((key,), *ends) for ends in between(colon, end, 1, "[", "]"))
        elif key == "annotations":
            for first, last in between(colon, end, 2, "[", "]"):
                yield (key, found.key_before(text, first)), first, last


def _records(text: bytes, opening: int, offsets: Ids, signs: NDArray[np.uint8]) -> Records:
    """`offsets` and `signs` end with the list's closing bracket."""
    shape = _SHAPE.match(signs[: int(np.argmax(signs == ord("}"))) + 1].tobytes())
    if not shape or len(signs) % (shape.end() + 1):
        raise IrregularError
    offsets = offsets.reshape(-1, shape.end() + 1)
    first = _Signs(offsets[0], signs, np.empty(0, np.int8))
    keys: dict[str, range | int] = {}  # the signs after which its values come
    for member in re.finditer(rb":(\[,*(?=\]))?", shape[0]):
        key = first.key_before(text, member.start() + 1)
        if key in keys:
            raise IrregularError
        keys[key] = range(*member.span(1)) if member[1] else member.start()
    after = np.array([n for own in keys.values() for n in ([own] if isinstance(own, int) else own)])
    # The text is cut into values, and the glue between them, which must be the same in every record.
    bounds = np.empty((len(offsets), len(after), 2), np.int64)
    bounds[:, :, 0], bounds[:, :, 1] = offsets[:, after] + 1, offsets[:, after + 1]
    parts, step = pieces(text, bounds.ravel()), 2 * len(after)
    head = _TOKEN.findall(text[opening + 1 : bounds[0, 0, 0]].decode())
    tail = _TOKEN.findall(text[bounds[-1, -1, 1] : offsets[-1, -1]].decode())
    glue = _expected_glue(keys)
    if [*tail, ",", *head] != glue[-1] or head[:1] != ["{"]:
        raise IrregularError
    for number, expected in enumerate(glue):
        distinct = take(parts, np.arange(2 * number + 1, len(parts), step)).unique()
        if any(_TOKEN.findall(written) != expected for written in distinct.to_pylist()):
            raise IrregularError
    values = (pc.ascii_trim(take(parts, np.arange(n, len(parts), step)), _SPACE) for n in range(0, step, 2))
    columns = {
        key: next(values) if isinstance(own, int) else [next(values) for _ in own]
        for key, own in keys.items()
    }
    return Records(offsets[:, 0].copy(), columns)


def _expected_glue(keys: dict[str, range | int]) -> list[list[str]]:
    """The tokens after each value of a record, up to the next value."""
    members = (
        f'"{key}":' + ("\0" if isinstance(own, int) else "[" + ",".join("\0" * len(own)) + "]")
        for key, own in keys.items()
    )
    head, *inner, tail = ("{" + ",".join(members) + "}").split("\0")
    return [_TOKEN.findall(glue) for glue in (*inner, f"{tail},{head}")]
