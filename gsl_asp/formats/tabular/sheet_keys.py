"""Gives the links of a relational graph foreign keys, and side tables to what no cell can hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice, product
from typing import Final, NamedTuple, TypeAlias

import numpy as np

from gsl_asp.formats.sql.sqlite_keys import folded
from gsl_asp.formats.tabular.sheets import Reference, Sheet, Sheets
from gsl_asp.formats.writing import Notes, groups, in_order, name_of
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.table import Numbers, Table

Columns: TypeAlias = tuple[str, ...]

_EXACT, _AS_TEXT, _ANY_CASE = range(
    3
)  # how keys compare: SQL's types and collations may let `'1'` lead to `1`
_MOST_TRIES: Final = 200  # combinations of columns, for one composite key


class _Links(NamedTuple):
    """Those of one name from one table to another, by the numbers of their rows."""

    source: Sheet
    name: str
    target: Sheet
    starts: Numbers
    ends: Numbers

    @property
    def are_single(self) -> bool:
        return bool(np.bincount(self.starts).max(initial=0) < 2)


def with_keys(sheets: Sheets, stored: Callable[[Notes, Ids], Sequence[Hashable]]) -> list[Sheet]:
    """All tables. Two values are the same key if the format has `stored` them as equal."""
    _Keys(sheets, stored).add()
    return sheets.all


class _Keys:
    def __init__(self, sheets: Sheets, stored: Callable[[Notes, Ids], Sequence[Hashable]]) -> None:
        self._sheets, self._notes, self._stored = sheets, sheets.notes, stored
        self._values = sheets.graph.values
        self._numbers: dict[Hashable, int] = {None: NULL}
        self._codes: dict[tuple[Sheet, str], dict[int, Ids]] = defaultdict(dict)

    def add(self) -> None:
        tables = list(self._sheets.all)
        for sheet in tables:
            if sheet.key and not self._is_key(sheet, sheet.key):
                self._notes.add(
                    "primary keys left undeclared, since values repeat or are null",
                    example=f'in "{sheet.name}"',
                )
                sheet.key = ()
        links, declared = self._links(), self._declared()
        linked = {(own.source, own.name, own.target) for own in links}
        links += [_Links(*key, ids(()), ids(())) for key in declared if key not in linked]
        for own in [own for own in links if not self._use_columns(own, declared.get(own[:3], []))]:
            if len(own.starts):
                (self._add_columns if own.are_single else self._add_pairs)(own)
        for sheet in tables:
            for name, (rows, terms) in sheet.repeated.items():
                self._side_table(sheet, name, rows).add(name, terms)
                self._notes.add(
                    "values of a column that has several in a row, put in a side table", len(rows)
                )
            if not sheet.columns:
                self._handle(sheet)

    def _links(self) -> list[_Links]:
        sheets, homes = self._sheets, self._sheets.homes
        _, starts, names, ends = in_order(*sheets.shorthand.links())
        is_row = np.zeros(sheets.graph.size, np.bool_)
        is_row[sheets.shorthand.entities()] = True
        starts, names, ends = (column[is_row[starts] & is_row[ends]] for column in (starts, names, ends))
        keys = zip(homes[starts].tolist(), self._notes.names(names), homes[ends].tolist(), strict=True)
        found = []
        for (first, name, second), own in groups(keys).items():
            source, target = sheets.all[first], sheets.all[second]
            rows = np.searchsorted(source.rows, starts[own]), np.searchsorted(target.rows, ends[own])
            found.append(_Links(source, name, target, *rows))
        return found

    def _declared(self) -> dict[tuple[Sheet, str, Sheet], list[tuple[Columns, Columns]]]:
        """The foreign keys of the source, which may have no link at all."""
        found: dict[tuple[Sheet, str, Sheet], list[tuple[Columns, Columns]]] = defaultdict(list)
        if rows := self._sheets.graph.annotations.get("foreign_key"):
            tables, numbers, _, targets, _ = (column.tolist() for column in rows)
            own, theirs = (list(map(name_of, self._values.decode_all(rows[at]))) for at in (2, 4))
            for (table, _, other), parts in groups(zip(tables, numbers, targets, strict=True)).items():
                source, target = map(self._sheets.by_node.get, (table, other))
                if source and target:
                    columns = tuple(source.names.get(own[part], "") for part in parts)
                    ends = tuple(target.names.get(theirs[part], "") for part in parts)
                    if source.columns.keys() >= set(columns) and target.columns.keys() >= set(ends):
                        found[source, "_".join(own[part] for part in parts), target].append((columns, ends))
        return found

    def _coded(self, sheet: Sheet, name: str, way: int = _EXACT) -> Ids:
        """The same number for the same key, in all tables."""
        known, numbers = self._codes[sheet, name], self._numbers
        if way not in known:
            stored: Iterable[Hashable] = self._stored(Notes(self._values), sheet.columns[name])
            if way != _EXACT:
                spell = folded if way == _ANY_CASE else str
                stored = (spell(str(key)) if isinstance(key, int | str) else key for key in stored)
            known[way] = ids(numbers.setdefault(value, len(numbers)) for value in stored)
        return known[way]

    def _filled(self, sheet: Sheet, columns: Columns, way: int = _EXACT) -> Table[int]:
        """The rows that have a value in each of the columns."""
        table = Table({at: self._coded(sheet, name, way) for at, name in enumerate(columns)})
        return table.where(np.all([column != NULL for column in table.columns.values()], axis=0))

    def _is_key(self, sheet: Sheet, columns: Columns) -> bool:
        return self._filled(sheet, columns).distinct().size == len(sheet.rows)

    def _use_columns(self, links: _Links, declared: list[tuple[Columns, Columns]]) -> bool:
        """Whether the columns of their name give just these links, as a foreign key. If so, they become one."""
        if not links.are_single:
            return False
        source, target = links.source, links.target
        for columns, targets in declared or self._candidates(links):
            is_used = any(set(known.columns) == set(columns) for known in source.references)
            ways = (_EXACT, _AS_TEXT, _ANY_CASE) if declared else () if is_used else (_EXACT,)
            if (way := next((w for w in ways if self._fits(links, columns, targets, w)), None)) is not None:
                target.any_case.update(targets * (way == _ANY_CASE))
                for own, theirs in zip(columns, targets, strict=True):
                    empty = source.columns[own][links.starts] == NULL
                    source.columns[own][links.starts[empty]] = target.columns[theirs][links.ends[empty]]
                    self._notes.add("empty cells given the key that their link leads to", int(empty.sum()))
                    self._codes.pop((source, own))
                if not target.key and not target.types and self._is_key(target, targets):
                    target.key = targets
                elif set(targets) not in map(set, [target.key, *target.unique]):
                    target.unique.append(targets)
                source.references.append(Reference(columns, target, targets))
                return True
        return False

    def _candidates(self, links: _Links) -> Iterator[tuple[Columns, Columns]]:
        source, target = links.source, links.target
        known = {name.casefold(): name for name in source.columns}
        for columns in islice(_joined_from(self._sheets.fit(links.name).casefold(), known), _MOST_TRIES):
            choices = []
            for own in columns:
                given = source.columns[own][links.starts] != NULL
                codes, ends = self._coded(source, own)[links.starts[given]], links.ends[given]
                likely = dict.fromkeys((*target.key, *_ids_of(target), *[own] * (own in target.columns)))
                if given.any():
                    first = self._one(source, own, links.starts[given])
                    names = [
                        n
                        for n in likely | dict.fromkeys(target.columns)
                        if self._one(target, n, ends) == first
                    ]
                else:  # nothing shows that its values are keys
                    names = list(likely) if (source.columns[own] == NULL).all() else []
                choices.append([name for name in names if (self._coded(target, name)[ends] == codes).all()])
            yield from ((columns, targets) for targets in islice(product(*choices), _MOST_TRIES))

    def _one(self, sheet: Sheet, name: str, rows: Numbers) -> Hashable:
        """The key in the first of some rows, which rules out most columns at little cost."""
        return self._stored(Notes(self._values), sheet.columns[name][rows[:1]])[0]

    def _fits(self, links: _Links, columns: Columns, targets: Columns, way: int) -> bool:
        source, target = links.source, links.target
        keys = self._filled(target, targets, way)
        if len(set(targets)) < len(targets) or keys.distinct().size < keys.size:
            return False
        # An empty cell may be filled, unless another key rests on its column.
        others = (
            *source.unique,
            *(known.columns for known in source.references),
            targets * (source is target),
        )
        bound = {name for names in others for name in names}
        for own, theirs in zip(columns, targets, strict=True):
            given, wanted = (
                self._coded(source, own, way)[links.starts],
                self._coded(target, theirs, way)[links.ends],
            )
            is_free = (given == NULL) & (own not in bound)
            if not ((wanted != NULL) & (is_free | (given == wanted))).all():
                return False
        unlinked = np.ones(len(source.rows), np.bool_)
        unlinked[links.starts] = False
        rest = Table({at: self._coded(source, own, way)[unlinked] for at, own in enumerate(columns)})
        return not rest.found_in(keys).any()

    def _handle(self, sheet: Sheet) -> Columns:
        """The columns by which to refer to a row."""
        if not sheet.key:
            sheet.key = next(((name,) for name in _ids_of(sheet) if self._is_key(sheet, (name,))), ())
        if not sheet.key:
            name = sheet.add("id", self._values.intern_integers(np.arange(1, len(sheet.rows) + 1)))
            sheet.key, sheet.columns = (name,), {name: sheet.columns[name]} | sheet.columns
            self._notes.add("tables given a column that numbers their rows", example=f'"{sheet.name}"')
        return sheet.key

    def _point(self, source: Sheet, name: str, starts: Numbers, target: Sheet, ends: Numbers) -> Columns:
        targets, columns = self._handle(target), []
        for theirs in targets:
            terms = np.full(len(source.rows), NULL, np.int32)
            terms[starts] = target.columns[theirs][ends]
            is_plain = len(targets) == 1 and name not in source.taken
            columns.append(source.add(name if is_plain else f"{name}_{theirs}", terms))
        source.references.append(Reference(tuple(columns), target, targets))
        return tuple(columns)

    def _add_columns(self, links: _Links) -> None:
        columns = self._point(
            links.source, self._sheets.fit(links.name), links.starts, links.target, links.ends
        )
        example = f'"{links.source.name}"."{columns[0]}"'
        self._notes.add("links written as foreign keys on added columns", len(links.starts), example)

    def _add_pairs(self, links: _Links) -> None:
        name = self._sheets.fit(links.name)
        side = self._side_table(links.source, name, links.starts)
        self._point(side, name, np.arange(len(side.rows)), links.target, links.ends)
        self._notes.add("links of a row to several, put in a side table", len(side.rows), f'"{side.name}"')

    def _side_table(self, owner: Sheet, name: str, rows: Numbers) -> Sheet:
        side = Sheet(self._sheets.taken.fresh(self._sheets.fit(f"{owner.name}_{name}")), owner.rows[rows])
        is_same = owner.name.casefold() == name.casefold()
        self._point(side, owner.name + "_from" * is_same, np.arange(len(rows)), owner, rows)
        self._sheets.all.append(side)
        return side


def _ids_of(sheet: Sheet) -> list[str]:
    usual = ("id", f"{sheet.name}id".casefold(), f"{sheet.name}_id".casefold())
    return [name for name in sheet.columns if name.casefold() in usual]


def _joined_from(name: str, known: dict[str, str], used: Columns = ()) -> Iterator[Columns]:
    """The ways to read `a_b` as columns. A composite key has few."""
    if name in known and known[name] not in used:
        yield (*used, known[name])
    for at in [at for at, letter in enumerate(name) if letter == "_"] if len(used) < 8 else ():
        if (first := known.get(name[:at])) and first not in used:
            yield from _joined_from(name[at + 1 :], known, (*used, first))
