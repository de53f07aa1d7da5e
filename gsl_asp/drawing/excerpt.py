"""A small piece of data as plain text, ready to be drawn. It keeps nothing of its graph."""

from __future__ import annotations

from typing import NamedTuple


class Entry(NamedTuple):
    key: str
    value: str | None  # as reports show it; `None` if there is none
    asked: bool = False  # the rule names this key


class ShownNode(NamedTuple):
    id: str
    kinds: tuple[str, ...]
    entries: tuple[Entry, ...]
    more: int  # how many values are left out
    variables: tuple[str, ...] = ()
    matched: bool = False  # it is part of the witness, and no mere neighbour


class ShownLink(NamedTuple):
    source: int  # positions among the nodes
    target: int
    name: str
    entries: tuple[Entry, ...] = ()
    variables: tuple[str, ...] = ()
    matched: bool = False


class Excerpt(NamedTuple):
    nodes: tuple[ShownNode, ...]
    links: tuple[ShownLink, ...]
    partial: bool = False  # there are more neighbours or links than fit
