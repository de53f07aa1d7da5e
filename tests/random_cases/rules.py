"""Writes random defines and constraints."""

from gsl_asp.language.syntax import MATCHINGS, NEGATIONS
from tests.random_cases.formulae import LINK, NODE, VALUE, of_sort
from tests.random_cases.instance import PREFIXES
from tests.random_cases.patterns import PatternWriter


def _item(head, clauses):
    return head + " {\n" + "".join(f"  {clause}\n" for clause in clauses) + "}\n"


class RuleWriter(PatternWriter):
    def document(self, constraints):
        defines = self.some_defines()
        return self.with_prefixes(defines + "".join(self.constraint(f"r{i}") for i in range(constraints)))

    def pattern_alone(self):
        defines, scope = self.some_defines(), {}
        pattern = self.path(scope, 3)
        while not scope or self.chance(0.3):
            pattern += ", " + self.parts(scope, [1])
        return self.with_prefixes(f"{defines}{pattern}{self.where(scope, self.depth(), 0.4)}")

    def some_defines(self):
        return "".join(self.define(f"d{number}") for number in range(self.pick([0, 0, 0, 0, 1, 1, 2])))

    def with_prefixes(self, text):
        return PREFIXES + text if "ex::" in text or "ey::" in text else text

    def depth(self):
        return self.pick([0, 1, 1, 1, 2, 2, 3])

    # ---- Constraints

    def constraint(self, name):
        scope = {}
        clauses = (
            self.solid(scope) + self.dashed(scope, self.pick([0, 0, 0, 0, 1, 1, 2, 2])) + self.green(scope)
        )
        if scope and self.chance(0.45):
            reported = self.random.sample(list(scope), min(len(scope), self.pick([1, 1, 2])))
            if (nodes := of_sort(scope, NODE)) and self.chance(0.15):
                reported.append(self.pick([self.key(scope), self.key(scope), f"kind({self.pick(nodes)})"]))
            clauses.append("report " + ", ".join(reported))
        if self.chance(0.1):
            clauses.append(
                f'message "see {{{self.simple(scope)}}}"' if of_sort(scope, NODE) else 'message "no"'
            )
        if self.chance(0.06):
            clauses.append(f"using {self.pick(MATCHINGS + NEGATIONS)}")
        if self.chance(0.1):
            self.random.shuffle(clauses)
        return _item(f"constraint {name}", clauses)

    def solid(self, scope):
        return self.one_of(
            14, lambda: self.conjoined("match", scope, (1, 1, 1, 1, 1, 2, 2, 3)),
            3, lambda: [self.self_join(scope)],
            1.5, lambda: [f"match {self.cycle(scope)}"],
            2, lambda: [f"match ({self.fresh(scope, NODE)}{self.kinds()})"],
            0.5, list,
        )  # fmt: skip

    def conjoined(self, keyword, scope, counts):
        """One clause or two. Each `where` sees the variables of both."""
        patterns = [self.parts(scope, counts)] + ([self.parts(scope, [1])] if self.chance(0.12) else [])
        return [f"{keyword} {pattern}{self.where(scope, self.depth(), 0.3)}" for pattern in patterns]

    def self_join(self, scope):
        """Two nodes that share a value or a neighbour, as in keys and cardinalities."""
        a, b = self.fresh(scope, NODE), self.fresh(scope, NODE)
        key, link = self.pick(self.instance.keys), self.pick(self.instance.links)
        kind = self.pick(["", self.kinds()])
        conditions = self.pick([[], [], [f"{a} != {b}"], [f"{a} != {b}"], [self.test(scope, 0)]])
        shape = self.pick(["variable", "where", "neighbour"])
        if shape == "variable":
            x = self.fresh(scope, VALUE)
            pattern = f"({a}{kind} {{{key}: {x}}}), ({b}{kind} {{{key}: {x}}})"
        elif shape == "where":
            pattern = f"({a}{kind}), ({b}{kind})"
            conditions.append(f"{a}.{key} {self.pick('===<')} {b}.{self.pick([key, *self.instance.keys])}")
        else:
            arrows = self.pick(["-[:{0}]->({1})<-[:{0}]-", "<-[:{0}]-({1})-[:{0}]->"])
            pattern = f"({a}{kind}){arrows.format(link, self.fresh(scope, NODE))}({b}{kind})"
        return f"match {pattern}" + (" where " + " and ".join(conditions) if conditions else "")

    def dashed(self, scope, count):
        return [f"unless {self.inner_pattern(scope, self.depth(), (1, 1, 2, 2, 3))[0]}" for _ in range(count)]

    def green(self, scope):
        scope = dict(scope)
        clauses = self.conjoined("require", scope, (1, 1, 1, 2)) if self.chance(0.35) else []
        if not clauses and self.chance(0.15):
            return ["assert false"]
        if not clauses and len(nodes := of_sort(scope, NODE)) > 1 and self.chance(0.12):
            return [f"assert {nodes[0]} = {nodes[1]}"]
        count = self.pick([0, 0, 1] if clauses else [1, 1, 1, 1, 1, 2])
        return clauses + [f"assert {self.formula(scope, self.depth())}" for _ in range(count)]

    # ---- Defines

    def define(self, name):
        """Several bodies. None calls the define itself under a negation, so they are stratified."""
        sorts = self.pick([[NODE], [NODE, NODE], [NODE, NODE], [NODE, VALUE], [VALUE], [NODE, LINK]])
        bodies = [self.body(name, sorts) for _ in range(self.pick([1, 1, 2]))]
        if self.chance(0.5):
            # Through a second define, the recursion is mutual.
            other = self.pick([name, name, name + "_again"])
            bodies.append(self.body(name, sorts, calls=other))
            bodies += [self.body(other, sorts, calls=name)] if other != name else []
        self.defines[name] = sorts
        return "".join(bodies)

    def body(self, name, sorts, calls=None):
        scope = {}
        pattern = self.parts(scope, (1, 1, 2))
        through_formula = calls and self.chance(0.25)
        if calls and not through_formula:
            pattern += f", {calls}({', '.join(self.variable(scope, sort, 0.7) for sort in sorts)})"
        head = []
        for sort in sorts:
            unused = [each for each in of_sort(scope, sort) if each not in head or self.chance(0.1)]
            if unused:
                head.append(self.pick(unused))
            else:
                start, added = self.variable(scope, NODE, 1), self.fresh(scope, sort)
                key = self.pick(self.instance.keys)
                binds = {NODE: f")-->({added}", LINK: f")-[{added}]->(", VALUE: f" {{{key}: {added}}}"}
                pattern += f", ({start}{binds[sort]})"
                head.append(added)
        where = self.where(scope, self.pick([0, 1, 2]), 0.35)
        if through_formula:
            where += f" {'and' if where else 'where'} {self.recursion(dict(scope), calls, sorts)}"
        clauses = [f"match {pattern}{where}"]
        return _item(
            f"define {name}({', '.join(head)})", clauses + self.dashed(scope, self.pick([0, 0, 0, 1]))
        )

    def recursion(self, scope, name, sorts):
        """A formula that calls the define, and that more of its rows can only make true."""
        outer = dict(scope)
        call = f"{name}({', '.join(self.variable(scope, sort, 0.7) for sort in sorts)})"
        if scope != outer or self.chance(0.3):
            call = f"exists{{ {call}, {self.path(scope, 1)} }}"
        return self.pick([call, f"({call} or {self.test(outer, 0)})"])
