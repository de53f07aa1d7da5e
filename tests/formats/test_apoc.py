import json
from fractions import Fraction

import numpy as np
import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.exchange import reader as gsmm
from gsl_asp.formats.exchange import writer as gsmm_writer
from gsl_asp.formats.graphs import apoc
from gsl_asp.formats.input import Hints, Input
from tests.support.shared import shared


def node(id, *labels, **properties):
    return {"type": "node", "id": id, "labels": list(labels), "properties": properties}


def relationship(id, start, end, label="KNOWS", **properties):
    start, end = ({"id": side} if isinstance(side, str) else side for side in (start, end))
    return {
        "id": id, "type": "relationship", "label": label, "properties": properties, "start": start, "end": end
    }  # fmt: skip


ADA, BOB = node("0", "Person", "Admin", name="Ada"), node("1", "Person")
KNOWS = relationship("0", "0", "1", since=1993)


def source(*records):
    text = "\n".join(record if isinstance(record, str) else json.dumps(record) for record in records)
    return Input("g.json", text.encode(), "g")


def read(*records):
    return apoc.read(source(*records))


def everything(graph):
    return np.arange(graph.size, dtype=np.int32)


def tuples(graph):
    """Each edge, as the id of its source, its type, and the name and value of its target."""
    ids = graph.ids(everything(graph))
    names, values = (graph.values.decode_all(graph.node_label(index)) for index in (1, 2))
    edges = zip(graph.sources, graph.values.decode_all(graph.edge_labels[0]), graph.targets, strict=True)
    return [(ids[a], type, names[b], values[b]) for a, type, b in edges]


def lines(graph):
    """Of the nodes and relationships."""
    places = zip(graph.ids(everything(graph)), graph.places(everything(graph)), strict=True)
    return {id: place.line for id, place in places if "#" not in id}


def properties(text):
    graph = read(f'{{"type": "node", "id": "0", "properties": {text}}}')
    listed = graph.annotation("listed")[0]
    return [
        (key, value, at in listed)
        for (_, _, key, value), at in zip(tuples(graph), graph.targets, strict=True)
    ]


EXPECTED = [
    ("0", "FROM", "KNOWS", None),
    ("1", "TO", "KNOWS", None),
    ("0", "has_label", "Person", None),
    ("0", "has_label", "Admin", None),
    ("1", "has_label", "Person", None),
    ("0", "has_property", "name", "Ada"),
    ("relationship:0", "has_property", "since", 1993),
]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    "records",
    [
        [ADA, BOB, KNOWS],
        [KNOWS, ADA, BOB, ADA, KNOWS],
        [[ADA, BOB, KNOWS]],
        [{"nodes": [ADA, BOB], "rels": [KNOWS]}],
        [{"rels": {"0": KNOWS}, "nodes": {"0": ADA, "1": BOB}}],
        [{"a": ADA, "r": KNOWS, "b": None}, {"a": BOB, "r": None, "b": ADA}],
        [[{"p": {"length": 1, "rels": [KNOWS], "nodes": [ADA, BOB]}}]],
        [{"map": {"list": [[ADA], {"deep": BOB}]}, "length": [KNOWS]}],
        [relationship("0", ADA, BOB, since=1993)],
        [{"nodes": [], "rels": [relationship("0", ADA, BOB, since=1993)]}],
    ],
)
def test_every_layout_gives_the_same_graph(records, indent):
    given = source(*(json.dumps(record, indent=indent) for record in records))
    assert apoc.recognises(given)
    assert not gsmm.recognises(given)
    graph = apoc.read(given)
    assert (tuples(graph), graph.size, graph.warnings) == (EXPECTED, 8, ())


def test_places_are_the_lines_of_the_records():
    graph = read(KNOWS, "", ADA, BOB)
    assert [place.line for place in graph.places(everything(graph))] == [3, 4, 1, 3, 3, 4, 3, 1]
    assert [place.line for place in graph.edge_places(np.array([0, 4]))] == [1, 4]
    wrapped = read('{"n": 1,', '"x": {"list": [', ADA, ",", KNOWS, "]}}", '{"x":', BOB, "}")
    assert lines(wrapped) == {"0": 3, "1": 8, "relationship:0": 5}


