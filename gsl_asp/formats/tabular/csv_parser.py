"""The standard library's CSV parser, without a limit on the length of a cell.

The limit is state of the module `_csv`. This is an instance of its own, so the host program keeps its limit.
"""

from __future__ import annotations

from importlib.util import find_spec, module_from_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _csv import Error, reader
else:
    _spec = find_spec("_csv")
    _own = module_from_spec(_spec)
    _spec.loader.exec_module(_own)
    _own.field_size_limit(2**31 - 1)
    Error, reader = _own.Error, _own.reader

__all__ = ["Error", "reader"]
