"""Which nodes of a rule could be one, and which of its links could join the same two nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import permutations, product

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Atom, Body, Call, Compare, Const, Literal, Program, Test, Var
from gsl_asp.compiler.relations import Links, Tuples


def rival_links(program: Program, is_link: Callable[[Var], bool]) -> dict[Var, set[Var]]:
    """For each link, those that it is compared with, unless the rule keeps their ends apart.

    A `define` may compare any two of its arguments.
    """
    rivals: dict[Var, set[Var]] = defaultdict(set)

    def visit(body: Body, around: list[Literal]) -> None:
        known = _Conjunction([*around, *body])
        for literal in body:
            if isinstance(literal, Compare | Test | Call):
                for first, second in permutations(filter(is_link, core.mentions(literal)), 2):
                    if known.may_be_parallel(first, second):
                        rivals[first].add(second)
            for inner in core.bodies_of(literal):
                visit(inner, [*around, *body])

    for body in (program.body, *(clause.body for own in program.definitions.values() for clause in own)):
        visit(body, [])
    return rivals


def without_idle_comparisons(program: Program, in_tuples: bool) -> Program:
    """Drops each `!=` between nodes whose labels differ, or links whose ends do.

    A matching compares every pair. On all graphs at once, that would ground every combination of them.
    A graph that is built `in_tuples` may be ill-formed, so that one link of shorthand has several ends.
    """

    def visit(body: Body, around: list[Literal]) -> Body:
        known = _Conjunction([own for own in (*around, *body) if not (in_tuples and _is_link(own))])
        kept = (literal for literal in body if not known.implies(literal))
        return tuple(
            core.with_bodies(literal, lambda inner: visit(inner, [*around, *body])) for literal in kept
        )

    return program._replace(body=visit(program.body, []))


def fewest_nodes(body: Body, nodes: Sequence[Var]) -> int:
    """On a graph with fewer, the body has no solution for these nodes."""
    known, apart = _Conjunction(body), list[Var]()
    for node in nodes:
        apart += [node] * (not any(known.may_be_one(node, other) for other in apart))
    return len(apart)


def _is_link(literal: Literal) -> bool:
    return isinstance(literal, Atom) and isinstance(literal.relation, Links)


class _Conjunction:
    def __init__(self, literals: Body) -> None:
        self._ends: dict[Var | None, list[tuple[Var | None, ...]]] = {}
        self._apart: set[frozenset[object]] = set()
        self._labels: dict[tuple[Var | None, int], Var | None] = {}
        self._words: dict[Var | None, str] = {}
        for literal in literals:
            match literal:
                case Atom(Links(either_way=either) | Tuples(True, _, either), (link, source, target, *_)):
                    self._ends[link] = [(source, target), *[(target, source)] * either]
                case Atom(Tuples(False, positions), (node, *labels)):
                    self._labels.update(zip(product([node], positions), labels, strict=False))
                case Compare("!=", left, right) | Test(Apply("same", (left, right)), False):
                    self._apart.add(frozenset((left, right)))
                case Test(Apply("=", (Var() as label, Const(str(word)))), True) if word.isalpha():
                    self._words[label] = word

    def may_be_parallel(self, first: Var, second: Var) -> bool:
        if first not in self._ends or second not in self._ends:
            return True
        ways = product(self._ends[first], self._ends[second])
        return any(all(map(self.may_be_one, mine, theirs)) for mine, theirs in ways)

    def implies(self, literal: Literal) -> bool:
        match literal:
            case Compare("!=", first, Var() as second):
                return self._differ_in_labels(first, second) or not self.may_be_parallel(first, second)
        return False

    def may_be_one(self, first: Var | None, second: Var | None) -> bool:
        is_apart = first is not second and frozenset((first, second)) in self._apart
        return not is_apart and not self._differ_in_labels(first, second)

    def _differ_in_labels(self, first: Var | None, second: Var | None) -> bool:
        words = (
            {self._words.get(label), self._words.get(self._labels.get((second, position)))} - {None}
            for (node, position), label in self._labels.items()
            if node is first
        )
        return any(len(own) > 1 for own in words)
