"""Bounds the solutions of a body from above, on columns.

The passes use the bound to delete facts that no solution can use. Joins are made only while they stay
about as small as their inputs, and closures and `define`s are never evaluated: all that is left to clingo.
A model's shorthand is resolved by the same means, without the limit.
"""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any, Final, NamedTuple

import numpy as np

from gsl_asp.compiler import core
from gsl_asp.compiler.core import (
    Body,
    Call,
    Compare,
    Facts,
    Literal,
    Not,
    On,
    Path,
    Rows,
    Some,
    Test,
    Total,
    Var,
)
from gsl_asp.compiler.open.switches import ALWAYS
from gsl_asp.compiler.scalars import Scalars
from gsl_asp.graph.table import Mask, Table, unique
from gsl_asp.values.comparison import ORDERINGS

_OPERATORS: Final[dict[str, Callable[[Any, Any], Any]]] = {"=": operator.eq, "!=": operator.ne, **ORDERINGS}

Thinner = Callable[[Rows, frozenset[Var], Sequence[Literal], frozenset[Var]], Rows]
"""From a table, the variables that are read elsewhere, the undecided literals and the scope: fewer rows."""


class Bound(NamedTuple):
    """Every solution agrees with a row of each table. If `exact`, there is one table, of solutions."""

    tables: list[Rows]
    exact: bool

    def allows(self, rows: Rows) -> Mask:
        mask = np.ones(rows.size, np.bool_)
        for table in self.tables:
            mask &= rows.found_in(table)
        return mask


class Bounder(NamedTuple):
    scalars: Scalars
    growth: float | None = None  # a join may have this many times the rows of the body's inputs
    thin: Thinner | None = None

    def bound(
        self,
        body: Body,
        seeds: Iterable[Rows],
        outer: frozenset[Var],
        keep: frozenset[Var],
        whole: bool = False,
    ) -> Bound:
        """Solutions that agree with the `seeds`. Those that differ only outside `keep` may be left out.

        Unless rows are to stay `whole`, so may the other columns.
        """
        return _Search(self, body, list(seeds), outer, keep, whole).run()

    def solutions(self, body: Body, keep: Sequence[Var]) -> Rows:
        """Of a body without paths and calls, when there is no limit."""
        (table,), exact = self.bound(body, (), frozenset(), frozenset(keep))
        assert exact
        return table.project(keep)

    def decide(self, literal: Literal, rows: Rows, scope: frozenset[Var]) -> tuple[Mask, Mask]:
        """For which rows a literal may hold, and for which it certainly does. They bind all that it needs."""
        match literal:
            case Facts():
                mask = rows.found_in(literal.rows)
            case Test():
                mask = self.scalars.passes(literal, rows)
            case Compare(sign, left, right):
                mask = _OPERATORS[sign](rows[left], rows[right] if isinstance(right, Var) else right)
            case On(switch):
                return np.ones(rows.size, np.bool_), rows[switch] == ALWAYS
            case Not(body):
                possible, certain = self._has_solution(body, rows, scope)
                return ~certain, ~possible
            case Some(bodies):
                possible, certain = np.zeros((2, rows.size), np.bool_)
                for may, does in (self._has_solution(body, rows, scope) for body in bodies):
                    possible, certain = possible | may, certain | does
                return possible, certain
            case _:
                return np.ones(rows.size, np.bool_), np.zeros(rows.size, np.bool_)
        return mask, mask

    def _has_solution(self, body: Body, rows: Rows, scope: frozenset[Var]) -> tuple[Mask, Mask]:
        if core.bound_by(body) <= scope or (len(body) == 1 and isinstance(body[0], Facts)):
            possible, certain = np.ones((2, rows.size), np.bool_)
            for may, does in (self.decide(literal, rows, scope) for literal in body):
                possible, certain = possible & may, certain & does
            return possible, certain
        shared = core.mentioned_by(body) & scope
        bound = self.bound(body, [rows.project(shared)], shared, shared)
        possible = bound.allows(rows)
        return possible, possible & bound.exact

    def with_total(self, total: Total, rows: Rows, scope: frozenset[Var]) -> Rows | None:
        shared = core.needs(total, scope)
        keep = shared.union(core.tallied(total))
        bound = self.bound(total.body, [rows.project(shared)], shared, keep)
        if not bound.exact:
            return None
        totals = self.scalars.totals(total, bound.tables[0].project(keep), core.in_order(shared))
        return rows.with_column(
            total.result, rows.lookup(totals, total.result, self.scalars.empty_total(total))
        )


