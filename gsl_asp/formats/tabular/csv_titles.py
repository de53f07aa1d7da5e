"""What stands above the header of a table, in a text or on a sheet."""

from __future__ import annotations

import re
from collections import Counter
from typing import Final, NamedTuple

SAMPLE: Final = 100  # records, on which the layout is decided
FIGURE: Final = re.compile(r"[-+−(]?[.,]?\d[\d\s.,:/TZ+)%-]*")  # a number, date or time


class Record(NamedTuple):
    cells: list[str]
    line: int
    next_line: int
    start: int = 0  # in the text
    end: int = 0

    @property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


def title_length(records: list[Record]) -> int:
    """How many records stand above the header. None do, unless the first cannot be the header itself."""
    lengths = Counter(len(record.cells) for record in records[1:])
    usual = max(lengths, key=lambda length: (lengths[length], length), default=0)
    width = max((_used(record) for record in records if len(record.cells) == usual), default=0)
    at = next((at for at, record in enumerate(records) if _used(record) >= width), 0)
    remarks = next((at for at, record in enumerate(records) if not _is_remark(record, "# ")), 0)
    if remarks > 1 and _tops_figures(records[remarks:]):  # one alone may be a header: `# of items,name`
        at = remarks
    above, header = records[:at], records[at]
    in_use = {
        column for record in records[at:] for column, cell in enumerate(record.cells[:width]) if cell.strip()
    }
    if (
        width < 2
        or not above
        or len(header.filled) < len(in_use) - 1
        or any(map(FIGURE.fullmatch, header.filled))
    ):
        return 0
    single = all(len(record.filled) == 1 or _is_remark(record, "#") for record in above)
    gaps_are_usual = at + 1 < len(records) and records[at + 1].line > header.next_line
    signs = single, set_off(above, header) and not gaps_are_usual, _tops_figures(records[at:])
    return at if sum(signs) >= 2 else 0


def _used(record: Record) -> int:
    """The number of cells up to the last that is filled."""
    return max(column for column, cell in enumerate(record.cells) if cell.strip()) + 1


def _is_remark(record: Record, mark: str) -> bool:
    return record.cells[0].startswith(mark)


def set_off(above: list[Record], header: Record) -> bool:
    return above[-1].next_line < header.line or all(_is_remark(record, "#") for record in above)


def _tops_figures(records: list[Record]) -> bool:
    """Whether the first is all words, and one of those stands over a column of numbers or dates."""
    if any(map(FIGURE.fullmatch, records[0].filled)):
        return False
    rows = [record.cells for record in records if len(record.cells) == len(records[0].cells)]
    for name, *cells in zip(*rows, strict=True):
        figures = [bool(FIGURE.fullmatch(cell.strip())) for cell in cells if cell.strip()]
        if name.strip() and figures and all(figures):
            return True
    return False
