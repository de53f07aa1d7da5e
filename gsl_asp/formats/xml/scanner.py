"""Cuts XML into columns, with NumPy over its bytes.

It checks only the depth: libxml2 has found the document well-formed, and it is UTF-8 with LF and no DOCTYPE.
So every `<` outside comments, processing instructions and CDATA opens a tag.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any, Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gsl_asp.errors import GslError
from gsl_asp.formats.ranks import changes, last_marked
from gsl_asp.graph.dictionary import Ids, ids

Numbers: TypeAlias = NDArray[np.signedinteger[Any]]

MAX_DEPTH: Final = 2048
TOO_DEEP: Final = f"elements are nested deeper than the limit of {MAX_DEPTH}"

NONE: Final = -1
COMMENT: Final = 0
INSTRUCTION: Final = 1
"""Items that are no elements have these for their names."""

_NO_TAG: Final = re.compile(rb"<(?:!--(.*?)-->|\?([^\s?]+)\s*(.*?)\?>|!\[CDATA\[(.*?)\]\]>)", re.DOTALL)
_TAG: Final = re.compile(rb"""(?:[^>"']++|"[^"]*+"|'[^']*+')*+""")
_VALUE: Final = re.compile(rb""""[^"]*+"|'[^']*+'""")
_WORD: Final = re.compile(
    r"[^ \t\n/=]+"
)  # not `split()`: U+1680 is a letter to XML, and white space to Python
_REFERENCE: Final = re.compile(r"&(?:#x([0-9a-fA-F]+)|#0*([0-9]+)|amp);")
_PREDEFINED: Final = {"&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'"}


class Items(NamedTuple):
    """Elements, comments and processing instructions, in document order."""

    offsets: Numbers
    names: Ids
    parents: Ids  # NONE at the top
    lasts: Ids  # the last item within this one, or itself


class Attributes(NamedTuple):
    offsets: Numbers
    names: Ids
    owners: Ids
    values: list[str]


class Runs(NamedTuple):
    """The stretches of characters between tags, white space too."""

    offsets: Numbers
    parents: Ids
    texts: list[str]


class Scan(NamedTuple):
    data: bytes  # what the offsets refer to; it has the lines of the document
    names: list[str]  # as written, with their prefixes; the columns of names count into this
    items: Items
    attributes: Attributes
    runs: Runs
    asides: list[tuple[str | None, str]]  # target and content of each comment and processing instruction


class _Tags(NamedTuple):
    data: bytes
    starts: Numbers  # at the `<`
    ends: Numbers  # at the `>`
    quotes: Numbers  # around attribute values, in pairs
    quoting: Numbers  # the tag of each pair


def scan(document: bytes) -> Scan:
    document, asides = _tags_only(document)
    tags = _find_tags(document)
    data = np.frombuffer(tags.data, np.uint8)
    closes = data[tags.starts + 1] == ord("/")
    opens = ~closes & (data[tags.ends - 1] != ord("/"))
    latest = (~closes).cumsum(dtype=np.int32) - 1  # the item of a tag, or the one before an end tag
    within = _open_elements(opens, closes, latest)
    before = np.concatenate((ids([NONE]), within[:-1]))

    item_tags = (~closes).nonzero()[0]
    lasts = np.arange(len(item_tags), dtype=np.int32)
    lasts[before[closes]] = latest[closes]
    names, item_names, attribute_names = _names(data, tags, item_tags)
    items = Items(tags.starts[item_tags], item_names, before[item_tags], lasts)

    starts, ends = tags.quotes[::2] + 1, tags.quotes[1::2]
    values = _cut(data, starts, ends).replace("\n", " ").replace("\t", " ")
    attributes = Attributes(starts, attribute_names, latest[tags.quoting], _split(_unescape(values)))

    gaps = np.flatnonzero((tags.starts[1:] > tags.ends[:-1] + 1) & (within[:-1] != NONE))
    starts, ends = tags.ends[gaps] + 1, tags.starts[gaps + 1]
    runs = Runs(starts, within[gaps], _split(_unescape(_cut(data, starts, ends))))
    return Scan(tags.data, names, items, attributes, runs, asides)


def item_lines(document: bytes) -> Ids:
    """The line of each item, for much less than `scan`. References to entities do no harm."""
    data = np.frombuffer(_tags_only(document)[0], np.uint8)
    starts = np.flatnonzero(data == ord("<"))
    starts = starts[data[starts + 1] != ord("/")]
    lines: Numbers = np.searchsorted(np.flatnonzero(data == ord("\n")), starts) + 1
    return lines.astype(np.int32)


def _tags_only(document: bytes) -> tuple[bytes, list[tuple[str | None, str]]]:
    """Turns CDATA into plain text, comments into `<!/>` and processing instructions into `<?/>`."""
    asides: list[tuple[str | None, str]] = []

    def plain(found: re.Match[bytes]) -> bytes:
        comment, target, instruction, text = found.groups()
        if text is not None:
            return text.replace(b"&", b"&amp;").replace(b"<", b"&lt;")
        lines = b"\n" * found[0].count(b"\n")
        if target == b"xml":
            return lines
        asides.append((target.decode(), instruction.decode()) if target else (None, comment.decode()))
        return b"<%s%s/>" % (found[0][1:2], lines)

    return _NO_TAG.sub(plain, document) if b"!" in document or b"?" in document else document, asides


def _find_tags(document: bytes) -> _Tags:
    """Takes a tag to end at its first `>` and to use one kind of quote. The few that do not are respelt."""
    data = np.frombuffer(document, np.uint8)
    starts, ends = (data == ord("<")).nonzero()[0], (data == ord(">")).nonzero()[0]
    if len(ends) > len(starts):
        ends = ends[np.searchsorted(ends, starts)]
    apostrophes = b"'" in document
    quotes = np.flatnonzero((data == ord('"')) | (data == ord("'")) if apostrophes else data == ord('"'))
    tags = starts.searchsorted(quotes) - 1
    inside = quotes < ends[tags]
    if not inside.all():
        quotes, tags = quotes[inside], tags[inside]
    mixed = tags[:0]
    if apostrophes:
        first = last_marked(changes(tags))
        delimits = data[quotes] == data[quotes[first]]
        seen = np.cumsum(delimits)
        mixed = tags[~delimits & ((seen - seen[first]) % 2 == 1)]
        quotes, tags = quotes[delimits], tags[delimits]
    if len(mixed) or not np.array_equal(tags[::2], tags[1::2]):
        unpaired = np.flatnonzero(np.bincount(tags) % 2)
        return _find_tags(_respelt(document, starts[np.union1d(mixed, unpaired)].tolist()))
    return _Tags(document, starts, ends, quotes, tags[::2])


def _respelt(document: bytes, starts: Iterable[int]) -> bytes:
    """The document, with the values of these tags in double quotes and free of `>`."""

    def respell(value: re.Match[bytes]) -> bytes:
        return b'"%s"' % value[0][1:-1].replace(b'"', b"&quot;").replace(b">", b"&gt;")

    pieces, copied = [], 0
    for start in starts:
        tag = _TAG.match(document, start)
        assert tag
        pieces += [document[copied:start], _VALUE.sub(respell, tag[0])]
        copied = tag.end()
    return b"".join(pieces) + document[copied:]


def _open_elements(opens: NDArray[np.bool_], closes: NDArray[np.bool_], items: Ids) -> Ids:
    """The innermost element that is open after each tag: the last that opened to the same depth."""
    depths = (opens.view(np.int8) - closes.view(np.int8)).cumsum(dtype=np.int16)
    if len(depths) > MAX_DEPTH and depths.max() > MAX_DEPTH:  # not every version of libxml2 has this limit
        raise GslError(TOO_DEEP)
    order = depths.argsort(kind="stable")
    within = np.empty(len(order), np.int32)
    within[order] = items[order][last_marked(opens[order])]
    within[depths == 0] = NONE
    return within


def _names(data: NDArray[np.uint8], tags: _Tags, item_tags: Numbers) -> tuple[list[str], Ids, Ids]:
    """All names, and those of the items and attributes.

    What precedes a value, `tag name=` or ` name=`, has few spellings, so only those are taken apart.
    """
    first = changes(tags.quoting)
    stops = tags.ends.copy()
    stops[tags.quoting[first]] = tags.quotes[::2][first]
    heads, head_of = _distinct(_cut(data, tags.starts[item_tags] + 1, stops[item_tags]))
    later = (~first).nonzero()[0]
    leads, lead_of = _distinct(_cut(data, tags.quotes[2 * later - 1] + 1, tags.quotes[2 * later]))

    numbers = defaultdict(count(2).__next__, {"!": COMMENT, "?": INSTRUCTION})

    def named(spellings: list[str], word: int) -> Ids:
        return ids([numbers[_WORD.findall(spelling)[word]] for spelling in spellings])

    attributes = np.empty(len(first), np.int32)
    attributes[first] = named(heads, -1)[head_of[(stops != tags.ends)[item_tags]]]
    attributes[later] = named(leads, -1)[lead_of]
    items = named(heads, 0)[head_of]
    return list(numbers), items, attributes


def _cut(data: NDArray[np.uint8], starts: Numbers, ends: Numbers) -> str:
    """The text of ascending spans that do not touch, each followed by a NUL."""
    if not len(starts):
        return ""
    bounds = np.empty(2 * len(starts) + 1, np.intp)
    bounds[0], bounds[1::2], bounds[2::2] = 0, starts, ends + 1
    lengths = bounds[1:] - bounds[:-1]
    wanted = np.zeros(len(lengths), np.bool_)
    wanted[1::2] = True
    kept = data[: bounds[-1]][wanted.repeat(lengths)]
    kept[lengths[1::2].cumsum() - 1] = 0
    return str(kept.data, "utf-8")


def _split(joined: str) -> list[str]:
    pieces = joined.split("\0")
    pieces.pop()
    return pieces


def _distinct(joined: str) -> tuple[list[str], Ids]:
    numbers: dict[str, int] = defaultdict(count().__next__)
    pieces = _split(joined)
    column = np.fromiter(map(numbers.__getitem__, pieces), np.int32, len(pieces))
    return list(numbers), column


def _unescape(text: str) -> str:
    if "&" not in text:
        return text
    for reference, character in _PREDEFINED.items():
        text = text.replace(reference, character)
    if "&#" not in text:
        return text.replace("&amp;", "&")
    return _REFERENCE.sub(lambda found: chr(int(found[1], 16) if found[1] else int(found[2] or 38)), text)
