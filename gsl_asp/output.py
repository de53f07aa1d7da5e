"""Writes a file whole or not at all."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Final, Self

from gsl_asp.errors import GslError, Place, as_gsl_error

_OPEN_ALREADY: Final = re.compile(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+")


def write_whole(name: str, chunks: Iterable[str]) -> None:
    """UTF-8, gzipped if the name ends in `.gz`. An old file stays until the new one is complete."""
    write_files({name: chunks})


def write_files(files: Mapping[str, Iterable[str] | bytes], makes_folder: bool = False) -> None:
    """No old file is replaced until all new ones are complete."""
    with ExitStack() as drafts:
        complete = []
        for name, content in files.items():
            chunks = [content] if isinstance(content, bytes) else map(_encoded, content)
            with _writing(name):
                if makes_folder:
                    Path(name).parent.mkdir(exist_ok=True)
                refuse_unwritable(name)
                if _is_stream(name):
                    with open(name, "ab") as file:
                        file.writelines(chunks)
                    continue
                path = Path(os.path.realpath(name))
                complete.append((name, drafts.enter_context(_draft(path, chunks)), path))
        for name, draft, path in complete:
            with _writing(name):
                draft.replace(path)


def refuse_unwritable(name: str) -> None:
    """So that a long run does not end with nowhere to put its result."""
    if os.path.isdir(name or "."):
        raise GslError("cannot write this file: is a directory", Place(name))
    with _writing(name):
        os.stat(os.path.dirname(name) or ".")
    if os.path.isfile(name) and not os.access(name, os.W_OK):  # POSIX would replace it all the same
        raise GslError("cannot write this file: it is read-only", Place(name))


def _is_stream(name: str) -> bool:
    """A pipe or a device cannot be replaced, and a log to which a shell redirects must not be."""
    return bool(_OPEN_ALREADY.fullmatch(name)) or (os.path.exists(name) and not os.path.isfile(name))


class Spool:
    """Text to be read again later. What does not fit in a megabyte goes to a temporary file without a name."""

    _failure: GslError | None = None

    def __enter__(self) -> Self:
        import tempfile

        self._file = tempfile.SpooledTemporaryFile(
            2**20, "w+", encoding="utf-8", errors="backslashreplace", newline=""
        )
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._file.close()

    def write(self, chunks: Iterable[str]) -> None:
        try:
            with _writing("a temporary file"):
                for chunk in chunks:  # `writelines` would look at the size only after the last
                    self._file.write(chunk)
        except Exception as error:
            self._failure = as_gsl_error(error)
            raise

    def __iter__(self) -> Iterator[str]:
        if self._failure:  # the text breaks off somewhere
            raise self._failure
        with _writing("a temporary file"):
            self._file.seek(0)
            yield from iter(lambda: self._file.read(2**16), "")


@contextmanager
def _writing(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise GslError(f"cannot write this file: {cause}", Place(name)) from None


def _encoded(chunk: str) -> bytes:
    return chunk.encode(errors="backslashreplace")  # the name of a file need not be Unicode


@contextmanager
def _draft(path: Path, chunks: Iterable[bytes]) -> Iterator[Path]:
    import gzip

    draft = path.with_name(f".{path.name[:50]}.{os.urandom(4).hex()}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there is no old file, or the drive has no modes
                draft.chmod(path.stat().st_mode)
            if path.suffix.lower() == ".gz":
                with gzip.GzipFile("", "wb", fileobj=file, mtime=0) as packed:
                    packed.writelines(chunks)
            else:
                file.writelines(chunks)
            file.flush()
            os.fsync(file.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
