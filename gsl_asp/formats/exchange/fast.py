"""A large `*.gsmm.json`, read column by column: exactly the graph that `gsmm` finds, or none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gsl_asp.errors import GslError
from gsl_asp.formats.exchange.lists import IrregularError, Records, cut
from gsl_asp.formats.exchange.terms import Terms, places
from gsl_asp.formats.exchange.writer import stored_columns
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import Scanner
from gsl_asp.formats.rdf.literal_pools import unescaped
from gsl_asp.formats.rdf.parser import line_ends, utf8
from gsl_asp.formats.strings import Strings, as_mask, inner, matching, positions_of, select
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, ids
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.graph.pools import take
from gsl_asp.models.model import Column

_STRING: Final = r'"(?:[^"\\\x00-\x1f]|\\["\\/bfnrtu])*"'
_INTEGER: Final = r"0|-?[1-9]\d{0,17}"
_NONE: Final = Records(ids(()), {})


def read(source: Input, read_strictly: Callable[[Input], Graph]) -> Graph | None:
    """`read_strictly` gets all but the long lists."""
    try:
        text = utf8(source)
        rest, lists = cut(text)
        empty = read_strictly(Input(source.name, rest, source.stem))
        return _filled(empty, lists, line_ends(text))
    except (IrregularError, GslError, ValueError):
        return None


def _filled(empty: Graph, lists: dict[tuple[str, ...], Records], ends: NDArray[np.intp]) -> Graph:
    model, values = empty.model, empty.values
    nodes, edges = lists.pop(("nodes",), _NONE), lists.pop(("edges",), _NONE)
    (written,) = _under(nodes, ["id"], "labels")
    if not matching(written, _STRING).all():
        raise IrregularError
    names = unescaped(inner(written))
    if len(names.unique()) < len(names):
        raise IrregularError
    ends_of_edges = _numbers(pa.concat_arrays(_under(edges, ["from", "to"], "labels")), written)
    if (ends_of_edges == NULL).any():
        raise IrregularError
    annotations = dict(empty.annotations)
    for (_, name), rows in lists.items():
        declared = stored_columns(model, name)
        annotations[name] = tuple(
            _numbers(texts, written) if column.domain == "node" else _terms(values, column, texts)
            for column, texts in zip(declared, _under(rows, [own.name for own in declared]), strict=True)
        )
    return replace(
        empty,
        size=len(names),
        node_labels=_labels(values, model.node_labels, nodes, of_nodes=True),
        sources=ends_of_edges[: len(edges.starts)],
        targets=ends_of_edges[len(edges.starts) :],
        edge_labels=_labels(values, model.edge_labels, edges, of_nodes=False),
        ids=lambda some: take(names, some).to_pylist(),
        places=places(empty.name, np.searchsorted(ends, nodes.starts).astype(np.int32) + 1),
        edge_places=places(empty.name, np.searchsorted(ends, edges.starts).astype(np.int32) + 1),
        annotations=annotations,
    )


def _under(records: Records, keys: list[str], optional: str | None = None) -> list[Strings]:
    """The columns of these keys, which are all that the records have."""
    if not len(records.starts):
        return [pa.nulls(0, pa.large_string())] * len(keys)
    if records.columns.keys() - {optional} != set(keys) or any(
        type(records.columns[key]) is list for key in keys
    ):
        raise IrregularError
    return [records.columns[key] for key in keys]


def _numbers(references: Strings, written: Strings) -> Ids:
    """The nodes whose ids are spelt in just this way, or `NULL`."""
    if not len(references):
        return ids(())
    found = pc.index_in(references, written)
    if not found.null_count:
        return np.frombuffer(found.buffers()[1], np.int32, len(found)).copy()
    if not matching(references.filter(found.is_null()), "null").all():
        raise IrregularError
    return ids(NULL if number is None else number for number in found.to_pylist())


def _labels(
    values: Dictionary, declared: tuple[Column, ...], records: Records, of_nodes: bool
) -> tuple[Ids, ...]:
    if not len(records.starts):
        return tuple(ids(()) for _ in declared)
    columns = records.columns.get("labels", [])
    if type(columns) is not list:
        raise IrregularError
    if not declared and len(columns) == 1 and columns[0].unique().to_pylist() == [""]:
        return ()
    return tuple(
        _terms(values, column, texts, numbered=of_nodes and column.domain == "id")
        for column, texts in zip(declared, columns, strict=True)
    )


def _terms(values: Dictionary, column: Column, texts: Strings, numbered: bool = False) -> Ids:
    if numbered:
        own = as_mask(pc.equal(texts, _counted(len(texts))))
        terms = np.full(len(texts), NUMBERED, np.int32)
        if not own.all():
            terms[~own] = _terms(values, column, select(texts, ~own))
        return terms
    coded = texts.dictionary_encode()
    distinct = coded.dictionary
    terms = np.zeros(len(distinct), np.int32)
    if column.domain in ("any", "id", "string"):
        plain = matching(distinct, _STRING)
        terms[plain] = values.intern_strings(unescaped(inner(select(distinct, plain))).to_pylist())
    if column.domain in ("any", "id", "integer", "order") and (plain := matching(distinct, _INTEGER)).any():
        numbers = select(distinct, plain).cast(pa.int64())
        terms[plain] = values.intern_integers(np.frombuffer(numbers.buffers()[1], np.int64, len(numbers)))
    others = select(distinct, terms == 0).to_pylist()
    scanner = Scanner.strict(Input("", f"[{','.join(others)}]".encode(), ""))
    found = scanner.value()
    scanner.finish()
    if len(found) != len(others):
        raise IrregularError
    terms[terms == 0] = ids(map(Terms(column, values).intern, found))
    return terms[positions_of(coded)]


def _counted(count: int) -> Strings:
    numbers = pa.py_buffer(np.arange(1, count + 1, dtype=np.int64))
    return pa.Array.from_buffers(pa.int64(), count, [None, numbers]).cast(pa.large_string())
