"""The first step of every format that is written in XML: decode the file, check it, and apply its DTD."""

from __future__ import annotations

from typing import NamedTuple

from gsl_asp.formats.input import Input
from gsl_asp.formats.xml.dtd import Expansion, expand, with_escaped_file_names
from gsl_asp.formats.xml.encoding import as_utf8
from gsl_asp.formats.xml.parser import Parser


class Checked(NamedTuple):
    data: bytes  # well-formed UTF-8 with LF and no DOCTYPE
    expansion: Expansion | None  # if the file has a DOCTYPE
    warnings: list[str]


def checked(source: Input) -> Checked:
    data, warnings = as_utf8(source)
    data, parser = with_escaped_file_names(data), Parser(source)
    parser.check(data)
    expansion = expand(data, parser)
    warnings += [f"the DTD `{name}` was not read: {why}" for name, why in parser.unread.items()]
    return Checked(expansion.data if expansion else data, expansion, warnings)
