"""Comparing semantics."""

from __future__ import annotations

import os
from collections.abc import Collection
from datetime import date

from gsl_asp.api.guards import failures, path_of, warn
from gsl_asp.api.objects import Graph, Rules, book_of, columns_of
from gsl_asp.lab.comparison import LISTED, Comparer, selected
from gsl_asp.lab.comparison_switches import choice
from gsl_asp.reports.comparison import Comparison
from gsl_asp.reports.comparison_words import finding
from gsl_asp.reports.result import Notice
from gsl_asp.solver.deadline import within
from gsl_asp.solver.settings import settings


def compare(
    rules: Rules,
    graph: Graph | None = None,
    *,
    rule: str | Collection[str] | None = None,
    matching: str | Collection[str] | None = None,
    negation: str | Collection[str] | None = None,
    new_nodes: str | Collection[str] | None = None,
    max_violations: int = LISTED,
    max_nodes: int | None = None,
    max_rounds: int | None = None,
    model: str | os.PathLike[str] | None = None,
    today: date | str | None = None,
    timeout: float | None = None,
) -> Comparison:
    """The rules under each semantics, on the graph or else on the smallest one where two disagree.

    Each keyword is the flag of its name. A notice, or a search that stays undecided, gives a `UserWarning`.
    """
    with failures():
        own = settings(today=today, max_violations=max_violations)
        comparer = Comparer(selected(book_of(rules), rule), choice(matching, negation, new_nodes), own)
        data, name = None if graph is None else columns_of(graph), None if model is None else path_of(model)
        compared = within(timeout, lambda: comparer.compare(data, max_nodes, max_rounds, name))
    notices = comparer.watcher.notices()
    undecided = (each for each in compared if each.search and each.search.is_open)
    warn([*notices, *(Notice("incomplete", f"`{each.name}`: {finding(each)}") for each in undecided)])
    return Comparison(data.name if data else None, compared, notices)
