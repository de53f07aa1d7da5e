import gzip
import io
import random
import shutil
import sqlite3
from contextlib import closing
from datetime import UTC, date, datetime
from fractions import Fraction

import pytest

from gsl_asp.errors import GslError, Place
from gsl_asp.formats import registry
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.sql import sqlite
from gsl_asp.values.types import XSD, NonFinite, Text
from tests.formats.test_tables import every_node, links_of, rows_of
from tests.support.shared import shared


def image(script):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(script)
        return database.serialize()


def read(script, **hints):
    content = script if isinstance(script, bytes) else image(script)
    return sqlite.read(Input("x.db", content, "x", hints=Hints(**hints)))


def load(path):
    return registry.read(str(path), None, Hints())


def blob(digits):
    return Text(digits, datatype=XSD + "hexBinary")


@pytest.mark.parametrize(
    ("declared", "literal", "expected"),
    [
        ("INTEGER", "9223372036854775807", 2**63 - 1),
        ("INTEGER", "1.5", Fraction(3, 2)),
        ("INTEGER", "'n/a'", "n/a"),
        ("REAL", "0.1", Fraction(1, 10)),
        ("DOUBLE PRECISION", "2", Fraction(2)),
        ("REAL", "-9e999", NonFinite.NEGATIVE_INFINITY),
        ("NUMERIC(10,2)", "2.00", Fraction(2)),
        ("decimal", "'0.99'", Fraction(99, 100)),
        ("TEXT", "7", "7"),
        ("TEXT", "''", ""),
        ("TEXT", "'a' || char(0) || 'b'", "a\0b"),
        ("TEXT", "'2020-01-31'", "2020-01-31"),
        ("DATE", "'2020-01-31'", date(2020, 1, 31)),
        ("DATE", "'2020-02-30'", "2020-02-30"),
        ("DATE", "'2020-01-31 10:00'", "2020-01-31 10:00"),
        ("DATE", "20200131", 20200131),
        ("DATETIME", "'2020-01-31'", datetime(2020, 1, 31, tzinfo=UTC)),
        ("timestamp with time zone", "'2020-01-31T10:00+02:00'", datetime(2020, 1, 31, 8, tzinfo=UTC)),
        ("BOOLEAN", "1", True),
        ("BOOL", "0", False),
        ("BOOLEAN", "2", 2),
        ("BOOLEAN", "NULL", None),
        ("BLOB", "x'00ff'", blob("00FF")),
        ("DATE", "x''", blob("")),
    ],
)
def test_the_declared_type_decides(declared, literal, expected):
    value = rows_of(read(f"CREATE TABLE t(v {declared}); INSERT INTO t VALUES ({literal})"))["t/1"]["v"]
    assert (type(value), value) == (type(expected), expected)


def test_a_column_without_a_type_keeps_each_value_apart():
    rows = rows_of(read("CREATE TABLE t(v PRIMARY KEY, w); INSERT INTO t VALUES (1, 1), ('1', 1.0)"))
    assert {key: [type(value) for value in row.values()] for key, row in rows.items()} == {
        "t/1": [int, int],
        "t/1~2": [str, Fraction],
    }


def test_keys_generated_columns_and_odd_names():
    graph = read('''
        CREATE TABLE "a ""b"""("x;--" INT, rowid TEXT, twice AS ("x;--" * 2), PRIMARY KEY (rowid, "x;--"))
            WITHOUT ROWID;
        INSERT INTO "a ""b""" VALUES (1, 'z'), (2, 'y');
        CREATE TABLE plain(v); CREATE INDEX sorted ON plain(v); INSERT INTO plain VALUES (9), (3);
        CREATE TABLE counted(id INTEGER PRIMARY KEY AUTOINCREMENT); INSERT INTO counted VALUES (5); ANALYZE;
    ''')
    assert list(rows_of(graph).items()) == [
        ('a "b"/y,2', {"x;--": 2, "rowid": "y", "twice": 4}),
        ('a "b"/z,1', {"x;--": 1, "rowid": "z", "twice": 2}),
        ("plain/1", {"v": 9}),
        ("plain/2", {"v": 3}),
        ("counted/5", {"id": 5}),
    ]
    assert set(graph.places(every_node(graph))) == {Place("x.db")}


