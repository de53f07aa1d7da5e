"""`gsl analyze`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags
from gsl_asp.cli.common import json_text, read_rules, settings_of, tell, timed
from gsl_asp.cli.console import HOLDS, UNDECIDED, VIOLATED, deliver
from gsl_asp.cli.protection import protect
from gsl_asp.cli.searching import searching
from gsl_asp.lab.analysis import analyze, selected, skipped
from gsl_asp.lab.bounds import model_named
from gsl_asp.solver.settings import limit

_FORMATS = ("text", "json")


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    own.add_argument(
        "other", metavar="OTHER_RULES", nargs="?", help="a second file, to ask if both say the same"
    )
    flags.format(own, _FORMATS)
    flags.skip_unsupported(own)
    flags.reading(own)
    searching(own)
    flags.solving(own)


def run(options: Namespace) -> int:
    names = [options.rules, *([] if options.other is None else [options.other])]
    books = selected([read_rules(options, name) for name in names], options.rule)
    settings, max_nodes = settings_of(options), limit(options.max_nodes, "--max-nodes", 0)
    model = model_named(options.model, *books)
    protect([options.output])
    tell([*(notice for book in books for notice in book.notices), *skipped(books)])
    found = timed(options, lambda: analyze(books, settings, max_nodes, model))
    is_json = flags.format_of(options, _FORMATS) == "json"
    deliver([json_text(found.to_dict()) if is_json else str(found)], options.output)
    verdict = found.consistent if options.other is None else found.equivalent
    return {True: HOLDS, False: VIOLATED, None: UNDECIDED}[verdict]
