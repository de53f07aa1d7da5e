"""The matches that have been seen to fail. clingo is asked about these alone."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

import numpy as np

from gsl_asp.compiler import core, strata
from gsl_asp.compiler.core import Atom, Body, Facts, Not, Program, Rows, Var
from gsl_asp.compiler.lowering.rules import Lowered
from gsl_asp.compiler.relations import Lookup
from gsl_asp.editing.outcome import Outcome
from gsl_asp.editing.programs import connected
from gsl_asp.graph.dictionary import ids
from gsl_asp.graph.table import Table, concatenate
from gsl_asp.solver.engine import Engine

NUMBER: Final = Var("violation", "number")

_AT_ONCE = 5000  # matches of one demand that are taken up in a round


class Watch:
    """One demand of a rule. A match is known by its nodes, so that it stays watched when a value changes."""

    def __init__(self, lowered: Lowered, body: Body) -> None:
        self.rule = lowered.rule
        self._nodes = tuple(v for v in lowered.program.witness if v.sort == "element")
        definitions = strata.needed_by(body, lowered.definitions)
        self.program = Program(lowered.program.name, body, self._nodes, self._nodes, definitions)
        self.rows: Rows = Table({variable: ids(()) for variable in (*self._nodes, NUMBER)})

    def failing(self, engine: Engine, outcome: Outcome) -> Rows:
        rows = engine.solve(engine.reduce(engine.resolve(self.program))).violations.sorted(self._nodes)
        return Table({v: outcome.handles_of(column) for v, column in rows.columns.items()}, rows.size)

    def extend(self, failing: Rows, first: int) -> int:
        """Numbers the new matches from `first`, and says how many there are."""
        new = failing.where(~failing.found_in(self.rows)).head(_AT_ONCE)
        numbers = np.arange(first, first + new.size, dtype=np.int32)
        self.rows = concatenate([self.rows, new.with_column(NUMBER, numbers)])
        return new.size

    def within(self, whole: Outcome) -> Rows:
        return Table({v: own if v is NUMBER else whole.terms(own) for v, own in self.rows.columns.items()})

    def restricted(self, whole: Outcome) -> Program:
        watched = Facts("watched", "the matches that have failed", self.within(whole))
        return self.program._replace(body=[watched, *self.program.body], report=(NUMBER,))


def watches(lowered: Lowered) -> Iterator[Watch]:
    """Parts of the green side that share no variable of their own fail, and are repaired, apart."""
    *red, green = lowered.program.body
    assert isinstance(green, Not)
    for part in connected(green.body, core.mentions(green) - core.bound_by(red)):
        body = [*red, green._replace(body=part)]
        for literal in reversed(red):
            others = [other for other in body if other is not literal]
            is_lookup = isinstance(literal, Atom) and isinstance(literal.relation, Lookup)
            if is_lookup and core.mentioned_by(others).isdisjoint(core.binds(literal)[1:]):
                body = others
        yield Watch(lowered, body)
