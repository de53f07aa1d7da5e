"""Evaluates the scalar functions that clingo cannot, on terms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import islice, pairwise, repeat
from typing import cast

import numpy as np

from gsl_asp.compiler.core import Apply, Const, Expression, Rows, Test, Total, Var, inputs_of, precedence
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids, Sort, ids
from gsl_asp.graph.table import Mask, Table, among, first_rows, unique
from gsl_asp.values.aggregates import AGGREGATES
from gsl_asp.values.comparison import membership, truth
from gsl_asp.values.functions import FUNCTIONS, NEED_TODAY, OPERATORS, SEE_SPELLING
from gsl_asp.values.regex import search_all, searcher
from gsl_asp.values.types import Element, Iri, Operand, Value, bare

_MANY = 500  # distinct terms from which it pays to look for those that are alike
_NAMES = Sort.STRING, Sort.IRI
_SPELT = Sort.INTEGER, Sort.DECIMAL, Sort.DATE, Sort.DATETIME  # a string may equal these, but no IRI does
_WORTH_ARROW = 20_000  # strings whose regex search takes longer than importing Arrow


class Scalars:
    def __init__(
        self, values: Dictionary, today: date, stands_for: Callable[[Ids], Ids] | None = None
    ) -> None:
        """`stands_for` gives the value of each node that has one, and otherwise the term itself."""
        self.values = values
        self.today = today
        self.precedence: Callable[[Rows, Var], Ids] = precedence
        self.stands_for = stands_for or (lambda terms: terms)

    def operands(self, variable: Var, terms: Ids) -> list[Operand]:
        if variable.sort == "number":
            return list(terms.tolist())
        if not len(terms) or terms.max() < 0:
            return list(self.values.decode_all(terms))
        meant = self.stands_for(terms)
        found: list[Operand] = list(self.values.decode_all(np.minimum(meant, NULL)))
        for position in np.flatnonzero(terms >= 0).tolist():
            value = found[position]
            if value is None or isinstance(value, Iri):
                found[position] = Element(int(terms[position]), value)
        return found

    def evaluate(self, expression: Expression, rows: Rows) -> list[Operand]:
        operands = {variable: self.operands(variable, rows[variable]) for variable in inputs_of(expression)}
        return list(islice(self.stream(expression, operands), rows.size))

    def stream(
        self, expression: Expression, operands: Mapping[Var, Iterable[Operand]], spelt: bool = False
    ) -> Iterator[Operand]:
        """The values of an expression, for one operand of each variable after the other."""
        if isinstance(expression, Const):
            return repeat(expression.value)
        if isinstance(expression, Var):
            return iter(operands[expression]) if spelt else map(bare, operands[expression])
        name, arguments = expression
        if name == "in":
            return map(membership(_options(expression)), self.stream(arguments[0], operands))
        apply = (OPERATORS.get(name) or FUNCTIONS[name]).apply
        arguments += (Const(self.today),) * (name in NEED_TODAY)
        parts = [self.stream(argument, operands, name in SEE_SPELLING) for argument in arguments]
        return map(apply, *parts) if parts else repeat(apply())

    def passes(self, test: Test, rows: Rows) -> Mask:
        """Which rows pass a test. It runs once for each distinct input."""
        variables = inputs_of(test.expression)
        if len(variables) == 1:
            return among(rows[variables[0]], self.passing(test, unique(rows[variables[0]])))
        groups, count = rows.groups(variables)
        return self._passes(test, rows.take(first_rows(groups, count)))[groups]

    def passing(self, test: Test, terms: Ids) -> Ids:
        """Those of some distinct terms that pass a test of one variable."""
        (variable,) = inputs_of(test.expression)
        alike = self._alike(test.expression, variable, terms) if len(terms) > _MANY else None
        if alike is None:
            return terms[self._passes(test, Table({variable: terms}))]
        groups, count = Table({variable: alike}).groups([variable])
        return terms[self._passes(test, Table({variable: terms[first_rows(groups, count)]}))[groups]]

    def _alike(self, expression: Expression, variable: Var, terms: Ids) -> Ids | None:
        """Codes that are the same for terms on which the test must agree, so that few are decoded."""
        if variable.sort != "value" or terms[-1] >= 0:
            return None
        sorts = self.values.sorts(terms)
        match expression:
            case Apply("=", (Apply("type", (Var(),)), Const())):
                return np.where(sorts == Sort.OTHER, terms, sorts)
            case Apply("=" | "in", (Var(), *wanted)) if all(map(_is_only_itself, wanted)):
                found = ids(term for term in map(self.values.find, _options(expression)) if term is not None)
                has_text = any(isinstance(option, str) for option in _options(expression))
                plain = np.isin(sorts, _NAMES if has_text else (*_NAMES, *_SPELT)) & ~among(terms, found)
                return np.where(plain, sorts, terms)
            case Apply("matches", (Var(), Const(str(pattern)))) if callable(search := searcher(pattern)):
                codes, plain = terms.copy(), sorts == Sort.STRING
                if len(terms) > _WORTH_ARROW:
                    codes[plain] = search_all(pattern, self.values.strings(terms[plain]))
                else:
                    codes[plain] = list(map(search, cast(list[str], self.values.decode_all(terms[plain]))))
                return codes
        return None

    def _passes(self, test: Test, rows: Rows) -> Mask:
        expected, opposite = test.expected, not test.expected
        results = self.evaluate(test.expression, rows)
        passed = [r is expected or (r is not opposite and truth(r) is expected) for r in results]
        return np.array(passed, np.bool_)

    def totals(self, total: Total, members: Rows, keys: Sequence[Var]) -> Rows:
        """The result for each group of distinct members that agree on `keys`."""
        groups, count = members.groups(keys)
        heads = Table({key: members[key] for key in keys}, members.size).take(first_rows(groups, count))
        sizes = np.bincount(groups, minlength=count)
        if not total.items:
            return heads.with_column(total.result, sizes.astype(np.int32))
        members = members.take(np.argsort(groups, kind="stable"))
        items = list(zip(*(self.evaluate_once(item, members) for item in total.items), strict=True))
        aggregate = AGGREGATES[total.function]
        results = [aggregate(items[a:b]) for a, b in pairwise([0, *np.cumsum(sizes).tolist()])]
        return heads.with_column(total.result, ids(map(self.term, results)))

    def empty_total(self, total: Total) -> int:
        return self.term(AGGREGATES[total.function](())) if total.items else 0

    def evaluate_once(self, expression: Expression, rows: Rows) -> list[Operand]:
        groups, count = rows.groups(inputs_of(expression))
        distinct = self.evaluate(expression, rows.take(first_rows(groups, count)))
        return list(map(distinct.__getitem__, groups.tolist()))

    def term(self, value: Operand) -> int:
        return value.term if isinstance(value, Element) else self.values.intern(value)


def _options(comparison: Apply) -> list[Value]:
    return [option.value for option in comparison.arguments[1:] if isinstance(option, Const)]


def _is_only_itself(option: Expression) -> bool:
    """Whether no other plain string or IRI is equal to it."""
    return isinstance(option, Const) and isinstance(option.value, str | Iri | None)
