"""Which header each CSV file has, and the labels that neo4j-admin would get from its command line."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePath
from typing import Final

from gsl_asp.formats import registry
from gsl_asp.formats.beside import file_beside
from gsl_asp.formats.graphs.csv_header import Header, check, find_header
from gsl_asp.formats.graphs.properties import PropertyGraph
from gsl_asp.formats.input import Hints, Input
from gsl_asp.formats.tabular import csv_parser
from gsl_asp.formats.tabular.csv_layout import shown

_TABLE_HEADER: Final = re.compile(
    r"""\s*(?:(?:^|[,;|\t])[ "]*(?:kind|file|label_or_type|labels?|type)[ "]*){2,3}[,;|\t ]*$""",
    re.IGNORECASE | re.MULTILINE,
)
_TABLE_NAMES: Final = ("labels.tsv", "labels.csv")
_WORD: Final = re.compile(r"[^\W\d_]+|\d+")
_HEADER_WORD: Final = re.compile(r"(?:^|[-_. ])headers?(?=$|[-_. ])", re.IGNORECASE)
_PART_NUMBER: Final = re.compile(r"(?:[-_. ](?:part[-_]?)?\d+)+$", re.IGNORECASE)


@dataclass(frozen=True)
class Part:
    source: Input
    header: Header
    headed_by: Input  # itself, or the file that has its header
    labels: str | None = None  # as a table gives them: `Post:Message`

    @property
    def stem(self) -> str:
        """Without what only tells a header or a part."""
        stem = registry.by_suffix(self.headed_by.name)[0].strip("<>")
        plain = _PART_NUMBER.sub("", _HEADER_WORD.sub("", stem)).strip("-_. ")
        return plain or (stem if self.headed_by.path is None else self.headed_by.path.resolve().parent.name)


def parts_of(sources: Sequence[Input], graph: PropertyGraph) -> list[Part]:
    headers = {source.name: _header(source) for source in sources}
    tables = [source for source in sources if not headers[source.name] and _is_table(source)]
    data = [source for source in sources if not any(source is table for table in tables)]
    headed = {s.name: Part(s, header, s) for s in data if (header := headers[s.name])}
    bare = {name for name, part in headed.items() if _has_no_rows(part)}
    found = headed | dict(_adoptions(data, headed, bare, graph))
    for name in bare - {part.headed_by.name for part in found.values() if part.source is not part.headed_by}:
        graph.reading(name)
        graph.warn("the file has a header, but no rows: if other files have them, give all, with --combine")
    parts = [found[source.name] for source in data]
    return _with_labels(parts, tables, graph) if parts else []


def _header(source: Input) -> Header | None:
    header = find_header(source, source.text())
    if header:
        check(source, header)
    return header


def _has_no_rows(part: Part) -> bool:
    return len(part.source.content) < 1_000_000 and not part.source.text()[part.header.end :].strip()


def _adoptions(
    data: list[Input], headed: dict[str, Part], bare: set[str], graph: PropertyGraph
) -> Iterator[tuple[str, Part]]:
    """A file without a header takes the one whose name fits best, or else the unclaimed one before it."""
    named = {
        source.name: _namesake(source, headed, bare) for source in data if source.name not in headed
    }  # fmt: skip
    unclaimed, before = bare - {part.source.name for part in named.values() if part}, None
    for source in data:
        if source.name in headed:
            before = headed[source.name] if source.name in unclaimed else None
            continue
        if not (owner := named[source.name] or before):
            raise source.error(
                "the file has no header of nodes or relationships, such as :ID, :START_ID, _id or ~id"
                if source.content.strip()
                else "the file is empty",
                1,
                "if its header is in another file, give that just before this one, with --combine",
            )
        graph.reading(source.name)
        graph.assume(f"the header is that of {owner.source.name}")
        yield source.name, replace(owner, source=source)


def _namesake(source: Input, headed: dict[str, Part], bare: set[str]) -> Part | None:
    """`people-header.csv` heads `people-part1.csv` and `people/0.csv`; `people_1.csv` heads `people_2.csv`."""
    own, folder = _words(source), PurePath(source.name).parent
    best, most = None, (-1, False)
    for name, part in headed.items():
        words, beside = _words(part.source), PurePath(name).parent == folder
        if name not in bare:
            fits = beside and _unnumbered(words) == _unnumbered(own)
            words = _unnumbered(words)
        elif words:
            fits = words in (own[: len(words)], _WORD.findall(folder.name.casefold()))
        else:
            fits = beside
        if fits and (len(words), beside) > most:
            best, most = part, (len(words), beside)
    return best


def _words(source: Input) -> list[str]:
    return _WORD.findall(_HEADER_WORD.sub("", registry.by_suffix(source.name)[0]).casefold())


def _unnumbered(words: list[str]) -> list[str]:
    return [word for word in words if not word.isdigit() and word != "part"]


def _with_labels(parts: list[Part], combined: list[Input], graph: PropertyGraph) -> list[Part]:
    given, kind = parts[0].source.hints.labels, parts[0].source.hints.kind
    tables = [_open(given)] if given else combined
    if not tables and not kind:
        tables = list(_tables_beside(parts))
    labels: dict[str, str] = {}
    for table in tables:
        for line, pattern, label in _entries(table):
            names = [part.source.name for part in parts if _is_named(part.source, table, pattern)]
            for name in names:
                if labels.setdefault(name, label) != label:
                    raise table.error(f"{name} already has the label or type {shown(labels[name])}", line)
                if not given:
                    graph.reading(name)
                    graph.assume(f"labels and types are those that {table.name} gives")
            if not names and combined and not given:
                graph.reading(table.name)
                graph.warn(f"line {line} names {shown(pattern)}, which is not among the files")
    parts = [replace(p, labels=labels.get(p.source.name) or labels.get(p.headed_by.name)) for p in parts]
    for part in parts if given else ():
        if not part.labels and not part.header.columns("label") + part.header.columns("type"):
            graph.reading(part.source.name)
            graph.warn(f"{given} does not name this file")
    return parts


def _open(name: str) -> Input:
    return registry.identify(name, "csv", Hints())[1]


def _tables_beside(parts: list[Part]) -> Iterator[Input]:
    """In the files' own folders, and in the one that has all of these."""
    folders = list(dict.fromkeys(part.source.path.parent for part in parts if part.source.path))
    parents = {folder.parent for folder in folders}
    for folder in [*folders, *parents] if len(folders) > 1 and len(parents) == 1 else folders:
        for path in (folder / name for name in _TABLE_NAMES):
            try:
                found = file_beside(Input("", b"", "", path), path.name)
            except (OSError, ValueError, RuntimeError):
                continue
            if os.access(found, os.R_OK) and _is_table(table := _open(str(path))):
                yield table


