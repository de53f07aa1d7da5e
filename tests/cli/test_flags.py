"""What holds for the flags of all commands."""

import json
from pathlib import Path

import pytest

from tests.support.cli import make_database, run, write


@pytest.mark.parametrize("command", ["--vers", "check rules.gsl person.csv --form json", "models --out x"])
def test_a_flag_cannot_be_abbreviated(command):
    assert run(*command.split())[:2] == (2, "")


@pytest.mark.parametrize(
    "command",
    [
        "check rules.gsl person.csv",
        "test rules.gsl",
        "match (n) person.csv",
        "compare rules.gsl person.csv",
        "analyze rules.gsl --max-nodes 1",
        "show person.csv",
        "design schema.sql",
        "models xml",
    ],
)
def test_the_suffix_of_the_output_chooses_the_format(command):
    assert run(*command.split(), "-o", "out.json").status == 0
    assert json.loads(Path("out.json").read_bytes()) == run(*command.split(), "--format", "json").json


def test_other_suffixes():
    run("match", "({age: a})", "person.csv", "-o", "out.CSV")
    run("match", "({age: a})", "person.csv", "-o", "text.csv", "--format", "text")
    run("compare", "rules.gsl", "person.csv", "-o", "out.tex")
    assert (Path("out.CSV").read_bytes(), Path("text.csv").read_bytes()) == (b"a\r\n36\r\n", b'a\n"36"\n')
    assert b"\\begin{" in Path("out.tex").read_bytes()


@pytest.mark.parametrize("flag", ["-o", "--baseline", "--write-baseline", "--scheduler"])
def test_an_empty_name_is_refused(flag):
    done = run("check", "rules.gsl", "person.csv", flag, "")
    assert (done.status, "it is empty" in done.err) == (2, True)


@pytest.mark.parametrize(
    "command",
    [
        "check rules.gsl person.csv --max-nodes 5",
        "test rules.gsl --max-rounds 5",
        "query query.gsl person.csv --max-results 5",
        "query query.gsl person.csv --as json",
        "repair rules.gsl person.csv --as json",
    ],
)
def test_a_flag_that_would_do_nothing_is_refused(command):
    done = run(*command.split())
    assert (done.status, "does nothing without" in done.err) == (2, True)


@pytest.mark.parametrize(
    "command",
    ["check person.csv", "repair person.csv", "compare person.csv", "compile", "analyze --max-nodes 1"],
)
def test_every_command_can_skip_part_of_a_schema_and_says_so_once(command):
    write("odd.sql", "CREATE TABLE person (age TEXT NOT NULL CHECK (home_made(age)));")
    write("person.csv", "age\n36\n")
    name, *rest = command.split()
    assert "--skip-unsupported" in run(name, "odd.sql", *rest).err
    done = run(name, "odd.sql", *rest, "--skip-unsupported")
    assert (done.status, done.err.lower().count("home_made")) == (0, 1), done.err


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8"])
def test_the_encoding_holds_for_a_schema_that_needs_it(encoding):
    write("s.sql", "CREATE TABLE t (name TEXT CHECK (name <> 'Zoë'));".encode(encoding))
    assert (
        run("check", "s.sql", write("t.csv", "name\nZoë\n".encode("cp1252")), "--encoding", "cp1252")[0] == 1
    )


def test_two_sources_that_show_as_one_name_are_both_listed():
    make_database(write("script", "CREATE TABLE t (a INT); INSERT INTO t VALUES (1);"), "t.db")
    both = "sqlite:///t.db?timeout=1", "sqlite:///t.db?timeout=2"
    assert run("match", "({a: a})", *both, "--format", "json").json == [{"a": 1}, {"a": 1}]
