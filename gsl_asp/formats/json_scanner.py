"""JSON read piece by piece, so that each record has a line and numbers never pass through a float."""

from __future__ import annotations

import copy
import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Final, NoReturn, Self

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.values.spelling import from_float, quote, read_number, show
from gsl_asp.values.types import Number

MAX_DEPTH: Final = 100

_SPACE = re.compile(r"[ \t\n]*")
_COMMA = re.compile(r",[ \t\n]*")
_WORD = re.compile(r"\w{1,30}|.", re.DOTALL)
_UNFINISHED = re.compile(r'(?:[\w.+-]*|"(?:[^"\\\n]|\\.)*+\\?)\s*\Z')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_ESCAPE = re.compile(r"\\(?:\\|u[dD][89abAB]..\\u[dD][c-fC-F]..|(u[dD][89a-fA-F][0-9a-fA-F]{2}))")
_HABITS: Final = {
    "'": "JSON writes strings in double quotes",
    "/": "JSON has no comments",
    "#": "JSON has no comments",
    "True": "write true",
    "False": "write false",
    "None": "write null",
}


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise GslError("a key is repeated")
    return found


def _integer(text: str) -> Number | None:
    return int(text) if len(text) < 100 else read_number(text)  # int() is faster, but refuses long strings


def _is_deeper(value: Any, limit: int) -> bool:
    level = [value]
    for _ in range(limit):
        inner = (item.values() if type(item) is dict else item for item in level)
        level = [item for items in inner for item in items if type(item) in (dict, list)]
    return bool(level)


def describe(value: Any) -> str:
    """A JSON value, briefly, for a message."""
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = show(value)
    return text if len(text) <= 60 else text[:57] + "..."


class Scanner:
    """A position in a JSON text, always at the start of a token.

    `value` reads what is there as a whole. `items` and `members` step into it; the caller reads each part.
    """

    def __init__(self, source: Input, text: str) -> None:
        self._source = source
        self._text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self._decode = json.JSONDecoder(
            object_pairs_hook=_object,
            parse_int=_integer,
            parse_float=lru_cache(4096)(read_number),
            parse_constant=lambda word: from_float(float(word)),
        ).raw_decode
        self._at = self._counted = 0
        self._line = 1
        self._advance(0)

    @classmethod
    def strict(cls, source: Input) -> Self:
        """For reading a file. Python's decoder lets half a surrogate pair through, which is no text."""
        scanner = cls(source, source.text())
        if _SURROGATE.search(scanner._text):
            for found in _ESCAPE.finditer(scanner._text):
                if found[1]:
                    scanner._at = found.start()
                    raise scanner.error(f"{found[0]} is a lone surrogate, which is no character")
        if scanner.ended:
            raise source.error("the file is empty", 1)
        return scanner

    @classmethod
    def lenient(cls, source: Input) -> Scanner:
        """For telling a file's format. Faults of its encoding are left to the reader."""
        try:
            return cls(source, source.content.decode(source.encoding(), "replace"))
        except (LookupError, ValueError):
            return cls(source, source.text())

    @property
    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    @property
    def ended(self) -> bool:
        return self._at == len(self._text)

    def sees(self, start: str | tuple[str, ...]) -> bool:
        return self._text.startswith(start, self._at)

    def matches(self, pattern: re.Pattern[str]) -> bool:
        return pattern.match(self._text, self._at) is not None

    def contains(self, pattern: re.Pattern[str]) -> bool:
        return pattern.search(self._text, self._at) is not None

    @property
    def offset(self) -> int:
        return self._at

    def return_to(self, offset: int) -> None:
        self._line = self.line - self._text.count("\n", offset, self._at)
        self._at = self._counted = offset

    def fork(self) -> Scanner:
        """A second position, which stays here when this one moves on."""
        return copy.copy(self)

    def error(self, cause: str, hint: str | None = None) -> GslError:
        return self._source.error(cause, self.line, hint)

    def value(self) -> Any:
        """Objects are dicts, arrays are lists, and all else is a `Value`."""
        text, start = self._text, self._at
        try:
            value, end = self._decode(text, start)
        except (ValueError, GslError, RecursionError):
            self._refuse()
        if (
            end - start > 2 * MAX_DEPTH
            and type(value) in (dict, list)
            and text.count("[", start, end) + text.count("{", start, end) > MAX_DEPTH
            and _is_deeper(value, MAX_DEPTH)
        ):
            self._refuse()
        if text[end : end + 1] == ",":
            self._at = end
        else:
            self._advance(end)
        return value

    def items(self) -> Iterator[int]:
        """Stops at each item of a list, and gives its line."""
        for _ in self._parts("[", "]"):
            yield self.line

    def members(self) -> Iterator[str]:
        """Stops at each value of an object, and gives its key."""
        seen: set[str] = set()
        for _ in self._parts("{", "}"):
            if not self.sees('"'):
                raise self._unexpected("a key in double quotes")
            line, key = self.line, self.value()
            if key in seen:
                raise self._source.error(f"the key {describe(key)} is repeated in one object", line)
            seen.add(key)
            self._take(":", "`:`")
            yield key

    def finish(self) -> None:
        if not self.ended:
            raise self.error("there is more text after the end of the JSON value")

    def check_depth(self, depth: int) -> None:
        if depth >= MAX_DEPTH and self.sees(("[", "{")):
            raise self.error(f"this is nested deeper than the limit of {MAX_DEPTH} levels")

    def _advance(self, at: int) -> None:
        space = _SPACE.match(self._text, at)
        self._at = space.end() if space else at

    def _take(self, sign: str, wanted: str) -> None:
        if not self._text.startswith(sign, self._at):
            raise self._unexpected(wanted)
        self._advance(self._at + 1)

    def _parts(self, opening: str, closing: str) -> Iterator[None]:
        self._take(opening, f"`{opening}`")
        if not self.sees(closing):
            yield
            while comma := _COMMA.match(self._text, self._at):
                self._at = comma.end()
                yield
        self._take(closing, f"`,` or `{closing}`")

    def _refuse(self) -> NoReturn:
        self._find_fault(0)
        raise self.error("this is nested too deeply")  # the caller's own stack was nearly full

    def _find_fault(self, depth: int) -> None:
        """Goes through a faulty value token by token, to raise the error at its very line."""
        self.check_depth(depth)
        if self.sees(("[", "{")):
            for _ in self.items() if self.sees("[") else self.members():
                self._find_fault(depth + 1)
            return
        try:
            self._advance(self._decode(self._text, self._at)[1])
        except GslError as error:
            raise self.error(error.cause) from None
        except json.JSONDecodeError as error:
            if not self.sees('"') or self.matches(_UNFINISHED):
                raise self._unexpected("a value") from None
            if "control" not in error.msg:
                raise self.error("a backslash in this string starts no escape", r"write it as \\") from None
            sign = self._text[error.pos]
            cause = "is not closed on its line" if sign == "\n" else "holds a control character"
            raise self.error(f"this string {cause}", f"inside a string, write it as {quote(sign)}") from None

    def _unexpected(self, wanted: str) -> GslError:
        found = _WORD.match(self._text, self._at)
        if not found or (self._at and self.matches(_UNFINISHED)):
            return self._source.error(
                "the file is cut off: it ends inside a JSON value", self._text.rstrip().count("\n") + 1
            )
        hint = _HABITS.get(found[0])
        if found[0] in "]}" and self._text[: self._at].rstrip().endswith(","):
            hint = "JSON allows no comma after the last item"
        return self.error(f"expected {wanted} in this JSON, but found `{found[0]}`", hint)
