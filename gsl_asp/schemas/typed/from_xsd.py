"""Fig. 6 of the paper on typed graphs: elements are node types, which an edge `has` joins to their children.

In the compact form, an element without children is a property of its parent.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final

from gsl_asp.errors import Place
from gsl_asp.formats.input import Input
from gsl_asp.language.schema import MANY, ONE, OPTIONAL, Multiplicity
from gsl_asp.language.writing import block, literal
from gsl_asp.schemas.typed.wording import Titles, declaration, schema_block
from gsl_asp.schemas.unsupported import Unsupported
from gsl_asp.schemas.xsd.components import Element, Facet, Group, Particle, Simple, Type, Value
from gsl_asp.schemas.xsd.loading import Files
from gsl_asp.schemas.xsd.patterns import matches, translated
from gsl_asp.schemas.xsd.reading import read
from gsl_asp.typed.catalog import SIMPLE
from gsl_asp.values.datatypes import family
from gsl_asp.values.spelling import read_number, read_time

_SIMPLE: Final = {
    **{own: own for own in ("string", "integer", "decimal", "boolean", "date")},
    **dict.fromkeys(("float", "double"), "decimal"),
    **dict.fromkeys(("anySimpleType", "anyType"), "any"),
    "dateTime": "datetime",
}
_TESTS: Final = {
    "length": "length(value) =",
    "minLength": "length(value) >=",
    "maxLength": "length(value) <=",
    "minInclusive": "value >=",
    "minExclusive": "value >",
    "maxInclusive": "value <=",
    "maxExclusive": "value <",
}
_ABOUT: Final = "# The order of elements is not kept, and the branches of a choice are optional."


def translate(source: Input, unsupported: Unsupported, detailed: bool) -> str:
    try:
        schema = read(Files(source, unsupported))
        if not schema.global_elements:
            raise source.error("this schema declares no element")
        own = _Translation(list(schema.global_elements.values()), schema.types, unsupported, detailed)
    except RecursionError:
        raise source.error("the components of this schema are nested too deeply") from None
    parts = [[_ABOUT, "using text"], own.types, own.nodes, own.edges, *([rule] for rule in own.constraints)]
    return schema_block(source.name, parts)


class _Translation:
    def __init__(
        self, tops: list[Element], types: list[Type], unsupported: Unsupported, detailed: bool
    ) -> None:
        self._unsupported, self._detailed = unsupported, detailed
        self._extended = {type.base for type in types if type.is_complex and type.method == "extension"}
        self._node_titles, self._type_titles = Titles(), Titles(*SIMPLE)
        self._type_names: dict[Type, str] = {}
        self._titles: dict[tuple[str, Type], str] = {}
        self._pending: list[Element] = []
        self.types: list[str] = []
        self.nodes: list[str] = []
        self.constraints: list[str] = []
        self._has: list[tuple[str, str, Multiplicity]] = []
        roots = [top for top in tops if not top.abstract and not self._is_property(top)] or tops
        free = [self._title(root) for root in roots]
        for element in self._pending:
            self._node(element)
        parents = {child: [own for own, other, _ in self._has if other == child] for _, child, _ in self._has}
        self.edges = [
            f"edge has: {parent} [{'0..1' if child in free or parents[child][1:] else '1'}] -> {child} [{many}]"
            for parent, child, many in self._has
        ]
        if shared := [child for child, own in parents.items() if own[1:]]:
            clauses = ("match", f"(n:{'|'.join(shared)})"), ("assert", "count{ e | ()-[e:has]->(n) } <= 1")
            self.constraints.append(block("constraint one_parent", *clauses))

    def _refuse(self, construct: str, place: Place) -> None:
        self._unsupported.report(construct, place.line, place.file)

    def _is_property(self, element: Element) -> bool:
        return not self._detailed and not self._children(element.type.content, element.place)

    def _title(self, element: Element) -> str:
        key = element.name.local, element.type
        if key not in self._titles:
            self._titles[key] = self._node_titles.new(element.name.local)
            self._pending.append(element)
        return self._titles[key]

    def _node(self, element: Element) -> None:
        title, taken = self._title(element), Titles()
        features = self._features(element, taken)
        for child, many in self._children(element.type.content, element.place).values():
            if not self._is_property(child):
                self._has.append((title, self._title(child), many))
                continue
            if child.type.attributes or child.type.simple is None:
                spelt = f"{{{', '.join(self._features(child, Titles()))}}}"
                many = (
                    many
                    if any(own.required for own in child.type.attributes) or child.type.simple
                    else many.widened(OPTIONAL)
                )
            else:
                spelt = self._text(child)
                self._note(child)
            features.append(
                _property(
                    taken.new(child.name.local), spelt, many.widened(OPTIONAL) if child.nillable else many
                )
            )
        self.nodes.append(declaration(f"node {title}", features))

    def _note(self, element: Element) -> None:
        for identity in element.identities:
            self._refuse(f"the {identity.kind} `{identity.name.local}`", identity.place)
        if element.type.any_attribute:
            self._refuse(f"the wildcard for attributes of `{element.name.local}`", element.place)
        if element.type in self._extended and not element.type.is_built_in:
            self._refuse(f"the extensions of the type of `{element.name.local}`", element.place)

    def _features(self, element: Element, taken: Titles) -> list[str]:
        """Its text and its attributes."""
        self._note(element)
        type = element.type
        features = [
            _property(
                taken.new(own.name.local),
                self._fixed(own.type, own.fixed, own.place),
                ONE if own.required else OPTIONAL,
            )
            for own in type.attributes
        ]
        if type.simple:
            features.insert(
                0, _property(taken.new("text"), self._text(element), OPTIONAL if element.nillable else ONE)
            )
        elif type.mixed:
            features.insert(0, _property(taken.new("text"), "string", MANY))
        return features

    def _text(self, element: Element) -> str:
        return self._fixed(element.type, element.fixed, element.place)

    def _fixed(self, type: Type, fixed: Value | None, place: Place) -> str:
        assert type.simple
        if fixed:
            facets = (*type.simple.facets, Facet("enumeration", (fixed,), place))
            return self._simple(type.simple._replace(facets=facets), place)
        spelt = self._simple(type.simple, place)
        if type.name is None or spelt in SIMPLE:
            return spelt
        if type not in self._type_names:
            self._type_names[type] = self._type_titles.new(type.name.local)
            self.types.append(f"type {self._type_names[type]} = {spelt}")
        return self._type_names[type]

    def _simple(self, simple: Simple, place: Place) -> str:
        tests, built_in = [], simple.built_in
        if simple.item:
            self._refuse("the items of a list type", place)
            return "string"
        if simple.members:
            base = " | ".join(self._simple(member, place) for member in simple.members)
        elif not (base := _SIMPLE.get(built_in, "")):
            base = "integer" if family(built_in) == "decimal" else "string"
            tests.append(f"valid(string(value), xsd::{built_in})")
        tests += [test for facet in simple.facets for test in self._facet(facet, base, built_in)]
        return f"({base} where {' and '.join(tests)})" if tests else base

    def _facet(self, facet: Facet, base: str, built_in: str) -> Iterator[str]:
        texts = [value.text for value in facet.values]
        read = {"integer": "number", "decimal": "number", "date": "date", "datetime": "datetime"}.get(base)
        spelt = [_constant(text, read) for text in texts]
        is_length = "ength" in facet.kind
        if read in ("date", "datetime") and facet.kind != "pattern" and (odd := _not_iso(texts)):
            self._refuse(f"the {facet.kind} `{odd[0]}`, which no date of a graph can equal", facet.place)
        elif facet.kind == "enumeration":
            yield f"value in [{', '.join(spelt)}]"
        elif facet.kind == "pattern":
            try:
                yield matches("string(value)", translated(texts))
            except ValueError as error:
                self._refuse(f"a pattern, since {error}", facet.place)
        elif facet.kind in _TESTS and (read or (is_length and not built_in.endswith("Binary"))):
            yield f"{_TESTS[facet.kind]} {int(texts[0]) if is_length else spelt[0]}"
        elif facet.kind == "fractionDigits":
            yield f"round(value, {int(texts[0])}) = value"
        elif facet.kind == "totalDigits":
            digits = 'replace(string(abs(value)), ".", "")'
            yield f"(length({digits}) <= {int(texts[0])} or abs(value) < 1 and round(value, {int(texts[0])}) = value)"
        elif facet.kind != "whiteSpace":
            self._refuse(f"the facet {facet.kind} of {built_in or 'a union'}", facet.place)

    def _children(
        self, particle: Particle | None, place: Place
    ) -> dict[tuple[str, Type], tuple[Element, Multiplicity]]:
        """How often each element may occur in all."""
        if particle is None or particle.most == 0:
            return {}
        term, found = particle.term, dict[tuple[str, Type], tuple[Element, Multiplicity]]()
        if isinstance(term, Element):
            others = list(term.stand_ins())
            found = {(own.name.local, own.type): (own, OPTIONAL if others[1:] else ONE) for own in others}
        elif isinstance(term, Group):
            parts = [self._children(own, place) for own in term.particles]
            for key, (element, _) in {key: own for part in parts for key, own in part.items()}.items():
                counts = [part[key][1] if key in part else Multiplicity(0, 0) for part in parts]
                mosts = [own.most for own in counts if own.most is not None]
                low, high = (min, max) if term.model == "choice" else (sum, sum)
                most = high(mosts) if len(mosts) == len(counts) else None
                found[key] = element, Multiplicity(low(own.least for own in counts), most)
        else:
            self._refuse("a wildcard for elements", place)
        repeats = Multiplicity(particle.least, particle.most)
        return {key: (element, many.times(repeats)) for key, (element, many) in found.items()}


def _property(title: str, type: str, many: Multiplicity) -> str:
    return f"{title}: {type}" + f" [{many}]" * (many != ONE)


def _constant(text: str, read: str | None) -> str:
    number = read_number(text.strip()) if read == "number" else None
    if number is not None:
        return literal(number)
    return f"{read}({literal(text.strip())})" if read else literal(text)


def _not_iso(texts: list[str]) -> list[str]:
    """Such as a date with a time zone."""
    return [text for text in texts if not read_time(text.strip())]
