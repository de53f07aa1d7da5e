"""The function `misfit`: what keeps a value, with the records and sets nested in it, from being of a data type."""

from __future__ import annotations

from datetime import date
from functools import lru_cache

from gsl_asp.editing.terms import evaluate
from gsl_asp.errors import GslError
from gsl_asp.language import syntax
from gsl_asp.language.parser import parse_document, parse_pattern
from gsl_asp.language.schema import ONE, VALUE, Member, Named, Structure, Union
from gsl_asp.language.source import Source
from gsl_asp.typed.catalog import Catalog
from gsl_asp.typed.datatypes import condition, field_of, fits
from gsl_asp.typed.rewriting import rewritten
from gsl_asp.values.comparison import truth
from gsl_asp.values.functions import FUNCTIONS, NEED_TODAY
from gsl_asp.values.spelling import show
from gsl_asp.values.types import UNKNOWN, Element, Operand, Record, Set, Unknown, Value


def misfit(value: Operand, *arguments: Operand) -> Operand:
    """After the value: the type, the declarations and the prefixes that it needs, and the date of the run."""
    *texts, today = arguments
    if isinstance(value, Unknown | Element) or not all(isinstance(text, str) for text in texts):
        return UNKNOWN
    judge = _judge(today, *texts)
    return judge.fault(value, judge.type) if judge else UNKNOWN


@lru_cache(maxsize=256)
def _judge(today: date, type: str, declarations: str = "", prefixes: str = "") -> _Judge | None:
    text = f"{prefixes}\nschema _ {{ node _ {{ _: ({type}) }} {declarations} }}"
    try:
        schemas = parse_document(Source("<type>", text)).schemas
        return _Judge(Catalog(schemas[0]), today) if len(schemas) == 1 else None
    except GslError:
        return None


class _Judge:
    def __init__(self, catalog: Catalog, today: date) -> None:
        self._catalog, self._today = catalog, today
        self._formulae: dict[str, syntax.Formula] = {}
        self.type = catalog.schema.nodes[0].body.properties[0].type

    def fault(self, value: Value, member: Member) -> str | None:
        if isinstance(member, Structure):
            return self._of_record(value, member)
        if isinstance(member, Union):
            faults = [self.fault(value, inner) for inner in member.members]
            if all(faults):
                return faults[0] if len(faults) == 1 else f"{show(value)} is no {member.span.one_line}"
            if member.where and not self._holds(condition(member.where, field_of), value):
                return f"{show(value)} fails {member.condition}"
            return None
        if isinstance(member, Named) and (member.low, member.high) == (None, None):
            declared = self._catalog.types.get(member.name.text)
            if declared:
                return self.fault(value, declared.type)
        holds = self._holds(fits(member, self._catalog), value)
        return None if holds else f"{show(value)} is no {member.span.one_line}"

    def _of_record(self, record: Value, structure: Structure) -> str | None:
        if not isinstance(record, Record):
            return f"{show(record)} is no record"
        fields = dict(record.fields)
        for name, type, many, _ in structure.properties:
            given = fields.pop(name.text, None)
            is_several = isinstance(given, Set) and many.most != ONE.most
            held = given.members if isinstance(given, Set) and is_several else (given,)
            values = [value for value in held if value is not None]
            if len(values) < many.least or len(values) > (many.most or len(values)):
                return f"{name.text} is [{many}], and has {len(values)}"
            for fault in filter(None, (self.fault(value, type) for value in values)):
                return f"in {name.text}, {fault}"
        return next((f"{name} is not declared" for name, given in fields.items() if given is not None), None)

    def _holds(self, text: str, value: Value) -> bool:
        if text not in self._formulae:
            _, pattern = parse_pattern(Source("<type>", f"{self._catalog.schema.prefixes} () where {text}"))
            assert pattern.where
            self._formulae[text] = pattern.where

        def dated(part: object) -> object:
            if not isinstance(part, syntax.Call) or part.name.text not in NEED_TODAY:
                return part
            operands = (evaluate(argument, {VALUE: value}) for argument in part.arguments)
            return syntax.Constant(FUNCTIONS[part.name.text].apply(*operands, self._today), part.span)  # type: ignore[arg-type]

        return truth(evaluate(rewritten(self._formulae[text], dated), {VALUE: value})) is True
