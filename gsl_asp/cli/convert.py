"""`gsl convert`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags, saving, sources
from gsl_asp.cli.common import json_text, tell_of_reading
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.conversion.converter import to_files
from gsl_asp.conversion.keys import given_keys
from gsl_asp.conversion.reshaping import Reshaping, reshaped
from gsl_asp.errors import GslError, printable
from gsl_asp.formats import writers
from gsl_asp.lab.bounds import model_named
from gsl_asp.language.loader import bundled_names
from gsl_asp.reports.result import FORMAT


def add_arguments(own: ArgumentParser) -> None:
    flags.data(
        own, help="IN, which with --combine may be several files or a folder; then OUT, unless -o names it"
    )
    own.add_argument("--to", metavar="MODEL", help="a bundled model, or a .gsl file that declares one")
    saving.add_arguments(own)
    flag = own.add_argument_group("keys as labels").add_argument
    flag(
        "--key", metavar="[KIND=]NAME,...", action="append", default=[], help="a key, where none is declared"
    )
    flag("--swap", action="store_true", help="let keys and the names of attributes swap levels")
    flag("--pivot", metavar="NAME=VALUE", help="make an attribute of each NAME, which holds the VALUE")
    flag("--unpivot", metavar="NAME=VALUE", help="make a row of each attribute, with its NAME and VALUE")
    own.add_argument(
        "--strict", action="store_true", help="write nothing, and exit 2, if anything would be lost"
    )
    own.add_argument("--format", choices=("text", "json"), default="text", help="of the account")


def run(options: Namespace) -> int:
    if options.output is None:
        raise GslError("there is no file to write", hint="gsl convert IN OUT")
    writers.candidates(options.output, options.output_format)
    if options.to not in bundled_names() and any(options.to == writer.format for writer in writers.WRITERS):
        raise GslError(f"--to names a model, and `{options.to}` is a format", hint=f"write --as {options.to}")
    model = model_named(options.to)
    graph = sources.one_graph(options)
    keys, how = given_keys(options.key), Reshaping(options.swap, options.pivot, options.unpivot)
    shaped = reshaped(graph, keys, how) if any(how) else graph
    converted = to_files(shaped, options.output, options.output_format, model, () if any(how) else keys)
    tell_of_reading(graph.name, graph.warnings)
    if options.strict:
        converted.refuse_losses()
    saving.save([converted], announce=options.format == "text")
    models, files = {"from": graph.model.name, "to": converted.graph.model.name}, list(converted.files)
    if options.format == "json":
        deliver(
            [json_text({"format": FORMAT, **models, "files": files, **converted.account.to_dict()})], None
        )
    else:
        verdict = "with losses" if converted.account.lost else "without loss"
        deliver(
            [printable(f"{', '.join(files)}: {models['from']} to {models['to']}, {verdict}") + "\n"], None
        )
    return HOLDS
