"""Splits a script into statements, and tells those that change data from those that can be passed over."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.cypher.clauses import WRITING, Clause, ClauseParser
from gsl_asp.formats.cypher.constraints import Constraint, constraint
from gsl_asp.formats.cypher.expressions import Expression
from gsl_asp.formats.cypher.scanner import END, NAME, QUOTED, Scanner
from gsl_asp.formats.input import Input


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern.replace(" ", r"\s+"), re.IGNORECASE)


_SCHEMA: Final = _words(
    r"(?:CREATE|DROP|ALTER|RENAME|START|STOP) (?P<replace>OR REPLACE )?(?:\w+ )?"
    r"(?P<what>CONSTRAINT|INDEX|DATABASE|GRAPH|USER|ROLE|ALIAS|TRIGGER)\b(?!\s*=)"
    r"|(?:SHOW|GRANT|DENY|REVOKE|EXPLAIN|ANALYZE GRAPH|STORAGE MODE)\b"
)
_SHELL: Final = _words(r"(?:BEGIN|COMMIT|ROLLBACK|SCHEMA AWAIT)\b|:[^\W\d][\w-]*")
_PREFIX: Final = _words(r"PROFILE\b|USE [\w.`-]+|CYPHER(?: [\d.]+| \w+\s*=\s*\w+)*")
_QUIET_COMMANDS: Final = ("schema", "use", "auto", "clear", "help", "history", "sysinfo", "config", "exit")
_ARGUMENTS: Final = re.compile(r"(?:[^;\n/]|/(?![/*]))++")  # no tokens: a quote in them opens no string
_PATTERN: Final = _words(
    r"(?:CREATE|MERGE|MATCH|INSERT|FOREACH)\s*(?:\w+\s*=\s*)?\(|LOAD CSV|CALL [\w.]+\s*\("
)
_HARMLESS_CALL: Final = _words(
    r"CALL (?:db\.(?:await\w+|index\.fulltext\.\w+|index\.vector\.\w+|schema\.\w+|labels|indexes|constraints"
    r"|relationshipTypes|propertyKeys|create(?:Index|UniquePropertyConstraint|NodeKey)|resample\w+|checkpoint"
    r"|clearQueryCaches|prepareForReplanning|ping|info|stats\.\w+)|dbms\.components"
    r"|apoc\.(?:schema|meta|warmup)\.[\w.]+)\b(?!\.)"
)
_READING: Final = ("MATCH", "OPTIONAL", "WITH", "UNWIND", "RETURN", "CALL", "ORDER", "FINISH")
_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_UNFINISHED: Final = (
    "RETURN",
    "CALL",
    "CONSTRAINT",
    "INDEX",
    "ON",
    "FOR",
    "REQUIRE",
    "ASSERT",
    "IS",
    ",",
    ".",
)


@dataclass(slots=True)
class Statement:
    line: int
    clauses: list[Clause] | None = None  # up to the last that changes data
    parameters: Expression = None  # a map
    constraint: Constraint | None = None
    drops_database: bool = False
    creates_trigger: bool = False


class Script:
    def __init__(self, source: Input) -> None:
        self.scanner = Scanner(source)
        self._parser = ClauseParser(self.scanner)
        self._transaction: int | None = None  # the line on which one is open

    def __iter__(self) -> Iterator[Statement]:
        scanner = self.scanner
        while scanner.kind != END:
            if scanner.take(";"):
                continue
            statement = Statement(scanner.line())
            if found := _SCHEMA.match(scanner.text, scanner.start):
                self._schema(found, statement)
            elif scanner.token in WRITING or scanner.token in _READING:
                statement.clauses = self._clauses()
            elif found := _SHELL.match(scanner.text, scanner.start):
                self._command(found, statement)
            elif found := _PREFIX.match(scanner.text, scanner.start):
                scanner.seek(found.end())
            else:
                statement.clauses = self._clauses()
            yield statement
        if self._transaction:
            cause = "this transaction is never committed: the file may be cut off"
            raise scanner.source.error(cause, self._transaction)

    def _command(self, found: re.Match[str], statement: Statement) -> None:
        scanner, word = self.scanner, found[0].lstrip(":").split()[0].lower()
        if word not in ("begin", "commit", "param", "params", *_QUIET_COMMANDS):
            raise scanner.error(f"the command `{found[0]}` may change data, and is not understood")
        if word in ("begin", "commit"):
            self._transaction = statement.line if word == "begin" else None
        scanner.seek(found.end())
        if word == "exit":
            scanner.seek(len(scanner.text))
        elif word.startswith("param") and scanner.token == "{":
            statement.parameters = self._parser.map()
        elif word.startswith("param"):
            name = scanner.name()
            if not scanner.take(":"):
                scanner.expect("=>")
            statement.parameters = ("map", {name: self._parser.expression()})
        elif word in _QUIET_COMMANDS and word != "auto":
            arguments = _ARGUMENTS.match(scanner.text, found.end())
            scanner.seek((arguments or found).end())

    def _schema(self, found: re.Match[str], statement: Statement) -> None:
        scanner, verb, what = self.scanner, self.scanner.token, (found["what"] or "").upper()
        scanner.seek(found.end())
        tokens = []
        while not self._at_end():
            if verb != "EXPLAIN" and what != "TRIGGER" and _PATTERN.match(scanner.text, scanner.start):
                raise scanner.error("the statement before this one does not end", "put a `;` after it")
            scanner.check_closed()
            tokens.append(
                (scanner.token, scanner.name() if scanner.kind in (NAME, QUOTED) else scanner.next())
            )
        words = [word for word, _ in tokens]
        is_open = sum(map(words.count, _CLOSERS)) != sum(map(words.count, _CLOSERS.values()))
        if is_open or (scanner.kind == END and (words or [what])[-1] in _UNFINISHED):
            raise scanner.unexpected("the rest of the statement")
        statement.drops_database = what in ("DATABASE", "GRAPH") and bool(verb == "DROP" or found["replace"])
        statement.creates_trigger = (verb, what) == ("CREATE", "TRIGGER")
        if (verb, what) == ("CREATE", "CONSTRAINT"):
            text = scanner.text[found.start() : scanner.start].strip()
            statement.constraint = constraint(text, Place(scanner.source.name, statement.line), tokens)

    def _clauses(self) -> list[Clause]:
        scanner, clauses, written = self.scanner, list[Clause](), 0
        reads_from = scanner.start
        try:
            while not self._at_end():
                clauses.append(self._parser.clause())
                if clauses[-1].word in WRITING:
                    written, reads_from = len(clauses), scanner.start
        except GslError:
            scanner.seek(reads_from)
            if not self._skip_reading():
                raise
            return clauses[:written]
        if written < len(clauses):
            raise scanner.unexpected("a clause that changes data, or RETURN")
        return clauses

    def _at_end(self) -> bool:
        return self.scanner.token in (";", "") or self.scanner.at_command()

    def _skip_reading(self) -> bool:
        """Moves to the end of the statement, if all up to there surely only reads."""
        scanner, closers, previous = self.scanner, list[str](), ""
        if scanner.token not in _READING:
            return False
        complete = False
        while not self._at_end():
            token, start = scanner.token, scanner.start
            scanner.check_closed()
            scanner.next()
            is_word = previous not in (".", ":", "AS", "$") and not (
                closers[-1:] == ["}"] and scanner.token == ":"
            )
            if is_word and (token in WRITING or token == "LOAD"):
                return False
            if is_word and token == "CALL" and scanner.token not in ("{", "("):
                if not _HARMLESS_CALL.match(scanner.text, start):
                    return False
                complete = True
            if token in _CLOSERS:
                closers.append(_CLOSERS[token])
            elif token in _CLOSERS.values() and (not closers or closers.pop() != token):
                return False
            complete |= is_word and token in ("RETURN", "FINISH")
            previous = token
        return complete and not closers and previous not in _UNFINISHED
