"""A `schema` block, as it is written: Definition 1 of the paper on typed graphs."""

from __future__ import annotations

from typing import Final, NamedTuple, TypeAlias

from gsl_asp.language.source import Span
from gsl_asp.language.syntax import Constant, Formula, Rule, Word
from gsl_asp.values.types import Number

VALUE: Final = "value"
"""The variable of a `where` on a data type."""


class Multiplicity(NamedTuple):
    least: int
    most: int | None

    def __str__(self) -> str:
        return str(self.least) if self.least == self.most else f"{self.least}..{self.most or '*'}"

    def widened(self, other: Multiplicity) -> Multiplicity:
        """The most general of the two."""
        most = None if self.most is None or other.most is None else max(self.most, other.most)
        return Multiplicity(min(self.least, other.least), most)

    def times(self, other: Multiplicity) -> Multiplicity:
        most = None if self.most is None or other.most is None else self.most * other.most
        return Multiplicity(self.least * other.least, most)


ONE: Final = Multiplicity(1, 1)
OPTIONAL: Final = Multiplicity(0, 1)
MANY: Final = Multiplicity(0, None)


class Named(NamedTuple):
    """A simple or a declared data type, with the range that it is cut to."""

    name: Word
    low: Number | None
    high: Number | None
    span: Span


class Options(NamedTuple):
    values: tuple[Constant, ...]
    span: Span


class Property(NamedTuple):
    name: Word
    type: Union
    multiplicity: Multiplicity
    span: Span


class Unique(NamedTuple):
    names: tuple[Word, ...]
    span: Span


class Structure(NamedTuple):
    properties: tuple[Property, ...]
    uniques: tuple[Unique, ...]
    span: Span


class Union(NamedTuple):
    """Every data type is one, most with a single member."""

    members: tuple[Member, ...]
    where: Formula | None
    span: Span  # without the `where`

    def __str__(self) -> str:
        return self.span.one_line + (f" where {self.condition}" if self.where else "")

    @property
    def condition(self) -> str:
        return self.where.span.one_line if self.where else ""


Member: TypeAlias = Named | Options | Structure | Union


class DataType(NamedTuple):
    name: Word
    type: Union
    span: Span


class NodeType(NamedTuple):
    name: Word
    supertypes: tuple[Word, ...]
    body: Structure
    span: Span  # without the body


class End(NamedTuple):
    type: Word
    multiplicity: Multiplicity
    role: Word | None
    span: Span

    @property
    def link(self) -> Word:
        """The name of the link from a hyper-edge to this end."""
        return self.role or self.type


class EdgeType(NamedTuple):
    name: Word
    tails: tuple[End, ...]
    heads: tuple[End, ...]
    body: Structure
    span: Span  # without the body

    @property
    def ends(self) -> tuple[End, ...]:
        return *self.tails, *self.heads

    @property
    def is_hyper(self) -> bool:
        return len(self.ends) > 2


class Group(NamedTuple):
    """A hyper-node."""

    name: Word
    members: tuple[Word, ...]
    aggregates: tuple[tuple[Word, Formula], ...]
    span: Span


class Schema(NamedTuple):
    name: Word
    types: tuple[DataType, ...]
    nodes: tuple[NodeType, ...]
    edges: tuple[EdgeType, ...]
    groups: tuple[Group, ...]
    constraints: tuple[Rule, ...]
    reads_text: bool  # a string that spells a number or boolean is one
    prefixes: str  # the declarations that its formulae need
    span: Span  # without the body
