"""Models side by side: the paper's Table 1, computed from their declarations."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place
from gsl_asp.language import syntax
from gsl_asp.language.loader import STANDARD, load_document
from gsl_asp.models.declare import declare
from gsl_asp.models.model import Column, Model
from gsl_asp.reports.text import table_text
from gsl_asp.reports.values import Json, binding, to_json
from gsl_asp.values.spelling import show

_WIDEST_CELL: Final = 36


class Parameters(NamedTuple):
    model: Model
    constraints: Sequence[syntax.Rule]
    file: str  # that declares it

    def labels(self) -> dict[str, tuple[Column, ...]]:
        return {"node": self.model.node_labels, "edge": self.model.edge_labels}

    def features(self) -> dict[str, bool]:
        domains = {label.domain for label in (*self.model.node_labels, *self.model.edge_labels)}
        return {
            "identifiers": "id" in domains,
            "order": "order" in domains or self.model.defines_shorthand("position"),
            "time": "interval" in domains or self.model.defines_shorthand("time"),
        }

    def to_dict(self) -> dict[str, object]:
        return {
            "name": self.model.name,
            **{f"{part}_labels": list(map(_as_json, own)) for part, own in self.labels().items()},
            **self.features(),
            "constraints": [rule.name.text for rule in self.constraints],
        }


def parameters(name: str) -> list[Parameters]:
    """Of a bundled model, or of each model that a file declares, or else imports."""
    is_file = name.lower().endswith(".gsl") or os.path.basename(name) != name
    source = name if is_file or name.startswith(STANDARD) else STANDARD + name
    blocks = load_document(source).models
    if not blocks:
        raise GslError("there is no `model` block in this file", Place(name), "`gsl show` tells of data")
    own = [block for block in blocks if _file(block) == source]
    # As in `gsl check`, the models that a file imports bring their constraints along.
    imported = [rule for block in blocks[: -len(own)] for rule in block.constraints]
    return [
        Parameters(declare(block), [*imported, *block.constraints], _file(block)) for block in own or blocks
    ]


def _file(block: syntax.ModelBlock) -> str:
    return block.name.span.source.name


def list_text(models: Sequence[Parameters]) -> Iterator[str]:
    def written(labels: Sequence[Column]) -> str:
        return f"<{', '.join(label.name for label in labels)}>"

    rows = [[each.model.name, *map(written, each.labels().values())] for each in models]
    return table_text([["model", "node", "edge"], *rows])


def comparison_text(models: Sequence[Parameters]) -> Iterator[str]:
    columns = list(map(_sections, models))
    rows = (
        row
        for title in columns[0]
        for row in zip_longest([title], *(column[title] for column in columns), fillvalue="")
    )
    return table_text(list(rows))


def _sections(each: Parameters) -> dict[str, list[str]]:
    return {
        "model": [each.model.name],
        **{f"{part} labels": [str(len(own)), *_domains(own)] for part, own in each.labels().items()},
        **{feature: ["yes" if has else "no"] for feature, has in each.features().items()},
        "constraints": [str(len(each.constraints)), *(rule.name.text for rule in each.constraints)],
    }


def _domains(labels: Sequence[Column]) -> Iterator[str]:
    """A line for each label, and more where it lists many values."""
    for name, domain in labels:
        first, *rest = [domain] if isinstance(domain, str) else map(show, domain or [None])
        line = f"{name}: {first}"
        for word in rest:
            if len(line) + len(word) + 2 > _WIDEST_CELL:
                yield f"{line},"
                line = f"  {word}"
            else:
                line += f", {word}"
        yield line


def _as_json(label: Column) -> Json:
    name, domain = label
    return {
        "name": name,
        "domain": domain if isinstance(domain, str) else [to_json(binding(v)) for v in domain],
    }
