"""What must be known of a zipped workbook before calamine reads it, or calamine does not tell."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from functools import reduce
from typing import Final

from gsl_asp.errors import counted
from gsl_asp.formats.input import Input

MAX_EXPANSION: Final = 200  # unzipped bytes for each byte of the file ...
FREE_EXPANSION: Final = 64 << 20  # ... on top of these
FREE_AREA: Final = 30_000_000  # cells that a sheet may span, on top of one for each byte of its XML
FREE_TEXT: Final = 500_000_000  # bytes of shared or repeated cells, on top of `MAX_EXPANSION` times the file
STRAY_HINT: Final = "delete the stray cells far from the table"

_ODS_ROWS, _ODS_COLUMNS = 1 << 20, 1 << 14  # calamine leaves out what lies beyond, and does not say so
_SHEET: Final = re.compile(rb"<(?:\w+:)?worksheet\b")
_ROW: Final = re.compile(rb""" r=["'](\d{1,10})["'][^<>]*+(?<!/)>(?=\s*<)""")
_FAR_COLUMN: Final = re.compile(rb""" r=["']([A-Z]{2,7})\d+["'][^<>]*+(?<!/)>""")
_ERROR_TYPE: Final = re.compile(rb""" t=["']e["'](?=[^<>]*>)""")
_ERROR_IN_ODS: Final = re.compile(rb'(?: office:string-value="")? calcext:value-type="error"')
_NO_RESULT: Final = re.compile(rb"(?:</f>|<f [^<>]*/>)(?:</c>|<v ?/>|<v></v>)")
_FORMULA_OF_TEXT: Final = re.compile(rb' t="str"[^<>]*>(?:<f[^<]*)?' + _NO_RESULT.pattern)
_SHARED: Final = re.compile(rb"<(?:\w+:)?si\b")
_SHARING: Final = re.compile(rb""" t=["']s["'][^<>]*+>\s*<(?:\w+:)?v>(\d{1,10})""")
_ODS_TABLE: Final = re.compile(rb"<table:table[\s>]")
_ODS_ROW: Final = re.compile(rb"<table:table-row[\s>/]")
_ROW_REPEATS: Final = re.compile(rb"""number-rows-repeated=["'](\d{1,18})""")
_CELL_REPEATS: Final = re.compile(rb"""number-columns-repeated=["'](\d{1,18})""")


def prepared(source: Input, warnings: list[str]) -> bytes:
    """The workbook, in which an error such as `#N/A` is a text: calamine would make it an empty cell."""
    if not source.content.startswith(b"PK"):
        return source.content
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size > MAX_EXPANSION * len(source.content) + FREE_EXPANSION:
                raise source.error(f"unzipped, the workbook is over {MAX_EXPANSION} times the file's size")
            members = {member.filename: _unzipped(archive, member) for member in archive.infolist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise source.error(f"the workbook is damaged or cut off: {error}") from None
    errors = without_result = 0
    text_left = MAX_EXPANSION * len(source.content) + FREE_TEXT
    shared = b"".join(xml for name, xml in members.items() if name.lower().endswith("sharedstrings.xml"))
    lengths = dict(enumerate(map(len, _SHARED.split(shared)[1:])))
    for name, xml in members.items():
        if _SHEET.search(xml, 0, 4096):
            _check_area(source, xml)
            text_left -= _shared_text(xml, lengths, text_left // len(members))
            members[name], count = _ERROR_TYPE.subn(b' t="str"', xml)
            errors += count
            if missing := len(_NO_RESULT.findall(xml)):
                without_result += missing - len(_FORMULA_OF_TEXT.findall(xml))
        elif name == "content.xml":  # without these attributes, a cell is the text that it shows
            members[name], errors = _ERROR_IN_ODS.subn(b"", xml)
            text_left -= sum(_repeated_text(source, table) for table in _ODS_TABLE.split(xml)[1:])
        if text_left < 0:
            raise source.error(
                f"the texts that cells share or repeat are over {MAX_EXPANSION} times the file's size"
            )
    if without_result:
        warnings.append(
            f"no result is stored for {counted(without_result, 'formula')}, read as null: "
            "open the workbook in a spreadsheet program and save it"
        )
    if not errors:
        return source.content
    warnings.append(f"an error such as #N/A is read as that text, in {counted(errors, 'cell')}")
    rewritten = io.BytesIO()
    with zipfile.ZipFile(rewritten, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return rewritten.getvalue()


def _unzipped(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more than the size that the archive states. If there is more, the checksum is wrong."""
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _check_area(source: Input, xml: bytes) -> None:
    """calamine takes room for every cell between the corners, and ends the process if there is none."""
    filled = xml[: max(xml.rfind(b"</c>"), xml.rfind(b":c>"), 0)]
    height = max(map(int, _ROW.findall(filled)), default=0)
    last = max(_FAR_COLUMN.findall(filled), key=lambda name: (len(name), name), default=b"Z")
    width = reduce(lambda number, letter: 26 * number + letter - ord("@"), last, 0)
    if height * width > FREE_AREA + len(xml):
        raise source.error(
            f"a sheet spans {height:,} rows and the columns A to {last.decode()}, nearly all of them empty",
            hint=STRAY_HINT,
        )


def _shared_text(xml: bytes, lengths: dict[int, int], harmless: int) -> int:
    """At least the bytes that calamine copies into the cells of a sheet. Exact only where it matters."""
    most = max(lengths.values(), default=0) * xml.count(b"v>") // 2
    return most if most <= harmless else sum(lengths.get(int(number), 0) for number in _SHARING.findall(xml))


def _repeated_text(source: Input, table: bytes) -> int:
    """About the bytes that a sheet of OpenDocument has, with its repeated rows and cells written out."""
    rows = height = width = size = 0
    for row in _ODS_ROW.split(table)[1:]:
        repeats = int(found[1]) if (found := _ROW_REPEATS.search(row)) else 1
        rows += repeats
        if (last := row.rfind(b"value-type=")) < 0:
            continue
        filled = row[: row.find(b">", last)]
        cells, copied = filled.count(b"<table:table-cell") + filled.count(b"<table:covered-table-cell"), 0
        for found in _CELL_REPEATS.finditer(filled):
            cells += int(found[1]) - 1
            if row[row.find(b">", found.end()) - 1] != ord("/"):  # it has content
                copied += int(found[1]) * (row.find(b"table-cell>", found.end()) - found.end())
        height, width = rows, max(width, cells)
        size += repeats * max(copied, 0) + (repeats - 1) * len(row)
    if height > _ODS_ROWS or width > _ODS_COLUMNS:
        cause = f"a sheet has cells beyond the limit of {_ODS_ROWS:,} rows and {_ODS_COLUMNS:,} columns"
        raise source.error(cause, hint="save it as CSV")
    if height * width > FREE_AREA + len(table):
        raise source.error(f"a sheet spans {height:,} rows and {width:,} columns", hint=STRAY_HINT)
    return size
