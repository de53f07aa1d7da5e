"""The graph of a document: fixed cases, and agreement with a plain walk over lxml's tree."""

import random
from collections import Counter

import numpy as np
import pytest
from lxml import etree

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.xml.reader import read
from gsl_asp.values.types import XML, Text
from tests.support.shared import shared
from tests.support.xml import ELEMENTS, annotated, assert_agrees, labels, paths


def load(document):
    return read(Input("a.xml", document.encode(), "a"))


def lines(graph):
    places = graph.places(np.arange(graph.size, dtype=np.int32))
    return {path: place.line for path, place in zip(paths(graph), places, strict=True)}


class Author:
    """Writes a random document with everything that could mislead a scanner, and notes the items' lines."""

    WORDS = (
        "x",
        "é",
        "😀",
        " ",
        "\n",
        "\r\n",
        "\t",
        ">",
        "/",
        "/>",
        "=",
        "'",
        '"',
        "\xa0",
        "?",
        "!",
        "a='b'",
    )
    REFERENCES = (
        "&amp;",
        "&lt;",
        "&gt;",
        "&quot;",
        "&apos;",
        "&#10;",
        "&#xD;",
        "&#0032;",
        "&#38;lt;",
        "&amp;#9;",
    )

    def __init__(self, seed, doctype, namespaces):
        self.random = random.Random(seed)
        self.namespaces = namespaces
        self.references = self.REFERENCES + ("&word;",) * doctype
        self.entities = doctype and not namespaces
        self.text, self.lines = self.pick("", "<?xml version='1.0'\n?>"), []
        self.beside()
        if doctype:
            self.text += """<!DOCTYPE a [<!-- ]> ' --><!ENTITY word "]>'"><!ENTITY two '<b/>t<!--c-->'>
                <?p <c> "?><!ATTLIST b default CDATA "d>" k NMTOKENS #IMPLIED>]>"""
            self.beside()
        self.element(0)
        self.beside()

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, choices):
        return "".join(self.random.choices(choices, k=self.random.randrange(4)))

    def gap(self):
        return self.pick("", "", " ", "\n")

    def note(self):
        self.lines.append(self.text.count("\n") + 1)

    def beside(self):
        for _ in range(self.pick(0, 0, 1, 2)):
            self.aside()
            self.text += self.gap()

    def aside(self):
        self.note()
        content = self.some((*self.WORDS, "<a>", "&two;", "<![CDATA[", "<?", "<!DOCTYPE a>"))
        self.text += self.pick(f"<!--{content}-->", f"<?xml-p {content.replace('?', '')}?>", "<?q?>")

    def element(self, depth):
        prefixed = ["p:a", "q:b"] * self.namespaces
        name = self.pick("a", "b", "é\u1680-1", *prefixed)
        keys = self.random.sample(["k", "l", "xmlnsx", "xml:lang", *prefixed], self.pick(0, 0, 1, 3))
        pairs = {key: self.some(self.WORDS + self.references) for key in keys}
        for key in ("xmlns:p", "xmlns:q", "xmlns") * self.namespaces:
            if self.random.random() < 0.25 or (depth == 0 and key != "xmlns"):
                pairs[key] = self.pick("urn:u", "urn:v?a&amp;b", "" if key == "xmlns" else "urn:w")
        self.note()
        self.text += f"<{name}"
        for key, value in self.random.sample(list(pairs.items()), len(pairs)):
            quote = self.pick('"', '"', "'")
            self.text += (
                f" {self.gap()}{key}{self.gap()}={self.gap()}{quote}{value.replace(quote, '')}{quote}"
            )
        self.text += self.gap()
        if self.random.random() < 0.2:
            self.text += "/>"
            return
        self.text += ">"
        for _ in range(self.random.randrange(7 - depth)):
            self.content(depth)
        self.text += f"</{name}{self.gap()}>"

    def content(self, depth):
        match self.random.randrange(8):
            case 0:
                self.aside()
            case 1:
                self.text += f"<![CDATA[{self.some((*self.WORDS, '<a>', '&amp;', '<!--', ']] '))}]]>"
            case 2:
                self.text += self.some(self.WORDS + self.references)
            case 3 if self.entities:
                self.note()
                self.note()
                self.text += "&two;"
            case 3 | 4:
                self.text += self.gap()
            case _:
                self.element(depth + 1)


@pytest.mark.parametrize("doctype", [False, True])
@pytest.mark.parametrize("namespaces", [False, True])
def test_random_documents_agree_with_the_tree(doctype, namespaces):
    for seed in range(150):
        author = Author(seed, doctype, namespaces)
        graph = load(author.text)
        assert_agrees(graph, etree.fromstring(author.text.encode(), etree.XMLParser(attribute_defaults=True)))
        assert list(lines(graph).values())[: len(author.lines)] == author.lines


def test_ids_are_xpaths_of_their_nodes():
    for seed in range(60):
        document = Author(seed, False, False).text.replace("\u1680", "")
        graph, tree = load(document), etree.fromstring(document.encode()).getroottree()
        for path, (_, type, _, content) in zip(paths(graph), labels(graph), strict=True):
            if type in ELEMENTS:
                assert [tree.getpath(found) for found in tree.xpath(path)] == [path]
            else:
                assert tree.xpath(f"string({path})") == content


