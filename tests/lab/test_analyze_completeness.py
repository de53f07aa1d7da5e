"""Rules that a graph of one or two nodes satisfies. The search finds it or is undecided, but sees no conflict."""

import pytest

import gsl_asp as gsl
from gsl_asp.lab.matching_texts import texts_matching
from gsl_asp.values.regex import searcher

LINKS = "count{e | (n)-[e:p]->()}"
ONE_WEIGHT = 'not exists{ ()-[f:p]->() where size(f, "w") != 1 }'
DIFFER = "define differ(e, f) { match ()-[e:p]->(), ()-[f:p]->() where e != f }\n"


def about(formulae, defines="", max_nodes=1, **options):
    rules = (f"constraint r{at} {{ match (n:A) assert {own} }}\n" for at, own in enumerate(formulae))
    return gsl.analyze(gsl.parse(defines + "".join(rules)), max_nodes=max_nodes, **options)


@pytest.mark.parametrize(
    "formulae",
    [
        ["count{e | (n)-[e:p {w: 1}]->()} = 2", "count{e | (n)-[e:p {w: 2}]->()} = 2", ONE_WEIGHT],
        [f"exists{{ (n)-[e:p]->() where e.w = {weight} }}" for weight in range(3)],
        ["count{v | (n)-[:p {w: v}]->()} = 4", ONE_WEIGHT],
        ["sum{1 | (n)-[e:p]->()} = 4"],
        ["sum{1 | (n {k: v})} = 4"],
        ["count{v | (n {k: v}) where v = 7} = 4"],
        ['count{v | (n {k: v}) where v = date("2020-01-01")} = 4'],
        ["count{v | (n {k: v})} = 3", "count{v | (n {j: v})} = 3", "not exists{ (n {k: v}), (n {j: v}) }"],
        ['type(n.x) = "set"', 'type(n.y) = "record"'],
        ['n.x = iri("http://example.org/a")', 'type(n.x) = "string"'],
    ],
    ids=" ".join,
)
def test_there_are_enough_links_and_values(formulae):
    assert about(formulae).consistent is True


def test_links_that_a_define_compares_may_be_parallel():
    assert about(["exists{ differ(e, f), differ(f, g), differ(e, g) }"], DIFFER).consistent is True


@pytest.mark.parametrize("formula", ['size(n, "k") = 3', 'count{v | (n {k: v}) where v = "a"} = 2'])
def test_in_rdf_repeated_values_are_different_literals(formula):
    assert about([formula], model="triples").consistent is True


def test_each_node_may_need_several_values_of_its_own():
    own = "not exists{ (n {k: v}), (m {k: v}) where m != n }"
    assert about(["count{v | (n {k: v})} = 3", own, "count{m | (m:A)} = 2"], max_nodes=2).consistent is True


@pytest.mark.parametrize(
    "formula",
    [
        f"{LINKS} = 2 * 2",
        f"{LINKS} > count{{e | (n)-[e:q]->()}} and count{{e | (n)-[e:q]->()}} > 3",
        'size(n, "k") > size(n, "j") and size(n, "j") > 3',
        "max{count{e | (m)-[e:p]->()} | (m)} = 4",
        "sum{0.5 | (n)-[e:p]->()} = 2",
        f"{LINKS} = 1000000000",
        'n.x >= "2020-05" and n.x < "2020-06" and n.x < date("2021-01-01")',
    ],
)
def test_what_may_need_more_than_is_tried_is_no_conflict(formula):
    assert about([formula]).consistent is not False


def test_a_conflict_of_counts_is_still_decided():
    assert about([f"{LINKS} >= 3", f"{LINKS} < 3"]).conflict == ["r0", "r1"]


@pytest.mark.parametrize(
    "pattern",
    [
        r"^[A-Z]{2}-\d{4}$",
        r"^[^@\s]+@[^@\s]+\.\w{2,}$",
        r"^(?:(cat|dog)s?|(?P<n>\d{1,3}?))\z",
        r"(?i)^\p{Greek}\pL[[:upper:]]\PN$",
        r"^\Q(a|b)*\E+[]^-][^]a]\x41\x{4e8c}\101\)$",
        r"^\ba{,2}.{0}\{$",
        "^" + "(" * 900 + "a" + ")" * 900 + "$",
        "",
    ],
    ids=lambda pattern: pattern[:20],
)
def test_the_texts_for_a_pattern_match_it(pattern):
    texts = texts_matching(pattern)
    assert texts and all(map(searcher(pattern), texts))


def test_the_texts_for_a_pattern_take_each_branch_and_stay_short():
    assert texts_matching("^(ab|c)d?$") == ["ab", "cd", "abd"]
    assert max(map(len, texts_matching("(" * 50 + "a" + ")+" * 50))) == 1000
    assert texts_matching("(a") == []
