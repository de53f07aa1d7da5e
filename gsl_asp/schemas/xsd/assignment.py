"""Which declaration and which type each element has: the defines that all the rules start from."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Final

from gsl_asp.language.writing import literal
from gsl_asp.schemas.xsd.automaton import Symbol, leaves
from gsl_asp.schemas.xsd.components import Element, QName, Schema, Type, Wildcard
from gsl_asp.schemas.xsd.loading import XS
from gsl_asp.schemas.xsd.sheet import Sheet, admitted, named

XSI_TYPE: Final = "qname(e, xsi::type)"
HAS_XSI_TYPE: Final = "(e {xsi::type: _})"


@dataclass(eq=False)
class Role:
    """Declarations that differ in nothing but their names."""

    element: Element
    admitted: list[Type]  # by `xsi:type`
    names: dict[QName, None] = field(default_factory=dict)
    define: str = ""

    @property
    def is_plain(self) -> bool:
        own = self.element
        return not (own.nillable or own.abstract or own.default or own.identities)

    @property
    def own_types(self) -> list[Type]:
        """The types with rules of their own that its elements can have."""
        return [
            *dict.fromkeys([self.element.type, *(type for type in self.admitted if not type.is_built_in)])
        ]


def title(type: Type) -> str:
    return f"The type {type.label}" if type.name else f"The type of {type.label}"


class Assignment:
    def __init__(self, schema: Schema, sheet: Sheet) -> None:
        self.schema, self._sheet = schema, sheet
        self.named_types = [type for type in schema.types if type.name and not type.is_built_in]
        self.role_of = _roles(schema)
        self.roles = [*dict.fromkeys(self.role_of.values())]
        used = [*dict.fromkeys([*(role.element.type for role in self.roles), *self.named_types])]
        terms = (term for type in used if type.content for term in leaves(type.content))
        self._wildcards = {term for term in terms if isinstance(term, Wildcard)}
        self.has_wildcards = any(wildcard.process != "skip" for wildcard in self._wildcards)
        if self.has_wildcards and schema.any_type not in used:
            used.append(schema.any_type)
        # What a wildcard skips may look like anything, so then the way from the top decides.
        self.top_down = any(wildcard.process == "skip" for wildcard in self._wildcards)

        sheet.section("The document")
        self.loose = sheet.declare("top or wild", about="Elements for which the global declarations count.")
        self.strict = sheet.declare("needs declaration")
        self.undeclared = sheet.declare("undeclared")
        self.skipped = sheet.declare("skipped", about="What a wildcard skips.")
        self.retyped = sheet.declare("retyped", about="Its xsi:type names a type of this schema.")
        sheet.define(self.retyped, HAS_XSI_TYPE, f"namespace({XSI_TYPE}) != {literal(XS)}")
        self.types: dict[Type, str] = {}
        for type in used:
            sheet.section(title(type))
            self.types[type] = sheet.declare("is", type.label)
        self._declare_roles()
        self._by_name = self._settled_by_name()
        self._assign_globals()
        self._assign_types()

    def _declare_roles(self) -> None:
        of_type = defaultdict(list)
        for role in self.roles:
            of_type[role.element.type].append(role)
        for role in self.roles:
            type, others = role.element.type, of_type[role.element.type]
            alike = role.is_plain and all(other.admitted == role.admitted for other in others)
            is_alone = len(others) == 1 and not type.name
            if len(role.own_types) == 1 and (alike or is_alone) and type is not self.schema.any_type:
                role.define = self.types[type]
            else:
                self._sheet.section(title(type))
                role.define = self._sheet.declare(
                    "declared", type.label if role.is_plain else role.element.name.local
                )

    def _settled_by_name(self) -> set[QName]:
        """The names that tell an element's declaration wherever the schema allows it. That is fastest."""
        roles = defaultdict(set)
        for element, role in self.role_of.items():
            roles[element.name].add(role)
        wildcards = [*self._wildcards, Wildcard(frozenset(), self.schema.any_type in self.types, "lax")]
        found = {
            name
            for name, own in roles.items()
            if len(own) == 1 and not self.top_down
            if name in self.schema.global_elements or not any(w.admits(name.namespace) for w in wildcards)
        }
        for role in self.roles:
            for is_global in True, False:
                names = [
                    n for n in role.names if n in found and (n in self.schema.global_elements) == is_global
                ]
                if names:
                    inner = "" if is_global else ' <type: "Element">'
                    self._sheet.define(role.define, f"(e:{self._sheet.kinds(names)}{inner})")
        return found

    def _assign_globals(self) -> None:
        sheet, globals = self._sheet, self.schema.global_elements
        for define in self.loose, self.strict:
            sheet.define(define, '(e <type: "Root">)')
        self.assign(f"{self.loose}(e), ", globals.values())
        known = f"not exists{{ (e:{sheet.kinds(globals)}) }}" if globals else "true"
        sheet.define(self.undeclared, f"{self.loose}(e)", known)

    def _assign_types(self) -> None:
        sheet = self._sheet
        for role in self.roles:
            type = role.element.type
            if role.define != self.types[type]:
                kept = f"not {self.retyped}(e)" if len(role.own_types) > 1 else "true"
                sheet.define(self.types[type], f"{role.define}(e)", kept)
            if self.top_down and len(role.own_types) > 1:
                for own in (own for own in role.own_types if own.name and not own.is_built_in):
                    self._retype(own, f"{role.define}(e), ")
        for type in self.named_types:
            self._retype(type, f"{self.undeclared}(e), " if self.top_down else "")
        if self.schema.any_type in self.types:
            sheet.define(self.types[self.schema.any_type], f"{self.undeclared}(e)", f"not {self.retyped}(e)")

    def _retype(self, type: Type, start: str) -> None:
        assert type.name
        self._sheet.define(self.types[type], start + HAS_XSI_TYPE, named(XSI_TYPE, [type.name]))

    def assign(self, start: str, elements: Iterable[Element]) -> None:
        """Those of the elements `e` that the pattern `start` leads to have these declarations, by their names."""
        names: dict[str, dict[QName, None]] = defaultdict(dict)
        for element in (element for element in elements if element.name not in self._by_name):
            names[self.role_of[element].define][element.name] = None
        for define, own in names.items():
            self._sheet.define(define, f"{start}(e:{self._sheet.kinds(own)})")

    def assign_children(self, start: str, symbols: list[Symbol]) -> None:
        self.assign(start, (element for symbol in symbols for element in symbol.elements.values()))
        for wildcard in filter(None, (symbol.wildcard for symbol in symbols)):
            defines = {"skip": [self.skipped], "lax": [self.loose], "strict": [self.loose, self.strict]}
            for define in defines[wildcard.process]:
                self._sheet.define(define, f"{start}(e)", admitted("kind(e)", wildcard))

    def treatment(self, symbol: Symbol) -> object:
        """Equal for particles that make the same of a child."""
        return (
            symbol.wildcard.process
            if symbol.wildcard
            else {self.role_of[e] for e in symbol.elements.values()}
        )


def _roles(schema: Schema) -> dict[Element, Role]:
    named_types = [type for type in schema.types if type.name]
    roles: dict[object, Role] = {}
    found = {}
    for element in schema.elements:
        block = element.block - {"substitution"}
        key = element.type, element.nillable, element.abstract, block, element.fixed, element.default
        if (key, element.identities) not in roles:
            roles[key, element.identities] = Role(element, list(filter(element.admits, named_types)))
        found[element] = roles[key, element.identities]
        found[element].names[element.name] = None
    return found
