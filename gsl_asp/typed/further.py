"""The formulae and constraints that are written within a schema."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from math import prod
from typing import Final, TypeVar

from gsl_asp.compiler.lowering.defines import lower_defines
from gsl_asp.compiler.lowering.formulae import NODE_FUNCTIONS
from gsl_asp.compiler.lowering.rules import Semantics, lower_rule
from gsl_asp.language import syntax
from gsl_asp.language.parser import parse_document
from gsl_asp.language.schema import VALUE
from gsl_asp.language.source import Source, Span
from gsl_asp.language.writing import name
from gsl_asp.typed.catalog import Catalog, expect
from gsl_asp.typed.rewriting import rewritten

_T = TypeVar("_T")

_MOST_COMBINATIONS: Final = 10_000  # of the subtypes of kinds that `&` joins


def check_condition(where: syntax.Formula) -> None:
    """As it is written, so that an error has its caret there."""
    hint = "it sees only `value` and its fields; for more, write a `constraint`"
    for part in syntax.walk(where):
        match part:
            case syntax.Exists(span=span) | syntax.Aggregate(span=span):
                raise span.error("the condition of a data type cannot hold a pattern", hint)
            case syntax.Call(syntax.Word(word, span)) if word in NODE_FUNCTIONS:
                raise span.error(f"`{word}` takes a node", hint)
            case syntax.Variable(word, span) if word != VALUE:
                raise span.error(f"`{word}` is not known in the condition of a data type", hint)
    bare = rewritten(where, lambda own: own.owner if isinstance(own, syntax.Key) else own)
    rule = parse_document(Source("", "constraint c { match ({k: value}) }", where.span)).constraints[0]
    clause = syntax.Clause("assert", syntax.Pattern((), bare, where.span), where.span)
    library = lower_defines(syntax.Document(), None)
    lower_rule(rule._replace(clauses=(*rule.clauses, clause)), library, Semantics())


def further(rule: syntax.Rule, catalog: Catalog) -> syntax.Rule:
    """Its names are held against the schema and not the data, so it is marked as a rule of the schema."""
    text, span = rule.name
    return with_subtypes(rule, catalog)._replace(name=syntax.Word(text, _spelt(text, span)))


def with_subtypes(tree: _T, catalog: Catalog) -> _T:
    """Within a schema, a kind also means its subtypes, and a group its members."""

    def meant(kind: syntax.Name) -> list[syntax.Name]:
        expect(syntax.Word(kind.local, kind.span), [*catalog.nodes, *catalog.groups], "node type")
        return [
            kind._replace(local=own, span=_spelt(name(own), kind.span))
            for own in catalog.narrower(kind.local)
        ]

    def combined(kinds: Sequence[syntax.Name]) -> Iterator[tuple[syntax.Name, ...]]:
        choices = list(map(meant, kinds))
        if prod(map(len, choices)) > _MOST_COMBINATIONS:
            cause = f"these kinds have more combinations of subtypes than the limit of {_MOST_COMBINATIONS:,}"
            raise kinds[0].span.error(cause)
        return product(*choices)

    def widened(part: object) -> object:
        match part:
            case syntax.Key(name=syntax.Name() as key) | syntax.Entry(syntax.Name() as key):
                expect(
                    syntax.Word(
                        key.local if key.local in catalog.keys else key.local.partition(".")[0], key.span
                    ),
                    catalog.keys,
                    "property",
                )
            case syntax.Link(names=names):
                for link in names:
                    expect(
                        syntax.Word(link.local, link.span), [e.name.text for e in catalog.edges], "edge type"
                    )
            case syntax.Node(kinds=kinds):
                return part._replace(kinds=tuple(own for each in kinds for own in combined(each)))
        return part

    return rewritten(tree, widened)


def _spelt(text: str, origin: Span) -> Span:
    return Span(Source(origin.source.name, text, origin), 0, len(text))
