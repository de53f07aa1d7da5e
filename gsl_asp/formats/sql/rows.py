"""The rows of one table, as they come in from statements and files."""

from __future__ import annotations

import re
import uuid
from array import array
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import compress, repeat
from typing import Any, Final, Literal

from gsl_asp.errors import GslError, Place, counted
from gsl_asp.formats.input import SURROGATE
from gsl_asp.formats.sql.dialects import Dialect
from gsl_asp.formats.sql.literals import Default, Literals
from gsl_asp.formats.sql.readings import DAY_OR_MONTH_FIRST, Reading, in_order, reading
from gsl_asp.formats.sql.schema import Column, TableSchema
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, ids
from gsl_asp.values.spelling import show, write
from gsl_asp.values.types import Value

BATCH: Final = 400_000  # cells, whose texts are held until they are converted together
MAX_FILLING: Final = 200  # cells of a table for each that is written ...
FREE_FILLING: Final = 50_000_000  # ... on top of these

_DEFAULT: Final = 0  # in place of a term, while a batch is converted
_RANDOM: Final = re.compile(
    r"\(*([\w.]*(gen_random_uuid|uuid_generate_v4)|uuid|new(sequential)?id)\(\)\)*", re.I
)


@dataclass(frozen=True)
class Source:
    """Where some rows come from, and how their cells are read."""

    file: str
    dialect: Dialect
    positions: tuple[int, ...]  # of the columns that have cells
    read: Callable[[Any], Value | Default]
    read_text: Callable[[Any], Value | Default] | None = None  # for columns of text, if it differs
    numbered: tuple[Value, ...] = ()  # the values that ask a column's counter for the next number
    date_order: str | None = None


@dataclass
class Notes:
    """Each said once, in the order in which they came."""

    assumptions: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)

    def assume(self, text: str) -> None:
        self.assumptions[text] = None

    def warn(self, text: str) -> None:
        self.warnings[text] = None


