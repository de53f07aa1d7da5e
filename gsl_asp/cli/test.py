"""`gsl test`"""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Final, NamedTuple

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import announce, json_text, read_rules, settings_of, timed
from gsl_asp.cli.console import HOLDS, UNDECIDED, VIOLATED, complain, deliver, has_colour
from gsl_asp.errors import GslError, Place, as_gsl_error, suggestion, unreadable
from gsl_asp.formats import folders
from gsl_asp.reports.examples import EXPECTATIONS, Trial, Trials, trials_text
from gsl_asp.reports.result import Notice, SourceResult
from gsl_asp.solver.checker import Checker
from gsl_asp.solver.deadline import LimitError
from gsl_asp.solver.notices import notice_at
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings

_LAYOUT: Final = "an example is a file in FOLDER/RULE/pass or FOLDER/RULE/fail"
_FORMATS: Final = ("text", "json")
_LISTED: Final = 5


class _Example(NamedTuple):
    rule: str
    expected: str
    name: str


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(own, "?", "the folder with RULE/pass/ and RULE/fail/; by default tests/ beside the rules")
    flags.format(own, _FORMATS)
    flags.skip_unsupported(own)
    own.add_argument("--strict", action="store_true", help="exit 2 if a rule lacks examples, or one is idle")
    flags.solving(own)
    flags.with_queries(own)


def run(options: Namespace) -> int:
    options.format = flags.format_of(options, _FORMATS)
    if not options.with_queries:
        flags.refuse_idle(options, "--with-queries", "--max-nodes", "--max-rounds")
    whole, chosen = read_rules(options), settings_of(options, _LISTED)
    book = whole.select(options.rule)
    folder = options.data or os.path.join(os.path.dirname(options.rules), "tests")
    notices: list[Notice] = []
    known = [*whole.by_schema, *_names(whole)]
    examples = [e for e in _examples(folder, known, options, notices) if _is_chosen(e.name, options)]
    if not examples:
        raise GslError("there is no example to try", Place(folder), _LAYOUT)

    # A schema is tried as a whole, and one of its rules only if that has examples of its own.
    tested = {example.rule for example in examples}
    spared = {name for own in book.by_schema.values() for name in own} - tested
    schemas = [name for name in book.by_schema if not options.rule or name in options.rule]
    subjects = [*schemas, *(name for name in _names(book) if name not in spared)]

    def try_all() -> Iterator[Trial]:
        for name in subjects:
            own = [example for example in examples if example.rule == name]
            yield from _try(book.select(name), name, own, chosen, options, notices)

    trials = timed(options, lambda: tuple(try_all()))
    untested = tuple(name for name in subjects if name not in tested)
    notices = list(dict.fromkeys(notices))  # each rule's checker repeats those about the rules file
    found = Trials(trials, untested, tuple(notices), announce(notices, options))
    colour = not options.output and has_colour(sys.stdout)
    chunks = [json_text(found.to_dict())] if options.format == "json" else trials_text(found, colour)
    deliver(chunks, options.output, is_prose=options.format == "text")
    return {True: HOLDS, False: VIOLATED, None: UNDECIDED}[found.ok]


def _names(book: Rulebook) -> list[str]:
    return [rule.name.text for rule in book.document.constraints]


def _is_chosen(name: str, options: Namespace) -> bool:
    if not (options.include or options.exclude):
        return True
    choice = folders.Choice(options.include, options.exclude)
    return any(listing.files for listing in folders.list_files([name], options.source_format, choice))


def _entries(folder: str) -> list[tuple[str, str]]:
    try:
        return [(name, os.path.join(folder, name)) for name in sorted(os.listdir(folder)) if name[0] != "."]
    except OSError as error:
        cause = unreadable(error, folder).cause.replace("this file", "this folder of examples")
        raise GslError(cause, Place(folder), _LAYOUT) from None


def _examples(
    folder: str, rules: Sequence[str], options: Namespace, notes: list[Notice]
) -> Iterator[_Example]:
    """An example that is out of place would never be tried, so it is an error."""

    def is_data(path: str) -> bool:
        return os.path.isdir(path) or folders.is_data(path, options.source_format)

    skipped = []
    for rule, below in _entries(folder):
        if not os.path.isdir(below):
            continue
        if rule not in rules:
            raise GslError(
                f"there is no constraint called `{rule}`", Place(below), suggestion(rule, rules, _LAYOUT)
            )
        if options.rule and rule not in options.rule:
            continue
        for expected, path in _entries(below):
            if expected not in EXPECTATIONS or not os.path.isdir(path):
                if is_data(path):
                    raise GslError("this is in neither `pass` nor `fail`", Place(path), _LAYOUT)
                continue
            names = [name for _, name in _entries(path)]
            data = list(filter(is_data, names))
            skipped += [name for name in names if name not in data]
            yield from (
                _Example(rule, expected, name) for name in ([path] if options.combine and data else data)
            )
    if skipped:
        notes.append(Notice("skipped", folders.skipped_note(skipped), file=folder))


def _try(
    book: Rulebook,
    subject: str,
    examples: Sequence[_Example],
    chosen: Settings,
    options: Namespace,
    notices: list[Notice],
) -> Iterator[Trial]:
    """`book` has one constraint, or those of a schema."""
    lowered = book.lower(None, chosen.semantics)[0]
    rule, checker = lowered.rule.name._replace(text=subject), Checker(book.without_queries(), chosen)
    querier = None
    if options.with_queries:
        from gsl_asp.queries.results import Querier
        from gsl_asp.queries.stage import limits

        most = limits(options.max_nodes, options.max_rounds)
        querier = Querier(book.select_queries(None), chosen, most, checker.stats, checker.watcher)
    for _, expected, name in examples:
        try:
            own = {"data": [name], "combine": os.path.isdir(name), "output": None}
            graph = sources.one_graph(Namespace(**vars(options) | own))
            (result,) = checker.results([querier.default(graph).graph if querier else graph])
        except LimitError:
            raise
        except Exception as error:
            result = SourceResult(name, None, as_gsl_error(error, name), ())
            complain(as_gsl_error(error, name), error)
        violated = tuple(each for each in result.rules if each.violation_count)
        result = replace(result, rules=(violated or result.rules)[:1])
        if expected == "pass" and not lowered.forbids and result.rules and not result.rules[0].applicable:
            message = f"this example passes only because `{rule.text}` applies nowhere in it"
            notices.append(Notice("not_applicable", message, "`gsl show` lists its names", rule.text, name))
        yield Trial(rule.text, expected, result)
    notices += checker.watcher.notices()
    if lacking := [word for word in EXPECTATIONS if all(e.expected != word for e in examples)]:
        message = f"`{rule.text}` has no example that must {' or '.join(lacking)}"
        notices.append(notice_at("untested", message, None, rule.text, rule.span))
