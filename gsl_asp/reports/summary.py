"""What a report knows besides the results: the run before it starts, and its totals when it ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gsl_asp.compiler.lowering.defines import lower_defines
from gsl_asp.compiler.lowering.rules import Semantics, lower_rule
from gsl_asp.errors import GslError, counted
from gsl_asp.language.syntax import SEVERITIES, Document, Rule
from gsl_asp.reports.result import Acceptance, Notice, Report, SourceResult


@dataclass(frozen=True)
class Run:
    rules_name: str
    document: Document | None = None  # with the checked constraints only; none if the rules could not be read
    fail_on: str = "error"
    colour: bool = False
    to_file: bool = False  # so its reader does not see standard error

    @property
    def rules(self) -> Sequence[Rule]:
        return self.document.constraints if self.document else ()

    @cached_property
    def forbidding(self) -> frozenset[str]:
        """The rules that are meant not to apply."""
        library = lower_defines(self.document or Document(), None)
        lowered = (lower_rule(rule, library, Semantics()) for rule in self.rules)
        return frozenset(each.rule.name.text for each in lowered if each.forbids)


@dataclass
class Summary:
    """Its size does not grow with the number of files."""

    checked: int = 0  # files
    failed: int = 0  # of those checked
    undecided: int = 0
    by_rule: Counter[str] = field(default_factory=Counter)  # violations, 0 for a rule that holds
    by_severity: Counter[str] = field(default_factory=Counter)
    notices: Sequence[Notice] = ()
    error: GslError | None = None  # why the run as a whole is undecided
    baseline: Acceptance | None = None
    seconds: float = 0

    def add(self, result: SourceResult) -> None:
        self.undecided += result.conforms is None
        self.checked += result.conforms is not None
        self.failed += result.conforms is False
        for rule in result.rules:
            self.by_rule[rule.name] += rule.violation_count
            self.by_severity[rule.severity] += rule.violation_count

    @property
    def conforms(self) -> bool | None:
        return None if self.error or self.undecided or not self.checked else not self.failed

    def to_dict(self) -> dict[str, Any]:
        """The JSON report, with an empty list of results."""
        report = Report((), tuple(self.notices), self.error, self.baseline)
        return report.to_dict() | {"conforms": self.conforms}

    def __str__(self) -> str:
        """The last line of the text report, without the time."""
        idle = {notice.rule for notice in self.notices if notice.kind == "not_applicable"}
        parts = [self._verdict()] if self.checked else []
        if self.baseline and self.checked:
            parts.append(f"baseline: {self.baseline.accepted:,} accepted, {self.baseline.fixed:,} fixed")
        if idle:
            parts.append(f"{len(idle)} applied nowhere")
        if self.error:
            parts.append(f"undecided, since {self.error.cause}")
        if self.undecided:
            parts.append(f"{counted(self.undecided, 'file')} could not be checked")
        return "; ".join(parts) or "no file was checked"

    def _verdict(self) -> str:
        rules, files = counted(len(self.by_rule), "rule"), counted(self.checked, "file")
        if violated := len(+self.by_rule):
            new = "new " if self.baseline else ""
            counts = ((self.by_severity[word], new + word) for word in reversed(SEVERITIES))
            found = ", ".join(counted(count, word) for count, word in counts if count)
            return f"{violated} of {rules} violated ({found}) in {files}"
        if self.baseline and self.baseline.accepted:
            return f"no new violation of {rules} in {files}"
        return f"{rules} {'holds' if len(self.by_rule) == 1 else 'hold'} in {files}"
