import gzip
from datetime import UTC, date, datetime
from fractions import Fraction

import pytest

from gsl_asp.formats import folders, registry
from gsl_asp.formats.input import Hints
from gsl_asp.formats.tabular import csv
from gsl_asp.graph.dictionary import NULL
from tests.support.cli import write
from tests.support.graphs import combine, in_scratch_folder, read, refusal  # noqa: F401
from tests.support.shared import shared

PEOPLE = "id:ID,name,age:int,:LABEL\na,Zoë,36,Person;Admin\nb,Bob,,Person\n"
NODES = {
    "a": (["Person", "Admin"], {"id": "a", "name": "Zoë", "age": 36}),
    "b": (["Person"], {"id": "b", "name": "Bob"}),
}
KNOWS = ":START_ID,since:int,:END_ID,:TYPE\na,1993,b,KNOWS\n"


def value(header, cell):
    return read("g.csv", f':ID,"{header}"\n1,"{cell}"\n').nodes["1"][1]


def test_nodes_and_relationships_in_either_order():
    for files in ({"n.csv": PEOPLE, "r.csv": KNOWS}, {"r.csv": KNOWS, "n.csv": PEOPLE}):
        graph = combine(files)
        assert (graph.nodes, graph.links) == (NODES, [("a", "KNOWS", "b", {"since": 1993})])
        assert (graph.places["b"], graph.places["relationship#1"]) == ("n.csv:3", "r.csv:2")
        assert set(graph.places.values()) == {"n.csv:2", "n.csv:3", "r.csv:2"}
        assert graph.assumed == graph.warned == ""


def test_arrow_reads_the_same(monkeypatch):
    monkeypatch.setattr(csv, "LARGE", 0)
    graph = read("g.csv", PEOPLE.replace("\nb", "\n\nb"))
    assert (graph.nodes, graph.places["b"]) == (NODES, "g.csv:4")


@pytest.mark.parametrize(
    "content",
    [
        PEOPLE.encode("utf-8-sig"),
        PEOPLE.encode("utf-16"),
        PEOPLE.encode("utf-16-le"),
        gzip.compress(PEOPLE.encode()),
        PEOPLE.replace("\n", "\r\n"),
        PEOPLE.replace("\n", "\r"),
        PEOPLE.replace("\n", "\n\n,,,\n"),
        PEOPLE.replace("\n", ",,\n"),
        PEOPLE.replace(",", "\t"),
        PEOPLE.replace(",", "|"),
        PEOPLE.replace(",", "^"),
        PEOPLE.replace(",", ", "),
        PEOPLE.replace(";", "|").replace(",", ";"),
        PEOPLE.replace("Person;Admin", '"Person;Admin"').replace(",", ";"),
        PEOPLE.replace("Zoë", "'Zoë'").replace("Bob", "'Bob'"),
        PEOPLE.replace(":ID", ":id").replace(":int", ":INT").replace(":LABEL", " :Label "),
        "People, as of May\n\n" + PEOPLE,
        "sep=,\n" + PEOPLE,
        PEOPLE.replace("id:ID,name,age:int,", " id:ID , name , age:int , "),
    ],
)
def test_files_as_people_save_them(content):
    assert read("g.csv", content).nodes == NODES


def test_a_code_page_must_be_named():
    assert "--encoding" in refusal(read, "g.csv", PEOPLE.encode("cp1252"))
    assert read("g.csv", encoding="cp1252").nodes == NODES


def test_numbers_and_dates_of_a_spreadsheet():
    graph = read("g.csv", ":ID;x:float;d:date;s:string\n1,5;1,5;31.01.2020;1,5\n")
    assert graph.nodes["1,5"][1] == {"x": Fraction(3, 2), "d": date(2020, 1, 31), "s": "1,5"}
    assert "--date-order" in refusal(read, "g.csv", ":ID,d:date\n1,03/04/2020\n")


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("k", "007", "007"),
        ("k:long", "-9007199254740993", -9007199254740993),
        ("k:short", "7.0", 7),
        ("k:int", "1\u00a0200", 1200),
        ("k:double", "0.1", Fraction(1, 10)),
        ("k:boolean", "true", True),
        ("k:boolean", "TRUE", False),
        ("k:string[]", "a;;b", ["a", "", "b"]),
        ("k:INT[]", "2;1", [2, 1]),
        ("k:vector{coordinateType:byte,dimensions:2}", "1;2", [1, 2]),
        ("k:date", "2015-W30-2", date(2015, 7, 21)),
        ("k:date", "2015-202", date(2015, 7, 21)),
        (
            "k:datetime{timezone:Europe/Stockholm}",
            "2018-05-10T10:30",
            datetime(2018, 5, 10, 8, 30, tzinfo=UTC),
        ),
        (
            "k:datetime{timezone:+02:00}",
            "2018-05-10T10:30[Asia/Tokyo]",
            datetime(2018, 5, 10, 1, 30, tzinfo=UTC),
        ),
        ("k:duration", "P1D", "P1D"),
    ],
)
def test_types(header, cell, expected):
    found = value(header, cell)["k"]
    assert (found, type(found)) == (expected, type(expected))


