"""`gsl infer`"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from gsl_asp.cli import flags, sources
from gsl_asp.cli.common import tell, tell_of_reading
from gsl_asp.cli.console import HOLDS, UNDECIDED, deliver
from gsl_asp.errors import GslError
from gsl_asp.graph.graph import Graph
from gsl_asp.inference.inferrer import Inferrer
from gsl_asp.solver.stats import Stats


def add_arguments(own: ArgumentParser) -> None:
    flags.data(own)
    own.add_argument(
        "--tolerance",
        metavar="SHARE",
        default="0",
        help="also propose, as warnings, rules with up to this share of exceptions: 0.02 or 2%%",
    )


def run(options: Namespace) -> int:
    inferrer = Inferrer(options.tolerance)
    failed: list[str] = []

    def use(graph: Graph) -> None:
        tell_of_reading(graph.name, graph.warnings)
        inferrer.add(graph)

    def fail(name: str, error: GslError) -> None:
        failed.append(name)

    sources.each_graph(options, use, fail, lambda notice: tell([notice]), Stats())
    if failed:  # the rules might not hold on that file
        return UNDECIDED
    text = inferrer.text()
    tell(inferrer.notices())
    deliver([text], options.output)
    return HOLDS
