"""`gsl compile`"""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentParser, Namespace

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import read_rules, settings_of, tell, timed
from gsl_asp.cli.console import HOLDS, deliver
from gsl_asp.errors import GslError
from gsl_asp.solver.listing import STAGES, listing
from gsl_asp.solver.settings import one_of


def add_arguments(own: ArgumentParser) -> None:
    flags.rules(own)
    flags.data(own, "*", "with a data file, the program runs on clingo unaided")
    flags.skip_unsupported(own)
    # For work on the compiler. It is not public, since the passes and the core form will change.
    own.add_argument("--after", metavar="PASS", help=SUPPRESS)
    flags.solving(own)
    flags.engine(own)


def run(options: Namespace) -> int:
    book, chosen = read_rules(options).select(options.rule), settings_of(options)
    after = options.after and one_of(options.after, STAGES, "pass")
    if after and not options.data:
        raise GslError("the passes work on data, so --after needs DATA")
    text = timed(
        options, lambda: listing(book, sources.one_graph(options) if options.data else None, chosen, after)
    )
    tell(book.notices)
    deliver([text], options.output)
    return HOLDS
