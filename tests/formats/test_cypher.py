from datetime import UTC, date, datetime
from fractions import Fraction
from itertools import permutations

import pytest

from gsl_asp.formats.cypher import reader as cypher
from gsl_asp.formats.cypher import store as cypher_store
from gsl_asp.formats.input import Input
from gsl_asp.values.types import NonFinite
from tests.support.cli import run
from tests.support.graphs import combine, in_scratch_folder, read, refusal  # noqa: F401
from tests.support.shared import shared

MARKED = "`UNIQUE IMPORT LABEL`{`UNIQUE IMPORT ID`: %s}"
EXPORT = {
    "schema.cypher": "CREATE CONSTRAINT c FOR (n:`UNIQUE IMPORT LABEL`) REQUIRE (n.`UNIQUE IMPORT ID`) IS UNIQUE;\n",
    "nodes.cypher": ":begin\nUNWIND [{_id:7, properties:{k:1}},\n{_id:8, properties:{}}] AS row\n"
    f"CREATE (n:{MARKED % 'row._id'}) SET n += row.properties SET n:A;\n:commit\n",
    "links.cypher": "UNWIND [{start: {_id:7}, end: {_id:8}, properties:{w:2}}] AS row\n"
    f"MATCH (start:{MARKED % 'row.start._id'}) MATCH (end:{MARKED % 'row.end._id'})\n"
    "CREATE (start)-[r:T]->(end) SET r += row.properties;\n",
    "cleanup.cypher": "MATCH (n:`UNIQUE IMPORT LABEL`) WITH n LIMIT 1 "
    "REMOVE n:`UNIQUE IMPORT LABEL` REMOVE n.`UNIQUE IMPORT ID`;\n" * 2,
}
EXPORTED = {"7": (["A"], {"k": 1}), "8": (["A"], {})}, [("7", "T", "8", {"w": 2})]


def script(text):
    return read("g.cypher", text)


def held(text):
    return [properties for _, properties in script(text).nodes.values()]


def test_paths_labels_and_lines():
    graph = script(
        "// a comment; with CREATE (x)\ncreate (a:A:`B c` {k: 1})-[:T {w: 2}]->(b:A), /* more */\n"
        "  p = (a)<-[:U]-(:C)\nRETURN a, count(*) ORDER BY a.k"
    )
    assert graph.nodes == {"a": (["A", "B c"], {"k": 1}), "b": (["A"], {}), "node#3": (["C"], {})}
    assert graph.links == [("a", "T", "b", {"w": 2}), ("node#3", "U", "a", {})]
    assert [graph.places[id] for id in graph.nodes] == ["g.cypher:2", "g.cypher:2", "g.cypher:3"]
    assert graph.warned == ""


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (r"'it\'s \u00e9\n\uD83D\uDE00 \d; //'", "it's é\n😀 \\d; //"),
        ('""', ""),
        ("-0x1F", -31),
        ("0o17 + 010 + 1_000", 1023),
        ("-1.5e-1", Fraction("-0.15")),
        ("TRUE", True),
        ("-Infinity", NonFinite.NEGATIVE_INFINITY),
        ("[1, 'a'] + 2", [1, "a", 2]),
        ("date('2020-01-31')", date(2020, 1, 31)),
        ("date({year: 2020, month: 2})", date(2020, 2, 1)),
        ("datetime('2020-01-31T10:00+01:00[Europe/Berlin]')", datetime(2020, 1, 31, 9, tzinfo=UTC)),
        ("datetime({year: 2020, hour: 1, timezone: '+01:00'})", datetime(2020, 1, 1, tzinfo=UTC)),
        ("datetime({epochMillis: 1000})", datetime(1970, 1, 1, 0, 0, 1, tzinfo=UTC)),
        ("duration({days: 1, minutes: 2})", "P1DT2M"),
        ("localtime('12:30')", "12:30"),
        ("-7 / 2 * 2 + -7 % 2", -7),
        ("1 / 4.0", Fraction(1, 4)),
        ("'n' + toInteger('3.9') + toUpper(split('a,b', ',')[-1])", "n3B"),
        ("coalesce(null, {a: {b: 2}}.a.b)", 2),
        ("CASE WHEN 1 = true THEN 1 WHEN NOT 2 IN [1] AND 'ab' STARTS WITH 'a' THEN 2 ELSE 3 END", 2),
    ],
)
def test_values(written, expected):
    [found] = held(f"CREATE ({{none: null, k: {written}}})")
    assert (found, type(found["k"])) == ({"k": expected}, type(expected))


