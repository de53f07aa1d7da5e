"""The reports that a check writes, each fed one result at a time."""

from __future__ import annotations

import gzip
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from itertools import chain
from typing import NamedTuple, Self

from gsl_asp.cli import flags
from gsl_asp.cli.console import complain, deliver, has_colour
from gsl_asp.errors import GslError, Place, as_gsl_error
from gsl_asp.output import Spool, refuse_unwritable
from gsl_asp.reports import writers
from gsl_asp.reports.baseline import Baseline
from gsl_asp.reports.result import Notice, SourceResult, listing_at_most
from gsl_asp.reports.summary import Run, Summary
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings, one_of


def add_arguments(own: ArgumentParser) -> None:
    flags.format(own, writers.FORMATS)
    flag = own.add_argument_group("reports").add_argument
    flag(
        "--report",
        metavar="[FORMAT=]FILE",
        action="append",
        default=[],
        help="write this report too; may be repeated",
    )
    flag(
        "--max-violations",
        metavar="N",
        type=int,
        help="how many to list for each rule and file, 0 for all (20 in text); counts stay exact",
    )
    about = "accept the violations listed there, and fail only on new ones"
    flag("--baseline", metavar="FILE", type=flags.not_empty, help=about)
    about = "accept today's violations, and list them there"
    flag("--write-baseline", metavar="FILE", type=flags.not_empty, help=about)


class _Target(NamedTuple):
    format: writers.Format
    file: str | None  # none for standard output


def _targets(options: Namespace) -> list[_Target]:
    def target(format: str | None, file: str | None) -> _Target:
        known = writers.FORMATS[format] if format else writers.by_suffix(file or "")
        return _Target(known or writers.FORMATS["text"], None if file == "-" else file)

    more = []
    for given in options.report:
        format, equals, file = given.partition("=")
        if equals and format.isalnum() and file:
            more.append(target(one_of(format, list(writers.FORMATS), "report format"), file))
        elif writers.by_suffix(given):
            more.append(target(None, given))
        else:
            hint = f"write FORMAT=FILE, with one of {', '.join(writers.FORMATS)}"
            raise GslError(f"`--report {given}` does not tell a format and a file", hint=hint)
    is_replaced = not (options.format or options.output) and any(each.file is None for each in more)
    return more if is_replaced else [target(options.format, options.output), *more]


def files(options: Namespace) -> list[str]:
    """Every file that the run writes. None of them may be an input."""
    return [file for file in (*(t.file for t in _targets(options)), options.write_baseline) if file]


def holds_no_input(name: str | None) -> bool:
    """Whether a file is surely free to be written: it is not there, is empty, or is a report or a baseline."""
    if name is None or not os.path.isfile(name):
        return True
    with (
        suppress(OSError, EOFError),
        (gzip.open if name.lower().endswith(".gz") else open)(name, "rb") as file,
    ):
        start = file.read(600)
        return not start or writers.opens_a_report(start)
    return False


class _Output:
    def __init__(self, target: _Target, run: Run, listed: int | None, stack: ExitStack) -> None:
        self.target = target
        self.listed = target.format.listed if listed is None else listed
        self._writer = target.format.writer(run)
        self._spool = None if target.format.live and not target.file else stack.enter_context(Spool())
        self._has_begun = False

    def add(self, result: SourceResult) -> None:
        chunks = self._writer.add(listing_at_most(result, self.listed))
        if self._spool:
            self._spool.write(chunks)
        else:
            deliver(chain(self._head(Summary()), chunks), None)

    def _head(self, summary: Summary) -> Iterable[str]:
        has_begun, self._has_begun = self._has_begun, True
        return () if has_begun else self._writer.head(summary)

    def finish(self, summary: Summary) -> None:
        deliver(chain(self._head(summary), self._spool or (), self._writer.tail(summary)), self.target.file)


class Outputs:
    """If an error leaves the `with` block, the reports say so: an earlier one must not speak for this run."""

    def __init__(self, options: Namespace, book: Rulebook | None) -> None:
        """`book` has just the constraints that are checked."""
        self.summary = Summary()
        self._stack = ExitStack()
        self._outputs: list[_Output] = []
        self._options = options
        self._baseline: Baseline | None = None
        for target in _targets(options):
            colour = not target.file and has_colour(sys.stdout)
            run = Run(
                options.rules, book.document if book else None, options.fail_on, colour, bool(target.file)
            )
            self._outputs.append(_Output(target, run, options.max_violations, self._stack))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        with self._stack:
            if isinstance(error, Exception) and not isinstance(error, BrokenPipeError):
                self.give_up(as_gsl_error(error))

    def settings(self, chosen: Settings) -> Settings:
        """What the reports need of a checker. Call it before any data is read: it refuses bad flags."""
        listed = [output.listed for output in self._outputs]
        if min(listed) < 0:
            raise GslError(f"cannot list {min(listed)} violations", hint="give a whole number, or 0 for all")
        needs = {output.target.format.needs for output in self._outputs}
        options = self._options
        self._baseline = Baseline.of(
            options.baseline, options.write_baseline, rules=options.rule, fail_on=options.fail_on
        )
        self._refuse_bad_files()
        if self._baseline:
            listed.append(0)
            needs.add("fingerprints")
        return chosen._replace(
            max_violations=max(listed) if all(listed) else 0,
            excerpts="excerpts" in needs,
            fingerprints="fingerprints" in needs,
        )

    def _refuse_bad_files(self) -> None:
        if sum(output.target.file is None for output in self._outputs) > 1:
            raise GslError("two reports cannot share standard output", hint="give one of them a file")
        taken = {os.path.realpath(self._options.baseline)} if self._options.baseline else set()
        for file in files(self._options):
            refuse_unwritable(file)
            if os.path.realpath(file) in taken:
                raise GslError("this file is named twice", Place(file), "give each report a file of its own")
            taken.add(os.path.realpath(file))

    def add(self, result: SourceResult) -> None:
        if self._baseline:
            result = self._baseline.judge(result)
        self.summary.add(result)
        for output in self._outputs:
            output.add(result)

    def finish(self, notices: Iterable[Notice], error: GslError | None, seconds: float) -> bool | None:
        """Completes every report, and gives `conforms`."""
        summary = self.summary
        summary.notices, summary.error, summary.seconds = tuple(notices), error, seconds
        if self._baseline:
            self._settle(self._baseline)
        self._outputs.sort(key=lambda output: output.target.file is not None)
        while self._outputs:  # files first, since a closed pipe ends the run
            self._outputs.pop().finish(summary)
        return summary.conforms

    def _settle(self, baseline: Baseline) -> None:
        if self._options.combine and self.summary.checked:
            for name in self._options.data:
                baseline.cover(name)
        self.summary.baseline = baseline.acceptance()
        if self.summary.checked and not self.summary.error:
            baseline.save()

    def give_up(self, error: GslError) -> None:
        """The inputs may not all be known, so only an earlier report is replaced."""
        self.summary.error = error
        options = self._options
        named = options.rules, *options.data, options.baseline, options.write_baseline
        kept = {os.path.realpath(name) for name in named if name}
        while self._outputs:
            output = self._outputs.pop()
            format, file = output.target
            is_free = holds_no_input(file) and not (file and os.path.realpath(file) in kept)
            if is_free and (file or format.name != "text"):
                try:
                    output.finish(self.summary)
                except GslError as failure:
                    if str(failure) != str(error):
                        complain(failure)


def failed_before_start(options: Namespace, error: GslError) -> None:
    with Outputs(options, None) as outputs:
        outputs.give_up(error)
