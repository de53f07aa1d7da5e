"""A data set as a `graph` block, in the models that have no file format of their own here."""

from functools import partial

from tests.random_cases.data import literal
from tests.random_cases.instance import OID, Instance
from tests.reference.graph import Element, Graph, Name
from tests.reference.values import identity


def _block(model, parts):
    return f"graph g: {model} {{\n" + "".join(f"  {part},\n" for part in parts) + "}\n"


def _braces(values, spell_values):
    entries = ", ".join(f"{key}: {spell_values(each)}" for key, each in values.items())
    return f" {{{entries}}}" if entries else ""


def _list(values):
    return literal(values[0]) if len(values) == 1 else f"[{', '.join(map(literal, values))}]"


def _tuple(labels):
    return f"<{', '.join(map(literal, labels))}>"


def _as_tuples(model, graph):
    """The block that spells out the GSMM graph, in which every node has an id."""
    for number, (node, about) in enumerate(graph.gsmm.nodes(data=True)):
        node.id = node.id or f"h{number}"
        about["labels"] = tuple(node.id if label is OID else label for label in about["labels"])
    nodes = [f"({node.id} {_tuple(labels)})" for node, labels in graph.gsmm.nodes("labels")]
    edges = [f"({a.id})-[{_tuple(labels)}]->({b.id})" for a, b, labels in graph.gsmm.edges(data="labels")]
    return _block(model, nodes + edges)


def _first(values):
    return next(iter(values), None)


def _node(id, kind, values):
    return f"({id}{f':{kind}' if kind else ''}{_braces(values, _list)})"


def _annotated_links(graph, nodes, data):
    """Adds the links where a model has no tuples for them, and gives their text."""
    for start, name, end, _ in data.links:
        graph.add_link(Element(), nodes[start], Name(name), nodes[end])
    return [f"({start})-[:{name}]->({end})" for start, name, end, _ in data.links]


def _add_properties(graph, role, labels, owner, values):
    for key, listed in values.items():
        for value in listed or [None]:
            graph.add_edge(owner, graph.add_node(OID, *labels, key, value), role)
            graph.values[owner].append((Name(key), value))


def plain(data, random):
    graph, nodes, parts = Graph(("name", "content"), ("name",)), {}, []
    for entity in data.entities:
        name, content = _first(entity.kinds), _first(entity.values.get("k", ()))
        node = nodes[entity.id] = graph.add_entity(name, content, id=entity.id)
        graph.kinds[node] = [Name(name)] if name else []
        graph.values[node] = [(Name("name"), name), (Name("content"), content)]
        entries = {} if content is None else {"content": content}
        parts.append(f"({entity.id}{f':{name}' if name else ''}{_braces(entries, literal)})")
    for start, name, end, _ in data.links:
        name = name if random.random() < 0.9 else None
        edge = graph.add_edge(nodes[start], nodes[end], name)
        graph.add_link(edge, nodes[start], name and Name(name), nodes[end])
        graph.values[edge] = [(Name("name"), name)]
        parts.append(f"({start})-{f'[:{name}]' if name else ''}->({end})")
    text = _block("plain", parts) if random.random() < 0.5 else _as_tuples("plain", graph)
    return Instance(graph, "data.gsl", text, keys=("content",) * 4 + ("name",), link_keys=("name",))


def property_graph(data, random):
    graph, nodes, parts = Graph(("oid", "name", "value"), ("type",)), {}, []
    add_properties = partial(_add_properties, graph, "has_property", [])

    for entity in data.entities:
        node = nodes[entity.id] = graph.add_entity(entity.id, None, None, id=entity.id)
        for kind in entity.kinds:
            graph.add_edge(node, graph.add_node(OID, kind, None), "has_label")
            graph.kinds[node].append(Name(kind))
        add_properties(node, entity.values)
        kinds = ":" + "&".join(entity.kinds) if entity.kinds else ""
        parts.append(f"({entity.id}{kinds}{_braces(entity.values, _list)})")
    for start, name, end, values in data.links:
        values = {key: each for key, each in values.items() if key == "k"}
        relationship = graph.add_node(OID, name, None)
        graph.add_edge(nodes[start], relationship, "FROM")
        graph.add_edge(nodes[end], relationship, "TO")
        graph.add_link(relationship, nodes[start], Name(name), nodes[end])
        add_properties(relationship, values)
        parts.append(f"({start})-[:{name}{_braces(values, _list)}]->({end})")
    shorthand = random.random() < 0.6
    text = _block("property_graph", parts) if shorthand else _as_tuples("property_graph", graph)
    return Instance(graph, "data.gsl", text, link_keys=("k",))


