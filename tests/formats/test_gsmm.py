import json
from dataclasses import replace
from datetime import UTC, date, datetime
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gsl_asp.errors import GslError, Place
from gsl_asp.formats import registry
from gsl_asp.formats.exchange import reader as gsmm
from gsl_asp.formats.exchange import writer as gsmm_writer
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.json_values import encode
from gsl_asp.graph.dictionary import Dictionary, ids
from gsl_asp.graph.graph import NUMBERED, Graph
from gsl_asp.models.declare import bundled, from_text
from gsl_asp.values.times import union
from gsl_asp.values.types import XSD, Interval, Iri, NonFinite, Text, Typed
from tests.support.cli import run, save, write

CAMPUS = """\
{"gsmm": 1,
 "model": "plain",
 "nodes": [
  {"id": "ada", "labels": ["Professor", null]},
  {"id": "db", "labels": ["Course", "Databases"]}
 ],
 "edges": [
  {"from": "ada", "to": "db", "labels": ["teaches"]},
  {"from": "ada", "to": "db", "labels": ["teaches"]}
 ]
}
"""

METRO = """\
{"gsmm": 1,
 "model": {"gsl": [
  "model metro {",
  "  node <oid: id, zone: [1, 2], opened: date>",
  "  edge <>",
  "  annotation change <link: link, from: node, minutes: decimal, to: node>",
  "}"
 ]},
 "nodes": [
  {"id": "north", "labels": [1, 2, {"date": "1990-05-01"}]},
  {"id": "south", "labels": [7, null, null]}
 ],
 "edges": [
  {"from": "south", "to": "south", "labels": []}
 ],
 "annotations": {
  "change": [
   {"from": "south", "minutes": 2.5, "to": "north"},
   {"from": "north", "minutes": null, "to": null}
  ]
 }
}
"""


def source(text):
    return Input("g.gsmm.json", text.encode() if isinstance(text, str) else text, "g")


def read(text):
    return gsmm.read(source(text))


def written(graph):
    return "".join(gsmm_writer.write(graph))


def lines(places, count):
    return [place.line for place in places(np.arange(count, dtype=np.int32))]


def holding(contents, names=None):
    values, none = Dictionary(), ids([])
    names = names or [f"n{i}" for i in range(len(contents))]
    labels = (values.intern_all([None] * len(contents)), values.intern_all(contents))
    return Graph(
        bundled("plain"), values, len(contents), labels, none, none, (none,), "made",
        lambda nodes: [names[n] for n in nodes], lambda nodes: [Place() for _ in nodes],
    )  # fmt: skip


def contents(graph):
    return graph.values.decode_all(graph.node_label(1))


def test_a_graph_is_read_with_its_order_ids_and_parallel_edges():
    graph = read(CAMPUS)
    assert graph.model is bundled("plain")
    assert graph.ids(ids([1, 0])) == ["db", "ada"]
    assert contents(graph) == [None, "Databases"]
    assert (graph.sources.tolist(), graph.targets.tolist()) == ([0, 0], [1, 1])
    assert graph.values.decode_all(graph.edge_labels[0]) == ["teaches", "teaches"]
    assert (lines(graph.places, 2), lines(graph.edge_places, 2)) == ([4, 5], [8, 9])


def test_an_embedded_model_and_its_annotations_are_read():
    graph = read(METRO)
    assert (graph.model.name, graph.model.bundled) == ("metro", False)
    links, starts, minutes, ends = graph.annotation("change")
    assert (links.tolist(), starts.tolist(), ends.tolist()) == ([3, 4], [1, 0], [0, -1])
    assert graph.values.decode_all(minutes) == [Fraction(5, 2), None]
    assert graph.node_labels[0][0] == NUMBERED
    assert graph.values.decode_all(graph.node_label(0)) == [1, 7]


