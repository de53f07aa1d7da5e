"""An XSD file, as a graph of the model `xml_schema`: its XML, and what each node declares or refers to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.xml.reader import Document, read_document
from gsl_asp.formats.xml.scanner import NONE
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.models.declare import bundled
from gsl_asp.values.types import Text

MAX_NAMESPACE: Final = 1000  # characters; the URI of every component repeats it

_XS: Final = "http://www.w3.org/2001/XMLSchema"
_FREE: Final = ("appinfo", "documentation")  # whatever is within them is no part of the schema
_REPLACING: Final = ("redefine", "override")
_LOADING: Final = ("include", "import", *_REPLACING)
# Names are unique within a symbol space. A tag that is not listed is its own.
_SPACES: Final = {"simpleType": "type", "complexType": "type", "unique": "key", "keyref": "key"}
_REFERRING: Final = {
    **dict.fromkeys(("type", "base", "itemType", "memberTypes"), "type"),
    "substitutionGroup": "element",
    "defaultAttributes": "attributeGroup",
    "refer": "key",
}


class _Attribute(NamedTuple):
    node: int
    owner: int
    name: str
    value: str


def read(source: Input) -> Graph:
    document = read_document(source)
    graph, components = document.graph, _Components(document)
    tags, tag_of = np.unique(graph.node_labels[0], return_inverse=True)
    spaces = (tag.namespace if isinstance(tag, Text) else None for tag in graph.values.decode_all(tags))
    uris = np.full(graph.size, NULL, np.int32)
    uris[ids(components.uris)] = graph.values.intern_strings(list(components.uris.values()))
    links = zip(graph.annotation("reference")[1:], components.links(), strict=True)
    return replace(
        graph,
        model=bundled("xml_schema"),
        node_labels=(*graph.node_labels, uris, graph.values.intern_all(spaces)[tag_of]),
        annotations={**graph.annotations, "reference": tuple(map(np.concatenate, links))},
    )


class _Components:
    """A component's URI is `namespace#name`, as in `http://www.w3.org/2001/XMLSchema#string`."""

    def __init__(self, document: Document) -> None:
        self.uris: dict[int, str] = {}
        self._document = document
        self._tags = dict(self._schema_elements())
        self._declared: dict[tuple[str, str], int] = {}  # by symbol space and URI
        self._references: list[tuple[_Attribute, str]] = []
        found, first = document.namespaces.attributes, len(document.scan.items.names)
        names = (document.scan.names[name] for name in found.names.tolist())
        rows = enumerate(zip(found.owners.tolist(), names, found.values, strict=True), first)
        attributes = [_Attribute(node, *row) for node, row in rows if row[0] in self._tags]
        self._declare(attributes)
        self._refer([each for each in attributes if each.name == "ref" or each.name in _REFERRING])

    def links(self) -> tuple[Ids, Ids, Ids]:
        """From, name and to of the references to what this file declares."""
        rows = []
        for attribute, uri in self._references:
            tag = self._tags[attribute.owner]
            target = self._declared.get((_REFERRING.get(attribute.name) or _SPACES.get(tag, tag), uri))
            if target is not None:
                rows.append((attribute.owner, self._document.graph.node_labels[0][attribute.node], target))
        sources, names, targets = np.array(rows, np.int32).reshape(-1, 3).T
        return sources, names, targets

    def _schema_elements(self) -> Iterator[tuple[int, str]]:
        graph, lasts = self._document.graph, self._document.scan.items.lasts
        skipped = NONE
        for item, tag in enumerate(graph.values.decode_all(graph.node_labels[0][: len(lasts)])):
            if item > skipped and isinstance(tag, Text) and tag.namespace == _XS:
                yield item, tag.text
                if tag.text in _FREE:
                    skipped = lasts.item(item)

    def _declare(self, attributes: list[_Attribute]) -> None:
        parents, target = self._document.scan.items.parents, ""
        for _, owner, name, value in attributes:
            tag, above = self._tags[owner], self._tags.get(parents.item(owner))
            space = _SPACES.get(tag, tag)
            if name == "targetNamespace" and tag == "schema":
                target = self.uris[owner] = value.strip()
            elif name == "schemaLocation" and tag in _LOADING:
                self.uris[owner] = value.strip()
            elif name == "name" and (above == "schema" or above in _REPLACING or space == "key"):
                self.uris[owner] = self._uri(target, value.strip(), owner)
                if above != "redefine":  # a redefinition refers by its own name to what it replaces
                    self._declared.setdefault((space, self.uris[owner]), owner)

    def _refer(self, attributes: list[_Attribute]) -> None:
        words = [(each, each.value.split()) for each in attributes]
        names = [(each, len(own), *name.rpartition(":")[::2]) for each, own in words for name in own]
        owners = ids(attribute.owner for attribute, _, _, _ in names)
        namespaces = self._document.namespaces.of_prefixes((prefix for _, _, prefix, _ in names), owners)
        for (attribute, count, prefix, local), namespace in zip(names, namespaces, strict=True):
            if namespace or not prefix:
                self._references.append((attribute, self._uri(namespace or "", local, attribute.owner)))
                if count == 1:
                    self.uris[attribute.node] = self._references[-1][1]

    def _uri(self, namespace: str, name: str, element: int) -> str:
        if len(namespace) > MAX_NAMESPACE:
            cause = f"the namespace of a component is longer than the limit of {MAX_NAMESPACE:,} characters"
            raise GslError(cause, self._document.graph.places(ids([element]))[0])
        return f"{namespace}#{name}"
