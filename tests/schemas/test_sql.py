"""SQL schemas as constraints. For CHECK and keys, SQLite itself gives the right answer."""

import csv
import sqlite3
from contextlib import closing
from random import Random

import pytest

import gsl_asp as gsl
from tests.support.cli import counts, run, write
from tests.support.shared import shared

COLUMNS = "a INTEGER, b INTEGER, x DECIMAL(6,2), s TEXT, t TEXT"
LIKES = ["'a%'", "'_B'", "'%.%'", "'a!%' ESCAPE '!'"]
VALUES = (
    [[None, -3, 0, 1, 2, 7]] * 2 + [[None, -1.5, 0.25, 2.5]] + [[None, "a", "Ab", "a%", "1", "01", "é.b"]] * 2
)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def violated(schema, *files, dialect="postgres"):
    """By rule, the lines of its violations."""
    rules = gsl.parse(gsl.import_schema(write("schema.sql", schema), dialect=dialect))
    paths = [write(name, text) for name, text in files]
    found = {}
    for violation in gsl.check(rules, gsl.load(paths, delimiter=",", header_line=1)).violations:
        found.setdefault(violation.rule, []).append(violation.location.line)
    return {rule: sorted(lines) for rule, lines in found.items()}


def random_check(random, depth=2):
    pick = random.choice

    def number(depth):
        if not depth or random.random() < 0.4:
            return pick(["a", "b", "a", "x", "1", "2", "0", "length(s)", "NULL"])
        left, right = number(depth - 1), number(depth - 1)
        forms = [
            f"({left} {pick('+-*')} {right})",
            f"coalesce({left}, {right})",
            f"abs({left})",
            f"nullif({left}, {right})",
        ]
        return pick(
            [
                *forms,
                f"(a {pick('/%')} b)",
                f"(CASE WHEN {condition(0)} THEN {left} ELSE {right} END)",
                f"({condition(0)})",
            ]
        )

    def text():
        return pick(["s", "t", "s || t", "coalesce(s, 'a')", "'a'", "'1'", "substr(t, 2, 1)"])

    def condition(depth):
        if depth and random.random() < 0.6:
            left, right = condition(depth - 1), condition(depth - 1)
            return pick(
                [
                    f"({left} AND {right})",
                    f"({left} OR {right})",
                    f"NOT ({left})",
                    f"({left}) IS {pick(['', 'NOT'])} {pick(['TRUE', 'FALSE', 'NULL'])}",
                ]
            )
        value, negation = number(depth), pick(["", "NOT"])
        return pick(
            [
                f"{value} {pick(['=', '<>', '<', '>='])} {number(depth)}",
                f"{value} {negation} IN (1, {pick(['b', 'NULL', '7'])})",
                f"{value} {negation} BETWEEN 0 AND b",
                f"{value} IS {negation} {pick(['NULL', 'b'])}",
                f"{text()} {pick(['=', '<>'])} {text()}",
                f"s {negation} LIKE {pick(LIKES)}",
                f"t GLOB {pick([repr('[a-z]*'), repr('?1')])}",
            ]
        )

    return condition(depth)


