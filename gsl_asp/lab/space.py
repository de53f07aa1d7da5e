"""All graphs up to some size, with some rules on them, as one ground program that takes questions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Final, Literal, NamedTuple

import numpy as np

from gsl_asp.compiler import asp
from gsl_asp.compiler.core import Program, Var
from gsl_asp.compiler.lowering.rules import Lowered
from gsl_asp.compiler.scalars import Scalars
from gsl_asp.editing.editor import columns_of
from gsl_asp.editing.universe import universe_of
from gsl_asp.graph.dictionary import Dictionary
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Table, among
from gsl_asp.lab import goals
from gsl_asp.lab.combinations import ration
from gsl_asp.lab.parallels import without_idle_comparisons
from gsl_asp.lab.parts import Parts
from gsl_asp.lab.vocabulary import Vocabulary
from gsl_asp.models.model import Model
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.grounder import Assumptions, Grounding
from gsl_asp.solver.search import Search
from gsl_asp.solver.settings import Settings

_PATIENCE: Final = 2  # seconds to spend on showing that no graph of as many nodes has fewer parts
_TRIES: Final = 20  # graphs, where the search sees a construct only roughly


@dataclass(frozen=True, eq=False)
class Subject:
    """A rule under one semantics."""

    lowered: Lowered


class Demand(NamedTuple):
    subject: Subject
    verdict: Literal["hold", "hold and apply", "fail"]

    def is_met(self, applicable: bool, fails: bool) -> bool:
        return fails if self.verdict == "fail" else not fails and (applicable or self.verdict == "hold")


class Choice(NamedTuple):
    graph: Graph
    nodes: int
    parts: int  # the nodes among them


def vocabulary_of(subjects: Iterable[Subject], model: Model, in_tuples: bool) -> Vocabulary:
    return Vocabulary([subject.lowered.program for subject in subjects], model, in_tuples)


class Space:
    def __init__(
        self, subjects: Sequence[Subject], nodes: int, model: Model, in_tuples: bool, settings: Settings
    ) -> None:
        self._numbers = {subject: number for number, subject in enumerate(subjects)}
        asked = [(subject, *own) for subject in subjects for own in _goals(subject, in_tuples)]
        vocabulary = vocabulary_of(subjects, model, in_tuples)
        self._parts = Parts(vocabulary, nodes, in_tuples, settings.today)
        if ration((goal for _, _, goal in asked), vocabulary):
            self._parts = Parts(vocabulary, nodes, in_tuples, settings.today)
        search = Search(universe_of(self._parts.editor, allowed=self._parts.edits)[0], settings)
        prepared: list[Program] = []
        owners: dict[str, list[tuple[int, ...]]] = {"application": [], "failure": []}
        for subject, name, goal in asked:
            owners[name].append((len(prepared), self._numbers[subject]))
            with blaming(subject.lowered.rule):
                prepared.append(search.prepare(goal))
        inputs = {name: columns_of(rows) for name, rows in (owners | self._parts.inputs()).items() if rows}
        self._grounding = search.ground(prepared, "search.lp", inputs)
        self._is_rough = bool(search.view.approximate)
        self.constructs = self._parts.constructs | search.view.approximate

    def _assumed(self, demands: Iterable[Demand]) -> Assumptions:
        wanted = {(word, self._numbers[subject]) for subject, verdict in demands for word in verdict.split()}
        atoms = ((word, number) for word in ("hold", "apply", "fail") for number in self._numbers.values())
        return [(f"must_{word}({number})", (word, number) in wanted) for word, number in atoms]

    def unmet(self, demands: Sequence[Demand], wishes: Sequence[Demand] = ()) -> list[Demand] | None:
        """The wishes that some graph which meets the demands does not meet. None if there is no such graph."""
        for model in self._grounding.first(self._assumed(demands)).models:
            applicable, failing = (set(model.numbers(name)[0].tolist()) for name in ("applies", "fails"))
            numbers = ((wish, self._numbers[wish.subject]) for wish in wishes)
            return [
                wish for wish, number in numbers if not wish.is_met(number in applicable, number in failing)
            ]
        return None

    def smallest(self, demands: Sequence[Demand]) -> Iterator[Choice]:
        """For when the space of one node less has none, unless that is the empty graph."""
        numbers = self._parts.nodes.numbers.tolist()
        all_nodes = [(f"made({edit})", True) for edit in numbers if len(numbers) > 1]
        # Fewer nodes may do after all, since a larger space has more values.
        for assumed in [*self._assumed(demands), *all_nodes], self._assumed(demands):
            found = self._grounding.cheapest(_TRIES if self._is_rough else 1, assumed, _PATIENCE)
            if found.models or not found.complete:
                break
        if not found.complete:  # then the smallest part of any one graph will do
            for model in self._grounding.first(assumed).models:
                left_out = np.setdiff1d(self._parts.edits, model.edits).tolist()
                found = self._grounding.cheapest(1, [*assumed, *((f"made({e})", False) for e in left_out)])
        for model in found.models:
            nodes = int(among(model.edits, self._parts.nodes.numbers).sum())
            yield Choice(self._parts.editor.outcome(model.edits).graph, nodes, len(model.edits))

    def needed(self, goal: Sequence[Demand], premises: Sequence[Demand]) -> list[Demand]:
        """Like `blame`, but far quicker: none of these can be left out, though fewer others might do."""
        kept = list(premises)
        for premise in reversed(premises):
            rest = [other for other in kept if other is not premise]
            kept = rest if self.unmet([*goal, *rest]) is None else kept
        return kept

    def blame(
        self, goal: Sequence[Demand], premises: Sequence[Demand], broken: list[list[int]]
    ) -> list[Demand]:
        """The fewest premises with which no graph meets the goal. With all of them, none does.

        `broken` lists the premises that each of some graphs fails. It grows, and stays true of larger spaces.
        """
        while True:
            blamed = [premises[number] for number in _one_of_each(broken)]
            unmet = self.unmet([*goal, *blamed], premises)
            if unmet is None:
                return blamed
            for premise in unmet:  # the fewer it breaks, the more a graph tells
                kept = [other for other in premises if other is premise or other not in unmet]
                if premise in unmet and (fewer := self.unmet([*goal, *kept], premises)):
                    unmet = fewer
            broken.append([premises.index(premise) for premise in unmet])


def _goals(subject: Subject, in_tuples: bool) -> Iterator[tuple[str, Program]]:
    """Each with its predicate in search.lp."""
    program = without_idle_comparisons(subject.lowered.program, in_tuples)
    yield "application", goals.applying(program)
    yield from (("failure", goal) for goal in goals.failing(program))


def _one_of_each(sets: Sequence[Sequence[int]]) -> list[int]:
    if not sets:
        return []
    rows = [(number, member) for number, members in enumerate(sets) for member in members]
    table = Table({Var("", "number"): column for column in columns_of(rows)})
    statements: list[asp.Statement] = [asp.Data("broken", "", table), asp.Encoding("blame.lp")]
    (model,) = Grounding(statements, Scalars(Dictionary(), date.min)).cheapest().models
    return list(model.numbers("blamed")[0].tolist())
