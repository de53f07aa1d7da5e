"""`gsl repair`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags, saving, sources
from gsl_asp.cli.common import announce, json_text, read_rules, settings_of, show_stats
from gsl_asp.cli.console import HOLDS, UNDECIDED, VIOLATED, deliver, remark
from gsl_asp.conversion.converter import to_files
from gsl_asp.errors import GslError, Place, printable
from gsl_asp.graph.graph import Graph
from gsl_asp.repairs.repairer import confirm, repair
from gsl_asp.reports.repair import repair_text
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import Settings, limit
from gsl_asp.solver.stats import Stats


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(own)
    about = "of the list of edits; with -o, the repaired copy is written in the format of FILE's name"
    own.add_argument("--format", choices=("text", "json"), default="text", help=about)
    about = "leave this kind, link or key alone; may be repeated"
    own.add_argument("--protect", metavar="NAME", action="append", default=[], help=about)
    own.add_argument(
        "--alternatives", metavar="N", type=int, default=0, help="also list up to N other repairs"
    )
    flags.fail_on(own)
    flags.skip_unsupported(own)
    saving.add_arguments(own)
    flags.watching(own)
    flags.solving(own)


def run(options: Namespace) -> int:
    book, chosen = read_rules(options).select(options.rule), settings_of(options, fail_on=options.fail_on)
    alternatives = limit(options.alternatives, "--alternatives", 0) or 0
    output = saving.target(options)
    stats = Stats()

    def read() -> Graph:
        with stats.measure("data", "read"):
            return sources.one_graph(options)

    findings = repair(book, read, chosen, options.protect, alternatives, options.timeout, stats)
    if announce(findings.notices, options):
        return UNDECIDED
    if output and findings.solutions:
        _write(findings.solutions[0].graph, options, book, chosen)
    deliver([json_text(findings.to_dict())] if options.format == "json" else repair_text(findings), None)
    show_stats(stats, options)
    return HOLDS if findings.solutions else VIOLATED


def _write(graph: Graph, options: Namespace, book: Rulebook, chosen: Settings) -> None:
    """A format may not hold all of a graph, so the copy is checked as it will be read."""
    converted = to_files(graph, options.output, options.output_format)
    try:
        if options.strict:
            converted.refuse_losses()
        confirm(book, converted.graph, chosen)
    except GslError as error:
        hint = error.hint or "a name that ends in .gsmm.json keeps everything"
        raise GslError(
            f"cannot write the repaired copy: {error.cause}", Place(options.output), hint
        ) from None
    saving.save([converted])
    remark(printable(f"{options.output}: written and checked; the rules hold") + "\n")
