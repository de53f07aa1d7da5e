"""`gsl query`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags, saving, sources
from gsl_asp.cli.common import announce, json_text, read_rules, settings_of, show_stats, timed
from gsl_asp.cli.console import HOLDS, UNDECIDED, deliver, remark
from gsl_asp.conversion.converter import to_files
from gsl_asp.errors import counted, printable
from gsl_asp.formats import registry
from gsl_asp.graph.graph import Graph
from gsl_asp.queries.results import Querier, Result
from gsl_asp.queries.stage import limits
from gsl_asp.reports.additions import Added, additions_text, additions_to_dict
from gsl_asp.solver.settings import limit


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(own)
    about = "of the list of additions; with -o, the result itself is written in the format of FILE's name"
    own.add_argument("--format", choices=("text", "json"), default="text", help=about)
    which = own.add_mutually_exclusive_group()
    which.add_argument("--all", action="store_true", help="list the minimal results")
    which.add_argument("--fewest", action="store_true", help="give a result with the fewest additions")
    own.add_argument("--max-results", metavar="N", type=int, help="how many --all lists (1000)")
    saving.add_arguments(own)
    flags.watching(own)
    flags.solving(own)
    flags.querying(own)


def run(options: Namespace) -> int:
    book, most = read_rules(options).select_queries(options.rule), limit(options.max_results, "--max-results")
    querier = Querier(book, settings_of(options), limits(options.max_nodes, options.max_rounds))
    output = saving.target(options)
    if not options.all:
        flags.refuse_idle(options, "--all", "--max-results")
    found: list[tuple[str, list[Result]]] = []
    failed: list[str] = []

    def use(graph: Graph) -> None:
        querier.watcher.read(graph)
        one = querier.fewest if options.fewest else querier.default
        found.append((graph.name, querier.all(graph, most) if options.all else [one(graph)]))

    def work() -> list[Added]:
        if output:
            use(sources.one_graph(options))
        else:
            sources.each_graph(
                options, use, lambda name, _: failed.append(name), querier.watcher.add, querier.stats
            )
        listed = not output or options.format == "json"
        return [Added(name, result.changes()) for name, results in found for result in results if listed]

    added = timed(options, work)
    notices = querier.notices()
    if announce(notices, options) or failed:
        return UNDECIDED
    if output:
        _write(found[0][1], options)
    if options.format == "json":
        deliver([json_text(additions_to_dict(added, querier.is_complete, notices))], None)
    elif not output:
        deliver(additions_text(added, options.all, querier.is_complete), None)
    show_stats(querier.stats, options)
    return HOLDS


def _write(results: list[Result], options: Namespace) -> None:
    numbered = [registry.numbered(options.output, number + 1) for number in range(len(results))]
    names = numbered if options.all else [options.output]
    converted = [
        to_files(each.graph, name, options.output_format) for name, each in zip(names, results, strict=True)
    ]
    for each in converted if options.strict else ():
        each.refuse_losses()
    saving.save(converted)
    for name, result in zip(names, results, strict=True):
        remark(printable(f"{name}: {counted(result.size, 'addition')}") + "\n")
