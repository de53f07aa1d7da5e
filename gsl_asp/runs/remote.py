"""Sends files to a cluster, whose workers see none of our disks."""

from __future__ import annotations

import os
import pickle
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Final

from gsl_asp.formats.beside import file_beside
from gsl_asp.formats.input import Input
from gsl_asp.formats.sent import Sent
from gsl_asp.runs import batches
from gsl_asp.runs.cluster import Cluster
from gsl_asp.runs.job import Findings, Item, Job, Wanted, check_batch
from gsl_asp.runs.pool import Limits, Pool

LARGE: Final = 20_000_000  # bytes from which a file is read here, and only its pieces travel

Neighbours = dict[str, bytes | str]


class RemoteFiles:
    """A file that is large, alone or cannot travel is read in the `pool`, and then solved by the cluster."""

    def __init__(
        self,
        cluster: Cluster,
        pool: Pool,
        job: Job,
        sent: Mapping[str, Sent],
        limits: Limits,
        is_single: bool,
    ) -> None:
        self._cluster, self._limits, self._hints = cluster, limits, job.hints
        has_folder = job.hints.allow_folder is None or os.path.isdir(job.hints.allow_folder)
        self._all_stay = is_single or bool(job.hints.labels) or not has_folder
        self._sent = sent
        self._job = pickle.dumps(job._replace(hints=replace(job.hints, allow_folder=None)))
        spreading = job._replace(scheduler=cluster.address, memory=limits.memory)
        self._at_home = partial(batches.isolating, batches.in_pool(pool, pickle.dumps(spreading), sent))

    def check(self, items: Sequence[Item]) -> Findings:
        found = batches.isolating(self._abroad, items, self._limits)
        staying = [number for number, result in enumerate(found.results) if isinstance(result, Wanted)]
        if not staying:
            return found
        rest = self._at_home([items[number] for number in staying], self._limits)
        for number, result in zip(staying, rest.results, strict=True):
            found.results[number] = result
        return batches.joined([found, rest._replace(results=[])])

    def _abroad(self, items: Sequence[Item], limits: Limits) -> Findings:
        """The batch travels again for as long as its readers ask for further neighbours, such as a DTD."""
        folders: dict[str, Neighbours] = {}
        files = {
            item: Sent(content, folders.setdefault(os.path.dirname(item), {}))
            for item in items
            if isinstance(item, str) and (content := self._content(item)) is not None
        }
        found = Findings([], [], [])
        is_complete = not files
        while not is_complete:
            found = self._cluster.start(check_batch, (self._job, list(files), files), limits)()
            is_complete = True
            for name, result in zip(files, found.results, strict=True):
                if isinstance(result, Wanted) and result.neighbour is not None:
                    known, is_complete = folders[os.path.dirname(name)], False
                    if result.neighbour not in known:
                        known[result.neighbour] = self._neighbour(name, result.neighbour)
        results = iter(found.results)
        return found._replace(
            results=[
                next(results) if isinstance(item, str) and item in files else Wanted(None) for item in items
            ]
        )

    def _content(self, name: str) -> bytes | None:
        if self._all_stay or name in self._sent or not os.path.isfile(name) or batches.size_of(name) > LARGE:
            return None
        if "\\" in name:  # a reader takes the kind from the name, which systems would cut differently
            return None
        try:
            return Path(name).read_bytes()
        except OSError:
            return None  # the reader at home tells why

    def _neighbour(self, name: str, neighbour: str) -> bytes | str:
        """Only what a reader on this machine would be allowed to read."""
        try:
            return file_beside(Input(name, b"", "", Path(name), hints=self._hints), neighbour).read_bytes()
        except (OSError, ValueError, RuntimeError) as error:
            return getattr(error, "strerror", None) or str(error)
