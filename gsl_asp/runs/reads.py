"""The files that a run has read, so that it overwrites none of them.

Python's audit event tells of each one. So an import, a DTD or a database's log counts without any reader
having to say so.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import PurePath
from typing import Any

_records: list[set[str]] = []  # not a context variable, since the work is done in other threads


@contextmanager
def recording() -> Iterator[None]:
    _listen()
    _records.append(set())
    try:
        yield
    finally:
        _records.pop()


def is_recording() -> bool:
    return bool(_records)


def add(names: Iterable[str]) -> None:
    if _records:
        _records[-1].update(names)


def recorded() -> list[str]:
    return list(_records[-1]) if _records else []


@contextmanager
def peeking(name: str) -> Iterator[None]:
    """A look at a file that does not make it an input."""
    spellings = {name, str(PurePath(name))}
    unread = [(record, spellings - record) for record in _records]
    try:
        yield
    finally:
        for record, names in unread:
            record.difference_update(names)


@cache
def _listen() -> None:
    def hear(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and _records:
            file, mode, _ = arguments
            if mode and "r" in mode and not isinstance(file, int):
                add([os.fsdecode(file)])

    sys.addaudithook(hear)
