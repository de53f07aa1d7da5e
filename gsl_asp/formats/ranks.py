"""Where rows stand within their groups."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Numbers


def ranks(groups: Numbers) -> Ids:
    """The place of each row among those of its group, counted from 1."""
    order = groups.argsort(kind="stable")
    result = np.empty(len(groups), np.int32)
    result[order] = np.arange(1, len(groups) + 1) - last_marked(changes(groups[order]))
    return result


def changes(column: Numbers) -> NDArray[np.bool_]:
    """Whether each row differs from the one before it."""
    differs = np.empty(len(column), np.bool_)
    differs[:1] = True
    np.not_equal(column[1:], column[:-1], differs[1:])
    return differs


def last_marked(marks: NDArray[np.bool_]) -> Numbers:
    """For each row, the last marked row up to it."""
    return np.maximum.accumulate(np.arange(len(marks), dtype=np.int32) * marks)
