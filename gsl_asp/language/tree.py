"""Builds the syntax tree. Each method is named after a rule of the grammar and gets its span and parts."""

from __future__ import annotations

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from gsl_asp.errors import GslError, suggestion
from gsl_asp.language import strings
from gsl_asp.language import syntax as s
from gsl_asp.language.source import Span
from gsl_asp.values.comparison import number_of
from gsl_asp.values.functions import FUNCTIONS
from gsl_asp.values.literals import literal
from gsl_asp.values.spelling import quote, read_number
from gsl_asp.values.types import RDF, RDFS, UNKNOWN, XML, XSD, Iri, Record, Set

_LITERAL_FORMS = {
    "date": 'date("2020-01-31")',
    "datetime": 'datetime("2020-01-31T12:00:00Z")',
    "interval": 'interval("[2020-01-01,2021-01-01)")',
    "iri": 'iri("http://example.org/a")',
}
_SWITCHES = {"matching": s.MATCHINGS, "negation": s.NEGATIONS, "new_nodes": s.NEW_NODES}


class Token(NamedTuple):
    type: str
    text: str
    span: Span


class _Part(NamedTuple):
    """Something that its enclosing rule, model or document sorts by keyword."""

    keyword: str
    content: Any
    span: Span


def _contents(parts: tuple[_Part, ...], keyword: str) -> tuple[Any, ...]:
    return tuple(part.content for part in parts if part.keyword == keyword)


def _once(parts: tuple[_Part, ...], keyword: str) -> Any:
    found = [part for part in parts if part.keyword == keyword]
    if len(found) > 1:
        raise found[1].span.error(f"`{keyword}` is given twice", "keep one of them")
    return found[0].content if found else None


def _only(parts: tuple[_Part, ...], where: str, *keywords: str) -> tuple[s.Clause, ...]:
    for part in parts:
        if part.keyword not in keywords:
            hint = f"{where} takes {', '.join(keywords)}"
            raise part.span.error(f"`{part.keyword}` has no meaning in {where}", hint)
    return tuple(s.Clause(*part) for part in parts if isinstance(part.content, s.Pattern))


def _variable(word: s.Word | None) -> s.Variable | None:
    if word and word.span.text.lower() in ("null", "true", "false"):
        if word.text.islower():
            raise word.span.error(f"`{word.text}` is a value and cannot name a variable")
        raise word.span.error(
            f"`{word.text}` is not a keyword: keywords are lower case", f"write `{word.text.lower()}`"
        )
    return word and s.Variable(word.text, word.span)