def test_ids_and_oids_never_collide():
    tricky = ["relationship:0", "_label#1", "property#1", "0"]
    graph = read(
        *(node(id, "A", k=1) for id in tricky), relationship("0", "0", "0"), relationship(None, "0", "0")
    )
    ids, oids = graph.ids(everything(graph)), graph.values.decode_all(graph.node_label(0))
    assert ids[:4] == oids[:4] == tricky
    assert len(set(ids)) == len(set(oids)) == graph.size == 14


def test_numbers_are_exact_and_ids_are_strings():
    found = properties('{"a": 0.1, "b": 12345678901234567890123, "c": 1.0, "d": true, "e": 1, "f": 1.0E-3}')
    expected = [Fraction(1, 10), 12345678901234567890123, Fraction(1), True, 1, Fraction(1, 1000)]
    assert [repr(value) for _, value, _ in found] == list(map(repr, expected))
    assert lines(read(node(7), relationship(7, "7", {"id": 7}))) == {"7": 1, "relationship:7": 2}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("null", [("k", None, False)]),
        ("[]", [("k", None, True)]),
        ("{}", [("k", None, False)]),
        ('["a", "a"]', [("k", "a", True), ("k", "a", True)]),
        ('{"x": 1, "z": {"y": [2]}}', [("k.x", 1, False), ("k.z.y", 2, True)]),
        ('[{"x": 1}, {"x": 2}]', [("k.x", 1, True), ("k.x", 2, True)]),
        ("[[1, 2], 3, []]", [("k.0", 1, True), ("k.0", 2, True), ("k", 3, True), ("k.2", None, True)]),
    ],
)
def test_lists_maps_and_nulls(text, expected):
    assert properties(f'{{"k": {text}}}') == expected


def test_a_node_that_only_relationships_mention_has_all_they_say():
    first = relationship("0", {"id": "0", "labels": ["A"]}, "1")
    graph = read({"n": BOB}, {"r": first}, {"r": relationship("1", "1", {"id": "0", "properties": {"k": 2}})})
    assert lines(graph) == {"1": 1, "0": 2, "relationship:0": 2, "relationship:1": 3}
    assert {("0", "has_label", "A", None), ("0", "has_property", "k", 2)} <= set(tuples(graph))
    assert graph.assumptions == ("nodes known only as the start or end of a relationship: 1",)


@pytest.mark.parametrize(
    ("records", "says"),
    [
        (
            [{"n": ADA}, {"n": BOB, "n.age": 3, "m": {"type": "node"}}],
            'columns "n.age" (line 2), "m" (line 2)',
        ),
        ([{"n": ADA, "length": 3}], '"length" (line 1)'),
        ([ADA | {"colour": "red"}], '"colour" (line 1)'),
        ([ADA, relationship("0", "0", node("0", name="Eve"))], 'differs, for "0" (line 2)'),
        ([relationship("0", node("0", "Other"), "0"), ADA], 'differs, for "0" (line 1)'),
    ],
)
def test_what_is_left_out_is_named(records, says):
    graph = read(*records)
    (warning,) = graph.warnings
    assert says in warning
    assert ("0", "has_property", "name", "Ada") in tuples(graph)


