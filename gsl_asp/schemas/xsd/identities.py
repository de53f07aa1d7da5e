"""The rules of `key`, `unique` and `keyref`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from math import prod
from typing import Final, NamedTuple

from gsl_asp.language.writing import Formula, literal
from gsl_asp.schemas.logic import every, negated, some
from gsl_asp.schemas.xsd.assignment import Assignment, Role
from gsl_asp.schemas.xsd.attributes import Attributes
from gsl_asp.schemas.xsd.automaton import leaves
from gsl_asp.schemas.xsd.components import Element, Identity, Path, QName, Simple, Type, Value, Wildcard
from gsl_asp.schemas.xsd.elements import Elements
from gsl_asp.schemas.xsd.loading import XSI
from gsl_asp.schemas.xsd.sheet import Message, Sheet, named
from gsl_asp.schemas.xsd.simple import NAMES, Formulae, Subject, compared_as, described, normal
from gsl_asp.values.datatypes import STRING_LIKE

MOST_COMBINATIONS: Final = 256  # of the types that the fields of two nodes can have

_NODE: Final = "\0"  # stands for the node in the term of a value; no literal holds it


class _Reading(NamedTuple):
    """One way to get at the value of a field."""

    primitive: str
    term: str


_Way = tuple[_Reading, str, str]  # with the pattern and the condition under which it applies
_Field = dict[_Reading, str]  # the define that leads from a selected element to the node of the value


def _fits(test: QName, name: QName) -> bool:
    return all(wanted in ("*", given) for wanted, given in zip(test, name, strict=True))


def _may_end(path: Path, role: Role) -> bool:
    """Whether the steps of a path may lead to an element of this role."""
    return not path.steps or any(_fits(path.steps[-1], name) for name in role.names)


def _test(term: str, test: QName) -> str:
    if test.local != "*":
        return named(term, [test])
    return "true" if test.namespace == "*" else f"namespace({term}) = {literal(test.namespace)}"


def _shown(paths: Iterable[Path]) -> str:
    return "|".join(path.text for path in paths)


class Identities:
    def __init__(
        self,
        assignment: Assignment,
        attributes: Attributes,
        elements: Elements,
        sheet: Sheet,
        formulae: Formulae,
    ) -> None:
        self._assignment, self._attributes, self._elements = assignment, attributes, elements
        self._sheet, self._formulae = sheet, formulae
        self._owners = {own.name: (own, role) for role in assignment.roles for own in role.element.identities}
        self._selects: dict[Identity, str] = {}
        self._fields: dict[Identity, list[_Field]] = {}

    def write(self) -> None:
        for step in self._select, self._compare:
            for identity, role in self._owners.values():
                self._sheet.section(f"The {identity.kind} {identity.name.local} of {role.element.name.local}")
                step(identity, role)

    def _walk(self, start: str, path: Path, end: str) -> tuple[str, list[str]]:
        """The pattern and conditions of a path's steps between elements."""
        if not path.steps:
            return (
                (f"({start})-[*]->({end})", [])
                if path.descends
                else (f"({end})", [f"{end} = {start}"] * (end != start))
            )
        pattern, conditions = f"({start})", []
        for number, step in enumerate(path.steps, 1):
            node = end if number == len(path.steps) else f"step{number}"
            kinds = "" if step.local == "*" else f":{self._sheet.kinds([step])}"
            pattern += f"{'-[+]->' if path.descends and number == 1 else '-->'}({node}{kinds})"
            conditions += [] if kinds else [_test(f"kind({node})", step)]
        return pattern, conditions

    def _select(self, identity: Identity, role: Role) -> None:
        sheet, name = self._sheet, identity.name.local
        selects = self._selects[identity] = sheet.declare(name, "selects", of="scope, e")
        for path in identity.selector:
            pattern, conditions = self._walk("scope", path, "e")
            assessed = self._elements.unless(self._assignment.skipped)
            sheet.define(selects, f"{role.define}(scope), {pattern}", every([*conditions, assessed]))
        self._fields[identity] = [self._field(identity, paths) for paths in identity.fields]

    def _field(self, identity: Identity, paths: tuple[Path, ...]) -> _Field:
        sheet, name, shown = self._sheet, identity.name.local, _shown(paths)
        selected = f"{self._selects[identity]}(_, e)"
        found = sheet.declare(name, "field", shown, of="e, n")
        ways: list[_Way] = []
        is_typed = not self._assignment.has_wildcards

        for path in paths:
            stays = not (path.steps or path.descends)
            owner = "n" if not path.attribute else "e" if stays else "owner"
            pattern, conditions = self._walk("e", path, owner)
            ends = [path] if not stays else identity.selector
            roles = [r for r in self._assignment.roles if any(_may_end(end, r) for end in ends)]
            if path.attribute:
                pattern += f', ({owner})-[<"AttributeOf">]->(n <tag: name>)'
                conditions.append(_test("name", path.attribute))
                ways += self._of_attributes(identity, path, roles, found)
                is_typed &= not any(type.any_attribute for role in roles for type in role.own_types)
            else:
                ways += self._of_elements(identity, roles, found)
                is_typed &= all(
                    type.simple and not role.element.nillable for role in roles for type in role.own_types
                )
            sheet.define(
                found,
                f"{selected}, {pattern}",
                every([*conditions, self._elements.unless(self._assignment.skipped, owner)]),
            )

        field = dict.fromkeys((reading for reading, _, _ in ways), found)
        if len(field) != 1 or not is_typed:  # otherwise every field of a valid document reads alike
            field = {reading: sheet.declare(found, reading.primitive, of="e, n") for reading in field}
            for reading, pattern, where in ways:
                sheet.define(field[reading], pattern, where)

        about = f" of the {identity.kind} {name}"
        read_nodes = ["true" if define == found else f"{define}(e, n)" for define in field.values()]
        if len(paths) > 1 or paths[0].steps or paths[0].descends or "*" in (paths[0].attribute or ()):
            claim = f"count{{ n | {found}(e, n) }} <= 1"
            sheet.rule(
                f"{name} single {shown}",
                selected,
                claim,
                Formula("e"),
                f" has the field {shown}{about} more than once",
            )
        claim = some([*read_nodes, sheet.call(self._elements.nil, "n")])
        message = f" is a field{about}, but has no simple type"
        if identity.kind == "key":
            claim, message = (
                every(
                    [claim, self._elements.unless(self._elements.nillable, "n") if not is_typed else "true"]
                ),
                f"{message}, or is nillable",
            )
            present = some(
                [f"{found}(e, _)", *(f"{d}(e, _)" for r, d in field.items() if _NODE not in r.term)]
            )
            sheet.rule(
                f"{name} needs {shown}", selected, present, Formula("e"), f" lacks the field {shown}{about}"
            )
        sheet.rule(f"{name} simple {shown}", f"{found}(e, n)", claim, Formula("n"), message, report="n")
        return field

    def _of_attributes(self, identity: Identity, path: Path, roles: list[Role], found: str) -> Iterator[_Way]:
        assert path.attribute
        assignment, globals = self._assignment, self._assignment.schema.global_attributes
        if path.attribute.namespace in ("*", XSI):
            yield (
                _Reading("string", f"collapse(raw_text({_NODE}))"),
                f"{found}(e, n), (n <tag: name>)",
                _test("name", QName(XSI, "*")),
            )
        types = dict.fromkeys(type for role in roles for type in role.own_types)
        if assignment.has_wildcards:
            types = dict.fromkeys(assignment.types)
        for type in types:
            wild = globals.values() if type.any_attribute else ()
            for use in (use for use in (*type.attributes, *wild) if _fits(path.attribute, use.name)):
                if define := self._attributes.types.get(use.type):
                    for chosen, reading in self._readings(identity, use.type, define, None):
                        yield (reading, f"{found}(e, n), {define}(n)", chosen)
                if use.default and not use.required and use in type.attributes:
                    pattern, conditions = self._walk("e", path, "n")
                    pattern = f"{self._selects[identity]}(_, e), {pattern}, {assignment.types[type]}(n)"
                    absent = negated(self._attributes.has(use.name, "n"))
                    for chosen, reading in self._readings(identity, use.type, "", use.default):
                        yield (reading, pattern, every([*conditions, absent, chosen]))

    def _of_elements(self, identity: Identity, roles: list[Role], found: str) -> Iterator[_Way]:
        elements, defines = self._elements, self._assignment.types
        not_nil = elements.unless(elements.nil, "n")
        for role in roles:
            default = role.element.default
            written = every([not_nil, elements.unless(elements.defaulted, "n")])
            is_open = (
                role.element.type.label in ("anyType", "anySimpleType") and role.element.type.is_built_in
            )
            for type in (type for type in role.own_types if type.simple):
                pattern = f"{found}(e, n), {defines[type]}(n)"
                untyped = "n.xsi::type = null" if is_open and type.is_built_in else "true"
                for chosen, reading in self._readings(identity, type, defines[type], None):
                    yield (reading, pattern, every([written, untyped, chosen]))
                for chosen, reading in self._readings(identity, type, "", default) if default else ():
                    yield (
                        reading,
                        f"{pattern}, {role.define}(n), {elements.defaulted}(n)",
                        every([not_nil, chosen]),
                    )
            names: dict[_Reading, list[QName]] = {}
            for type in role.admitted if is_open else ():
                if type.name and type.is_built_in and type.simple:
                    for _, reading in self._readings(identity, type, "", None):
                        names.setdefault(reading, []).append(type.name)
            for reading, own in names.items():
                yield (reading, f"{found}(e, n)", every([named("qname(n, xsi::type)", own), written]))

    def _readings(
        self, identity: Identity, type: Type, define: str, default: Value | None
    ) -> Iterator[tuple[str, _Reading]]:
        """Each reading that a node of this type can have, and when it has it."""
        assert type.simple
        subject = Subject.of_text(default.text) if default else Subject.of_node(define)
        for chosen, case in self._formulae.cases(type.simple, subject, type.place):
            if primitive := compared_as(case):
                yield chosen, _Reading(primitive, _term(case, primitive, default))
            else:
                self._sheet.unsupported(
                    f"a field of {identity.name.local} that is a {described(case)}", identity.place
                )

    def _compare(self, identity: Identity, role: Role) -> None:
        sheet, name, selects = self._sheet, identity.name.local, self._selects[identity]
        fields = ", ".join(map(_shown, identity.fields))
        if identity.refers_to is None:
            equal = self._equal(identity, identity, f"{selects}(scope, other)", "repeats", "e != other")
            message: Message = (
                Formula("e"),
                f" has the same {fields} as ",
                Formula("other"),
                f", against the {identity.kind} {name}",
            )
            return sheet.rule(name, f"{equal}(_, e, other)", "false", *message, report="e")
        key, owner = self._owners[identity.refers_to]
        selected = self._selects[key]
        claims = []
        if owner is role:
            claims.append(f"{self._equal(identity, key, f'{selected}(scope, other)', 'finds')}(scope, e, _)")
        if self._may_hold(role, owner):
            # The keys of inner scopes count too, unless several have the value.
            inner = self._equal(
                identity, key, f"(scope)-[+]->(inner), {selected}(inner, other)", "finds below"
            )
            claims.append(f"count{{ other | {inner}(scope, e, other) }} = 1")
        complete = every(
            some(f"{define}(e, _)" for define in field.values()) for field in self._fields[identity]
        )
        message = (
            Formula("e"),
            f" refers by its {fields} to no {key.kind} {key.name.local}, against the keyref {name}",
        )
        return sheet.rule(name, f"{selects}(scope, e)", some(claims), *message, where=complete, report="e")

    def _equal(self, identity: Identity, key: Identity, others: str, word: str, where: str = "true") -> str:
        """A define for the pairs of elements whose fields have equal values."""
        name = self._sheet.declare(identity.name.local, word, of="scope, e, other")
        choices = [
            [(a, b) for a, b in product(mine.items(), theirs.items()) if a[0].primitive == b[0].primitive]
            for mine, theirs in zip(self._fields[identity], self._fields[key], strict=True)
        ]
        if prod(map(len, choices)) > MOST_COMBINATIONS:
            construct = f"the {identity.kind} {identity.name.local}, whose fields can have too many types"
            self._sheet.unsupported(construct, identity.place)
            self._sheet.define(
                name,
                f"{self._selects[identity]}(scope, e), (other)",
                "false" if key is identity else "other = e",
            )
            return name
        for combination in product(*choices):
            parts, conditions = [f"{self._selects[identity]}(scope, e)", others], [where]
            for number, ((mine, my_define), (theirs, their_define)) in enumerate(combination, 1):
                parts += f"{my_define}(e, a{number})", f"{their_define}(other, b{number})"
                left, right = mine.term.replace(_NODE, f"a{number}"), theirs.term.replace(_NODE, f"b{number}")
                conditions.append(f"{left} = {right}")
            self._sheet.define(name, ", ".join(parts), every(conditions))
        return name

    def _may_hold(self, outer: Role, inner: Role) -> bool:
        """Whether an element of one role can have a descendant of the other."""
        seen, waiting = set(outer.own_types), list(outer.own_types)
        while waiting:
            content = waiting.pop().content
            for term in leaves(content) if content else ():
                if isinstance(term, Wildcard) and term.process != "skip":
                    return True
                for role in map(
                    self._assignment.role_of.__getitem__,
                    term.stand_ins() if isinstance(term, Element) else (),
                ):
                    if role is inner:
                        return True
                    waiting += set(role.own_types) - seen
                    seen.update(role.own_types)
        return False


def _term(simple: Simple, primitive: str, default: Value | None) -> str:
    if primitive in NAMES:
        if default:
            return literal(" ".join(default.name))
        return f'concat(namespace(qname({_NODE})), " ", qname({_NODE}))'
    text = literal(default.text) if default else f"raw_text({_NODE})"
    return normal(simple, text) if primitive in STRING_LIKE else f"canonical({text}, xsd::{primitive})"
