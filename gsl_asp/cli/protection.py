"""No command overwrites one of its inputs, under whichever name."""

from __future__ import annotations

import os
import stat
import zlib
from collections.abc import Iterable
from contextlib import suppress

from gsl_asp.errors import GslError, Place
from gsl_asp.reports.writers import opens_a_report
from gsl_asp.runs import reads

Identity = tuple[int, int] | str


class InputAsOutputError(GslError):
    """It ends the whole run, where other failures end only that of one file."""


def protect(written: Iterable[str | None], unread: Iterable[str] = ()) -> None:
    """Refuses to write what has been read so far, or what is still to be read."""
    threatened = {identity(name): name for name in written if name and name != "-" and os.path.isfile(name)}
    if not threatened:
        return
    inputs: list[str | int] = [*unread, *reads.recorded(), 0]  # standard input may be a file
    for name in inputs:
        if output := threatened.get(identity(name)):
            raise InputAsOutputError(
                "the output would overwrite this input", Place(output), "give it another name"
            )


def identity(name: str | int) -> Identity:
    """The same for all names of a file, and for all spellings of one that is not there yet."""
    with suppress(OSError, ValueError):
        if stat.S_ISREG((found := os.stat(name)).st_mode) and found.st_ino:  # some drives number no file
            return found.st_dev, found.st_ino
    with suppress(OSError, ValueError):
        return os.path.normcase(os.path.realpath(name)) if isinstance(name, str) else ""
    return ""


def holds_no_input(name: str | None) -> bool:
    """Whether a file is surely free to be written: it is not there, is empty, or is a report or a baseline."""
    import gzip

    if name is None or not os.path.isfile(name):
        return True
    opened = gzip.open if name.lower().endswith(".gz") else open
    with suppress(OSError, EOFError, zlib.error), reads.peeking(name), opened(name, "rb") as file:
        start = file.read(600)
        return not start or opens_a_report(start)
    return False
