"""Data in shorthand: entities with their kinds and values, and the links between them."""

from __future__ import annotations

from typing import Final

from gsl_asp.compiler.names import Names
from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.drawing.diagram import FAINT, INK, Arrow, Box, Diagram, Line, Lines, Note, Style
from gsl_asp.drawing.excerpt import Entry, Excerpt, ShownLink, ShownNode
from gsl_asp.drawing.lettering import cut, wrapped
from gsl_asp.drawing.portraits import Portraits
from gsl_asp.drawing.rules import RED, STYLES
from gsl_asp.drawing.summary import summary_diagram
from gsl_asp.errors import counted
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Table, among

MOST_ENTITIES: Final = 60
MOST_LINKS: Final = 120
_VALUES: Final = 8
_CELLS: Final = 36
_PLAIN: Final = Style(fill="#f6f8fa")
_MATCHED: Final = STYLES["match"]._replace(width=2.4)


def data_diagram(graph: Graph) -> Diagram:
    """Every entity, or for a large graph its kinds."""
    shorthand = Shorthand(graph)
    portraits = Portraits(shorthand, Names(shorthand))
    entities, (link, source, _, target) = _subjects(shorthand, portraits), portraits.links
    drawn = among(source, entities) & among(target, entities)
    links = Table({"link": link, "from": source, "to": target}).where(drawn)
    title = (
        *wrapped(graph.name, 80, bold=True),
        Line(
            f"model {graph.model.name}: {counted(len(entities), 'entity')}, {counted(links.size, 'link')}",
            FAINT,
        ),
    )
    folded = len(shorthand.entities()) - len(entities)
    if folded:
        title += (Line(f"and {counted(folded, 'entity')} drawn as a value or a kind", FAINT),)
    if len(entities) > MOST_ENTITIES or links.size > MOST_LINKS:
        note = Line(
            "Too large to draw whole. This is a summary: a box for each kind, with counts.", bold=True
        )
        return summary_diagram(shorthand, portraits, entities)._replace(title=(*title, note))
    nodes = portraits.nodes(entities.tolist(), _VALUES)
    names, entries = portraits.link_names(links["link"]), portraits.entries(links["link"], 3)[0]
    at = {node: number for number, node in enumerate(nodes)}
    rows = zip(
        *(column.tolist() for column in links.sorted(["from", "to", "link"]).columns.values()), strict=True
    )
    shown = (ShownLink(at[a], at[b], names[own], entries.get(own, ())) for own, a, b in rows)
    diagram = excerpt_diagram(Excerpt(tuple(nodes.values()), tuple(shown)))._replace(title=title)
    return diagram if nodes else diagram._replace(notes=(Note((Line("There is nothing to draw."),)),))


def _subjects(shorthand: Shorthand, portraits: Portraits) -> Ids:
    """The entities that get a box: not those that are only a value or a kind of others."""
    entities = shorthand.entities()
    _, source, _, target = portraits.links
    only_kind = among(shorthand.stands_for(entities), shorthand.kinds()[1])
    for used in source, target, portraits.values["owner"]:
        only_kind &= ~among(entities, used)
    return entities[~only_kind & ~among(entities, portraits.leaves)]


def excerpt_diagram(excerpt: Excerpt) -> Diagram:
    arrows = (
        Arrow(link.source, link.target, _label(link), _MATCHED if link.matched else Style())
        for link in excerpt.links
    )
    return Diagram(boxes=tuple(map(_box, excerpt.nodes)), arrows=tuple(arrows))


def _box(node: ShownNode) -> Box:
    kinds = ":" * bool(node.kinds) + "&".join(node.kinds)
    head = [Line(cut(text, _CELLS), INK, True) for text in [", ".join(node.variables) + kinds] if text]
    head.append(Line(cut(node.id, _CELLS, at_start=True), FAINT if head else INK))
    values = [_entry(entry) for entry in node.entries]
    values += [Line(f"and {counted(node.more, 'more value')}", FAINT)] * bool(node.more)
    return Box(tuple(map(tuple, filter(None, (head, values)))), _MATCHED if node.matched else _PLAIN)


def _entry(entry: Entry) -> Line:
    key = cut(entry.key, _CELLS // 2)
    if entry.value is None:
        return Line(f"{key}: (no value)", RED, True)
    return Line(cut(f"{key}: {entry.value}", _CELLS), INK, entry.asked)


def _label(link: ShownLink) -> Lines:
    name = ", ".join(link.variables) + ":" * bool(link.variables) + link.name
    return (*[Line(cut(name, _CELLS), bold=link.matched)] * bool(name), *map(_entry, link.entries))
