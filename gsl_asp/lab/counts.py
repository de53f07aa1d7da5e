"""How large the counts of a rule may have to be, to make it hold or fail."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import floor
from typing import Final

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Body, Compare, Const, Expression, Literal, Not, Program, Test, Var
from gsl_asp.values.comparison import ORDERINGS, number_of

COMPARING: Final = frozenset({"=", "same", "not", "and", "or", *ORDERINGS})


def constants_in(expression: Expression) -> Iterator[Expression]:
    """The largest parts that have no variable."""
    if not core.inputs_of(expression):
        yield expression
    elif isinstance(expression, Apply):
        for argument in expression.arguments:
            yield from constants_in(argument)


def most(count: Var, literals: Sequence[Literal]) -> int:
    """The least count that is above all that it is compared with."""
    limits = [1]
    for literal in (literal for literal in literals if count in core.mentions(literal)):
        if isinstance(literal, Compare):
            limits.append(
                literal.right - (literal.operator in ("<", ">=")) if type(literal.right) is int else 2
            )
        elif isinstance(literal, Test):
            constants = (part.value for part in constants_in(literal.expression) if isinstance(part, Const))
            limits += [2, *(floor(number_of(constant) or 0) for constant in constants)]
    return max(limits) + 1


def is_bounded(count: Var, literals: Sequence[Literal], is_stored: Callable[[Var], bool]) -> bool:
    """Whether it is only compared, with literals or with values of the data. Then `most` is enough."""

    def only_compares(expression: Expression) -> bool:
        if isinstance(expression, Apply):
            return expression.function in COMPARING and all(map(only_compares, expression.arguments))
        return isinstance(expression, Const) or expression is count or is_stored(expression)

    for literal in (literal for literal in literals if count in core.mentions(literal)):
        is_open = (isinstance(literal, Compare) and isinstance(literal.right, Var)) or (
            isinstance(literal, Test) and not only_compares(literal.expression)
        )
        if is_open or count in core.tallied(literal):
            return False
    return sum(count in core.binds(literal) for literal in literals) == 1


def sought(program: Program) -> Iterator[tuple[Literal, bool]]:
    """Each literal, with each truth value of it that may help the rule to hold."""

    def visit(body: Body, truths: tuple[bool, ...]) -> Iterator[tuple[Literal, bool]]:
        for literal in body:
            yield from ((literal, truth) for truth in truths)
            inner = tuple(truth != isinstance(literal, Not) for truth in truths)
            for own in core.bodies_of(literal):
                yield from visit(own, (True, False) if isinstance(literal, core.Total) else inner)

    yield from visit(program.body, (False,))
    for clauses in program.definitions.values():
        for clause in clauses:
            yield from visit(clause.body, (True, False))


def least(count: Var, literals: Sequence[tuple[Literal, bool]]) -> int:
    """What a count may have to reach at every match, for the rule to hold. The literals are those `sought`."""
    limits = [0]
    for literal, truth in literals:
        if isinstance(literal, Compare) and literal.left is count and isinstance(literal.right, int):
            operator = literal.operator if truth else core.OPPOSITE[literal.operator]
            limits += [] if operator in ("<", "<=") else [literal.right + (operator in (">", "!="))]
        elif isinstance(literal, Compare | Test) and count in core.mentions(literal):
            limits.append(most(count, [literal]))
    return max(limits)
