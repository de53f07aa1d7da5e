"""What an edit is in each model, and that the data stays consistent."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import gsl_asp as gsl
from gsl_asp.api.repairing import repair
from gsl_asp.language.loader import bundled_names
from tests.support.cli import EXAMPLES, write
from tests.support.shared import shared

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SHOP_XML = """<!DOCTYPE shop [<!ATTLIST item id ID #IMPLIED> <!ATTLIST order item IDREF #IMPLIED>]>
<shop>
  <item id="a"><name>Ink</name>
    <price cur="EUR">-3</price></item>
  <item id="b"><price>4</price></item>
  <order item="a"/>
  <order item="zz"/>
</shop>"""
SHOP_SQL = """CREATE TABLE item (id INTEGER PRIMARY KEY, price NUMERIC);
CREATE TABLE line (id INTEGER PRIMARY KEY, item INTEGER REFERENCES item (id), n INTEGER, total NUMERIC);
INSERT INTO item VALUES (7, 2.5), (8, -1);
INSERT INTO line VALUES (1, 7, 2, 6), (2, 99, 1, 2.5), (3, 8, 1, -1);"""
PEOPLE_TTL = """@prefix : <http://e.org/> .
:ada a :Person, :Boss; :age 12; :knows :bob .
:bob a :Person ."""


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def repaired(rule, name, text, **options):
    found = repair(gsl.parse(f"constraint r {{ {rule} }}"), gsl.load(write(name, text)), **options)
    if found.graph.model != "plain":
        assert gsl.check(gsl.load_rules(f"std:{found.graph.model}"), found.graph).conforms
    return found


def shown(found):
    return [" ".join(str(edit).replace("http://e.org/", "").split()) for edit in found.edits]


def rows(pattern, found):
    return [tuple(map(str, row.values())) for row in gsl.match(pattern, found.graph)]


@pytest.mark.parametrize("model", bundled_names())
def test_every_bundled_model(model):
    key = "content" if model == "plain" else "age"
    data = f"graph g: {model} {{ (a:P {{{key}: 12}})-[:P]->(b:P {{{key}: 30}}) }}"
    rules = gsl.parse(f"constraint r {{ match (x:P) assert x.{key} >= 16 }}")
    found = repair(rules, gsl.load(write("data.gsl", data)))
    assert [(edit.action, str(edit.value)) for edit in found.edits] == [("remove", "12"), ("add", "16")]
    assert found.proved
    assert sorted(rows(f"(:P {{{key}: v}})", found)) == [("16",), ("30",)]


@pytest.mark.parametrize("suffix", ["sqlite", "xml", "ttl", "json"])
def test_the_library_needs_the_same_in_each_format(suffix):
    rules = gsl.load_rules(EXAMPLES / "library/rules.gsl")
    found = repair(rules, gsl.load(EXAMPLES / f"library/library.{suffix}"), fail_on="warning")
    assert (len(found.edits), found.proved) == (6, True)
    assert gsl.check(rules, found.graph, fail_on="warning").conforms


def test_the_text_of_a_child_changes_in_its_place():
    found = repaired("match (i:item) assert i.price > 0", "shop.xml", SHOP_XML)
    assert shown(found) == ['- value /shop/item[1].price = "-3"', '+ value /shop/item[1].price = "1"']
    assert found.edits[0].line == 4
    assert rows('(:item)-[:price]->(p {cur: c}) where position(p) = 2 and text(p) = "1"', found) == [
        ("/shop/item[1]/price", "EUR")
    ]


def test_a_new_value_is_a_child_if_the_others_are():
    found = repaired("match (i:item) assert i.name != null", "shop.xml", SHOP_XML)
    assert shown(found) == ['+ value /shop/item[2].name = "unknown"']
    assert len(rows("(i:item)-[:name]->()", found)) == 2


def test_an_idref_is_a_link_and_a_value():
    found = repaired("match (o:order) require (o)-[:item]->(:item)", "shop.xml", SHOP_XML)
    assert [edit.what for edit in found.edits] == ["value", "link"]
    assert (
        len(rows("(o:order {item: v})-[:item]->({id: v})", found))
        == len(rows("(o {item: v}), (o:order)", found))
        == 2
    )


def test_an_id_goes_only_with_what_refers_to_it():
    found = repaired('match ({id: "a"}) assert false', "shop.xml", SHOP_XML)
    assert shown(found) == [
        '- value /shop/item[1].id = "a"',
        "- link /shop/order[1] -[:item]-> /shop/item[1]",
    ]
    assert rows("(:order {item: v})", found) == [("zz",)]


def test_a_new_element_has_a_parent():
    found = repaired("assert count{i | (i:item)} = 3", "shop.xml", SHOP_XML)
    assert len(rows("(:shop)-[:item]->(i)", found)) == 3


def test_a_foreign_key_is_a_link_and_a_cell():
    found = repaired(
        "match (l:line) require (l)-[:item]->(i) where i.price > 0", "shop.sql", SHOP_SQL, protect="price"
    )
    assert rows("(l:line {item: v})-[:item]->({id: v})", found) == [(f"line/{n}", "7") for n in (1, 2, 3)]
    assert (len(found.edits), found.proved) == (4, True)


def test_a_removed_cell_is_null():
    found = repaired("match (i {price: p}) assert p > 0", "shop.sql", SHOP_SQL)
    assert shown(found) == ["- value item/8.price = -1"]
    assert rows('(i:item) where has(i, "price") and i.price = null', found) == [("item/8",)]


def test_a_row_goes_with_all_its_cells_and_links():
    found = repaired("match (l:line) assert false", "shop.sql", SHOP_SQL)
    assert len(found.edits) == 3 * 5
    assert rows("(n)", found) == [("item/7",), ("item/8",)]


def test_a_wrong_total_is_corrected_or_else_a_member():
    rule = "match (l:line {id: 1}) assert l.total = sum{i.price * l.n | (l)-[:item]->(i)}"
    found = repaired(rule, "shop.sql", SHOP_SQL, protect="id")
    assert shown(found) == ["- value line/1.total = 6", "+ value line/1.total = 5"]
    found = repaired(rule, "shop.sql", SHOP_SQL, protect="line")
    assert shown(found) == ["- value item/7.price = 2.5", "+ value item/7.price = 3"]


def test_protecting_a_table_is_not_protecting_a_column_in_another_case():
    text = SHOP_SQL.replace("TABLE item", "TABLE Item")
    found = repaired("match (l:line) require (l)-[:item]->()", "shop.sql", text, protect="Item")
    assert [edit.name for edit in found.edits] == ["item", "item"]


def test_a_statement_is_a_link_a_value_and_a_kind_at_once():
    found = repaired("match (b:Boss) assert b.knows = null", "people.ttl", PEOPLE_TTL, alternatives=1)
    assert shown(found) == ["- link ada -[:knows]-> bob"]
    assert rows("(p {knows: v})", found) == []
    (other,) = found.alternatives
    assert len(other.changes) == 1
    assert list(gsl.match("(b:Boss)", other)) == []


def test_the_last_kind_goes_only_with_the_entity():
    found = repaired("match (p:Person) assert p.age != null", "people.ttl", PEOPLE_TTL, protect="age")
    assert shown(found) == ["- link ada -[:knows]-> bob", "- entity bob", "- link bob -[:type]-> Person"]


def test_tuples_of_the_plain_model_are_repaired_as_shorthand():
    rule = 'match (p <"Professor", _>) require (p)-[<"teaches">]->(<"Course", _>)'
    found = repaired(rule, "data.gsl", "graph g { (ada:Professor {content: 1}), (db:Course) }")
    assert (shown(found), found.proved) == (["+ link ada -[:teaches]-> db"], True)


@pytest.mark.parametrize(("label", "link"), [('"p"', "[:p]"), ("null", "[<null>]")])
def test_a_path_of_tuples(label, link):
    data = f"graph g {{ (a)-{link}->(b)-{link}->(a), (a)-[:q]->(a) }}"
    found = repaired(f"match (n)-[<{label}>+]->(n) assert false", "data.gsl", data)
    assert (len(found.edits), found.proved, len(rows("(a)-[e]->(b)", found))) == (1, True, 2)


def test_an_ill_formed_graph_is_repaired_by_its_tuples():
    data = """graph g: xml {
        (top:a), (lost <"b", "Element", null, null>)-[<"AttributeOf">]->(<"k", "Attribute", null, "v">) }"""
    found = repair(gsl.load_rules("std:xml"), gsl.load(write("data.gsl", data)))
    assert shown(found) == ['- label lost.type = "Element"', '+ label lost.type = "Root"']


def test_a_recursive_define():
    rules = gsl.parse("""
        define above(a, b) { match (a)-[:boss]->(b) }
        define above(a, b) { match (a)-[:boss]->(m), above(m, b) }
        constraint led { match (a:Clerk), (top:Chief) require above(a, top) }""")
    data = "graph g { (a:Clerk)-[:boss]->(b:Clerk)-[:boss]->(c:Clerk), (top:Chief) }"
    found = repair(rules, gsl.load(write("data.gsl", data)))
    assert (shown(found), found.proved) == (["+ link c -[:boss]-> top"], True)


@pytest.mark.parametrize(
    "demand",
    [
        "assert count{e | (a)-[e:p]->(b)} = 2",
        "require (a)-[:p]->(b), (a)-[:p]->(b) using edge_distinct",
        "require (a)-[:p {w: null}]->(b)",
    ],
)
def test_the_bound_allows_for_a_parallel_link(demand):
    data = "graph g: property_graph { (a:A {k: 1})-[:p {w: [1, 2]}]->(b:B {k: 1}) }"
    assert repaired(f"match (a:A), (b:B) {demand}", "data.gsl", data).to_dict()["at_least"] == 1


FAULTS = """
UPDATE InvoiceLine SET TrackId = 99999 WHERE InvoiceLineId = 100;
UPDATE Track SET AlbumId = 9999 WHERE TrackId = 50;
UPDATE Invoice SET Total = Total + 3.5 WHERE InvoiceId IN (5, 208);
UPDATE InvoiceLine SET Quantity = 0 WHERE InvoiceLineId = 700;
UPDATE Customer SET Email = (SELECT Email FROM Customer WHERE CustomerId = 3) WHERE CustomerId = 30;
UPDATE Genre SET Name = 'Rock' WHERE GenreId = 20;
UPDATE Artist SET Name = NULL WHERE ArtistId = 7;
UPDATE Customer SET SupportRepId = NULL WHERE CustomerId = 12;
UPDATE Employee SET ReportsTo = 8 WHERE EmployeeId = 1;
"""


def test_ten_faults_in_chinook():
    shutil.copyfile(shared("data/chinook/Chinook_Sqlite.sqlite"), "chinook.sqlite")
    with closing(sqlite3.connect("chinook.sqlite")) as database:
        database.executescript(FAULTS)
    rules = gsl.load_rules(Path(__file__).with_name("chinook.gsl"))
    found = repair(rules, gsl.load("chinook.sqlite"))
    assert (len(found.edits), found.proved) == (15, True)
    assert {
        "+ value Invoice/5.Total = 13.86",
        "+ value Invoice/208.Total = 15.86",
        "+ value InvoiceLine/700.Quantity = 1",
        "- value Track/50.AlbumId = 9999",
    } <= set(shown(found))
    assert gsl.check(rules, found.graph).conforms
