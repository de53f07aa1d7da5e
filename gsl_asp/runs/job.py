"""What a worker does with a batch of files."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Final, NamedTuple

from gsl_asp.formats import folders, registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.input import Hints
from gsl_asp.formats.sent import NotSent, Sent
from gsl_asp.graph.graph import Graph
from gsl_asp.reports.result import SourceResult
from gsl_asp.runs.worker import portable
from gsl_asp.solver.checker import Checker
from gsl_asp.solver.notices import Watcher
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings
from gsl_asp.solver.stats import Measure

if TYPE_CHECKING:
    from gsl_asp.queries.stage import Limits

_NODES_AT_ONCE: Final = 300_000  # a batch is chosen by the size of its files, which may be packed


class Queries(NamedTuple):
    book: Rulebook
    limits: Limits


class Job(NamedTuple):
    """All that is the same for every file of a run."""

    book: Rulebook
    settings: Settings
    format: str | None
    hints: Hints
    queries: Queries | None = None  # to apply first
    scheduler: str | None = None  # of a cluster that solves the pieces of each graph
    memory: int | None = None  # for each such piece


class Together(NamedTuple):
    """Files that are one graph."""

    name: str
    listings: Sequence[folders.Listing]


Item = str | Together


class Wanted(NamedTuple):
    """A file cannot be read without this neighbour, or else without its folder."""

    neighbour: str | None


class Findings(NamedTuple):
    results: list[SourceResult | Wanted]  # one for each item
    watchers: list[Watcher]
    measures: list[Measure]


def undecided(item: Item, error: Exception) -> SourceResult:
    name = without_secrets(item) if isinstance(item, str) else item.name
    return SourceResult(name, None, portable(error, name), ())


class Runner:
    """Compiles the rules once for each model, and keeps nothing else from one batch to the next."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.checker = _checker(job)
        self._queried = _querying(job.queries, job.settings, self.checker) if job.queries else None

    def check(self, items: Sequence[Item], sent: Mapping[str, Sent]) -> Findings:
        """A file that fails does not stop the others."""
        results: dict[int, SourceResult | Wanted] = {}
        graphs: dict[int, Graph] = {}
        nodes = 0
        for number, item in enumerate(items):
            try:
                graphs[number] = self._read(item, sent)
                nodes += graphs[number].size
            except NotSent as missing:
                results[number] = Wanted(missing.neighbour)
            except Exception as error:
                results[number] = undecided(item, error)
            if nodes > _NODES_AT_ONCE or number == len(items) - 1:
                results |= self._results(graphs, items)
                graphs, nodes = {}, 0
        ordered = [results[number] for number in range(len(items))]
        return Findings(ordered, [self.checker.watcher.drain()], self.checker.stats.drain())

    def _read(self, item: Item, sent: Mapping[str, Sent]) -> Graph:
        format, hints = self._job.format, self._job.hints
        with self.checker.stats.measure("data", "read"):
            if isinstance(item, str):
                graph = registry.read(item, format, hints, sent.get(item))
            else:
                graph = folders.read_listed(item.listings, format, hints, sent)
        return self._queried(graph) if self._queried else graph

    def _results(self, graphs: Mapping[int, Graph], items: Sequence[Item]) -> dict[int, SourceResult]:
        try:
            return dict(zip(graphs, self.checker.results(list(graphs.values())), strict=True))
        except Exception as error:
            if len(graphs) == 1:
                return {number: undecided(items[number], error) for number in graphs}
        return {number: self._results({number: graph}, items)[number] for number, graph in graphs.items()}


def _checker(job: Job) -> Checker:
    if not job.scheduler:
        return Checker(job.book, job.settings)
    from gsl_asp.runs.spread import SpreadChecker

    return SpreadChecker(job.book, job.settings, job.scheduler, job.memory)


def _querying(queries: Queries, settings: Settings, checker: Checker) -> Callable[[Graph], Graph]:
    from gsl_asp.queries.results import Querier

    querier = Querier(queries.book, settings, queries.limits, checker.stats, checker.watcher)
    return lambda graph: querier.default(graph).graph


@lru_cache(maxsize=2)
def _runner(job: bytes) -> Runner:
    return Runner(pickle.loads(job))


def check_batch(job: bytes, items: Sequence[Item], sent: Mapping[str, Sent]) -> Findings:
    """The job comes pickled, so that a worker knows it again."""
    return _runner(job).check(items, sent)
