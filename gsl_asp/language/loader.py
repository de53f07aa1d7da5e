"""Reads a `.gsl` file together with everything that it imports."""

from __future__ import annotations

import codecs
from pathlib import Path

from gsl_asp.errors import GslError, Place, suggestion, unreadable
from gsl_asp.language import syntax
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source

STANDARD = "std:"
MAX_IMPORT_DEPTH = 50

_BUNDLED = Path(__file__).parent.parent / "models"


def bundled_names() -> list[str]:
    return sorted(path.stem for path in _BUNDLED.glob("*.gsl"))


def load_document(name: str) -> syntax.Document:
    """`name` is a path, or `std:NAME`."""
    path = _locate(name, Path())
    return with_imports(parse_document(_read(path, name)), path.parent, path)


def with_imports(own: syntax.Document, folder: Path, path: Path | None = None) -> syntax.Document:
    """The items of all imported files, each file once, and then the document's own. Graphs are not imported."""
    seen = {path.resolve()} if path else set()
    documents: list[syntax.Document] = []

    def visit(document: syntax.Document, folder: Path, depth: int) -> None:
        for word in document.imports:
            try:
                found = _locate(word.text, folder)
                if found.resolve() in seen:
                    continue
                imported = _read(found, word.text if word.text.startswith(STANDARD) else str(found))
            except GslError as error:
                if error.place.line:
                    raise
                raise word.span.error(f"cannot import {word.text}: {error.cause}", error.hint) from None
            if depth >= MAX_IMPORT_DEPTH:
                raise word.span.error(f"imports are nested deeper than the limit of {MAX_IMPORT_DEPTH}")
            seen.add(found.resolve())
            visit(parse_document(imported), found.parent, depth + 1)
        documents.append(document)

    visit(own, folder, 0)
    return syntax.Document(
        constraints=tuple(rule for document in documents for rule in document.constraints),
        stages=tuple(stage for document in documents for stage in document.stages),
        defines=tuple(define for document in documents for define in document.defines),
        graphs=documents[-1].graphs,
        models=tuple(model for document in documents for model in document.models),
        schemas=tuple(schema for document in documents for schema in document.schemas),
    )


def decode(content: bytes, name: str) -> Source:
    """GSL is UTF-8, or UTF-16 with a byte-order mark, with any line ends."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        place = Place(name, content.count(b"\n", 0, error.start) + 1)
        raise GslError("this line is not UTF-8 text", place, "save the file as UTF-8") from None
    if "\0" in text[:2]:
        raise GslError("this is not UTF-8 text; it may be UTF-16", Place(name, 1), "save the file as UTF-8")
    return Source.of(name, text)


def _locate(name: str, folder: Path) -> Path:
    if "\0" in name:
        raise GslError("a file name cannot hold a NUL", Place(name))
    if not name.startswith(STANDARD):
        return folder / name
    model, known = name.removeprefix(STANDARD), bundled_names()
    if model not in known:
        hint = suggestion(model, known, f"the bundled models are {', '.join(known)}")
        raise GslError(f"no bundled model is called `{model}`", Place(name), hint)
    return _BUNDLED / f"{model}.gsl"


def _read(path: Path, name: str) -> Source:
    try:
        return decode(path.read_bytes(), name)
    except OSError as error:
        raise unreadable(error, name) from None
