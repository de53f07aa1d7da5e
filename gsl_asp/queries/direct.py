"""Queries that only add links and kinds to their matches are Datalog: clingo reaches their fixpoint at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Call, Clause, Literal, Not, Program, Some, Var
from gsl_asp.compiler.relations import Kinds, Links, Lookup, Relation, Tuples
from gsl_asp.compiler.view import GraphView
from gsl_asp.graph.dictionary import Ids
from gsl_asp.graph.table import Table
from gsl_asp.language.syntax import Name
from gsl_asp.queries.additions import Additions
from gsl_asp.queries.recipe import Recipe
from gsl_asp.solver.engine import Engine


class _Head(NamedTuple):
    name: Name
    arguments: tuple[Var, ...]  # one for a kind, two for a link

    @property
    def relation(self) -> Kinds | Links:
        return Links((self.name,), False) if len(self.arguments) == 2 else Kinds(((self.name,),))


def _heads(recipe: Recipe) -> Iterator[_Head]:
    for node in recipe.nodes:
        assert node.bound
        yield from (_Head(name, (node.bound,)) for (names,) in node.kinds for name in names)
    for source, target, written, _ in recipe.links:
        assert source.bound and target.bound
        yield _Head(written.names[0], (source.bound, target.bound))


def _predicate(relation: Relation) -> str | None:
    """No name has a line break, so no `define` and no other relation is called this."""
    match relation:
        case Links((name,), False):
            return f"link\n{name.local}\n{name.namespace or ''}"
        case Kinds(((name,),)):
            return f"kind\n{name.local}\n{name.namespace or ''}"
    return None


class Direct:
    def __init__(self, recipes: Sequence[Recipe], afresh: Callable[[Recipe], Recipe]) -> None:
        """`afresh` gives a recipe with new variables, since two clauses cannot share any."""
        self._heads = {str(_predicate(head.relation)): head for recipe in recipes for head in _heads(recipe)}
        self._places = {
            _predicate(head.relation): recipe.rule.name.span.place
            for recipe in reversed(recipes)
            for head in _heads(recipe)
        }
        definitions: dict[str, tuple[Clause, ...]] = {}
        goals = []
        for predicate, head in self._heads.items():
            held, asked = (tuple(map(core.fresh, head.arguments)) for _ in range(2))
            definitions[predicate] = (
                Clause(held, [Atom(head.relation, (*[None] * (len(held) - 1), *held))]),
            )
            goals.append([Call(predicate, asked)])
        self._reads: list[Relation] = []
        for recipe in recipes:
            for number, _ in enumerate(_heads(recipe)):
                own = afresh(recipe)
                head = list(_heads(own))[number]
                definitions[str(_predicate(head.relation))] += (Clause(head.arguments, self._body(own)),)
            definitions |= recipe.lowered.definitions
        self._program = Program(recipes[0].rule.name.text, [Some(tuple(goals))], (), (), definitions)

    def _body(self, recipe: Recipe) -> list[Literal]:
        """The match and the dashed part. What is being derived is read from the derivation, where that can be."""
        *body, _ = recipe.lowered.program.body
        uses = Counter(variable for literal in body for variable in core.mentions(literal))
        found: list[Literal] = []
        for literal in body:
            if isinstance(literal, Atom) and (predicate := _predicate(literal.relation)) in self._heads:
                arguments = core.binds(literal)
                if len(arguments) == 1 or uses[arguments[0]] == 1:
                    found.append(Call(str(predicate), arguments[-2:]))
                    continue
            found.append(literal._replace(role="") if isinstance(literal, Not) else literal)
        whole = recipe.lowered.program._replace(body=found)
        self._reads += [literal.relation for literal in core.all_literals(whole) if isinstance(literal, Atom)]
        return found

    def add(
        self, engine: Engine, handles_of: Callable[[Ids], Ids], additions: Additions
    ) -> Callable[[GraphView], bool]:
        """Gives a test of the resulting graph: whether it is what clingo derived, so that the queries hold."""
        derived = engine.derive(self._program, list(self._heads))
        for predicate, head in self._heads.items():
            columns = list(map(handles_of, derived[predicate]))
            additions.places = [self._places[predicate]]
            if len(columns) == 2:
                additions.links(columns[0], head.name, columns[1])
            else:
                additions.kinds(columns[0], head.name)

        def size(view: GraphView, relation: Relation) -> int:
            return len(view.rows(relation)[0])

        def is_reached(after: GraphView) -> bool:
            for predicate, head in self._heads.items():
                held = engine.view.rows(head.relation)[-len(head.arguments) :]
                repeats = len(held[0]) - Table(dict(enumerate(held))).distinct().size
                if size(after, head.relation) != len(derived[predicate][0]) + repeats:
                    return False
            return all(
                not isinstance(relation, Lookup | Tuples)
                and size(after, relation) == size(engine.view, relation)
                for relation in self._reads
            )

        return is_reached
