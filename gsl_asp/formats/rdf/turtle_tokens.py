"""The tokens of Turtle, in bulk.

Where they lie is a guess: between white space, with a closing sign cut off. The guess is right if every piece
turns out to be one whole token, and `canonical_terms` proves that or raises `UnusualError`.
"""

from __future__ import annotations

import re
from typing import Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pyoxigraph import RdfFormat, parse

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.rdf.ntriples_chunks import are_canonical
from gsl_asp.formats.rdf.parser import COMMENT, DIRECTIVE, GAP, QUOTED, canonical
from gsl_asp.formats.strings import (
    Strings,
    as_mask,
    bytes_and_bounds,
    last_before,
    matching,
    pieces,
    replaced,
    select,
)
from gsl_asp.graph.pools import take
from gsl_asp.values.types import XSD

_LONGEST_HEADER: Final = 1 << 18  # bytes; it is parsed again for each chunk
_LONGEST_NAMESPACE: Final = 500

_HEADER: Final = re.compile(rb"(?>%b%b(?:%b\.)?)*+" % (GAP, DIRECTIVE, GAP))

# A string or comment after white space. Its first byte stands apart, since `re` finds a set of bytes quickly.
_SPACIOUS: Final = re.compile(
    rb"([\"'#](?<!\S.)(?:%b))"
    % b"|".join(rb"(?<=%b)%b" % (form[:1], form[1:]) for form in (*QUOTED, COMMENT))
)

_PREFIXED: Final = r'(?:"[^"\\]*"\^\^)?(?:[A-Za-z][\w\-]*)?:(?:\w(?:[\w.\-]*[\w\-])?)?'
_BARE: Final = {"integer": r"[+-]?\d+", "decimal": r"[+-]?\d*\.\d+", "boolean": "true|false"}

# No more than one term, and nothing around it. Whether it is a term at all is for the parser to say.
_LETTER: Final = r"""[^\x00-\x20<>"'#.,;()\[\]{}|~@^\\]|\\."""
_NAME: Final = rf"<[^<>]*>|(?:{_LETTER}|\.)*(?:{_LETTER})"
_STRING: Final = "|".join(
    r"QQQ(?:Q?Q?(?:[^Q\\]|\\.))*QQQ|Q(?:[^Q\\\r\n]|\\.)*Q".replace("Q", quote) for quote in "\"'"
)
_ONE_TERM: Final = rf"{_NAME}|(?:{_STRING})(?:@[A-Za-z0-9\-]+|\^\^(?:{_NAME}))?"
_ANY_STATEMENT: Final = "<a:> <a:> "


class UnusualError(Exception):
    """The text may be right or wrong: the strict reader must speak."""


def require(condition: object) -> None:
    if not condition:
        raise UnusualError


def token_bounds(text: bytes) -> NDArray[np.int64]:
    """The start and the end of each token, in a text that ends with a line."""
    data = np.frombuffer(text, np.uint8)
    solid = (data != ord(" ")) & (data != ord("\n")) & (data != ord("\t")) & (data != ord("\r"))
    parts = _SPACIOUS.split(text)
    if len(parts) > 1:
        lengths = np.fromiter(map(len, parts), np.int64, len(parts))
        firsts = data[lengths.cumsum()[:-1:2]]
        kinds = np.zeros(len(parts), np.uint8)
        kinds[1::2] = np.where(firsts == ord("#"), 2, 1)
        within = kinds.repeat(lengths)
        solid = (within == 1) | (solid & (within == 0))
    bounds = np.flatnonzero(np.diff(solid, prepend=False))
    for signs in (b".;,", b"]"):
        is_sign = np.zeros(256, bool)
        is_sign[list(signs)] = True
        lasts = bounds[1::2] - 1
        attached = np.flatnonzero((lasts > bounds[::2]) & is_sign[data[lasts]])
        if len(attached):
            bounds = np.insert(bounds, (2 * attached + 1).repeat(2), lasts[attached].repeat(2))
    return bounds


class Header:
    """The directives with which a text begins. No others may follow."""

    def __init__(self, text: bytes, base: str) -> None:
        found = _HEADER.match(text)
        self.text, self._base = found[0] if found else b"", base
        require(len(self.text) <= _LONGEST_HEADER and not self._parsed([]))
        parser = parse(self.text, RdfFormat.TURTLE, base_iri=base)
        next(parser, None)
        require(all(len(iri) <= _LONGEST_NAMESPACE for iri in parser.prefixes.values()))
        self._prefixes = pa.array(list(parser.prefixes), pa.large_string())
        self._namespaces = pa.array([f"<{iri}" for iri in parser.prefixes.values()], pa.large_string())

    def canonical_terms(self, tokens: Strings) -> Strings:
        """The terms in canonical N-Triples."""
        prefixed = matching(tokens, _PREFIXED)
        terms = replaced(tokens, prefixed, self._expanded(select(tokens, prefixed)))
        for datatype, pattern in _BARE.items():
            bare = matching(tokens, pattern)
            terms = replaced(terms, bare, _joined('"', select(tokens, bare), f'"^^<{XSD}{datatype}>'))
        # The parser may resolve the segments `.` and `..` even in an absolute IRI.
        doubtful = ~are_canonical(terms) | as_mask(pc.match_substring_regex(tokens, r"<[^<]*[:/]\."))
        if not doubtful.any():
            return terms
        others = select(tokens, doubtful)
        require(matching(others, _ONE_TERM).all())
        return replaced(terms, doubtful, pa.array(self._parsed(others.to_pylist()), terms.type))

    def _expanded(self, tokens: Strings) -> Strings:
        """Of prefixed names, and literals with one for their datatype."""
        data, bounds = bytes_and_bounds(tokens)
        cuts = bounds.repeat(4)[:-3]  # each token becomes its string if any, prefix, colon and local part
        cuts[1::4] = np.maximum(last_before(data, "^", bounds[1:]) + 1, bounds[:-1])
        cuts[2::4] = last_before(data, ":", bounds[1:])
        cuts[3::4] = cuts[2::4] + 1
        parts = pieces(data.data, cuts)
        strings, prefixes, names = (take(parts, np.arange(part, len(parts), 4)) for part in (0, 1, 3))
        declared = pc.index_in(prefixes, self._prefixes)
        require(not declared.null_count)
        return _joined(strings, self._namespaces.take(declared), names, ">")

    def _parsed(self, tokens: list[str]) -> list[str]:
        """What the strict parser makes of each token."""
        text = self.text + "".join(f"\n{_ANY_STATEMENT}{token} ." for token in tokens).encode()
        quads = parse(text, RdfFormat.TURTLE, base_iri=self._base)
        try:
            lines = canonical(Input("", text, ""), text, quads, RdfFormat.TURTLE).decode().split(" .\n")[:-1]
        except GslError:
            raise UnusualError from None
        require(len(lines) == len(tokens))
        return [line.removeprefix(_ANY_STATEMENT) for line in lines]


def _joined(*parts: Strings | str) -> Strings:
    columns = (pa.scalar(part, pa.large_string()) if isinstance(part, str) else part for part in (*parts, ""))
    return pc.binary_join_element_wise(*columns)