def test_foreign_keys():
    graph = read("""
        CREATE TABLE Child(a, b, boss REFERENCES CHILD(B), FOREIGN KEY (A, b) REFERENCES parent,
                           FOREIGN KEY (a, b) REFERENCES Parent(y, x));
        CREATE TABLE Parent(x INT, y TEXT, PRIMARY KEY (y, x));
        INSERT INTO Parent VALUES (1, 'p'), (2, NULL);
        INSERT INTO Child VALUES ('p', '1', 2), (NULL, 2, NULL), ('gone', 1, 99);
    """)
    assert links_of(graph) == [("Child/1", "boss", "Child/2"), ("Child/1", "a_b", "Parent/p,1")]
    assert rows_of(graph)["Child/3"] == {"a": "gone", "b": 1, "boss": 99}
    assert graph.warnings == ()


def test_links_are_those_that_sqlite_accepts():
    types = ["INTEGER", "INT", "TEXT", "REAL", "NUMERIC", "BLOB", "", "DATETIME", "BOOLEAN"]
    collations = ["", "", "COLLATE NOCASE", "COLLATE RTRIM"]
    literals = "1|1.0|'1'|'1.0'|'01'|1.5|'1.5'|'a'|'A'|'a '|x'61'|NULL|'2020-01-01'|'2020-01-01 00:00'"
    literals = literals.split("|")
    for seed in range(200):
        rng = random.Random(seed)
        with closing(sqlite3.connect(":memory:")) as database:
            own = rng.choice(collations)
            target = "p" if own else "p(k)"
            database.executescript(f"""
                CREATE TABLE p(k {rng.choice(types[1:])} {rng.choice(collations)}, PRIMARY KEY (k {own}));
                CREATE TABLE c(f {rng.choice(types)} {rng.choice(collations)} REFERENCES {target});
                INSERT OR IGNORE INTO p VALUES ({"), (".join(rng.sample(literals, 5))});
                INSERT INTO c VALUES ({"), (".join(literals)});
            """)
            broken = {row[1] for row in database.execute("PRAGMA foreign_key_check")}
            filled = {row for (row,) in database.execute("SELECT rowid FROM c WHERE f NOT NULL")}
            links = links_of(read(database.serialize()))
        assert {source for source, _, _ in links} == {f"c/{row}" for row in filled - broken}, seed


@pytest.mark.parametrize(
    ("script", "warning"),
    [
        ("CREATE TABLE c(f REFERENCES gone(k))", "`c(f)` gives no links: it needs `gone(k)`"),
        ("CREATE TABLE c(f REFERENCES c(k))", "it needs `c(k)`"),
        ("CREATE TABLE c(f REFERENCES c)", "a primary key of `c`"),
        ("CREATE TABLE c(f REFERENCES c(f)); INSERT INTO c VALUES (1), (1)", "`c(f)` is not unique"),
        ("CREATE TABLE c(é, É)", "2 columns of `c` are called `é`"),
        (
            "CREATE TABLE t(v); PRAGMA writable_schema = ON; INSERT INTO sqlite_master "
            "VALUES ('table', 'map', 'map', 0, 'CREATE VIRTUAL TABLE map USING absent(x)')",
            "the virtual table `map` is not read: no such module: absent",
        ),
        (
            "CREATE VIEW v AS WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x FROM n) SELECT * FROM n;"
            "CREATE VIRTUAL TABLE endless USING fts5(x, content=v, content_rowid=x)",
            "the virtual table `endless` is not read",
        ),
    ],
)
def test_what_cannot_be_followed_or_read_is_named(script, warning):
    (found,) = read(script).warnings
    assert warning in found


def test_a_collation_of_another_program_leaves_exact_links():
    with closing(sqlite3.connect(":memory:")) as database:
        database.create_collation("LOCALIZED", lambda a, b: (a > b) - (a < b))
        database.executescript("""
            CREATE TABLE p(k TEXT COLLATE LOCALIZED PRIMARY KEY); INSERT INTO p VALUES ('a');
            CREATE TABLE c(f REFERENCES p); INSERT INTO c VALUES ('a'), ('b');
        """)
        graph = read(database.serialize())
    assert links_of(graph) == [("c/1", "f", "p/a")]
    assert "LOCALIZED" in graph.warnings[0]


