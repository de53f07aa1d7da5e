"""The tables of an SQL script, as both its translations see them."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import Input
from gsl_asp.formats.sql.dump import read_schema
from gsl_asp.formats.sql.schema import Check, Column, Name, TableSchema
from gsl_asp.language.writing import name
from gsl_asp.schemas.sql_checks import Checks
from gsl_asp.schemas.sql_operations import Term, UntranslatableError
from gsl_asp.schemas.sql_types import Type, type_of
from gsl_asp.schemas.unsupported import Unsupported


class Script:
    """The rows of a partition are read as those of its table, so `tables` has no partition."""

    def __init__(self, source: Input, unsupported: Unsupported) -> None:
        declared = read_schema([source])
        if not declared:
            raise source.error("this script declares no table")
        self._unsupported = unsupported
        self.tables = [table for table in declared if not table.partition_of]
        self.by_name: dict[Name, TableSchema] = {table.name: _whole(table) for table in declared}
        for table in declared:
            inherited = dict(_demands(_whole(table))) if table.partition_of else {}
            own = _demands(table) if table.partition_of else ()
            for (what, _), place in (demand for demand in own if demand[0] not in inherited):
                self.refuse(table, f"{what} of a partition", place)
            for construct, place in table.unread:
                self.refuse(table, construct, place)

    def refuse(self, table: TableSchema, construct: str, place: Place) -> None:
        self._unsupported.report(f"{construct}, in `{table.name.text}`", place.line, place.file)

    def declared_type(self, table: TableSchema, column: Column) -> Type:
        found = type_of(column.type, table.dialect)
        if found is None:
            self.refuse(table, f"the type {column.type} of `{column.name}`", column.place)
        return found or Type("any")

    def formula(self, table: TableSchema, check: Check, edges: Collection[int] = ()) -> str | None:
        """That `row` passes the check. The columns at the positions `edges` are no values of it."""
        condition = check.condition

        def column(written: str) -> Term:
            position = table.position(check.column or written, condition.place)
            if position in edges:
                raise GslError(f"`{written}` becomes an edge")
            value, declared = f"row.{name(table.columns[position].name)}", type_at(table, position)
            return Term(
                declared.read(value), declared.sort, (f"{value} = null",), (), table.ignores_case(position)
            )

        try:
            return Checks(table.dialect, column).passes(condition.tree)
        except UntranslatableError as error:
            self.refuse(table, f"{error} in a CHECK", condition.place)
        except GslError as error:
            self.refuse(table, f"a CHECK, since {error.cause}", condition.place)
        except RecursionError:
            self.refuse(table, "a CHECK that is nested so deeply", condition.place)
        return None


def type_at(table: TableSchema, position: int) -> Type:
    return type_of(table.columns[position].type, table.dialect) or Type("any")


def _whole(table: TableSchema) -> TableSchema:
    while table.partition_of:
        table = table.partition_of
    return table


def _demands(table: TableSchema) -> Iterator[tuple[tuple[str, object], Place]]:
    """Each is equal to its repetition in a partition, as `pg_dump` writes one."""
    for check in table.checks:
        yield ("a CHECK", (check.column, *check.condition.text.split())), check.condition.place
    for key in filter(None, (table.primary_key, *table.unique)):
        yield ("a key", key.columns), key.place
    for reference in table.references:
        yield ("a foreign key", (reference.columns, reference.table)), reference.place
    keyed = table.primary_key.columns if table.primary_key else ()
    for column in (column for column in table.columns if column.not_null or column.name in keyed):
        yield ("a NOT NULL", column.name), column.place
