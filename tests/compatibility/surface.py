"""The public surface as lines of text. Run as a module, it adds the new ones to `surface.txt`."""

import argparse
import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path

import gsl_asp
from gsl_asp.cli import arguments, console
from gsl_asp.compiler.lowering.formulae import NODE_FUNCTIONS
from gsl_asp.errors import Place
from gsl_asp.formats.registry import FORMATS
from gsl_asp.language.loader import bundled_names
from gsl_asp.reports import result
from gsl_asp.values.functions import FUNCTIONS

SNAPSHOT = Path(__file__).with_name("surface.txt")
REACHED = [result.SourceResult, result.RuleResult, result.Notice, result.Location, result.FailedClause]
REACHED += [result.Acceptance, Place]
"""Classes without a public name, whose objects users get."""


def parameters(name, function):
    yield name
    own = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(own):
        where = f"{position}: " if each.kind is not each.KEYWORD_ONLY else ""
        called = "_" if each.kind is each.POSITIONAL_ONLY else each.name
        yield f"{name}({where}{called}{'' if each.default is each.empty else f'={each.default!r}'})"


def members(owner):
    yield owner.__name__
    names = [*vars(owner), *(field.name for field in (fields(owner) if is_dataclass(owner) else ()))]
    for name in (name for name in names if not name.startswith("_")):
        member, whole = getattr(owner, name, None), f"{owner.__name__}.{name}"
        yield from parameters(whole, member) if inspect.isfunction(member) else [whole]


def python():
    for name in gsl_asp.__all__:
        public = getattr(gsl_asp, name)
        yield from parameters(name, public) if inspect.isfunction(public) else members(public)
    yield from parameters("Transaction", gsl_asp.Transaction)
    yield from (f"GslError.{name}" for name in vars(gsl_asp.GslError("")) if not name.startswith("_"))
    for owner in REACHED:
        yield from members(owner)


def commands():
    for command, parser in arguments.parser(arguments.COMMANDS)[1].items():
        positions = iter(range(9))
        for action in parser._actions:  # argparse has no public list of them
            if action.help is argparse.SUPPRESS:
                continue
            for name in action.option_strings or [f"#{next(positions)}"]:
                takes = "" if action.nargs == 0 else f" VALUE{action.nargs or ''}"
                default = (
                    "" if action.default in (None, False, [], argparse.SUPPRESS) else f" = {action.default}"
                )
                yield f"{command} {name}{takes}{default}"
                yield from (f"{command} {name} {choice}" for choice in action.choices or ())


def report_fields(schema, path=""):
    for name, part in schema.items():
        if isinstance(part, dict):
            yield from (f"{path}.{field}" for field in (part if name == "properties" else ()))
            yield from report_fields(
                part, path if name in ("properties", "items", "$defs") else f"{path}.{name}"
            )


def surface():
    schema = json.loads(Path(result.__file__).with_name("report.schema.json").read_text(encoding="utf-8"))
    parts = {
        "python": python(),
        "gsl": commands(),
        "exit": (f"{name} {getattr(console, name)}" for name in ("HOLDS", "VIOLATED", "UNDECIDED")),
        "format": (f"{each.name} {suffix}".strip() for each in FORMATS for suffix in ("", *each.suffixes)),
        "function": [*FUNCTIONS, *NODE_FUNCTIONS],
        "model": bundled_names(),
        "report": report_fields(schema),
    }
    return {f"{part} {line}" for part, lines in parts.items() for line in lines}


def recorded():
    return set(SNAPSHOT.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    SNAPSHOT.write_text("".join(f"{line}\n" for line in sorted(recorded() | surface())), encoding="utf-8")
