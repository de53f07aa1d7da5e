"""The flags that several commands share."""

from __future__ import annotations

import argparse
import os
from collections.abc import Collection
from typing import Final

from gsl_asp.errors import GslError

_SUFFIXES: Final = {"txt": "text", "tex": "latex"}  # any other is the name of its format


def not_empty(given: str) -> str:
    """In a script, an empty name is a variable that was not set."""
    if not given:
        raise argparse.ArgumentTypeError("it is empty")
    return given


def refuse_idle(options: argparse.Namespace, needed: str, *names: str) -> None:
    """These flags would do nothing, since the `needed` one is absent."""
    for name in names:
        if getattr(options, name[2:].replace("-", "_")) is not None:
            raise GslError(f"{name} does nothing without {needed}", hint=f"add {needed}, or drop {name}")


def format(own: argparse.ArgumentParser, formats: Collection[str]) -> None:
    own.add_argument("--format", choices=formats, help="by default what the suffix of -o asks for, or text")


def format_of(options: argparse.Namespace, formats: Collection[str]) -> str:
    named = format_named(options.output)
    return options.format or (named if named in formats else "text")


def format_named(output: str | None) -> str:
    suffix = os.path.splitext((output or "").lower().removesuffix(".gz"))[1][1:]
    return _SUFFIXES.get(suffix, suffix)


def rules(own: argparse.ArgumentParser) -> None:
    own.add_argument(
        "rules",
        metavar="RULES",
        help="a .gsl file, a schema (.xsd, .sql, .cypher), or std:NAME for the constraints of a bundled model",
    )
    rule(own)


def rule(own: argparse.ArgumentParser) -> None:
    own.add_argument("--rule", metavar="NAME", action="append", help="only this rule; may be repeated")


def skip_unsupported(own: argparse.ArgumentParser) -> None:
    about = "leave out what cannot be translated of a schema, with a note"
    own.add_argument("--skip-unsupported", action="store_true", help=about)


def reading(own: argparse.ArgumentParser) -> None:
    """What data and schemas have in common."""
    flag = own.add_argument_group("reading data and schemas").add_argument
    about = "such as cp1252, for a file that is not UTF-8 and does not say so"
    flag("--encoding", metavar="NAME", help=about)
    flag("--dialect", metavar="NAME", help="of SQL: sqlite, postgres, mysql or tsql")
    flag("--allow-folder", metavar="FOLDER", help="let a document refer to files there, such as its DTD")


def data(own: argparse.ArgumentParser, count: str = "+", help: str | None = None) -> None:
    """DATA, and how to read it."""
    about = help or "a data file, a folder of them, a database URL, or - for standard input"
    own.add_argument("data", metavar="DATA", nargs=count, help=about)
    flag = own.add_argument_group("reading data").add_argument
    flag(
        "--from",
        dest="source_format",
        metavar="FORMAT",
        help="such as csv, xml, json or turtle; by default the suffix and the content decide",
    )
    for name, about in ("--include", "only files like this"), ("--exclude", "no files like this"):
        about += ", such as '*.xml' or 'drafts/'; may be repeated"
        flag(name, metavar="PATTERN", action="append", default=[], help=about)
    flag("--combine", action="store_true", help="read all files as one graph")
    flag("--kind", metavar="NAME", help="the kind of a file's rows or records, in place of the file's name")
    flag("--delimiter", metavar="CHAR", help="between the cells of a CSV file")
    flag(
        "--decimal",
        choices=(".", ",", "none"),
        metavar="CHAR",
        help="the decimal mark of a CSV file: . or , or none",
    )
    flag(
        "--date-order", choices=("dmy", "mdy", "none"), help="how a CSV file means 03/04/2020; none leaves it"
    )
    flag("--header-line", metavar="N", type=int, help="the line of a CSV file that names the columns")
    flag("--labels", metavar="FILE", help="a table of the label or type of each neo4j-admin CSV file")
    reading(own)


def fail_on(own: argparse.ArgumentParser) -> None:
    about = "the lowest severity that counts: error (default), warning or info"
    own.add_argument("--fail-on", metavar="SEVERITY", default="error", help=about)


def watching(own: argparse.ArgumentParser) -> None:
    own.add_argument(
        "--strict",
        action="store_true",
        help="exit 2 if a rule, name or file went unused, or a rule has a likely slip",
    )
    own.add_argument(
        "--stats", action="store_true", help="show time, memory and facts for each stage and rule"
    )


def solving(own: argparse.ArgumentParser, switches: bool = True) -> None:
    flag = own.add_argument_group("semantics and solving").add_argument
    own.set_defaults(matching="homomorphism", negation="clause", new_nodes="shared", engine="batch")
    if switches:
        flag("--matching", metavar="WORD", help="homomorphism (default), edge_distinct or injective")
        flag("--negation", metavar="WORD", help="clause (default), joint or component")
    flag("--today", metavar="DATE", help="the value of today(); by default the date in UTC")
    flag("--no-optimize", action="store_true", help="hand clingo the whole graph; the result is the same")
    flag("--timeout", metavar="SECONDS", type=float, help="give up after this time, with exit status 2")
    flag("--max-memory", metavar="SIZE", help="give up when a process holds this much, such as 500M or 2G")


def running(own: argparse.ArgumentParser) -> None:
    flag = own.add_argument_group(
        "workers", "--timeout holds for each file, and --max-memory for each worker."
    ).add_argument
    flag(
        "--jobs", metavar="N", type=int, help="how many files to check at once; by default one for each core"
    )
    flag(
        "--scheduler",
        metavar="ADDRESS",
        type=not_empty,
        help="run on a Dask cluster, such as tcp://host:8786",
    )


def engine(own: argparse.ArgumentParser) -> None:
    about = "batch (default), or models: a stable model per embedding"
    own.add_argument("--engine", metavar="WORD", default="batch", help=about)


def with_queries(own: argparse.ArgumentParser) -> None:
    about = "apply the queries first, and check their result"
    own.add_argument("--with-queries", action="store_true", help=about)
    querying(own)


def querying(own: argparse.ArgumentParser) -> None:
    flag = own.add_argument_group("queries").add_argument
    flag("--new-nodes", metavar="WORD", default="shared", help="shared (default) or per_match")
    flag("--max-nodes", metavar="N", type=int, help="how many new nodes the queries may make")
    flag(
        "--max-rounds",
        metavar="N",
        type=int,
        help="how often a query may build on its own new nodes or values",
    )
