"""Graphs of networkx, in both directions. The library is imported only when one is converted."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Set
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final

import numpy as np

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.graphs.properties import Property, PropertyGraph
from gsl_asp.formats.json_scanner import MAX_DEPTH
from gsl_asp.formats.writing import in_order
from gsl_asp.graph.dictionary import NULL, Ids
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import from_float, in_utc, quote, read_number, write, write_number
from gsl_asp.values.types import NonFinite, Typed, Value, split_name

if TYPE_CHECKING:
    import networkx as nx

NAME: Final = "<networkx>"

# The first of each is the attribute that `to_networkx` writes. The others stay properties as well.
_KINDS: Final = ("labels", "label", "kind")
_LINK_NAMES: Final = ("label", "type", "name")
_ESCAPE: Final = "property:"  # before a key that would be taken for that first attribute

_SURROGATE = re.compile("[\ud800-\udfff]")


def from_networkx(graph: nx.Graph[Any]) -> Graph:
    """A property graph with the nodes and edges of any networkx graph, which is not changed."""
    import networkx as nx

    if not isinstance(graph, nx.Graph):
        raise GslError(f"expected a networkx graph, not a value of the type {type(graph).__name__}")
    result, warnings = PropertyGraph(NAME), dict[str, None]()
    ids = _ids(graph)
    for key, attributes in graph.nodes(data=True):
        id = ids[key]
        try:
            properties = properties_of(attributes)
            kinds = _take_kinds(properties, warnings)
            result.add_node(id, kinds, _unescaped(properties, _KINDS[0]), None)
        except GslError as error:
            raise _within(f"the node {quote(id)}", error) from None
    edges: Any = graph.edges
    for a, b, *key, attributes in edges(keys=True, data=True) if graph.is_multigraph() else edges(data=True):
        try:
            properties = properties_of(attributes)
            name = _take_link_name(properties, key[0] if key else None, warnings)
            result.add_relationship(None, ids[a], name, ids[b], _unescaped(properties, _LINK_NAMES[0]), None)
        except GslError as error:
            raise _within(f"the edge from {quote(ids[a])} to {quote(ids[b])}", error) from None
    assumptions = []
    if not graph.is_directed():
        assumptions.append("each undirected edge is one link: match it either way, with -[]-")
    if graph.graph:
        assumptions.append("the attributes of the graph as a whole are not read")
    return result.graph(assumptions, warnings)


def _within(what: str, error: GslError) -> GslError:
    return GslError(f"{what}: {error.cause}", Place(NAME), error.hint)


def _ids(graph: nx.Graph[Any]) -> dict[Hashable, str]:
    keys: dict[str, Hashable] = {}
    for key in graph:
        try:
            id = _name(key)
        except GslError as error:
            raise _within(f"the node {key!a}", error) from None
        if id in keys:
            cause = f"the nodes {keys[id]!r} and {key!r} would both get the id {quote(id)}"
            raise GslError(cause, Place(NAME), "rename one, with networkx.relabel_nodes")
        keys[id] = key
    return {key: id for id, key in keys.items()}


def _name(key: object) -> str:
    """A node or the key of an attribute, as text."""
    if isinstance(key, str):
        text = str.__str__(key)  # not what a subclass, such as an Enum, makes of it
    elif isinstance(key, frozenset):
        text = "{" + ", ".join(sorted(map(repr, key))) + "}"  # its own order changes between runs
    else:
        text = write_number(key) if type(key) is int else str(key)
    if not text.isascii() and _SURROGATE.search(text):
        raise GslError("a string holds a lone surrogate, which is no character")
    return text


def properties_of(attributes: Mapping[Any, object], depth: int = 0) -> dict[str, Property]:
    properties: dict[str, Property] = {}
    for key, value in attributes.items():
        name = _name(key)
        if name in properties:
            raise GslError(f"two keys are both written {quote(name)}")
        try:
            properties[name] = _property(value, depth)
        except GslError as error:
            if depth:
                raise
            raise GslError(f"in the attribute {quote(name)}, {error.cause}", hint=error.hint) from None
    return properties


def _property(value: object, depth: int) -> Property:
    if value is None or type(value) in (bool, int):
        return value  # type: ignore[return-value]
    if isinstance(value, str):
        return _name(value)
    if depth >= MAX_DEPTH:
        raise GslError(f"the value holds itself or is nested deeper than the limit of {MAX_DEPTH} levels")
    if isinstance(value, np.ndarray):
        return _property(list(value) if value.ndim else value[()], depth + 1)
    if isinstance(value, list | tuple):
        return [_property(item, depth + 1) for item in value]
    if isinstance(value, Set):
        return sorted((_property(item, depth + 1) for item in value), key=_order)
    if isinstance(value, Mapping):
        return properties_of(value, depth + 1)
    return _scalar(value)


def _order(item: Property) -> tuple[str, Any]:
    """The same order of a set's elements on every run."""
    return type(item).__name__, item if isinstance(item, int | Fraction | str | date) else repr(item)


def _scalar(value: object) -> Value:
    match value:
        case np.bool_():
            return bool(value)
        case int() | np.integer() if not isinstance(value, np.timedelta64):
            return int(value)
        case Fraction():
            return Fraction(value)
        case float():
            return from_float(value)
        case Decimal() | np.floating():  # the text of a float32 has no digits that a float64 would add
            number = read_number(str(value))
            if number is not None:
                return Fraction(number)
            return NonFinite.NAN if "nan" in str(value).lower() else from_float(float(value))
        case date() | np.datetime64():
            return _time(value)
    raise GslError(
        f"a value of the type {type(value).__name__} cannot be read",
        hint="use strings, numbers, booleans, dates and None, or lists, sets and dicts of them",
    )


