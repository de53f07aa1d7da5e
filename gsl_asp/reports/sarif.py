"""The report as a SARIF 2.1.0 log, for code scanning and editors."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Final
from urllib.parse import quote

from gsl_asp.errors import GslError
from gsl_asp.language.syntax import Rule
from gsl_asp.reports import baseline
from gsl_asp.reports.paths import is_path, relative_path
from gsl_asp.reports.result import NOTES, SourceResult, Violation, identity_of, unlisted
from gsl_asp.reports.summary import Run, Summary
from gsl_asp.reports.text import unlisted_text
from gsl_asp.reports.values import Node
from gsl_asp.reports.writers import Writer
from gsl_asp.version import VERSION

_SCHEMA: Final = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_LEVELS: Final = {"error": "error", "warning": "warning", "info": "note"}
_UNDECIDED: Final = "gsl-undecided"


class ReportWriter(Writer):
    """What is undecided is a result too, since most viewers show nothing else."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._is_empty = True

    def head(self, summary: Summary) -> Iterator[str]:
        undecided = {"id": _UNDECIDED, "shortDescription": _message("The data could not be checked")}
        rules = [*map(_rule, self.run.rules), *[undecided] * (summary.conforms is None)]
        tool = {"driver": {"name": "gsl-asp", "version": VERSION, "rules": rules}}
        yield f'{{"version": "2.1.0", "$schema": "{_SCHEMA}", "runs": [{{\n"tool": {json.dumps(tool)},\n'
        yield f'"invocations": [{json.dumps(_invocation(summary))}],\n"results": ['

    def add(self, result: SourceResult) -> Iterator[str]:
        if result.error:
            yield self._undecided(result.error, result.source)
        for rule in result.rules:
            level, seen = _LEVELS[rule.severity], Counter[str]()
            for violation in rule.violations:
                fingerprint = identity_of(violation).fingerprint
                seen[fingerprint] += 1
                more = {
                    "partialFingerprints": {f"gsl/v{baseline.VERSION}": f"{fingerprint}:{seen[fingerprint]}"}
                }
                yield self._result(
                    rule.name, level, violation.message, _where(violation, result.source), more
                )
            if text := unlisted_text(rule, result):
                more_of = {"occurrenceCount": unlisted(rule)}
                yield self._result(rule.name, level, text, _location(result.source, None), more_of)

    def tail(self, summary: Summary) -> Iterator[str]:
        if summary.error:
            yield self._undecided(summary.error, self.run.rules_name)
        yield "\n]}]}\n"

    def _undecided(self, error: GslError, source: str) -> str:
        location = _location(error.place.file or source, error.place.line)
        return self._result(_UNDECIDED, "error", error.cause, location, {})

    def _result(self, rule: str, level: str, text: str, location: object, more: dict[str, Any]) -> str:
        fields = {"ruleId": rule, "level": level, "message": _message(text), "locations": [location]}
        separator, self._is_empty = "\n" if self._is_empty else ",\n", False
        return separator + json.dumps(fields | more)


def _rule(rule: Rule) -> dict[str, object]:
    return {
        "id": rule.name.text,
        "shortDescription": _message(rule.name.text),
        "fullDescription": _message(rule.span.one_line),
        "help": _message(rule.span.text),
        "defaultConfiguration": {"level": _LEVELS[rule.severity]},
    }


def _invocation(summary: Summary) -> dict[str, object]:
    notifications = [
        {
            "level": "note" if notice.kind in NOTES else "warning",
            "message": _message("; ".join(filter(None, [notice.message, notice.hint]))),
            "locations": [_location(notice.file, notice.line)] if notice.file else [],
        }
        for notice in summary.notices
    ]
    if summary.conforms is None:
        notifications.append({"level": "error", "message": _message(str(summary))})
    return {
        "executionSuccessful": summary.conforms is not None,
        "exitCode": {True: 0, False: 1, None: 2}[summary.conforms],
        "toolExecutionNotifications": notifications,
    }


def _message(text: str) -> dict[str, str]:
    """`[text](target)` would be a link, and `{0}` a placeholder."""
    if "](" in text:
        text = text.replace("\\", "\\\\").replace("[", "\\[").replace("]", "\\]")
    return {"text": text.replace("{", "{{").replace("}", "}}") or "(no message)"}


def _where(violation: Violation, source: str) -> dict[str, object]:
    nodes = dict.fromkeys(node.id for node in violation.bindings.values() if isinstance(node, Node))
    location = _location(violation.location.file or source, violation.location.line)
    return location | {"logicalLocations": [{"fullyQualifiedName": node} for node in nodes]}


def _location(file: str, line: int | None) -> dict[str, object]:
    """Code scanning refuses a result without a line, so that one is put on the first."""
    if relative := relative_path(file, "."):
        uri = quote(os.fsencode(relative))
    else:
        uri = Path(os.path.abspath(file)).as_uri() if is_path(file) else quote(os.fsencode(file), safe="")
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": {"startLine": line or 1}}}
