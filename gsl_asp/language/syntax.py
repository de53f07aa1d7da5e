"""The syntax tree. Every part keeps the span that it was parsed from."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Final, Literal, NamedTuple, TypeAlias

from gsl_asp.language.source import Span
from gsl_asp.values.types import Value

if TYPE_CHECKING:
    from gsl_asp.language.schema import Schema

SEVERITIES: Final = ("info", "warning", "error")
MATCHINGS: Final = ("homomorphism", "edge_distinct", "injective")
NEGATIONS: Final = ("clause", "joint", "component")
NEW_NODES: Final = ("shared", "per_match")


class Word(NamedTuple):
    text: str
    span: Span


class Name(NamedTuple):
    """A kind, link name or key. `namespace` is the IRI that its prefix stands for."""

    local: str
    namespace: str | None
    span: Span
    declared: bool = True  # if not, the prefix stands for itself


# ---- Formulae


class Constant(NamedTuple):
    value: Value
    span: Span


class Variable(NamedTuple):
    """`_` is a new variable wherever it stands."""

    name: str
    span: Span


class Key(NamedTuple):
    """`owner.name`"""

    owner: Formula
    name: Name
    span: Span


class Call(NamedTuple):
    """Of a function or a `define`."""

    name: Word
    arguments: tuple[Formula, ...]
    span: Span


class Operation(NamedTuple):
    """`or`, `and`, `not`, `= != < <= > >=` or `+ - * / %`. `x in [a, b]` is `x = a or x = b`."""

    operator: str
    operands: tuple[Formula, ...]
    span: Span


class List(NamedTuple):
    """The several values of a key in a `graph` block."""

    items: tuple[Formula, ...]
    span: Span


class Exists(NamedTuple):
    pattern: Pattern
    span: Span


class Aggregate(NamedTuple):
    function: Word
    items: tuple[Formula, ...]
    pattern: Pattern
    span: Span


Formula: TypeAlias = Constant | Variable | Key | Call | Operation | List | Exists | Aggregate


# ---- Patterns


class Label(NamedTuple):
    name: Word | None
    term: Formula


class Labels(NamedTuple):
    """A label tuple: all positional, all named, or empty."""

    items: tuple[Label, ...]
    span: Span


class Entry(NamedTuple):
    """`key: value` or `[key]: value`"""

    key: Name | Variable
    value: Formula


class Node(NamedTuple):
    """`kinds` are alternatives, and each alternative lists kinds that must all hold."""

    variable: Variable | None
    kinds: tuple[tuple[Name, ...], ...]
    labels: Labels | None
    entries: tuple[Entry, ...]
    span: Span


class Link(NamedTuple):
    """A shorthand link, or with `labels` an edge of the GSMM graph."""

    variable: Variable | None
    names: tuple[Name, ...]
    labels: Labels | None
    entries: tuple[Entry, ...]
    direction: Literal["->", "<-", "--"]
    repeat: Literal["", "+", "*"]
    span: Span


class Path(NamedTuple):
    """`links[i]` stands between `nodes[i]` and `nodes[i + 1]`."""

    nodes: tuple[Node, ...]
    links: tuple[Link, ...]
    span: Span

    @property
    def elements(self) -> tuple[Node | Link, ...]:
        return *self.nodes, *self.links


class Pattern(NamedTuple):
    parts: tuple[Path | Call, ...]
    where: Formula | None
    span: Span


# ---- Rules and other items


class Clause(NamedTuple):
    """One `match`, `unless`, `require` or `assert`. An `assert` is a pattern with only a `where`."""

    keyword: str
    pattern: Pattern
    span: Span


class Rule(NamedTuple):
    """A constraint or a query."""

    name: Word
    clauses: tuple[Clause, ...]
    report: tuple[Formula, ...] | None
    message: tuple[str | Formula, ...] | None
    severity: str
    matching: str | None
    negation: str | None
    new_nodes: str | None
    span: Span


class Define(NamedTuple):
    """One body of a `define`, or of a model's `build`."""

    head: Call
    clauses: tuple[Clause, ...]
    shared: tuple[Word, ...]
    span: Span


class GraphBlock(NamedTuple):
    name: Word
    model: Word | None
    parts: tuple[Path | Call, ...]
    span: Span


class Column(NamedTuple):
    """A label of a model or a column of an annotation, with its domain."""

    name: Word
    domain: Word | List | None


class ModelBlock(NamedTuple):
    """`text` is the declaration with the prefixes that it needs, so that it parses alone."""

    name: Word
    node_labels: tuple[Column, ...]
    edge_labels: tuple[Column, ...]
    names: tuple[Word, ...]
    annotations: tuple[tuple[Word, tuple[Column, ...]], ...]
    defines: tuple[Define, ...]
    builds: tuple[Define, ...]
    constraints: tuple[Rule, ...]
    text: str


class Document(NamedTuple):
    """A file. Queries outside any `stage` block form a stage with their neighbours."""

    imports: tuple[Word, ...] = ()
    constraints: tuple[Rule, ...] = ()
    stages: tuple[tuple[Rule, ...], ...] = ()
    defines: tuple[Define, ...] = ()
    graphs: tuple[GraphBlock, ...] = ()
    models: tuple[ModelBlock, ...] = ()
    schemas: tuple[Schema, ...] = ()  # a rulebook adds the rules that they stand for


def rules_of(document: Document) -> list[tuple[str, Rule | Define]]:
    """Each with its keyword. A `define` is there once for each body."""
    return [
        *(("constraint", rule) for rule in document.constraints),
        *(("query", rule) for stage in document.stages for rule in stage),
        *(("define", define) for define in document.defines),
    ]


def patterns(clauses: tuple[Clause, ...], *keywords: str) -> tuple[Pattern, ...]:
    return tuple(clause.pattern for clause in clauses if clause.keyword in keywords)


def walk(tree: object) -> Iterator[object]:
    """The tree and all its parts, in the order of the text."""
    pending = [tree]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, tuple):
            pending.extend(reversed(part))
