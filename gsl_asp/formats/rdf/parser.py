"""The strict parser, pyoxigraph. It turns any RDF syntax into canonical N-Triples.

Canonical N-Triples has one spelling for each term, one triple on each line, single spaces and no comments.
"""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterable
from operator import attrgetter
from typing import IO, Final, cast

import numpy as np
from numpy.typing import NDArray
from pyoxigraph import Quad, RdfFormat, parse, serialize

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import Input

MAX_TOKEN: Final = 16 << 20  # bytes; the parser's own limit
MAX_EXPANSION: Final = 500  # bytes of N-Triples for each byte of the file ...
FREE_EXPANSION: Final = 64 << 20  # ... on top of these

# Repeated groups are atomic as well as possessive, which Python before 3.11.5 needs to match them rightly.
QUOTED: Final = tuple(
    form.replace(b"Q", quote)
    for quote in (b'"', b"'")
    for form in (rb"QQQ(?>[^Q\\]++|\\.|Q(?!QQ))*+QQQ", rb"Q(?>[^Q\\\r\n]++|\\.)*+Q")
)
STRING: Final = b"|".join(QUOTED)
IRI: Final = rb"<[^<>]*+>"
COMMENT: Final = rb"#[^\r\n]*+"
LINE_END: Final = rb"(?:\r\n?|\n)"
GAP: Final = rb"(?>\s++|%b)*+" % COMMENT
WORD: Final = rb"[\w\x80-\xff-]++(?>\.++[\w\x80-\xff-]++)*+"
PREFIX: Final = rb"(?:(?=[A-Za-z\x80-\xff])%b)?:" % WORD
DIRECTIVE: Final = rb"@?(?i:prefix%b|base|version)%b(?:%b|%b)" % (GAP + PREFIX, GAP, IRI, STRING)

_RDF_12: Final = (b"<<", b"~", b"{|", b"--ltr", b"--rtl")
_BEFORE_RDF_12: Final = (
    rb"(?>[^\"'<#\\~{@]++|%b|%b|%b|\\.|\{(?!\|)|@(?![A-Za-z0-9-]*--)[A-Za-z0-9-]*+)*+(<<|~|\{\||@)?"
    % (STRING, IRI, COMMENT)
)


def utf8(source: Input) -> bytes:
    """The content as valid UTF-8 without a byte-order mark. Clean content is not copied."""
    if source.encoding() in ("utf-8", "utf-8-sig") and _is_utf8(source.content):
        return source.content.removeprefix(codecs.BOM_UTF8)
    return source.text().encode(errors="surrogatepass")


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder, step = codecs.getincrementaldecoder("utf-8")(), 1 << 16
    try:
        for start in range(0, len(content), step):
            decoder.decode(content[start : start + step], final=start + step >= len(content))
    except UnicodeDecodeError:
        return False
    return True


def unix_lines(text: bytes) -> bytes:
    if b"\r" not in text:
        return text
    data = np.frombuffer(text, np.uint8)
    if text.endswith(b"\r") or ((data[:-1] == ord("\r")) & (data[1:] != ord("\n"))).any():
        return text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text.replace(b"\r", b"")  # several times faster than a search for two bytes


def line_ends(text: bytes) -> NDArray[np.intp]:
    if b"\r" in text:  # with a space for the first half of each CRLF, offsets stay as they are
        text = text.replace(b"\r\n", b" \n").replace(b"\r", b"\n")
    return np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))


def expansion_limit(text: bytes) -> int:
    return MAX_EXPANSION * len(text) + FREE_EXPANSION


def canonical(source: Input, text: bytes, quads: Iterable[Quad], format: RdfFormat) -> bytes:
    """What a parser of `text` finds, or the error that it meets."""
    if found := rdf_12(text):
        start = found.start(1)
        what = "a text direction" if found[1] == b"@" else f"`{found[1].decode()}`"
        cause = f"{what} belongs to RDF 1.2 (RDF-star), and only RDF 1.1 is read"
        raise source.error(cause, unix_lines(text[:start]).count(b"\n") + 1)
    try:
        return written_out(source, text, quads, format)
    except SyntaxError as error:
        raise syntax_error(source, text, error, format) from None


