"""Database URLs, and the output of pg_dump, on a real server."""

import socket
import sqlite3
import sys
import traceback
from contextlib import closing
from datetime import UTC, date, datetime
from fractions import Fraction

import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.input import Hints
from gsl_asp.formats.sql import snapshot
from gsl_asp.formats.sql.sqlite_values import binary
from gsl_asp.values.types import NonFinite
from tests.formats.test_tables import links_of, rows_of
from tests.support import postgresql
from tests.support.cli import run, write
from tests.support.postgresql import PASSWORD
from tests.support.sql import facts, load, load_together, read, typed

SHOP = r"""
CREATE SCHEMA archive;
CREATE TYPE mood AS ENUM ('sad', 'ok');
CREATE DOMAIN year AS integer CHECK (VALUE > 1900);
CREATE TABLE kinds (
    id serial PRIMARY KEY, big bigint, price numeric(8,2), ratio float8, small real, cash money, yes boolean,
    day date, moment timestamp(3), zoned timestamptz, clock time, span interval, name varchar(20), code char(5),
    note text DEFAULT 'none', raw bytea, tags text[], numbers int[], doc jsonb, uid uuid, host inet,
    feeling mood, born year, bits bit(3), twice bigint GENERATED ALWAYS AS (big * 2) STORED
);
INSERT INTO kinds VALUES
    (DEFAULT, -7, 2, 0.1, 0.1, 1234.5, true, '2020-01-31', '2020-01-31 10:00:00.5', '2020-01-31 10:00+05:30', '10:00',
     '1 day', 'O''Neil; --', 'ab', E'a\tb\nc\\d\r\n\\.\n\\N é', '\x00ff', '{a,"b c"}', '{1,2}', '{"a": [1]}',
     'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '192.0.2.1', 'ok', 1999, B'101'),
    (DEFAULT, NULL, 'NaN', '-Infinity', 1e20, -3, false, NULL, NULL, NULL, NULL, NULL, '', '007', NULL, '', '{}',
     NULL, 'null', NULL, NULL, NULL, NULL, NULL);
CREATE TABLE "Order ""%s"" :x" (
    n int GENERATED ALWAYS AS IDENTITY, "part no" int, kind int REFERENCES kinds ON DELETE SET NULL,
    PRIMARY KEY (n, "part no"), CHECK (n > 0)
) WITH (fillfactor = 70);
INSERT INTO "Order ""%s"" :x" ("part no", kind) VALUES (1, 1), (2, NULL);
CREATE TABLE archive.kinds (id int PRIMARY KEY, was int);
INSERT INTO archive.kinds VALUES (1, 2), (2, 99);
ALTER TABLE archive.kinds ADD FOREIGN KEY (was) REFERENCES public.kinds NOT VALID;
CREATE TABLE sale (id int PRIMARY KEY, kind int REFERENCES kinds) PARTITION BY RANGE (id);
CREATE TABLE sale_low PARTITION OF sale FOR VALUES FROM (0) TO (10);
CREATE TABLE sale_high PARTITION OF sale FOR VALUES FROM (10) TO (99);
INSERT INTO sale VALUES (1, 1), (11, 2);
CREATE TABLE refund (sale int REFERENCES sale);
CREATE TABLE late_refund (days int) INHERITS (refund);
INSERT INTO refund VALUES (11);
INSERT INTO late_refund VALUES (1, 30);
CREATE TABLE nothing ();
CREATE VIEW cheap AS SELECT id FROM kinds WHERE price < 5;
CREATE MATERIALIZED VIEW counted AS SELECT count(*) FROM kinds;
CREATE FUNCTION touch() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN DELETE FROM refund; RETURN NEW; END $$;
CREATE PROCEDURE wipe() LANGUAGE sql BEGIN ATOMIC DELETE FROM refund; DELETE FROM sale; END;
CREATE TRIGGER touched BEFORE INSERT ON kinds FOR EACH ROW EXECUTE FUNCTION touch();
CREATE RULE kept AS ON DELETE TO cheap DO INSTEAD (DELETE FROM refund; DELETE FROM sale);
CREATE UNIQUE INDEX ON kinds (lower(name));
COMMENT ON TABLE kinds IS 'it''s; all';
GRANT SELECT, INSERT ON kinds TO PUBLIC;
SELECT lo_from_bytea(0, 'large');
"""


@pytest.fixture(scope="module")
def server():
    with postgresql.running() as started:
        yield started


@pytest.fixture(scope="module")
def shop(server):
    return server.create(SHOP)


