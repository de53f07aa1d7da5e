"""Keeps a search within bounds where one formula reads many values, since all their combinations are grounded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import prod
from typing import Final

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Body, Program, Var
from gsl_asp.errors import GslError
from gsl_asp.lab.vocabulary import Vocabulary

MOST_COMBINATIONS: Final = 100_000

_RATIONED: Final = 20_000  # combinations, where not all can be tried anyway


class TooLargeError(GslError):
    """No search can be made. The cause is the construct that is to blame."""


def ration(goals: Iterable[Program], vocabulary: Vocabulary) -> bool:
    """Gives less `room` to the groups whose candidates have too many combinations, and says whether any did."""
    rationed = False
    for goal in goals:
        bodies = [goal.body, *(clause.body for own in goal.definitions.values() for clause in own)]
        for variables in (own for body in bodies for own in _read_together(body, frozenset())):
            groups = [vocabulary.group(variable) for variable in variables if vocabulary.is_stored(variable)]
            if prod(group.offered + 1 for group in groups) > MOST_COMBINATIONS:  # the one more is null
                room = int(_RATIONED ** (1 / len(groups))) - 1
                if room < 1:
                    raise TooLargeError(f"a formula that reads {len(groups)} values at once")
                for group in groups:
                    group.room = min(room, group.room or room)
                rationed = True
    return rationed


def _read_together(body: Body, outer: frozenset[Var]) -> Iterator[frozenset[Var]]:
    scope = outer | core.bound_by(body)
    for literal in body:
        yield core.needs(literal, scope)
        for inner in core.bodies_of(literal):
            yield from _read_together(inner, scope)
