"""The formats of a check's report. Adding one is a module with a class `ReportWriter`, and a line here."""

from __future__ import annotations

import re
from collections.abc import Iterable
from importlib import import_module
from typing import Final, NamedTuple

from gsl_asp.reports.result import SourceResult
from gsl_asp.reports.summary import Run, Summary


class Writer:
    """A report is its `head`, what `add` gave for each file, and its `tail`. A writer keeps no result.

    Unless the format is `live`, `head` is asked after the last `add`, so that it can state totals.
    """

    def __init__(self, run: Run) -> None:
        self.run = run

    def head(self, summary: Summary) -> Iterable[str]:
        return ()

    def add(self, result: SourceResult) -> Iterable[str]:
        raise NotImplementedError

    def tail(self, summary: Summary) -> Iterable[str]:
        return ()


class Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    opening: bytes  # a pattern that tells an earlier report from other files
    listed: int = 1000  # violations for each rule and file, unless --max-violations says otherwise
    live: bool = False  # standard output gets each result at once
    needs: str | None = None  # the switch of `Settings` that it must have on

    def writer(self, run: Run) -> Writer:
        writer: Writer = import_module(f"gsl_asp.reports.{self.name}").ReportWriter(run)
        return writer


_TEXT: Final = (
    rb"(error|warning|info)\[.+\]: |undecided[:,] |no new violation |[\d,]+ (rules? hold|files? could)"
)
_HTML: Final = rb'<!doctype html>.*<meta name="generator" content="gsl-asp'
_FORMATS: Final = (
    Format("text", (".txt",), _TEXT, listed=20, live=True),
    Format("json", (".json",), rb'\{\s*"format":\s*1,\s*"conforms":'),
    Format("jsonl", (".jsonl", ".ndjson"), rb'\{"type": "(result|summary)", "format": 1,', live=True),
    Format("csv", (".csv",), rb"type,source,rule,severity,message,", live=True),
    Format("junit", (".xml",), rb'<\?xml [^>]*>\s*<testsuites name="gsl"'),
    Format("sarif", (".sarif", ".sarif.json"), rb'\{"version": "2.1.0",.*"gsl-asp"', needs="fingerprints"),
    Format("github", (), rb"::(error|warning|notice) |no new violation |[\d,]+ rules? hold", live=True),
    Format("html", (".html", ".htm"), _HTML, listed=100_000, needs="excerpts"),
)
FORMATS: Final = {format.name: format for format in _FORMATS}


def by_suffix(name: str) -> Format | None:
    stem = name.lower().removesuffix(".gz")
    fitting = [(len(end), f) for f in _FORMATS for end in f.suffixes if stem.endswith(end)]
    return max(fitting)[1] if fitting else None


def opens_a_report(start: bytes) -> bool:
    """A baseline counts as one."""
    openings = (rb'\{\s*"gsl_baseline":', *(format.opening for format in _FORMATS))
    return any(re.match(opening, start, re.DOTALL) for opening in openings)
