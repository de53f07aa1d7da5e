"""String literals, and the formulae inside a message."""

from __future__ import annotations

import json
import re

from gsl_asp.language.source import Span

_MESSAGE_SIGNS = re.compile(r"\{\{|\}\}|\{")
_FORMULA_SIGNS = re.compile(r'"(?:[^"\\]|\\.)*"|`[^`]*`|[{}]')


def unquote(token: str, span: Span) -> str:
    if token.startswith("r"):
        return token[2:-1]
    try:
        text: str = json.loads(token, strict=False)
        text.encode()
    except json.JSONDecodeError as error:
        at = span.start + token.rfind("\\", 0, error.pos + 1)
        hint = r'write a backslash as `\\`, or use a raw string: r"\d+"'
        raise Span(span.source, at, at + 2).error("this is no escape", hint) from None
    except UnicodeEncodeError:
        raise span.error("this string holds half of a surrogate pair", "write the character itself") from None
    return text


def split_message(token: str, span: Span) -> list[str | tuple[str, Span]]:
    """The plain stretches of a message, and the text and span of each formula between them."""
    text = unquote(token, span)
    offset = span.start + token.index('"') + 1
    exact = span.source.text.startswith(text, offset)
    parts: list[str | tuple[str, Span]] = []
    at = 0
    while sign := _MESSAGE_SIGNS.search(text, at):
        parts.append(text[at : sign.start()])
        at = sign.end()
        if sign[0] != "{":
            parts.append(sign[0][0])
            continue
        end = _closing_brace(text, at)
        if end is None:
            raise span.error("a `{` in this message is never closed", "write `{{` for a brace")
        parts.append((text[at:end], Span(span.source, offset + at, offset + end) if exact else span))
        at = end + 1
    return [*parts, text[at:]]


def _closing_brace(text: str, start: int) -> int | None:
    depth = 1
    for sign in _FORMULA_SIGNS.finditer(text, start):
        depth += (sign[0] == "{") - (sign[0] == "}")
        if depth == 0:
            return sign.start()
    return None
