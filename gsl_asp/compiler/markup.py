"""`raw_text(n)`, `word(n)`, `qname(n)` and `next(n)`: what it takes to say of a document what a schema says."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

import numpy as np

from gsl_asp.compiler.shorthand import Columns, Shorthand, select, stacked
from gsl_asp.compiler.text import strings_of
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.table import Table, among, unique
from gsl_asp.values.datatypes import collapse
from gsl_asp.values.types import XML, Text


class Markup:
    def __init__(self, shorthand: Shorthand) -> None:
        self._shorthand = shorthand
        self._values = shorthand.graph.values

    def function(self, name: str, nodes: Ids) -> tuple[Columns, int]:
        """Rows of node and result, and the result for a node without a row."""
        if name == "next":
            return select(self._siblings, 0, nodes), NULL
        texts = select(self._texts, 0, nodes)
        if name == "raw_text":
            return texts, self._values.intern("")
        return (self._words if name == "word" else self.names)(*texts), NULL

    @cached_property
    def _siblings(self) -> Columns:
        rows = Table.of(["parent", "node"], self._shorthand.steps()[1:])
        positions = Table.of(["node", "at"], self._shorthand.view("position"))
        terms = unique(positions["at"])
        numbers = ids(n if isinstance(n, int) else 0 for n in self._values.decode_all(terms))
        rows = rows.with_column("at", rows.lookup(positions, "at", NULL))
        rows = rows.with_column("rank", rows.lookup(Table({"at": terms, "rank": numbers}), "rank", 0))
        rows = rows.sorted(["parent", "rank", "node"])
        together = rows["parent"][1:] == rows["parent"][:-1]
        return rows["node"][:-1][together], rows["node"][1:][together]

    @cached_property
    def _texts(self) -> Columns:
        """The value of each attribute, and the text that stands directly in each element."""
        view = self._shorthand.view
        verbatim = self._annotation("verbatim", 2)
        pieces = Table.of(["node", "holder", "text"], view("piece"))
        pieces = pieces.where(~among(pieces["node"], verbatim[0]) & (pieces["text"] != NULL))
        groups, count = pieces.groups(["node"])
        alone = np.bincount(groups, minlength=count)[groups] == 1
        several, joined = pieces.where(~alone).sorted(["holder"]), defaultdict(list)
        for node, text in zip(
            several["node"].tolist(), strings_of(several["text"], self._values), strict=True
        ):
            joined[node].append(text)
        whole = ids(joined), self._values.intern_strings(["".join(parts) for parts in joined.values()])
        single = pieces["node"][alone], pieces["text"][alone]
        return stacked(stacked(view("value")[::3], verbatim), stacked(single, whole))

    def _annotation(self, name: str, width: int) -> Columns:
        known = name in self._shorthand.graph.model.annotations
        return self._shorthand.view(name) if known else (ids(()),) * width

    def _words(self, nodes: Ids, texts: Ids) -> Columns:
        distinct = unique(texts)
        split = [[*filter(None, collapse(text).split(" "))] for text in strings_of(distinct, self._values)]
        words = self._values.intern_strings([word for words in split for word in words])
        table = Table({"text": np.repeat(distinct, ids(map(len, split))), "word": words}).distinct()
        rows = Table({"node": nodes, "text": texts}).join(table)
        return rows["node"], rows["word"]

    @cached_property
    def _scopes(self) -> tuple[Table[str], dict[int, dict[str, str]]]:
        """For each node the nearest element at or above it that declares prefixes, and what these mean there."""
        graph, (owners, prefixes, spaces) = self._shorthand.graph, self._annotation("xmlns", 3)
        own: dict[int, dict[str, str]] = defaultdict(dict)
        for node, prefix, uri in zip(
            owners.tolist(), strings_of(prefixes, self._values), strings_of(spaces, self._values), strict=True
        ):
            own[node][prefix] = uri
        parents = np.full(graph.size + 1, graph.size, np.int32)  # the last stands for what is above a root
        parents[graph.targets] = graph.sources
        nearest = parents.copy()
        nearest[owners] = owners
        for _ in range(graph.size.bit_length()):
            nearest = nearest[nearest]
        meanings = {graph.size: {"": "", "xml": XML}}
        for node in own:
            chain: dict[int, None] = {}
            while node in own and node not in meanings and node not in chain:
                chain[node], node = None, int(nearest[parents[node]])
            inherited = meanings.get(node, meanings[graph.size])
            for below in reversed(chain):
                inherited = meanings[below] = inherited | own[below]
        scopes = Table({"node": np.arange(graph.size, dtype=np.int32), "scope": nearest[:-1]})
        return scopes, meanings

    def names(self, nodes: Ids, texts: Ids) -> Columns:
        """Each text as a name, by the prefixes of its node."""
        if not len(nodes):
            return nodes, texts
        scopes, meanings = self._scopes
        rows = Table({"node": nodes, "text": texts}).join(scopes)
        cases = rows.only(["scope", "text"]).distinct()

        def resolved(scope: int, text: str) -> str | Text | None:
            prefix, colon, local = collapse(text).rpartition(":")
            uri = meanings.get(scope, {}).get(prefix)
            if uri is None or not local or (colon and not prefix):
                return None
            return Text(local, namespace=uri) if uri else local

        names = self._values.intern_all(
            map(resolved, cases["scope"].tolist(), strings_of(cases["text"], self._values))
        )
        return rows["node"], rows.lookup(cases.with_column("name", names), "name", NULL)
