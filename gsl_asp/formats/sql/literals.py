"""The value of a cell or an expression. Literals are read here, and all else through sqlglot's trees."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from enum import Enum
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, Final

from gsl_asp.errors import GslError, Place
from gsl_asp.formats.sql.dialects import POSTGRESQL, Dialect, brief
from gsl_asp.formats.sql.readings import reading
from gsl_asp.formats.sql.sqlite_values import binary
from gsl_asp.values.spelling import from_float, read_number, write
from gsl_asp.values.types import NonFinite, Text, Value

if TYPE_CHECKING:
    from sqlglot import exp


class Default(Enum):
    """A cell that leaves its value to the column."""

    DEFAULT = "DEFAULT"


_LARGEST: Final = 20_000_000  # characters in all operands; generated columns could double it again and again
_CONTROLS: Final = {"b": "\b", "n": "\n", "r": "\r", "t": "\t"}
_MYSQL_ESCAPES: Final = _CONTROLS | {"0": "\0", "Z": "\x1a", "%": "\\%", "_": "\\_"} | {c: c for c in "\\'\""}
_POSTGRESQL_ESCAPES: Final = _CONTROLS | {"f": "\f", "v": "\v"}
_MYSQL_ESCAPE: Final = re.compile(r"\\(.)|''", re.DOTALL)
_BYTE: Final = r"\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2}"
_COPY_ESCAPE: Final = re.compile(rf"\\([^0-7x])|((?:{_BYTE})+)|\\x")
_STRING_ESCAPE: Final = re.compile(rf"\\([^0-7xuU])|((?:{_BYTE})+)|(?:\\u\w{{4}}|\\U\w{{8}})+|\\x|''")
_HEX: Final = re.compile(r"(?:_binary\s*)?(?:0x([0-9a-f]*)|x'([0-9a-f]*)')", re.IGNORECASE)
_CAST: Final = re.compile(r"CAST\((N?'[^']*'|[-\d.]+) AS (\w+(?:\([\d, ]+\))?)\)", re.IGNORECASE)
_NOW: Final = re.compile(
    r"\(*((current_timestamp|localtimestamp|now|get(utc)?date|sys(utc)?datetime)(\s*\(\d?\))?"
    r"|datetime\('now'\)|(?P<day>current_date|curdate\(\)|date\('now'\)))\)*",
    re.IGNORECASE,
)


def copied_value(cell: str) -> str | None:
    """A cell of PostgreSQL's `COPY`."""
    if "\\" not in cell:
        return cell
    return None if cell == r"\N" else _COPY_ESCAPE.sub(_postgresql_escape, cell)


def _postgresql_escape(found: re.Match[str]) -> str:
    if found[1]:
        return _POSTGRESQL_ESCAPES.get(found[1], found[1])
    if found[2]:
        codes = (int(code[1:], 16) if code[0] == "x" else int(code, 8) for code in found[2].split("\\")[1:])
        return bytes(code & 0xFF for code in codes).decode(errors="surrogateescape")
    return found[0][1] if len(found[0]) == 2 else _code_points(found[0])


def _code_points(escapes: str) -> str:
    try:
        return escapes.encode().decode("unicode_escape").encode("utf-16", "surrogatepass").decode("utf-16")
    except UnicodeError:
        raise GslError(f"the escape `{brief(escapes)}` is no character") from None


@cache
def _string_pattern(dialect: Dialect) -> re.Pattern[str]:
    return re.compile(rf"([NnEe]?|_(?:binary|utf8\w*|latin1|ascii) ?)({dialect.string})", re.DOTALL)


