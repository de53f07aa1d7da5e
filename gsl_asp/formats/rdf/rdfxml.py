"""RDF/XML. libxml2 decodes and checks the document and expands its entities, within the limits for all XML."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Final

from lxml import etree
from pyoxigraph import RdfFormat, parse

from gsl_asp.formats.input import Input
from gsl_asp.formats.rdf.documents import Statements, assumed_base, base_of, numbering
from gsl_asp.formats.rdf.parser import cause_of, rdf_12, written_out
from gsl_asp.formats.rdf.rdfxml_attributes import misplaced
from gsl_asp.formats.rdf.rdfxml_lines import Tracer
from gsl_asp.formats.xml.checked import checked
from gsl_asp.formats.xml.dtd import starting
from gsl_asp.formats.xml.parser import Parser
from gsl_asp.formats.xml.scanner import item_lines
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values.types import RDF

_ROOT: Final = re.compile(
    r"""(?><!--.*?-->|<[!?]|"[^"]*"|'[^']*'|[^<])*+<(?:[^\s:>]+:)?([^\s/>]+)""", re.DOTALL
)
_ASIDE: Final = re.compile(rb"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>", re.DOTALL)
_ELEMENT: Final = re.compile(rb"<[^!?]")
_BROKEN_VALUE: Final = re.compile(rb"""=\s*+(?:"[^"<\n\t]*+[\n\t]|'[^'<\n\t]*+[\n\t])""")
_BEFORE_ATTRIBUTE: Final = rb"""(<[^\s<>]++(?:\s++[^\s=<>]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'))*?\s++)"""
_EMPTY_LANGUAGE: Final = rb"""xml:lang\s*+=\s*+(?:""|'')"""
_LITERAL: Final = rb"parseType\s*+=\s*+.Literal."
_NO_LANGUAGE: Final = re.compile(_BEFORE_ATTRIBUTE + _EMPTY_LANGUAGE)
_EMPTY_LITERAL: Final = re.compile(_BEFORE_ATTRIBUTE + rb"([^\s=<>:]++):%b(?=[^<>]*?(?:/>|></))" % _LITERAL)
_UNTAGGED: Final = b"x-untagged"  # stands for `xml:lang=""`, which the parser refuses


def recognises(source: Input) -> bool:
    return _root(source) == "RDF" and RDF in source.start()


def read(source: Input) -> Graph:
    return statements(source, base_of(source)).graph(source.name)


def statements(source: Input, base: str) -> Statements:
    _refuse_other_syntaxes(source)
    expanded, lines, warnings = _expanded(source)
    text = _simplified(expanded)
    tracer = Tracer(text, base, lines)
    try:
        triples = written_out(source, text, parse(text, RdfFormat.RDF_XML, base_iri=base), RdfFormat.RDF_XML)
    except SyntaxError as error:
        raise source.error(cause_of(error, RdfFormat.RDF_XML), tracer.line_of_error()) from None
    if fault := misplaced(text, triples):
        element, cause, hint = fault
        raise source.error(cause, int(lines()[element]), hint)
    if rdf_12(triples):
        raise source.error("text directions and annotations belong to RDF 1.2, and only RDF 1.1 is read")
    triples = triples.replace(b'"@%b .\n' % _UNTAGGED, b'" .\n')
    return Statements(
        triples, tracer.locate, numbering(text, r"nodeID\s*=\s*."), assumed_base(base), warnings
    )


def _root(source: Input) -> str | None:
    """The local name of the first element."""
    found = _ROOT.match(source.start())
    return found[1] if found else None


def _refuse_other_syntaxes(source: Input) -> None:
    """Ontologies of every syntax are saved as `.owl`."""
    if re.match(r"(?i)(?:\s|#.*+)*+@?(?:prefix|base)\s", source.start()):
        raise source.error("this is not RDF/XML", 1, "it looks like Turtle: try --from turtle")
    if _root(source) == "Ontology" and "ontologyIRI" in source.start():
        raise source.error(
            "this is OWL/XML, not RDF/XML", 1, "save it as RDF/XML or Turtle, or try --from xml"
        )


def _expanded(source: Input) -> tuple[bytes, Callable[[], Ids], tuple[str, ...]]:
    """The document without a DOCTYPE, the line in the file of each element, and the warnings."""
    data, expansion, warnings = checked(source)
    expanded = data
    if not expansion and _BROKEN_VALUE.search(data):  # a line end in an attribute means a space
        expanded = etree.tostring(Parser(source).tree(data), encoding="utf-8", xml_declaration=False)

    @cache
    def lines() -> Ids:
        return (expansion.item_lines if expansion else item_lines(data)).compress(starting(data, _ELEMENT))

    return expanded, lines, tuple(warnings)


def _simplified(document: bytes) -> bytes:
    """The same statements, without the forms of XML that the parser gets wrong."""
    text = _ASIDE.sub(lambda aside: escape(aside[1].decode(), False).encode() if aside[1] else b"", document)
    if re.search(_EMPTY_LANGUAGE, text):
        text = _NO_LANGUAGE.sub(rb'\1xml:lang="%b"' % _UNTAGGED, text)
    if re.search(_LITERAL, text):
        text = _EMPTY_LITERAL.sub(rb'\1\2:datatype="%bXMLLiteral"' % RDF.encode(), text)
    return text
