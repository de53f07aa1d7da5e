"""The report as one JSON document, which report.schema.json describes."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace

from gsl_asp.reports.result import SourceResult
from gsl_asp.reports.summary import Summary
from gsl_asp.reports.writers import Writer

_RESULTS = '\n "results": ['


class ReportWriter(Writer):
    _is_empty = True

    def head(self, summary: Summary) -> Iterator[str]:
        yield _frame(summary)[0] + _RESULTS

    def add(self, result: SourceResult) -> Iterator[str]:
        yield "\n  " if self._is_empty else ",\n  "
        yield _opened(replace(result, rules=()).to_dict())
        for number, rule in enumerate(result.rules):
            yield "," * bool(number) + "\n   " + _opened(replace(rule, violations=()).to_dict())
            # One on a line: with `indent`, Python encodes several times slower.
            yield ",".join(f"\n    {json.dumps(each.to_dict())}" for each in rule.violations) + "]}"
        yield "]}"
        self._is_empty = False

    def tail(self, summary: Summary) -> Iterator[str]:
        yield ("" if self._is_empty else "\n ") + _frame(summary)[1] + "\n"


def _opened(fields: dict[str, object]) -> str:
    """The text up to the items of the last field, an empty list."""
    return json.dumps(fields).removesuffix("]}")


def _frame(summary: Summary) -> list[str]:
    """The text before and after the results."""
    return json.dumps(summary.to_dict(), indent=1).split(_RESULTS)
