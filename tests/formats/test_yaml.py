"""YAML 1.2."""

from fractions import Fraction

import pytest
import yaml

from gsl_asp.formats.oem import yaml as reader
from gsl_asp.values.types import NonFinite
from tests.support.nested import assert_well_formed_and_saved_whole, columns, load, nodes, refusal, rows

JOBS = """\
base: &base
  image: alpine
  env: {A: 1}
extra: &extra {image: debian, retry: 2}
job:
  - <<: [*base, *extra]
    name: &n one
  - image: own
    <<: *base
    name: *n
    *n : [*extra]
"""


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(graph):
    return {id: content for id, (content, _) in nodes(graph).items()}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(
            (text, text)
            for text in ("no", "NO", "on", "y", "12:30", "2020-01-31", "1_000", "0b1", "1.2.3", "<<")
        ),
        ("True", True),
        ("~", None),
        ("", None),
        ("010", 10),
        ("0o17", 15),
        ("0xff", 255),
        ("0.1", Fraction(1, 10)),
        ("1e3", Fraction(1000)),
        ("-.inf", NonFinite.NEGATIVE_INFINITY),
        ("'1'", "1"),
        ('"null"', "null"),
        ("!!str 1", "1"),
        ("! 1", "1"),
        ("!!int '1'", 1),
        ("!!float 1", Fraction(1)),
        ("!Ref 1", "1"),
        ("|\n  a\n  b\n", "a\nb\n"),
        (">-\n  a\n  b\n", "a b"),
    ],
)
def test_scalars(text, value):
    found = contents(load("a.yaml", f"k: {text}"))["/k"]
    assert (type(found), found) == (type(value), value)


def test_keys_are_their_text():
    assert list(nodes(load("a.yml", "on: 1\n200: 2\nnull: 3\n'<<': 4"))) == [
        "",
        "/on",
        "/200",
        "/null",
        "/<<",
    ]


@pytest.mark.parametrize("parser", [reader._Parser, yaml.BaseLoader])
def test_aliases_and_merges_are_what_their_expansion_is(parser, monkeypatch):
    monkeypatch.setattr(reader, "_Parser", parser)
    expanded = """{"base": {"image": "alpine", "env": {"A": 1}}, "extra": {"image": "debian", "retry": 2}, "job": [
        {"name": "one", "image": "alpine", "env": {"A": 1}, "retry": 2},
        {"image": "own", "name": "one", "one": [{"image": "debian", "retry": 2}], "env": {"A": 1}}]}"""
    assert contents(load("a.yaml", JOBS)) == contents(load("a.json", expanded))


@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8-sig")])
def test_lines(ending, encoding):
    found = nodes(load("a.yaml", JOBS.replace("\n", ending).encode(encoding)))
    ids = "/base", "/job/0", "/job/0/image", "/job/1", "/job/1/name", "/job/1/one/0"
    assert [found[id][1] for id in ids] == [1, 6, 2, 8, 10, 11]


def test_documents_are_records():
    graph = load("pods.yaml", "---\nname: a\n---\n# nothing\n---\nname: b\n...\n---\n")
    assert rows("(n:pods {name: v}) where root(n)", graph) == [("/0", "a"), ("/1", "b")]
    assert nodes(graph)["/1"][1] == 6
    assert columns(graph).assumptions == ("empty documents (2) are left out",)


def test_a_tag_runs_nothing(tmp_path):
    graph = load("a.yaml", "k: !!python/object/apply:os.mkdir [made]")
    assert (rows("({k: v})", graph), (tmp_path / "made").exists()) == ([("made",)], False)
    assert "!!python/object/apply:os.mkdir" in columns(graph).assumptions[0]


def test_what_is_read_is_well_formed_and_can_be_saved():
    assert_well_formed_and_saved_whole(load("a.yaml", JOBS + "n: .inf"), "(n {[k]: v})-->(m)")


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "empty"),
        ("# only this", 1, "empty but for comments"),
        ("a: 1\nb: 2\na: 3", 3, '"a" is repeated'),
        ("a:\n\tb: 1", 2, "not tabs"),
        ("a: 1\nb: c: d", 2, "indentation"),
        ("a: 1\nb: [1,\n", 2, "flow"),
        ('a: 1\nb: "x', 2, "starts on line 2"),
        ("a: 1\nb: \x01", 2, "U+0001"),
        ('a: 1\nb: "\\ud800"', 2, "escape"),
        ("a: 1\nb: !x%C0%80 c", 2, "not UTF-8"),
        pytest.param("a: 1\nb: 0x" + "f" * 100_000, 2, "100,000 digits", id="long"),
        ("a: 1\nb: {{ name }}", 2, "template"),
        ("a: 1\nb: *c", 2, "no anchor"),
        ("a: &a 1\n---\nb: *a", 3, "no anchor"),
        ("a: &a\n  - *a", 2, "never end"),
        ("a: 1\n<<: 2", 2, "merges a mapping"),
        ("a: 1\nb: !!int x", 2, "no valid !!int"),
        ("a: 1\ncommit: 12e345678", 2, "quotes"),
        pytest.param("[" * 500 + "\n[" + "]" * 501, 2, "limit of 500", id="deep"),
        pytest.param(
            f"- &a {'[' * 300}{']' * 300}\n- {'[' * 300}*a{']' * 300}", 2, "limit of 500", id="alias"
        ),
        pytest.param(LAUGHS, 7, "limit of 1,000,000", id="laughs"),
    ],
)
def test_bad_input(text, line, words):
    found, message = refusal("a.yaml", text)
    assert words in message
    assert found == line
