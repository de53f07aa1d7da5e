"""The default result. In each round clingo finds the matches that do not extend to their green part, and an
instance of it is added for each. Then clingo picks a minimal part of the additions that will do.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gsl_asp.compiler.core import Const, Rows
from gsl_asp.compiler.view import GraphView
from gsl_asp.editing.universe import universe_of
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.table import Table, among, unique
from gsl_asp.queries import order
from gsl_asp.queries.additions import Additions
from gsl_asp.queries.direct import Direct
from gsl_asp.queries.instances import NODE, ROW, Identity, Instances, ends_of
from gsl_asp.queries.recipe import GreenNode, Recipe
from gsl_asp.queries.stage import LATER_NODES, EndlessError, Limits, Stage, endless
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.engine import Engine
from gsl_asp.solver.search import Search
from gsl_asp.solver.stats import Stats
from gsl_asp.values.spelling import write
from gsl_asp.values.types import Value

_LARGEST_VALUE = 100_000  # characters or bits of a value that is computed from computed ones


class Rounds:
    def __init__(self, stage: Stage, limits: Limits, stats: Stats) -> None:
        self._stage, self._limits, self._stats = stage, limits, stats
        self._additions = Additions(stage.view)
        self.editor = self._additions.editor
        self._input = Engine(stage.view, stage.settings, stats)
        self.chosen = ids(())
        self.outcome, self.engine = self.editor.outcome(), self._input
        self.applied: set[int] = set()  # the queries whose match has had an embedding
        self.failing: set[int] = set()
        self._kept: list[Ids] = []  # additions that `per_match` wants, needed or not
        self._checked: set[int] = set()  # the queries that were checked since the last change
        self._rounds: Counter[int] = Counter()
        self._later_nodes = 0

    @property
    def new_nodes(self) -> int:
        made = (batch.numbers for batch in self.editor.log if batch.action in ("entity", "node"))
        return sum(int(among(numbers, self.chosen).sum()) for numbers in made)

    def run(self) -> None:
        """Afterwards `failing` has the queries that no further round can satisfy."""
        stage = self._stage
        blocks = order.blocks(stage.queries, stage.defines, stage.view.graph.model)
        for block in blocks:
            before = self.chosen
            members = [number for group in block.groups for number in group]
            self._settle(block.groups, direct=not block.negates)
            is_least = not block.negates and all(stage.recipes[number].is_plain for number in members)
            if not self.failing and not (is_least and not len(stage.view.shorthand.view("subkind")[0])):
                self._prune(members, before)
        # A model may make one relation of another in ways that the names do not show.
        self._settle([group for block in blocks for group in block.groups], direct=False)

    def _settle(self, groups: Sequence[list[int]], direct: bool) -> None:
        while group := next((group for group in groups if not self._checked.issuperset(group)), None):
            recipes = [self._stage.recipes[number] for number in group]
            if direct and all(recipe.is_plain for recipe in recipes) and self._derive(group, recipes):
                continue
            while self._round(group):
                if direct and all(recipe.is_plain for recipe in recipes):
                    break
            else:
                self._checked.update(group)

    def _derive(self, group: list[int], recipes: list[Recipe]) -> bool:
        with blaming(recipes[0].rule):
            is_reached = Direct(recipes, self._stage.afresh).add(
                self.engine, self.outcome.handles_of, self._additions
            )
            if not self._take(self._additions.asked()):
                return False
            self.applied.update(group)
            if is_reached(self.engine.view):
                self._checked.update(group)
            return True

    def _round(self, group: list[int]) -> bool:
        found = {number: self._failing(number) for number in group}
        waiting = {number: instances for number, instances in found.items() if instances.size}
        # Under a matching that keeps them apart, nodes and links that are there may not do.
        for fresh in False, True:
            for number, instances in waiting.items():
                if not fresh or instances.recipe.semantics.matching != "homomorphism":
                    with blaming(instances.recipe.rule):
                        self._add(number, instances, fresh)
            if self._take(self._additions.asked()):
                return True
        return False

    def _failing(self, number: int) -> Instances:
        recipe, engine = self._stage.recipes[number], self.engine
        with blaming(recipe.rule):
            applicable, matches = engine.solve(engine.reduce(engine.resolve(recipe.program(recipe.frame))))
            self.applied.update([number] * applicable)
            (self.failing.add if matches.size else self.failing.discard)(number)
            return Instances(recipe, matches.sorted(recipe.frame), engine.view, self.outcome, self._additions)

    def _take(self, edits: Ids) -> bool:
        """Chooses more edits, and says whether any is new."""
        if among(edits, self.chosen).all():
            return False
        self._choose(unique(np.concatenate([self.chosen, edits])))
        return True

    def _choose(self, edits: Ids) -> None:
        self.chosen, self.outcome = edits, self.editor.outcome(edits)
        self.engine = Engine(
            GraphView(self.outcome.graph, self._stage.settings.today), self._stage.settings, self._stats
        )
        self._checked.clear()

    def _add(self, number: int, instances: Instances, fresh: bool) -> None:
        recipe, first_edit, first_part = instances.recipe, self.editor.end, len(self.editor.draft.parts)
        per_match = recipe.semantics.new_nodes == "per_match"
        self._additions.places = [recipe.rule.name.span.place]
        serving = {node: self._serving(instances, node, fresh or per_match) for node in recipe.nodes}
        for link in recipe.links:
            instances.link(
                link, ends_of(link, serving), False, instances.per_match(link.own) if fresh else None
            )
        if per_match and not all(node.bound for node in recipe.nodes):
            self._kept.append(np.arange(first_edit, self.editor.end, dtype=np.int32))
        if self.editor.end > first_edit:
            self._rounds[number] += 1
            new = (serving[node][NODE] for node in recipe.nodes if not node.bound)
            self._enforce_limits(
                number, instances, sum(len(unique(nodes[nodes >= first_part])) for nodes in new)
            )

    def _serving(self, instances: Instances, node: GreenNode, own: bool) -> Rows:
        if node.bound:
            return instances.bound_node(node, every=False)
        (kinds,), handles = instances.kind_choices(node, every=False), np.full(instances.size, NULL, np.int32)
        if not own:
            program, described = instances.fitting(node)
            fitting = self._input.solve(self._input.reduce(self._input.resolve(program))).violations
            groups, count = fitting.groups(program.report[:-1])
            handles = described.lookup(
                fitting.where(np.bincount(groups, minlength=count)[groups] == 1), NODE, NULL
            )
        rows = instances.rows[handles == NULL]
        handles[rows] = instances.new_nodes(
            node, kinds, rows, instances.per_match(node) if own else Identity()
        )
        return Table({ROW: instances.rows, NODE: handles})

    def _enforce_limits(self, number: int, instances: Instances, new_nodes: int) -> None:
        terms = zip(instances.recipe.terms, instances.recipe.joins, strict=True)
        query, limits, is_later = instances.recipe.rule, self._limits, self._rounds[number] > 1
        self._later_nodes += new_nodes * (is_later or limits.nodes is not None)
        most = LATER_NODES + self._stage.view.graph.size if limits.nodes is None else limits.nodes
        if self._later_nodes > most:
            raise endless(
                query, f"has made more than {most:,} new nodes, and they may never end", "--max-nodes"
            )
        goes_on = new_nodes or not all(isinstance(term, Const) or joins for term, joins in terms)
        if self._rounds[number] > limits.most_rounds and (goes_on or limits.rounds):
            what, flag = ("makes new nodes", "--max-nodes") if new_nodes else ("adds", "--max-rounds")
            flag = "--max-rounds" if limits.rounds else flag
            raise endless(query, f"still {what} after {limits.most_rounds:,} rounds, and may never end", flag)
        values = self._stage.view.graph.values
        for column in instances.computed if is_later else ():
            if any(_size(value) > _LARGEST_VALUE for value in values.decode_all(unique(column[column < 0]))):
                cause = f"`{query.name.text}` computes ever larger values, past {_LARGEST_VALUE:,} characters or bits"
                raise query.name.span.error(cause, "bound them with `where`", EndlessError)

    def _prune(self, members: list[int], before: Ids) -> None:
        fixed = unique(np.concatenate([before, *self._kept]))
        if among(self.chosen, fixed).all():
            return
        recipes = [self._stage.recipes[number] for number in members]
        with blaming(recipes[0].rule), self._stats.measure(recipes[0].rule.name.text, "prune"):
            universe, _ = universe_of(self.editor, fixed, self.chosen)
            search = Search(universe, self._stage.settings)
            programs = [search.prepare(recipe.lowered.program._replace(report=())) for recipe in recipes]
            found = search.ground(programs, "results.lp", {}).minimal(lambda model: False)
        needed = unique(np.concatenate([fixed, *(model.edits for model in found)]))
        if found and len(needed) < len(self.chosen):
            self._choose(needed)


def _size(value: Value) -> int:
    if isinstance(value, int | Fraction):
        return max(value.numerator.bit_length(), value.denominator.bit_length())
    return len(write(value))
