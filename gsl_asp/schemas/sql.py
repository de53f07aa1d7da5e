"""An SQL schema as constraints on rows, wherever those come from: a database, a dump, or CSV files."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from gsl_asp.formats.input import Input
from gsl_asp.formats.sql.schema import Check, Column, Key, Reference, TableSchema
from gsl_asp.language.writing import Formula, Names, block, literal, message, name
from gsl_asp.schemas.sql_script import Script, type_at
from gsl_asp.schemas.unsupported import Unsupported


def translate(source: Input, unsupported: Unsupported) -> str:
    schema = _Schema(source, unsupported)
    return "\n\n".join(rule for table in schema.tables for rule in _Table(table, schema).rules())


class _Schema(Script):
    def __init__(self, source: Input, unsupported: Unsupported) -> None:
        super().__init__(source, unsupported)
        self.names = Names()
        self._uses = Counter(table.name.text.casefold() for table in self.tables)

    def kind(self, table: TableSchema) -> str:
        own = table.name
        return name(
            f"{own.schema}:{own.text}" if own.schema and self._uses[own.text.casefold()] > 1 else own.text
        )


class _Table:
    def __init__(self, table: TableSchema, schema: _Schema) -> None:
        self._table, self._schema = table, schema
        self._kind, self._title = schema.kind(table), table.name.text

    def rules(self) -> Iterator[str]:
        table = self._table
        listed = ", ".join(literal(column.name.lower()) for column in table.columns)
        yield self._rule(
            ["columns"],
            f"The table {table.name}, line {table.place.line}",
            ("match", f"(row:{self._kind} {{[column]: _}})"),
            ("assert", f"lower(column) in [{listed}]"),
            ("report", "column"),
            ("message", message(f"{self._title} has no column ", Formula("column"))),
        )
        keyed = table.positions(table.primary_key) if table.primary_key else ()
        for position, column in enumerate(table.columns):
            yield from self._column(column, position in keyed)
        yield from (self._unique(key, "primary key") for key in [table.primary_key] if key)
        yield from (self._unique(key, "unique") for key in table.unique)
        for reference in table.references:
            yield from self._reference(reference)
        for check in table.checks:
            yield from self._check(check)

    def _rule(self, words: Sequence[str], about: str | None, *clauses: tuple[str, str]) -> str:
        return block(f"constraint {self._schema.names.new(self._title, *words)}", *clauses, about=about)

    def _column(self, column: Column, is_key: bool) -> Iterator[str]:
        key, title = name(column.name), f"{self._title}.{column.name}"
        if (column.not_null or is_key) and not column.generated:
            # Where a file lacks the column, the database would fill it in.
            given = f" where has(row, {literal(column.name)})" if column.default or column.counter else ""
            yield self._rule(
                [column.name, "not null"],
                None,
                ("match", f"(row:{self._kind}){given}"),
                ("assert", f"row.{key} != null"),
                ("report", "row"),
                ("message", message(f"{title} must not be null")),
            )
        if demand := self._schema.declared_type(self._table, column).demand:
            yield self._rule(
                [column.name, "type"],
                None,
                ("match", f"(row:{self._kind} {{{key}: v}})"),
                ("assert", demand),
                ("message", message(f"{title} is {column.type}, which cannot hold ", Formula("v"))),
            )

    def _unique(self, key: Key, what: str) -> str:
        table, positions = self._table, self._table.positions(key)
        names = [table.columns[position].name for position in positions]
        # In SQL Server, unlike in the standard, two nulls are the same.
        by_lookup = [
            table.dialect.is_sqlserver and not table.columns[at].not_null and what == "unique"
            for at in positions
        ]
        first: list[str] = []
        second: list[str] = []
        equal = []
        for number, (position, looks_up) in enumerate(zip(positions, by_lookup, strict=True), 1):
            column, x, y = name(names[number - 1]), f"x{number}", f"y{number}"
            if looks_up:
                equal.append(f"row.{column} = other.{column}")
            else:
                first, second = [*first, f"{column}: {x}"], [*second, f"{column}: {y}"]
                equal.append(f"{_compared(table, position, x)} = {_compared(table, position, y)}")
        shown = [f"row.{name(names[n])}" if looks_up else f"x{n + 1}" for n, looks_up in enumerate(by_lookup)]
        values = [part for value in shown for part in (", ", Formula(value))][1:]
        rows = f"(row:{self._kind}{_entries(first)}), (other:{self._kind}{_entries(second)})"
        return self._rule(
            [key.name] if key.name else [what] if what != "unique" else [*names, what],
            None,
            ("match", f"{rows}\nwhere {' and '.join(equal)}"),
            ("assert", "row = other"),
            ("report", ", ".join(shown)),
            ("message", message(f"several rows of {self._title} have the {', '.join(names)} ", *values)),
        )

    def _reference(self, reference: Reference) -> Iterator[str]:
        parent = self._schema.by_name.get(reference.table)
        targets = reference.targets or (parent.primary_key.columns if parent and parent.primary_key else ())
        if parent is None or len(targets) != len(reference.columns):
            what = "which the script does not declare" if parent is None else "which has no key that fits"
            self._schema.refuse(
                self._table, f"the foreign key to `{reference.table}`, {what}", reference.place
            )
            return
        own = [self._table.columns[position].name for position in self._table.positions(reference)]
        theirs = [parent.position(target, reference.place) for target in targets]
        numbers = range(1, len(own) + 1)
        given = [f"{name(column)}: x{n}" for n, column in zip(numbers, own, strict=True)]
        found = [f"{name(parent.columns[at].name)}: y{n}" for n, at in zip(numbers, theirs, strict=True)]
        equal = [
            f"{_compared(parent, at, f'x{n}')} = {_compared(parent, at, f'y{n}')}"
            for n, at in zip(numbers, theirs, strict=True)
        ]
        values = [part for n in numbers for part in (", ", Formula(f"x{n}"))][1:]
        yield self._rule(
            [reference.name] if reference.name else [*own, "foreign key"],
            None,
            ("match", f"(row:{self._kind}{_entries(given)})"),
            ("require", f"(:{self._schema.kind(parent)}{_entries(found)})\nwhere {' and '.join(equal)}"),
            ("message", message(f"no row of {parent.name.text} has the {', '.join(targets)} ", *values)),
        )

    def _check(self, check: Check) -> Iterator[str]:
        if formula := self._schema.formula(self._table, check):
            text = f"CHECK ({' '.join(check.condition.text.split())})"
            said = message(
                f"this row of {self._title} fails {text}", f" for {check.column}" * bool(check.column)
            )
            yield self._rule(
                [check.name] if check.name else [check.column or "", "check"],
                text,
                ("match", f"(row:{self._kind})"),
                ("assert", formula),
                ("message", said),
            )


def _compared(table: TableSchema, position: int, value: str) -> str:
    declared = type_at(table, position)
    folds = declared.sort == "text" and table.ignores_case(position)
    return f"lower({declared.read(value)})" if folds else declared.read(value)


def _entries(entries: Sequence[str]) -> str:
    return f" {{{', '.join(entries)}}}" if entries else ""
