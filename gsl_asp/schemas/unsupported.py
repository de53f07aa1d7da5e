"""What becomes of a construct that cannot be translated."""

from __future__ import annotations

from pathlib import PurePath

from gsl_asp.errors import GslError, Place
from gsl_asp.language.writing import comment
from gsl_asp.reports.result import Notice


class Unsupported:
    def __init__(self, schema: str, skip: bool) -> None:
        self._schema = schema
        self._skip = skip
        self._skipped: dict[tuple[str, Place], None] = {}

    def report(self, construct: str, line: int | None = None, file: str | None = None) -> None:
        """An error, unless the user skips such things. Then the caller goes on without checking the construct.

        `construct` is a noun phrase, such as "the function `soundex` in a CHECK of `person`".
        """
        place = Place(file or self._schema, line)
        if not self._skip:
            hint = "--skip-unsupported leaves it unchecked, and translates the rest"
            raise GslError(f"cannot translate {construct}", place, hint)
        self._skipped[construct, place] = None

    def notices(self) -> tuple[Notice, ...]:
        return tuple(
            Notice(
                "skipped", f"not translated, so not checked: {construct}", file=place.file, line=place.line
            )
            for construct, place in self._skipped
        )

    def comments(self) -> str:
        return "\n".join(
            comment(f"Not translated: {construct} ({Place(PurePath(place.file or '').name, place.line)})")
            for construct, place in self._skipped
        )
