"""Checks constraints on one graph after another, and gathers the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Final

import numpy as np

from gsl_asp.compiler import passes
from gsl_asp.compiler.core import FALSE, Not, Program, is_role
from gsl_asp.compiler.lowering.defines import lower_defines
from gsl_asp.compiler.lowering.rules import Lowered, lower_rule
from gsl_asp.compiler.partition import PART, CannotStackError, StackView
from gsl_asp.compiler.relations import Kinds
from gsl_asp.compiler.view import GraphView
from gsl_asp.errors import GslError
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.stack import Stack
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.reports.result import Location, Report, RuleResult, SourceResult, Violation, fails
from gsl_asp.solver import deadline
from gsl_asp.solver.bindings import in_report_order
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.explain import explain
from gsl_asp.solver.notices import Coverage, Watcher, notice_at
from gsl_asp.solver.rulebook import Rulebook, is_imported
from gsl_asp.solver.settings import Settings
from gsl_asp.solver.stats import Stats

SMALL_GRAPH: Final = 20_000  # nodes; a larger one gains nothing from company


@contextmanager
def blaming(rule: syntax.Rule) -> Iterator[None]:
    """A failure that has no place of its own happened in this rule."""
    deadline.working_on(rule.name.text, rule.name.span.place)
    try:
        yield
    except MemoryError:
        raise rule.name.span.error(f"`{rule.name.text}` ran out of memory") from None
    except GslError as error:
        if error.place.file:
            raise
        raise rule.name.span.error(f"in `{rule.name.text}`: {error.cause}", error.hint) from None


def _passed_over(rule: syntax.Rule, misfit: GslError, view: GraphView) -> RuleResult:
    """A rule that does not fit the model does no harm if its match needs a kind that the graph lacks."""
    paths = (path for pattern in syntax.patterns(rule.clauses, "match") for path in pattern.parts)
    kinds = (node.kinds for path in paths if isinstance(path, syntax.Path) for node in path.nodes)
    if all(len(view.rows(Kinds(each))[0]) for each in kinds if each):
        raise misfit
    return RuleResult(rule.name.text, rule.severity, False, 0, ())


class Checker:
    def __init__(self, book: Rulebook, settings: Settings) -> None:
        self.stats = Stats()
        self.watcher = Watcher()
        self._book = book
        self._settings = settings
        self._lowered: dict[str, list[Lowered]] = {}
        self._misfits: dict[str, list[tuple[syntax.Rule, GslError]]] = {}
        self._results: list[SourceResult] = []
        for notice in book.notices:
            self.watcher.add(notice)
        for query in (query for query in book.queries if not is_imported(query)):
            message = f"`{query.name.text}` is a query, and a check applies only constraints"
            hint = "--with-queries applies it first"
            self.watcher.add(notice_at("skipped", message, hint, query.name.text, query.name.span))

    def check(self, graph: Graph) -> None:
        self._results += self.results([graph])

    def results(self, graphs: Sequence[Graph]) -> list[SourceResult]:
        """A result for each graph. Small ones of one model are checked side by side, which is much faster."""
        found: dict[int, tuple[RuleResult, ...]] = {}
        stackable = self._settings.engine == "batch" and self._settings.passes == frozenset(passes.NAMES)
        groups: dict[object, list[int]] = {}
        for number, graph in enumerate(graphs):
            self.watcher.read(graph)
            groups.setdefault(
                graph.model.text if stackable and graph.size <= SMALL_GRAPH else number, []
            ).append(number)
        for numbers in groups.values():
            found.update(
                zip(numbers, self._of_one_model([graphs[number] for number in numbers]), strict=True)
            )
        return [
            SourceResult(
                graph.name,
                not any(fails(r, self._settings.fail_on) for r in found[number]),
                None,
                found[number],
            )
            for number, graph in enumerate(graphs)
        ]

    def _of_one_model(self, graphs: Sequence[Graph]) -> list[tuple[RuleResult, ...]]:
        model, today = graphs[0].model, self._settings.today
        if model.text not in self._lowered:
            self._lower(model)
        stack = StackView(Stack(graphs, graphs[0].name), today) if len(graphs) > 1 else None
        together = stack and Engine(stack, self._settings, self.stats)
        alone = [self.engine(graph, self._lowered[model.text]) for graph in graphs]

        def check(lowered: Lowered) -> list[RuleResult]:
            with suppress(CannotStackError):
                if together:
                    return self._check_stack(lowered, together, graphs)
            return [self._check_rule(lowered, engine) for engine in alone]

        found = {
            rule.name.text: [_passed_over(rule, error, engine.view) for engine in alone]
            for rule, error in self._misfits[model.text]
        }
        found |= {lowered.rule.name.text: check(lowered) for lowered in self._lowered[model.text]}
        return list(zip(*(found[rule.name.text] for rule in self._book.document.constraints), strict=True))

    def _lower(self, model: Model) -> None:
        library = lower_defines(self._book.document, model)
        self._lowered[model.text], self._misfits[model.text] = [], []
        for rule in self._book.document.constraints:
            try:
                self._lowered[model.text].append(lower_rule(rule, library, self._settings.semantics))
            except GslError as error:
                self._misfits[model.text].append((rule, error))

    def engine(self, graph: Graph, rules: Sequence[Lowered]) -> Engine:
        """What will evaluate these rules on one graph."""
        return Engine(GraphView(graph, self._settings.today), self._settings, self.stats)

    def _resolved(self, lowered: Lowered, engine: Engine) -> Program:
        resolved = engine.resolve(self._settings.program(lowered))
        if not is_imported(lowered.rule):  # a schema names much that a document need not have
            self.watcher.watch(lowered, resolved, engine.view)
        return resolved

    def _check_rule(self, lowered: Lowered, engine: Engine) -> RuleResult:
        rule, settings = lowered.rule, self._settings
        with blaming(rule):
            resolved = self._resolved(lowered, engine)
            reduced = engine.reduce(resolved)
            applicable, failing = engine.solve(reduced)
            violations = []
            if failing.size:
                with self.stats.measure(rule.name.text, "explain"):
                    listed = in_report_order(failing, reduced.report, engine.view)
                    listed = listed.head(settings.max_violations or listed.size)
                    violations = explain(lowered, reduced, listed, engine.aside())
        return RuleResult(rule.name.text, rule.severity, applicable, failing.size, tuple(violations))

    def _check_stack(self, lowered: Lowered, engine: Engine, graphs: Sequence[Graph]) -> list[RuleResult]:
        rule, most = lowered.rule, self._settings.max_violations
        with blaming(rule):
            resolved = self._resolved(lowered, engine)
            reduced = engine.reduce(resolved)
            failing = in_report_order(engine.solve(reduced).violations, reduced.report, engine.view)
            match = [*(literal for literal in resolved.body if not is_role(literal)), Not([FALSE], "green")]
            embedded = resolved._replace(body=match, report=(PART,), witness=(PART,))
            applicable = set(engine.solve(engine.reduce(embedded)).violations[PART].tolist())
            ranks = np.arange(failing.size) - np.searchsorted(failing[PART], failing[PART])
            listed = failing.where(ranks < most) if most else failing
            with self.stats.measure(rule.name.text, "explain"):
                explained = explain(lowered, reduced, listed, engine.aside()) if listed.size else []
        violations: list[list[Violation]] = [[] for _ in graphs]
        has_place = any(v.sort == "element" for v in (*lowered.program.report, *lowered.explanation.nodes))
        for part, violation in zip(listed[PART].tolist(), explained, strict=True):
            violations[part].append(
                violation if has_place else replace(violation, location=Location(graphs[part].name, None))
            )
        counts = np.bincount(failing[PART], minlength=len(graphs)).tolist()
        return [
            RuleResult(rule.name.text, rule.severity, part in applicable, count, tuple(violations[part]))
            for part, count in enumerate(counts)
        ]

    def report(self) -> Report:
        fitting = [rules for model, rules in self._lowered.items() if not self._misfits[model]]
        coverage = Coverage(fitting[0] if fitting else self._book.lower(None, self._settings.semantics))
        for result in self._results:
            coverage.add(result)
        return Report(tuple(self._results), (*self.watcher.notices(), *coverage.notices()))
