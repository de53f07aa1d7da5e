"""What a picture says of the nodes and links of a graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Final

import numpy as np

from gsl_asp.compiler.elements import element_ids
from gsl_asp.compiler.names import Names
from gsl_asp.compiler.shorthand import Columns, Shorthand, select
from gsl_asp.drawing.excerpt import Entry, ShownNode
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.table import Mask, Table, among, concatenate, unique
from gsl_asp.values.spelling import show

_LONGEST: Final = 200
_OF_ONE_KEY: Final = 3


class Portraits:
    """Shorthand may see one thing in two ways: an XML leaf or an RDF statement is both a link and a value.

    A picture shows each once.
    """

    def __init__(self, shorthand: Shorthand, names: Names) -> None:
        self._shorthand, self._names, self._graph = shorthand, names, shorthand.graph

    def local(self, category: str) -> dict[int, str]:
        return {known.term: known.local for known in self._names.known(category)}

    @cached_property
    def links(self) -> Columns:
        """Link, from, name and to, between entities, without those that only state a kind."""
        link, source, name, target = links = select(self._shorthand.links(), 3, self._shorthand.entities())
        kinds = Table.of(["node", "kind"], self._shorthand.kinds())
        kept = ~Table({"node": source, "kind": self._shorthand.stands_for(target)}).found_in(kinds)
        kept |= ~among(name, ids(term for term, local in self.local("link").items() if local == "type"))
        return links if kept.all() else (link[kept], source[kept], name[kept], target[kept])

    @cached_property
    def leaves(self) -> Ids:
        """The entities that are no more than a value of their parent."""
        shorthand = self._shorthand
        holders = unique(shorthand.view("text_value")[0])
        return holders[~among(holders, np.concatenate([shorthand.links()[1], shorthand.view("value")[1]]))]

    @cached_property
    def values(self) -> Table[str]:
        """Holder, owner, key and value, and whether it is `plain`: no link in disguise. A text is not read yet."""
        shorthand = self._shorthand
        stored = Table.of(["holder", "owner", "key", "value"], shorthand.view("value"))
        texts = Table.of(["holder", "owner", "key"], shorthand.view("text_value"))
        linking = select(shorthand.links(), 3, shorthand.entities())[0]
        plain, is_label = ~among(stored["holder"], linking), stored["holder"] == stored["owner"]
        if is_label.any():
            plain[is_label] = self._tell_more(stored.where(is_label))
        has_text = among(texts["holder"], shorthand.view("piece")[0])
        plain_text = among(texts["holder"], self.leaves) | has_text

        def marked(rows: Table[str], plain: Mask, is_text: bool) -> Table[str]:
            rows = rows.with_column("plain", plain.astype(np.int32))
            return rows.with_column("text", np.full(rows.size, is_text, np.int32))

        return concatenate(
            [
                marked(stored, plain, False),
                marked(texts.with_column("value", np.full(texts.size, NULL, np.int32)), plain_text, True),
            ]
        )

    def _tell_more(self, labels: Table[str]) -> Mask:
        """By default every label is a value, even one that is null, or is the kind or the link's name."""
        kinds = Table.of(["owner", "value"], self._shorthand.kinds())
        names = Table.of(["owner", None, "value", None], self._shorthand.links())
        telling: Mask = (labels["value"] != NULL) & ~labels.found_in(kinds) & ~labels.found_in(names)
        return telling

    def nodes(
        self, terms: Collection[int], most: int, asked: Ids | None = None, as_tuples: bool = False
    ) -> dict[int, ShownNode]:
        """Each with at most `most` values, and before those the ones of the keys that are `asked` for."""
        nodes = ids(sorted(terms))
        kinds: defaultdict[int, set[str]] = defaultdict(set)
        local = self.local("kind")
        owners, named = select(self._shorthand.kinds(), 0, nodes)
        for owner, kind in zip(owners.tolist(), named.tolist(), strict=True):
            kinds[owner].add(local.get(kind, "?"))
        entries, more = self.entries(nodes, 0 if as_tuples else most, asked)
        more = {} if as_tuples else more
        written = nodes[among(nodes, self._shorthand.view("piece")[0])]
        if len(written) and not as_tuples:
            for node, text in zip(written.tolist(), self._shown(self._shorthand.text(written)), strict=True):
                entries[node] = (*entries.get(node, ()), Entry("(text)", text))
        names = element_ids(self._shorthand, nodes)
        is_entity = among(nodes, self._shorthand.entities())
        bare = nodes[(nodes < self._graph.size) & (as_tuples | ~is_entity)]
        for node, labels in self._labels(bare) if len(bare) else ():
            entries[node] = (*labels, *entries.get(node, ()))
        return {
            node: ShownNode(
                name, tuple(sorted(kinds.get(node, ()))), entries.get(node, ()), more.get(node, 0)
            )
            for node, name in zip(nodes.tolist(), names, strict=True)
        }

    def _labels(self, nodes: Ids) -> Iterator[tuple[int, list[Entry]]]:
        names = [f"<{label.name}>" for label in self._graph.model.node_labels]
        columns = [self._shown(self._graph.node_label(at)[nodes]) for at in range(len(names))]
        for node, *row in zip(nodes.tolist(), *columns, strict=True):
            yield node, list(map(Entry, names, row))

    def entries(
        self, owners: Ids, most: int, asked: Ids | None = None
    ) -> tuple[dict[int, tuple[Entry, ...]], dict[int, int]]:
        """The first values of some nodes or links, and how many more each has."""
        rows = self.values.semijoin(Table({"owner": owners}))
        is_other = ~among(rows["key"], ids(()) if asked is None else asked)
        rows = rows.with_column("other", is_other.astype(np.int32)).where(~is_other | (rows["plain"] == 1))
        every = rows["owner"]
        rows = rows.sorted(["owner", "key", "holder"])
        rows = rows.where(_places(rows["owner"], rows["key"]) < _OF_ONE_KEY)
        rows = rows.sorted(["owner", "other", "holder"])
        rows = rows.where(_places(rows["owner"]) < np.where(rows["other"], most, rows.size))
        terms, is_text = rows["value"].copy(), rows["text"] == 1
        if is_text.any():
            terms[is_text] = self._shorthand.text(rows["holder"][is_text])
        found: defaultdict[int, list[Entry]] = defaultdict(list)
        local = self.local("key")
        columns = (rows[name].tolist() for name in ("owner", "key", "other"))
        for owner, key, other, text in zip(*columns, self._shown(terms), strict=True):
            found[owner].append(Entry(local.get(key, "?"), text, not other))
        counts = zip(*(column.tolist() for column in np.unique(every, return_counts=True)), strict=True)
        more = {owner: count - len(found[owner]) for owner, count in counts}
        return {owner: tuple(entries) for owner, entries in found.items()}, more

    def members(self, owners: Ids) -> dict[int, set[str]]:
        """The keys under which some nodes hold other entities."""
        rows = Table.of([None, "owner", "key"], select(self._shorthand.view("member"), 1, owners)).distinct()
        found: defaultdict[int, set[str]] = defaultdict(set)
        local = self.local("member")
        for owner, key in zip(rows["owner"].tolist(), rows["key"].tolist(), strict=True):
            found[owner].add(local.get(key, "?"))
        return found

    def link_names(self, links: Ids) -> dict[int, str]:
        link, _, name, _ = select(self._shorthand.links(), 0, links)
        local = self.local("link")
        return {term: local.get(own, "") for term, own in zip(link.tolist(), name.tolist(), strict=True)}

    def edge_names(self, edges: Sequence[int]) -> list[str]:
        """The label tuples of some edges of the GSMM graph."""
        numbers = ids(edges) - self._graph.size
        labels = [self._shown(column[numbers]) for column in self._graph.edge_labels]
        return [f"<{', '.join(row)}>" for _, *row in zip(edges, *labels, strict=True)]

    def _shown(self, terms: Ids) -> list[str]:
        distinct = unique(terms)
        values, nodes = distinct[distinct < 0], distinct[distinct >= 0]
        texts = [*map(show, self._graph.values.decode_all(values)), *element_ids(self._shorthand, nodes)]
        found = {term: text[:_LONGEST] for term, text in zip(distinct.tolist(), texts, strict=True)}
        return [found[term] for term in terms.tolist()]


def _places(*columns: Ids) -> Ids:
    """For each row, how many of the rows just before it agree with it."""
    rows = np.arange(len(columns[0]), dtype=np.int32)
    starts = np.logical_or.reduce([column != np.roll(column, 1) for column in columns])
    places: Ids = rows - np.maximum.accumulate(np.where(starts, rows, 0))
    return places
