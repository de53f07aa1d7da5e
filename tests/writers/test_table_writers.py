import csv
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gsl_asp.compiler.shorthand import Shorthand
from gsl_asp.errors import GslError
from tests.support.cli import run
from tests.support.graphs import in_scratch_folder  # noqa: F401
from tests.support.shared import shared
from tests.support.written import awkward, block, load, save, seen, through


def query(sql, *arguments, name="out.db"):
    with closing(sqlite3.connect(name)) as database:
        return database.execute(sql, arguments).fetchall()


def database(script):
    with closing(sqlite3.connect("in.db")) as made:
        made.executescript(script)
    return load("in.db")


def tables(name="out.db"):
    return [row[0] for row in query("SELECT name FROM sqlite_master WHERE type = 'table'", name=name)]


def foreign_keys(name="out.db"):
    listed = 'SELECT ?1, "from", "table", "to" FROM pragma_foreign_key_list(?1)'
    return {key for table in tables(name) for key in query(listed, table, name=name)}


def columns(name="out.db", what="name, type, pk"):
    return {
        table: query(f"SELECT {what} FROM pragma_table_info(?)", table, name=name) for table in tables(name)
    }


def rows(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def test_a_database_keeps_its_keys_types_and_foreign_keys():
    graph = database("""
        CREATE TABLE p (a INT, b NVARCHAR(9), code TEXT UNIQUE, born DATE, x, PRIMARY KEY (b, a));
        CREATE TABLE c (id INTEGER PRIMARY KEY, a INT, b TEXT, code TEXT REFERENCES p (code), ok BOOLEAN,
          price NUMERIC(10,2), boss INT REFERENCES c (id), FOREIGN KEY (b, a) REFERENCES p (b, a));
        CREATE TABLE empty (id INTEGER PRIMARY KEY, c INT REFERENCES c (id));
        INSERT INTO p VALUES (1, 'x', '007', '2020-01-31', x'00ff'), (2, 'x', NULL, 'soon', 1.0),
          (3, 'x', 'z', 5, 9e999);
        INSERT INTO c VALUES (1, 2, 'x', '007', 1, 3, NULL), (2, 9, 'x', 'nowhere', 0, 0.1, NULL);""")
    assert save(graph, "out.db")[1] == ""
    assert seen(load("out.db")) == seen(graph)
    assert (columns(), foreign_keys()) == (columns("in.db"), foreign_keys("in.db"))


def test_a_foreign_key_need_not_spell_its_target_exactly():
    graph = database("""
        CREATE TABLE p (id INTEGER PRIMARY KEY, code TEXT COLLATE NOCASE UNIQUE);
        CREATE TABLE c (p TEXT REFERENCES p (id), code TEXT REFERENCES p (code));
        INSERT INTO p VALUES (1, 'ab'); INSERT INTO c VALUES ('1', 'AB');""")
    assert seen(through(graph, "out.db")) == seen(graph) and len(seen(graph)[1]) == 2
    assert foreign_keys() == foreign_keys("in.db") and query("PRAGMA foreign_key_check") == []


def test_a_declared_type_is_never_more_than_a_type():
    graph = database("""CREATE TABLE t (a "INT CHECK (0)", b "INT NOT NULL", c "x); DROP TABLE t; --");
                        INSERT INTO t VALUES (1, NULL, 2)""")
    assert seen(through(graph, "out.db")) == seen(graph)
    assert columns(what="type") == {"t": [("INTEGER",), ("",), ("INTEGER",)]}


def test_chinook_comes_back_from_a_property_graph_and_rdf():
    source = shared("data/chinook/Chinook_Sqlite.sqlite")
    for given, made in (source, "a.cypher"), ("a.cypher", "b.ttl"), ("b.ttl", "out.db"):
        assert run("convert", given, "-o", made).status == 0
    original = f"{source}"
    assert columns(what="name") == columns(original, "name") and foreign_keys() == foreign_keys(original)
    held = [
        [sorted(query(f"SELECT * FROM {t}", name=name)) for t in tables()] for name in ("out.db", original)
    ]
    assert held[0] == held[1] and sum(map(len, held[0])) == 15_607
    assert query("PRAGMA foreign_key_check") == []


def test_a_link_uses_the_columns_of_its_name():
    graph = block(
        "relational",
        '(a:P {n: 1, k: "x"}), (b:P {n: 1, k: "y"}), (:C {p: "y"})-[:p]->(b), (:C {p: "x"})-[:p]->(a)',
    )
    assert seen(through(graph, "out.db")) == seen(graph)
    assert foreign_keys() == {("C", "p", "P", "k")} and columns(what="pk")["P"] == [(0,), (1,)]


def test_a_link_without_a_value_gets_a_column_and_several_get_a_table():
    graph = block(
        "relational", '(a:P {tag: "x", tag: "y"})-[:boss]->(b:P), (a)-[:knows]->(a)-[:knows]->(b), ({n: 1})'
    )
    _, encoded = save(graph, "out.db")
    assert {table: query(f"SELECT * FROM {table}") for table in tables()} == {
        "P": [(1, 2), (2, None)],
        "rows": [(1,)],
        "P_knows": [(1, 1), (1, 2)],
        "P_tag": [(1, "x"), (1, "y")],
    }
    assert len(foreign_keys()) == 4 and "on added columns: 1" in encoded


def test_a_value_that_would_make_a_link_is_no_foreign_key():
    graph = block("relational", "(a:P {id: 1}), (:C {p: 1})-[:p]->(a), (:C {p: 1})")
    assert len(Shorthand(through(graph, "out.db")).links()[0]) == 1
    assert foreign_keys() == {("C", "p_id", "P", "id")}


def test_a_repeated_key_is_data():
    graph = load("in.sql", "CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t VALUES (1), (1);")
    assert "primary keys left undeclared" in save(graph, "out.db")[1]
    assert query("SELECT * FROM t") == [(1,), (1,)]


def test_too_many_columns_are_refused():
    graph = load("in.csv", ",".join(f"c{n}" for n in range(2001)) + "\n" + "x," * 2000 + "x\n")
    with pytest.raises(GslError, match="SQLite cannot hold the table `in`: too many columns"):
        save(graph, "out.db")


@pytest.mark.parametrize("seed", range(15))
def test_awkward_graphs_make_sound_databases_and_the_same_csv(seed):
    graph = awkward(seed, "relational")
    back = through(graph, "out.db")
    assert query("PRAGMA integrity_check") == [("ok",)] and query("PRAGMA foreign_key_check") == []
    assert len(Shorthand(back).links()[0]) >= len(Shorthand(graph).links()[0])
    files, _ = save(graph, "out.csv", "csv")
    assert all(len(set(map(len, rows(file)))) == 1 for file in files)
    assert sum(len(rows(file)) - 1 for file in files) == len(Shorthand(back).entities())


def test_the_csv_spectrum_comes_back():
    files = sorted(shared("data/csv-spectrum/csvs").glob("*.csv"))
    assert len(files) > 5
    for file in files:
        graph = load(file)
        assert seen(through(graph, file.name, "csv")) == seen(graph)


def test_cells_stay_as_they_are():
    _, encoded = save(block("relational", '(:t {a: "=1+1", b: " x\\r"}), (:t {a: null})'), "out.tsv", "csv")
    assert Path("out.tsv").read_bytes() == b'a\tb\n=1+1\t" x\r"\n\t\n'
    assert 'may take for formulas, written as they are: 1, such as "=1+1"' in encoded


def test_names_and_values_are_no_sql():
    name = 'a"); DROP TABLE t; --'
    graph = block("relational", f'(:t {{n: 1}}), (:`{name}` {{`{name}`: "\'); DROP TABLE t; --"}})')
    assert seen(through(graph, "out.db")) == seen(graph)


def test_files_differ_on_every_file_system():
    files, _ = save(block("relational", "(:`\u00e9` {n: 1}), (:`E\u0301` {n: 2})"), "out.csv", "csv")
    assert [Path(file).name for file in files] == ["\u00e9.csv", "E\u0301_2.csv"]


def test_several_tables_are_files_in_a_folder():
    graph = block("relational", "(:a {n: 1}), (:`../b` {n: null})")
    files, _ = save(graph, "out.csv", "csv")
    assert {Path(file).as_posix(): rows(file) for file in files} == {
        "out/a.csv": [["n"], ["1"]],
        "out/_._b.csv": [["n"], [""]],
    }
    assert save(graph, "out", "csv")[0] == files
