"""`gsl analyze` and `analyze`, on rules whose conflicts and implications are known."""

import re

import pytest

import gsl_asp as gsl
from gsl_asp import analyze
from gsl_asp.solver.grounder import Found, Grounding
from tests.support.cli import EXAMPLES, counts, run, write

ADULT = "constraint adult { match (p:Person) assert p.age >= 18 }\n"
TEEN = "constraint teen { match (p:Person) assert p.age >= 13 }\n"
CHILD = "constraint child { match (p:Person) assert p.age < 13 }\n"
NAMED = "constraint named { match (p:Person) assert p.name != null }\n"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def about(*bodies, **options):
    text = "".join(f"constraint r{number} {{ {body} }}\n" for number, body in enumerate(bodies))
    return analyze(gsl.parse(text), **options)


def on_x(*formulae, **options):
    return about(*(f"match (n:A {{x: x}}) assert {formula}" for formula in formulae), **options)


def test_every_printed_graph_is_accepted_by_check_and_shows_what_it_claims():
    rules = EXAMPLES / "library" / "rules.gsl"
    outcome = run("analyze", rules)
    assert outcome.status == 0
    blocks = re.findall(r"(?ms)^(graph (\w+).*?^}\n)", outcome.out)
    assert len(blocks) == 7
    for text, name in blocks:
        report = run("check", rules, write("witness.gsl", text), "--format", "json").json
        assert [rule + "_fails" for rule, count in counts(report).items() if count] == [name] * (
            name != "all_hold"
        )


def test_a_conflict_is_a_smallest_set_and_no_proof():
    outcome = run("analyze", write("rules.gsl", NAMED + ADULT + TEEN + CHILD))
    assert outcome.status == 1
    assert outcome.out.startswith("conflict: adult, child\n")
    assert "none up to 4 nodes" in outcome.out
    assert "prove" not in outcome.out


def test_the_conflict_is_the_smallest_and_not_just_minimal():
    found = about(
        "match (n:A) require (n:B)",
        "match (n:A) require (n:C)",
        "match (n:B&C) assert false",
        "match (n:D) assert n.x = 1",
        "match (n:D) assert n.x = 2",
    )
    assert found.conflict == ["r3", "r4"]


def test_a_forbidding_rule_need_not_apply_but_can_conflict():
    forbids = "match (n:A) assert false"
    assert about(forbids).witnesses == ["graph all_hold: property_graph {}\n"]
    assert about(forbids, "match (n:A) assert n.x = 1").conflict == ["r0", "r1"]


def test_json():
    report = run("analyze", write("rules.gsl", ADULT + TEEN), "--format", "json").json
    example = "graph {}: property_graph {{\n  (n1:Person {{age: {}}})\n}}\n"
    rule = {"file": "rules.gsl", "unsupported": []}
    assert report == {
        "format": 1,
        "model": "property_graph",
        "max_nodes": 4,
        "consistent": True,
        "conflict": [],
        "witness": {"nodes": 1, "graph": example.format("all_hold", 18)},
        "unsupported": [],
        "rules": [
            {"name": "adult", "follows": False, "from": [], **rule}
            | {"witness": {"nodes": 1, "graph": example.format("adult_fails", 13)}},
            {"name": "teen", "follows": True, "from": ["adult"], "witness": None, **rule},
        ],
    }


