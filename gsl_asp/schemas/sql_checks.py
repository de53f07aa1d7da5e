"""A CHECK as a formula. In SQL it fails only if it is false, and a comparison with null is neither."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import Final

from sqlglot import exp

from gsl_asp.formats.sql.dialects import Dialect, brief
from gsl_asp.language.writing import literal
from gsl_asp.schemas.logic import every, negated, some
from gsl_asp.schemas.sql_operations import NUMBERS, SIGNS, STRICT, Term, UntranslatableError, operation
from gsl_asp.values.spelling import read_number

_MOST_CASES: Final = 64
# Without a conditional expression, a formula repeats the parts of a CASE, and doubles where those are nested.
_MOST_CHARACTERS: Final = 5_000_000
_STEP: Final = 100  # characters that each step counts for, however little it writes


def _is_null(term: Term) -> str:
    return some(term.nulls)


def _is_given(term: Term) -> str:
    return every(map(negated, term.nulls))


class Checks:
    def __init__(self, dialect: Dialect, column: Callable[[str], Term]) -> None:
        self._dialect, self._column = dialect, column
        self._written = 0

    def passes(self, tree: exp.Expr) -> str:
        return self._condition(tree, True, True)

    def _count(self, *texts: str) -> None:
        self._written += _STEP + sum(map(len, texts))
        if self._written > _MOST_CHARACTERS:
            raise UntranslatableError(f"parts that grow past the limit of {_MOST_CHARACTERS:,} characters")

    def _condition(self, tree: exp.Expr, wanted: bool, or_null: bool) -> str:
        """A formula for: the condition is `wanted`, or if `or_null` it is that or null."""
        self._count(formula := self._formula(tree, wanted, or_null))
        return formula

    def _terms(self, tree: exp.Expr) -> list[Term]:
        """The cases of a value. Their guards exclude each other, and one holds."""
        terms = self._cases(tree)
        for term in terms:
            self._count(term.text, *term.nulls, *term.guards)
        return terms

    def _formula(self, tree: exp.Expr, wanted: bool, or_null: bool) -> str:
        match tree := self._simpler(tree):
            case exp.Not():
                return self._condition(tree.this, not wanted, or_null)
            case exp.And() | exp.Or():
                parts = [self._condition(part, wanted, or_null) for part in tree.flatten()]
                return every(parts) if isinstance(tree, exp.And) is wanted else some(parts)
            case exp.Is(expression=exp.Null()):
                test = _is_null if wanted is not bool(tree.args.get("negate")) else _is_given
                return some(every([*term.guards, test(term)]) for term in self._terms(tree.this))
            case exp.Is(expression=exp.Boolean(this=value)):
                holds = wanted is not bool(tree.args.get("negate"))
                return self._condition(tree.this, value is holds, not holds)
        options = []
        for term in self._terms(tree):
            if term.sort not in ("boolean", "null", *NUMBERS):
                raise UntranslatableError(f"`{brief(tree.sql())}` as a condition")
            text = f"{term.text} != 0" if term.sort in NUMBERS else term.text
            text = "false" if term.sort == "null" else text if wanted else negated(text)
            options.append(
                every(
                    [*term.guards, some([*term.nulls, text]) if or_null else every([_is_given(term), text])]
                )
            )
        return some(options)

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
            items = _items(other.expressions[0] if len(other.expressions) == 1 else other.this)
            compared = [type(tree)(this=this, expression=item) for item in items]
            return _chain(exp.Or if quantifier == "ANY" else exp.And, compared) if items else tree
        return tree

    def _cases(self, tree: exp.Expr) -> list[Term]:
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
                neither = every(self._condition(tree, wanted, True) for wanted in (True, False))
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
        cases = list(map(self._terms, parts))
        if prod(map(len, cases)) > _MOST_CASES:
            raise UntranslatableError(f"more cases than the limit of {_MOST_CASES}")
        return [self._strict(tree, arguments) for arguments in product(*cases)]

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
        return [term for term in found if every(term.guards) != "false"]

    def _strict(self, tree: exp.Expr, arguments: Sequence[Term]) -> Term:
        """An operation that is null if an argument is."""
        nulls = tuple(null for term in arguments for null in term.nulls)
        guards = tuple(guard for term in arguments for guard in term.guards)
        if any(term.sort == "null" for term in arguments) and isinstance(tree, STRICT):
            return Term("null", "null", ("true",), guards)
        text, sort = operation(tree, arguments, self._dialect)
        if isinstance(tree, exp.Div | exp.Mod) and self._dialect.sqlglot in ("sqlite", "mysql"):
            nulls += (every([_is_given(arguments[1]), f"{arguments[1].text} = 0"]),)
        return Term(text, sort, nulls, guards, any(term.ignores_case for term in arguments))


def _items(array: object) -> list[exp.Expr]:
    """Those of an `ARRAY[...]`, each with the casts of the whole. Anything else has none."""
    match array:
        case exp.Paren():
            return _items(array.this)
        case exp.Cast(to=exp.DataType(expressions=[exp.DataType() as type])):
            return [exp.Cast(this=item, to=type) for item in _items(array.this)]
    return array.expressions if isinstance(array, exp.Array) else []


def _chain(connective: type[exp.And | exp.Or], parts: Sequence[exp.Expr]) -> exp.Expr:
    half = len(parts) // 2
    return (
        connective(this=_chain(connective, parts[:half]), expression=_chain(connective, parts[half:]))
        if half
        else parts[0]
    )
