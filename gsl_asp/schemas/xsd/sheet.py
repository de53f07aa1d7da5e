"""The rules file in the making. What can never apply, and what nothing calls, is left out of it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Final, NamedTuple

from gsl_asp.errors import Place
from gsl_asp.language import writing
from gsl_asp.language.writing import Formula, literal
from gsl_asp.schemas.logic import negated, some, unquoted
from gsl_asp.schemas.unsupported import Unsupported
from gsl_asp.schemas.xsd.components import QName, Wildcard
from gsl_asp.schemas.xsd.loading import XSI
from gsl_asp.schemas.xsd.patterns import escaped
from gsl_asp.values.types import XML

Message = tuple[str | Formula, ...]

FEW: Final = 6  # more alternatives than these are faster as one regular expression

_CALL: Final = re.compile(r"(\w+)\(")


def one_of(term: str, texts: Iterable[str]) -> str:
    texts = list(dict.fromkeys(texts))
    if len(texts) > FEW:
        return f"matches({term}, {writing.regex('^(' + '|'.join(map(escaped, texts)) + ')$')})"
    if len(texts) > 1:
        return f"{term} in [{', '.join(map(literal, texts))}]"
    return f"{term} = {literal(texts[0])}" if texts else "false"


def named(term: str, names: Iterable[QName]) -> str:
    """Whether a term is one of these names."""
    spaces = defaultdict(list)
    for namespace, local in names:
        spaces[namespace].append(local)
    return some(
        f"{one_of(term, locals)} and namespace({term}) = {literal(namespace)}"
        for namespace, locals in spaces.items()
    )


def admitted(term: str, wildcard: Wildcard) -> str:
    listed = one_of(f"namespace({term})", sorted(wildcard.namespaces))
    return negated(listed) if wildcard.negated else listed


def listed(words: Iterable[str], most: int = 12) -> str:
    words = list(words)
    return ", ".join(words[:most]) + ", ..." * (len(words) > most)


class _Item(NamedTuple):
    define: str | None
    needs: frozenset[str]  # the defines without which its match is empty
    calls: frozenset[str]
    text: str


class Sheet:
    def __init__(self, prefixes: dict[str, str], unsupported: Unsupported) -> None:
        self._unsupported = unsupported
        self._names = writing.Names()
        self._wished = prefixes
        self._prefixes = {"": "local", XSI: "xsi", XML: "xml"}
        self._heads: dict[str, str] = {}
        self._about: dict[str, str] = {}
        self._sections: dict[str, list[str | _Item]] = {}  # a string is where that define stands
        self._bodies: dict[str, dict[_Item, None]] = defaultdict(dict)
        self._section: list[str | _Item] = []

    def section(self, title: str) -> None:
        self._section = self._sections.setdefault(title, [])

    @contextmanager
    def elsewhere(self, title: str) -> Iterator[None]:
        here = self._section
        self.section(title)
        yield
        self._section = here

    def unsupported(self, construct: str, place: Place) -> None:
        self._unsupported.report(construct, place.line, place.file)

    def kinds(self, names: Collection[QName]) -> str:
        return "|".join(f"{self._prefix(namespace)}::{writing.name(local)}" for namespace, local in names)

    def _prefix(self, namespace: str) -> str:
        if namespace not in self._prefixes:
            wished, taken = self._wished.get(namespace, "ns"), {"xsd", *self._prefixes.values()}
            wished = wished if writing.name(wished) == wished else "ns"
            choices = (wished, *(f"{wished}{number}" for number in range(2, len(taken) + 3)))
            self._prefixes[namespace] = next(choice for choice in choices if choice not in taken)
        return self._prefixes[namespace]

    def declare(self, *words: str, of: str = "e", about: str = "") -> str:
        """The name of a new define, whose bodies will stand here."""
        name = self._names.new(*words)
        self._heads[name], self._about[name] = of, about
        self._section.append(name)
        return name

    def define(self, name: str, pattern: str, where: str = "true") -> None:
        if where != "false":
            head, match = f"define {name}({self._heads[name]})", _match(pattern, where)
            text = writing.block(head, ("match", match))
            self._bodies[name][_Item(name, _calls(pattern), _calls(match), text)] = None

    def call(self, name: str, arguments: str = "e") -> str:
        """As a formula. The define must have all its bodies."""
        return f"{name}({arguments})" if self._bodies[name] else "false"

    def rule(
        self,
        words: str,
        pattern: str,
        claim: str,
        *message: str | Formula,
        where: str = "true",
        report: str | None = None,
        warns: bool = False,
    ) -> None:
        if claim != "true" and where != "false":
            match = _match(pattern, where)
            clauses = [("match", match), ("assert", claim), *[("report", report or "")] * bool(report)]
            clauses += [("severity", "warning")] * warns
            head = f"constraint {self._names.new(words)}"
            text = writing.block(head, *clauses, ("message", writing.message(*message)))
            self._section.append(_Item(None, _calls(pattern), _calls(f"{match} {claim}"), text))

    def text(self) -> str:
        live = self._derivable()
        placed = [part for parts in self._sections.values() for part in parts]
        rules = {part for part in placed if isinstance(part, _Item) and part.needs <= live}
        bodies: dict[str, list[_Item]] = {}
        waiting = list(rules)
        while waiting:
            for name in (waiting.pop().calls & self._heads.keys()) - bodies.keys():
                bodies[name] = [body for body in self._bodies[name] if body.needs <= live]
                waiting += bodies[name]
        blocks = []
        for title, parts in self._sections.items():
            own = [
                part.text if isinstance(part, _Item) else self._written(part, bodies[part])
                for part in parts
                if part in rules or part in bodies
            ]
            blocks += [writing.comment(f"---- {title}"), *own] if own else []
        whole = "\n\n".join(blocks)
        used = (
            (uri, prefix) for uri, prefix in self._prefixes.items() if uri != XML and f"{prefix}::" in whole
        )
        return "".join(f"prefix {prefix} = {literal(uri)}\n" for uri, prefix in used) + "\n" + whole

    def _derivable(self) -> set[str]:
        live: set[str] = set()
        callers = defaultdict(list)
        waiting = [body for bodies in self._bodies.values() for body in bodies]
        for body in waiting:
            for name in body.needs:
                callers[name].append(body)
        while waiting:
            body = waiting.pop()
            if body.define and body.define not in live and body.needs <= live:
                live.add(body.define)
                waiting += callers[body.define]
        return live

    def _written(self, name: str, bodies: list[_Item]) -> str:
        nodes = ", ".join(f"({parameter})" for parameter in self._heads[name].split(", "))
        never = f"define {name}({self._heads[name]}) {{ match {nodes} where false }}"
        about = [writing.comment(self._about[name])] * bool(self._about[name])
        return "\n".join([*about, *([body.text for body in bodies] or [never])])


def _match(pattern: str, where: str) -> str:
    if where == "true":
        return pattern
    return f"{pattern}{' ' if len(pattern + where) < 90 else chr(10)}where {where}"


def _calls(text: str) -> frozenset[str]:
    return frozenset(_CALL.findall(unquoted(text)))
