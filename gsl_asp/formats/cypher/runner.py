"""Runs a statement clause by clause, each for all rows, as Cypher does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.cypher.clauses import Change, Clause, Path, Pattern
from gsl_asp.formats.cypher.evaluator import Evaluator, Row, as_list, as_map, described, element, truth
from gsl_asp.formats.cypher.expressions import Record
from gsl_asp.formats.cypher.matching import Matcher
from gsl_asp.formats.cypher.store import Element, Store
from gsl_asp.formats.graphs.properties import COMBINE_HINT

_MATCHING: Final = ("MATCH", "OPTIONAL", "MERGE")
_LINE: Final = ("line",)  # in a row, that of the map that was unwound for it


class DanglingError(GslError):
    """A relationship is to start or end at a node that MATCH does not find."""


class Runner:
    def __init__(self, store: Store, warn: Callable[[str], None]) -> None:
        self.file = ""
        self.evaluator = Evaluator(store, warn)
        self._store, self._warn, self._value = store, warn, self.evaluator.value
        self._line = 0
        self._variables: dict[str, int] = {}  # of nodes with labels or properties, and where those are
        self._linked: set[str | None] = set()  # the nodes that the statement gives relationships
        self._deleted: list[Element] = []
        self._warned = False

    def run(self, clauses: list[Clause]) -> None:
        self._linked = _linked(clauses) if any(clause.word == "MATCH" for clause in clauses) else set()
        try:
            self._run(clauses, [{}])
            while self._deleted:
                if self._store.around(self._deleted.pop()):
                    raise GslError("a node that has relationships is deleted", hint="write DETACH DELETE")
        except GslError as error:
            error.place = Place(self.file, self._line)
            raise

    def _run(self, clauses: list[Clause], rows: list[Row]) -> None:
        for clause in clauses:
            self._line = clause.line
            if clause.word == "WITH":
                rows = self._with(clause, rows)
                continue
            self._store.spend(len(rows))
            before, rows = rows, []
            matcher = Matcher(clause, self._store, self.evaluator) if clause.word in _MATCHING else None
            for row in before:
                self._line = row.get(_LINE, clause.line)
                rows += self._matched(clause, matcher, row) if matcher else self._apply(clause, row)

    def _apply(self, clause: Clause, row: Row) -> list[Row]:
        for path in clause.paths:
            self._create(path, row, merging=False)
        if clause.changes:
            self._change(clause.changes, row)
        for variable, expression in clause.items or ():
            items = as_list(self._value(expression, row))
            if clause.word in ("DELETE", "DETACH"):
                self._delete(items, clause.word == "DETACH")
                continue
            self._store.spend(len(items) * (1 + len(row) // 8))
            rows = [row | {variable: item} for item in items]
            for new, item in zip(rows, items, strict=True):
                if type(item) is Record:
                    new[_LINE] = item.line
            if clause.body is None:
                return rows
            for new in rows:
                self._run(clause.body, [new])
        return [row]

    def _matched(self, clause: Clause, matcher: Matcher, row: Row) -> list[Row]:
        matches = matcher.matches(row)
        if len(matches) == 1 and not clause.changes and int not in map(type, matches[0]):
            row.update(matches[0])
            return [row]
        if matches:
            self._store.spend((len(matches) - 1) * (1 + len(row) // 8))
            rows = [row.copy() for _ in matches[1:]] + [row]
            for new, match in zip(rows, matches, strict=True):
                new.update({name: found for name, found in match.items() if type(name) is str})
                self._change(clause.changes, new)
            return rows
        if clause.word == "MERGE":
            self._create(clause.paths[0], row, merging=True)
            self._change(clause.on_create or [], row)
        elif clause.word == "OPTIONAL":
            for path in clause.paths:
                row.update({part.variable: row.get(part.variable) for part in path if part.variable})
        elif matcher.missing and matcher.missing[0].variable in self._linked:
            pattern, wanted = matcher.missing
            labels = "".join(f":{label}" for label in pattern.labels)
            members = ", ".join(f"{key}: {described(value)}" for key, value in wanted.items())
            cause = f"a relationship starts or ends at ({labels}{' ' * bool(labels)}{{{members}}})"
            raise DanglingError(f"{cause}, but there is no such node", hint=COMBINE_HINT)
        else:
            return []
        return [row]

    def _with(self, clause: Clause, rows: list[Row]) -> list[Row]:
        options, kept, seen = clause.options or {}, [], set()
        self._store.spend(len(rows) * (1 + len(clause.items or ()) // 8))
        for row in rows:
            new = {name: self._value(item, row) for name, item in clause.items or ()}
            if "DISTINCT" in options:
                key = self._store.identity(
                    {k: v for k, v in (row | new if "*" in options else new).items() if k != _LINE}
                )
                if key in seen:
                    continue
                seen.add(key)
            row.update(new)
            kept.append((row, new | {_LINE: row[_LINE]} if _LINE in row else new))
        skip, limit = (
            self._value(options.get(word, usual), {}) for word, usual in (("SKIP", 0), ("LIMIT", len(kept)))
        )
        if type(skip) is not int or type(limit) is not int or min(skip, limit) < 0:
            raise GslError("SKIP and LIMIT take a whole number, from 0")
        passed = (pair for pair in kept[skip : skip + limit] if truth(self._value(clause.where, pair[0])))
        return [row if "*" in options else new for row, new in passed]

    def _create(self, path: Path, row: Row, merging: bool) -> None:
        nodes = [self._node(pattern, row, merging, alone=len(path) == 1) for pattern in path[::2]]
        for at, pattern in enumerate(path[1::2]):
            if len(pattern.labels) != 1 or not (pattern.direction or merging):
                self._line = pattern.line
                raise GslError("a new relationship needs one type and a direction: -[:TYPE]->")
            ends = (nodes[at + 1], nodes[at]) if pattern.direction < 0 else (nodes[at], nodes[at + 1])
            self._new(pattern, row, merging, ends)

    def _node(self, pattern: Pattern, row: Row, merging: bool, alone: bool) -> Element:
        name, is_described = pattern.variable, bool(pattern.labels or pattern.properties)
        if name in row and not (alone or is_described):
            node = row[name]
            if type(node) is not Element or node.ends or not node.alive:
                self._line = row.get(_LINE, pattern.line)
                found = "a deleted node" if type(node) is Element and not node.ends else described(node)
                raise GslError(f"a relationship starts or ends at `{name}`, which is {found}")
            return node
        if name and is_described:
            self._variables[name] = pattern.line
        elif name and not alone and not self._warned:
            self._warned = True
            self._warn(
                f"on line {pattern.line}, `{name}` is a new node without labels and properties"
                + f", not that of line {self._variables.get(name)}: its variable has ended"
                * (name in self._variables)
            )
        return self._new(pattern, row, merging, None)

    def _new(
        self, pattern: Pattern, row: Row, merging: bool, ends: tuple[Element, Element] | None
    ) -> Element:
        self._line = row.get(_LINE, pattern.line)
        if pattern.variable in row:
            raise GslError(
                f"the variable `{pattern.variable}` is already defined", hint="a `;` may be missing"
            )
        given = as_map(self._value(pattern.properties, row))
        if merging and None in given.values():
            raise GslError("MERGE cannot take a property that is null")
        new = Element(tuple(dict.fromkeys(pattern.labels)), {}, self.file, self._line, ends, pattern.variable)
        self._set(new, given)
        if pattern.variable:
            row[pattern.variable] = new
        return self._store.add(new)

    def _change(self, changes: list[Change], row: Row) -> None:
        for operator, variable, names, expression in changes:
            found = self._value(variable, row)
            if found is None:
                continue
            target, value = self._own(found), self._value(expression, row)
            if operator in ":-":
                if target.ends:
                    raise GslError("a relationship has no labels")
                kept = [label for label in target.labels if operator == ":" or label not in names]
                target.labels = tuple(dict.fromkeys(kept + names if operator == ":" else kept))
                self._store.spend((len(kept) + len(names)) // 8)
            elif operator == ".":
                self._set(target, {names: value})
            else:
                given = as_map(value)
                if operator == "=":
                    target.properties = {}
                self._set(target, given)
            self._store.note_change(target)

    def _own(self, found: Any) -> Element:
        target = element(found)
        if target.file is None:
            raise GslError(f"a script cannot change {described(target)} that a file of another format gives")
        return target

    def _set(self, target: Element, given: dict[str, Any]) -> None:
        self._store.spend(1 + len(given) // 2)
        for key, value in given.items():
            if value is None:
                target.properties.pop(key, None)
            elif isinstance(value, (list, dict, Element)):
                target.properties[key] = self.evaluator.weighed(value, storing=True)
            else:
                target.properties[key] = value

    def _delete(self, items: list[Any], detach: bool) -> None:
        for target in (element(item) for item in items if item is not None):
            for one in (target, *self._store.around(target)) if detach else (target,):
                if self._own(one).file != self.file:
                    self._warn(f"the script deletes data of {one.file}")
                one.alive = False
            if not detach and not target.ends:
                self._deleted.append(target)


def _linked(clauses: list[Clause]) -> set[str | None]:
    """The variables of nodes at which the clauses create relationships."""
    paths = [path for clause in clauses if clause.word in ("CREATE", "MERGE") for path in clause.paths]
    own = {node.variable for path in paths if len(path) > 1 for node in path[::2]} - {None}
    return own.union(*(_linked(clause.body) for clause in clauses if clause.body))
