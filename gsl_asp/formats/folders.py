"""The data files below a folder, and several files as one graph."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from gsl_asp.errors import GslError, Place, counted, unreadable
from gsl_asp.formats import registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.input import Hints, Input, NoDataError
from gsl_asp.formats.sent import Sent
from gsl_asp.graph.graph import Graph


class Listing(NamedTuple):
    """A file or a folder that the user named."""

    name: str
    is_folder: bool
    files: Sequence[str]  # to be read
    skipped: Sequence[str] = ()  # of no known format
    faults: Sequence[GslError] = ()  # of the folders below it that cannot be read


class Choice:
    """Patterns as in `.gitignore`. Each is tried on the path below the folder, and on the path as it is shown."""

    def __init__(self, include: Sequence[str] = (), exclude: Sequence[str] = ()) -> None:
        self._include, self._exclude = _matcher(include, "--include"), _matcher(exclude, "--exclude")

    def excludes(self, *paths: str) -> bool:
        return self._exclude is not None and any(map(self._exclude, paths))

    def takes(self, *paths: str) -> bool:
        return not self.excludes(*paths) and (self._include is None or any(map(self._include, paths)))


def _matcher(patterns: Sequence[str], flag: str) -> Callable[[str], bool] | None:
    if not patterns:
        return None
    from pathspec import GitIgnoreSpec

    lines = [
        pattern.replace(os.sep, "/").removeprefix(".") if _is_dotted(pattern) else pattern
        for pattern in patterns
    ]
    try:
        return GitIgnoreSpec.from_lines(f"\\{line}" if line[:1] == "#" else line for line in lines).match_file
    except ValueError as error:
        raise GslError(f"{flag} cannot take this: {error}", hint="write a pattern such as '*.xml'") from None


def _is_dotted(pattern: str) -> bool:
    return pattern.startswith(("./", f".{os.sep}"))


def list_files(
    names: Sequence[str],
    format: str | None,
    choice: Choice,
    is_own: Callable[[str], bool] = lambda name: False,
) -> list[Listing]:
    """A folder's file that `is_own`, such as the report, is passed over in silence."""
    listings = []
    for given in dict.fromkeys(names):
        if given != registry.STANDARD_INPUT and os.path.isdir(given):
            files, skipped, faults = list[str](), list[str](), list[GslError]()
            for name in _files_below(given, choice, faults):
                if not is_own(name):
                    (files if is_data(name, format) else skipped).append(name)
            listings.append(Listing(given, True, files, skipped, faults))
        elif not os.path.isfile(given) or choice.takes(given):
            listings.append(Listing(given, False, [given]))
    return listings


def _files_below(folder: str, choice: Choice, faults: list[GslError]) -> Iterator[str]:
    def refused(error: OSError) -> None:
        if not choice.excludes(*paths(os.path.join(error.filename, ""))):
            faults.append(unreadable(error, error.filename))

    def paths(name: str) -> tuple[str, str]:
        return name[start:], name

    start, visited = len(os.path.join(folder, "")), set()
    for parent, folders, files in os.walk(folder, onerror=refused, followlinks=True):
        if os.path.realpath(parent) in visited:
            folders.clear()
            continue
        visited.add(os.path.realpath(parent))
        folders[:] = sorted(f for f in folders if not choice.excludes(*paths(os.path.join(parent, f, ""))))
        files.sort(reverse=True)
        while files:  # so that no name is held twice
            if choice.takes(*paths(name := os.path.join(parent, files.pop()))):
                yield name


def is_data(name: str, format: str | None) -> bool:
    """Where the format is given, a file is skipped only if its suffix belongs to other formats."""
    formats = [known.name for known in registry.by_suffix(name)[1]]
    return (format in formats or not formats) if format else bool(formats)


def no_data(folder: str) -> GslError:
    suffixes = " ".join(dict.fromkeys(suffix for known in registry.FORMATS for suffix in known.suffixes))
    return GslError("this folder has no data file", Place(folder), f"known suffixes: {suffixes}")


def skipped_note(names: Sequence[str]) -> str:
    shown = ", ".join(map(os.path.basename, sorted(names)[:3])) + ", ..." * (len(names) > 3)
    return f"skipped {counted(len(names), 'file')} of no known data format: {shown}"


def joint_name(listings: Sequence[Listing]) -> str:
    first = without_secrets(listings[0].name)
    return first if len(listings) == 1 else f"{first} and {len(listings) - 1} more"


def read_combined(names: Sequence[str], format: str | None, hints: Hints) -> Graph:
    """Files and folders as one graph."""
    if not names:
        raise GslError("there is no file to read")
    return read_listed(list_files(names, format, Choice()), format, hints, {})


def read_listed(
    listings: Sequence[Listing], format: str | None, hints: Hints, sent: Mapping[str, Sent]
) -> Graph:
    parts: dict[str, tuple[registry.Format, Input]] = {}
    skipped: list[str] = []
    labels = hints.labels and os.path.realpath(hints.labels)
    for listing in listings:
        for fault in listing.faults:
            raise fault
        has_data = False
        skipped += (name for name in listing.skipped if os.path.realpath(name) != labels)
        for name in listing.files:
            if listing.is_folder and os.path.realpath(name) == labels:
                continue
            try:
                parts[os.path.realpath(name)] = registry.identify(name, format, hints, sent.get(name))
                has_data = True
            except NoDataError:
                if not listing.is_folder:
                    raise
                skipped.append(name)
        if not has_data:
            raise no_data(listing.name)
    graph = registry.read_together(list(parts.values()), joint_name(listings))
    return replace(graph, warnings=(*graph.warnings, skipped_note(skipped))) if skipped else graph
