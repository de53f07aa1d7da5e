"""Accepting today's violations, and the file that lists them."""

import json
import shutil
from pathlib import Path

import pytest

import gsl_asp as gsl
from tests.support.cli import counts, run, write

RULES = """constraint adult { match (p:person) assert p.age >= 18 }
constraint named { match (p:person) assert p.name != null }
"""
STORED = """{"gsl_baseline": 1, "violations": [
 {"file": "data/0.xml", "rule": "adult", "fingerprint": "8b52f007e603ab9430097755", "count": 1, "about": "person name=Zoë"},
 {"file": "data/a.xml", "rule": "adult", "fingerprint": "b202a39c5637b79e087cfcae", "count": 1, "about": "person name=Bob"}
]}
"""  # noqa: E501


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("rules.gsl", RULES)
    staff("Ada 36", "Bob 15")


def staff(*people, file="data/a.xml"):
    lines = (f'<person name="{name}" age="{age}"/>\n' for name, age in map(str.split, people))
    write(file, f"<staff>\n{''.join(lines)}</staff>")


def accept(*arguments):
    return run("check", "rules.gsl", *arguments or ["data"], "--write-baseline", "baseline.json")


def check(*arguments):
    return run("check", "rules.gsl", *arguments or ["data"], "--baseline", "baseline.json")


def entries():
    listed = json.loads(Path("baseline.json").read_text(encoding="utf-8"))["violations"]
    return [(entry["file"], entry["about"], entry["count"]) for entry in listed]


def test_only_new_violations_fail():
    assert accept().status == 0
    staff("Eve 50", "Ada 36", "Bob 15")
    outcome = check()
    assert outcome.status == 0
    assert outcome.out.startswith("no new violation of 2 rules in 1 file; baseline: 1 accepted, 0 fixed, ")
    staff("Ada 36", "Cy 15", "Bob 15")
    outcome = check()
    assert outcome.status == 1 and "a.xml:3" in outcome.out and "a.xml:4" not in outcome.out
    assert "(1 new error)" in outcome.out


def test_a_fix_pays_for_no_new_violation():
    accept()
    staff("Ada 36", "Cy 15")
    outcome = check("data", "--format", "json")
    assert (outcome.status, outcome.json["baseline"]) == (1, {"accepted": 0, "fixed": 1})


def test_a_second_violation_like_an_accepted_one_is_new():
    accept()
    staff("Bob 15", "Bob 15")
    assert counts(check("data", "--format", "json").json)["adult"] == 1
    accept()
    assert (check().status, entries()) == (0, [("data/a.xml", "person name=Bob", 2)])


def test_the_same_violation_in_another_file_is_new():
    accept()
    Path("data/a.xml").rename("data/b.xml")
    outcome = check()
    assert outcome.status == 1 and "0 accepted, 1 fixed" in outcome.out


def test_max_violations_limits_only_the_listing():
    old = [f"P{number} 1" for number in range(30)]
    staff(*old)
    accept("data", "--max-violations", 1)
    staff(*old, "X 1", "Y 1")
    outcome = check("data", "--max-violations", 1, "--format", "json")
    adult = outcome.json["results"][0]["rules"][0]
    assert (adult["violation_count"], [v["location"]["line"] for v in adult["violations"]]) == (2, [32])
    assert outcome.json["baseline"] == {"accepted": 30, "fixed": 0}


def test_the_stored_format():
    staff("Zoë 1", file="data/0.xml")
    accept("data/a.xml", "data/0.xml")
    assert Path("baseline.json").read_bytes().decode() == STORED


def test_it_is_independent_of_the_working_directory_and_of_the_checkout(monkeypatch):
    accept(Path("data").resolve())
    shutil.copytree("data", "moved/data")
    shutil.copy("baseline.json", "moved")
    monkeypatch.chdir("moved/data")
    assert run("check", "../../rules.gsl", "./a.xml", "--baseline", "../baseline.json").status == 0


def test_a_partial_run_says_nothing_of_the_rest():
    staff("Cy 1", file="data/b.xml")
    staff("Di 1", file="data/c.xml")
    accept()
    assert "1 accepted, 0 fixed" in check("data/a.xml").out
    assert "0 accepted, 0 fixed" in check("data", "--rule", "named").out
    before = entries()
    accept("data", "--rule", "named")
    assert entries() == before
    staff("Bob 20")
    write("data/b.xml", "<broken")
    Path("data/c.xml").unlink()
    assert (accept().status, check().status) == (2, 2)
    assert entries() == [("data/b.xml", "person name=Cy", 1)]