def test_a_doubtful_boolean_gives_a_warning():
    assert '"yes" is read as false' in read("g.csv", ":ID,k:boolean\n1,yes\n").warned


def test_points_and_ignored_columns():
    assert value("p:point{crs:WGS-84}", "{y:55.5, x:12}") == {
        "p.crs": "wgs-84", "p.longitude": 12, "p.latitude": Fraction("55.5")
    }  # fmt: skip
    assert read("g.csv", ":ID,x:IGNORE,x:IGNORE\n1,2,3\n").nodes["1"][1] == {}


def test_id_spaces_keep_equal_ids_apart():
    graph = combine(
        {
            "m.csv": "n:ID(Film){label:Movie,id-type:long}\n1\n",
            "p.csv": ":ID(Actor),name\n1,Ada\n",
            "ACTS_IN.csv": ":START_ID(Actor),:END_ID(Film)\n1,1\n",
        }
    )
    assert graph.nodes == {"Film/1": (["Movie"], {"n": 1}), "Actor/1": (["Actor"], {"name": "Ada"})}
    assert graph.links == [("Actor/1", "ACTS_IN", "Film/1", {})]
    assert 'p.csv: nodes are labelled "Actor"' in graph.assumed
    assert 'the type is "ACTS_IN", after the file' in graph.assumed
    assert '"B/1"' in refusal(combine, {"n.csv": ":ID(A)\n1\n", "r.csv": ":START_ID(A),:END_ID(B)\n1,1\n"})


def test_composite_ids():
    nodes = {"n.csv": 'a:ID,b:ID\nx,1\ny,2\n"p,q",r\np,"q,r"\nz,11\nz1,1\n'}
    for links in (":START_ID,:END_ID\nx1,y2\n", ":START_ID,:START_ID,:END_ID,:END_ID\nx,1,y,2\n"):
        assert combine(nodes | {"r.csv": links}).links == [("x,1", "r", "y,2", {})]
    assert "several composite ids" in refusal(combine, nodes | {"r.csv": ":START_ID,:END_ID\nx1,z11\n"})


@pytest.mark.parametrize(
    "names",
    [
        ("people-header.csv", "people-part1.csv", "people-part2.csv"),
        ("x.header.people.csv", "x.people.csv", "x.people.2.csv.gz"),
        ("headers/people.csv", "people/part-0.csv", "people/part-1.csv"),
        ("people/header.csv", "people/a.csv", "people/b.csv"),
        ("people.csv", "one.csv", "two.csv"),
    ],
)
def test_a_header_in_a_file_of_its_own(names):
    graph = combine(dict(zip(names, PEOPLE.splitlines(), strict=True)) | {"people-knows.csv": KNOWS})
    assert graph.nodes == NODES
    assert graph.places["b"] == f"{names[2]}:1"
    assert f"the header is that of {names[0]}" in graph.assumed


def test_each_part_takes_the_header_that_fits_best(tmp_path):
    files = {"p_1.csv": "a\n", "p_2.csv": "b\n", "p_header.csv": ":ID\n"}
    for name, text in (files | {"p_k_0.csv": "a,b\n", "p_k_header.csv": ":START_ID,:END_ID\n"}).items():
        write(name, text)
    graph = combine(tmp_path)
    assert (graph.nodes, graph.links) == ({"a": (["p"], {}), "b": (["p"], {})}, [("a", "p_k", "b", {})])


def test_files_that_lack_their_other_half():
    assert "--combine" in read("h.csv", ":ID,name\n").warned
    assert "--> other.csv:1" in refusal(combine, {"n.csv": PEOPLE, "other.csv": "a,b\n1,2\n"})
    assert "--combine" in refusal(read, "r.csv", KNOWS)


def test_labels_from_the_command_line(tmp_path):
    files = {"in/n.csv": ":ID,:LABEL\n1,Own\n", "in/r.csv": ":START_ID,:END_ID\n1,1\n"}
    assert read("in/n.csv", files["in/n.csv"], kind="A:B").nodes["1"][0] == ["A", "B", "Own"]
    table = "kind\tlabel_or_type\tfile\nnodes\tA:Own\tin/n.csv\nrelationships\tT\tin/r*.csv\n"
    write("table.txt", table)
    graphs = [combine(files, labels="table.txt"), combine(files | {"t.tsv": table})]
    write("in/labels.csv", "File;Label\r\nn.csv;A\r\nr.csv;T\r\n")
    for graph in (*graphs, combine(files), combine(tmp_path / "in")):
        assert (graph.nodes, graph.links) == ({"1": (["A", "Own"], {})}, [("1", "T", "1", {})])
    assert "t.tsv gives" in graphs[1].assumed
    assert "labels.csv gives" in read("in/n.csv").assumed
    assert read("in/n.csv", kind="K").nodes["1"][0] == ["K", "Own"]
    assert "has the columns" in refusal(read, "in/n.csv", labels="in/r.csv")


