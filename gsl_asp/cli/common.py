"""What several commands do."""

from __future__ import annotations

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from gsl_asp.cli.console import complain, has_colour, remark
from gsl_asp.cli.protection import protect
from gsl_asp.errors import GslError, Place, counted
from gsl_asp.formats import registry
from gsl_asp.formats.input import Hints
from gsl_asp.reports.result import DOUBTS, Notice
from gsl_asp.reports.text import notice_text, table_text
from gsl_asp.schemas.registry import language_of
from gsl_asp.solver import deadline, rulebook
from gsl_asp.solver.settings import Settings, settings
from gsl_asp.solver.stats import Stats

_T = TypeVar("_T")


def settings_of(options: Namespace, max_violations: int = 0, fail_on: str = "error") -> Settings:
    chosen = options.matching, options.negation, options.engine, not options.no_optimize, options.today
    return settings(*chosen, max_violations, fail_on, options.new_nodes)


def read_rules(options: Namespace, name: str | None = None) -> rulebook.Rulebook:
    """By default those of RULES."""
    name = options.rules if name is None else name
    is_data = any(format.name != "gsl" for format in registry.by_suffix(name)[1])
    if is_data and not language_of(name):
        raise GslError("this is a data file", Place(name), "rules come first, then data")
    hints = Hints(None, _encoding(name, options), dialect=options.dialect, allow_folder=options.allow_folder)
    book = rulebook.from_file(name, hints, getattr(options, "skip_unsupported", False))
    protect([options.output])
    return book


def _encoding(schema: str, options: Namespace) -> str | None:
    """`--encoding` is often meant for the data alone, so a schema that is sound UTF-8 is read as that."""
    if options.encoding and language_of(schema) and os.path.isfile(schema):
        try:
            registry.identify(schema, language_of(schema), Hints())[1].text()
        except GslError:
            return str(options.encoding)
    return None


def json_text(content: object) -> str:
    return json.dumps(content, indent=1) + "\n"


def tell(notices: Iterable[Notice], strict: bool = False) -> None:
    for notice in notices:
        remark(notice_text(notice, strict, has_colour(sys.stderr)))


def tell_of_reading(name: str, warnings: Iterable[str]) -> None:
    tell(Notice("reading", warning, file=name) for warning in warnings)


def announce(notices: Sequence[Notice], options: Namespace) -> GslError | None:
    """Shows the notices, and gives the failure that `--strict` makes of them."""
    tell(notices, options.strict)
    doubts = sum(notice.kind in DOUBTS for notice in notices)
    if not (options.strict and doubts):
        return None
    error = GslError(f"--strict does not let {counted(doubts, 'notice')} pass")
    complain(error)
    return error


def show_stats(stats: Stats, options: Namespace) -> None:
    if not options.stats:
        return
    rows = [["", "stage", "seconds", "peak MB", "facts"]]
    for subject, stage, seconds, peak, facts in (
        vars(measure).values() for measure in stats.measures.values()
    ):
        megabytes, count = "" if peak is None else f"{peak / 1e6:,.0f}", "" if facts is None else f"{facts:,}"
        rows.append([subject, stage, f"{seconds:.3f}", megabytes, count])
    remark("".join(table_text(rows, right=[2, 3, 4])))


def timed(options: Namespace, work: Callable[[], _T]) -> _T:
    """Output is no part of the work, so that it is whole or absent."""
    return deadline.within(options.timeout, work)
