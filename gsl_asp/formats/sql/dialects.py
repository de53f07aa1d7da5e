"""The dialects of SQL: how each writes texts and names, and how a script shows which it is in."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Final

from gsl_asp.errors import GslError, Place, suggestion

if TYPE_CHECKING:
    from sqlglot import exp

_PLAIN: Final = r"'[^']*+(?:''[^']*+)*+'"
_ESCAPED: Final = r"'[^'\\]*+(?:(?:\\.|'')[^'\\]*+)*+'"


@dataclass(frozen=True)
class Dialect:
    title: str
    sqlglot: str
    name_quotes: str  # besides the double quote
    backslashes: bool = False  # whether they escape in every text; a script can change that
    ignores_case: bool = False  # in texts, unless a collation says otherwise

    @property
    def is_sqlite(self) -> bool:
        return self.title == "SQLite"

    @property
    def is_postgresql(self) -> bool:
        return self.sqlglot == "postgres"

    @property
    def is_mysql(self) -> bool:
        return self.sqlglot == "mysql"

    @property
    def is_sqlserver(self) -> bool:
        return self.sqlglot == "tsql"

    @property
    def string(self) -> str:
        """A pattern for a text in single quotes."""
        if self.backslashes:
            return _ESCAPED
        return rf"(?<=\b[eE]){_ESCAPED}|{_PLAIN}" if self.is_postgresql else _PLAIN

    @property
    def quoted(self) -> str:
        """A pattern for a text or a name in any quotes."""
        double = (_ESCAPED if self.backslashes and self.is_mysql else _PLAIN).replace("'", '"')
        others = {"`": _PLAIN.replace("'", "`"), "[": r"\[[^\]]*+(?:\]\][^\]]*+)*+\]"}
        dollars = [r"(?<![\w$])\$(?P<tag>(?:[^\W\d]\w*)?)\$.*?\$(?P=tag)\$"] * self.is_postgresql
        return "|".join([self.string, double, *map(others.__getitem__, self.name_quotes), *dollars])

    def parse(self, text: str, place: Place) -> exp.Expr:
        """The tree of an expression."""
        import sqlglot
        from sqlglot import exp

        try:
            # In brackets, nothing is taken for a command, which sqlglot would log.
            return sqlglot.parse_one(f"({text})", read=self.sqlglot, into=exp.Condition).unnest()
        except Exception:  # its builders of functions let all kinds escape
            raise GslError(f"`{brief(text)}` is not understood as {self.title}", place) from None


SQLITE: Final = Dialect("SQLite", "sqlite", "`[")
POSTGRESQL: Final = Dialect("PostgreSQL", "postgres", "")
MYSQL: Final = Dialect("MySQL", "mysql", "`", backslashes=True, ignores_case=True)
SQLSERVER: Final = Dialect("SQL Server", "tsql", "[", ignores_case=True)
STANDARD: Final = Dialect("standard SQL", "sqlite", "`[")

_NAMED: Final = {"sqlite": SQLITE, "postgres": POSTGRESQL, "mysql": MYSQL, "tsql": SQLSERVER}
_ALIASES: Final = {"postgresql": POSTGRESQL, "mariadb": MYSQL, "mssql": SQLSERVER, "sqlserver": SQLSERVER}
CHOOSE: Final = f"name the dialect with --dialect: {', '.join(_NAMED)}"

_SAMPLE: Final = 60_000  # characters from the start of a script, and from each later table's definition
_BANNERS: Final = (
    (POSTGRESQL, r"(?m)^-- PostgreSQL database (cluster )?dump"),
    (MYSQL, r"(?m)^-- (MySQL dump|MariaDB dump|phpMyAdmin SQL Dump)|^/\*!\d{5} "),
    (SQLITE, r"\APRAGMA foreign_keys=OFF;"),
)
_SIGNS: Final = (
    (SQLITE, 3, r"^\s*PRAGMA\b|\bAUTOINCREMENT\b|\bWITHOUT ROWID\b|\bsqlite_\w+|\bINSERT OR\b|\bNOCASE\b"),
    (SQLITE, 1, r"\ABEGIN TRANSACTION;"),
    (SQLITE, 1, r"\[\]"),
    (SQLITE, 1, r"``"),
    (POSTGRESQL, 3, r"^\\\w|\bFROM stdin\b|\bpg_catalog\b|\bsearch_path\b|\bOWNER TO\b|::\w|\$\w*\$"),
    (POSTGRESQL, 3, r"\b(BYTEA|JSONB|TIMESTAMPTZ|nextval|INHERITS|PARTITION OF|ALTER TABLE ONLY)\b|\bE''"),
    (POSTGRESQL, 3, r"\bCREATE (EXTENSION|DOMAIN)\b|\bAS (ENUM|IDENTITY)\b|\bARRAY\[|\w\[ \]"),
    (POSTGRESQL, 2, r"[\w\"] +(BIG|SMALL)?SERIAL\b|\bpublic\."),
    (MYSQL, 3, r"\bAUTO_INCREMENT\b|\bENGINE ?=|^\s*(DELIMITER|LOCK TABLES|SET NAMES|INSERT IGNORE)\b"),
    (MYSQL, 3, r"\b(sql_mode|FOREIGN_KEY_CHECKS|utf8mb4)\b|(?<!AS )\bENUM ?\(|^#"),
    (MYSQL, 2, r"``"),
    (MYSQL, 2, r"^\s*USE\b"),
    (SQLSERVER, 4, r"^\s*GO\s*$|\bdbo\.|(?<!AS )\bIDENTITY\b *[(,NP]|\bIDENTITY_INSERT\b|\(MAX\)"),
    (SQLSERVER, 3, r"\b(DATETIME2|UNIQUEIDENTIFIER|(NON)?CLUSTERED|NOCOUNT|OBJECT_ID(?= ?\()|GETDATE)\b"),
    (SQLSERVER, 2, r"\[\]\.\[\]|\bUSE \[\]"),
    (SQLSERVER, 1, r"\bN''"),
    (SQLSERVER, 1, r"\[\]"),
)
_HIDDEN: Final = re.compile(
    rf"--[^\n]*|/\*.*?(?:\*/|\Z)|{_ESCAPED}|'.*|\"[^\"\n]*+\"|`[^`\n]*+`|(?<!ARRAY)\[[^\[\]\n]*+\]", re.S
)


def brief(text: str) -> str:
    """The start of some SQL, on one line, and up to where a password may follow."""
    words = re.sub(
        r"(?i)(password|passwd|pwd|secret|identified|login|://).+", r"\1...", " ".join(text[:400].split())
    )
    return words if len(words) <= 60 else words[:57] + "..."


def named(name: str) -> Dialect:
    found = (_NAMED | _ALIASES).get(name.lower())
    if found is None:
        raise GslError(f"no dialect of SQL is called `{name}`", hint=suggestion(name, _NAMED, CHOOSE))
    return found


def detect(texts: Iterable[str]) -> Dialect:
    """The dialect that most speaks for, outside texts and comments. `STANDARD` if nothing does."""
    scores: Counter[Dialect] = Counter()
    for text in texts:
        for dialect, banner in _BANNERS:
            if re.search(banner, text[:2000]):
                return dialect
        later = text.find("\nCREATE TABLE", _SAMPLE)
        samples = [text[:_SAMPLE], text[later : later + _SAMPLE] if later > 0 else ""]
        code = "\n".join(_HIDDEN.sub(_emptied, sample) for sample in samples).lstrip()
        for dialect, weight, sign in _SIGNS:
            if re.search(sign, code, re.IGNORECASE | re.MULTILINE):
                scores[dialect] += weight
    best = max(_NAMED.values(), key=scores.__getitem__)
    return best if scores[best] else STANDARD


def _emptied(found: re.Match[str]) -> str:
    if found[0] == "[]":
        return "[ ]"  # an array type, not a name in brackets
    return {"'": "''", '"': '""', "`": "``", "[": "[]"}.get(found[0][0], " ")
