"""The results of a file's queries on a graph: the default one, all minimal ones, or one with the fewest additions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gsl_asp.compiler.lowering.defines import lower_defines
from gsl_asp.compiler.view import GraphView
from gsl_asp.editing.editor import Editor
from gsl_asp.errors import GslError, counted
from gsl_asp.graph.dictionary import Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.language import syntax
from gsl_asp.queries.candidates import Candidates
from gsl_asp.queries.failure import NoResultError, no_result
from gsl_asp.queries.order import UnstratifiedError
from gsl_asp.queries.rounds import Rounds
from gsl_asp.queries.stage import LISTED, SEARCHED_NODES, EndlessError, Limits, Stage
from gsl_asp.reports.changes import Change
from gsl_asp.reports.result import Notice
from gsl_asp.solver.changes import changes
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.grounder import Model
from gsl_asp.solver.notices import Watcher, notice_at
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings
from gsl_asp.solver.stats import Stats

_WORTH_A_SEARCH = 2000  # additions of a default result that failed


class Result(NamedTuple):
    graph: Graph
    stages: tuple[tuple[Editor, Ids], ...] = ()

    @property
    def size(self) -> int:
        return sum(len(edits) for _, edits in self.stages)

    def changes(self) -> list[Change]:
        return [change for editor, edits in self.stages for change in changes(editor, edits)]

    def then(self, editor: Editor, edits: Ids, graph: Graph | None = None) -> Result:
        graph = graph or (editor.outcome(edits).graph if len(edits) else self.graph)
        return Result(graph, (*self.stages, (editor, edits)))


@dataclass
class Querier:
    book: Rulebook
    settings: Settings
    limits: Limits = field(default_factory=Limits)
    stats: Stats = field(default_factory=Stats)
    watcher: Watcher = field(default_factory=Watcher)
    _applied: dict[str, bool] = field(default_factory=dict)
    _cuts: dict[str, None] = field(default_factory=dict)

    def notices(self) -> list[Notice]:
        idle = (query for query in self.book.queries if self._applied.get(query.name.text) is False)
        words = "`{}` applied nowhere: its match has no embedding"
        return [
            *self.watcher.notices(),
            *(
                notice_at("not_applicable", words.format(q.name.text), None, q.name.text, q.name.span)
                for q in idle
            ),
            *(Notice("incomplete", message) for message in self._cuts),
        ]

    @property
    def is_complete(self) -> bool:
        """Whether no search so far has stopped at a limit."""
        return not self._cuts

    def _stage(self, number: int, graph: Graph) -> Stage:
        document = self.book.document
        library = lower_defines(document, graph.model)
        stage = Stage(document.stages[number], document.defines, library, graph, self.settings)
        self.watcher.provide(
            syntax.patterns(tuple(c for q in self.book.queries for c in q.clauses), "require")
        )
        for recipe in stage.recipes:
            self.watcher.watch(recipe.lowered, None, stage.view)
        return stage

    def default(self, graph: Graph) -> Result:
        result = Result(graph)
        for number in range(len(self.book.document.stages)):
            stage = self._stage(number, result.graph)
            rounds = self._rounds(stage)
            if not rounds.failing:
                result = result.then(rounds.editor, rounds.chosen, rounds.outcome.graph)
                continue
            # The usual choice of nodes and alternatives fails, but another might not.
            has_choice = (
                not all(recipe.is_plain for recipe in stage.recipes) and len(rounds.chosen) <= _WORTH_A_SEARCH
            )
            cuts = dict(self._cuts)
            try:
                found = self._search(stage, result, rounds, fewest=False, most=1) if has_choice else []
            except EndlessError:
                found = []
            self._cuts = cuts
            if not found:
                raise no_result(stage.recipes[min(rounds.failing)], rounds)
            result = found[0]
        return result

    def _rounds(self, stage: Stage) -> Rounds:
        rounds = Rounds(stage, self.limits, self.stats)
        rounds.run()
        for number, query in enumerate(stage.queries):
            self._applied[query.name.text] = (
                self._applied.get(query.name.text, False) or number in rounds.applied
            )
        return rounds

    def fewest(self, graph: Graph) -> Result:
        """The fewest in each stage."""
        return next(self._results(Result(graph), 0, fewest=True, most=1))

    def all(self, graph: Graph, most: int | None = None) -> list[Result]:
        most = most or LISTED
        found: list[Result] = []
        for result in self._results(Result(graph), 0, fewest=False, most=most + 1):
            if len(found) == most:
                self._cuts[
                    f"the list stops at {counted(most, 'result')}, and there are more; raise --max-results"
                ] = None
                break
            found.append(result)
        return found

    def _results(self, result: Result, number: int, fewest: bool, most: int) -> Iterator[Result]:
        if number == len(self.book.document.stages):
            yield result
            return
        stage = self._stage(number, result.graph)
        try:
            rounds = self._rounds(stage)
        except (UnstratifiedError, EndlessError):
            rounds = None
        found = self._search(stage, result, rounds, fewest, most)
        if not found and rounds and rounds.failing:
            failure: GslError | None = no_result(stage.recipes[min(rounds.failing)], rounds)
        else:
            within = (
                "" if self.is_complete else f" with at most {counted(self._most_nodes(rounds), 'new node')}"
            )
            hint = None if self.is_complete else "raise --max-nodes"
            failure = stage.queries[0].name.span.error(
                f"the queries have no result{within}", hint, NoResultError
            )
        for first in found:
            try:
                yield from self._results(first, number + 1, fewest, most)
                failure = None
            except NoResultError as error:
                failure = failure and error
        if failure:
            raise failure

    def _most_nodes(self, rounds: Rounds | None) -> int:
        if self.limits.nodes is not None:
            return self.limits.nodes
        return max(SEARCHED_NODES, rounds.new_nodes if rounds and not rounds.failing else 0)

    def _search(
        self, stage: Stage, before: Result, rounds: Rounds | None, fewest: bool, most: int
    ) -> list[Result]:
        from gsl_asp.queries.renaming import Shapes

        nodes = self._most_nodes(rounds)
        copies = SEARCHED_NODES if self.limits.nodes is None else nodes
        candidates = Candidates(stage, nodes, copies, self.limits.most_rounds)
        if candidates.is_cut:
            message = f"the search stops at {counted(nodes, 'new node')}, and a result may have more; raise --max-nodes"
            self._cuts[message] = None
        search, editor = candidates.search, candidates.editor
        programs = [search.prepare(recipe.lowered.program._replace(report=())) for recipe in stage.recipes]
        inputs = {"new_node": [candidates.new_nodes], "most_nodes": [ids([min(nodes, editor.end)])]}
        grounding = search.ground(programs, "results.lp", {**inputs, "fewest": fewest})
        for construct in sorted(search.view.approximate):
            raise stage.queries[0].name.span.error(f"the search for results cannot handle {construct}")
        shapes, models = Shapes(editor), grounding.cheapest().models if fewest else []

        def keep(model: Model) -> bool:
            models.extend([model] * shapes.is_new(model.edits))
            return len(models) < most

        if not fewest:
            grounding.minimal(keep)
        choices = sorted((model.edits for model in models), key=lambda edits: (len(edits), edits.tolist()))
        return [self._rechecked(stage, before.then(editor, edits)) for edits in choices]

    def _rechecked(self, stage: Stage, result: Result) -> Result:
        engine = Engine(GraphView(result.graph, self.settings.today), self.settings)
        for recipe in stage.recipes:
            if engine.solve(engine.reduce(engine.resolve(recipe.lowered.program))).violations.size:
                raise recipe.rule.name.span.error(
                    f"the search cannot handle `{recipe.rule.name.text}`: its result fails"
                )
        return result
