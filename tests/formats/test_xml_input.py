"""Encodings, DTDs, references, and what is refused."""

import codecs

import numpy as np
import pytest
from lxml import etree

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.xml.reader import read
from gsl_asp.formats.xml.scanner import scan
from tests.support.shared import shared


@pytest.fixture
def load(tmp_path):
    def load(document, files=None, **hints):
        folder = tmp_path / "my données"
        for name, content in {"a.xml": document, **(files or {})}.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        path = folder / "a.xml"
        return read(Input("a.xml", path.read_bytes(), "a", path, hints=Hints(**hints)))

    return load


@pytest.fixture
def refusal(load):
    def refusal(*arguments, **hints):
        with pytest.raises(GslError) as caught:
            load(*arguments, **hints)
        return caught.value

    return refusal


def contents(graph):
    paths = graph.ids(np.arange(graph.size, dtype=np.int32))
    found = zip(paths, graph.values.decode_all(graph.node_labels[3]), strict=True)
    return {path: content for path, content in found if content is not None}


def text(graph):
    return contents(graph)["/a/text()[1]"]


def references(graph):
    _, sources, names, targets = graph.annotation("reference")
    return list(zip(graph.ids(sources), graph.values.decode_all(names), graph.ids(targets), strict=True))


def declaring(encoding, word):
    return f'<?xml version="1.0" encoding="{encoding}"?><a>{word}</a>'


@pytest.mark.parametrize(
    ("declared", "actual", "word"),
    [
        ("ISO-8859-1", "latin-1", "é"),
        ("windows-1252", "cp1252", "€"),
        ("Shift_JIS", "shift_jis", "表ゾ"),
        ("ISO-2022-JP", "iso2022_jp", "実"),
        ("windows-874", "cp874", "ก"),
        ("IBM037", "cp037", "é"),
        ("utf8", "utf-8", "é"),
        ("UTF-16", "utf-16", "é"),
        ("UTF-16", "utf-16-be", "é"),
        ("UTF-16", "utf-8", "é"),
        ("UTF-8", "utf-16", "é"),
        ("UTF-32", "utf-32", "é"),
        ("UTF-32", "utf-32-be", "é"),
        ("ISO-8859-1", "utf-8-sig", "é"),
    ],
)
def test_encodings(load, declared, actual, word):
    graph = load(declaring(declared, word).encode(actual))
    assert (text(graph), graph.warnings) == (word, ())


def test_the_users_encoding_beats_the_declaration(load):
    assert text(load(declaring("UTF-8", "€").encode("cp1252"), encoding="cp1252")) == "€"


def test_two_byte_order_marks(load):
    assert text(load(codecs.BOM_UTF8 + declaring("ISO-8859-1", "é").encode("utf-8-sig"))) == "é"


def test_utf8_under_another_name_is_warned_of(load):
    graph = load(declaring("ISO-8859-1", "é"))
    assert text(graph) == "Ã©"
    assert "--encoding utf-8" in graph.warnings[0]


