"""Lowers `define`s: a user's, and those by which a model explains its shorthand."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gsl_asp.compiler import core, strata
from gsl_asp.compiler.core import Atom, Clause, Not, Total, Var
from gsl_asp.compiler.lowering.patterns import PatternLowering
from gsl_asp.compiler.lowering.scope import Scope
from gsl_asp.compiler.lowering.signatures import Signatures, signatures
from gsl_asp.compiler.relations import MARKUP_FUNCTIONS, Fixed, Tuples, View
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.values.functions import SEE_SPELLING

# The first need shorthand themselves. With the last, what a graph means would depend on the day.
_NOT_IN_MODELS = {"id", "has", "size", "text", *MARKUP_FUNCTIONS, "today", "end"}


class Library(NamedTuple):
    """The `define`s of a rules file, lowered for one model."""

    model: Model | None
    signatures: Signatures
    spelt_calls: bool
    definitions: strata.Definitions
    constants: dict[str, list[tuple[bool, int, syntax.Constant]]]

    def lowering(self) -> PatternLowering:
        return PatternLowering(self.model, self.signatures, self.spelt_calls)


def lower_defines(document: syntax.Document, model: Model | None) -> Library:
    parts = syntax.walk((document.constraints, document.stages, document.defines) if document.defines else ())
    spelt = any(isinstance(part, syntax.Call) and part.name.text in SEE_SPELLING for part in parts)
    definitions: dict[str, tuple[Clause, ...]] = {}
    library = Library(model, signatures(document.defines), spelt, definitions, {})
    for define in document.defines:
        name, lowering = define.head.name.text, library.lowering()
        definitions[name] = (*definitions.get(name, ()), _clause(define, lowering))
        library.constants.setdefault(name, []).extend(lowering.constants)
    _check_stratified(document.defines, definitions)
    return library


def _clause(define: syntax.Define, lowering: PatternLowering) -> Clause:
    scope = lowering.scope(syntax.patterns(define.clauses, "match"), None)
    for pattern in syntax.patterns(define.clauses, "unless"):
        scope.literals.append(Not(lowering.scope([pattern], scope).literals))
    parameters: list[Var] = []
    spelt: list[Var] = []
    for term, is_element in zip(
        define.head.arguments, lowering.signatures[define.head.name.text], strict=True
    ):
        if isinstance(term, syntax.Constant) and isinstance(lowering, _ModelLowering):
            parameters.append(Var("constant", "value"))
            scope.literals.append(Atom(Fixed(term.value), (parameters[-1],)))
            continue
        if not isinstance(term, syntax.Variable):
            raise term.span.error("a parameter is a variable", "compare it after `where`")
        variable = scope.resolve(term, lowering.names)
        if is_element:
            variable = lowering.element(term, "node", scope)
        elif lowering.spelt_calls:
            spelt.append(lowering.spelling(variable))
        parameters.append(variable)
    lowering.finish()
    return Clause((*parameters, *spelt), lowering.freeze(scope.literals))


def _check_stratified(defines: Iterable[syntax.Define], definitions: strata.Definitions) -> None:
    groups = {name: group for group in strata.strata(definitions) for name in group}
    bodies = {name: iter(clauses) for name, clauses in definitions.items()}
    for define in defines:
        name = define.head.name.text
        literals = core.literals_in(next(bodies[name]).body)
        negated = strata.called_by(
            *(literal.body for literal in literals if isinstance(literal, Not | Total))
        )
        for other in (other for other in negated if other in groups[name]):
            calls = (part for part in syntax.walk(define.clauses) if isinstance(part, syntax.Call))
            span = [call.span for call in calls if call.name.text == other][-1]
            through = "itself" if other == name else f"`{other}`, which depends on it,"
            cause = (
                f"`{name}` depends on {through} through a negation or an aggregate, so it is not stratified"
            )
            raise span.error(cause, "`unless`, `not` and aggregates may only use what is defined without it")


class _ModelLowering(PatternLowering):
    """A model's `define`s see terms as they are stored, and each other as relations."""

    def finish(self) -> None:
        for scope in self.scopes:
            scope.ranged |= core.bound_by(scope.literals)
        super().finish()

    def range_of(self, node: Var) -> Tuples:
        return Tuples(False, ())

    def converted(self, variable: Var, written: syntax.Formula, scope: Scope) -> Var:
        return variable

    def call(self, call: syntax.Call, scope: Scope) -> None:
        super().call(call, scope)
        lowered = scope.literals.pop()
        assert isinstance(lowered, core.Call)
        scope.literals.append(Atom(View(lowered.name), lowered.arguments))


@lru_cache(maxsize=64)
def lower_model(model: Model) -> strata.Definitions:
    """The model's `define`s. They are evaluated on columns, which sets their limits."""
    known = {name: (False,) * len(columns) for name, columns in model.annotations.items()}
    known |= signatures(model.defines)
    definitions: dict[str, tuple[Clause, ...]] = {}
    for define in model.defines:
        name = define.head.name
        if name.text in model.annotations:
            raise name.span.error(f"`{name.text}` is an annotation already")
        _check_on_tuples(define)
        clause = _clause(define, _ModelLowering(model, known))
        definitions[name.text] = (*definitions.get(name.text, ()), clause)
    calls = {name: tuple(map(_as_calls, definitions.get(name, ()))) for name in known}
    circular = strata.recursive(calls)
    for name in (define.head.name for define in model.defines if define.head.name.text in circular):
        raise name.span.error(f"`{name.text}` is recursive, which a model's `define` cannot be")
    return definitions


def _as_calls(clause: Clause) -> Clause:
    relations = (literal.relation for literal in core.literals_in(clause.body) if isinstance(literal, Atom))
    return Clause((), [core.Call(r.name, ()) for r in relations if isinstance(r, View)])


def _check_on_tuples(define: syntax.Define) -> None:
    for part in syntax.walk(define.clauses):
        match part:
            case syntax.Link(repeat="+" | "*", span=span):
                raise span.error("a model's `define` cannot follow a path of several steps")
            case (
                syntax.Name(span=span)
                | syntax.Link(labels=None, span=span)
                | syntax.Entry(syntax.Variable(span=span))
            ):
                raise span.error("a model explains shorthand by tuples, so it cannot use shorthand here")
            case syntax.Call(name) if name.text in _NOT_IN_MODELS:
                raise name.span.error(f"a model's `define` cannot use `{name.text}`")
