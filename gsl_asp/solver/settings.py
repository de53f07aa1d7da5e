"""The switches of a run, checked once for the command line and the Python interface alike."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

from gsl_asp.compiler import passes
from gsl_asp.compiler.core import Program
from gsl_asp.compiler.encode import ENGINES
from gsl_asp.compiler.lowering.rules import Lowered, Semantics
from gsl_asp.errors import GslError, suggestion
from gsl_asp.language.syntax import MATCHINGS, NEGATIONS, NEW_NODES, SEVERITIES
from gsl_asp.values.comparison import day_of, time_of


class Settings(NamedTuple):
    semantics: Semantics
    engine: str
    passes: frozenset[str]
    today: date
    max_violations: int  # listed for each rule; 0 for all
    fail_on: str
    excerpts: bool = False  # each listed violation gets its piece of data, to be drawn
    fingerprints: bool = False  # each listed violation gets its identity

    def program(self, lowered: Lowered) -> Program:
        embedding = lowered.embedding if self.engine == "models" else None
        return lowered.program._replace(embedding=embedding, whole_graph=True)


def settings(
    matching: str = MATCHINGS[0],
    negation: str = NEGATIONS[0],
    engine: str = ENGINES[0],
    optimize: bool | Collection[str] = True,
    today: date | str | None = None,
    max_violations: int = 0,
    fail_on: str = "error",
    new_nodes: str = NEW_NODES[0],
) -> Settings:
    """`optimize` may list the passes to run."""
    if isinstance(optimize, bool):
        optimize = passes.NAMES if optimize else ()
    day = datetime.now(UTC) if today is None else time_of(today)
    if day is None:
        raise GslError(f"today cannot be `{today}`", hint="write a date like 2020-01-31")
    if not isinstance(max_violations, int) or max_violations < 0:
        raise GslError(f"cannot list {max_violations} violations", hint="give a whole number, or 0 for all")
    return Settings(
        Semantics(
            one_of(matching, MATCHINGS, "matching"),
            one_of(negation, NEGATIONS, "negation"),
            one_of(new_nodes, NEW_NODES, "way to make new nodes"),
        ),
        one_of(engine, ENGINES, "engine"),
        frozenset(one_of(name, passes.NAMES, "pass") for name in words(optimize, "optimize")),
        day_of(day),
        max_violations,
        one_of(fail_on, SEVERITIES, "severity"),
    )


def limit(given: int | None, flag: str, least: int = 1) -> int | None:
    if given is not None and (isinstance(given, bool) or not isinstance(given, int) or given < least):
        raise GslError(f"{flag} cannot be {given!r}", hint=f"give a whole number of at least {least}")
    return given


def words(given: str | Collection[str], what: str) -> list[str]:
    if not isinstance(given, Collection) or not all(isinstance(word, str) for word in given):
        raise GslError(f"`{what}` cannot be {given!r}", hint="give a name, or a list of names")
    return [given] if isinstance(given, str) else list(given)


def one_of(word: str, known: Sequence[str], what: str) -> str:
    if word not in known:
        hints = suggestion(str(word), known), f"choose from {', '.join(known)}"
        raise GslError(f"there is no {what} called `{word}`", hint=" Or ".join(filter(None, hints)))
    return word
