"""What a result may add, up to a number of new nodes: the instances of a green part for a match that fails
in the input, or in the input with some of these additions.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable

import numpy as np

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Rows
from gsl_asp.editing.outcome import Outcome
from gsl_asp.editing.universe import universe_of
from gsl_asp.graph.dictionary import Ids, ids
from gsl_asp.graph.table import Mask, Table, among, concatenate
from gsl_asp.language.syntax import Name
from gsl_asp.queries.additions import Additions
from gsl_asp.queries.instances import NODE, ROW, Identity, Instances, ends_of
from gsl_asp.queries.recipe import GreenNode, Recipe
from gsl_asp.queries.stage import EndlessError, Stage, endless
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.search import Search

_MOST_EDITS = 1_000_000


class Candidates:
    """A green node may be any node that fits it, or one of several copies of a new one."""

    def __init__(self, stage: Stage, most_nodes: int, most_copies: int, most_rounds: int) -> None:
        self._stage, self._most_nodes, self._most_copies = stage, most_nodes, most_copies
        self._additions = Additions(stage.view)
        self.editor = self._additions.editor
        self.is_cut = False  # a result may need new nodes that are not among these
        self._depths: dict[int, int] = {}  # of each new node, the fewest new ones that lead to it
        self._copies: dict[Hashable, set[int]] = {}
        self._demands: dict[Hashable, int] = {}  # who asks for a new node, and its turn for the description
        self._counts: Counter[Hashable] = Counter()
        for rounds in range(most_rounds + 1):
            before = self.editor.end, len(self._demands)
            universe, self._whole = universe_of(self.editor)
            self.search = Search(universe, stage.settings)
            for recipe in stage.recipes:
                known = self.editor.end
                with blaming(recipe.rule):
                    self._add(recipe, self._whole)
                _afford(self.editor.end, recipe)
                if self.editor.end > known and rounds == most_rounds:
                    cause = (
                        f"has too many possible additions to search: {self.editor.end:,} in {rounds} rounds"
                    )
                    raise endless(recipe.rule, cause, "--max-rounds, or lower --max-nodes")
            if before == (self.editor.end, len(self._demands)):
                break
        self.is_cut |= len(self._depths) > most_nodes

    @property
    def new_nodes(self) -> Ids:
        """The edits that make them."""
        return self.editor.draft.creators[ids(self._depths)]

    def _add(self, recipe: Recipe, whole: Outcome) -> None:
        nodes = recipe.lowered.explanation.nodes if not all(node.bound for node in recipe.nodes) else ()
        report = core.in_order({*recipe.frame, *nodes})
        matches = self.search.possible(recipe.program(report)).sorted(report)
        instances = Instances(recipe, matches, self.search.view.closed, whole, self._additions)
        if not instances.size:
            return
        serving = {
            node: instances.bound_node(node, every=True) if node.bound else self._serving(instances, node)
            for node in recipe.nodes
        }
        apart = recipe.semantics.matching != "homomorphism"
        for link in recipe.links:
            if link.source is not link.target:
                _afford(serving[link.source].only([ROW]).join_size(serving[link.target]), recipe)
            ends = ends_of(link, serving)
            instances.link(link, ends, True, None)
            for copy in range(len(recipe.links) * apart):
                instances.link(link, ends, True, Identity(copy))

    def _serving(self, instances: Instances, node: GreenNode) -> Rows:
        program, described = instances.fitting(node)
        possible = self.search.possible(program)
        _afford(described.join_size(possible), instances.recipe)
        fitting = described.join(possible)
        found = Table({ROW: fitting[ROW], NODE: self._whole.handles_of(fitting[NODE])})
        copies = [found.head(0)]
        for kinds in instances.kind_choices(node, every=True):
            signature = instances.description(node, kinds, instances.rows).signature
            copies += self._new_nodes(instances, node, kinds)
            found = found.where(~among(found[NODE], ids(self._copies.get(signature, ()))))
        return concatenate([found, *copies])

    def _new_nodes(self, instances: Instances, node: GreenNode, kinds: list[Name]) -> list[Rows]:
        signature, _ = described = instances.description(node, kinds, instances.rows)
        elements = [column for v, column in instances.matches.columns.items() if v.sort == "element"]
        depths = ids(
            max((self._depths.get(h, 0) for h in row), default=0) for row in _rows(elements, instances.size)
        )
        offered = self._offered(instances, node, described, depths > 0)
        self.is_cut |= bool((offered > self._most_copies).any() or (depths >= self._most_nodes).any())
        found = []
        for copy in range(min(int(offered.max()), self._most_copies)):
            rows = instances.rows[(offered > copy) & (depths < self._most_nodes)]
            handles = instances.new_nodes(node, kinds, rows, Identity(copy))
            for handle, depth in zip(handles.tolist(), depths[rows].tolist(), strict=True):
                self._depths[handle] = min(depth + 1, self._depths.get(handle, depth + 1))
            self._copies.setdefault(signature, set()).update(handles.tolist())
            found.append(Table({ROW: rows, NODE: handles}))
        # A match that is itself deep may still use the copies that others have caused.
        deep = instances.rows[depths >= self._most_nodes]
        known = ids(sorted(self._copies.get(signature, ())))
        return [*found, Table({ROW: np.repeat(deep, len(known)), NODE: np.tile(known, len(deep))})]

    def _offered(self, instances: Instances, node: GreenNode, described: Identity, is_new: Mask) -> Ids:
        """How many copies each match may choose from.

        Copies can be renamed, so the n-th match to ask needs only the first n. That order says nothing about
        matches on new nodes, which the renaming changes: they get a copy for each that has asked.
        """
        descriptions = [(described.signature, row) for row in _rows(described.columns, instances.size)]
        frames = _rows(instances.per_match(node).columns, instances.size)
        demands = [
            (description, node, frame) for description, frame in zip(descriptions, frames, strict=True)
        ]
        for demand in demands:
            if demand not in self._demands:
                self._counts[demand[0]] += 1
                self._demands[demand] = self._counts[demand[0]]
        pairs = zip(demands, is_new.tolist(), strict=True)
        return ids(self._counts[demand[0]] if new else self._demands[demand] for demand, new in pairs)


def _afford(count: int, recipe: Recipe) -> None:
    if count > _MOST_EDITS:
        name = recipe.rule.name
        cause = f"`{name.text}` has too many possible additions to search: more than {_MOST_EDITS:,}"
        hint = "narrow its `match`, say more of the nodes in its `require`, or lower --max-nodes"
        raise name.span.error(cause, hint, EndlessError)


def _rows(columns: list[Ids] | tuple[Ids, ...], size: int) -> list[tuple[int, ...]]:
    return list(zip(*(column.tolist() for column in columns), strict=True)) if columns else [()] * size
