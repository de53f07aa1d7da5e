"""The rules that come from declarations and simple types: the document element, `xsi`, values and IDs."""

from __future__ import annotations

from gsl_asp.language.writing import Formula, literal
from gsl_asp.schemas.logic import every, negated, some
from gsl_asp.schemas.xsd.assignment import HAS_XSI_TYPE, XSI_TYPE, Assignment, Role, title
from gsl_asp.schemas.xsd.attributes import Attributes
from gsl_asp.schemas.xsd.automaton import Automaton, leaves
from gsl_asp.schemas.xsd.components import QName, Type
from gsl_asp.schemas.xsd.content import Content
from gsl_asp.schemas.xsd.loading import XS
from gsl_asp.schemas.xsd.sheet import Message, Sheet, listed, named
from gsl_asp.schemas.xsd.simple import NAMES, Formulae, Subject, atoms, described

_E, _N, _TEXT = Formula("e"), Formula("n"), Formula("raw_text(n)")


def _built_in(*names: str) -> str:
    return named(XSI_TYPE, (QName(XS, name) for name in names))


class Elements:
    def __init__(
        self, assignment: Assignment, attributes: Attributes, sheet: Sheet, formulae: Formulae
    ) -> None:
        self._assignment, self._attributes, self._sheet, self._formulae = (
            assignment,
            attributes,
            sheet,
            formulae,
        )
        sheet.section("The document")
        self.nillable, self.nil = sheet.declare("nillable"), sheet.declare("nil")
        self.defaulted = sheet.declare(
            "defaulted", about="It is empty, and so has the value of its declaration."
        )
        self._childless, self._textless = sheet.declare("without children"), sheet.declare("without text")
        self._empty = sheet.declare("without content")
        self._ids = attributes.ids
        self._may_be_nil = {
            type for role in assignment.roles if role.element.nillable for type in role.own_types
        }
        self._may_default = {
            type for role in assignment.roles if role.element.default for type in role.own_types
        }
        for role in assignment.roles:
            if role.element.nillable:
                sheet.define(self.nillable, f"{role.define}(e)")
                sheet.define(
                    self.nil, f"{self.nillable}(e), (e {{xsi::nil: v}})", 'collapse(v) in ["true", "1"]'
                )
            if role.element.default:
                sheet.define(
                    self.defaulted, f"{role.define}(e)", 'raw_text(e) = "" and not exists{ (e)-->() }'
                )

    def unless(self, define: str, node: str = "e") -> str:
        call = self._sheet.call(define, node)
        return "true" if call == "false" else f"not {call}"

    def write(self) -> None:
        for type in self._assignment.types:
            self._sheet.section(title(type))
            self._type(type)
        for type, define in self._attributes.types.items():
            self._sheet.section(title(type))
            self._value(type, define, "attribute value", "true")
        for role in self._assignment.roles:
            self._sheet.section(title(role.element.type))
            self._declaration(role)
        self._sheet.section("The document")
        self._document()
        self._instance_attributes()
        self._references()

    def _type(self, type: Type) -> None:
        sheet, define = self._sheet, self._assignment.types[type]
        if type.abstract:
            message = f" has the abstract type {type.label}; xsi:type must name one that is derived from it"
            sheet.rule(f"{type.label} abstract", f"{define}(e)", "false", _E, message)
        if type.content and any(leaves(type.content)):
            Content(
                type, self._assignment, sheet, self.unless(self.nil) if type in self._may_be_nil else "true"
            ).write()
            sheet.define(self._textless, f"{define}(e)", "false" if type.mixed else "true")
        else:
            sheet.define(self._childless, f"{define}(e)")
            if not (type.mixed or type.simple):
                sheet.define(self._empty if type.is_empty else self._textless, f"{define}(e)")
            if type.content and not Automaton(type.content).may_be_empty:
                message = " can never be valid: its content is a choice among nothing"
                sheet.rule(
                    f"{type.label} complete",
                    f"{define}(e)",
                    "false",
                    _E,
                    message,
                    where=self.unless(self.nil),
                )
        self._attributes.write(type)
        if type.simple:
            nil = self.unless(self.nil, "n") if type in self._may_be_nil else "true"
            defaulted = self.unless(self.defaulted, "n") if type in self._may_default else "true"
            self._value(type, define, "value", every([nil, defaulted]))

    def _value(self, type: Type, define: str, noun: str, where: str) -> None:
        assert type.simple
        sheet, subject, about = self._sheet, Subject.of_node(define), described(type.simple)
        about = f"{type.label}: {about}" if type.name and about != type.label else about
        claim = self._formulae.valid(type.simple, subject, type.place, "\n")
        message = _N, ' is "', _TEXT, f'", which is no valid {about}'
        sheet.rule(f"{type.label} {noun}", f"{define}(n)", claim, *message, where=where)
        if atoms(type.simple) & self._ids.keys():
            for chosen, case in self._formulae.cases(type.simple, subject, type.place):
                for name in sorted(atoms(case) & self._ids.keys()):
                    if len(atoms(case)) > 1:
                        sheet.unsupported(f"a list of a union with the member {name}", type.place)
                    else:
                        sheet.define(self._ids[name], f"{define}(n)", chosen)

    def _declaration(self, role: Role) -> None:
        sheet, element, own = self._sheet, role.element, f"{role.define}(n)"
        label = element.name.local
        if element.abstract:
            sheet.rule(
                f"{label} abstract", own, "false", _N, " is abstract; a substitute must stand in its place"
            )
        if element.default is None:
            return
        for type in role.own_types:
            pattern = f"{own}, {self._assignment.types[type]}(n)" if len(role.own_types) > 1 else own
            taken = f"{role.define}(e), {self._assignment.types[type]}(e), {self.defaulted}(e)"
            self._attributes.refer_by_default(type, element.default, label, taken, self.unless(self.nil))
            if type.simple and type is not element.type:
                claim = self._formulae.valid(type.simple, Subject.of_text(element.default.text), type.place)
                message = f' has the default "{element.default.text}", which is no valid {type.label}'
                where = every([f"{self.defaulted}(n)", self.unless(self.nil, "n")])
                sheet.rule(f"{label} default", pattern, claim, _N, message, where=where)
            if element.fixed:
                if type.simple:
                    equal = self._formulae.equal(
                        type.simple, Subject.of_node(role.define), element.fixed, element.place
                    )
                else:
                    equal = f"raw_text(n) = {literal(element.fixed.text)} and not exists{{ (n)-->() }}"
                if type.is_built_in and type.label in ("anyType", "anySimpleType"):
                    equal += (
                        f" or compare(raw_text(n), {literal(element.fixed.text)}, qname(n, xsi::type)) = 0"
                    )
                claim = every([some([f"{self.defaulted}(n)", equal], "\n"), self.unless(self.nil, "n")], "\n")
                message = f'", but is fixed as "{element.fixed.text}"'
                sheet.rule(f"{label} fixed", pattern, claim, _N, ' is "', _TEXT, message)

    def _document(self) -> None:
        sheet, assignment = self._sheet, self._assignment
        globals = assignment.schema.global_elements
        spaces = listed(sorted({name.namespace or "no namespace" for name in globals}))
        known = f"{listed(name.local for name in globals)} in {spaces}" if globals else "no element"
        typed = f"exists{{ {HAS_XSI_TYPE} where {negated(_built_in('anyType'))} }}"
        claim = some([f"not {assignment.undeclared}(e)", typed])
        message: Message = (
            _E,
            ' in the namespace "',
            Formula("namespace(kind(e))"),
            f'" is not declared; the schema declares {known}',
        )
        sheet.rule("declared", f"{assignment.strict}(e)", claim, *message)
        message = Formula("c"), " is not allowed: the type of its parent has no child elements"
        sheet.rule("no children", f"{self._childless}(e), (e)-->(c)", "false", *message, report="c")
        text = '(e)-[<"SubElementOf">]->(t <type: "Text">)'
        sheet.rule(
            "no text",
            f"{self._textless}(e), {text}",
            "false",
            _E,
            " may hold only elements, but has text",
            report="e",
        )
        sheet.rule(
            "no content", f"{self._empty}(e)", 'raw_text(e) = ""', _E, " must be empty, even of white space"
        )

    def _instance_attributes(self) -> None:
        sheet, assignment = self._sheet, self._assignment
        if sheet.call(assignment.skipped) != "false":
            sheet.define(assignment.skipped, f"{assignment.skipped}(parent), (parent)-->(e)")
        assessed = self.unless(assignment.skipped)
        sheet.rule(
            "xsi_nil",
            "(e {xsi::nil: v})",
            every(
                ["valid(v, xsd::boolean)", some([sheet.call(self.nillable), f"{assignment.undeclared}(e)"])]
            ),
            *(_E, ' has xsi:nil="', Formula("v"), '", but is not nillable, or that is no boolean'),
            where=assessed,
            report="e",
        )
        sheet.rule(
            "nil_is_empty",
            f"{self.nil}(e)",
            'raw_text(e) = "" and not exists{ (e)-->() }',
            _E,
            " is nil, but not empty",
        )

        fitting = sheet.declare(
            "fits xsi type", about="Its declaration admits the type that its xsi:type names."
        )
        every_type = [type for type in assignment.schema.types if type.name]
        for define, types in [
            *((role.define, role.admitted) for role in assignment.roles),
            (assignment.undeclared, every_type),
        ]:
            # The values of ENTITY are declared in a DTD, so none is known.
            names = (
                type.name for type in types if type.name and not (type.is_built_in and "ENTIT" in type.label)
            )
            sheet.define(fitting, f"{define}(e), {HAS_XSI_TYPE}", named(XSI_TYPE, names))
        message: Message = (
            ' has xsi:type="',
            Formula("v"),
            '", which is unknown, blocked, or not derived from its declared type',
        )
        sheet.rule(
            "xsi_type", "(e {xsi::type: v})", f"{fitting}(e)", _E, *message, where=assessed, report="e"
        )

        simple = sheet.declare("has built in type")
        is_simple = every([f"namespace({XSI_TYPE}) = {literal(XS)}", f'{XSI_TYPE} != "anyType"', assessed])
        sheet.define(simple, HAS_XSI_TYPE, is_simple)
        sheet.define(self._childless, f"{simple}(e)")
        sheet.define(self._attributes.bare, f"{simple}(e)")
        fits = every(
            [f"valid(raw_text(e), {XSI_TYPE})", some([negated(_built_in(*NAMES)), "qname(e) != null"])]
        )
        message = ' is "', Formula("raw_text(e)"), '", which is no valid ', Formula(XSI_TYPE)
        where = every([self.unless(self.nil), self.unless(self.defaulted)])
        sheet.rule("xsi_type_value", f"{simple}(e)", fits, _E, *message, where=where)
        for role in assignment.roles:
            if (default := role.element.default) and sum(type.is_built_in for type in role.admitted) > 1:
                claim = f"valid({literal(default.text)}, {XSI_TYPE})"
                message = f' has the default "{default.text}", which is no valid ', Formula(XSI_TYPE)
                pattern = f"{simple}(e), {role.define}(e), {self.defaulted}(e)"
                sheet.rule(
                    f"{role.element.name.local} default",
                    pattern,
                    claim,
                    _E,
                    *message,
                    where=self.unless(self.nil),
                )
        for name, locals in ("ID", ["ID"]), ("IDREF", ["IDREF", "IDREFS"]):
            sheet.define(
                self._ids[name],
                f"{simple}(n)",
                named("qname(n, xsi::type)", (QName(XS, local) for local in locals)),
            )

    def _references(self) -> None:
        identifier, reference = self._ids.values()
        word = Formula("word(n)")
        self._sheet.rule(
            "unique_ID",
            f"{identifier}(n), {identifier}(other)",
            "n = other",
            *(_N, ' has the ID "', word, '", and so has ', Formula("other")),
            where="word(n) = word(other) and word(n) != null",
            report="n",
        )
        self._sheet.rule(
            "known_IDREF",
            f"{reference}(n)",
            f"exists{{ {identifier}(target) where word(target) = word(n) }}",
            *(_N, ' refers to "', word, '", which is no ID'),
            where="word(n) != null",
            report="n, word(n)",
            warns=True,  # libxml2 accepts such documents, and so they are common
        )
