"""Each data type takes its values and no others, as a record in a typed graph and flat in a property graph."""

from datetime import date, datetime

import networkx
import pytest

import gsl_asp as gsl
from gsl_asp.values.literals import literal
from tests.support.cli import write

TYPES = """
type Stars  = integer 1..5
type Code   = string where matches(value, "^[A-Z]{2}$")
type Place  = {city: string, zip: Code [0..1], tags: string [0..2]}
type Period = {from: integer, to: integer} where value.from <= value.to
type Tree   = {label: Stars, below: Tree [*]}
type Past   = {on: date where value < today()}
"""
ABSENT = object()
LEAF = {"label": 1}
CASES = {
    "string": (["", "7"], [7, True, ABSENT, ["a", "b"], ["a", "a"], {"a": "b"}]),
    "integer": ([0, -3], ["7", 1.5, True]),
    "decimal -1..1.5": ([-1, 1.5], [1.6, -2, "1"]),
    "boolean": ([False], ["true", 0]),
    "date": (
        [date(2020, 1, 2), "2020-01-02"],
        ["2020-02-30", 2020, datetime(2020, 1, 2, 3), "2020-01-02T03:00"],
    ),
    "datetime": ([datetime(2020, 1, 2, 3), "2020-01-02T03:00Z"], [date(2020, 1, 2), "soon enough, we hope"]),
    "any": ([1, "a", {"a": {"b": 1}}], [ABSENT, [1, 2]]),
    "Stars [0..1]": ([ABSENT, 5], [0, 6, [1, 2]]),
    "Stars 2..* [2..3]": ([[2, 2], [2, 3, 5]], [[2], [1, 2], [2, 6], [2, 2, 2, 2], ABSENT]),
    "Code | Stars": (["DE", 3], ["de", 9, True]),
    '["a", "1", 2]': (["a", "1", 2], ["b", 1, "2"]),
    "(string | integer where value > 3)": ([4, "4"], [3, "four"]),
    "Place": (
        [{"city": "Ulm"}, {"city": "Ulm", "zip": "DE", "tags": ["a", "b"]}],
        [
            ABSENT,
            "Ulm",
            {"zip": "DE"},
            {"city": 1},
            {"city": "Ulm", "x": 1},
            {"city": "U", "tags": ["a", "b", "c"]},
        ],
    ),
    "Place [0..1]": (
        [ABSENT],
        [{"zip": "DE"}, [{"city": "a"}, {"city": "b"}], {"city": "a", "tags": ["a", 1]}],
    ),
    "Place [2..*]": (
        [[{"city": "a"}, {"city": "b", "zip": "DE"}]],
        [[{"city": "a"}], [{"zip": "DE"}, {"zip": "FR"}], [{"city": "a"}, {"city": 2}]],
    ),
    "Period": ([{"from": 1, "to": 1}], [{"from": 2, "to": 1}, {"from": 1}]),
    "Place | Period | Stars": (
        [3, {"city": "Ulm"}, {"from": 1, "to": 2}],
        [{"city": "Ulm", "from": 1, "to": 2}, {"from": 2, "to": 1}, {"city": 1}, "x"],
    ),
    "Tree": (
        [LEAF, {"label": 1, "below": [LEAF, {"label": 2, "below": [LEAF]}]}],
        [{"label": 1, "below": [{"label": 2, "below": [{"label": 9}]}]}, {"below": [LEAF]}],
    ),
    "Past": ([{"on": date(2000, 1, 1)}], [{"on": date(9000, 1, 1)}]),
}


def spelt(value, inside=False):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {spelt(own, True)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return ("set({})" if inside else "[{}]").format(", ".join(spelt(own, True) for own in value))
    return repr(value) if isinstance(value, float) else literal(value)


def as_records(values):
    nodes = (f"(n{at}:A {{{'' if own is ABSENT else f'k: {spelt(own)}'}}})" for at, own in enumerate(values))
    return gsl.load(write("data.gsl", f"graph g: typed_graph {{ {', '.join(nodes)} }}"))


def as_flat(values):
    graph = networkx.MultiDiGraph()
    for at, own in enumerate(values):
        graph.add_node(f"n{at}", labels=["A"], **({} if own is ABSENT else {"k": own}))
    return gsl.from_networkx(graph)


@pytest.mark.parametrize("stored", [as_records, as_flat])
@pytest.mark.parametrize("type", CASES)
def test_a_type_takes_its_values_and_no_others(type, stored):
    good, bad = CASES[type]
    report = gsl.check(gsl.parse(f"schema s {{ {TYPES} node A {{ k: {type} }} }}"), stored(good + bad))
    assert {v.bindings["n"].id for v in report.violations} == {f"n{len(good) + at}" for at in range(len(bad))}
    assert not report.notices


def test_using_text_reads_strings():
    rules = gsl.parse("schema s { using text node A { k: integer 1..5 | boolean | {x: decimal} } }")
    for stored in as_records, as_flat:
        report = gsl.check(rules, stored(["3", "true", {"x": "1.5"}, "6", "1.5", "yes", {"x": "a"}]))
        assert {v.bindings["n"].id for v in report.violations} == {"n3", "n4", "n5", "n6"}


def test_the_words_of_a_schema_stay_words():
    rules = gsl.parse(
        """prefix ex = "http://example.org/"
        schema `a {b}` {
          type `T"` = {`x}`: ["{#}", ex::a]}  # a comment
          node `_` { `null`: `T"`, type: string where value != "`" # another
                                                 and value != "{", node: integer [0..1] }
          edge `in` : `_` -> `_` [1]
        }"""
    )
    data = 'graph g: typed_graph { (a:`_` {`null`: {`x}`: iri("http://example.org/a")}, type: "{"}) }'
    assert [v.message for v in gsl.check(rules, gsl.load(write("d.gsl", data))).violations] == [
        'a: _.type must be string where value != "`" and value != "{", not the string {',
        "a: each _ has 1 in to _, and this one has 0",
    ]


@pytest.mark.parametrize(("prefixes", "holds"), [("# none", True), ("schema z { node A }", False)])
def test_the_prefixes_of_misfit_cannot_replace_its_type(prefixes, holds):
    rules = gsl.parse(f'constraint c {{ match (n) assert misfit(n.k, "integer", "", "{prefixes}") = null }}')
    assert (
        gsl.check(rules, gsl.load(write("g.gsl", "graph g: typed_graph { (a:A {k: 1}) }"))).conforms == holds
    )
