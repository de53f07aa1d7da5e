"""Joins formulae that are text, and leaves out what `true` and `false` settle."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Final

_QUOTED: Final = re.compile(r'"(?:[^"\\]|\\.)*"|`[^`]*`')


def every(parts: Iterable[str], joint: str = " ") -> str:
    kept = [part for part in dict.fromkeys(parts) if part != "true"]
    if "false" in kept or len(kept) < 2:
        return "false" if "false" in kept else "".join(kept) or "true"
    return f"{joint}and ".join(f"({part})" if _has_or(part) else part for part in kept)


def some(parts: Iterable[str], joint: str = " ") -> str:
    kept = [part for part in dict.fromkeys(parts) if part != "false"]
    return "true" if "true" in kept else f"{joint}or ".join(kept) or "false"


def negated(formula: str) -> str:
    if null := re.fullmatch(r"(\S+) = null", formula):
        return f"{null[1]} != null"
    return {"true": "false", "false": "true"}.get(formula, f"not ({formula})")


def unquoted(formula: str) -> str:
    """Without its strings and its names in backticks."""
    return _QUOTED.sub("", formula)


def _has_or(formula: str) -> bool:
    depth = 0
    for sign in re.findall(r"[(){}]|\sor\s", unquoted(formula)):
        depth += (sign in "({") - (sign in ")}")
        if not depth and len(sign) > 1:
            return True
    return False
