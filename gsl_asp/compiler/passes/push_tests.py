"""Runs each test of one variable on that variable's column, once for each distinct term.

The comparisons of an `in [...]` become one test first, so that a long list costs no more than a short one.
"""

from __future__ import annotations

from gsl_asp.compiler import core
from gsl_asp.compiler.core import (
    Apply,
    Body,
    Const,
    Expression,
    Facts,
    Literal,
    Program,
    Some,
    Surroundings,
    Test,
    Var,
)
from gsl_asp.compiler.domains import Domains
from gsl_asp.compiler.scalars import Scalars
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Table, among


def push_tests(program: Program, scalars: Scalars) -> Program:
    domains = Domains(program)

    def push(body: Body, around: Surroundings) -> Body:
        kept: list[Literal] = []
        pushed: list[tuple[Var, Ids, str]] = []
        for literal in _with_lists(body):
            variables = core.inputs_of(literal.expression) if isinstance(literal, Test) else ()
            domain = domains.narrow(variables[0]) if len(variables) == 1 else None
            if isinstance(literal, Test) and domain is not None:
                pushed.append((variables[0], scalars.passing(literal, domain), literal.claim))
            else:
                kept.append(literal)
        for variable, passing, claim in pushed:
            kept = _restricted(kept, variable, passing, claim)
        return kept

    return core.rewrite(program, push)


def _with_lists(body: Body) -> Body:
    """Joins `x != a, x != b` into one test, and so too `x = a or x = b`."""
    joined: dict[object, list[Literal]] = {}
    for number, literal in enumerate(body):
        joined.setdefault(_compared(literal, False) or number, []).append(literal)
    return [_as_list(group) if group[1:] else _alternatives(group[0]) for group in joined.values()]


def _alternatives(literal: Literal) -> Literal:
    if not isinstance(literal, Some) or any(len(body) != 1 for body in literal.bodies):
        return literal
    tests = [test for (test,) in literal.bodies]
    sides = {_compared(test, True) for test in tests}
    return _as_list(tests) if len(sides) == 1 and None not in sides else literal


def _compared(literal: Literal, expected: bool) -> str | None:
    """The same for all tests that compare the same expression of one variable with a constant."""
    match literal:
        case Test(Apply("=", (side, Const()))) if literal.expected is expected:
            return repr(side) if len(core.inputs_of(side)) == 1 else None  # `1`, `1.0` and `true` differ
    return None


def _as_list(literals: Body) -> Test:
    tests = [literal for literal in literals if isinstance(literal, Test)]
    pairs = [test.expression.arguments for test in tests if isinstance(test.expression, Apply)]
    arguments: tuple[Expression, ...] = (pairs[0][0], *(option for _, option in pairs))
    text = " or ".join(dict.fromkeys(test.text for test in tests))
    return Test(Apply("in", arguments), tests[0].expected, text)


def _restricted(body: list[Literal], variable: Var, passing: Ids, claim: str) -> list[Literal]:
    for number, literal in enumerate(body):
        if isinstance(literal, Facts) and variable in literal.rows:
            rows = literal.rows.where(among(literal.rows[variable], passing))
            return [
                *body[:number],
                Facts(literal.name, f"{literal.about}, where {claim}", rows),
                *body[number + 1 :],
            ]
    return [*body, Facts("passes", f"terms for which {claim}", Table({variable: passing}))]