def test_a_point_has_the_keys_of_apocs_json():
    assert held("CREATE ({p: point({x: 1, y: 2, crs: 'wgs-84'})})") == [
        {"p.crs": "wgs-84", "p.longitude": 1, "p.latitude": 2}
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("MERGE (n {k: 1}) ON CREATE SET n.c = 0 ON MATCH SET n.c = n.c + 1;" * 3, [{"k": 1, "c": 2}]),
        ("UNWIND [1, 1.0, true, '1'] AS k MERGE ({k: k})", [{"k": 1}, {"k": True}, {"k": "1"}]),
        ("MERGE (n {k: 1}) SET n.k = 2; MERGE ({k: 1}); MERGE ({k: 2})", [{"k": 2}, {"k": 1}]),
        ("CREATE (:A {k: 1}); MATCH (n:A) REMOVE n:A SET n:B; MERGE (:B {k: 1}); MERGE (:A)", [{"k": 1}, {}]),
        ("CREATE (n {a: 1, b: 2}) SET n = {c: 3}, n += {d: 4, e: 5}, n.e = null REMOVE n.d", [{"c": 3}]),
        ("UNWIND range(1, 4) AS k CREATE ({k: k}); MATCH (n) WHERE n.k > 1 OR n.x DELETE n", [{"k": 1}]),
        ("CREATE ()-[:T]->(); MATCH (n) DETACH DELETE n; CREATE ({k: 1})", [{"k": 1}]),
        (
            "UNWIND [1, 1, 2, 3, 4] AS k WITH DISTINCT k SKIP 1 LIMIT 2 WHERE k > 2 CREATE ({k: k})",
            [{"k": 3}],
        ),
        ("CREATE (a) WITH *, 5 AS k FOREACH (x IN [1, 2] | SET a.k = k + x)", [{"k": 7}]),
        ("OPTIONAL MATCH (n {k: 1}) SET n.k = 2 CREATE ({k: n IS NULL})", [{"k": True}]),
        ("CREATE (), (); MATCH (n) CREATE ({k: 1})", [{}, {}, {"k": 1}, {"k": 1}]),
        (
            "CREATE (a)-[:T]->(); MATCH ()<-[:T]-(a) SET a.k = 1; MATCH (a)--()--(b) SET a.k = 2",
            [{"k": 1}, {}],
        ),
        (
            ":param rows => [{k: 1}]\n:param {n: 2}\n:begin\nUNWIND $rows AS r CREATE ({k: r.k + $n})\n:commit",
            [{"k": 3}],
        ),
    ],
)
def test_clauses(text, expected):
    assert held(text) == expected


def test_relationships_between_matched_nodes():
    graph = script(
        "CREATE (a:P {n: 'a'}), (b:P {n: 'b'});"
        "MATCH (a:P), (b:P) WHERE a.n = 'a' AND 'b' = b.n MERGE (a)-[:T]->(b) MERGE (b)-[r:T]-(a) SET r.k = 1;"
        "MATCH (a {n: 'a'}) MATCH (b {n: 'b'}) MERGE (a)<-[:T]-(b) MERGE (a)-[:T {k: 2}]->(b);"
    )
    assert graph.links == [("a", "T", "b", {"k": 1}), ("b", "T", "a", {}), ("a", "T", "b", {"k": 2})]


def test_what_changes_no_data_is_passed_over():
    graph = script(
        ":use movies\nBEGIN\nCREATE INDEX ON :A(k);\nCOMMIT\nSCHEMA AWAIT\nCALL db.awaitIndexes(300);\n"
        "CREATE FULLTEXT INDEX f IF NOT EXISTS FOR (n:A) ON EACH [n.k]; DROP CONSTRAINT c; SHOW INDEXES;\n"
        "GRANT CREATE ON GRAPH * TO r; EXPLAIN CREATE (x); PROFILE CREATE (a {set: 'x'})\n"
        "WITH a MATCH p = shortestPath((a)-[*]-(b {create: 1})) RETURN [x IN nodes(p) | x.set] AS delete;"
    )
    assert graph.nodes == {"a": ([], {"set": "x"})}


