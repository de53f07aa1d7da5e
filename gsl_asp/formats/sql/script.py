"""Cuts a script into statements, as the database's own client would, and the rows out of them.

Rows never become tokens or trees: that would take about a hundred times as long.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.lines import LineCounter
from gsl_asp.formats.sql.dialects import CHOOSE, STANDARD, Dialect, brief

_FLAGS: Final = re.IGNORECASE | re.DOTALL | re.MULTILINE
_COPY_CHUNK: Final = 1 << 21  # characters
_GO: Final = r"^[ \t]*GO[ \t]*;?[ \t\r]*(?:--[^\n]*)?$"
_NESTING: Final = re.compile(r"/\*|\*/")
_BODY: Final = re.compile(
    r"\s*CREATE\s+(OR\s+REPLACE\s+|TEMP\w*\s+|DEFINER\s*=\s*\S+\s+)*(TRIGGER|PROCEDURE|FUNCTION|EVENT)\b.*\bBEGIN\b",
    re.IGNORECASE | re.DOTALL,
)

# SQL Server needs no semicolons: these words start a statement, except where `_CONTINUED` matches.
_STARTERS: Final = (
    "INSERT|UPDATE|DELETE|MERGE|TRUNCATE|BULK|SELECT|CREATE|ALTER|DROP|SET|USE|PRINT|EXEC|EXECUTE|DECLARE|IF|ELSE"
    "|WHILE|BEGIN|END|COMMIT|ROLLBACK|GRANT|DENY|REVOKE|DBCC|RAISERROR|RETURN|GOTO|RESTORE|WRITETEXT|UPDATETEXT"
)
_CONTINUED: Final = re.compile(
    r"""CREATE\s+OR\s+ALTER | BULK\s+INSERT | ALTER\s+DATABASE\s+(\[[^\]]*\]|\S+)\s+SET | .*\bWITH\s+(ROLLBACK|GRANT)
      | ALTER\s+TABLE\s+(\[[^\]]*\]|[^\s\[])+\s+(ALTER|DROP|SET) | ALTER\s+(ROLE|INDEX)\s+(\S+\s+){1,3}(DROP|SET)
      | (?!SET\b).*\bON\s+(DELETE|UPDATE)(\s+SET)? | (.*\s)?DROP\s+\w+\s+IF | UPDATE\b.*\sSET
      | (GRANT|DENY|REVOKE)\b((?!\b(TO|FROM)\b).)* | (SELECT|SET|PRINT)\b.*\bCASE\b((?!\bEND\b).)*(ELSE|END)""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_COMPOUND: Final = re.compile(r"\b(UNION(\s+ALL)?|EXCEPT|INTERSECT)\s+\Z", re.IGNORECASE)
_ROUTINE: Final = re.compile(
    r"\s*(CREATE|ALTER)\s+(OR\s+ALTER\s+)?(PROC|PROCEDURE|FUNCTION|TRIGGER|(?P<view>VIEW))\b", re.IGNORECASE
)
_CODE: Final = re.compile(r"/\*M?!(?!999999)\d*")  # MySQL runs it, unless no version is that high


class Statement(NamedTuple):
    text: str  # with blanks in place of comments, so that lines can be counted in it
    place: Place


class _Patterns(NamedTuple):
    blank: re.Pattern[str]
    piece: re.Pattern[str]
    row: re.Pattern[str]
    cell: re.Pattern[str]


