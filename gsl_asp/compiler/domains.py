"""The terms that a variable can take at most."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Body, Call, Facts, Literal, Path, Program, Surroundings, Var
from gsl_asp.compiler.relations import Lookup
from gsl_asp.graph.dictionary import Ids, ids
from gsl_asp.graph.table import among, unique


class Domains:
    def __init__(
        self, program: Program, resolve: Callable[[Literal], Literal] = lambda literal: literal
    ) -> None:
        """`resolve` turns the `Atom`s and `Walk`s of a program that still has them into `Facts` and `Path`s."""
        self._definitions = program.definitions
        self._resolve = resolve
        self._binders: dict[Var, list[Literal]] = {}
        core.rewrite(program, self._note)

    def _note(self, body: Body, around: Surroundings) -> Body:
        for literal in body:
            is_lookup = isinstance(literal, Atom) and isinstance(literal.relation, Lookup)
            for variable in core.binds(literal)[is_lookup:]:
                if variable not in around.outer:
                    self._binders.setdefault(variable, []).append(literal)
        return body

    def add(self, facts: Facts) -> None:
        """They have joined the body that binds their variables."""
        for variable in facts.rows.columns:
            self._binders[variable].append(facts)

    def of(self, variable: Var) -> Ids | None:
        """Distinct and in order. `None` for the result of an aggregate."""
        if any(isinstance(binder, core.Total) for binder in self._binders[variable]):
            return None
        return self._collect(variable)

    def is_listed(self, variable: Var) -> bool:
        """Whether facts bind the variable, and not only paths and calls."""
        return bool(self._tables(variable))

    def narrow(self, variable: Var) -> Ids | None:
        """`of`, without the terms that only stand beside terms which the other variables cannot take."""
        found = self.of(variable)
        for rows in self._tables(variable):
            for other in rows.columns.keys() - {variable}:
                if len(self._tables(other)) > 1:
                    rows = rows.where(among(rows[other], self._collect(other)))
            found = None if found is None else found[among(found, rows[variable])]
        return found

    def _tables(self, variable: Var) -> list[core.Rows]:
        binders = (binder for binder in self._binders.get(variable, ()) if isinstance(binder, Atom | Facts))
        return [facts.rows for facts in map(self._resolve, binders) if isinstance(facts, Facts)]

    def _collect(self, first: Var) -> Ids:
        """A recursion adds nothing of its own, so each variable is followed once."""
        pending, seen, parts = [first], {first}, [ids(())]
        while pending:
            for source in self._sources(pending.pop()):
                if not isinstance(source, Var):
                    parts.append(source)
                elif source not in seen:
                    seen.add(source)
                    pending.append(source)
        return unique(parts[1] if len(parts) == 2 else np.concatenate(parts))

    def _sources(self, variable: Var) -> Iterator[Ids | Var]:
        """Its terms are among these, and those of these variables."""
        if columns := sorted((rows[variable] for rows in self._tables(variable)), key=len):
            yield reduce(lambda first, second: first[among(first, second)], columns)
            return
        for binder in self._binders[variable]:
            if isinstance(binder, Call):
                at = binder.arguments.index(variable)
                yield from (clause.parameters[at] for clause in self._definitions[binder.name])
                continue
            path = self._resolve(binder)
            assert isinstance(path, Path)
            yield path.steps[variable is not path.source]
            if path.reflexive:
                yield path.target if variable is path.source else path.source
