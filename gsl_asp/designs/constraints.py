"""A template as GSL constraints on a property graph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from gsl_asp.designs.report import braced
from gsl_asp.designs.schema import End, Relationship
from gsl_asp.designs.template import Join, Template, qualified
from gsl_asp.language.writing import IMPORTED, Names, block, comment, message, name


def constraints(template: Template) -> str:
    writer = _Writer(template)
    parts = [f"{IMPORTED} of the graph design for {comment(PurePath(template.schema.name).name)[2:]}"]
    for group in template.groups:
        parts.append(comment(f"---- The nodes {braced(group)}"))
        for member in group:
            parts += writer.entity(member)
            parts += writer.join(member, template.joins[member]) if member in template.joins else ()
    for edge in template.edges:
        parts += [comment(f"---- The edges {edge.name}"), *writer.edge(edge)]
    return "\n\n".join(parts) + "\n"


def _variables(keys: Sequence[str], stem: str) -> str:
    return ", ".join(f"{stem}{number}" for number in range(1, len(keys) + 1))


def _bound(keys: Sequence[str], stem: str) -> str:
    return "{" + ", ".join(f"{name(key)}: {stem}{number}" for number, key in enumerate(keys, 1)) + "}"


class _Writer:
    def __init__(self, template: Template) -> None:
        self._template, self._names = template, Names()

    def _rule(self, words: Sequence[str], said: str, *clauses: tuple[str, str]) -> str:
        return block(f"constraint {self._names.new(*words)}", *clauses, ("message", message(said)))

    def entity(self, entity: str) -> Iterator[str]:
        label, key = name(entity), self._template.identity(entity)
        if own := self._template.properties(entity):
            yield self._rule(
                [entity, "label"],
                f"a node with properties of {entity} needs that label",
                ("match", "(n) where " + "\n   or ".join(f"n.{name(each)} != null" for each in own)),
                ("require", f"(n:{label})"),
                ("report", "n"),
            )
        if not key:
            return
        keyed, listed = f"{label} {_bound(key, 'k')}", ", ".join(key)
        yield self._rule(
            [entity, "has key"],
            f"each {entity} needs {listed}",
            ("match", f"(n:{label})"),
            ("require", f"(n:{keyed})"),
        )
        if entity not in self._template.copied:
            yield self._rule(
                [entity, "is unique"],
                f"more than one {entity} has this {listed}",
                ("match", f"(n:{keyed})"),
                ("assert", f"count{{ m | (m:{keyed}) }} = 1"),
                ("report", _variables(key, "k")),
            )
            return
        for each in (qualified(entity, own) for own in self._template.schema.entities[entity].attributes):
            if each not in key:
                having = f"{label} {_bound(key, 'k')[:-1]}, {name(each)}: v}}"
                yield self._rule(
                    [each, "agrees"],
                    f"the copies of one {entity} differ in {each}",
                    ("match", f"(:{having})"),
                    ("assert", f"count{{ m | (m:{having}) }} = count{{ m | (m:{keyed}) }}"),
                    ("report", _variables(key, "k")),
                )

    def join(self, guest: str, join: Join) -> Iterator[str]:
        relationship = join.relationship
        hosts, guests = (
            relationship.ends if relationship.source.entity == join.host else relationship.ends[::-1]
        )
        yield self._rule(
            [relationship.name, "is no edge"],
            f"each {join.host} has at most one {guest} by {relationship.name}, in its own node",
            ("match", f"(a)-[:{name(relationship.name)}]->(b)"),
            ("assert", "false"),
        )
        for end, other in (hosts, guests), (guests, hosts):
            if end.least:
                yield self._rule(
                    [end.entity, "has", other.entity],
                    f"each {end.entity} needs its {other.entity} in the same node, by {relationship.name}",
                    ("match", f"(n:{name(end.entity)})"),
                    ("require", f"(n:{name(other.entity)})"),
                )
        if guest in self._template.copied and (guests.least > 1 or guests.most):
            keyed = f"{name(guest)} {_bound(self._template.identity(guest), 'k')}"
            counted, partner = self._partner(join.host)
            yield self._count(relationship, guests, f"(n:{keyed})", f"{counted} | (m:{keyed}), {partner}")

    def edge(self, edge: Relationship) -> Iterator[str]:
        link, (source, target) = f"[:{name(edge.name)}]", edge.ends
        yield self._rule(
            [edge.name, "ends"],
            f"{edge.name} must lead from {source.entity} to {target.entity}",
            ("match", f"(a)-{link}->(b)"),
            ("require", f"(a:{name(source.entity)}), (b:{name(target.entity)})"),
        )
        for end, other, step in (source, target, f"-{link}->"), (target, source, f"<-{link}-"):
            if end.least or end.most:
                counted, partner = self._partner(other.entity)
                yield self._count(edge, end, f"(n:{name(end.entity)})", f"{counted} | (n){step}{partner}")

    def _partner(self, entity: str) -> tuple[str, str]:
        """What to count, and the node `m` that binds it. The copies of a row count once."""
        if entity not in self._template.copied:
            return "m", f"(m:{name(entity)})"
        key = self._template.identity(entity)
        return _variables(key, "p"), f"(m:{name(entity)} {_bound(key, 'p')})"

    def _count(self, relationship: Relationship, end: End, node: str, partners: str) -> str:
        bounds = [f">= {end.least}"] * bool(end.least) + [f"<= {end.most}"] * bool(end.most)
        bounds = [f"= {end.least}"] if end.least == end.most else bounds
        return self._rule(
            [relationship.name, "per", end.entity],
            f"each {end.entity} must take part in {relationship.name} {end.bounds} times",
            ("match", node),
            *(("assert", f"count{{ {partners} }} {bound}") for bound in bounds),
            ("report", "n"),
        )
