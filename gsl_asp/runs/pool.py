"""Worker processes, watched from outside: only that holds a limit whatever the work is doing."""

from __future__ import annotations

import math
import pickle
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, Final, NamedTuple, Self, TypeVar

import psutil

from gsl_asp.errors import GslError
from gsl_asp.runs import reads, worker
from gsl_asp.solver import deadline
from gsl_asp.solver.deadline import GLANCE, LimitError, Subject, during, resident

_T = TypeVar("_T")

# clingo never frees a symbol, so a worker is replaced once it has grown, and has been worth its start.
GROWTH: Final = 30_000_000  # bytes since its first call
YOUTH: Final = 5.0  # seconds on a processor
PATIENCE: Final = 1.0  # seconds after which a run is long enough for all its workers


class Limits(NamedTuple):
    """Of one call."""

    seconds: float = math.inf
    memory: int | None = None


class CrashError(GslError):
    pass


class CannotWorkError(GslError):
    """No other call would fare better, so it ends the run."""


class StoppedError(Exception):
    """Nobody waits for the answer any more."""


class _Worker:
    def __init__(self) -> None:
        self.calls = 0
        self.has_started = False  # on the latest call
        self.idle_since = time.monotonic()
        self._settled = 0  # bytes
        self._messages: SimpleQueue[bytes | None] = SimpleQueue()
        try:
            self._log = tempfile.TemporaryFile()  # noqa: SIM115
            self._process = subprocess.Popen(
                worker.command(),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                env=worker.environment(),
            )
        except OSError as error:
            raise CannotWorkError(f"cannot start a worker process: {error}") from None
        self._pid = self._process.pid  # until it tells its own: in a venv on Windows, this is a launcher's
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as pipe:
            try:
                while message := worker.receive(pipe):
                    self._messages.put(message)
            finally:
                self._messages.put(None)

    def call(self, request: bytes, limits: Limits, is_wanted: Callable[[], bool]) -> tuple[str, Any]:
        """Whether it is "done" or has "failed", and the result or the error. After an exception, `stop` it."""
        assert self._process.stdin
        self.calls, self.has_started = self.calls + 1, False
        with suppress(OSError, ValueError):  # it has ended, as the next message tells
            worker.send(self._process.stdin, request)
        end, subject = math.inf, None
        while is_wanted():
            with suppress(Empty):
                message = self._messages.get(timeout=GLANCE if limits.memory else 5 * GLANCE)
                if message is None:
                    raise self._crash(subject)
                kind, content, read = pickle.loads(message)
                reads.add(read)
                if kind == "started":
                    self.has_started, self._pid, end = True, content, time.monotonic() + limits.seconds
                elif kind == "subject":
                    subject = content
                else:
                    return kind, content
            if time.monotonic() > end:
                raise deadline.out_of_time(limits.seconds, subject)
            if limits.memory and self.has_started and resident(self._pid) > limits.memory:
                raise deadline.out_of_memory(limits.memory, subject)
        raise StoppedError

    def _crash(self, subject: Subject | None) -> CrashError:
        status = self._process.wait()
        how, hint = f"with the status {status}", None
        with suppress(ValueError):
            how = f"by {signal.Signals(-status).name}"
        if how == "by SIGKILL":
            hint = "the system does that when memory runs out; try fewer --jobs, or --max-memory"
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2][:200]
        cause = f"the worker process crashed{during(subject)}: it was ended {how}"
        return CrashError(f"{cause} ({last_words})" if last_words else cause, None, hint)

    def is_worn(self) -> bool:
        size = resident(self._pid)
        self._settled = self._settled or size
        return size > self._settled + GROWTH and self._busy_seconds() > YOUTH

    def _busy_seconds(self) -> float:
        with suppress(psutil.Error):
            return sum(psutil.Process(self._pid).cpu_times()[:2])
        return math.inf

    def kill(self) -> None:
        self._process.kill()

    def stop(self) -> None:
        assert self._process.stdin
        self.kill()
        self._process.wait()
        self._log.close()
        with suppress(OSError):
            self._process.stdin.close()


class Pool:
    """Threads may share it. Some workers start at once, and up to `most` if the run turns out to be long."""

    def __init__(self, most: int, at_once: int = 0) -> None:
        self.most = most
        self._changed = threading.Condition()
        self._workers = [_Worker() for _ in range(min(most, at_once))]
        self._idle = self._workers.copy()
        self._grows_from = time.monotonic() + PATIENCE * bool(at_once)
        self._is_closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Calls that are under way raise a `StoppedError`."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
            for each in self._workers:
                each.kill()
            for each in self._workers:
                each.stop()

    def call(
        self,
        function: Callable[..., _T],
        arguments: tuple[object, ...],
        limits: Limits,
        is_wanted: Callable[[], bool] = lambda: True,
    ) -> _T:
        """Raises what the function raised, a `LimitError` or a `CrashError`."""
        request, is_retry = pickle.dumps((function, arguments, reads.is_recording())), False
        while True:
            chosen, is_sound = self._take(fresh=is_retry), False
            try:
                kind, content = chosen.call(request, limits, lambda: not self._is_closed and is_wanted())
                is_sound = True
            except (CrashError, LimitError) as error:
                if not chosen.has_started and is_retry:
                    raise CannotWorkError(f"cannot start a worker process: {error.cause}") from None
                # What an earlier call left in memory is not the fault of this one.
                if chosen.has_started and not (type(error) is LimitError and chosen.calls > 1):
                    raise
                is_retry = True
                continue
            finally:
                self._give_back(chosen, keep=is_sound and not chosen.is_worn())
            if kind == "failed":
                raise content
            result: _T = content
            return result

    def dismiss_idle(self, seconds: float) -> None:
        with self._changed:
            while self._idle and self._idle[0].idle_since + seconds < time.monotonic():
                self._give_back(self._idle.pop(0), keep=False)

    def _take(self, fresh: bool) -> _Worker:
        with self._changed:
            while not self._is_closed:
                if self._idle and not fresh:
                    return self._idle.pop()
                if self._idle and len(self._workers) == self.most:
                    self._give_back(self._idle.pop(), keep=False)
                is_due = fresh or not self._workers or time.monotonic() >= self._grows_from
                if is_due and len(self._workers) < self.most:
                    self._workers.append(_Worker())
                    return self._workers[-1]
                self._changed.wait(PATIENCE / 4)
        raise StoppedError

    def _give_back(self, used: _Worker, keep: bool) -> None:
        with self._changed:
            if keep:
                used.idle_since = time.monotonic()
                self._idle.append(used)
            else:
                used.stop()
                self._workers.remove(used)
            self._changed.notify()
