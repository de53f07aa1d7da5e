"""Diagrams as SVG. It has no style sheet, script or id, so that any number of them can share a page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import Final

from gsl_asp.drawing import lettering
from gsl_asp.drawing.diagram import INK, PAPER, Arrow, Box, Diagram, Line, Lines, Note, Style, Tip
from gsl_asp.drawing.layout import PADDING, TIP, Area, Layout, Point, TangledError, lay_out
from gsl_asp.errors import printable

PAGE: Final = (900.0, 700.0)
_MARGIN: Final = 14
_SAMPLE: Final = 38
_DASHES: Final = {"dashed": ' stroke-dasharray="6 4"', "dotted": ' stroke-dasharray="1.5 3"'}
_TIPS: Final = {
    "arrow": ((0, 0), (1, 0.45), (1, -0.45)),
    "triangle": ((0, 0), (1, 0.6), (1, -0.6)),
    "diamond": ((0, 0), (0.5, 0.4), (1, 0), (0.5, -0.4)),
}
"""Corners, as lengths back along the arrow and to its side."""


def svg(diagrams: Sequence[Diagram], name: str, room: Point = PAGE) -> str:
    """The diagrams, one below the other. `name` is what a screen reader says."""
    parts, width, top = list[str](), 0.0, 0.0
    for diagram in diagrams:
        if top:
            parts.append(f'<rect y="{top:.0f}" width="100%" height="1" fill="#d1d9e0"/>')
        content, own, height = _sheet(diagram, room)
        parts.append(_moved(content, _MARGIN, top + _MARGIN))
        width, top = max(width, own), top + height + 2 * _MARGIN
    wide, high = math.ceil(width + 2 * _MARGIN), math.ceil(top)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" viewBox="0 0 {wide} {high}" '
        f'role="img" aria-label="{_escaped(name)}" font-family="{lettering.FONT}" '
        f'font-size="{lettering.FONT_SIZE}" fill="{INK}">\n'
        f'<rect width="100%" height="100%" fill="{PAPER}"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _sheet(diagram: Diagram, room: Point) -> tuple[str, float, float]:
    try:
        layout = lay_out(diagram, room)
    except TangledError:
        size = f"{len(diagram.boxes):,} boxes and {len(diagram.arrows):,} arrows"
        remark = Note((Line(f"Not drawn: its {size} are too tangled.", bold=True),))
        diagram, layout = Diagram(diagram.title, notes=(remark, *diagram.notes)), Layout()
    width, top = lettering.size(diagram.title)
    parts = list(_texts(diagram.title, 0, 0))
    if diagram.boxes:
        top += 12 * bool(top)
        parts.append(_moved("\n".join(_figure(diagram, layout)), 0, top))
        width, top = max(width, layout.width), top + layout.height
    top += 10 * bool(top and diagram.notes)
    for lines, style in diagram.notes:
        left = _SAMPLE if style else 0
        if style:
            parts.append(_stroked(f'path d="M0 {top + 10:.0f}h{_SAMPLE - 10}"', style))
        parts += _texts(lines, left, top + 2)
        own, height = lettering.size(lines)
        width, top = max(width, left + own), top + height + 3
    return "\n".join(parts), width, top


def _figure(diagram: Diagram, layout: Layout) -> Iterator[str]:
    for number, area in layout.groups.items():
        yield _stroked(f'rect {_area(area)} rx="8"', diagram.groups[number].style)
    for number, arrow in enumerate(diagram.arrows):
        yield _arrow(arrow, layout.routes[number])
    for number, area in layout.groups.items():
        title = diagram.groups[number].title
        lines = (title._replace(text=lettering.cut(title.text, int((area.width - 12) / lettering.CELL))),)
        yield f'<rect {_area(Area(area.x + 8, area.y + 2, *lettering.size(lines)))} fill="{PAPER}"/>'
        yield from _texts(lines, area.x + 8, area.y + 2)
    for number, arrow in enumerate(diagram.arrows):
        if arrow.label:
            area = layout.labels[number]
            texts = "".join(_texts(arrow.label, area.x + area.width / 2, area.y + 1))
            yield f'<g class="label" text-anchor="middle"><rect {_area(area)} rx="4" fill="{PAPER}"/>{texts}</g>'
    for number, box in enumerate(diagram.boxes):
        yield f'<g class="box">{"".join(_box(box, layout.boxes[number]))}</g>'


def _box(box: Box, area: Area) -> Iterator[str]:
    yield _stroked(f'rect {_area(area)} rx="6"', box.style, box.style.fill)
    needed = sum(lettering.LINE_HEIGHT * len(section) + 2 * PADDING[1] for section in box.sections)
    top = area.y + (area.height - needed) / 2
    for number, section in enumerate(box.sections):
        if number:
            line = f"M{area.x:.1f} {top:.1f}h{area.width:.1f}"
            yield f'<path d="{line}" stroke="{box.style.colour}" stroke-opacity=".35"/>'
        yield from _texts(section, area.x + PADDING[0], top + PADDING[1])
        top += lettering.LINE_HEIGHT * len(section) + 2 * PADDING[1]


def _arrow(arrow: Arrow, route: list[Point]) -> str:
    tail, start = _tip(arrow.tail, route[0], route[1], arrow.style)
    head, end = _tip(arrow.head, route[-1], route[-2], arrow.style)
    points = enumerate([start, *route[1:-1], end])
    line = "".join(f"{' LC '[at % 4] if at else 'M'}{x:.1f} {y:.1f}" for at, (x, y) in points)
    path = _stroked(f'path d="{line}"', arrow.style)
    return f'<g class="arrow">{path}{tail}{head}</g>'


def _tip(tip: Tip, end: Point, before: Point, style: Style) -> tuple[str, Point]:
    """Its shape, and where the line stops short of it."""
    if not tip:
        return "", end
    dx, dy = ((b - e) * TIP / math.dist(end, before) for b, e in zip(before, end, strict=True))
    corners = (f"{end[0] + a * dx - b * dy:.1f},{end[1] + a * dy + b * dx:.1f}" for a, b in _TIPS[tip])
    paint = f'fill="{PAPER}" stroke="{style.colour}"' if tip == "triangle" else f'fill="{style.colour}"'
    return f'<polygon points="{" ".join(corners)}" {paint}/>', (end[0] + dx, end[1] + dy)


def _stroked(shape: str, style: Style, fill: str = "none") -> str:
    """A double line is a broad one with a white one on top."""
    is_double = style.stroke == "double"
    width = style.width * (3 if is_double else 1)
    dashes = _DASHES.get(style.stroke, "")
    drawn = f'<{shape} fill="{fill}" stroke="{style.colour}" stroke-width="{width:g}"{dashes}/>'
    return drawn + f'<{shape} fill="none" stroke="{PAPER}" stroke-width="{style.width:g}"/>' * is_double


def _texts(lines: Lines, x: float, top: float) -> Iterator[str]:
    for number, (text, colour, bold) in enumerate(lines):
        look = f' fill="{colour}"' * (colour != INK) + ' font-weight="bold"' * bold
        look += ' xml:space="preserve"' * ("  " in text)
        y = top + lettering.LINE_HEIGHT * number + lettering.FONT_SIZE
        yield f'<text x="{x:.1f}" y="{y:.1f}"{look}>{_escaped(text)}</text>'


def _escaped(text: str) -> str:
    return escape(printable(text))


def _area(area: Area) -> str:
    return " ".join(f'{name}="{value:.1f}"' for name, value in area._asdict().items())


def _moved(content: str, x: float, y: float) -> str:
    return f'<g transform="translate({x:.0f} {y:.0f})">\n{content}\n</g>'
