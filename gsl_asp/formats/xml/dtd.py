"""Documents with a DOCTYPE: libxml2 writes them anew without it, and their lines are traced back."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Final

import numpy as np
from lxml import etree

from gsl_asp.formats.xml.parser import Parser
from gsl_asp.formats.xml.scanner import item_lines
from gsl_asp.graph.dictionary import Ids, ids

_ASIDE: Final = rb"<!--.*?(?:-->|\Z)|<\?.*?(?:\?>|\Z)"  # `\Z` keeps a search linear where one never ends
_QUOTED: Final = rb""""[^"]*+"|'[^']*+'"""
_DOCTYPE: Final = re.compile(
    rb"(?:\s|%(aside)s)*+(?P<whole><!DOCTYPE\s*+[^\s\[>]++\s*+(?P<external>(?:[^\[>\"']|%(quoted)s)*+)"
    rb"(?:\[(?P<internal>(?:%(aside)s|%(quoted)s|[^\]])*+)\]\s*)?>)" % {b"aside": _ASIDE, b"quoted": _QUOTED},
    re.DOTALL,
)
_BARE_DTD: Final = b"<!DOCTYPE _ [%s]><_/>"
# An item is an element, a comment or a processing instruction.
_MARKUP: Final = re.compile(
    rb"<!\[CDATA\[.*?\]\]>|<\?xml\s.*?\?>|(?P<item>%s|<[^/](?:[^>\"']++|%s)*+>)|(?P<entity>&[^#])"
    % (_ASIDE, _QUOTED),
    re.DOTALL,
)
_ATTLIST: Final = re.compile(
    rb"%s|%s|<!ATTLIST (\S+) (\S+) (ID|IDREF|IDREFS)[ >]" % (_ASIDE, _QUOTED), re.DOTALL
)
_EXTERNAL_ENTITY: Final = re.compile(
    rb"%s|%s|(<!ENTITY (?:%% )?\S+ (?:SYSTEM|PUBLIC)(?: (?:%s))+>)" % (_ASIDE, _QUOTED, _QUOTED), re.DOTALL
)
_FILE_NAME: Final = re.compile(
    rb"%s|%s|(?P<keyword>\s(?:SYSTEM|PUBLIC\s++(?:%s))\s++)(?P<name>%s)" % (_ASIDE, *[_QUOTED] * 3), re.DOTALL
)


def with_escaped_file_names(data: bytes) -> bytes:
    """XML lets a DOCTYPE name files with spaces and any letters, but libxml2 wants URIs."""

    def escaped(found: re.Match[bytes]) -> bytes:
        if not found["name"]:
            return found[0]
        name = found["name"].replace(b"\\", b"/")
        return found["keyword"] + re.sub(rb"[ \[\]\x80-\xff]", lambda byte: b"%%%02X" % ord(byte[0]), name)

    doctype = _DOCTYPE.match(data)
    return _FILE_NAME.sub(escaped, doctype[0]) + data[doctype.end() :] if doctype else data


def starting(data: bytes, start: re.Pattern[bytes]) -> list[bool]:
    """For each item of a document without a DOCTYPE, whether it starts like this."""
    return [start.match(item) is not None for item in _items(data)]


def expand(data: bytes, parser: Parser) -> Expansion | None:
    """`data` is well-formed. `None` if it has no DOCTYPE."""
    doctype = _DOCTYPE.match(data)
    return Expansion(doctype, parser) if doctype else None


class Expansion:
    """`data` is the document with its entities expanded and its attributes defaulted and normalised."""

    def __init__(self, doctype: re.Match[bytes], parser: Parser) -> None:
        self._doctype = doctype
        self._parser = parser
        self.data = self._rewritten(doctype.string)
        self._declarations = self._printed_dtd()
        self._refuse_unread_entities()

    def attribute_types(self) -> dict[tuple[str, str], str]:
        """ID, IDREF or IDREFS, by the names of element and attribute as they are written."""
        declared = _ATTLIST.findall(self._declarations)
        return {(tag.decode(), name.decode()): type.decode() for tag, name, type in declared if type}

    def written(self) -> bytes:
        """The file, with blank lines for its DOCTYPE."""
        document, (start, end) = self._doctype.string, self._doctype.span("whole")
        return document[:start] + b"\n" * document.count(b"\n", start, end) + document[end:]

    @cached_property
    def item_lines(self) -> Ids:
        """The line in the file of each item. One that an entity brought has the line of the reference."""
        lines = item_lines(self.written())
        return lines if len(lines) == len(item_lines(self.data)) else ids(self._traced_lines())

    def _printed_dtd(self) -> bytes:
        """lxml hides an ATTLIST without an ELEMENT, but prints all of an internal subset in one spelling."""
        subset = self._doctype["internal"] or b""
        if external := self._doctype["external"]:
            subset += b"<!ENTITY %% gsl.external.subset %s> %%gsl.external.subset;" % external
        return etree.tostring(self._parser.tree(_BARE_DTD % subset), encoding="utf-8")

    def _rewritten(self, document: bytes) -> bytes:
        tree = self._parser.tree(document)
        tree.docinfo.clear()  # with the DOCTYPE of XHTML, libxml2 would add markup of its own
        written: bytes = etree.tostring(tree, encoding="utf-8", xml_declaration=False)
        return written

    def _marks(self) -> Iterator[tuple[re.Match[bytes], int]]:
        """The items and entity references of the file, with their lines."""
        document, (start, end) = self._doctype.string, self._doctype.span("whole")
        line, counted = 1, 0
        for part in (_MARKUP.finditer(document, 0, start), _MARKUP.finditer(document, end)):
            for found in part:
                if found.lastgroup:
                    line += document.count(b"\n", counted, found.start())
                    counted = found.start()
                    yield found, line

    def _traced_lines(self) -> Iterator[int]:
        """Expands the document once more, with a processing instruction that names the line at each mark."""
        document, label = self._doctype.string, b"<?line-%s " % os.urandom(8).hex().encode()
        pieces, copied = [], 0
        for found, line in self._marks():
            pieces += [document[copied : found.start()], b"%s%d?>" % (label, line)]
            copied = found.start()
        for item in _items(self._rewritten(b"".join(pieces) + document[copied:])):
            if item.startswith(label):
                line = int(item[len(label) : -2])
            else:
                yield line

    def _refuse_unread_entities(self) -> None:
        # libxml2 skips an entity whose file name is no URI. Its warning is lost if a hundred came before.
        self._parser.check(_BARE_DTD % b"".join(_EXTERNAL_ENTITY.findall(self._declarations)))
        gap = self._parser.gap
        if gap not in self.data:
            return
        before, _, after = self.data.partition(gap)
        name = bytes.fromhex(after.partition(b"?")[0].decode()).decode()
        line = int(np.take(self.item_lines, len(_items(before.removesuffix(b"<?"))), mode="clip"))
        cause = f"an entity cannot be expanded: `{name}` was not read: {self._parser.unread[name]}"
        hint = "put the file in or below the document's folder, or one that --allow-folder names"
        raise self._parser.source.error(cause, line, hint)


def _items(data: bytes) -> list[bytes]:
    return [item for item, _ in _MARKUP.findall(data) if item]
