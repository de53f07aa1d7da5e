"""Which graphs a search goes through: their model and their size."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Final

from gsl_asp.compiler.lowering.rules import Lowered, Semantics
from gsl_asp.compiler.relations import MARKUP_FUNCTIONS
from gsl_asp.editing.programs import reads_tuples
from gsl_asp.errors import GslError, Place
from gsl_asp.lab.vocabulary import Vocabulary
from gsl_asp.language.loader import STANDARD, bundled_names, load_document
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source
from gsl_asp.models import declare
from gsl_asp.models.model import Model
from gsl_asp.solver.rulebook import Rulebook
from gsl_asp.solver.settings import limit

MAX_NODES: Final = 4


def node_limit(given: int | None, flag: str = "--max-nodes") -> int:
    return MAX_NODES if limit(given, flag, 0) is None else given or 0


def model_named(name: str | None, *books: Rulebook) -> Model | None:
    """What `--model` means: a model that the rules declare, a file that declares one, or a bundled one."""
    if name is None:
        return None
    for block in (block for book in books for block in book.document.models if block.name.text == name):
        return declare.declare(block)
    if not (name.endswith(".gsl") or os.path.isfile(name)):
        return declare.bundled(name.removeprefix(STANDARD))
    if not (blocks := load_document(name).models):
        raise GslError("this file declares no model", Place(name))
    return declare.declare(blocks[-1])


def fitting_model(books: Sequence[Rulebook]) -> Model:
    """The model that the rules declare; for shorthand `property_graph`; else the bundled one that fits best."""
    declared = {block.text: block for book in books for block in book.document.models}
    if len(declared) == 1:
        return declare.declare(*declared.values())
    with suppress(GslError):
        model = declare.bundled("property_graph")
        if not have_tuples([rule for book in books for rule in book.lower(model, Semantics())]):
            return model
    models = [*map(declare.declare, declared.values())] or [*map(declare.bundled, bundled_names())]
    fits = {model: fit for model in models if (fit := _fit(books, model)) is not None}
    if not fits:
        hint = "name one with --model to see why; `gsl models` lists their labels"
        raise GslError("the rules fit no model that is bundled or declared", Place(books[0].name), hint)
    return max(fits, key=fits.__getitem__)


def _fit(books: Sequence[Rulebook], model: Model) -> tuple[int, ...] | None:
    """A model fits better if its domains list more of the tuples' constants, and then if it is simpler."""
    try:
        constants = [c for book in books for rule in book.lower(model, Semantics()) for c in rule.constants]
    except GslError:
        return None
    labels = [
        ((model.edge_labels if of_edge else model.node_labels)[at], c.value) for of_edge, at, c in constants
    ]
    if any(column.refusal(value) for column, value in labels):
        return None
    listed = sum(isinstance(column.domain, tuple) and value is not None for column, value in labels)
    columns = (*model.node_labels, *model.edge_labels)
    return listed, -len(columns), -sum(column.domain == "id" for column in columns), model.name == "plain"


def have_tuples(rules: Sequence[Lowered]) -> bool:
    return any(reads_tuples(rule.program) for rule in rules)


def own_constraints(model: Model) -> list[Lowered]:
    """Those that say which of its graphs are well-formed."""
    book = Rulebook(model.name, parse_document(Source(f"the model {model.name}", model.text)))
    return [rule for rule in book.lower(model, Semantics()) if rule.rule.severity == "error"]


def needs_tuples(rules: Sequence[Lowered], vocabulary: Vocabulary) -> bool:
    """Whether the rules can see something that kinds, links and values do not build."""
    follows_steps = None in vocabulary.links or "root" in vocabulary.functions
    return (
        have_tuples(rules)
        or bool(vocabulary.functions & {"time", "text", *MARKUP_FUNCTIONS})
        or (follows_steps and vocabulary.model.defines_shorthand("step"))
    )
