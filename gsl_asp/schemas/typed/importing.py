"""The schemas of other languages as schemas of typed graphs."""

from __future__ import annotations

from pathlib import PurePath

from gsl_asp.formats.input import Input
from gsl_asp.language.writing import name
from gsl_asp.schemas.unsupported import Unsupported


def typed_schema(language: str, source: Input, unsupported: Unsupported, detailed: bool) -> str:
    if language == "xsd":
        from gsl_asp.schemas.typed.from_xsd import declarations as of_xsd

        parts = of_xsd(source, unsupported, detailed)
    elif language == "sql" and not detailed:
        from gsl_asp.schemas.typed.from_sql import declarations as of_sql

        parts = of_sql(source, unsupported)
    else:
        raise source.error(
            "only XML Schema has a detailed form" if detailed else "only SQL and XML Schema have a typed form"
        )
    body = "\n\n".join("\n".join(part) for part in parts if part)
    indented = "\n".join(f"  {line}" if line else "" for line in body.split("\n"))
    return f"schema {name(PurePath(source.name).name.partition('.')[0] or 'imported')} {{\n{indented}\n}}"


def declaration(head: str, features: list[str]) -> str:
    """On one line if that is short."""
    short = f"{head} {{ {', '.join(features)} }}" if features else head
    return short if len(short) <= 100 else "\n".join([f"{head} {{", *(f"  {own}," for own in features), "}"])


class Titles:
    """Hands out names for types: each only once, and as it is spelt."""

    def __init__(self, *taken: str) -> None:
        self._taken = set(taken)

    def new(self, wanted: str) -> str:
        found, number = wanted, 1
        while found in self._taken:
            number += 1
            found = f"{wanted}_{number}"
        self._taken.add(found)
        return name(found)
