"""No command overwrites an input, and an old output stays whole until the new one is."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from gsl_asp.errors import GslError
from gsl_asp.output import Spool, write_whole
from tests.support.cli import make_database, run, run_python, write

XSD = '<schema xmlns="http://www.w3.org/2001/XMLSchema">{}</schema>'
WRITING = [
    "check rules.gsl person.csv --write-baseline base.json --report other.xml",
    "test rules.gsl",
    "match (n) person.csv",
    "query query.gsl person.csv",
    "repair rules.gsl person.csv",
    "compare rules.gsl person.csv",
    "analyze rules.gsl --max-nodes 1",
    "compile rules.gsl",
    "show person.csv",
    "convert person.csv",
    "infer person.csv",
    "import schema.sql",
    "design schema.sql",
    "models xml",
    "completion bash",
]


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "check top.gsl person.csv -o rules.gsl",
        "check top.gsl person.csv -o middle.gsl",
        "check rules.gsl docs/a.xml -o docs/a.dtd",
        "check rules.gsl docs --jobs 1 --report text=docs/a.dtd",
        "check rules.gsl sqlite:///p.db -o p.db",
        "check rules.gsl person.csv -o hard",
        "check main.xsd docs/a.xml -o part.txt",
        "test rules.gsl -o tests/adult/pass/person.csv",
        "match (n) docs -o docs/a.dtd",
        "show graph.gsl -o rules.gsl",
        "show a.jsonld -o context.json",
        "show nodes.csv --labels labels.csv -o labels.csv",
        "compile top.gsl -o middle.gsl",
        "infer graph.gsl -o middle.gsl",
        "import main.xsd -o part.txt",
        "convert a.jsonld context.json",
        "convert tables tables --combine --as csv",
        "query query.gsl tables/ --combine -o tables/person.csv",
        "query query.gsl out-1.gsl --all -o out.gsl",
        "repair top.gsl person.csv -o middle.gsl",
    ],
)
def test_whatever_was_read_is_not_overwritten(command):
    write("top.gsl", 'import "middle.gsl"')
    write("middle.gsl", 'import "rules.gsl"')
    write("graph.gsl", 'import "top.gsl"\ngraph g : property_graph { (a:person {age: 30}) }')
    write("out-1.gsl", "graph g : property_graph { (a:person) }")
    write("docs/a.xml", '<!DOCTYPE person SYSTEM "a.dtd"><person/>')
    write("docs/a.dtd", '<!ATTLIST person age CDATA "30">')
    write("a.jsonld", '{"@context": "context.json", "age": 30}')
    write("context.json", '{"@context": {"age": "http://example.org/age"}}')
    write("main.xsd", XSD.format('<include schemaLocation="part.txt"/>'))
    write("part.txt", XSD.format('<element name="person" type="string"/>'))
    write("nodes.csv", ":ID,age\n1,30\n")
    write("labels.csv", "file,label\nnodes.csv,person\n")
    write("tables/person.csv", "age\n30\n")
    write("tables/room.csv", "size\n30\n")
    make_database(Path("schema.sql"), "p.db")
    os.link("person.csv", "hard")
    before = contents()
    done = run(*command.split())
    assert (done.status, "would overwrite this input" in done.err) == (2, True), done.err
    assert contents() == before


def test_what_was_not_read_is_replaced():
    for name in "notes.txt", "base.json":
        write(name, "some notes" * (name == "notes.txt"))
    assert (
        run("check", "rules.gsl", "person.csv", "-o", "notes.txt", "--write-baseline", "./base.json")[0] == 0
    )
    assert Path("notes.txt").read_bytes().startswith(b"1 rule holds")
    write("notes.txt", "some notes")
    assert (
        run("check", "rules.gsl", "person.csv", "-o", "notes.txt", "--write-baseline", "./base.json")[0] == 0
    )
    for _ in range(2):
        assert run("match", "(n)", "tests", "-o", "notes.txt").status == 0


@pytest.mark.parametrize("command", WRITING)
def test_a_full_disk_leaves_the_old_file(command, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write("old.json", '{"format": 1, "conforms": true}')
    before = contents()
    monkeypatch.setattr(os, "fsync", full)
    done = run(*command.split(), "-o", "old.json")
    assert (done.status, "no space left on device" in done.err) == (2, True), done.err
    assert contents() == before


def test_no_report_or_baseline_is_replaced_unless_all_can_be(monkeypatch):
    room = [None, None]
    monkeypatch.setattr(os, "fsync", lambda _: room.pop() if room else os.close(-1))
    before = contents()
    assert run(*WRITING[0].split(), "-o", "third.json").status == 2
    assert contents() == before


def test_text_that_could_not_all_be_kept_is_never_given_back():
    def chunks():
        yield "half"
        raise OSError(28, "No space left on device")

    with Spool() as spool:
        for step in (lambda: spool.write(chunks())), (lambda: list(spool)):
            with pytest.raises(GslError, match="no space"):
                step()


def test_a_kill_while_writing_leaves_the_old_file():
    script = """
import os
from gsl_asp.output import write_whole
write_whole("person.csv", ("x" * 100_000 if more else os._exit(9) for more in (True, False)))
"""
    before = Path("person.csv").read_bytes()
    assert run_python("-c", script).status == 9
    assert [path.stat().st_size for path in Path().glob(".person.csv.*.part")] == [100_000]
    assert Path("person.csv").read_bytes() == before


def test_a_long_name_and_one_that_is_read_only(monkeypatch):
    write_whole(name := "語" * 84, ["old"])
    monkeypatch.setattr(os, "access", lambda *_: False)  # whoever runs the tests may be allowed everything
    with pytest.raises(GslError, match="read-only"):
        write_whole(name, ["new"])
    assert Path(name).read_bytes() == b"old"


@pytest.mark.skipif(os.name != "posix", reason="it needs a shell's redirections")
@pytest.mark.parametrize(
    ("line", "status", "log"),
    [
        ("check rules.gsl person.csv -o /dev/stdout >> log", 0, "old1 rule holds"),
        ("check rules.gsl absent.csv 2>&- >> log", 2, "old1 file could not be checked"),
        ("models xml >&- 2>> log", 2, "olderror: cannot write the result"),
        ("show - --from csv -o log < log", 2, "old"),
    ],
)
def test_redirections(line, status, log):
    write("log", "old")
    assert subprocess.run(["sh", "-c", f'"$0" -m gsl_asp {line}', sys.executable]).returncode == status
    assert Path("log").read_text(encoding="utf-8").startswith(log)


def test_a_closed_pipe_leaves_the_old_report():
    write("old.xml", "old")
    write("person.csv", "age\n5\n")
    reading, writing = os.pipe()
    os.close(reading)
    command = sys.executable, "-m", "gsl_asp", "check", "rules.gsl", "person.csv", "--report", "old.xml"
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, b"Traceback" in done.stderr) == (2, False)
    assert os.name != "posix" or Path("old.xml").read_bytes() == b"old"
