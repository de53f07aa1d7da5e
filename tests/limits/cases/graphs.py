"""XML, RDF and property graphs that are past a limit."""

import json

from tests.limits.case import Case


def data(name, content, says):
    return Case(lambda: {name: content()}, f"show {name}", says)


def entities(levels, uses):
    declared = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * uses}">' for n in range(levels))
    return f'<!DOCTYPE a [<!ENTITY e0 "ha">{declared}]><a>&e{levels};</a>'


def context(terms):
    return json.dumps({"@context": terms, "t0": 1})


SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="%s">%s</schema>'
DEFAULT = '<graphml><key id="k" attr.list="string"><default>%s</default></key><graph>%s</graph></graphml>'

CASES = {
    "depth of XML": data("a.xml", lambda: "<a>" * 100_000 + "</a>" * 100_000, "limit of 2048"),
    "expansion of entities": data("a.xml", lambda: entities(12, 10), "5 times the input"),
    "depth of entities": data("a.xml", lambda: entities(1000, 1), "limit of 39"),
    "namespace of a schema": data(
        "a.xsd", lambda: SCHEMA % ("u" * 500_000, '<element name="e"/>' * 10_000), "limit of 1,000 characters"
    ),
    "triple terms": data(
        "a.trig", lambda: "{ <a:> <a:> " + "<<( <a:> <a:> " * 100_000 + "1" + ")>>" * 100_000 + "}", "RDF 1.2"
    ),
    "length of a term": data("a.nq", lambda: f'<a:> <a:> "{"x" * 17_000_000}" .', "the limit is 8 MB"),
    "expansion of RDF": data(
        "a.ttl", lambda: f"<a:{'x' * 50_000}> <a:> " + "1, " * 5000 + "1 .", "500 times"
    ),
    "depth of JSON-LD": data("a.jsonld", lambda: '{"a:":' * 100_000, "limit of 100 levels"),
    "chain of terms": data(
        "a.jsonld", lambda: context({f"t{n}": f"t{n + 1}" for n in range(30_000)}), "chain of over 20"
    ),
    "IRI in a context": data(
        "a.jsonld",
        lambda: context({"p": f"a:{'x' * 500_000}/", **{f"t{n}": "p:x" for n in range(20_000)}}),
        "limit of 2,000 characters",
    ),
    "defaults of GraphML": data(
        "a.graphml",
        lambda: DEFAULT % ("1," * 10_000, "".join(f'<node id="{n}"/>' for n in range(10_000))),
        "limit of 5,000,000 values",
    ),
    "keys of a nested property": data(
        "a.cypher", lambda: f"CREATE ({{{'k' * 100_000}: [{'[], ' * 30_000}1]}})", "1,000 characters"
    ),
    "depth of Cypher": data("a.cypher", lambda: "CREATE ({k: " + "(" * 100_000, "limit of 100 levels"),
    "steps of Cypher": data(
        "a.cypher", lambda: "UNWIND range(1, 1000000000) AS k CREATE ()", "2,000,000 steps"
    ),
}
