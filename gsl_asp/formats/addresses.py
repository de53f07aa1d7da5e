"""The addresses of databases, and how to show one without its password."""

from __future__ import annotations

import re
from typing import Final

DATABASE_URL: Final = re.compile(r"[a-zA-Z][\w+]+://")
_SCHEME: Final = re.compile(r"\s*(?:[a-zA-Z][\w+.-]+:)+[/\\]{1,2}")  # a `Path` makes one slash of two
_HOST: Final = re.compile(r"(?:\[[^\]]*\]|[^:/\\]*)(?::\d*)?(?:[/\\;]|\Z)")


def without_secrets(name: str) -> str:
    """A file's name as it is, and a database's without password and parameters, however it is mistyped."""
    if not (found := _SCHEME.match(name)):
        return without_passwords(name)
    scheme, rest = found[0], name[found.end() :]
    user, at, place = ("", "", rest) if scheme.startswith(("sqlite", "file")) else rest.rpartition("@")
    place = without_passwords(place.partition("?")[0])
    # The @ may be in a parameter. Without one, the password may stand where the port should.
    if re.search(r"[?&; ]\w+=", user) or not (at or _HOST.match(place)):
        return scheme + "***"
    return scheme + re.sub(r"(?s):.*", ":***", user) + at + place


def without_passwords(text: str) -> str:
    """Up to where a connection string, as libpq, ODBC and JDBC write them, has its password."""
    return re.sub(r"(?is)((?:[?&;\s]|^(?=\S*[;\s]))\w*(?:password|passwd|pwd)\s*=).*", r"\1***", text)