def test_views_and_virtual_tables():
    graph = read("""
        CREATE VIRTUAL TABLE notes USING fts5(body); INSERT INTO notes VALUES ('hello');
        CREATE VIEW recent AS SELECT * FROM notes;
    """)
    assert rows_of(graph) == {"notes/1": {"body": "hello"}}
    assert "the view `recent` is not read" in graph.assumptions


def test_text_in_other_encodings():
    script = "CREATE TABLE t(v TEXT); INSERT INTO t VALUES ('é'), (CAST(x'e9' AS TEXT))"
    graph = read(script)
    assert rows_of(graph) == {"t/1": {"v": "é"}, "t/2": {"v": blob("E9")}}
    assert "row 2" in graph.warnings[0] and "--encoding" in graph.warnings[0]
    assert rows_of(read(script, encoding="cp1252"))["t/2"] == {"v": "é"}
    with pytest.raises(GslError, match="neither UTF-8 nor `ascii`"):
        read(script, encoding="ascii")
    wide = read("PRAGMA encoding = 'UTF-16be'; CREATE TABLE t(v); INSERT INTO t VALUES ('é𝄞')")
    assert rows_of(wide) == {"t/1": {"v": "é𝄞"}}


SOUND = "CREATE TABLE t(v PRIMARY KEY, name REFERENCES t); INSERT INTO t VALUES (1, 'a'), ('b', 1.5)"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda content: b"", "the file is empty"),
        (lambda content: b"CREATE TABLE t(v);", "no SQLite database"),
        (lambda content: content[:17], "header is invalid"),
        (lambda content: content[:-1], "cut off"),
        (lambda content: content[:4096] + bytes(len(content) - 4096), "the table `t` cannot be read"),
        (lambda content: content.replace(b"name", b"n\xe4me"), "not UTF-8"),
        (
            lambda content: image("CREATE TABLE t(v, w AS (zeroblob(v))); INSERT INTO t VALUES (9000000)"),
            "too big",
        ),
        (
            lambda content: image("CREATE TABLE t(v REFERENCES name)").replace(b"name", b"n\xe4me"),
            "not UTF-8",
        ),
    ],
)
def test_bad_files(change, cause):
    with pytest.raises(GslError, match=cause) as raised:
        read(change(image(SOUND)))
    assert raised.value.place == Place("x.db")


def test_pages_that_lead_to_each_other_many_times_over():
    content = bytearray(image("PRAGMA page_size = 512; CREATE TABLE t(v); INSERT INTO t VALUES (1)"))
    pages, leaf = [], content[512:]
    for below in range(3, 13):
        child, starts = below.to_bytes(4), [512 - 8 * number for number in range(1, 41)]
        head = b"\5\0\0\0\x28" + starts[-1].to_bytes(2) + b"\0" + child
        head += b"".join(start.to_bytes(2) for start in starts)
        pages.append(head.ljust(starts[-1], b"\0") + (child + b"\1\0\0\0") * 40)
    content[28:32] = (12).to_bytes(4)
    with pytest.raises(GslError, match=r"more rows than the file can hold|malformed"):
        read(bytes(content[:512] + b"".join(pages) + leaf))


def test_a_record_of_the_schema_that_claims_gigabytes():
    content = bytearray(image("PRAGMA page_size = 512; CREATE TABLE t(v DEFAULT '" + "x" * 60 + "')"))
    start = int.from_bytes(content[108:110])
    content[start : start + 6] = b"\xff" * 5 + b"c"
    with pytest.raises(GslError, match=r"damaged|malformed"):
        read(bytes(content))


def test_a_database_that_sqlite_cannot_hold_in_memory(monkeypatch):
    monkeypatch.setattr(sqlite, "MAX_SIZE", 5000)
    with pytest.raises(GslError, match="larger than the limit of 5,000 bytes"):
        read(SOUND)


def test_damage_gives_a_graph_or_an_error():
    sound, refused = image("PRAGMA page_size = 512;" + SOUND), 0
    used = [at for at, byte in enumerate(sound) if byte or at < 120]
    for seed in range(400):
        rng, content = random.Random(seed), bytearray(sound)
        for at in rng.sample(used, 2):
            content[at] = rng.randrange(256)
        try:
            rows_of(read(bytes(content)))
        except GslError:
            refused += 1
    assert 0 < refused < 400


