"""`gsl import`, and schemas where rules are expected."""

import json
import select
import socket

import pytest

import gsl_asp as gsl
from tests.support.cli import run, write
from tests.support.xsd import XS, XSI, schema

ORDER = """<xs:element name="order"><xs:complexType><xs:sequence>
<xs:element name="count" type="xs:int"/><xs:element name="note" type="xs:date" minOccurs="0"/>
</xs:sequence></xs:complexType></xs:element>"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "own").mkdir()
    monkeypatch.chdir(tmp_path / "own")
    write("good.xml", "<order><count>1</count></order>")
    write("bad.xml", "<order>\n<count>one</count></order>")
    return tmp_path / "own"


def test_a_saved_translation_checks_like_the_schema(folder):
    schema(folder, ORDER)
    assert run("import", "schema.xsd", "-o", "schema.gsl").status == 0
    assert (folder / "schema.gsl").read_text() == gsl.import_schema("schema.xsd")
    for rules in "schema.xsd", "schema.gsl":
        done = run("check", rules, "good.xml", "--strict")
        assert (done.status, done.err) == (0, "")
        done = run("check", rules, "bad.xml")
        assert done.status == 1
        assert '/order/count is "one", which is no valid int\n  --> bad.xml:2' in done.out


@pytest.mark.parametrize(
    "options",
    [
        {"matching": "injective"},
        {"negation": "component"},
        {"negation": "joint"},
        {"optimize": False},
        {"engine": "models"},
    ],
)
def test_switches_do_not_change_a_verdict(folder, options):
    rules = gsl.load_rules(schema(folder, ORDER))
    assert [gsl.check(rules, gsl.load(name), **options).conforms for name in ("good.xml", "bad.xml")] == [
        True,
        False,
    ]


def test_data_that_the_schema_does_not_know_never_passes(folder):
    schema(folder, ORDER)
    assert run("check", "schema.xsd", write("other.xml", "<order xmlns='urn:x'/>")).status == 1
    assert run("check", "schema.xsd", write("other.csv", "a,b\n1,2\n")).status == 2


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<xs:element name="e" type="xs:ENTITY"/>', "the type ENTITY"),
        ('<xs:complexType name="T"><xs:assert test="a"/></xs:complexType>', "`assert`"),
        ('<xs:include schemaLocation="absent.xsd"/>', "there is no such file"),
        ('<xs:include schemaLocation="../outside.xsd"/>', "outside the document's folder"),
        (
            '<xs:simpleType name="T"><xs:restriction base="xs:string"><xs:pattern value="a{2000}"/>'
            "</xs:restriction></xs:simpleType>",
            "the pattern `a{2000}`",
        ),
        (
            '<xs:complexType name="T"><xs:sequence maxOccurs="999"><xs:element name="a" minOccurs="0"/>'
            '<xs:element name="b" minOccurs="0"/></xs:sequence></xs:complexType>',
            "the occurrence bounds of T",
        ),
    ],
)
def test_what_cannot_be_translated(folder, body, words):
    schema(folder.parent, "", name="outside.xsd")
    schema(folder, f"{body}\n{ORDER}")
    done = run("import", "schema.xsd")
    assert (done.status, done.out) == (2, "")
    assert words in done.err and "--> schema.xsd:2" in done.err
    done = run("import", "schema.xsd", "--skip-unsupported")
    assert done.status == 0 and words in done.err and "# Not translated: " in done.out
    done = run("check", "schema.xsd", "bad.xml", "--skip-unsupported", "--format", "json")
    assert done.status == 1
    assert [words in notice["message"] for notice in json.loads(done.out)["notices"]] == [True]


def test_another_folder_can_be_allowed(folder):
    schema(folder.parent, ORDER, name="outside.xsd")
    schema(folder, '<xs:include schemaLocation="../outside.xsd"/>')
    assert run("check", "schema.xsd", "good.xml", "--allow-folder", "..").status == 0


@pytest.fixture
def address():
    """Of a server of our own, which nothing may reach."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"me:secret@127.0.0.1:{server.getsockname()[1]}/x.xsd?token=secret"
        assert not select.select([server], [], [], 0)[0], "something was fetched"


