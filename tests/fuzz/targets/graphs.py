"""XML, RDF and property graphs. Our own scanners must agree with the library's parser."""

import re
from contextlib import suppress
from unittest.mock import patch

import numpy as np
import pyoxigraph as ox
from lxml import etree

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.cypher.reader import constraints
from gsl_asp.formats.input import Input
from gsl_asp.formats.rdf import jsonld, literal_pools, ntriples, ntriples_chunks, turtle
from gsl_asp.formats.xml import reader as xml
from gsl_asp.values.types import RDF, XSD
from tests.fuzz.target import Target, reader
from tests.support.rdf import contents, source
from tests.support.xml import assert_agrees


def located(format, *samples):
    """Ids and lines are worked out only when they are asked for."""

    def read(content):
        graph = reader(format).parse(content)
        nodes = np.arange(graph.size, dtype=np.int32)
        return graph.ids(nodes), graph.places(nodes)

    return Target(read, samples)


def xml_as_lxml_reads_it(content):
    graph = xml.read(source(content))
    graph.places(np.arange(graph.size, dtype=np.int32))
    # Left to itself, lxml would open the files that a DTD names, and it has its own rules for encodings.
    if not re.search(b"SYSTEM|PUBLIC|encoding|\0", content):
        with suppress(etree.XMLSyntaxError):
            parser = etree.XMLParser(attribute_defaults=True, resolve_entities="internal", collect_ids=False)
            assert_agrees(graph, etree.fromstring(content, parser))
    return graph


def fast_as_strict(syntax, *samples):
    def read(content):
        with patch.object(ntriples_chunks, "CHUNK", 400), patch.object(literal_pools, "_WORTH_A_POOL", 1):
            fast = syntax.read_fast(source(content))
        try:
            strict = contents(syntax.read_strictly(source(content)))
        except GslError:
            assert fast is None
            raise
        assert fast is None or contents(fast) == strict
        return strict

    return Target(read, samples)


def jsonld_as_the_strict_parser_reads_it(content):
    def plain(triples):
        return set(re.sub(rb"_:[0-9a-f]{16,}|--(ltr|rtl)", b"", triples).splitlines())

    found = jsonld.statements(source(content), "x:/base")
    with suppress(SyntaxError):
        strict = (quad.triple for quad in ox.parse(content, ox.RdfFormat.JSON_LD, base_iri="x:/base"))
        # We keep a few more, such as a reference like `':b`, which can be resolved although it is ill-formed.
        assert plain(ox.serialize(strict, format=ox.RdfFormat.N_TRIPLES)) <= plain(found.text)
    return contents(found.graph("data"))


def csv_files_together(content):
    names = ("people-header.csv", "people-1.csv", "knows.csv", "table.csv")
    format = next(each for each in registry.FORMATS if each.name == "neo4j-csv")
    files = zip(names, content.split(b"\f"), strict=False)
    return registry.read_together([(format, Input(name, own, name)) for name, own in files], "data")


DOCUMENT = """<?xml version="1.0"?><?go far?>
<a xmlns="u:" xmlns:p='v:' k="1 > &lt; '" p:k='"&#10;'><!-- <c> -->
 <p:b xml:id="x"> é&amp;<![CDATA[<&]]>&#x41;</p:b><b xmlns=""/> t <?q?></a>"""
