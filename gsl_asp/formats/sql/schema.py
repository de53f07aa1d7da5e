"""What SQL declares about tables. `dump.read_schema` gives it for scripts, and nothing here holds a row."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats.sql.dialects import STANDARD, Dialect

if TYPE_CHECKING:
    from sqlglot import exp


class MissingError(GslError):
    """A table or column is not declared. Another file may yet declare it."""


@dataclass(frozen=True)
class Name:
    text: str
    schema: str | None = None  # its prefix, or else the schema that was current
    prefixed: bool = False
    identity: str = ""  # the text as the dialect compares it, if that is not as it stands

    def __str__(self) -> str:
        return f"{self.schema}.{self.text}" if self.prefixed else self.text


@dataclass(frozen=True)
class Expression:
    text: str
    dialect: Dialect
    place: Place

    @cached_property
    def tree(self) -> exp.Expr:
        """Parsed on demand, so that a CHECK in unknown syntax does not keep the rows from being read."""
        return self.dialect.parse(self.text, self.place)


@dataclass
class Counter:
    """Numbers the rows that come without a value: a sequence, an identity, or an auto-increment."""

    next: int = 1
    step: int = 1
    is_known: bool = True  # not after a script has set it from a query
    is_rowid: bool = False  # SQLite's, which starts again when the table is emptied


@dataclass
class Column:
    name: str
    type: str = ""  # as declared, with a domain replaced by the type that it stands for
    place: Place = field(default_factory=Place)
    not_null: bool = False  # as declared; a primary key implies it too
    default: Expression | None = None
    generated: Expression | None = None
    counter: Counter | None = None
    collation: str | None = None
    domain: TableSchema | None = None  # that its type was


@dataclass(frozen=True)
class Key:
    columns: tuple[str, ...]
    place: Place
    name: str | None = None


@dataclass(frozen=True)
class Reference:
    """A foreign key. Without `targets`, it refers to the primary key."""

    columns: tuple[str, ...]
    table: Name
    targets: tuple[str, ...]
    place: Place
    name: str | None = None


@dataclass(frozen=True)
class Check:
    condition: Expression
    name: str | None = None
    column: str | None = None  # for the check of a domain: the column that its `VALUE` stands for


@dataclass(eq=False)
class TableSchema:
    name: Name
    place: Place
    dialect: Dialect = STANDARD
    columns: list[Column] = field(default_factory=list)
    primary_key: Key | None = None
    unique: list[Key] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    collation: str | None = None  # of the columns that name none
    partition_of: TableSchema | None = None
    temporary: bool = False
    # Demands on its rows that none of the above holds.
    unread: list[tuple[str, Place]] = field(default_factory=list)

    def find(self, column: str) -> int | None:
        return self.find_all([column])[0]

    def find_all(self, columns: Iterable[str]) -> list[int | None]:
        """The positions of columns. Case matters only among names that differ in nothing else."""
        exact = {known.name: position for position, known in enumerate(self.columns)}
        folded = {name.casefold(): position for name, position in reversed(exact.items())}
        return [exact.get(column, folded.get(column.casefold())) for column in columns]

    def positions_of(self, columns: Sequence[str], place: Place) -> tuple[int, ...]:
        found = self.find_all(columns)
        if None in found:
            column = columns[found.index(None)]
            hint = suggestion(column, (known.name for known in self.columns))
            raise MissingError(f"the table `{self.name}` has no column `{column}`", place, hint)
        return tuple(position for position in found if position is not None)

    def position(self, column: str, place: Place) -> int:
        return self.positions_of([column], place)[0]

    def positions(self, key: Key | Reference) -> tuple[int, ...]:
        return self.positions_of(key.columns, key.place)

    def check_unused(self, column: str, place: Place) -> None:
        if any(column == other.name for other in self.columns):
            raise GslError(f"the table `{self.name}` has the column `{column}` twice", place)

    def ignores_case(self, position: int) -> bool:
        """Whether the database compares the texts of a column so."""
        collation = (self.columns[position].collation or self.collation or "").lower()
        if not collation:
            return self.dialect.ignores_case or self.columns[position].type.lower().endswith("citext")
        return collation == "nocase" or "ci" in collation.split("_")