@pytest.mark.parametrize(
    ("formulae", "consistent"),
    [
        (["x > 17", "x < 18"], True),
        (["x > 17", "x < 18", 'type(x) = "integer"'], False),
        (["x >= 18", "x <= 18"], True),
        (["x > 18", "x <= 18"], False),
        (["x > 0.1", "x < 0.1000000000000000000001"], True),
        (["x > 1 / 3", "x < 2 / 3", "x != 0.5"], True),
        (["x > 1e30", "x < 1e30 + 1"], True),
        (["x < -5", "x != -6"], True),
        (["x = 7", 'x != "7"'], True),
        (["x = 7", 'type(x) = "string"', 'x != "7"'], True),
        (['x = "7"', 'x = "07"'], True),  # the number 7
        (['x = "a"', 'x = "b"'], False),
        (['x > "a"', 'x < "a "'], True),
        (['x < ""'], False),
        (['x not in ["a", "b", "c"]', 'type(x) = "string"'], True),
        (["x != true", "x != false"], True),
        (["x != true", "x != false", 'type(x) = "boolean"'], False),
        (["x = true", 'type(x) = "string"'], True),
        (['x > date("2020-01-01")', 'x < date("2020-01-02")'], False),
        (['x > date("2020-01-01")', 'x < date("2020-01-03")'], True),
        (['x > datetime("2020-01-01T00:00:00Z")', 'x < datetime("2020-01-01T00:00:01Z")'], True),
        (['x > date("9999-12-31")'], False),
        (['x = iri("http://example.org/1")', 'type(x) = "iri"'], True),
        (["x * 3 = 21"], True),
        (["x % 2 = 1", "x > 100"], True),
        ([r'matches(x, r"^[A-Z]{2}-\d{4}$")', 'starts_with(x, "AA")'], True),
        (["length(x) = 13", 'ends_with(x, "X")'], True),
        (["year(x) = 1984"], True),
        (["years_between(x, today()) >= 18", "x < today()"], True),
    ],
)
def test_comparisons_with_constants(formulae, consistent):
    assert on_x(*formulae, max_nodes=1).consistent is consistent


@pytest.mark.parametrize(
    ("premises", "rule", "follows"),
    [
        (["match (n:A) assert n.x > 17"], "match (n:A) assert n.x >= 18", False),
        (["match (n:A {x: x}) assert x > 1"], "match (n:A) assert n.x > 1", False),  # there may be none
        (["match (n:A) require (n {x: 1})"], "match (n:A) assert n.x = 1", False),  # or several
        (["match (n) assert n.a < n.b", "match (n) assert n.b < n.c"], "match (n) assert n.a < n.c", True),
        (["match (n) assert n.a <= n.b and n.b <= n.a"], "match (n) assert n.a = n.b", False),
        (["match (n) assert n.a != n.b"], "match (n {a: a, b: b}) assert a < b or a > b", False),
        (["match (n:A) require (n)-[:p]->()"], "match (n:A) require (n)-->()", True),
        (["match (n:A) require (n)-->()"], "match (n:A) require (n)-[:p]->()", False),
        (["match (a)-[:p+]->(a) assert false"], "match (a)-[:p]->(b)-[:p]->(a) assert false", True),
        (["match (a)-[:p]->(b)-[:p]->(a) assert false"], "match (a)-[:p+]->(a) assert false", False),
        (
            ["match (a) assert count{b | (a)-[:p]->(b)} < 3"],
            "match (a) assert count{e | (a)-[e:p]->()} < 3",
            False,
        ),
        (["match (a) assert count{v | (a {k: v})} <= 1"], 'match (a) assert size(a, "k") <= 1', False),
        (
            ["match (a) assert count{v | (a {k: v})} <= 5"],
            "match (a) assert count{v | (a {k: v})} <= 4",
            False,
        ),
        (['match (a) assert has(a, "k")'], "match (a) assert a.k != null", False),
        (["match ()-[e:p] ->() assert e.w > 1"], "match ()-[:p {w: w}]->() assert w > 0", True),
        (["match (a) assert true"], "match (a) assert root(a)", False),
        (["match (a:A) assert false"], 'match (a) assert kind(a) != "A"', True),
        (["match (a {k: v}) assert v = 1"], "match (a {[k]: v}) assert v = 1", False),
        (["match (a {k: v}) assert v > 1"], "match (a {k: _}) assert min{v | (a {k: v})} > 0", True),
    ],
)
def test_implications(premises, rule, follows):
    found = about(rule, *premises, max_nodes=3 if "+]" in rule else 2)
    assert found.to_dict()["rules"][0]["follows"] is follows
    assert found.implied.get("r0") == ([f"r{n + 1}" for n in range(len(premises))] if follows else None)


def test_a_rule_that_cannot_fail():
    assert "never fails: r0\n" in str(about("match (n:A&B) require (n:A)"))


def test_the_default_limit_grows_with_what_a_rule_counts():
    rule = "match (t:Team) assert count{p | (t)-[:has]->(p)} >= 5"
    assert about(rule).to_dict()["witness"]["nodes"] == 5
    assert "none up to 3 nodes\n  hint: a rule speaks of 5 nodes" in str(about(rule, max_nodes=3))


