"""Writing a graph, for the commands that make one."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from itertools import product

from gsl_asp.cli import sources
from gsl_asp.cli.common import tell
from gsl_asp.conversion.converter import Converted
from gsl_asp.errors import GslError
from gsl_asp.formats import writers


def add_arguments(own: ArgumentParser) -> None:
    about = "the format to write, where the name leaves it open: such as apoc, neo4j-csv or cbt"
    own.add_argument("--as", dest="output_format", metavar="FORMAT", help=about)


def save(converted: Converted, options: Namespace, announce: bool = True) -> None:
    inputs = [*options.data, *filter(None, [getattr(options, "rules", None), getattr(options, "to", None)])]
    for name, given in product(converted.files, inputs):
        sources.protect(given, name)
    converted.save()
    tell(converted.account.notices() if announce else ())


def target(options: Namespace) -> str | None:
    """The file of `-o`, once it is known that a graph can be written under that name."""
    if options.output in (None, "-"):
        if options.output_format:
            raise GslError("--as does nothing without a file to write", hint="add -o FILE, or drop --as")
        return None
    writers.candidates(options.output, options.output_format)
    return str(options.output)
