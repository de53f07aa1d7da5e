"""Writes GSL text in which the words of a schema stay words."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, printable
from gsl_asp.values.literals import literal

__all__ = ["IMPORTED", "Formula", "Names", "block", "comment", "literal", "message", "name", "regex"]

IMPORTED: Final = "# gsl import"
"""The rules of a file that starts so describe what may occur, so it is no news if they apply nowhere."""

_PLAIN: Final = re.compile(r"(?!(?i:null|true|false|not|and|or|in|where|exists)$)[A-Za-z]\w*", re.ASCII)


class Formula(NamedTuple):
    """A part of a message that is evaluated."""

    text: str


def name(text: str) -> str:
    """A kind, link name or key."""
    if not text or "\n" in text or "\r" in text:
        raise GslError(f"no rule can spell the name {literal(text)}")
    return text if _PLAIN.fullmatch(text) else "`" + text.replace("`", "``") + "`"


def regex(pattern: str) -> str:
    """A raw string where that is possible, since it is easier to read."""
    is_safe = pattern.isprintable() and re.fullmatch(r'(?:[^"\\]|\\[^"])*', pattern)
    return f'r"{pattern}"' if is_safe and "\\" in pattern else literal(pattern)


def message(*parts: str | Formula) -> str:
    """The literal of a `message` clause."""
    texts = (
        f"{{{part.text}}}" if isinstance(part, Formula) else part.replace("{", "{{").replace("}", "}}")
        for part in parts
    )
    return literal("".join(texts))


def comment(text: str) -> str:
    """On one line."""
    return "# " + printable(" ".join(text.split()))


def block(head: str, *clauses: tuple[str, str], about: str | None = None) -> str:
    """`block("constraint x", ("match", "(n:A)"), ("assert", "n.k != null"))`, under the comment `about`."""
    lines = [comment(about)] if about else []
    short = f"{head} {{ {' '.join(clauses[0])} }}"
    if len(clauses) == 1 and len(short) <= 120 and "\n" not in short:
        return "\n".join([*lines, short])
    width = max(len(keyword) for keyword, _ in clauses)
    indent = "\n" + " " * (width + 3)
    body = (f"  {keyword:{width}} {indent.join(text.split(chr(10)))}" for keyword, text in clauses)
    return "\n".join([*lines, f"{head} {{", *body, "}"])


class Names:
    """Hands out names for rules and defines: each only once, and none that needs backticks."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._uses: dict[str, int] = {}

    def new(self, *words: str) -> str:
        stem = "_".join(re.findall(r"[^\W_]+", " ".join(words))) or "rule"
        found = stem = stem if stem[0].isalpha() else f"rule_{stem}"
        while found in self._taken:
            self._uses[stem] = self._uses.get(stem, 1) + 1
            found = f"{stem}_{self._uses[stem]}"
        self._taken.add(found)
        return found
