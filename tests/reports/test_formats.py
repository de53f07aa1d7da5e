"""Each format of a check's report, as its real consumers read it."""

import csv
import gzip
import io
import json
import os
import re
import sys
import tracemalloc
from argparse import ArgumentParser
from importlib.resources import files
from pathlib import Path
from urllib.parse import unquote

import jsonschema
import junitparser
import pytest
from sarif_pydantic import Sarif

import gsl_asp as gsl
from gsl_asp.cli import outputs
from gsl_asp.solver.checker import Checker
from gsl_asp.solver.rulebook import from_file
from gsl_asp.solver.settings import settings
from tests.support.campus import CAMPUS, campus, check  # noqa: F401
from tests.support.cli import EXAMPLES, run, write

ALL = "good.xml", "campus.xml", "broken.xml"
MESSAGE = "Databases has more than one teacher"
SCHEMA = json.loads(files("gsl_asp.reports").joinpath("report.schema.json").read_text())


def closed(schema):
    """The published schema leaves room for later fields. Today's must all be in it."""
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(value) for key, value in schema.items()}
    return inner | {"additionalProperties": False} if "required" in schema else inner


def junit(text):
    return junitparser.JUnitXml.fromstring(text.encode())


def table(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def sarif(text):
    Sarif.model_validate_json(text)
    return json.loads(text)["runs"][0]


IS_UNDECIDED = {
    "text": lambda text: re.search("undecided|could not be checked", text.splitlines()[-1]),
    "json": lambda text: json.loads(text)["conforms"] is None,
    "jsonl": lambda text: json.loads(text.splitlines()[-1])["conforms"] is None,
    "csv": lambda text: table(text)[-1]["type"] == "undecided",
    "junit": lambda text: junit(text).errors == 1,
    "sarif": lambda text: not sarif(text)["invocations"][0]["executionSuccessful"] and sarif(text)["results"],
    "github": lambda text: re.search("^::error .*title=undecided::", text, re.MULTILINE),
}
FORMATS = list(IS_UNDECIDED)


@pytest.mark.parametrize(
    "arguments",
    [
        ("rules.gsl", *ALL),
        ("rules.gsl", "campus.xml", "--write-baseline", "b.json"),
        ("absent.gsl", "good.xml"),
        (EXAMPLES / "library/rules.gsl", EXAMPLES / "library/library.ttl", "good.xml", "--strict"),
    ],
)
def test_json_fits_the_published_schema(arguments):
    outcome = run("check", *arguments, "--format", "json")
    jsonschema.validate(outcome.json, closed(SCHEMA))


def test_the_schema_refuses_a_wrong_report():
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(
            json.loads(check(*ALL, "--format", "json").out.replace('"line"', '"row"')), SCHEMA
        )


def test_jsonl_is_the_json_report_line_by_line():
    whole = check(*ALL, "--format", "json").json
    *results, summary = map(json.loads, check(*ALL, "--format", "jsonl").out.splitlines())
    assert results == [{"type": "result", "format": 1} | result for result in whole.pop("results")]
    assert summary == {"type": "summary"} | whole


def test_csv():
    violation, undecided = table(check(*ALL, "--format", "csv").out)
    assert list(violation.values()) == [
        *("violation", "campus.xml", "one_teacher", "error", MESSAGE, "campus.xml", "3", "1"),
        '{"c": "/campus/course[2]"}',
    ]
    assert (undecided["type"], undecided["source"], undecided["line"]) == ("undecided", "broken.xml", "2")
    assert table(check("good.xml", "--format", "csv").out) == []


def test_junit():
    out = check(*ALL, write("other.xml", "<room/>"), "--format", "junit").out
    report = junit(out)
    assert out.splitlines()[1].startswith("<testsuites ")
    assert (report.tests, report.failures, report.errors) == (7, 1, 1)
    cases = {(suite.name, case.name): case for suite in report for case in suite}
    (failure,) = cases["campus.xml", "one_teacher"].result
    assert isinstance(failure, junitparser.Failure) and failure.message == MESSAGE
    assert "campus.xml:3" in failure.text
    assert isinstance(cases["broken.xml", "(undecided)"].result[0], junitparser.Error)
    assert cases["good.xml", "one_teacher"].is_passed and cases["other.xml", "has_title"].is_skipped
    report.update_statistics()
    assert (report.tests, report.failures, report.errors, report.skipped) == (7, 1, 1, 2)


@pytest.mark.parametrize(("fail_on", "failures"), [("error", 0), ("warning", 1)])
def test_junit_follows_fail_on_and_passes_a_forbidding_rule(fail_on, failures):
    rules = "constraint c { match (:course) assert false severity warning } constraint d { match (:x) assert false }"
    write("rules.gsl", rules)
    out = check("good.xml", "--format", "junit", "--fail-on", fail_on).out
    ((_, forbidding),) = junit(out)
    assert junit(out).failures == failures and "warning[c]" in out and forbidding.is_passed


def test_sarif():
    found = sarif(check(Path("campus.xml").resolve(), "--format", "sarif").out)
    assert [rule["id"] for rule in found["tool"]["driver"]["rules"]] == ["one_teacher", "has_title"]
    assert found["invocations"][0]["executionSuccessful"]
    (result,) = found["results"]
    assert (result["ruleId"], result["level"], result["message"]) == (
        "one_teacher",
        "error",
        {"text": MESSAGE},
    )
    place = {"artifactLocation": {"uri": "campus.xml"}, "region": {"startLine": 3}}
    assert result["locations"][0]["physicalLocation"] == place


def test_sarif_has_the_fingerprints_of_a_baseline():
    check("campus.xml", "--write-baseline", "b.json")
    (entry,) = json.loads(Path("b.json").read_text())["violations"]
    write("campus.xml", CAMPUS.replace("</campus>", CAMPUS.splitlines()[2] + "</campus>"))
    results = sarif(check("campus.xml", "--format", "sarif").out)["results"]
    prints = [result["partialFingerprints"]["gsl/v1"] for result in results]
    assert prints == [f"{entry['fingerprint']}:1", f"{entry['fingerprint']}:2"]


def test_github_names_files_from_the_workspace(monkeypatch):
    monkeypatch.setenv("GITHUB_WORKSPACE", str(Path.cwd().parent))
    assert check("campus.xml", "--format", "github").out.splitlines() == [
        f"::error file={Path.cwd().name}/campus.xml,line=3,title=one_teacher::{MESSAGE}%0A"
        'c = /campus/course[2]   a = "Ada"   b = "Bob"',
        "1 of 2 rules violated (1 error) in 1 file",
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_what_is_undecided_never_looks_like_a_pass(format):
    def report(rules, *arguments):
        run("check", rules, *arguments, "--format", format, "-o", "report")
        return IS_UNDECIDED[format](Path("report").read_text()) if "report" in os.listdir() else None

    for failing in [("absent.gsl", "good.xml"), ("rules.gsl", "good.xml", "--baseline", "absent.json")]:
        assert check("good.xml", "--format", format, "-o", "report").status == 0
        assert report(*failing)
    assert report("rules.gsl", "good.xml", "broken.xml")
    assert report("rules.gsl", "good.xml", write("other.xml", "<room/>"), "--strict")


@pytest.mark.parametrize("format", FORMATS)
def test_violations_that_are_not_listed_are_counted(format):
    write("campus.xml", "<campus>" + "<course/>" * 30 + "</campus>")
    out = check("campus.xml", "--format", format, "--max-violations", 3).out
    assert out.count("course[3]") and not out.count("course[4]")
    assert "27 more" in out or '"violation_count": 30' in out


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_awkward_names_and_values_stay_text(monkeypatch):
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    value, name = '=1+1 <a> & "b" ]]> %0A [x](y) {0}\x01\r\n::stop-commands::x', "@a,b:c &<é>#\x02\udcff.json"
    write("rules.gsl", 'constraint `<c>, d` { match ({v: v}) assert false message "{v}" }')
    reports = [f"--report={format}=out.{format}" for format in FORMATS]
    assert check(write(name, json.dumps({"v": value})), *reports).status == 1
    text = {format: Path(f"out.{format}").read_bytes().decode() for format in FORMATS}

    assert json.loads(text["json"])["results"][0]["rules"][0]["violations"][0]["message"] == value
    (row,) = table(text["csv"])
    assert row["message"] == f"'{value}" and row["source"].startswith("'@a,b")
    ((case,),) = junit(text["junit"])
    assert (case.name, case.result[0].message) == ("<c>, d", value.replace("\x01", "\\x01"))
    (result,) = sarif(text["sarif"])["results"]
    assert r"\[x\](y) {{0}}" in result["message"]["text"]
    uri = result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
    assert re.fullmatch(r"[\w%.]+", uri, re.ASCII) and unquote(uri, errors="surrogateescape") == name
    annotation, _ = text["github"].splitlines()
    assert annotation.startswith("::error file=@a%2Cb%3Ac ") and ",title=<c>%2C d::=1+1" in annotation
    assert "%250A" in annotation


def test_one_run_writes_several_reports_each_with_its_own_limit():
    write("campus.xml", "<campus>" + "<course/>" * 30 + "</campus>")
    outcome = check("campus.xml", "--report", "a.xml", "--report", "b.sarif.json", "--report", "csv=c.gz")
    assert outcome.status == 1 and outcome.out.count("error[") == 20
    assert junit(Path("a.xml").read_text()).failures == 1
    assert len(sarif(Path("b.sarif.json").read_text())["results"]) == 30
    assert len(table(gzip.decompress(Path("c.gz").read_bytes()).decode())) == 30


def test_the_suffix_of_the_output_chooses_the_format():
    assert check("campus.xml", "-o", "report.JSON").out == ""
    assert json.loads(Path("report.JSON").read_text())["conforms"] is False
    assert check("campus.xml", "--report", "json=-").json["conforms"] is False


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--report report", "FORMAT=FILE"),
        ("--report junit", "FORMAT=FILE"),
        ("--report sariff=x", "did you mean `sarif`"),
        ("--report x.json --report csv=./x.json", "named twice"),
        ("--format csv --report json=-", "standard output"),
        ("--report absent/x.json", "absent"),
        ("--report json=.", "directory"),
        ("--report good.xml", "input"),
        ("--report json=rules.gsl", "input"),
    ],
)
def test_reports_that_cannot_be_written(flags, words):
    before = Path("good.xml").read_bytes(), Path("rules.gsl").read_bytes()
    outcome = check("good.xml", *flags.split())
    assert outcome.status == 2 and words in outcome.err
    assert (Path("good.xml").read_bytes(), Path("rules.gsl").read_bytes()) == before


