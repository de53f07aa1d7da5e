"""Schemas as rules."""

from __future__ import annotations

import os

from gsl_asp.api.guards import expect, failures, path_of, warn
from gsl_asp.formats.input import Hints
from gsl_asp.schemas.registry import translate


def import_schema(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    skip_unsupported: bool = False,
    typed: bool = False,
    detailed: bool = False,
    encoding: str | None = None,
    dialect: str | None = None,
    allow_folder: str | os.PathLike[str] | None = None,
) -> str:
    """The schema as GSL text, for `parse`. `format` is the flag `--from`. What is skipped gives a `UserWarning`."""
    with failures():
        folder = None if allow_folder is None else path_of(allow_folder)
        hints = Hints(encoding=encoding, dialect=dialect, allow_folder=folder)
        language = None if format is None else expect(format, str, "the name of a format")
        text, skipped = translate(path_of(path), language, hints, skip_unsupported, typed, detailed)
    warn(skipped)
    return text
