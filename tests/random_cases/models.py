"""From a random data set to an `Instance`, for each bundled model.

The graphs are stated in these functions from the papers' figures and the docs, and the model files are not read.
"""

from tests.random_cases.blocks import (
    bigtable,
    deterministic,
    plain,
    property_graph,
    relational,
    temporal,
    typed_graph,
)
from tests.random_cases.documents import oem, xml, xml_schema
from tests.random_cases.rdf import triples

MODELS = {model.__name__: model for model in (plain, property_graph, triples, xml, relational)}
"""Between them these have every feature of shorthand."""
ALL_MODELS = MODELS | {
    model.__name__: model for model in (oem, xml_schema, temporal, bigtable, deterministic, typed_graph)
}
