"""The lines of RDF/XML triples, which the parser does not tell.

When a line is asked for, the parser reads the text again, one tag at a time and as far as is needed.
That shows the element that each triple comes from.
"""

from __future__ import annotations

import re
from array import array
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import groupby, islice
from typing import IO, Final, NamedTuple, cast

import numpy as np
from pyoxigraph import Quad, RdfFormat, parse

from gsl_asp.formats.rdf.building import SUBJECT
from gsl_asp.graph.dictionary import Ids

_TAG: Final = re.compile(rb"""[^<]*+<(/?)((?>[^>"']++|"[^"]*+"|'[^']*+')*+)>""")
_WRAPPER: Final = re.compile(rb"(?:[^\s:]+:)?RDF(?:[\s/]|\Z)")
_LIKE_A_NODE: Final = re.compile(rb""":parseType\s*=\s*["']Resource""")


class _Open(NamedTuple):
    element: int
    subject: int  # the element that stands for the subject of its triples
    holds_properties: bool


class _Tags:
    """A text of tags and character data alone, as a file for the parser to read."""

    def __init__(self, text: bytes) -> None:
        self._text = text
        self._position = self._end = self._elements = 0
        self.current = _Open(0, 0, False)
        self._open = [self.current]

    def read(self, size: int) -> bytes:
        start = self._position
        if start == self._end and (tag := _TAG.match(self._text, start)):
            self._end = tag.end()
            self.current = self._open.pop() if tag[1] else self._opened(tag[2])
        self._position = min(start + size, self._end)
        return self._text[start : self._position]

    def _opened(self, tag: bytes) -> _Open:
        element, parent = self._elements, self._open[-1]
        self._elements += 1
        if parent.holds_properties:
            own = _Open(element, parent.element, _LIKE_A_NODE.search(tag) is not None)
        else:
            own = _Open(element, element, element > 0 or not _WRAPPER.match(tag))
        if not tag.endswith(b"/"):
            self._open.append(own)
        return own


class Tracer:
    def __init__(self, text: bytes, base: str, lines: Callable[[], Ids]) -> None:
        """`lines` gives the line of each element."""
        self._text = text
        self._base = base
        self._lines = lines
        self._found: Ids = np.empty((0, 2), np.int32)

    def locate(self, rows: Ids, parts: Ids) -> Ids:
        if not len(rows):
            return rows
        if rows.max() >= len(self._found):
            self._found = self._trace(2 * int(rows.max()) + 1000)
        return self._lines()[self._found[rows, np.where(parts == SUBJECT, 0, 1)]]

    def line_of_error(self) -> int:
        tags = _Tags(self._text)
        with suppress(SyntaxError):
            deque(self._parse(tags), 0)
        return int(self._lines()[tags.current.element])

    def _trace(self, count: int) -> Ids:
        """For the first triples, the elements of the subject and of the statement."""
        tags, found = _Tags(self._text), array("i")
        for (element, subject, _), group in groupby(islice(self._parse(tags), count), lambda _: tags.current):
            quads = list(group)
            if len(quads) == 1:
                found.extend((subject, element))
                continue
            # A property element may describe its own object, by attributes or as a collection.
            objects = {quad.object for quad in quads}
            for quad in quads:
                found.extend((element if quad.subject in objects else subject, element))
        return np.array(found, np.int32).reshape(-1, 2)

    def _parse(self, tags: _Tags) -> Iterator[Quad]:
        return parse(cast(IO[bytes], tags), RdfFormat.RDF_XML, base_iri=self._base)
