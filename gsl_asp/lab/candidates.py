"""The values that a search tries: a few of each class that the rules' tests tell apart."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from typing import Final, NamedTuple

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Expression
from gsl_asp.compiler.scalars import Scalars
from gsl_asp.graph.dictionary import Dictionary
from gsl_asp.lab.counts import COMPARING, constants_in
from gsl_asp.lab.pools import ARITHMETIC, pool
from gsl_asp.lab.vocabulary import Group, Vocabulary
from gsl_asp.models.model import Column
from gsl_asp.values.comparison import ORDERINGS, number_of, ordered, text_of, time_of
from gsl_asp.values.spelling import read_boolean, write
from gsl_asp.values.types import Element, Unknown, Value, type_name

MOST_DISTINCT: Final = 12  # values of one class
MOST_CONSTANTS: Final = 300  # each is tested on the values around all others

_EXACT: Final = COMPARING | {"type"}
_FOR_COMPUTING: Final = 3  # values of one class, since functions of several are tried on all combinations
_MOST_PINNED: Final = 8
_ANY: Final = Column("", "any")


class Candidate(NamedTuple):
    value: Value
    odd: bool  # it is there for the sake of a rare case, such as "018" beside 18


class Candidates:
    def __init__(self, vocabulary: Vocabulary, nodes: int, today: date) -> None:
        self.constructs: set[str] = set()  # those for which the candidates may be too few
        if vocabulary.has_open_counts:
            self.constructs.add("a count of links or values that is not just compared with a number")
        self._vocabulary, self._nodes = vocabulary, nodes
        self._scalars = Scalars(Dictionary(), today)

    def of(self, group: Group, columns: Sequence[Column] = ()) -> list[Candidate]:
        """Enough for each of these columns. Without any, for a place that takes every value."""
        constants = [*group.pinned, *(value for test in group.tests for value in self._constants(test))]
        constants = list({(type(value), value): value for value in constants}.values())
        if len(constants) > MOST_CONSTANTS:
            self.constructs.add(f"more than {MOST_CONSTANTS} constants for one value")
            del constants[MOST_CONSTANTS:]
        functions = {function for test in group.tests for function in _functions(test)}
        joint = [test for test in group.tests if len(core.inputs_of(test)) > 1]
        computes = group.summed or any(set(_functions(test)) - _EXACT for test in joint)
        self.constructs.update(map(_construct, functions - _EXACT), ["`sum`"] * group.summed)
        if functions & ORDERINGS.keys() and any(map(_is_part_of_a_date, constants)):
            self.constructs.update(
                "a value that is compared with a date and with a part of one"
                for constant in constants
                if isinstance(constant, date)
            )
        count = self._count(group, computes)
        pinned = list(group.pinned)
        if any(not self._vocabulary.is_stored(v) for test in joint for v in core.inputs_of(test)):
            self.constructs.add("a value that is compared with a count or a node")
            pinned += range(self._nodes + 2)
        domains = [column.domain for column in columns]
        listed = [value for domain in domains if isinstance(domain, tuple) for value in domain]
        types = {domain for domain in domains if isinstance(domain, str)}
        has_tags = self._vocabulary.model.defines_shorthand("stands_for")
        values = pool(constants, functions | types | ({"+"} if group.summed else set()), count, has_tags)
        if computes:
            pinned += [*values[:_MOST_PINNED], *([0, 1] if group.summed or functions & ARITHMETIC else [])]
        values = [*values, *listed]
        in_order = group.ordered or any(ORDERINGS.keys() & set(_functions(test)) for test in joint)
        classes = self._classes(group, values, constants if in_order else [])
        # Values of several types may be equal, or have no order. Only a test between two can tell.
        others = 2 if in_order and not computes else int(bool(joint or group.ordered or group.summed))
        found: dict[tuple[object, Value], bool] = {
            (type(value), value): False for value in pinned if value is not None
        }
        for column in columns or [_ANY]:
            fitting = [[value for value in own if column.refusal(value) is None] for own in classes]
            for value, odd in (chosen for own in fitting for chosen in _few(own, count, others)):
                found[type(value), value] = odd and found.get((type(value), value), True)
        candidates = [Candidate(v, odd or _is_odd(v, constants)) for (_, v), odd in found.items()]
        if group.room is not None and len(candidates) > group.room:
            self.constructs.add("a formula that reads many values at once")
            candidates.sort(key=lambda own: (own.odd, not (computes and own.value in (0, 1))))
            del candidates[group.room :]
        group.offered = max(group.offered, len(candidates))
        return candidates

    def _count(self, group: Group, computes: bool) -> int:
        """How many values of one class may be needed at once: one for each node at each of its places."""
        repeats = [self._vocabulary.repeats.get(slot.which, 1) for slot in group.slots if slot.what == "key"]
        if not group.related:  # then copies of one value do, unless the model keeps each statement once
            builds = (build for build in self._vocabulary.model.builds if build.head.name.text == "value")
            return min(max([1, *repeats]), MOST_DISTINCT) if any(build.shared for build in builds) else 1
        places = sum(slot.what in ("key", "node", "edge") for slot in group.slots)
        demanded = group.compared * group.each * (self._nodes if group.exclusive else 1)
        wanted = max(group.most, places * (self._nodes if group.across else 1), demanded, *repeats, 2)
        if computes:
            return min(wanted, _FOR_COMPUTING)
        if wanted > MOST_DISTINCT:
            self.constructs.add(f"more than {MOST_DISTINCT} different values that are compared or counted")
        return min(wanted, MOST_DISTINCT)

    def _constants(self, test: Expression) -> Iterator[Value]:
        for part in constants_in(test):
            value = next(self._scalars.stream(part, {}))
            if not isinstance(value, Unknown | Element):
                yield value

    def _classes(self, group: Group, values: list[Value], marks: Sequence[Value]) -> list[list[Value]]:
        """No test of one variable tells the values of a class apart, nor does their order with the marks."""
        results = [
            self._scalars.stream(test, {core.inputs_of(test)[0]: values})
            for test in group.tests
            if len(core.inputs_of(test)) == 1
        ]
        classes: dict[Hashable, list[Value]] = {}
        for value, *own in zip(values, *results, strict=True):
            # What an aggregate computes from a value is no verdict, and would give each a class of its own.
            verdicts = tuple(result if isinstance(result, bool | Unknown) else None for result in own)
            place = tuple(ordered("<", value, mark) for mark in marks)
            classes.setdefault((verdicts, place, value in group.pinned), []).append(value)
        return list(classes.values())


def _few(values: list[Value], count: int, others: int) -> Iterator[Candidate]:
    """The first so many of the first scale that has them, and `others` of each other scale."""
    scales: dict[Hashable, list[Value]] = {}
    for value in values:
        scales.setdefault(_scale(value), []).append(value)
    missing = count
    for number, own in enumerate(scales.values()):
        taken = own[: max(missing, others)]
        missing -= len(taken)
        yield from (Candidate(value, number > 0) for value in taken)


def _scale(value: Value) -> Hashable:
    """Values of one scale compare alike with those of any other."""
    text = text_of(value)
    if text is None:
        return type_name(value) if number_of(value) is None else "number"
    number = number_of(text)
    if number is not None:
        return "numeral", write(number) == text
    return "text", type_name(time_of(text)), read_boolean(text) is None


def _is_part_of_a_date(value: Value) -> bool:
    """As "2020-05" is, which lies among the strings that spell dates."""
    text = text_of(value) or ""
    return text[:1].isdigit() and number_of(text) is None and time_of(text) is None


def _is_odd(value: Value, constants: Sequence[Value]) -> bool:
    if value in constants:
        return False
    if isinstance(value, str):
        return _scale(value) != _scale("a") or not value.isprintable()
    number = number_of(value)
    return number is not None and (number < 0 or number.denominator > 1)


def _functions(expression: Expression) -> Iterator[str]:
    """Those that are applied to a variable."""
    if isinstance(expression, Apply) and core.inputs_of(expression):
        yield expression.function
        for argument in expression.arguments:
            yield from _functions(argument)


def _construct(function: str) -> str:
    return f"`{function}`" if function.isidentifier() else "arithmetic"
