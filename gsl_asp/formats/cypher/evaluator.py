"""The value of a Cypher expression in a row."""

from __future__ import annotations

import operator
import uuid
from collections.abc import Callable
from datetime import UTC, date, datetime
from fractions import Fraction
from itertools import count
from typing import Any, Final, TypeAlias

from gsl_asp.errors import GslError
from gsl_asp.formats.cypher.expressions import MAX_DEPTH, Expression, Record
from gsl_asp.formats.cypher.functions import FUNCTIONS
from gsl_asp.formats.cypher.store import Element, Store
from gsl_asp.formats.writing import digits
from gsl_asp.values.spelling import from_float, show
from gsl_asp.values.types import NonFinite

Row: TypeAlias = dict[Any, Any]

_ORDERS: Final = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TEXT_TESTS: Final[dict[str, Callable[[str, str], bool]]] = {
    "STARTS": str.startswith,
    "ENDS": str.endswith,
    "CONTAINS": operator.contains,
}
_NUMBERS: Final = (int, Fraction)
_CHARACTERS_IN_A_STEP: Final = 16  # of a text that is made
_CHARACTERS_READ_IN_A_STEP: Final = 256
_OPERATION: Final = 0.25  # steps


class UnboundError(GslError):
    """A variable has no value, or not yet."""