class Literals:
    """Reads the cells of one dialect. `warn` hears of values that the database may not have."""

    def __init__(self, dialect: Dialect, warn: Callable[[str], None]) -> None:
        self._dialect = dialect
        self._warn = warn
        self._string = _string_pattern(dialect).fullmatch
        self._now = datetime.now(UTC).replace(microsecond=0)
        truth = (1, 0) if dialect.is_sqlite or dialect.is_mysql else (True, False)
        self._words: dict[str, Value] = {"NULL": None, "TRUE": truth[0], "FALSE": truth[1]}
        if dialect.is_sqlite:  # as older versions dump them
            self._words |= {"INF": NonFinite.INFINITY, "-INF": NonFinite.NEGATIVE_INFINITY}

    def cell(self, text: str) -> Value | Default:
        text = text.strip()
        if text.isdigit() and text.isascii() and len(text) < 19:
            return int(text)
        if found := self._string(text):
            return self._unquoted(found[1], found[2][1:-1])
        if (number := self._number(text)) is not None:
            return number
        return Default.DEFAULT if text.upper() == "DEFAULT" else self._other(text)

    def text_cell(self, text: str) -> Value | Default:
        """In a column of text, `1.50` keeps its zero."""
        value = self.cell(text)
        return text.strip() if type(value) is Fraction and re.fullmatch(r"\s*-?\d+\.\d+\s*", text) else value

    def _unquoted(self, prefix: str, body: str) -> Value:
        if "\\" not in body or not (self._dialect.backslashes or prefix in ("e", "E")):
            body = body.replace("''", "'")
        elif self._dialect.is_mysql:
            body = _MYSQL_ESCAPE.sub(self._mysql_escape, body)
        else:
            body = _STRING_ESCAPE.sub(_postgresql_escape, body)
        return binary(body.encode(errors="surrogateescape")) if prefix.startswith("_b") else body

    def _mysql_escape(self, found: re.Match[str]) -> str:
        if found[1] and found[1] not in _MYSQL_ESCAPES:
            self._warn(
                f"the backslash in `{found[0]}` escapes nothing and is kept, where MySQL would drop it"
            )
        return _MYSQL_ESCAPES.get(found[1], found[0]) if found[1] else "'"

    def _number(self, text: str) -> Value:
        number = read_number(text)
        if (
            self._dialect.is_sqlite
            and number is not None
            and (type(number) is not int or not -(2**63) <= number < 2**63)
        ):
            return from_float(float(text))  # SQLite dumps 0.99 as 0.98999999999999999111
        return number

    def _other(self, text: str) -> Value:
        if text.upper() in self._words:
            return self._words[text.upper()]
        if found := _HEX.fullmatch(text):
            if self._dialect.is_sqlite and found[1]:
                if (number := int(found[1], 16)) >> 64:
                    raise GslError(f"`{brief(text)}` does not fit in 64 bits")
                return number - (number >> 63 << 64)
            digits = found[1] or found[2] or ""
            return binary(bytes.fromhex("0" * (len(digits) % 2) + digits))
        if (found := _CAST.fullmatch(text)) and self._dialect.is_sqlserver:  # in every row that it scripts
            value = self.cell(found[1])
            return None if isinstance(value, Default) else reading(found[2], self._dialect).convert(value)
        if found := _NOW.fullmatch(text):
            self._warn(f"`{text}` is taken as the time of reading, so the verdicts may change with it")
            return self._now.date() if found["day"] else self._now
        if not text:
            raise GslError("a value is missing between two commas")
        return self.evaluate(self._dialect.parse(text, Place()), {}, text)

    def evaluate(self, tree: exp.Expr, row: Mapping[str, Value], text: str) -> Value:
        """`row` has the values of columns, by their names in lower case."""
        try:
            return self._value(tree, row, text)
        except (NotImplementedError, TypeError, ValueError, OverflowError, RecursionError):
            hint = (
                "only constants are read; load the script into its database, and check that or a dump of it"
            )
            raise GslError(f"the value of `{brief(text)}` cannot be worked out", hint=hint) from None

    def _value(self, node: Any, row: Mapping[str, Value], text: str) -> Value:
        dialect = self._dialect

        def of(*parts: Any) -> list[Any]:
            return [self._value(part, row, text) for part in parts]

        match None if node is None else node.key:
            case None:  # an argument that is left out
                raise NotImplementedError
            case "null":
                return None
            case "boolean":
                return self._words[str(node.this).upper()]
            case "literal" if not node.is_string:
                return self._number(node.this)
            case "literal" | "national" | "rawstring" | "bytestring":
                return str(node.this)
            case "hexstring":
                return binary(bytes.fromhex(node.this))
            case "bitstring":
                return str(node.this) if dialect.is_postgresql else int(node.this or "0", 2)
            case "paren" | "collate":
                return self._value(node.this, row, text)
            case "column" if node.name.lower() in row:
                return row[node.name.lower()]
            case "column" if text == f'"{node.name}"' and dialect.sqlglot == "sqlite":
                return str(node.name)
            case "coalesce":
                return next((value for value in of(node.this, *node.expressions) if value is not None), None)
            case "cast":
                return self._cast(self._value(node.this, row, text), node.to)
            case "array":
                return "{" + ",".join(map(_array_element, of(*node.expressions))) + "}"
            case "strtodate" | "strtotime":
                return reading("DATE" if node.key == "strtodate" else "TIMESTAMP", POSTGRESQL).convert(
                    datetime.strptime(*of(node.this, node.args.get("format"))).isoformat()
                )
        name = node.name.lower() if node.key == "anonymous" else node.key
        arguments = of(*node.iter_expressions()) if name in _FUNCTIONS else []
        if name == "concat" and node.args.get("coalesce"):
            arguments = [argument for argument in arguments if argument is not None] or [""]
        if not arguments or (name == "dpipe" and dialect.is_mysql):
            raise NotImplementedError
        if name == "add" and dialect.is_sqlserver and set(map(type, arguments)) == {str}:
            name = "concat"
        if sum(map(_size, arguments)) > _LARGEST:
            raise OverflowError
        return None if None in arguments else _FUNCTIONS[name](*arguments)

    def _cast(self, value: Value, to: Any) -> Value:
        declared = to.sql(dialect="postgres")
        read = reading(declared, POSTGRESQL)
        result = read.convert(value)
        loses = read.fits and value is not None and type(result) not in read.fits
        if (
            loses
            or _is_cut(result, declared)
            or (self._dialect.is_sqlite and not read.is_text and read.fits != (int,))
        ):
            raise NotImplementedError  # each database rounds or gives up in its own way
        return result


