"""The rules on which children an element has, and in which order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from gsl_asp.language.writing import Formula
from gsl_asp.schemas.logic import every, some
from gsl_asp.schemas.xsd.assignment import Assignment
from gsl_asp.schemas.xsd.automaton import Automaton, Count, Symbol, TooLargeError, leaves, relaxed, spelt
from gsl_asp.schemas.xsd.components import Group, Particle, Type
from gsl_asp.schemas.xsd.sheet import Sheet, admitted, listed

_LONGEST = 300  # characters of a content model in a message


class Content:
    def __init__(self, type: Type, assignment: Assignment, sheet: Sheet, not_nil: str) -> None:
        assert type.content
        self._type, self._content = type, type.content
        self._assignment, self._sheet, self._not_nil = assignment, sheet, not_nil
        self._own = f"{assignment.types[type]}(e)"
        self._below = f"{assignment.types[type]}(parent), (parent)-->"
        model = spelt(type.content)
        self._model = f"; the content of {type.label} is {model[:_LONGEST]}{'...' * (len(model) > _LONGEST)}"

    def write(self) -> None:
        particle, optional = self._content, self._content.least == 0
        while isinstance(particle.term, Group) and len(inner := _filled(particle.term)) == 1:
            if not isinstance(inner[0].term, Group):
                break
            particle, optional = inner[0], optional or inner[0].least == 0
        if isinstance(particle.term, Group) and particle.term.model == "all":
            return self._all(particle.term, optional)
        try:
            automaton = Automaton(self._content)
        except TooLargeError:
            construct = f"the occurrence bounds of {self._type.label}: they are large, and cannot be counted"
            self._sheet.unsupported(construct, self._type.place)
            automaton = Automaton(relaxed(self._content))
        if automaton.is_local:
            self._by_neighbours(automaton)
        else:
            self._by_states(automaton)
        for count in automaton.counts:
            self._count(count)
        return None

    def _is(self, node: str, symbols: Iterable[Symbol]) -> str:
        symbols = list(symbols)
        names = dict.fromkeys(name for symbol in symbols for name in symbol.elements)
        declared = f"exists{{ ({node}:{self._sheet.kinds(names)}) }}" if names else "false"
        wild = (admitted(f"kind({node})", symbol.wildcard) for symbol in symbols if symbol.wildcard)
        return some([declared, *wild])

    def _child(self, symbols: list[Symbol], where: str = "true") -> str:
        """The pattern of such a child `c` of `e`."""
        names = dict.fromkeys(name for symbol in symbols for name in symbol.elements)
        if names and not any(symbol.wildcard for symbol in symbols):
            pattern = f"(e)-->(c:{self._sheet.kinds(names)})"
        else:
            pattern, where = "(e)-->(c)", every([self._is("c", symbols), where])
        return pattern if where == "true" else f"{pattern} where {where}"

    def _allow(self, claim: str) -> None:
        pattern, message = f"{self._own}, (e)-->(c)", (Formula("c"), " is not allowed here", self._model)
        self._sheet.rule(f"{self._type.label} children", pattern, claim, *message, report="c")

    def _complete(self, claim: str) -> None:
        message = Formula("e"), " is incomplete", self._model
        self._sheet.rule(f"{self._type.label} complete", self._own, claim, *message, where=self._not_nil)

    def _all(self, group: Group, optional: bool) -> None:
        symbols = list(map(Symbol.of, leaves(Particle(group, 1, 1))))
        self._assignment.assign_children(self._below, symbols)
        self._allow(self._is("c", symbols))
        self._sheet.rule(
            f"{self._type.label} once",
            f"{self._own}, (e)-->(b), (e)-->(c)",
            "position(b) >= position(c)",
            *(Formula("c"), f" may occur only once in {self._type.label}"),
            where="kind(b) = kind(c)",
            report="c",
        )
        for symbol in (symbol for symbol in symbols if len(symbol.elements) > 1):
            self._count(Count([symbol], 1, 1))
        required = (symbol for symbol, part in zip(symbols, group.particles, strict=True) if part.least)
        claim = every((f"exists{{ {self._child([symbol])} }}" for symbol in required), "\n")
        self._complete(some(["not exists{ (e)-->() }" if optional else "false", claim], "\n"))

    def _by_neighbours(self, automaton: Automaton) -> None:
        symbols = automaton.symbols
        self._assignment.assign_children(self._below, symbols)

        def of(states: Iterable[int]) -> list[Symbol]:
            return [symbols[state] for state in sorted(states)]

        starts = f"position(c) > 1 or {self._is('c', of(automaton.first))}"
        self._allow(every([self._is("c", symbols), *[starts] * (len(automaton.first) < len(symbols))], "\n"))
        if any(len(follow) < len(symbols) for follow in automaton.follow):
            pairs = (
                every([self._is("b", of(own)), self._is("c", of(after))]) for after, own in _alike(automaton)
            )
            self._sheet.rule(
                f"{self._type.label} order",
                f"{self._own}, (e)-->(b), (c)",
                some(pairs, "\n"),
                *(Formula("c"), " is not allowed after ", Formula("kind(b)"), self._model),
                where=every(["next(b) = c", self._is("b", symbols), self._is("c", symbols)], "\n  "),
                report="c",
            )
        # A last child that is not allowed at all has been reported already.
        early = of(set(range(len(symbols))) - automaton.last)
        ends = f"not exists{{ {self._child(early, 'next(c) = null')} }}" if early else "true"
        self._complete(every(["true" if automaton.may_be_empty else "exists{ (e)-->() }", ends], "\n"))

    def _by_states(self, automaton: Automaton) -> None:
        """A define for each particle holds of the children that it takes."""
        sheet, label, symbols = self._sheet, self._type.label, automaton.symbols
        states = [sheet.declare(label, "takes", _words([symbol], 1), of="c") for symbol in symbols]
        for state in sorted(automaton.first):
            sheet.define(
                states[state],
                f"{self._own}, (e)-->(c)",
                every(["position(c) = 1", self._is("c", [symbols[state]])]),
            )
        for after, own in _alike(automaton):
            if after:
                ready = sheet.declare(label, "after", _words([symbols[own[0]]], 1), of="c")
                for state in own:
                    sheet.define(ready, f"{states[state]}(b), (c)", "next(b) = c")
                for state in sorted(after):
                    sheet.define(states[state], f"{ready}(c)", self._is("c", [symbols[state]]))
        taken, final = sheet.declare(label, "takes", of="c"), sheet.declare(label, "may end", of="c")
        for number, name in enumerate(states):
            sheet.define(taken, f"{name}(c)")
            sheet.define(final, f"{name}(c)", "true" if number in automaton.last else "false")
        treatment = self._assignment.treatment
        if all(treatment(a) == treatment(b) for a, b in automaton.rivals()):
            self._assignment.assign_children(self._below, symbols)
        else:
            for name, symbol in zip(states, symbols, strict=True):
                self._assignment.assign_children(f"{name}(e), ", [symbol])
        # Only the first child that no particle takes is reported.
        stray = sheet.declare(label, "lost at", of="c")
        sheet.define(stray, f"{self._own}, (e)-->(b), (c)", f"next(b) = c and not {taken}(b)")
        self._allow(f"{taken}(c) or {stray}(c)")
        ends = f"not exists{{ (e)-->(c), {taken}(c) where next(c) = null and not {final}(c) }}"
        self._complete(every(["true" if automaton.may_be_empty else "exists{ (e)-->() }", ends], "\n"))

    def _count(self, count: Count) -> None:
        symbols, least, most = count
        number = f"count{{ c | {self._child(symbols)} }}"
        enough = f"{number} = 0 or {number} >= {least}" if least > 1 else "true"
        words = _words(symbols)
        wanted = f"at least {least}" if most is None else f"{least} to {most}" if least < most else f"{most}"
        self._sheet.rule(
            f"{self._type.label} number of {_words(symbols, 1)}",
            self._own,
            every([enough, "true" if most is None else f"{number} <= {most}"], "\n"),
            *(Formula("e"), f" may have {wanted} of {words}", self._model),
        )


def _filled(group: Group) -> list[Particle]:
    return [particle for particle in group.particles if any(leaves(particle))]


def _alike(automaton: Automaton) -> list[tuple[frozenset[int], list[int]]]:
    """Each set of followers, with the states that have it."""
    found = defaultdict(list)
    for state, follow in enumerate(automaton.follow):
        found[frozenset(follow)].append(state)
    return list(found.items())


def _words(symbols: list[Symbol], most: int = 12) -> str:
    return listed((word for s in symbols for word in [name.local for name in s.elements] or ["any"]), most)
