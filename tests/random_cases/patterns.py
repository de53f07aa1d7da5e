"""Writes random patterns. Each method adds the variables that it introduces to the scope that it is given."""

from tests.random_cases.data import literal
from tests.random_cases.formulae import LINK, NODE, VALUE, FormulaWriter, of_sort
from tests.random_cases.instance import OID

# The first free name is taken, so separate scopes use the same names for different variables.
NAMES = {NODE: "abcdghij", LINK: "ef", VALUE: "xyzuvw"}


class PatternWriter(FormulaWriter):
    def __init__(self, instance, random):
        super().__init__(instance, random)
        self.tuples = self.pick([0, 0, 0, 0, 0.1, 0.3, 0.7])  # how much is written as tuples

    def fresh(self, scope, sort):
        name = next((name for name in NAMES[sort] if name not in scope), f"{sort}{len(scope)}")
        scope[name] = sort
        return name

    def variable(self, scope, sort, reuse):
        known = of_sort(scope, sort)
        return self.pick(known) if known and self.chance(reuse) else self.fresh(scope, sort)

    def value(self, scope):
        nodes = of_sort(scope, NODE)
        return self.one_of(
            6, lambda: self.variable(scope, VALUE, 0.5),
            3, self.constant,
            1, lambda: "_",
            0.7, lambda: self.key(scope),
            0.6, lambda: self.term(scope, 1),
            0.2 * bool(nodes), lambda: f"count{{ n | ({self.pick(nodes)})--(n) }}",
        )  # fmt: skip

    def entries(self, scope, keys):
        def entry():
            if self.chance(0.08):
                return f"[{self.variable(scope, VALUE, 0.2)}]: {self.value(scope)}"
            return f"{self.pick(keys)}: {'null' if self.chance(0.1) else self.value(scope)}"

        return " {" + ", ".join(entry() for _ in range(self.pick([1, 1, 1, 1, 2]))) + "}"

    def labels(self, scope, names, examples):
        """A tuple that is drawn from one in the graph. Without a scope it has no variables."""
        if not examples or self.chance(0.35):
            return "<>"
        terms = {}
        for name, label in zip(names, self.pick(examples), strict=True):
            if label is not OID and self.chance(0.7 / len(names) ** 0.7):
                terms[name] = literal(label)
            elif scope is not None and name != "oid" and self.chance(0.4):
                terms[name] = self.variable(scope, VALUE, 0.3)
        if self.chance(0.5):
            return "<" + ", ".join(f"{name}: {term}" for name, term in terms.items()) + ">"
        return "<" + ", ".join(terms.get(name, "_") for name in names) + ">"

    def kinds(self):
        one, other = self.pick(self.instance.kinds), self.pick(self.instance.kinds)
        return ":" + self.pick([one] * 12 + [f"{one}|{other}"] * 2 + [f"{one}&{other}", f"{one}&B|{other}"])

    def node(self, scope, reuse, anonymous=0.15):
        graph, known = self.instance.graph, len(scope)
        text = "" if self.chance(anonymous) else self.variable(scope, NODE, reuse)
        describe = 0.4 if text and len(scope) == known else 1
        if self.chance(0.3 * describe):
            text += self.kinds()
        if self.chance(self.tuples * 0.6 * describe):
            examples = [labels for _, labels in graph.gsmm.nodes("labels")]
            text += " " + self.labels(scope, graph.node_labels, examples)
        if self.chance(0.25 * describe):
            text += self.entries(scope, self.instance.keys)
        return f"({text.strip()})"

    def link(self, scope):
        graph, keys = self.instance.graph, self.instance.link_keys
        repeat = self.pick([""] * 8 + ["+", "+", "*"])
        text = self.variable(scope, LINK, 0.15) if not repeat and self.chance(0.2) else ""
        if self.chance(self.tuples):
            examples = [labels for _, _, labels in graph.gsmm.edges(data="labels")]
            text += self.labels(None if repeat else scope, graph.edge_labels, examples)
        elif self.chance(0.7):
            text += ":" + "|".join(self.random.sample(self.instance.links, self.pick([1, 1, 1, 1, 2])))
        text += repeat
        if keys and self.chance(0.12):
            text += f" {{{self.pick(keys)}: {self.constant()}}}" if repeat else self.entries(scope, keys)
        left, right = self.pick([("-", "->")] * 5 + [("<-", "-")] * 2 + [("-", "-")])
        return f"{left}[{text.strip()}]{right}" if text else left + right

    def path(self, scope, most_links):
        if self.chance(0.03):
            return self.cycle(scope)
        length = min(most_links, self.pick([0, 0, 1, 1, 1, 1, 1, 2, 2, 3]))
        text = self.node(scope, 0.8 if length else 0.35, 0.05)
        for _ in range(length):
            text += self.link(scope) + self.node(scope, 0.25)
        return text

    def cycle(self, scope):
        node = self.variable(scope, NODE, 0.8)
        link = self.pick(["", *(f":{name}" for name in self.instance.links)])
        return f"({node}{self.pick(['', self.kinds()])})-[{link}+]->({node})"

    def call(self, scope, name=None):
        name = name or self.pick(list(self.defines))
        arguments = []
        for sort in self.defines[name]:
            if sort == VALUE:
                arguments.append(self.value(scope))
            else:
                arguments.append(
                    "_" if self.chance(0.1) else self.variable(scope, sort, 0.3 if arguments else 0.8)
                )
        return f"{name}({', '.join(arguments)})"

    def parts(self, scope, counts=(1, 1, 1, 2)):
        count = self.pick(counts)
        return ", ".join(
            self.call(scope) if self.defines and self.chance(0.3) else self.path(scope, 4 - count)
            for _ in range(count)
        )

    def where(self, scope, depth, probability):
        if not self.chance(probability):
            return ""
        return " where " + " and ".join(self.formula(scope, depth) for _ in range(self.pick([1, 1, 1, 1, 2])))

    def inner_pattern(self, scope, depth, counts=(1, 1, 1, 1, 2)):
        """A pattern whose new variables are local to it, and the scope within it."""
        inside = dict(scope)
        return self.parts(inside, counts) + self.where(inside, depth, 0.35), inside
