"""Attributes that RDF/XML forbids where they stand. The parser passes over them without a word."""

from __future__ import annotations

import re
from typing import Final

import numpy as np

from gsl_asp.formats.xml.namespaces import Namespaces
from gsl_asp.formats.xml.scanner import scan
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.table import Mask, Numbers
from gsl_asp.values.types import RDF, XML, Text

_PARSE_TYPES: Final = ("Literal", "Resource", "Collection")
_UNUSUAL_TYPE: Final = re.compile(rb"parseType(?!=.(?:%b).\s*+/?>)" % "|".join(_PARSE_TYPES).encode())
_CLASS: Final = re.compile(rb"#type> <([^>]*+)")


def misplaced(text: bytes, triples: bytes) -> tuple[int, str, str | None] | None:
    """The first element that has one, the cause and a hint. The text has only tags and characters."""
    if _is_usual(text, triples):
        return None
    found, values = scan(text), Dictionary()
    namespaces, lasts = Namespaces(found, values), found.items.lasts
    _, spellings, owners, contents = namespaces.attributes
    names = namespaces.of_attributes()

    def called(*words: str) -> Mask:
        return np.isin(names, values.intern_all(Text(word, namespace=RDF) for word in words))

    types = np.full(len(lasts), None, object)
    typing = np.flatnonzero(called("parseType"))
    types[owners[typing]] = [contents[row] for row in typing.tolist()]
    # Nodes and properties alternate, but what has the parseType Resource is both.
    is_wrapped = found.names[found.items.names[0]].rpartition(":")[2] == "RDF"
    levels = (_over_ancestors(types != "Resource", lasts) + (not is_wrapped))[owners]
    is_read = (levels > 0) & (_over_ancestors(types == "Literal", lasts) == 0)[owners]
    is_node, is_typed = levels % 2 == 1, np.isin(owners, owners[typing])
    distinct = np.unique(names)
    of_xml = [isinstance(name, Text) and name.namespace == XML for name in values.decode_all(distinct)]
    has_known_type = np.logical_or.reduce([types == known for known in _PARSE_TYPES])[owners]
    faults = (
        (is_node & called("resource", "datatype", "parseType"), "a node element", "rdf:about names a node"),
        (~is_node & called("about"), "a property element", "rdf:resource names the object of a property"),
        (
            is_typed & ~called("parseType", "ID") & ~np.isin(names, distinct[of_xml]),
            "an element with a parseType",
            None,
        ),
    )
    if (unknown := is_read & is_typed & ~has_known_type).any():
        return owners.item(unknown.argmax()), "rdf:parseType must be Literal, Resource or Collection", None
    for is_faulty, holder, hint in faults:
        for row in np.flatnonzero(is_read & is_faulty)[:1].tolist():
            cause = f"this is not valid RDF/XML: {holder} cannot have `{found.names[spellings[row]]}`"
            return owners.item(row), cause, hint
    return None


def _is_usual(text: bytes, triples: bytes) -> bool:
    """Far quicker than a scan: only classes have `about`, they have none of the others, and a `parseType` is alone."""
    backwards = text[::-1]  # so that each search starts with a word

    def before(word: bytes) -> list[list[bytes]]:
        """The name and the earlier attributes of the tags that have the word."""
        return [
            head[::-1].split() or [b""] for head in set(re.findall(word[::-1] + rb":([^<]*+)", backwards))
        ]

    def names(heads: list[list[bytes]]) -> set[bytes]:
        return {head[0].rpartition(b":")[2] for head in heads}

    classes = {re.split(rb"[#/:]", iri)[-1] for iri in set(_CLASS.findall(triples))} | {b"Description"}
    typed = before(b"parseType")
    return (
        names(before(b"about")) <= classes
        and classes.isdisjoint(names(before(b"resource") + before(b"datatype") + typed))
        and all(len(head) == 2 for head in typed)
        and not (typed and _UNUSUAL_TYPE.search(text))
    )


def _over_ancestors(marked: Mask, lasts: Ids) -> Numbers:
    """For each element, how many of its ancestors are marked."""
    changes = np.append(0, marked) - np.bincount(lasts[marked] + 1, minlength=len(lasts) + 1)
    counts: Numbers = changes.cumsum()[:-1]
    return counts
