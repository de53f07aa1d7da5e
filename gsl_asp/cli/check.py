"""`gsl check`"""

from __future__ import annotations

import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack

from gsl_asp.cli import flags, outputs, sources
from gsl_asp.cli.common import announce, read_rules, settings_of, show_stats
from gsl_asp.cli.console import HOLDS, UNDECIDED, VIOLATED
from gsl_asp.cli.progress import Progress
from gsl_asp.cli.protection import holds_no_input, protect
from gsl_asp.errors import GslError
from gsl_asp.formats.folders import Listing
from gsl_asp.reports.result import Notice, SourceResult
from gsl_asp.runs.job import Findings, Job, Queries
from gsl_asp.runs.run import Means, Run
from gsl_asp.solver import deadline
from gsl_asp.solver.checker import Checker
from gsl_asp.solver.notices import Coverage
from gsl_asp.solver.settings import limit

_ABSENCES = ("not_applicable", "unknown_name")


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(own)
    outputs.add_arguments(own)
    flags.fail_on(own)
    flags.skip_unsupported(own)
    flags.watching(own)
    flags.solving(own)
    flags.engine(own)
    flags.running(own)
    flags.with_queries(own)
    # An earlier report is no input, so the usual run need not keep a record of all that it reads.
    own.set_defaults(threatens=lambda options: not all(map(holds_no_input, outputs.files(options))))


def run(options: Namespace) -> int:
    start = time.perf_counter()
    with ExitStack() as stack:
        try:
            work = Run(_listed(options), options.combine, _means(options), stack)
            job = _job(options)
        except GslError as error:
            outputs.failed_before_start(options, error)
            raise
        reports = stack.enter_context(outputs.Outputs(options, job.book))
        job = job._replace(settings=reports.settings(job.settings))
        collector = _Collector(job, reports, Progress(work.count))
        notices = collector.collect(work, job)
        conforms = reports.finish(notices, announce(notices, options), time.perf_counter() - start)
    show_stats(collector.stats, options)
    return {True: HOLDS, False: VIOLATED, None: UNDECIDED}[conforms]


def _listed(options: Namespace) -> Sequence[Listing]:
    written = outputs.files(options)
    earlier = [name for name in (*written, options.baseline) if name and holds_no_input(name)]
    return sources.listed(options, written, earlier)


def _means(options: Namespace) -> Means:
    seconds, memory = deadline.time_limit(options.timeout), deadline.memory_limit(options.max_memory)
    return Means(limit(options.jobs, "--jobs"), seconds, memory, options.scheduler)


def _job(options: Namespace) -> Job:
    chosen, book = settings_of(options, fail_on=options.fail_on), read_rules(options)
    protect(outputs.files(options), [options.rules])
    job = Job(book.select(options.rule), chosen, options.source_format, sources.hints(options))
    if not options.with_queries:
        flags.refuse_idle(options, "--with-queries", "--max-nodes", "--max-rounds")
        return job
    from gsl_asp.queries.stage import limits

    queries = Queries(book.select_queries(None), limits(options.max_nodes, options.max_rounds))
    return job._replace(book=job.book.without_queries(), queries=queries)


class _Collector:
    """Hands each result to the reports as it comes, and keeps only what the notices need."""

    def __init__(self, job: Job, reports: outputs.Outputs, progress: Progress) -> None:
        opening = Checker(job.book, job.settings)  # it has the notices about the rules themselves
        self.stats, self._watcher = opening.stats, opening.watcher
        self._coverage = Coverage(job.book.lower(None, job.settings.semantics))
        self._reports, self._progress = reports, progress
        self._shares_terminal = sys.stdout.isatty()
        self._has_failed = False

    def collect(self, work: Run, job: Job) -> list[Notice]:
        try:
            results = self._results(work.findings(job, self._progress.show))
            sources.each_file(
                work.listings, work.combine, lambda _: self._add(next(results)), self._fail, self._watcher.add
            )
        finally:
            self._progress.clear()
        notices = [*self._watcher.notices(), *self._coverage.notices()]
        # What seems to occur nowhere may be in a file that could not be checked.
        return [notice for notice in notices if not (self._has_failed and notice.kind in _ABSENCES)]

    def _results(self, batches: Iterable[Findings]) -> Iterator[SourceResult]:
        for findings in batches:
            for watcher in findings.watchers:
                self._watcher.absorb(watcher)
            for measure in findings.measures:
                self.stats.add(measure)
            for result in findings.results:
                assert isinstance(result, SourceResult)
                yield result

    def _add(self, result: SourceResult) -> GslError | None:
        if result.error or self._shares_terminal:
            self._progress.clear()
        if not result.error:
            self._coverage.add(result)
            self._reports.add(result)
        return result.error

    def _fail(self, name: str, error: GslError) -> None:
        self._has_failed = True
        self._reports.add(SourceResult(name, None, error, ()))
