"""Tables, SQL, JSON, YAML, the exchange format and wide rows."""

import sqlite3
import struct
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.exchange import fast
from gsl_asp.formats.exchange import reader as exchange
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.sql import dump
from gsl_asp.formats.tabular import xlsx
from tests.fuzz.target import Target, reader
from tests.support import workbooks

CSV = (
    'Sales\n\nid;name;price;day;paid\n1;"Zoë ""Z""";1.234,5;31.01.2020;TRUE\n2;"a\nb";−2,5;1 Feb 2020 3:04 PM;False\n',
    "sep=|\r\n|a|b|\r\n0|1,234.5|2020/01/31|\r\n\r\nTotal|7||\r\n",
    "# one\n# two\na, b\n1, 2\n",
    'only\n""\n\nx\n'.encode("utf-16"),
)
JSON = (
    '{"a": [1, 2.5e3, [null, {}], "\\u00e9\\n"], "b": {"c": true, "c": NaN}, "d": []}',
    '{"a": 1}\n{"a": [-0]}\n',
)
YAML = (
    "%YAML 1.2\n---\nd: &d {a: 0x1F, b: !!float 1}\n"
    "l:\n  - <<: [*d, {c: ~}]\n    &k e: !Ref x%21\n  - *k : |\n      t\n"
    "---\n---\n- ? a\n  : 'b'\n- \"\\u00e9\"\n- [.inf, 1e3, !<tag:x%41> y]\n",
)
GSMM = (
    r"""{"gsmm": 1, "model": {"gsl": ["model m {", "node <oid: id, v: any>", "edge <>",
"annotation a <link: link, from: node, n: decimal>", "}"]},
"nodes": [{"id": "a", "labels": [1, {"record": {"x": {"set": [{"decimal": "1/3"}, {"date": "2020-01-31"}]}}}]},
{"id": "b\n", "labels": [{"iri": "x:y"}, {"typed": {"value": 7, "datatype": "x:int", "lexical": "07"}}]},
{"id": "c", "labels": [null, {"text": {"value": "chat", "lang": "fr"}}]}],
"edges": [{"from": "a", "to": "c"}], "annotations": {"a": [{"from": "a", "n": 2.5}]}}""",
    """{"nodes": [{"id": "a", "labels": [{"interval": "[2020-01-31,now)"}, {"datetime": "2020-01-31T12:00:00Z"}]}],
"edges": [{"from": "a", "to": "a", "labels": ["x"]}], "model": "plain", "gsmm": 1}""",
)
CBT = (
    "-" * 40 + '\nada\n  f:q      @ 2020/01/31-12:00:00.000000\n    "a\\x00\\u00e9\\n"\n'
    "  f:r      @ 2020/01/31-12:00:00.000001 [x]\n    one\n    two\n",
    ',info,,work\n,name,age,role\nada,"A,da",36@1700000000000000,x\nbob,Bob,,\n',
)
HBASE = (
    "hbase> scan 'ns:t'\nROW      COLUMN+CELL\n ada     column=f:q, timestamp=2020-01-31T12:00:00.5, val\n"
    "         ue=\\xFFa\n bob     column=f:, timestamp=2, type=DeleteFamily\n2 row(s)\n",
    '{"Row": [{"key": "YQ==", "Cell": [{"column": "Zjpx", "timestamp": 1, "$": "Yg=="}]}]}{"Row": {"@key": "Yg=="}}',
    '<?xml version="1.0"?><CellSet><Row key="YQ=="><Cell column="Zjpx" timestamp="1">Yg==</Cell></Row></CellSet>',
)
SQL = {
    "sqlite": (
        """PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE [a] (id INTEGER PRIMARY KEY, t TEXT COLLATE NOCASE UNIQUE, r REAL DEFAULT -1.5, g AS (id * 2));
CREATE TABLE b (a REFERENCES a (t), d DATE, x BLOB, CHECK (d > 0));
INSERT OR REPLACE INTO a VALUES (1, 'x''y', 1e3), (0x10, replace('a', 'a', char(10)), Inf);
INSERT INTO b VALUES (unistr('\\u00e9'), '2020-01-31', X'00');
INSERT INTO a DEFAULT VALUES;
COMMIT;
""",
        """CREATE TABLE a (x, y); CREATE UNIQUE INDEX i ON a (x); INSERT INTO a VALUES (1, 2); DELETE FROM a;
CREATE TRIGGER t AFTER INSERT ON a BEGIN SELECT 1; END; ALTER TABLE a RENAME x TO z; ALTER TABLE a RENAME TO b;
ALTER TABLE b DROP COLUMN y; DROP INDEX i; INSERT INTO sqlite_sequence VALUES ('b', 1);
""",
    ),
    "postgres": (
        r"""SET search_path = s; CREATE DOMAIN d AS int CHECK (VALUE > 0); CREATE TYPE e AS ENUM ('a');
CREATE TABLE a (id serial PRIMARY KEY, n d, m money, b bytea, l text[], t timestamptz DEFAULT now());
COPY a (id, m, b) FROM stdin;
1	$1,000.00	\\x00
2	\N	\303\251
\.
SELECT setval('a_id_seq', 2, true);
INSERT INTO a (n, l, b) VALUES ('1'::int + 1, ARRAY['a', NULL], E'\u00e9') ON CONFLICT DO NOTHING;
ALTER TABLE ONLY a ALTER n TYPE text USING n::text, ADD CONSTRAINT f FOREIGN KEY (n) REFERENCES a (id);
""",
        """CREATE TABLE p (k int GENERATED ALWAYS AS IDENTITY (START 5),
  g text GENERATED ALWAYS AS (k || $$x$$) STORED);
CREATE TABLE q PARTITION OF p DEFAULT; CREATE TABLE r (LIKE p INCLUDING ALL) INHERITS (p);
ALTER TABLE p ATTACH PARTITION r DEFAULT; INSERT INTO q (k) VALUES (DEFAULT); TRUNCATE r RESTART IDENTITY;
CREATE TABLE z (d date); INSERT INTO z VALUES (to_date('2020', 'YYYY')); DROP TABLE z;
CREATE TYPE e AS ENUM ('a'); CREATE DOMAIN d int; CREATE TABLE y (e e, d d); ALTER TYPE e ADD VALUE 'b' AFTER 'a';
ALTER DOMAIN d ADD CONSTRAINT c CHECK (VALUE > 0); ALTER DOMAIN d DROP CONSTRAINT c; ALTER TYPE e RENAME TO f;
CREATE RULE u AS ON INSERT TO y DO NOTHING; INSERT INTO y VALUES ('a'::char(1), 1.5::numeric(2, 1)); DROP TYPE g;
""",
    ),
    "mysql": (
        r"""/*!40101 SET NAMES utf8, sql_mode='NO_AUTO_VALUE_ON_ZERO' */; USE `d`;
CREATE TABLE `a` (id int AUTO_INCREMENT, t varchar(9), b bit(1), x blob, PRIMARY KEY (id), UNIQUE KEY u (t),
  KEY k (b)) AUTO_INCREMENT=7 COLLATE=utf8_bin; # note
INSERT IGNORE INTO a VALUES (NULL, 'a\'b', b'1', _binary 'x'), (1, "c", 0x01, unhex('00'));
DELIMITER //
CREATE PROCEDURE p() BEGIN DELETE FROM a; END//
DELIMITER ;
ALTER TABLE a CHANGE t s text FIRST, ADD c date DEFAULT '2020-1-2' AFTER id, MODIFY b int, DROP KEY u;
CREATE TABLE b LIKE a; RENAME TABLE b TO c; REPLACE c VALUES ();
""",
    ),
    "tsql": (
        """USE [d]
GO
IF OBJECT_ID('a') IS NOT NULL BEGIN DROP TABLE a END
CREATE TABLE [dbo].[a] (id int IDENTITY(1, 2) PRIMARY KEY CLUSTERED, t nvarchar(max), d datetime2, b bit, g AS t + 'x')
CREATE TABLE #t (x int)
SET DATEFORMAT dmy
INSERT [a] (t, d) VALUES (N'a' + nchar(10), CAST(N'2020-01-31T00:00:00' AS DateTime2)), ('b', '31/01/2020')
GO
ALTER TABLE a WITH CHECK ADD CONSTRAINT c DEFAULT ((0)) FOR b, FOREIGN KEY (id) REFERENCES a
ALTER TABLE a ALTER COLUMN t int
""",
    ),
}
SHEET = (
    b'<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>b</t></is></c></row>'
    b'<row r="2"><c r="A2" s="1"><v>43861.5</v></c><c r="B2" t="e"><f>1/0</f><v>#N/A</v></c></row>'
    b'<row><c s="2"><v>1.5</v></c><c t="b"><v>1</v></c></row><row r="5"><c r="A5"><f>1</f></c><c r="AB5"/></row>'
)
PAGE = 512


