"""Messages and reports name the files that they are about, so no file's name may hold a password."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Sequence
from typing import Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.addresses import DATABASE_URL

_ADDRESS: Final = re.compile(r"""(--[\w-]+=)?(\w+=)?[\s"']*[\w+:.-]+://""")
_LOGIN: Final = re.compile(r"(?i)(^|[\s;?&=])(password|pwd)\s*=|^[^\s/:@]*:[^/\\].*@", re.DOTALL)
_OWN_SYNTAX: Final = frozenset({"pattern", "rule", "kind", "key", "pivot", "unpivot", "protect"})


def refuse_misplaced(options: Namespace) -> None:
    """Only DATA may be a URL with a password: its reader knows which part to hide. A cluster refuses one."""
    for name, given in vars(options).items():
        is_data = name == "data" and isinstance(given, list)  # that of `gsl test` is one folder
        for word in given if isinstance(given, list) else [given]:
            if not isinstance(word, str) or name == "scheduler" or (is_data and DATABASE_URL.match(word)):
                continue
            if _may_hold_one(word) and (name not in _OWN_SYNTAX or _ADDRESS.match(word)):
                hint = "only DATA can be a database, and its URL starts like postgresql://USER:PASSWORD@HOST"
                raise GslError("an address cannot stand here, or not in this form", Place(_shown(word)), hint)


def scrubbed(message: str, arguments: Sequence[str]) -> str:
    """argparse quotes the arguments that it does not understand, or the part after a flag's `=`."""
    for word in sorted(filter(_may_hold_one, arguments), key=len, reverse=True):
        value = word.partition("=")[2] if word.startswith("--") and "=" in word else word
        for quoted in repr(value)[1:-1], value:
            message = message.replace(quoted, _shown(value))
    return message


def _may_hold_one(word: str) -> bool:
    is_suspect = re.search("[@?]", word) if _ADDRESS.match(word) else None
    return bool(is_suspect or _LOGIN.search(word)) and not os.path.exists(word)


def _shown(word: str) -> str:
    return (found[0] if (found := _ADDRESS.match(word)) else "") + "***"
