"""The operators and functions of SQL, on values that are not null."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Final, NamedTuple

from sqlglot import exp

from gsl_asp.formats.sql.dialects import Dialect, brief
from gsl_asp.language.writing import regex
from gsl_asp.schemas.sql_types import Type, type_of
from gsl_asp.values.regex import searcher
from gsl_asp.values.spelling import read_number, read_time

SIGNS: Final[dict[type, str]] = {
    exp.EQ: "=",
    exp.NEQ: "!=",
    exp.LT: "<",
    exp.LTE: "<=",
    exp.GT: ">",
    exp.GTE: ">=",
}
_ARITHMETIC: Final[dict[type, str]] = {exp.Add: "+", exp.Sub: "-", exp.Mul: "*", exp.Div: "/", exp.Mod: "%"}
NUMBERS: Final = ("integer", "decimal", "float")
STRICT: Final = (
    *(*SIGNS, *_ARITHMETIC, exp.Neg, exp.Abs, exp.Round, exp.Cast),
    *(exp.Lower, exp.Upper, exp.Trim, exp.Length, exp.DPipe, exp.Substring),
    *(exp.Like, exp.ILike, exp.Escape, exp.Glob, exp.RegexpLike, exp.RegexpILike),
)
"""The operations that are null if an argument is. Others, such as GREATEST, need not be."""


class UntranslatableError(Exception):
    """Its argument is a noun phrase."""


class Term(NamedTuple):
    """An SQL value in one case: if the guards hold, it is null where one of `nulls` does, and else `text`."""

    text: str
    sort: str  # those of `Type`; or `constant` for a quoted text, which takes the type of what it meets
    nulls: tuple[str, ...] = ()
    guards: tuple[str, ...] = ()
    ignores_case: bool = False


def operation(tree: exp.Expr, arguments: Sequence[Term], dialect: Dialect) -> tuple[str, str]:
    """Its text and its sort."""
    texts, sorts = [term.text for term in arguments], {term.sort for term in arguments}
    on_numbers, on_texts = sorts <= {*NUMBERS, "boolean"}, sorts <= {"text", "constant"}
    if on_numbers and arguments and type(tree) not in SIGNS:
        texts = [_as_number(term) for term in arguments]
    widest = "integer" if sorts <= {"integer", "boolean"} else "decimal"
    match tree:
        case _ if type(tree) in SIGNS:
            return _comparison(SIGNS[type(tree)], *arguments), "boolean"
        case exp.Div() if on_numbers and widest == "integer" and not dialect.is_mysql:
            return f"(({texts[0]} - {texts[0]} % {texts[1]}) / {texts[1]})", widest
        case exp.Mod() if widest != "integer" and dialect.sqlglot == "sqlite":
            pass  # it would cut both to integers
        case _ if type(tree) in _ARITHMETIC and on_numbers:
            sort = "decimal" if isinstance(tree, exp.Div) else widest
            return f"({texts[0]} {_ARITHMETIC[type(tree)]} {texts[1]})", sort
        case exp.Neg() if on_numbers:
            return f"(-{texts[0]})", widest
        case exp.Abs() | exp.Round() if on_numbers and len(texts) <= 2:
            return f"{tree.key}({', '.join(texts)})", widest if isinstance(tree, exp.Abs) else "decimal"
        case exp.Lower() | exp.Upper() | exp.Trim() if (
            on_texts and len(texts) == 1 and not tree.args.get("position")
        ):
            return f"{tree.key}({texts[0]})", "text"
        case exp.Length() if on_texts and not (dialect.is_mysql and tree.args.get("binary")):
            return f"length({texts[0]})", "integer"
        case exp.DPipe() if on_texts:
            return f"concat({', '.join(texts)})", "text"
        case exp.Substring() if (
            arguments[0].sort == "text" and texts[1:] and all(t.isdigit() and int(t) for t in texts[1:])
        ):
            return f"substring({', '.join([texts[0], str(int(texts[1]) - 1), *texts[2:]])})", "text"
        case exp.Cast() if cast := _cast(arguments[0], tree.to.sql(), dialect):
            return cast
        case exp.Like() | exp.ILike() | exp.Escape() | exp.Glob() | exp.RegexpLike() | exp.RegexpILike() if (
            on_texts
        ):
            if (pattern := _pattern(tree, arguments[0], dialect)) and not isinstance(searcher(pattern), str):
                return f"matches({texts[0]}, {regex(pattern)})", "boolean"
    raise UntranslatableError(f"`{brief(tree.sql(dialect.sqlglot))}`")


def _pattern(tree: exp.Expr, subject: Term, dialect: Dialect) -> str | None:
    escape = "\\" if dialect.is_postgresql or dialect.is_mysql else None
    if isinstance(tree, exp.Escape) and not (
        isinstance(tree.this, exp.Like | exp.ILike) and isinstance(tree.expression, exp.Literal)
    ):
        return None
    tree, escape = (tree.this, tree.expression.name) if isinstance(tree, exp.Escape) else (tree, escape)
    given = tree.expression.unnest()
    given = given.this.unnest() if isinstance(given, exp.Cast) else given
    if not isinstance(given, exp.Literal | exp.National) or tree.args.get("flag") or tree.args.get("negate"):
        return None
    folds = isinstance(tree, exp.ILike | exp.RegexpILike) or (
        subject.ignores_case and not isinstance(tree, exp.Glob)
    )
    if isinstance(tree, exp.RegexpLike | exp.RegexpILike):
        pattern = "(?i)" * folds + "(?s)" * dialect.is_postgresql + given.name  # there `.` takes a line break
        return None if re.search(r"\\[bmMyY]", pattern) else pattern
    wild = {"*": ".*", "?": "."} if isinstance(tree, exp.Glob) else {"%": ".*", "_": "."}
    classes = r"\[\^?[^\]\[\\]+\]|" * (isinstance(tree, exp.Glob) or dialect.is_sqlserver)
    escaped = f"{re.escape(escape)}.|" if escape and not isinstance(tree, exp.Glob) else ""
    ascii_folds = dialect.sqlglot == "sqlite" and isinstance(tree, exp.Like)

    def piece(text: str) -> str:
        if text in wild or (len(text) > 2 and text[0] == "["):
            return wild.get(text, text)
        letter = text[-1]
        if ascii_folds and letter.isascii() and letter.isalpha():
            return f"[{letter.lower()}{letter.upper()}]"
        return "\\" * (letter in r"\.+*?()|[]{}^$") + letter

    pieces = re.findall(f"(?s){escaped}{classes}.", given.name)
    return f"(?{'i' * (folds and not ascii_folds)}s)^{''.join(map(piece, pieces))}$"


def _as_number(term: Term) -> str:
    """A truth value counts as 1 or 0: "true" has four letters, and "false" five."""
    return f"(5 - length(string({term.text})))" if term.sort == "boolean" else term.text


def _comparison(sign: str, left: Term, right: Term) -> str:
    sorts = {left.sort, right.sort}
    if sorts <= {"text", "constant"} and sign in ("=", "!="):
        sides = [
            f"lower({side.text})" if left.ignores_case or right.ignores_case else side.text
            for side in (left, right)
        ]
    elif sorts <= {*NUMBERS, "boolean"}:
        sides = [
            side.text if sorts == {"boolean"} and sign in ("=", "!=") else _as_number(side)
            for side in (left, right)
        ]
    elif sorts <= {"date", "datetime", "constant"} and sorts != {"constant"}:
        if any(side.sort == "constant" and not read_time(side.text[1:-1]) for side in (left, right)):
            raise UntranslatableError("a date that is not in ISO 8601")
        sides = [f"datetime({side.text})" for side in (left, right)]
    elif (
        "constant" in sorts
        and sorts - {"constant"} <= {*NUMBERS}
        and all(s.sort != "constant" or read_number(s.text[1:-1]) is not None for s in (left, right))
    ):
        sides = [left.text, right.text]
    else:
        what = "the order of texts, which depends on a collation" if sorts <= {"text", "constant"} else None
        raise UntranslatableError(what or f"a comparison of the types {left.sort} and {right.sort}")
    return f"({sides[0]} {sign} {sides[1]})"


def _cast(term: Term, declared: str, dialect: Dialect) -> tuple[str, str] | None:
    """Only a cast that changes no value, as `pg_dump` writes them."""
    target = type_of(declared, dialect) or Type("text")
    if target.sort == "text" and term.sort in ("text", "constant") and "(" not in declared:
        return term.text, term.sort
    if target.sort in ("decimal", "float") and term.sort in NUMBERS and "(" not in declared:
        return term.text, "decimal"
    if term.sort == target.sort in ("integer", "date", "datetime", "boolean"):
        return term.text, term.sort
    if term.sort == "constant" and target.sort in (*NUMBERS, "date", "datetime"):
        fits = (
            read_number(term.text[1:-1]) is not None if target.sort in NUMBERS else read_time(term.text[1:-1])
        )
        return (target.read(term.text), target.sort) if fits else None
    return None
