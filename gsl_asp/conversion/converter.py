"""A graph in another model, or as the files of a format."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from gsl_asp.conversion.audit import Audit
from gsl_asp.conversion.content import Content
from gsl_asp.conversion.keys import Given
from gsl_asp.conversion.translation import translated
from gsl_asp.errors import GslError, Place
from gsl_asp.formats import registry, writers
from gsl_asp.formats.input import Hints, Input
from gsl_asp.graph.graph import Graph
from gsl_asp.models.declare import bundled
from gsl_asp.models.model import Model
from gsl_asp.output import write_files
from gsl_asp.reports.conversion import Account


class Converted(NamedTuple):
    graph: Graph  # as the files will be read, if there are any
    account: Account
    files: Mapping[str, Iterable[str] | bytes] = {}
    is_folder: bool = False

    def after(self, earlier: Converted) -> Converted:
        before, own = earlier.account, self.account
        return self._replace(account=Account(before.lost + own.lost, before.encoded + own.encoded))

    def refuse_losses(self) -> None:
        if self.account.lost:
            lost = "; ".join(loss.said("lose", "add") for loss in self.account.lost)
            raise GslError(
                f"the conversion would {lost}", Place(self.graph.name), "drop --strict to allow that"
            )

    def save(self) -> None:
        write_files(self.files, self.is_folder)


def to_model(graph: Graph | Converted, model: Model, keys: Sequence[Given] = ()) -> Converted:
    """The account goes on from that of an earlier step."""
    if isinstance(graph, Converted):
        return to_model(graph.graph, model, keys).after(graph)
    if model.text == graph.model.text and not keys:
        return Converted(graph, Account())
    source = Content(graph)
    result = translated(source, model, keys)
    audit = Audit(source, Content(result))
    return Converted(result, Account(tuple(audit.losses), tuple(audit.encoded)))


def to_files(
    graph: Graph | Converted,
    name: str,
    format: str | None = None,
    model: Model | None = None,
    keys: Sequence[Given] = (),
) -> Converted:
    """Nothing is written yet. The format is that of the name, and the model that of the format."""
    if isinstance(graph, Converted):
        return to_files(graph.graph, name, format, model, keys).after(graph)
    writer = writers.writer_for(name, format, (model or graph.model).name, model is not None)
    if writer.model is None:
        converted = to_model(graph, model or graph.model, keys)
        return converted._replace(files=writer.write(converted.graph, name).files)
    source, target = Content(graph), bundled(writer.model)
    is_ready = target.text == graph.model.text and not keys
    files, encoded = writer.write(graph if is_ready else translated(source, target, keys), name)
    contents = {file: own if isinstance(own, bytes) else "".join(own).encode() for file, own in files.items()}
    result = _read_back(contents, writer.format, graph, name)
    audit = Audit(source, Content(result))
    account = Account(tuple(audit.losses), (*encoded, *audit.encoded))
    return Converted(result, account, contents, is_folder=name not in contents)


def _hints(file: str, format: str) -> Hints:
    """So that the reader has nothing to guess."""
    has_tabs = format == "csv" and file.lower().removesuffix(".gz").endswith(".tsv")
    return Hints(delimiter="tab" if has_tabs else ",", decimal="none", date_order="none", header_line=1)


def _read_back(files: Mapping[str, bytes], format: str, source: Graph, name: str) -> Graph:
    (known,) = (each for each in registry.FORMATS if each.name == format)
    parts = [
        (known, Input(file, content, registry.by_suffix(file)[0], hints=_hints(file, format)))
        for file, content in files.items()
    ]
    try:
        graph: Graph = (
            known.load().read(parts[0][1]) if len(parts) == 1 else registry.read_together(parts, name)
        )
    except GslError as error:
        cause = (
            f"{source.name} cannot be written as {format}, since that would not be read back: {error.cause}"
        )
        raise GslError(cause, Place(name), "*.gsmm.json holds any graph") from None
    return graph
