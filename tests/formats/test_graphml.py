import gzip
from fractions import Fraction

import networkx as nx
import pytest

from gsl_asp.formats import registry
from gsl_asp.formats.graphs import graphml
from gsl_asp.formats.input import Hints
from tests.support.cli import write
from tests.support.graphs import combine, in_scratch_folder, read, refusal  # noqa: F401
from tests.support.shared import shared


def document(body, keys=""):
    start = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y">'
    return f'{start}{keys}<graph edgedefault="directed">\n{body}\n</graph></graphml>'


def test_apocs_labels_lists_and_undeclared_keys():
    graph = read(
        "g.graphml",
        document(
            '<node id="n0" labels=":A:B"><data key="labels">:A:B</data><data key="label">own</data>'
            '<data key="ns">[1,2]</data><data key="s">["x"]</data></node>\n'
            '<edge id="e0" source="n0" target="n0" label="T"><data key="label">T</data>'
            '<data key="roles">["Neo"]</data></edge>',
            '<key id="ns" for="node" attr.name="ns" attr.type="long" attr.list="long"/>'
            + '<key id="s" for="node" attr.type="string"/>' * 2,
        ),
    )
    assert graph.nodes == {"n0": (["A", "B"], {"label": "own", "ns": [1, 2], "s": '["x"]'})}
    assert graph.links == [("n0", "T", "n0", {"roles": ["Neo"]})]
    assert graph.assumed == graph.warned == ""


def test_tinkerpops_labels_and_defaults():
    keys = (
        '<key id="a" for="node" attr.name="labelV"/><key id="labelE" for="edge" attr.name="labelE"/>'
        '<key id="w" attr.name="weight" attr.type="double"><default>0.5</default></key>'
    )
    body = (
        '<edge source="1" target="1"><data key="labelE">knows</data><data key="label">x</data></edge>'
        '<node id="1"><data key="a">person</data><data key="w">2</data>'
        '<data key="m">p</data><data key="m">q</data></node>'
    )
    graph = read("g.xml", document(body, keys))
    assert graph.nodes == {"1": (["person"], {"weight": 2, "m": ["p", "q"]})}
    assert graph.links == [("1", "knows", "1", {"label": "x", "weight": Fraction(1, 2)})]


def test_a_multigraph_that_networkx_writes():
    given = nx.MultiGraph()
    given.add_node("a", kind="Person", ok=True, age=36)
    given.add_edges_from([("a", "b", {"type": "T"}), ("a", "b"), ("b", "c")])
    nx.write_graphml(given, "g.graphml")
    graph = read("g.graphml")
    assert graph.nodes["a"] == (["Person"], {"kind": "Person", "ok": True, "age": 36})
    assert graph.links == [("a", "T", "b", {"type": "T"}), ("a", None, "b", {}), ("b", None, "c", {})]
    assert "undirected" in graph.assumed


def test_yeds_labels_and_groups():
    body = (
        '<node id="g" yfiles.foldertype="group"><data key="d"><y:Shape><y:node/><y:NodeLabel> Box </y:NodeLabel>'
        '</y:Shape></data>\n<graph>\n<node id="g::0"/>\n<node id="g::1"/></graph></node>\n<node id="h"/>'
    )
    graph = read("g.graphml", document(body, '<key id="d" for="node" yfiles.type="nodegraphics"/>'))
    assert graph.nodes["g"] == (["Box"], {"label": "Box"})
    assert [graph.places[id] for id in ("g", "g::1", "h")] == ["g.graphml:2", "g.graphml:5", "g.graphml:6"]


def test_the_line_is_where_an_element_starts_however_far_down():
    body = '<!-- <node id="no"/> -->' + "\n" * 70_000 + '<node\nid="a"/>\n\n<node id="b"/>'
    assert read("g.graphml", document(body)).places == {"a": "g.graphml:70002", "b": "g.graphml:70005"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "windows-1252"])
def test_encodings(encoding):
    text = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>\r\n' + document(
        '<node id="é"/>'
    )
    assert read("g.xml.gz", gzip.compress(text.encode(encoding))).places == {"é": "g.xml.gz:3"}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<node id="a"/>', 'two nodes have the id "a"'),
        ("<node/>", "needs the attribute `id`"),
        ('<edge source="a" target="b"/>', 'ends at "b"'),
        ('<edge id="e" source="a" target="a"/>' * 2, "two relationships"),
        ('<edge source="a" target="a" id="0"/>' * 2, "two relationships"),
        ('<node id="b"><data key="n">x</data></node>', "has the type int"),
        ("<hyperedge/>", "no hyperedges"),
        ('<node id="b"></edge>', "not well-formed"),
        ("<a>" * 3000, "limit of 2048"),
    ],
)
def test_faults_have_their_line(body, cause):
    message = refusal(read, "g.graphml", document(f'<node id="a"/>\n{body}', '<key id="n" attr.type="int"/>'))
    assert cause in message
    assert "--> g.graphml:3" in message


