"""The formats that can be written, and how a file's name finds its writer.

A writer is a module with `write(graph, name) -> Written`, for a graph of its model.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats import registry
from gsl_asp.graph.graph import Graph


class Written(NamedTuple):
    files: Mapping[str, Iterable[str] | bytes]  # by name: the one asked for, or several made from it
    encoded: Sequence[str] = ()  # how it wrote what the format has no place for, each with a count


class Writer(NamedTuple):
    format: str  # its name in the registry, whose reader reads it back
    module: str
    model: str | None  # `None` if it holds any graph of any model, without loss
    is_simple: bool = False  # its `write(graph)` gives the text of one file

    def write(self, graph: Graph, name: str) -> Written:
        module = importlib.import_module(f"gsl_asp.formats.{self.module}")
        written: Written = (
            Written({name: module.write(graph)}) if self.is_simple else module.write(graph, name)
        )
        return written


WRITERS: Final = (
    Writer("gsmm", "exchange.writer", None, is_simple=True),
    Writer("gsl", "block_writer", None, is_simple=True),
    Writer("xml", "xml.writer", "xml"),
    Writer("temporal-xml", "xml.temporal_writer", "temporal", is_simple=True),
    Writer("json", "oem.writer", "oem"),
    Writer("turtle", "rdf.turtle_writer", "triples"),
    Writer("ntriples", "rdf.ntriples_writer", "triples"),
    Writer("sqlite", "sql.sqlite_writer", "relational"),
    Writer("csv", "tabular.csv_writer", "relational"),
    Writer("graphml", "graphs.graphml_writer", "property_graph"),
    Writer("apoc", "graphs.apoc_writer", "property_graph"),
    Writer("neo4j-csv", "graphs.csv_writer", "property_graph"),
    Writer("cypher", "cypher.writer", "property_graph"),
    Writer("cbt", "wide.cbt_writer", "bigtable"),
)


def candidates(name: str, format: str | None = None) -> list[Writer]:
    """The writer of a format, or else those that a file's name allows, from the most general."""
    known = {writer.format: writer for writer in WRITERS}
    choose = f"name one with --as: {', '.join(known)}"
    if format is not None and format not in known:
        raise GslError(
            f"no format that can be written is called `{format}`", hint=suggestion(format, known, choose)
        )
    allowed = [format] if format else [each.name for each in registry.by_suffix(name)[1]]
    if not (found := [writer for writer in WRITERS if writer.format in allowed]):
        raise GslError("no format that can be written has this suffix", Place(name), choose)
    return found if len(found) == 1 else [writer for writer in found if writer.model]


def writer_for(name: str, format: str | None, model: str, is_asked: bool) -> Writer:
    """One for the model if there is one. If the model `is_asked` for, there has to be."""
    found = candidates(name, format)
    fitting = [writer for writer in found if writer.model in (None, model)]
    if is_asked and not fitting:
        suffixes = [
            f.suffixes[0]
            for f in registry.FORMATS
            for w in WRITERS
            if w.format == f.name and w.model in (None, model)
        ]
        hint = f"end the name in {' or '.join(suffixes)}"
        raise GslError(f"a file of this name cannot hold the model `{model}`", Place(name), hint)
    # `.xml` is more likely to mean plain XML than GraphML, which has a suffix of its own.
    first = {each.name: each.suffixes[:1] for each in registry.FORMATS}
    likely = [w for w in fitting if is_asked or name.lower().removesuffix(".gz").endswith(first[w.format])]
    return (likely or found)[0]