@pytest.mark.parametrize("scheme", ["http", "ftp"])
@pytest.mark.parametrize(
    "body",
    [
        '<xs:import namespace="urn:x" schemaLocation="URL"/>',
        '<xs:include schemaLocation=" URL"/>',
        '<xs:redefine schemaLocation="URL"><xs:group name="g"><xs:sequence/></xs:group></xs:redefine>',
        '<xs:include schemaLocation="part.xsd"/>',
    ],
)
def test_an_address_is_not_fetched(folder, address, scheme, body):
    schema(folder, f'<xs:include schemaLocation="{scheme}://{address}"/>', name="part.xsd")
    schema(folder, body.replace("URL", f"{scheme}://{address}"))
    done = run("import", "schema.xsd")
    assert done.status == 2 and "it is an address" in done.err and "secret" not in done.err


def test_no_namespace_hint_or_dtd_is_fetched(folder, address):
    url = f"http://{address}"
    hint = f'xmlns:xsi="{XSI}" xsi:schemaLocation="urn:x {url}"'
    path = schema(folder, f'<xs:import namespace="{url}"/>{ORDER}', hint)
    write(path, f'<!DOCTYPE xs:schema SYSTEM "{url}">{path.read_text("utf-8")}')
    assert run("check", path, write("a.xml", f"<order {hint}><count>1</count></order>")).status == 0


def test_a_location_is_never_the_text_of_a_schema(folder):
    schema(folder, f"<xs:include schemaLocation=\"&lt;schema xmlns='{XS}'/>\"/>")
    assert "there is no such file" in run("import", "schema.xsd").err


def test_a_fault_that_xmlschema_does_not_foresee(folder):
    facet = f'<xs:pattern value="a{{{"9" * 20}}}"/>'
    schema(
        folder,
        f'<xs:simpleType name="T"><xs:restriction base="xs:string">{facet}</xs:restriction></xs:simpleType>',
    )
    done = run("import", "schema.xsd")
    assert (done.status, "too large" in done.err) == (2, True)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<xs:element name="a" type="Absent"/>', "unknown type"),
        ("<xs:element name='a' <", "well-formed"),
        ("<xs:element nmae='a'/>", "missing required attribute"),
    ],
)
def test_a_broken_schema(folder, body, words):
    schema(folder, body, name="part.xsd")
    schema(folder, '<xs:include schemaLocation="part.xsd"/>')
    for name in "part.xsd", "schema.xsd":
        done = run("import", name)
        assert done.status == 2 and words in done.err and "--> part.xsd:2" in done.err


def test_the_words_of_a_schema_stay_words(folder):
    value = '{id(n)} `"\\ #\n} constraint'
    escaped = value.replace('"', "&quot;").replace("\n", "&#10;")
    path = schema(folder, f'<xs:element name="not" type="xs:string" fixed="{escaped}"/>')
    rules = gsl.load_rules(path)
    assert gsl.check(rules, gsl.load(write("a.xml", f"<not>{escaped}</not>"))).conforms
    (violation,) = gsl.check(rules, gsl.load(write("a.xml", "<not>x</not>"))).violations
    assert violation.message == f'/not is "x", but is fixed as "{value}"'


def test_no_schema_is_overwritten(folder):
    before = schema(folder, ORDER, name="part.xsd").read_text()
    schema(folder, '<xs:include schemaLocation="part.xsd"/>')
    assert run("import", "schema.xsd", "-o", "part.xsd").status == 2
    assert run("check", "schema.xsd", "good.xml", "-o", "part.xsd").status == 2
    assert (folder / "part.xsd").read_text() == before
