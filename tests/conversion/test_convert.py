"""From any model to any other: what is kept, and that what is not is said."""

import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from random import Random

import pytest

import gsl_asp as gsl
from gsl_asp.formats.writers import WRITERS
from gsl_asp.language.loader import bundled_names
from tests.random_cases.data import random_data
from tests.random_cases.models import MODELS
from tests.support.cli import EXAMPLES, counts, run, write
from tests.support.shared import shared

LIBRARY = EXAMPLES / "library"
SUFFIXES = {
    "gsmm": "gsmm.json",
    "turtle": "ttl",
    "ntriples": "nt",
    "apoc": "json",
    "temporal-xml": "xml",
    "neo4j-csv": "csv",
    "cbt": "csv",
}
PATTERNS = [
    *(f"(n:{kind} {{{key}: v}})" for kind in "AB" for key in "km"),
    *(f"(a:A)-[e:{link}]->(b:A|B|C {{k: v}})" for link in "pq"),
    "(a:A)-[:p+]->(b:B)",
    '(n:A|B) where has(n, "k") and size(n, "m") > 1',
    "(:A)-[e:p {k: v}]->()",
]


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lost(*arguments):
    return {
        loss["what"]: (loss["count"], loss["names"])
        for loss in run("convert", *arguments, "--format", "json").json["lost"]
    }


def seen(graph):
    """How many answers some patterns have, and their values."""
    with warnings.catch_warnings(action="ignore"):
        found = [gsl.match(pattern, graph) for pattern in PATTERNS]
    return [(len(rows), sorted(str(row.get("v")) for row in rows)) for rows in found]


@pytest.mark.parametrize("target", bundled_names())
def test_where_nothing_is_lost_rules_see_the_same(target):
    kept = 0
    for seed in range(6):
        random = Random(f"{target} {seed}")
        data = random_data(random)
        if seed % 2:  # what every model can hold
            entities = [
                e._replace(kinds=e.kinds[:1], values={k: v[:1] for k, v in e.values.items() if v})
                for e in data.entities
            ]
            data = data._replace(entities=entities, links=[link._replace(values={}) for link in data.links])
        instance = MODELS["property_graph" if seed % 2 else random.choice(list(MODELS))](data, random)
        source = gsl.load(write(instance.file_name, instance.text))
        with warnings.catch_warnings(record=True, action="always") as said:
            result = gsl.convert(source, target)
        assert result.model == target
        if not any(str(warning.message).startswith("lost") for warning in said):
            kept += 1
            assert seen(result) == seen(source), instance.text
    assert kept or target == "plain"


@pytest.mark.parametrize("writer", [writer.format for writer in WRITERS])
def test_the_library_has_the_same_faults_in_every_format(writer):
    done = run(
        "convert",
        LIBRARY / "library.json",
        f"out.{SUFFIXES.get(writer, writer)}",
        "--as",
        writer,
        "--format",
        "json",
    )
    files = done.json["files"]
    found = run(
        "check",
        LIBRARY / "rules.gsl",
        *files,
        *["--combine"] * (len(files) > 1),
        "--from",
        writer,
        "--format",
        "json",
    )
    expected = counts(run("check", LIBRARY / "rules.gsl", LIBRARY / "library.json", "--format", "json").json)
    assert counts(found.json) == expected or {"links", "values"} & {
        loss["what"] for loss in done.json["lost"]
    }


def test_a_model_of_ones_own_is_source_and_target():
    torch, circuit = (EXAMPLES / "own-model" / name for name in ("torch.gsl", "circuit.gsl"))
    assert run("convert", torch, "pg.gsmm.json", "--to", "property_graph", "--strict").status == 0
    assert run("convert", "pg.gsmm.json", "back.gsl", "--to", circuit, "--strict").status == 0
    rules = EXAMPLES / "own-model/rules.gsl"
    before, after = (
        counts(run("check", rules, data, "--format", "json").json) for data in (torch, "back.gsl")
    )
    assert after == before


@pytest.mark.parametrize(
    ("source", "text", "output", "expected"),
    [
        (
            "a.gsl",
            "(a:A)-[:p {w: 1}]->(a), (a)-[:p]->(a)",
            "o.ttl",
            {"links": (1, ["p"]), "values on links": (1, ["w"])},
        ),
        ("a.gsl", "(a:A {p: 1})-[:p]->(a)", "o.ttl", {"names that are both value and link": (1, ["p"])}),
        ("a.gsl", '(a:A&B {n: 1, s: "x"})', "o.xml", {"kinds": (1, ["B"]), "types of values": (1, ["n"])}),
        (
            "a.xml",
            "<a><b>1</b><b>2</b><!-- c --></a>",
            "o.graphml",
            {"order": (2, []), "nodes and edges that shorthand does not see": (1, [])},
        ),
        (
            "a.ttl",
            '<urn:x#a> <urn:x#k> "chat"@fr .',
            "o.graphml",
            {"types of values": (1, ["k"]), "namespaces": (1, ["k"])},
        ),
        ("a.csv", "k,m\n1,\n", "o.nt", {"keys without a value": (1, ["m"])}),
    ],
)
def test_losses_are_counted_and_strict_refuses_them(source, text, output, expected):
    write(source, f"graph g: property_graph {{ {text} }}" if source == "a.gsl" else text)
    refused = run("convert", source, output, "--strict")
    assert (refused.status, "would lose" in refused.err, Path(output).exists()) == (2, True, False)
    assert lost(source, output) == expected