def database():
    with closing(sqlite3.connect(":memory:")) as made:
        made.executescript(
            f"""PRAGMA page_size = {PAGE};
            CREATE TABLE a (k TEXT COLLATE NOCASE PRIMARY KEY, d DATE, g AS (k || d)) WITHOUT ROWID;
            CREATE TABLE b (a REFERENCES a, n NUMERIC, FOREIGN KEY (n) REFERENCES b (n));
            CREATE VIEW v AS SELECT 1;
            INSERT INTO a VALUES ('x', '2020-01-31'); INSERT INTO b VALUES ('X', 1.5), (x'00', 2);"""
        )
        return made.serialize()


def read_with_log(content):
    """`content` is frames without their checksums, which no mutation would keep right."""

    def summed(data, first, second):
        for one, other in struct.iter_unpack("<II", data):
            first = (first + one + second) % 2**32
            second = (second + other + first) % 2**32
        return first, second

    log = struct.pack(">6I", 0x377F0682, 3007000, PAGE, 0, 0, 0)
    sums = summed(log, 0, 0)
    log += struct.pack(">II", *sums)
    for start in range(0, len(content), 8 + PAGE):
        frame = content[start : start + 8 + PAGE].ljust(8 + PAGE, b"\0")
        sums = summed(frame, *sums)
        log += frame[:8] + struct.pack(">4I", 0, 0, *sums) + frame[8:]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.db").write_bytes(DATABASE)
        Path(folder, "a.db-wal").write_bytes(log)
        return registry.read(str(Path(folder, "a.db")), None, Hints())


