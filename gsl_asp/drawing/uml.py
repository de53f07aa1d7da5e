"""A schema as UML class diagrams, one for each level of grouping (Table I of the paper on typed graphs)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from gsl_asp.drawing.diagram import FAINT, PAPER, Arrow, Box, Diagram, Group, Line, Lines, Note, Style
from gsl_asp.drawing.lettering import cut, wrapped
from gsl_asp.language.schema import DataType, EdgeType, End, Schema, Structure
from gsl_asp.typed.grouping import aggregates, homes, innermost, levels

_CELLS: Final = 48
_CLASS: Final = Style(fill="#eef4fb")
_ASSOCIATION: Final = Style(fill="#fff8e5")
_HYPER_NODE: Final = Style(fill="#eef4fb", stroke="dashed")


def diagrams(schema: Schema) -> list[Diagram]:
    return [_Level(schema, level).diagram(number) for number, level in enumerate(levels(schema))]


class _Level:
    def __init__(self, finest: Schema, level: Schema) -> None:
        self._finest, self._level = finest, level
        self._groups = innermost(level)
        self._homes = {node: self._groups.index(group) for node, group in homes(level).items()}
        self._boxes: list[Box] = []
        self._at: dict[str, int] = {}

    def diagram(self, number: int) -> Diagram:
        level, hyper_nodes = self._level, {group.name.text for group in self._finest.groups}
        for node in level.nodes:
            title = node.name.text
            derived = tuple(
                line for own in aggregates(self._finest, title) for line in wrapped(f"/{own}", _CELLS)
            )
            style = _HYPER_NODE if title in hyper_nodes else _CLASS
            self._at[title] = self._add(
                title, None, (*_features(node.body), *derived), style, self._homes.get(title)
            )
        hubs = [self._hub(edge) for edge in level.edges]
        arrows = [
            Arrow(self._at[wider.text], self._at[node.name.text], head="", tail="triangle")
            for node in level.nodes
            for wider in node.supertypes
        ]
        arrows += [
            arrow for edge, hub in zip(level.edges, hubs, strict=True) for arrow in self._arrows(edge, hub)
        ]
        notes = [Note(wrapped(f"{{{rule.name.text}}}", 100, FAINT)) for rule in level.constraints]
        for own in () if number else level.types:
            self._data_type(own)
        frames = tuple(Group(Line(g.name.text, FAINT, True), Style(stroke="dashed")) for g in self._groups)
        title = f"schema {level.name.text}" + ", grouped" * bool(number) + f" {number} times" * (number > 1)
        return Diagram((Line(title, bold=True),), tuple(self._boxes), tuple(arrows), frames, tuple(notes))

    def _add(self, title: str, sort: str | None, lines: Lines, style: Style, group: int | None = None) -> int:
        head = (Line(f"«{sort}»", FAINT),) * bool(sort) + (Line(cut(title, _CELLS), bold=True),)
        self._boxes.append(Box((head, lines) if lines else (head,), style, group))
        return len(self._boxes) - 1

    def _hub(self, edge: EdgeType) -> int | None:
        """A hyper-edge, or an edge with properties, runs through a diamond, on which its class hangs."""
        if not edge.is_hyper and not edge.body.properties:
            return None
        group, *others = {self._homes.get(end.type.text) for end in edge.ends}
        hub = self._add(f"◇ {edge.name.text}", None, (), Style(PAPER), None if others else group)
        if edge.is_hyper:
            self._at[edge.name.text] = hub
        return hub

    def _arrows(self, edge: EdgeType, hub: int | None) -> Iterator[Arrow]:
        at = self._at
        if hub is None:
            tail, head = edge.ends
            label = (Line(cut(edge.name.text, _CELLS), bold=True), _end(tail, True), _end(head, True))
            yield Arrow(at[tail.type.text], at[head.type.text], label)
            return
        yield from (Arrow(at[end.type.text], hub, (_end(end, False),), head="") for end in edge.tails)
        yield from (Arrow(hub, at[end.type.text], (_end(end, False),)) for end in edge.heads)
        if edge.body.properties:
            own = self._add(edge.name.text, None, _features(edge.body), _ASSOCIATION, self._boxes[hub].group)
            yield Arrow(hub, own, style=Style(stroke="dotted"), head="")

    def _data_type(self, declared: DataType) -> None:
        (first, *others), where = declared.type.members, declared.type.condition
        is_structure = isinstance(first, Structure) and not others
        lines = (
            _features(first)
            if isinstance(first, Structure) and is_structure
            else wrapped(declared.type.span.one_line, _CELLS)
        )
        lines += wrapped(f"{{{where}}}", _CELLS, FAINT) if where else ()
        self._add(declared.name.text, "dataType", lines, Style())


def _end(end: End, named: bool) -> Line:
    about = end.role.text if end.role and end.role.text != end.type.text else ""
    return Line(f"{end.multiplicity} {cut(end.type.text if named else about, 24)}".rstrip())


def _features(body: Structure) -> Lines:
    texts = [
        f"{own.name.text}: {own.type.span.one_line} [{own.multiplicity}]"
        + f" {{{own.type.condition}}}" * bool(own.type.where)
        for own in body.properties
    ]
    lines = [line for text in texts for line in wrapped(text, _CELLS)]
    return (
        *lines,
        *(line for own in body.uniques for line in wrapped(f"{{{own.span.one_line}}}", _CELLS, FAINT)),
    )
