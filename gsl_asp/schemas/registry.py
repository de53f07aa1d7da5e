"""The schema languages. Each is a module with `translate(source, unsupported)`, which gives GSL text."""

from __future__ import annotations

import re
from importlib import import_module
from pathlib import PurePath
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats import registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.input import Hints, Input
from gsl_asp.language.writing import IMPORTED, comment
from gsl_asp.reports.result import Notice
from gsl_asp.schemas.unsupported import Unsupported

LANGUAGES: Final = {
    "xsd": (".xsd",),
    "sql": (".sql",),
    "cypher": (".cypher", ".cql", ".cyp"),
}


class Translation(NamedTuple):
    text: str
    skipped: tuple[Notice, ...]


def language_of(name: str) -> str | None:
    file = name.lower().removesuffix(".gz")
    return next((language for language, suffixes in LANGUAGES.items() if file.endswith(suffixes)), None)


def translate(
    name: str,
    language: str | None,
    hints: Hints,
    skip_unsupported: bool,
    typed: bool = False,
    detailed: bool = False,
) -> Translation:
    choose = f"name its language with --from: {', '.join(LANGUAGES)}"
    if language is not None and language not in LANGUAGES:
        hint = suggestion(language, LANGUAGES, choose)
        raise GslError(f"no schema language is called `{language}`", hint=hint)
    language = language or language_of(name)
    if language is None:
        place = Place(without_secrets(name))
        raise GslError("the language of this schema cannot be told from its name", place, choose)
    _, source = registry.identify(name, language, hints)
    return translation(source, language, skip_unsupported, typed, detailed)


def translation(
    source: Input, language: str, skip_unsupported: bool, typed: bool = False, detailed: bool = False
) -> Translation:
    unsupported = Unsupported(source.name, skip_unsupported)
    with source.blamed():
        if typed or detailed:
            rules = _typed(source, language, unsupported, detailed)
        else:
            rules = import_module(f"gsl_asp.schemas.{language}").translate(source, unsupported)
    if stray := re.search(r".{0,30}[\ud800-\udfff]", rules):
        cause = f"a name has bytes that are not UTF-8, in: {stray[0].strip()}"
        raise source.error(cause, hint="name the file's encoding, such as --encoding cp1252")
    head = f"{IMPORTED} from {comment(PurePath(source.name).name)[2:]}"
    parts = head, unsupported.comments(), rules
    return Translation("\n\n".join(part.strip("\n") for part in parts if part) + "\n", unsupported.notices())


def _typed(source: Input, language: str, unsupported: Unsupported, detailed: bool) -> str:
    if language == "xsd":
        from gsl_asp.schemas.typed import from_xsd

        return from_xsd.translate(source, unsupported, detailed)
    if language == "sql" and not detailed:
        from gsl_asp.schemas.typed import from_sql

        return from_sql.translate(source, unsupported)
    raise source.error(
        "only XML Schema has a detailed form" if detailed else "only SQL and XML Schema have a typed form"
    )