def test_damaged_documents_are_refused_or_read_like_the_tree():
    outcomes = Counter()
    for seed in range(500):
        author = Author(seed, False, seed % 2)
        at = author.random.randrange(len(author.text))
        document = author.text[:at] + author.pick("", *"<>\"'&/: ") + author.text[at + 1 :]
        parser = etree.XMLParser(recover=True)
        root = etree.fromstring(document.encode(), parser)
        errors = {entry.type_name for entry in parser.error_log.filter_from_errors()}
        if errors - {"WAR_NS_URI"}:
            with pytest.raises(GslError):
                load(document)
            outcomes["refused"] += 1
        else:
            assert_agrees(load(document), root)
            outcomes["read"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 50


def test_a_small_document():
    graph = load('<?go far?>\n<a k="1">\n <!--c--><b\n  l="2"> x<![CDATA[<]]></b>\n <b/>y</a>')
    assert dict(zip(paths(graph), labels(graph), strict=True)) == {
        "/processing-instruction()[1]": ("go", "ProcessingInstruction", None, "far"),
        "/a": ("a", "Root", None, None),
        "/a/comment()[1]": (None, "Comment", 1, "c"),
        "/a/b[1]": ("b", "Element", 2, None),
        "/a/b[2]": ("b", "Element", 3, None),
        "/a/@k": ("k", "Attribute", None, "1"),
        "/a/b[1]/@l": ("l", "Attribute", None, "2"),
        "/a/b[1]/text()[1]": (None, "Text", None, " x<"),
        "/a/text()[3]": (None, "Text", None, "y"),
    }
    assert list(lines(graph).values()) == [1, 2, 3, 3, 5, 2, 4, 4, 5]
    assert annotated(graph, "space") == {8: "\n "}
    assert annotated(graph, "shifted") == {3: 1, 4: 2}


def test_names_in_namespaces():
    graph = load('<a xmlns="u" xmlns:p="v"><p:b k="" p:k="" xml:lang="en"/><b/><b xmlns=""/></a>')
    assert dict(zip(paths(graph), [tag for tag, *_ in labels(graph)], strict=True)) == {
        "/a": Text("a", namespace="u"),
        "/a/p:b": Text("b", namespace="v"),
        "/a/b[1]": Text("b", namespace="u"),
        "/a/b[2]": "b",
        "/a/p:b/@k": "k",
        "/a/p:b/@p:k": Text("k", namespace="v"),
        "/a/p:b/@xml:lang": Text("lang", namespace=XML),
    }


def test_a_namespace_need_not_be_a_uri():
    graph = load("<a>" + '<b xmlns="my names"/>' * 3 + "</a>")
    assert labels(graph)[3][0] == Text("b", namespace="my names")


def test_an_entity_takes_the_namespaces_of_each_place_that_uses_it():
    graph = load(
        """<!DOCTYPE a [<!ENTITY e "<b p:k=''/><p:c/>">]>
        <a xmlns="u" xmlns:p="v">&e;<d xmlns="w" xmlns:p="x">&e;</d></a>"""
    )
    names = [f"{tag.namespace}:{tag.text}" for tag, *_ in labels(graph)]
    assert names == ["u:a", "u:b", "v:c", "w:d", "w:b", "x:c", "v:k", "x:k"]


@pytest.mark.parametrize("doctype", ["", "<!DOCTYPE a>"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_beyond_65535(doctype, end):
    graph = load(f"{doctype}<a>{end * 70_000}<b{end}/><c>t</c></a>")
    assert lines(graph) == {"/a": 1, "/a/b": 70_001, "/a/c": 70_002, "/a/c/text()[1]": 70_002}


def test_many_siblings():
    assert paths(load("<a>" + "<b/>" * 100_000 + "</a>"))[1:] == [f"/a/b[{n}]" for n in range(1, 100_001)]


def test_the_deepest_document():
    assert paths(load("<a>" * 2048 + "</a>" * 2048))[-1] == "/a" * 2048


def test_a_character_reference_of_any_length():
    assert labels(load(f"<a>&#{'0' * 5000}65;</a>"))[1][3] == "A"


@pytest.mark.parametrize(
    ("name", "elements"),
    [("mondial/mondial-europe.xml", 25_197), ("dblp/dblp-sample.xml", 13_607)],
)
def test_real_documents_with_a_dtd(name, elements):
    path = shared(f"data/{name}")
    graph = read(Input(name, path.read_bytes(), "a", path))
    parser = etree.XMLParser(attribute_defaults=True, resolve_entities=True)
    assert_agrees(graph, etree.parse(path, parser).getroot())
    assert sum(type in ELEMENTS for _, type, _, _ in labels(graph)) == elements
    assert graph.warnings == ()


def test_maven_poms():
    poms = list(shared("data/maven").glob("*.xml"))
    assert len(poms) == 5
    for path in poms:
        graph = read(Input(path.name, path.read_bytes(), "a", path))
        assert_agrees(graph, etree.parse(path).getroot())
        assert "/project/artifactId" in paths(graph)
