"""Domains, enums and other named types. Each is kept as a table whose one column is `VALUE`."""

from __future__ import annotations

from dataclasses import replace

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.sql import definitions
from gsl_asp.formats.sql.catalog import Catalog
from gsl_asp.formats.sql.schema import Check, Column, Name, TableSchema
from gsl_asp.formats.sql.words import Words


def create(kind: str, words: Words, catalog: Catalog) -> None:
    """`words` are those after the `kind`, which is `DOMAIN` or `TYPE`."""
    words.take("IF NOT EXISTS")
    domain = TableSchema(place=words.place, name=words.name(), dialect=words.dialect)
    if kind == "TYPE" and words.take("AS ENUM"):
        domain.columns.append(Column("VALUE", "TEXT"))
        if words.peek(1) != ")":
            listed = words.bracketed().expression()
            domain.checks.append(Check(replace(listed, text=f"VALUE IN ({listed.text})")))
    elif words.take("FROM") or (kind == "DOMAIN" and (words.take("AS") or words)):
        domain.columns.append(definitions.read_column(words, domain, catalog, "VALUE"))
    else:
        return
    catalog.domains[domain.name.text.casefold()] = domain


def alter(words: Words, catalog: Catalog) -> None:
    name = words.name().text.casefold()
    domain = catalog.domains.get(name)
    if not domain or words.take("OWNER", "VALIDATE", "SET SCHEMA"):
        return
    before, base = list(domain.checks), domain.columns[0]
    if words.take("RENAME TO"):
        catalog.domains[words.identifier().casefold()] = catalog.domains.pop(name)
    elif words.take("ADD VALUE IF NOT EXISTS", "ADD VALUE"):
        added = words.expression(frozenset({"BEFORE", "AFTER"}))
        texts = (f"{check.condition.text[:-1]}, {added.text})" for check in before)
        domain.checks = [Check(replace(added, text=text)) for text in texts]
    elif words.take("DROP CONSTRAINT IF EXISTS", "DROP CONSTRAINT"):
        dropped = words.identifier().casefold()
        domain.checks = [check for check in before if (check.name or f"{name}_check").casefold() != dropped]
    elif words.take("ADD") and definitions.add_constraint(words, domain, catalog, base):
        if words.peek() == "NOT" and words.peek(1) == "NULL":
            raise words.unexpected("`CHECK`")
    else:
        raise words.unexpected("a known action")
    for table, column in _uses(domain, catalog):
        table.checks = [check for check in table.checks if check.column != column.name]
        table.checks += (replace(check, column=column.name) for check in domain.checks)


def drop(name: Name, catalog: Catalog, place: Place) -> None:
    if domain := catalog.domains.pop(name.text.casefold(), None):
        for table, column in _uses(domain, catalog):
            cause = f"`{name}` is the type of `{table.name}`.`{column.name}`, and dropping it is not followed"
            raise GslError(cause, place, "drop the column first")


def _uses(domain: TableSchema, catalog: Catalog) -> list[tuple[TableSchema, Column]]:
    tables = (rows.schema for rows in catalog)
    return [(table, column) for table in tables for column in table.columns if column.domain is domain]