def test_more_values_under_a_name_of_the_source_are_called_extra():
    write("a.gsl", 'graph g: property_graph { (a:A {k: "x"})-[:k]->(b:k) }')
    assert (
        "would add values that are not in the source (1: k)"
        in run("convert", "a.gsl", "o.xml", "--strict").err
    )
    assert "the copy has values that are not in the source (1: k)" in run("convert", "a.gsl", "o.xml").err
    assert lost("a.gsl", "o.xml") == {"extra values": (1, ["k"])}


def test_time_and_text_are_encoded():
    write("t.gsl", 'graph g: temporal { (a <1, "A", "Complex", null, interval("[2020-01-01,now)")>) }')
    assert (
        "`time(n)` became 1 value of the key _time"
        in run("convert", "t.gsl", "t.gsmm.json", "--to", "property_graph", "--strict").err
    )
    assert gsl.match("(:A {_time: t})", gsl.load("t.gsmm.json")) == [{"t": "[2020-01-01,now)"}]
    with pytest.warns(UserWarning, match="_text"):
        graph = gsl.convert(gsl.load(write("a.xml", '<a n="1">x</a>')), "property_graph")
    assert gsl.match("(:a {_text: t})", graph) == [{"t": "x"}]


def test_superclasses_become_kinds_and_escaped_names_stay_names():
    write(
        "a.ttl",
        "@prefix : <urn:x#> . :a a :A ; :Unit%20Price 1 . :A <http://www.w3.org/2000/01/rdf-schema#subClassOf> :B .",
    )
    run("convert", "a.ttl", "a.graphml")
    for name in "a.ttl", "a.graphml":
        assert gsl.match("(:A&B {`Unit Price`: p})", gsl.load(name)) == [{"p": 1}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.csv"], "there is no file to write"),
        (["a.csv", "a.csv"], "would overwrite this input"),
        (["a.csv", "o.docx"], "no format that can be written has this suffix"),
        (["a.csv", "o.ttl", "--to", "xml"], "cannot hold the model `xml`"),
        (["a.csv", "o.json", "--as", "apco"], "did you mean `apoc`?"),
        (["a.csv", "o.gsmm.json", "--to", "triple"], "did you mean"),
    ],
)
def test_bad_arguments(arguments, cause):
    write("a.csv", "k\n1\n")
    done = run("convert", *arguments)
    assert (done.status, cause in done.err) == (2, True), done.err
    assert [path.name for path in Path().iterdir()] == ["a.csv"]


def test_a_query_writes_the_format_of_its_output():
    write("q.gsl", "query q { match (m:Member) require (m {checked: true}) }")
    assert run("query", "q.gsl", LIBRARY / "library.sqlite", "-o", "out.sqlite").status == 0
    with closing(sqlite3.connect("out.sqlite")) as database:
        assert database.execute("SELECT DISTINCT checked FROM Member").fetchall() == [(1,)]


def test_chinook_goes_to_a_property_graph_to_rdf_and_back():
    source = shared("data/chinook/Chinook_Sqlite.sqlite")
    for step in (
        [source, "c.gsmm.json", "--to", "property_graph"],
        ["c.gsmm.json", "c.nt"],
        ["c.nt", "c.sqlite"],
    ):
        assert run("convert", *step).status == 0

    def content(path):
        with closing(sqlite3.connect(f"{Path(path).resolve().as_uri()}?mode=ro", uri=True)) as database:
            assert database.execute("PRAGMA foreign_key_check").fetchall() == []
            rows, keys = {}, set()
            for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
                columns = sorted(column[1] for column in database.execute(f"PRAGMA table_info({name})"))
                rows[name] = (
                    columns,
                    sorted(database.execute(f"SELECT {', '.join(columns)} FROM {name}"), key=repr),
                )
                keys |= {(name, *key[2:5]) for key in database.execute(f"PRAGMA foreign_key_list({name})")}
            return rows, keys

    after = content("c.sqlite")
    assert after == content(source)
    assert sum(len(rows) for _, rows in after[0].values()) == 15_607


@pytest.mark.parametrize("writer", [writer.format for writer in WRITERS])
def test_every_format_takes_records_and_sets(writer):
    write("a.gsl", "graph g: property_graph { (a:A {r: {x: 1}, s: set(1, 2)}) }")
    done = run("convert", "a.gsl", f"out.{SUFFIXES.get(writer, writer)}", "--as", writer)
    assert done.status == 0, done.err
    assert ("without loss" in done.out) == (writer in ("gsmm", "gsl", "temporal-xml"))
