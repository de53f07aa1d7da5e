"""Rules as programs write them, with long lists and chains, need no deep stack and no program of their size."""

from datetime import date
from fractions import Fraction
from itertools import combinations

import pytest

import gsl_asp as gsl
from gsl_asp.values.comparison import equal, membership
from gsl_asp.values.types import UNKNOWN, Iri, Text
from tests.support.cli import write


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return gsl.load(write(tmp_path_factory.mktemp("large") / "t.csv", "a\n1\n2\n02\nx\n"))


def failing(rules, graph):
    return [violation.location.line for violation in gsl.check(gsl.parse(rules), graph).violations]


@pytest.mark.parametrize(("operator", "lines"), [("in", [2, 5]), ("not in", [3, 4])])
def test_a_long_list_is_one_test(table, operator, lines):
    rules = f"constraint c {{ match (r:t) assert r.a {operator} {list(range(2, 1000))} }}"
    assert failing(rules, table) == lines
    assert gsl.compile(gsl.parse(rules), table).count(":-") < 10


def test_membership_is_equality_with_one_of_the_options():
    values = [
        None,
        True,
        "true",
        1,
        Fraction(1),
        "1",
        "01",
        "1.0",
        0,
        False,
        "",
        "x",
        Text("x", "en"),
        Iri("x"),
    ]
    values += [date(2020, 1, 1), "2020-01-01", Text("1", "en"), Fraction(1, 2), ".5"]
    for options in combinations(values, 2):
        is_member = membership(options)
        assert is_member(UNKNOWN) is UNKNOWN
        for value in values:
            assert is_member(value) is any(equal(value, option) for option in options), (value, options)


def test_a_long_chain_of_defines(table):
    chain = "".join(f"define d{n + 1}(x) {{ match d{n}(x) }}\n" for n in range(400))
    rules = f"define d0(x) {{ match (x:t) }} {chain} constraint c {{ match d400(r) assert r.a > 1 }}"
    assert failing(rules, table) == [2, 5]
