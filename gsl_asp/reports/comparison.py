"""The result of a comparison. Every format is written from it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from gsl_asp.reports.changes import Change
from gsl_asp.reports.found_graphs import constructs_to_json
from gsl_asp.reports.result import FORMAT, Location, Notice, bindings_to_json
from gsl_asp.reports.values import Binding, to_json


class Switches(NamedTuple):
    """A semantics. A switch that cannot matter to the rule has no word."""

    matching: str | None
    negation: str | None
    new_nodes: str | None

    def __str__(self) -> str:
        return "+".join(filter(None, self)) or "any"


@dataclass(frozen=True)
class Cell:
    switches: Switches
    verdict: str  # holds or violated; of a query: result, no_result, endless, or blocked by another
    embeddings: int | None  # None: too many to count
    violations: int
    additions: int | None = None
    reason: str | None = None  # why a query has no result

    def to_dict(self) -> dict[str, Any]:
        figures = {name: value for name, value in vars(self).items() if name != "switches"}
        return {"semantics": str(self.switches), **self.switches._asdict(), **figures}


@dataclass(frozen=True)
class Embedding:
    location: Location
    bindings: Mapping[str, Binding]
    unnamed: tuple[Binding, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "location": dict(vars(self.location)),
            "bindings": bindings_to_json(self.bindings),
            "unnamed": list(map(to_json, self.unnamed)),
        }


@dataclass(frozen=True)
class Disagreement:
    """The embeddings, or additions, that fare alike under each semantics, but not the same under all."""

    about: str  # embeddings or additions
    status: Mapping[Switches, str]  # fails, passes, added or absent
    count: int
    listed: tuple[Embedding | Change, ...]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "status": {str(switches): word for switches, word in self.status.items()},
            "listed": [each.to_dict() for each in self.listed],
        }


@dataclass(frozen=True)
class Searched:
    """What a search for a graph came to."""

    max_nodes: int
    graph: str | None = None  # a `graph` block
    nodes: int | None = None
    unsupported: tuple[str, ...] = ()  # constructs for whose sake it may have missed a graph

    @property
    def is_open(self) -> bool:
        return self.graph is None and bool(self.unsupported)

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"unsupported": constructs_to_json(self.unsupported)}


@dataclass(frozen=True)
class ComparedRule:
    name: str
    type: str  # constraint or query
    semantics: tuple[Switches, ...]
    cells: tuple[Cell, ...] = ()  # none where there is no graph
    disagreements: tuple[Disagreement, ...] = ()
    search: Searched | None = None
    counted_with: tuple[str, ...] = ()  # the queries whose additions cannot be told from its own

    @property
    def verdicts_differ(self) -> bool:
        return len({cell.verdict for cell in self.cells}) > 1

    @property
    def differs(self) -> bool:
        figures = {(cell.verdict, cell.embeddings, cell.violations, cell.additions) for cell in self.cells}
        return len(figures) > 1 or bool(self.disagreements)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "type": self.type,
            "semantics": list(map(str, self.semantics)),
            "differs": self.differs,
            "cells": [cell.to_dict() for cell in self.cells],
            "counted_with": list(self.counted_with),
            "disagreements": [disagreement.to_dict() for disagreement in self.disagreements],
            "search": self.search and self.search.to_dict(),
        }


class Comparison:
    """The same rules under several semantics. Made by `compare`."""

    def __init__(self, source: str | None, rules: list[ComparedRule], notices: list[Notice]) -> None:
        self._source, self._rules, self._notices = source, rules, notices

    @property
    def differing(self) -> list[str]:
        """The names of the rules on which two semantics were seen to disagree."""
        return [rule.name for rule in self._rules if rule.differs]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "source": self._source,
            "rules": [rule.to_dict() for rule in self._rules],
            "notices": [dict(vars(notice)) for notice in self._notices],
        }

    def __repr__(self) -> str:
        return f"<Comparison: {len(self.differing)} of {len(self._rules)} rules differ>"
