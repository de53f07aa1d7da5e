"""The text of a `schema` block and of its declarations."""

from __future__ import annotations

from pathlib import PurePath

from gsl_asp.language.writing import name


def schema_block(file: str, parts: list[list[str]]) -> str:
    """It is named after the file. Each part is a paragraph of declarations."""
    body = "\n\n".join("\n".join(part) for part in parts if part)
    indented = "\n".join(f"  {line}" if line else "" for line in body.split("\n"))
    return f"schema {name(title_of(file))} {{\n{indented}\n}}"


def title_of(file: str) -> str:
    return " ".join(PurePath(file).name.partition(".")[0].split()) or "imported"


def declaration(head: str, features: list[str]) -> str:
    """On one line if that is short."""
    short = f"{head} {{ {', '.join(features)} }}" if features else head
    return short if len(short) <= 100 else "\n".join([f"{head} {{", *(f"  {own}," for own in features), "}"])


class Titles:
    """Hands out names for types and properties, each only once. Data has them too, so they keep their spelling."""

    def __init__(self, *taken: str) -> None:
        self._taken = set(taken)

    def new(self, wanted: str) -> str:
        found, number = wanted, 1
        while found in self._taken:
            number += 1
            found = f"{wanted}_{number}"
        self._taken.add(found)
        return name(found)
