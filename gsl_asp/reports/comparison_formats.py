"""A comparison as text, CSV or LaTeX, or as the graph that it found. `source` is the data, or `None` after a search."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Final

from gsl_asp.errors import GslError, Place, printable
from gsl_asp.reports import comparison_words as words
from gsl_asp.reports import matches
from gsl_asp.reports.comparison import ComparedRule, Disagreement, Embedding, Switches
from gsl_asp.reports.found_graphs import block_text
from gsl_asp.reports.text import table_text
from gsl_asp.reports.values import Binding

Rules = Sequence[ComparedRule]

_IN_LATEX: Final = {
    **{character: f"\\{character}" for character in "#%&"},
    # The typewriter font has these in every encoding, where the commands of their names change the font.
    **{character: f"\\symbol{{{ord(character)}}}" for character in "\\{}_^~$"},
    **{character: f"{{{character}}}" for character in '"<>|'},
    "`": "{}`",
}


def _rows(rules: Rules, columns: Sequence[str]) -> list[list[list[str]]]:
    """For each rule its rows, of which the first has its name."""
    return [
        [
            [printable(rule.name) * (number == 0), *(words.entry(cell, column) for column in columns)]
            for number, cell in enumerate(rule.cells)
        ]
        for rule in rules
    ]


def as_text(rules: Rules, source: str | None) -> Iterator[str]:
    if source is not None:
        yield from _table(rules)
    for rule in rules:
        if rule.search:
            yield f"{printable(rule.name)}: {words.finding(rule)}\n\n"
            if rule.search.graph:
                yield f"{block_text(rule.search.graph).rstrip()}\n\n"
                yield from _table([rule])
        for remark in words.remarks(rule):
            yield f"{printable(rule.name)}: {remark}\n\n"
        for disagreement in rule.disagreements:
            yield f"{printable(rule.name)}: {words.sentence(disagreement, rule)}\n"
            places = _places(disagreement) if source else []
            for line, place in zip_longest(words.members(disagreement), places):
                yield f"  {line}{f'  ({place})' if place else ''}\n"
            yield "\n"
    yield f"{words.summary(rules, source)}\n"


def _table(rules: Rules) -> Iterator[str]:
    columns = words.columns(rules)
    right = [number for number, column in enumerate(columns, 1) if column in words.FIGURES]
    yield from table_text([["rule", *columns], *(row for own in _rows(rules, columns) for row in own)], right)
    yield "\n"


def _places(disagreement: Disagreement) -> list[str]:
    locations = (each.location for each in disagreement.listed if isinstance(each, Embedding))
    return [printable(str(Place(location.file, location.line))) for location in locations]


def as_csv(rules: Rules, source: str | None) -> Iterator[str]:
    """A row for each rule and semantics. The columns do not depend on the rules."""
    columns = ["rule", "type", *Switches._fields, "verdict", *words.FIGURES, "reason", "disagreements"]
    columns += ["search", "graph"] * (source is None)
    rows: list[dict[str, Binding]] = []
    for rule in rules:
        for switches, cell in zip_longest(rule.semantics, rule.cells):
            row: dict[str, Binding] = dict.fromkeys(columns)
            row |= {
                "rule": rule.name,
                "type": rule.type,
                **switches._asdict(),
                **(cell.to_dict() if cell else {}),
            }
            row["disagreements"] = "\n".join(
                f"{words.sentence(each, rule)}: {' | '.join(words.members(each))}"
                for each in rule.disagreements
                if each.status.get(switches, "absent") != "absent"
            )
            if rule.search:
                row |= {"search": words.finding(rule), "graph": rule.search.graph}
            rows.append(row)
    return matches.as_csv(columns, rows)


def as_latex(rules: Rules, source: str | None) -> Iterator[str]:
    """A fragment for `\\input` that needs no package."""
    if source is not None:
        yield from _tabular(rules)
    for rule in rules:
        name = f"\\noindent{_typed(printable(rule.name))}:"
        if rule.search:
            yield f"{name} {_prose(words.finding(rule))}.\n\n"
            if rule.search.graph:
                yield from _quoted(rule.search.graph.rstrip().split("\n"))
                yield from _tabular([rule])
        for remark in words.remarks(rule):
            yield f"{name} {_prose(remark)}\n\n"
        for disagreement in rule.disagreements:
            yield f"{name} {_prose(words.sentence(disagreement, rule))}.\n"
            yield from _quoted(words.members(disagreement))


def _tabular(rules: Rules) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return f"  {' & '.join(cells)} \\\\\n"

    columns = words.columns(rules)
    layout = "".join("r" if column in words.FIGURES else "l" for column in columns)
    yield f"\\begin{{center}}\n\\begin{{tabular}}{{l{layout}}}\n  \\hline\n"
    yield line(["rule", *(column.replace("_", " ") for column in columns)])
    for own in _rows(rules, columns):
        yield "  \\hline\n"
        yield from (line([name and _typed(name), *map(_prose, rest)]) for name, *rest in own)
    yield "  \\hline\n\\end{tabular}\n\\end{center}\n\n"


def _quoted(lines: Sequence[str]) -> Iterator[str]:
    def indented(line: str) -> str:
        text = line.lstrip(" ")
        return "  " + "\\hspace*{1em}" * (text != line) + _typed(printable(text))

    yield "\\begin{quote}\\raggedright\n" + " \\\\\n".join(map(indented, lines)) + "\n\\end{quote}\n\n"


def _typed(text: str) -> str:
    escaped = "".join(_IN_LATEX.get(character, character) for character in text)
    return f"\\texttt{{{re.sub('-(?=-)', '-{}', escaped)}}}"


def _prose(text: str) -> str:
    """A word with anything but letters and digits is typed."""
    return re.sub(r"[^ ,.:;]+", lambda word: word[0] if word[0].isalnum() else _typed(word[0]), text)


def as_gsl(rules: Rules, source: str | None) -> Iterator[str]:
    """The graph that was found, as a data file."""
    found = {rule.name: rule.search.graph for rule in rules if rule.search and rule.search.graph}
    if len(found) > 1:
        raise GslError("a file holds one graph", hint=f"choose with --rule from: {', '.join(found)}")
    if not found:
        hint = "leave out DATA to search for one" if source else "--format text tells what was searched"
        raise GslError("no graph was found that could be written", hint=hint)
    yield from (f"{block_text(graph).rstrip()}\n" for graph in found.values())


COMPARISON_FORMATS: Final = {"text": as_text, "csv": as_csv, "latex": as_latex, "gsl": as_gsl}
