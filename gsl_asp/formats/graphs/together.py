"""Several files of property graphs as one graph: a relationship may start and end in any of them."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Final

from gsl_asp.formats.graphs.properties import PropertyGraph
from gsl_asp.formats.input import Input
from gsl_asp.graph.graph import Graph

if TYPE_CHECKING:
    from gsl_asp.formats.registry import Format

# APOC's JSON implies the nodes that no file has, and a script looks for nodes, so these come last.
_ORDER: Final = {
    "csv": "graphs.csv",
    "graphml": "graphs.graphml",
    "apoc": "graphs.apoc",
    "cypher": "cypher.reader",
}


def read_together(parts: Sequence[tuple[Format, Input]], name: str) -> Graph:
    """A part of another format is a CSV file without a header, or a table of labels."""
    graph = PropertyGraph(name)
    by_reader: dict[str, list[Input]] = {reader: [] for reader in _ORDER}
    for format, source in parts:
        graph.reading(source.name)
        by_reader.get(format.name, by_reader["csv"]).append(source)
    for reader, sources in by_reader.items():
        if sources:
            import_module(f"gsl_asp.formats.{_ORDER[reader]}").fill(graph, sources)
    return graph.graph()
