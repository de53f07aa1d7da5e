"""One rule and the graph that `compare` found for it, each as a file that can be drawn."""

import pytest

import gsl_asp as gsl
from tests.support.cli import run, write


@pytest.fixture(autouse=True)
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(
        "r.gsl", "".join(f"constraint {k} {{ match (a:{k}), (b:{k}) assert false }}" for k in ("one", "two"))
    )


def test_show_keeps_to_the_rules_that_are_named():
    assert [
        rule["name"] for rule in run("show", "r.gsl", "--rule", "two", "--format", "json").json["rules"]
    ] == ["two"]
    assert "did you mean `two`" in run("show", "r.gsl", "--rule", "twoo").err


def test_the_graph_that_was_found_tells_the_semantics_apart():
    assert "choose with --rule from: one, two" in run("compare", "r.gsl", "-o", "g.gsl").err
    assert run("compare", "r.gsl", "--rule", "two", "-o", "g.gsl").status == 0
    assert [
        run("check", "r.gsl", "g.gsl", "--matching", m).status for m in ("homomorphism", "injective")
    ] == [1, 0]
    assert "leave out DATA" in run("compare", "r.gsl", "g.gsl", "--format", "gsl").err
    assert "write --as json" in run("convert", "g.gsl", "out.json", "--to", "json").err


def test_python_warns_of_a_rule_that_applied_nowhere():
    graph = gsl.load(write("g.gsl", "graph g { (n:one) }"))
    with pytest.warns(UserWarning, match="nowhere"):
        gsl.compare(gsl.parse("constraint c { match (a:three) assert a.content = 1 }"), graph)
