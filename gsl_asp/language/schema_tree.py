"""Builds a `Schema`. The function `x` is for the grammar's rule `schema_x`, and gets its span and parts."""

from __future__ import annotations

from typing import Any

from gsl_asp.language import schema as t
from gsl_asp.language import syntax
from gsl_asp.language.source import Span
from gsl_asp.language.syntax import Formula, Word
from gsl_asp.language.tree import Token
from gsl_asp.values.types import Number


def _until(span: Span, last: Span) -> Span:
    return Span(span.source, span.start, last.end)


def block(span: Span, name: Word, parts: tuple[Any, ...], prefixes: str) -> t.Schema:
    def those(sort: type) -> tuple[Any, ...]:
        return tuple(part for part in parts if isinstance(part, sort))

    clauses = [part for part in parts if hasattr(part, "keyword")]
    switches = [word for part in clauses if part.keyword == "using" for word in part.content]
    for word in (word for word in switches if word.text != "text"):
        raise word.span.error(f"`{word.text}` is no option of a schema", "the only one is `using text`")
    constraints = tuple(part.content for part in clauses if part.keyword == "constraint")
    declared = map(those, (t.DataType, t.NodeType, t.EdgeType, t.Group))
    types, nodes, edges, groups = declared
    return t.Schema(
        name, types, nodes, edges, groups, constraints, bool(switches), prefixes, _until(span, name.span)
    )


def data_type(span: Span, name: Word, union: t.Union, where: Formula | None) -> t.DataType:
    return t.DataType(name, union._replace(where=where), span)


def node(span: Span, name: Word, supertypes: tuple[Word, ...] | None, body: t.Structure | None) -> t.NodeType:
    head = _until(span, (supertypes or (name,))[-1].span)
    return t.NodeType(name, supertypes or (), body or t.Structure((), (), head), head)


def edge(
    span: Span, name: Word, tails: tuple[t.End, ...], _: Token, heads: tuple[t.End, ...], body: Any
) -> t.EdgeType:
    head = _until(span, heads[-1].span)
    return t.EdgeType(name, tails, heads, body or t.Structure((), (), head), head)


def end(span: Span, name: Word, many: t.Multiplicity | None, role: Word | None) -> t.End:
    return t.End(name, many or t.MANY, role, span)


def group(span: Span, name: Word, *parts: tuple[Word, Formula | None]) -> t.Group:
    members = tuple(word for word, formula in parts if formula is None)
    aggregates = tuple((word, formula) for word, formula in parts if formula is not None)
    return t.Group(name, members, aggregates, _until(span, name.span))


def structure(span: Span, *parts: t.Property | t.Unique) -> t.Structure:
    properties = tuple(part for part in parts if isinstance(part, t.Property))
    return t.Structure(properties, tuple(part for part in parts if isinstance(part, t.Unique)), span)


def field(
    span: Span, name: Word, union: t.Union, many: t.Multiplicity | None, where: Formula | None
) -> t.Property:
    return t.Property(name, union._replace(where=where), many or t.ONE, span)


def unique(span: Span, keyword: Word, *names: Word) -> t.Unique:
    if keyword.text != "unique":
        raise keyword.span.error(
            f"`{keyword.text}` is not known here", "write `unique(a, b)` or `name: type`"
        )
    return t.Unique(names, span)


def union(span: Span, *members: t.Member) -> t.Union:
    return t.Union(members, None, span)


def restricted(span: Span, inner: t.Union, where: Formula | None) -> t.Union:
    return inner._replace(where=where)


def named(span: Span, name: Word, limits: tuple[Number | None, Number | None] | None) -> t.Named:
    low, high = limits or (None, None)
    return t.Named(name, low, high, span)


def options(span: Span, listed: syntax.List) -> t.Options:
    values = tuple(i for i in listed.items if isinstance(i, syntax.Constant) and i.value is not None)
    if not values or len(values) < len(listed.items):
        hint = 'write it like ["red", "green"]; for an optional property, add [0..1]'
        raise span.error("this must list one or more literals, and no null", hint)
    return t.Options(values, span)


def bound(span: Span, number: syntax.Constant | None = None) -> Any:
    return number and number.value


def limits(span: Span, low: Number | None, high: Number | None) -> tuple[Number | None, Number | None]:
    if low is not None and high is not None and low > high:
        raise span.error("this range is empty", "the smaller number comes first")
    return low, high


def multiplicity(span: Span, given: Any) -> t.Multiplicity:
    least, most = given if isinstance(given, tuple) else (given or 0, given)
    if type(least) is not int or least < 0 or not (most is None or (type(most) is int and most > 0)):
        hint = "write [1], [0..1], [*], [1..*] or [2..5]; the maximum is at least 1"
        raise span.error("this is no multiplicity", hint)
    return t.Multiplicity(least, most)


def several(span: Span, *parts: object) -> tuple[object, ...]:
    return parts


supertypes = ends = grouped = several
