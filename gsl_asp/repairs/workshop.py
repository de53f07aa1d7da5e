"""Offers edits around the watched violations, lets clingo choose, and checks the choice on the whole graph."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from gsl_asp.compiler.core import Atom, Facts, Program, Rows, Total
from gsl_asp.compiler.lowering.rules import Semantics
from gsl_asp.compiler.view import GraphView
from gsl_asp.editing.outcome import Outcome
from gsl_asp.editing.programs import reads_tuples
from gsl_asp.editing.universe import universe_of
from gsl_asp.errors import GslError
from gsl_asp.graph.dictionary import Ids, ids
from gsl_asp.graph.table import Table, concatenate
from gsl_asp.repairs.guesses import Guesses
from gsl_asp.repairs.labels import offer_tuples
from gsl_asp.repairs.offers import Offers
from gsl_asp.repairs.problem import Problem
from gsl_asp.repairs.reading import Reading
from gsl_asp.repairs.trace import Trace
from gsl_asp.repairs.tuples import in_shorthand
from gsl_asp.repairs.watch import Watch, watches
from gsl_asp.repairs.wishes import REACHES, Reach, Wishes
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.rulebook import from_text
from gsl_asp.solver.search import Search
from gsl_asp.solver.settings import Settings
from gsl_asp.solver.stats import Stats

_MISLED = 25  # choices that only seem to be repairs, after which a reach is given up


class State(NamedTuple):
    outcome: Outcome
    engine: Engine


class Workshop:
    def __init__(self, demands: list[Watch], offers: Offers, settings: Settings, stats: Stats) -> None:
        self.offers, self.watched = offers, 0
        self._settings, self._stats = settings, stats
        self._original = self._current = self._state(ids(()))
        model = offers.inventory.graph.model
        self._traced = {watch: in_shorthand(watch.program, model, watch.rule.span) for watch in demands}
        if any(map(reads_tuples, self._traced.values())):
            self._traced |= {watch: watch.program for watch in self._well_formed()}
        self._watches = list(self._traced)
        self._wishes = Wishes(offers, Guesses(offers.inventory, offers.customs, self._traced.values()))
        self._wrong: list[Ids] = []  # choices that only seemed to be repairs
        self._holds(self._original)

    def _well_formed(self) -> list[Watch]:
        """The model's constraints that hold. An edit of the tuples must not break them."""
        model, (outcome, engine) = self.offers.inventory.graph.model, self._original
        rules = []
        with suppress(GslError):  # they may call a `define` that stood beside the model
            rules = from_text(model.text).lower(model, Semantics())
        return [watch for rule in rules for watch in watches(rule) if not watch.failing(engine, outcome).size]

    @property
    def active(self) -> list[Watch]:
        return [watch for watch in self._watches if watch.rows.size]

    def counted(self, edits: Ids) -> Ids:
        return ids(edit for edit in edits.tolist() if edit in self.offers.dislike)

    def best(
        self, reach: Reach, focus: Ids | None = None, known: Sequence[Ids] = (), below: int | None = None
    ) -> tuple[Ids | None, Problem]:
        """The cheapest choice that contains no known repair and passes the check, if it is `below` a size.

        The reach is for the violations in focus, or for all.
        """
        self.offers.allow(reach.largest)
        watched = self.watched if focus is None else len(focus)
        most = len(self.offers.added) + reach.choices * (40 + 4 * watched)
        for _ in range(reach.tries if below is None else min(reach.tries, 10)):
            with self._stats.measure("repair", "offer"):
                search, whole, readings = self._grow(reach, focus, most)
            with self._stats.measure("repair", "clingo"):
                problem = Problem(search, whole, self.active, readings, self.offers, [*known, *self._wrong])
                edits = problem.cheapest()
            if edits is None or (below is not None and len(self.counted(edits)) >= below):
                break
            self._current, before = self._state(edits), self.watched
            if self._holds(self._current):
                return edits, problem
            if self.watched == before:
                self._wrong.append(edits)
                if not len(edits) or not len(self._wrong) % _MISLED:
                    break
        return None, problem

    def _state(self, edits: Ids) -> State:
        outcome = self.offers.editor.outcome(edits)
        return State(outcome, Engine(GraphView(outcome.graph, self._settings.today), self._settings))

    def _holds(self, state: State) -> bool:
        """Whether the rules hold. What fails is watched from now on."""
        holds = True
        for watch in self._watches:
            with blaming(watch.rule), self._stats.measure("repair", "check"):
                failing = watch.failing(state.engine, state.outcome)
            self.watched += watch.extend(failing, self.watched)
            holds = holds and not failing.size
        return holds

    def _grow(self, reach: Reach, focus: Ids | None, most: int) -> tuple[Search, Outcome, list[Reading]]:
        """Offers edits until the violations read nothing new through them."""
        offers, rounds = self.offers, 0
        plenty = len(offers.added) + 100 + 10 * self.watched
        while True:
            before, rounds = offers.editor.end, rounds + 1
            universe, whole = universe_of(offers.editor)
            search, readings = Search(universe, self._settings), []
            for watch in self.active:
                with blaming(watch.rule):
                    readings.append(self._read(watch, search, whole, reach))
                    if rounds <= reach.rounds and len(offers.added) < plenty:
                        self._wishes.offer(readings[-1], REACHES[0])
                        offer_tuples(readings[-1], offers, 3 * reach.choices)
                    if rounds <= reach.rounds and reach.copies and len(offers.added) < most:
                        self._wishes.offer(readings[-1], reach, focus)
            offers.flush()
            if offers.editor.end == before:
                return search, whole, readings

    def _read(self, watch: Watch, search: Search, whole: Outcome, reach: Reach) -> Reading:
        trace = Trace(search, self._traced[watch], lambda program, keys: self._totals(program, keys, whole))
        reading = Reading(trace.run(watch.within(whole), 3 * reach.largest), whole, self.offers.inventory)
        for read in (read for read in trace.reads if isinstance(read.literal, Atom) and not read.wanted):
            for statement in reading.statements(read):
                self.offers.remove(statement)
        for statement in reading.displaced(self.offers.occupying):
            self.offers.remove(statement)
        return reading

    def _totals(self, program: Program, keys: Rows, whole: Outcome) -> Rows:
        """What an aggregate comes to in the input, and after the last choice."""
        _, total, *rest = program.body
        assert isinstance(total, Total)
        found = []
        for outcome, engine in {id(state): state for state in (self._original, self._current)}.values():
            own = _moved(keys, whole, outcome)
            asked = program._replace(body=[Facts("asked", "", own), total, *rest])
            found.append(
                _moved(engine.solve(engine.reduce(engine.resolve(asked))).violations, outcome, whole)
            )
        results = concatenate(found).distinct()
        absent = keys.where(~keys.found_in(results))
        empty = np.full(absent.size, self._current.engine.view.scalars.empty_total(total), np.int32)
        return concatenate([results, absent.with_column(total.result, empty)])


def _moved(rows: Rows, source: Outcome, target: Outcome) -> Rows:
    """The rows whose nodes are in another graph too, in its terms."""
    columns = {
        v: own if v.sort == "number" else target.terms(source.handles_of(own))
        for v, own in rows.columns.items()
    }
    there = np.ones(rows.size, np.bool_)
    for variable, column in columns.items():
        there &= (column >= 0) == (rows[variable] >= 0)
    return Table(columns, rows.size).where(there)