def test_combined_files_keep_their_own_names():
    staff("Cy 1", file="data/b.xml")
    accept("data", "--combine")
    assert [file for file, _, _ in entries()] == ["data/a.xml", "data/b.xml"]
    staff("Cy 20", file="data/b.xml")
    staff("Eve 50", file="data/0.xml")
    for data in ["data"], ["data/0.xml", "data/b.xml", "data/a.xml"]:
        outcome = check(*data, "--combine")
        assert outcome.status == 0 and "1 accepted, 1 fixed" in outcome.out


def test_a_baseline_may_lie_in_the_checked_folder():
    for flag in "--write-baseline", "--write-baseline", "--baseline":
        assert run("check", "rules.gsl", "data", flag, "data/baseline.json", "--strict").status == 0


def test_a_missing_baseline_is_not_created():
    outcome = check()
    assert outcome.status == 2 and "--write-baseline" in outcome.err
    assert not Path("baseline.json").exists()
    assert run("check", "rules.gsl", "data", "--write-baseline", "-").status == 2


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("[]", "no baseline"),
        (b"\xff\xfe\xfd", "no baseline"),
        ('{"gsl_baseline": 1, "violations": [\n<<<<<<< HEAD', "baseline.json:2"),
        ('{"gsl_baseline": 2, "accepted": {}}', "has the version 2, and this gsl reads version 1"),
        ('{"gsl_baseline": true, "violations": []}', "not the number of a version"),
        (b"\x1f\x8b\x08" + bytes(7) + b"\xff" * 9, "gzip data is damaged"),
        (STORED.replace('"count": 1', '"count": -1'), "`count`"),
        ('{"gsl_baseline": 1}', "`violations`"),
        ('{"gsl_baseline": 1, "violations": [{"file": "a", "rule": 1}]}', "`rule`"),
    ],
)
def test_what_is_no_baseline_is_neither_used_nor_overwritten(content, words):
    before = write("baseline.json", content).read_bytes()
    for outcome in check(), accept():
        assert outcome.status == 2 and words in outcome.err
    assert Path("baseline.json").read_bytes() == before


@pytest.mark.parametrize("flag", ["-o", "--report", "--write-baseline"])
def test_a_checking_run_never_changes_its_baseline(flag):
    accept()
    before = Path("baseline.json").read_bytes()
    assert check("data", flag, "baseline.json").status == 2
    assert (
        run("check", "absent.gsl", "data", "--baseline", "baseline.json", flag, "baseline.json").status == 2
    )
    assert Path("baseline.json").read_bytes() == before


def test_writing_again_for_the_name_of_a_schema_accepts_no_more_than_there_is():
    write("rules.gsl", "schema s { node person { age: integer } }")
    write("g.gsl", 'graph g : property_graph { (a:person {age: "old"}) }')
    for _ in range(2):
        assert run("check", "rules.gsl", "g.gsl", "--rule", "s", "--write-baseline", "b.json").status == 0
        assert [entry["count"] for entry in json.loads(Path("b.json").read_bytes())["violations"]] == [1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_baseline_that_windows_has_saved(encoding):
    accept()
    text = Path("baseline.json").read_text(encoding="utf-8")
    write("baseline.json", text.replace("\n", "\r\n").encode(encoding))
    assert check().status == 0


def test_python_and_the_command_share_baselines():
    rules = gsl.load_rules("rules.gsl")
    assert gsl.check(rules, gsl.load("data/a.xml"), write_baseline=Path("baseline.json")).conforms
    assert check().status == 0
    staff("Cy 1", "Di 1", "Bob 15")
    report = gsl.check(rules, gsl.load("data/a.xml"), baseline="baseline.json", max_violations=1)
    assert (report.conforms, report.baseline.accepted, report.baseline.fixed) == (False, 1, 0)
    assert [violation.location.line for violation in report.violations] == [2]
    with pytest.raises(gsl.GslError, match="no such baseline"):
        gsl.check(rules, gsl.load("data/a.xml"), baseline="absent.json")
