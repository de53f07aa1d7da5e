"""The report as a table. It has rows for all that is wrong, so that an empty one means a pass."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.reports.matches import as_cell, csv_text
from gsl_asp.reports.result import SourceResult, unlisted
from gsl_asp.reports.summary import Summary
from gsl_asp.reports.text import unlisted_text
from gsl_asp.reports.writers import Writer

_COLUMNS: Final = ("type", "source", "rule", "severity", "message", "file", "line", "count", "bindings")


class ReportWriter(Writer):
    def head(self, summary: Summary) -> Iterator[str]:
        yield csv_text([_COLUMNS])

    def add(self, result: SourceResult) -> Iterator[str]:
        if result.error:
            yield _undecided(result.source, result.error)
        for rule in result.rules:
            common = {"source": result.source, "rule": rule.name, "severity": rule.severity}
            for violation in rule.violations:
                cells = {name: as_cell(value) for name, value in violation.bindings.items()}
                own = {"message": violation.message, "bindings": json.dumps(cells, ensure_ascii=False)}
                yield _row(type="violation", count=1, **common, **own, **vars(violation.location))
            if more := unlisted_text(rule, result):
                yield _row(type="unlisted", count=unlisted(rule), message=more, **common)

    def tail(self, summary: Summary) -> Iterator[str]:
        if summary.error:
            yield _undecided(None, summary.error)


def _undecided(source: str | None, error: GslError) -> str:
    place = error.place
    return _row(type="undecided", source=source, message=error.cause, file=place.file, line=place.line)


def _row(**cells: object) -> str:
    return csv_text([["" if cells.get(name) is None else str(cells[name]) for name in _COLUMNS]])