@pytest.mark.parametrize("seed", range(8))
def test_checks_fail_where_sqlite_says_false(seed):
    random = Random(seed)
    rows = [[number, *map(random.choice, VALUES)] for number in range(25)]
    checks = [random_check(random) for _ in range(10)]
    with closing(sqlite3.connect(":memory:")) as database:
        database.execute(f"CREATE TABLE T (n INTEGER, {COLUMNS})")
        database.executemany("INSERT INTO T VALUES (?, ?, ?, ?, ?, ?)", rows)
        expected = [
            [n + 2 for (n,) in database.execute(f"SELECT n FROM T WHERE NOT ({check})")] for check in checks
        ]
    with open("T.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([list("nabxst"), *rows])
    declared = ", ".join(f"CONSTRAINT c{n} CHECK ({check})" for n, check in enumerate(checks))
    with open("T.csv", encoding="utf-8") as file:
        found = violated(
            f"CREATE TABLE T (n INTEGER, {COLUMNS}, {declared});", ("T.csv", file.read()), dialect="sqlite"
        )
    for number, check in enumerate(checks):
        assert found.get(f"T_c{number}", []) == expected[number], check


def test_keys_and_nulls():
    schema = """CREATE TABLE p (a int, b text, code text UNIQUE, PRIMARY KEY (a, b));
                CREATE TABLE c (id serial PRIMARY KEY, a int, b text, FOREIGN KEY (a, b) REFERENCES p);"""
    parents = "p.csv", "a,b,code\n1,x,\n01,x,\n1,y,k\n,z,k\n"
    children = "c.csv", "a,b\n1,x\n1,z\n,q\n"
    assert violated(schema, parents, children) == {
        "p_a_not_null": [5],
        "p_primary_key": [2, 3],
        "p_code_unique": [4],
        "c_a_b_foreign_key": [3],
    }


def test_case_and_null_in_keys_follow_the_dialect():
    schema, data = (
        "CREATE TABLE t (n int, k varchar(5) UNIQUE, m int UNIQUE);",
        ("t.csv", "n,k,m\n1,a,\n2,A,\n"),
    )
    assert violated(schema, data) == {}
    assert list(violated(schema, data, dialect="mysql")) == ["t_k_unique"]
    assert list(violated(schema.replace("UNIQUE,", "NOT NULL UNIQUE,"), data, dialect="tsql")) == [
        "t_k_unique",
        "t_m_unique",
    ]


@pytest.mark.parametrize(
    ("declared", "good", "bad"),
    [
        ("smallint", "-32768 7 7.0", "32768 1.5 x true"),
        ("int unsigned", "4294967295", "-1"),
        ("numeric(4,2)", "99.99 1.234", "99.995 100 x"),
        ("double precision", "1e300 -2", "x"),
        ("boolean", "true F 0", "2 maybe"),
        ("date", "2020-02-29", "2021-02-29 soon"),
        ("timestamp with time zone", "2020-01-31T12:00:00Z", "2020-01-31T25:00"),
        ("varchar(3)", "abc äöü 123", "abcd"),
        ("uuid", "123e4567-e89b-12d3-a456-426614174000", "123e4567"),
        ("time", "23:59:59", "25:00"),
        ("enum('a','b')", "a B", "c"),
        ("mood", "sad ok", "angry SAD"),
        ("char", "a", "ab"),
        ("numeric(2,-2)", "9900", "10000"),
        ("positive", "1", "0"),
    ],
)
def test_types(declared, good, bad):
    own = "CREATE TYPE mood AS ENUM ('sad', 'ok'); CREATE DOMAIN positive AS int CHECK (VALUE > 0);"
    dialect = "mysql" if "enum" in declared or "unsigned" in declared else "postgres"
    data = "t.csv", "\n".join(["v", *bad.split(), *good.split(), ""])
    found = violated(f"{own * (dialect == 'postgres')} CREATE TABLE t (v {declared});", data, dialect=dialect)
    assert list(found.values()) == [list(range(2, 2 + len(bad.split())))]


def test_checks_as_pg_dump_writes_them():
    schema = """CREATE TABLE public.t (s character varying(9), p numeric, d date,
      CONSTRAINT a CHECK (((s)::text = ANY ((ARRAY['x'::character varying, 'y1'::character varying])::text[]))),
      CONSTRAINT b CHECK ((p > (0)::numeric)), CONSTRAINT c CHECK ((d >= '2020-01-01'::date)),
      CONSTRAINT d CHECK (((s)::text ~ '^[a-z]$'::text)), CONSTRAINT e CHECK (((s)::text <> ALL (ARRAY['z'::text]))),
      CONSTRAINT f CHECK (((s)::text ~~ 'x%'::text)));"""
    data = "t.csv", "s,p,d\nx,1,2020-01-01\ny1,0,\nz,,2019-12-31\n"
    assert violated(schema, data) == {
        "t_a": [4],
        "t_b": [3],
        "t_c": [4],
        "t_d": [3],
        "t_e": [4],
        "t_f": [3, 4],
    }


@pytest.mark.parametrize(
    ("declared", "named"),
    [
        ("s text CHECK (soundex(s) = 'A')", "SOUNDEX"),
        ("s text CHECK (s < 'm')", "the order of texts"),
        ("a int CHECK (greatest(a, NULL) > 5)", "GREATEST"),
        ("s text CHECK (s NOT SIMILAR TO 'a|b' ESCAPE '!')", "SIMILAR TO"),
        ("a int CHECK (a <> ALL (ARRAY[1] || ARRAY[2]))", "ARRAY"),
        ("a numeric CHECK (a <> ALL (ARRAY[1.5]::int[]))", "CAST"),
        (f"s varchar({'9' * 30})", "the type varchar"),
        *(
            (
                f"a int CHECK (a > 0)) PARTITION BY LIST (a); CREATE TABLE u PARTITION OF t DEFAULT; {more}",
                named,
            )
            for more, named in [
                ("ALTER TABLE u ADD CHECK (a < 9", "a CHECK of a partition"),
                ("ALTER TABLE u ADD UNIQUE (a", "a key of a partition"),
                ("ALTER TABLE u ADD FOREIGN KEY (a) REFERENCES t (a", "a foreign key of a partition"),
            ]
        ),
        ("j jsonb", "the type jsonb"),
        ("a int REFERENCES elsewhere", "the foreign key to `elsewhere`"),
        ("a int, UNIQUE NULLS NOT DISTINCT (a)", "NULLS NOT DISTINCT"),
        ("a int, EXCLUDE USING gist (a WITH =)", "EXCLUDE"),
        ("a int, b int, UNIQUE (a, b), FOREIGN KEY (a, b) REFERENCES t (a, b) MATCH FULL", "MATCH FULL"),
        (
            "a int); CREATE UNIQUE INDEX i ON t (a) WHERE (a > 0",
            "a unique index on expressions or on some rows",
        ),
    ],
)
def test_what_cannot_be_translated_is_named(declared, named):
    write("s.sql", f"CREATE TABLE t (\n{declared});")
    refused, skipped = (
        run("import", "s.sql", "--dialect", "postgres", *more) for more in ([], ["--skip-unsupported"])
    )
    assert (refused.status, named in refused.err, "s.sql:2" in refused.err) == (2, True, True), refused.err
    assert (skipped.status, named in skipped.err, named in skipped.out) == (0, True, True)


def test_a_dot_takes_a_line_break_in_postgresql():
    assert violated("CREATE TABLE t (s text CHECK (s !~ 'a.b'));", ("t.csv", 's\n"a\nb"\n')) == {
        "t_check": [2]
    }


def test_a_range_that_runs_backwards_is_no_pattern():
    with pytest.raises(gsl.GslError, match=r"cannot translate .*GLOB"):
        violated("CREATE TABLE t (s text CHECK (s GLOB '[z-a]'));", dialect="sqlite")


@pytest.mark.parametrize("typed", [False, True])
def test_partitions_may_be_nested_and_repeat_their_table(typed):
    script = """CREATE TABLE t (a int PRIMARY KEY CHECK (a > 0)) PARTITION BY LIST (a);
        CREATE TABLE u (a int NOT NULL CHECK (a > 0), PRIMARY KEY (a)) PARTITION BY LIST (a);
        ALTER TABLE t ATTACH PARTITION u DEFAULT; CREATE TABLE v PARTITION OF u DEFAULT;
        CREATE TABLE w (b int REFERENCES v (a));"""
    text = gsl.import_schema(write("s.sql", script), typed=typed)
    assert ("edge b: w [*] -> t [0..1]" if typed else "require (:t {a: y1})") in text


def test_a_name_in_another_encoding_is_refused():
    write("s.sql", "CREATE TABLE t (a int unsigné);".encode("cp1252"))
    done = run("import", "s.sql", "--typed")
    assert (done.status, "--encoding" in done.err) == (2, True)


def test_names_and_texts_stay_text():
    schema = """CREATE TABLE "a}`b" ("x"" }" text NOT NULL CHECK ("x"" }" <> '" or true #{'));"""
    assert list(violated(schema, ("a}`b.csv", '"x"" }"\n""" or true #{"\nfine\n')).values()) == [[2]]


def test_chinook_obeys_its_schema_until_a_fault_is_planted():
    schema, copy = (
        shared("data/chinook/Chinook_Sqlite.sql"),
        write("c.sqlite", shared("data/chinook/Chinook_Sqlite.sqlite").read_bytes()),
    )
    with closing(sqlite3.connect(copy)) as database, database:
        database.execute("UPDATE Track SET AlbumId = 9999, Milliseconds = 'long' WHERE TrackId = 1")
    done = run("check", schema, copy, "--format", "json")
    assert {rule: n for rule, n in counts(done.json).items() if n} == {
        "Track_AlbumId_foreign_key": 1,
        "Track_Milliseconds_type": 1,
    }


def test_neo4j_constraints():
    write(
        "s.cypher",
        """CREATE CONSTRAINT FOR (n:Book) REQUIRE n.isbn IS UNIQUE;
           CREATE CONSTRAINT person IF NOT EXISTS FOR (n:Person) REQUIRE (n.first, n.last) IS NODE KEY;
           CREATE CONSTRAINT ON ()-[r:WROTE]-() ASSERT exists(r.year);
           CREATE CONSTRAINT FOR (n:Book) REQUIRE n.pages IS :: INTEGER | LIST<STRING NOT NULL>;""",
    )
    write(
        "d.gsl",
        """graph g: property_graph {
             (a:Book {isbn: 1, pages: 3}), (b:Book {isbn: 1, pages: ["x", "y"]}), (c:Book {isbn: [1, 2], pages: 1.5}),
             (p:Person {first: "A", last: "B"})-[:WROTE]->(a), (q:Person {first: "A"})-[:WROTE {year: 1}]->(b) }""",
    )
    done = run("check", "s.cypher", "d.gsl", "--format", "json")
    assert counts(done.json) == {
        "Book_isbn_unique": 2,
        "person_exists": 1,
        "person_unique": 0,
        "WROTE_year_exists": 1,
        "Book_pages_type": 1,
    }