@pytest.mark.parametrize("text", [CAMPUS, METRO])
@pytest.mark.parametrize("layout", [{}, {"indent": 3}, {"sort_keys": True}])
def test_what_is_read_is_written_again_whatever_its_layout(text, layout):
    assert written(read(json.dumps(json.loads(text), **layout))) == text


def test_places_are_lines_in_any_layout():
    graph = read(json.dumps(json.loads(CAMPUS), indent=1, sort_keys=True))
    assert (lines(graph.edge_places, 2), lines(graph.places, 2)) == ([3, 10], [21, 28])
    assert lines(read(json.dumps(json.loads(CAMPUS))).places, 2) == [1, 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    content = CAMPUS.replace("\n", end).encode(encoding)
    assert gsmm.recognises(source(content))
    assert written(read(content)) == CAMPUS
    assert lines(read(content).places, 2) == [4, 5]


def test_a_model_that_shares_the_name_of_a_bundled_one_is_embedded():
    model = from_text('prefix ex = "urn:x:"\nmodel plain { node <a: [ex::b], b> edge <c> }', "mine")
    again = read(written(replace(holding([1]), model=model)))
    assert (again.model.bundled, again.model.node_labels) == (False, model.node_labels)


def test_large_and_empty_graphs_are_saved_and_loaded(tmp_path):
    for values in [], list(range(9000)):
        save(holding(values), str(tmp_path / "g.gsmm.json.gz"))
        assert contents(registry.read(str(tmp_path / "g.gsmm.json.gz"), None, Hints())) == values


STORED = [
    (None, "null"),
    (True, "true"),
    (1, "1"),
    (Fraction(1), "1.0"),
    (-(10**5000), "-1" + "0" * 5000),
    (Fraction(10**30 + 1, 10**30), "1." + "0" * 29 + "1"),
    (Fraction(1, 10**12000), "0." + "0" * 11999 + "1"),
    (Fraction(-1, 3), '{"decimal": "-1/3"}'),
    (NonFinite.NAN, '{"decimal": "NaN"}'),
    (NonFinite.NEGATIVE_INFINITY, '{"decimal": "-INF"}'),
    ('é"\n\0\\ud800😀', r'"é\"\n\u0000\\ud800😀"'),
    (Iri(""), '{"iri": ""}'),
    (date(2020, 1, 31), '{"date": "2020-01-31"}'),
    (datetime(1, 1, 1, 0, 0, 0, 5, UTC), '{"datetime": "0001-01-01T00:00:00.000005Z"}'),
    (Text("chat", lang="fr"), '{"text": {"value": "chat", "lang": "fr"}}'),
    (Text("x", datatype="urn:t"), '{"text": {"value": "x", "datatype": "urn:t"}}'),
    (Text("x", namespace=""), '{"text": {"value": "x", "namespace": ""}}'),
    (Typed(7, "urn:int", "07"), '{"typed": {"value": 7, "datatype": "urn:int", "lexical": "07"}}'),
    (
        Interval(((date(1990, 1, 1), date(1995, 1, 1)), (datetime(2001, 1, 1, tzinfo=UTC), None))),
        '{"interval": "[1990-01-01,1995-01-01) [2001-01-01T00:00:00Z,now)"}',
    ),
]


@pytest.mark.parametrize(("value", "text"), STORED, ids=[text[:30] for _, text in STORED])
def test_the_stored_form_of_each_type(value, text):
    assert encode(value) == text
    found = contents(read(CAMPUS.replace("null", text)))[0]
    assert (type(found), found) == (type(value), value)


times = st.dates() | st.datetimes().map(lambda moment: moment.replace(tzinfo=UTC, fold=0))
typable = st.booleans() | st.integers() | st.fractions() | st.sampled_from(NonFinite) | times
any_value = st.one_of(
    st.none(),
    typable,
    st.text(),
    st.decimals(allow_nan=False, allow_infinity=False, places=40).map(Fraction),
    st.builds(Iri, st.text()),
    st.builds(Text, st.text(), namespace=st.text()),
    typable.map(lambda value: Typed(value, XSD + "any", repr(value))),
    st.lists(st.tuples(times, st.none() | times), max_size=3).map(union),
)


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(st.dictionaries(st.text(), any_value, max_size=8))
def test_every_value_and_id_comes_back_exactly(nodes):
    again = read(written(holding(list(nodes.values()), list(nodes))))
    assert again.ids(ids(range(again.size))) == list(nodes)
    assert list(map(repr, contents(again))) == list(map(repr, nodes.values()))


def refusal(text):
    with pytest.raises(GslError) as caught:
        read(text)
    assert caught.value.place.file == "g.gsmm.json"
    return caught.value.place.line, str(caught.value)


TYPED = '{"typed": {"value": %s, "datatype": "t", "lexical": "1"}}'


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ('"gsmm": 1', '"later": 0, "gsmm": 2', 1, "version 2"),
        ('"gsmm": 1', '"gsmm": true', 1, "number of a version"),
        ('"gsmm": 1,', "", 1, 'needs the key "gsmm"'),
        ('"model": "plain",', "", 1, 'needs the key "model"'),
        ('"plain"', '"plane"', 2, "did you mean `plain`"),
        ('"plain"', '{"gsl": "x"}', 2, "must name a bundled model"),
        ('"edges"', '"edge"', 7, "did you mean `edges`"),
        ('"edges"', '"nodes"', 7, '"nodes" is repeated'),
        ('"nodes": [', '"nodes": 1, "x": [', 3, "must be a list"),
        ('{"id": "db", ', '{"id": "db", "colour": 1, ', 5, 'unknown key "colour"'),
        ('{"id": "db", ', '{"id": "db",\n"id": "db", ', 6, '"id" is repeated'),
        ('"id": "db"', '"id": "ada"', 5, "the node in line 4"),
        ('"id": "db"', '"id": 5', 5, "must be a string"),
        ('"id": "db"', '"id": "other"', 8, '"to" is "db", but no node'),
        (', "Databases"', "", 5, "has 1 label, but needs 2"),
        ('["teaches"]}\n', '"teaches"}\n', 9, "must be a list"),
        ("Databases", r"\ud83d", 5, "lone surrogate"),
        ("Databases", r"\\\ude00", 5, "lone surrogate"),
        ("Databases", "a\tb", 5, "control character"),
        ("Databases", r"C:\data", 5, "backslash"),
        ('"Databases"]}', '"Databases"]},', 6, "no comma after the last"),
        ("null", "None", 4, "write null"),
        ("null", "NaN", 4, '{"decimal": "NaN"}'),
        ("null", "1e999999", 4, "exponent"),
        ("null", "[1]", 4, "is no value"),
        ("null", "[" * 150 + "]" * 150, 4, "limit of 100"),
        ("null", "[" * 5000, 4, "limit of 100"),
        ("null", '{"dates": "2020-01-31"}', 4, "did you mean `date`"),
        ("null", '{"date": "2020-02-30"}', 4, "no valid `date`"),
        ("null", '{"date": "2020-02-01T00:00"}', 4, "no valid `date`"),
        ("null", '{"datetime": "2020-02-01T00:00:00.0000001"}', 4, "microsecond"),
        ("null", '{"decimal": "1/0"}', 4, "no valid `decimal`"),
        ("null", '{"interval": "[2020-01-02,2020-01-01)"}', 4, "no valid `interval`"),
        ("null", '{"text": {"value": "x"}}', 4, "no valid `text`"),
        ("null", TYPED % '"1"', 4, "no valid `typed`"),
        ('"Professor", null', f"{TYPED % 1}, {TYPED % 2}", 4, "had the value 1 before"),
        ("\n}\n", "\n}\n{}", 12, "more text"),
    ],
    ids=lambda part: str(part)[:25],
)
def test_faults_are_refused_with_their_line(old, new, line, says):
    found, message = refusal(CAMPUS.replace(old, new))
    assert found == line
    assert says in message


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("opened: date", "opened: dates", 4, "line 2 of the embedded model: `dates` is no domain"),
        ('"  edge <>"', r'"\n\n  edge <,>"', 5, "line 5 of the embedded model"),
        ('"}"', '"} model b { node <a> edge <> }"', 2, "one `model` block"),
        ("[7, null", "[7, 3", 11, "`zone` must be one of 1, 2, not 3"),
        ('{"date": "1990-05-01"}', '"1990-05-01"', 10, "`opened` must be of the type date"),
        ('"change": [', '"changes": [', 17, "did you mean `change`"),
        ("2.5", '"2.5"', 18, "`minutes` must be"),
        ('"to": "north"', '"to": "west"', 18, "no node has this id"),
        ('"minutes": null, ', "", 19, 'needs the key "minutes"'),
        ('"minutes": null', '"link": 1, "minutes": null', 19, 'unknown key "link"'),
    ],
)
def test_faults_against_a_model_are_refused_with_their_line(old, new, line, says):
    found, message = refusal(METRO.replace(old, new))
    assert found == line
    assert says in message


