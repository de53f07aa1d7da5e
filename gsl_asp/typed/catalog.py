"""The names of a schema and what they stand for. Making a `Catalog` finds the faults of the schema."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice
from typing import Final

from gsl_asp.errors import suggestion
from gsl_asp.language.schema import (
    MANY,
    ONE,
    EdgeType,
    End,
    Member,
    Named,
    NodeType,
    Options,
    Property,
    Schema,
    Structure,
    Union,
)
from gsl_asp.language.syntax import Word, walk

NUMBERS: Final = ("integer", "decimal")
SIMPLE: Final = ("string", *NUMBERS, "boolean", "date", "datetime", "interval", "iri", "record", "set", "any")
_ELSEWHERE: Final = {
    **dict.fromkeys(("int", "long"), "integer"),
    **dict.fromkeys(("str", "text", "char", "varchar"), "string"),
    **dict.fromkeys(("float", "double", "number", "real", "money"), "decimal"),
    "bool": "boolean",
    "timestamp": "datetime",
    "anytype": "any",
}
_DEEPEST: Final = 50  # of supertypes, of groups, and of data types with no structure between them
_MOST_ALTERNATIVES: Final = 2000


class Catalog:
    """In the data a hyper-edge is a node with a link to each end, so it is among `nodes`, and those in `edges`."""

    def __init__(self, schema: Schema) -> None:
        self.schema = schema
        self.types = {own.name.text: own for own in schema.types}
        self.groups = {own.name.text: own for own in schema.groups}
        self.hyper_edges = [edge for edge in schema.edges if edge.is_hyper]
        reified = [NodeType(edge.name, (), edge.body, edge.span) for edge in self.hyper_edges]
        self.nodes = {own.name.text: own for own in (*schema.nodes, *reified)}
        self.edges = [edge for edge in schema.edges if not edge.is_hyper]
        self._check_names(reified)
        self._wider = {name: _reached(node.name, self._supertypes) for name, node in self.nodes.items()}
        _check_depth((node.name for node in schema.nodes), self._supertypes)
        self._check_edges()
        self.edges += [_leg(edge, end) for edge in self.hyper_edges for end in edge.ends]
        self._check_types()
        self._check_bodies()
        self._check_groups()
        self.kinds = [*self.nodes, *(name for name, own in self.groups.items() if own.aggregates)]
        bodies = (*(own.body for own in schema.nodes), *(own.body for own in schema.edges))
        self.keys = dict.fromkeys(own.name.text for body in bodies for own in body.properties)

    def wider(self, name: str) -> list[str]:
        """A node type and its supertypes."""
        return self._wider[name]

    def narrower(self, name: str) -> list[str]:
        """A node type and its subtypes, or all node types of a group."""
        if name in self.groups:
            members = (own for word in self.groups[name].members for own in self.narrower(word.text))
            return list(dict.fromkeys(members))
        return [name, *(other for other, wider in self._wider.items() if name in wider[1:])]

    def properties(self, name: str) -> list[Property]:
        """Of a node type, with those that it inherits."""
        return [own for wider in self.wider(name) for own in self.nodes[wider].body.properties]

    def leaves(
        self, member: Member, within: tuple[Union, ...] = ()
    ) -> Iterator[tuple[Member, tuple[Union, ...]]]:
        """The simple types, lists of literals and structures of a type, each with the unions around it."""
        if isinstance(member, Union):
            for inner in member.members:
                yield from self.leaves(inner, (*within, member))
        elif isinstance(member, Named) and member.name.text in self.types:
            yield from self.leaves(self.types[member.name.text].type, within)
        else:
            yield member, within

    def _supertypes(self, name: str) -> Iterable[Word]:
        return self.nodes[name].supertypes

    def _inner_groups(self, name: str) -> Iterable[Word]:
        return (word for word in self.groups[name].members if word.text in self.groups)

    def _check_names(self, reified: list[NodeType]) -> None:
        schema = self.schema
        if not schema.nodes:
            raise schema.name.span.error("this schema has no node type", "add `node NAME { key: type }`")
        _once(own.name for own in schema.types)
        _once([*(own.name for own in (*schema.nodes, *reified)), *(own.name for own in schema.groups)])
        for word in (own.name for own in schema.types if own.name.text in SIMPLE):
            raise word.span.error(f"`{word.text}` is a simple type already", "choose another name")
        for word in (word for node in schema.nodes for word in node.supertypes):
            expect(word, [node.name.text for node in schema.nodes], "node type")

    def _check_edges(self) -> None:
        seen: dict[tuple[str, ...], EdgeType] = {}
        for edge in self.schema.edges:
            for end in edge.ends:
                expect(end.type, self.nodes, "node type")
                if end.role and not edge.is_hyper:
                    hint = "an edge between two nodes is told by its name and direction"
                    raise end.role.span.error("only the ends of a hyper-edge have roles", hint)
            if edge.is_hyper:
                _once((end.link for end in edge.ends), "tell the ends apart: `Person as buyer`")
            first = seen.setdefault((edge.name.text, *(end.type.text for end in edge.ends)), edge)
            if first is not edge:
                raise edge.span.error(
                    "this edge type is declared twice", f"the first is at {first.span.place}"
                )

    def _check_types(self) -> None:
        parts = list(walk((self.schema.types, self.schema.nodes, self.schema.edges)))
        used = [part for part in parts if isinstance(part, Named)]
        for word in (part.name for part in used if part.name.text not in (*SIMPLE, *self.types)):
            if word.text in self.nodes:
                hint = f"connect nodes by an edge type: `edge NAME: ... -> {word.text} [1]`"
                raise word.span.error(f"`{word.text}` is a node type, and a property needs a data type", hint)
            if simple := _ELSEWHERE.get(word.text.lower()):
                raise word.span.error(f"no data type is called `{word.text}`", f"write `{simple}`")
            expect(word, [*SIMPLE, *self.types], "data type")
        for own in self.schema.types:
            _reached(own.name, self._aliases)
        _check_depth((own.name for own in self.schema.types), self._aliases)
        for union in (part for part in parts if isinstance(part, Union)):
            if any(islice(self.leaves(union), _MOST_ALTERNATIVES, None)):
                cause = (
                    f"written out, this type has more alternatives than the limit of {_MOST_ALTERNATIVES:,}"
                )
                raise union.span.error(cause)
        for part in (part for part in used if (part.low, part.high) != (None, None)):
            if any(
                not isinstance(own, Named) or own.name.text not in NUMBERS for own, _ in self.leaves(part)
            ):
                hint = "restrict any other type like this: `string where length(value) <= 40`"
                raise part.span.error("only numbers have a range", hint)
        self._check_finite()

    def _aliases(self, name: str) -> Iterator[Word]:
        pending: list[Member] = [self.types[name].type]
        for member in pending:
            if isinstance(member, Union):
                pending += member.members
            elif isinstance(member, Named) and member.name.text in self.types:
                yield member.name

    def _check_finite(self) -> None:
        """A type may be recursive as long as a value of it can end."""
        finite = set(SIMPLE)

        def ends(member: Member) -> bool:
            if isinstance(member, Structure):
                return all(ends(own.type) for own in member.properties if own.multiplicity.least)
            if isinstance(member, Union):
                return any(map(ends, member.members))
            return isinstance(member, Options) or member.name.text in finite

        while more := [name for name, own in self.types.items() if name not in finite and ends(own.type)]:
            finite.update(more)
        for word in (own.name for name, own in self.types.items() if name not in finite):
            raise word.span.error(f"no `{word.text}` can be finite", "make a recursive part optional: [0..1]")

    def _check_bodies(self) -> None:
        owners = [(node.body, self.properties(name)) for name, node in self.nodes.items()]
        owners += [(edge.body, list(edge.body.properties)) for edge in self.edges]
        for body, properties in owners:
            _once(own.name for own in body.properties)
            for word in (word for unique in body.uniques for word in unique.names):
                expect(word, [own.name.text for own in properties], "property of this type")
                own = next(own for own in properties if own.name.text == word.text)
                if any(isinstance(leaf, Structure) for leaf, _ in self.leaves(own.type)):
                    raise word.span.error("a structured property cannot be unique", "write a `constraint`")
        for part in walk((self.schema.types, tuple(body.properties for body, _ in owners))):
            if isinstance(part, Structure):
                _once(own.name for own in part.properties)
                for unique in part.uniques:
                    raise unique.span.error("`unique` stands in a node or edge type, not in a data type")

    def _check_groups(self) -> None:
        members = [word for group in self.schema.groups for word in group.members]
        for word in members:
            expect(
                word, [*(node.name.text for node in self.schema.nodes), *self.groups], "node type or group"
            )
        _once(members, "groups are disjoint", "is grouped twice")
        for group in self.schema.groups:
            if not group.members:
                raise group.name.span.error("this group has no member", "list its node types")
            _once(word for word, _ in group.aggregates)
            _reached(group.name, self._inner_groups)
        _check_depth((group.name for group in self.schema.groups), self._inner_groups)


def _leg(edge: EdgeType, end: End) -> EdgeType:
    tail, head = End(edge.name, MANY, None, end.span), End(end.type, ONE, None, end.span)
    return EdgeType(end.link, (tail,), (head,), Structure((), (), edge.span), edge.span)


def _once(words: Iterable[Word], hint: str | None = None, fault: str = "is declared twice") -> None:
    first: dict[str, Word] = {}
    for word in words:
        if first.setdefault(word.text, word) is not word:
            raise word.span.error(
                f"`{word.text}` {fault}", hint or f"the first is at {first[word.text].span.place}"
            )


def expect(word: Word, known: Collection[str], what: str) -> None:
    if word.text not in known:
        hint = suggestion(word.text, known, f"there are: {', '.join(list(known)[:20]) or 'none'}")
        raise word.span.error(f"no {what} is called `{word.text}`", hint)


def _check_depth(words: Iterable[Word], after: Callable[[str], Iterable[Word]]) -> None:
    for word in words:
        level = {word.text}
        for _ in range(_DEEPEST):
            level = level and {other.text for name in level for other in after(name)}
        if level:
            raise word.span.error(f"`{word.text}` is defined in more steps than the limit of {_DEEPEST}")


def _reached(start: Word, after: Callable[[str], Iterable[Word]]) -> list[str]:
    """The name and all that follow from it, among which it must not be."""
    found, seen = [start.text], set[str]()
    for name in found:
        for word in after(name):
            if word.text == start.text:
                raise word.span.error(f"`{word.text}` is defined by itself", "break the circle")
            if word.text not in seen:
                seen.add(word.text)
                found.append(word.text)
    return found
