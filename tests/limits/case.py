"""An input that is past a limit. Each module in `cases/` has a dict `CASES`, by name."""

from collections.abc import Callable, Mapping
from typing import NamedTuple


class Case(NamedTuple):
    files: Callable[[], Mapping[str, str | bytes]]  # gives the content of each, by its name
    arguments: str  # of `gsl`, in the folder of those files
    says: str  # a part of the error
