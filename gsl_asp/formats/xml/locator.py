"""The XPath and the line of a node, worked out when a report asks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import Place
from gsl_asp.formats.ranks import ranks
from gsl_asp.formats.xml.dtd import Expansion
from gsl_asp.formats.xml.scanner import COMMENT, INSTRUCTION, NONE, Numbers, Scan, scan
from gsl_asp.graph.dictionary import Ids, ids

_TESTS = {COMMENT: "comment()", INSTRUCTION: "processing-instruction()"}


@dataclass(frozen=True, eq=False)
class Locator:
    """Nodes are the items, then the attributes, then the runs that are text."""

    file: str
    data: bytes
    expansion: Expansion | None
    spellings: list[str]
    names: tuple[Ids, Ids]  # of items and of attributes
    parents: Ids  # of all nodes; NONE at the top of the document
    offsets: tuple[Numbers, Numbers, Numbers]
    run_parents: Ids
    is_text: NDArray[np.bool_]  # of each run

    def paths(self, nodes: Ids) -> list[str]:
        known = {NONE: ""}
        for wanted in nodes.tolist():
            chain, node = [], wanted
            while node not in known:
                chain.append(node)
                node = self.parents.item(node)
            path = known[node]
            for node in reversed(chain):
                path = known[node] = f"{path}/{self._step(node)}"
        return [known[node] for node in nodes.tolist()]

    def places(self, nodes: Ids) -> list[Place]:
        return [Place(self.file, line) for line in self.lines(nodes)]

    def lines(self, nodes: Ids) -> list[int]:
        offsets = self._offsets[nodes]
        if not self.expansion:
            found: list[int] = (np.searchsorted(self._line_ends, offsets) + 1).tolist()
            return found
        # What the file does not spell out, such as a default, takes the line of the last item before it.
        items = np.searchsorted(self.offsets[0], offsets, "right") - 1
        rows = zip(nodes.tolist(), items.tolist(), self.expansion.item_lines[items].tolist(), strict=True)
        return [self._written_line(node, item) or line for node, item, line in rows]

    def _written_line(self, node: int, item: int) -> int | None:
        """Of an attribute of the item, or of a text between it and the next item."""
        items, attributes = self.names
        if node < len(items) or self._written is None:
            return None
        written, line_ends, run_items = self._written
        if node < len(items) + len(attributes):
            name = self.spellings[attributes.item(node - len(items))]
            rows = range(*written.attributes.owners.searchsorted(ids([item, item + 1])))
            found = (row for row in rows if written.names[written.attributes.names[row]] == name)
            offsets = written.attributes.offsets
        else:
            rows = range(*run_items.searchsorted([item, item + 1]))
            found = (row for row in rows if written.runs.parents[row] == self.parents[node])
            offsets = written.runs.offsets
        return next((int(line_ends.searchsorted(offsets[row])) + 1 for row in found), None)

    @cached_property
    def _written(self) -> tuple[Scan, Numbers, Numbers] | None:
        """The file unexpanded, its line ends, and the item before each run. `None` if entities add items."""
        assert self.expansion
        written = scan(self.expansion.written())
        if len(written.items.names) != len(self.names[0]):
            return None
        run_items = np.searchsorted(written.items.offsets, written.runs.offsets, "right") - 1
        return written, _line_ends(written.data), run_items

    def _step(self, node: int) -> str:
        items, attributes = self.names
        if node >= len(items) + len(attributes):
            return f"text()[{self._text_indexes.item(node - len(items) - len(attributes))}]"
        if node >= len(items):
            return f"@{self.spellings[attributes.item(node - len(items))]}"
        name, index = items.item(node), self._item_indexes.item(node)
        if name in _TESTS:
            return f"{_TESTS[name]}[{index or 1}]"
        return f"{self.spellings[name]}[{index}]" if index else self.spellings[name]

    @cached_property
    def _item_indexes(self) -> Ids:
        """The place among the siblings of the same name, or 0 where there are no others."""
        names = self.names[0]
        groups = self.parents[: len(names)].astype(np.int64) * len(self.spellings) + names
        indexes = ranks(groups)
        indexes[(indexes == 1) & (ranks(groups[::-1])[::-1] == 1)] = 0
        return indexes

    @cached_property
    def _text_indexes(self) -> Ids:
        """XPath counts the runs of white space too."""
        return ranks(self.run_parents)[self.is_text]

    @cached_property
    def _offsets(self) -> Numbers:
        return np.concatenate(self.offsets)

    @cached_property
    def _line_ends(self) -> Numbers:
        return _line_ends(self.data)


def _line_ends(data: bytes) -> Numbers:
    return np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
