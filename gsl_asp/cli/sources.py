"""The data files that a command line names."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Sequence

from gsl_asp.cli.console import complain, remark
from gsl_asp.cli.protection import holds_no_input, identity, protect
from gsl_asp.errors import GslError, as_gsl_error, printable
from gsl_asp.formats import folders, registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.folders import Listing
from gsl_asp.formats.input import Hints, NoDataError
from gsl_asp.graph.graph import Graph
from gsl_asp.reports.result import Notice
from gsl_asp.solver.deadline import LimitError
from gsl_asp.solver.stats import Stats


def hints(options: argparse.Namespace) -> Hints:
    return Hints(**{field: getattr(options, field) for field in Hints.__dataclass_fields__})


def listed(
    options: argparse.Namespace, written: Sequence[str | None], own: Sequence[str] = ()
) -> list[Listing]:
    """The files of DATA, of which none may be `written`, unless it lies in a folder and is the run's `own`."""
    ours = {identity(name) for name in own if os.path.isfile(name)}
    choice = folders.Choice(options.include, options.exclude)
    listings = folders.list_files(
        options.data, options.source_format, choice, lambda name: bool(ours) and identity(name) in ours
    )
    if options.include or options.exclude:
        listings = [listing for listing in listings if listing.files or listing.faults]
        if not listings:
            hint = "a pattern is as in .gitignore, such as '*.xml' or 'drafts/'"
            raise GslError("no data file is left by --include and --exclude", hint=hint)
    protect(written, (name for listing in listings for name in listing.files))
    return listings


def _listed_beside_output(options: argparse.Namespace) -> list[Listing]:
    is_report = options.output and holds_no_input(options.output)
    return listed(options, [options.output], [options.output] if is_report else [])


def one_graph(options: argparse.Namespace) -> Graph:
    """For a command that takes one graph: the file, or with `--combine` all of them."""
    if options.combine:
        return folders.read_listed(_listed_beside_output(options), options.source_format, hints(options), {})
    if len(options.data) > 1 or os.path.isdir(options.data[0]):
        raise GslError(f"`gsl {options.command}` takes one graph", hint="name one file, or add --combine")
    protect([options.output], options.data)
    return registry.read(options.data[0], options.source_format, hints(options))


def each_graph(
    options: argparse.Namespace,
    use: Callable[[Graph], None],
    fail: Callable[[str, GslError], None],
    note: Callable[[Notice], None],
    stats: Stats,
) -> None:
    """Reads and uses every file, in this process."""
    listings = _listed_beside_output(options)

    def attempt(name: str) -> Exception | None:
        try:
            with stats.measure("data", "read"):
                if options.combine:
                    graph = folders.read_listed(listings, options.source_format, hints(options), {})
                else:
                    graph = registry.read(name, options.source_format, hints(options))
            use(graph)
        except LimitError:
            raise
        except Exception as error:
            return error
        return None

    each_file(listings, options.combine, attempt, fail, note)


def each_file(
    listings: Sequence[Listing],
    combine: bool,
    attempt: Callable[[str], Exception | None],
    fail: Callable[[str, GslError], None],
    note: Callable[[Notice], None],
) -> None:
    """Attempts every file in order, or once all together. One that fails does not stop the others."""
    said: set[str] = set()

    def failed(name: str, error: Exception) -> None:
        name = without_secrets(name)
        failure = as_gsl_error(error, name)
        if str(failure) not in said:
            if failure.place.file != name:  # a rule that does not fit a model fails alike on all its files
                said.add(str(failure))
            remark("".join(getattr(error, "__notes__", ())))  # a worker's traceback
            complain(failure, error if error.__traceback__ else None)
            if failure.place.file != name:
                remark(f"  while working on {printable(name)}\n")
        fail(name, failure)

    if combine:
        listings = [Listing(name := folders.joint_name(listings), False, [name])]
    for listing in listings:
        for fault in listing.faults:
            failed(str(fault.place.file), fault)
        no_data = []
        for name in listing.files:
            error = attempt(name)
            if listing.is_folder and isinstance(error, NoDataError):
                no_data.append(name)
            elif error:
                failed(name, error)
        if len(no_data) == len(listing.files):
            failed(listing.name, folders.no_data(listing.name))
        if skipped := [*listing.skipped, *no_data]:
            note(Notice("skipped", folders.skipped_note(skipped), file=listing.name))
