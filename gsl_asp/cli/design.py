"""`gsl design`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Final

from gsl_asp.cli import flags, saving, sources
from gsl_asp.cli.common import json_text, tell_of_reading
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.cli.protection import protect
from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.conversion.converter import to_files
from gsl_asp.designs import reading, report
from gsl_asp.designs.constraints import constraints
from gsl_asp.designs.migration import migrated
from gsl_asp.designs.partition import Design, design
from gsl_asp.designs.picture import picture
from gsl_asp.errors import GslError, Place, counted, printable
from gsl_asp.formats import registry, writers
from gsl_asp.formats.input import Hints

_FORMATS: Final[dict[str, Callable[[Design], str]]] = {
    "text": report.text,
    "json": lambda design: json_text(report.to_dict(design)),
    "svg": picture,
    "gsl": lambda design: constraints(design.template),
}
_MIGRATE: Final = "to migrate data: gsl design SCHEMA DATA -o OUT"


def add_arguments(own: ArgumentParser) -> None:
    own.add_argument("schema", metavar="SCHEMA", help="ER as text, an SQL script, or an SQLite file")
    flags.data(own, "*", "data to migrate to the design; -o names the property graph to write")
    flags.format(own, _FORMATS)
    own.add_argument(
        "--alternative", metavar="N", type=int, default=0, help="take this one of the listed alternatives"
    )
    saving.add_arguments(own)


def run(options: Namespace) -> int:
    protect([options.output], [options.schema])
    if options.data:
        if options.output in (None, "-"):
            raise GslError("there is no file to write the data to", hint=_MIGRATE)
        writers.writer_for(options.output, options.output_format, "property_graph", is_asked=True)
    elif options.output_format:
        raise GslError("--as is the format of migrated data, and there is no data", hint=_MIGRATE)
    else:
        options.format = options.format or _format_of(options)
    schema = reading.read(options.schema, Hints(encoding=options.encoding, dialect=options.dialect))
    tell_of_reading(schema.name, schema.warnings)
    chosen = design(schema, options.alternative)
    if options.data:
        _migrate(chosen, options)
    else:
        deliver([_FORMATS[options.format](chosen)], options.output)
    return HOLDS


def _format_of(options: Namespace) -> str:
    if flags.format_named(options.output) not in _FORMATS and registry.by_suffix(options.output or "")[1]:
        raise GslError("this names a data file, and there is no data", Place(options.output), _MIGRATE)
    return flags.format_of(options, _FORMATS)


def _migrate(chosen: Design, options: Namespace) -> None:
    """Standard output has the design if a format is asked for, and otherwise what was written."""
    shown = options.format and _FORMATS[options.format](chosen)
    graph, account = migrated(chosen.template, sources.one_graph(options))
    converted = to_files(graph, options.output, options.output_format)
    lost = (*account.lost, *converted.account.lost)
    converted = converted._replace(account=converted.account._replace(lost=lost))
    tell_of_reading(graph.name, graph.warnings)
    saving.save([converted])
    if not shown:
        view = Shorthand(graph)
        size = f"{counted(len(view.entities()), 'node')} and {counted(len(view.links()[0]), 'edge')}"
        verdict = "with losses" if lost else "without loss"
        shown = printable(f"{', '.join(converted.files)}: {size}, {verdict}") + "\n"
    deliver([shown], None)
