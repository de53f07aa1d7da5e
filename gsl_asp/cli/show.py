"""`gsl show`"""

from __future__ import annotations

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Final

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import json_text, read_rules, tell_of_reading
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.errors import GslError, Place
from gsl_asp.graph.graph import Graph
from gsl_asp.language.loader import STANDARD
from gsl_asp.language.syntax import Document, Rule, rules_of
from gsl_asp.reports.overview import overview, overview_text, rules_overview, rules_text
from gsl_asp.solver.rulebook import refuse_unknown

_FORMATS: Final = ("text", "json", "svg")
_OTHER_PICTURES: Final = ("png", "pdf", "jpg", "jpeg", "gif", "webp", "eps", "dot", "svgz", "html")


def add_arguments(own: ArgumentParser) -> None:
    flags.data(own, help="a data file, a rules file, or - for standard input; with --combine, several")
    flags.format(own, _FORMATS)
    flags.rule(own)


def run(options: Namespace) -> int:
    if not options.format and flags.format_named(options.output) in _OTHER_PICTURES:
        hint = "give -o a name that ends in .svg"
        raise GslError("pictures are written as SVG", Place(options.output), hint)
    format = flags.format_of(options, _FORMATS)
    graph, rules = _read(options)
    if options.rule:
        rules = _only(options.rule, rules, options.data[0])
    name = graph.name if graph else options.data[0]
    tell_of_reading(name, graph.warnings if graph else ())
    if format == "svg":
        from gsl_asp.drawing.pictures import picture

        deliver([picture(name, graph, rules)], options.output)
        return HOLDS
    of_data, of_rules = overview(graph) if graph else {}, rules_overview(name, rules) if rules else {}
    if format == "json":
        deliver([json_text(of_data | of_rules)], options.output)
    else:
        parts = (
            overview_text(of_data) if graph else (),
            rules_text(of_rules) if rules else (),
            _levels(rules),
        )
        deliver(["\n".join(filter(None, map("".join, parts)))], options.output)
    return HOLDS


def _only(names: list[str], document: Document | None, file: str) -> Document:
    known = [rule.name.text for _, rule in rules_of(document) if isinstance(rule, Rule)] if document else []
    refuse_unknown(names, known, file, "rule", "rules")
    assert document

    def chosen(rules: Iterable[Rule]) -> tuple[Rule, ...]:
        return tuple(rule for rule in rules if rule.name.text in names)

    stages = tuple(filter(None, map(chosen, document.stages)))
    return document._replace(constraints=chosen(document.constraints), stages=stages, defines=(), schemas=())


def _levels(rules: Document | None) -> Iterable[str]:
    if not (rules and rules.schemas):
        return ()
    from gsl_asp.typed.grouping import levels_text

    return levels_text(rules.schemas[0])


def _read(options: Namespace) -> tuple[Graph | None, Document | None]:
    """A `.gsl` file may hold rules, data, or both. The rules that a data file imports are not its own."""
    name = options.data[0]
    is_gsl = name.startswith(STANDARD) or (name.lower().endswith(".gsl") and not os.path.isdir(name))
    if not is_gsl or len(options.data) > 1 or options.source_format:
        return sources.one_graph(options), None
    document = read_rules(options, name).document
    if not document.graphs:
        return None, document
    rules = (*document.constraints, *(query for stage in document.stages for query in stage))
    has_own = bool(document.schemas) or any(
        rule.span.source is document.graphs[0].span.source for rule in rules
    )
    return sources.one_graph(options), document if has_own else None