@pytest.mark.parametrize("name", ["g.gsmm.json", "g.json"])
@pytest.mark.parametrize("padding", [0, 1 << 20])
def test_a_later_version_is_refused_whatever_it_holds(tmp_path, name, padding):
    path = write(tmp_path / name, '{"nodes": [{"new": 1}], "parts": {}, "gsmm": 2}' + " " * padding)
    status, _, err = run("show", path)
    assert status == 2
    assert "version 2 of the exchange format, but only version 1 is known" in err and "upgrade" in err


def test_a_file_cut_off_anywhere_is_refused():
    for length in range(1, len(METRO) - 1):
        line, message = refusal(METRO[:length])
        assert "cut off" in message, METRO[:length]
        assert line == METRO[:length].rstrip().count("\n") + 1
    assert "empty" in refusal(" \n")[1]


def test_an_annotation_that_cannot_be_saved_leaves_no_file(tmp_path):
    graph = read(METRO)
    starts, _, ends = graph.annotations["change"]
    with pytest.raises(GslError, match="`minutes`"):
        save(replace(graph, annotations={"change": (starts, starts, ends)}), f"{tmp_path}/g.gsmm.json")
    assert not list(tmp_path.iterdir())


def test_only_an_outermost_key_marks_the_format():
    assert gsmm.recognises(source(json.dumps(json.loads(CAMPUS), sort_keys=True)))
    assert gsmm.recognises(source(CAMPUS[:40]))
    for other in "", "[1]", '{"a": {"gsmm": 1}}', '{"a": "gsmm"}', '["gsmm"]', b"\xff\x00\xfe":
        assert not gsmm.recognises(source(other))


def everything(graph):
    """All that a graph holds, with values in the place of their terms."""

    def decoded(column):
        return [repr(graph.values.decode(term)) if term < 0 else term for term in column.tolist()]

    columns = [graph.sources, graph.targets, *graph.node_labels, *graph.edge_labels]
    columns += [column for name in sorted(graph.model.annotations) for column in graph.annotation(name)]
    return graph.model, list(graph.ids(ids(range(graph.size)))), list(map(decoded, columns))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "g.xml",
            "<!DOCTYPE a [<!ATTLIST b id ID #IMPLIED to IDREFS #IMPLIED>]>"
            '<a xmlns:x="urn:x"><!-- c --><b id="i" to="i i">one</b> <b x:k="v">two</b></a>',
        ),
        ("g.ttl", '<urn:a> <urn:p> "x"@en, 07, 1.50, 1e0, true, "?"^^<urn:t>, [ <urn:p> <urn:a> ] .'),
    ],
)
def test_the_graphs_of_other_formats_come_back_whole(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    graph = registry.read(str(tmp_path / name), None, Hints())
    assert everything(read(written(graph))) == everything(graph)
