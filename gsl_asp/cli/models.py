"""`gsl models`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags
from gsl_asp.cli.common import json_text
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.language.loader import bundled_names
from gsl_asp.reports.models import comparison_text, list_text, parameters

_FORMATS = ("text", "json")


def add_arguments(own: ArgumentParser) -> None:
    own.add_argument(
        "models", metavar="MODEL", nargs="*", help="a bundled model's name, or a .gsl file that declares one"
    )
    flags.format(own, _FORMATS)


def run(options: Namespace) -> int:
    found = [model for name in options.models or bundled_names() for model in parameters(name)]
    if flags.format_of(options, _FORMATS) == "json":
        deliver([json_text([each.to_dict() for each in found])], options.output)
    else:
        deliver(comparison_text(found) if options.models else list_text(found), options.output)
    return HOLDS
