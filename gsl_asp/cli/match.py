"""`gsl match`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import announce, settings_of, show_stats, timed
from gsl_asp.cli.console import HOLDS, UNDECIDED, deliver
from gsl_asp.errors import GslError
from gsl_asp.graph.graph import Graph
from gsl_asp.reports.matches import MATCH_FORMATS
from gsl_asp.reports.values import Binding
from gsl_asp.solver.matcher import Matcher


def add_arguments(own: ArgumentParser) -> None:
    example = "such as '(p:Professor)-[:teaches]->(c) where c.credits > 6'"
    own.add_argument("pattern", metavar="PATTERN", help=example)
    flags.data(own)
    flags.format(own, MATCH_FORMATS)
    flags.watching(own)
    flags.solving(own)
    flags.engine(own)


def run(options: Namespace) -> int:
    options.format = flags.format_of(options, MATCH_FORMATS)
    matcher = Matcher(options.pattern, settings_of(options))
    found: list[tuple[str, list[dict[str, Binding]]]] = []  # two databases may show as one name
    failed: list[str] = []

    def use(graph: Graph) -> None:
        found.append((graph.name, matcher.match(graph)))

    def fail(name: str, error: GslError) -> None:
        failed.append(name)

    timed(options, lambda: sources.each_graph(options, use, fail, matcher.watcher.add, matcher.stats))
    doubt = announce(matcher.watcher.notices(), options)
    if failed:
        return UNDECIDED
    columns = matcher.variables
    rows: list[Mapping[str, Binding]] = [row for _, rows in found for row in rows]
    if len(found) > 1 and options.format != "json":
        columns = ["(file)", *columns]
        rows = [{"(file)": name, **row} for name, rows in found for row in rows]
    deliver(MATCH_FORMATS[options.format](columns, rows), options.output)
    show_stats(matcher.stats, options)
    return UNDECIDED if doubt else HOLDS
