"""Rules that are valid, but probably do not say what their author meant. Their text alone shows it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gsl_asp.compiler.lowering.scope import ANYTHING
from gsl_asp.language import syntax
from gsl_asp.language.source import Span


class Slip(NamedTuple):
    kind: str
    message: str
    hint: str
    span: Span
    if_data_has: tuple[str, syntax.Name] | None = None  # it is a slip only if the data has this kind or link


def slips(rule: syntax.Rule) -> list[Slip]:
    parts = list(syntax.walk(rule))
    uses = Counter(_variables(rule))
    lone = {name for name, count in uses.items() if count == 1}
    return [*_names_as_variables(parts, lone), *_untied(rule, lone), *_merging_sums(parts)]


def _variables(tree: object) -> list[str]:
    names = (part.name for part in syntax.walk(tree) if isinstance(part, syntax.Variable))
    return [name for name in names if name != ANYTHING]


def _names_as_variables(parts: Iterable[object], lone: set[str]) -> Iterator[Slip]:
    """A colon or quotes may be missing."""
    for part in parts:
        match part:
            case syntax.Node(syntax.Variable(name, span), (), None) if name in lone and name[0].isupper():
                category = "kind"
            case syntax.Link(syntax.Variable(name, span), (), None) if name in lone and name[1:]:
                category = "link"
            case syntax.Entry(syntax.Name(), syntax.Variable(name, span)) if (
                name in lone and name[0].isupper() and name[1:]
            ):
                category = "value"
            case _:
                continue
        message = f"`{name}` is a variable here, so it matches any {category}"
        written = f'"{name}"' if category == "value" else f":{name}"
        condition = None if category == "value" else (category, syntax.Name(name, None, span))
        hint = f"for the {category} of that name, write `{written}`"
        yield Slip("lone_variable", message, hint, span, condition)


def _untied(rule: syntax.Rule, lone: set[str]) -> Iterator[Slip]:
    """A pattern that shares no variable with the match, and has a new name for what the match has named."""
    match = syntax.patterns(rule.clauses, "match")
    named = [node for pattern in match for node in _nodes(pattern) if _variables(node.variable)]
    if not named:
        return
    bound = set(_variables(tuple(pattern.parts for pattern in match)))
    clauses = [syntax.patterns(rule.clauses, "require", "assert")]
    clauses += [(pattern,) for pattern in syntax.patterns(rule.clauses, "unless")]
    for clause in clauses:
        braces = [(each.pattern,) for each in _outer_braces(clause)]
        written = bound.union(_variables(tuple(pattern.parts for pattern in clause)))
        for group, outer in (clause, bound), *((inner, written) for inner in braces):
            if outer.isdisjoint(_variables(group)):
                yield from _renamed([node for pattern in group for node in _nodes(pattern)], named, lone)


def _renamed(nodes: Iterable[syntax.Node], named: list[syntax.Node], lone: set[str]) -> Iterator[Slip]:
    for node in nodes:
        alike = [other for other in named if not _kinds(node) or _kinds(other) == _kinds(node)]
        if node.variable and node.variable.name in lone and alike and not (node.labels or node.entries):
            message = f"`{node.variable.name}` stands only once, and nothing ties its pattern to the match"
            meant = " or ".join(dict.fromkeys(f"`{_variables(other.variable)[0]}`" for other in alike))
            hint = f"did you mean {meant}? If any node will do, leave out the variable"
            yield Slip("lone_variable", message, hint, node.variable.span)


def _outer_braces(patterns: Iterable[syntax.Pattern]) -> list[syntax.Aggregate | syntax.Exists]:
    found: list[syntax.Aggregate | syntax.Exists] = []
    for part in syntax.walk(tuple(patterns)):
        if isinstance(part, syntax.Aggregate | syntax.Exists) and not (
            found and part.span.end <= found[-1].span.end
        ):
            found.append(part)
    return found


def _nodes(pattern: syntax.Pattern) -> list[syntax.Node]:
    return [node for path in pattern.parts if isinstance(path, syntax.Path) for node in path.nodes]


def _kinds(node: syntax.Node) -> set[str]:
    return {name.local for names in node.kinds for name in names}


def _merging_sums(parts: Iterable[object]) -> Iterator[Slip]:
    """A sum is over the bindings of named variables, so amounts of nameless nodes count once if equal."""
    for total in (p for p in parts if isinstance(p, syntax.Aggregate) and p.function.text == "sum"):
        added = set(_variables(total.items))
        paths = (path for path in total.pattern.parts if isinstance(path, syntax.Path))
        for holder in (element for path in paths for element in path.elements):
            held = set(_variables(holder.entries))
            if held and held <= added and not _variables(holder.variable):
                noun = "node" if isinstance(holder, syntax.Node) else "link"
                message = (
                    f"this `sum` adds equal amounts only once, since the {noun} that has them has no name"
                )
                yield Slip("merged_amounts", message, f"give the {noun} a variable", holder.span)