class _Formulae:
    def __init__(self) -> None:
        self.prefixes = {"rdf": RDF, "rdfs": RDFS, "xsd": XSD, "xml": XML}

    def word(self, span: Span, token: Token) -> s.Word:
        quoted = token.type == "QUOTED_NAME"
        return s.Word(token.text[1:-1].replace("``", "`") if quoted else token.text, span)

    def name(self, span: Span, first: s.Word, second: s.Word | None) -> s.Name:
        if second is None:
            return s.Name(first.text, None, span)
        return s.Name(
            second.text, self.prefixes.get(first.text, first.text), span, first.text in self.prefixes
        )

    def declared(self, span: Span, *names: s.Name) -> tuple[s.Name, ...]:
        """Only a key may have a prefix that is not declared, and only the model can tell if it may."""
        for name in (name for name in names if not name.declared):
            prefix = name.namespace or ""
            hint = suggestion(prefix, self.prefixes, f'declare it first: prefix {prefix} = "http://..."')
            raise name.span.error(f"the prefix `{prefix}` is not declared", hint)
        return names

    def prefixed(self, span: Span, prefix: s.Word, local: s.Word) -> s.Constant:
        (name,) = self.declared(span, self.name(span, prefix, local))
        return s.Constant(Iri(f"{name.namespace}{name.local}"), span)

    def variable(self, span: Span, word: s.Word) -> s.Variable | None:
        return _variable(word)

    def literal(self, span: Span, token: Token) -> s.Constant:
        if token.type == "NUMBER":
            try:
                return s.Constant(read_number(token.text), span)
            except GslError as error:
                raise span.error(error.cause) from None
        if token.type.endswith("STRING"):
            return s.Constant(strings.unquote(token.text, token.span), span)
        return s.Constant({"TRUE": True, "FALSE": False, "NULL": None}[token.type], span)

    def negative(self, span: Span, dash: Token, number: Token) -> s.Formula:
        return self.minus(span, dash, self.literal(span, number))

    def minus(self, span: Span, dash: Token, operand: s.Formula) -> s.Formula:
        if isinstance(operand, s.Constant) and (number := number_of(operand.value)) is not None:
            return s.Constant(-number, span)
        return s.Operation("-", (s.Constant(0, span), operand), span)

    def call(self, span: Span, name: s.Word, *arguments: s.Formula) -> s.Call:
        return s.Call(name, arguments, span)

    def term(self, span: Span, call: s.Call) -> s.Formula:
        """A call in a formula. Those that spell a literal are constants."""
        match call:
            case s.Call(name, (s.Constant(str(text)),)) if name.text in _LITERAL_FORMS:
                value = FUNCTIONS[name.text].apply(text)
                if value is UNKNOWN:
                    hint = f"write it like {_LITERAL_FORMS[name.text]}"
                    raise span.error(f"{quote(text)} is no {name.text}", hint)
                return s.Constant(value, span)  # type: ignore[arg-type]
            case s.Call(s.Word("record" | "set" as function), parts):
                constants = [part.value for part in parts if isinstance(part, s.Constant)]
                if len(constants) == len(parts):
                    if not isinstance(made := FUNCTIONS[function].apply(*constants), Record | Set):
                        raise span.error(
                            "a record has distinct names, each with a value", "write it like {x: 3, y: 5}"
                        )
                    return s.Constant(made, span)
        return call

    def record(self, span: Span, *fields: tuple[s.Formula, s.Formula]) -> s.Formula:
        return self.term(
            span, s.Call(s.Word("record", span), tuple(part for own in fields for part in own), span)
        )

    def field(self, span: Span, name: s.Word | Token, value: s.Formula) -> tuple[s.Formula, s.Formula]:
        return self.literal(name.span, name) if isinstance(name, Token) else s.Constant(*name), value

    def key(self, span: Span, owner: s.Formula, name: s.Name) -> s.Key:
        return s.Key(owner, name, span)

    def grouped(self, span: Span, inner: s.Formula) -> s.Formula:
        return inner

    def list(self, span: Span, *items: s.Formula) -> s.List:
        return s.List(items, span)

    def formula(self, span: Span, *operands: s.Formula) -> s.Operation:
        return s.Operation("or", operands, span)

    def conjunction(self, span: Span, *operands: s.Formula) -> s.Operation:
        return s.Operation("and", operands, span)

    def not_(self, span: Span, operand: s.Formula) -> s.Operation:
        return s.Operation("not", (operand,), span)

    def comparison(self, span: Span, left: s.Formula, sign: str, right: s.Formula) -> s.Operation:
        return s.Operation("!=" if sign == "<>" else sign, (left, right), span)

    def arithmetic(self, span: Span, left: s.Formula, sign: str, right: s.Formula) -> s.Operation:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", span.text):
            raise span.error("this is a subtraction, not a date", f'write date("{span.text}")')
        return s.Operation(sign, (left, right), span)

    def in_(self, span: Span, left: s.Formula, options: s.List) -> s.Operation:
        return self.formula(span, *(s.Operation("=", (left, item), span) for item in options.items))

    def not_in(self, span: Span, left: s.Formula, options: s.List) -> s.Operation:
        return self.not_(span, self.in_(span, left, options))

    def exists(self, span: Span, pattern: s.Pattern) -> s.Exists:
        return s.Exists(pattern, span)

    def aggregate(self, span: Span, function: s.Word, *parts: Any) -> s.Aggregate:
        return s.Aggregate(function, parts[:-1], parts[-1], span)

    def comparator(self, span: Span, token: Token) -> str:
        return token.text

    plus_minus = times_divide = repeat = comparator
    formula_alone = grouped


