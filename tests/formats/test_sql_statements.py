"""What the statements of a script do to its tables, and which are refused."""

import random
from contextlib import suppress

import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.sql.dump import read_schema
from tests.formats.test_sql_dump import MYSQL, SQLSERVER
from tests.formats.test_tables import links_of, rows_of
from tests.support.sql import cells, read, source

START = "CREATE TABLE t (a int PRIMARY KEY, b text);\nINSERT INTO t VALUES (1, 'x');\n"


@pytest.mark.parametrize(
    ("dialect", "statements", "expected"),
    [
        (None, "INSERT INTO T (B, a) VALUES ('y', 2)\n", [(1, "x"), (2, "y")]),
        (None, "DROP TABLE t; CREATE TABLE t (c int); INSERT INTO t DEFAULT VALUES;", [(None,)]),
        (None, "CREATE TABLE IF NOT EXISTS t (c int);", [(1, "x")]),
        (None, "DELETE FROM t; INSERT INTO t VALUES (2, 'y');", [(2, "y")]),
        (None, "CREATE TABLE event (begin date); INSERT INTO t VALUES (2, 'y');", [(1, "x"), (2, "y")]),
        ("tsql", "ALTER TABLE t ADD c int, owner int;", [(1, "x", None, None)]),
        (None, "TRUNCATE TABLE t;", []),
        (None, "ALTER TABLE t ADD COLUMN c int NOT NULL DEFAULT -1;", [(1, "x", -1)]),
        (None, "ALTER TABLE t DROP COLUMN a; INSERT INTO t VALUES ('y');", [("x",), ("y",)]),
        (None, "CREATE TEMP TABLE u (c int); INSERT INTO u VALUES (1);", [(1, "x")]),
        (None, "BEGIN; SELECT count(*) FROM t; ROLLBACK;", [(1, "x")]),
        ("postgres", "ALTER TABLE t ALTER a TYPE text USING a::text;", [("1", "x")]),
        (
            "postgres",
            "ALTER TABLE t ALTER b SET DEFAULT 'd'; INSERT INTO t VALUES (2, DEFAULT);",
            [(1, "x"), (2, "d")],
        ),
        (
            "postgres",
            "INSERT INTO t VALUES (1, 'y'), (2, 'z') ON CONFLICT (a) DO NOTHING;",
            [(1, "x"), (2, "z")],
        ),
        ("postgres", "DROP SCHEMA public CASCADE;", []),
        ("postgres", "DO $$ BEGIN CREATE TYPE e AS ENUM ('a'); END $$;", [(1, "x")]),
        ("postgres", "COPY t FROM stdin;\n2\t\\\\N\\t\n3\t\n\\.\n", [(1, "x"), (2, "\\N\t"), (3, "")]),
        ("mysql", "INSERT IGNORE t VALUE (1, 'y'); REPLACE INTO t VALUES (1, 'z');", [(1, "z")]),
        (
            "mysql",
            "ALTER TABLE t ADD c int DEFAULT 5 FIRST; INSERT INTO t VALUES (6, 2, 'y');",
            [(5, 1, "x"), (6, 2, "y")],
        ),
        (
            "mysql",
            "ALTER TABLE t MODIFY a int AUTO_INCREMENT; INSERT INTO t VALUES (0, 'y');",
            [(1, "x"), (2, "y")],
        ),
        (
            "mysql",
            "SET sql_mode = 'NO_BACKSLASH_ESCAPES'; INSERT INTO t VALUES (2, '\\');",
            [(1, "x"), (2, "\\")],
        ),
        ("tsql", "SET NOCOUNT ON INSERT t VALUES (2, 'y') PRINT 'done'\n", [(1, "x"), (2, "y")]),
        ("tsql", "CREATE VIEW v AS SELECT 1 UNION ALL SELECT 2; DELETE t\n", []),
        ("tsql", "SELECT 1 UNION /* or */ SELECT 2 DELETE t\n", []),
        ("mysql", "/*!999999\\- enable the sandbox mode */\n/*M!100101 DELETE FROM t */;", []),
        (
            "postgres",
            "\\echo 'a\\n'\nINSERT INTO t VALUES (2.0::numeric(3), 'ab'::char(2));",
            [(1, "x"), (2, "ab")],
        ),
        (
            "sqlite",
            "INSERT INTO t VALUES (0xFFFFFFFFFFFFFFFF, 'y'), (-9223372036854775809, 'z');",
            [(1, "x"), (-1, "y"), (-9223372036854776000, "z")],
        ),
        (
            "sqlite",
            "CREATE UNIQUE INDEX i ON t (b); DROP INDEX i; INSERT OR IGNORE INTO t VALUES (2, 'x');",
            [(1, "x"), (2, "x")],
        ),
    ],
)
def test_what_statements_do(dialect, statements, expected):
    assert cells(read(START + statements, dialect)) == expected


