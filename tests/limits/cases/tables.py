"""Tables, SQL, JSON and YAML that are past a limit."""

import gzip
import io
import sqlite3
from contextlib import closing

from tests.limits.case import Case
from tests.support import workbooks


def shown(name, content, says):
    return Case(lambda: {name: content()}, f"show {name}", says)


def table(width):
    return f"CREATE TABLE t ({', '.join(f'c{number} int' for number in range(width))});"


def generated():
    with closing(sqlite3.connect(":memory:")) as made:
        made.executescript(
            "CREATE TABLE t (a); INSERT INTO t VALUES (1);" + "INSERT INTO t SELECT a FROM t;" * 13
        )
        made.execute("ALTER TABLE t ADD g AS (zeroblob(1000000))")
        return made.serialize()


def one_long_text():
    import pyarrow as pa
    import pyarrow.parquet as pq

    saved, rows = io.BytesIO(), pa.table({"a": ["x" * 100_000_000]})
    pq.write_table(rows, saved, compression="zstd", use_dictionary=False, write_statistics=False)
    return saved.getvalue()


def repeated(rows, columns, text):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" office:value-type="string">'
    row = f'<table:table-row table:number-rows-repeated="{rows}">'
    return workbooks.ods(f"{row}{cell}<text:p>{text}</text:p></table:table-cell></table:table-row>")


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(12))
SHARING = '<row><c t="s"><v>0</v></c></row>' * 100_000
CORNERS = '<row r="1"><c r="A1"><v>1</v></c></row><row r="9999"><c r="XFD9999"><v>1</v></c></row>'

CASES = {
    "gzip": shown("a.csv.gz", lambda: gzip.compress(b"a" * 2**22) * 130, "expands to more than"),
    "json nesting": shown("a.json", lambda: "[" * 1_000_000, "limit of 500 levels"),
    "gsmm nesting": shown(
        "a.gsmm.json", lambda: '{"gsmm": 1, "model": ' + "[" * 100_000, "limit of 100 levels"
    ),
    "yaml aliases": shown("a.yaml", lambda: LAUGHS, "limit of 1,000,000 values"),
    "short rows": shown(
        "a.csv", lambda: "a" + "," * 30_000 + "\n" + "1\n" * 100_000, "needs a cell for each"
    ),
    "sql columns": shown("a.sql", lambda: table(5001), "limit of 5,000 columns"),
    "sql defaults": shown(
        "a.sql", lambda: f"{table(1000)} INSERT INTO t (c1) VALUES {'(1),' * 70_000}(1);", "over 200 cells"
    ),
    "sqlite values": shown("a.db", generated, "over 200 times"),
    "parquet": shown("a.parquet", one_long_text, "over 1,000 times"),
    "sheet area": shown("a.xlsx", lambda: workbooks.xlsx(CORNERS), "stray cells"),
    "shared texts": shown(
        "a.xlsx", lambda: workbooks.xlsx(SHARING, f"<si><t>{'x' * 32_000}</t></si>"), "over 200"
    ),
    "repeated texts": shown("a.ods", lambda: repeated(1000, 1000, "x" * 32_000), "over 200 times"),
}
