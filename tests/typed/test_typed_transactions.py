"""A set of changes gives a new graph only if the rules still hold."""

import pytest

import gsl_asp as gsl
from tests.support.cli import EXAMPLES, write

REVIEWS = EXAMPLES / "typed/reviews"
ANYTHING = "constraint c { assert true }"


def rows(pattern, graph):
    return sorted(tuple(map(str, row.values())) for row in gsl.match(pattern, graph))


@pytest.fixture(params=["typed_graph", "property_graph"])
def graph(request):
    text = (REVIEWS / "holds.gsl").read_text(encoding="utf-8")
    return gsl.load(write("data.gsl", text.replace("typed_graph", request.param)))


@pytest.fixture
def changes(graph):
    return gsl.Transaction(gsl.load_rules(REVIEWS / "schema.gsl"), graph)


def test_only_the_whole_set_must_hold(graph, changes):
    review = changes.insert("Review", {"rating": 3})
    changes.link("billy", "wrote_review", review)
    refused = changes.commit()
    assert (bool(refused), refused.graph) == (False, None)
    assert [v.rule for v in refused.violations] == ["review_of_to_Performance"]
    changes.link(review, "review_of", "winter")
    changes.update("first", {"rating": 4, "text": None})
    done = changes.commit()
    assert rows("(r:Review {[k]: v})", done.graph) == [("Review_1", "rating", "3"), ("first", "rating", "4")]
    assert gsl.check(gsl.load_rules(f"std:{graph.model}"), done.graph).conforms
    assert rows("(r:Review {rating: v})", graph) == [("first", "5")]


def test_a_node_goes_with_its_links(changes):
    changes.delete("first")
    assert [v.rule for v in changes.commit().violations] == ["wrote_review_to_Review"]
    changes.delete("billy")
    done = changes.commit().graph
    assert rows("(n)", done) == [("summer",), ("winter",)]
    assert gsl.check(gsl.load_rules(f"std:{done.model}"), done).conforms


def test_a_link_is_moved_and_an_id_is_used_again(graph, changes):
    (found,) = gsl.match("(r)-[e:review_of]->()", graph)
    changes.delete(found["e"])
    changes.link(found["r"], "review_of", "summer")
    changes.delete(("first", "review_of", "summer"))
    changes.delete("winter")
    changes.link("first", "review_of", changes.insert("Performance", {"date": "2021-01-01"}, id="winter"))
    assert rows("()-[:review_of]->(p {[k]: v})", changes.commit().graph) == [("winter", "date", "2021-01-01")]


def test_structured_and_repeated_values(graph):
    changes = gsl.Transaction(gsl.parse(ANYTHING), graph)
    changes.update("billy", {"home": {"city": "Ulm", "zip": 1}, "tags": ["a", "a"]})
    changes.update(("billy", "wrote_review", "first"), {"late": True})
    again = gsl.Transaction(gsl.parse(ANYTHING), changes.commit().graph)
    again.update("billy", {"home": {"city": "Kiel"}})
    done = again.commit().graph
    home = ("home", '{city: "Kiel"}') if graph.model == "typed_graph" else ("home.city", "Kiel")
    assert rows('(:Person {[k]: v}) where starts_with(k, "home")', done) == [home]
    assert rows('(p)-[{late: true}]->() where size(p, "tags") = 2', done) == [("billy",)]
    again.delete("first")
    assert gsl.check(gsl.load_rules(f"std:{graph.model}"), again.commit().graph).conforms


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.update("bily", {}), "nothing has the id"),
        (lambda t: t.insert("Person", id="billy"), "taken"),
        (lambda t: t.delete(("billy", "review_of", "first")), "no link"),
        (lambda t: (t.delete("first"), t.link("billy", "e", "first")), "deleted already"),
        (lambda t: t.update("billy", {"k": object()}), "cannot be read"),
        (lambda t: t.update("billy", ["k"]), "a dict"),
        (lambda t: t.delete(3), "an id"),
    ],
)
def test_a_change_that_cannot_be_made(changes, change, cause):
    with pytest.raises(gsl.GslError, match=cause):
        change(changes)


def test_a_typed_graph_has_one_type_for_a_node():
    changes = gsl.Transaction(gsl.parse(ANYTHING), gsl.load(REVIEWS / "holds.gsl"))
    with pytest.raises(gsl.GslError, match="one kind"):
        changes.insert(["A", "B"])


@pytest.mark.parametrize("suffix", ["sqlite", "xml", "ttl", "json"])
def test_any_rules_on_any_model(suffix):
    graph = gsl.load(EXAMPLES / f"library/library.{suffix}")
    changes = gsl.Transaction(gsl.parse("constraint c { match (l:Loan) assert l.days <= 28 }"), graph)
    assert not changes.commit()
    (long,) = gsl.match("(l:Loan) where l.days > 28", graph)
    changes.update(long["l"], {"days": 27})
    assert rows("(l:Loan {days: d}) where d = 27 or d > 28", changes.commit().graph) == [(long["l"].id, "27")]


@pytest.mark.parametrize(("node", "key"), [("l", "member"), ("m", "id")])
def test_a_foreign_key_is_not_set_without_its_link(node, key):
    graph = gsl.load(EXAMPLES / "library/library.sqlite")
    changes = gsl.Transaction(gsl.parse(ANYTHING), graph)
    changes.update(gsl.match("(l:Loan)-[:member]->(m)", graph)[0][node], {key: "nobody"})
    with pytest.raises(gsl.GslError, match="foreign key"):
        changes.commit()


def test_a_later_update_wins_where_case_does_not_count():
    table = gsl.load(write("t.sql", "CREATE TABLE t (a int); INSERT INTO t VALUES (1);"))
    changes, (found,) = gsl.Transaction(gsl.parse(ANYTHING), table), gsl.match("(n)", table)
    changes.update(found["n"], {"A": 2})
    changes.update(found["n"], {"a": 3})
    assert rows("({a: v})", changes.commit().graph) == [("3",)]
