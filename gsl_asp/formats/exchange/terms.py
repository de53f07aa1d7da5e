"""What both readers of the exchange format make of a column."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any, cast

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.json_scanner import describe
from gsl_asp.formats.json_values import decode, encode
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids
from gsl_asp.graph.graph import NUMBERED
from gsl_asp.models.model import Column
from gsl_asp.values.types import Typed


class Terms:
    """One column of values, as it is read."""

    def __init__(self, column: Column, values: Dictionary, of_nodes: bool = False) -> None:
        self.terms = array("i")
        self._column = column
        self._values = values
        self._numbers = of_nodes and column.domain == "id"
        self._strings: dict[str | None, int] = {None: NULL}

    def add(self, found: Any) -> None:
        if found is None or type(found) is str:
            term = self._strings.get(found)
            if term is None:
                term = self._strings[found] = self.intern(found)
        elif self._numbers and type(found) is int and found == len(self.terms) + 1:
            term = NUMBERED
        else:
            term = self.intern(found)
        self.terms.append(term)

    def intern(self, found: Any) -> int:
        value = decode(found)
        if refusal := self._column.refusal(value):
            raise GslError(refusal)
        term = self._values.intern(value)
        if isinstance(value, Typed):
            earlier = encode(cast(Typed, self._values.decode(term)).value)
            if earlier != encode(value.value):
                raise GslError(f"{describe(value.lexical)} of this datatype had the value {earlier} before")
        return term


def places(name: str, lines: Ids) -> Callable[[Ids], Sequence[Place]]:
    return lambda numbers: [Place(name, line) for line in lines[numbers].tolist()]
