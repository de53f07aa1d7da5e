"""Asks clingo about the violations that are listed: a witness, the clause that fails, and the message."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gsl_asp.compiler import core, strata
from gsl_asp.compiler.core import Body, Expression, Facts, Not, Program, Rows, Var
from gsl_asp.compiler.elements import element_places
from gsl_asp.compiler.lowering.rules import Lowered
from gsl_asp.errors import GslError, Place
from gsl_asp.graph.dictionary import ids
from gsl_asp.graph.table import first_rows
from gsl_asp.language import syntax
from gsl_asp.reports.result import FailedClause, Location, Violation
from gsl_asp.reports.text import LONGEST_CLAUSE, shortened
from gsl_asp.reports.values import Binding, Node, binding, write_binding
from gsl_asp.solver.bindings import decode, decode_rows
from gsl_asp.solver.engine import Engine
from gsl_asp.values.types import UNKNOWN, Element, Unknown

_NEVER = Not([core.FALSE], "green")


def explain(lowered: Lowered, reduced: Program, listed: Rows, engine: Engine) -> list[Violation]:
    """`listed` holds bindings of the report variables, and `reduced` is the program that gave them."""
    rule, program, parts = lowered.rule, lowered.program, lowered.explanation
    witnesses = _witnesses(reduced, listed, engine)
    failed = _failed_clauses(lowered, witnesses, engine)
    message = [part for part in parts.message if not isinstance(part, str)]
    computed = _computed(
        [*message, *(aggregate for _, _, aggregate in parts.aggregates)], lowered, witnesses, engine
    )
    others = [variable for variable in parts.named if variable not in program.report]
    lookups = [variable for variable in parts.lookups if variable not in program.report]
    anchors = [v for v in (*program.report, *parts.nodes) if v.sort == "element"]
    clauses = {clause.span: _failed(clause) for clause in failed}
    violations = []
    decoded = decode_rows(
        witnesses, list(dict.fromkeys([*program.report, *others, *lookups, *anchors[:1]])), engine.view
    )
    places = _places(witnesses, anchors, decoded, engine)
    for row, clause, operands, place in zip(decoded, failed, computed, places, strict=True):
        spoken = iter(operands)
        text = _message(parts.message, spoken) if parts.message else _default_message(clause)
        totals = {
            name: None if value is UNKNOWN else value
            for (of, name, _), value in zip(parts.aggregates, spoken, strict=True)
            if of is clause
        }
        violations.append(
            Violation(
                rule.name.text,
                rule.severity,
                text,
                Location(place.file, place.line),
                {variable.name: row[variable] for variable in program.report},
                {variable.name: row[variable] for variable in others},
                {variable.name: row[variable] for variable in lookups} | totals,
                clauses[clause.span],
            )
        )
    if engine.settings.fingerprints:
        from gsl_asp.solver.identities import identities

        known = identities(
            rule.name.text, [witnesses[v] for v in program.report], witnesses.size, engine.view
        )
        violations = [replace(v, _identity=own) for v, own in zip(violations, known, strict=True)]
    if engine.settings.excerpts:
        from gsl_asp.solver.excerpts import excerpts

        pieces = excerpts(lowered, witnesses, engine)
        violations = [replace(v, _excerpt=piece) for v, piece in zip(violations, pieces, strict=True)]
    return violations


def _places(
    witnesses: Rows, anchors: Sequence[Var], rows: list[dict[Var, Binding]], engine: Engine
) -> list[Place]:
    if not anchors:
        return [Place(engine.view.graph.name)] * witnesses.size
    nodes = [row[anchors[0]] for row in rows]
    if all(isinstance(node, Node) for node in nodes):
        return [Place(node.file, node.line) for node in nodes if isinstance(node, Node)]
    return element_places(engine.view.shorthand, witnesses[anchors[0]])


def _failed(clause: syntax.Clause) -> FailedClause:
    place = clause.span.place
    return FailedClause(clause.span.one_line, place.file, place.line)


def _default_message(clause: syntax.Clause) -> str:
    match clause:
        case syntax.Clause("assert", syntax.Pattern(where=syntax.Constant(False))):
            return "this match is forbidden"
        case syntax.Clause("assert", syntax.Pattern(where=formula)) if formula:
            claim = clause.span.one_line.removeprefix("assert").strip()
            return f"not true: {shortened(claim, LONGEST_CLAUSE)}"
    return f"missing: {clause.pattern.span.one_line}"


def _message(parts: Sequence[str | Expression], operands: Iterator[Binding | Unknown]) -> str:
    def spoken(value: Binding | Unknown) -> str:
        return "unknown" if value is UNKNOWN else write_binding(value)

    return "".join(part if isinstance(part, str) else spoken(next(operands)) for part in parts)


def _least(found: Rows, keys: Rows, order: Sequence[Var], engine: Engine) -> Rows:
    """For each row of `keys`, the least row of `found` that agrees with it."""
    if order:
        found = found.take(
            np.lexsort([engine.view.scalars.precedence(found, variable) for variable in reversed(order)])
        )
    found = found.take(first_rows(*found.groups(keys.columns)))
    if found.size != keys.project(keys.columns).size:
        raise GslError("a violation could not be found again", hint="this is a bug; try --no-optimize")
    row = Var("row", "number")
    return found.take(keys.lookup(found.with_column(row, np.arange(found.size, dtype=np.int32)), row, 0))


def _listed(rows: Rows) -> Facts:
    return Facts("listed", "the violations that the report lists", rows)


def _witnesses(reduced: Program, listed: Rows, engine: Engine) -> Rows:
    if set(reduced.witness) <= listed.columns.keys():
        return listed
    again = engine.reduce(reduced._replace(body=[_listed(listed), *reduced.body], whole_graph=False))
    return _least(
        engine.solve(again._replace(report=reduced.witness)).violations, listed, reduced.witness, engine
    )


def _ask(lowered: Lowered, witnesses: Rows, body: Body, wanted: Sequence[Var], engine: Engine) -> Rows:
    """The bindings of `wanted` for which the body holds at one of the witnesses."""
    definitions = strata.needed_by(body, lowered.definitions)
    program = Program(
        lowered.program.name, [_listed(witnesses), *body], tuple(wanted), tuple(wanted), definitions
    )
    return engine.solve(engine.reduce(engine.resolve(program))).violations


def _failed_clauses(lowered: Lowered, witnesses: Rows, engine: Engine) -> list[syntax.Clause]:
    """For each witness, the first green clause that cannot hold together with those before it."""
    prefixes = lowered.explanation.prefixes
    first = np.full(witnesses.size, len(prefixes))
    for number, (_, body) in enumerate(prefixes):
        undecided = first == len(prefixes)
        if undecided.any():
            failing = _ask(
                lowered, witnesses.where(undecided), [Not(body, "green")], [*witnesses.columns], engine
            )
            first[undecided & witnesses.found_in(failing)] = number
    clauses = [*(clause for clause, _ in prefixes), lowered.explanation.last]
    return [clauses[number] for number in first.tolist()]


def _computed(
    expressions: Sequence[Expression], lowered: Lowered, witnesses: Rows, engine: Engine
) -> Sequence[Sequence[Binding | Unknown]]:
    """For each witness, the values of the expressions."""
    if not expressions:
        return [()] * witnesses.size
    extra = core.in_order(
        {v for expression in expressions for v in core.inputs_of(expression)} - {*witnesses.columns}
    )
    if extra:
        found = _ask(
            lowered, witnesses, [*lowered.explanation.body, _NEVER], [*witnesses.columns, *extra], engine
        )
        witnesses = _least(found, witnesses, extra, engine)
    columns: list[list[Binding | Unknown]] = []
    for expression in expressions:
        operands = engine.view.scalars.evaluate(expression, witnesses)
        nodes = iter(decode(ids(o.term for o in operands if isinstance(o, Element)), engine.view))
        columns.append(
            [next(nodes) if isinstance(o, Element) else o if o is UNKNOWN else binding(o) for o in operands]
        )
    return list(zip(*columns, strict=True))