def test_values_have_their_declared_types(server, shop):
    rows = rows_of(load(server.url(shop)))
    expected = {
        "big": -7,
        "price": Fraction(2),
        "ratio": Fraction("0.1"),
        "small": Fraction("0.1"),
        "yes": True,
        "cash": Fraction("1234.5"),
        "day": date(2020, 1, 31),
        "clock": "10:00:00",
        "span": "1 day",
        "moment": datetime(2020, 1, 31, 10, 0, 0, 500_000, UTC),
        "zoned": datetime(2020, 1, 31, 4, 30, tzinfo=UTC),
        "name": "O'Neil; --",
        "code": "ab",
        "note": "a\tb\nc\\d\r\n\\.\n\\N é",
        "raw": binary(b"\0\xff"),
        "tags": '{a,"b c"}',
        "numbers": "{1,2}",
        "feeling": "ok",
        "born": 1999,
        "bits": "101",
        "twice": -14,
    }
    for column, value in expected.items():
        assert typed(rows["public.kinds/1"][column]) == typed(value), column
    second = rows["public.kinds/2"]
    assert (second["price"], second["name"], second["code"], second["note"]) == (
        NonFinite.NAN,
        "",
        "007",
        None,
    )


def test_keys_partitions_and_schemas(server, shop):
    graph = load(server.url(shop).replace("postgresql:", "postgres:"))
    assert sorted(links_of(graph)) == [
        ('Order "%s" :x/1,1', "kind", "public.kinds/1"),
        ("archive.kinds/1", "was", "public.kinds/2"),
        ("refund/1", "sale", "sale/11"),
        ("sale/1", "kind", "public.kinds/1"),
        ("sale/11", "kind", "public.kinds/2"),
    ]
    assert "the view `cheap` is not read" in graph.assumptions


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--inserts",
        "--column-inserts --rows-per-insert=2 --on-conflict-do-nothing",
        "--clean --quote-all-identifiers",
        "--clean --if-exists --create --encoding=LATIN1",
        "--load-via-partition-root --disable-dollar-quoting",
    ],
)
def test_pg_dump_gives_what_the_server_has(server, shop, options):
    assert facts(read(server.dump(shop, *options.split()))) == facts(load(server.url(shop)))


def test_dumps_of_data_and_of_the_schema_are_combined(server, shop, tmp_path):
    write(tmp_path / "data.sql", server.dump(shop, "--data-only", "--disable-triggers"))
    write(tmp_path / "schema.sql", server.dump(shop, "--schema-only"))
    assert facts(load_together(tmp_path)) == facts(load(server.url(shop)))


def test_a_dump_that_is_cut_off_anywhere_is_an_error(server, shop):
    content = server.dump(shop, "--table=archive.kinds")
    for end in range(40, content.index(b"dump complete"), 23):
        with pytest.raises(GslError, match="cut off"):
            read(content[:end])
    with pytest.raises(GslError, match="pg_restore"):
        read(server.dump(shop, "--format=custom", "--schema-only"))


def test_a_concurrent_write_is_not_seen_and_nothing_can_be_written(server, monkeypatch):
    name = server.create("CREATE TABLE a (n int); CREATE TABLE b AS SELECT 1 n; INSERT INTO a VALUES (1)")
    fetch, modes = snapshot._fetch, []

    def fetch_and_write(connection, *arguments):
        fetch(connection, *arguments)
        modes.append(connection.exec_driver_sql("SHOW transaction_read_only").scalar())
        with server.connect(name) as writer:
            writer.execute("UPDATE a SET n = n + 1; UPDATE b SET n = n + 1; INSERT INTO b VALUES (0)")
            with pytest.raises(Exception, match="lock timeout"):
                writer.execute("SET lock_timeout = 20; TRUNCATE b")

    monkeypatch.setattr(snapshot, "_fetch", fetch_and_write)
    assert rows_of(load(server.url(name))) == {"a/1": {"n": 1}, "b/1": {"n": 1}}
    assert modes == ["on", "on"]
    monkeypatch.undo()
    assert rows_of(load(server.url(name)))["a/1"] == {"n": 3}


def test_rows_that_the_user_may_not_see_are_an_error(server):
    name = server.create(f"CREATE TABLE t AS SELECT 1 n; CREATE USER guest PASSWORD '{PASSWORD}'")
    with pytest.raises(GslError, match="permission denied for table t"):
        load(server.url(name, "guest"))
    with server.connect(name) as connection:
        connection.execute("GRANT SELECT ON t TO guest; ALTER TABLE t ENABLE ROW LEVEL SECURITY")
    with pytest.raises(GslError, match="row-level security"):
        load(server.url(name, "guest"))


