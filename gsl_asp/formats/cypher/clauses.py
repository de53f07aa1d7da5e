"""Parses the clauses of a statement that changes data."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any, Final, NamedTuple, TypeAlias

from gsl_asp.errors import GslError
from gsl_asp.formats.cypher.expressions import Expression, ExpressionParser
from gsl_asp.formats.cypher.scanner import END, NAME, QUOTED
from gsl_asp.formats.cypher.store import EXPORT_HINT

WRITING: Final = frozenset({"CREATE", "INSERT", "MERGE", "SET", "REMOVE", "DELETE", "DETACH", "FOREACH"})

# The usual spellings, each of which one match takes in place of several tokens.
_PLAIN_NODE: Final = re.compile(r"\(([^\W\d]\w*+)?((?::[^\W\d]\w*+)*+) ?(?=[{)])")
_PLAIN_RELATIONSHIP: Final = re.compile(r"-\[([^\W\d]\w*+)?:([^\W\d]\w*+) ?(\{)?")


class Pattern(NamedTuple):
    """Of a node, or of a relationship, whose labels are the types that it may have."""

    variable: str | None
    labels: list[str]
    properties: Expression
    line: int
    direction: int = 0  # 1 is to the right, -1 to the left


Path: TypeAlias = list[Pattern]
"""Nodes, and between them relationships."""


class Change(NamedTuple):
    operator: str  # "=" or "+=" for all properties, "." for one, ":" to add labels, "-" to remove them
    target: Expression
    names: Any = None  # the key, or the labels
    value: Expression = None


@dataclass(slots=True)
class Clause:
    word: str
    line: int
    paths: list[Path] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)  # for MERGE, those on a match
    on_create: list[Change] | None = None
    items: list[tuple[str, Expression]] | None = None  # by the variable that each is bound to
    where: Expression = True
    options: dict[str, Expression] | None = None  # of WITH: *, DISTINCT, SKIP and LIMIT
    body: list[Clause] | None = None  # of FOREACH


class ClauseParser(ExpressionParser):
    def clause(self, depth: int = 0) -> Clause:
        scanner = self._scanner
        word, clause = scanner.token, Clause(scanner.token, scanner.line())
        if word not in WRITING and word not in ("MATCH", "OPTIONAL", "UNWIND", "WITH"):
            raise self._unknown_clause()
        scanner.next()
        if word in ("CREATE", "INSERT"):
            clause.word, clause.paths = "CREATE", self._paths()
        elif word in ("MATCH", "OPTIONAL"):
            if word == "OPTIONAL":
                scanner.expect("MATCH")
            clause.paths = self._paths()
        elif word == "MERGE":
            self._merge(clause)
        elif word in ("SET", "REMOVE"):
            clause.word, clause.changes = "SET", self._changes(removing=word == "REMOVE")
        elif word in ("DELETE", "DETACH"):
            if word == "DETACH":
                scanner.expect("DELETE")
            clause.items = [("", self.expression())]
            while scanner.take(","):
                clause.items.append(("", self.expression()))
        elif word == "UNWIND":
            listed = self.expression()
            scanner.expect("AS")
            clause.items = [(scanner.name(), listed)]
        elif word == "WITH":
            self._with(clause)
        else:
            self._foreach(clause, depth)
        if word in ("MATCH", "OPTIONAL", "WITH") and scanner.take("WHERE"):
            clause.where = self.expression()
        return clause

    def _unknown_clause(self) -> GslError:
        scanner = self._scanner
        if scanner.token == "CALL":
            return scanner.error("this CALL may change data, and is not understood", EXPORT_HINT)
        if scanner.token in ("LOAD", "USING"):
            return scanner.error("LOAD CSV is not understood: a script opens no other file", EXPORT_HINT)
        if scanner.token in ("ORDER", "UNION", "RETURN"):
            return scanner.error(f"{scanner.token} before a change of data is not understood", EXPORT_HINT)
        return scanner.unexpected("a clause, such as CREATE, MERGE, MATCH or SET")

    def _merge(self, clause: Clause) -> None:
        scanner = self._scanner
        clause.paths, clause.on_create = [self._path()], []
        while scanner.take("ON"):
            created = scanner.take("CREATE")
            if not created:
                scanner.expect("MATCH")
            scanner.expect("SET")
            (clause.on_create if created else clause.changes).extend(self._changes(removing=False))

    def _with(self, clause: Clause) -> None:
        scanner = self._scanner
        clause.items, clause.options = [], {word: True for word in ("DISTINCT", "*") if scanner.take(word)}
        more = "*" not in clause.options or scanner.take(",")
        while more:
            item = self.expression()
            if type(item) is tuple and item[0] == "variable" and scanner.token != "AS":
                clause.items.append((item[1], item))
            else:
                scanner.expect("AS")
                clause.items.append((scanner.name(), item))
            more = scanner.take(",")
        clause.options |= {word: self.expression() for word in ("SKIP", "LIMIT") if scanner.take(word)}

    def _foreach(self, clause: Clause, depth: int) -> None:
        scanner = self._scanner
        self._check_depth(depth)
        scanner.expect("(")
        variable = scanner.name()
        scanner.expect("IN")
        clause.items, clause.body = [(variable, self.expression())], []
        scanner.expect("|")
        while not scanner.take(")"):
            if scanner.token not in WRITING:
                raise scanner.unexpected("a clause that changes data, or `)`")
            clause.body.append(self.clause(depth + 1))

    def _changes(self, removing: bool) -> list[Change]:
        scanner, changes = self._scanner, list[Change]()
        while not changes or scanner.take(","):
            target = ("variable", scanner.name())
            if scanner.token == ":":
                changes.append(Change("-" if removing else ":", target, self.labels()))
            elif scanner.take("."):
                key = self._shared(scanner.name())
                if not removing:
                    scanner.expect("=")
                changes.append(Change(".", target, key, None if removing else self.expression()))
            elif scanner.token in ("=", "+=") and not removing:
                changes.append(Change(scanner.next(), target, None, self.expression()))
            else:
                raise scanner.unexpected("a property or a label")
        return changes

    def _paths(self) -> list[Path]:
        paths = [self._path()]
        while self._scanner.take(","):
            paths.append(self._path())
        return paths

    def _path(self) -> Path:
        scanner = self._scanner
        if scanner.kind in (NAME, QUOTED):  # the path's own name serves only what is returned
            start = scanner.start
            scanner.name()
            if not scanner.take("=") and scanner.kind != END:
                scanner.seek(start)
        path = [self._node()]
        while scanner.token in ("-", "<"):
            path += (self._relationship(), self._node())
        return path

    def _node(self) -> Pattern:
        scanner, line = self._scanner, self._scanner.line()
        if plain := _PLAIN_NODE.match(scanner.text, scanner.start):
            variable, labels = plain[1], list(map(self._shared, plain[2].split(":")[1:]))
            if scanner.text[plain.end()] == ")":
                scanner.seek(plain.end() + 1)
                return Pattern(variable, labels, {}, line)
            scanner.seek(plain.end())
        else:
            scanner.expect("(")
            variable, labels = self._variable(), self.labels()
        pattern = Pattern(variable, labels, self._properties(), line)
        scanner.expect(")")
        return pattern

    def _relationship(self) -> Pattern:
        scanner, line = self._scanner, self._scanner.line()
        if plain := _PLAIN_RELATIONSHIP.match(scanner.text, scanner.start):
            properties, end = self._members({}, plain.end(), 0) if plain[3] else ({}, plain.end())
            if scanner.text.startswith("]->", end):
                scanner.seek(end + len("]->"))
                return Pattern(plain[1], [self._shared(plain[2])], properties, line, 1)
            scanner.seek(plain.start())
        left = scanner.take("<")
        scanner.expect("-")
        variable, types, properties = None, list[str](), {}
        if scanner.take("["):
            variable = self._variable()
            while scanner.take("|" if types else ":"):
                if types:
                    scanner.take(":")
                types.append(self._shared(scanner.name()))
            if scanner.token == "*":
                raise scanner.error("a path of variable length is not understood", EXPORT_HINT)
            properties = self._properties()
            scanner.expect("]")
        scanner.expect("-")
        return Pattern(variable, types, properties, line, scanner.take(">") - left)

    def _variable(self) -> str | None:
        return self._scanner.name() if self._scanner.kind in (NAME, QUOTED) else None

    def _properties(self) -> Expression:
        if self._scanner.token == "{":
            return self.map()
        return self.expression() if self._scanner.token == "$" else {}
