"""Finds the patterns of MATCH and MERGE, by index wherever a property is given."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from gsl_asp.formats.cypher.clauses import Clause, Path, Pattern
from gsl_asp.formats.cypher.evaluator import Evaluator, Row, UnboundError, as_map, element, truth
from gsl_asp.formats.cypher.expressions import Expression
from gsl_asp.formats.cypher.store import Element, Store


class Matcher:
    """For one clause. A match binds the new variables, and the patterns without one by their `id()`."""

    def __init__(self, clause: Clause, store: Store, evaluator: Evaluator) -> None:
        self._clause, self._store, self._evaluate = clause, store, evaluator.value
        self._paths = [(path, _reversed(path)) for path in clause.paths]
        is_lone = len(clause.paths) == len(clause.paths[0]) == 1 and clause.where is True
        self._lone_node = clause.paths[0][0] if is_lone else None  # by far the most common
        self._equations: dict[str | None, list[tuple[str, Expression]]] = {}
        if clause.where is not True:
            self._note_equations(clause.where)
        self.missing: tuple[Pattern, dict[str, Any]] | None = None  # the node that the last row did not find

    def _note_equations(self, condition: Expression) -> None:
        """`WHERE n.key = value` is as good as `{key: value}`."""
        match condition:
            case tuple(("AND", left, right)):
                self._note_equations(left)
                self._note_equations(right)
            case tuple(("=", left, right)):
                for one, other in ((left, right), (right, left)):
                    match one:
                        case tuple((".", tuple(("variable", variable)), key)):
                            self._equations.setdefault(variable, []).append((key, other))

    def matches(self, row: Row) -> list[Row]:
        self.missing = None
        matches: list[Row] = [{}]
        if self._lone_node and self._lone_node.variable not in row:
            name = _name(self._lone_node)
            return [{name: node} for node in self._nodes(self._lone_node, row)]
        for path, backwards in self._paths:
            if backwards and self._anchorage(path[-1], row) > self._anchorage(path[0], row):
                path = backwards
            for at in range(0, len(path), 2):
                matches = [longer for match in matches for longer in self._extended(match, path, at, row)]
        if self._clause.where is not True:
            matches = [match for match in matches if self._holds(match, row)]
        return matches

    def _anchorage(self, node: Pattern, row: Row) -> tuple[bool, bool]:
        return node.variable in row, bool(node.properties or node.variable in self._equations)

    def _holds(self, match: Row, row: Row) -> bool:
        row.update(match)  # a copy would cost as much as the statement has variables
        holds = truth(self._evaluate(self._clause.where, row))
        for name in match:
            del row[name]
        return bool(holds)

    def _extended(self, match: Row, path: Path, at: int, row: Row) -> list[Row]:
        row.update(match)
        if at:
            new = list(self._steps(path[at - 2], path[at - 1], path[at], match, row))
        else:
            new = [
                {} if _name(path[0]) in row else {_name(path[0]): node} for node in self._nodes(path[0], row)
            ]
        for name in match:
            del row[name]
        self._store.spend(1 + len(new) * (len(match) // 8))
        return [match | more for more in new]

    def _wanted(self, pattern: Pattern, row: Row) -> dict[str, Any]:
        wanted = as_map(self._evaluate(pattern.properties, row))
        for key, expression in self._equations.get(pattern.variable, ()):
            try:
                wanted = {key: self._evaluate(expression, row)} | wanted
            except UnboundError:
                continue
        return wanted

    def _nodes(self, pattern: Pattern, row: Row) -> list[Element]:
        wanted = self._wanted(pattern, row)
        if pattern.variable in row:
            node = row[pattern.variable]
            return [node] if node is not None and self._fits(element(node), pattern.labels, wanted) else []
        found = self._store.find(pattern.labels, wanted)
        if wanted and not found:
            self.missing = pattern, wanted
        return found

    def _steps(self, near: Pattern, link: Pattern, far: Pattern, match: Row, row: Row) -> Iterator[Row]:
        here, of_link, of_far = row[_name(near)], self._wanted(link, row), self._wanted(far, row)
        is_bound = far.variable in row
        if is_bound and row[far.variable] is None:
            return
        for found in self._store.around(here, element(row[far.variable]) if is_bound else None):
            start, end = found.ends or (here, here)
            there = end if start is here else start
            if (
                (not link.direction or (start if link.direction > 0 else end) is here)
                and (not link.labels or found.labels[0] in link.labels)
                and self._fits(found, [], of_link)
                and self._fits(there, far.labels, of_far)
                and (row[link.variable] is found if link.variable in row else found not in match.values())
            ):
                yield {
                    name: one for name, one in ((_name(link), found), (_name(far), there)) if name not in row
                }

    def _fits(self, found: Element, labels: list[str], wanted: dict[str, Any]) -> bool:
        held, identity = found.properties, self._store.identity
        return (
            found.alive
            and all(label in found.labels for label in labels)
            and all(key in held and identity(held[key]) == identity(value) for key, value in wanted.items())
        )


def _name(pattern: Pattern) -> str | int:
    return pattern.variable or id(pattern)


def _reversed(path: Path) -> Path | None:
    if len(path) == 1:
        return None
    return [part._replace(direction=-part.direction) if part.direction else part for part in reversed(path)]