@pytest.mark.parametrize(
    ("document", "line", "words"),
    [
        ("", 1, "empty"),
        ("a,b\n1,2", 1, "not well-formed"),
        ("<a>\n<b>\n</a>", 3, "mismatch"),
        ("<a>" + "\n" * 70_000 + "<b></a>", 70_001, "mismatch"),
        ("<a/>\n<a/>", 2, "Extra content"),
        ('<a xmlns="no URI">\n</a>\n<!-- c -->\n<lost/>\n', 4, "Extra content"),
        ("<!DOCTYPE a [<!ELEMENT a ANY><!ELEMENT a ANY>]><a/>\nlost", 2, "Extra content"),
        ("<a>\nthis & that</a>", 2, "&amp;"),
        ("<a>\n?a=1&b=2</a>", 2, "&amp;"),
        ("<a>\n&nbsp;</a>", 2, "nbsp"),
        ('\n<?xml version="1.0"?><a/>', 2, "remove what precedes"),
        ("<a>\n<p:b/></a>", 2, "prefix p"),
        ('<!DOCTYPE a [<!ENTITY e "<p:b/>">]><a><c xmlns:p="u">&e;</c>\n&e;</a>', 2, "prefix p"),
        ('<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', 1, "redefined"),
        ("<!DOCTYPE " + "a" * 200_000, 1, "not well-formed"),
        ("<!DOCTYPE a [" + "<? " * 200_000, 1, "not well-formed"),
        ("<a>\n\0</a>", 2, "NUL"),
        (b"<a>\n\xe9</a>", 2, "--encoding"),
        (declaring("idna", "é"), 1, "idna"),
        (declaring("klingon", ""), 1, "klingon"),
        ("<a>" * 3000 + "</a>" * 3000, 1, "limit of 2048"),
        ('<!DOCTYPE a [<!ENTITY e "&e;">]>\n<a>&e;</a>', 2, "loop"),
        ('<!DOCTYPE a SYSTEM "no.dtd">\n<a>&e;</a>', 2, "`no.dtd` was not read"),
        ('<!DOCTYPE a SYSTEM "no.dtd">\n<a k="&e;"/>', 2, "`no.dtd` was not read"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "no.txt">]><a>\n<b/>\n&e;</a>', 3, "`no.txt` was not read"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "no such é.txt">]><a>\n&e;</a>', 2, "no such é.txt"),
        ('<!DOCTYPE a [<!ENTITY e SYSTEM "no.txt#part">]><a>&e;</a>', 1, "Fragment"),
        ('<!DOCTYPE a SYSTEM "no.dtd"><a>' + '<b xmlns="a b"/>' * 200 + "&e;</a>", 1, ""),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(refusal, document, line, words):
    error = refusal(document)
    assert (error.place.file, error.place.line) == ("a.xml", line)
    assert words in str(error)


def test_a_real_document_that_is_not_well_formed(refusal):
    assert refusal(shared("data/apoc/graphml/fileWithUnicode.graphml").read_bytes()).place.line > 1


@pytest.mark.parametrize("use", ["<a>&e9;</a>", '<a k="&e9;"/>'])
def test_entity_bombs(refusal, use):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    assert "5 times" in refusal(f'<!DOCTYPE a [<!ENTITY e0 "ha">{entities}]>{use}').cause


@pytest.mark.parametrize(("declaration", "use"), [("ENTITY e", "&e;"), ("ATTLIST b k CDATA", "<b/>")])
def test_one_long_text_used_very_often(refusal, declaration, use):
    assert "5 times" in refusal(f'<!DOCTYPE a [<!{declaration} "{"x" * 20_000}">]><a>{use * 5000}</a>').cause


@pytest.mark.parametrize("folder", ["dtd", "my dtd é"])
def test_a_dtd_in_several_files(load, folder):
    files = {
        f"{folder}/a.dtd": '<!ENTITY % more SYSTEM "more.ent">%more;<!ATTLIST a k CDATA "default">',
        f"{folder}/more.ent": b'<?xml encoding="ISO-8859-1"?><!ENTITY e "\xe9">'
        b'<!ENTITY part SYSTEM "../b.xml"><!ENTITY nothing SYSTEM "empty">',
        f"{folder}/empty": "",
        "b.xml": "\n\n\n<b>in</b>",
    }
    graph = load(f'<!DOCTYPE a SYSTEM "{folder}/a.dtd">\n<a>&e;&nothing;<c/>\n&part;\n<d/></a>', files)
    assert contents(graph) == {"/a/@k": "default", "/a/text()[1]": "é", "/a/b/text()[1]": "in"}
    assert [place.line for place in graph.places(np.arange(4, dtype=np.int32))] == [2, 2, 3, 4]
    assert graph.warnings == ()


def test_a_large_dtd(load):
    dtd = "".join(f"<!-- {'x' * 1000} --><!ATTLIST e{n} i ID #IMPLIED r IDREF #IMPLIED>" for n in range(2000))
    graph = load('<!DOCTYPE e1 SYSTEM "a.dtd"><e1 i="x" r="x"/>', {"a.dtd": dtd})
    assert references(graph) == [("/e1", "r", "/e1")]


@pytest.mark.parametrize(
    "dtd",
    [
        '<!ENTITY e SYSTEM "no such.txt">',
        "<!ATTLIST a k CDATA #IMPLIED>" * 150 + '<!ENTITY e SYSTEM "no such.txt">',
        '<!ENTITY % file SYSTEM "no%20such.txt"><!ENTITY e "<![CDATA[%file;]]>">',
    ],
    ids=["no URI", "after many warnings", "in CDATA"],
)
def test_an_entity_is_never_skipped(refusal, dtd):
    assert "no such.txt" in refusal('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', {"a.dtd": dtd}).cause


def test_a_standalone_document_takes_defaults_too(load):
    document = '<?xml version="1.0" standalone="yes"?><!DOCTYPE a SYSTEM "a.dtd"><a/>'
    assert contents(load(document, {"a.dtd": '<!ATTLIST a k CDATA "1">'})) == {"/a/@k": "1"}


def test_a_fault_in_the_dtd_has_its_place(refusal):
    error = refusal('<!DOCTYPE a SYSTEM "a.dtd"><a/>', {"a.dtd": "\n\n<!ELEMENT a>"})
    assert (error.place.file, error.place.line) == ("a.dtd", 3)


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("no.dtd", "no such file"),
        ("http://dtd.invalid/a.dtd", "address"),
        ("../a.dtd", "outside"),
        ("no é.dtd", "no such file"),
    ],
)
def test_an_unread_dtd_is_a_warning(load, name, why):
    graph = load(f'<!DOCTYPE a SYSTEM "{name}"><a>t</a>', {"../a.dtd": '<!ATTLIST a k CDATA "1">'})
    assert contents(graph) == {"/a/text()[1]": "t"}
    (warning,) = graph.warnings
    assert name in warning
    assert why in warning