def files(folder):
    return {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}


@pytest.fixture
def writer(tmp_path):
    """A database whose log holds a table, then a row, then pages of a transaction that is still open."""
    with closing(sqlite3.connect(tmp_path / "a?#%.db", isolation_level=None)) as database:
        database.executescript("""
            PRAGMA journal_mode = WAL; PRAGMA cache_size = 1; PRAGMA synchronous = OFF;
            CREATE TABLE t(v); INSERT INTO t VALUES ('committed');
            BEGIN; INSERT INTO t VALUES (zeroblob(300000));
        """)
        yield database


def test_a_log_is_read_up_to_its_last_commit_and_no_file_changes(tmp_path, writer):
    before = files(tmp_path)
    assert len(before["a?#%.db-wal"][0]) > 100_000
    assert rows_of(load(tmp_path / "a?#%.db")) == {"t/1": {"v": "committed"}}
    assert files(tmp_path) == before


def test_frames_left_from_before_a_checkpoint_do_not_count(tmp_path, writer):
    writer.commit()
    writer.executescript("PRAGMA wal_checkpoint(RESTART); DELETE FROM t WHERE rowid = 2;")
    writer.execute("UPDATE t SET v = 'new'")
    assert rows_of(load(tmp_path / "a?#%.db")) == {"t/1": {"v": "new"}}


def test_a_torn_log_is_read_as_sqlite_recovers_it(tmp_path, writer):
    writer.rollback()
    writer.executescript("".join(f"INSERT INTO t VALUES ({n});" for n in range(6)))
    log, sizes = (tmp_path / "a?#%.db-wal").read_bytes()[:45_000], set()
    for seed in range(12):
        rng, torn, copy = random.Random(seed), bytearray(log), tmp_path / f"{seed}.db"
        torn[rng.randrange(8300, len(log))] ^= 1
        shutil.copy(tmp_path / "a?#%.db", copy)
        (tmp_path / f"{seed}.db-wal").write_bytes(torn)
        found = [row["v"] for row in rows_of(load(copy)).values()]
        with closing(sqlite3.connect(copy)) as database:
            assert found == [value for (value,) in database.execute("SELECT v FROM t")]
        sizes.add(len(found))
    assert len(sizes) > 2


def test_a_closed_wal_database_gzipped_and_on_standard_input(tmp_path, writer, monkeypatch):
    writer.close()
    content = (tmp_path / "a?#%.db").read_bytes()
    (tmp_path / "b.db.gz").write_bytes(gzip.compress(content))
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(content)))
    before = files(tmp_path)
    graphs = [load(tmp_path / "a?#%.db"), load(tmp_path / "b.db.gz"), registry.read("-", "sqlite", Hints())]
    assert [rows_of(graph) for graph in graphs] == [{"t/1": {"v": "committed"}}] * 3
    assert [len(graph.warnings) for graph in graphs] == [0, 1, 1]
    assert files(tmp_path) == before


def test_half_a_transaction_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db", isolation_level=None)) as database:
        database.executescript(
            "PRAGMA cache_size = 1; CREATE TABLE t(v); BEGIN; INSERT INTO t VALUES (zeroblob(300000));"
        )
        with pytest.raises(GslError, match="middle of a transaction"):
            load(tmp_path / "a.db")


def test_chinook():
    path = shared("data/chinook/Chinook_Sqlite.sqlite")
    graph = load(path)
    rows = rows_of(graph)
    assert (len({key.split("/")[0] for key in rows}), len(rows), graph.warnings) == (11, 15_607, ())
    assert rows["Invoice/1"]["Total"] == Fraction("1.98")
    assert rows["PlaylistTrack/1,3402"] == {"PlaylistId": 1, "TrackId": 3402}
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(path.read_bytes())
        query = 'SELECT name, "from" FROM sqlite_master, pragma_foreign_key_list(name)'
        keys = database.execute(query).fetchall()
        filled = sum(database.execute(f"SELECT count({key}) FROM {name}").fetchone()[0] for name, key in keys)
    links = links_of(graph)
    assert len(links) == filled
    assert all(target.endswith(f"/{rows[source][name]}") for source, name, target in links)
