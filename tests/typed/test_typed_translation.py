"""SQL and XML schemas as typed ones: Figs. 5 and 6."""

import pytest

import gsl_asp as gsl
from tests.support.cli import EXAMPLES, run, write

FOLDER = EXAMPLES / "typed/translation"


def declared(text, keyword):
    return [line.strip() for line in text.splitlines() if line.startswith(f"  {keyword} ")]


def violated(text, data):
    graph = gsl.load(write("data.gsl", f"graph g: typed_graph {{ {data} }}"))
    return [violation.rule for violation in gsl.check(gsl.parse(text), graph).violations]


def xsd(body):
    return write("a.xsd", f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>')


def test_figure_5():
    text = gsl.import_schema(FOLDER / "offers.sql", typed=True)
    assert "node client { id: INTEGER, name: string [0..1], unique(id) }" in text
    assert declared(text, "edge") == [
        "edge city: client [*] -> city [1]",
        "edge offer: product [*] -> client [*], supplier [*] { price: decimal }",
    ]
    data = """(c:client {id: 1})-[:city]->(:city {id: 1, name: "Ulm"}), (p:product {id: 1, name: "nut"}),
        (s:supplier {id: 1}), (o:offer {price: 2})-[:product]->(p), (o)-[:client]->(c), (o)-[:supplier]->(s)"""
    assert violated(text, data) == []
    twice = ", (q:offer {price: 0})-[:product]->(p), (q)-[:client]->(c), (q)-[:supplier]->(s)"
    assert set(violated(text, data + twice)) == {"offer_product_client_supplier_key", "offer_check"}


def test_keys_decide_the_multiplicities():
    script = """CREATE TABLE a (id TEXT PRIMARY KEY, twin TEXT UNIQUE REFERENCES a);
        CREATE TABLE "b c" (a TEXT REFERENCES a, n SMALLINT, PRIMARY KEY (a, n));
        CREATE TABLE knows (x TEXT REFERENCES a, y TEXT REFERENCES a, since DATE, PRIMARY KEY (x, y));"""
    text = gsl.import_schema(write("s.sql", script), typed=True)
    assert declared(text, "edge") == [
        "edge twin: a [0..1] -> a [0..1]",
        "edge a: `b c` [*] -> a [1]",
        "edge knows: a [*] -> a [*] { since: date [0..1] }",
    ]
    data = '(x:a {id: "x"})-[:knows]->(x), (:`b c` {n: 1})-[:a]->(x), (:`b c` {n: 1})-[:a]->(:a {id: "y"})'
    assert violated(text, data) == []
    assert set(violated(text, data + ", (x)-[:knows]->(x), (:`b c` {n: 1})-[:a]->(x)")) == {
        "b_c_a_n_key",
        "knows_x_y_key",
    }


def test_figure_6():
    compact = gsl.import_schema(FOLDER / "bookstore.xsd", typed=True)
    assert declared(compact, "edge") == ["edge has: bookstore [1] -> book [1..*]"]
    book = '(:book {title: {text: "Tides", lang: "en"}, author: "Ines", year: 2005, price: "9.5"})'
    assert violated(compact, f"(:bookstore)-[:has]->{book}") == []
    assert violated(compact, "(:bookstore)") == ["has_to_book"]
    detailed = run("import", FOLDER / "bookstore.xsd", "--detailed").out
    assert "node title { text: string, lang: string [0..1] }" in detailed
    assert declared(detailed, "edge")[1:] == [
        f"edge has: book [1] -> {child} [1]" for child in ("title", "author", "year", "price")
    ]


def test_facets_choices_and_recursion():
    text = gsl.import_schema(
        xsd("""<xs:simpleType name="Code">
          <xs:restriction base="xs:string"><xs:pattern value="\\d{2}"/></xs:restriction></xs:simpleType>
        <xs:element name="part"><xs:complexType><xs:sequence>
          <xs:choice maxOccurs="2"><xs:element name="code" type="Code"/>
            <xs:element name="n" type="xs:byte"/></xs:choice>
          <xs:element ref="part" minOccurs="0" maxOccurs="unbounded"/>
        </xs:sequence><xs:attribute name="v" type="xs:decimal" fixed="1.0"/></xs:complexType></xs:element>"""),
        typed=True,
    )
    assert declared(text, "edge") == ["edge has: part [0..1] -> part [0..*]"]
    assert violated(text, '(:part {code: "12", v: 1})-[:has]->(:part {n: [1, "127"]})') == []
    assert violated(text, '(:part {code: "123", v: 2, n: [1, 2, 128]})') == [
        "part_v_type",
        "part_code_type",
        "part_n_count",
        "part_n_type",
    ]


def test_nothing_is_dropped_silently():
    schema = xsd(
        '<xs:element name="a"><xs:complexType><xs:sequence><xs:any/></xs:sequence></xs:complexType></xs:element>'
    )
    with pytest.raises(gsl.GslError, match="wildcard"):
        gsl.import_schema(schema, typed=True)
    assert "Not translated: a wildcard" in run("import", schema, "--typed", "--skip-unsupported").out
    assert "only SQL and XML Schema" in run("import", write("a.cypher", ""), "--typed").err


@pytest.mark.parametrize(
    ("base", "facet"), [("string", 'pattern value="a{2000}"'), ("date", 'minInclusive value="2020-01-01Z"')]
)
def test_a_facet_that_no_rule_can_hold_is_named(base, facet):
    path = xsd(
        f'<xs:element name="e"><xs:simpleType><xs:restriction base="xs:{base}"><xs:{facet}/>'
        "</xs:restriction></xs:simpleType></xs:element>"
    )
    with pytest.raises(gsl.GslError, match=f"cannot translate .*{facet.split()[0]}"):
        gsl.import_schema(path, typed=True)
