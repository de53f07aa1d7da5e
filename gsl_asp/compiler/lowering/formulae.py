"""Lowers formulae. Connectives become literals, so that clingo decides them; the rest become `Test`s."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Final

from gsl_asp.compiler import core
from gsl_asp.compiler.core import (
    Apply,
    Atom,
    Compare,
    Const,
    Expression,
    Literal,
    Not,
    Some,
    Test,
    Total,
    Var,
)
from gsl_asp.compiler.lowering.scope import Scope
from gsl_asp.compiler.lowering.signatures import Signatures
from gsl_asp.compiler.relations import Lookup
from gsl_asp.errors import counted, suggestion
from gsl_asp.graph.dictionary import NULL
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.values.aggregates import AGGREGATES
from gsl_asp.values.functions import FUNCTIONS, SEE_SPELLING
from gsl_asp.values.regex import searcher
from gsl_asp.values.types import Iri, type_name

NODE_FUNCTIONS: Final = {
    "id": 1,
    "kind": 1,
    "root": 1,
    "position": 1,
    "text": 1,
    "time": 1,
    "raw_text": 1,
    "word": 1,
    "qname": 1,
    "next": 1,
    "has": 2,
    "size": 2,
}

_DEFINED_BY: Final = {"time": "time"} | dict.fromkeys(("text", "raw_text", "word", "qname", "next"), "piece")
_MIRRORED: Final = {"=": "=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
_ELSEWHERE_CALLED: Final = {
    **{name: f"write `{name}{{ x | PATTERN }}`" for name in AGGREGATES},
    "exists": "write `exists{ PATTERN }`, or `n.key != null`",
    "tolower": "write `lower`",
    "toupper": "write `upper`",
    "tostring": "write `string`",
    "tointeger": "write `number`",
    "tofloat": "write `number`",
    "labels": "write `kind`",
    "len": "write `length`",
}


class FormulaLowering(ABC):
    """The state of one rule or `define`. Without a model, whatever depends on one is accepted."""

    def __init__(self, model: Model | None, signatures: Signatures) -> None:
        self.model = model
        self.signatures = signatures
        self.spellings: dict[Var, Var] = {}
        self.spellings_read: set[Var] = set()
        self.names: set[str] = set()
        self.nodes_are_values = model is None or model.defines_shorthand("stands_for")

    @abstractmethod
    def scope(self, patterns: Sequence[syntax.Pattern], parent: Scope | None) -> Scope: ...

    @abstractmethod
    def call(self, call: syntax.Call, scope: Scope) -> None: ...

    def condition(self, formula: syntax.Formula, wanted: bool, scope: Scope) -> list[Literal]:
        """Literals that have a solution if and only if the formula is `wanted`."""
        match formula:
            case syntax.Constant(bool(value)):
                return [] if value is wanted else [core.FALSE]
            case syntax.Operation("not", (operand,)):
                return self.condition(operand, not wanted, scope)
            case syntax.Operation("!=", operands, span):
                return self.condition(syntax.Operation("=", operands, span), not wanted, scope)
            case syntax.Operation("and" | "or" as connective, operands):
                parts = tuple(self.condition(operand, wanted, scope) for operand in operands)
                if (connective == "and") is wanted or len(parts) == 1:
                    return [literal for part in parts for literal in part]
                return [Some(parts)]
            case syntax.Operation("+" | "-" | "*" | "/" | "%"):
                raise formula.span.error("this is a number, so it is neither true nor false", "compare it")
        if (body := self._existential(formula, scope)) is not None:
            return [Some((body,)) if wanted else Not(body)]
        literals: list[Literal] = []
        expression = self.expression(formula, scope, literals)
        return [*literals, self.test(expression, wanted, formula.span.one_line)]

    def test(self, expression: Expression, wanted: bool, text: str) -> Literal:
        """What clingo can compare by itself, it does."""
        match expression:
            case Apply(sign, (Const() as left, Var() as right)) if sign in _MIRRORED:
                return self.test(Apply(_MIRRORED[sign], (right, left)), wanted, text)
            case Apply(sign, (Var() as left, right)) if sign in (*_MIRRORED, "same"):
                sign = "=" if sign == "same" else sign
                if (operand := self._as_integer(sign, left, right)) is not None:
                    return Compare(sign if wanted else core.OPPOSITE[sign], left, operand)
        return Test(expression, wanted, text)

    def _as_integer(self, sign: str, left: Var, right: Expression) -> Var | int | None:
        match left.sort, right:
            case "number", Var(sort="number"):
                return right
            case "number", Const(value) if type(value) is int and abs(value) < 2**31:
                return value
            case "element", Var(sort="element") if sign == "=" and not self.nodes_are_values:
                return right
            case "value", Const(None) if sign == "=" and left in self.spellings:
                return NULL
        return None

    def _existential(self, formula: syntax.Formula, scope: Scope) -> list[Literal] | None:
        if isinstance(formula, syntax.Exists):
            return self.scope([formula.pattern], scope).literals
        if isinstance(formula, syntax.Call) and formula.name.text in self.signatures:
            inner = Scope(scope)
            self.call(formula, inner)
            return inner.literals
        return None

    def expression(self, formula: syntax.Formula, scope: Scope, literals: list[Literal]) -> Expression:
        """The aggregates in the formula are added to `literals`."""
        if (body := self._existential(formula, scope)) is not None:
            found = Var("found", "number")
            literals.append(Total(found, "count", (), (), body))
            return Apply(">", (found, Const(0)))
        match formula:
            case syntax.Constant(value):
                return Const(value)
            case syntax.Variable():
                return scope.resolve(formula, self.names)
            case syntax.Key(owner, name):
                return self._lookup(formula, owner, Lookup("value", name), scope)
            case syntax.Aggregate():
                return self._aggregate(formula, scope, literals)
            case syntax.Call(name) if name.text in NODE_FUNCTIONS:
                return self._node_function(formula, scope)
            case syntax.Call():
                return self._function(formula, scope, literals)
            case syntax.Operation("!=", operands, span):
                return Apply(
                    "not", (self.expression(syntax.Operation("=", operands, span), scope, literals),)
                )
            case syntax.Operation(operator, operands):
                if operator == "=" and all(isinstance(o, syntax.Variable | syntax.Key) for o in operands):
                    operator = "same"
                return Apply(operator, tuple(self.expression(o, scope, literals) for o in operands))
        raise formula.span.error("a list is not a value", "test for one of several with `x in [1, 2]`")

    def _function(self, call: syntax.Call, scope: Scope, literals: list[Literal]) -> Expression:
        name = call.name.text
        if name not in FUNCTIONS:
            known = [*FUNCTIONS, *NODE_FUNCTIONS, *self.signatures]
            hint = _ELSEWHERE_CALLED.get(name.lower()) or suggestion(name, known)
            raise call.name.span.error(f"there is no function or `define` called `{name}`", hint)
        check_arity(call, FUNCTIONS[name].fewest, FUNCTIONS[name].most)
        arguments = tuple(self.expression(argument, scope, literals) for argument in call.arguments)
        match name, arguments:
            case "matches", (_, Const(str(pattern))) if isinstance(reason := searcher(pattern), str):
                hint = "the syntax is RE2's, which has no look-around and no back-references"
                raise call.arguments[1].span.error(f"this is no regular expression: {reason}", hint)
            case _, (Var() as variable,) if name in SEE_SPELLING:
                arguments = (self.spelling(variable),)
        return Apply(name, arguments)

    def spelling(self, variable: Var) -> Var:
        spelt = self.spellings.get(variable, variable)
        self.spellings_read.add(spelt)
        return spelt

    def _node_function(self, call: syntax.Call, scope: Scope) -> Var:
        function = call.name.text
        if function == "size" and len(call.arguments) == 1:
            hint = 'write `length(x)` for that of a text, or `size(n, "key")` for the number of values'
            raise call.span.error("`size` takes 2 arguments, not 1", hint)
        check_arity(call, NODE_FUNCTIONS[function], NODE_FUNCTIONS[function] + (function == "qname"))
        if self.model and function in _DEFINED_BY and not self.model.defines_shorthand(_DEFINED_BY[function]):
            raise call.name.span.error(f"nodes of the model `{self.model.name}` have no `{function}`")
        name = None
        if len(call.arguments) == 2:
            key = call.arguments[1]
            if not (isinstance(key, syntax.Constant) and isinstance(key.value, str | Iri)):
                found = f", not {type_name(key.value)}" if isinstance(key, syntax.Constant) else ""
                raise key.span.error(
                    f"`{function}` takes the key as a string{found}", f'write {function}(n, "key")'
                )
            name = syntax.Name(str(key.value), None, key.span)
        return self._lookup(call, call.arguments[0], Lookup(function, name), scope)

    def _lookup(self, whole: syntax.Formula, of: syntax.Formula, relation: Lookup, scope: Scope) -> Var:
        """One variable for the whole rule, in the scope that introduced the node."""
        if not isinstance(of, syntax.Variable | syntax.Key):
            raise of.span.error("this must be a variable for a node or link")
        owner = self.expression(of, scope, [])
        assert isinstance(owner, Var)
        if owner.sort == "value" and not self.nodes_are_values:
            hint = "`length(x)` is the length of a text" if relation.function == "size" else None
            raise of.span.error(f"`{of.span.one_line}` is a value, but this needs a node or link", hint)
        home = scope.home_of(owner)
        key = owner, relation.function, relation.name and relation.name[:2]
        if key not in home.lookups:
            is_node = relation.function == "next"  # so that `next(a) = b` is a join
            value = home.lookups[key] = Var(whole.span.one_line, "element" if is_node else "value")
            home.written.append(value)
            spelt = self.new_spelling(value, home) if relation.function == "value" else None
            home.literals.append(Atom(relation, (owner, value, spelt)))
        return home.lookups[key]

    def new_spelling(self, value: Var | None, scope: Scope) -> Var | None:
        """A variable for how a value is spelt where it is first bound. An inner scope cannot tell an outer."""
        outside = scope.parent.chain() if scope.parent else ()
        if value is None or value in self.spellings or any(value in outer.written for outer in outside):
            return None
        spelt = self.spellings[value] = Var(f"{value.name} spelt", "value")
        return spelt

    def _aggregate(self, aggregate: syntax.Aggregate, scope: Scope, literals: list[Literal]) -> Var:
        function, items, pattern, _ = aggregate
        if function.text not in AGGREGATES:
            hint = suggestion(function.text, AGGREGATES, "the aggregates are count, sum, min and max")
            raise function.span.error(f"there is no aggregate called `{function.text}`", hint)
        if function.text != "count" and len(items) > 1:
            raise items[1].span.error(f"`{function.text}` takes one expression before `|`")
        if all(isinstance(item, syntax.Variable) and scope.find(item.name) for item in items):
            cause = f"`{items[0].span.text}` is bound outside these braces, so it has only one value here"
            raise items[0].span.error(cause, "give the variable inside another name")
        inner = self.scope([pattern], scope)
        lowered = tuple(self.expression(item, inner, inner.literals) for item in items)
        variables = [item for item in lowered if isinstance(item, Var)]
        named = {*inner.named.values(), *inner.lookups.values()}
        if function.text == "count" and all(isinstance(item, syntax.Variable | syntax.Key) for item in items):
            result = Var("count", "number")
            literals.append(Total(result, "count", (), core.in_order(variables), inner.literals))
        else:
            result = Var(function.text, "value")
            literals.append(Total(result, function.text, lowered, core.in_order(named), inner.literals))
        return result


def check_arity(call: syntax.Call, fewest: int, most: int) -> None:
    if not fewest <= len(call.arguments) <= most:
        wanted = counted(fewest, "argument")
        if fewest != most:
            wanted = f"{fewest} or {most} arguments" if most == fewest + 1 else f"at least {wanted}"
        raise call.span.error(f"`{call.name.text}` takes {wanted}, not {len(call.arguments)}")
