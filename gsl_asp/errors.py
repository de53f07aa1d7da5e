"""The one exception of the package, and how it is shown."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file. Lines and columns count from 1."""

    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)


class GslError(Exception):
    """Something could not be decided. `place` says where, `cause` why, and `hint` what to try."""

    def __init__(
        self,
        cause: str,
        place: Place | None = None,
        hint: str | None = None,
        excerpt: tuple[str, int] | None = None,
    ) -> None:
        """`excerpt` is the text of the line at `place`, and the width of the faulty part."""
        super().__init__(cause, place, hint, excerpt)
        self.cause = cause
        self.place = place or Place()
        self.hint = hint
        self._excerpt = excerpt

    def __str__(self) -> str:
        lines = [printable(self.cause)]
        if str(self.place):
            lines.append(f"  --> {printable(str(self.place))}")
        if self._excerpt and self.place.column:
            lines += _underline(str(self.place.line), self.place.column - 1, *self._excerpt)
        if self.hint:
            lines.append(f"  hint: {printable(self.hint)}")
        return "\n".join(lines)


def _underline(number: str, start: int, text: str, length: int) -> list[str]:
    context = 80
    before = text[:start] if start <= context else "..." + text[start - context : start]
    marked = text[start : start + min(length, context)]
    after = text[start + len(marked) :][:context]
    before, marked, after = (printable(part.replace("\t", "    ")) for part in (before, marked, after))
    gutter = " " * (len(number) + 1)
    return [
        f"{gutter} |",
        f" {number} | {before}{marked}{after}",
        f"{gutter} | {' ' * display_width(before)}{'^' * max(1, display_width(marked))}",
    ]


def display_width(text: str) -> int:
    """The number of terminal cells that `text` takes."""
    if text.isascii():
        return len(text)
    return sum(
        0 if unicodedata.category(c) in ("Mn", "Cf") else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def printable(text: str) -> str:
    """`text` on one line, with everything that could steer a terminal escaped."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" or c in "\u200c\u200d" else ascii(c)[1:-1]
        for c in text
    )


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` most likely misspells, if one is close."""
    import difflib

    folded = {other.casefold(): other for other in sorted(known, reverse=True) if other != word}
    close = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=0.74 if len(word) > 3 else 0.66)
    return folded[close[0]] if close else None


def suggestion(word: str, known: Iterable[str], otherwise: str | None = None) -> str | None:
    """A "did you mean" hint, or `otherwise` if nothing is close."""
    close = nearest(word, known)
    return f"did you mean `{close}`?" if close else otherwise


def unreadable(error: OSError, name: str) -> GslError:
    """The error for a file that cannot be opened."""
    hint = None
    if isinstance(error, FileNotFoundError):
        folder, file = os.path.split(name)
        with suppress(OSError):
            hint = suggestion(file, os.listdir(folder or "."))
    return GslError(f"cannot read this file: {(error.strerror or str(error)).lower()}", Place(name), hint)


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("ty") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def as_gsl_error(error: Exception, file: str | None = None) -> GslError:
    """Whatever went wrong, as the one exception that callers are promised."""
    if isinstance(error, GslError):
        return error
    if isinstance(error, MemoryError):
        return GslError("out of memory", Place(file))
    if isinstance(error, RecursionError):
        return GslError("this is nested deeper than Python's stack allows", Place(file))
    cause = f"internal error: {type(error).__name__}: {error}"
    return GslError(cause, Place(file), "this is a bug in gsl-asp; set GSL_TRACEBACK=1 to see where")
