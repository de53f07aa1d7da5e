"""YAML 1.2. libyaml only parses it: no tag ever makes an object or runs code."""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass, field
from typing import Any, Final

import numpy as np
import yaml

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import Input, NoDataError
from gsl_asp.formats.json_scanner import describe
from gsl_asp.formats.oem import yaml_scalars
from gsl_asp.formats.oem.tree import ARRAY, MAX_DEPTH, OBJECT, SCALAR, TOO_DEEP, Tree, to_graph
from gsl_asp.graph.dictionary import NULL, Dictionary
from gsl_asp.graph.graph import Graph

MAX_COPIES: Final = 1_000_000
"""The values that anchors and aliases may copy, or one for each character of a larger file."""

_Parser: Final[Any] = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MERGE: Final = 0  # in place of a key's term
_KNOWN_TAGS: Final = {
    "!",
    *(yaml_scalars.CORE + tag for tag in ("null", "bool", "int", "float", "str", "seq", "map")),
}
_HINTS: Final = {
    "cannot start any token": "indent with spaces, not tabs, and quote a value that starts with @, ` or %",
    "mapping values are not allowed": "check the indentation, and quote a value that has `: ` in it",
    "unknown escape": "write a backslash as \\\\, or use single quotes",
}


def read(source: Input) -> Graph:
    text = source.text()
    reader = _Reader(max(MAX_COPIES, len(text)))
    try:
        reader.read(_Parser(text))
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(source, error, text) from None
    except yaml.reader.ReaderError as error:
        sign = chr(error.character) if isinstance(error.character, int) else error.character
        line = len(re.findall(r"\r\n?|\n", text.partition(sign)[0])) + 1
        raise source.error(f"YAML does not allow the character U+{ord(sign):04X}", line) from None
    except UnicodeDecodeError:  # libyaml lets some byte sequences pass that Python does not
        raise source.error("the % escapes of a tag here or below are not UTF-8", reader.line) from None
    except GslError as error:
        raise source.error(error.cause, reader.line, error.hint) from None
    if not reader.documents:
        failure = NoDataError if text.strip() else GslError
        raise failure("the file is empty" + " but for comments" * ("#" in text), Place(source.name, 1))
    tree, assumptions = reader.tree(), []
    if reader.empty_documents:
        assumptions.append(f"empty documents ({reader.empty_documents:,}) are left out")
    if tags := sorted(tag.replace(yaml_scalars.CORE, "!!") for tag in reader.tags - _KNOWN_TAGS):
        assumptions.append(f"these tags have no effect: {', '.join(tags[:8])}{', ...' * (len(tags) > 8)}")
    return to_graph(source, reader.values, tree if reader.documents > 1 else tree.only_item(), assumptions)


def _syntax_error(source: Input, error: yaml.MarkedYAMLError, text: str) -> GslError:
    problem, context = error.problem or "", ""
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    line = min(line, len(re.findall(r"\r\n?|\n", text.rstrip())) + 1)
    if error.context and error.context_mark:
        context = f", {error.context} that starts on line {error.context_mark.line + 1}"
    hint = next((hint for words, hint in _HINTS.items() if words in problem), None)
    return source.error(f"this is not valid YAML: {problem}{context * ('token' not in context)}", line, hint)


@dataclass(slots=True)
class _Open:
    """A mapping or sequence that has not ended yet."""

    row: int
    keys: set[int] | None  # of a mapping
    anchor: str | None = None
    key: int | None = None  # whose value comes next
    key_line: int = 0
    merges: bool = False  # it is the value of `<<`
    merged: list[_Rows] = field(default_factory=list)


