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
from gsl_asp.formats.tabular.csv_layout import check_names, shown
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
    check_names(source, (table.name for table in reader.tables), what="tables of items")
    return Tables(reader.tables, reader.assumptions)


def _stored(source: Input) -> Any:
    metadata = pq.read_metadata(pa.BufferReader(source.content))
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    chunks = [group.column(number) for group in groups for number in range(group.num_columns)]
    size = sum(max(chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
    if size > MAX_EXPANSION * len(source.content) + FREE_EXPANSION:
        raise source.error(f"decompressed, the table is over {MAX_EXPANSION:,} times the file's size")
    # A text that the file has once is held once, however many rows have it.
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    texts -= {chunk.path_in_schema for chunk in chunks if not _is_coded(chunk)}
    file = pq.ParquetFile(
        pa.BufferReader(source.content),
        metadata=metadata,
        read_dictionary=sorted(texts),
        coerce_int96_timestamp_unit="us",  # as nanoseconds, they would wrap around outside the years 1677 to 2262
        page_checksum_verification=True,
    )
    # Arrow cannot join the dictionaries of several row groups within a list.
    parts = [file.read_row_group(number) for number in range(metadata.num_row_groups)]
    table = pa.concat_tables(parts) if parts else file.read()
    table.validate(full=True)
    return table


def _is_coded(chunk: Any) -> bool:
    """Not every version of Arrow makes a dictionary of pages that fell back on a delta encoding."""
    return chunk.has_dictionary_page and not any(name.startswith("DELTA") for name in chunk.encodings)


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
        check_names(self._source, names)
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

    def _terms(self, name: str, column: Any) -> Ids:
        if pa.types.is_null(column.type) or column.null_count == len(column):
            return np.full(len(column), NULL, np.int32)
        is_coded = pa.types.is_dictionary(column.type)
        chunks = (column if is_coded else _hashable(column).dictionary_encode()).chunks
        shared = None if is_coded else self._distinct(name, chunks[-1].dictionary)
        found = []
        for chunk in chunks:
            terms = self._distinct(name, _hashable(chunk.dictionary)) if shared is None else shared
            found.append(terms[chunk.indices.cast(pa.int64()).fill_null(-1).to_numpy()])
        return np.concatenate(found)

    def _distinct(self, name: str, distinct: Any) -> Ids:
        """Their terms, and then that of null."""
        try:
            return np.append(_interned(self._values, distinct), np.int32(NULL))
        except (OverflowError, ValueError):
            cause = f"the column {shown(name)} has a time outside the years 1 to 9999"
            raise self._source.error(cause) from None


def _fields(structs: Any) -> list[tuple[str, Any]]:
    return list(zip((field.name for field in structs.type), structs.flatten(), strict=True))


def _leaves(name: str, column: Any) -> Iterator[tuple[str, Any]]:
    """A struct is a column for each of its fields, and a map is a list of keys with values."""
    kind = column.type
    if pa.types.is_struct(kind):
        for field, inner in _fields(column):
            yield from _leaves(f"{name}.{field}", inner)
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
