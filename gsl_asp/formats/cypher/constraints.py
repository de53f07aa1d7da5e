"""What `CREATE CONSTRAINT` demands, in the syntax of Neo4j 3 to 5 and of Memgraph."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from gsl_asp.errors import Place

_FORM: Final = re.compile(
    r"(?P<name>\S+ )??(?:IF NOT EXISTS )?(?:ON|FOR) "
    r"(?:\( \S+ : (?P<label>\S+) \)|\( \) (?:< )?- \[ \S+ : (?P<link>\S+) \] - (?:> )?\( \)) (?:ASSERT|REQUIRE) "
    r"(?P<exists>EXISTS )?(?:\( )?(?P<keys>\S+ \. \S+ (?:, \S+ \. \S+ )*)(?:\) )?"
    r"(?:IS (?:NODE |REL |RELATIONSHIP )?(?P<kind>UNIQUE|KEY|NOT NULL) |(?:IS TYPED|(?:IS )?: :) (?P<type>.+? ))?"
    r"(?:OPTIONS .*)?"
)


class Constraint(NamedTuple):
    """`CREATE CONSTRAINT`. Where it has a form that is not understood, `kind` is none."""

    text: str
    place: Place
    name: str | None = None
    kind: str | None = None  # "unique", "key", "exists" or "type"
    label: str = ""  # or the type of relationships
    of_relationships: bool = False
    keys: tuple[str, ...] = ()
    type: str | None = None  # as written, in upper case: `LIST<STRING NOT NULL>`


def constraint(text: str, place: Place, tokens: list[tuple[str, str]]) -> Constraint:
    """`tokens` are those after `CONSTRAINT`, each as the scanner has it and as the name that it may be."""
    words = [token if token[0] not in "`'\"" else "name" for token, _ in tokens]
    spelt = "".join(f"{word} " for word in words)
    found = _FORM.fullmatch(spelt)
    if not found or not (found["exists"] or found["kind"] or found["type"]):
        return Constraint(text, place)

    def names(group: str) -> list[str]:
        first = spelt.count(" ", 0, found.start(group))
        return [name for _, name in tokens[first : first + len(found[group].split())]]

    kind = "type" if found["type"] else {"UNIQUE": "unique", "KEY": "key"}.get(found["kind"], "exists")
    return Constraint(
        text,
        place,
        names("name")[0] if found["name"] else None,
        kind,
        names("link" if found["link"] else "label")[0],
        bool(found["link"]),
        tuple(names("keys")[2::4]),
        re.sub(r" ?([<>]) ?", r"\1", found["type"].strip()) if found["type"] else None,
    )
