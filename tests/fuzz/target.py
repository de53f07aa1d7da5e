"""What is fuzzed. Each module in `targets/` has a dict `TARGETS`, by name."""

import pkgutil
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.input import Input


class Target(NamedTuple):
    parse: Callable[[bytes], object]
    samples: Sequence[str | bytes]  # valid input, to be mutated

    def corpus(self):
        return [sample.encode() if isinstance(sample, str) else sample for sample in self.samples]

    def attempt(self, content):
        """Raises unless the outcome is a result, or a `GslError` that can be shown."""
        try:
            self.parse(content)
        except GslError as error:
            assert not str(error).startswith("internal error"), error


def reader(format, *samples):
    (known,) = (each for each in registry.FORMATS if each.name == format)

    def read(content):
        source = Input("data" + known.suffixes[0], content, "data")
        known.recognises(source)
        return known.load().read(source)

    return Target(read, samples)


def targets():
    modules = pkgutil.iter_modules([str(Path(__file__).parent / "targets")])
    found = (import_module(f"tests.fuzz.targets.{module.name}").TARGETS for module in modules)
    return {name: target for each in found for name, target in each.items()}