def test_a_file_that_is_cut_off_or_no_graphml():
    assert "--> g.graphml:2" in refusal(read, "g.graphml", document('<node id="a"/>')[:-20])
    assert "not GraphML" in refusal(read, "g.graphml", "<graph/>")
    other = write("t.xml", "<!-- <graphml> --><a><graphml/></a>")
    assert registry.identify(str(other), None, Hints())[0].name == "xml"


def test_entities_stay_within_the_folder():
    write("outside.txt", "secret")
    text = document('<node id="a"><data key="k">&e;</data></node>')
    assert read("g.graphml", '<!DOCTYPE graphml [<!ENTITY e "x">]>' + text).nodes["a"][1] == {"k": "x"}
    message = refusal(read, "in/g.graphml", '<!DOCTYPE graphml [<!ENTITY e SYSTEM "../outside.txt">]>' + text)
    assert "outside the document's folder" in message


def test_defaults_have_a_limit(monkeypatch):
    monkeypatch.setattr(graphml, "MAX_DEFAULTS", 0)
    keys = "".join(f'<key id="k{n}"><default>x</default></key>' for n in range(100))
    assert "limit" in refusal(
        read, "g.graphml", document("".join(f'<node id="{n}"/>' for n in range(100)), keys)
    )


def test_every_format_in_one_graph():
    files = {
        "e.cypher": "MATCH (a:A {k: 1}), (b:B)\nCREATE (a)-[:SCRIPT]->(b), (new:C)",
        "e.json": '{"type": "relationship", "label": "JSON", "start": {"id": "a"}, "end": {"id": "c"}}',
        "e.graphml": document('<edge source="b" target="new" label="XML"/><node id="b" labels=":B"/>'),
        "n.csv": ":ID,k:int,:LABEL\na,1,A\n",
        "n.json": '\n{"type": "node", "id": "c", "labels": ["C"]}',
    }
    for order in (files, dict(reversed(files.items()))):
        graph = combine(order)
        assert [link[:3] for link in graph.links] == [
            ("b", "XML", "new"),
            ("a", "JSON", "c"),
            ("a", "SCRIPT", "b"),
        ]
        assert [graph.places[id] for id in ("a", "b", "c", "new", "relationship#2")] == [
            "n.csv:2", "e.graphml:2", "n.json:2", "e.cypher:2", "e.json:1"
        ]  # fmt: skip
    assert "--> e.json:1" in refusal(combine, {name: files[name] for name in ("e.json", "n.json")})
    assert "another format" in refusal(
        combine, {"n.csv": files["n.csv"], "s.cypher": "MATCH (a) SET a.k = 2"}
    )


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("apoc/graphml/docs-movies.graphml", (8, 7)),
        ("apoc/graphml/docs-movies-directed.graphml", (3, 2)),
        ("apoc/json/all.json", (3, 1)),
        ("tinkerpop/grateful-dead.xml", (808, 8049)),
        ("tinkerpop/tinkerpop-modern.xml", (6, 6)),
        ("tinkerpop/tinkerpop-classic-unordered.xml", (6, 6)),
        ("tinkerpop/tinkerpop-no-edge-labels.xml", (2, 1)),
    ],
)
def test_public_files(name, counts):
    assert read(shared(f"data/{name}")).counts == counts


def test_apocs_control_characters_are_not_well_formed():
    assert "fileWithUnicode.graphml:12" in refusal(read, shared("data/apoc/graphml/fileWithUnicode.graphml"))


def test_a_dtd_is_read_as_for_all_xml():
    write("my nodes.xml", '<node id="b"/>')
    doctype = '<!DOCTYPE graphml SYSTEM "no.dtd" [<!ENTITY more SYSTEM "my nodes.xml">]>'
    graph = read("g.graphml", f'{doctype}\n<graphml><graph><node\nid="a"/>\n&more;</graph></graphml>')
    assert graph.places == {"a": "g.graphml:2", "b": "g.graphml:4"}
    assert "`no.dtd` was not read" in graph.warned


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ('<graph><nodes><node id="a"/></nodes></graph>', "<nodes> within <graph> is not read"),
        ('<Graph><node id="a"/></Graph>', "<Graph> within <graphml> is not read"),
        ('<graph><node id="a" k="1"><data key="k">2</data></node></graph>', "both an attribute and data"),
    ],
)
def test_what_is_not_read_is_warned_of(body, warning):
    assert warning in read("g.graphml", f"<graphml>{body}</graphml>").warned
