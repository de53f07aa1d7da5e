"""The entry point. Whatever happens, the exit status is 0, 1 or 2, and a failure is 2."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from typing import NoReturn

from gsl_asp.cli.arguments import parse
from gsl_asp.cli.console import UNDECIDED, complain
from gsl_asp.errors import GslError, as_gsl_error
from gsl_asp.runs import reads
from gsl_asp.runs.worker import prepare_process
from gsl_asp.solver import deadline


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        options = parse(sys.argv[1:] if arguments is None else arguments)
        memory = deadline.memory_limit(getattr(options, "max_memory", None))
        with deadline.guarded(memory), reads.recording() if options.threatens(options) else nullcontext():
            status: int = options.run(options)
        return status
    except BrokenPipeError:
        return UNDECIDED
    except KeyboardInterrupt:
        complain(GslError("interrupted"))
    except Exception as error:
        complain(as_gsl_error(error), error)
    except SystemExit:  # --help
        raise
    except BaseException as error:  # a panic in a library, with which Python would exit with 1
        complain(as_gsl_error(RuntimeError(repr(error))), error)
    return UNDECIDED


def run() -> NoReturn:
    """`main` in a process of its own, which may be set up for speed and need not tidy up."""
    prepare_process()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # how a pipeline cancels a step
    # A stream that was closed is `None`. Results that have nowhere to go must fail; remarks need not.
    for name, mode in ("stdin", "r"), ("stdout", "r"), ("stderr", "w"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8"))  # noqa: SIM115
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace", newline="\n"
            )
    status = main()
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(status)
