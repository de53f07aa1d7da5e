"""A Cypher script is read as the graph that it would leave in an empty database."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.cypher.clauses import WRITING, Clause
from gsl_asp.formats.cypher.constraints import Constraint
from gsl_asp.formats.cypher.evaluator import described
from gsl_asp.formats.cypher.expressions import TOO_DEEP
from gsl_asp.formats.cypher.runner import DanglingError, Runner
from gsl_asp.formats.cypher.statements import Script, Statement
from gsl_asp.formats.cypher.store import Element, Store
from gsl_asp.formats.graphs.properties import PropertyGraph
from gsl_asp.formats.input import Input
from gsl_asp.graph.graph import Graph
from gsl_asp.values.spelling import write

# APOC marks what it exports with these, and removes them in batches at the end.
MARK: Final = "UNIQUE IMPORT LABEL"
NODE_ID: Final = "UNIQUE IMPORT ID"
RELATIONSHIP_ID: Final = "UNIQUE IMPORT ID REL"

_CREATES: Final = re.compile(r"\b(?:CREATE|MERGE)\s*\(", re.IGNORECASE)
_MATCHES: Final = re.compile(r"\bMATCH\s*\((?!\w+\)\s*DETACH)", re.IGNORECASE)


def read(source: Input) -> Graph:
    graph = PropertyGraph(source.name)
    fill(graph, [source])
    return graph.graph()


def constraints(source: Input) -> list[Constraint]:
    """Those that a script creates, except the one that APOC needs only while it imports."""
    found = (statement.constraint for statement in Script(source))
    return [constraint for constraint in found if constraint and constraint.label != MARK]


def fill(graph: PropertyGraph, sources: Sequence[Input]) -> None:
    database = _Database(graph, sum(len(source.content) for source in sources))
    stages: dict[int, list[Iterator[DanglingError]]] = {0: [], 1: []}
    scripts = [(0 if len(sources) == 1 else _stage(script), script) for script in map(Script, sources)]
    for stage, script in sorted(scripts, key=itemgetter(0)):
        stages[stage // 2].append(database.run(script))
    for runs in stages.values():
        # A script that misses a node waits for the others. It fails once a round adds no node.
        while runs:
            size = database.size
            waiting = {run: error for run in runs if (error := next(run, None))}
            if waiting and size == database.size:
                raise next(iter(waiting.values()))
            runs = list(waiting)
    database.finish()


def _stage(script: Script) -> int:
    """Scripts that start by creating come first, and those that only change what is there last."""
    creates, matches = _CREATES.search(script.scanner.text), _MATCHES.search(script.scanner.text)
    return 0 if not matches or (creates and creates.start() < matches.start()) else 1 if creates else 2


class _Database:
    def __init__(self, graph: PropertyGraph, size: int) -> None:
        self._graph, self._store = graph, Store(size)
        self._runner = Runner(self._store, graph.warn)
        self._cleaned = {NODE_ID: 0, RELATIONSHIP_ID: 0}  # so many of each have lost APOC's marks
        self._import: Place | None = None  # where an export starts that has not been cleaned up
        nodes: dict[str, Element] = {}
        for ids, labels, properties in graph.contents():
            if len(ids) == 1:
                nodes[ids[0]] = self._store.add(Element(tuple(labels), properties, None, 0, id=ids[0]))
            elif ids[0] in nodes and ids[1] in nodes:
                self._store.add(Element(tuple(labels), properties, None, 0, (nodes[ids[0]], nodes[ids[1]])))

    @property
    def size(self) -> int:
        return len(self._store.nodes)

    def run(self, script: Script) -> Iterator[DanglingError]:
        """Stops at a statement that misses a node before it has changed anything, and tries it again."""
        source = script.scanner.source
        if not script.scanner.text.strip():
            raise source.error("the file is empty", 1)
        for statement in script:
            while True:
                self._runner.file = source.name
                self._graph.reading(source.name)
                try:
                    self._apply(statement)
                    break
                except DanglingError as error:
                    if not _can_wait(statement.clauses or []):
                        raise
                    yield error
                except (
                    RecursionError
                ):  # chains of operators in brackets add up to more than the parser counts
                    raise source.error(TOO_DEEP, statement.line) from None

    def _apply(self, statement: Statement) -> None:
        if statement.clauses and (key := _cleaned_key(statement.clauses)):
            self._clean(key)
        elif statement.clauses:
            self._runner.run(statement.clauses)
        place = Place(self._runner.file, statement.line)
        if statement.parameters:
            evaluator = self._runner.evaluator
            try:
                evaluator.parameters |= evaluator.value(statement.parameters, {})
            except GslError as error:
                raise GslError(error.cause, place, error.hint) from None
        if statement.constraint and statement.constraint.label == MARK:
            self._import = place
        if statement.creates_trigger:
            self._graph.warn(f"the trigger on line {statement.line} is not run")
        if statement.drops_database and self._store.nodes:
            raise GslError("a database is dropped after data was written, which is not understood", place)

    def _clean(self, key: str) -> bool:
        """All batches at once. What a mark said becomes the id."""
        elements = self._store.nodes if key == NODE_ID else self._store.relationships
        marked = [
            one for one in elements[self._cleaned[key] :] if one.file and one.alive and key in one.properties
        ]
        self._cleaned[key] = len(elements)
        seen: dict[str, Element] = {}
        for one in marked:
            id = one.properties.pop(key)
            one.id = described(id) if isinstance(id, list | dict) else write(id)
            one.labels = tuple(label for label in one.labels if label != MARK)
            if (first := seen.setdefault(one.id, one)) is not one:
                cause = f"two {'relationships' if one.ends else 'nodes'} have the id {described(id)}"
                raise GslError(cause, Place(one.file, one.line), f"the first is at {first.file}:{first.line}")
        if key == NODE_ID:
            self._import = None
        return bool(marked)

    def finish(self) -> None:
        graph, unfinished = self._graph, self._import
        if self._clean(NODE_ID):
            if unfinished:
                cause = "the export that starts here lacks its clean-up: the file may be cut off"
                raise GslError(
                    cause, unfinished, "if the clean-up is in another file, give it too, with --combine"
                )
            graph.assume(f"the label `{MARK}` and its id are removed, as APOC's clean-up would")
        self._clean(RELATIONSHIP_ID)
        nodes, links = (
            [one for one in elements if one.alive and one.file]
            for elements in (self._store.nodes, self._store.relationships)
        )
        del self._store, self._runner
        if not nodes and not graph.nodes:
            graph.warn("the script leaves no node")
        uses = Counter(node.id or node.variable for node in nodes)
        for number, node in enumerate(nodes, len(graph.nodes) + 1):
            id = node.id or node.variable
            node.id = (
                id if id and uses[id] == 1 and "#" not in id and id not in graph.nodes else f"node#{number}"
            )
            graph.reading(node.file or "")
            graph.add_node(node.id, node.labels, node.properties, node.line)
        for link in links:
            start, end = (node.id or "" for node in link.ends or ())
            id = None if link.id in graph.relationship_ids else link.id
            graph.reading(link.file or "")
            graph.add_relationship(id, start, link.labels[0], end, link.properties, link.line)


def _can_wait(clauses: list[Clause]) -> bool:
    first_change = next(at for at, clause in enumerate(clauses) if clause.word in WRITING)
    return all(clause.word != "MATCH" for clause in clauses[first_change:])


def _cleaned_key(clauses: list[Clause]) -> str | None:
    """For `MATCH ... WITH n LIMIT ... REMOVE` of APOC's marks and nothing else, the key that it removes."""
    words = [clause.word for clause in clauses]
    if words[0] != "MATCH" or not set(words[1:]) <= {"WITH", "SET"}:
        return None
    changes = [change for clause in clauses for change in clause.changes]
    removed = [change.names for change in changes if change.operator in "-." and change.value is None]
    if len(removed) < len(changes) or any(part.properties for path in clauses[0].paths for part in path):
        return None
    return (
        NODE_ID if removed == [[MARK], NODE_ID] else RELATIONSHIP_ID if removed == [RELATIONSHIP_ID] else None
    )
