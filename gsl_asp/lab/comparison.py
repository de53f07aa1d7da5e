"""The same rules under each semantics: on a graph, or on the smallest one that tells the semantics apart."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Final

from gsl_asp.compiler.lowering.defines import Library, lower_defines
from gsl_asp.compiler.view import GraphView
from gsl_asp.errors import GslError, Place
from gsl_asp.graph.graph import Graph
from gsl_asp.lab.bounds import model_named, node_limit
from gsl_asp.lab.comparison_embeddings import Embeddings
from gsl_asp.lab.comparison_queries import Runs
from gsl_asp.lab.comparison_switches import Choice, Variant, shapes, without_using
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.queries.results import Result
from gsl_asp.queries.stage import EndlessError, Limits, limits
from gsl_asp.reports.comparison import Cell, ComparedRule, Searched
from gsl_asp.reports.result import error_to_json
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.notices import Watcher, notice_at
from gsl_asp.solver.rulebook import Rulebook, is_imported, refuse_unknown
from gsl_asp.solver.settings import Settings, words
from gsl_asp.solver.stats import Stats

LISTED: Final = 1000


def selected(book: Rulebook, names: str | Collection[str] | None) -> Rulebook:
    """The constraints and queries of these names, or all, each without its `using`."""
    document = book.document
    known = [rule.name.text for rule in (*document.constraints, *book.queries)]
    wanted = known if names is None else words(names, "rule")
    refuse_unknown(wanted, known, book.name, "rule", "rules")
    if not wanted:
        hint = "rules come first, then data" if document.graphs else None
        raise GslError("there is no rule to compare", Place(book.name), hint)

    def kept(rules: Sequence[syntax.Rule]) -> tuple[syntax.Rule, ...]:
        return tuple(without_using(rule) for rule in rules if rule.name.text in wanted)

    stages = tuple(filter(None, map(kept, document.stages)))
    return Rulebook(book.name, document._replace(constraints=kept(document.constraints), stages=stages))


@dataclass
class Comparer:
    """`book` has been `selected`. Of each disagreement, `settings.max_violations` members are listed."""

    book: Rulebook
    choice: Choice
    settings: Settings
    stats: Stats = field(default_factory=Stats)
    watcher: Watcher = field(default_factory=Watcher)

    def compare(
        self, graph: Graph | None, max_nodes: int | None, max_rounds: int | None, model: str | None
    ) -> list[ComparedRule]:
        """With a graph, `max_nodes` limits what queries make, and without one the search."""
        most = limits(max_nodes, max_rounds)
        if graph is None:
            return self._by_search(node_limit(max_nodes), model_named(model, self.book))
        if model is not None:
            raise GslError("--model is for the search without data", hint="data has a model of its own")
        return self._on_graph(graph, most)

    def _on_graph(self, graph: Graph, most: Limits) -> list[ComparedRule]:
        library, engine = lower_defines(self.book.document, graph.model), self._engine(graph)
        self.watcher.read(graph)
        found = []
        for rule in self.book.document.constraints:
            variants = self.choice.variants(shapes(rule, library, False).__getitem__)
            compared, embeddings = self._as_constraint(rule, library, variants, engine)
            embeddings.watch(self.watcher)
            self._note_if_idle(rule, compared, embeddings.forbids)
            found.append(compared)
        runs = Runs(self.book, library, engine, most, self.watcher)
        return found + [self._query(query, library, runs, engine) for query in self.book.queries]

    def _engine(self, graph: Graph) -> Engine:
        return Engine(GraphView(graph, self.settings.today), self.settings, self.stats)

    def _as_constraint(
        self, rule: syntax.Rule, library: Library, variants: Sequence[Variant], engine: Engine
    ) -> tuple[ComparedRule, Embeddings]:
        with blaming(rule):
            embeddings = Embeddings(rule, library, variants, engine)
            disagreements = embeddings.disagreements()
        counts = {variant: embeddings.violations[variant.shape].size for variant in variants}
        cells = tuple(
            Cell(variant.switches, "violated" if count else "holds", embeddings.count(variant), count)
            for variant, count in counts.items()
        )
        if disagreements is None or any(cell.embeddings is None for cell in cells):
            message = f"`{rule.name.text}` has too many embeddings to go through"
            compared = "none is" if disagreements is None else "only those that fail are"
            self._note("incomplete", rule, f"{message}, so {compared} compared", "narrow its `match`")
        semantics = tuple(variant.switches for variant in variants)
        return ComparedRule(
            rule.name.text, "constraint", semantics, cells, tuple(disagreements or ())
        ), embeddings

    def _query(self, query: syntax.Rule, library: Library, runs: Runs, engine: Engine) -> ComparedRule:
        variants, own_shapes = runs.variants(query, self.choice), shapes(query, library, False)
        alone = [variant._replace(shape=own_shapes[variant.semantics]) for variant in variants]
        compared, _ = self._as_constraint(query, library, alone, engine)
        added = {variant: runs.additions(query, variant.semantics) for variant in variants}
        has_result = any(isinstance(outcome, Result) for outcome in added.values())
        self._note_if_idle(query, compared, query.name.text in runs.applied or not has_result)

        def with_outcome(cell: Cell, outcome: Result | GslError) -> Cell:
            if isinstance(outcome, Result):
                return replace(cell, verdict="result", additions=outcome.size)
            own = "endless" if isinstance(outcome, EndlessError) else "no_result"
            verdict = own if runs.culprit(outcome) == query.name.text else "blocked"
            return replace(cell, verdict=verdict, reason=error_to_json(outcome))

        return replace(
            compared,
            type="query",
            counted_with=tuple(other.name.text for other in runs.together(query) if other is not query),
            cells=tuple(map(with_outcome, compared.cells, added.values())),
            disagreements=(*compared.disagreements, *runs.disagreements(added)),
        )

    def _note_if_idle(self, rule: syntax.Rule, compared: ComparedRule, is_excused: bool) -> None:
        if not is_excused and not is_imported(rule) and all(cell.embeddings == 0 for cell in compared.cells):
            self._note(
                "not_applicable", rule, f"`{rule.name.text}` applied nowhere: its match has no embedding"
            )

    def _note(self, kind: str, rule: syntax.Rule, message: str, hint: str | None = None) -> None:
        self.watcher.add(notice_at(kind, message, hint, rule.name.text, rule.name.span))

    def _by_search(self, max_nodes: int, model: Model | None) -> list[ComparedRule]:
        """A query is read as a constraint: where that fails under one semantics only, so does only one add."""
        rules = [(rule, False) for rule in self.book.document.constraints]
        rules += [(query, True) for query in self.book.queries]
        return [self._searched(rule, is_query, max_nodes, model) for rule, is_query in rules]

    def _searched(
        self, rule: syntax.Rule, is_query: bool, max_nodes: int, model: Model | None
    ) -> ComparedRule:
        from gsl_asp.lab.witnesses import UnsearchableError, distinguish

        book = Rulebook(self.book.name, self.book.document._replace(constraints=(rule,), stages=()))
        library = lower_defines(book.document, model)
        variants = self.choice.variants(shapes(rule, library, is_query).__getitem__)
        as_constraint = shapes(rule, library, False)
        # If any two disagree on a graph, then one of them disagrees with the first.
        first, *others = {as_constraint[each.semantics]: each.semantics for each in variants}.values()
        unsupported = ["--new-nodes"] * (len({each.switches.new_nodes for each in variants}) > 1)
        smallest, most = None, max_nodes
        for other in others:
            if most >= 0:
                try:
                    with blaming(rule):
                        smallest = (
                            distinguish(book, rule, first, other, self.settings, most, model) or smallest
                        )
                except UnsearchableError as error:
                    unsupported += error.constructs or [error.cause]
                most = smallest.nodes - 1 if smallest else most
        search = Searched(max_nodes, unsupported=tuple(dict.fromkeys(unsupported)))
        if smallest is None:
            semantics = tuple(variant.switches for variant in variants)
            return ComparedRule(
                rule.name.text, "query" if is_query else "constraint", semantics, search=search
            )
        stages = ((rule,),) * is_query
        alone = Rulebook(
            book.name, book.document._replace(constraints=(rule,) * (not is_query), stages=stages)
        )
        (compared,) = Comparer(alone, self.choice, self.settings, self.stats)._on_graph(
            smallest.graph, Limits()
        )
        return replace(compared, search=replace(search, graph=smallest.text, nodes=smallest.nodes))
