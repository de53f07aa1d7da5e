"""Neo4j's `CREATE CONSTRAINT` as constraints on a property graph."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final

from gsl_asp.formats.cypher.constraints import Constraint
from gsl_asp.formats.cypher.reader import constraints
from gsl_asp.formats.input import Input
from gsl_asp.language.writing import Formula, Names, block, literal, message, name
from gsl_asp.schemas.unsupported import Unsupported

# Exports write times as text.
_TYPES: Final = {
    spelling: demand
    for spellings, demand in {
        "BOOLEAN, BOOL": 'type(v) = "boolean"',
        "STRING, VARCHAR": 'type(v) = "string"',
        "INTEGER, INT, SIGNED INTEGER": 'type(v) = "integer"',
        "FLOAT": 'type(v) = "decimal"',
        "DATE": 'type(date(v)) = "date" and length(string(v)) = 10',
        "LOCAL DATETIME, ZONED DATETIME": 'type(datetime(v)) = "datetime" and length(string(v)) > 10',
    }.items()
    for spelling in spellings.split(", ")
}


def translate(source: Input, unsupported: Unsupported) -> str:
    found, names = constraints(source), Names()
    if not found:
        raise source.error("this script has no CREATE CONSTRAINT")
    return "\n\n".join(rule for constraint in found for rule in _rules(constraint, names, unsupported))


def _rules(constraint: Constraint, names: Names, unsupported: Unsupported) -> Iterator[str]:
    label, keys = constraint.label, constraint.keys

    def rule(what: str, *clauses: tuple[str, str]) -> str:
        words = [constraint.name, what] if constraint.name else [label, *keys, what]
        return block(f"constraint {names.new(*words)}", *clauses, about=constraint.text)

    def element(variable: str, entries: str = "") -> str:
        inside = f"{variable}:{name(label)}{f' {{{entries}}}' * bool(entries)}"
        return f"()-[{inside}]->()" if constraint.of_relationships else f"({inside})"

    if constraint.kind is None:
        unsupported.report(f"`{' '.join(constraint.text.split())}`", constraint.place.line)
    if constraint.kind in ("exists", "key"):
        yield rule(
            "exists",
            ("match", element("n")),
            ("assert", " and ".join(f"has(n, {literal(key)})" for key in keys)),
            ("message", message(f"every {label} needs {' and '.join(keys)}")),
        )
    if constraint.kind in ("unique", "key"):
        entries = ", ".join(f"{name(key)}: x{number}" for number, key in enumerate(keys, 1))
        values = [part for number, _ in enumerate(keys, 1) for part in (", ", Formula(f"x{number}"))][1:]
        # A list is one value to Neo4j, and a value for each element here.
        differ = [
            (
                "unless",
                f"{element(one, f'{name(key)}: y')} where not exists{{ {element(other, f'{name(key)}: y')} }}",
            )
            for key in keys
            for one, other in (("n", "other"), ("other", "n"))
        ]
        yield rule(
            "unique",
            ("match", f"{element('n', entries)}, {element('other', entries)} where n != other"),
            *differ,
            ("assert", "n = other"),
            ("report", "n"),
            ("message", message(f"another {label} has the {', '.join(keys)} ", *values, " too")),
        )
    if constraint.kind == "type":
        if demand := _demand(constraint.type or "", keys[0]):
            yield rule(
                "type",
                ("match", element("n", f"{name(keys[0])}: v")),
                ("assert", demand),
                ("report", "n"),
                ("message", message(f"the {keys[0]} of a {label} must be of the type {constraint.type}")),
            )
        else:
            unsupported.report(f"the type {constraint.type} of `{label}.{keys[0]}`", constraint.place.line)


def _demand(declared: str, key: str) -> str | None:
    options = []
    for option in declared.split("|"):
        listed = re.fullmatch(r"(?:LIST|ARRAY)<(.*?)(?: NOT NULL| ?!)?>", option.strip())
        if (demand := _TYPES.get(listed[1] if listed else option.strip())) is None:
            return None
        options.append(demand if listed else f"{demand} and size(n, {literal(key)}) = 1")
    return " or ".join(options)
