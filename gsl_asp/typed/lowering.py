"""A schema as ordinary rules. Each is written as text, whose places all point at the declaration behind it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from gsl_asp.language import syntax
from gsl_asp.language.parser import parse_document
from gsl_asp.language.schema import MANY, EdgeType, End, Group, Multiplicity, NodeType, Structure, Union
from gsl_asp.language.source import Source, Span
from gsl_asp.language.writing import Formula, Names, block, literal, message, name
from gsl_asp.typed.catalog import Catalog
from gsl_asp.typed.datatypes import joined
from gsl_asp.typed.further import check_condition, further, with_subtypes
from gsl_asp.typed.properties import Properties
from gsl_asp.typed.rewriting import rewritten

_N = Formula("n")
_HYPER_NODE = "`hyper-node`"  # a variable that no aggregate uses
# A schema means the same under every switch of a run.
_USING = "using", "homomorphism, clause"


def with_schema_rules(document: syntax.Document) -> syntax.Document:
    schema, *others = document.schemas
    for other in others:
        hint = f"the first is at {schema.span.place}; a schema lists all types, so join the two"
        raise other.name.span.error("this is a second schema", hint)
    for rule in (*schema.constraints, *document.constraints):
        if rule.name.text == schema.name.text:
            raise rule.name.span.error(
                f"the schema is called `{rule.name.text}` already", "choose another name"
            )
    catalog = Catalog(schema)
    for part in syntax.walk(schema):
        if isinstance(part, Union) and part.where:
            check_condition(part.where)
    queries = (query for stage in document.stages for query in stage)
    lowering = _Lowering(catalog, (*schema.constraints, *document.constraints, *queries))
    constraints = (*lowering.constraints(), *(further(rule, catalog) for rule in schema.constraints))
    summaries = tuple(lowering.summary(group) for group in schema.groups if group.aggregates)
    return document._replace(
        constraints=(*constraints, *document.constraints),
        stages=(*document.stages, summaries) if summaries else document.stages,
    )


class _Lowering:
    def __init__(self, catalog: Catalog, written: Iterable[syntax.Rule]) -> None:
        self._catalog, self._names = catalog, Names()
        for rule in written:  # so that no new rule takes its name
            self._names.new(rule.name.text)

    def constraints(self) -> Iterator[syntax.Rule]:
        catalog = self._catalog
        yield from self._closed()
        for node in catalog.nodes.values():
            yield from self._node(node)
        for edge in catalog.edges:
            yield from self._edge(edge)
        for edge in catalog.hyper_edges:
            yield from (self._hyper_end(edge, end) for end in edge.ends if end.multiplicity != MANY)
        for group in catalog.schema.groups:
            yield from self._hyper_node(group) if group.aggregates else ()

    def summary(self, group: Group) -> syntax.Rule:
        """The query that adds a hyper-node with its aggregate properties."""
        entries = tuple(
            syntax.Entry(syntax.Name(word.text, None, word.span), with_subtypes(formula, self._catalog))
            for word, formula in group.aggregates
        )
        clause = "require", f"(:{name(group.name.text)})"
        ((query,),) = self._parsed("query", group.span, [group.name.text], clause).stages
        return rewritten(
            query,
            lambda part: part._replace(entries=entries) if isinstance(part, syntax.Node) else part,
        )

    def _hyper_node(self, group: Group) -> Iterator[syntax.Rule]:
        """Data need not hold one. If it does, the aggregates are right."""
        title, node = group.name.text, Formula(_HYPER_NODE)
        yield self._rule(
            group.span,
            [title, "properties"],
            [_N, f": {title} has no property ", Formula("key")],
            ("match", f"(n:{name(title)} {{[key]: _}})"),
            ("assert", _among("key", (word.text for word, _ in group.aggregates))),
            ("report", "n, key"),
        )
        for word, formula in group.aggregates:
            rule = self._rule(
                word.span,
                [title, word.text],
                [node, f": {title}.{word.text} must be {formula.span.one_line}"],
                ("match", f"({node.text}:{name(title)})"),
                ("assert", f"{node.text}.{name(word.text)}"),
            )
            match, demand = rule.clauses
            assert demand.pattern.where
            equal = syntax.Operation(
                "=", (demand.pattern.where, with_subtypes(formula, self._catalog)), formula.span
            )
            yield rule._replace(
                clauses=(match, demand._replace(pattern=demand.pattern._replace(where=equal)))
            )

    def _parsed(
        self, keyword: str, origin: Span, words: Sequence[str], *clauses: tuple[str, str]
    ) -> syntax.Document:
        text = block(f"{keyword} {name(self._names.new(*words))}", *clauses)
        return parse_document(Source(origin.source.name, self._catalog.schema.prefixes + text, origin))

    def _rule(
        self, origin: Span, words: Sequence[str], said: Sequence[str | Formula], *clauses: tuple[str, str]
    ) -> syntax.Rule:
        """A report quotes the clause that fails, which is to be the declaration."""
        parsed = self._parsed("constraint", origin, words, *clauses, ("message", message(*said)), _USING)
        (rule,) = parsed.constraints
        shown = (
            own._replace(span=origin) if own.keyword in ("require", "assert") else own for own in rule.clauses
        )
        return rule._replace(clauses=tuple(shown))

    def _kinds(self, type: syntax.Word) -> str:
        return _either(self._catalog.narrower(type.text))

    def _closed(self) -> Iterator[syntax.Rule]:
        catalog, schema = self._catalog, self._catalog.schema
        title = schema.name.text
        yield self._rule(
            schema.span,
            [title, "typed nodes"],
            [_N, " has no type"],
            ("match", "(n)"),
            ("assert", "kind(n) != null"),
            ("report", "n"),
        )
        yield self._rule(
            schema.span,
            [title, "node types"],
            [_N, f": {title} has no node type ", Formula("kind(n)")],
            ("match", "(n) where kind(n) != null"),
            ("assert", _among("kind(n)", catalog.kinds)),
            ("report", "n"),
        )
        yield self._rule(
            schema.span,
            [title, "edge types"],
            [Formula("a"), " -> ", Formula("b"), f": {title} has no edge type ", Formula("kind(n)")],
            ("match", "(a)-[n]->(b)"),
            ("assert", _among("kind(n)", (edge.name.text for edge in catalog.edges))),
            ("report", "n"),
        )

    def _node(self, node: NodeType) -> Iterator[syntax.Rule]:
        catalog, title = self._catalog, node.name.text
        subtypes, every = catalog.narrower(title)[1:], catalog.kinds
        exactly = [("unless", f"(n:{_either(subtypes)})")] * bool(subtypes)
        related = {*subtypes, *catalog.wider(title)}
        if later := [other for other in every[every.index(title) :] if other not in related]:
            yield self._rule(
                node.span,
                [title, "one type"],
                [_N, f" is both {title} and ", Formula("kind(n)"), ", and a node has one type"],
                ("match", f"(n:{name(title)})"),
                *exactly,
                ("assert", f"not {_among('kind(n)', later)}"),
                ("report", "n"),
            )
        properties = Properties(catalog, "(n {})")
        yield self._rule(
            node.span,
            [title, "properties"],
            [_N, f": {title} has no property ", Formula("key")],
            ("match", f"(n:{name(title)} {{[key]: _}})"),
            *exactly,
            ("assert", properties.declared(catalog.properties(title), "key")),
            ("report", "n, key"),
        )
        yield from self._body(title, node.body, properties, ("(", f":{self._kinds(node.name)}", ")"), [_N])

    def _edge(self, edge: EdgeType) -> Iterator[syntax.Rule]:
        title, (tail, head) = edge.name.text, edge.ends
        is_leg = edge not in self._catalog.schema.edges
        tails, heads, link = self._kinds(tail.type), self._kinds(head.type), name(title)
        namesakes = [other for other in self._catalog.edges if other.name.text == title]
        words = [title] if len(namesakes) == 1 else [tail.type.text, title, head.type.text]
        about: list[str | Formula] = [Formula("a"), " -> ", Formula("b")]
        if edge is namesakes[0]:
            pairs = [(own.tails[0].type, own.heads[0].type) for own in namesakes]
            fitting = [f"(a:{self._kinds(start)}), (b:{self._kinds(end)})" for start, end in pairs]
            either = joined("or", [f"exists{{ {pattern} }}" for pattern in fitting])
            allowed = ", or ".join(f"from {start.text} to {end.text}" for start, end in pairs)
            yield self._rule(
                edge.span,
                [title, "ends"],
                [*about, f": {title} leads {allowed}"],
                ("match", f"(a)-[n:{link}]->(b)"),
                ("assert", either) if fitting[1:] else ("require", fitting[0]),
                ("report", "n"),
            )
        for own, other, pattern, way in (
            (tail, head, f"(n)-[e:{link}]->(:{heads})", "to"),
            (head, tail, f"(n)<-[e:{link}]-(:{tails})", "from"),
        ):
            if other.multiplicity != MANY:
                count = f"count{{ e | {pattern} }}"
                demand = f": each {own.type.text} has {other.multiplicity} {title} {way} {other.type.text}"
                demand = f": each {own.type.text} has one {title}" if is_leg else demand
                yield self._rule(
                    edge.span,
                    [own.type.text, title] if is_leg else [*words, way, other.type.text],
                    [_N, demand, ", and this one has ", Formula(count)],
                    ("match", f"(n:{self._kinds(own.type)})"),
                    ("assert", _within(count, other.multiplicity)),
                )
        properties = Properties(self._catalog, "()-[n {}]->()")
        yield self._rule(
            edge.span,
            [*words, "properties"],
            [*about, f": {title} has no property ", Formula("key")],
            ("match", f"(a:{tails})-[n:{link} {{[key]: _}}]->(b:{heads})"),
            ("assert", properties.declared(edge.body.properties, "key")),
            ("report", "n, key"),
        )
        around = f"(a:{tails})-[", f":{link}", f"]->(b:{heads})"
        yield from self._body(title, edge.body, properties, around, about)

    def _body(
        self,
        title: str,
        body: Structure,
        properties: Properties,
        around: tuple[str, str, str],
        about: Sequence[str | Formula],
    ) -> Iterator[syntax.Rule]:
        """`around` is the pattern of an owner, in the parts before its variable, its values, and its end."""

        def owner(variable: str, entries: Iterable[str]) -> str:
            before, kinds, after = around
            if variable != "n":
                before, after = before.replace("(a:", "(:", 1), after.replace("(b:", "(:", 1)
            listed = ", ".join(entries)
            return f"{before}{variable}{kinds}{f' {{{listed}}}' * bool(listed)}{after}"

        for demand in (demand for own in body.properties for demand in properties.demands(own)):
            each = [f"{name(demand.each)}: value"] if demand.each else []
            guard = f" where {demand.guard}" if demand.guard and not each else ""
            yield self._rule(
                demand.span,
                [title, *demand.words],
                [*about, f": {title}.", *demand.said],
                ("match", owner("n", each) + guard),
                ("assert", demand.test),
                ("report", "n, value" if each else "n"),
            )
        for unique in body.uniques:
            keys = [word.text for word in unique.names]
            variables = [f"v{number}" for number, _ in enumerate(keys, 1)]
            entries = [f"{name(key)}: {own}" for key, own in zip(keys, variables, strict=True)]
            values = [part for own in variables for part in (", ", Formula(own))][1:]
            yield self._rule(
                unique.span,
                [title, *keys, "unique"],
                [f"more than one {title} has the {', '.join(keys)} ", *values],
                ("match", f"{owner('n', entries)}, {owner('other', entries)}"),
                ("assert", "n = other"),
                ("report", ", ".join(variables)),
            )

    def _hyper_end(self, edge: EdgeType, end: End) -> syntax.Rule:
        """As in UML: how many there are for each choice of nodes at all other ends."""
        title, others = edge.name.text, [other for other in edge.ends if other is not end]
        variables = [f"end{number}" for number, _ in enumerate(others, 1)]
        ends = list(zip(variables, others, strict=True))

        def legs(hub: str) -> str:
            return ", ".join(
                f"({hub}:{self._kinds(edge.name)})-[:{name(o.link.text)}]->({v})" for v, o in ends
            )

        count = f"count{{ e | {legs('e')} }}"
        nodes = ", ".join(f"({variable}:{self._kinds(other.type)})" for variable, other in ends)
        chosen = [part for variable in variables for part in (", ", Formula(variable))][1:]
        each = " and ".join(other.link.text for other in others)
        return self._rule(
            edge.span,
            [title, end.link.text, "multiplicity"],
            [*chosen, f": each {each} have {end.multiplicity} {title}, and these have ", Formula(count)],
            ("match", nodes if end.multiplicity.least else f"{nodes}, {legs('n')}"),
            ("assert", _within(count, end.multiplicity)),
            ("report", ", ".join(variables)),
        )


def _either(kinds: Iterable[str]) -> str:
    return "|".join(map(name, kinds))


def _among(term: str, names: Iterable[str]) -> str:
    listed = ", ".join(map(literal, dict.fromkeys(names)))
    return f"{term} in [{listed}]" if listed else "false"


def _within(count: str, many: Multiplicity) -> str:
    if many.least == many.most:
        return f"{count} = {many.least}"
    return joined(
        "and", [f"{count} >= {many.least}"] * bool(many.least) + [f"{count} <= {many.most}"] * bool(many.most)
    )
