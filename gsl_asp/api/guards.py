"""What every function does with its arguments and its failures."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from gsl_asp.errors import GslError, Place, as_gsl_error
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.reports.result import Notice

_T = TypeVar("_T")


def expect(given: object, wanted: type[_T], description: str) -> _T:
    if not isinstance(given, wanted):
        raise GslError(f"expected {description}, but got {type(given).__name__}")
    return given


def path_of(path: str | os.PathLike[str]) -> str:
    """Errors name their files, so none may be an address with a password."""
    name = source_of(path)
    if without_secrets(name) != name and not os.path.exists(name):
        raise GslError(
            "an address cannot stand here", Place(without_secrets(name)), "only `load` reads a database"
        )
    return name


def source_of(path: str | os.PathLike[str]) -> str:
    name = expect(os.fspath(path) if isinstance(path, os.PathLike) else path, str, "a path")
    if "\0" in name:
        raise GslError("the name of a file cannot hold a NUL character", Place(without_secrets(name)))
    return name


@contextmanager
def failures() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise as_gsl_error(error) from (None if isinstance(error, GslError) else error)


def warn(notices: Iterable[Notice]) -> None:
    """For the caller of a public function that has no report to put them in."""
    for notice in notices:
        warnings.warn("; ".join(filter(None, [notice.message, notice.hint])), stacklevel=3)
