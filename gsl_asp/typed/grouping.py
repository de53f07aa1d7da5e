"""The coarser schemas that hyper-nodes make (Fig. 3 of the paper on typed graphs)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce

from gsl_asp.errors import printable
from gsl_asp.language.schema import EdgeType, End, Group, Multiplicity, NodeType, Schema, Structure
from gsl_asp.language.writing import name
from gsl_asp.typed.catalog import Catalog


def levels(schema: Schema) -> list[Schema]:
    """The schema, and then each coarser one: in each step, the innermost groups become node types."""
    found = [schema]
    while found[-1].groups:
        found.append(_coarser(found[-1]))
    return found


def innermost(schema: Schema) -> list[Group]:
    names = {group.name.text for group in schema.groups}
    return [group for group in schema.groups if all(word.text not in names for word in group.members)]


def homes(schema: Schema) -> dict[str, Group]:
    """The innermost group of each node type that is in one. A subtype that no group lists follows its supertype."""
    catalog, groups = Catalog(schema), innermost(schema)
    listed = {word.text: group for group in schema.groups for word in group.members}
    nearest = {
        node.name.text: next((listed[own] for own in catalog.wider(node.name.text) if own in listed), None)
        for node in schema.nodes
    }
    return {node: group for node, group in nearest.items() if group and group in groups}


def _coarser(schema: Schema) -> Schema:
    groups, home = innermost(schema), {node: group.name for node, group in homes(schema).items()}
    nodes = [NodeType(group.name, (), Structure((), (), group.span), group.span) for group in groups]
    nodes += [
        node._replace(supertypes=(), body=node.body._replace(uniques=()))
        if any(word.text in home for word in node.supertypes)
        else node
        for node in schema.nodes
        if node.name.text not in home
    ]
    alike: dict[object, list[EdgeType]] = {}
    for edge in schema.edges:
        tails, heads = (
            tuple(
                e._replace(type=home.get(e.type.text, e.type), role=e.link if edge.is_hyper else None)
                for e in ends
            )
            for ends in (edge.tails, edge.heads)
        )
        moved = edge._replace(tails=tails, heads=heads)
        types = tuple(sorted(end.type.text for end in moved.ends))
        if not any(end.type.text in home for end in edge.ends):
            alike[edge.span] = [edge]
        elif len(set(types)) > 1:
            alike.setdefault(types, []).append(moved)
    edges = tuple(map(_combined, alike.values()))
    rest = tuple(group for group in schema.groups if group not in groups)
    return schema._replace(nodes=tuple(nodes), edges=edges, groups=rest, constraints=())


def _combined(edges: list[EdgeType]) -> EdgeType:
    """In the direction of the first, with the most general multiplicity at each end."""
    first = edges[0]
    if len(edges) == 1:
        return first

    def general(end: End) -> End:
        same = (own.multiplicity for edge in edges for own in edge.ends if own.type.text == end.type.text)
        return end._replace(multiplicity=reduce(Multiplicity.widened, same))

    title = first.name._replace(text="/".join(dict.fromkeys(edge.name.text for edge in edges)))
    tails, heads = tuple(map(general, first.tails)), tuple(map(general, first.heads))
    return EdgeType(title, tails, heads, Structure((), (), first.span), first.span)


def aggregates(schema: Schema, node: str) -> list[str]:
    """Those of a hyper-node, as text. `schema` is the finest level."""
    own = (own for group in schema.groups if group.name.text == node for own in group.aggregates)
    return [f"{word.text} = {formula.span.one_line}" for word, formula in own]


def levels_text(schema: Schema) -> Iterator[str]:
    """The node and edge types of each coarser level."""
    for number, level in enumerate(levels(schema)[1:], 1):
        lines = [f"{schema.name.text}, grouped{f' {number} times' * (number > 1)}:"]
        for node in level.nodes:
            own = ", ".join(aggregates(schema, node.name.text))
            lines.append(f"  node {name(node.name.text)}{f' {{ {own} }}' * bool(own)}")
        for edge in level.edges:
            tails, heads = (
                ", ".join(f"{name(end.type.text)} [{end.multiplicity}]" for end in ends)
                for ends in (edge.tails, edge.heads)
            )
            lines.append(f"  edge {name(edge.name.text)}: {tails} -> {heads}")
        yield from (f"{printable(line)}\n" for line in ("", *lines))
