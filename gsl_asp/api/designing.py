"""Designing a graph database."""

from __future__ import annotations

import os
from typing import Any

from gsl_asp.api.guards import expect, failures, path_of, warn
from gsl_asp.api.objects import Graph, columns_of
from gsl_asp.designs import partition, reading, report
from gsl_asp.designs.constraints import constraints
from gsl_asp.designs.migration import migrated
from gsl_asp.designs.picture import picture
from gsl_asp.formats.input import Hints
from gsl_asp.reports.result import Notice


class Design:
    """The design of a graph database. Made by `design`. As a string, it is the command's text."""

    def __init__(self, design: partition.Design) -> None:
        self._design = design

    @property
    def groups(self) -> list[list[str]]:
        """The entities that share a sort of node."""
        return [list(group) for group in self._design.template.groups]

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return report.to_dict(self._design)

    def to_gsl(self) -> str:
        """The template as constraints, for `parse`."""
        with failures():
            return constraints(self._design.template)

    def to_svg(self) -> str:
        with failures():
            return picture(self._design)

    def migrate(self, graph: Graph) -> Graph:
        """The data as a property graph of this design. What does not fit is kept, with a `UserWarning`."""
        with failures():
            data = columns_of(graph)
            result, account = migrated(self._design.template, data)
        warn(Notice("reading", warning) for warning in result.warnings if warning not in data.warnings)
        warn(account.notices())
        return Graph(result)

    def __str__(self) -> str:
        return report.text(self._design)

    def __repr__(self) -> str:
        return f"<Design {self._design.schema.name}: {', '.join(map(report.braced, self.groups))}>"

    def _repr_svg_(self) -> str:
        return self.to_svg()


def design(
    path: str | os.PathLike[str],
    *,
    alternative: int = 0,
    encoding: str | None = None,
    dialect: str | None = None,
) -> Design:
    """From a file of ER text, an SQL script or an SQLite database. The keywords are the flags of their names."""
    with failures():
        schema = reading.read(path_of(path), Hints(encoding=encoding, dialect=dialect))
        chosen = partition.design(schema, expect(alternative, int, "the number of an alternative"))
    warn(Notice("reading", warning) for warning in schema.warnings)
    return Design(chosen)
