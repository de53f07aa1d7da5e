"""Groups or unions that each name the last one twice grow exponentially, so they are measured before they are built."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, Final

MOST_PARTS: Final = 5000  # the particles of a content model, or the members of a union

_DEFINITIONS: Final = ("{*}group", "{*}complexType", "{*}simpleType")


def too_large(roots: Sequence[Any]) -> Any:
    """The first group or type of these schema documents that is past the limit, or `None`."""
    # By the local name alone, which can only overestimate.
    named: defaultdict[tuple[bool, str], list[Any]] = defaultdict(list)
    definitions = [node for root in roots for node in root.iter(*_DEFINITIONS)]
    for node in definitions:
        named[_tag(node) == "group", node.get("name", "").strip()].append(node)
    sizes: dict[Any, int] = {}

    def size(node: Any) -> int:
        tag = _tag(node)
        if tag in ("element", "any", "attribute", "attributeGroup"):
            return int(tag in ("element", "any"))
        if node not in sizes:
            sizes[node] = 0  # for a redefinition, which names itself
            words = " ".join(node.get(key, "") for key in ("ref", "base", "itemType", "memberTypes")).split()
            meant = (named[tag == "group", word.rpartition(":")[2]] for word in words)
            sizes[node] = sum(max([1, *map(size, own)]) for own in meant) + sum(map(size, node.iterfind("*")))
        return sizes[node]

    return next((node for node in definitions if size(node) > MOST_PARTS), None)


def _tag(node: Any) -> str:
    return str(node.tag).rpartition("}")[2]
