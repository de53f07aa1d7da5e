"""The kinds, link names and keys of all graphs, and how a rule can spell exactly one of them."""

from __future__ import annotations

import re
from typing import Final, NamedTuple

from gsl_asp.compiler.names import CATEGORIES, Known, Names
from gsl_asp.errors import printable
from gsl_asp.language import writing
from gsl_asp.language.source import Source, Span
from gsl_asp.language.syntax import Name
from gsl_asp.models.model import Model
from gsl_asp.values.types import RDF, RDFS, XML, XSD

_DECLARED: Final = {RDF: "rdf", RDFS: "rdfs", XSD: "xsd", XML: "xml"}
_NOWHERE: Final = Span(Source("", ""), 0, 0)


class Word(NamedTuple):
    """A name, apart from any graph."""

    local: str
    namespace: str = ""


class Spelling(NamedTuple):
    text: str  # in a pattern
    shown: str  # in a message, and in the name of a rule
    prefixed: bool
    rivals: frozenset[Word]  # the other names that the text means too


class _Met(Names):
    """The names of all graphs of one model, so that the checker's own code says what a spelling means."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._spelt = {}
        self.words: dict[str, dict[Known, Word]] = {category: {} for category in CATEGORIES}

    def known(self, category: str) -> list[Known]:
        return list(self.words[category])

    def meant(self, category: str, local: str, namespace: str | None) -> list[Known]:
        name = Name(local, namespace, _NOWHERE)
        return self.meant_by(category, name)


class Vocabulary:
    """All graphs are added before anything is spelt."""

    def __init__(self) -> None:
        self._met: dict[str, _Met] = {}
        self._first: dict[tuple[bool, str, str], Word] = {}
        self._prefixes = dict(_DECLARED)
        self._spellings: dict[tuple[str, Word], Spelling | None] = {}
        self.ignores_case = False

    def add(self, names: Names, model: Model, category: str) -> dict[int, Word]:
        """The word for each term. Where case does not count, that is the first spelling that was met."""
        met = self._met.setdefault(model.text, _Met(model))
        self.ignores_case |= model.ignore_case
        found = {}
        for known in names.known(category) + (names.known("member") if category == "key" else []):
            word = Word(known.local, known.namespace or "")
            first = self._first.setdefault(
                (category == "kind", word.local.casefold(), word.namespace.casefold()), word
            )
            found[known.term] = first if model.ignore_case else word
            met.words[category][known._replace(term=0)] = found[known.term]
        return found

    def spell(self, category: str, word: Word) -> Spelling | None:
        """With a prefix only where the name alone is ambiguous. `None` if no rule can hold the name."""
        if (category, word) not in self._spellings:
            can = bool(word.local) and printable(word.local) == word.local
            self._spellings[category, word] = self._spell(category, word) if can else None
        return self._spellings[category, word]

    def _spell(self, category: str, word: Word) -> Spelling:
        def meant(namespace: str | None) -> frozenset[Word]:
            return frozenset(
                met.words[category][known]
                for met in self._met.values()
                for known in met.meant(category, word.local, namespace)
            )

        bare = meant(None)
        if all(other.namespace == word.namespace for other in bare):
            return Spelling(writing.name(word.local), word.local, False, bare - {word})
        prefix = self._prefix(word.namespace)
        text, shown = f"{prefix}::{writing.name(word.local)}", f"{prefix}::{word.local}"
        return Spelling(text, shown if word.namespace else word.local, True, meant(word.namespace) - {word})

    def _prefix(self, namespace: str) -> str:
        """The last word of the namespace, so that it stays the same from one run to the next."""
        if namespace not in self._prefixes:
            parts = re.findall(r"[a-z][a-z0-9]*", namespace.lower())
            telling = [part for part in parts if part not in ("www", "org", "com", "net", "ns", "core")]
            prefix = stem = telling[-1] if telling else "ns" if namespace else "bare"
            number = 1
            while prefix in self._prefixes.values() or writing.name(prefix) != prefix:
                number += 1
                prefix = f"{stem}{number}"
            self._prefixes[namespace] = prefix
        return self._prefixes[namespace]

    def declarations(self) -> list[str]:
        """Those of the prefixes that were spelt."""
        own = (item for item in self._prefixes.items() if item[0] not in _DECLARED)
        return sorted(f"prefix {prefix} = {writing.literal(namespace)}" for namespace, prefix in own)
