"""The contexts that a JSON-LD document names, read from files and written into it."""

from __future__ import annotations

import json
import posixpath
import re
from collections.abc import Iterator
from typing import Any, Final
from urllib.parse import unquote

from gsl_asp.errors import GslError
from gsl_asp.formats.beside import file_beside
from gsl_asp.formats.input import Input
from gsl_asp.formats.json_scanner import MAX_DEPTH, Scanner
from gsl_asp.formats.rdf.parser import FREE_EXPANSION
from gsl_asp.values.spelling import quote

MAX_CHAIN: Final = 10  # files, of which each names the next
MAX_TERM_CHAIN: Final = 20  # terms, each defined by the next: the parser recurses, and would crash
MAX_IRI: Final = 2000  # characters; the parser copies a prefix for each use
TOO_DEEP: Final = f"this is nested deeper than the limit of {MAX_DEPTH} levels"

_KEY: Final = re.compile(r'"@context"(?<!\\"@context")\s*:\s*')
_NAMING: Final = ("@id", "@reverse", "@type", "@index")
_HINT: Final = "save the context beside the document and put that file's name in @context, or try --from json"


class Contexts:
    def __init__(self, source: Input) -> None:
        self.found: list[Any] = []  # every context of the document, with no name of a file left in it
        self._source = source
        self._files: dict[str, tuple[Any, int]] = {}  # the context of each, and its size with all it names
        self._grown = 0

    @property
    def has_files(self) -> bool:
        return bool(self._files)

    def inlined(self, text: str) -> str:
        """Everything else stays on its line."""
        parts, position, decode = [], 0, json.JSONDecoder().raw_decode
        while key := _KEY.search(text, position):
            try:
                given, end = decode(text, key.end())
                self.found.append(self._resolved(given, ()))
                written = json.dumps(self.found[-1]) + "\n" * text.count("\n", key.end(), end)
            except ValueError:  # the parser will tell what is wrong
                break
            except RecursionError:  # each file may add as many levels as a document has
                raise self._source.error(TOO_DEEP, text.count("\n", 0, key.end()) + 1) from None
            except GslError as error:
                if error.place.file:
                    raise
                raise self._source.error(
                    error.cause, text.count("\n", 0, key.end()) + 1, error.hint
                ) from None
            parts += [
                text[position : key.end()],
                text[key.end() : end] if self.found[-1] == given else written,
            ]
            position = end
        return "".join([*parts, text[position:]])

    def definitions(self) -> Iterator[tuple[str, Any]]:
        """Every term with what defines it, whatever its scope."""
        waiting = self.found[::-1]
        while waiting:
            context = waiting.pop()
            if isinstance(context, list):
                waiting += reversed(context)
            elif isinstance(context, dict):
                yield from context.items()
                waiting += (term.get("@context") for term in context.values() if isinstance(term, dict))

    def _resolved(self, context: Any, chain: tuple[str, ...]) -> Any:
        if isinstance(context, str):
            return self._loaded(context, chain)
        if isinstance(context, list):
            # A list within a list is a fault, which the parser reports.
            parts = [[part] if isinstance(part, list) else self._resolved(part, chain) for part in context]
            return [item for part in parts for item in (part if isinstance(part, list) else [part])]
        if not isinstance(context, dict):
            return context
        own: dict[str, Any] = {
            key: {**term, "@context": self._resolved(term["@context"], chain)}
            if isinstance(term, dict) and "@context" in term
            else term
            for key, term in context.items()
        }
        if not isinstance(own.get("@import"), str):
            return _checked(own)
        imported = self._loaded(own.pop("@import"), chain)
        if not isinstance(imported, dict):
            raise GslError("the context that @import names must be one object")
        return _checked(imported | own)

    def _loaded(self, reference: str, chain: tuple[str, ...]) -> Any:
        """A reference is relative to the file that makes it."""
        name = unquote(reference)
        if chain and ":" not in name:
            name = posixpath.join(posixpath.dirname(chain[-1]), name)
        if len(chain) == MAX_CHAIN:
            raise GslError(f"contexts name each other in a circle, or in a chain of over {MAX_CHAIN} files")
        if name in self._files:
            self._grown += self._files[name][1]
        else:
            before = self._grown
            context = self._resolved(self._read(name), (*chain, name))
            self._files[name] = context, self._grown - before
        if self._grown > FREE_EXPANSION + 10 * len(self._source.content):
            cause = f"written out wherever they are named, the contexts are over {FREE_EXPANSION >> 20} MB"
            raise GslError(cause, hint="name the context once, in an object around the others")
        return self._files[name][0]

    def _read(self, name: str) -> Any:
        try:
            path = file_beside(self._source, name)
            file = Input(posixpath.join(posixpath.dirname(self._source.name), name), path.read_bytes(), "")
        except (OSError, ValueError, RuntimeError) as error:
            raise GslError(f"the context {quote(name)} is not read: {error}", hint=_HINT) from None
        self._grown += len(file.content)
        scanner = Scanner.strict(file)
        scanner.value()  # for its messages; it gives numbers that `json` cannot write
        scanner.finish()
        document = json.loads(file.text())
        if not isinstance(document, dict) or "@context" not in document:
            raise file.error('a file that is named as a context needs the key "@context"', 1)
        return document["@context"]


def _checked(context: dict[str, Any]) -> dict[str, Any]:
    needs: dict[str, set[str]] = {}
    for term, definition in context.items():
        given = map(definition.get, _NAMING) if isinstance(definition, dict) else [definition]
        names = [term, *(name for name in given if isinstance(name, str))]
        if max(map(len, names)) > MAX_IRI:
            raise GslError(
                f"the term {quote(term[:40])} has an IRI longer than the limit of {MAX_IRI:,} characters"
            )
        prefixes = (prefix for prefix, _, rest in (name.partition(":") for name in names) if rest[:2] != "//")
        needs[term] = {name for name in (*names, *prefixes) if name in context and name != term}
    level = set(context)
    for _ in range(MAX_TERM_CHAIN):
        level = {other for term in level for other in needs[term]}
        if not level:
            return context
    raise GslError(f"terms define each other in a circle, or in a chain of over {MAX_TERM_CHAIN}")
