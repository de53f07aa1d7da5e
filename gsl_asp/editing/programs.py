"""What repairs and analyses both ask of a rule, before they choose the edits to offer."""

from __future__ import annotations

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Body, Program, Var
from gsl_asp.compiler.relations import Tuples


def reads_tuples(program: Program) -> bool:
    return any(
        isinstance(own, Atom) and isinstance(own.relation, Tuples) for own in core.all_literals(program)
    )


def connected(body: Body, through: frozenset[Var]) -> list[Body]:
    """The literals, in parts that share none of these variables."""
    parts: list[tuple[frozenset[Var], list[int]]] = []
    for number, literal in enumerate(body):
        own = core.mentions(literal) & through
        touched = [part for part in parts if part[0] & own]
        parts = [part for part in parts if not part[0] & own]
        numbers = sorted([number, *(other for _, others in touched for other in others)])
        parts.append((own.union(*(variables for variables, _ in touched)), numbers))
    return [tuple(body[number] for number in numbers) for _, numbers in parts]
