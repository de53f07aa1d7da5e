"""What each node and link of a pattern asks of the graph (Definition 4), as a table of all that fits."""

from typing import NamedTuple

import networkx as nx

from gsl_asp.language import syntax as s
from tests.reference import variables as v
from tests.reference.graph import spell
from tests.reference.values import equal


class Condition(NamedTuple):
    """The terms must fit one of the rows. A term is a variable, or a formula that must equal its column."""

    terms: tuple
    rows: list


def term(formula):
    return v.variable_of(formula) if isinstance(formula, s.Variable) else formula


def of_patterns(graph, patterns, region, new):
    """`new` are the variables that the patterns introduce, and `region` is all the text that sees them."""
    anywhere, ends = v.with_tuples(region), v.link_ends(patterns)
    for path in v.paths(patterns):
        for start, link, end in v.hops(path):
            yield from _of_link(graph, v.variable_of(start), link, v.variable_of(end))
        for node in path.nodes:
            variable = v.variable_of(node)
            domain = list(graph.gsmm)
            if variable in new and variable not in anywhere:
                domain = graph.entities + (graph.literals if variable in ends else [])
            yield Condition((variable,), [(each,) for each in domain if _has_kinds(graph, each, node.kinds)])
            yield from _of_description(graph, node, dict(graph.gsmm.nodes("labels")), graph.node_labels)


def of_attribute(graph, attribute):
    """Each value in turn, or null if there is none."""
    rows = []
    for element in graph.elements():
        if attribute.local is None:
            values = [spell(kind) for kind in graph.kinds_of(element)]
        else:
            values = graph.values_of(element, attribute)
        rows += [(element, value) for value in values or [None]]
    return Condition((attribute.owner, attribute), rows)


def _has_kinds(graph, node, alternatives):
    return not alternatives or any(all(graph.has_kind(node, k) for k in kinds) for kinds in alternatives)


def _of_description(graph, described, labels, label_names):
    owner = v.variable_of(described)
    for index, label in enumerate(described.labels.items if described.labels else ()):
        column = label_names.index(label.name.text) if label.name else index
        yield Condition((owner, term(label.term)), [(each, labels[each][column]) for each in labels])
    elements = graph.elements()
    for key, value in described.entries:
        if isinstance(key, s.Variable):
            rows = [(e, spell(k), each) for e in elements for k, each in graph.values[e] if each is not None]
            yield Condition((owner, term(key), term(value)), rows)
        elif isinstance(value, s.Constant) and value.value is None:
            yield Condition((owner,), [(e,) for e in elements if not graph.values_of(e, key)])
        else:
            rows = [(e, each) for e in elements for each in graph.values_of(e, key)]
            yield Condition((owner, term(value)), rows)


def _of_link(graph, start, link, end):
    if link.labels is not None:
        steps = [(a, edge, b) for a, b, edge in graph.gsmm.edges(keys=True)]
    else:
        steps = [(a, e, b) for a, b, e, about in graph.links.edges(keys=True, data=True)
                 if _follows(graph, link, about)]  # fmt: skip
    if link.direction == "--":
        steps += [(b, each, a) for a, each, b in steps]
    labels = {edge: labels for _, _, edge, labels in graph.gsmm.edges(keys=True, data="labels")}
    description = list(_of_description(graph, link, labels, graph.edge_labels))
    if not link.repeat:
        return [Condition((start, v.variable_of(link), end), steps), *description]
    walkable = nx.DiGraph((a, b) for a, each, b in steps if all(_fits(each, c) for c in description))
    pairs = list(nx.transitive_closure(walkable, reflexive=False).edges)
    if link.repeat == "*":
        pairs += [(node, node) for node in graph.gsmm]
    return [Condition((start, end), pairs)]


def _follows(graph, link, about):
    return any(graph.is_called(about["name"], name) for name in link.names) if link.names else about["step"]


def _fits(step, condition):
    """Whether one step of a path fits a description, which holds only constants and `_` there."""
    return any(
        row[0] is step
        and all(
            isinstance(wanted, v.Anonymous) or equal(wanted.value, value)
            for wanted, value in zip(condition.terms[1:], row[1:], strict=True)
        )
        for row in condition.rows
    )