@pytest.mark.parametrize(
    ("dialect", "statements", "cause"),
    [
        *(
            (None, statement, "may change data")
            for statement in (
                "UPDATE t SET b = 'y';",
                "DELETE FROM t WHERE a = 1;",
                "INSERT INTO t SELECT 2, 'y';",
                "INSERT INTO t (SELECT 2, 'y');",
                "INSERT INTO t VALUES (1, 'y') ON CONFLICT (a) DO UPDATE SET b = 'y';",
                "WITH gone AS (DELETE FROM t RETURNING a) SELECT 1;",
                "SELECT * INTO u FROM t;",
                "MERGE INTO t USING t ON true WHEN MATCHED THEN DELETE;",
                "CALL fill();",
                "EXPLAIN ANALYZE DELETE FROM t;",
                ".read other.sql\n",
                "hello world;",
            )
        ),
        ("postgres", "SELECT fill();", "may change data"),
        ("postgres", "\\echo a \\\\ DELETE FROM t WHERE a = 1;\n", "may change data"),
        ("postgres", "\\c shop \\i other.sql\n", "may change data"),
        ("postgres", "ALTER SCHEMA public RENAME TO old;", "may change data"),
        ("postgres", "CREATE TYPE e AS ENUM ('a'); ALTER TYPE e RENAME VALUE 'a' TO 'b';", "a known action"),
        ("postgres", "CREATE DOMAIN d int; ALTER TABLE t ADD c d; DROP DOMAIN d CASCADE;", "drop the column"),
        ("postgres", "ALTER TABLE t RENAME b TO a;", "the column `a` twice"),
        ("postgres", "ALTER TABLE t ADD c text DEFAULT chr(55296);", "not UTF-8"),
        ("postgres", "INSERT INTO t VALUES (2, 'abc'::varchar(2));", "cannot be worked out"),
        ("postgres", "INSERT INTO t VALUES (1.55::numeric(2, 1), 'y');", "cannot be worked out"),
        ("postgres", "INSERT INTO t VALUES (2, to_date('2020'));", "cannot be worked out"),
        ("sqlite", "INSERT INTO t VALUES (0x10000000000000000, 'y');", "64 bits"),
        ("tsql", "SET NOEXEC ON INSERT t VALUES (2, 'y')\n", "may change data"),
        ("postgres", "DO $$ BEGIN PERFORM fill(); END $$;", "may change data"),
        ("postgres", "COPY t FROM '/etc/passwd';", "may not open other files"),
        ("postgres", "COPY t FROM stdin WITH (FORMAT csv);\n2,y\n\\.\n", "may change data"),
        ("postgres", "\\i other.sql\n", "may not open other files"),
        ("postgres", "ALTER TABLE t ALTER a TYPE int USING a + 1;", "changes data"),
        ("postgres", "\\c one\nCREATE TABLE u (); \\c two\nCREATE TABLE v ();", "several databases"),
        ("mysql", "/*!40000 DELETE FROM t WHERE a */;", "may change data"),
        (
            "postgres",
            "ALTER TABLE t ADD c serial; SELECT setval('t_c_seq', max(a)) FROM t; INSERT INTO t (a) VALUES (2);",
            "set by a query",
        ),
        ("mysql", "DELIMITER //\nSET @a = 1; INSERT INTO t VALUES (2, 'y');\n", "semicolon is missing"),
        ("mysql", "LOAD DATA INFILE 'x' INTO TABLE t;", "may not open other files"),
        ("mysql", "INSERT INTO t VALUES (1, 'y') ON DUPLICATE KEY UPDATE b = 'y';", "may change data"),
        ("mysql", "ALTER TABLE t TRUNCATE PARTITION p;", "a known action"),
        ("mysql", "ALTER TABLE t DROP PARTITION p;", "a column or a constraint"),
        ("tsql", "SET NOCOUNT ON UPDATE t SET b = 'y'\n", "may change data"),
        ("tsql", "CREATE INDEX i ON t (b) DELETE t WHERE a = 1\n", "may change data"),
        ("tsql", "EXEC('DELETE t')\n", "may change data"),
        ("tsql", "IF 1 = 2 INSERT t VALUES (2, 'y')\n", "under a condition"),
        ("tsql", "IF 1 = 2 BEGIN PRINT 'a'; DELETE t; END\n", "may change data"),
        ("tsql", "IF 1 = 2 DROP TABLE t\n", "under a condition"),
        (None, "CREATE TABLE u AS SELECT * FROM t;", "from a query"),
        (None, "CREATE TABLE u (c) AS SELECT 1;", "from a query"),
        (None, "CREATE TABLE T (c int);", "already declared, at x.sql:1"),
        (None, "BEGIN; INSERT INTO t VALUES (2, 'y'); ROLLBACK;", "undoes changes"),
        (None, "INSERT INTO t VALUES ((SELECT max(a) FROM t), 'y');", "cannot be worked out"),
        (None, "INSERT INTO t VALUES (2, 'y' 'z' ,);", "3 values"),
        (None, "INSERT INTO t VALUES (2);", "has 1 value, but `t` takes 2"),
        (None, "INSERT INTO t VALUES (, 'y');", "value is missing"),
        (None, "INSERT INTO t VALUES (2, 'y') (3, 'z');", "comma or a semicolon is missing"),
        (None, "INSERT INTO tt VALUES (2, 'y');", "no table `tt`"),
        (None, "INSERT INTO t (a, c) VALUES (2, 'y');", "no column `c`"),
        (None, "INSERT INTO t (a, A) VALUES (2, 3);", "named twice"),
        (None, "CREATE TABLE u (c int DEFAULT (random())); INSERT INTO u DEFAULT VALUES;", "default of `c`"),
        (
            None,
            "CREATE TABLE u (c int REFERENCES t); INSERT INTO u VALUES (1); DELETE FROM t;",
            "empty `u` first",
        ),
        (None, "CREATE INDEX i ON t (b)\nINSERT INTO t VALUES (2, 'y');", "semicolon is missing"),
        (None, "CREATE TABLE u (c int)\nINSERT INTO t VALUES (2, 'y');", "semicolon is missing"),
        (None, "INSERT INTO t VALUES (2, 'y", "cut off"),
        (None, "INSERT INTO t VALUES (2, 'y'", "cut off"),
        (None, "INSERT INTO t VALUES (2, 'y')", "cut off"),
        (None, "INSERT INTO t VALUES (2, 'y'),\n", "cut off"),
        (None, "CREATE TABLE u (c int,\n", "cut off"),
        (None, "/* and", "cut off"),
        (None, "CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM t;\n", "cut off"),
        (None, "BEGIN; INSERT INTO t VALUES (2, 'y');\n", "never committed"),
        (None, "COPY t FROM stdin;\n2\ty\n", "cut off"),
    ],
)
def test_what_is_not_understood_is_an_error_with_its_line(dialect, statements, cause):
    with pytest.raises(GslError, match=cause) as raised:
        read(START + statements, dialect)
    assert raised.value.place.file == "x.sql"
    assert 3 <= raised.value.place.line <= 3 + statements.rstrip().count("\n")


