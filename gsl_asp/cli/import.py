"""`gsl import`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags
from gsl_asp.cli.common import tell
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.formats.input import Hints
from gsl_asp.schemas.registry import LANGUAGES, translate


def add_arguments(own: ArgumentParser) -> None:
    flag = own.add_argument
    flag("schema", metavar="SCHEMA", help="an XML Schema, SQL definitions, or Neo4j's constraints")
    about = f"{', '.join(LANGUAGES)}; by default the suffix decides"
    flag("--from", dest="language", metavar="LANGUAGE", help=about)
    flag("--typed", action="store_true", help="write the schema of a typed graph, from SQL or XML Schema")
    flag("--detailed", action="store_true", help="the same, with a node type for every XML element")
    flags.skip_unsupported(own)
    flags.reading(own)


def run(options: Namespace) -> int:
    hints = Hints(encoding=options.encoding, dialect=options.dialect, allow_folder=options.allow_folder)
    text, skipped = translate(
        options.schema, options.language, hints, options.skip_unsupported, options.typed, options.detailed
    )
    tell(skipped)
    deliver([text], options.output)
    return HOLDS
