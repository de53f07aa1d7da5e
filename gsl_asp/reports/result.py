"""The result of a check. Every report is written from it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Final

from gsl_asp.errors import GslError
from gsl_asp.language.syntax import SEVERITIES
from gsl_asp.reports.values import Binding, Json, to_json

if TYPE_CHECKING:
    import pandas

    from gsl_asp.drawing.excerpt import Excerpt

FORMAT: Final = 1
DOUBTS: Final = frozenset(
    {"not_applicable", "unchecked_file", "unknown_name", "lone_variable", "merged_amounts", "untested"}
)
"""The kinds of notice that `--strict` does not let pass."""
NOTES: Final = frozenset({"skipped", "encoded"})
"""Those that are shown as a note, and not as a warning."""


@dataclass(frozen=True)
class Location:
    file: str | None
    line: int | None


@dataclass(frozen=True)
class FailedClause:
    text: str
    file: str | None
    line: int | None


@dataclass(frozen=True)
class Identity:
    """What a violation is known by, wherever in its file it moves."""

    fingerprint: str
    about: str  # the same, roughly, for people


@dataclass(frozen=True)
class Violation:
    rule: str
    severity: str
    message: str
    location: Location
    bindings: Mapping[str, Binding]  # the `report` variables
    witness: Mapping[str, Binding]  # the other named variables, in one failing embedding
    values: Mapping[str, Binding]  # there, each `n.key`, and the aggregates of the clause
    clause: FailedClause
    # These two are found only if `Settings` asks for them, and are not public.
    _excerpt: Excerpt | None = field(default=None, repr=False, compare=False)
    _identity: Identity | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "message": self.message,
            "location": dict(vars(self.location)),
            "bindings": bindings_to_json(self.bindings),
            "witness": bindings_to_json(self.witness),
            "values": bindings_to_json(self.values),
            "clause": dict(vars(self.clause)),
        }


@dataclass(frozen=True)
class RuleResult:
    name: str
    severity: str
    applicable: bool
    violation_count: int
    violations: tuple[Violation, ...]  # those listed

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"violations": [violation.to_dict() for violation in self.violations]}


@dataclass(frozen=True)
class SourceResult:
    source: str
    conforms: bool | None
    error: GslError | None
    rules: tuple[RuleResult, ...]

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {
            "error": error_to_json(self.error),
            "rules": [rule.to_dict() for rule in self.rules],
        }


@dataclass(frozen=True)
class Notice:
    """A reason to doubt a verdict, or something that a reader had to assume."""

    kind: str
    message: str
    hint: str | None = None
    rule: str | None = None
    file: str | None = None
    line: int | None = None


@dataclass(frozen=True)
class Acceptance:
    """The violations of a baseline that were found again, and those that are gone."""

    accepted: int
    fixed: int


@dataclass(frozen=True)
class Report:
    results: tuple[SourceResult, ...]
    notices: tuple[Notice, ...] = ()
    error: GslError | None = None  # why the run as a whole decided nothing
    baseline: Acceptance | None = None

    @property
    def conforms(self) -> bool | None:
        """`None` if anything could not be decided."""
        verdicts = [result.conforms for result in self.results]
        return None if self.error or None in verdicts else all(verdicts)

    @property
    def violations(self) -> list[Violation]:
        return [
            violation for result in self.results for rule in result.rules for violation in rule.violations
        ]

    def __bool__(self) -> bool:
        """So that `if report:` never lets violations pass."""
        return self.conforms is True

    def _repr_html_(self) -> str:
        from gsl_asp.reports.notebook import report_html

        return report_html(self)

    def to_frame(self) -> pandas.DataFrame:
        """A row for each listed violation. It needs the extra `pandas`."""
        from gsl_asp.reports.notebook import report_frame

        return report_frame(self)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "conforms": self.conforms,
            "error": error_to_json(self.error),
            "results": [result.to_dict() for result in self.results],
            "notices": [dict(vars(notice)) for notice in self.notices],
        } | ({"baseline": dict(vars(self.baseline))} if self.baseline else {})


def excerpt_of(violation: Violation) -> Excerpt | None:
    return violation._excerpt


def identity_of(violation: Violation) -> Identity:
    assert violation._identity, "the settings did not ask for fingerprints"
    return violation._identity


def listing_at_most(result: SourceResult, most: int) -> SourceResult:
    """With at most so many violations listed for each rule; 0 for all."""
    if not most or all(len(rule.violations) <= most for rule in result.rules):
        return result
    return replace(result, rules=tuple(replace(r, violations=r.violations[:most]) for r in result.rules))


def unlisted(rule: RuleResult) -> int:
    return rule.violation_count - len(rule.violations)


def fails(rule: RuleResult, fail_on: str) -> bool:
    return rule.violation_count > 0 and SEVERITIES.index(rule.severity) >= SEVERITIES.index(fail_on)


def bindings_to_json(bindings: Mapping[str, Binding]) -> dict[str, Json]:
    return {name: to_json(value) for name, value in bindings.items()}


def error_to_json(error: GslError | None) -> str | None:
    return ": ".join(filter(None, [str(error.place), error.cause])) if error else None
