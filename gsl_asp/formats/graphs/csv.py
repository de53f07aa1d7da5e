"""CSV files of nodes and relationships: those for neo4j-admin, APOC's export, and Gremlin's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

import numpy as np

from gsl_asp.formats.graphs.csv_files import Part, parts_of
from gsl_asp.formats.graphs.csv_header import APOC, GREMLIN, find_header
from gsl_asp.formats.graphs.csv_rows import Rows, spread
from gsl_asp.formats.graphs.properties import PropertyGraph
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.csv_layout import shown
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.graph import Graph

_ESCAPES: Final = str.maketrans({",": "\\,", "\\": "\\\\"})


def recognises(source: Input) -> bool:
    header = find_header(source, source.start())
    return header is not None and header.is_typical


def read(source: Input) -> Graph:
    graph = PropertyGraph(source.name)
    fill(graph, [source])
    return graph.graph()


def fill(graph: PropertyGraph, sources: Sequence[Input]) -> None:
    parts = parts_of(sources, graph)
    if not parts:
        raise sources[0].error("this is a table of labels, and no file that it could name is given", 1)
    spaces = _Spaces(parts)
    for part in sorted(parts, key=lambda part: bool(part.header.columns("start"))):
        graph.reading(part.source.name)
        if spaces.several:
            graph.assume("there are several ID spaces, so a node's id starts with its space: SPACE/ID")
        _add(graph, part, Rows(part, graph), spaces)


class _Spaces:
    """Makes ids that are unique in the graph of those that are unique in their ID space."""

    def __init__(self, parts: list[Part]) -> None:
        roles = ("id", "start", "end")
        names = {part.header.space(role) for part in parts for role in roles if part.header.columns(role)}
        self.several = len(names) > 1
        self._joined: dict[str, dict[str, str | None]] = {}  # composite ids by their parts run together

    def ids(self, part: Part, rows: Rows, role: str, chosen: Ids) -> list[str]:
        space, columns = part.header.space(role), part.header.columns(role)
        texts = [rows.texts(column, chosen) for column in columns]
        for column, cells in zip(columns, texts, strict=True):
            if "" in cells:
                cause = f"the column {shown(part.header.cells[column])} is empty in this row"
                raise rows.error(cause, chosen.item(cells.index("")))
        found = texts[0]
        if len(texts) > 1:
            found = [",".join(text.translate(_ESCAPES) for text in row) for row in zip(*texts, strict=True)]
            if role == "id":
                joined = self._joined.setdefault(space, {})
                for key, id in zip(map("".join, zip(*texts, strict=True)), found, strict=True):
                    joined[key] = id if joined.get(key, id) == id else None
        elif role != "id" and space in self._joined:
            meant = [self._joined[space].get(text, text) for text in found]
            if None in meant:
                at = meant.index(None)
                hint = "give the relationship a column for each part of the id"
                raise rows.error(f"{shown(found[at])} fits several composite ids", chosen.item(at), hint)
            found = list(filter(None, meant))
        return [f"{space}/{id}" for id in found] if self.several else found


def _add(graph: PropertyGraph, part: Part, rows: Rows, spaces: _Spaces) -> None:
    header = part.header
    is_link = np.full(rows.size, bool(header.columns("start")))
    if header.dialect == APOC and header.columns("id"):
        is_link = rows.filled(header.columns("start") + header.columns("end") + header.columns("type"))
        if (both := is_link & rows.filled(header.columns("label"))).any():
            raise rows.error("this row has both a node's labels and a part of a relationship", both.argmax())
    owners = np.empty(rows.size, np.int32)
    for add, chosen in ((_add_nodes, np.flatnonzero(~is_link)), (_add_links, np.flatnonzero(is_link))):
        if len(chosen):
            owners[chosen] = add(graph, part, rows, chosen.astype(np.int32), spaces)
    rows.add_properties(owners)


def _add_nodes(graph: PropertyGraph, part: Part, rows: Rows, chosen: Ids, spaces: _Spaces) -> Ids:
    header, first = part.header, len(graph.nodes) + 1
    if header.columns("id"):
        ids = spaces.ids(part, rows, "id", chosen)
    else:
        ids = [f"node#{number}" for number in range(first, first + len(chosen))]
    owners = graph.add_nodes(ids, rows.lines[chosen])
    given = (part.labels or part.source.hints.kind or "").split(":")
    given += [header.fields[column].options.get("label", "") for column in header.columns("id")]
    given = list(filter(None, given))
    if not given and not header.columns("label"):
        given = [header.space("id") or part.stem]
        origin = "their ID space" if header.space("id") else "the file"
        graph.assume(f"nodes are labelled {shown(given[0])}, after {origin}; --kind or --labels changes that")
    labels, codes = rows.labels(chosen, given)
    graph.add_column(spread(owners, codes, labels, None))
    return owners


def _add_links(graph: PropertyGraph, part: Part, rows: Rows, chosen: Ids, spaces: _Spaces) -> Ids:
    header, given = part.header, part.labels or part.source.hints.kind
    starts, ends = (spaces.ids(part, rows, role, chosen) for role in ("start", "end"))
    if columns := header.columns("label" if header.dialect == GREMLIN else "type"):
        types = [text or given or "" for text in rows.texts(columns[0], chosen)]
        if "" in types:
            hint = "--kind or --labels gives a type to the rows without one"
            raise rows.error("this relationship has no type", chosen.item(types.index("")), hint)
    else:
        types = [given or part.stem] * len(chosen)
        if not given:
            graph.assume(f"the type is {shown(part.stem)}, after the file; --kind or --labels changes that")
    ids = [text or None for column in header.columns("id")[:1] for text in rows.texts(column, chosen)]
    return graph.add_relationships(ids, starts, types, ends, rows.lines[chosen])
