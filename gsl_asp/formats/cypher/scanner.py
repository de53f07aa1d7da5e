"""The tokens of a Cypher script, one at a time."""

from __future__ import annotations

import re
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.lines import LineCounter
from gsl_asp.formats.tabular.csv_layout import shown

NAME, QUOTED, STRING, NUMBER, SYMBOL, END = range(1, 7)

_GAP: Final = r"\s*+(?:(?://[^\n]*+|/\*.*?\*/)\s*+)*+"
_TOKEN: Final = re.compile(
    _GAP + r"(?:([^\W\d]\w*+)|((?:`[^`]*+`)++)"
    r"""|("(?:[^"\\]++|\\.)*+"|'(?:[^'\\]++|\\.)*+')"""
    r"|(0[xo]\w++|(?:[0-9][0-9_]*+(?:\.[0-9][0-9_]*+)?|\.[0-9]++)(?:[eE][+-]?[0-9]++)?)"
    r"|(<>|!=|<=|>=|\+=|=>|=~|\.\.|/\*|.)|(\Z))",
    re.DOTALL,
)
_COMMAND: Final = re.compile(
    r":(?:begin|commit|rollback|params?|use|source|auto|exit)\b|(?i:BEGIN|COMMIT)\s*$", re.MULTILINE
)
_ESCAPE: Final = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.DOTALL)
_ESCAPED: Final = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", **{mark: mark for mark in "\\'\"`"}}
_OPENERS: Final = {'"': "string", "'": "string", "`": "name in backticks", "/*": "comment"}


class Scanner:
    """`token` is the current one: a word in upper case, and anything else as it is written."""

    __slots__ = ("_lines", "end", "kind", "source", "start", "text", "token")

    def __init__(self, source: Input) -> None:
        text = source.text()
        self.source = source
        self.text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
        self._lines = LineCounter(self.text)
        self.seek(0)

    def seek(self, position: int) -> None:
        """Moves to the first token from this position on."""
        found = _TOKEN.match(self.text, position)
        assert found and found.lastindex  # any character is a token, and so is the end
        self.kind: int = found.lastindex
        self.start: int = found.start(self.kind)
        self.end: int = found.end()
        self.token: str = found[NAME].upper() if self.kind == NAME else found[self.kind]

    def take(self, token: str) -> bool:
        if self.token != token:
            return False
        self.seek(self.end)
        return True

    def next(self) -> str:
        token = self.token
        self.seek(self.end)
        return token

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected(f"`{token}`")
        self.seek(self.end)

    def name(self) -> str:
        if self.kind == NAME:
            name = self.text[self.start : self.end]
        elif self.kind == QUOTED:
            name = self.token[1:-1].replace("``", "`")
        else:
            raise self.unexpected("a name")
        self.seek(self.end)
        return name

    def string(self) -> str:
        text = self.token[1:-1]
        if "\\" in text:
            try:
                text = _ESCAPE.sub(_unescaped, text).encode("utf-16", "surrogatepass").decode("utf-16")
            except (ValueError, OverflowError):
                raise self.error("an escape in this string is no character") from None
        self.seek(self.end)
        return text

    def at_command(self) -> bool:
        """A command of the shell starts a line, and ends a statement that has no `;`."""
        return (
            self.token in (":", "COMMIT", "BEGIN")
            and self.text[self.start - 1] == "\n"
            and _COMMAND.match(self.text, self.start) is not None
        )

    def line(self, position: int | None = None) -> int:
        return self._lines.line(self.start if position is None else position)

    def error(self, cause: str, hint: str | None = None) -> GslError:
        position = len(self.text.rstrip()) if self.kind == END else self.start
        return self.source.error(cause, self.line(position), hint)

    def check_closed(self) -> None:
        if self.token in _OPENERS:
            raise self.error(f"this {_OPENERS[self.token]} is never closed: the file may be cut off")

    def unexpected(self, wanted: str) -> GslError:
        self.check_closed()
        if self.kind == END:
            return self.error(f"the file is cut off: it ends where {wanted} is expected")
        return self.error(f"expected {wanted}, but found {shown(self.text[self.start : self.end])}")


def _unescaped(found: re.Match[str]) -> str:
    """As in Neo4j, a backslash before any other character stays."""
    return chr(int(found[1][1:], 16)) if len(found[1]) > 1 else _ESCAPED.get(found[1], found[0])
