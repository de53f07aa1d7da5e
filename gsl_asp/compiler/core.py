"""The small core that every rule is lowered to.

A body is a conjunction of literals. A variable belongs to the outermost body in which a literal binds it,
and in any body below that it is already bound. Lowering gives `Atom`s and `Walk`s, which speak of any graph.
Resolving them on one graph gives `Facts` and `Path`s, and only then do the passes run.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal as Choice
from typing import NamedTuple, TypeAlias

from gsl_asp.compiler.relations import Relation
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Mask, Table
from gsl_asp.values.types import Value

_numbers = itertools.count()


@dataclass(frozen=True, eq=False)
class Var:
    """An element is a node or a link. A `number` is no term: it is a count, a rank or a key."""

    name: str
    sort: Choice["element", "value", "number"]
    number: int = field(default_factory=lambda: next(_numbers))  # later variables have larger ones


class Const(NamedTuple):
    value: Value


class Apply(NamedTuple):
    """A function or operator of `values.functions`, or `in` of an expression and constants."""

    function: str
    arguments: tuple[Expression, ...]


Expression: TypeAlias = Var | Const | Apply
Rows: TypeAlias = Table[Var]


class Atom(NamedTuple):
    relation: Relation
    arguments: tuple[Var | None, ...]


class Walk(NamedTuple):
    """A path whose steps are the solutions of `step` for `ends`."""

    source: Var
    target: Var
    reflexive: bool
    step: Body
    ends: tuple[Var, Var]


class Facts(NamedTuple):
    name: str
    about: str
    rows: Rows


class Path(NamedTuple):
    """One or more steps, or none if `reflexive`. A `seeded` one starts only at nodes already found."""

    source: Var
    target: Var
    reflexive: bool
    name: str
    steps: tuple[Ids, Ids]
    seeded: bool = False

    def along(self, steps: Mask) -> Path:
        return self._replace(steps=(self.steps[0][steps], self.steps[1][steps]))


class Call(NamedTuple):
    name: str
    arguments: tuple[Var, ...]


class Test(NamedTuple):
    """The expression is `expected`, and so neither its opposite nor unknown."""

    expression: Expression
    expected: bool
    text: str

    @property
    def claim(self) -> str:
        return self.text if self.expected else f"not ({self.text})"


class Compare(NamedTuple):
    """Compares terms or numbers as the integers they are."""

    operator: str
    left: Var
    right: Var | int


class On(NamedTuple):
    """In a program over a universe: the choice of edits turns this switch on."""

    switch: Var


class Not(NamedTuple):
    """The body has no solution. At the top of a goal, `role` says which part of the rule it is."""

    body: Body
    role: Choice["", "unless", "green"] = ""
    closed: bool = False  # it binds every variable itself, and so needs nothing from a recursion around it


class Some(NamedTuple):
    """One of the bodies has a solution."""

    bodies: tuple[Body, ...]


class Total(NamedTuple):
    """Aggregates `items` over the distinct bindings of `members`. Without items it counts the bindings."""

    result: Var
    function: str
    items: tuple[Expression, ...]
    members: tuple[Var, ...]
    body: Body
    closed: bool = False


class Stage(NamedTuple):
    """Stores the solutions of all literals before it, for these variables only."""

    keep: tuple[Var, ...]


Literal: TypeAlias = Atom | Walk | Facts | Path | Call | Test | Compare | On | Not | Some | Total | Stage
Body: TypeAlias = Sequence[Literal]

FALSE = Some(())
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Clause(NamedTuple):
    parameters: tuple[Var, ...]
    body: Body


class Program(NamedTuple):
    """One goal, and the definitions that it calls. A solution of `body` is an embedding that fails."""

    name: str
    body: Body
    report: tuple[Var, ...]  # each distinct binding of these is an answer
    witness: tuple[Var, ...]  # of each answer, the least binding of these must survive every pass
    definitions: Mapping[str, tuple[Clause, ...]]
    embedding: tuple[Var, ...] | None = None  # for the `models` encoding: the variables that get an image
    whole: bool = False  # every embedding must survive, not only those that fail
    whole_graph: bool = False  # clingo also gets every node and edge, whether or not a literal needs it
    probe: Body = ()  # a solution of this, too, shows that the rule applies

    @property
    def outputs(self) -> frozenset[Var]:
        return frozenset((*self.report, *(self.embedding or ())))


def in_order(variables: Iterable[Var]) -> tuple[Var, ...]:
    return tuple(sorted(set(variables), key=lambda variable: variable.number))


def precedence(rows: Rows, variable: Var) -> Ids:
    """What "least" means for a witness: first in the source. The terms of values count down."""
    return ~rows[variable] if variable.sort == "value" else rows[variable]


def inputs_of(expression: Expression) -> tuple[Var, ...]:
    if isinstance(expression, Apply):
        return in_order(v for argument in expression.arguments for v in inputs_of(argument))
    return (expression,) if isinstance(expression, Var) else ()


def bodies_of(literal: Literal) -> Sequence[Body]:
    if isinstance(literal, Some):
        return literal.bodies
    return (literal.body,) if isinstance(literal, Not | Total) else ()


def with_bodies(literal: Literal, change: Callable[[Body], Body]) -> Literal:
    if isinstance(literal, Some):
        return Some(tuple(map(change, literal.bodies)))
    return literal._replace(body=change(literal.body)) if isinstance(literal, Not | Total) else literal


def binds(literal: Literal) -> tuple[Var, ...]:
    match literal:
        case Atom(_, arguments) | Call(_, arguments):
            return tuple(argument for argument in arguments if argument)
        case Facts(_, _, rows):
            return tuple(rows.columns)
        case Walk(source, target) | Path(source, target):
            return source, target
        case Total(result):
            return (result,)
    return ()


def bound_by(body: Body) -> frozenset[Var]:
    return frozenset(variable for literal in body for variable in binds(literal))


def mentions(literal: Literal) -> frozenset[Var]:
    """All variables of a literal, at any depth."""
    found = set(binds(literal))
    match literal:
        case Test(expression):
            found.update(inputs_of(expression))
        case Compare(_, left, right):
            found.update((left, right) if isinstance(right, Var) else (left,))
        case On(switch):
            found.add(switch)
        case Total():
            found.update(tallied(literal))
    return frozenset(found).union(*map(mentioned_by, bodies_of(literal)))


def mentioned_by(body: Body) -> frozenset[Var]:
    return frozenset().union(*map(mentions, body))


def needs(literal: Literal, scope: frozenset[Var]) -> frozenset[Var]:
    """The variables of `scope` that must be bound before a literal can be decided."""
    return (mentions(literal) & scope).difference(binds(literal))


def tallied(literal: Literal) -> tuple[Var, ...]:
    """The variables of a literal's body that matter beyond whether it has a solution."""
    if not isinstance(literal, Total):
        return ()
    return in_order((*literal.members, *(v for item in literal.items for v in inputs_of(item))))


