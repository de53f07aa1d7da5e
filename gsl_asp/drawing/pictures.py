"""Whole pictures, for files and notebooks."""

from __future__ import annotations

from gsl_asp.drawing.data import data_diagram
from gsl_asp.drawing.diagram import Diagram, Line
from gsl_asp.drawing.rules import KEY, titled
from gsl_asp.drawing.svg import svg
from gsl_asp.errors import counted
from gsl_asp.graph.graph import Graph
from gsl_asp.language.syntax import Document, rules_of


def picture(name: str, graph: Graph | None, rules: Document | None, most: int | None = None) -> str:
    """Of the data, and of the first `most` rules or all."""
    diagrams = [data_diagram(graph)] if graph else []
    if rules:
        every = [(keyword, rule) for keyword, rule in rules_of(rules) if not rule.span.source.origin]
        if rules.schemas:
            from gsl_asp.drawing.uml import diagrams as uml

            diagrams += uml(rules.schemas[0])
        diagrams += [titled(keyword, rule) for keyword, rule in every[:most]]
        if more := len(every) - len(every[:most]):
            diagrams.append(
                Diagram((Line(f"and {counted(more, 'more rule')}; `gsl show FILE -o x.svg` draws all"),))
            )
        if every or not rules.schemas:
            diagrams.append(KEY if every else Diagram((Line("There is no rule to draw."),)))
    return svg(diagrams, name)