def test_standard_input_has_no_dtd_beside_it(tmp_path, monkeypatch):
    (tmp_path / "a.dtd").write_text('<!ATTLIST a k CDATA "1">')
    monkeypatch.chdir(tmp_path)
    graph = read(Input("<stdin>", b'<!DOCTYPE a SYSTEM "a.dtd"><a/>', "stdin"))
    assert (graph.size, len(graph.warnings)) == (1, 1)


def test_no_file_outside_the_folder_is_read(refusal, load, tmp_path):
    load("<a/>", {"../other.txt": "other"})
    other = tmp_path / "other.txt"
    (tmp_path / "my données" / "link.txt").symlink_to(other)
    for name in ("../other.txt", "%2e%2e/other.txt", "link.txt", other, other.as_uri()):
        assert "was not read" in refusal(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{name}">]><a>&e;</a>').cause


def test_no_hidden_file_is_read(refusal, load, tmp_path):
    files = {".env": "secret", ".git/config": "secret"}
    for name in files:
        document = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{name}">]><a>&e;</a>'
        assert "hidden" in refusal(document, files).cause
    assert text(load(document, allow_folder=str(tmp_path / "my données" / ".git"))) == "secret"


def test_the_scanner_has_its_own_limit_on_depth():
    with pytest.raises(GslError, match="limit of 2048"):
        scan(b"<a>" * 70_000 + b"</a>" * 70_000)


def test_an_allowed_folder_is_read(load, refusal, tmp_path):
    document = '<!DOCTYPE a SYSTEM "../dtds/a.dtd"><a>&e;</a>'
    files = {"../dtds/a.dtd": '<!ENTITY e SYSTEM "e.txt">', "../dtds/e.txt": "far", "../else/x": ""}
    assert "--allow-folder" in str(refusal(document, files))
    assert text(load(document, allow_folder=str(tmp_path / "dtds"))) == "far"
    assert "outside" in refusal(document, allow_folder=str(tmp_path / "else")).cause
    assert "is no folder" in refusal(document, allow_folder=str(tmp_path / "none")).cause
    piped = document.replace("../dtds/", "").encode()
    assert text(read(Input("<stdin>", piped, "", hints=Hints(allow_folder=str(tmp_path / "dtds"))))) == "far"


def test_attributes_and_texts_have_their_own_lines_under_a_doctype(load):
    graph = load("""<!DOCTYPE a [<!ENTITY e "two
        lines"> <!ATTLIST b given CDATA "1">]>
        <a k="&e;"
           l='">'><b
           m="1">&e;
        </b>after<!-- c
        -->last</a>""")
    nodes = np.arange(3, graph.size, dtype=np.int32)
    assert {path: place.line for path, place in zip(graph.ids(nodes), graph.places(nodes), strict=True)} == {
        "/a/@k": 3,
        "/a/@l": 4,
        "/a/b/@m": 5,
        "/a/b/@given": 4,
        "/a/b/text()[1]": 5,
        "/a/text()[1]": 6,
        "/a/text()[2]": 7,
    }


def test_xhtml_gains_no_markup(load):
    graph = load(
        '<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "xhtml1-strict.dtd">'
        '<html lang="en"><head/><a name="n"/></html>'
    )
    assert (graph.size, contents(graph)) == (5, {"/html/@lang": "en", "/html/a/@name": "n"})


ATTLISTS = """<!-- <!ATTLIST a note IDREF #IMPLIED> --><!ENTITY unused "<!ATTLIST a note IDREF #IMPLIED>">
    <!ATTLIST b id ID #IMPLIED one IDREF #IMPLIED><!ATTLIST a all IDREFS #IMPLIED note CDATA #IMPLIED>
    <!ATTLIST b one CDATA #IMPLIED>"""


@pytest.mark.parametrize("doctype", [f"[{ATTLISTS}]", 'SYSTEM "a.dtd"', 'PUBLIC "x" "a.dtd" [ ]'])
def test_references(load, doctype):
    document = '<a all=" y\n x z" note="x"><b id=" x " one="y"/><b id="y"/><c xml:id="z" one="x"/></a>'
    graph = load(f"<!DOCTYPE a {doctype}>{document}", {"a.dtd": ATTLISTS})
    assert references(graph) == [
        ("/a", "all", "/a/b[2]"),
        ("/a", "all", "/a/b[1]"),
        ("/a", "all", "/a/c"),
        ("/a/b[1]", "one", "/a/b[2]"),
    ]
    attributes, types = graph.annotation("declared")
    assert dict(zip(graph.ids(attributes), graph.values.decode_all(types), strict=True)) == {
        "/a/@all": "IDREFS",
        "/a/b[1]/@id": "ID",
        "/a/b[1]/@one": "IDREF",
        "/a/b[2]/@id": "ID",
        "/a/c/@xml:id": "ID",
    }
    assert graph.warnings == ()


def test_xml_id_needs_no_dtd(load):
    graph = load('<a k="1" xml:id="x"/>')
    assert graph.ids(graph.annotation("declared")[0]) == ["/a/@xml:id"]


def test_dangling_references_and_repeated_ids_are_data(load):
    graph = load(f'<!DOCTYPE a [{ATTLISTS}]><a all="x no"><b id="x" one="x y"/>\n<b id="x" one=""/></a>')
    assert references(graph) == [("/a", "all", "/a/b[1]")]
    assert [warning.partition(": ")[2] for warning in graph.warnings] == [
        "1; the first is `x` on line 4",
        "3; the first is `no` on line 3",
    ]


def test_a_dtd_need_not_be_valid(load):
    dtd = "<!ELEMENT a EMPTY><!ELEMENT a ANY><!ATTLIST a i ID #IMPLIED j ID #IMPLIED r IDREF #IMPLIED>"
    assert references(load(f'<!DOCTYPE b [{dtd}]><a i="x" j="y" r="y">t</a>')) == [("/a", "r", "/a")]


def test_the_references_of_mondial():
    path = shared("data/mondial/mondial-europe.xml")
    tree = etree.parse(path, etree.XMLParser(attribute_defaults=True))
    expected = [
        (tree.getpath(element), attribute.name, tree.getpath(tree.xpath("id($key)", key=key)[0]))
        for declaration in tree.docinfo.externalDTD.iterelements()
        for attribute in declaration.iterattributes()
        if attribute.type in ("idref", "idrefs")
        for element in tree.iter(declaration.name)
        for key in element.get(attribute.name, "").split()
    ]
    assert len(expected) > 5000
    assert sorted(references(read(Input(path.name, path.read_bytes(), "a", path)))) == sorted(expected)
