"""Writes random formulae. A scope maps the variables that are bound there to their sorts."""

from tests.random_cases.data import INTEGERS, MIXED, literal
from tests.random_cases.instance import values_in

NODE, LINK, VALUE = "node", "link", "value"
COMPARATORS = ("=", "=", "=", "!=", "!=", "<", "<=", ">", ">=")
TYPES = ("null", "boolean", "integer", "integer", "decimal", "string", "string", "iri", "date", "datetime")
OF_TEXTS = ("starts_with", "ends_with", "contains")
OF_ONE = ("length", "lower", "upper", "trim", "abs", "round", "number", "string", "year", "month", "day")


def of_sort(scope, *sorts):
    return [name for name, sort in scope.items() if sort in sorts]


class FormulaWriter:
    """`depth` bounds the nesting of formulae and braces. A subclass writes the patterns within braces."""

    def __init__(self, instance, random):
        self.instance, self.random = instance, random
        self.constants = values_in(instance.graph) or INTEGERS
        self.defines = {}  # those that may be called, with the sorts of their parameters

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, options):
        return self.random.choice(options)

    def one_of(self, *options):
        """Calls one of the functions, each after its weight."""
        return self.random.choices(options[1::2], options[::2])[0]()

    def constant(self):
        return literal(self.pick(self.constants if self.chance(0.8) else MIXED))

    def comparator(self):
        return self.pick(COMPARATORS)

    def key(self, scope, owner=None):
        owners = of_sort(scope, NODE, *[LINK] * bool(self.instance.link_keys))
        if not owners:
            return self.constant()
        owner = owner or self.pick(owners)
        return f"{owner}.{self.pick(self.instance.keys if scope[owner] == NODE else self.instance.link_keys)}"

    def simple(self, scope):
        """A value variable or an `n.key`."""
        variables = of_sort(scope, VALUE)
        if self.instance.graph.literals and self.chance(0.15):
            variables = of_sort(scope, NODE)
        return self.pick(variables) if variables and self.chance(0.6) else self.key(scope)

    def term(self, scope, depth):
        def inner():
            return self.term(scope, depth - 1)

        def operand():
            return self.one_of(2, inner, 1, self.constant, 2, lambda: str(self.pick(INTEGERS)))

        if depth <= 0:
            return self.simple(scope)
        return self.one_of(
            20, lambda: self.simple(scope),
            6, lambda: f"({inner()} {self.pick('++--**/%')} {operand()})",
            0.5, lambda: f"(- {inner()})",
            3, lambda: f"{self.pick(OF_ONE)}({inner()})",
            0.5, lambda: f"concat({inner()}, {operand()})",
            0.3, lambda: f"substring({inner()}, {self.pick(['0', '1', '0, 1', '1, 2'])})",
            0.3, lambda: f'replace({inner()}, "{self.pick("a1.")}", "{self.pick(["", "2", "b"])}")',
            0.3, lambda: f"{self.pick(['days_between', 'years_between'])}({inner()}, {self.constant()})",
            2, lambda: self.of_node(scope),
            3 * (depth > 1), lambda: self.aggregate(scope, depth),
        )  # fmt: skip

    def of_node(self, scope):
        if not (nodes := of_sort(scope, NODE)):
            return self.constant()
        node, in_xml = self.pick(nodes), bool(self.instance.graph.texts)
        return self.one_of(
            3, lambda: f'size({node}, "{self.bare_key()}")',
            2, lambda: f"kind({node})",
            1, lambda: f"id({node})",
            2 * in_xml, lambda: f"position({node})",
            2 * in_xml, lambda: f"text({node})",
        )  # fmt: skip

    def bare_key(self):
        return self.pick(self.instance.keys).split("::")[-1]

    def aggregate(self, scope, depth, function=None):
        pattern, inside = self.inner_pattern(scope, depth - 1)
        local = {name: sort for name, sort in inside.items() if name not in scope}
        function = function or self.pick(["count", "count", "sum", "sum", "min", "max"])
        if function == "count" and local and self.chance(0.8):
            items = self.random.sample(list(local), min(len(local), self.pick([1, 1, 1, 2])))
        elif self.chance(0.7):
            items = [self.simple(local)]
        else:
            items = [self.term(inside, depth - 1)]
        # A variable from outside may not stand alone.
        items = [f"{item} + 0" if item in scope else item for item in items]
        return f"{function}{{ {', '.join(items)} | {pattern} }}"

    def formula(self, scope, depth):
        def inner():
            return self.formula(scope, depth - 1)

        def counted():
            return f"{self.aggregate(scope, depth, 'count')} {self.comparator()} {self.pick('001112')}"

        def aggregated():
            return f"{self.aggregate(scope, depth)} {self.comparator()} {self.side(scope, depth)}"

        def exists():
            return f"{self.pick(['', 'not '])}exists{{ {self.inner_pattern(scope, depth - 1)[0]} }}"

        nested = depth > 0
        return self.one_of(
            16 * bool(scope), lambda: self.test(scope, depth),
            2 * nested, lambda: f"({inner()} and {inner()})",
            3 * nested, lambda: f"({inner()} or {inner()})",
            2 * nested, lambda: f"(not {inner()})",
            3 * nested, exists,
            3 * nested, counted,
            2 * nested, aggregated,
            0.2 * nested, lambda: f"({inner()}) {self.pick(['=', '!='])} ({inner()})",
            4 * bool(self.defines), lambda: self.test_define(scope),
            0.2, lambda: self.pick(["true", "false"]),
        )  # fmt: skip

    def side(self, scope, depth):
        return self.one_of(5, self.constant, 4, lambda: self.term(scope, depth - 1), 0.7, lambda: "null")

    def test(self, scope, depth):
        def term():
            return self.term(scope, depth)

        def two(sort):
            return self.random.sample(of_sort(scope, sort), 2)

        def same_key():
            key = self.pick(self.instance.keys)
            return f" {self.comparator()} ".join(f"{node}.{key}" for node in two(NODE))

        def of_node(template):
            kind = self.pick(self.instance.kinds).split("::")[-1]
            return template.format(self.pick(nodes), key=self.bare_key(), kind=kind)

        nodes, sign = of_sort(scope, NODE), self.pick(["=", "!="])
        several = {sort: len(of_sort(scope, sort)) > 1 for sort in (NODE, LINK, VALUE)}
        in_rdf = bool(self.instance.graph.literals)
        return self.one_of(
            12, lambda: f"{term()} {self.comparator()} {self.side(scope, depth)}",
            2, lambda: f"{self.side(scope, depth)} {self.comparator()} {term()}",
            6 * several[NODE], lambda: f" {sign} ".join(two(NODE)),
            6 * several[NODE], same_key,
            6 * several[LINK], lambda: f" {sign} ".join(two(LINK)),
            6 * several[VALUE], lambda: f" {self.comparator()} ".join(two(VALUE)),
            2, lambda: f"{self.simple(scope)} {sign} null",
            1.5, lambda: f"{term()} {self.pick(['in', 'not in'])} [{self.constant()}, {self.side(scope, 1)}]",
            1.5, lambda: f"{term()} {self.pick(['in', 'not in'])} [{', '.join(self.constant() for _ in 'abc')}]",
            1.5, lambda: f'type({term()}) {sign} "{self.pick(TYPES)}"',
            0.5, lambda: f'matches({term()}, "{self.pick(["^a", "[0-9]$", "^.$", "1|b"])}")',
            1, lambda: f'{self.pick(OF_TEXTS)}({term()}, "{self.pick("a1")}")',
            0.5, lambda: self.simple(scope),
            0.5 * in_rdf, lambda: f'lang({self.simple(scope)}) {sign} "{self.pick(["en", ""])}"',
            0.5 * in_rdf, lambda: f"datatype({term()}) {sign} xsd::{self.pick(['integer', 'string'])}",
            1 * bool(nodes), lambda: of_node('has({}, "{key}")'),
            1 * bool(nodes), lambda: of_node('kind({}) = "{kind}"'),
            1 * bool(nodes), lambda: of_node("root({})"),
        )  # fmt: skip

    def test_define(self, scope):
        name = self.pick(list(self.defines))
        if not all(of_sort(scope, sort) for sort in self.defines[name] if sort != VALUE):
            return f"exists{{ {name}({', '.join('_' for _ in self.defines[name])}) }}"
        arguments = [
            self.side(scope, 1) if sort == VALUE else self.pick(of_sort(scope, sort))
            for sort in self.defines[name]
        ]
        return f"{self.pick(['', 'not '])}{name}({', '.join(arguments)})"
