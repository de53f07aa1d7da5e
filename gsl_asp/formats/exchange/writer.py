"""Writes the exchange format, with one node, edge or row of an annotation on each line."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from json.encoder import encode_basestring
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import GslError
from gsl_asp.formats.exchange.model import write_model
from gsl_asp.formats.json_values import encode
from gsl_asp.formats.writing import LINES_PER_CHUNK
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.graph.table import unique
from gsl_asp.models.model import Column, Model

VERSION: Final = 1

_Texts: TypeAlias = Callable[[Any], NDArray[np.object_]]
"""The JSON texts of some rows of a column, given as a slice or by their numbers."""


def stored_columns(model: Model, annotation: str) -> list[Column]:
    """The terms of a `link` column follow from the order of the rows."""
    return [column for column in model.annotations[annotation] if column.domain != "link"]


def write(graph: Graph) -> Iterable[str]:
    ids = _objects(list(map(encode_basestring, graph.ids(np.arange(graph.size, dtype=np.int32)))))
    yield f'{{"gsmm": {VERSION},\n "model": {write_model(graph.model)},\n "nodes": '
    yield from _list(['{"id": ', ids.__getitem__, *_labels(graph, graph.node_labels)], graph.size, " ")
    yield ',\n "edges": '
    ends: list[str | _Texts] = [
        '{"from": ',
        _taken(ids, graph.sources),
        ', "to": ',
        _taken(ids, graph.targets),
    ]
    yield from _list([*ends, *_labels(graph, graph.edge_labels)], len(graph.sources), " ")
    names = sorted(name for name, columns in graph.annotations.items() if len(columns[0]))
    for name in names:
        yield ',\n "annotations": {' if name == names[0] else ","
        yield f"\n  {encode_basestring(name)}: "
        yield from _list([*_row(graph, name, ids), "}"], len(graph.annotations[name][0]), "  ")
    yield "\n }\n}\n" if names else "\n}\n"


def _list(record: Sequence[str | _Texts], count: int, indent: str) -> Iterator[str]:
    """A record is made of fixed texts and of columns. They are joined without Python code for each row."""
    parts: list[str | _Texts] = [f",\n{indent} "]
    for part in record:
        if isinstance(part, str) and isinstance(last := parts[-1], str):
            parts[-1] = last + part
        else:
            parts.append(part)
    for start in range(0, count, LINES_PER_CHUNK):
        rows = slice(start, min(start + LINES_PER_CHUNK, count))
        texts = np.empty((rows.stop - start, len(parts)), object)
        for number, part in enumerate(parts):
            texts[:, number] = part if isinstance(part, str) else part(rows)
        chunk = "".join(texts.ravel().tolist())
        yield chunk if start else "[" + chunk[1:]
    yield f"\n{indent}]" if count else "[]"


def _objects(texts: list[str]) -> NDArray[np.object_]:
    return np.fromiter(texts, object, len(texts))


def _taken(texts: NDArray[np.object_], positions: NDArray[np.integer]) -> _Texts:
    return lambda rows: texts[positions[rows]]


def _column(graph: Graph, column: Ids, others: _Texts) -> _Texts:
    """`others` gives the texts of the rows whose terms are no values."""
    distinct = unique(column[column < 0])
    values = graph.values.decode_all(distinct)
    known = _objects([*(encode_basestring(v) if type(v) is str else encode(v) for v in values), ""])

    def texts(rows: slice) -> NDArray[np.object_]:
        found = known[np.searchsorted(distinct, column[rows])]
        own = np.flatnonzero(column[rows] >= 0)
        found[own] = others(own + rows.start)
        return found

    return texts


def _labels(graph: Graph, columns: Sequence[Ids]) -> Iterator[str | _Texts]:
    yield ', "labels": ['
    for number, column in enumerate(columns):
        assert column.max(initial=NUMBERED) == NUMBERED, "a label is a value"
        yield ", " if number else ""
        yield _column(graph, column, lambda rows: _objects(list(map(str, (rows + 1).tolist()))))
    yield "]}"


def _row(graph: Graph, name: str, ids: NDArray[np.object_]) -> Iterator[str | _Texts]:
    columns = zip(stored_columns(graph.model, name), graph.annotations[name], strict=True)
    for number, (declared, column) in enumerate(columns):
        if column.max() >= (graph.size if declared.domain == "node" else 0):
            raise GslError(
                f"the column `{declared.name}` of the annotation `{name}` holds a node or link, "
                "which cannot be saved there",
                hint="only a column that is declared as `node` holds nodes",
            )
        yield f"{', ' if number else '{'}{encode_basestring(declared.name)}: "
        yield _column(graph, column, _taken(ids, column))