@pytest.mark.parametrize(
    ("records", "line", "says"),
    [
        ([ADA, KNOWS], 2, 'ends at "1", but no node'),
        (['{"nodes": [', BOB, '], "rels": [', KNOWS, "]}"], 4, 'starts at "0", but no node'),
        ([ADA, BOB, node("0", "Person", "Admin", name="Eve")], 3, "other content than in line 1"),
        ([{"n": node("0", k=1)}, {"n": node("0", k=True)}], 2, "other content"),
        ([ADA, BOB, KNOWS, relationship("0", "1", "0", since=1993)], 4, 'relationship "0" is repeated'),
        ([relationship("0", ADA, BOB), relationship("1", BOB, node("0", "Robot"))], 2, "other content"),
        ([ADA, BOB | {"type": "nod"}], 2, "no node or relationship"),
        ([ADA, "7"], 2, "7 is no part"),
        ([{"nodes": [ADA, None], "rels": []}], 1, "null is no part"),
        ([{"nodes": {"5": ADA}, "rels": {}}], 1, "not this record's id"),
        ([ADA, {"type": "node"}], 2, 'needs an "id"'),
        ([node(1.5)], 1, "string or a whole number"),
        ([ADA | {"labels": "A"}], 1, "list of strings"),
        ([ADA | {"properties": []}], 1, "must be an object"),
        ([KNOWS | {"label": None}], 1, '"label"'),
        ([KNOWS | {"end": "1"}], 1, '"end"'),
        ([ADA, node("1", name="\ud800")], 2, "lone surrogate"),
        (
            [ADA, '{"type": "node", "id": "1",', '"properties": {"a": 1, "a": 2}}'],
            3,
            "repeated in one object",
        ),
        ([ADA, json.dumps(BOB)[:-9], KNOWS], 2, "not closed on its line"),
        ([node("0", **{"k" * 999: {"a": 1}})], 1, "limit of 1,000"),
        (["[" * 3000], 1, "limit of 100"),
        (['{"nodes":' * 3000], 1, "limit of 100"),
        ([{"count(n)": 3}], 1, "no node and no relationship"),
        ([""], 1, "empty"),
    ],
)
def test_faults_are_refused_with_their_line(records, line, says):
    with pytest.raises(GslError) as caught:
        read(*records)
    assert str(caught.value.place) == f"g.json:{line}"
    assert says in caught.value.cause


@pytest.mark.parametrize("records", [[ADA], [[ADA, KNOWS]], [{"nodes": [ADA], "rels": []}], [{"n": ADA}]])
def test_a_file_cut_off_anywhere_is_refused(records):
    text = json.dumps(*records)
    for length in range(1, len(text)):
        with pytest.raises(GslError, match="cut off"):
            read(text[:length])
    assert apoc.recognises(source(text[:-2]))


def test_an_empty_database_is_an_empty_graph():
    given = source({"nodes": [], "rels": []})
    assert apoc.recognises(given)
    assert apoc.read(given).size == 0


@pytest.mark.parametrize(
    "other",
    [
        "",
        [],
        {},
        {"nodes": []},
        [{"id": "1", "type": "book"}],
        {"nodes": [{"id": "a"}], "links": []},
        {"elements": [{"type": "node", "id": 1, "lat": 5}, {"type": "node", "id": 2}]},
        {"type": "node", "request": "launch"},
        {"type": "relationship", "id": "1", "status": "married"},
        {"gsmm": 1, "annotations": {"mine": [{"type": "node", "id": "a"}]}},
    ],
)
def test_other_json_is_not_recognised(other):
    assert not apoc.recognises(source(other))


def test_the_exchange_format_keeps_a_property_graph():
    graph = read(node("0", "A", tags=["x"], none=[]), BOB, KNOWS)
    again = gsmm.read(source("".join(gsmm_writer.write(graph))))
    assert tuples(again) == tuples(graph)
    assert again.annotation("listed")[0].tolist() == graph.annotation("listed")[0].tolist() == [5, 6]


@pytest.mark.parametrize("name", ["all", "all_array", "all_fields", "all_id_as_keys"])
def test_apocs_own_exports(name):
    graph = registry.read(str(shared(f"data/apoc/json/{name}.json")), None, Hints())
    assert list(lines(graph)) == ["0", "1", "2", "relationship:0"]
    assert ("0", "has_property", "place.latitude", Fraction("13.1")) in tuples(graph)
    assert (graph.size, graph.warnings) == (4 + 3 + 16, ())


def test_all_of_apocs_files_with_a_graph_are_recognised_and_read():
    without = {"MapComplex", "MapNode", "MapRel", "mapPointDatetime", "query", "query_nodes_count"}
    warned = set()
    for path in shared("data/apoc/json").glob("*.json"):
        given = Input(path.name, path.read_bytes(), path.stem)
        assert apoc.recognises(given) == (path.stem not in without), path.name
        if path.stem in without:
            with pytest.raises(GslError, match="no node and no relationship"):
                apoc.read(given)
        elif apoc.read(given).warnings:
            warned.add(path.stem)
    assert warned == {"MapPath", "query_nodes_path"}
