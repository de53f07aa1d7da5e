"""Public schemas, with the verdicts of the W3C's test suite and of libxml2."""

import csv
from random import Random

import pytest
from lxml import etree

import gsl_asp as gsl
from tests.support.shared import shared
from tests.support.xsd import mutated, verdicts

PARTS = 8


def libxml2(schema, paths):
    validator = etree.XMLSchema(etree.parse(str(schema)))
    return [validator.validate(etree.parse(str(path))) for path in paths]


@pytest.mark.parametrize("part", range(PARTS))
def test_w3c_suite(part):
    folder = shared("data/w3c-xsd")
    with open(folder / "cases.tsv", encoding="utf-8") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    assert len(cases) == 283
    wrong = [
        case["name"]
        for case in cases[part::PARTS]
        if gsl.check(
            gsl.load_rules(folder / case["schema"]), gsl.load(folder / case["instance"], "xml")
        ).conforms
        != (case["expected"] == "valid")
    ]
    assert wrong == []


@pytest.mark.parametrize(
    "name",
    [
        *(f"collection/collection{end}" for end in ("", "2", "3bis", "4")),
        *(f"menù/menù{end}" for end in ("", "-cp1252")),
        *(f"vehicles/vehicles{end}" for end in ("", "-max")),
    ],
)
def test_examples(name):
    schema = shared(f"data/xsd-examples/{name}.xsd")
    paths = sorted(set(schema.parent.glob("*.xml")) - {schema.parent / "menù-ascii.xml"})  # it is ill-formed
    assert verdicts(gsl.load_rules(schema), paths) == libxml2(schema, paths)


@pytest.mark.parametrize(
    ("schema", "valid"),
    [
        ("w3c-xsd/primer/po.xsd", "w3c-xsd/primer/po.xml"),
        ("xsd-examples/collection/collection.xsd", "xsd-examples/collection/collection.xml"),
        ("maven/maven-4.0.0.xsd", "maven/gremlin-core.pom.xml"),
    ],
)
def test_real_and_changed_documents(schema, valid, tmp_path):
    schema, tree, random = shared(f"data/{schema}"), etree.parse(str(shared(f"data/{valid}"))), Random(1)
    paths = [tmp_path / f"{number}.xml" for number in range(40)]
    for path in paths:
        mutated(tree, random).write(str(path), encoding="utf-8")
    expected = libxml2(schema, paths)
    assert 5 < expected.count(False) < 40
    poms = sorted(schema.parent.glob("*.pom.xml"))  # in the same run, since the schema takes the time
    assert len(poms) == 5 * valid.startswith("maven")
    assert verdicts(gsl.load_rules(schema), paths + poms) == expected + [True] * len(poms)


def test_mondial_has_only_its_dangling_references_and_the_planted_faults(tmp_path):
    folder = shared("data/mondial")
    text = (folder / "mondial-europe.xml").read_text("utf-8")
    lines = {}
    for rule, right, wrong in [
        ("capitaltocity", 'capital="cty-Albania-Tirane"', 'capital="AL"'),
        (
            "percentage_attribute_value",
            '<encompassed continent="europe" percentage="100"',
            '<encompassed continent="europe" percentage="101"',
        ),
        ("city_children", "<name>Tirana</name>", "<nmae>Tirana</nmae>"),
    ]:
        lines[rule] = text.count("\n", 0, text.index(right)) + 1
        text = text.replace(right, wrong, 1)
    (tmp_path / "mondial.xml").write_text(text, "utf-8")
    found = gsl.check(gsl.load_rules(folder / "mondial.xsd"), gsl.load(tmp_path / "mondial.xml")).violations
    assert sorted((v.rule, v.location.line) for v in found if v.severity == "error") == sorted(lines.items())
    # The European edition names languages in countries that it leaves out. libxml2 does not follow an IDREF.
    dangling = {v.message.split('"')[1] for v in found if v.rule == "known_IDREF"}
    assert dangling == {"AFG", "MAL", "RI", "SA", "TJ"}
