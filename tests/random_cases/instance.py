"""A data set in one model, twice: as a file for the engine, and as a graph for the reference evaluator."""

from typing import NamedTuple

from tests.reference.graph import Element, Graph
from tests.reference.values import identity

EX, EY = "http://example.org/x/", "http://example.org/y#"
PREFIXES = f'prefix ex = "{EX}"\nprefix ey = "{EY}"\n'
OID = object()  # one that the reader chooses, and that equals no constant of a rule


class Instance(NamedTuple):
    """With the names that rules about it should use. A name is listed more often to be drawn more often."""

    graph: Graph
    file_name: str
    text: str
    kinds: tuple = ("A", "A", "A", "B", "B", "C")
    links: tuple = ("p", "p", "q")
    keys: tuple = ("k", "k", "m")
    link_keys: tuple = ()


def values_in(graph):
    found = [value for pairs in graph.values.values() for _, value in pairs]
    return list({identity(v): v for v in found if not isinstance(v, Element | None)}.values())