def _is_table(source: Input) -> bool:
    found = _TABLE_HEADER.match(source.start().lstrip().replace("\r", "\n"))
    return bool(found and "file" in found[0].lower() and re.search("label|type", found[0], re.IGNORECASE))


def _entries(table: Input) -> Iterator[tuple[int, str, str]]:
    """The line, the name of a file, and its labels or type."""
    if not _is_table(table):
        raise table.error(
            "a table of labels has the columns `file` and `label_or_type`, and may have `kind`", 1
        )
    rows = _rows(table)
    names = [name.lower() for name in next(rows)[1]]
    for line, cells in rows:
        row = dict(zip(names, cells, strict=False))
        label = next(filter(None, map(row.get, ("label_or_type", "label", "labels", "type"))), None)
        if not label or not row.get("file") or any(cells[len(names) :]):
            raise table.error("each row needs one file, and its labels or type", line)
        for pattern in row["file"].split(","):  # as on neo4j-admin's command line
            yield line, pattern.strip().replace("\\", "/"), label


def _rows(table: Input) -> Iterator[tuple[int, list[str]]]:
    text = table.text()
    delimiter = next(filter(",;|\t".__contains__, text.lstrip()))
    reader = csv_parser.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        yield from (
            (reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()
        )
    except csv_parser.Error as error:
        raise table.error(f"this table of labels cannot be read: {error}", reader.line_num) from None


def _is_named(source: Input, table: Input, pattern: str) -> bool:
    """From the table's folder. A file that lies elsewhere is known by the end of its path."""
    path, folder = Path(os.path.abspath(source.name)), Path(os.path.abspath(table.name)).parent
    name, pattern = path.as_posix().removesuffix(".gz"), pattern.removesuffix(".gz")
    named = Path(os.path.abspath(folder / pattern))
    if named == Path(name):
        return True
    # Only the table's folder is looked at: on Windows, a pattern could name another machine.
    if path.is_relative_to(folder) and named.is_relative_to(folder) and os.path.exists(named):
        return False
    return fnmatchcase(name, "*/" + pattern.removeprefix("./"))
