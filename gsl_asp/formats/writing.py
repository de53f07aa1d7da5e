"""What the writers share: notes on what they encode, names that a format allows, and columns as text."""

from __future__ import annotations

import os
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Context, Decimal
from fractions import Fraction
from pathlib import PurePath
from typing import Any, Final, TypeVar

import numpy as np

from gsl_asp.formats import registry
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.table import Numbers
from gsl_asp.values.spelling import quote, write
from gsl_asp.values.types import Interval, Iri, NonFinite, Record, Set, Text, Typed, Value, local_name

T = TypeVar("T")
H = TypeVar("H", bound=Hashable)

UNNAMED: Final = "link"  # where a format wants a name, and a link has none
LINES_PER_CHUNK: Final = 16384

_PLAIN: Final = frozenset({str, int, bool, type(None)})
_NEEDS_QUOTES: Final = re.compile(r'[",;|\t\r\n]|^[\s#\ufeff]|\s$|^$')
_NOT_IN_FILE_NAMES: Final = re.compile(
    r'[\0-\x1f\x7f/\\:*?"<>|\ud800-\udfff]|^[. ]|^$|^(?=(?i:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))'
)


class Notes:
    """Counts what a format has no place for."""

    def __init__(self, values: Dictionary) -> None:
        self.values = values
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}
        self._weight = 1

    def add(self, what: str, count: int = 1, example: str | None = None) -> None:
        if count:
            self._counts[what] += count * self._weight
            if example is not None:
                self._examples.setdefault(what, f", such as {example}")

    def lines(self) -> list[str]:
        return [f"{what}: {count:,}{self._examples.get(what, '')}" for what, count in self._counts.items()]

    def each(self, terms: Ids, convert: Callable[[Value], T]) -> list[T]:
        """Converts each distinct value once. What `convert` notes counts for all its uses."""
        distinct, positions, uses = np.unique(terms, return_inverse=True, return_counts=True)
        found = []
        for value, count in zip(self.values.decode_all(distinct), uses.tolist(), strict=True):
            self._weight = count
            found.append(convert(value))
        self._weight = 1
        return list(map(found.__getitem__, positions.tolist()))

    def names(self, terms: Ids, unnamed: str = UNNAMED) -> list[str]:
        """For a format without namespaces. A bare name in a rule means the same before and after."""

        def name(value: Value) -> str:
            if value is None:
                self.add(f"missing names written as {quote(unnamed)}")
            return unnamed if value is None else name_of(value)

        return self.each(terms, name)

    def renamed(
        self, names: Iterable[str], fit: Callable[[str], str], what: str, taken: Taken | None = None
    ) -> dict[str, str]:
        """A different name that fits for each. Those that fit already have the first claim."""
        taken = taken or Taken()
        fitted = {name: fit(name) for name in dict.fromkeys(names)}
        for name in [name for name, new in fitted.items() if new != name or not taken.claim(name)]:
            fitted[name] = taken.fresh(fitted[name])
            self.add(f"{what} renamed", example=f"{quote(name[:60])} to {quote(fitted[name][:60])}")
        return fitted

    def plain(self, value: Value, keeps: tuple[type, ...] = ()) -> Any:
        """Null, a boolean, a number whose digits end, or a string; or a value of a type that the format `keeps`."""
        value = value.value if isinstance(value, Typed) else value
        if type(value) in _PLAIN:
            return value
        if isinstance(value, keeps):
            return value
        if isinstance(value, Fraction):
            if not pow(10, value.denominator.bit_length(), value.denominator):
                return value
            self.add("numbers whose digits do not end, rounded to 17")
            return Fraction(Context(17).divide(Decimal(value.numerator), Decimal(value.denominator)))
        if isinstance(value, date | Interval | NonFinite | Iri | Record | Set):
            kinds = {
                Interval: "intervals",
                NonFinite: "infinities and NaN",
                Iri: "IRIs",
                Record: "records",
                Set: "sets",
            }
            self.add(f"{kinds.get(type(value), 'dates and date-times')} written as text")
            return write(value)
        return value.text if isinstance(value, Text) else value


class Taken:
    """Names that are in use."""

    def __init__(self, names: Iterable[str] = (), fold: Callable[[str], str] = str) -> None:
        self._fold = fold
        self._names = set(map(fold, names))
        self._tried: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return self._fold(name) in self._names

    def claim(self, name: str) -> bool:
        known = len(self._names)
        self._names.add(self._fold(name))
        return len(self._names) > known

    def fresh(self, wanted: str) -> str:
        name = wanted
        while not self.claim(name):
            self._tried[wanted] = self._tried.get(wanted, 1) + 1
            name = f"{wanted}_{self._tried[wanted]}"
        return name


def name_of(value: Value) -> str:
    name = local_name(value)
    return write(value) if name is None else name


def digits(value: Value) -> str:
    """As `write`, but a whole decimal keeps its point."""
    text = write(value)
    return text + ".0" if type(value) is Fraction and value.denominator == 1 else text


def groups(keys: Iterable[H]) -> dict[H, Numbers]:
    """The positions of each key, in the order in which they first occur."""
    numbers: dict[H, int] = {}
    codes = np.fromiter((numbers.setdefault(key, len(numbers)) for key in keys), np.int64)
    parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(numbers, parts, strict=False))


def in_order(*columns: Ids) -> list[Ids]:
    """Rows by their first column, which follows the source."""
    order = np.argsort(columns[0], kind="stable")
    return [column[order] for column in columns]


def chunks(texts: Sequence[str]) -> Iterator[str]:
    return ("".join(texts[at : at + LINES_PER_CHUNK]) for at in range(0, len(texts), LINES_PER_CHUNK))


def _is_folder(name: str) -> bool:
    return os.path.isdir(name) or name.endswith(("/", os.sep))


def in_folder(name: str, parts: Mapping[str, T], suffix: str, notes: Notes) -> dict[str, T]:
    """A file for each part, in the folder that is called like the output without its suffix."""
    folder = name if _is_folder(name) else str(PurePath(name).with_name(registry.by_suffix(name)[0] or "_"))
    files = notes.renamed(parts, _file_name, "files", Taken(fold=_as_file_systems_compare))
    return {os.path.join(folder, files[part] + suffix): content for part, content in parts.items()}


def table_files(name: str, tables: Mapping[str, T], suffix: str, notes: Notes) -> dict[str, T]:
    """A single table is the file itself."""
    if len(tables) > 1 or _is_folder(name):
        return in_folder(name, tables, suffix, notes)
    return dict(zip([name], tables.values(), strict=True))


def _as_file_systems_compare(name: str) -> str:
    """That of macOS ignores case, and whether an accent is a character of its own."""
    return unicodedata.normalize("NFD", name).casefold()


def _file_name(name: str) -> str:
    return _NOT_IN_FILE_NAMES.sub("_", name).encode()[:200].decode(errors="ignore")


def csv_cell(text: str | None) -> str:
    """Quoted wherever a reader that guesses the delimiter could go wrong."""
    if text is None:
        return ""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def csv_lines(header: Iterable[str | None], columns: Sequence[Sequence[str]], mark: str = ",") -> list[str]:
    """The columns hold what `csv_cell` made."""
    rows = map(mark.join, zip(*columns, strict=True))
    return [(row or '""') + "\n" for row in (mark.join(map(csv_cell, header)), *rows)]
