"""What the properties of a type demand. A structured one is a record, or else flat: `address.city`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Final, NamedTuple

from gsl_asp.language.schema import ONE, Member, Multiplicity, Named, Options, Property, Structure, Union
from gsl_asp.language.source import Span
from gsl_asp.language.writing import Formula, literal, name
from gsl_asp.typed.catalog import Catalog
from gsl_asp.typed.datatypes import condition, fits, joined, misfit

_RECURSIONS: Final = 2  # how often a flat key may pass through a structure that it is in already
_MOST_KEYS: Final = 2000
_DEEPEST: Final = 50  # structures around a key


class Demand(NamedTuple):
    """On the node or edge `n` where `guard` is true, or with `each` on every `value` of that key."""

    span: Span
    words: tuple[str, ...]
    test: str
    said: tuple[str | Formula, ...]  # follows the name of the type and a dot
    each: str | None = None
    guard: str | None = None


class _Count(NamedTuple):
    """Formulae for the least and the greatest number that something can have."""

    least: str
    most: str | None


class _Context(NamedTuple):
    """The structures around a property."""

    prefix: str = ""
    around: tuple[Structure, ...] = ()
    many: Multiplicity = ONE  # how many of the innermost one the schema allows
    found: _Count = _Count("1", "1")  # and how many the data has

    def key(self, own: Property) -> str:
        return self.prefix + own.name.text


class Properties:
    def __init__(self, catalog: Catalog, again: str) -> None:
        """`again` is the pattern of `n` with `{}` for its values."""
        self._catalog, self._again = catalog, again

    def declared(self, properties: Iterable[Property], key: str, context: _Context | None = None) -> str:
        """Whether the variable `key` is one of the keys of these properties."""
        keys: dict[str, None] = {}
        below_any = []
        pending = [(own, context or _Context()) for own in properties]
        for own, at in pending:
            keys[at.key(own)] = None
            if len(pending) > _MOST_KEYS or len(at.around) > _DEEPEST:
                how, limit = ("more", _MOST_KEYS) if len(pending) > _MOST_KEYS else ("deeper", _DEEPEST)
                cause = f"the nested properties here are {how} than the limit of {limit:,}"
                raise pending[0][0].span.error(cause, "make some of the structures node types")
            for leaf, _, inner in self._flat(own, at):
                if isinstance(leaf, Structure):
                    pending += [(field, inner) for field in leaf.properties]
                else:
                    below_any.append(f"starts_with({key}, {literal(inner.prefix)})")
        return joined("or", [f"{key} in [{', '.join(map(literal, keys))}]"] * bool(keys) + below_any)

    def demands(self, own: Property, context: _Context | None = None) -> Iterator[Demand]:
        context = context or _Context()
        key, flat = context.key(own), list(self._flat(own, context))
        yield from self._number(own, context, flat)
        if (test := fits(own.type, self._catalog)) != "true":
            has_records = any(isinstance(leaf, Structure) for leaf, _ in self._catalog.leaves(own.type))
            why = (
                (": ", Formula(misfit(own.type, self._catalog)))
                if has_records
                else (", not the ", Formula("type(value)"), " ", Formula("value"))
            )
            yield Demand(own.span, (key, "type"), test, (f"{key} must be {self._spelt(own.type)}", *why), key)
        ways = [list(self._of_flat(own, *way)) for way in flat]
        if len(flat) == 1:
            yield from (
                demand._replace(guard=demand.guard or _has_flat(self._again, key)) for demand in ways[0]
            )
        elif flat:
            either = [
                joined("and", [*self._only(leaf, inner), *map(self._formula, demands)])
                for (leaf, _, inner), demands in zip(flat, ways, strict=True)
            ]
            said = f"{key} must be {self._spelt(own.type)}"
            yield Demand(
                own.span, (key, "union"), joined("or", either), (said,), None, _has_flat(self._again, key)
            )

    def _spelt(self, type: Union) -> str:
        """With what a declared type that is no structure stands for."""
        (first, *others), types = type.members, self._catalog.types
        if others or not isinstance(first, Named) or first.name.text not in types:
            return str(type)
        meant = types[first.name.text].type
        return str(type) if any(isinstance(m, Structure) for m in meant.members) else f"{type} ({meant})"

    def _flat(self, own: Property, context: _Context) -> Iterator[tuple[Member, tuple[Union, ...], _Context]]:
        """The members of its type that may be flat, each with the unions around it and the context within."""
        prefix, many = context.key(own) + ".", context.many.times(own.multiplicity)
        unknown = _Count("1", str(many.most) if many.most else None)
        for leaf, unions in self._catalog.leaves(own.type):
            if isinstance(leaf, Named) and leaf.name.text in ("any", "record"):
                yield leaf, unions, _Context(prefix, context.around, many, unknown)
            elif isinstance(leaf, Structure):
                around = (*context.around, leaf)
                if len(around) - len(set(map(id, around))) <= _RECURSIONS:
                    tally = self._tally(leaf) if many.most != 1 else None
                    size = tally and _size(prefix + tally.name.text)
                    yield (
                        leaf,
                        unions,
                        _Context(prefix, around, many, _Count(size, size) if size else unknown),
                    )

    def _tally(self, structure: Structure) -> Property | None:
        """A field that has one value for each element of a flat list."""
        for own in structure.properties:
            leaves = (leaf for leaf, _ in self._catalog.leaves(own.type))
            if own.multiplicity == ONE and all(map(_is_never_flat, leaves)):
                return own
        return None

    def _number(
        self, own: Property, context: _Context, flat: list[tuple[Member, tuple[Union, ...], _Context]]
    ) -> Iterator[Demand]:
        key, many, size = context.key(own), own.multiplicity, _size(context.key(own))
        outer = _Count("1", None) if context.found.least == size else context.found
        least = _product(outer.least, many.least) if many.least else None
        most = _product(outer.most, many.most) if outer.most and many.most else None
        if not least and not most:
            return

        def within(count: _Count) -> list[str]:
            if least and least == most and count.least == count.most:
                return [f"{count.least} = {least}"]
            enough = [f"{count.most} >= {least}"] if least and count.most else []
            return enough + [f"{count.least} <= {most}"] * bool(most)

        test = joined("and", within(_Count(size, size)))
        said: tuple[str | Formula, ...] = (", and has ", Formula(size))
        if flat:
            counts = dict.fromkeys(inner.found for _, _, inner in flat)
            sums = [_Count(f"{size} + {c.least}", c.most and f"{size} + {c.most}") for c in counts]
            present = _has_flat(self._again, key)
            as_flat = joined("or", [joined("and", within(count)) for count in sums])
            test, said = (
                f"not {present} and {test} or {present} and {as_flat}",
                (", and has too few or too many",),
            )
        each = f" in each {context.prefix[:-1]}" * (context.many.most != 1)
        yield Demand(own.span, (key, "count"), test, (f"{key} is [{many}]{each}", *said))

    def _of_flat(
        self, own: Property, leaf: Member, unions: tuple[Union, ...], inner: _Context
    ) -> Iterator[Demand]:
        key = inner.prefix[:-1]
        for field in leaf.properties if isinstance(leaf, Structure) else ():
            yield from self.demands(field, inner)
        for union in unions:
            if union.where:
                test = condition(union.where, lambda names: f"n.{name('.'.join([key, *names]))}")
                yield Demand(own.span, (key, "where"), test, (f"{key} fails {union.condition}",))

    def _only(self, leaf: Member, inner: _Context) -> Iterator[str]:
        """That no key of another member of a union is there."""
        if isinstance(leaf, Structure):
            own = self.declared(leaf.properties, "inner", inner)
            yield f"not {_has_flat(self._again, inner.prefix[:-1], f' and not ({own})')}"

    def _formula(self, demand: Demand) -> str:
        if demand.each:
            values = f"value | {self._again.format(f'{{{name(demand.each)}: value}}')}"
            return f"count{{ {values} where {demand.test} }} = count{{ {values} }}"
        return f"(not {demand.guard} or {demand.test})" if demand.guard else f"({demand.test})"


def _has_flat(again: str, key: str, more: str = "") -> str:
    return f"exists{{ {again.format('{[inner]: _}')} where starts_with(inner, {literal(key + '.')}){more} }}"


def _is_never_flat(leaf: Member) -> bool:
    return isinstance(leaf, Options) or (isinstance(leaf, Named) and leaf.name.text not in ("any", "record"))


def _size(key: str) -> str:
    return f"size(n, {literal(key)})"


def _product(formula: str, factor: int) -> str:
    return str(int(formula) * factor) if formula.isdigit() else formula + f" * {factor}" * (factor != 1)