class _Search:
    def __init__(
        self,
        bounder: Bounder,
        body: Body,
        seeds: list[Rows],
        outer: frozenset[Var],
        keep: frozenset[Var],
        whole: bool,
    ) -> None:
        self.bounder = bounder
        self.scope = outer | core.bound_by(body)
        self.keep = keep
        self.whole = whole
        self.tables = seeds + [literal.rows for literal in body if isinstance(literal, Facts)]
        self.waiting = [literal for literal in body if not isinstance(literal, Facts | Path | Call)]
        self.undecided: list[Literal] = [literal for literal in body if isinstance(literal, Path | Call)]
        for path in self.undecided:
            if isinstance(path, Path) and not path.reflexive:
                ends = zip((path.source, path.target), path.steps, strict=True)
                self.tables += [Table({end: unique(nodes)}) for end, nodes in ends]
        self.tables = self.tables or [Table({}, 1)]
        total = sum(table.size for table in self.tables)
        self.limit = None if bounder.growth is None else bounder.growth * total
        self._sizes: dict[tuple[Rows, Rows], int] = {}

    def run(self) -> Bound:
        while True:
            self._filter(cheap=True)
            self._drop_columns()
            self._absorb()
            self._filter(cheap=False)
            if not all(table.size for table in self.tables):
                return Bound([Table(dict.fromkeys(self.scope, np.empty(0, np.int32)), 0)], True)
            if len(self.tables) == 1 or not self._merge():
                break
        if self.whole:
            self._thin()
        return Bound(self.tables, len(self.tables) == 1 and not self.waiting and not self.undecided)

    def _filter(self, cheap: bool) -> None:
        while self._filter_until_total(cheap):
            pass  # its result may be what others wait for

    def _filter_until_total(self, cheap: bool) -> bool:
        """Applies each waiting literal to the table that has all its variables, if there is one."""
        for literal in sorted(self.waiting, key=lambda literal: bool(core.bodies_of(literal))):
            if cheap and (core.bodies_of(literal) or (isinstance(literal, Test) and self.limit is not None)):
                continue
            needed = core.needs(literal, self.scope)
            covering = [table for table in self.tables if needed <= table.columns.keys()]
            if not covering:
                continue
            table = min(covering, key=lambda table: table.size)
            self.waiting = [other for other in self.waiting if other is not literal]
            if isinstance(literal, Total):
                found = self.bounder.with_total(literal, table, self.scope)
                exact, found = found is not None, table if found is None else found
            else:
                possible, certain = self.bounder.decide(literal, table, self.scope)
                exact, found = np.array_equal(possible, certain), table.where(possible)
            self.tables[self.tables.index(table)] = found
            if not exact:
                self.undecided.append(literal)
            elif isinstance(literal, Total):
                return True
        return False

    def _drop_columns(self) -> None:
        """Without a limit, rows that come to repeat do no harm, and no join need carry the columns."""
        if self.limit is None:
            uses = Counter(variable for table in self.tables for variable in table.columns)
            live = self.keep.union(core.mentioned_by(self.waiting), (v for v in uses if uses[v] > 1))
            self.tables = [table.only(live) for table in self.tables]

    def _absorb(self) -> None:
        """A table that has no variable of its own is only a filter."""
        for small in sorted(self.tables, key=lambda table: (len(table.columns), table.size)):
            if small not in self.tables:
                continue
            rest = list(self.tables)
            rest.remove(small)
            wider = [table for table in rest if small.columns.keys() <= table.columns.keys()]
            if wider:
                self.tables = [table.semijoin(small) if table in wider else table for table in rest]

    def _merge(self) -> bool:
        """Joins the two tables with the smallest result, or says that none is affordable."""
        size, first, second = self._cheapest()
        if size > max(first.size, second.size):
            self._semijoin_all()
            self._thin()
            size, first, second = self._cheapest()
        if self.limit is not None and size > self.limit:
            return False
        self.tables.remove(first)
        self.tables.remove(second)
        self.tables.append(first.join(second))
        self._sizes = {pair: size for pair, size in self._sizes.items() if {*pair} <= {*self.tables}}
        return True

    def _cheapest(self) -> tuple[int, Rows, Rows]:
        pairs = list(combinations(self.tables, 2))
        pairs = [(first, second) for first, second in pairs if first.shared(second)] or pairs
        if self.limit is None:  # shorthand is mostly lookups, whose size is not worth counting
            first, second = min(pairs, key=lambda pair: pair[0].size + pair[1].size)
            return 0, first, second
        for pair in pairs:
            if pair not in self._sizes:
                self._sizes[pair] = pair[0].join_size(pair[1])
        first, second = min(pairs, key=self._sizes.__getitem__)
        return self._sizes[first, second], first, second

    def _semijoin_all(self) -> None:
        pairs = list(combinations(range(len(self.tables)), 2))
        for target, source in [(b, a) for a, b in pairs] + pairs[::-1]:
            if self.tables[target].shared(self.tables[source]):
                self.tables[target] = self.tables[target].semijoin(self.tables[source])

    def _thin(self) -> None:
        open_literals = self.waiting + self.undecided
        for number, table in enumerate(self.tables):
            others = self.tables[:number] + self.tables[number + 1 :]
            read = self.keep.union(*(other.columns for other in others))
            if not self.whole:
                live = read | core.mentioned_by(open_literals)
                table = table if table.columns.keys() <= live else table.project(live)
            if self.bounder.thin:
                table = self.bounder.thin(table, read, open_literals, self.scope)
            self.tables[number] = table
