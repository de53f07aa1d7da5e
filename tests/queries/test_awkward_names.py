"""Names and values stay text on their way through clingo and into a `graph` block."""

import pytest

import gsl_asp as gsl
from gsl_asp.values.literals import literal
from tests.support.cli import write

NAMES = ['a"). b. %', "#script (python)", "not", "link p ", "\\ ``", "@f(X)"]
TEXT = '"). :- .\n\x1b\\ %* `'

pytestmark = pytest.mark.filterwarnings("ignore:.*occurs nowhere")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", NAMES)
def test_queries_repairs_and_analyses_keep_them(name):
    word, text = f"`{name}`", literal(TEXT)
    graph = gsl.load(write("data.gsl", f"graph g: property_graph {{ ({word}:{word} {{j: 1, i: 1}}) }}"))
    body = f"match (n:{word}) require (n {{{word}: {text}}})-[:{word}]->(n)"
    query, constraint = (gsl.parse(f"{keyword} {word} {{ {body} }}") for keyword in ("query", "constraint"))
    results = [gsl.query(query, graph), *gsl.query_all(query, graph), gsl.repair(constraint, graph).graph]
    for result in results:
        assert {change.name for change in result.changes} == {name.replace("``", "`")}
        result.save("result.gsl")
        assert [row["v"] for row in gsl.match(f"({{{word}: v}})", gsl.load("result.gsl"))] == [TEXT]
    assert text in gsl.analyze(constraint).witnesses[0]


def test_a_define_is_not_taken_for_a_link_that_is_derived():
    graph = gsl.load(write("data.gsl", "graph g { (a)-[:q]->(b) }"))
    rules = "define `link p `(a, b) { match (a)-[:q]->(b) } query r { match `link p `(a, b) require (b)-[:p]->(a) }"
    assert list(map(str, gsl.query(gsl.parse(rules), graph).changes)) == ["+ link   b -[:p]-> a"]