def test_doubtful_scripts_give_warnings():
    assert "not that of line 1" in script("CREATE (a:A);\nCREATE (a)-[:T]->(:B)").warned
    assert "differs from run to run" in script("CREATE ({k: timestamp()})").warned
    assert "no node" in script("RETURN 1").warned


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("LOAD CSV FROM 'file:///a.csv' AS r CREATE (n)", "LOAD CSV"),
        ("CALL apoc.create.node(['A'], {})", "may change data"),
        ("MATCH (n) CALL { WITH n SET n.k = 1 } RETURN n", "may change data"),
        ("MATCH (n) WITH count(n) AS c CREATE ({c: c})", "`count` is not understood"),
        ("MATCH (n) RETURN n CREATE (m)", "RETURN before"),
        ("CREATE INDEX ON :A(k) CREATE (m)", "does not end"),
        ("DROP DATABASE neo4j", "dropped"),
        (":source other.cypher", "may change data"),
        (":rollback", "may change data"),
        ("CRAETE (n)", "expected a clause"),
        ("MATCH (a:A), (b:A {k: 9}) CREATE (a)-[:T]->(b)", "(:A {k: 9}), but there is no such node"),
        ("MATCH (a), (b) WHERE b.k = 9 MERGE (a)-[:T]->(b)", "no such node"),
        ("OPTIONAL MATCH (a:B) CREATE (a)-[:T]->()", "which is null"),
        ("CREATE (a)-[:T]-(b)", "a direction"),
        ("CREATE (a:A), (a:A)", "already defined"),
        ("CREATE ({k: x})", "`x` is not defined"),
        ("CREATE ({k: $x})", "$x has no value"),
        ("CREATE ({k: date('2020-02-30')})", "cannot take"),
        ("CREATE ({k: '\\ud800'})", "no character"),
        ("CREATE ({k: 1 / 0})", "zero"),
        ("CREATE (a) SET a.k = [a]", "cannot be the value"),
        ("MERGE ({k: null})", "null"),
        ("CREATE (a)-[:T]->() DELETE a", "DETACH DELETE"),
        (":begin\nCREATE (a);", "never committed"),
        ("CREATE ({k: " + "[" * 1000, "limit of 100"),
        ("FOREACH (x IN [1] | " * 1000, "limit of 100"),
        ("UNWIND range(1, 1000000000000) AS k CREATE ()", "steps"),
        ("WITH 'ab' AS s " + "WITH s + s AS s " * 60 + "CREATE ()", "steps"),
        ("WITH range(1, 500) AS l UNWIND l AS k WITH l WHERE l = l CREATE ()", "steps"),
        ("WITH range(1, 500) AS l UNWIND l AS k WITH DISTINCT l CREATE ()", "steps"),
        ("UNWIND range(1, 500) AS k CREATE ({k: CASE k " + "WHEN 0 THEN 0 " * 500 + "END})", "steps"),
        (f"UNWIND range(1, 500) AS k CREATE ({{k: '{'a' * 50_000}' CONTAINS 'b'}})", "steps"),
        ("UNWIND range(1, 500) AS k CREATE (" + "".join(f":L{n}" for n in range(500)) + ")", "steps"),
        ("CREATE ({k: " + "(" * 30 + "1" + (" + 1" * 38 + ")") * 30 + "})", "limit of 100"),
        ("CREATE ({k: 0x" + "f" * 17 + "})", "too large"),
        ("WITH 1 AS s " + "WITH [s, s] AS s " * 60 + "CREATE ()", "steps"),
    ],
    ids=lambda given: given[:60],
)
def test_faults_have_their_line(text, cause, monkeypatch):
    monkeypatch.setattr(cypher_store, "MAX_STEPS", 10_000)
    message = refusal(script, f"CREATE (:A {{k: 1}});\n{text}")
    assert cause in message
    assert "--> g.cypher:2" in message


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("toString(2.0) + 1.0 + 3", "2.01.03"),
        ("[1, {a: 2}] = [1.0, {a: 2}]", True),
        ("[1, null] = [1, null]", None),
        ("[1, null] <> [2, null]", True),
        ("{a: null} <> {a: 1}", None),
        ("{a: 1} = {b: 1} OR [1] = [true] OR [1] = 1 OR 1 = [1]", False),
        ("NaN = NaN", False),
    ],
)
def test_equality_and_text_are_those_of_cypher(expression, value):
    assert script(f"CREATE (a {{k: {expression}}})").nodes["a"][1].get("k") == value


def test_a_command_ends_with_its_line():
    graph = script(":help it's\nCREATE (a) // that's all\n:use b // and; so\nCREATE (b)")
    assert list(graph.nodes) == ["a", "b"]


def test_a_trigger_is_warned_of():
    graph = script("CREATE TRIGGER t ON CREATE BEFORE COMMIT EXECUTE CREATE (:Log);\nCREATE (a)")
    assert (graph.counts, graph.warned) == ((1, 0), "the trigger on line 1 is not run")