@cache
def _patterns(dialect: Dialect, delimiter: str) -> _Patterns:
    comment = r"(?:--(?=\s|\Z)|#)[^\n]*" if dialect.is_mysql else r"--[^\n]*"
    unclosed = (
        rf"['\"{re.escape(dialect.name_quotes)}]" + r"|(?<![\w$])\$(?:[^\W\d]\w*)?\$" * dialect.is_postgresql
    )
    pieces = [
        rf"(?P<end>{re.escape(delimiter)})",
        rf"(?P<quoted>{dialect.quoted})|(?P<unclosed>{unclosed})",
        rf"(?P<comment>{comment}" + rf"|{_CODE.pattern}|\*/" * dialect.is_mysql + r")|(?P<block>/\*)",
        r"(?P<open>[(\[])|(?P<close>[)\]])|(?P<comma>,)",
        r"(?P<values>\bVALUES?\b)" if dialect.is_mysql else r"(?P<values>\bVALUES\b)",
    ]
    if dialect.is_sqlserver:
        pieces.append(rf"(?P<go>{_GO})|(?P<starter>(?<![\w@#$.])(?:{_STARTERS})\b)")
    # A usual row has no comments, no quotes but those of texts, and brackets only as deep as a cast needs.
    plain = rf"[^,()'\"`\[$/#;-]++|{dialect.string}|-(?!-)"
    cell = rf"(?:{plain}|\((?:{plain}|,|\([\w ,]*+\))*+\))++"
    return _Patterns(
        re.compile(rf"(?:[\s\ufeff]++|--[^\n]*|{comment})*+"),
        re.compile("|".join(pieces), _FLAGS),
        re.compile(rf"\s*+\(({cell}(?:,{cell})*+)\)\s*+(,?)", re.DOTALL),
        re.compile(cell, re.DOTALL),
    )


