"""The commands. Each is a module with `add_arguments(parser)` and `run(options)`, loaded only when it is named."""

from __future__ import annotations

import argparse
from collections.abc import Collection, Sequence
from importlib import import_module
from typing import Final, NoReturn

from gsl_asp.cli import flags, passwords
from gsl_asp.errors import GslError
from gsl_asp.version import VERSION

COMMANDS: Final = {
    "check": "check data against constraints",
    "test": "try rules on their examples",
    "match": "list the bindings of a pattern",
    "query": "apply queries to data",
    "repair": "find the fewest edits that make data satisfy constraints",
    "compare": "evaluate the same rules under each semantics",
    "analyze": "search for conflicts and implications among constraints",
    "compile": "print the answer-set program",
    "show": "tell how a file of data or rules was understood, or draw it",
    "convert": "translate data to another format or model",
    "infer": "write the rules that data obeys",
    "import": "translate a schema into constraints",
    "design": "design a graph database from an ER or SQL schema, and migrate data to it",
    "models": "list the models, or compare them side by side",
    "completion": "print a shell's completion script",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GslError(message, hint=f"see `{self.prog} --help`")


def _names_an_output(options: argparse.Namespace) -> bool:
    return options.output is not None


def parser(loaded: Collection[str]) -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The top one, and by name those of the commands that are `loaded`, which alone have their flags."""
    # A flag is never abbreviated: a later one would change what the abbreviation means.
    top = _Parser(
        prog="gsl",
        description="One rule language for tables, XML, JSON, RDF and property graphs.",
        epilog="Exit status: 0 the rules hold, 1 there are violations, 2 it could not be decided.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"gsl {VERSION}")
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)
    found: dict[str, argparse.ArgumentParser] = {}
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        own = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        if name in loaded:
            module, found[name] = import_module(f"gsl_asp.cli.{name}"), own
            own.set_defaults(command=name, run=module.run, timeout=None, threatens=_names_an_output)
            module.add_arguments(own)
            about = "write there, whole or not at all"
            own.add_argument("-o", "--output", metavar="FILE", type=flags.not_empty, help=about)
    return top, found


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """`run` in the result is the command's function, and `threatens` tells if it could overwrite an input."""
    top, named = parser(arguments[:1])
    try:
        # Intermixed, so that a flag may stand between RULES and DATA, also where DATA is optional.
        options = (
            named[arguments[0]].parse_intermixed_args(arguments[1:]) if named else top.parse_args(arguments)
        )
    except GslError as error:
        cause, hint = passwords.scrubbed(error.cause, arguments), error.hint
    else:
        if options.command == "convert" and options.output is None and len(options.data) > 1:
            options.output = options.data.pop()  # argparse cannot tell OUT from the last IN
        passwords.refuse_misplaced(options)
        return options
    raise GslError(cause, hint=hint)  # out here, it has no chain of exceptions that holds a password
