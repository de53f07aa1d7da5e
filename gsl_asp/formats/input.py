"""What a reader is given."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from gsl_asp.errors import GslError, Place

_START = 16384  # bytes
SURROGATE = re.compile("[\ud800-\udfff]")
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class NoDataError(GslError):
    """The file is sound, but not meant as data. In a folder it is skipped."""


@dataclass(frozen=True)
class Hints:
    """What the user says about a file, where the file itself cannot. Each is a flag of the same name."""

    kind: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None  # ".", ",", or "none" to leave numbers as they are
    date_order: str | None = None  # "dmy", "mdy", or "none" to leave dates as they are
    header_line: int | None = None
    dialect: str | None = None  # of an SQL dump
    labels: str | None = None  # a file that gives each file of nodes its label, and each of edges its type
    allow_folder: str | None = None  # besides a document's own, where the files that it refers to may lie

    def __post_init__(self) -> None:
        for name, given in vars(self).items():
            wanted = int if name == "header_line" else str
            if given is not None and not isinstance(given, wanted):
                raise GslError(f"`{name}` takes {wanted.__name__}, not {type(given).__name__}")


@dataclass(frozen=True)
class Input:
    name: str  # as the user wrote it, for places
    content: bytes = field(repr=False)  # already decompressed; of a database, its URL with the password
    stem: str  # the name without folder and suffixes, or what `--kind` says
    path: Path | None = None  # none for standard input
    compressed: bool = False
    hints: Hints = field(default_factory=Hints)

    def error(self, cause: str, line: int | None = None, hint: str | None = None) -> GslError:
        return GslError(cause, Place(self.name, line), hint)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """An error that names no file is in this one."""
        try:
            yield
        except GslError as error:
            if error.place.file is None:
                error.place = Place(self.name, error.place.line)
            raise

    @cached_property
    def folded_start(self) -> str:
        return self.start().lower()

    def start(self) -> str:
        """The first few thousand characters, as far as they can be decoded."""
        try:
            return self.content[:_START].decode(self.encoding(), "replace")
        except (LookupError, ValueError):
            return ""

    def encoding(self) -> str:
        """What a byte-order mark, the user, or the NUL bytes of unmarked UTF-16 say. Otherwise UTF-8."""
        for mark, name in _MARKS:
            if self.content.startswith(mark):
                return name
        if self.hints.encoding:
            return self.hints.encoding
        even, odd = self.content[0:200:2].count(0), self.content[1:200:2].count(0)
        if max(even, odd) * 4 > min(len(self.content), 200) and min(even, odd) * 4 < max(even, odd):
            return "utf-16-le" if odd > even else "utf-16-be"
        return "utf-8"

    def text(self) -> str:
        """The content as text, without a byte-order mark."""
        encoding = self.encoding()
        try:
            text = self.content.decode(encoding)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(
                encoding if "utf" in encoding else "latin-1", "replace"
            )
            line = (before.count("\n") or before.count("\r")) + 1
            cause = (
                f"the byte 0x{error.object[error.start]:02x} is not {encoding.removesuffix('-sig').upper()}"
            )
            raise self.error(cause, line, "name the file's encoding, such as --encoding cp1252") from None
        except (LookupError, ValueError):
            raise self.error(f"`{encoding}` is no encoding of text", hint="try utf-8 or cp1252") from None
        if self.hints.encoding and (half := SURROGATE.search(text)):  # UTF-7 lets one through
            cause = f"U+{ord(half[0]):04X} is a lone surrogate, which is no character"
            raise self.error(cause, text.count("\n", 0, half.start()) + 1)
        return text
