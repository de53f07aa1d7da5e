"""Whatever the diagram, nothing covers anything else, and arrows join their boxes."""

import random
from itertools import combinations

import pytest
from lxml import etree

from gsl_asp.drawing import lettering
from gsl_asp.drawing.diagram import Arrow, Box, Diagram, Group, Line
from gsl_asp.drawing.layers import spread
from gsl_asp.drawing.layout import Area, lay_out
from gsl_asp.drawing.svg import svg
from gsl_asp.errors import display_width

WORDS = ["a", "teaches", "名前と住所", "a rather long line of text in a box", "שלום", "<&>\x00"]
RIGHT, DOWN = (1e6, 1), (1, 1e6)


def random_diagram(seed):
    chance = random.Random(seed)

    def lines(least):
        return tuple(Line(chance.choice(WORDS)) for _ in range(chance.randint(least, 3)))

    size, groups = chance.randint(1, 10), [None, None, 0, 1, 2] if seed % 2 else [None]
    tips = ["", "arrow", "triangle", "diamond"]
    return Diagram(
        boxes=tuple(Box((lines(1), lines(1)), group=chance.choice(groups)) for _ in range(size)),
        arrows=tuple(
            Arrow(
                *chance.choices(range(size), k=2),
                lines(0),
                head=chance.choice(tips),
                tail=chance.choice(tips),
            )
            for _ in range(chance.randint(0, 14))
        ),
        groups=(Group(Line("a group")),) * 3,
    )


def inside(point, area, margin=0.01):
    x, y = point
    return (
        area.x + margin < x < area.x + area.width - margin
        and area.y + margin < y < area.y + area.height - margin
    )


def overlap(a, b):
    across = min(a.x + a.width, b.x + b.width) - max(a.x, b.x)
    return across > 0.01 and min(a.y + a.height, b.y + b.height) - max(a.y, b.y) > 0.01


def within(a, b):
    return inside((a.x, a.y), b, -0.01) and inside((a.x + a.width, a.y + a.height), b, -0.01)


def points_of(route):
    for at in range(0, len(route), 4):
        for t in 0, 0.25, 0.5, 0.75, 1:
            yield tuple(a + (b - a) * t for a, b in zip(*route[at : at + 2], strict=True))
            if len(curve := route[at + 1 : at + 5]) == 4:
                weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
                yield tuple(sum(w * p[axis] for w, p in zip(weights, curve, strict=True)) for axis in (0, 1))


@pytest.mark.parametrize("room", [RIGHT, DOWN])
def test_random_diagrams(room):
    for seed in range(60):
        diagram = random_diagram(seed)
        layout = lay_out(diagram, room)
        areas, whole = (
            [*layout.boxes.values(), *layout.labels.values()],
            Area(0, 0, *[layout.width, layout.height]),
        )
        assert not any(overlap(a, b) for a, b in combinations(areas, 2)), seed
        assert all(within(area, whole) for area in (*areas, *layout.groups.values())), seed
        for number, arrow in enumerate(diagram.arrows):
            route = layout.routes[number]
            assert inside(route[0], layout.boxes[arrow.source], -0.01), seed
            assert inside(route[-1], layout.boxes[arrow.target], -0.01), seed
            others = [area for area in areas if area is not layout.labels[number]]
            assert not any(inside(point, area) for point in points_of(route) for area in others), seed
        assert len({tuple(route) for route in layout.routes.values()}) == len(diagram.arrows), seed
        for group, frame in layout.groups.items():
            for number, box in enumerate(diagram.boxes):
                area = layout.boxes[number]
                assert within(area, frame) if box.group == group else not overlap(area, frame), seed
        drawn = etree.fromstring(svg([diagram], "<\"name'>", room))
        assert len(drawn.xpath("//*[@class='arrow']")) == len(diagram.arrows)


def plain(size, edges):
    return Diagram(boxes=(Box(((Line("x"),),)),) * size, arrows=tuple(Arrow(*edge) for edge in edges))


def test_a_tree_flows_one_way_without_crossings():
    edges = [(0, 1), (0, 2), (2, 3), (1, 4), (2, 5), (1, 6)]
    boxes = lay_out(plain(7, edges), DOWN).boxes
    assert all(boxes[a].y < boxes[b].y for a, b in edges)
    assert sorted(range(3, 7), key=lambda n: boxes[n].x) == [4, 6, 3, 5]
    assert boxes[1].x < boxes[2].x


def test_a_long_cycle_needs_no_recursion():
    assert len(lay_out(plain(1100, [(n, (n + 1) % 1100) for n in range(1100)]), DOWN).routes) == 1100


def test_spread_moves_as_little_as_it_must():
    assert spread([0, 0, 0, 50], [0, 10, 10, 10]) == [-10, 0, 10, 50]


@pytest.mark.parametrize("text", ["word " * 30 + "end", "x" * 100, "名前" * 40, "e\u0301" * 70])
def test_wrapping_loses_nothing_and_cutting_says_so(text):
    lines = [line.text for line in lettering.wrapped(text, 20)]
    assert max(map(display_width, lines)) <= 20
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    start, end = lettering.cut(text, 20), lettering.cut(text, 20, at_start=True)
    assert (start[-1], end[0]) == ("…", "…")
    assert 18 < display_width(start) <= 20
    assert text.startswith(start[:-1]) and text.endswith(end[1:])


def test_what_is_too_tangled_says_so_in_its_place():
    chain = [Arrow(at, at + 1) for at in range(399)]
    tangled = Diagram(boxes=(Box(()),) * 400, arrows=(*chain, *(Arrow(0, at) for at in range(2, 400))))
    drawn = svg([tangled, Diagram(boxes=(Box(()),))], "two diagrams")
    assert "Not drawn: its 400 boxes and 797 arrows" in drawn and drawn.count('class="box"') == 1
