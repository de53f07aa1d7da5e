"""The report for people."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Final

from gsl_asp.errors import Place, display_width, printable
from gsl_asp.reports.result import DOUBTS, NOTES, Notice, RuleResult, SourceResult, Violation, unlisted
from gsl_asp.reports.summary import Summary
from gsl_asp.reports.values import show_binding
from gsl_asp.reports.writers import Writer

_COLOURS: Final = {"error": "1;31", "warning": "1;33", "info": "1;36", "note": "1;36"}
_LONGEST_VALUE: Final = 200
LONGEST_CLAUSE: Final = 500  # a list of codes may have thousands of characters


def paint(word: str, colour: bool) -> str:
    return f"\x1b[{_COLOURS[word]}m{word}\x1b[0m" if colour else word


class ReportWriter(Writer):
    def add(self, result: SourceResult) -> Iterator[str]:
        for rule in result.rules:
            yield from rule_text(rule, result, self.run.colour)
        if result.error and self.run.to_file:
            yield f"undecided: {result.error}\n\n"

    def tail(self, summary: Summary) -> Iterator[str]:
        yield f"{printable(str(summary))}, {summary.seconds:.1f} s\n"


def rule_text(rule: RuleResult, result: SourceResult, colour: bool = False) -> Iterator[str]:
    for violation in rule.violations:
        yield _violation(violation, colour)
    if more := unlisted_text(rule, result):
        yield f"... and {printable(more)}\n\n"


def unlisted_text(rule: RuleResult, result: SourceResult) -> str | None:
    if not unlisted(rule):
        return None
    return f"{unlisted(rule):,} more of {rule.name} in {result.source}; --max-violations 0 lists all"


def _violation(violation: Violation, colour: bool) -> str:
    clause, location = violation.clause, violation.location
    lines = [
        paint(violation.severity, colour) + printable(f"[{violation.rule}]: {violation.message}"),
        printable(f"  --> {Place(location.file, location.line)}"),
        *(f"   {line}" for line in binding_lines(violation)),
        printable(f"   rule: {Place(clause.file, clause.line)}  {shortened(clause.text, LONGEST_CLAUSE)}"),
    ]
    return "\n".join(lines) + "\n\n"


def binding_lines(violation: Violation) -> list[str]:
    shown = {**violation.bindings, **violation.witness, **violation.values}
    return _filled([f"{printable(name)} = {shortened(show_binding(v))}" for name, v in shown.items()])


def shortened(text: str, longest: int = _LONGEST_VALUE) -> str:
    return text if len(text) <= longest else f"{text[: longest - 3]}..."


def _filled(parts: Sequence[str]) -> list[str]:
    lines: list[str] = []
    for part in parts:
        if lines and len(lines[-1]) + len(part) < 100:
            lines[-1] += f"   {part}"
        else:
            lines.append(part)
    return lines


def notice_text(notice: Notice, strict: bool, colour: bool) -> str:
    word = "error" if strict and notice.kind in DOUBTS else "note" if notice.kind in NOTES else "warning"
    lines = [
        paint(word, colour) + printable(f"{f'[{notice.rule}]' if notice.rule else ''}: {notice.message}")
    ]
    lines += [printable(f"  --> {Place(notice.file, notice.line)}")] * bool(notice.file)
    lines += [printable(f"  hint: {notice.hint}")] * bool(notice.hint)
    return "\n".join(lines) + "\n"


def table_text(rows: Sequence[Sequence[str]], right: Sequence[int] = (), indent: str = "") -> Iterator[str]:
    """Aligned columns. Those numbered in `right` are flush right."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - display_width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [gaps[i] + cell if i in right else cell + gaps[i] for i, cell in enumerate(row)]
        yield (indent + "  ".join(cells)).rstrip() + "\n"
