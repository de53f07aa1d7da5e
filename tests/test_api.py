"""The names in `gsl_asp.__all__`."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal
from fractions import Fraction
from importlib.resources import files

import networkx as nx
import pytest

import gsl_asp as gsl
from tests.support.cli import ENGINES, EXAMPLES, counts, run, run_python, write

RULES, XML = EXAMPLES / "library/rules.gsl", EXAMPLES / "library/library.xml"


@pytest.fixture(scope="module")
def rules():
    return gsl.load_rules(RULES)


@pytest.fixture(scope="module")
def library():
    return gsl.load(XML)


def holding(*values):
    graph = nx.DiGraph()
    graph.add_nodes_from((number, {"v": value}) for number, value in enumerate(values))
    return gsl.from_networkx(graph)


def test_the_public_names():
    classes = "Analysis Change Commit Comparison Design Graph GslError Node Repair Report Rules Transaction Violation"
    functions = (
        "analyze check compare compile convert design from_networkx import_schema infer load load_rules match"
        " parse query query_all repair"
    )
    assert " ".join(dir(gsl)) == f"{classes} {functions}"
    assert all(callable(getattr(gsl, name)) for name in gsl.__all__)
    assert not hasattr(gsl, "nothing")
    assert (files("gsl_asp") / "py.typed").is_file()


def test_rules_and_graphs_describe_themselves(rules, library):
    assert isinstance(rules, gsl.Rules) and isinstance(library, gsl.Graph)
    assert rules.names[:2] == ["book_has_title", "isbn_is_unique"]
    assert "6 constraints" in repr(rules)
    assert library.model == "xml"
    assert "library.xml" in repr(library)


def test_a_violation(rules, library):
    report = gsl.check(rules, library, rule="loan_is_short")
    (violation,) = report.violations
    assert isinstance(report, gsl.Report) and isinstance(violation, gsl.Violation)
    assert (violation.rule, violation.severity) == ("loan_is_short", "warning")
    assert (violation.location.file, violation.location.line) == (str(XML), 33)
    assert violation.bindings == {"l": {"id": "/library/Loan[3]", "file": str(XML), "line": 33}}
    assert isinstance(violation.witness["b"], gsl.Node)
    assert str(violation.witness["b"]) == "/library/Book[1]"
    assert violation.values["l.days"] == "90"
    assert violation.clause.text == "assert l.days <= 28"


def test_a_report_is_true_only_if_it_conforms(rules, library):
    assert not gsl.check(rules, library)
    assert gsl.check(rules, library, rule=["loan_is_short"])
    assert gsl.check(rules, library, rule=["loan_is_short"], fail_on="warning").conforms is False


def test_to_dict_is_the_json_report(rules, library):
    assert gsl.check(rules, library).to_dict() == run("check", RULES, XML, "--format", "json").json


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_gives_the_same_report(engine, rules, library):
    assert gsl.check(rules, library, **ENGINES[engine]).to_dict() == gsl.check(rules, library).to_dict()


def test_all_violations_are_listed_unless_limited():
    rules, graph = gsl.parse("constraint c { match (n) assert false }"), holding(*range(1200))
    assert len(gsl.check(rules, graph).violations) == 1200
    limited = gsl.check(rules, graph, max_violations=2)
    assert (len(limited.violations), counts(limited.to_dict())) == (2, {"c": 1200})


@pytest.mark.parametrize(
    ("given", "back", "in_json"),
    [
        (2**70, 2**70, 2**70),
        (0.1, Decimal("0.1"), 0.1),
        (Decimal("0.10000000000000000001"), Decimal("0.10000000000000000001"), "0.10000000000000000001"),
        (Fraction(1, 3), Fraction(1, 3), "1/3"),
        (True, True, True),
        ("a\0𝄞", "a\0𝄞", "a\0𝄞"),
        (date(2020, 1, 31), date(2020, 1, 31), "2020-01-31"),
        (datetime(2020, 1, 31, 12), datetime(2020, 1, 31, 12, tzinfo=UTC), "2020-01-31T12:00:00Z"),
        (None, None, None),
    ],
)
def test_values_come_back_exact(given, back, in_json):
    report = gsl.check(gsl.parse("constraint c { match (n) assert false report n.v }"), holding(given))
    (value,) = report.violations[0].bindings.values()
    assert (value, type(value)) == (back, type(back))
    assert report.violations[0].to_dict()["bindings"] == {"n.v": in_json}


def test_match_gives_distinct_bindings(library):
    assert gsl.match("(:Loan)-[:member]->({name: name})", library) == [{"name": "Noor"}, {"name": "Tomás"}]
    assert gsl.match("(l:Loan) where l.days > 100", library) == []
    assert gsl.match("(:Loan)", library) == [{}]


def test_match_takes_switches_and_defines(library):
    same_isbn = "(a {isbn: i}), (b {isbn: i})"
    assert len(gsl.match(same_isbn, library)) == 6
    assert len(gsl.match(same_isbn, library, matching="injective", engine="models")) == 2
    assert len(gsl.match("define lent(b) { match ()-[:book]->(b) } lent(b)", library)) == 3
    assert gsl.match("({v: v}) where v = year(today())", holding(1999), today=date(1999, 1, 1)) == [
        {"v": 1999}
    ]


def test_nodes_are_hashable_and_equal_across_calls(library):
    books = {row["b"] for row in gsl.match("(b:Book)", library)}
    lent = {row["b"] for row in gsl.match("()-[:book]->(b)", library)}
    assert [node.id for node in books - lent] == ["/library/Book[4]"]


def test_a_misspelt_name_is_not_silent(library):
    with pytest.warns(UserWarning, match="did you mean `Book`"):
        assert gsl.match("(b:Bok)", library) == []
    report = gsl.check(gsl.parse("constraint c { match (b:Bok) assert b.title != null }"), library)
    assert "did you mean `Book`?" in [notice.hint for notice in report.notices]


def test_compile_is_the_printed_program(rules):
    assert gsl.compile(rules) == run("compile", RULES).out
    printed = run("compile", RULES, XML, "--engine", "models", "--rule", "fines_add_up").out
    assert gsl.compile(rules, gsl.load(XML), engine="models", rule="fines_add_up") == printed


def test_load_takes_the_reading_flags(tmp_path):
    path = write(tmp_path / "export.txt", "name;fee\nTomás;1,5\n".encode("cp1252"))
    graph = gsl.load(path, "csv", kind="Member", encoding="cp1252", delimiter=";", decimal=",")
    assert gsl.match("(:Member {name: name, fee: 1.5})", graph) == [{"name": "Tomás"}]


def test_the_same_faults_after_saving_and_through_networkx(rules, library, tmp_path):
    library.save(tmp_path / "library.gsmm.json")
    expected = [violation.message for violation in gsl.check(rules, library).violations]
    for graph in gsl.load(tmp_path / "library.gsmm.json"), gsl.from_networkx(library.to_networkx()):
        assert [violation.message for violation in gsl.check(rules, graph).violations] == expected


def test_a_graph_does_not_follow_its_networkx_source():
    source = nx.DiGraph([("a", "b")])
    graph = gsl.from_networkx(source)
    source.add_edge("b", "c")
    graph.to_networkx().clear()
    assert len(gsl.match("(n)", graph)) == 2


FAILURES = {
    "expected": [
        lambda rules, graph: gsl.parse(RULES),
        lambda rules, graph: gsl.load(None),
        lambda rules, graph: gsl.check(graph, rules),
        lambda rules, graph: gsl.check(rules, str(XML)),
        lambda rules, graph: gsl.check(rules, nx.DiGraph()),
        lambda rules, graph: gsl.match(rules, graph),
    ],
    "did you mean": [
        lambda rules, graph: gsl.load(XML.with_name("libary.xml")),
        lambda rules, graph: gsl.load(XML, "xlm"),
        lambda rules, graph: gsl.load_rules("std:tripels"),
        lambda rules, graph: gsl.check(rules, graph, rule="fines_addup"),
        lambda rules, graph: gsl.check(rules, graph, matching="injectiv"),
        lambda rules, graph: gsl.check(rules, graph, negation="join"),
        lambda rules, graph: gsl.compile(rules, engine="model"),
    ],
    "": [
        lambda rules, graph: gsl.check(gsl.parse(""), graph),
        lambda rules, graph: gsl.check(rules, graph, rule=[]),
        lambda rules, graph: gsl.check(rules, graph, rule=1),
        lambda rules, graph: gsl.check(rules, graph, today="tomorrow"),
        lambda rules, graph: gsl.check(rules, graph, max_violations=-1),
        lambda rules, graph: gsl.check(rules, graph, max_violations="all"),
        lambda rules, graph: gsl.check(rules, graph, fail_on=None),
        lambda rules, graph: gsl.check(rules, graph, optimize=None),
        lambda rules, graph: gsl.load(EXAMPLES),
        lambda rules, graph: gsl.load("a\0.xml"),
        lambda rules, graph: gsl.load(RULES),
        lambda rules, graph: gsl.load_rules(XML.with_suffix(".sqlite")),
        lambda rules, graph: gsl.from_networkx({}),
        lambda rules, graph: gsl.match("", graph),
        lambda rules, graph: graph.save("library.unknown"),
        lambda rules, graph: graph.save("no/such/folder.gsmm.json"),
    ],
}


@pytest.mark.parametrize(
    ("words", "call"),
    [(words, call) for words, calls in FAILURES.items() for call in calls],
)
def test_every_failure_is_a_gsl_error(words, call, rules, library, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(gsl.GslError) as caught:
        call(rules, library)
    assert words in str(caught.value)
    assert "internal error" not in caught.value.cause


def test_reports_and_errors_can_be_sent_to_another_process(rules, library):
    report = gsl.check(rules, library)
    assert pickle.loads(pickle.dumps(report)).to_dict() == report.to_dict()
    with pytest.raises(gsl.GslError) as caught:
        gsl.parse("constraint c { assert q }")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_threads_share_rules_and_a_fresh_graph(rules, library):
    graph = gsl.load(XML)

    def work(number):
        limit = gsl.parse(f"constraint c {{ match (l:Loan) assert l.days + 0.5 < {number * 10} }}")
        return gsl.check(rules, graph).to_dict(), len(gsl.check(limit, graph).violations)

    with ThreadPoolExecutor(4) as pool:
        reports, too_long = zip(*pool.map(work, range(8)), strict=True)
    assert too_long == (4, 3, 2, 1, 1, 1, 1, 1)
    assert reports == (gsl.check(rules, library).to_dict(),) * 8


def test_a_plain_script_whose_first_use_is_from_threads(tmp_path):
    script = f"""
from concurrent.futures import ThreadPoolExecutor
import gsl_asp as gsl

def work(_):
    return len(gsl.check(gsl.load_rules({str(RULES)!r}), gsl.load({str(XML)!r})).violations)

print(*ThreadPoolExecutor(4).map(work, range(4)), end="")
"""
    assert run_python(write(tmp_path / "script.py", script)) == (0, "7 7 7 7", "")


def test_no_function_shows_a_password(tmp_path):
    rules, graph = gsl.parse("constraint c { assert true }"), gsl.load(write(tmp_path / "t.csv", "a\n1\n"))
    attempts = [
        gsl.load_rules,
        gsl.import_schema,
        gsl.design,
        graph.save,
        lambda url: gsl.convert(graph, url),
    ]
    attempts += [lambda url: gsl.check(rules, graph, baseline=url), lambda url: gsl.analyze(rules, model=url)]
    for attempt in attempts:
        with pytest.raises(gsl.GslError, match="an address cannot stand here") as raised:
            attempt("postgresql://ada:sesame@localhost/db")
        assert "sesame" not in repr(raised.value) + str(raised.value)
