"""A data set as RDF."""

import json
from datetime import date, datetime
from fractions import Fraction
from typing import NamedTuple

from gsl_asp.values.types import RDF, RDFS, XSD, Iri, Text
from tests.random_cases.data import KINDS, lexical
from tests.random_cases.instance import EX, EY, OID, Instance
from tests.reference.graph import Graph, Name, iri

_DATATYPES = {bool: "boolean", int: "integer", Fraction: "decimal", date: "date", datetime: "dateTime"}


class _Blank(NamedTuple):
    label: str


class _Padded(NamedTuple):
    """A number with a leading zero: another term, but the same value."""

    value: int


def _term(term):
    """As N-Triples spells it."""
    if isinstance(term, _Padded):
        return f'"0{term.value}"^^<{XSD}integer>'
    if isinstance(term, Iri | _Blank):
        return f"<{term}>" if isinstance(term, Iri) else f"_:{term.label}"
    quoted = json.dumps(lexical(term), ensure_ascii=False)
    if isinstance(term, Text):
        return f"{quoted}@{term.lang}" if term.lang else f"{quoted}^^<{term.datatype}>"
    return quoted if isinstance(term, str) else f"{quoted}^^<{XSD}{_DATATYPES[type(term)]}>"


def _statements(data, random):
    """Subject, predicate and object. The names of classes are still `Name`s."""
    spaces = random.choice([[EX], [EX], [EX, EX, EY]])
    tags = random.choice([[None], [None], [None, "en", "de"]])

    def name(local):
        return Name(local, random.choice(spaces))

    def varied(value):
        if type(value) is int and value >= 0 and random.random() < 0.1:
            return _Padded(value)
        if isinstance(value, str) and (lang := random.choice(tags)):
            return Text(value, lang) if random.random() < 0.8 else Text(value, datatype=EX + "own")
        return value

    terms = {e.id: Iri(EX + e.id) if random.random() < 0.85 else _Blank(e.id) for e in data.entities}
    for entity in data.entities:
        yield from ((terms[entity.id], Name("type", RDF), name(kind)) for kind in entity.kinds)
        for key, listed in entity.values.items():
            for value in listed:
                yield terms[entity.id], name(key if random.random() < 0.9 else "p"), varied(value)
    yield from ((terms[link.start], name(link.name), terms[link.end]) for link in data.links)
    for _ in range(random.choice([0, 0, 1, 2])):
        yield name(random.choice(KINDS)), Name("subClassOf", RDFS), name(random.choice(KINDS))


def triples(data, random):
    graph, nodes, lines = Graph(("oid", "name"), ("predicate",)), {}, {}

    def node_of(term):
        if _term(term) not in nodes:
            if isinstance(term, Iri):
                node = graph.add_entity(term, term, id=term.text, stands_for=term)
            elif isinstance(term, _Blank):
                node = graph.add_entity(OID, None, id=_term(term))
            else:
                value = term.value if isinstance(term, _Padded) else term
                graph.literals.append(node := graph.add_node(OID, value, stands_for=value))
            nodes[_term(term)] = node
        return nodes[_term(term)]

    for subject, predicate, object_ in _statements(data, random):
        first, last = (iri(term) if isinstance(term, Name) else term for term in (subject, object_))
        line = f"{_term(first)} {_term(iri(predicate))} {_term(last)} .\n"
        lines[line] = lines.get(line, 0) + 1
        if lines[line] > 1:
            continue
        start, end, statement = node_of(first), node_of(last), graph.add_node(OID, iri(predicate))
        graph.add_edge(start, statement, "FROM")
        graph.add_edge(end, statement, "TO")
        graph.add_link(statement, start, predicate, end)
        graph.values[start].append((predicate, end if isinstance(last, _Blank) else end.stands_for))
        if predicate.local == "type":
            graph.kinds[start].append(object_)
        elif predicate.local == "subClassOf":
            graph.subkinds.add_edge(subject, object_)
    text = "".join(line * times for line, times in lines.items())
    return Instance(
        graph,
        random.choice(["data.nt", "data.ttl"]),
        text,
        ("A", "A", "A", "B", "B", "C", "ex::A", "ey::A"),
        ("p", "p", "p", "p", "q", "q", "k", "k", "ex::p", "rdf::type"),
        ("k", "k", "k", "k", "m", "m", "p", "ex::k"),
    )
