"""libxml2: it decides what is well-formed, and applies the DTD. It opens no file by itself."""

from __future__ import annotations

import os
import re
from bisect import bisect_left
from pathlib import Path
from typing import Any, Final
from urllib.parse import unquote

from lxml import etree

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.beside import file_beside
from gsl_asp.formats.input import Input
from gsl_asp.formats.xml.scanner import TOO_DEEP

_DOCUMENT: Final = "<document>"
_LOGGED_ERRORS: Final = 100  # libxml2 reports no more than these
_LOSES_TEXT: Final = ("WAR_UNDECLARED_ENTITY", "ERR_INVALID_URI")  # even where they are mere warnings
_ENTITY_HINT: Final = "declare it in a DTD in the document's folder, or write the character itself"
_HINTS: Final = {
    "WAR_UNDECLARED_ENTITY": _ENTITY_HINT,
    "ERR_UNDECLARED_ENTITY": _ENTITY_HINT,
    "ERR_INVALID_URI": "write the file's name as a URI, with %20 for a space",
}
_LIMITS_BY_WORDS: Final = {
    "amplification": "entities or attribute defaults expand to more than 5 times the input",
    "Excessive depth": TOO_DEEP,
    "entity nesting depth": "entities are nested deeper than the limit of 39",
    "ContentDecl : depth": "the content model of an element is nested deeper than the limit of 2048",
}
_HINTS_BY_WORDS: Final = {
    "EntityRef: ": "write a plain `&` as `&amp;`",
    "declaration allowed only": "remove what precedes it",
}


class _NoTree:
    """A parser target that asks for no events, so that libxml2 checks and builds nothing."""

    def close(self) -> None:
        pass


class Parser(etree.Resolver):
    """Parses one document and variations of it. It reads each file that they name only once."""

    def __init__(self, source: Input) -> None:
        super().__init__()
        self.source = source
        self.unread: dict[str, str] = {}  # why, by the file's name
        # An unread file stands as a processing instruction of this name: harmless in a DTD, found in content.
        self.gap = b"unread-%s " % os.urandom(8).hex().encode()
        self._files: dict[str, bytes] = {}
        allowed = source.hints.allow_folder
        if allowed is not None and not os.path.isdir(allowed):
            raise source.error(f"--allow-folder names `{allowed}`, which is no folder")

    def check(self, data: bytes) -> None:
        """Raises a `GslError` unless the document is well-formed and all its entities are declared."""
        _, log = self._parse(data, target=_NoTree())
        errors = [entry for entry in log if entry.level_name != "WARNING" or entry.type_name in _LOSES_TEXT]
        faults = [entry for entry in errors if not _is_harmless(entry)]
        if faults or len(errors) >= _LOGGED_ERRORS:
            raise self._error((faults or errors)[0])
        if errors and self._stops_early(data):
            ends = [found.start() for found in re.finditer(b"\n", data)]
            line = bisect_left(ends, True, key=lambda end: self._stops_early(data[:end])) + 1
            raise self.source.error(
                "this is not well-formed XML: Extra content at the end of the document", line
            )

    def _stops_early(self, data: bytes) -> bool:
        """After any fault, libxml2 is silent on what follows the root. Then it misses an open comment too."""
        return all(entry.level_name != "FATAL" for entry in self._parse(data + b"<!--", target=_NoTree())[1])

    def tree(self, data: bytes) -> Any:
        """The tree of a document that passed `check`. It recovers only from what that found harmless."""
        root, log = self._parse(data, recover=True)
        for entry in log:
            if entry.level_name == "FATAL":
                raise self._error(entry)
        return root.getroottree()

    def _parse(self, data: bytes, **options: Any) -> tuple[Any, list[Any]]:
        parser: Any = etree.XMLParser(
            attribute_defaults=True,
            resolve_entities=True,
            no_network=True,
            huge_tree=True,  # long texts and deep trees; the limit on entity expansion stays
            collect_ids=False,
            **options,
        )
        parser.resolvers.add(self)
        try:
            return etree.fromstring(data, parser, base_url=_DOCUMENT), list(parser.error_log)
        except etree.XMLSyntaxError as error:
            log = list(parser.error_log)
            if any(entry.level_name == "FATAL" for entry in log):
                return None, log
            raise self.source.error(f"this is not well-formed XML: {error.msg}", error.lineno) from None

    def resolve(self, system_url: str, public_id: str, context: object) -> Any:  # type: ignore[override]
        """Never `None`, which would leave the file to libxml2."""
        if system_url not in self._files:
            self._files[system_url] = self._load(system_url or "")
        return self.resolve_string(
            self._files[system_url] or b"<?xml encoding='UTF-8'?>", context, base_url=system_url
        )

    def _load(self, url: str) -> bytes:
        name = unquote(url)
        try:
            return file_beside(self.source, name).read_bytes()
        except (OSError, ValueError, RuntimeError) as error:
            self.unread[name] = (getattr(error, "strerror", None) or str(error)).lower()
            return b"<?%s%s?>" % (self.gap, name.encode().hex().encode())

    def _error(self, entry: Any) -> GslError:
        place = Place(self.source.name, entry.line or 1)
        if entry.filename in self._files:
            place = Place(str(Path(self.source.name).parent / unquote(entry.filename)), place.line)
        message = " ".join(entry.message.split())
        for words, cause in _LIMITS_BY_WORDS.items():
            if words in message:
                return GslError(cause, place)
        if entry.type_name not in _HINTS:
            hint = next((hint for words, hint in _HINTS_BY_WORDS.items() if words in message), None)
            return GslError(f"this is not well-formed XML: {message}", place, hint)
        unread = "".join(f"; `{name}` was not read: {why}" for name, why in self.unread.items())
        return GslError(f"an entity cannot be expanded: {message}{unread}", place, _HINTS[entry.type_name])


def _is_harmless(entry: Any) -> bool:
    """A DTD that is not valid, or a namespace that is no URI, leaves no doubt about the content."""
    tolerated: bool = entry.type_name.startswith("DTD_") or entry.type_name == "WAR_NS_URI"
    return tolerated and entry.level_name != "FATAL"
