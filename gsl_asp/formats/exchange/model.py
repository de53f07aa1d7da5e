"""The "model" of the exchange format: the name of a bundled model, or the lines that declare another."""

from __future__ import annotations

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import Scanner
from gsl_asp.formats.json_values import string
from gsl_asp.models.declare import bundled, from_text
from gsl_asp.models.model import Model


def write_model(model: Model) -> str:
    if model.bundled:
        return string(model.name)
    lines = model.text.removesuffix("\n").split("\n")
    return '{"gsl": [\n  ' + ",\n  ".join(map(string, lines)) + "\n ]}"


def read_model(scanner: Scanner, source: Input) -> Model:
    start = scanner.fork()
    match scanner.value():
        case str(name):
            try:
                return bundled(name)
            except GslError as error:
                raise start.error(error.cause, error.hint) from None
        case {"gsl": list(lines), **rest} if not rest and all(isinstance(line, str) for line in lines):
            return _embedded(lines, start, source)
    raise start.error(
        '"model" must name a bundled model, or hold the lines that declare one',
        'write "plain", or {"gsl": ["model mine {", "node <name>", "edge <name>", "}"]}',
    )


def _embedded(lines: list[str], start: Scanner, source: Input) -> Model:
    # Faults that show only once rules use the model are reported under this name.
    name = f"the model embedded in {source.name}"
    try:
        return from_text("\n".join(lines) + "\n", name)
    except GslError as error:
        file_lines = [start.line]
        for _ in start.members():
            for line in start.items():
                file_lines += [line] * (start.value().count("\n") + 1)
        inner = min(error.place.line or 0, len(file_lines) - 1) if error.place.file == name else 0
        where = f"line {inner} of the embedded model" if inner else "the embedded model"
        raise source.error(f"in {where}: {error.cause}", file_lines[inner], error.hint) from None
