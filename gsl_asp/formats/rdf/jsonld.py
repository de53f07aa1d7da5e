"""JSON-LD. Its named graphs are merged, and its contexts never come from the network."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import compress, count
from typing import Final

import numpy as np
from pyoxigraph import Quad, RdfFormat, parse

from gsl_asp.errors import counted, printable
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import MAX_DEPTH
from gsl_asp.formats.rdf.building import PREDICATE
from gsl_asp.formats.rdf.documents import MERGED, Statements, assumed_base, base_of, numbering
from gsl_asp.formats.rdf.jsonld_contexts import TOO_DEEP, Contexts
from gsl_asp.formats.rdf.jsonld_lines import TOKEN, Tracer, structure
from gsl_asp.formats.rdf.parser import canonical_lines, cause_of, syntax_error, unix_lines, utf8, written_out
from gsl_asp.graph.dictionary import ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import quote

_FORMAT: Final = RdfFormat.JSON_LD
_KEYWORDS: Final = ("@id", "@type", "@graph", "@reverse", "@included", "@index")
_DIRECTION: Final = re.compile(rb'("@[A-Za-z0-9-]*?)--(?:ltr|rtl)(?= \.\n)')


def recognises(source: Input) -> bool:
    """The first object has a context, or nothing but keywords and IRIs. Other JSON has `@id` too."""
    keys, depth = [], 0
    for token in TOKEN.finditer(source.start()):
        depth += (token[0] == "{") - (token[0] == "}")
        if depth == 1 and token[2]:
            keys.append(token[1])
        elif depth == 0 and token[0] != "[":
            break
    is_expanded = all(key in _KEYWORDS or re.match(r"\w+:\\?/|urn:", key) for key in keys)
    return "@context" in keys or (is_expanded and ("@id" in keys or "@graph" in keys))


def read(source: Input) -> Graph:
    return statements(source, base_of(source)).graph(source.name)


def statements(source: Input, base: str) -> Statements:
    written = unix_lines(utf8(source))
    if not written.strip():
        raise source.error("the file is empty", 1)
    _check_depth(source, written)
    contexts = Contexts(source)
    text = contexts.inlined(written.decode()).encode()
    if contexts.has_files:
        _check_depth(source, text)
    tracer = Tracer(text, base, contexts)

    def parsed(lenient: bool) -> tuple[bytes, int]:
        """The triples, and how many they are."""
        counter = count(1)
        try:
            quads = compress(parse(text, _FORMAT, base_iri=base, lenient=lenient), counter)
            triples = written_out(source, text, quads, _FORMAT)
        except SyntaxError as error:
            if error.lineno:
                raise syntax_error(source, text, error, _FORMAT) from None
            raise source.error(cause_of(error, _FORMAT), tracer.line_of_error(error, lenient)) from None
        return _undirected(triples), next(counter) - 1

    # The lenient mode keeps what JSON-LD drops without a word, and so shows whether there is any.
    found, size = parsed(lenient=True)
    triples, locate, warnings = (
        _well_formed(found, size),
        tracer.locator(size, lenient=True),
        tuple[str, ...](),
    )
    if triples is None:
        triples, kept = parsed(lenient=False)
        if kept < size:
            row, fault = _first_ill_formed(parse(text, _FORMAT, base_iri=base, lenient=True))
            line = int(locate(ids([row]), ids([PREDICATE]))[0])
            lost = counted(size - kept, "statement")
            first = f"The first, on line {line}," if line else "The first"
            warnings = (
                f"as JSON-LD prescribes, what has no meaning in RDF is left out ({lost}). {first} has {fault}",
            )
        locate = tracer.locator(kept, lenient=False)
    return Statements(triples, locate, numbering(text), (*assumed_base(base), MERGED), warnings)


def _check_depth(source: Input, text: bytes) -> None:
    """The parser takes time that grows with the square of the depth."""
    signs = structure(text)
    steps = np.isin(signs, list(b"[{")).astype(np.int8) - np.isin(signs, list(b"]}"))
    too_deep = steps.cumsum(dtype=np.int32) > MAX_DEPTH
    if too_deep.any():
        line = int(np.count_nonzero(signs[: too_deep.argmax()] == ord("\n"))) + 1
        raise source.error(TOO_DEEP, line)


def _undirected(triples: bytes) -> bytes:
    return _DIRECTION.sub(rb"\1", triples) if b"--" in triples else triples


def _well_formed(triples: bytes, size: int) -> bytes | None:
    """So many triples of the lenient mode in canonical form, if they all are RDF.

    That mode neither escapes nor checks what it is given, and keeps the case of language tags.
    """
    respelt = canonical_lines(triples)
    if respelt is None or respelt.count(b"\n") != size:
        return None
    return respelt if respelt == triples or respelt.lower() == triples.lower() else None


def _first_ill_formed(quads: Iterable[Quad]) -> tuple[int, str]:
    """The row of the first statement that is no RDF, and what is wrong with it."""
    for row, quad in enumerate(quads):
        spelt = _undirected(f"{quad.triple} .\n".encode())
        if ":" not in quad.predicate.value:
            return row, f"the key {quote(quad.predicate.value)}, which no context defines"
        if _well_formed(spelt, 1) is None:
            return row, f"an ill-formed IRI or language tag: {printable(str(quad.triple)[:200])}"
    return 0, "a part that is ill-formed"
