"""Has `xmlschema` assemble the components of a schema. It gets each file from us, and sees no document."""

from __future__ import annotations

import os
import re
import warnings
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any, Final
from urllib.error import URLError
from urllib.parse import quote, unquote, urlsplit
from urllib.request import OpenerDirector, url2pathname
from xml.sax.saxutils import quoteattr

import xmlschema
from lxml import etree
from xmlschema.exceptions import XMLSchemaWarning

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.beside import file_beside
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.xml.dtd import with_escaped_file_names
from gsl_asp.formats.xml.encoding import as_utf8
from gsl_asp.formats.xml.parser import Parser
from gsl_asp.schemas.unsupported import Unsupported
from gsl_asp.schemas.xsd.expansion import MOST_PARTS, too_large
from gsl_asp.values.types import XML

XS: Final = "http://www.w3.org/2001/XMLSchema"
XSI: Final = f"{XS}-instance"

_ORIGIN: Final = "{urn:gsl-asp}origin"
_NAMING: Final = frozenset({"type", "ref", "base", "itemType", "memberTypes", "substitutionGroup", "refer"})
_PREFIXED: Final = re.compile(r"([^\W\d][\w.-]*:(?!:))")
_ADDRESS: Final = re.compile(r"\s*((?:[A-Za-z][\w+.-]+:)?//)(?:.*@)?([^?#]*).*", re.DOTALL)
_LONGEST: Final = 300  # characters of a cause, which may quote any value
_ONLY_IN_1_1: Final = ("assert", "assertion", "alternative", "openContent", "defaultOpenContent", "override")


