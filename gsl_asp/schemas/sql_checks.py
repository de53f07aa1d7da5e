"""A CHECK as a formula. In SQL it fails only if it is false, and a comparison with null is neither."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Final

from sqlglot import exp

from gsl_asp.formats.sql.dialects import Dialect, brief
from gsl_asp.language.writing import literal
from gsl_asp.schemas.sql_operations import NUMBERS, SIGNS, Term, UntranslatableError, operation
from gsl_asp.values.spelling import read_number

_MOST_CASES: Final = 64


def _all(parts: Iterable[str]) -> str:
    kept = [part for part in dict.fromkeys(parts) if part != "true"]
    return "false" if "false" in kept else " and ".join(kept) or "true"


def _any(parts: Iterable[str]) -> str:
    kept = [part for part in dict.fromkeys(parts) if part != "false"]
    return (
        "true"
        if "true" in kept
        else f"({' or '.join(kept)})"
        if len(kept) > 1
        else kept[0]
        if kept
        else "false"
    )


def _not(formula: str) -> str:
    if null := re.fullmatch(r"(\S+) = null", formula):
        return f"{null[1]} != null"
    return {"true": "false", "false": "true"}.get(formula, f"not ({formula})")


def _is_null(term: Term) -> str:
    return _any(term.nulls)


def _is_given(term: Term) -> str:
    return _all(map(_not, term.nulls))


class Checks:
    def __init__(self, dialect: Dialect, column: Callable[[str], Term]) -> None:
        self._dialect, self._column = dialect, column

    def passes(self, tree: exp.Expr) -> str:
        return self._condition(tree, True, True)

    def _condition(self, tree: exp.Expr, wanted: bool, or_null: bool) -> str:
        """A formula for: the condition is `wanted`, or if `or_null` it is that or null."""
        match tree := self._simpler(tree):
            case exp.Not():
                return self._condition(tree.this, not wanted, or_null)
            case exp.And() | exp.Or():
                parts = [self._condition(part, wanted, or_null) for part in tree.flatten()]
                return _all(parts) if isinstance(tree, exp.And) is wanted else _any(parts)
            case exp.Is(expression=exp.Null()):
                test = _is_null if wanted is not bool(tree.args.get("negate")) else _is_given
                return _any(_all([*term.guards, test(term)]) for term in self._terms(tree.this))
            case exp.Is(expression=exp.Boolean(this=value)):
                holds = wanted is not bool(tree.args.get("negate"))
                return self._condition(tree.this, value is holds, not holds)
        options = []
        for term in self._terms(tree):
            if term.sort not in ("boolean", "null", *NUMBERS):
                raise UntranslatableError(f"`{brief(tree.sql())}` as a condition")
            text = f"{term.text} != 0" if term.sort in NUMBERS else term.text
            text = "false" if term.sort == "null" else text if wanted else _not(text)
            options.append(
                _all([*term.guards, _any([*term.nulls, text]) if or_null else _all([_is_given(term), text])])
            )
        return _any(options)

    def _simpler(self, tree: exp.Expr) -> exp.Expr:
        """The same in terms of comparisons, AND, OR and NOT."""
        this, other = tree.args.get("this"), tree.args.get("expression")
        match tree:
            case exp.Paren():
                return self._simpler(tree.this)
            case exp.Between() if not tree.args.get("symmetric"):
                low, high = (
                    exp.GTE(this=this, expression=tree.args["low"]),
                    exp.LTE(this=this, expression=tree.args["high"]),
                )
                return exp.And(this=low, expression=high)
            case exp.In(expressions=[_, *_] as items):
                return _chain(exp.Or, [exp.EQ(this=this, expression=item) for item in items])
            case exp.NullSafeEQ() | exp.NullSafeNEQ() | exp.Is() if not isinstance(
                other, exp.Null | exp.Boolean
            ):
                same = exp.Is(this=exp.EQ(this=this, expression=other), expression=exp.true())
                nulls = _chain(exp.And, [exp.Is(this=side, expression=exp.Null()) for side in (this, other)])
                found = exp.Or(this=same, expression=nulls)
                return (
                    exp.Not(this=found)
                    if isinstance(tree, exp.NullSafeNEQ) or tree.args.get("negate")
                    else found
                )
            case exp.Escape() if tree.this.args.get("negate"):
                like = type(tree.this)(this=tree.this.this, expression=tree.this.expression)
                return exp.Not(this=exp.Escape(this=like, expression=other))
            case exp.Like() | exp.ILike() if tree.args.get("negate"):
                return exp.Not(this=type(tree)(this=this, expression=other))
        quantifier = other.name.upper() if isinstance(other, exp.Anonymous) else type(other).__name__.upper()
        if type(tree) in SIGNS and other and quantifier in ("ANY", "ALL"):
            array = other.find(exp.Array)
            if array and array.expressions and not other.find(exp.Select):
                compared = [type(tree)(this=this, expression=item) for item in array.expressions]
                return _chain(exp.Or if quantifier == "ANY" else exp.And, compared)
        return tree

    def _terms(self, tree: exp.Expr) -> list[Term]:
        """The cases of a value. Their guards exclude each other, and one holds."""
        match tree := self._simpler(tree):
            case exp.Column():
                return [self._column(tree.name)]
            case exp.Null():
                return [Term("null", "null", ("true",))]
            case exp.Boolean():
                return [Term(literal(bool(tree.this)), "boolean")]
            case exp.National() | exp.Literal(is_string=True):
                return [Term(literal(tree.name), "constant")]
            case exp.Literal() if (number := read_number(tree.name)) is not None:
                return [Term(literal(number), "integer" if tree.is_int else "decimal")]
            case exp.CurrentDate():
                return [Term("today()", "date")]
            case exp.Not() | exp.And() | exp.Or() | exp.Is():
                neither = _all(self._condition(tree, wanted, True) for wanted in (True, False))
                return [Term(f"({self._condition(tree, True, False)})", "boolean", (neither,))]
            case exp.Coalesce():
                return self._first_of([(None, part) for part in (tree.this, *tree.expressions)])
            case exp.Case():
                tests = [branch.this for branch in tree.args["ifs"]]
                tests = [exp.EQ(this=tree.this, expression=test) for test in tests] if tree.this else tests
                branches = list(zip(tests, (branch.args["true"] for branch in tree.args["ifs"]), strict=True))
                return self._first_of([*branches, (exp.true(), tree.args.get("default") or exp.Null())])
            case exp.Nullif():
                same = exp.EQ(this=tree.this, expression=tree.expression)
                return self._first_of([(same, exp.Null()), (exp.true(), tree.this)])
        inner = tree.this if isinstance(tree, exp.Escape) else tree
        parts = [part for part in inner.iter_expressions() if not isinstance(part, exp.DataType)]
        cases = list(product(*map(self._terms, parts)))
        if len(cases) > _MOST_CASES:
            raise UntranslatableError("so many cases")
        return [self._strict(tree, arguments) for arguments in cases]

    def _first_of(self, branches: Sequence[tuple[exp.Expr | None, exp.Expr]]) -> list[Term]:
        """The value of the first branch whose condition is true; without a condition, that is not null."""
        found: list[Term] = []
        before: tuple[str, ...] = ()
        for test, value in branches:
            test = test or exp.Not(this=exp.Is(this=value, expression=exp.Null()))
            chosen = self._condition(test, True, False)
            found += [term._replace(guards=(*before, chosen, *term.guards)) for term in self._terms(value)]
            before += (self._condition(test, False, True),)
        found.append(Term("null", "null", ("true",), before))
        return [term for term in found if _all(term.guards) != "false"]

    def _strict(self, tree: exp.Expr, arguments: Sequence[Term]) -> Term:
        """An operation that is null if an argument is."""
        nulls = tuple(null for term in arguments for null in term.nulls)
        guards = tuple(guard for term in arguments for guard in term.guards)
        if any(term.sort == "null" for term in arguments) and not isinstance(tree, exp.Anonymous):
            return Term("null", "null", ("true",), guards)
        text, sort = operation(tree, arguments, self._dialect)
        if isinstance(tree, exp.Div | exp.Mod) and self._dialect.sqlglot in ("sqlite", "mysql"):
            nulls += (_all([_is_given(arguments[1]), f"{arguments[1].text} = 0"]),)
        return Term(text, sort, nulls, guards, any(term.ignores_case for term in arguments))


def _chain(connective: type[exp.And | exp.Or], parts: Sequence[exp.Expr]) -> exp.Expr:
    half = len(parts) // 2
    return (
        connective(this=_chain(connective, parts[:half]), expression=_chain(connective, parts[half:]))
        if half
        else parts[0]
    )