@dataclass(slots=True)
class _Rows:
    """Values in the order of the source, as columns. Their depths tell which holds which."""

    shapes: array[int] = field(default_factory=lambda: array("i"))
    depths: array[int] = field(default_factory=lambda: array("i"))
    keys: array[int] = field(default_factory=lambda: array("i"))
    contents: array[int] = field(default_factory=lambda: array("i"))
    lines: array[int] = field(default_factory=lambda: array("i"))

    def __len__(self) -> int:
        return len(self.shapes)

    def columns(self) -> tuple[array[int], ...]:
        return self.shapes, self.depths, self.keys, self.contents, self.lines

    def cut(self, start: int, end: int) -> _Rows:
        return _Rows(*(column[start:end] for column in self.columns()))

    def children(self) -> list[_Rows]:
        inner = self.depths[0] + 1
        starts = [row for row, depth in enumerate(self.depths) if depth == inner]
        return list(map(self.cut, starts, [*starts[1:], len(self)]))


class _Reader:
    def __init__(self, max_copies: int) -> None:
        self.values = Dictionary()
        self.line = 1
        self.documents = self.empty_documents = 0
        self.tags: set[str] = set()
        self._rows = _Rows()
        self._open = [_Open(0, None)]
        self._anchors: dict[str, _Rows | None] = {}
        self._anchored_texts: dict[str, str] = {}
        self._max_copies, self._copies = max_copies, 0
        self._plain: dict[str, int] = {}
        self._strings: dict[str, int] = {}
        for column, cell in zip(self._rows.columns(), (ARRAY, 0, NULL, NULL, 1), strict=True):
            column.append(cell)

    def read(self, parser: Any) -> None:
        for event in iter(parser.get_event, None):
            kind = type(event)
            if kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
                self._close()
                continue
            self.line = event.start_mark.line + 1
            if kind is yaml.ScalarEvent:
                self._scalar(event)
            elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
                self._start(event, OBJECT if kind is yaml.MappingStartEvent else ARRAY)
            elif kind is yaml.AliasEvent:
                self._alias(event.anchor)
            elif kind is yaml.DocumentStartEvent:
                self._anchors.clear()
                self.documents += 1

    def tree(self) -> Tree:
        shapes, depths, keys, contents, lines = (
            np.array(column, np.int32) for column in self._rows.columns()
        )
        # A row's parent is the last before it that is one level higher.
        rows = np.arange(len(depths))
        ordered = np.sort(depths.astype(np.int64) << 32 | rows)
        parents = (
            ordered[np.searchsorted(ordered, (depths.astype(np.int64) - 1) << 32 | rows) - 1] & 0xFFFFFFFF
        )
        parents[0] = 0
        return Tree(
            shapes.astype(np.uint8),
            parents.astype(np.int32),
            keys,
            contents,
            lambda rows: lines[rows].tolist(),
        )

    def _scalar(self, event: Any) -> None:
        text, tag, top = event.value, event.tag, self._open[-1]
        is_plain = tag is None and not event.style
        if top.keys is not None and top.key is None:
            merges = (is_plain and text == "<<") or tag == yaml_scalars.CORE + "merge"
            self._key(_MERGE if merges else self._string(text))
        elif is_plain and not text and len(self._open) == 1:
            self.documents -= 1
            self.empty_documents += 1
        elif self._add(SCALAR, self._term(text, tag, is_plain)):
            self._merge(len(self._rows) - 1)
        if event.anchor:
            cells = SCALAR, 0, NULL, self._term(text, tag, is_plain), self.line
            self._anchors[event.anchor] = _Rows(*(array("i", [cell]) for cell in cells))
            self._anchored_texts[event.anchor] = text

    def _string(self, text: str) -> int:
        return self._strings.get(text) or self._strings.setdefault(text, self.values.intern(text))

    def _term(self, text: str, tag: str | None, is_plain: bool) -> int:
        if is_plain:
            known = self._plain
            return known.get(text) or known.setdefault(text, self.values.intern(yaml_scalars.plain(text)))
        if tag is None:
            return self.values.intern(text)
        self.tags.add(tag)
        return self.values.intern(yaml_scalars.tagged(text, tag))

    def _key(self, key: int) -> None:
        top = self._open[-1]
        assert top.keys is not None
        if key in top.keys and key != _MERGE:
            raise GslError(f"the key {describe(self.values.decode(key))} is repeated in one mapping")
        top.keys.add(key)
        top.key, top.key_line = key, self.line

    def _place(self) -> tuple[int, int]:
        """The key and line of the value that comes now."""
        top = self._open[-1]
        if top.keys is None:
            return NULL, self.line
        if top.key is None:
            hint = "put a value that starts with {{ in quotes, and render a template before it is checked"
            raise GslError("a key must be a scalar, not a mapping or sequence", hint=hint)
        key, top.key = top.key, None
        return key, top.key_line

    def _add(self, shape: int, content: int) -> bool:
        """Whether the new row is the value of `<<`."""
        (key, line), rows = self._place(), self._rows
        rows.shapes.append(shape)
        rows.depths.append(len(self._open))
        rows.keys.append(key)
        rows.contents.append(content)
        rows.lines.append(line)
        return key == _MERGE

    def _start(self, event: Any, shape: int) -> None:
        if len(self._open) > MAX_DEPTH:
            raise GslError(TOO_DEEP)
        if event.tag:
            self.tags.add(event.tag)
        if event.anchor:
            self._anchors[event.anchor] = None
        row, merges = len(self._rows), self._add(shape, NULL)
        self._open.append(_Open(row, set() if shape == OBJECT else None, event.anchor, merges=merges))

    def _close(self) -> None:
        top = self._open[-1]
        for mapping in top.merged:
            assert top.keys is not None
            for member in mapping.children():
                if member.keys[0] not in top.keys:
                    top.keys.add(member.keys[0])
                    self._copy(member, member.keys[0], member.lines[0])
        self._open.pop()
        if top.anchor or top.merges:
            self._spend(len(self._rows) - top.row)
        if top.anchor and self._anchors[top.anchor] is None:  # or else something within took the name
            self._anchors[top.anchor] = self._rows.cut(top.row, len(self._rows))
        if top.merges:
            self._merge(top.row)

    def _alias(self, name: str) -> None:
        if name not in self._anchors:
            raise GslError(f"no anchor `&{name}` comes before this alias", hint="quote it if it is text")
        anchored, top = self._anchors[name], self._open[-1]
        if anchored is None:
            raise GslError(f"the alias `*{name}` is within its own anchor, so it would never end")
        if top.keys is not None and top.key is None and anchored.shapes[0] == SCALAR:
            self._key(self._string(self._anchored_texts[name]))
            return
        self._spend(len(anchored))
        (key, line), row = self._place(), len(self._rows)
        self._copy(anchored, key, line)
        if key == _MERGE:
            self._merge(row)

    def _spend(self, copies: int) -> None:
        self._copies += copies
        if self._copies > self._max_copies:
            raise GslError(
                f"anchors and aliases expand to more than the limit of {self._max_copies:,} values"
            )

    def _copy(self, copied: _Rows, key: int, line: int) -> None:
        rows, row, shift = self._rows, len(self._rows), len(self._open) - copied.depths[0]
        if max(copied.depths) + shift > MAX_DEPTH + 1:
            raise GslError(TOO_DEEP)
        for column, cells in zip(rows.columns(), copied.columns(), strict=True):
            column.extend([depth + shift for depth in cells] if column is rows.depths else cells)
        rows.keys[row], rows.lines[row] = key, line

    def _merge(self, row: int) -> None:
        """Takes the value of `<<` out again. Its members follow the mapping's own, which win."""
        value = self._rows.cut(row, len(self._rows))
        for column in self._rows.columns():
            del column[row:]
        mappings = value.children() if value.shapes[0] == ARRAY else [value]
        if any(mapping.shapes[0] != OBJECT for mapping in mappings):
            raise GslError("`<<` merges a mapping or a sequence of mappings, and nothing else")
        self._open[-1].merged += mappings
