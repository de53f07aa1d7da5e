"""How a file of data or rules was understood: what `gsl show` prints."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from gsl_asp.compiler.names import Known, Names
from gsl_asp.compiler.shorthand import Shorthand, select
from gsl_asp.errors import Place, counted, printable
from gsl_asp.graph.dictionary import NULL, Ids, ids
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import Table, unique
from gsl_asp.language.syntax import Document, Rule, rules_of
from gsl_asp.reports.text import shortened, table_text
from gsl_asp.values.spelling import show
from gsl_asp.values.types import type_name

_COLUMNS: dict[str, tuple[str, ...]] = {
    "kinds": (),
    "links": ("from", "to"),
    "values": ("on", "types", "example"),
}


def overview(graph: Graph) -> dict[str, Any]:
    shorthand = Shorthand(graph)
    names = Names(shorthand)
    kinds = Table.of(["node", "kind"], shorthand.kinds())
    local = {known.term: known.local for known in names.known("kind")}

    def kinds_of(nodes: Ids) -> list[str]:
        terms = unique(kinds.semijoin(Table({"node": nodes}))["kind"])
        return sorted({local[term] for term in terms.tolist() if term in local})

    def entry(known: Known, count: int, **more: object) -> dict[str, object]:
        return {"name": known.local, "namespace": known.namespace, "count": count, **more}

    def by_name(category: str) -> list[Known]:
        return sorted(names.known(category), key=lambda known: (known.local, known.namespace or ""))

    links, values = [], []
    for known in by_name("link"):
        _, sources, _, targets = select(shorthand.links(), 2, ids([known.term]))
        links.append(entry(known, len(sources), **{"from": kinds_of(sources), "to": kinds_of(targets)}))
    for known in by_name("key"):
        _, owners, _, terms = shorthand.values(ids([known.term]))
        terms = terms[terms != NULL]
        samples = terms[np.unique(graph.values.sorts(terms), return_index=True)[1]]
        decoded = graph.values.decode_all(samples[samples < 0])
        types = sorted({*map(type_name, decoded), *["node"] * bool((samples >= 0).any())})
        example = shortened(show(decoded[0]), 40) if decoded else None
        values.append(entry(known, len(terms), on=kinds_of(owners), types=types, example=example))
    return {
        "source": graph.name,
        "model": graph.model.name,
        "node_labels": [label.name for label in graph.model.node_labels],
        "edge_labels": [label.name for label in graph.model.edge_labels],
        "nodes": graph.size,
        "edges": len(graph.sources),
        "entities": len(shorthand.entities()),
        "kinds": [entry(known, int((kinds["kind"] == known.term).sum())) for known in by_name("kind")],
        "links": links,
        "values": values,
        "assumptions": list(graph.assumptions),
    }


def overview_text(found: dict[str, Any]) -> Iterator[str]:
    def some(words: list[str]) -> str:
        return ", ".join(words[:4]) + f" and {len(words) - 4} more" * (len(words) > 4)

    yield printable(f"{found['source']}: model {found['model']}") + "\n"
    yield f"{counted(found['entities'], 'entity')}; as tuples, "
    yield printable(f"{counted(found['nodes'], 'node')} <{', '.join(found['node_labels'])}> and ")
    yield printable(f"{counted(found['edges'], 'edge')} <{', '.join(found['edge_labels'])}>") + "\n"
    for assumption in found["assumptions"]:
        yield printable(f"assumed: {assumption}") + "\n"
    for title, columns in _COLUMNS.items():
        columns += ("namespace",) * any(entry["namespace"] for entry in found[title])
        rows = [[title, "count", *columns]]
        for entry in found[title]:
            cells = (some(entry[c]) if isinstance(entry[c], list) else entry[c] or "" for c in columns)
            rows.append([f"  {entry['name']}", f"{entry['count']:,}", *cells])
        yield "\n"
        yield from table_text(rows, right=[1]) if found[title] else [f"no {title}\n"]


def rules_overview(name: str, document: Document) -> dict[str, Any]:
    rules = [
        {
            "name": (rule.name if isinstance(rule, Rule) else rule.head.name).text,
            "type": keyword,
            "severity": rule.severity if isinstance(rule, Rule) and keyword == "constraint" else None,
            "file": rule.span.place.file,
            "line": rule.span.place.line,
        }
        for keyword, rule in rules_of(document)
    ]
    return {"source": name, "rules": rules}


def rules_text(found: dict[str, Any]) -> Iterator[str]:
    yield printable(f"{found['source']}: {counted(len(found['rules']), 'rule')}") + "\n"
    rows = [
        [rule["type"], rule["name"], rule["severity"] or "", str(Place(rule["file"], rule["line"]))]
        for rule in found["rules"]
    ]
    yield from table_text(rows, indent="  ")