class _Patterns(_Formulae):
    def pattern(self, span: Span, *parts: Any) -> s.Pattern:
        return s.Pattern(parts[:-1], parts[-1], span)

    def path(self, span: Span, *parts: Any) -> s.Path:
        return s.Path(parts[::2], parts[1::2], span)

    def node(self, span: Span, word: s.Word | None, kinds: Any, labels: Any, entries: Any) -> s.Node:
        return s.Node(_variable(word), kinds or (), labels, entries or (), span)

    def link(self, span: Span, left: Token, detail: Any, right: Token) -> s.Link:
        if (left.text, right.text) == ("<-", "->"):
            raise span.error("a link has one arrow or none", "without arrows it goes either way: `-[:name]-`")
        word, names, labels, repeat, entries = detail or (None,) * 5
        if repeat and word:
            raise word.span.error("a path of several steps cannot have a variable", "leave the name out")
        if names and labels:
            raise labels.span.error("a link is written with names or with a tuple, not both")
        direction: Any = "<-" if left.text == "<-" else "->" if right.text == "->" else "--"
        return s.Link(_variable(word), names or (), labels, entries or (), direction, repeat or "", span)

    def labels(self, span: Span, *items: s.Label) -> s.Labels:
        if len({item.name is None for item in items}) > 1:
            raise span.error("this tuple mixes named and positional labels", "name all of them or none")
        return s.Labels(items, span)

    def label(self, span: Span, name: s.Word | None, term: s.Formula) -> s.Label:
        return s.Label(name, term)

    def entry(self, span: Span, key: s.Name | s.Variable, value: s.Formula) -> s.Entry:
        return s.Entry(key, value)

    def any_key(self, span: Span, word: s.Word) -> s.Variable | None:
        return _variable(word)

    def entries(self, span: Span, *parts: object) -> tuple[object, ...]:
        return parts

    kinds = detail = clauses = columns = entries
    all_kinds = link_names = _Formulae.declared


def _keyword(keyword: str, several: bool = False) -> Callable[..., _Part]:
    return lambda self, span, *parts: _Part(keyword, parts if several else parts[0], span)


