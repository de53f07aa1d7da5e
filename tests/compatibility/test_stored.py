"""What users stored with a release opens whole, and means the same."""

import json
import shutil
from pathlib import Path

import pytest

import gsl_asp as gsl
from tests.support.cli import run

STORED = Path(__file__).parent / "stored"
CASES = [
    pytest.param(folder, command, expected, id=f"{folder.name}: {command}")
    for folder in sorted(STORED.iterdir())
    for command, expected in json.loads((folder / "meanings.json").read_text(encoding="utf-8")).items()
]


def meaning(command):
    """Of a command's JSON, the part that no better wording can change."""
    found = run(*command.split("  "), "--format", "json").json
    if command.startswith("match"):
        return [compact(bindings) for bindings in found]
    rules = (rule for result in found["results"] for rule in result["rules"] if rule["violations"])
    return {rule["name"]: [compact(each["bindings"]) for each in rule["violations"]] for rule in rules}


def compact(bindings):
    return " | ".join(str(value["id"] if isinstance(value, dict) else value) for value in bindings.values())


@pytest.mark.parametrize(("folder", "command", "expected"), CASES)
def test_rules_models_and_graphs_mean_the_same(folder, command, expected, monkeypatch):
    monkeypatch.chdir(folder)
    assert meaning(command) == expected


@pytest.mark.parametrize("name", ["values", "city"])
def test_the_exchange_format_holds_all_of_the_block_it_was_made_from(name, tmp_path):
    for suffix in ".gsl", ".gsmm.json":
        gsl.load(STORED / "1" / f"{name}{suffix}").save(tmp_path / f"from{suffix}.gsmm.json")
    first, second = (path.read_bytes() for path in tmp_path.iterdir())
    assert first == second


def test_queries_add_the_same():
    result = gsl.query(gsl.load_rules(STORED / "1/rules.gsl"), gsl.load(STORED / "1/campus.gsl"))
    added = [(change.node.id, change.name) for change in result.changes]
    assert added == [("ada", "senior"), ("ada", "knows"), ("bob", "knows")]


def test_a_baseline_still_accepts_each_of_its_violations(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(STORED / "1", tmp_path / "moved"))
    entries = json.loads(Path("baseline.json").read_text(encoding="utf-8"))["violations"]
    report = run("check", "adult.gsl", "data", "--baseline", "baseline.json", "--format", "json").json
    assert report["baseline"] == {"accepted": sum(entry["count"] for entry in entries), "fixed": 0}
    assert report["conforms"] is True