class Script:
    """A text and a position in it."""

    def __init__(self, file: str, text: str, dialect: Dialect, first_line: int = 1) -> None:
        self.file = file
        self.text = text
        self.position = 0
        self.line = LineCounter(text, first_line).line
        self.switch(dialect, ";")

    def switch(self, dialect: Dialect, delimiter: str) -> None:
        self.dialect = dialect
        self.delimiter = delimiter
        self._patterns = _patterns(dialect, delimiter)

    def place(self, position: int | None = None) -> Place:
        return Place(self.file, self.line(self.position if position is None else position))

    def skip(self) -> bool:
        """Moves past blanks and comments. Whether anything is left."""
        while True:
            blank = self._patterns.blank.match(self.text, self.position)
            self.position = position = blank.end() if blank else self.position
            is_code = self.dialect.is_mysql and _CODE.match(self.text, position)
            if is_code or not self.text.startswith("/*", position):
                return position < len(self.text)
            self.position = self._comment_end(position)

    def rest_of_line(self) -> str:
        start, end = self.position, self.text.find("\n", self.position)
        self.position = len(self.text) if end < 0 else end + 1
        return self.text[start : self.position].strip()

    def statement(self, up_to_values: bool = False, after_rows: bool = False) -> Statement:
        """Reads on to the end of the statement, or else up to and including the word `VALUES`."""
        place, parts, depth = self.place(), [], 0
        body, is_routine = (
            0,
            False,
        )  # where the last statement within it starts; whether it ends with its batch
        for kind, before, piece in self._pieces():
            parts.append(before)
            depth += (kind == "open") - (kind == "close")
            if kind == "starter" and not (depth or is_routine or _COMPOUND.search("".join(parts[-9:]))):
                text = "".join(parts).lstrip()
                is_routine = bool(_ROUTINE.match(text))
                if (text or after_rows) and not (is_routine or _CONTINUED.fullmatch(text + piece)):
                    self.position -= len(piece)
                    break
            elif kind == "go":
                break
            elif kind == "end" and depth <= 0:
                if not self._in_body(parts, body):
                    break
                body = len(parts)
            parts.append(piece)
            if up_to_values and kind == "values" and not depth and not before.upper().endswith("INTO "):
                break
        else:
            text = "".join(parts)
            if depth > 0:
                raise self._cut_off(f"a bracket in `{brief(text)}` is not closed", place)
            if self._in_body(parts, body) and not self.dialect.is_sqlserver:
                raise self._cut_off(f"`{brief(text)}` has no `END`", place)
            # A cut at the end of a line shows in other ways: it leaves a comma or a bracket open.
            if (text.strip() or after_rows) and not self.text.rstrip(" \t").endswith("\n"):
                hint = f"if the file is complete, end it with `{self.delimiter}`"
                raise GslError("the file seems cut off: its last statement has no end", place, hint)
        return Statement("".join(parts).rstrip(), place)

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line and the cells of each row after `VALUES`. A cell is SQL, maybe with blanks around it."""
        text, row, cells = self.text, self._patterns.row.match, self._patterns.cell.findall
        while True:
            if found := row(text, self.position):
                start, end = found.span(1)
                self.position = found.end()
                yield self.line(start), cells(text, start, end)
                if found[2]:
                    continue
            else:
                yield self._unusual_row()
            if not (self.skip() and text.startswith(",", self.position)):
                return
            self.position += 1

    def copied(self, place: Place) -> Iterator[tuple[int, list[str]]]:
        """The lines that follow `COPY ... FROM stdin;` in runs, each with the number of its first line."""
        self.rest_of_line()
        last = re.compile(r"\n\\\.\r?(?:\n|\Z)").search(self.text, self.position - 1)
        if not last:
            raise GslError(r"the file is cut off: the rows of this `COPY` do not end with `\.`", place)
        while self.position <= last.start():
            end = self.text.find("\n", min(self.position + _COPY_CHUNK, last.start()))
            run = self.text[self.position : end + 1].replace("\r\n", "\n")
            yield self.line(self.position), run[:-1].split("\n")
            self.position = end + 1
        self.position = last.end()

    def _unusual_row(self) -> tuple[int, list[str]]:
        if not self.skip():
            raise GslError("the file is cut off: a row should follow", self.place(len(self.text.rstrip())))
        place = self.place()
        opening = re.compile(r"(?:ROW\s*)?\(", re.IGNORECASE).match(self.text, self.position)
        if not opening:
            raise GslError(f"a row in brackets should follow, not `{brief(self.rest_of_line())}`", place)
        self.position = opening.end()
        cells: list[list[str]] = [[]]
        depth = 1
        for kind, before, piece in self._pieces():
            cells[-1].append(before)
            depth += (kind == "open") - (kind == "close")
            if not depth:
                texts = ["".join(cell).strip() for cell in cells]
                return place.line or 0, texts if texts != [""] else []
            if kind in ("end", "go"):
                break
            if kind == "comma" and depth == 1:
                cells.append([])
            else:
                cells[-1].append(piece)
        raise self._cut_off("the bracket of this row is not closed", place)

    def _pieces(self) -> Iterator[tuple[str | None, str, str]]:
        """The kind of each piece that matters for cutting, the text before it, and its own."""
        while found := self._patterns.piece.search(self.text, self.position):
            kind, start = found.lastgroup, found.start()
            if kind == "unclosed":
                raise self._cut_off(f"the quote {found[0]} is not closed", self.place(start))
            before = self.text[self.position : start]
            self.position = self._comment_end(start) if kind == "block" else found.end()
            blank = kind in ("comment", "block")
            yield (
                kind,
                before,
                " " + "\n" * self.text.count("\n", start, self.position) if blank else found[0],
            )
        before, self.position = self.text[self.position :], len(self.text)
        yield None, before, ""

    def _comment_end(self, start: int) -> int:
        nests, depth = self.dialect.is_postgresql or self.dialect.is_sqlserver, 1
        if not nests and (end := self.text.find("*/", start + 2)) >= 0:
            return end + 2
        for mark in _NESTING.finditer(self.text, start + 2):
            depth += 1 if mark[0] == "/*" else -1
            if not depth:
                return mark.end()
        raise self._cut_off("this comment is not closed", self.place(start))

    def _in_body(self, parts: list[str], body: int) -> bool:
        """Whether a semicolon here lies inside a trigger or routine. That at `body` did, unless it is 0."""
        if self.delimiter != ";" or not re.match(r"\s*(CREATE|ALTER)", "".join(parts[:6]), re.IGNORECASE):
            return False
        if self.dialect.is_sqlserver:
            routine = _ROUTINE.match("".join(parts[:12]))
            return bool(routine and not routine["view"])
        code = "".join(part for part in parts[body:] if not part.startswith(("'", '"', "`", "[", "$")))
        has_ended = re.search(r"(;|\bBEGIN(\s+ATOMIC)?)\s*END\s*\Z", code, re.IGNORECASE)
        return bool(body or _BODY.match(code)) and not has_ended

    def _cut_off(self, cause: str, place: Place) -> GslError:
        read = "" if self.dialect == STANDARD else f"it is read as {self.dialect.title}: "
        return GslError(cause, place, f"the file may be cut off, or in another dialect; {read}{CHOOSE}")