def read_both_ways(content):
    """What the quick reader of large exchange files takes, the strict one takes too."""
    source = Input("data.gsmm.json", content, "data")
    quick = fast.read(source, exchange.read_strictly) if content else None
    try:
        exchange.recognises(source)
        return exchange.read_strictly(source)
    except GslError:
        assert quick is None
        raise


def located(read):
    """Ids and places are worked out on demand."""

    def read_all(content):
        graph = read(content)
        nodes = np.arange(graph.size, dtype=np.int32)
        assert len(set(graph.ids(nodes))) == len(graph.places(nodes)) == graph.size
        return graph

    return read_all


def script(dialect):
    return lambda content: dump.read(Input("data.sql", content, "data", hints=Hints(dialect=dialect)))


def sheet(rows):
    return xlsx.read(Input("data.xlsx", workbooks.xlsx(rows, "<si><t>a</t></si>"), "data"))


DATABASE = database()
_READERS = {
    "csv": reader("csv", *CSV),
    "json": reader("json", *JSON),
    "jsonl": reader("jsonl", *JSON, "[1]\n2\n"),
    "yaml": reader("yaml", *YAML),
    "gsmm": Target(read_both_ways, GSMM),
    "cbt": reader("cbt", *CBT),
    "hbase": reader("hbase", *HBASE),
    "sql": reader("sql", *(text for texts in SQL.values() for text in texts)),
    **{f"sql-{dialect}": Target(script(dialect), texts) for dialect, texts in SQL.items()},
    "sqlite": reader("sqlite", DATABASE),
    "sqlite-log": Target(read_with_log, [struct.pack(">II", 3, 3) + DATABASE[-PAGE:]]),
    "xlsx": reader("xlsx", workbooks.xlsx(SHEET, "<si><t>a</t></si>")),
    "xlsx-sheet": Target(sheet, [SHEET]),
}
TARGETS = {name: target._replace(parse=located(target.parse)) for name, target in _READERS.items()}
