"""Schemas of all languages, and inferred rules. What an importer or `infer` writes must be valid rules."""

from gsl_asp.designs import constraints, notation, partition, picture, report, tables
from gsl_asp.errors import GslError
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.sql.dump import read_schema
from gsl_asp.inference.inferrer import Inferrer
from gsl_asp.language.source import Source
from gsl_asp.schemas.registry import translation
from gsl_asp.solver import rulebook
from gsl_asp.solver.checker import Checker
from gsl_asp.solver.settings import settings
from gsl_asp.typed.grouping import levels_text
from tests.fuzz.target import Target, reader


def valid(text):
    try:
        return rulebook.from_text(text)
    except GslError as error:
        raise AssertionError(f"these are no rules: {error}\n{text}") from None


def importer(language, *samples, around=b"%s", dialect=None, **form):
    def read(content):
        source = Input(f"s.{language}", around % content, "s", hints=Hints(dialect=dialect))
        return valid(translation(source, language, True, **form).text)

    return Target(read, samples)


def designed(schema):
    design = partition.design(schema)
    return report.text(design), picture.picture(design), valid(constraints.constraints(design.template))


def of_tables(content):
    return designed(tables.schema_of("s.sql", read_schema([Input("s.sql", content, "s")])))


def typed_schema(content):
    book = rulebook.from_text(content.decode(errors="replace"))
    return [list(levels_text(schema)) for schema in book.document.schemas]


def inferred(format, *samples):
    def infer(content):
        graph, inferrer = reader(format).parse(content), Inferrer("20%")
        inferrer.add(graph)
        checker = Checker(valid(inferrer.text()), settings(max_violations=1))
        try:
            checker.check(graph)
        except GslError as error:
            raise AssertionError(f"the rules cannot be checked: {error}") from None
        found = checker.report()
        assert not [each for each in found.violations if each.severity == "error"], inferrer.text()
        return found

    return Target(infer, samples)


