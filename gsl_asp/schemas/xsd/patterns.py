"""The regular expressions of XML Schema, in the syntax of RE2."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Final

from elementpath.regex import RegexError, unicode_subset

from gsl_asp.language.writing import regex
from gsl_asp.values.datatypes import NAME_REST, NAME_START
from gsl_asp.values.regex import searcher

Ranges = list[tuple[int, int]]  # of code points, each without its end

_END: Final = 0x110000
_SINGLE: Final = {"n": "\n", "r": "\r", "t": "\t"} | {sign: sign for sign in "\\|.-^?*+{}()[]"}
_SETS: Final = {"s": " \t\n\r", "i": f":{NAME_START}", "c": f":{NAME_REST}-"}
_CATEGORIES: Final = {"d": ("Nd",), "w": ("L", "M", "N", "S")}


def translated(patterns: Iterable[str]) -> str:
    """For a whole text that fits one of them. Raises a `ValueError` that says why, if it cannot be."""
    return f"^({'|'.join(_Parser(pattern).whole() for pattern in patterns)})$"


def matches(term: str, pattern: str) -> str:
    """As a formula. Raises a `ValueError` if RE2 refuses the pattern."""
    if isinstance(reason := searcher(pattern), str):
        raise ValueError(f"RE2 says: {reason}")
    return f"matches({term}, {regex(pattern)})"


def escaped(text: str) -> str:
    return "".join(
        "\\" + c if c in "\\|.^$?*+{}()[]-" else c if c.isprintable() and c != '"' else f"\\x{{{ord(c):x}}}"
        for c in text
    )


def _merged(ranges: Iterable[tuple[int, int]]) -> Ranges:
    found: Ranges = []
    for start, end in sorted(ranges):
        if found and start <= found[-1][1]:
            start, earlier = found.pop()
            end = max(end, earlier)
        found.append((start, end))
    return found


def _others(ranges: Ranges) -> Ranges:
    bounds = [0, *(bound for pair in _merged(ranges) for bound in pair), _END]
    return [(start, end) for start, end in zip(bounds[::2], bounds[1::2], strict=True) if start < end]


def _written(ranges: Ranges) -> str:
    return "".join(
        escaped(chr(start)) + f"-{escaped(chr(end - 1))}" * (end - start > 1)
        for start, end in _merged(ranges)
    )


def _property(name: str) -> Ranges:
    try:
        points = unicode_subset(name).codepoints
    except RegexError:
        raise ValueError(f"Unicode has no category or block `{name}`") from None
    return [(point, point + 1) if isinstance(point, int) else point for point in points]


class _Parser:
    """A set of characters is read as its ranges, and as the inside of RE2's brackets, which is shorter."""

    def __init__(self, pattern: str) -> None:
        self._rest = pattern

    def _take(self, wanted: str) -> str:
        found = re.match(wanted, self._rest, re.DOTALL)
        self._rest = self._rest[found.end() :] if found else self._rest
        return found[0] if found else ""

    def whole(self) -> str:
        parts = []
        while self._rest:
            if sign := self._take(r"[()|?*+]|\{[0-9]+(,[0-9]*)?\}"):
                parts.append(re.sub(r"(?<![0-9])0+(?=[0-9])", "", sign))
            elif self._take(r"\."):
                parts.append(r"[^\n\r]")
            elif self._take(r"\["):
                parts.append(self._class()[1])
            elif named := self._named():
                parts.append(f"[{named[1]}]")
            else:
                parts.append(escaped(self._character()))
        return "".join(parts)

    def _character(self) -> str:
        found = self._take(r"\\?.")
        if not found or (found[0] == "\\" and found[1:] not in _SINGLE):
            raise ValueError(f"`{found}` is no escape" if found else "a `[` is never closed")
        return _SINGLE[found[1]] if found[0] == "\\" else found

    def _named(self) -> tuple[Ranges, str] | None:
        found = self._take(r"\\([sicdwSICDW]|[pP]\{[^}]*\})")
        if not found:
            return None
        letter, short = found[1].lower(), ""
        if letter in _SETS:
            pairs = re.findall(r"(.)(?:-(.))?", _SETS[letter], re.DOTALL)
            ranges = [(ord(first), ord(last or first) + 1) for first, last in pairs]
        else:
            names = _CATEGORIES.get(letter) or (found[3:-1],)
            ranges = [pair for name in names for pair in _property(name)]
            is_known = not names[0].startswith("Is") and names[0] not in ("C", "Cn")  # to RE2
            if is_known and (found[1].islower() or len(names) == 1):
                short = "".join(f"\\{'p' if found[1].islower() else 'P'}{{{name}}}" for name in names)
        ranges = ranges if found[1].islower() else _others(ranges)
        return ranges, short or _written(ranges)

    def _class(self) -> tuple[Ranges, str]:
        """From after its `[`. The text has its brackets."""
        negated = self._take(r"\^")
        ranges: Ranges = []
        text = ""
        while not self._take(r"\]"):
            if self._take(r"-\["):
                removed = self._class()[0]
                if not self._take(r"\]"):
                    raise ValueError("a subtraction must end its class")
                ranges = _others([*(ranges if negated else _others(ranges)), *removed])
                return ranges, f"[{_written(ranges)}]" if ranges else r"[^\x00-\x{10ffff}]"
            if not (item := self._named()):
                first = self._character()
                last = self._character() if self._take(r"-(?![\[\]]|-\[)") else first
                item = [(ord(first), ord(last) + 1)], _written([(ord(first), ord(last) + 1)])
            ranges += item[0]
            text += item[1]
        return _others(ranges) if negated else ranges, f"[{negated}{text}]"
