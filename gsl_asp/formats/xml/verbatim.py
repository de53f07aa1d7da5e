"""What the nodes of a document leave out, and a schema asks for."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from gsl_asp.formats.xml.namespaces import Namespaces
from gsl_asp.formats.xml.scanner import INSTRUCTION, Scan
from gsl_asp.graph.dictionary import Dictionary, Ids, ids


def verbatim(
    found: Scan, namespaces: Namespaces, is_text: NDArray[np.bool_], values: Dictionary
) -> dict[str, tuple[Ids, ...]]:
    """`verbatim`: the whole text of each childless element with a stretch of white space that is no node.

    `xmlns`: the declarations of namespaces.
    """
    items, runs = found.items, found.runs
    wanted = np.zeros(len(items.names) + 1, np.bool_)  # the last is for what has no parent
    wanted[runs.parents[~is_text]] = True
    wanted[items.parents[items.names > INSTRUCTION]] = False
    texts: dict[int, list[str]] = defaultdict(list)
    for run in np.flatnonzero(wanted[runs.parents]).tolist():
        texts[int(runs.parents[run])].append(runs.texts[run])
    made: dict[str, tuple[Ids, ...]] = {}
    if texts:
        made["verbatim"] = ids(texts), values.intern_strings(["".join(parts) for parts in texts.values()])
    if namespaces.declarations:
        owners, prefixes, uris = namespaces.declarations
        made["xmlns"] = owners, values.intern_strings(prefixes), values.intern_strings(uris)
    return made