def test_a_statement_that_is_cut_off_anywhere():
    text = "UNWIND [{k: 'a', n: [1.5]}] AS row MATCH (a {k: row.k}) CREATE (:B {`x`: /* c */ 1})"
    for length in range(1, len(text)):
        assert "--> g.cypher:1" in refusal(script, text[:length])


def test_apocs_export_whole_and_in_files():
    whole = script("".join(EXPORT.values()))
    assert (whole.nodes, whole.links) == EXPORTED
    assert whole.places["8"] == "g.cypher:4"
    for names in permutations(EXPORT):
        graph = combine({name: EXPORT[name] for name in names})
        assert (graph.nodes, graph.links) == EXPORTED
        assert graph.places["relationship#1"] == "links.cypher:1"


def test_faults_of_an_export():
    schema, nodes, links, _ = EXPORT.values()
    assert "--combine" in refusal(script, links)
    assert "cut off" in refusal(script, schema + nodes)
    assert "two nodes have the id 7" in refusal(script, nodes + nodes)
    assert script(nodes).nodes == EXPORTED[0]


def test_a_script_waits_for_the_nodes_of_another():
    graph = combine(
        {
            "a.cypher": "CREATE (a:A);\nMATCH (a:A), (b {k: 1}) CREATE (a)-[:T]->(b)",
            "b.cypher": "CREATE (b {k: 1})",
        }
    )
    assert graph.links == [("a", "T", "b", {})]


@pytest.mark.parametrize(
    "statement",
    [
        "MERGE (h:Hub) MERGE (n:N {same: 1, k: %d}) MERGE (h)-[:T]->(n);",
        "CREATE (:N {k: %d}) WITH 1 AS x MATCH (a:N), (b:N) WHERE a.k = 0 AND b.k = a.k CREATE (a)-[:T]->(b);",
        "CREATE (n%d:N)-[:T]->() WITH * MERGE (:Hub) ",
    ],
)
def test_steps_are_linear(statement, monkeypatch):
    monkeypatch.setattr(cypher_store, "MAX_STEPS", 0)
    assert script("".join(statement % n for n in range(1000))).counts[1] == 1000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_people_save_them(encoding):
    graph = script(":begin\r\n\r\nCREATE\t(é)\r\n:commit\r\n".encode(encoding))
    assert graph.places == {"é": "g.cypher:3"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ON (n:A) ASSERT n.k IS UNIQUE", (None, "unique", "A", False, ("k",), None)),
        ("on (n:A) assert exists(n.k)", (None, "exists", "A", False, ("k",), None)),
        (
            "`my key` IF NOT EXISTS FOR (n:`A b`) REQUIRE (n.a, n.key) IS NODE KEY OPTIONS {}",
            ("my key", "key", "A b", False, ("a", "key"), None),
        ),
        ("c FOR ()-[r:T]-() REQUIRE r.k IS NOT NULL", ("c", "exists", "T", True, ("k",), None)),
        (
            "FOR (n:A) REQUIRE n.k IS :: LIST<STRING NOT NULL>",
            (None, "type", "A", False, ("k",), "LIST<STRING NOT NULL>"),
        ),
        ("FOR (n:A) REQUIRE n.k IS ODD", (None, None, "", False, (), None)),
    ],
)
def test_constraints_are_kept(text, expected):
    content = f"{EXPORT['schema.cypher']}CREATE CONSTRAINT {text};"
    [found] = cypher.constraints(Input("g.cypher", content.encode(), "g"))
    assert (found.text, str(found.place), found[2:]) == (f"CREATE CONSTRAINT {text}", "g.cypher:2", expected)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("movies", (169, 250)),
        ("exportAll", (169, 250)),
        ("docs-all", (8, 7)),
        ("docs-all-plain", (8, 7)),
        ("docs-export-cypher-format-create", (5, 4)),
        ("docs-export-cypher-format-updateAll", (5, 4)),
    ],
)
def test_public_scripts(name, counts):
    graph = read(shared(f"data/apoc/cypher/{name}.cypher"))
    assert (graph.counts, graph.warned) == (counts, "")
    assert "UNIQUE IMPORT" not in repr((graph.nodes, graph.links))


@pytest.mark.parametrize(
    "name", ["apoc/cypher/exportAll.cypher", "apoc/csv/docs-movies.csv", "tinkerpop/tinkerpop-modern.xml"]
)
def test_what_is_read_satisfies_the_models_constraints(name):
    assert run("check", "std:property_graph", shared(f"data/{name}")).status == 0