def is_closed(literal: Literal) -> bool:
    return isinstance(literal, Not | Total) and literal.closed


def is_role(literal: Literal) -> bool:
    return isinstance(literal, Not) and bool(literal.role)


def in_sequence(body: Body, outer: frozenset[Var]) -> list[Literal]:
    """The literals in their own order, except that each waits for the variables that it needs.

    A path waits for one of its ends, if anything else binds one. Nothing passes a stage, and the parts
    of a rule come last.
    """
    scope, bound = outer | bound_by(body), set(outer)

    def is_ready(literal: Literal) -> bool:
        if isinstance(literal, Path):
            return literal.source in bound or literal.target in bound
        return needs(literal, scope) <= bound

    pending = [literal for literal in body if not is_role(literal)]
    ordered: list[Literal] = []
    while pending:
        stage = (
            list(itertools.takewhile(lambda literal: not isinstance(literal, Stage), pending)) or pending[:1]
        )
        ready = next((number for number, literal in enumerate(stage) if is_ready(literal)), None)
        if ready is None:
            ready = min((p.reflexive, number) for number, p in enumerate(stage) if isinstance(p, Path))[1]
        ordered.append(pending.pop(ready))
        bound.update(binds(ordered[-1]))
    return ordered + [literal for literal in body if is_role(literal)]


def literals_in(body: Body) -> Iterator[Literal]:
    for literal in body:
        yield literal
        for inner in (literal.step,) if isinstance(literal, Walk) else bodies_of(literal):
            yield from literals_in(inner)


def all_literals(program: Program) -> Iterator[Literal]:
    yield from literals_in(program.body)
    for clauses in program.definitions.values():
        for clause in clauses:
            yield from literals_in(clause.body)


class Surroundings(NamedTuple):
    """Where a body stands: what is bound outside it, and which of its own variables are read there."""

    outer: frozenset[Var]
    outputs: frozenset[Var]
    closed: bool = False

    @property
    def given(self) -> frozenset[Var]:
        """The variables that are bound when clingo starts on the body."""
        return frozenset() if self.closed else self.outer


def rewrite(program: Program, change: Callable[[Body, Surroundings], Body], witness: bool = True) -> Program:
    """Changes every body of a program, each before those inside it."""

    def visit(body: Body, around: Surroundings) -> Body:
        body = change(body, around)
        scope = around.outer | bound_by(body)
        return tuple(descend(literal, scope) for literal in body)

    def descend(literal: Literal, scope: frozenset[Var]) -> Literal:
        if not bodies_of(literal):
            return literal
        around = Surroundings(needs(literal, scope), frozenset(tallied(literal)), is_closed(literal))
        return with_bodies(literal, lambda body: visit(body, around))

    def top(body: Body, outputs: Iterable[Var]) -> Body:
        return visit(body, Surroundings(frozenset(), frozenset(outputs)))

    return program._replace(
        body=top(program.body, program.outputs.union(program.witness if witness else ())),
        definitions={
            name: tuple(Clause(parameters, top(body, parameters)) for parameters, body in clauses)
            for name, clauses in program.definitions.items()
        },
    )


def fresh(variable: Var) -> Var:
    return replace(variable, number=next(_numbers))
