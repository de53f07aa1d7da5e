"""What only the writer needs to know of a document: where its texts stand, and its prefixes."""

from __future__ import annotations

import numpy as np

from gsl_asp.formats.xml.namespaces import Declarations, Namespaces
from gsl_asp.formats.xml.scanner import NONE, Scan
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.table import Mask


def layout(
    scan: Scan, namespaces: Namespaces, is_text: Mask, first_text: int, values: Dictionary
) -> dict[str, tuple[Ids, ...]]:
    mixed = _mixed(scan, is_text, first_text, values)
    return mixed | _prefixes(namespaces.declarations, values) if namespaces.declarations else mixed


def _mixed(scan: Scan, is_text: Mask, first_text: int, values: Dictionary) -> dict[str, tuple[Ids, ...]]:
    items, parents = scan.items, scan.runs.parents[is_text]
    texts = np.flatnonzero(items.lasts[parents] != parents)
    if not len(texts):
        return {}
    width, inner = np.int64(len(scan.data)), items.parents != NONE
    places = np.sort(items.parents[inner] * width + items.offsets[inner])
    starts = parents[texts] * width
    before = np.searchsorted(places, starts + scan.runs.offsets[is_text][texts])
    orders = values.intern_integers(before - np.searchsorted(places, starts))
    return {"follows": ((texts + first_text).astype(np.int32), orders)}


def _prefixes(declarations: Declarations, values: Dictionary) -> dict[str, tuple[Ids, ...]]:
    """Each distinct declaration once."""
    found: dict[tuple[str, str], int] = {}
    for row, pair in enumerate(zip(declarations.prefixes, declarations.namespaces, strict=True)):
        found.setdefault(pair, row)
    prefixes, namespaces = zip(*found, strict=True)
    owners = declarations.owners[list(found.values())]
    return {"prefixed": (owners, values.intern_all(prefixes), values.intern_all(namespaces))}
