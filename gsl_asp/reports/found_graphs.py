"""What an analysis and a comparison both show of a search for a graph."""

from __future__ import annotations

import re
from collections.abc import Iterable

from gsl_asp.errors import printable


def block_text(block: str) -> str:
    """For a terminal. The declaration of a model stands before the graph as the user wrote it."""
    return re.sub(r"[^\t\n]+", lambda line: printable(line[0]), block.replace("\r\n", "\n"))


def constructs_to_json(constructs: Iterable[str]) -> list[str]:
    return [construct.replace("`", "") for construct in constructs]
