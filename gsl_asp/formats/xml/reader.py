"""XML, as a graph of the model `xml`.

libxml2 checks the document and applies its DTD; the scanner then cuts it into columns. That is several
times faster than walking lxml's tree. Nodes are the items (elements, comments and processing instructions),
then the attributes, then the texts, each in document order.
"""

from __future__ import annotations

from itertools import compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gsl_asp.formats.input import Input
from gsl_asp.formats.ranks import ranks
from gsl_asp.formats.xml.checked import checked
from gsl_asp.formats.xml.layout import layout
from gsl_asp.formats.xml.locator import Locator
from gsl_asp.formats.xml.namespaces import Namespaces
from gsl_asp.formats.xml.references import References
from gsl_asp.formats.xml.scanner import COMMENT, INSTRUCTION, NONE, Items, Scan, scan
from gsl_asp.formats.xml.verbatim import verbatim
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.models.declare import bundled


class _Labels(NamedTuple):
    tag: Ids
    type: Ids
    order: Ids
    content: Ids


class Document(NamedTuple):
    """For the formats that are written in XML. An item of the scan is the node of the same number."""

    graph: Graph
    scan: Scan
    namespaces: Namespaces


def read(source: Input) -> Graph:
    return read_document(source).graph


def read_document(source: Input) -> Document:
    data, expansion, warnings = checked(source)
    declared = expansion.attribute_types() if expansion else {}
    found, values = scan(data), Dictionary()
    namespaces = Namespaces(found, values)
    items, attributes, runs = found.items, namespaces.attributes, found.runs
    is_text = ~_are_blank(runs.texts)
    first_attribute, first_text = len(items.names), len(items.names) + len(attributes.names)
    root = int((items.names > INSTRUCTION).argmax())

    labels = _labels(found, namespaces, list(compress(runs.texts, is_text.tolist())), root, values)
    parents = np.concatenate((items.parents, attributes.owners, runs.parents[is_text]))
    locator = Locator(
        source.name,
        found.data,
        expansion,
        found.names,
        (items.names, attributes.names),
        parents,
        (items.offsets, attributes.offsets, runs.offsets[is_text]),
        runs.parents,
        is_text,
    )
    annotations = _spaces(runs.texts, is_text, first_text, values) | _shifted(items, values)
    annotations |= layout(found, namespaces, is_text, first_text, values)
    annotations |= verbatim(found, namespaces, is_text, values)
    if declared or "xml:id" in found.names:
        references = References(found, attributes, declared)
        annotations |= references.annotations(values, labels.tag[first_attribute:], first_attribute)
        warnings += references.warnings(lambda row: locator.lines(ids([first_attribute + row]))[0])

    sources, targets = _edges(parents, root)
    edge_types = np.full(len(targets), values.intern("SubElementOf"), np.int32)
    edge_types[first_attribute - 1 : first_text - 1] = values.intern("AttributeOf")
    graph = Graph(
        model=bundled("xml"),
        values=values,
        size=len(parents),
        node_labels=tuple(labels),
        sources=sources,
        targets=targets,
        edge_labels=(edge_types,),
        name=source.name,
        ids=locator.paths,
        places=locator.places,
        annotations=annotations,
        warnings=tuple(warnings),
    )
    return Document(graph, found, namespaces)


def _labels(found: Scan, namespaces: Namespaces, texts: list[str], root: int, values: Dictionary) -> _Labels:
    first_attribute = len(found.items.names)
    first_text = first_attribute + len(namespaces.attributes.names)
    labels = _Labels(*np.full((4, first_text + len(texts)), NULL, np.int32))
    labels.tag[:first_attribute] = namespaces.of_items(found.items.names)
    _label_items(labels, found, root, values)
    labels.tag[first_attribute:first_text] = namespaces.of_attributes()
    labels.type[first_attribute:first_text] = values.intern("Attribute")
    labels.type[first_text:] = values.intern("Text")
    labels.content[first_attribute:] = values.intern_strings(namespaces.attributes.values + texts)
    return labels


def _label_items(labels: _Labels, found: Scan, root: int, values: Dictionary) -> None:
    names, parents = found.items.names, found.items.parents
    labels.type[: len(names)] = values.intern("Element")
    labels.type[root] = values.intern("Root")
    labels.order[: len(names)] = np.where(parents == NONE, NULL, _integers(ranks(parents), values))
    if found.asides:
        asides = np.flatnonzero(names <= INSTRUCTION)
        comment, instruction = values.intern("Comment"), values.intern("ProcessingInstruction")
        labels.type[asides] = np.where(names[asides] == COMMENT, comment, instruction)
        labels.tag[asides] = values.intern_all(target for target, _ in found.asides)
        labels.content[asides] = values.intern_strings([content for _, content in found.asides])


def _edges(parents: Ids, root: int) -> tuple[Ids, Ids]:
    """One edge to each node but the root. What stands beside the root in the document becomes its child."""
    targets = np.arange(len(parents) - 1, dtype=np.int32)
    targets[root:] += 1
    sources = parents[targets]
    sources[sources == NONE] = root
    return sources, targets


def _integers(positive: Ids, values: Dictionary) -> Ids:
    return values.intern_up_to(int(positive.max(initial=0))).take(positive - 1)


def _are_blank(texts: list[str]) -> NDArray[np.bool_]:
    """XML allows no ASCII white space but its own four characters, and a no-break space is text."""
    spaces = np.fromiter(map(str.isspace, texts), np.bool_, len(texts))
    return spaces & np.fromiter(map(str.isascii, texts), np.bool_, len(texts))


def _spaces(
    runs: list[str], is_text: NDArray[np.bool_], first_text: int, values: Dictionary
) -> dict[str, tuple[Ids, ...]]:
    """The white space between each text and the one before. Before the first, it is always trimmed away."""
    texts = is_text.nonzero()[0]
    spaced = (texts[1:] - texts[:-1] > 1).nonzero()[0]
    spans = map(slice, (texts[spaced] + 1).tolist(), texts[1:][spaced].tolist())
    spaces = values.intern_strings(list(map("".join, map(runs.__getitem__, spans))))
    return {"space": ((spaced + first_text + 1).astype(np.int32), spaces)}


def _shifted(items: Items, values: Dictionary) -> dict[str, tuple[Ids, ...]]:
    """The place of an element among its sibling elements, where that is not its order."""
    is_element = items.names > INSTRUCTION
    if is_element.all():
        return {}
    elements = np.flatnonzero(is_element & (items.parents != NONE)).astype(np.int32)
    positions = ranks(items.parents[elements])
    differs = positions != ranks(items.parents)[elements]
    return {"shifted": (elements[differs], _integers(positions[differs], values))}
