"""A walk through sqlglot's tokens of one statement.

sqlglot's own parser is used for expressions only. It refuses a whole `CREATE TABLE` for one unknown option,
and each database's dump program writes such options.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import SURROGATE
from gsl_asp.formats.sql.dialects import CHOOSE, Dialect, brief
from gsl_asp.formats.sql.schema import Expression, Name
from gsl_asp.formats.sql.script import Statement


class _Word(NamedTuple):
    text: str
    keyword: str  # in upper case; empty if it is in quotes
    start: int
    end: int


def words_of(statement: Statement, dialect: Dialect, schema: str | None) -> Words:
    """`schema` is that of the names without a prefix."""
    import sqlglot

    text, words = statement.text, []
    try:
        # After a first word such as REPLACE or RENAME, sqlglot would take all the rest as one token.
        tokens = sqlglot.tokenize("," + text, read=dialect.sqlglot)[1:]
    except sqlglot.errors.TokenError:
        raise GslError(
            f"`{brief(text)}` is not understood as {dialect.title}", statement.place, CHOOSE
        ) from None
    for token in tokens:
        start, end = token.start - 1, token.end
        if token.token_type.name.endswith(("IDENTIFIER", "STRING")) and not text[end - 1].isalnum():
            words.append(_Word(token.text, "", start, end))
            continue
        for part in text[start:end].split():  # PRIMARY KEY is one token
            start = text.index(part, start)
            words.append(_Word(part, part.upper(), start, start + len(part)))
    return Words(statement, dialect, schema, words)


class Words:
    def __init__(
        self, statement: Statement, dialect: Dialect, schema: str | None, words: list[_Word]
    ) -> None:
        self.dialect = dialect
        self._statement = statement
        self._schema = schema
        self._words = words
        self.position = 0

    def __bool__(self) -> bool:
        return self.position < len(self._words)

    @property
    def place(self) -> Place:
        text, (file, line) = self._statement.text, (self._statement.place.file, self._statement.place.line)
        start = self._words[min(self.position, len(self._words) - 1)].start if self._words else 0
        return Place(file, (line or 1) + text.count("\n", 0, start))

    def peek(self, ahead: int = 0) -> str:
        """A coming word in upper case; empty for one in quotes, and at the end."""
        position = self.position + ahead
        return self._words[position].keyword if position < len(self._words) else ""

    def take(self, *phrases: str) -> str:
        """Moves past the first of the phrases that comes next, and gives it. Empty if none does."""
        for phrase in phrases:
            wanted = phrase.split()
            if all(self.peek(ahead) == word for ahead, word in enumerate(wanted)):
                self.position += len(wanted)
                return phrase
        return ""

    def seek(self, *phrases: str) -> str:
        """Like `take`, but passes over what is before it. If none comes, it stays."""
        start = self.position
        while self:
            if found := self.take(*phrases):
                return found
            self.skip()
        self.position = start
        return ""

    def skip(self) -> None:
        """Moves past a word, or all that is in a pair of brackets."""
        depth = 0
        while self:
            depth += (self.peek() in ("(", "[")) - (self.peek() in (")", "]"))
            self.position += 1
            if depth <= 0:
                return

    def skip_to(self, offset: int) -> None:
        """Moves to the first word at or after an offset in the statement's text."""
        while self and self._words[self.position].start < offset:
            self.position += 1

    def text(self, start: int) -> str:
        """What was passed since a position, as it is written."""
        if start >= self.position:
            return ""
        return self._statement.text[self._words[start].start : self._words[self.position - 1].end]

    def identifier(self) -> str:
        prefix = self.take("#") + self.take("#")  # a temporary table of SQL Server
        if not self or not (self.peek()[:1].isalnum() or self.peek()[:1] in ("", "_")):
            raise self.unexpected("a name")
        self.position += 1
        text = self._words[self.position - 1].text
        if SURROGATE.search(text):
            raise GslError("a name is not UTF-8", self.place, "name the encoding, such as --encoding cp1252")
        return prefix + text

    def name(self) -> Name:
        parts = [self.identifier()]
        while self.take("."):
            parts.append("" if self.peek() == "." else self.identifier())
        is_quoted = not self._words[self.position - 1].keyword
        exact = self.dialect.is_mysql or (self.dialect.is_postgresql and is_quoted)
        prefix = parts[-2] if len(parts) > 1 else None
        return Name(parts[-1], prefix or self._schema, bool(prefix), "" if exact else parts[-1].lower())

    def integer(self) -> int:
        sign = self.take("-", "+")
        if not (self.peek().isascii() and self.peek().isdigit() and len(self.peek()) < 40):
            raise self.unexpected("an integer")
        self.position += 1
        return int(sign + self.peek(-1))

    def bracketed(self) -> Words:
        """What is in the brackets that come next."""
        if self.peek() != "(":
            raise self.unexpected("`(`")
        start = self.position
        self.skip()
        return self._part(start + 1, self.position - 1)

    def items(self) -> Iterator[Words]:
        """The rest, cut at its commas."""
        while self:
            start = self.position
            while self and self.peek() != ",":
                self.skip()
            yield self._part(start, self.position)
            self.take(",")

    def names(self) -> tuple[str, ...]:
        """A list of columns in brackets, without what follows each: `(a DESC, b(10))`."""
        return tuple(item.identifier() for item in self.bracketed().items())

    def expression(self, until: frozenset[str] = frozenset()) -> Expression:
        place, start = self.place, self.position
        self.skip()
        while self and self.peek() not in until:
            self.skip()
        return Expression(self.text(start), self.dialect, place)

    def unexpected(self, wanted: str) -> GslError:
        found = f"`{brief(self._words[self.position].text)}`" if self else "nothing more"
        return GslError(f"`{brief(self._statement.text)}` has {found} where {wanted} should be", self.place)

    def _part(self, start: int, end: int) -> Words:
        return Words(self._statement, self.dialect, self._schema, self._words[start:end])