def test_rules_that_need_nodes_of_their_own_are_in_no_conflict():
    rules = [f"match (n:K{number}) assert true" for number in range(5)]
    assert about(*rules, model="plain").to_dict()["witness"]["nodes"] == 5
    assert len(about(*rules, model="plain", max_nodes=2).conflict) == 3


def test_a_long_chain_of_comparisons_within_a_node_is_decided():
    rules = [f"match (n:A) assert n.k{number} < n.k{(number + 1) % 5}" for number in range(5)]
    assert len(about(*rules, max_nodes=4).conflict) == 5


def test_two_spellings_of_a_key_share_their_values():
    assert about("match (n:A) assert n.k > 1", "match (n:A) assert n.K < 2", model="relational").consistent


def test_what_the_search_cannot_handle_is_named_where_it_matters():
    odd = "constraint odd { match (n:A) assert n.x * n.x = 1522756 and n.x > 0 }\n"
    outcome = run("analyze", write("rules.gsl", odd))
    assert outcome.status == 2
    assert "the search cannot handle arithmetic" in outcome.out
    assert "none up to" not in outcome.out
    elsewhere = 'constraint mail { match (n:B) assert matches(n.mail, "@") }\n'
    assert analyze(gsl.parse(elsewhere + ADULT + CHILD)).conflict == ["adult", "child"]


@pytest.mark.parametrize("formula", ['id(n) = "x"', "position(n) = 9", 'text(n) = "x"', "next(n) != null"])
def test_a_function_that_the_search_sees_only_roughly_never_gives_a_conflict(formula):
    assert about(f"match (n:A) assert {formula}", max_nodes=1).consistent is not False


def test_a_search_that_runs_out_of_patience_still_gives_a_pruned_graph(monkeypatch):
    cheapest, calls = Grounding.cheapest, []

    def impatient(self, most=1, assume=(), seconds=None):
        calls.append(seconds)
        return Found([], False) if seconds else cheapest(self, most, assume)

    monkeypatch.setattr(Grounding, "cheapest", impatient)
    assert "  (n1:A&B)\n}" in about("match (n:A) require (n:B)").witnesses[0]
    assert any(calls)


def test_two_files():
    both, one = (
        write("both.gsl", ADULT + TEEN),
        write("one.gsl", ADULT.replace(">= 18", "= 18 or p.age > 18")),
    )
    assert run("analyze", both, one).status == 0
    other = write("other.gsl", TEEN + NAMED)
    outcome = run("analyze", both, other)
    assert outcome.status == 1
    first, second = re.findall(r"(?ms)^graph.*?^}\n", outcome.out)
    for text, statuses in (first, [1, 0]), (second, [0, 1]):
        assert [run("check", rules, write("w.gsl", text)).status for rules in (both, other)] == statuses
    assert run("analyze", both, other, "--rule", "teen").status == 0


def test_two_files_may_define_one_name_differently():
    text = "define ok(n) {{ match (n:{}) }} constraint r {{ match (n:A) assert ok(n) }}"
    found = analyze(gsl.parse(text.format("B")), gsl.parse(text.format("C")))
    assert (found.equivalent, len(found.witnesses)) == (False, 2)


def test_the_semantics_matters():
    rule = "match (a:A), (b:A) assert a != b"
    assert about(rule).conflict == ["r0"]
    assert about(rule, matching="injective").consistent
    assert about(rule + " using injective").consistent


@pytest.mark.parametrize(
    "model", ["property_graph", "plain", "relational", "triples", "xml", "oem", "temporal"]
)
def test_a_model_limits_the_graphs(model):
    several_kinds = model in ("property_graph", "relational", "triples", "oem")
    assert about("match (n:A) require (n:B)", model=model, max_nodes=2).consistent is several_kinds
    found = about(
        "match (n:A) require (n)-[:p]->(:B)", "match (n:A) require (n)-->()", model=model, max_nodes=2
    )
    assert f": {model} {{" in found.witnesses[0]
    assert ("r1" in found.implied) is (model != "xml")  # a reference is no step


def test_shorthand_is_searched_on_well_formed_graphs_and_tuples_on_all():
    assert about("match (a)-[+]->(a) assert false", model="xml", max_nodes=3).implied == {"r0": []}
    assert about("match (a)-[<>+]->(a) assert false", model="xml").implied == {}