def relational(data, random):
    graph, rows, tables, parts = Graph(("oid", "name", "type"), (), ignore_case=True), {}, {}, []

    def below(parent, *labels):
        child = graph.add_node(OID, *labels)
        graph.add_edge(parent, child)
        return child

    graph.flat = True
    database = graph.add_node(OID, "DB", "DBname")
    for entity in data.entities:
        table = _first(entity.kinds) or "A"
        if table not in tables:
            tables[table] = below(database, table, "RelationName")
        row = rows[entity.id] = graph.add_entity(OID, "TUPLE", "SetOfAtt", id=entity.id)
        graph.add_edge(tables[table], row)
        graph.kinds[row] = [Name(table)]
        cells = {key: _first(listed) for key, listed in entity.values.items()}
        for column, value in cells.items():
            cell = below(row, column, "Att")
            if value is not None:
                below(cell, value, "AttValue")
            graph.values[row].append((Name(column), value))
        parts.append(f"({entity.id}:{table}{_braces(cells, literal)})")
    parts += _annotated_links(graph, rows, data)
    names = ("A", "A", "a", "B", "b", "C"), ("p", "P", "q"), ("k", "k", "K", "m")
    return Instance(graph, "data.gsl", _block("relational", parts), *names)


def typed_graph(data, random):
    graph, nodes, parts = Graph(("oid", "sort", "name", "value"), ("role",)), {}, []
    add_properties = partial(_add_properties, graph, "property", ["Property"])

    for entity in data.entities:
        kind = _first(entity.kinds)
        node = nodes[entity.id] = graph.add_entity(entity.id, "Node", kind, None, id=entity.id)
        graph.kinds[node] = [Name(kind)] if kind else []
        add_properties(node, entity.values)
        parts.append(_node(entity.id, kind, entity.values))
    for start, name, end, values in data.links:
        edge = graph.add_node(OID, "Edge", name, None)
        graph.add_edge(nodes[start], edge, "tail")
        graph.add_edge(nodes[end], edge, "head")
        graph.add_link(edge, nodes[start], Name(name), nodes[end])
        add_properties(edge, values)
        parts.append(f"({start})-[:{name}{_braces(values, _list)}]->({end})")
    text = _block("typed_graph", parts) if random.random() < 0.5 else _as_tuples("typed_graph", graph)
    return Instance(graph, "data.gsl", text, link_keys=("k", "m"))


def temporal(data, random):
    graph = Graph(("oid", "name", "type", "content", "time"), ("name", "type", "time"))
    nodes, parts, as_tuples = {}, [], random.random() < 0.5
    for entity in data.entities:
        kind = _first(entity.kinds)
        node = nodes[entity.id] = graph.add_entity(entity.id, kind, "Complex", None, None, id=entity.id)
        graph.kinds[node] = [Name(kind)] if kind else []
        for key, listed in entity.values.items():
            for value in listed or [None]:
                simple = graph.add_node(OID, key, "Simple", value, None)
                graph.add_edge(node, simple, "HasProperty", "Relational", None)
                graph.values[node].append((Name(key), value))
        parts.append(_node(entity.id, kind, entity.values))
    for start, name, end, _ in data.links:
        if as_tuples and random.random() < 0.2:
            graph.add_edge(nodes[start], nodes[end], None, "Temporal", None)
        else:
            edge = graph.add_edge(nodes[start], nodes[end], name, "Relational", None)
            graph.add_link(edge, nodes[start], Name(name), nodes[end])
            parts.append(f"({start})-[:{name}]->({end})")
    return Instance(
        graph, "data.gsl", _as_tuples("temporal", graph) if as_tuples else _block("temporal", parts)
    )


def bigtable(data, random):
    graph, rows, tables, parts = Graph(("oid", "name", "content"), ()), {}, {}, []
    graph.flat = True
    for entity in data.entities:
        table = _first(entity.kinds) or "A"
        if table not in tables:
            tables[table] = graph.add_node(OID, table, None)
        row = rows[entity.id] = graph.add_entity(OID, entity.id, None, id=entity.id)
        graph.add_edge(tables[table], row)
        graph.kinds[row] = [Name(table)]
        cells = {key: listed for key, listed in entity.values.items() if listed}
        for key, listed in cells.items():
            for value in listed:
                graph.add_edge(row, graph.add_node(OID, key, value))
                graph.values[row].append((Name(key), value))
        parts.append(_node(entity.id, table, cells))
    return Instance(graph, "data.gsl", _block("bigtable", parts + _annotated_links(graph, rows, data)))


def deterministic(data, random):
    graph, nodes, indexes, parts = Graph(("type", "key"), ("label",)), {}, {}, []

    def below(parent, label):
        child = graph.add_node(None, None)
        graph.add_edge(parent, child, label)
        return child

    graph.flat = True
    top = graph.add_node("Root", None)
    for entity in data.entities:
        kind = _first(entity.kinds) or "A"
        if kind not in indexes:
            indexes[kind] = below(top, kind)
        node = nodes[entity.id] = graph.add_entity("Entity", entity.id, id=entity.id)
        graph.add_edge(indexes[kind], node, entity.id)
        graph.kinds[node] = [Name(kind)]
        values = {
            key: list({identity(v): v for v in listed}.values()) for key, listed in entity.values.items()
        }
        for key, listed in values.items():
            attribute = below(node, key)
            for value in listed:
                below(attribute, value)
            graph.values[node] += [(Name(key), value) for value in listed or [None]]
        parts.append(_node(entity.id, kind, values))
    return Instance(graph, "data.gsl", _block("deterministic", parts + _annotated_links(graph, nodes, data)))
