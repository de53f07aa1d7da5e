"""A worker process: it calls the functions that come on standard input, and answers on standard output."""

from __future__ import annotations

import gc
import importlib
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import nullcontext
from queue import SimpleQueue
from typing import IO, Any, NoReturn

from gsl_asp.errors import GslError, as_gsl_error
from gsl_asp.runs import reads
from gsl_asp.solver import deadline


def prepare_process() -> None:
    """Sets up for speed a process that does nothing but our work. NumPy must not have been imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that nothing uses
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # so that NumPy reuses what Arrow frees
    gc.set_threshold(200_000, 30, 30)


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes | None:
    """`None` if the other side has ended."""
    size = int.from_bytes(pipe.read(8))
    message = pipe.read(size)
    return message if size and len(message) == size else None


def serve() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    prepare_process()
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a library prints must not pass for an answer
    waiting: SimpleQueue[bytes] = SimpleQueue()
    told: set[str] = set()  # the files of which the parent knows that this call has read them

    def listen() -> NoReturn:
        """The pipe closes however the parent ends, and this thread sees that even while clingo grounds."""
        try:
            while request := receive(requests):
                waiting.put(request)
        finally:
            os._exit(0)

    def answer(kind: str, content: Any) -> None:
        read = set(reads.recorded()) - told
        told.update(read)
        send(answers, pickle.dumps((kind, content, read)))

    threading.Thread(target=listen, daemon=True).start()
    importlib.import_module("gsl_asp.runs.job")  # while the parent still reads the rules
    gc.freeze()
    deadline.observer.set(lambda subject: answer("subject", subject))
    while True:
        request = waiting.get()
        told.clear()
        answer("started", os.getpid())
        try:
            function, arguments, is_recorded = pickle.loads(request)
            with reads.recording() if is_recorded else nullcontext():
                answer(*_outcome(function, arguments))
        except Exception as error:  # in pickling
            answer("failed", portable(error))
        gc.collect()  # a few objects in cycles hold on to all the arrays of a batch


def _outcome(function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[str, object]:
    try:
        return "done", function(*arguments)
    except Exception as error:
        return "failed", portable(error)


def portable(error: Exception, file: str | None = None) -> GslError:
    """An error that can be pickled and holds on to no data. Its traceback, if wanted, becomes a note."""
    failure = as_gsl_error(error, file)
    copy = Exception.__new__(type(failure))
    copy.__dict__.update((key, getattr(failure, key)) for key in vars(GslError("")))
    copy.args = (failure.cause,)
    if os.environ.get("GSL_TRACEBACK"):
        import traceback

        copy.add_note("".join(traceback.format_exception(error)))
    return copy


def environment() -> dict[str, str]:
    """glibc would hand the arrays of each batch back to the system, only to fault their pages in again."""
    return {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20), **os.environ}


def command() -> list[str]:
    """Starts this Python with this process's modules, and none from the working directory."""
    start = "import sys; sys.path[:] = sys.argv[1:]; from gsl_asp.runs.worker import serve; serve()"
    flags = ["-P", *["-E"] * sys.flags.ignore_environment, "-X", f"utf8={sys.flags.utf8_mode}"]
    return [sys.executable, *flags, "-c", start, *map(str, sys.path)]