@pytest.mark.parametrize("format", ["text", "json"])
def test_a_report_names_the_row_and_not_the_password(server, shop, tmp_path, format):
    rules = write(tmp_path / "r.gsl", "constraint c { match (r:kinds {was: k}) require (r)-[:was]->() }")
    status, out, err = run("check", rules, server.url(shop), "--format", format)
    assert status == 1
    assert "archive.kinds/2" in out
    assert PASSWORD not in out + err


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("postgresql://owner:hunter2@{at}/postgres", "password authentication failed"),
        ("postgresql://owner@{at}/postgres?password=hunter2", "password authentication failed"),
        ("postgresql://owner:hunter2@{at}/postgres?sslmode=hunter2", "sslmode"),
        ("postgresql://owner:a@hunter2@{at}/postgres", "cannot be understood"),
        ("postgresql://owner:hunter2@127.0.0.1:port/postgres", "cannot be understood"),
        ("postgresql://owner:a/hunter2@{at}/postgres", "password authentication failed"),
        ("mysql://owner:hunter2@{at}", "names no database"),
        ("postgresql://owner@host:hunter2@{at}/postgres", "cannot be understood"),
        ("postgresql://owner:x@{at}/postgres?password=a@hunter2", "cannot be understood"),
        ("postgresql://{at}?password=a@hunter2", "cannot be understood"),
        ("postgresql://owner:hunter2/postgres", "cannot be understood"),
        (f"postgresql://owner:{PASSWORD}@{{at}}/postgres&password=hunter2", "FATAL: +database"),
    ],
)
def test_no_error_holds_the_password(server, url, cause):
    with pytest.raises(GslError, match=cause) as raised:
        load(url.format(at=f"127.0.0.1:{server.port}"))
    assert "hunter2" not in "".join(traceback.format_exception(raised.value)) + repr(raised.value)
    assert raised.value.__context__ is None


def test_a_database_that_declares_no_encoding(server):
    with server.connect("postgres") as connection:
        connection.execute("CREATE DATABASE old ENCODING SQL_ASCII TEMPLATE template0")
    with server.connect("old") as connection:
        connection.execute("CREATE TABLE t AS SELECT 'Zoë'::text AS name".encode())
    assert rows_of(load(server.url("old"))) == {"t/1": {"name": "Zoë"}}


@pytest.fixture
def offline(monkeypatch):
    for name in "socket", "getaddrinfo":
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("the network is used"))


@pytest.mark.parametrize("scheme", ["https", "s3", "file", "mssql+pyodbc"])
def test_other_urls_are_refused(offline, scheme):
    status, _, err = run("show", f"{scheme}://me:hunter2@data.invalid/x.csv")
    assert status == 2
    assert f"starts with `{scheme}://` is not read" in err
    assert "hunter2" not in err


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("postgresql:/me:hunter2@data.invalid/shop", "postgresql:/me:***@data.invalid/shop"),
        (" postgresql://me:hunter2@data.invalid/shop", " postgresql://me:***@data.invalid/shop"),
        ("jdbc:postgresql://data.invalid/shop?password=hunter2", "jdbc:postgresql://data.invalid/shop"),
        ("mssql://data.invalid:1433;PWD=hunter2", "mssql://data.invalid:1433;PWD=***"),
        ("host=data.invalid password=hunter2", "host=data.invalid password=***"),
        ("password=hunter2 host=data.invalid", "password=***"),
        ("sqlite:///C:/a@b.db", "sqlite:///C:/a@b.db"),
        ("password=1/a:b@c?.csv", "password=1/a:b@c?.csv"),
    ],
)
def test_what_is_nearly_a_url_keeps_its_password_too(offline, tmp_path, name, shown):
    assert without_secrets(name) == shown
    rules = write(tmp_path / "r.gsl", "constraint c { match (r:t) assert true }")
    for command in (
        ("show", name),
        ("check", rules, name, "--format=json"),
        ("check", rules, name, "--combine"),
    ):
        status, out, err = run(*command)
        assert status == 2
        assert "hunter2" not in out + err


def test_the_input_of_a_url_does_not_show_it():
    assert "hunter2" not in repr(registry.identify("mysql://me:hunter2@data.invalid/shop", None, Hints()))


@pytest.mark.parametrize(("extra", "driver"), [("postgresql", "psycopg"), ("mysql", "pymysql")])
def test_a_missing_driver_names_its_extra(offline, monkeypatch, extra, driver):
    monkeypatch.setitem(sys.modules, driver, None)
    status, _, err = run("show", f"{extra}://me:hunter2@data.invalid/shop")
    assert status == 2
    assert f'pip install ".[{extra}]"' in err


def test_an_sqlite_url_is_its_file_and_creates_none(tmp_path):
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        database.executescript("CREATE TABLE t (n); INSERT INTO t VALUES (1)")
    assert rows_of(load(f"sqlite:///{tmp_path / 'a.db'}")) == {"t/1": {"n": 1}}
    with pytest.raises(GslError, match="cannot read this file"):
        load(f"sqlite:///{tmp_path / 'b.db'}")
    assert [path.name for path in tmp_path.iterdir()] == ["a.db"]
