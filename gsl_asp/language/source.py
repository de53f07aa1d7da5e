"""Text that was parsed, and stretches of it."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache

from gsl_asp.errors import GslError, Place


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    text: str
    origin: Span | None = None  # the declaration that this text was made from, to which its places point

    @classmethod
    def of(cls, name: str, text: str) -> Source:
        """Whatever its line ends, and without a byte-order mark."""
        source = cls(name, text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
        if broken := re.search("[\ud800-\udfff]", source.text):
            raise Span(source, *broken.span()).error("this is not Unicode text")
        return source

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]


@dataclass(frozen=True, slots=True)
class Span:
    source: Source
    start: int
    end: int

    def __repr__(self) -> str:
        return f"<{self.place}>"

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def one_line(self) -> str:
        """The text without comments and layout."""
        return _on_one_line(self)

    @property
    def place(self) -> Place:
        if self.source.origin:
            return self.source.origin.place
        line = bisect_right(self.source.line_starts, self.start)
        return Place(self.source.name, line, self.start - self.source.line_starts[line - 1] + 1)

    def error(self, cause: str, hint: str | None = None, kind: type[GslError] = GslError) -> GslError:
        """An error that shows this stretch with carets under it."""
        if self.source.origin:
            return self.source.origin.error(cause, hint, kind)
        text = self.source.text
        end = text.find("\n", self.start)
        line = text[text.rfind("\n", 0, self.start) + 1 : len(text) if end < 0 else end]
        return kind(cause, self.place, hint, (line, self.end - self.start))


@lru_cache(maxsize=8)  # all items of an `in [...]` have the span of the whole
def _on_one_line(span: Span) -> str:
    kept = r'("(?:[^"\\\n]|\\.)*"|`[^`\n]*`)|(?:\s|#[^\n]*)+'
    return re.sub(kept, lambda found: found[1] or " ", span.text)
