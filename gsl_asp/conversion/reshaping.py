"""Keys and the names of attributes both index values, so either can stand on the other's level."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gsl_asp.compiler.elements import element_places
from gsl_asp.conversion.content import Content
from gsl_asp.conversion.converter import Converted
from gsl_asp.conversion.keys import Given, Keys, record_of
from gsl_asp.editing.editor import Editor
from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.graph.dictionary import NULL, ids
from gsl_asp.graph.graph import Graph, empty_graph
from gsl_asp.graph.table import among
from gsl_asp.models.declare import bundled
from gsl_asp.reports.conversion import Account, Loss
from gsl_asp.values.types import Record, Set, Value, local_name

_CORNER = "attribute"  # names the key of a swapped table whose key had several parts


class Reshaping(NamedTuple):
    """At most one is given. The last two are `NAME=VALUE`."""

    swap: bool = False
    pivot: str | None = None
    unpivot: str | None = None


@dataclass
class _Row:
    source: int  # the entity that it comes from
    kind: str
    key: dict[str, Value]
    cells: list[tuple[Value, Value]] = field(default_factory=list)

    @property
    def label(self) -> Value:
        return next(iter(self.key.values())) if len(self.key) == 1 else record_of(self.key)


def reshaped(graph: Graph, given: Sequence[Given], how: Reshaping) -> Converted:
    """In the model `deterministic`, where any value can name an attribute."""
    content = Content(graph)
    if sum(map(bool, how)) > 1:
        raise GslError("--swap, --pivot and --unpivot exclude each other")
    if content.links.size:
        raise GslError("only tables can be reshaped, and this data has links", Place(graph.name))
    if how.pivot and not given and not content.is_key.any():
        value = _pair(how.pivot, "--pivot")[1]
        given = [
            Given(None, tuple(name for name in content.by_name(content.values["name"]) if name != value))
        ]
    keys = Keys(content, given)
    rows = list(_rows(content, keys))
    if how.pivot:
        rows = _pivoted(rows, *_pair(how.pivot, "--pivot"), keys)
    else:
        rows = _unpivoted(rows, *_pair(how.unpivot, "--unpivot"), keys) if how.unpivot else _swapped(rows)
    return Converted(_built(rows, content), Account((*_lost(content, keys, how), *content.left_out())))


def _lost(content: Content, keys: Keys, how: Reshaping) -> Iterator[Loss]:
    """Only cells move, so a row without one leaves no trace."""
    cells = content.values.where(~keys.is_part)
    cells = cells.where(cells["value"] != NULL) if how.unpivot else cells
    empty = content.kinds["name"][~among(content.kinds["node"], cells["owner"])]
    for what, names in ("entities", empty), ("values", content.extras["name"]):
        if len(names):
            yield Loss(what, len(names), tuple(sorted(content.by_name(names))))


def _pair(text: str, flag: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name or not value or name == value:
        raise GslError(f"{flag} takes two names, not `{text}`", hint=f"write it like {flag} State=Sales")
    return name, value


def _rows(content: Content, keys: Keys) -> Iterator[_Row]:
    labels, values, is_part = keys.labels(), content.graph.values, keys.is_part
    rows: dict[int, _Row] = {}
    for node in content.entities.tolist():
        if node not in labels or len(keys.kinds.get(node, ())) != 1:
            raise keys.error(
                "reshaping needs a key and one kind for each row", [node], "name the key with --key"
            )
        label, names = labels[node], keys.names[node]
        fields = dict(label.fields) if isinstance(label, Record) and len(names) > 1 else {names[0]: label}
        rows[node] = _Row(node, keys.kinds[node][0], {name: fields[name] for name in names})
    cells = content.values.where(~is_part)
    for owner, name, value in zip(
        cells["owner"].tolist(), *map(values.decode_all, (cells["name"], cells["value"])), strict=True
    ):
        rows[owner].cells.append((local_name(name) or name, value))
    yield from rows.values()


def _swapped(rows: list[_Row]) -> list[_Row]:
    found: dict[tuple[str, type, Value], _Row] = {}
    for row in rows:
        corner, label = next(iter(row.key)) if len(row.key) == 1 else _CORNER, row.label
        for name, value in row.cells:
            key = dict(name.fields) if isinstance(name, Record) and corner == _CORNER else {corner: name}
            found.setdefault((row.kind, type(name), name), _Row(row.source, row.kind, key)).cells.append(
                (label, value)
            )
    return list(found.values())


def _unpivoted(rows: list[_Row], name: str, value: str, keys: Keys) -> list[_Row]:
    """An empty cell gets no row."""
    found: dict[tuple[int, type, Value], _Row] = {}
    for row in rows:
        if name in row.key or value in row.key:
            raise keys.error(
                f"the key has a part called `{name if name in row.key else value}` already", [row.source]
            )
        for attribute, cell in (cell for cell in row.cells if cell[1] is not None):
            new = _Row(row.source, row.kind, {**row.key, name: attribute})
            found.setdefault((row.source, type(attribute), attribute), new).cells.append((value, cell))
    return list(found.values())


def _pivoted(rows: list[_Row], name: str, value: str, keys: Keys) -> list[_Row]:
    found: dict[tuple[str, Record], _Row] = {}
    for row in rows:
        if name not in row.key or len(row.key) < 2:
            hint = suggestion(name, row.key, "name all parts of the key with --key")
            raise keys.error(f"--pivot needs a key of `{name}` and more", [row.source], hint)
        for other in (attribute for attribute, _ in row.cells if attribute != value):
            hint = suggestion(value, [str(other)], "make it a part of --key")
            raise keys.error(f"--pivot has no place for `{other}`", [row.source], hint)
        rest = {part: own for part, own in row.key.items() if part != name}
        new = found.setdefault((row.kind, record_of(rest)), _Row(row.source, row.kind, rest))
        new.cells += [(row.key[name], cell) for _, cell in row.cells]
    return list(found.values())


def _built(rows: list[_Row], content: Content) -> Graph:
    values = content.graph.values
    editor = Editor(empty_graph(bundled("deterministic"), content.graph.name, values))
    places = element_places(content.shorthand, ids(row.source for row in rows))
    nodes = editor.entities(len(rows), places).made

    def state(relation: str, statements: list[tuple[int, *tuple[Value, ...]]]) -> None:
        if statements:
            numbers, *rest = zip(*statements, strict=True)
            editor.state(
                relation, [nodes[list(numbers)], *map(values.intern_all, rest)], [places[n] for n in numbers]
            )

    def members(value: Value) -> tuple[Value, ...]:
        return value.members if isinstance(value, Set) else (value,)

    state("key", [(n, row.label) for n, row in enumerate(rows)])
    state(
        "key_part",
        [(n, name, v) for n, row in enumerate(rows) for name, part in row.key.items() for v in members(part)],
    )
    state("kind", [(n, row.kind) for n, row in enumerate(rows)])
    state("value", [(n, name, value) for n, row in enumerate(rows) for name, value in row.cells])
    return editor.outcome().graph
