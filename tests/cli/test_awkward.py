"""Users' text cannot steer a terminal or a CI server, and no password is shown or stored."""

import io
import json
import sys
from pathlib import Path

import pytest

from gsl_asp.cli.main import main
from tests.support.cli import make_database, run, write

ODD = "\x1b[2J\x9b\x07\u202e"
URL = "postgresql://ada:hunter2@/db?host=/absent"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="it refuses such names")
@pytest.mark.parametrize(
    "command",
    [
        *(f"check RULES DATA --stats --format {name}" for name in ("text", "csv", "junit", "github")),
        "check RULES absentODD.csv --rule cODD",
        "check RULES DATA --rule ODD",
        "models --ODD",
        "match ({[k]:v}) DATA person.csv",
        "match ({[k]:v}) DATA --format csv",
        "query RULES DATA",
        "repair RULES DATA",
        "compare RULES DATA --format latex",
        "compile RULES DATA",
        "show DATA",
        "show RULES",
        "infer DATA",
        "convert DATA outODD.ttl",
    ],
)
@pytest.mark.parametrize("stream", [Terminal, io.StringIO])
def test_nothing_steers_a_terminal(command, stream, monkeypatch):
    data = write(f"d{ODD}.json", json.dumps({f"k{ODD}": {"v": ODD}}))
    rules = f'constraint `c{ODD}` {{ match (n {{v: v}}) assert false message "{{v}} {{n}}" }}'
    rules = write(f"r{ODD}.gsl", rules + "query q { match (n {v: v}) require (n {w: v}) }")
    out, err = stream(), stream()
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    names = {"RULES": str(rules), "DATA": str(data)}
    main([names.get(word, word.replace("ODD", ODD)) for word in command.split()])
    is_exact = stream is io.StringIO and any(word in command for word in ("csv", "junit", "compile", "infer"))
    said = err.getvalue() + out.getvalue()
    assert "[2J" in said and "internal error" not in said
    assert not set("\x1b\x9b\x07\u202e") & set(err.getvalue() if is_exact else said), said


def test_nothing_is_a_command_in_the_log_of_a_job():
    write("person.csv", "age\n##[group]x ##vso[task.complete]\n")
    done = run("check", "rules.gsl", "person.csv", "##[group].csv")
    assert r"\x23#[group]x \x23#vso[task.complete]" in done.out and r"\x23#[group].csv" in done.err


@pytest.mark.parametrize(
    "command",
    [
        "URL",
        "check URL rules.gsl",
        "check rules.gsl person.csv --baseline URL",
        "check rules.gsl person.csv --report=json=URL",
        "check rules.gsl person.csv --format=URL",
        "check rules.gsl person.csv --database=URL",
        "check rules.gsl person.csv --from URL",
        "check rules.gsl person.csv --scheduler ada:hunter2@localhost",
        "check rules.gsl jdbc:postgresql://localhost/db?password=hunter2",
        "check rules.gsl host=localhost;password=hunter2",
        "check rules.gsl ada:hunter2@localhost/db",
        "test rules.gsl URL",
        "match URL person.csv",
        "convert person.csv URL",
        "import schema.sql URL",
        "design URL",
        "analyze rules.gsl URL",
        "models URL",
    ],
)
def test_a_misplaced_password_is_not_shown(command, monkeypatch):
    monkeypatch.setenv("GSL_TRACEBACK", "1")
    done = run(*command.replace("URL", URL).split())
    assert done.status == 2 and "hunter2" not in done.out + done.err


def test_a_pattern_or_a_file_may_look_like_a_login():
    data = write("password=a@b.csv", "password\nx\n")
    assert run("match", '(u) where u.password = "x"', data, "--format", "json").json


def test_no_report_or_baseline_holds_a_password():
    make_database(write("script", "CREATE TABLE person (age INT); INSERT INTO person VALUES (5);"), "p.db")
    reports = [f"--report=out.{suffix}" for suffix in ("txt", "json", "jsonl", "csv", "xml", "sarif", "html")]
    sources = "sqlite:///p.db?password=hunter2", "oracle://ada:hunter2@/db", "oracle://ada@/db"
    done = run("check", "rules.gsl", *sources, *reports, "--format=github", "--write-baseline=out.base")
    written = [path.read_text(encoding="utf-8") for path in Path().glob("out.*")]
    assert len(written) == 8 and "sqlite:///p.db" in Path("out.base").read_text(encoding="utf-8")
    assert "hunter2" not in "".join([done.out, done.err, *written])


def test_a_panic_in_a_library_is_no_verdict(monkeypatch):
    class Panic(BaseException):
        pass

    def panic(*_):
        raise Panic

    monkeypatch.setattr("gsl_asp.formats.registry.read", panic)
    assert main(["check", "rules.gsl", "person.csv"]) == 2
