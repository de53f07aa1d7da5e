"""The deterministic model, on its paper's examples."""

import csv
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import gsl_asp as gsl
from tests.support.cli import EXAMPLES, make_database, run, write

FOLDER = EXAMPLES / "deterministic"
STANDARD = gsl.load_rules("std:deterministic")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def converted(name, **options):
    graph = gsl.convert(gsl.load(FOLDER / name), "deterministic", strict=True, **options)
    assert gsl.check(STANDARD, graph).conforms
    return graph


def addresses(graph, value):
    return [str(row["n"]) for row in gsl.match(f"(n)-[<{value}>]->()", graph)]


def table(path):
    with open(path, newline="") as file:
        return [*csv.DictReader(file)]


def test_figs_3_and_4():
    assert addresses(converted("Menu.csv", key="Item"), 300) == ["/Menu/Cheeseburger/Cal"]
    assert addresses(converted("Menu.csv", key="Item", swap=True), 300) == ["/Menu/Cal/Cheeseburger"]


def test_figs_7_and_9():
    both = "StudentID,CourseID"
    assert addresses(converted("Enrolment.csv", key=both), 80) == [
        '/Enrolment/{CourseID: "I295", StudentID: "20091853"}/Grades'
    ]
    assert addresses(converted("Enrolment.csv", key=both, pivot="CourseID=Grades"), 80) == [
        "/Enrolment/20091853/I295"
    ]


@pytest.mark.parametrize(("name", "key"), [("Menu.csv", "Item"), ("Enrolment.csv", "StudentID,CourseID")])
@pytest.mark.parametrize("swap", [[], ["--swap"]])
def test_there_and_back(name, key, swap):
    assert (
        run("convert", FOLDER / name, "d.gsmm.json", "--to", "deterministic", "--key", key, *swap).status == 0
    )
    assert run("convert", "d.gsmm.json", name, "--strict", *swap).status == 0
    assert table(name) == table(FOLDER / name)


def test_tables_3_and_4():
    Path("back").mkdir()
    run("convert", FOLDER / "Sales.csv", "Sales.csv", "--key", "Date", "--unpivot", "State=Sales")
    assert table("Sales.csv")[4] == {"Date": "Feb 2010", "State": "NJ", "Sales": "187"}
    run("convert", "Sales.csv", "back/Sales.csv", "--pivot", "State=Sales")
    assert table("back/Sales.csv") == table(FOLDER / "Sales.csv")


def test_a_set_of_vertices_is_a_key_in_any_order():
    graph = converted("Polygon.json", key="Polygon=vertices")
    pattern = "()-[<set({y: 2, x: 4}, {x: 3, y: 5}, {x: 5, y: 4})>]->(:Polygon {owner: owner})"
    assert gsl.match(pattern, graph) == [{"owner": "ken"}]
    write("P.json", '[{"v": [{"x": 1}, {"x": 2}]},\n {"v": [{"x": 2}, {"x": 1.0}]}]')
    done = run("convert", "P.json", "p.gsmm.json", "--to", "deterministic", "--key", "P=v")
    assert (done.status, "/0 (P.json:1), /1 (P.json:2)" in done.err) == (2, True), done.err


def test_several_values_make_a_set_for_the_whole_kind():
    graph = gsl.convert(gsl.load(write("T.json", '[{"k": [1, 2]}, {"k": 1}]')), "deterministic", key="k")
    assert gsl.match("()-[<key>]->(:T)", graph) == [{"key": "set(1)"}, {"key": "set(1, 2)"}]


def test_declared_keys_are_labels_and_come_back():
    source = make_database(EXAMPLES / "library/library.sql", "library.sqlite")
    assert run("convert", source, "d.gsmm.json", "--to", "deterministic", "--strict").status == 0
    assert run("convert", "d.gsmm.json", "back.sqlite", "--strict").status == 0
    assert gsl.check(STANDARD, gsl.load("d.gsmm.json")).conforms
    keys = "SELECT m.name, c.name FROM sqlite_master m, pragma_table_info(m.name) c WHERE c.pk ORDER BY 1"
    with closing(sqlite3.connect(source)) as before, closing(sqlite3.connect("back.sqlite")) as after:
        assert after.execute(keys).fetchall() == before.execute(keys).fetchall() != []


def test_labels_are_compared_by_value():
    parts = (
        "(r <>)-[<{a: 1, b: set(1, 2)}>]->(<>), (r)-[<{b: set(2, 1), a: 1.0}>]->(<>), (r)-[<{a: 2}>]->(<>)"
    )
    (violation,) = gsl.check(
        STANDARD, gsl.load(write("d.gsl", f"graph g: deterministic {{ {parts} }}"))
    ).violations
    assert violation.message == "several edges from r have the label {a: 1, b: set(1, 2)}"


def test_a_query_adds_under_the_attribute_that_is_there():
    rules = gsl.parse(
        'query q { match (m:Menu {Item: "Hamburger"}) require (m {Cal: 1}), (:Menu), (:New {n: 1}) }'
    )
    result = gsl.query(rules, converted("Menu.csv", key="Item"))
    assert gsl.check(STANDARD, result).conforms
    assert "/Menu/Hamburger/Cal" in addresses(result, 1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--key", "Itm"], "did you mean `Item`?"),
        (["--key", "Menus=Item"], "did you mean `Menu`?"),
        (["--key", "Note"], "this has no `Note`, which its key needs: Menu/2"),
        (["--swap"], "name the key with --key"),
        (["--key", "Item", "--unpivot", "State"], "takes two names"),
        (["--key", "Item", "--pivot", "Item=Note"], "needs a key of `Item` and more"),
        (["--swap", "--unpivot", "a=b"], "exclude each other"),
    ],
)
def test_what_cannot_be_done_is_said(flags, cause):
    done = run(
        "convert", write("Menu.csv", "Item,Note\na,x\nb,\n"), "o.gsmm.json", "--to", "deterministic", *flags
    )
    assert (done.status, cause in done.err, Path("o.gsmm.json").exists()) == (2, True, False), done.err


@pytest.mark.parametrize(
    ("name", "text", "how", "lost"),
    [
        ("t.csv", "k,a\n1,\n2,3\n", ["--unpivot", "n=v"], {"entities": 1}),
        ("t.csv", "k\n1\n2\n", ["--swap"], {"entities": 2}),
        ("t.xml", '<t k="1" a="2">text</t>', ["--swap"], {"values": 1}),
    ],
)
def test_what_reshaping_drops_is_reported(name, text, how, lost):
    done = run("convert", write(name, text), "o.gsmm.json", "--key", "k", *how, "--format", "json")
    assert {loss["what"]: loss["count"] for loss in done.json["lost"]} == lost


def test_a_key_leads_to_an_entity_that_lacks_its_own():
    graph = gsl.load(write("g.gsl", "graph g: property_graph { (r:R)-[:p]->(n:N), (m:N {k: 1}) }"))
    with pytest.raises(gsl.GslError, match="this has no `k`, which its key needs: n"):
        gsl.convert(graph, "deterministic", key=["R=p", "N=k"])