def test_a_ragged_line_of_copy_is_named():
    with pytest.raises(GslError, match=r"has 1 value.*\n.*x.sql:5"):
        read(START + "COPY t FROM stdin;\n2\ty\n3\n\\.\n")


def test_a_password_in_a_script_is_not_repeated():
    for statement in (
        "CREATE USER me PASSWORD 'hunter2",
        "EXEC sp_addlogin 'me', 'hunter2'\n",
        "CREATE USER u (PASSWORD 'hunter2'",
        "EXEC link 'Server=s;Pwd=hunter2'\n",
    ):
        with pytest.raises(GslError) as raised:
            read(statement, "tsql")
        assert "hunter2" not in str(raised.value)


def test_postgresql_numbers_from_its_sequences():
    graph = read("""
        CREATE SEQUENCE s START WITH 10 INCREMENT BY 10;
        CREATE TABLE t (a serial, b int DEFAULT nextval('s'), c int GENERATED BY DEFAULT AS IDENTITY (START WITH 5));
        INSERT INTO t VALUES (50, 1, 1);
        INSERT INTO t DEFAULT VALUES;
        SELECT pg_catalog.setval('public.t_a_seq', 70, true);
        INSERT INTO t DEFAULT VALUES;""")
    assert cells(graph) == [(50, 1, 1), (1, 10, 5), (71, 20, 6)]


