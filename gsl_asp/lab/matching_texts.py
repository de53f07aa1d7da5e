"""Guesses at texts that a regular expression matches.

Only its groups, branches and repeats are read here. RE2 says which characters fit each of the other parts.
"""

from __future__ import annotations

import re
import string
from collections.abc import Sequence
from functools import lru_cache
from typing import Final

from gsl_asp.values.regex import searcher

_VARIANTS: Final = 4  # each takes other branches and characters, and repeats once more
_LONGEST: Final = 1000  # characters that a repeat comes to
_CHARACTERS: Final = "aA1 -_.@" + string.printable + "éÉαΩяЯאب中あ€"
_CODE: Final = re.compile(r"\\x\{([0-9a-fA-F]{1,5})\}|\\x([0-9a-fA-F]{2})")
_TOKEN: Final = re.compile(
    r"""
      (?P<empty>  [$^] | \\[AzbB] | \(\?[imsU-]*\) )
    | (?P<open>   \( (?: \?[imsU-]*: | \?P?<\w+> )? )
    | (?P<repeat> [*+?] | \{ (?P<fewest>[0-9]{1,4}) (?P<comma> , (?P<most>[0-9]{1,4})? )? \} ) \??
    | \\Q (?P<quoted> .*? ) (?: \\E | \Z )
    | \[ \^?+ \]?+ (?: \[:\^?[a-z]+:\] | \\. | [^]] )*+ \]
    | \\[pPx] \{ [^}]* \} | \\x.. | \\[pP]. | \\[0-7]{1,3} | \\?.
    """,
    re.VERBOSE | re.DOTALL,
)


def texts_matching(pattern: str) -> list[str]:
    """No text for a pattern that RE2 refuses."""
    if isinstance(searcher(pattern), str):
        return []
    tokens = list(_TOKEN.finditer(pattern))
    return list(dict.fromkeys(_text(tokens, variant) for variant in range(_VARIANTS)))


def _text(tokens: Sequence[re.Match[str]], variant: int) -> str:
    groups: list[list[list[str]]] = [[[]]]  # of each that is open, the pieces of each branch

    def closed() -> str:
        branches = groups.pop()
        return "".join(branches[variant % len(branches)])

    for token in tokens:
        pieces = groups[-1][-1]
        if token["open"]:
            groups.append([[]])
        elif token[0] == "|":
            groups[-1].append([])
        elif token[0] == ")" and len(groups) > 1:
            groups[-2][-1].append(closed())
        elif token["repeat"]:
            pieces[-1:] = [(piece[:_LONGEST] * _times(token, variant))[:_LONGEST] for piece in pieces[-1:]]
        elif token["quoted"] is not None:
            pieces += token["quoted"]
        else:
            fitting = "" if token["empty"] else _fitting(token[0])
            pieces.append(fitting and fitting[variant % len(fitting)])
    return closed()


def _times(repeat: re.Match[str], variant: int) -> int:
    if repeat["fewest"] is None:
        return {"?": min(variant, 1), "*": variant, "+": variant + 1}[repeat["repeat"]]
    fewest = int(repeat["fewest"])
    return min(fewest + variant, int(repeat["most"] or _LONGEST)) if repeat["comma"] else fewest


@lru_cache(maxsize=256)
def _fitting(part: str) -> str:
    """A few of the characters that a part for one character matches, first those that it names."""
    if len(part) == 1 and part != ".":
        return part
    occurs_in = searcher(part)
    if isinstance(occurs_in, str):
        return ""
    named = [chr(int(long or short, 16)) for long, short in _CODE.findall(part)]
    named += filter(str.isalnum, re.sub(r"\\[pPx]\{.*?\}|\\.", "", part))
    return "".join(filter(occurs_in, dict.fromkeys([*named, *_CHARACTERS, *part])))[:_VARIANTS]
