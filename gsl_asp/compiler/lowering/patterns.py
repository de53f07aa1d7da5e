"""Lowers patterns, in both notations, to atoms."""

from __future__ import annotations

from collections.abc import Sequence

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Atom, Body, Call, Literal, Not, Var, Walk
from gsl_asp.compiler.lowering.formulae import NODE_FUNCTIONS, FormulaLowering, check_arity
from gsl_asp.compiler.lowering.scope import ANYTHING, Scope
from gsl_asp.compiler.lowering.signatures import Signatures, occurrences
from gsl_asp.compiler.relations import Ends, Kinds, Links, Tuples, Values, View
from gsl_asp.errors import suggestion
from gsl_asp.language import syntax
from gsl_asp.models.model import Model
from gsl_asp.values.functions import FUNCTIONS


class PatternLowering(FormulaLowering):
    def __init__(self, model: Model | None, signatures: Signatures, spelt_calls: bool = False) -> None:
        """With `spelt_calls`, a `define` has a further parameter for the spelling of each value."""
        super().__init__(model, signatures)
        self.spelt_calls = spelt_calls
        self.wide: set[Var] = set()  # these range over all nodes, and not only over entities
        self.scopes: list[Scope] = []
        self.constants: list[tuple[bool, int, syntax.Constant]] = []  # in tuples: of an edge?, label, value

    def scope(
        self,
        patterns: Sequence[syntax.Pattern],
        parent: Scope | None,
        literals: list[Literal] | None = None,
    ) -> Scope:
        scope = Scope(parent, [] if literals is None else literals)
        self.scopes.append(scope)
        places = occurrences(patterns, self.signatures)
        elements = {variable.name for variable, is_element in places if is_element}
        for name in dict.fromkeys(variable.name for variable, _ in places):
            if not scope.find(name):
                scope.named[name] = Var(name, "element" if name in elements else "value")
                scope.written.append(scope.named[name])
                self.names.add(name)
        for part in (part for pattern in patterns for part in pattern.parts):
            if isinstance(part, syntax.Call):
                self.call(part, scope)
            else:
                self._path(part, scope)
        for pattern in patterns:
            if pattern.where is not None:
                scope.literals.extend(self.condition(pattern.where, True, scope))
        return scope

    def finish(self) -> None:
        """Gives each node its range, which is known only once the whole rule has been seen."""
        for scope in self.scopes:
            scope.ranged.update(scope.links)
            tails = {tail for tail, _ in scope.zero_steps}
            scope.ranged.update(head for tail, head in scope.zero_steps if head not in tails)
            between = {head for tail, head in scope.zero_steps if head is not tail} - self.wide
            for node in (node for node in scope.nodes if node in scope.written):
                if node not in scope.ranged:
                    scope.literals.append(Atom(Ends() if node in between else self.range_of(node), (node,)))
            # After no step at all, the end of a path would be whatever node it started from.
            if self.wide.intersection(tails):
                heads = {head for _, head in scope.zero_steps}.intersection(scope.written) - self.wide
                scope.literals += [Atom(Ends(), (head,)) for head in core.in_order(heads)]

    def range_of(self, node: Var) -> Tuples | Kinds:
        return Tuples(False, ()) if node in self.wide else Kinds(())

    def freeze(self, body: Body) -> Body:
        """The body as tuples, without the spellings that nothing reads."""
        unread = set(self.spellings.values()) - self.spellings_read

        def frozen(literal: Literal) -> Literal:
            if isinstance(literal, Atom):
                return literal._replace(
                    arguments=tuple(None if a in unread else a for a in literal.arguments)
                )
            if isinstance(literal, Walk):
                return literal._replace(step=visit(literal.step))
            return core.with_bodies(literal, visit)

        def visit(body: Body) -> Body:
            return tuple(map(frozen, body))

        return visit(body)

    def _path(self, path: syntax.Path, scope: Scope) -> None:
        nodes = [self._node(node, scope) for node in path.nodes]
        for link, left, right in zip(path.links, nodes, nodes[1:], strict=False):
            source, target = (right, left) if link.direction == "<-" else (left, right)
            if link.labels is not None:
                self.wide.update((source, target))
            if link.repeat == "*":
                scope.zero_steps.append((source, target))
            else:
                scope.ranged.update((source, target))
            if link.repeat:
                scope.literals.append(self._walk(link, source, target))
            else:
                edge = self.element(link.variable, "link", scope)
                if link.variable and edge in (source, target):
                    raise link.variable.span.error(f"`{edge.name}` names both this link and one of its ends")
                scope.links[edge] = None
                self._step(link, edge, source, target, scope)

    def _walk(self, link: syntax.Link, source: Var, target: Var) -> Walk:
        for part in syntax.walk((link.labels, link.entries)):
            if isinstance(part, syntax.Pattern) or (
                isinstance(part, syntax.Variable) and part.name != ANYTHING
            ):
                hint = "describe its steps with constants, or write a recursive `define`"
                raise part.span.error("a path of several steps cannot have variables inside", hint)
        inner, ends = Scope(), (Var("from", "element"), Var("to", "element"))
        self._step(link, Var("link", "element"), *ends, inner)
        return Walk(source, target, link.repeat == "*", inner.literals, ends)

    def _step(self, link: syntax.Link, edge: Var, source: Var, target: Var, scope: Scope) -> None:
        either_way = link.direction == "--"
        if link.labels is None:
            scope.literals.append(Atom(Links(link.names, either_way), (edge, source, target)))
        else:
            self._tuple(link.labels, (edge, source, target), scope, either_way)
        self._entries(link.entries, edge, scope)

    def _node(self, node: syntax.Node, scope: Scope) -> Var:
        if id(node) in scope.placed:
            return scope.placed[id(node)]
        variable = scope.placed[id(node)] = self.element(node.variable, "node", scope)
        scope.nodes[variable] = None
        if node.kinds:
            scope.literals.append(Atom(Kinds(node.kinds), (variable,)))
            scope.ranged.add(variable)
        if node.labels is not None:
            self.wide.add(variable)
            if node.labels.items:
                self._tuple(node.labels, (variable,), scope)
                scope.ranged.add(variable)
        self._entries(node.entries, variable, scope)
        return variable

    def _tuple(
        self, labels: syntax.Labels, of: tuple[Var, ...], scope: Scope, either_way: bool = False
    ) -> None:
        of_edge = len(of) > 1
        positions = self.model.positions(labels, of_edge) if self.model else range(len(labels.items))
        read: list[tuple[int, Var]] = []
        for position, (name, term) in zip(positions, labels.items, strict=True):
            if isinstance(term, syntax.Constant):
                self.constants.append((of_edge, position, term))
            if value := self._value(term, name.text if name else "label", scope):
                read.append((position, value))
        values = [value for _, value in read]
        relation = Tuples(of_edge, tuple(position for position, _ in read), either_way)
        spelt = [self.new_spelling(value, scope) for value in values]
        scope.literals.append(Atom(relation, (*of, *values, *spelt)))

    def _entries(self, entries: tuple[syntax.Entry, ...], owner: Var, scope: Scope) -> None:
        for key, term in entries:
            named = key if isinstance(key, syntax.Name) else None
            any_key = self._value(key, "key", scope) if isinstance(key, syntax.Variable) else None
            if isinstance(term, syntax.Constant) and term.value is None:
                if any_key:
                    raise term.span.error("a key that is missing cannot be a variable")
                scope.literals.append(Not([Atom(Values(named), (owner, None, None, None))]))
                continue
            name = named.local if named else "value"
            value = self._value(term, name, scope) or self._anonymous(Var(name, "value"), scope)
            scope.literals.append(
                Atom(Values(named), (owner, any_key, value, self.new_spelling(value, scope)))
            )

    def call(self, call: syntax.Call, scope: Scope) -> None:
        name = call.name.text
        if name not in self.signatures:
            hint = suggestion(
                name, self.signatures, "a pattern lists paths such as `(a)-->(b)` and calls of a `define`"
            )
            if name in FUNCTIONS or name in NODE_FUNCTIONS:
                hint = f"`{name}` is a function: use it after `where` or `assert`"
            raise call.name.span.error(f"there is no `define` called `{name}`", hint)
        check_arity(call, len(self.signatures[name]), len(self.signatures[name]))
        arguments: list[Var] = []
        spelt: list[Var] = []
        for term, is_element in zip(call.arguments, self.signatures[name], strict=True):
            if is_element and isinstance(term, syntax.Variable):
                arguments.append(self.element(term, "node", scope))
            elif is_element:
                arguments.append(self._equal_to(term, Var("node", "element"), scope))
            else:
                arguments.append(
                    self._value(term, "value", scope) or self._anonymous(Var("_", "value"), scope)
                )
                if self.spelt_calls:
                    spelt.append(self.new_spelling(arguments[-1], scope) or Var("spelt", "value"))
        scope.literals.append(Call(name, (*arguments, *spelt)))

    def _anonymous(self, variable: Var, scope: Scope) -> Var:
        scope.written.append(variable)
        return variable

    def element(self, written: syntax.Variable | None, noun: str, scope: Scope) -> Var:
        if written is None or written.name == ANYTHING:
            return self._anonymous(Var(noun, "element"), scope)
        variable = scope.resolve(written, self.names)
        return variable if variable.sort == "element" else self.converted(variable, written, scope)

    def _value(self, term: syntax.Formula, noun: str, scope: Scope) -> Var | None:
        """The variable to put where a value stands; none for `_`."""
        if not isinstance(term, syntax.Variable | syntax.Key):
            return self._equal_to(term, Var(noun, "value"), scope)
        if isinstance(term, syntax.Variable) and term.name == ANYTHING:
            return None
        variable = self.expression(term, scope, scope.literals)
        assert isinstance(variable, Var)
        return variable if variable.sort == "value" else self.converted(variable, term, scope)

    def _equal_to(self, term: syntax.Formula, variable: Var, scope: Scope) -> Var:
        wanted = self.expression(term, scope, scope.literals)
        text = f"{variable.name} = {term.span.one_line}"
        scope.literals.append(core.Test(Apply("=", (variable, wanted)), True, text))
        return variable

    def converted(self, variable: Var, written: syntax.Formula, scope: Scope) -> Var:
        """The value that a node stands for, or the node that stands for a value."""
        if not self.nodes_are_values:
            assert self.model
            cause = f"`{written.span.text}` stands both for a node and for a value"
            raise written.span.error(cause, f"in `{self.model.name}` no node is a value: use two variables")
        if variable not in scope.converted:
            is_node = variable.sort == "element"
            other = scope.converted[variable] = Var(variable.name, "value" if is_node else "element")
            pair = (variable, other) if is_node else (other, variable)
            scope.literals.append(Atom(View("stands_for", canonical=True), pair))
        return scope.converted[variable]
