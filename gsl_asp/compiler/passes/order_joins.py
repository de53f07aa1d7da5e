"""Orders each body by the sizes of its facts, so that what is found on the way stays small.

gringo knows no statistics. It keeps to this order where `project_early` cuts the body into stages.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Body, Call, Facts, Literal, Path, Program, Surroundings, Var
from gsl_asp.compiler.passes import tuning
from gsl_asp.compiler.scalars import Scalars
from gsl_asp.graph.table import unique

_ALIKE = 1.1  # estimates within this factor tell nothing about which join is better
_PATH_LENGTH = 8  # a guess at how many times more pairs than steps a closure has


class _Statistics(NamedTuple):
    rows: float
    distinct: dict[Var, float]


def order_joins(program: Program, scalars: Scalars) -> Program:
    if tuning.needs_no_plan(program):
        return program
    largest = max(map(tuning.facts_of, core.all_literals(program)), default=0)
    return core.rewrite(program, partial(_ordered, max(largest, 1)), witness=False)


def _ordered(largest: int, body: Body, around: Surroundings) -> Body:
    """Greedily, the join that is expected to give the fewest rows. Filters come as soon as they can."""
    binders = [literal for literal in body if isinstance(literal, Facts | Path | Call)]
    others = [literal for literal in body if not isinstance(literal, Facts | Path | Call)]
    pending = [(literal, _statistics(literal, largest)) for literal in binders]
    known = dict.fromkeys(around.given, 1.0)
    ordered: list[Literal] = []
    while pending:
        costs = [_cost(literal, statistics, known) for literal, statistics in pending]
        least = min(costs)
        alike = [n for n, cost in enumerate(costs) if cost[:2] == least[:2] and cost[2] <= _ALIKE * least[2]]
        # gringo closes a cycle several times sooner at a variable of the head than it opens one there.
        best = min(
            alike,
            key=lambda n: (least[2] > 1 and bool(around.given & {*core.binds(pending[n][0])}), costs[n]),
        )
        literal, statistics = pending.pop(best)
        ordered.append(literal)
        known |= {v: min(count, known.get(v, count)) for v, count in statistics.distinct.items()}
    return core.in_sequence([*others, *ordered], around.given)


def _cost(literal: Literal, statistics: _Statistics, known: dict[Var, float]) -> tuple[bool, bool, float]:
    """How many rows the literal makes of one. Cross products, and closures without a start, come last."""
    shared = [variable for variable in statistics.distinct if variable in known]
    factor = statistics.rows
    for variable in shared:
        factor /= max(statistics.distinct[variable], known[variable], 1)
    if len(shared) == len(statistics.distinct):
        factor = min(factor, 1.0)
    return (
        isinstance(literal, Path) and not shared,
        bool(known and statistics.distinct and not shared),
        factor,
    )


def _statistics(literal: Facts | Path | Call, largest: int) -> _Statistics:
    if isinstance(literal, Call):
        return _Statistics(largest, dict.fromkeys(literal.arguments, largest))
    if isinstance(literal, Facts):
        return _Statistics(literal.rows.size, {v: len(unique(c)) for v, c in literal.rows.columns.items()})
    ends = zip((literal.source, literal.target), literal.steps, strict=True)
    return _Statistics(_PATH_LENGTH * len(literal.steps[0]), {v: len(unique(c)) for v, c in ends})