WITH_DTD = """<!DOCTYPE a [<!-- ]> ' --><!ENTITY % p "<!ENTITY w ']>'>">%p;<!ENTITY two '<b i="y"/>t'>
<!ELEMENT a ANY><!ATTLIST b i ID #IMPLIED r IDREFS #IMPLIED d CDATA "d>">]>
<a k="&w;">&two;
<b i="x" r=" x y z"/></a>"""
SCHEMA = """<s:schema xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns="u:" targetNamespace="u:">
<s:import schemaLocation="b.xsd"/>
<s:element name="e" type="T"><s:key name="k"/><s:keyref name="r" refer="k"/></s:element>
<s:simpleType name="T"><s:annotation><s:appinfo><s:element ref="e"/></s:appinfo></s:annotation>
<s:union memberTypes="T s:int"/></s:simpleType></s:schema>"""
TEMPORAL = """<temporalgraph><Shop id="1" labels='{"name": "a b"}'>
<temporalelement>[31/01/1980,1999-01-01) U [2004-01-01,now)</temporalelement>
<edge2Book edgename="Sells" type="relational"><Book id="2"><edge2Book type="temporal"/></Book></edge2Book>
<edge2Book edgetype="relational"><Book id="3" type="simple" content="json">{"set": [1.5]}</Book></edge2Book>
<edge2Shop idref="obj1"/></Shop></temporalgraph>"""
TRIPLES = f"""<http://e.org:80/a%20b?c#d> <a:p> "é \\" \\u00e9"@en-GB .
_:a.b\t<a:p>  "x"^^<a:t>. # c\r
_:c <a:q> "-12"^^<{XSD}integer> .
_:c <a:q> "1.50"^^<{XSD}decimal> .
_:c <a:q> "1e3"^^<{XSD}float> .
_:c <a:q> "99"^^<{XSD}byte> .
_:c <a:q> "2024-02-29"^^<{XSD}date> .
_:c <a:q> "2020-01-31T23:00:00.5Z"^^<{XSD}dateTime> .
"""
PREFIXES = f"@prefix : <a:> . PREFIX x: <{XSD}> @base <http://e.org/b/> .\n"
TURTLE = """:s a :C, <../c> ; # it's
 :p [ :q "a # b"@en, 'c'^^x:string ], [], \"\"\"a "b"
\"\"\" ; x:a\\,b 1, -.5, 1e3, true, "2020-01-31"^^x:date .
[ :p _:b.c ] .
"""
RDFXML = f"""<rdf:RDF xmlns:rdf="{RDF}" xmlns="x:" xmlns:x="x:" xml:base="x:/">
<A rdf:about="#a" x:k="a\nb"><p xml:lang="">a<!-- c --><![CDATA[<]]></p><p rdf:resource="b" rdf:ID="s"/>
<q rdf:parseType="Collection"><A rdf:nodeID="n"/></q>
<r rdf:parseType="Resource"><rdf:li rdf:datatype="x:t">1</rdf:li></r>
<l rdf:parseType="Literal"><b k="1"/></l><l rdf:parseType="Literal"/></A></rdf:RDF>"""
JSONLD = """{"@context": [{"@vocab": "x:", "id": "@id", "e": "x:e/", "m": {"@container": "@language"},
 "j": {"@type": "@json"}, "T": {"@id": "e:T", "@context": {"k": {"@type": "@id"}}}}],
"@graph": [{"m": {"en-GB": "A"}, "id": "_:a", "@type": "T", "k": "e:b", "j": {"k": [1.5]},
 "q": {"@value": "B", "@language": "ar", "@direction": "rtl"},
 "@reverse": {"r": {"id": "c"}}, "l": {"@list": [1, true, null]}}]}"""
GRAPHML = """<graphml xmlns:y="u:"><key id="a" for="node" attr.name="age" attr.type="int"><default>1</default></key>
<key id="l" attr.list="double"/><key id="y" yfiles.type="x"/><graph edgedefault="undirected">
<node id="n" labels=":A:B"><data key="a">7</data><data key="l">[1.5]</data><desc>d</desc>
<graph><node id="m"><data key="labelV">C</data><data key="y"><y:NodeLabel>t</y:NodeLabel></data></node></graph></node>
<edge source="n" target="m" id="0" label="T"><data key="p">{"crs": "c", "x": 1}</data></edge></graph></graphml>"""
NODE = '{"type": "node", "id": "1", "labels": ["A"], "properties": {"k": [[1.5], {"a": null}]}}'
LINK = '{"type": "relationship", "id": 2, "label": "T", "start": {"id": "1"}, "end": {"id": "1", "labels": ["A"]}}'
TYPED = """k:ID(S){id-type:long},:LABEL,n:int[],f:float,b:boolean,d:date,t:datetime{timezone:Europe/Oslo},p:point
1,A;B,1;2,NaN,true,2020-031,2020-01-31T10:00[UTC],"{latitude: 1.5, longitude: 2}"
2,,,1 000,no,2020-01,2020-01-31 10:00,"{x: 1, y: 2, z: 3, srid: 9157}"
"""
SCRIPT = """:param p => {a: [1, 0x1f, 'é\\u00e9']}
:begin
CREATE CONSTRAINT c IF NOT EXISTS FOR (n:A) REQUIRE (n.a, n.b) IS NODE KEY;
UNWIND [{k: 1}, {k: -2.5e1}] AS r MERGE (a:A:`b c` {k: r.k}) ON CREATE SET a += $p ON MATCH SET a:B
CREATE (a)-[:T {w: r['k'] * 2 % 3}]->(b);
:commit
OPTIONAL MATCH (a:A)<-[t:T|U]-(b) WHERE NOT a.k IN [1] XOR a:B OR b.k IS NULL WITH DISTINCT *, a AS c SKIP 0 LIMIT 1
FOREACH (i IN range(1, 2) | REMOVE c.k, c:A) DETACH DELETE b; // c
CALL db.awaitIndexes(); MATCH (n) /* c */ RETURN count(n);"""
FUNCTIONS = """CREATE (a {d: date({year: 2020}), t: datetime({year: 2020, hour: 1, nanosecond: 5, timezone: '+01:00'}),
e: datetime({epochMillis: 1}), u: duration({days: 1, seconds: 1.5}), c: time({hour: 1}), p: point({x: 1, y: 2}),
s: toString(toInteger('1.5')) + head(split(trim(toLower(' A,b')), ',')), f: abs(toFloat(size([1]))) / 3,
b: CASE WHEN 'a' STARTS WITH 'b' THEN coalesce(null, timestamp()) ELSE toBoolean('true') END})"""
EXPORT = """CREATE (:A:`UNIQUE IMPORT LABEL` {`UNIQUE IMPORT ID`: 1});
MATCH (n:`UNIQUE IMPORT LABEL`) WITH n LIMIT 9 REMOVE n:`UNIQUE IMPORT LABEL` REMOVE n.`UNIQUE IMPORT ID`;"""

