"""A rule that holds only by a slip of its author gets a notice, and does not pass `--strict`."""

import pytest

import gsl_asp as gsl
from tests.support.cli import run, write

FILMS = """graph g: property_graph {
  (up:Movie {title: "Up"}), (cars:Movie {title: "Cars"}), (ada:Person {name: "Ada", fee: 5}),
  (bob:Person {name: "Bob", fee: 5}), (ada)-[:reviewed {rating: 3}]->(up), (bob)-[:reviewed {rating: 3}]->(up)
}"""


@pytest.fixture(autouse=True)
def films(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("films.gsl", FILMS)


@pytest.mark.parametrize(
    ("rule", "kind", "message"),
    [
        ("assert sum{f | (:Person {fee: f})-->(m)} <= 5", "merged_amounts", "since the node that has them"),
        ("assert sum{r | ()-[{rating: r}]->(m)} <= 5", "merged_amounts", "since the link that has them"),
        ("assert m.rating != 0", "unknown_name", "no `Movie` has the key `rating`"),
        ("unless (m {name: _}) assert true", "unknown_name", "no `Movie` has the key `name`"),
        ("require (:Person)-[:reviewed]->(movie)", "lone_variable", "`movie` stands only once"),
        ("require ()-[:reviewed]->(film:Movie)", "lone_variable", "`film` stands only once"),
        ("assert count{p | (p)-[:reviewed]->(M)} >= 2", "lone_variable", "`M` stands only once"),
        ("require (m {title: Up})", "lone_variable", "`Up` is a variable here"),
    ],
)
def test_a_slip_does_not_pass_strict(rule, kind, message):
    write("rules.gsl", f"constraint c {{ match (m:Movie) {rule} }}")
    outcome = run("check", "rules.gsl", "films.gsl", "--format", "json", "--strict")
    (notice,) = outcome.json["notices"]
    assert (outcome.status, notice["kind"]) == (2, kind)
    assert message in notice["message"]


@pytest.mark.parametrize(
    "rule",
    [
        "match (m:Movie) assert sum{f | (p:Person {fee: f})-->(m)} <= 10",
        "match (m:Movie) assert sum{f | (:Person {fee: f, name: n})-->(m)} <= 10",
        "match (m:Movie) require (p:Person)",
        "match (m:Movie) require (m)<--(p)",
        "match (m:Movie) require (p:Person)-->(x) assert p.name != m.title",
        "match (m:Movie) assert count{p | (p)-[:reviewed]->()} > 1",
        "match (m:Movie) require (p:Person) assert exists{ (p)-->(x) }",
        "match (n {title: t}) unless (n:Person) assert t != 1",
        "match (m:Movie {rating: _}) assert false",
    ],
)
def test_what_is_meant_gets_no_notice(rule):
    assert gsl.check(gsl.parse(f"constraint c {{ {rule} }}"), gsl.load("films.gsl")).notices == ()


def test_a_key_on_its_kind_in_any_file_is_enough():
    write("rules.gsl", "constraint c { match (m:Movie) assert m.rating != 0 }")
    write("more.gsl", "graph g: property_graph { (m:Movie {rating: 4}) }")
    assert run("check", "rules.gsl", "films.gsl", "more.gsl", "--strict").status == 0


def test_a_rule_for_one_model_passes_over_files_that_lack_its_kinds():
    write(
        "rules.gsl",
        "constraint c { match (t:town) assert text(t) != 1 } constraint d { match (m:Movie) assert false }",
    )
    write("towns.xml", "<towns><town>1</town></towns>")
    write("town.csv", "name\nOslo\n")
    outcome = run("check", "rules.gsl", "towns.xml", "films.gsl", "--format", "json")
    counts = [[rule["violation_count"] for rule in result["rules"]] for result in outcome.json["results"]]
    assert (outcome.status, counts) == (1, [[1, 0], [0, 2]])
    refused = run("check", "rules.gsl", "town.csv")
    assert refused.status == 2
    assert "have no `text`" in refused.err


def test_nothing_is_said_to_occur_nowhere_while_a_file_is_unchecked():
    write("rules.gsl", "constraint c { match (t:town) assert text(t) != 1 }")
    write("town.csv", "name\nOslo\n")
    outcome = run("check", "rules.gsl", "films.gsl", "town.csv")
    assert "while working on town.csv" in outcome.err
    assert "nowhere" not in outcome.err
