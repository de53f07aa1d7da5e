import json

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.input import Hints
from gsl_asp.formats.rdf import jsonld, jsonld_contexts, nquads, rdfxml, trig
from gsl_asp.values.types import RDF
from tests.support.cli import write
from tests.support.rdf import ids_and_lines, source, statements
from tests.support.shared import shared

HEAD = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns="x:" xmlns:x="x:">'


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def lines(graph):
    return {name.replace(RDF, ""): line for name, line in ids_and_lines(graph)}


def described(body):
    return f'{HEAD}\n<rdf:Description rdf:about="x:a">\n{body}</rdf:Description></rdf:RDF>'


def load(name, content, **hints):
    return registry.read(str(write(name, content)), None, Hints(**hints))


def test_nquads_merge_their_graphs():
    text = '# c\n<x:a> <x:p> "1" <x:g> .\n\n<x:a> <x:p> "1" _:h .\r\n_:b <x:p> <x:a> .'
    graph = nquads.read(source(text))
    assert lines(graph) == {"x:a": 2, '"1"': 2, "_:b": 5, '<x:a> <x:p> "1"': 2, "_:b <x:p> <x:a>": 5}


def test_trig_has_the_lines_of_turtle():
    text = (
        "@prefix : <x:> .\ngraph :g {\n:a :p 'x{' ,\n [ :q :b ] .\n"
        + ":a :p 'x{' .\n" * 9
        + ":c :p :d }\n:e {}\n[] { :f\n:p :a . }\n{ :g :p :a }\n:h :p :a ."
    )
    found = lines(trig.read(source(text)))
    assert [found[name] for name in ("x:a", "_:anon1", "x:c", "x:f", "x:g", "x:h")] == [3, 4, 14, 16, 18, 19]
    assert found["<x:f> <x:p> <x:a>"] == 17