def written_out(source: Input, text: bytes, quads: Iterable[Quad], format: RdfFormat) -> bytes:
    """Without the names of graphs. A `SyntaxError` is left to the caller."""
    output = _Output(expansion_limit(text))
    triples = map(attrgetter("triple"), quads) if format.supports_datasets else quads
    try:
        serialize(triples, cast(IO[bytes], output), RdfFormat.N_TRIPLES)
    except MemoryError as error:
        if "buffer" not in str(error):
            raise
        longest = re.search(rb"(?<![^\r\n])[^\r\n]{%d}" % (MAX_TOKEN // 2), text)
        line = unix_lines(text[: longest.start()]).count(b"\n") + 1 if longest else None
        raise source.error(
            f"a term or comment is too long: the limit is {MAX_TOKEN >> 21} MB", line
        ) from None
    return output.getvalue()


def canonical_lines(text: bytes) -> bytes | None:
    """Some lines of N-Triples in canonical form; `None` if `canonical` would refuse them."""
    if rdf_12(text):
        return None
    try:
        return serialize(parse(text, RdfFormat.N_TRIPLES), format=RdfFormat.N_TRIPLES)
    except SyntaxError:
        return None


def rdf_12(text: bytes) -> re.Match[bytes] | None:
    """Found before parsing, since deeply nested triple terms would overflow the parser's stack."""
    if not any(sign[:1] in text and sign in text for sign in _RDF_12):
        return None
    found = re.match(_BEFORE_RDF_12, text)
    return found if found and found[1] else None


class _Output:
    """Collects bytes up to a limit, since a long prefix that is used often makes a small file vast."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._buffer = io.BytesIO()
        self.flush, self.getvalue = self._buffer.flush, self._buffer.getvalue

    def write(self, data: bytes) -> int:
        if self._buffer.tell() + len(data) > self._limit:
            raise GslError(f"written out in full, the triples are over {MAX_EXPANSION} times the file's size")
        return self._buffer.write(data)


def cause_of(error: SyntaxError, format: RdfFormat) -> str:
    message = re.sub(r"^Parser error [^:]*: ", "", error.msg)
    message = message if len(message) <= 200 else message[:200] + "..."
    return f"this is not valid {format.name}: {message[:1].lower()}{message[1:]}"


def syntax_error(source: Input, text: bytes, error: SyntaxError, format: RdfFormat) -> GslError:
    line, column = error.lineno or 1, error.offset or 1
    width = (error.end_offset or 0) - column if error.end_lineno == line else 1
    before, here = _lines_up_to(text, line)
    hint = None
    if format in (RdfFormat.N_TRIPLES, RdfFormat.N_QUADS):
        if not _parses(before, format):  # an unfinished triple is noticed only on the next line
            line, here, column, width = line - 1, before, len(before.decode(errors="replace")) + 1, 1
        if re.match(rb"\s*@?(prefix|base)\b", here, re.IGNORECASE):
            hint = "this looks like Turtle: try --from turtle"
    if re.match(rb"\s*<(\?xml|rdf:RDF)", text):
        hint = "this looks like RDF/XML: try --from rdfxml"
    return GslError(
        cause_of(error, format),
        Place(source.name, line, column),
        hint,
        (here.decode(errors="replace"), width),
    )


def _parses(line: bytes, format: RdfFormat) -> bool:
    try:
        list(parse(line, format))
    except SyntaxError:
        return False
    return True


def _lines_up_to(text: bytes, line: int) -> tuple[bytes, bytes]:
    """The line before this one, and this one."""
    before = here = b""
    lines = io.BytesIO(unix_lines(text))
    for _ in range(line):
        before, here = here, lines.readline()
    return before.rstrip(b"\n"), here.rstrip(b"\n")
