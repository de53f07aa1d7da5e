"""One grounding of `encodings/repair.lp`: the watched violations, and the edits on offer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from gsl_asp.editing.editor import columns_of
from gsl_asp.editing.outcome import Outcome
from gsl_asp.graph.dictionary import Ids
from gsl_asp.repairs.offers import Offers
from gsl_asp.repairs.reading import Reading
from gsl_asp.repairs.watch import Watch
from gsl_asp.repairs.wildcards import Wildcards
from gsl_asp.solver import deadline
from gsl_asp.solver.checker import blaming
from gsl_asp.solver.search import Search

_PATIENCE = 10  # seconds for one optimum, if there is no time limit

_EDIT = 1_000_000  # its weight in repair.lp


class Problem:
    def __init__(
        self,
        search: Search,
        whole: Outcome,
        watches: Sequence[Watch],
        readings: list[Reading],
        offers: Offers,
        tried: Sequence[Ids],
    ) -> None:
        programs = []
        for watch in watches:
            with blaming(watch.rule):
                programs.append(search.prepare(watch.restricted(whole)))
        wildcards, conditions = Wildcards(offers, readings), list(offers.conditions())
        rivals = (edits for edits in offers.rivals.values() if len(edits) > 1)
        facts: dict[str, Iterable[tuple[int, ...]]] = {
            "counts": offers.dislike.items(),
            "condition": ((edit, number) for number, (edit, _) in enumerate(conditions)),
            "way": ((number, way) for number, (_, ways) in enumerate(conditions) for way in ways),
            "rival": ((number, edit) for number, edits in enumerate(rivals) for edit in edits),
            "tried": ((number, edit) for number, edits in enumerate(tried) for edit in edits.tolist()),
            "wildcard": zip(range(1, wildcards.count + 1)),
            "ends": wildcards.ends,
            "once": wildcards.once,
            "after": wildcards.after,
            "displaces": wildcards.displaces,
            "speculative": zip(offers.entities.values()),
            "opaque": zip(sorted(wildcards.opaque)),
        }
        columns = {name: columns_of(rows) for name, rows in facts.items()}
        self._grounding = search.ground(programs, "repair.lp", {n: own for n, own in columns.items() if own})
        self._is_exact = not search.view.approximate
        self.is_hard = False  # an optimum was not found in time

    @property
    def _seconds(self) -> float:
        return _PATIENCE if deadline.remaining() == math.inf else deadline.remaining() / 3

    def any(self) -> Ids | None:
        found = self._grounding.first([("relaxed", False)])
        return found.models[0].edits if found.models else None

    def cheapest(self) -> Ids | None:
        found = self._grounding.cheapest(assume=[("relaxed", False)], seconds=self._seconds)
        self.is_hard = not found.complete
        return found.models[0].edits if found.models else self.any() if self.is_hard else None

    def bound(self) -> tuple[float, set[int]]:
        """No repair has fewer edits, unless it makes a removal that was too large to offer.

        Also the violations at which the bound counts on edits that are not on offer.
        """
        found = self._grounding.cheapest(assume=[("relaxed", True)], seconds=self._seconds)
        self.is_hard |= not found.complete
        least = found.models[0].cost[0] // _EDIT if found.models else math.inf
        doubtful = {number for model in found.models for number in model.numbers("excused")[0].tolist()}
        return least if found.complete and self._is_exact else 0, doubtful
