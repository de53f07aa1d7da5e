"""Cases that random ones seldom meet. Each fails if one condition in the compiler, a pass or an encoding is lost."""

import clingo
import pytest

import gsl_asp as gsl
from gsl_asp.compiler import passes
from gsl_asp.compiler.passes import tuning
from tests.support.cli import write

TWO = "(a:A)-[:p]->(b), (a)-[:p]->(c), (d:A)-[:p]->(b)"
LOOP = "(a:A)-[:p]->(a), (b:A)-[:p]->(a)"
CHAIN = "(a:A)-[:p]->(b:B)-[:p]->(c:C)"
CASES = {  # data, the clauses of a rule that reports x, its violations, and defines
    "the opposite of <=": (
        TWO,
        "match (x:A) unless (x) where not (count{y | (x)-->(y)} <= 1) assert false",
        "d",
    ),
    "the opposite of >=": (TWO, "match (x:A) where not (count{y | (x)-->(y)} >= 2) assert false", "d"),
    "a constant before <=": (TWO, "match (x:A) assert 2 <= count{y | (x)-->(y)}", "d"),
    "a constant before >=": (TWO, "match (x:A) assert 1 >= count{y | (x)-->(y)}", "a"),
    "injective links": (
        "(a)-[:p]->(b), (a)-[:p]->(b), (c)-[:p]->(b)",
        "match (x)-[:p]->(y), (x)-[:p]->(y) assert false using injective",
        "a",
    ),
    "a negated call that repeats a variable": (
        "(a:A)-[:p]->(b)",
        "match (x:A) where not exists{ d(y, y) } assert false",
        "a",
        "define d(u, v) { match (u)-->(v) } define d(u, v) { match (u)-[:q]->(v) }",
    ),
    "two lists on one key": (
        '(a:A {k: "x"}), (b:A {k: "Y"}), (c:A {k: "z"})',
        'match (x:A) assert x.k = "x" or lower(x.k) = "y"',
        "c",
    ),
    "dates against date-times": (
        '(a:A {k: date("2020-01-01")}), (b:A {k: datetime("2020-01-02T12:00:00")}), (c:B {k: date("2020-01-02")})',
        "match (x:A), (y:B) assert x.k < y.k",
        "b",
    ),
    "strings that spell one number": (
        '(a:A {k: "07"}), (b:A {k: 7}), (c:B {k: "7"})',
        "match (x:A), (y:B) where x.k = y.k assert false",
        "b",
    ),
    "a recursion that changes its argument": (
        CHAIN,
        "match (x:A), d(x) assert false",
        "a",
        "define d(u) { match (u:C) } define d(u) { match (u)-->(v), d(v) }",
    ),
    "a define that repeats a parameter": (
        CHAIN,
        "match (x), (y:B), d(x, y) assert false",
        "b",
        "define d(u, u) { match (u) }",
    ),
    "a path whose ends differ": (CHAIN, "match (x)-[:p+]->(y) where x != y assert false", "a b"),
    "no step back to itself": (LOOP, "match (x:A)-[:p*]->(x) assert false", "a b"),
    "three that must differ": (
        "(a:A {k: 1}), (b:A {k: 1}), (c:A {k: 1}), (d:A {k: 1})",
        "match (x {k: v}), (y {k: v}), (z {k: v}), (w {k: v}) assert false using injective",
        "a b c d",
    ),
    "a path that may or may not exempt": (
        "(a:A)-[:p]->(b), (c)-[:p]->(d:B), (e:A)-[:p]->(d)",
        "match (x:A) unless (x)-[:p+]->(:B) assert false",
        "a",
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_with_no_pass_with_each_and_with_all(case, tmp_path, monkeypatch):
    data, clauses, expected, *defines = CASES[case]
    monkeypatch.setattr(tuning, "SMALL", 0)
    rules = gsl.parse(f"constraint c {{ {clauses} report x }} {''.join(defines)}")
    graph = gsl.load(write(tmp_path / "g.gsl", f"graph g: property_graph {{ {data} }}"))
    for optimize in False, True, *([name] for name in passes.NAMES):
        found = gsl.check(rules, graph, optimize=optimize).violations
        assert [violation.bindings["x"].id for violation in found] == expected.split(), optimize


def test_a_literal_may_stand_between_two_paths_of_no_steps(tmp_path):
    graph = gsl.load(write(tmp_path / "g.nt", '<urn:a> <urn:p> "x" .\n'))
    assert {"b": "x"} in gsl.match("()-[*]->(b)-[*]->()", graph)


@pytest.mark.parametrize("engine", ["batch", "models"])
def test_a_stable_model_is_an_embedding_of_one_rule(engine, tmp_path):
    rules = gsl.parse("".join(f"constraint {name} {{ match (x:A) assert false }}" for name in ("c", "d")))
    graph = gsl.load(write(tmp_path / "g.gsl", "graph g { (a:A), (b:A) }"))
    control = clingo.Control(["0", "--warn=none"])
    control.add(gsl.compile(rules, graph, engine=engine))
    control.ground()
    with control.solve(yield_=True) as models:
        assert sum(1 for _ in models) == {"batch": 1, "models": 4}[engine]
