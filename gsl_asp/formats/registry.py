"""The formats, and how a file finds its reader.

A format is a module with `read(Input) -> Graph`, imported only when a file needs it.
Of those that share a suffix, the first that recognises the content is taken:
its `sign` must occur near the start, and its `recognises(Input) -> bool` must agree, where it has them.
"""

from __future__ import annotations

import importlib
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path, PurePath
from types import ModuleType
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place, suggestion, unreadable
from gsl_asp.formats.addresses import DATABASE_URL, without_secrets
from gsl_asp.formats.input import Hints, Input, NoDataError
from gsl_asp.formats.sent import Sent
from gsl_asp.graph.graph import Graph

STANDARD_INPUT: Final = "-"


class Format(NamedTuple):
    name: str
    module: str
    suffixes: tuple[str, ...]
    family: str = "union"  # the module whose `read_together` makes one graph of several files
    sign: str = ""  # a regular expression
    words: tuple[str, ...] = ()  # in lower case. The sign has one of them, which is far quicker to look for

    def load(self) -> ModuleType:
        return _module(self.module)

    def recognises(self, source: Input) -> bool:
        if self.words and not any(map(source.folded_start.__contains__, self.words)):
            return False
        if self.sign and not re.search(self.sign, source.start()):
            return False
        return not hasattr(self.load(), "recognises") or bool(self.load().recognises(source))


_GRAPHS: Final = "graphs.together"
_TABLES: Final = "sql.together"
_RDF: Final = "rdf.together"

FORMATS: Final = (
    Format("gsl", "block", (".gsl",)),
    Format("gsmm", "exchange.reader", (".gsmm.json", ".json")),
    Format("apoc", "graphs.apoc", (".json", ".jsonl"), _GRAPHS),
    Format(
        "neo4j-csv",
        "graphs.csv",
        (".csv", ".tsv"),
        _GRAPHS,
        r"(?i):(START_ID|ID|LABEL)\b|~id|~from|\b_labels\b|\b_start\b",
    ),
    Format("cypher", "cypher.reader", (".cypher", ".cql", ".cyp"), _GRAPHS),
    Format(
        "graphml", "graphs.graphml", (".graphml", ".xml"), _GRAPHS, r"<(\w+:)?graphml\b", words=("graphml",)
    ),
    Format("cbt", "wide.cbt", (".csv", ".txt"), sign=r'-{40}|\A\s*("")?[,;\t]'),
    Format(
        "hbase",
        "wide.hbase",
        (".txt", ".json", ".xml"),
        sign=r'COLUMN\+CELL|column=|"Row"|<CellSet\b',
        words=("column", '"row"', "<cellset"),
    ),
    Format("turtle", "rdf.turtle", (".ttl", ".n3"), _RDF),
    Format("ntriples", "rdf.ntriples", (".nt",), _RDF),
    Format("nquads", "rdf.nquads", (".nq",), _RDF),
    Format("trig", "rdf.trig", (".trig",), _RDF),
    Format("rdfxml", "rdf.rdfxml", (".rdf", ".owl", ".xml"), _RDF, r"<(\w+:)?RDF\b", words=("rdf",)),
    Format("jsonld", "rdf.jsonld", (".jsonld", ".json"), _RDF, r'"@(context|graph|id)"'),
    Format("xsd", "xml.schema", (".xsd",)),
    Format(
        "temporal-xml",
        "xml.temporal",
        (".xml",),
        sign=r"(?i)<(edge2|temporalgraph|temporalelement)",
        words=("<edge2", "<temporal"),
    ),
    Format("xml", "xml.reader", (".xml",)),
    Format("json", "oem.json", (".json",)),
    Format("jsonl", "oem.jsonl", (".jsonl", ".ndjson")),
    Format("yaml", "oem.yaml", (".yaml", ".yml")),
    Format("sqlite", "sql.sqlite", (".sqlite", ".sqlite3", ".db"), _TABLES),
    Format("sql", "sql.dump", (".sql",), _TABLES),
    Format("database", "sql.database", (), _TABLES),
    Format("csv", "tabular.csv", (".csv", ".tsv"), _TABLES),
    Format("xlsx", "tabular.xlsx", (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), _TABLES),
    Format("parquet", "tabular.parquet", (".parquet",), _TABLES),
)

GZIP_GROWTH: Final = 200  # times its size that gzip data may expand to,
GZIP_FLOOR: Final = 500_000_000  # or this many bytes
_ANY_TEXT: Final = ".txt"  # most such files are no data at all


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"gsl_asp.formats.{name}")


