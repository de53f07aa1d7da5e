"""One rule language for data of any shape. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING

from gsl_asp.errors import GslError
from gsl_asp.version import VERSION as _VERSION

if TYPE_CHECKING:
    from gsl_asp.api.analyzing import analyze
    from gsl_asp.api.checking import check, compile, match
    from gsl_asp.api.comparing import compare
    from gsl_asp.api.converting import convert
    from gsl_asp.api.designing import Design, design
    from gsl_asp.api.importing import import_schema
    from gsl_asp.api.inferring import infer
    from gsl_asp.api.objects import Graph, Rules, from_networkx, load, load_rules, parse
    from gsl_asp.api.querying import query, query_all
    from gsl_asp.api.repairing import Repair, repair
    from gsl_asp.api.updating import Commit, Transaction
    from gsl_asp.reports.analysis import Analysis
    from gsl_asp.reports.changes import Change
    from gsl_asp.reports.comparison import Comparison
    from gsl_asp.reports.result import Report, Violation
    from gsl_asp.reports.values import Node

__version__ = _VERSION

__all__ = [
    "Analysis",
    "Change",
    "Commit",
    "Comparison",
    "Design",
    "Graph",
    "GslError",
    "Node",
    "Repair",
    "Report",
    "Rules",
    "Transaction",
    "Violation",
    "analyze",
    "check",
    "compare",
    "compile",
    "convert",
    "design",
    "from_networkx",
    "import_schema",
    "infer",
    "load",
    "load_rules",
    "match",
    "parse",
    "query",
    "query_all",
    "repair",
]

_HOMES = {
    "api.analyzing": ("analyze",),
    "api.checking": ("check", "compile", "match"),
    "api.comparing": ("compare",),
    "api.converting": ("convert",),
    "api.designing": ("Design", "design"),
    "api.importing": ("import_schema",),
    "api.inferring": ("infer",),
    "api.objects": ("Graph", "Rules", "from_networkx", "load", "load_rules", "parse"),
    "api.querying": ("query", "query_all"),
    "api.repairing": ("Repair", "repair"),
    "api.updating": ("Commit", "Transaction"),
    "reports.analysis": ("Analysis",),
    "reports.changes": ("Change",),
    "reports.comparison": ("Comparison",),
    "reports.result": ("Report", "Violation"),
    "reports.values": ("Node",),
}

if not TYPE_CHECKING:
    # NumPy and clingo load on first use, so that the command can prepare for them and `--help` is instant.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        (home,) = (home for home, names in _HOMES.items() if name in names)
        return getattr(import_module(f"gsl_asp.{home}"), name)

    def __dir__() -> list[str]:
        return sorted(__all__)
