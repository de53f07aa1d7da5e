"""A rules file in which everything that needs neither data nor a model has been found right."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from gsl_asp.compiler.lowering.defines import lower_defines, lower_model
from gsl_asp.compiler.lowering.rules import Lowered, Semantics, lower_rule
from gsl_asp.errors import GslError, Place, suggestion
from gsl_asp.formats.input import Hints
from gsl_asp.language import syntax
from gsl_asp.language.loader import load_document, with_imports
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source
from gsl_asp.language.writing import IMPORTED
from gsl_asp.models import declare
from gsl_asp.models.model import Model
from gsl_asp.reports.result import Notice
from gsl_asp.schemas.registry import language_of, translate
from gsl_asp.solver.settings import words


class Rulebook(NamedTuple):
    name: str
    document: syntax.Document
    notices: tuple[Notice, ...] = ()  # about what was left out of a schema

    def select(self, names: str | Collection[str] | None) -> Rulebook:
        """With only the constraints of these names, or all. There is at least one."""
        constraints = self.document.constraints
        known = [rule.name.text for rule in constraints]
        asked = known if names is None else words(names, "rule")
        wanted = [own for name in asked for own in self.by_schema.get(name, [name])]
        refuse_unknown(wanted, known, self.name, "constraint", "constraints")
        if not wanted:
            swapped = "rules come first, then data" if self.document.graphs else None
            hint = "it has only queries, which `gsl query` applies" if self.queries else swapped
            raise GslError("there is no constraint to check", Place(self.name), hint)
        chosen = tuple(rule for rule in constraints if rule.name.text in wanted)
        return self._replace(document=self.document._replace(constraints=chosen))

    def select_queries(self, names: str | Collection[str] | None) -> Rulebook:
        """With only the queries of these names, or all. There is at least one."""
        known = [query.name.text for query in self.queries]
        wanted = known if names is None else words(names, "rule")
        refuse_unknown(wanted, known, self.name, "query", "queries")
        if not wanted:
            hint = "it has only constraints, which `gsl check` checks" if self.document.constraints else None
            raise GslError("there is no query to apply", Place(self.name), hint)
        stages = (
            tuple(query for query in stage if query.name.text in wanted) for stage in self.document.stages
        )
        return self._replace(document=self.document._replace(stages=tuple(filter(None, stages))))

    def without_queries(self) -> Rulebook:
        return self._replace(document=self.document._replace(stages=()))

    def lower(self, model: Model | None, semantics: Semantics) -> list[Lowered]:
        library = lower_defines(self.document, model)
        return [lower_rule(rule, library, semantics) for rule in self.document.constraints]

    @property
    def by_schema(self) -> dict[str, list[str]]:
        """The name of a `schema` stands for all its constraints."""
        own = [rule.name.text for rule in self.document.constraints if rule.name.span.source.origin]
        return {schema.name.text: own for schema in self.document.schemas}

    @property
    def queries(self) -> list[syntax.Rule]:
        return [query for stage in self.document.stages for query in stage]


def refuse_unknown(
    wanted: Collection[str], known: Collection[str], file: str, noun: str, plural: str
) -> None:
    for name in (name for name in wanted if name not in known):
        hint = suggestion(name, known, f"its {plural} are: {', '.join(known) or 'none'}")
        raise GslError(f"there is no {noun} called `{name}`", Place(file), hint)


def from_text(text: str) -> Rulebook:
    if text.endswith(".gsl") and "\n" not in text and "#" not in text:
        raise GslError("this is the name of a file, not its text", Place(text), "use load_rules")
    return _checked(Rulebook("<rules>", with_imports(parse_document(Source.of("<rules>", text)), Path())))


def from_file(name: str, hints: Hints | None = None, skip_unsupported: bool = False) -> Rulebook:
    """A schema is translated first."""
    if not language_of(name):
        return _checked(Rulebook(name, load_document(name)))
    text, skipped = translate(name, None, hints or Hints(), skip_unsupported)
    return _checked(Rulebook(name, parse_document(Source.of(f"{name} as GSL", text)), skipped))


def is_imported(rule: syntax.Rule) -> bool:
    """A schema says what may occur, so it is no news that such a rule or one of its names goes unused."""
    source = rule.name.span.source
    return source.origin is not None or source.text.startswith(IMPORTED)


def _checked(book: Rulebook) -> Rulebook:
    if book.document.schemas:
        from gsl_asp.typed.lowering import with_schema_rules

        book = book._replace(document=with_schema_rules(book.document))
    library = lower_defines(book.document, None)
    first: dict[str, syntax.Rule] = {}
    for rule in (*book.document.constraints, *book.queries):
        earlier = first.setdefault(rule.name.text, rule)
        if earlier is not rule:
            hint = f"the first is at {earlier.name.span.place}"
            raise rule.name.span.error(f"there is a rule called `{rule.name.text}` already", hint)
        lower_rule(rule, library, Semantics())
    for block in book.document.models:
        lower_model(declare.declare(block))
    return book