def test_apocs_one_file():
    graph = read(
        "g.csv",
        '"_id","_labels","name","at","_start","_end","_type","name"\n'
        '"0",":A:B","[1,""x""]","{""crs"":""cartesian"",""x"":1.5}",,,,\n'
        '"1","","[not JSON]","{""a"":1}",,,,\n'
        ',,,,"0","1","T","link"\n',
    )
    assert graph.nodes == {
        "0": (["A", "B"], {"name": [1, "x"], "at.crs": "cartesian", "at.x": Fraction(3, 2)}),
        "1": ([], {"name": "[not JSON]", "at": '{"a":1}'}),
    }
    assert graph.links == [("0", "T", "1", {"name": "link"})]
    assert read("g.csv", "_id:id,_labels:label,age:long\n0,:A,7\n").nodes == {"0": (["A"], {"age": 7})}


def test_gremlin():
    graph = combine(
        {
            "e.csv": "~id,~from,~to,~label,w:Double\ne1,v,v,knows,0.5\n",
            "v.csv": "~id,~label,a\\:b:String(single),t:String(set)[],ok:Bool,d:Date\n"
            "v,A;B,x;y,p\\;q;r,true,2020-01-31\n",
        }
    )
    assert graph.nodes == {
        "v": (["A", "B"], {"a:b": "x;y", "t": ["p;q", "r"], "ok": True, "d": date(2020, 1, 31)})
    }
    assert graph.links == [("v", "knows", "v", {"w": Fraction(1, 2)})]
    assert graph.places["relationship:e1"] == "e.csv:2"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (PEOPLE + "c,Cy\n", 4, "has 2 cells"),
        (PEOPLE + 'c,"Cy', 4, "never closed"),
        (PEOPLE + "a,Ada,1,\n", 4, 'two nodes have the id "a"'),
        (PEOPLE + ",Ada,1,\n", 4, "is empty"),
        (PEOPLE + "c,Cy,old,\nd,Di,1.5,\n", 4, '"old" is not of this type'),
        (":ID,d:date\n1,2020-02-30\n", 2, "not of this type"),
        (":ID,d:datetime{timezone:Mars}\n1,2020-02-03\n", 2, "no time zone"),
        (":ID,p:point\n1,{x:1}\n", 2, "not of this type"),
        (":ID,age:itn\n", 1, "unknown type"),
        (":ID,a,a:int\n", 1, "two columns"),
        (":ID,,a\n1,2,3\n", 2, "no name"),
        ("~id,~from\n", 1, "one for its end"),
        (KNOWS + "a,,b,\n", 3, "no type"),
        ("_id,_labels,_start,_end,_type\n0,,,,\n,,0,9,T\n", 3, 'ends at "9"'),
        ("~id,~from,~to\ne,a,b\ne,b,a\n", 3, "two relationships"),
    ],
)
def test_faults_have_their_line(content, line, cause):
    message = refusal(read, "g.csv", content)
    assert cause in message
    assert f"--> g.csv:{line}" in message


def test_an_id_in_two_files_names_both():
    message = refusal(combine, {"a.csv": PEOPLE, "b.csv": ":ID\nc\nb\n"})
    assert "--> b.csv:3" in message
    assert "a.csv:3" in message


@pytest.mark.parametrize(
    "content",
    [
        "user:id,name\n1,a\n",
        "_id,name\n1,a\n",
        "_start,_end\n1,2\n",
        "rdfs:label,dc:type\na,b\n",
        "column,meaning\nperson:ID,the key\n~id,another\n",
        "header\nx:ID\n",
    ],
)
def test_an_ordinary_table_stays_one(content):
    assert registry.identify(str(write("t.csv", content)), None, Hints())[0].name == "csv"


def test_public_files():
    assert read(shared("data/apoc/csv/docs-movies.csv")).counts == (8, 7)
    folder = shared("data/ldbc-snb")
    graph = folders.read_combined([str(folder)], None, Hints())
    links = (graph.edge_labels[0] == graph.values.find("FROM")).sum()
    assert ((graph.node_labels[1] == NULL).sum(), links) == (34_735, 70_842)
    assert (graph.node_labels[1] == graph.values.find("KNOWS")).sum() == 825
    places = read(folder / "static/place_0_0.csv", labels=str(folder / "labels.tsv"))
    assert places.nodes["0"][0] == ["Place", "country"]


@pytest.mark.parametrize("name", ["\\:" * 100 + "{", "a:b" + " " * 200_000 + "c"], ids=["escapes", "spaces"])
def test_an_odd_header_is_read_without_backtracking(name):
    assert read("n.csv", f":ID,{name}\n1,2\n").nodes["1"][1] == {name.replace("\\:", ":"): "2"}


def test_an_odd_table_of_labels():
    write("labels.csv", f"file{' ' * 200},label\n{'x' * 5000},A\nn.csv,B\n")
    assert read("n.csv", ":ID\n1\n").nodes["1"][0] == ["B"]
