"""The reports that a check writes, each fed one result at a time."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import ExitStack
from itertools import chain
from typing import NamedTuple, Self

from gsl_asp.cli import flags
from gsl_asp.cli.console import complain, deliver, has_colour
from gsl_asp.cli.protection import holds_no_input, identity, protect
from gsl_asp.errors import GslError, Place, as_gsl_error
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.output import Spool, refuse_unwritable, write_files, write_whole
from gsl_asp.reports import writers
from gsl_asp.reports.baseline import Baseline
from gsl_asp.reports.result import Notice, SourceResult, listing_at_most
from gsl_asp.reports.summary import Run, Summary
from gsl_asp.runs import reads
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
            self.show(chain(self._head(Summary()), chunks))

    def _head(self, summary: Summary) -> Iterable[str]:
        has_begun, self._has_begun = self._has_begun, True
        return () if has_begun else self._writer.head(summary)

    def rest(self, summary: Summary) -> Iterable[str]:
        """All that has not been shown yet."""
        return chain(self._head(summary), self._spool or (), self._writer.tail(summary))

    def show(self, chunks: Iterable[str]) -> None:
        deliver(chunks, None, is_prose=self.target.format.name == "text")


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
        with reads.peeking(options.write_baseline or ""):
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
        taken = {identity(self._options.baseline)} if self._options.baseline else set()
        for file in files(self._options):
            refuse_unwritable(file)
            if identity(file) in taken:
                raise GslError("this file is named twice", Place(file), "give each report a file of its own")
            taken.add(identity(file))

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
        protect(files(self._options))
        contents = self._settled(self._baseline) if self._baseline else {}
        contents |= {each.target.file: each.rest(summary) for each in self._outputs if each.target.file}
        self._outputs = [each for each in self._outputs if not each.target.file]
        write_files(contents)  # files first, since a closed pipe ends the run
        while self._outputs:
            shown = self._outputs.pop()
            shown.show(shown.rest(summary))
        return summary.conforms

    def _settled(self, baseline: Baseline) -> dict[str, Iterable[str]]:
        """The file of the baseline, if it is to be written."""
        if self._options.combine and self.summary.checked:
            for name in self._options.data:
                baseline.cover(without_secrets(name))
        self.summary.baseline = baseline.acceptance()
        return baseline.files() if self.summary.checked and not self.summary.error else {}

    def give_up(self, error: GslError) -> None:
        """The inputs may not all be known, so only an earlier report is replaced."""
        self.summary.error = error
        options = self._options
        named = options.rules, *options.data, options.baseline, options.write_baseline
        kept = {identity(name) for name in named if name}
        while self._outputs:
            output = self._outputs.pop()
            format, file = output.target
            is_free = holds_no_input(file) and not (file and identity(file) in kept)
            if is_free and (file or format.name != "text"):
                try:
                    if file:
                        write_whole(file, output.rest(self.summary))
                    else:
                        output.show(output.rest(self.summary))
                except GslError as failure:
                    if str(failure) != str(error):
                        complain(failure)


def failed_before_start(options: Namespace, error: GslError) -> None:
    with Outputs(options, None) as outputs:
        outputs.give_up(error)
