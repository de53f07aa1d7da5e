"""Any JSON text."""

from __future__ import annotations

from gsl_asp.formats.input import Input
from gsl_asp.formats.oem.json_syntax import Checker
from gsl_asp.formats.oem.json_tree import read_tree
from gsl_asp.formats.oem.tree import ARRAY, OBJECT, to_graph
from gsl_asp.graph.dictionary import Dictionary
from gsl_asp.graph.graph import Graph


def read(source: Input) -> Graph:
    return read_values(source, records=False)


def read_values(source: Input, records: bool) -> Graph:
    """Several top-level values are an array. So is a single one, if the file is known to hold `records`."""
    checker = Checker.strict(source)
    data, count = checker.as_array(records)
    del checker
    values = Dictionary()
    tree = read_tree(source, data, values)
    if records and count == 1 and tree.shapes[1:3].tolist() == [ARRAY, OBJECT]:
        return to_graph(source, values, tree.only_item(), ["the items of the one array are the records"])
    if records:
        return to_graph(source, values, tree, [])
    if count > 1:
        return to_graph(source, values, tree, [f"the {count:,} top-level values are JSON Lines"])
    return to_graph(source, values, tree.only_item(), [])