TARGETS = {
    "xml": Target(xml_as_lxml_reads_it, [DOCUMENT, WITH_DTD]),
    "xml-encodings": located(
        "xml",
        '<?xml version="1.0" encoding="windows-874"?><!DOCTYPE a SYSTEM "a b.dtd"><a>t</a>',
        '<?xml version="1.0" encoding="IBM037"?><a>é</a>'.encode("cp037"),
        '<!DOCTYPE a [<!ENTITY e PUBLIC "p" "e.txt">]><a>é</a>'.encode("utf-16"),
    ),
    "xsd-as-data": located("xsd", SCHEMA),
    "temporal-xml": located("temporal-xml", TEMPORAL),
    "ntriples": fast_as_strict(ntriples, TRIPLES),
    "nquads": located("nquads", '<a:s> <a:p> "o"@en <a:g> .\n# c\n_:s <a:p> _:o .'),
    "turtle": fast_as_strict(turtle, PREFIXES + TURTLE, PREFIXES + TURTLE + ":s :p (1 [] ()) .", TRIPLES),
    "trig": located("trig", f"{PREFIXES} GRAPH :g {{ {TURTLE} }}\n[] {{ :s :p (1) }}"),
    "rdfxml": located(
        "rdfxml", RDFXML, '<!DOCTYPE r [<!ENTITY e "x:">]>' + RDFXML.replace('"x:t"', '"&e;t"')
    ),
    "jsonld": Target(
        jsonld_as_the_strict_parser_reads_it, [JSONLD, '[{"@id": "x:a b", "k": 1, "x:p": 1e3}]']
    ),
    "graphml": located(
        "graphml",
        GRAPHML,
        "<!DOCTYPE graphml [<!ENTITY e '<node id=\"e\"/>'>]>" + GRAPHML.replace("<edge", "&e;<edge"),
    ),
    "apoc": located(
        "apoc",
        f"{NODE}\n{LINK}",
        f'{{"nodes": {{"1": {NODE}}}, "rels": [{LINK}]}}',
        f'{{"n": 1, "p": {{"length": 1, "rels": [{LINK}], "nodes": [{NODE}]}}}}',
    ),
    "neo4j-csv": located(
        "neo4j-csv",
        TYPED,
        '_id,_labels,k,_start,_end,_type,w\n1,:A,"[1,""a""]",,,,\n,,,1,1,T,2\n',
        "A title\n~id; ~label; k:String[]; d:Date\n1; A; a|b; 2020-01-31\n",
    ),
    "neo4j-csv-files": Target(
        csv_files_together,
        [
            "a:ID(P),b:ID(P)\n\f1,2\n\f:START_ID(P),:END_ID(P)\n12,12\n\fkind,label_or_type,file\nnodes,A:B,peo*.csv\n"
        ],
    ),
    "cypher": located("cypher", SCRIPT, FUNCTIONS, EXPORT),
    "cypher-constraints": Target(
        lambda content: constraints(source(content)),
        [
            "CREATE CONSTRAINT ON (n:A) ASSERT exists(n.k)",
            "CREATE CONSTRAINT `c` FOR ()-[r:T]-() REQUIRE r.k IS :: LIST<STRING>",
        ],
    ),
}