def _time(value: date | np.datetime64) -> date | None:
    if value != value:  # NaT, of NumPy or pandas
        return None
    if isinstance(value, np.datetime64):
        whole_days = np.datetime_data(value.dtype)[0] in ("Y", "M", "W", "D")
        moment: Any = value.astype("datetime64[D]" if whole_days else "datetime64[us]").item()
    else:
        moment = value
    try:
        if isinstance(moment, datetime):
            return in_utc(datetime.combine(moment.date(), moment.timetz()))
        if isinstance(moment, date):
            return date(moment.year, moment.month, moment.day)
    except OverflowError:
        pass
    raise GslError(f"the time {value} lies outside the years 1 to 9999")


def _take_kinds(properties: dict[str, Property], warnings: dict[str, None]) -> list[str]:
    for attribute in _KINDS:
        found = properties.get(attribute)
        items = found if isinstance(found, list) else [found]
        kinds = [item for item in items if isinstance(item, str)]
        if len(kinds) == len(items):
            if attribute == _KINDS[0]:
                del properties[attribute]
            return kinds
        if found is not None:
            warnings[f"where `{attribute}` holds other than strings, it is a property and no kind"] = None
    return []


def _take_link_name(properties: dict[str, Property], key: object, warnings: dict[str, None]) -> str | None:
    if properties.get(_LINK_NAMES[0], "") is None:  # said to have none
        del properties[_LINK_NAMES[0]]
        return None
    for attribute in _LINK_NAMES:
        found = properties.get(attribute)
        if isinstance(found, str):
            if attribute == _LINK_NAMES[0]:
                del properties[attribute]
            return found
        if found is not None:
            warnings[f"where an edge's `{attribute}` is no string, it is a property and no name"] = None
    return _name(key) if isinstance(key, str) else None


def _clashes(key: str, reserved: str) -> bool:
    return key.endswith(reserved) and not key.removesuffix(reserved).replace(_ESCAPE, "")


def _unescaped(properties: dict[str, Property], reserved: str) -> dict[str, Property]:
    if reserved in properties:
        return properties
    return {
        key.removeprefix(_ESCAPE) if _clashes(key, reserved) else key: value
        for key, value in properties.items()
    }


def to_networkx(graph: Graph) -> nx.MultiDiGraph[str]:
    """A node for each entity and an edge for each link between two, as shorthand sees them."""
    import networkx as nx

    from gsl_asp.compiler.shorthand import Shorthand

    shorthand = Shorthand(graph)
    entities = np.unique(shorthand.entities())
    ids = dict(zip(entities.tolist(), graph.ids(entities), strict=True))
    values = _values(graph, *shorthand.values())

    def attributes(term: int, reserved: str) -> dict[str, object]:
        return {
            _ESCAPE + key if _clashes(key, reserved) else key: list(value) if type(value) is list else value
            for key, value in values.get(term, {}).items()
        }

    kinds: dict[int, dict[str, None]] = defaultdict(dict)
    holders, names = shorthand.kinds()
    for node, kind in zip(holders.tolist(), _converted(graph, names, _local_name), strict=True):
        if kind is not None:
            kinds[node][kind] = None
    result: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    result.add_nodes_from(
        (id, {"labels": list(kinds.get(node, ())), **attributes(node, "labels")}) for node, id in ids.items()
    )
    links, starts, names, ends = in_order(*shorthand.links())
    rows = zip(
        links.tolist(), starts.tolist(), _converted(graph, names, _local_name), ends.tolist(), strict=True
    )
    for link, start, name, end in rows:
        if start in ids and end in ids:
            key = result.add_edge(ids[start], ids[end])
            result.edges[ids[start], ids[end], key].update({"label": name, **attributes(link, "label")})
    return result


def _values(graph: Graph, *columns: Ids) -> dict[int, dict[str, object]]:
    holders, owners, keys, terms = in_order(*columns)
    lists = graph.annotation("listed")[0] if "listed" in graph.annotations else ()
    listed = np.isin(holders, lists).tolist()
    found: dict[tuple[int, str], list[object]] = defaultdict(list)
    kept_as_list: set[tuple[int, str]] = set()
    names, plain = _converted(graph, keys, _local_name), _converted(graph, terms, _plain)
    for owner, key, value, in_list in zip(owners.tolist(), names, plain, listed, strict=True):
        found[owner, write(key)].append(value)
        if in_list:
            kept_as_list.add((owner, write(key)))
    values: dict[int, dict[str, object]] = defaultdict(dict)
    for (owner, key), items in found.items():
        if (owner, key) in kept_as_list:
            values[owner][key] = [] if items == [None] else items
        else:
            values[owner][key] = items if len(items) > 1 else items[0]
    return values


def _converted(graph: Graph, terms: Ids, convert: Callable[[Value], Any]) -> list[Any]:
    """Each value converted once. A node, such as a blank node of RDF, is its id."""
    distinct = np.unique(terms)
    values, nodes = distinct[distinct <= NULL], distinct[distinct > NULL]
    results = [*map(convert, graph.values.decode_all(values)), *graph.ids(nodes)]
    return list(map(dict(zip(distinct.tolist(), results, strict=True)).__getitem__, terms.tolist()))


def _local_name(name: Value) -> str | None:
    if name is None:
        return None
    parts = split_name(name)
    return parts[1] if parts else write(name)


def _plain(value: Value) -> object:
    match value:
        case Typed():
            return _plain(value.value)
        case None | int() | date():
            return value
        case NonFinite():
            return float(value.value)
        case Fraction():
            digits = write_number(value)
            if "/" in digits:
                return value
            return float(digits) if from_float(float(digits)) == value else Decimal(digits)
    return write(value)