def by_suffix(name: str) -> tuple[str, list[Format]]:
    """The stem of a file name, and the formats that its suffix allows."""
    file = os.path.basename(name) or PurePath(name).name
    file = file[:-3] if file.lower().endswith(".gz") else file
    suffix, formats = _by_ending(".".join(["", *file.lower().split(".")[1:][-2:]]))
    return (file[: -len(suffix)], list(formats)) if formats else (PurePath(file).stem, [])


@lru_cache(maxsize=256)
def _by_ending(ending: str) -> tuple[str, list[Format]]:
    """`ending` is a name's last two suffixes."""
    known = [suffix for format in FORMATS for suffix in format.suffixes if ending.endswith(suffix)]
    suffix = max(known, key=len, default="")
    return suffix, [format for format in FORMATS if suffix in format.suffixes]


def read(name: str, format: str | None, hints: Hints, sent: Sent | None = None) -> Graph:
    known, source = identify(name, format, hints, sent)
    with source.blamed():
        graph: Graph = known.load().read(source)
    return graph


def read_together(parts: Sequence[tuple[Format, Input]], name: str) -> Graph:
    """One graph of all the files, as `identify` gave them."""
    families = {format.family for format, _ in parts}
    if any(format.name == "neo4j-csv" for format, _ in parts):
        # Its table of labels, and its parts without a header, look like any CSV.
        families = {_GRAPHS if format.name in ("csv", "cbt") else format.family for format, _ in parts}
    graph: Graph = _module(families.pop() if len(families) == 1 else "union").read_together(parts, name)
    return graph


def identify(name: str, format: str | None, hints: Hints, sent: Sent | None = None) -> tuple[Format, Input]:
    """Opens a file, and finds its format. A database's `Input` has its URL as the content."""
    by_name = {format.name: format for format in FORMATS}
    choose = f"name the format with --from: {', '.join(by_name)}"
    if format is not None and format not in by_name:
        raise GslError(f"no format is called `{format}`", hint=suggestion(format, by_name, choose))
    if DATABASE_URL.match(name):
        return by_name["database"], Input(without_secrets(name), name.encode(), "", hints=hints)
    stem, candidates = by_suffix(name)
    source = _open(name, stem, hints, sent)
    if format is not None:
        return by_name[format], source
    if not candidates:
        raise source.error("the format cannot be told from the file's name", hint=choose)
    # A suffix that only one format has settles it. Otherwise the content must speak for the format.
    for candidate in candidates:
        if len(candidates) == 1 or candidate.recognises(source):
            return candidate, source
    tried = ", ".join(candidate.name for candidate in candidates)
    cause = f"the content is in none of the formats that have this suffix: {tried}"
    failure = NoDataError if _ANY_TEXT in PurePath(name.lower()).suffixes else GslError
    raise failure(cause if source.content.strip() else "the file is empty", Place(source.name), choose)


def numbered(name: str, number: int) -> str:
    """The name of one of several files: `out-2.gsmm.json`."""
    cut = len(name) - len(PurePath(name).name) + len(by_suffix(name)[0])
    return f"{name[:cut]}-{number}{name[cut:]}"


def _open(name: str, stem: str, hints: Hints, sent: Sent | None) -> Input:
    path = None if name == STANDARD_INPUT else sent.path(name) if sent else Path(name)
    if path is None:
        name, stem = "<stdin>", "stdin"
    try:
        content = sent.content if sent else path.read_bytes() if path else sys.stdin.buffer.read()
    except OSError as error:
        raise unreadable(error, without_secrets(name)) from None
    except ValueError:
        raise GslError("no file can have this name", Place(without_secrets(name))) from None
    compressed = content.startswith(b"\x1f\x8b")
    content = _unpacked(content, name) if compressed else content
    stem = (hints.kind or stem).encode(errors="backslashreplace").decode()  # a file's name need not be text
    return Input(name, content, stem, path, compressed, hints)


def _unpacked(content: bytes, name: str) -> bytes:
    usual = GZIP_GROWTH * len(content)
    most, kept, size = max(usual, GZIP_FLOOR), [], 0
    try:
        for chunk in _gzip_chunks(content):
            if (size := size + len(chunk)) > most:
                raise GslError(
                    f"the gzip data expands to more than {most:,} bytes", Place(name), "unpack it first"
                )
            if size <= usual:  # what may yet be refused takes no memory
                kept.append(chunk)
    except (OSError, EOFError, zlib.error) as error:
        raise GslError(f"the gzip data is damaged or cut off: {error}", Place(name)) from None
    return b"".join(kept if size <= usual else _gzip_chunks(content))


def _gzip_chunks(content: bytes) -> Iterator[bytes]:
    import gzip

    with gzip.open(io.BytesIO(content)) as file:
        yield from iter(lambda: file.read(1 << 20), b"")
