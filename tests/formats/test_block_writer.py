"""Writing `graph` blocks. The exchange format, which spells out everything, tells whether anything was lost."""

import json
from pathlib import Path

import pytest

import gsl_asp as gsl
from gsl_asp.formats import block_writer
from gsl_asp.formats.block_writer import read_back
from gsl_asp.formats.exchange import writer as gsmm_writer
from tests.support.cli import EXAMPLES, run, write

AWKWARD = [
    "",
    "_",
    "null",
    "True",
    "a b",
    "a`b",
    "line\nbreak",
    "\r",
    '"}) # x',
    "\x1b[0m",
    "_1",
    "é😀",
    "\u2028",
    "where",
    "not",
]
VALUES = [
    *AWKWARD,
    *(None, True, -1, 1.0, -0.5, 10**40),
    {"decimal": "-1/3"},
    {"decimal": "-INF"},
    {"iri": "http://example.org/a b"},
    {"date": "0001-01-31"},
    {"datetime": "2020-01-31T12:00:00.000001Z"},
    {"interval": "[2020-01-31,2020-03-01) [2021-01-01,now)"},
    {"text": {"value": "chat", "lang": "fr"}},
    {"text": {"value": "x", "datatype": "http://example.org/t"}},
    {"text": {"value": "x", "namespace": "urn:n"}},
    {"typed": {"value": -7, "datatype": "http://www.w3.org/2001/XMLSchema#int", "lexical": "-07"}},
]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def spelt_out(graph):
    return "".join(gsmm_writer.write(graph))


def written(graph):
    return "".join(block_writer.write(graph))


def plain(nodes):
    listed = [{"id": name, "labels": labels} for name, labels in nodes]
    edges = [{"from": name, "to": nodes[0][0], "labels": labels[:1]} for name, labels in nodes]
    text = json.dumps({"gsmm": 1, "model": "plain", "nodes": listed, "edges": edges})
    return gsl.load(write("given.gsmm.json", text))._columns


@pytest.mark.parametrize("name", ["library.sqlite", "library.xml", "library.ttl", "library.json"])
def test_tuples_lose_nothing_and_shorthand_keeps_the_verdicts(name):
    graph, rules = gsl.load(EXAMPLES / "library" / name), gsl.load_rules(EXAMPLES / "library" / "rules.gsl")
    assert spelt_out(read_back(block_writer.block(graph._columns, "g", True))) == spelt_out(graph._columns)
    graph.save("copy.gsl")
    messages = (
        sorted(v.message for v in gsl.check(rules, g).violations) for g in (graph, gsl.load("copy.gsl"))
    )
    assert next(messages) == next(messages) != []


@pytest.mark.parametrize("value", VALUES, ids=ascii)
def test_every_value_comes_back(value):
    graph = plain([("n", ["A", value]), ("m", [value, None])])
    text = written(graph)
    assert spelt_out(read_back(text)) == spelt_out(graph)
    assert text.replace("\n", "").isprintable()


@pytest.mark.parametrize("name", AWKWARD, ids=ascii)
def test_every_id_comes_back(name):
    graph = plain([(name, ["A", None]), ("__1", ["B", None])])
    assert spelt_out(read_back(written(graph))) == spelt_out(graph)


@pytest.mark.parametrize(
    "text",
    [
        "graph data: plain {}\n",
        'graph data: plain {\n  (a:A {content: "x"}),\n  (b),\n  (a)-->(b),\n  (a)-[:p]->(a)\n}\n',
        "graph data: property_graph {\n  (a:A&`B c` {k: [1, 1, 2.0], `x y`: null}),\n"
        "  (a)-[r:p {w: 1}]->(a),\n  (a)-[:p]->(a)\n}\n",
        "graph data: relational {\n  (a:T {m: null, k: 1}),\n  (b:U),\n  (a)-[:fk]->(b)\n}\n",
        'prefix ns1 = "urn:x#"\ngraph data: xml {\n  (a:ns1::A {k: "v"}),\n  (b:B),\n  (a)-[:B]->(b)\n}\n',
        'prefix ns1 = "urn:x#"\ngraph data: triples {\n'
        '  (`urn:x#a`:ns1::A {ns1::k: tagged("v", "en")}),\n  (`urn:x#A`),\n'
        "  (`urn:x#a`)-[:ns1::p]->(`urn:x#a`)\n}\n",
        'graph data: relational {\n  (a <_, "T", "SetOfAtt">),\n  (k <_, "id", "KeyAtt">),\n'
        '  (a)-[<>]->(k),\n  link(_, a, "p", a)\n}\n',
    ],
)
def test_a_block_is_written_as_it_was_read(text):
    assert written(read_back(text)) == text


def test_a_node_called_like_a_keyword_can_stand_in_an_annotation():
    graph = read_back("graph g: relational { (`not`:T)-[:p]->(`not`) }")
    assert spelt_out(read_back(block_writer.block(graph, "g", True))) == spelt_out(graph)


@pytest.mark.parametrize(
    ("model", "parts", "cause"),
    [
        ("plain", '(a:A <"B", _>)', 'the shorthand makes the label `name` "A"'),
        ("plain", '(a <"B", 1>), (a {content: 2})', "the shorthand makes the label `content` 2"),
        ("xml", '(a:T <"U", "Root", _, _>)', "but this tuple gives another"),
        ("plain", '(a), id(a, "x"), id(a, "y")', "`a` has been given an id already"),
        ("relational", '(a:T), link(5, a, "p", a)', "is the link that this row makes"),
        ("relational", '(a:T), link(a, a, "p", a)', "is the link that this row makes"),
    ],
)
def test_nothing_that_a_block_says_is_passed_over(model, parts, cause):
    with pytest.raises(gsl.GslError, match=cause):
        read_back(f"graph g: {model} {{ {parts} }}")


def test_an_empty_file_is_said_to_be_so():
    with pytest.raises(gsl.GslError, match="it is empty"):
        read_back("\n")


def test_shorthand_fills_in_or_repeats_the_labels_of_a_tuple():
    graph = read_back('graph g { (a:A <"A", null> {content: 1}) }')
    assert written(graph) == "graph data: plain {\n  (a:A {content: 1})\n}\n"


def test_a_model_that_is_not_bundled_is_embedded():
    graph = gsl.load(EXAMPLES / "own-model" / "torch.gsl")
    graph.save("alone.gsl")
    assert Path("alone.gsl").read_text(encoding="utf-8").startswith("model circuit {")
    assert spelt_out(gsl.load("alone.gsl")._columns) == spelt_out(graph._columns)


def test_the_result_of_a_query_is_readable():
    folder = EXAMPLES / "paper" / "fig2"
    assert run("query", folder / "query.gsl", folder / "violated.gsl", "-o", "out.gsl").status == 0
    assert ":Result)" in Path("out.gsl").read_text(encoding="utf-8")
    assert run("check", folder / "rules.gsl", "out.gsl").status == 0
