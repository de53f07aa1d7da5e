"""Offers edits of single nodes, edges and labels, for the rules that speak of tuples."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Atom, Const, Expression, Test, Var
from gsl_asp.compiler.relations import Tuples
from gsl_asp.editing.draft import Part
from gsl_asp.graph.dictionary import NULL, ids
from gsl_asp.repairs.inventory import Statement
from gsl_asp.repairs.offers import Offers
from gsl_asp.repairs.reading import Reading
from gsl_asp.repairs.trace import Read, firsts
from gsl_asp.repairs.watch import NUMBER
from gsl_asp.values.types import Value


def offer_tuples(reading: Reading, offers: Offers, most: int) -> None:
    """Of each atom, so many rows are taken up for a violation. A label may become a constant that it is tested for."""
    constants: dict[Var | None, list[int]] = defaultdict(list)
    for test in (own for own in core.all_literals(reading.trace.program) if isinstance(own, Test)):
        for variable in core.inputs_of(test.expression):
            constants[variable] += offers.inventory.graph.values.intern_all(
                _constants(test.expression)
            ).tolist()
    for read in reading.trace.reads:
        if isinstance(read.literal, Atom) and isinstance(read.literal.relation, Tuples):
            read = read._replace(rows=read.rows.where(firsts(read.rows, [NUMBER], most)))
            _offer(read, reading, offers, constants, most)


def _offer(
    read: Read, reading: Reading, offers: Offers, constants: dict[Var | None, list[int]], most: int
) -> None:
    assert isinstance(read.literal, Atom)
    inventory, draft, (relation, arguments) = offers.inventory, offers.editor.draft, read.literal
    assert isinstance(relation, Tuples)
    part, width = (Part.EDGE, 3) if relation.of_edges else (Part.NODE, 1)
    labels = dict(zip(relation.labels, arguments[width:], strict=False))
    if read.wanted and relation.of_edges:
        given = {position: constants[label][0] for position, label in labels.items() if constants[label]}
        for source, target in reading.listed(read.rows, arguments[1:3]):
            if source is not None and target is not None and max(source, target) < inventory.graph.size:
                offers.edge(source, target, given)
    ends = read.rows.only([variable for variable in arguments[:width] if variable])
    found = reading.trace.facts(read.literal, ends).semijoin(ends).head(most * read.rows.size)
    for (term,) in reading.listed(found, arguments[:1]):
        if term is None or term >= inventory.first_row:
            continue
        if not read.wanted:
            offers.remove(inventory.part(term))
        for position, label in labels.items():
            column = draft.columns(part)[position]
            if column.domain != "id":
                first = int(draft.first_labels(part, position, ids([term]))[0])
                old = Statement("label", term, inventory.graph.values.intern(column.name), first, term)
                if first != NULL:
                    offers.remove(old)
                for value in (value for value in constants[label] if value != NULL):
                    offers.label(part, position, old, value)


def _constants(expression: Expression) -> Iterator[Value]:
    if isinstance(expression, Const):
        yield expression.value
    elif isinstance(expression, Apply) and expression.function in ("=", "not", "and", "or"):
        yield from (value for argument in expression.arguments for value in _constants(argument))
