"""From a `model` block to a `Model`. The bundled models come the same way as a user's."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from gsl_asp.errors import GslError, suggestion
from gsl_asp.language import syntax
from gsl_asp.language.loader import STANDARD, bundled_names, load_document
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source
from gsl_asp.models.model import (
    ANNOTATION_DOMAINS,
    BUILDS,
    LABEL_DOMAINS,
    SHORTHAND,
    Column,
    Model,
    columns,
)
from gsl_asp.values.literals import literal

_NAME_OPTIONS = ("namespaces", "families", "ignore_case", "paths")


@cache
def bundled(name: str) -> Model:
    """Raises a `GslError` with a hint if there is no such model."""
    return declare(load_document(STANDARD + name).models[-1])


def from_text(text: str, name: str) -> Model:
    """The model that `Model.text` declares."""
    document = parse_document(Source(name, text))
    if len(document.models) != 1:
        raise GslError(f"an embedded model must be one `model` block, but there are {len(document.models)}")
    if document != syntax.Document(models=document.models, constraints=document.models[0].constraints):
        raise GslError("an embedded model must be a `model` block with nothing but prefixes beside it")
    return declare(document.models[0])


def named(word: syntax.Word, document: syntax.Document) -> Model:
    """The model that a document means by a name: its own, or else a bundled one."""
    own = [block for block in document.models if block.name.text == word.text]
    if len(own) > 1:
        raise own[1].name.span.error(f"the model `{word.text}` is declared twice")
    if own:
        return declare(own[0])
    if word.text not in bundled_names():
        known = [*bundled_names(), *(block.name.text for block in document.models)]
        hint = suggestion(
            word.text, known, f"use one of {', '.join(known)}, or import the file that declares it"
        )
        raise word.span.error(f"no model is called `{word.text}`", hint)
    return bundled(word.text)


def declare(block: syntax.ModelBlock) -> Model:
    node_labels = columns(block.node_labels, LABEL_DOMAINS)
    edge_labels = columns(block.edge_labels, LABEL_DOMAINS)
    annotations = {name.text: columns(declared, ANNOTATION_DOMAINS) for name, declared in block.annotations}
    for name, _ in block.annotations:
        domains = [column.domain for column in annotations[name.text]]
        if domains.count("link") > 1 or domains.count("link") == len(domains):
            raise name.span.error("an annotation needs a column that is no link, and has one link at most")
    for word in block.names:
        if word.text not in _NAME_OPTIONS:
            raise word.span.error(f"`{word.text}` is no option of names", f"write {', '.join(_NAME_OPTIONS)}")
    _check_heads(block.defines, SHORTHAND, closed=False)
    _check_heads(block.builds, BUILDS, closed=True)

    own = {*annotations, *(define.head.name.text for define in block.defines)}
    default = _default_shorthand(block.name.text, node_labels, edge_labels)
    options = {word.text for word in block.names}
    return Model(
        block.name.text,
        node_labels,
        edge_labels,
        annotations,
        block.defines + tuple(define for define in default.defines if define.head.name.text not in own),
        block.builds + tuple(build for build in default.builds if build.head.name.text not in own),
        "namespaces" in options or "families" in options,
        "families" in options,
        "ignore_case" in options,
        "paths" in options,
        block.text,
        block.name.span.source.name.startswith(STANDARD),
    )


def _check_heads(
    defines: tuple[syntax.Define, ...], known: Mapping[str, tuple[str, ...]], closed: bool
) -> None:
    for name, arguments, span in (define.head for define in defines):
        if name.text in known and len(arguments) != len(known[name.text]):
            hint = f"write {name.text}({', '.join(known[name.text])})"
            raise span.error(f"`{name.text}` has {len(known[name.text])} parameters", hint)
        if closed and name.text not in known:
            raise name.span.error(f"`{name.text}` cannot be built", f"a model builds {', '.join(known)}")


def _default_shorthand(name: str, nodes: tuple[Column, ...], edges: tuple[Column, ...]) -> syntax.ModelBlock:
    """Every node is an entity, the label `name` is its kind or a link's name, and every label is a key."""
    lines = ["define entity(n) { match (n <>) }", "build entity(n, id) { require (n <>) }"]

    def both(head: str, pattern: str) -> None:
        lines.extend([f"define {head} {{ match {pattern} }}", f"build {head} {{ require {pattern} }}"])

    if any(column.name == "name" for column in nodes):
        both("kind(n, k)", "(n <name: k>)")
    if any(column.name == "name" for column in edges):
        both("link(e, a, name, b)", "(a)-[e <name: name>]->(b)")
    else:
        both("link(e, a, null, b)", "(a)-[e <>]->(b)")
    for labels, pattern in (nodes, "(n <`{}`: v>)"), (edges, "()-[n <`{}`: v>]->()"):
        for column in labels:
            both(f"value(n, n, {literal(column.name)}, v)", pattern.format(column.name.replace("`", "``")))
    text = "model default {\n" + "\n".join(lines) + "\n}"
    return parse_document(Source(f"the default shorthand of {name}", text)).models[0]