class Files(OpenerDirector):
    """Stands where `urllib` would, so that nothing is fetched."""

    def __init__(self, source: Input, unsupported: Unsupported) -> None:
        super().__init__()
        self._source, self._unsupported = source, unsupported
        self._main = (source.path or Path(source.hints.allow_folder or "", "stdin.xsd")).absolute()
        self._origins: list[tuple[Place, dict[str, str]]] = []  # of each element: its place and prefixes
        self._roots: list[Any] = []
        self._unread: dict[str, str] = {}
        self._mentions: dict[str, Place] = {}  # where the last part of a file's name stands
        self._failure: GslError | None = None

    def schema(self) -> Any:
        try:
            with warnings.catch_warnings():
                # No more than these, since the filters are those of all threads.
                warnings.simplefilter("ignore", XMLSchemaWarning)
                warnings.simplefilter("ignore", FutureWarning)  # of `re`, about a pattern
                schema = xmlschema.XMLSchema10(
                    self._main.as_uri(),
                    opener=self,
                    defuse="never",  # the reader of XML has its own limits
                    use_fallback=False,
                    build=False,
                )
                self._refuse_large()
                schema.build()
        except xmlschema.XMLSchemaException as error:
            raise self._failure or self._invalid(error) from None
        except (ArithmeticError, AssertionError, AttributeError, LookupError, TypeError, ValueError) as error:
            cause = f"the library xmlschema cannot read this schema: {str(error)[:_LONGEST]}"
            raise self._failure or self._source.error(cause) from None
        if self._failure:
            raise self._failure
        for name, why in self._unread.items():
            place = self._mentions.get(os.path.basename(name), Place())
            self._unsupported.report(f"the schema `{name}`, as {why}", place.line, place.file)
        return schema

    def _refuse_large(self) -> None:
        if (node := too_large(self._roots)) is not None:
            cause = f"written out, this has more particles or members than the limit of {MOST_PARTS:,}"
            raise GslError(cause, self.place(node))

    def place(self, element: Any) -> Place:
        number = element.get(_ORIGIN)
        return self._origins[int(number)][0] if number else Place(self._source.name)

    def prefixes(self, element: Any) -> dict[str, str]:
        number = element.get(_ORIGIN)
        return {"xml": XML} | (self._origins[int(number)][1] if number else {})

    def open(self, url: Any, data: Any = None, timeout: Any = None) -> BytesIO:
        parts = urlsplit(url)
        is_local = parts.scheme == "file" and not parts.netloc
        name = url2pathname(parts.path) if is_local else unquote(url)
        source = self._source
        try:
            if not (is_local and os.path.normpath(name) == os.path.normpath(self._main)):
                path = file_beside(source, name)
                shown = os.path.join(os.path.dirname(source.name), self._relative(name))
                allowed = source.hints.allow_folder or str(self._main.parent)
                source = replace(source, name=shown, content=path.read_bytes(), path=path)
                source = replace(source, hints=Hints(allow_folder=allowed))
            return BytesIO(self._prepared(self._parsed(source), source.name))
        except (OSError, ValueError) as error:
            name = self._relative(name) if is_local else name
            self._unread[name] = (getattr(error, "strerror", None) or str(error)).lower()
            raise URLError(name) from None
        except GslError as error:
            self._failure = self._failure or error
            raise URLError(name) from None

    def _relative(self, name: str) -> str:
        try:
            return os.path.relpath(name, self._main.parent)
        except ValueError:  # on Windows, it is on another drive
            return name

    def _parsed(self, source: Input) -> Any:
        data, parser = with_escaped_file_names(as_utf8(source)[0]), Parser(source)
        parser.check(data)
        root = parser.tree(data).getroot()
        if root.tag != f"{{{XS}}}schema":
            raise source.error(f"this is no XML Schema: its document element is no `schema` in {XS}", 1)
        etree.strip_elements(root, etree.Comment, etree.PI, f"{{{XS}}}annotation", with_tail=False)
        for element in list(root.iter(*(f"{{{XS}}}{tag}" for tag in _ONLY_IN_1_1))):
            if not any(
                "XMLSchema-versioning" in key for e in (element, *element.iterancestors()) for key in e.attrib
            ):
                construct = f"`{etree.QName(element).localname}`, which belongs to XML Schema 1.1"
                self._unsupported.report(construct, element.sourceline, source.name)
                element.getparent().remove(element)
        return root

    def _prepared(self, root: Any, file: str) -> bytes:
        """`xmlschema` keeps no lines, and knows only the prefixes that the document element declares."""
        top, added = root.nsmap, dict[str, str]()
        self._roots.append(root)

        def respelt(name: str, own: dict[str | None, str]) -> str:
            prefix, _, local = name.rpartition(":")
            meant = own.get(prefix or None)
            if meant == top.get(prefix or None) or not meant:
                return name
            return f"{added.setdefault(meant, f'gsl.{len(added)}')}:{local}"

        for element in root.iter(f"{{{XS}}}*"):
            own = element.nsmap
            element.set(_ORIGIN, str(len(self._origins)))
            self._origins.append((Place(file, element.sourceline), {p or "": uri for p, uri in own.items()}))
            if location := element.get("schemaLocation"):
                element.set("schemaLocation", location := _harmless(location))
                self._mentions.setdefault(re.split(r"[/\\]", unquote(location))[-1], self.place(element))
            for key in _NAMING.intersection(element.attrib) if own != top else ():
                if top.get(None) and not own.get(None) and ":" not in element.get(key):
                    construct = f"the name `{element.get(key)}` where the default namespace is taken back"
                    raise GslError(f"cannot translate {construct}", self.place(element))
                element.set(key, " ".join(respelt(name, own) for name in element.get(key).split()))
            if own != top and (path := element.get("xpath")):
                parts = enumerate(_PREFIXED.split(path))
                element.set("xpath", "".join(respelt(part, own) if at % 2 else part for at, part in parts))
                self._origins[-1][1].update({prefix: uri for uri, prefix in added.items()})
        start, rest = etree.tostring(root, encoding="unicode").split(" ", 1)
        declarations = (f"xmlns:{prefix}={quoteattr(uri)}" for uri, prefix in added.items())
        return " ".join([start, *declarations, rest]).encode()

    def _invalid(self, error: Exception) -> GslError:
        while isinstance(error.__context__, xmlschema.XMLSchemaParseError):  # as in an included file
            error = error.__context__
        element = getattr(error, "elem", None)
        place = Place(self._source.name) if element is None else self.place(element)
        cause = (getattr(error, "reason", None) or getattr(error, "message", None) or str(error)).strip()
        cause = cause.partition("\n")[0].replace(f"{{{XS}}}", "xs:").rstrip(".:")
        cause = re.sub(r"Xsd\w+\((?:name|ref)='([^']*)'[^)]*\)", r"`\1`", cause)
        hint = "; ".join(f"`{name}` was not read: {why}" for name, why in self._unread.items())
        return GslError(f"this is no valid XML Schema 1.0: {cause[:_LONGEST]}", place, hint or None)


def _harmless(location: str) -> str:
    """Without what may be a password, and such that `xmlschema` cannot take it for the text of a schema."""
    if address := _ADDRESS.fullmatch(location):
        location = address[1] + address[2]
    return re.sub(r"[<\[\]\n]", lambda sign: quote(sign[0]), location)
