"""Results go to standard output or a file; everything else goes to standard error."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Final, TextIO

from gsl_asp.cli.protection import protect
from gsl_asp.errors import GslError, printable
from gsl_asp.output import write_whole

HOLDS: Final = 0
VIOLATED: Final = 1
UNDECIDED: Final = 2

_WINDOWS_TERMINALS: Final = ("WT_SESSION", "TERM_PROGRAM", "TERM")  # the old console shows escape codes
_LOG_COMMAND: Final = re.compile(r"#(?=#(vso)?\[)")
_UNUSUAL: Final = re.compile(r"[^\t\n\r -~]+|\r(?!\n)")


def has_colour(stream: TextIO) -> bool:
    is_able = os.name != "nt" or any(map(os.environ.get, _WINDOWS_TERMINALS))
    return is_able and stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def deliver(chunks: Iterable[str], output: str | None, is_prose: bool = False) -> None:
    """Prose is for people: it has escaped the users' text itself, and may have colours."""
    if output not in (None, "-"):
        protect([output])
        return write_whole(output, chunks)
    if is_prose:
        chunks = map(_for_a_log, chunks)
    elif sys.stdout.isatty():  # CSV and XML hold some control characters as they are
        chunks = (_UNUSUAL.sub(lambda found: printable(found[0]), chunk) for chunk in chunks)
    try:
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise GslError(f"cannot write the result: {(error.strerror or str(error)).lower()}") from None
    return None


def remark(text: str) -> None:
    with suppress(OSError):
        sys.stderr.write(_for_a_log(text))


def _for_a_log(text: str) -> str:
    """GitHub and Azure obey `##[` and `##vso[` anywhere in a line of a job's output."""
    return _LOG_COMMAND.sub(r"\\x23", text) if "##" in text else text


def complain(error: GslError, origin: BaseException | None = None) -> None:
    if origin and os.environ.get("GSL_TRACEBACK"):
        import traceback

        remark("".join(traceback.format_exception(origin)))
    word = "\x1b[1;31merror\x1b[0m" if has_colour(sys.stderr) else "error"
    remark(f"{word}: {error}\n")
