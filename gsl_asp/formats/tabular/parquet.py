"""A Parquet file is a table, named by the file's stem. A column of lists is a further table."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Final

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular.cell_values import cell_value
from gsl_asp.formats.tabular.csv_layout import shown
from gsl_asp.formats.tabular.tables import ForeignKey, Table, Tables, to_graph
from gsl_asp.graph.dictionary import NULL, Dictionary, Ids
from gsl_asp.graph.graph import Graph

MAX_EXPANSION: Final = 1000  # values, or bytes once decompressed, for each byte of the file ...
FREE_EXPANSION: Final = 64 << 20  # ... on top of these

_LISTS: Final = (pa.ListType, pa.LargeListType, pa.FixedSizeListType, pa.ListViewType, pa.LargeListViewType)


def read(source: Input) -> Graph:
    values = Dictionary()
    found = tables(source, values)
    return to_graph(source.name, values, found.tables, found.assumptions, found.warnings)


def tables(source: Input, values: Dictionary, as_text: bool = False) -> Tables:
    """`as_text` changes nothing: the file states its types."""
    if b"PAR" not in source.content[:4]:
        raise source.error("this is no Parquet file" if source.content else "the file is empty")
    reader = _Reader(source, values)
    try:
        stored = _stored(source)
        if not stored.num_columns:
            raise source.error("the table has no columns")
        reader.add(source.stem, list(zip(stored.column_names, stored.columns, strict=True)))
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise source.error(f"the Parquet file is damaged or cut off: {str(error).strip()}") from None
    return Tables(reader.tables, reader.assumptions)


def _stored(source: Input) -> Any:
    # As nanoseconds, the old INT96 timestamps would wrap around outside the years 1677 to 2262.
    file = pq.ParquetFile(
        pa.BufferReader(source.content), coerce_int96_timestamp_unit="us", page_checksum_verification=True
    )
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    size = sum(max(chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
    if size > MAX_EXPANSION * len(source.content) + FREE_EXPANSION:
        raise source.error(f"decompressed, the table is over {MAX_EXPANSION:,} times the file's size")
    table = file.read()
    table.validate(full=True)
    return table


class _Reader:
    def __init__(self, source: Input, values: Dictionary) -> None:
        self.tables: list[Table] = []
        self.assumptions: list[str] = []
        self._source = source
        self._values = values

    def add(self, name: str, fields: list[tuple[str, Any]], *keys: ForeignKey) -> None:
        """Adds a table, and then those of its lists."""
        flat = [leaf for field in fields for leaf in _leaves(*field)]
        lists = [(column, array) for column, array in flat if isinstance(array.type, _LISTS)]
        flat = [
            (f"{column}.length", pc.list_value_length(array))
            if isinstance(array.type, _LISTS)
            else (column, array)
            for column, array in flat
        ]
        names = [column for column, _ in flat]
        self._check_names(names)
        self.tables.append(Table(name, names, [self._terms(*leaf) for leaf in flat], foreign_keys=keys))
        for column, array in lists:
            self._add_items(name, column, array)

    def _add_items(self, parent: str, column: str, lists: Any) -> None:
        name, items = f"{parent}.{column}", pc.list_flatten(lists)
        self.assumptions.append(f"the items of the lists in {shown(column)} are the table {shown(name)}")
        lengths = pc.list_value_length(lists).fill_null(0).to_numpy().astype(np.int64)
        rows = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        positions = np.arange(len(rows)) - (lengths.cumsum() - lengths)[rows]
        own = [("parent", pa.chunked_array([rows + 1])), ("position", pa.chunked_array([positions + 1]))]
        fields = _fields(items) if pa.types.is_struct(items.type) else []
        if not fields or any(field.casefold() in dict(own) for field, _ in fields):
            fields = [("value", items)]
        self.add(name, own + fields, ForeignKey((0,), parent, rows))

    def _check_names(self, names: list[str]) -> None:
        seen: set[str] = set()
        for name in names:
            if name.casefold() in seen:
                raise self._source.error(f"two columns are called {shown(name)}", hint="names ignore case")
            seen.add(name.casefold())

    def _terms(self, name: str, column: Any) -> Ids:
        if pa.types.is_null(column.type) or column.null_count == len(column):
            return np.full(len(column), NULL, np.int32)
        coded = _hashable(column).dictionary_encode()
        try:
            terms = _interned(self._values, coded.chunks[-1].dictionary)
        except (OverflowError, ValueError):
            raise self._source.error(
                f"the column {shown(name)} has a time outside the years 1 to 9999"
            ) from None
        positions = np.concatenate([chunk.indices.fill_null(-1).to_numpy() for chunk in coded.chunks])
        found: Ids = np.append(terms, np.int32(NULL))[positions]
        return found


def _fields(structs: Any) -> list[tuple[str, Any]]:
    return list(zip((field.name for field in structs.type), structs.flatten(), strict=True))


def _leaves(name: str, column: Any) -> Iterator[tuple[str, Any]]:
    """A struct is a column for each of its fields, and a map is a list of keys with values."""
    kind = column.type
    if pa.types.is_struct(kind):
        for field, inner in _fields(column):
            yield from _leaves(f"{name}.{field}", inner)
    elif pa.types.is_dictionary(kind):
        yield from _leaves(name, column.cast(kind.value_type))
    elif isinstance(kind, pa.BaseExtensionType):
        stored = pa.chunked_array([chunk.storage for chunk in column.chunks], kind.storage_type)
        yield from _leaves(name, _uuids(stored) if kind.extension_name == "arrow.uuid" else stored)
    elif pa.types.is_map(kind):
        entry = pa.struct([kind.key_field.with_name("key"), kind.item_field.with_name("value")])
        yield name, column.cast(pa.list_(entry))
    else:
        yield name, column


def _uuids(stored: Any) -> Any:
    from uuid import UUID

    return pa.chunked_array([[raw and str(UUID(bytes=raw)) for raw in stored.to_pylist()]], pa.string())


def _hashable(column: Any) -> Any:
    """In a type that Arrow can hash and Python can hold. Times are cut to microseconds."""
    kind = column.type
    if pa.types.is_timestamp(kind):  # without its zone it is UTC
        return column.cast(pa.timestamp(kind.unit.replace("ns", "us")), safe=False)
    if kind in (pa.time64("ns"), pa.duration("ns")):
        return column.cast(pa.time64("us") if pa.types.is_time(kind) else pa.duration("us"), safe=False)
    if pa.types.is_decimal(kind) and kind.bit_width < 128:
        return column.cast(pa.decimal128(kind.precision, kind.scale))
    if kind in (pa.string(), pa.string_view()):
        return column.cast(pa.large_string())
    if kind in (pa.binary(), pa.binary_view()):
        return column.cast(pa.large_binary())
    return column.cast(pa.float32()) if kind == pa.float16() else column


def _interned(values: Dictionary, distinct: Any) -> Ids:
    kind = distinct.type
    if kind == pa.large_string():
        return values.intern_strings(distinct.to_pylist())
    if pa.types.is_integer(kind) and kind != pa.uint64():
        return values.intern_integers(distinct.to_numpy())
    if kind == pa.float32():  # through its shortest digits, so that 0.1 stays 0.1
        distinct = distinct.cast(pa.string()).cast(pa.float64())
    return values.intern_all(map(cell_value, distinct.to_pylist()))