def test_a_model_that_the_rules_declare_is_searched_and_embedded():
    rules = EXAMPLES / "own-model" / "rules.gsl"
    (text,) = analyze(gsl.load_rules(rules)).witnesses
    assert run("check", rules, write("witness.gsl", text), "--strict").status == 0
    write("rules.gsl", "constraint r { match (n:Lamp) assert true }")
    assert run("analyze", "rules.gsl", "--model", EXAMPLES / "own-model" / "circuit.gsl").status == 1


def test_tuples_choose_their_model():
    found = analyze(gsl.load_rules(EXAMPLES / "paper" / "fig7e" / "as-drawn.gsl"), max_nodes=3)
    assert (found.model, found.conflict) == ("relational", ["primary_key"])
    assert about("match (n <_, _, _, c>)-[<>]->() assert c = null").model == "xml"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--max-nodes", "-1"], "--max-nodes cannot be -1"),
        (["--model", "tripels"], "did you mean `triples`?"),
        (["--model", "rules.gsl"], "declares no model"),
        (["--rule", "adlut"], "did you mean `adult`?"),
        (["missing.gsl"], "cannot read this file"),
        ([EXAMPLES / "library" / "library.xml"], "this is a data file"),
        (["-o", "rules.gsl"], "rules.gsl"),
        (["--timeout", "1e-9"], "time limit"),
    ],
)
def test_bad_arguments(arguments, cause):
    outcome = run("analyze", write("rules.gsl", ADULT), *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_queries_are_left_out_aloud():
    outcome = run("analyze", write("rules.gsl", ADULT + "query q { match (n:A) require (n:B) }"))
    assert outcome.status == 0
    assert "`q` is a query" in outcome.err


def any_above_1(stem):
    return " or ".join(f"n.{stem}{number} > 1" for number in range(12))


def test_the_sides_of_an_or_are_searched_apart():
    wide = f"match (n:A) where {any_above_1('k')} unless (n) where {any_above_1('j')} assert false"
    found = about(wide, "match (n:A) where n.k3 = 2 or n.k4 = 2 or n.k3 = 5 assert false", max_nodes=1)
    assert [rule["follows"] for rule in found.to_dict()["rules"]] == [False, False]
    found = about("match (n:A) where n.a > 1 or n.b = null assert false", "match (n:A) assert n.a = n.b")
    assert found.consistent
    narrow = "match (n:A) where n.a > 2 or n.b > 2 or n.a < 0 assert false"
    assert about(narrow, narrow.replace("> 2", "> 1"), max_nodes=1).implied == {"r0": ["r1"]}


def test_a_formula_of_many_values_is_tried_on_a_few_of_each():
    total = "match (n:A) assert n.t = n.a + n.b + n.c + n.d + n.e + n.f"
    assert about(total, max_nodes=1).consistent


def test_of_too_many_constants_some_are_tried(monkeypatch):
    monkeypatch.setattr("gsl_asp.lab.candidates.MOST_CONSTANTS", 2)
    assert on_x('x in ["a", "b", "z"]', max_nodes=1).consistent
    found = on_x('x in ["a", "b", "zebra"]', 'x not in ["a", "b"]', max_nodes=1).to_dict()
    assert (found["consistent"], found["unsupported"]) == (None, ["more than 2 constants for one value"])


def test_analyze_and_compare_name_a_construct_alike_in_json():
    rules = gsl.parse('constraint r { match (a:A), (b:A) where lower(a.x) = "X" assert a != b }')
    with pytest.warns(UserWarning, match="cannot handle `lower`"):
        (compared,) = gsl.compare(rules, max_nodes=1).to_dict()["rules"]
    (analysed,) = analyze(rules, max_nodes=1).to_dict()["rules"]
    assert compared["search"]["unsupported"] == analysed["unsupported"] == ["lower"]


@pytest.mark.parametrize("command", ["analyze", "compare"])
def test_the_text_of_a_declared_model_cannot_steer_the_terminal(command):
    model = "model own {\n\t# \x1b[2J\n\tnode <name, content> edge <name> }\n"
    outcome = run(command, write("rules.gsl", model + "constraint r { match (a:A), (b:A) assert a != b }"))
    assert "\t# \\x1b[2J\n" in outcome.out and "\x1b" not in outcome.out