def test_the_lines_of_rdfxml():
    text = f"""<?xml version="1.0"?><!-- <a> -->
    <!DOCTYPE r [<!ENTITY x 'x:'>
    ]>{HEAD}
      <A rdf:about="&x;a">
        <p>two\nlines</p><?pi?>
        <q>
          <B x:n="1"/>
        </q>
        <r rdf:parseType="Resource">
          <s rdf:resource="x:z"/>
        </r>
        <t x:u="2"/>
      </A>
    </rdf:RDF>"""
    found = lines(rdfxml.read(source(text)))
    assert [found[name] for name in ("x:a", "_:anon1", "_:anon2", "_:anon3", "x:z")] == [4, 8, 10, 13, 11]
    assert found["<x:a> <type> <x:A>"] == 4
    assert found['<x:a> <x:p> "two\\nlines"'] == 5
    assert found["<x:a> <x:q> _:anon1"] == 7
    assert found["_:anon2 <x:s> <x:z>"] == 11


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("<p>a<!-- c --> <![CDATA[<&]]>\r\nb</p>", '"a <&\\nb"'),
        ('<p xml:lang="">a</p>', '"a"'),
        ('<p xml:lang="en">&lt;p xml:lang=""></p>', '"<p xml:lang=\\"\\">"@en'),
        ('<p rdf:parseType="Literal"/>', '""^^<XMLLiteral>'),
        ('<p rdf:parseType = "Literal"/>', '""^^<XMLLiteral>'),
        ("<p xml:lang = ''>a</p>", '"a"'),
        ('<p rdf:parseType="Literal" xml:lang="en"><A rdf:resource="x:b"/></p><q/>', '""'),
        ('<p x:q="a\nb&#10;c"/>', '"a b\\nc"'),
        ('<p rdf:nodeID="abcdefabcdefabcdef"/>', "_:abcdefabcdefabcdef"),
        ('<p rdf:resource="#b"/>', "file:///stdin#b"),
    ],
)
def test_terms_of_rdfxml(body, expected):
    assert lines(rdfxml.read(source(described(body))))[expected] == 3


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16"])
def test_encodings_of_rdfxml(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>' + described("<p>é</p>")
    assert statements(load("a.xml", text.encode(encoding))) == [("x:a", "x:p", '"é"')]


def test_the_lines_of_jsonld():
    text = """{"@context": {"@vocab": "x:", "id": "@id", "v": "@value",
        "names": {"@container": "@language"}, "raw": {"@type": "@json"}},
      "@graph": [
        {"names": {"en": "A"},
         "id": "x:a", "@type": "T",
         "raw": {"k": {"l": 1}},
         "p": [
           {"q": {"v": "B", "@language": "ar", "@direction": "rtl"}}],
         "@reverse": {"r":
           {"id": "x:c"}},
         "list": {"@list": [1]},
         "z": "last"}
      ]}"""
    found = lines(jsonld.read(source(text)))
    assert [found[name] for name in ("x:a", "_:anon1", "x:c", '"A"@en', '"B"@ar')] == [4, 8, 10, 4, 8]
    assert [found[name] for name in ("<x:a> <x:p> _:anon1", "_:anon2", '"last"')] == [7, 11, 12]
    assert found["<x:a> <type> <x:T>"] == 4


@pytest.mark.parametrize(
    ("member", "words"),
    [
        ('"nmae": {"x:p": 1}', 'on line 2, has the key "nmae", which no context defines'),
        ('"x:q": {"@id": "x:a b"}', "(1 statement). The first, on line 2, has an ill-formed IRI"),
        (
            '"x:q": {"@id": "x:b> .\\n<x:c> <x:p> <x:d"}',
            "(1 statement). The first, on line 2, has an ill-formed",
        ),
        ('"x:q": {"@id": "x:\\\\u0062"}', "(1 statement). The first, on line 2, has an ill-formed IRI"),
        ('"x:q": {"@id": "x:b> .#"}', "(1 statement). The first, on line 2, has an ill-formed IRI"),
    ],
)
def test_what_jsonld_drops_is_a_warning(member, words):
    graph = jsonld.read(source(f'{{"@id": "x:a",\n{member},\n"x:p": "v"}}'))
    assert lines(graph) == {"x:a": 1, '"v"': 3, '<x:a> <x:p> "v"': 3}
    assert words in graph.warnings[0]


def test_a_language_of_jsonld_has_no_case():
    text = '{"@id": "x:a", "x:p": [{"@value": "A", "@language": "en-GB"}, {"@value": "A", "@language": "en-gb"}]}'
    graph = jsonld.read(source(text))
    assert (statements(graph), graph.warnings) == ([("x:a", "x:p", '"A"@en-gb')], ())


def test_terms_of_a_context_may_define_each_other():
    context = {
        "http": "x:",
        "a": "http://e.org/",
        "b": "a:b/",
        "c": "b:c",
        "d": {"@id": "c"},
    }
    graph = load("a.jsonld", json.dumps({"@context": context, "@id": "x:a", "d": "1"}))
    assert statements(graph) == [("x:a", "http://e.org/b/c", '"1"')]


@pytest.mark.parametrize("files", [2, 9])
def test_the_depths_of_contexts_add_up(files):
    for file in range(files):
        context = f"{file + 1}.json" if file + 1 < files else {}
        for _ in range(48):
            context = {"t": {"@id": "x:t", "@context": context}}
        write(f"{file}.json", json.dumps({"@context": context}))
    with pytest.raises(GslError, match="nested deeper"):
        load("a.jsonld", '{"@context": "0.json"}')


def test_contexts_come_from_files():
    write("d/c/one.jsonld", '{"@context": ["two.jsonld", {"@import": "two.jsonld", "p": "x:p"}]}')
    write("d/c/two.jsonld", '{"@context": {"@version": 1.1, "q": "x:q"}}')
    graph = load("d/a.json", '{"@context": [\n"c/one.jsonld"\n], "@id": "x:a", "p": "1",\n"q": "2"}')
    assert statements(graph) == [("x:a", "x:p", '"1"'), ("x:a", "x:q", '"2"')]
    assert lines(graph)['"2"'] == 4
    outside = '{"@context": "../d/c/two.jsonld", "q": 1}'
    with pytest.raises(GslError, match="outside the document's folder"):
        load("e/a.jsonld", outside)
    assert len(statements(load("e/a.jsonld", outside, allow_folder="d"))) == 1


def test_contexts_have_a_limit(monkeypatch):
    monkeypatch.setattr(jsonld_contexts, "FREE_EXPANSION", 10_000)
    for level in range(8):
        write(f"{level}.json", json.dumps({"@context": [f"{level + 1}.json"] * 9 * (level < 7)}))
    with pytest.raises(GslError, match="the contexts are over"):
        load("a.jsonld", '{"@context": "0.json"}')


LAUGHS = "".join(f"<!ENTITY e{n + 1} '{f'&e{n};' * 10}'>" for n in range(9))


@pytest.mark.parametrize(
    ("name", "content", "line", "words"),
    [
        ("a.nq", "<x:a> <x:p> <x:b> <x:g> .\n<x:a> <x:p> <x:b> <x:g>\n<x:a> <x:p> <x:b> .", 2, "N-Quads"),
        ("a.trig", "<x:g> {\n<x:a> <x:p> <x:b> .", 2, "TriG"),
        ("a.rdf", described("<p>1</p>")[:-10], 3, "not well-formed"),
        ("a.rdf", described('<p/>\n<p rdf:resource="a b"/>'), 4, "not valid RDF/XML"),
        ("a.rdf", described('<p/>\n<p rdf:parseType="Triple"/>'), 4, "parseType"),
        ("a.trig", "<x:g> {\n<x:a> <x:p> <<( <x:a> <x:p> <x:b> )>> }", 2, "RDF 1.2"),
        ("a.trig", "{ }\n<x:a> <x:p> <x:b> {| <x:p> 1 |} .", 2, "RDF 1.2"),
        ("a.trig", '{\n<x:a> <x:p> "a"@ar--rtl }', 2, "RDF 1.2"),
        ("a.rdf", described('<p/>\n<p rdf:parseType = "Other">lost</p>'), 4, "parseType"),
        (
            "a.rdf",
            described('<p>1</p>\n<p rdf:about="x:lost"/>'),
            4,
            "property element cannot have `rdf:about`",
        ),
        (
            "a.rdf",
            described('<p>\n<A rdf:resource="x:lost"/></p>'),
            4,
            "node element cannot have `rdf:resource`",
        ),
        ("a.rdf", described('<p rdf:parseType="Resource">\n<q rdf:about="x:lost"/></p>'), 4, "`rdf:about`"),
        ("a.rdf", described('<p rdf:parseType="Resource" x:lost="1"/>'), 3, "parseType cannot have `x:lost`"),
        ("a.jsonld", '{\n"@context": {"a": "b:1/", "b": {"@id": "a"}}}', 2, "in a circle"),
        ("a.rdf", f"<!DOCTYPE r [<!ENTITY e0 'ha'>{LAUGHS}]>" + described("<p>&e9;</p>"), ..., "expand"),
        ("a.owl", "# c\n@prefix : <x:> .", 1, "--from turtle"),
        ("a.owl", '<Ontology ontologyIRI="x:a"/>', 1, "OWL/XML"),
        ("a.jsonld", "", 1, "empty"),
        ("a.jsonld", '{"x:p": 1,\n"x:q": [', 2, "end of file"),
        ("a.jsonld", '{"x:p": 1,\n"x:q": {"@value": 1, "x:r": 2}}', 2, "@value"),
        ("a.jsonld", '{"x:p": "[",\n' + '"x:p": {' * 200, 2, "nested deeper"),
        ("a.jsonld", '{\n"@context": "https://context.invalid/"}', 2, "it is an address"),
        ("a.jsonld", '{"@context": {"a": {"@context": "no.json"}}}', 1, "no such file"),
        ("a.jsonld", '{"@context": "a.jsonld"}', 1, "in a circle"),
    ],
    ids=lambda given: str(given)[:20],
)
def test_errors_name_line_and_cause(name, content, line, words):
    with pytest.raises(GslError, match=words) as raised:
        load(name, content)
    assert raised.value.place.file == name
    assert line in (..., raised.value.place.line)


@pytest.mark.parametrize(
    ("name", "content", "format"),
    [
        ("a.xml", f"<!-- it's <b> --><!DOCTYPE r [<!ENTITY a '<b/>'>]>{HEAD}</rdf:RDF>", "rdfxml"),
        ("a.xml", f"<svg>{HEAD}</rdf:RDF></svg>", "xml"),
        ("a.xml", "<RDF/>", "xml"),
        ("a.json", '{"name": {"a": 1}, "@context": {}}', "jsonld"),
        ("a.json", '[{"@id": "x:a", "http://example.org/p": [{"@value": 1}]}]', "jsonld"),
        ("a.json", '[{"@id": 1, "name": "Ada"}]', "json"),
        ("a.json", '{"page": {"@context": {}}, "note": "@context"}', "json"),
    ],
)
def test_the_content_tells_the_format(name, content, format):
    assert registry.identify(str(write(name, content)), None, Hints())[0].name == format


@pytest.mark.parametrize("suffix", ["nq", "trig", "rdf", "jsonld"])
@pytest.mark.parametrize(("name", "count"), [("skos/hcrt.ttl", 320), ("skos/yso.ttl", 14_087)])
def test_public_data_in_every_syntax(name, count, suffix):
    file = shared(f"data/{name}")
    quads = parse(path=file, base_iri=f"file:///{file.name}")
    graph = load(f"a.{suffix}", serialize(quads, format=RdfFormat.from_extension(suffix)))
    found, expected = (statements(g) for g in (graph, registry.read(str(file), None, Hints())))
    assert len(found) == count
    assert {s for s in found if "_:" not in str(s)} == {s for s in expected if "_:" not in str(s)}
    assert graph.warnings == ()
    assert all(lines(graph).values())
