"""Many values around some constants, the plainest first. `candidates` keeps those that the rules tell apart."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from fractions import Fraction
from itertools import pairwise, permutations
from math import ceil, floor
from string import ascii_lowercase
from typing import Final

from gsl_asp.lab.matching_texts import texts_matching
from gsl_asp.values.comparison import day_of, number_of, text_of, time_of
from gsl_asp.values.composites import make_record, make_set
from gsl_asp.values.functions import simplest
from gsl_asp.values.spelling import write
from gsl_asp.values.times import instant
from gsl_asp.values.types import Interval, Iri, NonFinite, Number, Text, Unknown, Value, split_name

ARITHMETIC: Final = frozenset({"+", "-", "*", "/", "%", "abs", "round"})

_OF_DATES: Final = frozenset({"date", "datetime", "year", "month", "day", "days_between", "years_between"})
_OF_INTERVALS: Final = frozenset({"interval", "start", "end", "before", "during", "overlaps", "meets"})
_OF_TEXTS: Final = frozenset(
    {"matches", "length", "lower", "upper", "trim", "starts_with", "ends_with", "contains", "substring"}
    | {"concat", "replace", "lang"}
)
_LETTERS: Final = [*ascii_lowercase, *(a + b for a in ascii_lowercase for b in ascii_lowercase)]
_SOME_DAY: Final = date(2000, 1, 1)
_MOST_COMBINED: Final = 6  # constants
_LONGEST: Final = 10_000  # characters


def pool(constants: Sequence[Value], functions: Collection[str], count: int, has_tags: bool) -> list[Value]:
    """The constants, and `count` values of each type in each gap between them and beyond them.

    `functions` are those applied to the values. One that is named like a type asks for that type.
    """
    used = set(functions)
    all_types = bool(used & {"type", "datatype"})
    numbers = [number for number in map(number_of, constants) if number is not None]
    texts = [text for text in map(text_of, constants) if text is not None]
    intervals = [constant for constant in constants if isinstance(constant, Interval)]
    times = [time for time in map(time_of, constants) if time]
    times += [end for interval in intervals for span in interval.spans for end in span if end]
    wants_intervals = bool(intervals or used & _OF_INTERVALS)
    wants_times = bool(times or used & _OF_DATES or wants_intervals)

    plain = [*_numbers([*numbers, *(_combined(numbers) if used & ARITHMETIC else ())], count)]
    moments = [*_times([*times, *_computed_times(times, numbers, used)], count)] * (wants_times or all_types)
    words = [*(_computed_texts(texts, numbers, used) if used & _OF_TEXTS else ()), *_words(texts, count)]
    families: list[tuple[bool, Iterable[Value]]] = [
        (wants_intervals, _intervals(moments) if wants_intervals or all_types else ()),
        (wants_times, moments),
        (not used & _OF_TEXTS and bool(numbers or not texts), plain),
        (True, words),
    ]
    families.sort(key=lambda family: not family[0])
    patterns = texts if "matches" in used else []
    found = [constant for constant in constants if constant not in patterns]
    found += [*(value for _, family in families for value in family), True, False]
    if all_types or "iri" in used or any(isinstance(constant, Iri) for constant in constants):
        found += [Iri(f"http://example.org/{number + 1}") for number in range(count)]
    if all_types:
        found += [*map(Fraction, plain), *NonFinite, *_composites(count + len(constants))]
    found += [*map(write, plain), *map(write, moments), "true", "false"]
    found += [write(number) + ("0" if number.denominator > 1 else ".0") for number in plain]
    found += _respelt([*numbers, *times], count + sum(map(_is_read, texts)))
    found += [Text(text, lang) for text in texts for lang in _LETTERS[: count * has_tags]]
    names = (split_name(constant) for constant in constants if isinstance(constant, Iri))
    found += [Text(name[1], namespace=name[0]) for name in names if name and name[0]]
    found += [text + "\0" * (number + 1) for text in ["", *texts] for number in range(count)]
    return [value for value in {(type(v), v): v for v in found}.values() if value is not None]


def _numbers(anchors: list[Number], count: int) -> Iterator[Number]:
    yield from anchors
    marks = sorted(set(anchors)) or [0]
    for low, high in pairwise([*marks, marks[-1] + count + 1]):
        yield from range(floor(low) + 1, min(floor(low) + count + 1, ceil(high)))
    yield from range(ceil(marks[0]) - bool(anchors), ceil(marks[0]) - count - 1, -1)
    for low, high in pairwise([marks[0] - 1, *marks, marks[-1] + 1]):
        # Halves, then tenths and so on: a decimal that ends, even between two that do not.
        step, inside = Fraction(1, 2), list[Number]()
        while len(inside) < count:
            near = (step * (floor(low / step) + number + 1) for number in range(2 * count))
            inside += [n for n in near if n < high and n.denominator > 1 and n not in inside]
            step /= 5 if step == Fraction(1, 2) else 10
        yield from inside[:count]


def _combined(numbers: list[Number]) -> Iterator[Number]:
    """Where `x + a = b` and the like change their truth."""
    yield from (0, *(-number for number in numbers))
    for a, b in permutations(list(dict.fromkeys(numbers))[:_MOST_COMBINED], 2):
        yield from map(simplest, (a + b, a - b, a * b, Fraction(a, b or 1)))


def _is_read(text: str) -> bool:
    return number_of(text) is not None or time_of(text) is not None


def _respelt(anchors: Sequence[Number | date], count: int) -> Iterator[str]:
    """Further strings that are read as the same number or instant."""
    for anchor in dict.fromkeys(anchors):
        for zeros in ("0" * (number + 1) for number in range(count)):
            if not isinstance(anchor, date):
                yield "-" * (anchor < 0) + zeros + write(anchor).removeprefix("-")
            elif isinstance(anchor, datetime):
                yield anchor.replace(tzinfo=None).isoformat(timespec="microseconds") + zeros


def _composites(count: int) -> Iterator[Value]:
    for number in range(1, count + 1):
        made = make_set(number), make_record("a", number)
        yield from (value for value in made if not isinstance(value, Unknown))


def _words(texts: list[str], count: int) -> Iterator[str]:
    yield from _LETTERS[: count + len(texts)]
    yield from (text + letter for text in texts for letter in _LETTERS[:count])
    yield from (letter.upper() for letter in _LETTERS[:count])
    yield ""


def _computed_texts(texts: list[str], numbers: list[Number], used: set[str]) -> Iterator[Value]:
    if "matches" in used:
        texts = [*(found for text in texts for found in texts_matching(text)), *texts]
    lengths = sorted({floor(n) + more for n in numbers for more in (-1, 0, 1) if 0 <= n < _LONGEST})
    for text in [*texts, "a"]:
        yield from (text, text.upper(), text.lower(), f"a{text}", f"{text}a", f"a{text}a", f" {text} ")
        for length in lengths:
            yield from (text.ljust(length, "a"), text.rjust(length, "a"), (text * length)[:length])
    yield from map("".join, permutations(list(dict.fromkeys(texts))[:_MOST_COMBINED], 2))
    if "lang" in used:
        yield from (Text("a", lang=text.lower()) for text in [*texts, "en"] if text)


def _later(moment: date, step: timedelta, numbers: Iterable[int]) -> Iterator[date]:
    for number in numbers:
        with suppress(OverflowError):
            yield moment + number * step


def _times(anchors: list[date], count: int) -> Iterator[date]:
    anchors = anchors or [_SOME_DAY]
    around = [*range(count + 1), *range(-1, -count - 1, -1)]
    yield from anchors
    for anchor in anchors:
        yield from _later(anchor, timedelta(days=1), around)
    for anchor in anchors:
        yield from _later(day_of(anchor), timedelta(days=1), around)
        for step in (timedelta(hours=1), timedelta(microseconds=1)):
            yield from _later(instant(anchor), step, around)


def _computed_times(times: list[date], numbers: list[Number], used: set[str]) -> Iterator[date]:
    starts = [*map(day_of, times)] or [_SOME_DAY]
    whole = [floor(number) for number in numbers[:_MOST_COMBINED]]
    yield from starts
    for start, number in ((start, number) for start in starts for number in whole):
        if "days_between" in used:
            yield from _later(start, timedelta(days=1), (number, -number))
        changes = [{part: number} for part in ("year", "month", "day") if part in used]
        changes += [{"year": start.year + sign * number} for sign in (1, -1) if "years_between" in used]
        for change in changes:
            with suppress(ValueError, OverflowError):
                yield start.replace(**change)


def _intervals(moments: list[date]) -> Iterator[Interval]:
    days = [day for day in dict.fromkeys(moments) if not isinstance(day, datetime)][: 2 * _MOST_COMBINED]
    yield from (Interval(((start, end),)) for start, end in permutations(sorted(days), 2) if start < end)
    yield from (Interval(((start, None),)) for start in days)
