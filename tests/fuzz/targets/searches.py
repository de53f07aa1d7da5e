"""Patterns for which texts are sought, and `graph` blocks that are written again."""

from gsl_asp.errors import GslError
from gsl_asp.formats import block, block_writer
from gsl_asp.formats.exchange import writer
from gsl_asp.formats.input import Input
from gsl_asp.lab.matching_texts import texts_matching
from tests.fuzz.target import Target


def written_again(content):
    """What was read can be written as tuples, and is then the same graph."""
    graph = block.read(Input("data.gsl", content, "data"))
    text = block_writer.block(graph, "g", True)
    try:
        again = block_writer.read_back(text)
    except GslError as error:
        raise AssertionError(text) from error
    assert "".join(writer.write(again)) == "".join(writer.write(graph)), text
    return text


TARGETS = {
    "matching_texts": Target(
        lambda content: texts_matching(content.decode(errors="replace")),
        [r"^(?:[A-Z]{2,3}|\p{Greek}+?)-\d*$", r"(?i)(?P<n>\Qa)\E[^]\s[:alpha:]])?\x{41}\101\b"],
    ),
    "block_writer": Target(
        written_again,
        [
            'graph g { (`a b`:A {content: set(1, "\\n")})-[<date("2020-01-31")>]->(b <-1.5, _>), id(b, "") }',
            'graph g: relational { (a:T {k: 1})-[:p]->(b:U), link(_, b, "q", a) }',
            'graph g: property_graph { (a:A&B {k: [1, null, float("INF")]})-[e:p {w: 1 / 3}]->(a) }',
            'prefix x = "urn:x#" graph g: xml { (a:x::A {k: "v"})-[:B]->(b:B) }',
            'graph g: triples { (a:A {k: tagged("v", "en"), j: typed("07", "urn:t", 7)})-[:p]->() }',
            "model m { node <name: string, n: id> edge <> annotation t <at: node, v> }"
            ' graph g: m { (a <"x", 2>), t(a, 1) }',
        ],
    ),
}
