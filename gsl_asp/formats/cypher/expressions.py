"""Parses Cypher's expressions. A constant is its value, and all else a tuple of an operator and operands."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any, Final, TypeAlias

from gsl_asp.errors import GslError
from gsl_asp.formats.cypher.functions import FUNCTIONS
from gsl_asp.formats.cypher.scanner import NAME, NUMBER, QUOTED, STRING, Scanner
from gsl_asp.values.spelling import read_number
from gsl_asp.values.types import NonFinite

Expression: TypeAlias = Any

MAX_DEPTH: Final = 100
TOO_DEEP: Final = f"this is nested deeper than the limit of {MAX_DEPTH} levels"

_WORDS: Final = {
    "TRUE": True,
    "FALSE": False,
    "NULL": None,
    "NAN": NonFinite.NAN,
    "INF": NonFinite.INFINITY,
    "INFINITY": NonFinite.INFINITY,
}
_NEGATION, _COMPARISON, _SIGN = 4, 5, 9
_STRENGTHS: Final = {
    "OR": 1,
    "XOR": 2,
    "AND": 3,
    **dict.fromkeys(("=", "<>", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **dict.fromkeys(("IN", "IS", "STARTS", "ENDS", "CONTAINS"), 6),
    **dict.fromkeys("+-", 7),
    **dict.fromkeys("*/%", 8),
    **dict.fromkeys(".[:", 10),
}
# Most of a large script is `key: "text",` or `key: 12,`. One match takes it, in place of four tokens.
_MEMBER: Final = re.compile(
    r"""\s*+(?:([^\W\d]\w*+)|`([^`]++)`)\s*+:\s*+"""
    r"""(?:(?:"([^"\\]*+)"|'([^'\\]*+)'|(-?[1-9][0-9]{0,17}|0))\s*+([,}])|(\{))?"""
)
_NEXT_MAP: Final = re.compile(r",\s*+\{")


class Record(dict[str, Any]):
    """A map within a list. What `UNWIND` makes of it is placed on its line."""

    __slots__ = ("line",)
    line: int


class ExpressionParser:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._names: dict[str, str] = {}  # so that a million maps share their keys

    def expression(self, depth: int = 0, strength: int = 0) -> Expression:
        self._check_depth(depth)
        return self._operations(self._operand(depth + 1), depth, strength)

    def _operations(self, left: Expression, depth: int, strength: int = 0) -> Expression:
        scanner, compared = self._scanner, False
        while (own := _STRENGTHS.get(scanner.token, 0)) > strength:
            depth += 1
            self._check_depth(depth)
            if scanner.at_command():
                break
            if scanner.token == ":":
                left = ("labelled", left, self.labels())
                continue
            operator = scanner.next()
            if operator == ".":
                left = (".", left, scanner.name())
            elif operator == "[":
                left = ("[", left, self.expression(depth))
                scanner.expect("]")
            elif operator == "IS":
                left = ("NOT", ("null", left)) if scanner.take("NOT") else ("null", left)
                scanner.expect("NULL")
            else:
                if operator in ("STARTS", "ENDS"):
                    scanner.expect("WITH")
                if compared and own == _COMPARISON:
                    raise scanner.error("a chain of comparisons is not understood", "join them with AND")
                left = (operator, left, self.expression(depth, own))
            compared = own == _COMPARISON
        return left

    def labels(self) -> list[str]:
        scanner, labels = self._scanner, list[str]()
        while (scanner.token == ":" and not scanner.at_command()) or (labels and scanner.token == "&"):
            scanner.next()
            labels.append(self._shared(scanner.name()))
        return labels

    def map(self, depth: int = 0) -> Expression:
        found, end = self._members({}, self._scanner.end, depth)
        self._scanner.seek(end)
        return found

    def _members(self, members: dict[str, Any], at: int, depth: int) -> tuple[Expression, int]:
        """The map whose `{` ends at a position, and its end. The scanner is moved only where it is needed."""
        scanner, text, constant, mark = self._scanner, self._scanner.text, True, ","
        if depth > MAX_DEPTH:
            scanner.seek(at)
            self._check_depth(depth)
        while mark == ",":
            if found := _MEMBER.match(text, at):
                word, quoted, double, single, digits, mark, opener = found.groups()
                key, at = self._names.setdefault(word or quoted, word or quoted), found.end()
                if mark:
                    members[key] = int(digits) if digits else single if double is None else double
                    continue
                if opener:
                    value, at = self._members({}, at, depth + 1)
                    if type(value) is dict and (mark := text[at : at + 1]) in (",", "}"):
                        members[key], at = value, at + 1
                        continue
                scanner.seek(at)
                value = self._operations(value, depth) if opener else self.expression(depth)
            else:
                scanner.seek(at)
                if scanner.token == "}" and not members:
                    return members, scanner.end
                key = scanner.name()
                scanner.expect(":")
                value = self.expression(depth)
            members[key], mark, at = value, scanner.token, scanner.end
            constant &= type(value) is not tuple
            if mark not in (",", "}"):
                raise scanner.unexpected("`,` or `}`")
        return members if constant else ("map", members), at

    def _records(self, items: list[Expression], depth: int) -> None:
        """Appends maps for as long as one follows the other."""
        scanner, at = self._scanner, self._scanner.end
        while True:
            record = Record()
            record.line = scanner.line(at)
            item, at = self._members(record, at, depth + 1)
            if not (following := _NEXT_MAP.match(scanner.text, at)):
                break
            items.append(item)
            at = following.end()
        scanner.seek(at)
        items.append(self._operations(item, depth))

    def _shared(self, name: str) -> str:
        return self._names.setdefault(name, name)

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self._scanner.error(TOO_DEEP)

    def _operand(self, depth: int) -> Expression:
        scanner = self._scanner
        token, kind = scanner.token, scanner.kind
        if token == "{":
            return self.map(depth)
        if kind == STRING:
            return scanner.string()
        if kind == NUMBER:
            return self._number()
        if token == "[":
            items = self._items("]", depth)
            return ("list", items) if tuple in map(type, items) else items
        if token in _WORDS:
            return _WORDS[scanner.next()]
        if scanner.take("NOT"):
            return ("NOT", self.expression(depth, _NEGATION))
        if scanner.take("CASE"):
            return self._case(depth)
        if kind in (NAME, QUOTED):
            return self._variable_or_call(depth)
        if token in ("-", "+"):
            scanner.next()
            operand = self.expression(depth, _SIGN)
            if token == "-" and operand is NonFinite.INFINITY:
                return NonFinite.NEGATIVE_INFINITY
            sign = -1 if token == "-" else 1
            return sign * operand if type(operand) in (int, Fraction) else ("*", sign, operand)
        if scanner.take("$"):
            return ("$", scanner.next() if scanner.kind == NUMBER else scanner.name())
        if scanner.take("("):
            inner = self.expression(depth)
            scanner.expect(")")
            return inner
        raise scanner.unexpected("a value")

    def _number(self) -> Expression:
        text = self._scanner.token.replace("_", "")
        try:
            if text[:2] in ("0x", "0o") or (text[0] == "0" and text.isdigit()):
                number: Any = int(text, 16 if text[:2] == "0x" else 8)
                if number > 2**63:
                    raise GslError("a number is too large for Cypher")
            else:
                number = read_number(text)
        except ValueError:
            raise self._scanner.unexpected("a number, which is octal if it starts with 0") from None
        except GslError as error:
            raise self._scanner.error(error.cause) from None
        self._scanner.next()
        return number

    def _items(self, closer: str, depth: int) -> list[Expression]:
        scanner, items = self._scanner, list[Expression]()
        scanner.next()
        while items or scanner.token != closer:
            if scanner.token == "{":
                self._records(items, depth)
            else:
                items.append(self.expression(depth))
            if not scanner.take(","):
                break
        if not scanner.take(closer):
            raise scanner.unexpected(f"`,` or `{closer}`")
        return items

    def _variable_or_call(self, depth: int) -> Expression:
        scanner, start = self._scanner, self._scanner.start
        names = [scanner.name()]
        while len(names) < MAX_DEPTH and scanner.take("."):
            names.append(scanner.name())
        if scanner.token != "(":
            found: Expression = ("variable", names[0])
            for key in names[1:]:
                found = (".", found, key)
            return found
        name = ".".join(names)
        if name.lower() not in FUNCTIONS:
            scanner.seek(start)
            raise scanner.error(f"the function `{name}` is not understood")
        return ("call", name.lower(), self._items(")", depth))

    def _case(self, depth: int) -> Expression:
        scanner, branches = self._scanner, []
        subject = True if scanner.token == "WHEN" else self.expression(depth)
        while scanner.take("WHEN"):
            condition = self.expression(depth)
            scanner.expect("THEN")
            branches.append((condition, self.expression(depth)))
        otherwise = self.expression(depth) if scanner.take("ELSE") else None
        scanner.expect("END")
        return ("case", subject, branches, otherwise)
