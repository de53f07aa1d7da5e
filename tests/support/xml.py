"""Ways to look at a graph of the model `xml`, and to compare it with lxml's tree."""

import numpy as np
from lxml import etree

from gsl_asp.values.types import Text

BLANK = " \t\r\n"
ELEMENTS = ("Root", "Element")


def paths(graph):
    return list(graph.ids(np.arange(graph.size, dtype=np.int32)))


def labels(graph):
    return list(zip(*map(graph.values.decode_all, graph.node_labels), strict=True))


def annotated(graph, name):
    nodes, terms = graph.annotation(name)
    return dict(zip(nodes.tolist(), graph.values.decode_all(terms), strict=True))


def rows(graph):
    """For each node: its labels, its parent, the type of the edge from there, and its position if shifted."""
    edges = zip(graph.sources.tolist(), graph.values.decode_all(graph.edge_labels[0]), strict=True)
    above, shifted = dict(zip(graph.targets.tolist(), edges, strict=True)), annotated(graph, "shifted")
    assert len(above) == len(graph.targets)
    return [(*own, *above.get(n, (None, None)), shifted.get(n)) for n, own in enumerate(labels(graph))]


def texts(graph):
    """`text(n)` of each element, from the pieces and spaces alone."""
    nodes, spaces = labels(graph), annotated(graph, "space")
    parents = dict(zip(graph.targets.tolist(), graph.sources.tolist(), strict=True))
    pieces = {n: [] for n, (_, type, _, _) in enumerate(nodes) if type in ELEMENTS}
    for n, (_, type, _, content) in enumerate(nodes):
        holder = n
        while type == "Text" and (holder := parents.get(holder)) is not None:
            pieces[holder].append(spaces.get(n, "") + content)
    return ["".join(found).strip(BLANK) for found in pieces.values()]


def name_of(clark):
    uri, _, local = clark.rpartition("}")
    return Text(local, namespace=uri[1:]) if uri else local


def walked(root):
    """What `rows` should be."""
    items, attributes, runs = [], [], []

    def visit(node, parent, order, position):
        number, is_element = len(items), isinstance(node.tag, str)
        if node is root:
            own = (name_of(node.tag), "Root", None, None)
        elif is_element:
            own = (name_of(node.tag), "Element", order, None)
        elif node.tag is etree.PI:
            own = (node.target, "ProcessingInstruction", order, node.text or "")
        else:
            own = (None, "Comment", order, node.text or "")
        edge = (None, None) if node is root else (parent, "SubElementOf")
        items.append((*own, *edge, position if is_element and position != order else None))
        if not is_element:
            return
        for key, value in node.items():
            attributes.append((name_of(key), "Attribute", None, value, number, "AttributeOf", None))
        runs.append((node.text, number))
        elements = 0
        for index, child in enumerate(node, 1):
            elements += isinstance(child.tag, str)
            visit(child, number, index, elements)
            runs.append((child.tail, number))

    before = list(root.itersiblings(preceding=True))[::-1]
    for node in (*before, root, *root.itersiblings()):
        visit(node, len(before), None, None)
    kept = [(text, parent) for text, parent in runs if (text or "").strip(BLANK)]
    return items + attributes + [(None, "Text", None, text, n, "SubElementOf", None) for text, n in kept]


def assert_agrees(graph, root):
    assert rows(graph) == walked(root)
    assert texts(graph) == [element.xpath("string()").strip(BLANK) for element in root.iter("*")]
    assert len(set(paths(graph))) == graph.size
