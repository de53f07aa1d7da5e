"""`text(n)`: all the text within a node, from the pieces that the model points out."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from gsl_asp.graph.dictionary import NULL, Dictionary, Ids
from gsl_asp.graph.table import Table, concatenate, unique
from gsl_asp.values.spelling import write


def texts(
    nodes: Ids, steps: tuple[Ids, ...], pieces: tuple[Ids, ...], spaces: tuple[Ids, ...], values: Dictionary
) -> Ids:
    """For each node: its pieces and those of its descendants, in the order of their holders, trimmed."""
    found = _within(unique(nodes), steps).join(Table.of(["inner", "holder", "text"], pieces))
    found = found.where(found["text"] != NULL)
    groups, count = found.groups(["node"])
    alone = np.bincount(groups, minlength=count)[groups] == 1
    results = concatenate(
        [_trimmed(found.where(alone), values), _joined(found.where(~alone), spaces, values)]
    )
    return Table({"node": nodes}).lookup(results, "text", values.intern(""))


def _within(nodes: Ids, steps: tuple[Ids, ...]) -> Table[str]:
    found = level = Table({"node": nodes, "inner": nodes})
    edges = Table.of(["inner", "next"], steps)
    while level.size:
        below = level.join(edges)
        level = Table({"node": below["node"], "inner": below["next"]}).distinct()
        level = level.where(~level.found_in(found)) if level.size else level
        found = concatenate([found, level])
    return found


def strings_of(terms: Ids, values: Dictionary) -> list[str]:
    return [v if type(v) is str else "" if v is None else write(v) for v in values.decode_all(terms)]


def _trimmed(pieces: Table[str], values: Dictionary) -> Table[str]:
    """Most nodes have one piece, and most of those need no trimming."""
    distinct = unique(pieces["text"])
    written = values.decode_all(distinct)
    changed = np.flatnonzero([type(text) is not str or text != text.strip() for text in written])
    trimmed = distinct.copy()
    trimmed[changed] = values.intern_strings([text.strip() for text in strings_of(distinct[changed], values)])
    terms = Table({"text": pieces["text"]}).lookup(Table({"text": distinct, "new": trimmed}), "new", NULL)
    return Table({"node": pieces["node"], "text": terms})


def _joined(pieces: Table[str], spaces: tuple[Ids, ...], values: Dictionary) -> Table[str]:
    pieces = pieces.sorted(["node", "holder"])
    before = strings_of(pieces.lookup(Table.of(["holder", "space"], spaces), "space", NULL), values)
    parts = [space + text for space, text in zip(before, strings_of(pieces["text"], values), strict=True)]
    nodes, starts = np.unique(pieces["node"], return_index=True)
    whole = ["".join(parts[a:b]).strip() for a, b in pairwise([*starts.tolist(), len(parts)])]
    return Table({"node": nodes, "text": values.intern_strings(whole)})
