"""A running database, named by a URL and read through SQLAlchemy in one read-only snapshot."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Final
from urllib.parse import quote, quote_plus

from sqlalchemy import URL, create_engine, make_url
from sqlalchemy.exc import ArgumentError, SQLAlchemyError
from sqlalchemy.pool import NullPool

from gsl_asp.errors import GslError, unreadable
from gsl_asp.formats.addresses import without_passwords
from gsl_asp.formats.input import Input
from gsl_asp.formats.sql import sqlite
from gsl_asp.formats.sql.assembly import finished
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.snapshot import read_snapshot
from gsl_asp.graph.graph import Graph

_SCHEMES: Final = {
    **dict.fromkeys(("postgresql", "postgres"), "postgresql"),
    **dict.fromkeys(("mysql", "mariadb"), "mysql"),
    "sqlite": "sqlite",
}
_DRIVERS: Final = {"postgresql": "psycopg", "mysql": "pymysql"}  # each is installed by the extra of that name
_PATIENCE: Final = 10  # seconds, for a server to answer at first
_DEFAULTS: Final[dict[str, dict[str, object]]] = {
    # Of a database in SQL_ASCII, psycopg would otherwise give bytes.
    "postgresql": {"connect_timeout": _PATIENCE, "client_encoding": "utf8"},
    "mysql": {"connect_timeout": _PATIENCE},
}
_FORM: Final = "the form is postgresql://USER:PASSWORD@HOST:PORT/DATABASE; in a password, write @ as %40"


def read(source: Input) -> Graph:
    if file := sqlite_file(source):
        return sqlite.read(file)
    catalog = Catalog()
    read_into(source, catalog)
    return finished(catalog, source.name)


def sqlite_file(source: Input) -> Input | None:
    """What an `sqlite:///` URL names. The reader of such files neither locks nor creates one."""
    url = _url(source)
    if url.get_backend_name() != "sqlite":
        return None
    if url.host or not url.database or url.database == ":memory:":
        raise source.error(
            "this URL names no file", hint="write sqlite:///relative.db or sqlite:////absolute.db"
        )
    path = Path(url.database.removeprefix("file:"))
    try:
        return replace(source, content=path.read_bytes(), path=path, stem=path.stem)
    except OSError as error:
        raise unreadable(error, str(path)) from None


def read_into(source: Input, catalog: Catalog) -> None:
    url = _url(source)
    backend, hint = url.get_backend_name(), None
    if backend == "mysql" and not url.database:
        raise source.error("this URL names no database", hint="end it with /NAME")
    try:
        options = {key: value for key, value in _DEFAULTS[backend].items() if key not in url.query}
        engine = create_engine(
            url, poolclass=NullPool, isolation_level="REPEATABLE READ", connect_args=options
        )
        with engine.connect() as connection:
            read_snapshot(connection, source.name, catalog)
        return
    except ImportError:
        cause = f"the driver `{_DRIVERS[backend]}` is not installed"
        hint = f'install the extra `{backend}`; in a clone of gsl-asp: pip install ".[{backend}]"'
    except (GslError, MemoryError):
        raise
    except Exception as error:  # drivers raise all kinds for the parameters of a URL
        said = getattr(error, "orig", error) if isinstance(error, SQLAlchemyError) else error
        cause = "the database cannot be read: " + _scrubbed(str(said), _secrets(url)).partition("\n")[0]
    # Raised out here, it has no chain of exceptions that could hold the password.
    raise source.error(cause, hint=hint)


def _url(source: Input) -> URL:
    """With the driver that our extra installs, whichever it names."""
    text = source.content.decode(errors="replace")
    scheme, separator, rest = text.partition("://")
    backend = _SCHEMES.get(scheme.lower().partition("+")[0])
    if not separator:
        raise source.error("a database is named by a URL, not by a file", hint=_FORM)
    if backend is None:
        hint = "download the file first; a database's URL starts with postgresql://, mysql:// or sqlite:///"
        raise source.error(f"a URL that starts with `{scheme}://` is not read", hint=hint)
    # With a stray @, part of a password would be taken for the host, and be sent to a name server.
    if backend == "sqlite" or not re.search(r"@.*@|\?\w+=.*@", rest):
        try:
            url = make_url(f"{backend}://{rest}")
            return url.set(drivername=f"{backend}+{_DRIVERS[backend]}") if backend in _DRIVERS else url
        except (ArgumentError, ValueError):
            pass
    raise source.error("this URL cannot be understood", hint=_FORM)


def _secrets(url: URL) -> list[str]:
    secrets = [url.password or ""]
    secrets += (
        text for key, texts in url.normalized_query.items() if "pass" in key.lower() for text in texts
    )
    return [spelt for text in secrets if text for spelt in (text, quote(text, safe=""), quote_plus(text))]


def _scrubbed(message: str, secrets: Sequence[str]) -> str:
    for secret in sorted(secrets, key=len, reverse=True):
        message = message.replace(secret, "***")
    return without_passwords(message)
