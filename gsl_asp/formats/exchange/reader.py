"""The exchange format, `*.gsmm.json`: any graph of any model, without loss."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Final

import numpy as np

from gsl_asp.errors import GslError, suggestion
from gsl_asp.formats.exchange.model import read_model
from gsl_asp.formats.exchange.terms import Terms, places
from gsl_asp.formats.exchange.writer import VERSION, stored_columns
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import Scanner, describe
from gsl_asp.formats.json_values import fields, unknown_key
from gsl_asp.graph.dictionary import Dictionary, Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.models.model import Column, Model

LARGE = 1 << 20
"""From this many bytes on, Arrow saves more time than importing it takes."""

_MARK = re.compile('"gsmm"')
_REQUIRED: Final = ("gsmm", "model", "nodes", "edges")
_PARTS: Final = (*_REQUIRED, "annotations")  # each needs those before it


def recognises(source: Input) -> bool:
    scanner = Scanner.lenient(source)
    if scanner.contains(_MARK):
        with suppress(GslError):
            for key in scanner.members():
                if key == "gsmm":
                    return True
                scanner.value()
    return False


def read(source: Input) -> Graph:
    if len(source.content) >= LARGE:
        from gsl_asp.formats.exchange import fast as gsmm_fast

        if graph := gsmm_fast.read(source, read_strictly):
            return graph
    return read_strictly(source)


def read_strictly(source: Input) -> Graph:
    scanner, reader = Scanner.strict(source), _Reader(source)
    first_line = scanner.line
    due = list(_PARTS)
    waiting: dict[str, Scanner] = {}
    for key in scanner.members():
        if due and key == due[0]:
            reader.part(due.pop(0), scanner)
        else:
            waiting[key] = scanner.fork()
            scanner.value()
    # The version comes first: it explains every other fault of a later format.
    if "gsmm" in waiting:
        reader.part(due.pop(0), waiting.pop("gsmm"))
    elif "gsmm" in due:
        raise source.error('the file needs the key "gsmm"', first_line, 'it starts with {"gsmm": 1')
    scanner.finish()
    for key, position in waiting.items():
        if key not in _PARTS:
            fault = unknown_key(key, "the file", _PARTS)
            raise position.error(fault.cause, fault.hint)
    for key in due:
        if key in waiting:
            reader.part(key, waiting[key])
        elif key in _REQUIRED:
            raise source.error(f'the file needs the key "{key}"', first_line)
    return reader.graph()


class _Reader:
    model: Model

    def __init__(self, source: Input) -> None:
        self.source = source
        self.values = Dictionary()
        self.numbers: dict[str, int] = {}
        self.node_lines, self.edge_lines = array("i"), array("i")
        self.sources, self.targets = array("i"), array("i")
        self.annotations: dict[str, tuple[Ids, ...]] = {}

    def part(self, key: str, scanner: Scanner) -> None:
        if key == "gsmm":
            self._version(scanner.line, scanner.value())
        elif key == "model":
            self.model = read_model(scanner, self.source)
            self.node_labels = [Terms(column, self.values, True) for column in self.model.node_labels]
            self.edge_labels = [Terms(column, self.values) for column in self.model.edge_labels]
        elif key == "nodes":
            self._each(scanner, key, self._node, self.node_lines)
        elif key == "edges":
            self._each(scanner, key, self._edge, self.edge_lines)
        elif scanner.sees("{") or scanner.ended:
            for name in scanner.members():
                self._annotation(name, scanner)
        else:
            raise scanner.error('"annotations" must be an object, with a list of rows under each name')

    def graph(self) -> Graph:
        ids = list(self.numbers)
        return Graph(
            self.model,
            self.values,
            len(ids),
            tuple(_column(labels.terms) for labels in self.node_labels),
            _column(self.sources),
            _column(self.targets),
            tuple(_column(labels.terms) for labels in self.edge_labels),
            self.source.name,
            lambda nodes: [ids[node] for node in nodes.tolist()],
            places(self.source.name, _column(self.node_lines)),
            self.annotations,
            places(self.source.name, _column(self.edge_lines)),
        )

    def _version(self, line: int, version: Any) -> None:
        if type(version) is not int or version < 1:
            cause = f'"gsmm" must be the number of a version, not {describe(version)}'
            raise self.source.error(cause, line, f'write "gsmm": {VERSION}')
        if version > VERSION:
            cause = f"the file is in version {describe(version)} of the exchange format"
            raise self.source.error(f"{cause}, but only version {VERSION} is known", line, "upgrade gsl-asp")

    def _each(self, scanner: Scanner, key: str, add: Callable[[Any], None], lines: array[int]) -> None:
        if not scanner.sees("[") and not scanner.ended:
            raise scanner.error(f"{describe(key)} must be a list")
        for line in scanner.items():
            found = scanner.value()
            try:
                add(found)
            except GslError as error:
                raise self.source.error(error.cause, line, error.hint) from None
            lines.append(line)

    def _node(self, found: Any) -> None:
        name = _id(fields(found, "a node", ("id",), ("labels",))["id"])
        if name in self.numbers:
            line = self.node_lines[self.numbers[name]]
            raise GslError(f"the id {describe(name)} is repeated: the node in line {line} has it too")
        self.numbers[name] = len(self.numbers)
        self._labels(found, "node", self.node_labels, self.model.node_labels)

    def _edge(self, found: Any) -> None:
        fields(found, "an edge", ("from", "to"), ("labels",))
        self.sources.append(self._number(found["from"], "from"))
        self.targets.append(self._number(found["to"], "to"))
        self._labels(found, "edge", self.edge_labels, self.model.edge_labels)

    def _labels(self, found: Any, what: str, columns: list[Terms], declared: Iterable[Column]) -> None:
        labels = found.get("labels", [])
        if type(labels) is not list:
            raise GslError(f'"labels" must be a list, not {describe(labels)}')
        if len(labels) != len(columns):
            names = ", ".join(column.name for column in declared)
            raise GslError(
                f"this {what} has {len(labels)} label{'s' * (len(labels) != 1)}, but needs {len(columns)}",
                hint=f"in `{self.model.name}`, each {what} is <{names}>; write null for an undefined label",
            )
        for column, label in zip(columns, labels, strict=True):
            column.add(label)

    def _number(self, found: Any, key: str) -> int:
        try:
            return self.numbers[found]
        except (KeyError, TypeError):
            raise GslError(f"{describe(key)} is {describe(_id(found))}, but no node has this id") from None

    def _annotation(self, name: str, scanner: Scanner) -> None:
        known = self.model.annotations
        if name not in known:
            hint = suggestion(name, known, f"it has {', '.join(known) or 'none'}")
            raise scanner.error(f"the model `{self.model.name}` has no annotation {describe(name)}", hint)
        declared = stored_columns(self.model, name)
        columns = {column.name: Terms(column, self.values) for column in declared}

        def add(found: Any) -> None:
            fields(found, f"a row of `{name}`", columns)
            for key, domain in declared:
                if domain == "node" and found[key] is not None:
                    columns[key].terms.append(self._number(found[key], key))
                else:
                    columns[key].add(found[key])

        self._each(scanner, name, add, array("i"))
        self.annotations[name] = tuple(_column(column.terms) for column in columns.values())


def _id(found: Any) -> str:
    if type(found) is not str:
        raise GslError(f"an id must be a string, not {describe(found)}")
    return found


def _column(terms: array[int]) -> Ids:
    return np.array(terms, np.int32)
