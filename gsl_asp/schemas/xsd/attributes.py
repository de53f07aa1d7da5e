"""The rules on which attributes an element has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Final

from gsl_asp.language.writing import Formula, literal
from gsl_asp.schemas.logic import every, negated, some
from gsl_asp.schemas.xsd.assignment import Assignment, title
from gsl_asp.schemas.xsd.components import Attribute, QName, Type, Value, Wildcard
from gsl_asp.schemas.xsd.loading import XSI
from gsl_asp.schemas.xsd.sheet import Sheet, admitted, listed, named
from gsl_asp.schemas.xsd.simple import Formulae, Subject, atoms
from gsl_asp.values.datatypes import collapse

_ANYWHERE: Final = [
    QName(XSI, name) for name in ("type", "nil", "schemaLocation", "noNamespaceSchemaLocation")
]


class Attributes:
    def __init__(self, assignment: Assignment, sheet: Sheet, formulae: Formulae) -> None:
        self._assignment, self._sheet, self._formulae = assignment, sheet, formulae
        self.types: dict[Type, str] = {}  # the define that holds of the attributes of each
        self._by_name = self._settled_by_name()
        sheet.section("The document")
        about = "The attributes of an element, without those of xsi that are allowed everywhere."
        self.of = sheet.declare("attribute", of="e, n, name", about=about)
        sheet.define(self.of, '(e)-[<"AttributeOf">]->(n <tag: name>)', negated(named("name", _ANYWHERE)))
        self.ids = {name: sheet.declare("holds", name, of="n") for name in ("ID", "IDREF")}
        self._wild = sheet.declare("wild attribute", of="n, name")
        self.bare = sheet.declare("without attributes")
        self._assign(f"{self._wild}(n, name)", assignment.schema.global_attributes.values(), "global")
        message = Formula("n"), " is not allowed: the type of its element has no attributes"
        sheet.rule("no attributes", f"{self.bare}(e), {self.of}(e, n, _)", "false", *message, report="n")

    def has(self, name: QName, owner: str = "e") -> str:
        return f"exists{{ {self.of}({owner}, _, name) where {named('name', [name])} }}"

    def write(self, type: Type) -> None:
        sheet, own = self._sheet, f"{self._assignment.types[type]}(e)"
        wildcard = type.any_attribute or Wildcard(frozenset(), False, "skip")
        uses = [use for use in type.attributes if use.name not in _ANYWHERE]
        names, wild = [use.name for use in uses], admitted("name", wildcard)
        pattern = f"{own}, {self.of}(e, n, name)"
        for use in (use for use in type.attributes if use.required):
            claim = self.has(use.name) if use in uses else f"e.xsi::{use.name.local} != null"
            message = Formula("e"), f" lacks the attribute {use.name.local}"
            sheet.rule(f"{type.label} needs {use.name.local}", own, claim, *message)
        for use in (use for use in uses if not use.required):
            self.refer_by_default(use.type, use.default, use.name.local, own, negated(self.has(use.name)))
        if not uses and wild == "false":
            return sheet.define(self.bare, own)
        if wildcard.process != "skip":
            sheet.define(self._wild, pattern, every([wild, negated(named("name", names))]))
        if wildcard.process == "strict":
            globals = self._assignment.schema.global_attributes
            wild = named("name", (name for name in globals if wildcard.admits(name.namespace)))
        declared = f"; {type.label} declares {listed(name.local for name in names) or 'none'}"
        message = Formula("n"), f" is not allowed{declared}"
        sheet.rule(
            f"{type.label} attributes", pattern, some([named("name", names), wild]), *message, report="n"
        )
        self._assign(pattern, uses, type.label)
        return None

    def refer_by_default(
        self, type: Type, default: Value | None, label: str, pattern: str, where: str
    ) -> None:
        """A default of the type IDREF needs its ID as well, where `e` takes it."""
        if not (default and type.simple and "IDREF" in atoms(type.simple)):
            return
        words = filter(None, collapse(default.text).split(" "))
        known = every(
            f"exists{{ {self.ids['ID']}(target) where word(target) = {literal(word)} }}" for word in words
        )
        cases = self._formulae.cases(type.simple, Subject.of_text(default.text), type.place)
        where = every([where, some(chosen for chosen, case in cases if "IDREF" in atoms(case))])
        message = Formula("e"), f' refers by the default of {label} to "{default.text}", which is no ID'
        self._sheet.rule(f"{label} default IDREF", pattern, known, *message, where=where, warns=True)

    def _assign(self, pattern: str, uses: Iterable[Attribute], owner: str) -> None:
        sheet, names = self._sheet, defaultdict(list)
        for use in uses:
            names[use.type].append(use.name)
            assert use.type.simple
            if use.fixed:
                fixed = sheet.declare("fixed", owner, use.name.local, of="n")
                sheet.define(fixed, pattern, named("name", [use.name]))
                claim = self._formulae.equal(use.type.simple, Subject.of_node(fixed), use.fixed, use.place)
                message = (
                    Formula("n"),
                    ' is "',
                    Formula("raw_text(n)"),
                    f'", but is fixed as "{use.fixed.text}"',
                )
                sheet.rule(f"{owner} {use.name.local} fixed", f"{fixed}(n)", claim, *message)
        for type, own in names.items():
            if type not in self.types:
                with sheet.elsewhere(title(type)):
                    self.types[type] = sheet.declare(type.label, "attribute", of="n")
                settled = (name for name, only in self._by_name.items() if only is type)
                sheet.define(self.types[type], f"{self.of}(_, n, name)", named("name", settled))
            sheet.define(self.types[type], pattern, named("name", (n for n in own if n not in self._by_name)))

    def _settled_by_name(self) -> dict[QName, Type]:
        """The names that tell an attribute's type wherever the schema allows it. That is fastest."""
        types = defaultdict(set)
        for use in (use for owner in self._assignment.types for use in owner.attributes):
            types[use.name].add(use.type)
        wildcards = {owner.any_attribute for owner in self._assignment.types if owner.any_attribute}
        return {
            name: own.pop()
            for name, own in types.items()
            if len(own) == 1 and not self._assignment.top_down
            if not any(wildcard.admits(name.namespace) for wildcard in wildcards)
        }