XSD = b'<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">%s</schema>'
PATTERN = XSD % (
    b'<element name="e"><simpleType><restriction base="string"><pattern value="%s"/>'
    b"</restriction></simpleType></element>"
)
PATTERNS = (
    r"[A-Z]{2,3}-\d+(\.\d*)?|x\{\}",
    r"[^a-f\s-[c]]\p{Lu}\P{IsGreek}.[\i-[:]]\c*",
    r"[+\-^$]\n\W{01,}",
)
COMPONENTS = (
    """<element name="a"><complexType mixed="true"><sequence maxOccurs="2"><element name="b" type="int"/>
    <choice minOccurs="0" maxOccurs="3"><element ref="t:a"/><any namespace="urn:o"/></choice></sequence>
    <attribute name="k" type="ID" use="required"/><attribute name="r" type="IDREFS" default="x"/></complexType>
    <key name="K"><selector xpath=".//b|t:*"/><field xpath="@k"/></key>
    <keyref name="R" refer="t:K"><selector xpath="b"/><field xpath="."/></keyref></element>""",
    """<simpleType name="N"><restriction base="decimal"><minExclusive value="0"/><totalDigits value="4"/>
    <fractionDigits value="2"/></restriction></simpleType><simpleType name="L"><list itemType="t:N"/></simpleType>
    <simpleType name="U"><restriction><simpleType><union memberTypes="t:N date t:L"/></simpleType>
    <enumeration value="1.5"/></restriction></simpleType>
    <element name="u" type="t:U" nillable="true"/><element name="d" type="date" fixed="2020-01-01"/>""",
    """<complexType name="B" abstract="true"><group ref="t:G"/><anyAttribute processContents="lax"/></complexType>
    <group name="G"><all><element name="x" minOccurs="0"/><element name="y" type="t:S"/></all></group>
    <complexType name="S"><simpleContent><extension base="token"><attribute name="q" type="QName"/></extension>
    </simpleContent></complexType><complexType name="D"><complexContent><extension base="t:B"/></complexContent>
    </complexType><element name="h" type="t:B"/><element name="m" type="t:D" substitutionGroup="t:h"/>""",
)
CHECKED = b"CREATE TABLE t (a int, x numeric(6,2), s varchar(9), d date, b boolean, CHECK (%s));"
CHECKS = (
    "a BETWEEN 1 AND 2 * abs(x) OR NOT (s IS NULL AND b) OR a / 2 % 3 NOT IN (1, NULL, -4.5e1)",
    "CASE a WHEN 1 THEN lower(s) ELSE coalesce(s, 'x') END LIKE 'a!%_' ESCAPE '!' IS NOT FALSE",
    "substring(trim(s), 1, 2) || 'b' <> nullif(s, '') AND d < CURRENT_DATE AND a IS DISTINCT FROM round(x, 1)",
)
POSTGRESQL = (
    *CHECKS,
    "s::text = ANY (ARRAY['a'::text]) AND s ~* '^[a-c]+' AND d >= '2020-01-01'::date AND x > '1'::numeric",
)
TABLES = (
    """CREATE TABLE p (id INT PRIMARY KEY, "a b" CHAR(2) NOT NULL UNIQUE, up INT REFERENCES p, t TIME);
    CREATE TABLE q (k UUID, n DECIMAL(4,1) DEFAULT 0 CONSTRAINT c CHECK (n > 0), PRIMARY KEY (k, n));
    CREATE TABLE pq (p INT REFERENCES p, k UUID, n DECIMAL, w DATE, FOREIGN KEY (k, n) REFERENCES q);""",
    """CREATE TYPE m AS ENUM ('a', 'b''c'); CREATE DOMAIN d AS int CHECK (VALUE > 0);
    CREATE TABLE s.t (a d UNIQUE, b m, c timestamp) PARTITION BY LIST (a); CREATE TABLE t (a int REFERENCES s.t (a));
    CREATE TABLE u PARTITION OF s.t DEFAULT; CREATE UNIQUE INDEX i ON t (a);""",
)
CYPHER = (
    """CREATE CONSTRAINT FOR (n:Book) REQUIRE n.isbn IS UNIQUE;
    CREATE CONSTRAINT `a b` IF NOT EXISTS FOR (n:`x y`) REQUIRE (n.a, n.`b``c`) IS NODE KEY;
    CREATE CONSTRAINT ON ()-[r:R]-() ASSERT exists(r.y);
    CREATE CONSTRAINT FOR (n:B) REQUIRE n.p IS :: INTEGER | LIST<STRING NOT NULL>;""",
)
ER = """entity A { key id, `a b` } # c
entity `B``c` { key x, key y, } entity C
relationship r (A 0..*, `B``c` 1..N by (x, y)) { since }
relationship s (A 1..1, C 0..n) relationship t (A 0..1, A 0..1 by up)"""
SCHEMAS = (
    """schema s { using text type N = integer 1..5 | ["a", 2] type T = {l: string, b: T [*]} | any
    node A { k: N [0..1], s: string [*] where length(value) < 9, t: T, unique(k) }
    node B isa A { p: ({x: date, y: decimal 0..*} where value.y > 1) | {z: set [2..3]} }
    edge e: A [1] -> B [1..*] { w: iri, unique(w) } }""",
    """prefix x = "urn:x" schema `a b` { node A { n: integer } node B node C
    edge H: A [0..1] -> B as r, C [1] { v: boolean } edge e: A -> B edge e: B [2] -> C
    group G { A, B, t = sum{ a.n | (a:A) } } group F { G, C }
    constraint c { match (g:G {n: v})-[:e]->(:B|C) assert v > 0 } }""",
)
ROWS = "".join(f"{n},{n // 2},{'ab'[n % 2]},2020-01-{n + 10},{n}.5\n" for n in range(11))
RECORDS = ",".join(f'{{"id":{n},"t":["a",{n}],"o":{{"p_id":{n // 2},"b":null}}}}' for n in range(5))

TARGETS = {
    "er": Target(
        lambda content: designed(notation.parse(Source.of("s.er", content.decode(errors="replace")))), [ER]
    ),
    "design-sql": Target(of_tables, TABLES),
    "import-sql": importer("sql", *TABLES),
    "import-sql-typed": importer("sql", *TABLES, typed=True),
    "import-check": importer("sql", *POSTGRESQL, around=CHECKED, dialect="postgres"),
    "import-check-sqlite": importer("sql", *CHECKS, "s GLOB '[a-c]?*'", around=CHECKED, dialect="sqlite"),
    "import-cypher": importer("cypher", *CYPHER),
    "import-xsd": importer("xsd", *COMPONENTS, around=XSD),
    "import-xsd-typed": importer("xsd", *COMPONENTS, around=XSD, typed=True),
    "import-pattern": importer("xsd", *PATTERNS, around=PATTERN),
    "schema": Target(typed_schema, SCHEMAS),
    "infer-csv": inferred("csv", "id,parent_id,c,d,x\n" + ROWS),
    "infer-json": inferred("json", f'{{"p":[{RECORDS}],"k":true}}'),
}
