"""Writing a graph, for the commands that make one."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from gsl_asp.cli.common import tell
from gsl_asp.cli.protection import protect
from gsl_asp.conversion.converter import Converted
from gsl_asp.errors import GslError
from gsl_asp.formats import writers
from gsl_asp.output import write_files


def add_arguments(own: ArgumentParser) -> None:
    about = "the format to write, where the name leaves it open: such as apoc, neo4j-csv or cbt"
    own.add_argument("--as", dest="output_format", metavar="FORMAT", help=about)


def save(results: Sequence[Converted], announce: bool = True) -> None:
    """All of them, or none."""
    files = {name: content for result in results for name, content in result.files.items()}
    protect(files)
    write_files(files, makes_folder=any(result.is_folder for result in results))
    tell(notice for result in results if announce for notice in result.account.notices())


def target(options: Namespace) -> str | None:
    """The file of `-o`, once it is known that a graph can be written under that name."""
    if options.output in (None, "-"):
        if options.output_format:
            raise GslError("--as does nothing without a file to write", hint="add -o FILE, or drop --as")
        return None
    writers.candidates(options.output, options.output_format)
    return str(options.output)
