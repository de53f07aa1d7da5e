"""Rules and graphs, and the functions that make them."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gsl_asp.api.guards import expect, failures, path_of, source_of, warn
from gsl_asp.errors import counted
from gsl_asp.formats import folders, registry
from gsl_asp.formats.input import Hints
from gsl_asp.graph.graph import Graph as Columns
from gsl_asp.reports.changes import Change
from gsl_asp.solver import rulebook

if TYPE_CHECKING:
    import networkx

_Path = str | os.PathLike[str]
_RULES_IN_NOTEBOOK = 20


class Rules:
    """The rules of one text or file, with all that it imports. Made by `parse` and `load_rules`."""

    def __init__(self, book: rulebook.Rulebook) -> None:
        self._book = book

    @property
    def names(self) -> list[str]:
        """Those of the constraints, in order."""
        return [rule.name.text for rule in self._book.document.constraints]

    def __repr__(self) -> str:
        return f"<Rules {self._book.name}: {counted(len(self.names), 'constraint')}>"

    def _repr_svg_(self) -> str:
        from gsl_asp.drawing.pictures import picture

        with failures():
            return picture(self._book.name, None, self._book.document, _RULES_IN_NOTEBOOK)


class Graph:
    """Data of any model. It never changes. Made by `load` and `from_networkx`."""

    def __init__(self, columns: Columns, changes: Callable[[], list[Change]] = list) -> None:
        self._columns = columns
        self._changes = changes

    @property
    def changes(self) -> list[Change]:
        """If it is the result of a query or a repair, how it differs from the input."""
        with failures():
            return self._changes()

    @property
    def model(self) -> str:
        return self._columns.model.name

    def save(self, path: str | os.PathLike[str], format: str | None = None, *, strict: bool = False) -> None:
        """Writes the graph, whole or not at all. What the format loses is a `UserWarning`, or if `strict` an error."""
        from gsl_asp.conversion.converter import to_files

        with failures():
            converted = to_files(self._columns, path_of(path), format)
            if strict:
                converted.refuse_losses()
            converted.save()
        warn(converted.account.notices())

    def to_networkx(self) -> networkx.MultiDiGraph[str]:
        """The entities and links, with their kinds and values as attributes."""
        from gsl_asp.formats.graphs.networkx import to_networkx

        with failures():
            return to_networkx(self._columns)

    def __repr__(self) -> str:
        size = f"{counted(self._columns.size, 'node')}, {counted(len(self._columns.sources), 'edge')}"
        return f"<Graph {self._columns.name}: {self.model}, {size}>"

    def _repr_svg_(self) -> str:
        from gsl_asp.drawing.pictures import picture

        with failures():
            return picture(self._columns.name, self._columns, None)


def parse(text: str) -> Rules:
    """Rules from text. Imports are relative to the working directory."""
    with failures():
        return Rules(rulebook.from_text(expect(text, str, "the text of rules (load_rules reads a file)")))


def load_rules(path: str | os.PathLike[str]) -> Rules:
    """Rules from a file, or `"std:NAME"` for those of a bundled model."""
    with failures():
        return Rules(rulebook.from_file(path_of(path)))


def load(
    path: _Path | list[_Path] | tuple[_Path, ...],
    format: str | None = None,
    *,
    kind: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    header_line: int | None = None,
    dialect: str | None = None,
    labels: str | os.PathLike[str] | None = None,
    allow_folder: str | os.PathLike[str] | None = None,
) -> Graph:
    """Reads a data file, or combines a folder or a list of files.

    `format` is the flag `--from`, and the others are the flags of their names.
    """
    with failures():
        places = (None if given is None else path_of(given) for given in (labels, allow_folder))
        hints = Hints(kind, encoding, delimiter, decimal, date_order, header_line, dialect, *places)
        if isinstance(path, list | tuple) or os.path.isdir(source_of(path)):
            names = list(map(source_of, path)) if isinstance(path, list | tuple) else [source_of(path)]
            return Graph(folders.read_combined(names, format, hints))
        return Graph(registry.read(source_of(path), format, hints))


def from_networkx(graph: networkx.Graph[Any]) -> Graph:
    """A property graph with the same nodes, edges and attributes."""
    from gsl_asp.formats.graphs.networkx import from_networkx

    with failures():
        return Graph(from_networkx(graph))


def book_of(rules: Rules) -> rulebook.Rulebook:
    return expect(rules, Rules, "rules from parse() or load_rules()")._book


def columns_of(graph: Graph) -> Columns:
    return expect(graph, Graph, "a graph from load() or from_networkx()")._columns
