"""The report as one page that needs no network. `page/report.js` shows the violations, a few at a time.

They are stored in packs of gzipped JSON. Pieces of data that look alike share one laid-out picture, and
each violation stores only the words that go into it.
"""

from __future__ import annotations

import gzip
import json
from base64 import b64encode
from collections.abc import Iterator
from hashlib import sha256
from html import escape
from importlib.resources import files
from typing import Final

from gsl_asp.drawing.data import excerpt_diagram
from gsl_asp.drawing.excerpt import Excerpt
from gsl_asp.drawing.rules import KEY, rule_diagram
from gsl_asp.drawing.stencils import Stencils
from gsl_asp.drawing.svg import svg
from gsl_asp.errors import GslError, Place, counted, printable
from gsl_asp.language.syntax import SEVERITIES
from gsl_asp.reports.result import SourceResult, Violation, excerpt_of
from gsl_asp.reports.summary import Run, Summary
from gsl_asp.reports.text import shortened
from gsl_asp.reports.values import show_binding
from gsl_asp.reports.writers import Writer
from gsl_asp.version import VERSION

_PACK: Final = 1000
_ROOM: Final = (560.0, 460.0)
_VERDICTS: Final = {
    True: ("holds", "✓", "Passed"),
    False: ("error", "✕", "Failed"),
    None: ("warning", "?", "Undecided"),
}


class ReportWriter(Writer):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._numbers = {rule.name.text: number for number, rule in enumerate(run.rules)}
        self._stencils = Stencils(_ROOM)
        self._pending: dict[str, list[object]] = {"rows": [], "details": [], "undecided": []}
        self._listed = 0

    def add(self, result: SourceResult) -> Iterator[str]:
        if result.error:
            self._pending["undecided"].append(_problem(result.source, result.error))
        for rule in result.rules:
            for violation in rule.violations:
                self._keep(result.source, violation)
                if len(self._pending["rows"]) == _PACK:
                    yield from self._packs()
        if len(self._pending["undecided"]) == _PACK:
            yield from self._packs()

    def _keep(self, source: str, violation: Violation) -> None:
        location, clause = violation.location, violation.clause
        shown = {**violation.bindings, **violation.witness, **violation.values}
        self._listed += 1
        self._pending["rows"].append(
            (
                self._numbers[violation.rule],
                printable(location.file or source),
                location.line,
                shortened(printable(violation.message), 2000),
                [f"{printable(name)} = {shortened(show_binding(value))}" for name, value in shown.items()],
            )
        )
        excerpt = excerpt_of(violation) or Excerpt((), ())
        diagram = excerpt_diagram(excerpt)
        self._pending["details"].append(
            (
                printable(clause.text),
                printable(str(Place(clause.file, clause.line))),
                self._stencils.number(diagram),
                [[line.text for section in box.sections for line in section] for box in diagram.boxes],
                [
                    (arrow.source, arrow.target, [line.text for line in arrow.label])
                    for arrow in diagram.arrows
                ],
                excerpt.partial,
            )
        )

    def _packs(self) -> Iterator[str]:
        for name, items in (*self._pending.items(), ("stencils", self._stencils.take())):
            if items:
                yield _pack(name, items)
            items.clear()

    def head(self, summary: Summary) -> Iterator[str]:
        look, sign, verdict = _VERDICTS[summary.conforms]
        style, script = _page("report.css"), _page("report.js")
        total = summary.by_rule.total()
        counts = [(summary.by_severity[word], word, word) for word in reversed(SEVERITIES)]
        counts = [count for count in counts if count[0] or count[1] != "info"]
        counts += [(summary.checked, "checked file", ""), (summary.undecided, "undecided file", "warning")]
        unlisted = f"{total - self._listed:,} more are counted but not listed; --max-violations 0 lists all."
        yield _page("report.html").format(
            version=VERSION,
            policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
            "base-uri 'none'; form-action 'none'",
            style=style,
            look=look,
            sign=sign,
            verdict=verdict,
            rules_name=_text(self.run.rules_name),
            summary=_text(str(summary)),
            failure=f"<pre>{escape(str(summary.error))}</pre>" if summary.error else "",
            tiles="".join(_tile(*count) for count in counts),
            rules="\n".join(self._rule_rows(summary)),
            rule_count=len(self.run.rules),
            rules_open=" open" * (len(self.run.rules) <= 12),
            rules_hidden=" hidden" * (not self.run.rules),
            violations_hidden=" hidden" * (not total),
            unlisted=f"<p>{unlisted}</p>" * (total > self._listed),
            key=svg([KEY], "Red solid: match. Red dashed: unless. Green double: require and assert."),
        )

    def _rule_rows(self, summary: Summary) -> Iterator[str]:
        idle = {notice.rule for notice in summary.notices if notice.kind == "not_applicable"}
        for number, rule in enumerate(self.run.rules):
            name = _text(rule.name.text)
            if count := summary.by_rule[rule.name.text]:
                name = f'<a href="#violations" data-rule="{number}">{name}</a>'
                outcome = f"<b>{counted(count, 'violation')}</b>"
            elif not summary.checked:
                outcome = "not checked"
            elif rule.name.text in idle:
                outcome = "applied nowhere"
            else:
                outcome = "no new violation" if summary.baseline else "holds"
                outcome += " in the files that were checked" * bool(summary.undecided)
            badge = f'<span class="badge {rule.severity}">{rule.severity}</span>' if count else rule.severity
            cells = (badge, outcome, _text(str(Place(rule.span.place.file, rule.span.place.line))))
            yield f'<tr><th scope="row">{name}</th>{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'

    def tail(self, summary: Summary) -> Iterator[str]:
        yield from self._packs()
        rules = [
            (
                printable(rule.name.text),
                rule.severity,
                svg([rule_diagram(rule)], f"The rule {rule.name.text}", _ROOM),
                "\n".join(map(printable, rule.span.text.expandtabs(2).split("\n"))),
            )
            if summary.by_rule[rule.name.text]
            else None
            for rule in self.run.rules
        ]
        yield _pack("rules", rules)
        notices = [
            _printable(str(Place(notice.file, notice.line)), notice.message, notice.hint)
            for notice in summary.notices
        ]
        yield _pack("notices", notices)
        yield f"<script>{_page('report.js')}</script>\n</body>\n</html>\n"


def _page(name: str) -> str:
    return (files("gsl_asp.reports") / "page" / name).read_text(encoding="utf-8")


def _problem(source: str, error: GslError) -> list[str]:
    """The cause may lie elsewhere than in the file, such as in a rule."""
    place = str(error.place)
    if error.place.file == source:
        return _printable(place, error.cause, error.hint)
    return _printable(source, error.cause + f" ({place})" * bool(place), error.hint)


def _printable(*texts: str | None) -> list[str]:
    return [printable(text or "") for text in texts]


def _tile(count: int, noun: str, look: str) -> str:
    number, _, words = counted(count, noun).partition(" ")
    return f'<li class="{look if count else ""}"><b>{number}</b> {words}</li>'


def _text(text: str) -> str:
    return escape(printable(text))


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _pack(name: str, items: object) -> str:
    content = gzip.compress(json.dumps(items, separators=(",", ":")).encode(), 6, mtime=0)
    return f'<script type="application/gzip" data-pack="{name}">{b64encode(content).decode()}</script>\n'