def _is_cut(value: Value, declared: str) -> bool:
    """Whether a cast to `VARCHAR(2)` or `DECIMAL(5, 1)` would shorten it."""
    if isinstance(value, str) and (length := re.search(r"CHAR\((\d{1,9})\)", declared)):
        return len(value) > int(length[1])
    if isinstance(value, Fraction) and (scale := re.search(r"DECIMAL\(\d+(?:, *(\d{1,4}))?\)", declared)):
        return bool(10 ** int(scale[1] or 0) % value.denominator)
    return False


def _size(value: Value) -> int:
    if isinstance(value, int | Fraction):
        return 100 * (value.numerator.bit_length() + value.denominator.bit_length())
    return len(value) if isinstance(value, str) else 0


def _array_element(value: Value) -> str:
    if value is None or isinstance(value, bool):
        return {None: "NULL", True: "t", False: "f"}[value]
    text = write(value)
    if text.startswith("{"):
        raise NotImplementedError
    is_plain = re.fullmatch(r'[^\s{},"\\]+', text) and text.upper() != "NULL"
    return text if is_plain else '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def _arithmetic(operation: Callable[..., Value]) -> Callable[..., Value]:
    def apply(*numbers: Value) -> Value:
        if not set(map(type, numbers)) <= {int, Fraction}:
            raise NotImplementedError
        return operation(*numbers)

    return apply


def _joined(*parts: Value) -> str:
    if not set(map(type, parts)) <= {str, int}:
        raise NotImplementedError
    return "".join(map(write, parts))


def _replaced(text: str, old: str, new: str) -> str:
    if len(new) > max(len(old), 2):  # nested, that would grow without bound
        raise NotImplementedError
    return str.replace(text, old, new) if old else text


def _unistr(text: str) -> str:
    return re.sub(r"\\\\|(?:\\u\w{4})+", lambda found: _code_points(found[0]), text)


def _decoded(digits: str, spelling: str = "hex") -> Text:
    if spelling != "hex":
        raise NotImplementedError
    return binary(bytes.fromhex(digits))


_FUNCTIONS: Final[dict[str, Callable[..., Value]]] = {
    **{name: _arithmetic(getattr(operator, name)) for name in ("neg", "add", "sub", "mul")},
    "dpipe": _joined,
    "concat": _joined,
    "chr": lambda *codes: "".join(map(chr, codes)),
    "nchar": chr,
    "replace": _replaced,
    "unistr": _unistr,
    "unhex": _decoded,
    "decode": _decoded,
    "lower": str.lower,
    "upper": str.upper,
}
