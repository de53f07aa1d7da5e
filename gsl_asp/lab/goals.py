"""A rule as yes-or-no goals that are cheap to ground on all graphs at once.

A check needs every failing embedding. A search needs only whether there is one, so values that meet in no
test need never be combined: `a.end <= b.start or b.end <= a.start` costs two pairs, not one quadruple.
"""

from __future__ import annotations

from collections.abc import Iterator

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Body, Literal, Not, Program, Some, Var
from gsl_asp.compiler.relations import Lookup, Values
from gsl_asp.editing.programs import connected


def applying(program: Program) -> Program:
    """It has an answer if the rule applies."""
    return _goal(program, [literal for literal in program.body if not core.is_role(literal)])


def failing(program: Program) -> Iterator[Program]:
    """One of these has an answer if the rule fails."""
    roles = [literal for literal in program.body if isinstance(literal, Not) and literal.role]
    match = [literal for literal in program.body if not core.is_role(literal)]
    unexempt = [denial for role in roles if role.role == "unless" for denial in _denials(role.body)]
    (green,) = (role.body for role in roles if role.role == "green")
    for part in connected(green, core.bound_by(green) - core.bound_by(match)):
        yield _goal(program, [*match, *unexempt, *_denials(part)])


def _denials(body: Body) -> list[Not]:
    """One for each alternative."""
    return [*map(Not, body[0].bodies if len(body) == 1 and isinstance(body[0], Some) else [body])]


def _goal(program: Program, body: Body) -> Program:
    values = frozenset(variable for variable in core.bound_by(body) if variable.sort != "element")
    literals: list[Literal] = []
    for part in connected(body, values):
        binders = [literal for literal in part if isinstance(literal, Atom | core.Call | core.Walk)]
        only_reads = all(isinstance(b, Atom) and isinstance(b.relation, Lookup | Values) for b in binders)
        literals += [Some(_alternatives(part, values))] if binders and only_reads else part
    return program._replace(body=(*literals, Not((core.FALSE,), "green")), report=(), witness=())


def _alternatives(part: Body, values: frozenset[Var]) -> tuple[Body, ...]:
    """In `a.x > 1 or a.y > 1`, each side can look up its own value, since a key always has one, if only null."""
    lookups = [literal for literal in part if _is_key_of_an_element(literal)]
    rest = [literal for literal in part if not _is_key_of_an_element(literal)]
    if len(rest) != 1 or not isinstance(rest[0], Some):
        return (part,)
    found: list[Body] = []
    for own in connected([*lookups, *(Some((body,)) for body in rest[0].bodies)], values):
        sides = tuple(side for literal in own for side in core.bodies_of(literal))
        found.append((*filter(_is_key_of_an_element, own), Some(sides)))
    return tuple(found)


def _is_key_of_an_element(literal: Literal) -> bool:
    match literal:
        case Atom(Lookup("value"), (Var(sort="element"), *_)):
            return True
    return False
