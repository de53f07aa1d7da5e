"""Data types as formulae on the variable `value`. One may be unknown for a misfit, so none is negated."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Final

from gsl_asp.language import syntax
from gsl_asp.language.schema import VALUE, Member, Named, Options, Structure, Union
from gsl_asp.language.writing import literal
from gsl_asp.typed.catalog import Catalog
from gsl_asp.values.types import type_name

# JSON and GraphML have no dates, so a string that spells one is always accepted.
_SIMPLE: Final = {
    "any": "true",
    "decimal": 'type(value) in ["integer", "decimal"]',
    "date": '(type(value) = "date" or length(value) = 10 and type(date(value)) = "date")',
    "datetime": '(type(value) = "datetime" or length(value) > 10 and type(datetime(value)) = "datetime")',
}
_SPELT: Final = {
    "integer": "value % 1 = 0",
    "decimal": '(type(value) = "decimal" or value = number(value))',
    "boolean": "value in [true, false]",
}


def fits(member: Member, catalog: Catalog) -> str:
    """Whether `value` is of this type."""
    match member:
        case Structure():
            return f"{misfit(member, catalog)} = null"
        case Options(values):
            return joined(
                "or",
                [
                    joined(
                        "and", [_simple(sort, catalog), f"value in [{', '.join(v.span.text for v in own)}]"]
                    )
                    for sort, own in groupby(values, lambda constant: type_name(constant.value))
                ],
            )
        case Union(members, where):
            either = joined("or", [fits(inner, catalog) for inner in members])
            return joined("and", [either, condition(where, field_of)]) if where else either
    declared = catalog.types.get(member.name.text)
    base = fits(declared.type, catalog) if declared else _simple(member.name.text, catalog)
    return joined("and", [base, *_limits(member)])


def misfit(member: Member, catalog: Catalog) -> str:
    """Why `value` is not of this type. No formula can walk through nested records and sets, so a function does."""
    needed, pending = dict[str, str](), [member]
    for part in (part for own in pending for part in syntax.walk(own)):
        if isinstance(part, Named) and part.name.text in catalog.types and part.name.text not in needed:
            needed[part.name.text] = catalog.types[part.name.text].span.one_line
            pending.append(catalog.types[part.name.text].type)
    written = str(member) if isinstance(member, Union) else member.span.one_line
    context = [*needed.values(), *["using text"] * catalog.schema.reads_text]
    texts = [written, " ".join(context), catalog.schema.prefixes]
    while not texts[-1]:
        texts.pop()
    return f"misfit(value, {', '.join(map(literal, texts))})"


def joined(connective: str, formulae: list[str]) -> str:
    if len(formulae) < 2:
        return formulae[0] if formulae else "true" if connective == "and" else "false"
    text = f" {connective} ".join(formulae)
    return f"({text})" if connective == "or" else text


def field_of(names: list[str]) -> str:
    text = VALUE
    for name in names:
        text = f"field({text}, {literal(name)})"
    return text


def condition(where: syntax.Formula, spelt: Callable[[list[str]], str]) -> str:
    """A `where` in brackets, in which `value` and each `value.a.b` are spelt anew."""
    text, at, parts = where.span.source.text, where.span.start, ["("]
    for use, names in uses(where):
        parts += [text[at : use.span.start], spelt(names)]
        at = use.span.end
    return "".join([*parts, text[at : where.span.end], ")"])


def uses(formula: syntax.Formula) -> list[tuple[syntax.Formula, list[str]]]:
    """Each `value` in the order of the text, with the names that follow it."""
    found: dict[int, tuple[syntax.Formula, list[str]]] = {}
    for part in syntax.walk(formula):
        if isinstance(part, syntax.Key | syntax.Variable):
            owner: syntax.Formula = part
            names: list[str] = []
            while isinstance(owner, syntax.Key):
                names.insert(0, owner.name.local)
                owner = owner.owner
            if isinstance(owner, syntax.Variable):
                found.setdefault(owner.span.start, (part, names))
    return [found[start] for start in sorted(found)]


def _simple(name: str, catalog: Catalog) -> str:
    spelt = _SPELT.get(name) if catalog.schema.reads_text else None
    return spelt or _SIMPLE.get(name) or f'type(value) = "{name}"'


def _limits(member: Named) -> Iterator[str]:
    for sign, limit in (">=", member.low), ("<=", member.high):
        if limit is not None:
            yield f"value {sign} {literal(limit)}"