def test_a_report_that_is_named_as_data_is_an_input():
    check("good.xml", "-o", "report.json")
    before = Path("report.json").read_bytes()
    assert check("report.json", "-o", "report.json").status == 2
    assert Path("report.json").read_bytes() == before


def test_reports_in_the_checked_folder_are_no_data():
    write("all/a.xml", CAMPUS)
    flags = [
        f"--report=all/report.{suffix}"
        for suffix in ("xml", "json", "jsonl", "csv", "txt", "json.gz", "html")
    ]
    for _ in range(2):
        assert check("all", *flags).status == 1
        assert len(json.loads(Path("all/report.json").read_text())["results"]) == 1


def test_memory_does_not_grow_with_the_files():
    write("campus.xml", CAMPUS.replace("Databases", "Databases" * 5000))
    parser = ArgumentParser()
    outputs.add_arguments(parser)
    options = parser.parse_args([f"--report={format}=out.{format}" for format in FORMATS])
    vars(options).update(rules="rules.gsl", data=[], output="out", rule=None, fail_on="error")
    book = from_file("rules.gsl")
    with outputs.Outputs(options, book) as reports:
        checker = Checker(book, reports.settings(settings()))
        (result,) = checker.results([gsl.load("campus.xml")._columns])
        reports.add(result)
        tracemalloc.start()
        try:
            for _ in range(50):
                reports.add(result)
            kept, _ = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        assert reports.finish((), None, 0) is False
    assert kept < sum(path.stat().st_size for path in Path().glob("out*")) / 10
