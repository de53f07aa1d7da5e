"""What a conversion lost, and what it had to say in another way."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from gsl_asp.reports.result import Notice

_NAMED = 6
EXTRA = "extra "  # starts the `what` of a loss where the copy has more than the source


class Loss(NamedTuple):
    """A way in which the copy is not true to the source."""

    what: str
    number: int
    names: tuple[str, ...]  # the kinds, link names or keys concerned

    def __str__(self) -> str:
        names = ", ".join(self.names[:_NAMED]) + ", ..." * (len(self.names) > _NAMED)
        return f"{self.what} ({self.number:,}{f': {names}' * bool(names)})"

    def said(self, lose: str, add: str) -> str:
        """With the one of these verbs that fits."""
        if self.what.startswith(EXTRA):
            return (
                f"{add} {self._replace(what=f'{self.what.removeprefix(EXTRA)} that are not in the source')}"
            )
        return f"{lose} {self}"


class Account(NamedTuple):
    lost: tuple[Loss, ...] = ()
    encoded: tuple[str, ...] = ()

    def notices(self) -> Iterator[Notice]:
        yield from (Notice("lost", loss.said("lost", "the copy has")) for loss in self.lost)
        yield from (Notice("encoded", note) for note in self.encoded)

    def to_dict(self) -> dict[str, Any]:
        lost = [{"what": what, "count": number, "names": list(names)} for what, number, names in self.lost]
        return {"lost": lost, "encoded": list(self.encoded)}
