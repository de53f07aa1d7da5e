"""The files that a document may refer to."""

from __future__ import annotations

import re
from pathlib import Path

from gsl_asp.formats.input import Input
from gsl_asp.formats.sent import Elsewhere


def file_beside(source: Input, name: str) -> Path:
    """Raises a `ValueError` that says why, unless the file lies in the document's folder or the allowed one."""
    if re.match(r"[A-Za-z][\w+.-]+:|[/\\]{2}", name):
        raise ValueError("it is an address, and only files beside the document are read")
    if isinstance(source.path, Elsewhere):
        return source.path.beside(name)
    given = (source.path and source.path.parent, source.hints.allow_folder)
    folders = [Path(folder).resolve() for folder in given if folder]
    if not folders:
        raise ValueError("standard input has no folder; name one with --allow-folder")
    path = (folders[0] / name).resolve()
    below = [path.relative_to(folder).parts for folder in folders if path.is_relative_to(folder)]
    if not below:
        raise ValueError("it lies outside the document's folder, and --allow-folder does not cover it")
    if all(any(part.startswith(".") for part in parts) for parts in below):  # such as .env or .git/config
        raise ValueError("it is hidden, or lies in a hidden folder that --allow-folder does not name")
    if not path.is_file():
        raise ValueError("there is no such file")
    return path
