"""Compares what came out of a conversion with what went in. So no translation or writer can lose a thing unsaid.

Ids need not survive, so it compares counts: of each kind, of each value of each key, and of the links of
each name between entities that look alike.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from gsl_asp.conversion.content import BOTH, TEXT, TIME, UNSEEN, Content
from gsl_asp.errors import counted
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids
from gsl_asp.graph.table import Table, among, concatenate, first_rows, unique
from gsl_asp.reports.conversion import EXTRA, Loss
from gsl_asp.values.spelling import write
from gsl_asp.values.types import split_name

_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Audit:
    def __init__(self, source: Content, result: Content) -> None:
        self._source, self._result = source, result
        self._translates = source.graph.model.text != result.graph.model.text
        self.losses: list[Loss] = []
        self.encoded: list[str] = []
        self._texts = Dictionary()  # the names and values of both sides
        self._changed: set[str] = set()  # the kinds and keys that one side has more of
        self._count("entities", Counter({"": len(source.entities)}), Counter({"": len(result.entities)}))
        self._count("kinds", source.by_name(source.kinds["name"]), result.by_name(result.kinds["name"]))
        self._compare_values()
        self._compare_links()
        self._compare_names()
        for what, names in source.aside.items():
            self._lose(what, names - result.aside.get(what, Counter()))
        self._lose("order", Counter({"": source.ordered * (not result.ordered)}))
        self._lose(UNSEEN, Counter({"": source.unseen - result.unseen}))
        if classes := source.classes * self._translates:
            self.encoded.append(
                f"{counted(classes, 'entity')} that only stand for a kind are left to the kinds"
            )
        if classes := result.classes * self._translates:
            self.encoded.append(f"{counted(classes, 'kind')} became entities too")

    def _lose(self, what: str, names: Counter[str]) -> None:
        self._changed.update(+names)
        if names := +names:
            self.losses.append(Loss(what, names.total(), tuple(filter(None, sorted(names)))))

    def _count(self, what: str, before: Counter[str], after: Counter[str]) -> None:
        self._lose(what, before - after)
        self._gain(what, after - before, before)

    def _gain(self, what: str, gained: Counter[str], before: Counter[str]) -> None:
        """More under a name that was there changes what rules about it see."""
        self._changed.update(gained)
        self._lose(EXTRA + what, Counter({n: c for n, c in gained.items() if n and n in before}))
        if new := Counter({name: count for name, count in gained.items() if not name or name not in before}):
            self.encoded.append(f"added {Loss(what, new.total(), tuple(filter(None, sorted(new))))}")

    def _compare_values(self) -> None:
        texts = self._texts
        before = self._values(self._source, texts, True)
        after = self._values(self._result, texts, not self._translates)
        lost, gained = _surplus(before, after)
        lost, gained = (rows.with_column("value", _as_text(rows["value"], texts)) for rows in (lost, gained))
        untyped, gained = _surplus(lost, gained)

        def by_name(rows: Table[str]) -> Counter[str]:
            return Counter(map(str, texts.decode_all(rows["name"])))

        is_empty, on_link = untyped["value"] == NULL, untyped["on_link"] > 0
        self._lose("values", by_name(untyped.where(~is_empty & ~on_link)))
        self._lose("values on links", by_name(untyped.where(~is_empty & on_link)))
        self._lose("keys without a value", by_name(untyped.where(is_empty)))
        self._lose("types of values", by_name(lost) - by_name(untyped))
        self._gain("values", by_name(gained.where(gained["value"] != NULL)), by_name(before))
        if empty := int(np.count_nonzero(gained["value"] == NULL)):
            self.encoded.append(f"added {counted(empty, 'key')} without a value")
        if self._translates:
            for name, count in self._source.by_name(self._source.extras["name"]).items():
                self.encoded.append(f"`{name[1:]}(n)` became {counted(count, 'value')} of the key {name}")

    def _values(self, content: Content, common: Dictionary, with_extras: bool) -> Table[str]:
        """With names and values in a dictionary that both sides share."""
        rows = concatenate([content.values, content.extras]) if with_extras else content.values
        own = content.graph.values
        names, values = unique(rows["name"]), own.canonical(np.minimum(rows["value"], NULL))
        distinct = unique(values)
        return Table(
            {
                "name": common.intern_strings(content.spelt(names))[np.searchsorted(names, rows["name"])],
                "value": common.intern_all(own.decode_all(distinct))[np.searchsorted(distinct, values)],
                "on_link": (~among(rows["owner"], content.entities)).astype(np.int32),
            }
        )

    def _compare_links(self) -> None:
        """A link is kept only if it joins entities that look as they did."""
        sides = []
        for content in self._source, self._result:
            links, looks = content.links, self._looks(content)
            names = self._texts.intern_strings(content.spelt(links["name"]))
            ends = {end: Table({"node": links[end]}).lookup(looks, "look", 0) for end in ("from", "to")}
            sides.append(Table({"name": names, **ends}))
        before, lost, gained = (
            Counter(map(str, self._texts.decode_all(rows["name"]))) for rows in (sides[0], *_surplus(*sides))
        )
        self._lose("links", lost)
        self._gain("links", gained - lost, before)

    def _looks(self, content: Content) -> Table[str]:
        """For each entity, a hash of its kinds and values under the names that came through unchanged."""
        values = self._values(content, self._texts, False)
        kinds = self._texts.intern_strings(content.spelt(content.kinds["name"]))
        nodes, names = (
            np.concatenate([content.values["owner"], content.kinds["node"]]),
            np.concatenate([values["name"], kinds]),
        )
        texts = np.concatenate([_as_text(values["value"], self._texts), np.zeros_like(kinds)])
        kept = ~among(names, self._texts.intern_strings([*self._changed, TEXT, TIME])) & (texts != NULL)
        mixed = ((names.astype(np.int64) << 32) + texts).astype(np.uint64) * _MIXER
        mixed = ((mixed ^ mixed >> np.uint64(29)) * _MIXER >> np.uint64(32)).astype(np.uint32)
        distinct, groups = np.unique(nodes[kept], return_inverse=True)
        sums = np.zeros(len(distinct), np.uint32)
        np.add.at(sums, groups, mixed[kept])
        return Table({"node": distinct, "look": (sums >> 2).astype(np.int32)})

    def _compare_names(self) -> None:
        source, result = self._source, self._result
        before, after = _qualified(source), _qualified(result)
        kept = {local for _, local in after} if self._translates else set()
        spaces = Counter(local for _, local in before)
        self._lose("namespaces", Counter(n for s, n in before - after if n not in kept or spaces[n] > 1))
        if result.graph.model.defines_shorthand("stands_for") and self._translates:
            keys = source.by_name(source.values["name"])
            self._lose(
                BOTH, Counter({n: c for n, c in source.by_name(source.links["name"]).items() if n in keys})
            )


def _qualified(content: Content) -> set[tuple[str, str]]:
    names = unique(np.concatenate([content.kinds["name"], content.links["name"], content.values["name"]]))
    spaces = ((split_name(name) or (None,))[0] for name in content.graph.values.decode_all(names))
    return {(space, local) for space, local in zip(spaces, content.spelt(names), strict=True) if space}


def _surplus(first: Table[str], second: Table[str]) -> tuple[Table[str], Table[str]]:
    """The rows that each has more often than the other."""
    both = concatenate([first, second])
    groups, count = both.groups(both.columns)
    balance = np.bincount(groups[: first.size], minlength=count) - np.bincount(
        groups[first.size :], minlength=count
    )
    rows = first_rows(groups, count)
    return both.take(np.repeat(rows, balance.clip(0))), both.take(np.repeat(rows, (-balance).clip(0)))


def _as_text(terms: Ids, values: Dictionary) -> Ids:
    distinct = unique(terms)
    texts: Iterator[str | None] = (
        None if value is None else write(value) for value in values.decode_all(distinct)
    )
    return values.intern_all(texts)[np.searchsorted(distinct, terms)]