class Evaluator:
    def __init__(self, store: Store, warn: Callable[[str], None]) -> None:
        self.parameters: dict[str, Any] = {}
        self._store, self._warn = store, warn
        self._now, self._serial = datetime.now(UTC), count(1)

    def value(self, expression: Expression, row: Row) -> Any:
        if type(expression) is not tuple:
            return expression
        word, first = expression[0], expression[1]
        if word == "variable":
            if first not in row:
                raise UnboundError(f"the variable `{first}` is not defined", hint="a `;` ends all variables")
            return row[first]
        if word == ".":
            holder = self.value(first, row)
            return holder.get(expression[2]) if isinstance(holder, dict) else _member(holder, expression[2])
        if word == "map":
            members, flat = type(first)(first), True
            for key, member in first.items():
                members[key] = member = self.value(member, row)
                flat &= not isinstance(member, (list, dict))
            if type(first) is Record:
                members.line = first.line
            self._store.spend(len(members) // 2)
            return members if flat else self.weighed(members)
        if word == "list":
            return self.weighed([self.value(item, row) for item in first])
        if word == "call":
            return self._call(first, [self.value(argument, row) for argument in expression[2]])
        if word == "$":
            if first not in self.parameters:
                raise GslError(f"the parameter ${first} has no value", hint=f"set it: :param {first} => ...")
            return self.parameters[first]
        found = self.value(first, row)
        if word == "case":
            fitting = (
                then for when, then in expression[2] if self._binary("=", found, self.value(when, row))
            )
            return self.value(next(fitting, expression[3]), row)
        if word == "null":
            return found is None
        if word == "NOT":
            return None if truth(found) is None else not found
        if word == "labelled":
            return found and set(expression[2]) <= set(element(found).labels)
        return self._binary(word, found, self.value(expression[2], row))

    def weighed(self, value: Any, storing: bool = False) -> Any:
        """Each part of a value is a step, so that none can double unnoticed."""
        level = [value]
        for _ in range(MAX_DEPTH + 2):
            if storing and Element in map(type, level):
                raise GslError("a node or relationship cannot be the value of a property")
            inner = [item for item in level if isinstance(item, (list, dict))]
            if not inner:
                return value
            self._store.spend(sum(map(len, inner)))
            level = [part for item in inner for part in (item.values() if isinstance(item, dict) else item)]
        raise GslError(f"a value is nested deeper than the limit of {MAX_DEPTH} levels")

    def _call(self, name: str, arguments: list[Any]) -> Any:
        self._operate(*arguments)
        if name == "coalesce":
            return next((argument for argument in arguments if argument is not None), None)
        if name == "exists" and len(arguments) == 1:
            return arguments[0] is not None
        if not arguments and (made_up := self._made_up(name)) is not None:
            return made_up
        if None in arguments:
            return None
        try:
            found = FUNCTIONS[name](*arguments)  # type: ignore[misc]
            if isinstance(found, range | list | str):
                self._store.spend(len(found) // (_CHARACTERS_IN_A_STEP if isinstance(found, str) else 1))
        except (TypeError, ValueError, KeyError, OverflowError):
            raise GslError(
                f"{name}() cannot take {', '.join(map(described, arguments)) or 'nothing'}"
            ) from None
        return list(found) if isinstance(found, range) else found

    def _made_up(self, name: str) -> Any:
        if name == "randomuuid":
            self._warn("randomUUID() is read as a serial number in the form of a UUID")
            return str(uuid.UUID(int=next(self._serial), version=4))
        now = self._now
        times = {"timestamp": int(now.timestamp() * 1000), "date": now.date(), "datetime": now}
        found = times.get(name.removeprefix("local"))
        if found is not None:
            self._warn(f"{name}() is the time at which the script is read, so it differs from run to run")
        return found

    def _operate(self, *operands: Any) -> None:
        characters = sum(len(operand) for operand in operands if type(operand) is str)
        self._store.spend(_OPERATION * (1 + len(operands) // 4) + characters // _CHARACTERS_READ_IN_A_STEP)

    def _equal(self, left: Any, right: Any) -> bool | None:
        """As in Cypher, a null within a list or map leaves it open, and NaN equals nothing."""
        if left is None or right is None:
            return None
        if isinstance(left, dict) and isinstance(right, dict) and left.keys() == right.keys():
            left, right = list(left.values()), [right[key] for key in left]
        if isinstance(left, list) and isinstance(right, list) and len(left) == len(right):
            self._store.spend(_OPERATION * len(left))
            results = set(map(self._equal, left, right))
            return False if False in results else None if None in results else True
        if isinstance(left, list | dict) or left is NonFinite.NAN:
            return False
        return (type(left) is bool) == (type(right) is bool) and bool(left == right)

    def _binary(self, word: str, left: Any, right: Any) -> Any:
        self._operate(left, right)
        if word in ("AND", "OR"):
            both, decisive = (truth(left), truth(right)), word == "OR"
            return decisive if decisive in both else None if None in both else not decisive
        if word == "IN" and isinstance(right, list):
            self._store.spend(len(right))
            results = [self._equal(left, item) for item in right]
            return True if True in results else None if None in results else False
        if left is None or right is None:
            return None
        if word in ("=", "<>", "!="):
            equal = self._equal(left, right)
            return None if equal is None else equal == (word == "=")
        if word == "XOR":
            return truth(left) != truth(right)
        numbers = type(left) in _NUMBERS and type(right) in _NUMBERS
        if word in _ORDERS and not isinstance(left, list):
            ordered = numbers or (type(left) is type(right) and isinstance(left, str | bool | date))
            return _ORDERS[word](left, right) if ordered else None
        if word in _TEXT_TESTS:
            return _TEXT_TESTS[word](left, right) if type(left) is type(right) is str else None
        if word == "[" and isinstance(left, list) and type(right) is int:
            return left[right] if -len(left) <= right < len(left) else None
        if word == "[" and isinstance(right, str):
            return _member(left, right)
        if word in "+-*/%" and numbers:
            return _arithmetic(word, left, right)
        if word == "+" and (isinstance(left, list) or isinstance(right, list)):
            return self.weighed([*as_list(left), *as_list(right)])
        if word == "+" and {type(left), type(right)} <= {str, *_NUMBERS}:
            text = digits(left) + digits(right)
            self._store.spend(len(text) // _CHARACTERS_IN_A_STEP)
            return text
        raise GslError(f"`{word}` is not understood for {described(left)} and {described(right)}")


def _arithmetic(word: str, left: Any, right: Any) -> Any:
    """As in Cypher: with integers of 64 bits, or else with floats."""
    if word in "/%" and not right:
        raise GslError("a number is divided by zero")
    if word in "/%":
        quotient = Fraction(left) / right
        exact = quotient if word == "/" else left - int(quotient) * right
    else:
        exact = {"+": operator.add, "-": operator.sub, "*": operator.mul}[word](left, right)
    whole = type(left) is type(right) is int
    if abs(exact) >= (2**63 if whole else 10**308):
        raise GslError("a number is too large for Cypher")
    return int(exact) if whole else from_float(float(exact))


def _member(holder: Any, key: str) -> Any:
    if isinstance(holder, dict):
        return holder.get(key)
    if holder is not None and type(holder) is not Element:
        raise GslError(f"`.{key}` is not understood for {described(holder)}")
    return holder and holder.properties.get(key)


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def as_map(value: Any) -> dict[str, Any]:
    if isinstance(value, dict):
        return value
    if not isinstance(value, Element):
        raise GslError(f"expected a map of properties, but found {described(value)}")
    return dict(value.properties)


def truth(value: Any) -> bool | None:
    if value is not None and type(value) is not bool:
        raise GslError(f"expected true or false, but found {described(value)}")
    return value


def element(value: Any) -> Element:
    if type(value) is not Element:
        raise GslError(f"expected a node or relationship, but found {described(value)}")
    return value


def described(value: Any) -> str:
    if isinstance(value, Element):
        return "a relationship" if value.ends else "a node"
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "this map"
    return show(value)[:60]
