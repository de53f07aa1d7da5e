"""Simple types as formulae. These are never unknown, so they may be negated."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, NamedTuple

from gsl_asp.errors import Place
from gsl_asp.language.writing import literal
from gsl_asp.schemas.logic import every, negated, some
from gsl_asp.schemas.xsd.components import Facet, Simple, Value
from gsl_asp.schemas.xsd.patterns import matches, translated
from gsl_asp.schemas.xsd.sheet import FEW, Sheet, listed, named, one_of
from gsl_asp.values.datatypes import STRING_LIKE, TEXTS, canonical, collapse, family, normalised

NAMES: Final = ("QName", "NOTATION")

_LENGTHS: Final = {"length": "=", "minLength": ">=", "maxLength": "<="}
_BOUNDS: Final = {
    "minInclusive": (">= 0", "in [0, 1]"),
    "minExclusive": ("> 0", "= 1"),
    "maxInclusive": ("<= 0", "in [-1, 0]"),
    "maxExclusive": ("< 0", "= -1"),
}


class Subject(NamedTuple):
    """What is to be valid: a term, and either the define that holds of its node `n`, or the text itself."""

    term: str
    define: str | None = None
    constant: str | None = None

    @classmethod
    def of_node(cls, define: str) -> Subject:
        return cls("raw_text(n)", define)

    @classmethod
    def of_text(cls, text: str) -> Subject:
        return cls(literal(text), constant=text)


def atoms(simple: Simple) -> set[str]:
    """The built-in types of all its members and items."""
    parts = [simple.item] if simple.item else simple.members
    return {name for part in parts for name in atoms(part)} if parts else {simple.built_in}


def normal(simple: Simple, term: str) -> str:
    """The term after the type has dealt with its white space."""
    if simple.white_space == "replace":
        return rf'replace(replace(replace({term}, "\t", " "), "\n", " "), "\r", " ")'
    return term if simple.white_space == "preserve" else f"collapse({term})"


def compared_as(simple: Simple) -> str | None:
    """The primitive type by which values of an atomic type or a list are equal, if one will do."""
    families = {family(name) for name in atoms(simple)}
    if len(families) > 1 or (simple.item and families & {*NAMES, "base64Binary"}):
        return None
    return families.pop()


def described(simple: Simple) -> str:
    if simple.members:
        base = " or ".join(map(described, simple.members))
    else:
        base = f"list of {described(simple.item)}" if simple.item else simple.built_in
    facets = (f"{facet.kind} {listed(value.text for value in facet.values)}" for facet in simple.facets)
    return f"{base} ({'; '.join(facets)})" if simple.facets else base


class Formulae:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._bad_items: dict[tuple[str, str], str] = {}

    def valid(self, simple: Simple, subject: Subject, place: Place, joint: str = " ") -> str:
        if simple.members and not simple.facets:
            return some((self.valid(member, subject, place) for member in simple.members), joint)
        if simple.members:
            cases = self.cases(simple, subject, place)
            return some(
                (every([chosen, *self._facets(simple, member, subject)]) for chosen, member in cases), joint
            )
        own = self._items(simple.item, subject, place) if simple.item else self._atom(simple, subject, place)
        return every([own, *self._facets(simple, simple, subject)], joint)

    def cases(self, simple: Simple, subject: Subject, place: Place) -> Iterator[tuple[str, Simple]]:
        """Each type without members that a valid text can have, and when it has it: the first that fits."""
        earlier: list[str] = []
        for member in simple.members:
            fits = self.valid(member, subject, place)
            for chosen, inner in self.cases(member, subject, place):
                yield every([*earlier, fits, chosen]), inner
            earlier.append(negated(fits))
        if not simple.members:
            yield "true", simple

    def equal(self, simple: Simple, subject: Subject, value: Value, place: Place) -> str:
        cases = self.cases(simple, subject, place)
        return some(every([chosen, self._among(case, subject, (value,), place)]) for chosen, case in cases)

    def _atom(self, simple: Simple, subject: Subject, place: Place) -> str:
        name = simple.built_in
        if name == "ENTITY":
            self._sheet.unsupported("the type ENTITY, whose values are declared in a document's DTD", place)
        if name in NAMES and not subject.define and subject.constant is None:
            self._sheet.unsupported(f"a list of the type {name}", place)
        spelt = "true" if TEXTS[name] == ".*" else f"valid({subject.term}, xsd::{name})"
        return every([spelt, "qname(n) != null" if name in NAMES and subject.define else "true"])

    def _items(self, item: Simple, subject: Subject, place: Place) -> str:
        if subject.define is None:
            words = filter(None, collapse(subject.constant or "").split(" "))
            return every(self.valid(item, Subject.of_text(word), place) for word in words)
        fits = self.valid(item, Subject("word(n)"), place)
        if fits == "true":
            return fits
        if (subject.define, fits) not in self._bad_items:
            name = self._bad_items[subject.define, fits] = self._sheet.declare(
                subject.define, "bad item", of="n"
            )
            self._sheet.define(name, f"{subject.define}(n)", every(["word(n) != null", negated(fits)]))
        return f"not {self._bad_items[subject.define, fits]}(n)"

    def _facets(self, owner: Simple, simple: Simple, subject: Subject) -> Iterator[str]:
        """Those of `owner`, on a value of `simple`. They differ where the owner is a union."""
        for facet in owner.facets:
            try:
                yield self._facet(facet, simple, subject)
            except ValueError as error:
                self._sheet.unsupported(f"the {facet.kind} `{facet.values[0].text}`: {error}", facet.place)

    def _facet(self, facet: Facet, simple: Simple, subject: Subject) -> str:
        text, given, name = normal(simple, subject.term), facet.values[0].text, simple.built_in
        if facet.kind == "enumeration":
            return self._among(simple, subject, facet.values, facet.place)
        if facet.kind == "pattern":
            return matches(text, translated(value.text for value in facet.values))
        if facet.kind in _LENGTHS:
            return "true" if name in NAMES else f"{_length(simple, text)} {_LENGTHS[facet.kind]} {int(given)}"
        if facet.kind in _BOUNDS and name:
            test = _BOUNDS[facet.kind][family(name) != "decimal"]  # only these are always in an order
            return f"compare({subject.term}, {literal(collapse(given))}, xsd::{family(name)}) {test}"
        if facet.kind == "fractionDigits":
            return negated(matches(text, rf"\.\d{{{int(given)}}}\d*[1-9]"))
        if facet.kind == "totalDigits":
            whole = matches(text, rf"^[+-]?0*\d{{0,{int(given)}}}$")
            broken = matches(text, rf"^[+-]?0*[\d.]{{1,{int(given) + 1}}}0*$")
            return f'{whole} or contains({text}, ".") and {broken}'
        raise ValueError("it does not apply to this type")

    def _among(self, simple: Simple, subject: Subject, values: tuple[Value, ...], place: Place) -> str:
        primitive, term = compared_as(simple), subject.term
        if primitive is None:
            self._sheet.unsupported(f"an enumeration or fixed value of a {described(simple)}", place)
            return "true"
        if primitive in NAMES:
            names = named("qname(n)", (value.name for value in values))
            return every(["qname(n) != null", names]) if subject.define else "true"
        if primitive in STRING_LIKE:
            texts = (normalised(value.text, simple.white_space) for value in values)
            return one_of(normal(simple, term), texts)
        own = f"canonical({term}, xsd::{primitive})"
        meant = {canonical(value.text, primitive): collapse(value.text) for value in values}
        if len(meant) > FEW:
            return every([f"{own} != null", one_of(own, filter(None, meant))])
        empty = [f'collapse({term}) = ""'] * (
            simple.item is not None and any(not v.text.strip() for v in values)
        )
        equals = (
            f"{own} = canonical({literal(text)}, xsd::{primitive})" for key, text in meant.items() if key
        )
        return some([*empty, *equals])


def _length(simple: Simple, text: str) -> str:
    if simple.item:
        longer = f'collapse(concat({text}, " x"))'  # it has as many spaces as the list has items
        return f'length({longer}) - length(replace({longer}, " ", ""))'
    if simple.built_in == "base64Binary":
        return f'round(length(replace(replace({text}, " ", ""), "=", "")) * 0.75 - 0.4)'
    return f"length({text}) / 2" if simple.built_in == "hexBinary" else f"length({text})"
