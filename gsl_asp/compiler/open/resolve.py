"""Gives every atom of a program its rows in a universe, and the condition that their switch is on."""

from __future__ import annotations

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Body, Call, Clause, Facts, Literal, Not, On, Program, Var, Walk
from gsl_asp.compiler.open.switches import ALWAYS, NEVER
from gsl_asp.compiler.open.view import OpenView
from gsl_asp.compiler.relations import Lookup, describe
from gsl_asp.compiler.resolve import Resolver
from gsl_asp.graph.table import Table


def resolve_open(program: Program, view: OpenView) -> Program:
    resolver = _OpenResolver(program, view)
    program = core.rewrite(resolver.with_closed_recursions(), lambda body, _: resolver.expand(body))
    return program._replace(definitions={**program.definitions, **resolver.paths})


class _OpenResolver(Resolver):
    def __init__(self, program: Program, view: OpenView) -> None:
        super().__init__(program, view.closed)
        self.paths: dict[str, tuple[Clause, ...]] = {}
        self._open = view
        self._switches: dict[int, Var] = {}

    def expand(self, body: Body) -> Body:
        found: list[Literal] = []
        for literal in body:
            resolved = self.resolve(literal)
            if isinstance(literal, Walk) and self._varies(literal.step):
                found.append(self._recursion(literal))
            else:
                found += [
                    resolved,
                    *([On(self._switches[id(literal)])] if id(literal) in self._switches else ()),
                ]
        return found

    def facts(self, atom: Atom) -> Facts:
        relation, arguments = atom
        if isinstance(relation, Lookup):
            assert arguments[0]
            columns = self._open.lookup(relation, self.domain(arguments[0]))
        else:
            columns = self._open.rows(relation)
        switch = Var("switch", "number")
        rows = Table.of([*arguments, switch], columns)
        rows = rows.where(rows[switch] != NEVER)
        if (rows[switch] == ALWAYS).all():
            return Facts(*describe(relation), rows.only(rows.columns.keys() - {switch}))
        self._switches[id(atom)] = switch
        return Facts(*describe(relation), rows)

    def path(self, walk: Walk) -> core.Path:
        """With every step that may be there."""
        if self._varies(walk.step):
            walk = walk._replace(step=[literal for literal in walk.step if not isinstance(literal, Not)])
        return super().path(walk)

    def _varies(self, body: Body) -> bool:
        literals = list(core.literals_in(body))
        for literal in literals:
            self.resolve(literal)
        return any(id(literal) in self._switches for literal in literals)

    def _recursion(self, walk: Walk) -> Call:
        def deeply(body: Body) -> Body:
            return [core.with_bodies(literal, deeply) for literal in self.expand(body)]

        step, path = (f"{word}\n{len(self.paths)}" for word in ("step", "path"))  # no name has a line break
        a, b, c, d, e, f = (Var("node", "element") for _ in range(6))
        self.paths[step] = (Clause(walk.ends, deeply(walk.step)),)
        self.paths[path] = (
            Clause((a, b), [Call(step, (a, b))]),
            Clause((c, e), [Call(path, (c, d)), Call(step, (d, e))]),
        )
        if walk.reflexive:
            starts = Facts("start", "where a path may start", Table({f: self.domain(walk.source)}))
            self.paths[path] += (Clause((f, f), [starts]),)
        return Call(path, (walk.source, walk.target))
