"""`gsl compare`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import announce, json_text, read_rules, show_stats, timed
from gsl_asp.cli.console import HOLDS, UNDECIDED, deliver
from gsl_asp.cli.searching import searching
from gsl_asp.lab.comparison import LISTED, Comparer, selected
from gsl_asp.lab.comparison_switches import choice
from gsl_asp.language.syntax import MATCHINGS, NEGATIONS, NEW_NODES
from gsl_asp.reports.comparison import ComparedRule, Comparison
from gsl_asp.reports.comparison_formats import COMPARISON_FORMATS
from gsl_asp.solver.settings import settings

_FORMATS = ("text", "json", "csv", "latex", "gsl")
_LISTED_FOR_PEOPLE = 5


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(
        own, "*", "a data file; without one, the smallest graph on which the semantics disagree is sought"
    )
    flags.format(own, _FORMATS)
    flags.skip_unsupported(own)
    about = f"how many embeddings to list for each disagreement, 0 for all ({_LISTED_FOR_PEOPLE}; {LISTED} in JSON)"
    own.add_argument("--max-violations", metavar="N", type=int, help=about)
    flag = own.add_argument_group("semantics to compare, by default all").add_argument
    for name, known in ("--matching", MATCHINGS), ("--negation", NEGATIONS), ("--new-nodes", NEW_NODES):
        flag(name, metavar="WORDS", action="append", help=f"some of {','.join(known)}")
    flags.watching(own)
    flags.solving(own, switches=False)
    own.set_defaults(matching=None, negation=None, new_nodes=None)
    searching(own)
    about = "with DATA, how often a query may build on its own new nodes or values; --max-nodes limits those nodes"
    own.add_argument("--max-rounds", metavar="N", type=int, help=about)


def run(options: Namespace) -> int:
    options.format = flags.format_of(options, _FORMATS)
    usual = LISTED if options.format == "json" else _LISTED_FOR_PEOPLE
    listed = usual if options.max_violations is None else options.max_violations
    chosen = choice(options.matching, options.negation, options.new_nodes)
    own = settings(optimize=not options.no_optimize, today=options.today, max_violations=listed)
    book = read_rules(options)
    comparer = Comparer(selected(book, options.rule), chosen, own)

    def work() -> tuple[str | None, list[ComparedRule]]:
        graph = sources.one_graph(options) if options.data else None
        return graph.name if graph else None, comparer.compare(
            graph, options.max_nodes, options.max_rounds, options.model
        )

    source, rules = timed(options, work)
    notices = [*book.notices, *comparer.watcher.notices()]
    doubt = announce(notices, options)
    if options.format == "json":
        deliver([json_text(Comparison(source, rules, notices).to_dict())], options.output)
    else:
        deliver(COMPARISON_FORMATS[options.format](rules, source), options.output)
    show_stats(comparer.stats, options)
    return UNDECIDED if doubt or any(rule.search and rule.search.is_open for rule in rules) else HOLDS
