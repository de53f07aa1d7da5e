"""Which statements leave the rows alone. All that are neither listed here nor understood are errors."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Final

from gsl_asp.errors import GslError
from gsl_asp.formats.sql.dialects import Dialect, brief
from gsl_asp.formats.sql.script import Statement

_FLAGS: Final = re.IGNORECASE | re.DOTALL | re.VERBOSE
_HOUSEKEEPING: Final = re.compile(
    r"""( SET | RESET | PRAGMA | GRANT | REVOKE | DENY | COMMENT | SECURITY | ANALY[SZ]E | VACUUM | REINDEX | CLUSTER
        | LOCK | UNLOCK | FLUSH | OPTIMIZE | CHECKPOINT | SHOW | DESC | DESCRIBE | PRINT | RAISERROR | DISCARD
        | DECLARE | REFRESH | NOTIFY | LISTEN | ENABLE | DISABLE | CHANGE\s+(MASTER|REPLICATION) | REASSIGN
        | CREATE | ALTER | DROP(?!\s+OWNED) | UPDATE\s+STATISTICS
        | (DELETE\s+FROM|UPDATE)\s+\W?(sqlite_|pg_catalog\.)\w+
        | COPY\s+[^'(]*(\([^()]*\)\s*)?\bTO | EXPLAIN(?!.*\bANALY[SZ]E\b)
        | EXEC(UTE)?\s+(\S*\.)?\[?sp_( \w*extendedproperty | fulltext_\w+ | db_\w+ | dboption | addrole\w* | adduser
                                     | configure | changedbowner | dbcmptlevel | helptext | help )
        | EXEC(UTE)?\s*(\(|(\S*\.)?sp_executesql\s+(@statement\s*=\s*)?)
          N?'\s*CREATE\s+(VIEW|PROC\w*|FUNCTION|TRIGGER|SCHEMA|DATABASE)
        )\b""",
    _FLAGS,
)
_PURE: Final = re.compile(
    r"""(pg_catalog\.)?( set_config | setval | pg_\w+ | lo_\w+ | lowrite | count | sum | min | max | avg | round
    | coalesce | concat | length | lower | upper | cast | now | version | database | timediff | datetime | date
    | select | from | where | in | exists | and | or | not | as | on | using | join | over | if | enum | values )""",
    _FLAGS,
)
_CHANGING: Final = re.compile(
    r"\b(INSERT|UPDATE|DELETE|MERGE|COPY|TRUNCATE|EXECUTE|CALL|TABLE|INTO(?!\s+@))\b", re.I
)
_WITH_BODY: Final = re.compile(
    r"(CREATE|ALTER)\b[^(;]*?\b(TRIGGER|PROC|PROCEDURE|FUNCTION|EVENT|RULE)\b", re.I
)
_SWALLOWED: Final = re.compile(
    r"\b((INSERT|REPLACE)\s+(\w+\s+){0,2}INTO|DELETE\s+FROM|UPDATE\s+\S+\s+SET|FROM\s+stdin|CREATE\s+TABLE)\b",
    re.I,
)
_COMMANDS: Final = re.compile(
    r"""\\( c(onnect)? | (un)?restrict | set | unset | q?echo | encoding | timing
        | pset | x | d\w*\+? | l | warn )(?!\S)
    | \.( mode | headers? | echo | print | bail | width | timer | tables | schema | nullvalue | dbconfig )\b
    | :( setvar | on\s+error )\b""",
    _FLAGS,
)


def is_harmless_command(line: str) -> bool:
    """For a line that the database's client handles itself. In psql, a backslash starts a further command."""
    is_several = line.startswith("\\") and "\\" in re.sub(r"(['\"]).*?\1", "", line[1:])
    return bool(_COMMANDS.match(line)) and not is_several


def is_harmless(text: str, dialect: Dialect) -> bool:
    """For a statement that is about no table, schema or sequence."""
    verb = re.match(r"\w*", text.upper()[:20].lstrip("("))
    if not verb or verb[0] not in ("SELECT", "WITH", "DO"):
        return bool(_HOUSEKEEPING.match(text))
    code = text if verb[0] == "DO" else re.sub(dialect.string, "''", text, flags=re.DOTALL)
    # Only there can a function change rows.
    called = (
        re.findall(r"(?<![\w.])([\w.]+)[\"`]?\s*\(", code)
        if dialect.is_postgresql or dialect.is_mysql
        else []
    )
    return not _CHANGING.search(code) and all(map(_PURE.fullmatch, called))


def check_end(statement: Statement, dialect: Dialect) -> None:
    """Without its semicolon, a definition would take the next statement for options, and pass over it."""
    text, place = statement
    if not _SWALLOWED.search(text, 1) or re.match(r"(?i)COPY|WITH|EXPLAIN|PREPARE|MERGE|SHOW", text):
        return
    code = re.sub(dialect.quoted, lambda found: "x" + "\n" * found[0].count("\n"), text, flags=re.DOTALL)
    has_body = (routine := _WITH_BODY.match(code)) and not re.search(r"(?i)\b(TABLE|INDEX)\b", routine[0])
    if not has_body and (found := _SWALLOWED.search(code, 1)):
        line = (place.line or 1) + code.count("\n", 0, found.start())
        raise GslError("a semicolon is missing before this statement", replace(place, line=line))


def not_understood(statement: Statement, dialect: Dialect) -> GslError:
    text = statement.text
    hint = "load the script into its database, and check that or a dump of it"
    if re.match(
        r"(?i)\\(i|ir|include\w*|copy)\b|\.(read|import)\b|:r\b|(SOURCE|LOAD|BULK)\b|COPY\b[^;]*FROM\s+'",
        text,
    ):
        hint = "a script may not open other files: remove this line, and give those files too, with --combine"
    cause = f"`{brief(text)}` may change data, and is not understood as {dialect.title}"
    return GslError(cause, statement.place, hint)
