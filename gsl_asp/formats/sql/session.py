"""Follows one script, statement by statement, as far as it bears on tables and their rows."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.sql import definitions, domains, statements
from gsl_asp.formats.sql.alterations import alter_table
from gsl_asp.formats.sql.catalog import Catalog, scope
from gsl_asp.formats.sql.inserts import Inserter
from gsl_asp.formats.sql.rows import Rows
from gsl_asp.formats.sql.schema import Counter, MissingError
from gsl_asp.formats.sql.script import Script, Statement
from gsl_asp.formats.sql.words import Words, words_of

_START: Final = re.compile(
    r"(?P<insert>(INSERT|REPLACE)\b)|(?P<delimiter>DELIMITER[ \t])|(?P<command>[\\.:])", re.I
)
_DEFINING: Final = re.compile(
    r"(CREATE|ALTER|DROP)\s+(?P<modifiers>((OR|REPLACE|ALTER|GLOBAL|LOCAL|TEMP|TEMPORARY|UNLOGGED|UNIQUE|VIRTUAL"
    r"|FOREIGN|MATERIALIZED|RECURSIVE|CONSTRAINT|IGNORE|(NON)?CLUSTERED|(ALGORITHM|DEFINER)\s*=\s*\S+"
    r"|SQL\s+SECURITY\s+\w+)\s+)*)(?P<object>TABLE|DOMAIN|TYPE|SEQUENCE|INDEX|VIEW|TRIGGER|RULE|SCHEMA|DATABASE)\b",
    re.IGNORECASE,
)
_FOLLOWED: Final = {
    "ALTER": ("TABLE", "SEQUENCE", "DOMAIN", "TYPE", "SCHEMA"),
    "DROP": ("TABLE", "INDEX", "DOMAIN", "TYPE", "SCHEMA", "DATABASE"),
}
_BODY: Final = re.compile(r"\s(AS(?!\s+ON\b)|BEGIN|FOR\s+EACH|EXECUTE|DO|WHEN|WHERE)\s", re.IGNORECASE)
_SET_VALUE: Final = re.compile(
    r"\bsetval\s*\(\s*(pg_get_serial_sequence\()?'(?P<name>[^']+)'(?(1)\s*,\s*'(?P<column>[^']+)')[^,]*,"
    r"\s*((?P<last>-?\d{1,30})\s*(\)|,\s*true|(?P<unused>,\s*false)))?",
    re.IGNORECASE,
)
_SEARCH_PATH: Final = re.compile(
    r"\bsearch_path'?\s*(?:=|TO|,)\s*'?(?:\"?\$user\"?\s*,\s*)?\"?([^\s,'\"]*)", re.I
)


class Session:
    def __init__(self, script: Script, catalog: Catalog, date_order: str | None) -> None:
        self.script = script
        self.inserter = Inserter(script, catalog, date_order)
        self._catalog = catalog
        self._schema: str | None = None  # of the names without a prefix
        self._database: str | None = None
        self._transaction: Place | None = None  # where the open one began
        self._changed = False  # since then
        self._guarded = False  # whether the next statement is under SQL Server's IF
        self._blocks: list[bool] = []  # the same for each open BEGIN

    def run(self) -> None:
        """After a `MissingError`, it can be run again from the statement that failed."""
        script = self.script
        while script.skip():
            start = script.position
            try:
                self._step()
            except MissingError:
                script.position = start
                raise
        if self._transaction and self._changed:
            hint = "if the file is complete, end it with `COMMIT;`"
            raise GslError(
                "the file seems cut off: this transaction is never committed", self._transaction, hint
            )

    def _step(self) -> None:
        script = self.script
        start = _START.match(script.text, script.position)
        guarded, self._guarded = self._guarded or any(self._blocks), False
        if not start:
            text, place = script.statement()
            blank = len(text) - len(text.lstrip())
            place = replace(place, line=(place.line or 1) + text.count("\n", 0, blank))
            statement = Statement(text[blank:], place)
            statements.check_end(statement, script.dialect)
            if text and not self._control(statement, guarded):
                self._execute(statement, guarded)
        elif start["insert"]:
            if guarded:
                raise GslError("rows are inserted under a condition, which is not worked out", script.place())
            self.inserter.insert(self._schema)
            self._changed = True
        elif start["delimiter"]:
            script.switch(script.dialect, [*script.rest_of_line().split(), ";"][1])
        else:
            place, line = script.place(), script.rest_of_line()
            if not statements.is_harmless_command(line):
                raise statements.not_understood(Statement(line, place), script.dialect)
            if connect := re.match(r"\\c(?:onnect)?\s+(?:-\S+\s+)*([^;]*)", line):
                self._database = connect[1].strip('"')

    def _control(self, statement: Statement, guarded: bool) -> bool:
        """Whether the statement is one of transactions, blocks and conditions."""
        first, second, *_ = [*statement.text[:40].upper().split(), ""]
        is_block = self.script.dialect.is_sqlserver and not second.startswith(("TRAN", "DISTRIBUTED"))
        if is_block and first in ("IF", "ELSE", "WHILE"):
            self._guarded = True
        elif is_block and first == "BEGIN":
            self._blocks.append(guarded or second == "CATCH")
        elif is_block and first == "END":
            del self._blocks[-1:]
        elif first == "BEGIN" or (first, second) == ("START", "TRANSACTION"):
            self._transaction, self._changed = statement.place, False
        elif first in ("COMMIT", "END"):
            self._transaction, self._changed = None, False
        elif first in ("ROLLBACK", "ABORT"):
            if self._changed and not guarded:
                hint = "remove it with the statements that it undoes; in a dump, it means that dumping failed"
                raise GslError(f"`{first}` undoes changes, which is not followed", statement.place, hint)
        else:
            return first in ("SAVEPOINT", "RELEASE")
        return True

    def _execute(self, statement: Statement, guarded: bool) -> None:
        text, dialect = statement.text, self.script.dialect
        verb = re.split(r"\W", text[:20].upper())[0]
        if defining := _DEFINING.match(text):
            self._define(verb, defining, statement, guarded)
        elif re.match(r"(?i)SET\s+NOEXEC\s+ON\b", text) and not guarded:
            raise statements.not_understood(statement, dialect)
        elif statements.is_harmless(text, dialect):
            if verb in ("SET", "SELECT"):
                self._configure(text)
            return
        elif verb == "USE":
            name = self._words(statement, len(verb)).identifier()
            self._schema, self._database = (None, name) if dialect.is_sqlserver else (name, None)
        elif verb == "COPY":
            self.inserter.copy(self._words(statement, len(verb)), statement)
        elif verb in ("DELETE", "TRUNCATE") and not guarded:
            self._empty(self._words(statement, len(verb)), statement)
        elif verb == "RENAME" and (words := self._words(statement, len(verb))).take("TABLE"):
            for item in words.items():
                table = self._catalog.get(item.name(), statement.place)
                item.take("TO")
                self._catalog.rename(table, item.name(), statement.place)
        else:
            raise statements.not_understood(statement, dialect)
        self._changed |= verb != "USE"
        self.inserter.forget()

    def _words(self, statement: Statement, start: int) -> Words:
        words = words_of(statement, self.script.dialect, self._schema)
        words.skip_to(start)
        return words

    def _configure(self, text: str) -> None:
        """Takes from housekeeping what decides how later rows are read."""
        script = self.script
        dialect = script.dialect
        if path := _SEARCH_PATH.search(text):
            self._schema = path[1] or None
        elif value := _SET_VALUE.search(text):
            name = f"{value['name']}_{value['column']}_seq" if value["column"] else value["name"]
            counter = self._sequence(self._catalog.sequence(definitions.sequence_name(name)))
            counter.is_known = bool(value["last"])
            counter.next = int(value["last"] or 0) + (0 if value["unused"] else counter.step)
        elif order := re.match(r"(?is)SET\s+DATE(?:FORMAT|STYLE)\b.*\b(dmy|mdy)\b", text):
            self.inserter.date_order = order[1].lower()
        elif conforming := re.match(r"(?i)SET\s+standard_conforming_strings\W+(?:TO\W+)?(\w+)", text):
            dialect = replace(dialect, backslashes=conforming[1].lower() == "off")
        elif mode := re.search(r"(?i)(?<!\w)sql_mode\s*=\s*(['\"][^'\"]*|@)", text):
            # mysqldump changes the mode around each trigger, and puts it back from a variable.
            self.inserter.zero_is_numbered = mode[1] != "@" and "NO_AUTO_VALUE_ON_ZERO" not in mode[1].upper()
            dialect = replace(dialect, backslashes="NO_BACKSLASH_ESCAPES" not in mode[1].upper())
        else:
            return
        script.switch(dialect, script.delimiter)
        self.inserter.forget()

    def _sequence(self, counter: Counter) -> Counter:
        """The counter, once the rows that wait have drawn their numbers."""
        for table in self._catalog:
            table.convert()
        return counter

    def _define(self, verb: str, defining: re.Match[str], statement: Statement, guarded: bool) -> None:
        catalog, kind, modifiers = (
            self._catalog,
            defining["object"].upper(),
            defining["modifiers"].upper().split(),
        )
        if verb != "CREATE" and kind not in _FOLLOWED[verb]:
            return
        if kind in ("VIEW", "TRIGGER", "RULE"):  # their bodies need not be tokenised
            body = _BODY.search(statement.text, defining.end())
            statement = statement._replace(text=statement.text[: body.start() if body else None])
        words = self._words(statement, defining.end())
        if verb == "DROP":
            self._drop(kind, words, guarded)
        elif kind in ("DOMAIN", "TYPE") and verb == "ALTER":
            domains.alter(words, catalog)
        elif kind in ("DOMAIN", "TYPE"):
            domains.create(kind, words, catalog)
        elif kind in ("TRIGGER", "RULE"):
            self._note_trigger(kind, words, statement.text)
        elif kind == "SCHEMA" and words.seek("RENAME", "TRANSFER") and list(catalog):
            raise statements.not_understood(statement, words.dialect)
        elif kind == "TABLE" and verb == "ALTER":
            alter_table(words, catalog, guarded)
        elif kind == "TABLE" and not {"VIRTUAL", "FOREIGN"} & set(modifiers):
            self._keep_to_one_database(statement.place)
            definitions.create_table(words, catalog, bool({"TEMP", "TEMPORARY"} & set(modifiers)), guarded)
        elif kind not in ("SCHEMA", "DATABASE") and (kind != "INDEX" or "UNIQUE" in modifiers):
            self._define_other(kind, words)

    def _define_other(self, kind: str, words: Words) -> None:
        catalog = self._catalog
        words.take("CONCURRENTLY")
        words.take("IF NOT EXISTS", "IF EXISTS")
        name = None if words.peek() == "ON" else words.name()
        if kind == "INDEX":
            if table := catalog.find(words.name()) if words.seek("ON ONLY", "ON") else None:
                table.settle()
                definitions.add_unique(words, table.schema, name.text if name else None)
        elif name is None:
            raise words.unexpected("a name")
        elif kind == "VIEW":
            catalog.notes.assume(f"the view `{name}` is not read")
        elif kind == "TABLE":
            catalog.notes.warn(f"the rows of the virtual or foreign table `{name}` are not in the script")
        elif kind == "SEQUENCE":
            definitions.read_sequence(words, self._sequence(catalog.sequence(name)))

    def _note_trigger(self, kind: str, words: Words, head: str) -> None:
        words.take("IF NOT EXISTS")
        name = words.name()
        if words.seek("TO" if kind == "RULE" else "ON") and (table := self._catalog.find(words.name())):
            for event in re.findall(r"\b(?:INSERT|DELETE|TRUNCATE)\b", head.upper()):
                self._catalog.triggers[table, event] = f"{kind.lower()} `{name}`"

    def _drop_index(self, words: Words) -> None:
        name = words.name().text.casefold()
        tables = [self._catalog.find(words.name())] if words.take("ON") else list(self._catalog)
        for table in filter(None, tables):
            kept = [key for key in table.schema.unique if (key.name or "").casefold() != name]
            if kept != table.schema.unique:
                table.settle()
                table.schema.unique = kept

    def _drop(self, kind: str, words: Words, guarded: bool) -> None:
        catalog, place = self._catalog, words.place
        words.take("CONCURRENTLY")
        words.take("IF EXISTS")
        for item in words.items():
            if kind == "INDEX":
                self._drop_index(item)
                continue
            name, doomed = item.name(), []
            if kind in ("DOMAIN", "TYPE"):
                domains.drop(name, catalog, place)
            elif kind == "TABLE":
                self._keep_to_one_database(place)
                doomed = list(filter(None, [catalog.exactly(name)]))
            elif kind == "DATABASE" and not words.dialect.is_mysql:
                doomed = list(catalog) if name.text == catalog.database else []
            else:
                doomed = [table for table in catalog if scope(table.schema.name.schema) == scope(name.text)]
            for table in doomed:
                if guarded and table.size and not table.schema.temporary:
                    raise GslError("rows are dropped under a condition, which is not worked out", place)
                if table in catalog.named(table.schema.name.text):  # a partition goes with its table
                    catalog.drop(table, place)

    def _empty(self, words: Words, statement: Statement) -> None:
        """`TRUNCATE`, and `DELETE` without a condition."""
        catalog = self._catalog
        words.take("FROM", "TABLE")
        tables: list[Rows] = []
        restarts = statement.text[0] in "Tt" and not words.dialect.is_postgresql
        for item in words.items():
            item.take("ONLY")
            tables.append(catalog.get(item.name(), statement.place))
            restarts |= item.take("RESTART IDENTITY", "CONTINUE IDENTITY").startswith("R")
            item.take("CASCADE", "RESTRICT")
            if item and tables[-1].size:
                raise statements.not_understood(statement, words.dialect)
        tables = catalog.with_partitions(tables)
        for other in catalog:
            parents = (catalog.find(reference.table) for reference in other.schema.references)
            if other.size and other not in tables and any(p and p.size and p in tables for p in parents):
                cause = (
                    f"what this does to the rows of `{other.schema.name}` that refer to these is not followed"
                )
                raise GslError(cause, statement.place, f"empty `{other.schema.name}` first")
        for table in tables:
            table.settle()
            if table.size and table.files[0] != statement.place.file:
                catalog.notes.warn(f"{statement.place} deletes the rows from {table.files[0]}")
            if table.size:
                catalog.notice_trigger(table, "TRUNCATE" if statement.text[0] in "Tt" else "DELETE")
            table.keep([])
            for column in table.schema.columns:
                if column.counter and (restarts or column.counter.is_rowid):
                    column.counter.next = 1

    def _keep_to_one_database(self, place: Place) -> None:
        catalog = self._catalog
        if self._database and catalog.database not in (None, self._database) and list(catalog):
            raise GslError("the script has tables in several databases", place, "dump one database at a time")
        catalog.database = self._database or catalog.database
