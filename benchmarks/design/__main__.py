"""The command: `python -m benchmarks.design`. It rewrites the generated part of docs/design.md."""

import argparse
import os
import platform
import sys
from collections.abc import Iterator
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from pathlib import Path
from statistics import mean, median

from benchmarks.__main__ import WORK
from benchmarks.design.database import Database
from benchmarks.design.layouts import layouts
from benchmarks.design.queries import draw
from benchmarks.environment import CHECKOUT, pip, processor
from benchmarks.errors import BenchmarkError
from gsl_asp.designs import partition, reading
from gsl_asp.formats import folders
from gsl_asp.formats.input import Hints
from gsl_asp.output import write_whole

PAGE = CHECKOUT / "docs" / "design.md"
BEGIN = "<!-- begin: written by python -m benchmarks.design -->"
END = "<!-- end: written by python -m benchmarks.design -->"
DATA = Path(os.environ.get("GSL_SHARED", CHECKOUT.parent / "shared"), "data")
QUERIES, ROUNDS = 48, 5

METHOD = f"""Each data set is loaded in three layouts: the *design*; the paper's *sparse* one, with a node for
each row and for each of its values; and a *plain* one, with a node for each row. In all three, a join table
is edges, values are text, and no value has an index. Mondial's script has no foreign keys, so
[they are added](../benchmarks/design/mondial.sql).
The {QUERIES} queries are seeded random paths over one, two or three entities: each selects by one value, and
returns up to two properties of each entity. Every answer must be the same in all layouts, and not empty.
A query's time is the median CPU time of {ROUNDS} warm runs, with planning, in memory and on one thread.
The layouts take turns."""
HEADING = (
    "| Data | Layout | Nodes | Edges | Mean query, ms | Over the design | Per query: least, median, most |\n"
    "|---|---|--:|--:|--:|--:|--:|"
)


def install() -> str:
    """Into a folder of its own, unless it is there already. Gives its version."""
    folder = WORK / "ladybug"
    sys.path.append(str(folder))
    if not find_spec("ladybug"):
        pip(Path(sys.executable), "install", "--target", str(folder), "ladybug")
        invalidate_caches()
    return str(import_module("ladybug").__version__)


def data_sets() -> dict[str, list[Path]]:
    """The files of each. The first has the schema."""
    chinook = DATA / "chinook/Chinook_Sqlite.sqlite"
    schema, rows = (DATA / f"mondial/mondial-{part}-mysql.sql" for part in ("schema", "inputs"))
    for path in chinook, schema, rows:
        if not path.exists():
            raise BenchmarkError(f"{path} is missing; set GSL_SHARED to the folder that holds data/")
    WORK.mkdir(parents=True, exist_ok=True)
    keyed = WORK / "mondial-with-keys.sql"
    keyed.write_bytes(
        b"\n".join(path.read_bytes() for path in (schema, Path(__file__).with_name("mondial.sql")))
    )
    return {"Mondial": [keyed, rows], "Chinook": [chinook]}


def measured(name: str, files: list[Path]) -> Iterator[str]:
    template = partition.design(reading.read(str(files[0]), Hints())).template
    stored = layouts(template, folders.read_combined(list(map(str, files)), None, Hints()))
    databases = {title: Database(layout) for title, layout in stored.items()}
    times: dict[str, list[float]] = {title: [] for title in stored}
    for query in draw(stored["plain"], QUERIES):
        answers = [database.ask(query)[0] for database in databases.values()]
        if not answers[0] or answers.count(answers[0]) != len(answers):
            raise BenchmarkError(f"the layouts do not agree on an answer to {stored['plain'].cypher(query)}")
        rounds = [[database.ask(query)[1] for database in databases.values()] for _ in range(ROUNDS)]
        for own, runs in zip(times.values(), zip(*rounds, strict=True), strict=True):
            own.append(median(runs))
    for title, layout in stored.items():
        databases[title].close()
        nodes, edges = (sum(map(len, tables.values())) for tables in (layout.nodes, layout.edges))
        ratios = [own / designed for own, designed in zip(times[title], times["design"], strict=True)]
        spread = ", ".join(f"{pick(ratios):.2f}" for pick in (min, median, max))
        compared = (
            f"{mean(times[title]) / mean(times['design']):.2f} | {spread}" if title != "design" else "|"
        )
        yield f"| {name} | {title} | {nodes:,} | {edges:,} | {mean(times[title]) * 1000:.1f} | {compared} |"


def main() -> None:
    argparse.ArgumentParser(prog="python -m benchmarks.design", description=__doc__).parse_args()
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        raise BenchmarkError(f"{PAGE} needs the lines {BEGIN} and {END}")
    chosen = data_sets()
    machine = f"Measured on {processor()}, {platform.system()}, with Ladybug {install()}."
    table = "\n".join([HEADING, *(line for name, files in chosen.items() for line in measured(name, files))])
    write_whole(str(PAGE), ["\n\n".join([before + BEGIN, METHOD, machine, table, END + after])])
    print(table)


if __name__ == "__main__":
    try:
        main()
    except BenchmarkError as error:
        sys.exit(f"error: {error}")