def test_foreign_keys_follow_renaming_and_may_be_broken():
    graph = read(
        START
        + "CREATE TABLE u (c int REFERENCES t (a), d int REFERENCES gone); INSERT INTO u VALUES (1, 1), (7, 1);"
        "ALTER TABLE t RENAME TO v; ALTER TABLE v RENAME COLUMN a TO id; ALTER TABLE u RENAME c TO v;"
    )
    assert links_of(graph) == [("u/1", "v", "v/1")]
    assert rows_of(graph)["u/2"]["v"] == 7
    assert "`u(d)` gives no links" in graph.warnings[0]


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("INSERT INTO t VALUES (1, 'y');", "x.sql:3 repeats `1` from x.sql:2"),
        ("ALTER TABLE t ADD c timestamp DEFAULT CURRENT_TIMESTAMP;", "time of reading"),
        ("ALTER TABLE t ADD c uuid DEFAULT gen_random_uuid();", "gets new UUIDs"),
        ("ALTER TABLE t ADD c text AS (soundex(b));", "`t`.`c` is left out"),
        (
            "CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM t; END; INSERT INTO t VALUES (2, 'y');",
            "`g` is not run",
        ),
        ("CREATE TRIGGER g BEFORE DELETE ON t BEGIN SELECT 1; END; DELETE FROM t;", "`g` is not run"),
        (
            "GO\nCREATE TRIGGER g ON t FOR INSERT AS DELETE t\nGO\nINSERT t VALUES (2, 'y')\n",
            "`g` is not run",
        ),
        ("CREATE RULE r AS ON INSERT TO t DO INSTEAD NOTHING; INSERT INTO t VALUES (2, 'y');", "rule `r`"),
        ("CREATE TABLE u (c UNIQUE ON CONFLICT REPLACE);", "`ON CONFLICT REPLACE`"),
        ("CREATE TABLE u (c, PRIMARY KEY (c) ON CONFLICT IGNORE);", "`ON CONFLICT IGNORE`"),
    ],
)
def test_what_may_differ_from_the_database_is_a_warning(statements, warning):
    (found,) = read(START + statements).warnings
    assert warning in found


def test_the_checks_of_a_type_follow_its_changes():
    script = """
        CREATE TYPE e AS ENUM ('a'); CREATE TYPE gone AS ENUM ('z'); CREATE DOMAIN d int CHECK (VALUE > 0);
        CREATE TABLE t (x e, value d, z gone);
        ALTER TYPE e RENAME TO f; ALTER TYPE f ADD VALUE 'b' AFTER 'a';
        ALTER TABLE t RENAME value TO y; ALTER TABLE t ALTER z TYPE text; DROP TYPE gone;
        ALTER DOMAIN d DROP CONSTRAINT d_check; ALTER DOMAIN d ADD CONSTRAINT low CHECK (VALUE < 9) NOT VALID;"""
    (table,) = read_schema([source(script)])
    found = [(check.column, check.condition.text) for check in table.checks]
    assert found == [("x", "VALUE IN ('a', 'b')"), ("y", "VALUE < 9")]


@pytest.mark.parametrize("dialect", ["sqlite", "postgres", "mysql", "tsql"])
@pytest.mark.parametrize(
    "statement",
    [
        "ATTACH 'made' AS other;",
        "VACUUM INTO 'made';",
        ".once made\n",
        ".shell touch made\n",
        "\\! touch made\n",
        "\\echo `touch made`\n",
        "COPY t TO PROGRAM 'touch made';",
        "SELECT a INTO OUTFILE 'made' FROM t;",
        "EXEC xp_cmdshell 'touch made';",
        "INSERT INTO t VALUES (2, writefile('made', 'x'));",
        "INSERT INTO t VALUES (2, load_file('kept'));",
    ],
)
def test_a_script_runs_nothing_and_opens_no_file(tmp_path, monkeypatch, dialect, statement):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept").write_text("private")
    with suppress(GslError):
        assert cells(read(START + statement, dialect)) == [(1, "x")]
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_generated_columns_cannot_grow_without_bound():
    squares = "".join(f", a{n + 1} int AS (a{n} * a{n})" for n in range(40))
    graph = read(f"CREATE TABLE t (a0 int{squares}); INSERT INTO t VALUES (3);")
    assert cells(graph)[0][:3] == (3, 9, 81)
    assert "`a40` is left out" in graph.warnings[-1]


def test_rows_alone_make_their_table():
    graph = read("INSERT INTO t (a) VALUES (1); INSERT INTO t (b, a) VALUES ('x', 2);")
    assert cells(graph) == [(1, None), (2, "x")]
    assert "no table is declared" in graph.warnings[0]
    with pytest.raises(GslError, match="--combine"):
        read("INSERT INTO t VALUES (1);")


@pytest.mark.parametrize("text", [MYSQL, SQLSERVER], ids=["mysql", "tsql"])
def test_damage_gives_a_graph_or_an_error_of_ours(text):
    chance, outcomes = random.Random(1), 0
    for _ in range(50):
        start = chance.randrange(len(text))
        with suppress(GslError):
            outcomes += bool(read(text[:start] + text[start + chance.randrange(1, 12) :]).size)
    assert 0 < outcomes < 50