class Rows:
    """Whoever reads `columns` calls `settle` first."""

    def __init__(self, schema: TableSchema, values: Dictionary, notes: Notes) -> None:
        self.schema = schema
        self.columns = [array("i") for _ in schema.columns]
        self.lines = array("i")  # 0 for a row that has none
        self.files: list[str] = []
        self.lacks_generated = False  # whether a row came without the value of a generated column
        self._values = values
        self._notes = notes
        self._source: Source | None = None
        self._cells: list[Hashable] = []  # row by row
        self._conflicts: dict[int, str] = {}  # by row: what it does if its key is taken
        self._numbered = False
        self._written = 0  # cells
        self._misfits: set[str] = set()

    @property
    def size(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> Place:
        return Place(self.files[row], self.lines[row] or None)

    def add(self, source: Source, lines: Sequence[int], cells: Sequence[Hashable]) -> None:
        if source is not self._source or len(self._cells) > BATCH:
            self.convert()
            self._source = source
        self._cells += cells
        self.lines.extend(lines)

    def add_columns(self, source: Source, lines: Sequence[int], columns: Sequence[Ids]) -> None:
        """The cells are the terms of another dictionary."""
        self.convert()
        self.lines.extend(lines)
        self._convert(source, len(self.files), lambda index: columns[index].tolist())

    def on_conflict(self, first_row: int, action: Literal["ignore", "replace"]) -> None:
        self._conflicts.update(dict.fromkeys(range(first_row, self.size), action))

    def settle(self) -> None:
        self.convert()
        if self._conflicts:
            self._resolve_conflicts()

    def keep(self, kept: Sequence[bool]) -> None:
        """Leaves out the other rows, and those past the end of `kept`."""
        self.columns = [array("i", compress(column, kept)) for column in self.columns]
        self.lines = array("i", compress(self.lines, kept))
        self.files = list(compress(self.files, kept))

    def add_column(self, column: Column) -> None:
        """For one that the schema has just been given."""
        self._check_filling()
        self.columns.append(self._filled(column, array("i", repeat(_DEFAULT, self.size)), ()))

    def retype(self, position: int) -> None:
        """For a column whose declared type has just changed."""
        read = reading(self.schema.columns[position].type, self.schema.dialect)
        self.columns[position] = self._terms(position, self.columns[position], self._values.decode, read, 0)

    def convert(self) -> None:
        """Turns the cells that wait into terms."""
        source, first = self._source, len(self.files)
        if source is None or first == self.size:
            return
        cells, self._cells = self._cells, []
        self._convert(source, first, lambda index: cells[index :: len(source.positions)])

    def _convert(self, source: Source, first: int, cells: Callable[[int], list[Hashable]]) -> None:
        self.files += repeat(source.file, self.size - first)
        self._written += (self.size - first) * len(source.positions)
        self._check_filling()
        given = {position: index for index, position in enumerate(source.positions)}
        for position, column in enumerate(self.schema.columns):
            if position in given:
                read = in_order(reading(column.type, source.dialect), source.date_order)
                decode = source.read_text if read.is_text and source.read_text else source.read
                terms = self._terms(position, cells(given[position]), decode, read, first)
            else:
                terms = array("i", repeat(_DEFAULT, self.size - first))
            self.columns[position] += self._filled(column, terms, source.numbered)

    def _check_filling(self) -> None:
        if self.size * len(self.schema.columns) > MAX_FILLING * self._written + FREE_FILLING:
            cause = f"with its defaults, `{self.schema.name}` has over {MAX_FILLING} cells for each that is written"
            raise GslError(cause, self.place(self.size - 1))

    def _terms(
        self, position: int, cells: Sequence[Any], decode: Callable[[Any], Any], read: Reading, first: int
    ) -> array[int]:
        distinct = list(dict.fromkeys(cells))
        found: list[Any] = []
        try:
            for cell in distinct:
                value = decode(cell)
                found.append(value if value is Default.DEFAULT else read.convert(value))
        except GslError as error:
            error.place = self.place(first + cells.index(distinct[len(found)]))
            raise
        types = set(map(type, found))

        def first_that(wanted: Callable[[Any], object]) -> tuple[Value, Place]:
            index = next(index for index, value in enumerate(found) if wanted(value))
            return found[index], self.place(first + cells.index(distinct[index]))

        if str in types and SURROGATE.search("".join(value for value in found if type(value) is str)):
            check_text(*first_that(lambda value: type(value) is str and SURROGATE.search(value)))
        column = self.schema.columns[position]
        misfits = types - {*read.fits, type(None), Default}
        if read.fits and misfits and column.name not in self._misfits:
            self._misfits.add(column.name)
            value, place = first_that(lambda value: type(value) in misfits)
            self._notes.warn(
                f"`{self.schema.name}`.`{column.name}` has values that are no {column.type}, and stay as they "
                f"are: first {show(value)[:60]} at {place}"
                + "; --date-order dmy or mdy says what comes first"
                * bool(DAY_OR_MONTH_FIRST.match(write(value)))
            )
        if types == {str}:
            terms = self._values.intern_strings(found)
        elif Default in types:
            terms = ids(
                _DEFAULT if value is Default.DEFAULT else self._values.intern(value) for value in found
            )
        else:
            terms = self._values.intern_all(found)
        return array("i", map(dict(zip(distinct, terms.tolist(), strict=True)).__getitem__, cells))

    def _filled(self, column: Column, terms: array[int], numbered: tuple[Value, ...]) -> array[int]:
        """The last rows' terms, with what the column gives to those that have none."""
        if column.counter:
            return self._counted(column, terms, {_DEFAULT, *map(self._values.intern, numbered)})
        if _DEFAULT not in terms:
            return terms
        term, default = NULL, column.default
        if column.generated:
            self.lacks_generated = True
        elif default and _RANDOM.fullmatch(default.text):
            self._notes.warn(f"`{self.schema.name}`.`{column.name}` gets new UUIDs from `{default.text}`")
            return array("i", (given or self._values.intern(str(uuid.uuid4())) for given in terms))
        elif default:
            try:
                value = Literals(default.dialect, self._notes.warn).cell(default.text)
            except GslError as error:
                cause = f"this row takes the default of `{column.name}`, but {error.cause}"
                place = self.place(self.size - len(terms) + terms.index(_DEFAULT))
                raise GslError(cause, place, error.hint) from None
            if not isinstance(value, Default):
                value = reading(column.type, default.dialect).convert(value)
                term = self._values.intern(check_text(value, default.place))
        return array("i", (given or term for given in terms))

    def _counted(self, column: Column, terms: array[int], asking: set[int]) -> array[int]:
        counter = column.counter
        assert counter
        follows = not self.schema.dialect.is_postgresql  # whose sequences know nothing of the rows
        if not follows and asking.isdisjoint(terms):
            return terms
        convert = reading(column.type, self.schema.dialect).convert
        for row, value in enumerate(self._values.decode_all(ids(term or NULL for term in terms))):
            if terms[row] in asking:
                if not counter.is_known:
                    cause = f"this row needs a number for `{column.name}`, whose sequence was set by a query"
                    raise GslError(cause, self.place(self.size - len(terms) + row), "give the row its number")
                terms[row] = self._values.intern(convert(counter.next))
                counter.next += counter.step
                self._numbered = True
            elif follows and type(value) is int and (value - counter.next) * counter.step >= 0:
                counter.next = value + counter.step
        return terms

    def compared(self, position: int) -> list[Hashable]:
        """A column such that what the database holds equal is equal. A null is `None`."""
        values: list[Hashable] = list(self._values.decode_all(ids(self.columns[position])))
        return list(map(folded, values)) if self.schema.ignores_case(position) else values

    def _resolve_conflicts(self) -> None:
        schema, conflicts = self.schema, self._conflicts
        self._conflicts = {}
        keys = [schema.positions(key) for key in (schema.primary_key, *schema.unique) if key]
        holders: dict[Hashable, int] = {}
        kept = [True] * self.size
        for row, own in enumerate(
            zip(*(zip(*map(self.compared, key), strict=True) for key in keys), strict=True)
        ):
            named = [(number, key) for number, key in enumerate(own) if None not in key]
            rivals = [holders[key] for key in named if key in holders and kept[holders[key]]]
            if rivals and conflicts.get(row) == "ignore":
                kept[row] = False
                continue
            for rival in rivals if row in conflicts else ():
                kept[rival] = False
            holders.update(dict.fromkeys(named, row))
        if all(kept):
            return
        if self._numbered and not schema.dialect.is_postgresql:
            cause = f"this row of `{schema.name}` gives way to another, so the numbers of later rows are not known"
            raise GslError(cause, self.place(kept.index(False)), "give the rows their numbers")
        self._notes.assume(f"{counted(kept.count(False), 'row')} of `{schema.name}` gave way to the same key")
        self.keep(kept)


def check_text(value: Value, place: Place) -> Value:
    """Escapes and binary literals can spell bytes that are no text."""
    if type(value) is str and SURROGATE.search(value):
        raise GslError("a text is not UTF-8", place, "name the file's encoding, such as --encoding cp1252")
    return value


def folded(value: Hashable) -> Hashable:
    """As a collation that ignores case compares it."""
    return value.casefold().rstrip(" ") if isinstance(value, str) else value
