"""How a CSV file is laid out: its delimiter, its header, and what stands above that."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Final, NamedTuple

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular import csv_parser
from gsl_asp.formats.tabular.csv_titles import FIGURE, SAMPLE, Record, set_off, title_length
from gsl_asp.values.spelling import quote

_DELIMITERS: Final = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "vertical bars"}
_LINE: Final = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")
_SEP_LINE: Final = re.compile(r'("?)sep=([^\r\n"])\1[,;\t ]*(?:\r\n?|\n|\Z)', re.IGNORECASE)

HEADER_HINT: Final = "if the column names are on another line, give its number with --header-line"


@dataclass(frozen=True)
class Layout:
    delimiter: str
    spaced: bool  # whether a space follows each delimiter
    names: list[str]  # trimmed; "" for a column without one
    header_line: int
    body_line: int
    body_start: int  # in the text
    padding: int  # empty cells by which every row is longer than the header


class _Reading(NamedTuple):
    """The start of the file, split by one delimiter."""

    delimiter: str
    above: list[Record]
    header: Record
    rows: list[Record]

    def merit(self) -> tuple[bool, bool, bool, float, int]:
        width = len(self.header.cells)
        fitting = sum(len(row.cells) >= width and not any(row.cells[width:]) for row in self.rows)
        fit = fitting / len(self.rows) if self.rows else 1
        plain = not self.above or set_off(self.above, self.header)
        return width > 1, fit >= 0.5, plain, fit, -len(self.above)


def find_layout(source: Input, text: str, assumptions: list[str], warnings: list[str]) -> Layout:
    declared = _SEP_LINE.match(text)
    start, line = _start(source, text, declared.end() if declared else 0)
    given = _given_delimiter(source) or (declared[2] if declared else None)
    readings = [
        _reading(delimiter, records, search=source.hints.header_line is None)
        for delimiter in (given or _DELIMITERS)
        if (records := list(islice(_records(text, start, line, delimiter), SAMPLE)))
    ]
    if not readings or (not given and len(readings) < len(_DELIMITERS)):
        raise source.error("the file is empty: it has no header" if line == 1 else "no header follows", line)
    delimiter, above, header, rows = chosen = _best(source, readings)
    if source.hints.header_line not in (None, header.line):
        raise source.error("--header-line names a line that is blank", line)
    _check_header(source, text, chosen)
    spaced = _is_spaced(text, chosen)

    if declared:
        assumptions.append("line 1 names the delimiter, and is no row")
    if delimiter != "," and not given:
        assumptions.append(f"cells are separated by {_DELIMITERS[delimiter]}")
    if above:
        assumptions.append(f"the header is on line {header.line}: what stands above it is a title")
    if spaced:
        assumptions.append("spaces after a delimiter are not part of the value")
    elif any(name != name.strip() for name in header.cells):
        assumptions.append("spaces around column names are not part of them")
    if source.hints.header_line is None:
        warnings += _doubts(chosen, [] if given else readings)
    names = [name.strip() for name in header.cells]
    return Layout(delimiter, spaced, names, header.line, header.next_line, header.end, _padding(header, rows))


def _start(source: Input, text: str, after_sep_line: int) -> tuple[int, int]:
    """The position and line at which the search for the header starts."""
    wanted = source.hints.header_line
    if wanted is None:
        return after_sep_line, 2 if after_sep_line else 1
    found = next(islice(_LINE.finditer(text), wanted - 1, None), None) if 0 < wanted <= len(text) else None
    if found is None:
        raise source.error(f"--header-line names line {wanted}, which the file does not have")
    return found.start(), wanted


def _given_delimiter(source: Input) -> str | None:
    given = source.hints.delimiter
    if given is not None and given.lower() in ("tab", "\\t"):
        return "\t"
    if given is not None and (len(given) != 1 or given in '"\r\n\0'):
        raise source.error(f"{quote(given)} cannot be a delimiter", hint="give one character, or `tab`")
    return given


def _records(text: str, start: int, line: int, delimiter: str) -> Iterator[Record]:
    """Those that are not blank, read leniently: the delimiter may be the wrong one."""
    end = start

    def lines() -> Iterator[str]:
        nonlocal end
        for found in _LINE.finditer(text, end):
            end = found.end()
            yield found[0]

    first = line
    reader = csv_parser.reader(lines(), delimiter=delimiter, skipinitialspace=delimiter != " ")
    for cells in reader:
        if "".join(cells).strip():
            yield Record(cells, line, first + reader.line_num, start, end)
        start, line = end, first + reader.line_num


def _reading(delimiter: str, records: list[Record], search: bool) -> _Reading:
    at = title_length(records) if search else 0
    return _Reading(delimiter, records[:at], records[at], records[at + 1 :])


def _best(source: Input, readings: list[_Reading]) -> _Reading:
    highest = max(reading.merit() for reading in readings)
    best = {reading.delimiter: reading for reading in readings if reading.merit() == highest}
    if not highest[0]:  # one column
        wanted = "\t" if source.name.lower().removesuffix(".gz").endswith(".tsv") else ","
        return next((reading for reading in readings if reading.delimiter == wanted), readings[0])
    if len(best) == 1 or "\t" in best:  # a tab is rarely part of a name
        return best.get("\t") or best.popitem()[1]
    first, second, *_ = best
    raise source.error(
        f"cells may be separated by {_DELIMITERS[first]} or by {_DELIMITERS[second]}",
        best[first].header.line,
        f'say which with --delimiter "{first}" or --delimiter "{second}"',
    )


def _check_header(source: Input, text: str, reading: _Reading) -> None:
    """Its quotes must be in order, spaces around them aside, and its names must differ."""
    delimiter, _, header, _ = reading
    written = text[header.start : header.end]
    if delimiter != " ":
        written = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|\Z)', '"', written)
    try:
        list(
            csv_parser.reader([written], delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True)
        )
    except csv_parser.Error as error:
        raise quote_error(source, error, header.line, header.line) from None
    check_names(source, header.filled, header.line)


def check_names(source: Input, names: Iterable[str], line: int | None = None, what: str = "columns") -> None:
    seen: set[str] = set()
    for name in names:
        if name.casefold() in seen:
            hint = "names ignore case" + f"; {HEADER_HINT}" * bool(line)
            raise source.error(f"two {what} are called {shown(name)}", line, hint)
        seen.add(name.casefold())


def _is_spaced(text: str, reading: _Reading) -> bool:
    """Whether the header has a space after its delimiters, and the rows have too."""
    delimiter, _, header, rows = reading
    mark = re.escape(delimiter)
    unquoted = [re.sub(r'"[^"]*"', '"', text[record.start : record.end]) for record in (header, *rows)]
    tight = re.compile(rf'{mark}[^ "\r\n{mark}]')
    return delimiter != " " and f"{delimiter} " in unquoted[0] and not any(map(tight.search, unquoted))


def _padding(header: Record, rows: list[Record]) -> int:
    """One long row has a stray delimiter. Only if all are as long do they end in empty columns."""
    width = len(header.cells)
    lengths = {len(row.cells) for row in rows}
    if len(lengths) != 1 or any(any(row.cells[width:]) for row in rows):
        return 0
    return max(0, lengths.pop() - width)


def header_doubts(header: Record) -> Iterator[str]:
    if FIGURE.fullmatch(header.filled[0]):
        first = shown(header.filled[0])
        yield f"line {header.line} is read as the column names, though {first} looks like a value"


def _doubts(chosen: _Reading, others: list[_Reading]) -> Iterator[str]:
    header = chosen.header
    yield from header_doubts(header)
    for delimiter, _, _, rows in others if len(header.cells) == 1 else ():
        if len(rows) > 1 and len(rows[0].cells) > 1 and len({len(row.cells) for row in rows}) == 1:
            yield (
                f"the file is read as the one column {shown(header.filled[0])}, though every row has "
                f"{_DELIMITERS[delimiter]}; {HEADER_HINT}"
            )


def shown(text: str) -> str:
    return quote(text if len(text) <= 60 else text[:57] + "...")


def quote_error(source: Input, error: csv_parser.Error, start: int, reached: int) -> GslError:
    """For a record that starts on one line, and could not be read past another."""
    hint = 'a cell that starts with a quote ends with one, and a quote within it is doubled: "5"" nail"'
    if "end of data" in str(error):
        return source.error("a quote in this row is never closed", start, hint)
    if reached > start:
        return source.error(f"a quote in this row is not closed before line {reached}", start, hint)
    return source.error("a cell goes on after its closing quote", start, hint)