class TreeBuilder(_Patterns):
    def __init__(self, parse_formula: Callable[[TreeBuilder, str, Span], s.Formula]) -> None:
        super().__init__()
        self._parse_formula = parse_formula

    match = _keyword("match")
    unless = _keyword("unless")
    require = _keyword("require")
    report = _keyword("report", several=True)
    using = _keyword("using", several=True)
    shared = _keyword("shared", several=True)
    node_labels = _keyword("node")
    edge_labels = _keyword("edge")
    names = _keyword("names", several=True)
    annotation = _keyword("annotation", several=True)

    def assert_(self, span: Span, formula: s.Formula) -> _Part:
        return _Part("assert", s.Pattern((), formula, span), span)

    def message(self, span: Span, token: Token) -> _Part:
        parts = strings.split_message(token.text, token.span)
        parsed = [part if isinstance(part, str) else self._parse_formula(self, *part) for part in parts]
        return _Part("message", tuple(parsed), span)

    def severity(self, span: Span, word: s.Word) -> _Part:
        if word.text not in s.SEVERITIES:
            hint = suggestion(word.text, s.SEVERITIES, "write error, warning or info")
            raise word.span.error(f"`{word.text}` is no severity", hint)
        return _Part("severity", word.text, span)

    def _rule(self, span: Span, name: s.Word, parts: tuple[_Part, ...]) -> s.Rule:
        keywords = ("match", "unless", "require", "assert", "report", "message", "severity", "using")
        clauses = _only(parts, "a rule", *keywords)
        switches: dict[str, str | None] = dict.fromkeys(_SWITCHES)
        for word in (word for words in _contents(parts, "using") for word in words):
            switch = next((switch for switch, words in _SWITCHES.items() if word.text in words), None)
            if switch is None:
                known = [word for words in _SWITCHES.values() for word in words]
                hint = suggestion(word.text, known, f"`using` takes {', '.join(known)}")
                raise word.span.error(f"`{word.text}` names no semantics", hint)
            if switches[switch] not in (None, word.text):
                raise word.span.error(f"`{word.text}` contradicts `{switches[switch]}`", "keep one of them")
            switches[switch] = word.text
        report, message = _once(parts, "report"), _once(parts, "message")
        return s.Rule(
            name, clauses, report, message, _once(parts, "severity") or "error", **switches, span=span
        )

    def constraint(self, span: Span, name: s.Word, parts: tuple[_Part, ...]) -> _Part:
        return _Part("constraint", self._rule(span, name, parts), span)

    def query(self, span: Span, name: s.Word, parts: tuple[_Part, ...]) -> _Part:
        return _Part("query", self._rule(span, name, parts), span)

    def stage(self, span: Span, name: s.Word | None, *queries: _Part) -> _Part:
        return _Part("stage", _contents(queries, "query"), span)

    def define(self, span: Span, head: s.Call, parts: tuple[_Part, ...]) -> _Part:
        return _Part("define", s.Define(head, _only(parts, "a `define`", "match", "unless"), (), span), span)

    def build(self, span: Span, head: s.Call, parts: tuple[_Part, ...]) -> _Part:
        clauses = _only(parts, "a `build`", "match", "require", "shared")
        return _Part("build", s.Define(head, clauses, _once(parts, "shared") or (), span), span)

    def graph(self, span: Span, name: s.Word, model: s.Word | None, *parts: s.Path | s.Call) -> _Part:
        return _Part("graph", s.GraphBlock(name, model, parts, span), span)

    def import_(self, span: Span, token: Token) -> _Part:
        return _Part("import", s.Word(strings.unquote(token.text, token.span), token.span), span)

    def prefix(self, span: Span, name: s.Word, token: Token) -> _Part:
        self.prefixes[name.text] = strings.unquote(token.text, token.span)
        return _Part("prefix", name, span)

    def column(self, span: Span, name: s.Word, domain: s.Word | s.List | None) -> s.Column:
        return s.Column(name, domain)

    def _prefixes_in(self, span: Span) -> str:
        return "".join(
            f"prefix `{prefix.replace('`', '``')}` = {literal(iri)}\n"
            for prefix, iri in self.prefixes.items()
            if f"{prefix}::" in span.text.replace("`", "").replace(" ", "")
        )

    def model(self, span: Span, name: s.Word, *parts: _Part) -> _Part:
        block = s.ModelBlock(
            name,
            _once(parts, "node") or (),
            _once(parts, "edge") or (),
            _once(parts, "names") or (),
            _contents(parts, "annotation"),
            _contents(parts, "define"),
            _contents(parts, "build"),
            _contents(parts, "constraint"),
            self._prefixes_in(span) + span.text + "\n",
        )
        return _Part("model", block, span)

    def schema(self, span: Span, name: s.Word, *parts: object) -> _Part:
        return _Part("schema", self.schema_block(span, name, parts, self._prefixes_in(span)), span)

    def __getattr__(self, rule: str) -> Any:
        """Few files have a schema, so what builds its parts is loaded only for those."""
        return getattr(import_module("gsl_asp.language.schema_tree"), rule.removeprefix("schema_"))

    def pattern_alone(self, span: Span, *parts: Any) -> tuple[s.Document, s.Pattern]:
        return self.document(span, *parts[:-1]), parts[-1]

    def document(self, span: Span, *parts: _Part) -> s.Document:
        constraints: list[s.Rule] = []
        stages: list[list[s.Rule]] = [[]]
        for keyword, content, _ in parts:
            if keyword == "constraint":
                constraints.append(content)
            elif keyword == "model":
                constraints += content.constraints
            elif keyword == "query":
                stages[-1].append(content)
            elif keyword == "stage":
                stages += [list(content), []]
        return s.Document(
            _contents(parts, "import"),
            tuple(constraints),
            tuple(tuple(stage) for stage in stages if stage),
            _contents(parts, "define"),
            _contents(parts, "graph"),
            _contents(parts, "model"),
            _contents(parts, "schema"),
        )
