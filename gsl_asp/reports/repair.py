"""What a search for repairs has found."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from gsl_asp.errors import Place, counted, printable
from gsl_asp.graph.graph import Graph
from gsl_asp.reports.changes import Change
from gsl_asp.reports.result import FORMAT, Notice
from gsl_asp.reports.values import Node, show_binding


class Solution(NamedTuple):
    edits: list[Change]
    graph: Graph


class Findings(NamedTuple):
    source: str
    solutions: tuple[Solution, ...]  # the smallest first
    at_least: float  # no repair has fewer edits; infinite if there is none
    notices: tuple[Notice, ...]

    @property
    def proved(self) -> bool:
        return self.at_least >= (len(self.solutions[0].edits) if self.solutions else math.inf)

    def to_dict(self) -> dict[str, Any]:
        listed = [[edit.to_dict() for edit in solution.edits] for solution in self.solutions]
        return {
            "format": FORMAT,
            "source": self.source,
            "repairable": bool(listed),
            "proved": self.proved,
            "at_least": int(min(self.at_least, len(listed[0]))) if listed else None,
            "edits": listed[0] if listed else [],
            "alternatives": listed[1:],
            "notices": [dict(vars(notice)) for notice in self.notices],
        }


def in_source_order(edits: Iterable[Change]) -> list[Change]:
    """By the node that they concern, so that an old value stands just before the new one."""

    def position(edit: Change) -> tuple[str, int, str, bool, str, bool]:
        node = edit.node if isinstance(edit.node, Node) else Node("", edit.file, edit.line)
        return (
            node.file or "",
            node.line or 0,
            node.id,
            edit.what != "entity",
            edit.name or "",
            edit.action == "add",
        )

    return sorted(edits, key=position)


def repair_text(findings: Findings) -> Iterator[str]:
    source = printable(findings.source)
    if not findings.solutions:
        yield f"{source} has no repair: no edits that are allowed make the rules hold\n"
        return
    first, *others = findings.solutions
    if not first.edits:
        yield f"{source} needs no repair: the rules hold\n"
        return
    yield from _edits_text(first.edits)
    verb, verdict = "repair" + "s" * (len(first.edits) == 1), "proved the fewest"
    if not findings.proved:
        verdict = f"not {verdict}: at least {int(findings.at_least):,} needed"
    yield f"\n{counted(len(first.edits), 'edit')} {verb} {source}; {verdict}\n"
    for number, other in enumerate(others, 1):
        yield f"\nalternative {number}, with {counted(len(other.edits), 'edit')}:\n"
        yield from _edits_text(other.edits)


def _edits_text(edits: list[Change]) -> Iterator[str]:
    """The edits of one key of a node share a place: that of what is removed."""
    for _, group in groupby(edits, lambda edit: (show_binding(edit.node), edit.name)):
        own = list(group)
        places = [Place(edit.file, edit.line) for edit in own]
        for number, edit in enumerate(own):
            place = places[0] if edit.action == "add" else places[number]
            yield f"{printable(str(place))}: {edit}\n" if str(place) else f"{edit}\n"
