import random
from fractions import Fraction

import numpy as np

import gsl_asp as gsl
from gsl_asp.errors import Place
from gsl_asp.formats.tabular.tables import NO_ROW, ForeignKey, Table, first_rows, to_graph
from gsl_asp.graph.dictionary import Dictionary, ids


def every_node(graph):
    return np.arange(graph.size, dtype=np.int32)


def rows_of(graph):
    """Each row's id and cells, found through the nodes and edges alone."""
    names, types = (graph.values.decode_all(column) for column in graph.node_labels[1:])
    labels = graph.ids(every_node(graph))
    edges = list(zip(graph.sources.tolist(), graph.targets.tolist(), strict=True))
    values = {cell: names[value] for cell, value in edges if types[value] == "AttValue"}
    rows = {labels[node]: {} for node in range(graph.size) if types[node] == "SetOfAtt"}
    for row, cell in edges:
        if types[row] == "SetOfAtt":
            rows[labels[row]][names[cell]] = values.get(cell)
    return rows


def links_of(graph):
    _, sources, names, targets = graph.annotation("link")
    return list(zip(graph.ids(sources), graph.values.decode_all(names), graph.ids(targets), strict=True))


def table(values, name, columns, **more):
    return Table(name, list(columns), [values.intern_all(column) for column in columns.values()], **more)


def school():
    values = Dictionary()
    room = ForeignKey((1,), "Room", ids([0, NO_ROW]))
    tables = [
        table(values, "Course", {"code": ["db", "ai"], "room": [7, None]}, key=(0,), foreign_keys=[room]),
        table(values, "Empty", {"x": []}),
        table(values, "Room", {"number": [7]}, line=3, lines=lambda rows: rows + 4),
    ]
    return to_graph("school", values, tables)


def test_the_graph_is_that_of_the_paper():
    graph = school()
    names, types = (graph.values.decode_all(column) for column in graph.node_labels[1:])
    labels = graph.ids(every_node(graph))
    parents = [None, *graph.ids(graph.sources)]
    assert graph.targets.tolist() == list(range(1, graph.size))
    assert list(zip(labels, names, types, parents, strict=True)) == [
        ("#DB", "DB", "DBname", None),
        ("Course", "Course", "RelationName", "#DB"),
        ("Empty", "Empty", "RelationName", "#DB"),
        ("Room", "Room", "RelationName", "#DB"),
        ("Course/db", "TUPLE", "SetOfAtt", "Course"),
        ("Course/ai", "TUPLE", "SetOfAtt", "Course"),
        ("Room/1", "TUPLE", "SetOfAtt", "Room"),
        ("Course#code/db", "code", "KeyAtt", "Course/db"),
        ("Course#room/db", "room", "Att", "Course/db"),
        ("Course#code/ai", "code", "KeyAtt", "Course/ai"),
        ("Course#room/ai", "room", "Att", "Course/ai"),
        ("Room#number/1", "number", "Att", "Room/1"),
        ("Course#code#value/db", "db", "AttValue", "Course#code/db"),
        ("Course#room#value/db", 7, "AttValue", "Course#room/db"),
        ("Course#code#value/ai", "ai", "AttValue", "Course#code/ai"),
        ("Room#number#value/1", 7, "AttValue", "Room#number/1"),
    ]
    assert links_of(graph) == [("Course/db", "room", "Room/1")]
    columns = [*graph.node_labels, graph.sources, graph.targets, *graph.annotations["link"]]
    assert {column.dtype for column in columns} == {np.dtype(np.int32)}


def test_rules_see_kinds_links_and_values():
    graph = gsl.Graph(school())
    assert gsl.check(gsl.load_rules("std:relational"), graph).conforms
    found = gsl.match("(:course {CODE: c})-[:room]->(:Room {number: n})", graph)
    assert [dict(binding) for binding in found] == [{"c": "db", "n": 7}]


def test_hidden_nodes_have_the_line_of_their_row_or_header():
    places = school().places(ids([15, 0, 3, 11, 6, 4]))
    assert places == [Place("school", line) for line in (4, None, 3, 4, 4, None)]


def test_no_tables():
    graph = to_graph("none", Dictionary(), [])
    assert graph.ids(every_node(graph)) == ["#DB"]
    assert graph.ids(ids([])) == graph.places(ids([])) == []


def test_keys_with_the_same_text_get_their_row_number():
    values = Dictionary()
    keys = {"a": ["1,2", "1", "1", None, None], "b": ["3", "2,3", "2,3~2", 1, 1]}
    graph = to_graph("odd", values, [table(values, "T", keys, key=(0, 1))])
    assert list(rows_of(graph)) == ["T/1,2,3", "T/1,2,3~2~2", "T/1,2,3~2", "T/null,1", "T/null,1~5"]


def test_ids_are_unique_and_do_not_depend_on_which_are_asked_for():
    names = ["", "a", "a/b", "a%2Fb", "a#b", "b", "value", "b#value", "#DB", "DB", "%"]
    keys = [None, "null", 1, "1", Fraction(1), True, "true", "", "b/1", "1,1", "1~2", 2]
    for seed in range(150):
        rng, values, tables = random.Random(seed), Dictionary(), []
        for name in rng.sample(names, 5):
            size, choices = rng.randrange(5), rng.choice([keys, [1, 2], ["1", "1,1"]])
            columns = {column: rng.choices(choices, k=size) for column in rng.sample(names, 2)}
            tables.append(table(values, name, columns, key=rng.choice([(), (0,), (1, 0)])))
        graph = to_graph("odd", values, tables)
        some = rng.choices(range(graph.size), k=6)
        few, labels = graph.ids(ids(some)), graph.ids(every_node(graph))
        assert len(set(labels)) == graph.size
        assert few == [labels[node] for node in some]


def test_first_rows():
    assert first_rows([[1, 2, 1, None], ["a", "a", "a", "b"]]) == {(1, "a"): 0, (2, "a"): 1}
