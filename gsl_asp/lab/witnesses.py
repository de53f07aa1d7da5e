"""The smallest graph on which some rules hold and others fail."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final, NamedTuple

from gsl_asp.compiler.lowering.rules import Semantics
from gsl_asp.compiler.view import GraphView
from gsl_asp.errors import GslError, counted
from gsl_asp.formats import block_writer
from gsl_asp.graph.graph import Graph
from gsl_asp.lab.bounds import fitting_model, have_tuples, needs_tuples, own_constraints
from gsl_asp.lab.combinations import TooLargeError
from gsl_asp.lab.parallels import fewest_nodes
from gsl_asp.lab.space import Demand, Space, Subject, vocabulary_of
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.folds import TooManyTotalsError
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings

_CHEAP: Final = 2  # up to so many nodes, it does not pay to ground a few rules by themselves


class UnsearchableError(GslError):
    """Nothing was found, but the search cannot handle a construct, so it may have missed a graph."""

    constructs: tuple[str, ...] = ()  # such as "arithmetic" or "`matches`"


class Witness(NamedTuple):
    graph: Graph  # read back from `text`, and checked again
    text: str  # a `graph` block
    nodes: int  # entities; where the rules have tuples, nodes of the tuples
    parts: int = 0  # the nodes, and all else that it has


class Finding(NamedTuple):
    """Either a witness, or why there is none."""

    witness: Witness | None
    blamed: tuple[Subject, ...] = ()  # the fewest premises that leave none
    constructs: tuple[str, ...] = ()  # because of these, one may have been missed


class Finder:
    def __init__(
        self, books: Sequence[tuple[Rulebook, Semantics]], settings: Settings, model: Model | None
    ) -> None:
        self.model = model or fitting_model([book for book, _ in books])
        self.subjects = [[*map(Subject, book.lower(self.model, semantics))] for book, semantics in books]
        self._all = [subject for subjects in self.subjects for subject in subjects]
        rules = [subject.lowered for subject in self._all]
        self.in_tuples = needs_tuples(rules, vocabulary_of(self._all, self.model, False))
        # Shorthand speaks of well-formed graphs, even where these have to be built from tuples.
        is_bare = have_tuples(rules) or not self.in_tuples
        self._background = [
            Demand(Subject(rule), "hold") for rule in ([] if is_bare else own_constraints(self.model))
        ]
        self._all += [demand.subject for demand in self._background]
        self._settings = settings._replace(engine="batch")
        self._spaces: dict[tuple[int, frozenset[Subject]], Space] = {}

    def find(self, name: str, goal: Sequence[Demand], premises: Sequence[Demand], max_nodes: int) -> Finding:
        """The smallest graph that meets all demands, as a block of that name."""
        finding = self.attempt(name, goal, premises, max_nodes)
        return (
            self.attempt(name, goal, premises, max_nodes, fewest=True) if len(finding.blamed) > 1 else finding
        )

    def attempt(
        self,
        name: str,
        goal: Sequence[Demand],
        premises: Sequence[Demand],
        max_nodes: int,
        fewest: bool = False,
    ) -> Finding:
        """Unless asked for the `fewest`, it may blame more premises than it must."""
        goal = [*self._background, *goal]
        demands, blamed, broken = [*goal, *premises], list[Demand](), list[list[int]]()
        largest = max(demands, key=self._fewest_nodes)
        if self._fewest_nodes(largest) > max_nodes:
            return Finding(None, (largest.subject,) * (largest in premises))
        try:
            for nodes in range(min(self._fewest_nodes(largest) or 1, max_nodes), max_nodes + 1):
                # What left no smaller graph mostly leaves none here, and then the other rules cost nothing.
                few = [*goal, *blamed]
                if nodes > _CHEAP and self._space(nodes, few).unmet(few) is None:
                    continue
                space = self._space(nodes, [Demand(subject, "hold") for subject in self._all])
                if space.unmet(demands) is not None:
                    return self._checked(name, space, demands)
                blamed = space.blame(goal, premises, broken) if fewest else space.needed(goal, premises)
            few = [*goal, *blamed]
            # For the sake of the other rules, the search of all may have tried fewer values than these need.
            if (own := self._space(max_nodes, few)).unmet(few) is None:
                constructs = own.constructs
            else:
                blamed, constructs = list(premises), space.constructs or {"so many values"}
        except TooLargeError as error:
            constructs = {error.cause}
        except TooManyTotalsError:
            constructs = {f"the many possible results of an aggregate on {counted(nodes, 'node')}"}
        return Finding(None, tuple(demand.subject for demand in blamed), tuple(sorted(constructs)))

    def _fewest_nodes(self, demand: Demand) -> int:
        """The solver is slow to see that seven different nodes do not fit among six."""
        if demand.verdict == "hold" or self.model.defines_shorthand("stands_for"):  # values are nodes too
            return 0
        return fewest_nodes(demand.subject.lowered.program.body, demand.subject.lowered.explanation.nodes)

    def _space(self, nodes: int, demands: Sequence[Demand]) -> Space:
        wanted = frozenset(demand.subject for demand in demands)
        if (nodes, wanted) not in self._spaces:
            subjects = [subject for subject in self._all if subject in wanted]
            self._spaces[nodes, wanted] = Space(subjects, nodes, self.model, self.in_tuples, self._settings)
        return self._spaces[nodes, wanted]

    def _checked(self, name: str, space: Space, demands: Sequence[Demand]) -> Finding:
        """The search is not trusted: the text that will be shown is read and checked like any file."""
        for graph, nodes, parts in space.smallest(demands):
            text = block_writer.block(graph, name, self.in_tuples and not self._background)
            read = block_writer.read_back(text)
            engine = Engine(GraphView(read, self._settings.today), self._settings)
            if all(self._meets(demand, engine) for demand in demands):
                return Finding(Witness(read, text, nodes, parts))
        return Finding(
            None, (), tuple(sorted(space.constructs)) or ("these rules, since its graph fails them",)
        )

    def _meets(self, demand: Demand, engine: Engine) -> bool:
        lowered = demand.subject.lowered
        with blaming(lowered.rule):
            answer = engine.solve(engine.reduce(engine.resolve(self._settings.program(lowered))))
        return demand.is_met(answer.applicable, answer.violations.size > 0)


def distinguish(
    book: Rulebook,
    rule: syntax.Rule,
    first: Semantics,
    second: Semantics,
    settings: Settings,
    max_nodes: int,
    model: Model | None,
) -> Witness | None:
    """The smallest graph on which the rule holds under one semantics only. Both override its `using`.

    `None` means that there is none up to `max_nodes` nodes.
    """
    bare = rule._replace(matching=None, negation=None, new_nodes=None)
    alone = Rulebook(book.name, book.document._replace(constraints=(bare,), stages=()))
    finder = Finder([(alone, first), (alone, second)], settings, model)
    (one,), (other,) = finder.subjects
    if _shape(one) == _shape(other):
        return None
    found: list[Witness] = []
    constructs: set[str] = set()
    for holding, failing in ((one, other), (other, one)):
        goal = [Demand(holding, "hold"), Demand(failing, "fail")]
        finding = finder.find(rule.name.text, goal, [], found[0].nodes if found else max_nodes)
        found += [finding.witness] if finding.witness else []
        constructs.update(finding.constructs)
    if found or not constructs:
        return min(found, key=lambda witness: (witness.nodes, witness.parts), default=None)
    cause = f"the search cannot handle {', '.join(sorted(constructs))} in `{rule.name.text}`"
    hint = f"among the graphs that it tried, there is no difference up to {counted(max_nodes, 'node')}"
    error = rule.name.span.error(cause, hint, UnsearchableError)
    assert isinstance(error, UnsearchableError)
    error.constructs = tuple(sorted(constructs))
    raise error


def _shape(subject: Subject) -> str:
    """The same for two lowerings that differ only in the numbers of their variables."""
    numbers: dict[str, int] = {}
    text = repr(subject.lowered.program.body)
    return re.sub(r"number=\d+", lambda found: str(numbers.setdefault(found[0], len(numbers))), text)
