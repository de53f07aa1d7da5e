"""Baselines and pictures that are past a limit."""

from tests.limits.case import Case

CHECKED = {"rules.gsl": "constraint c { match (r:t) assert r.a > 0 }", "t.csv": "a\n1\n"}

CASES = {
    "nested baseline": Case(
        lambda: CHECKED | {"b.json": "[" * 1_000_000},
        "check rules.gsl t.csv --baseline b.json",
        "no baseline",
    ),
}
