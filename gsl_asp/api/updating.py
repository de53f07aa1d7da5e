"""Changing a graph only if the rules still hold."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TypeAlias

from gsl_asp.api.checking import check
from gsl_asp.api.guards import expect, failures
from gsl_asp.api.objects import Graph, Rules, book_of, columns_of
from gsl_asp.errors import GslError
from gsl_asp.formats.graphs.networkx import properties_of
from gsl_asp.formats.graphs.properties import Property
from gsl_asp.reports.result import Report, Violation
from gsl_asp.reports.values import Node
from gsl_asp.solver.settings import words
from gsl_asp.transactions.transaction import Pending

_Id: TypeAlias = str | Node
_Target: TypeAlias = _Id | tuple[_Id, str, _Id]


@dataclass(frozen=True)
class Commit:
    """What a transaction has come to. It is true if there is a new graph."""

    graph: Graph | None
    report: Report

    @property
    def violations(self) -> list[Violation]:
        return self.report.violations

    def __bool__(self) -> bool:
        return self.graph is not None


class Transaction:
    """Changes to a graph, which itself stays as it is. A node is given by its id, and a link by its id or
    as `(source, name, target)`, which means all such links."""

    def __init__(self, rules: Rules, graph: Graph) -> None:
        with failures():
            book_of(rules).select(None)
            self._rules, self._pending = rules, Pending(columns_of(graph))

    def insert(
        self, kind: str | Sequence[str], values: Mapping[str, object] | None = None, *, id: str | None = None
    ) -> str:
        """Adds a node, and gives its id."""
        with failures():
            return self._pending.insert(
                list(words(kind, "kind")), _values(values), None if id is None else _id(id)
            )

    def link(self, source: _Id, name: str, target: _Id, values: Mapping[str, object] | None = None) -> None:
        """Adds a link."""
        with failures():
            self._pending.link(_id(source), expect(name, str, "a name"), _id(target), _values(values))

    def update(self, target: _Target, values: Mapping[str, object]) -> None:
        """Replaces the values of these keys. `None` removes them."""
        with failures():
            self._pending.update(_target(target), _values(values))

    def delete(self, target: _Target) -> None:
        """Removes a link, or a node with its links."""
        with failures():
            self._pending.delete(_target(target))

    def commit(
        self, *, fail_on: str = "error", today: date | str | None = None, timeout: float | None = None
    ) -> Commit:
        """Checks the graph with all changes so far. The keywords are those of `check`."""
        with failures():
            changed = Graph(self._pending.applied())
        report = check(self._rules, changed, fail_on=fail_on, today=today, timeout=timeout)
        return Commit(changed if report else None, report)


def _id(given: _Id) -> str:
    return given.id if isinstance(given, Node) else expect(given, str, "an id, or a node from match()")


def _target(given: _Target) -> str | tuple[str, str, str]:
    if not isinstance(given, tuple):
        return _id(given)
    if len(given) != 3:
        raise GslError("a link is given as (source, name, target)")
    return _id(given[0]), expect(given[1], str, "a name"), _id(given[2])


def _values(given: Mapping[str, object] | None) -> dict[str, Property]:
    if given is not None and not isinstance(given, Mapping):
        raise GslError(f"expected a dict of values, but got {type(given).__name__}")
    return properties_of(given or {}, 0)
