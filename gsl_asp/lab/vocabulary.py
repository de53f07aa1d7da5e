"""What some rules can tell apart: the names that they use, and what they do with the values at each place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeGuard

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Apply, Atom, Call, Expression, Program, Test, Total, Var
from gsl_asp.compiler.lowering.defines import lower_model
from gsl_asp.compiler.relations import (
    MARKUP_FUNCTIONS,
    Ends,
    Fixed,
    Kinds,
    Links,
    Lookup,
    Tuples,
    Values,
    View,
)
from gsl_asp.compiler.strata import Definitions
from gsl_asp.lab import counts
from gsl_asp.lab.parallels import rival_links
from gsl_asp.language.syntax import Name
from gsl_asp.models.model import Model
from gsl_asp.values.types import Text, Value


class Slot(NamedTuple):
    """Where data keeps something that a variable can take.

    what               which
    key                the key, or None for any
    link               the name, or None for any link or edge
    node, edge         the position of a label
    link name, ...     nothing: these hold the names themselves
    relation()         the position of a parameter of one of the model's relations
    """

    what: str
    which: Value = None


KIND_NAME, LINK_NAME, KEY_NAME = Slot("kind name"), Slot("link name"), Slot("key name")
ANY_KEY, ANY_LINK = Slot("key"), Slot("link")

# The relations of a model that each function of a node reads.
_READS = {
    "kind": ("kind", "link"),
    "has": ("value", "text_value", "member"),
    "size": ("value", "text_value", "member"),
    "root": ("root", "entity", "step", "link"),
    "position": ("position", "parent", "step", "link"),
    **dict.fromkeys(("text", *MARKUP_FUNCTIONS), ("piece", "step")),
    "time": ("time",),
}
_HELD_IN = {"kind": KIND_NAME, "time": Slot("time()", 1)}
_HELD_IN |= dict.fromkeys(("text", "raw_text", "word", "qname"), Slot("piece()", 2))


@dataclass(eq=False)
class Group:
    """Variables and slots that may hold the same thing, or are compared with each other."""

    members: set[Hashable]
    tests: list[Expression] = field(default_factory=list)
    pinned: list[Value] = field(default_factory=list)  # these must be among the candidates
    related: bool = False  # it matters whether two of them are the same
    across: bool = False  # and they may belong to different nodes or links
    ordered: bool = False  # by `min` or `max`
    summed: bool = False
    most: int = 1  # so many different ones can be told from fewer
    counted: int = 1  # so many different ones an aggregate can tell from fewer
    each: int = 0  # so many different ones the rules may demand of every node, where they are compared
    compared: bool = False
    exclusive: bool = False  # those of one node are compared with those of another
    offered: int = 0  # how many candidates it has got
    room: int | None = None  # how many it may get

    @property
    def slots(self) -> list[Slot]:
        return sorted((member for member in self.members if isinstance(member, Slot)), key=repr)


class Vocabulary:
    def __init__(self, programs: Sequence[Program], model: Model, in_tuples: bool) -> None:
        self.model = model
        self.kinds: dict[Value, None] = {}
        self.links: dict[Value, None] = {}  # None stands for any name, here and among the keys
        self.keys: dict[tuple[Var, Value], None] = {}  # with the variable of their owner
        self.functions: set[str] = set()  # of nodes
        self.relations: list[str] = []  # those of the model that shorthand reads
        self.repeats: dict[Value, int] = {}  # how many values of a key `size` can tell from fewer
        self.counted_nodes = 0  # how many nodes a `count` can tell from fewer
        self.has_edges = False
        self.compares_nodes_with_values = False
        self.has_open_counts = False  # nothing tells how many links or values they may need
        self._groups: dict[Hashable, Group] = {}
        self._literals = [list(core.all_literals(program)) for program in programs]
        for program, literals in zip(programs, self._literals, strict=True):
            self._read(literals, program.definitions)
        if (None in (key for _, key in self.keys)) or in_tuples:
            self._join(ANY_KEY, *(Slot("key", key) for _, key in self.keys))
        if in_tuples:
            self._read_model()
        for literals in self._literals:
            self._note_uses(literals)
        for program in programs:
            self._note_links(program)
            self._note_demands(program)
        self._note_links_with_values()

    def group(self, member: Hashable) -> Group:
        return self._groups.setdefault(member, Group({member}))

    def __contains__(self, slot: Slot) -> bool:
        return slot in self._groups

    def is_link(self, variable: Var) -> bool:
        return any(slot.what == "link" for slot in self.group(variable).slots)

    def is_stored(self, variable: Var) -> bool:
        return variable.sort == "value" and bool(self.group(variable).slots)

    # ---- Which variables stand for the same things

    def _join(self, *members: Hashable | None) -> None:
        groups = list({id(g): g for g in (self.group(m) for m in members if m is not None)}.values())
        for other in groups[1:]:
            groups[0].members |= other.members
            self._groups.update(dict.fromkeys(other.members, groups[0]))

    def _read(self, literals: Sequence[core.Literal], definitions: Definitions) -> None:
        for literal in literals:
            match literal:
                case Atom():
                    self._read_atom(literal)
                case Call(name, arguments):
                    for parameters, _ in definitions[name]:
                        for pair in zip(arguments, parameters, strict=True):
                            self._join(*pair)
                case Total(result, function, items) if function != "count":
                    self._join(result, *_values_in(items))
        computed: set[Var | None] = {literal.result for literal in literals if _is_count(literal)}
        computed |= {literal.arguments[1] for literal in literals if _is_fact(literal)}
        for literal in literals:
            if isinstance(literal, Test):
                self._join(*(v for v in _values_in([literal.expression]) if v not in computed))

    def _read_atom(self, atom: Atom) -> None:
        relation, arguments = atom
        match relation:
            case Kinds(alternatives):
                names = [self._name(name) for names in alternatives for name in names]
                self.kinds.update(dict.fromkeys(names))
                self._reads("entity", *["kind"] * bool(names))
            case Ends():
                self._reads("entity", "link")
            case Links(names):
                named = [*map(self._name, names)] or [None]
                self.links.update(dict.fromkeys(named))
                self._join(arguments[0], *(Slot("link", name) for name in named))
                self._reads("link", "step")
            case Values(name):
                self._join(Slot("key", self._key(arguments[0], name)), *arguments[2:])
                if arguments[1]:
                    self._join(KEY_NAME, arguments[1])
            case Lookup("value", name):
                self._join(Slot("key", self._key(arguments[0], name)), *arguments[1:])
            case Lookup(function, name):
                self.functions.add(function)
                self._reads(*_READS.get(function, ()))
                if function in ("root", "position"):
                    self.links[None] = None
                if name:
                    self._key(arguments[0], name)
                if function in _HELD_IN:
                    self._join(_HELD_IN[function], arguments[1])
            case Tuples(of_edges, labels):
                if of_edges:
                    self._join(ANY_LINK, arguments[0])
                    self.has_edges = True
                for position, variable in zip(labels * 2, arguments[3 if of_edges else 1 :], strict=True):
                    self._join(Slot("edge" if of_edges else "node", position), variable)
            case View(text):
                self._reads(text)
                self.compares_nodes_with_values |= text == "stands_for"
                self._join_parameters(text, arguments)

    def _join_parameters(self, relation: str, variables: Sequence[Var | None]) -> None:
        for position, variable in enumerate(variables):
            if variable and variable.sort == "value":
                self._join(self.parameter(relation, position), variable)

    @staticmethod
    def parameter(relation: str, position: int) -> Slot:
        known = {("link", 2): LINK_NAME, ("value", 2): KEY_NAME, ("value", 3): ANY_KEY}
        known |= {("text_value", 2): KEY_NAME, ("member", 2): KEY_NAME, ("kind", 1): KIND_NAME}
        return known.get((relation, position), Slot(f"{relation}()", position))

    def _name(self, name: Name) -> Value:
        namespace = self.model.namespace_of(name)
        return Text(name.local, namespace=namespace) if namespace else name.local

    def _key(self, owner: Var | None, name: Name | None) -> Value:
        assert owner
        key = name and self._name(name)
        self.keys[owner, key] = None
        if name and (self.model.namespaces or self.model.ignore_case):  # two spellings may mean one key
            self._join(Slot("key", key), ("spelt", name.local.casefold()))
        self._reads("value", "text_value")
        return key

    def _reads(self, *relations: str) -> None:
        self.relations += [relation for relation in relations if relation not in self.relations]

    def _read_model(self) -> None:
        """Follows shorthand down to the labels."""
        definitions = lower_model(self.model)
        for relation in self.relations:  # the list grows meanwhile
            for parameters, body in definitions.get(relation, ()):
                self._literals.append(list(core.literals_in(body)))
                self._join_parameters(relation, parameters)
                self._read(self._literals[-1], {})
        if "kind" in self.functions:
            self._join(KIND_NAME, LINK_NAME)
        keys = [key for _, key in self.keys]
        for slot, names in ((KIND_NAME, self.kinds), (LINK_NAME, self.links), (KEY_NAME, keys)):
            self.group(slot).pinned += [name for name in names if name is not None]

    # ---- What is done with them

    def _note_uses(self, literals: Sequence[core.Literal]) -> None:
        compared = self._compared(literals)
        for literal in literals:
            match literal:
                case Test(expression):
                    variables = core.inputs_of(expression)
                    sorts = [variable.sort for variable in variables]
                    self.compares_nodes_with_values |= "element" in sorts and sorts != ["element"] * 2
                    for variable in filter(self.is_stored, variables):
                        self.group(variable).tests.append(expression)
                case Atom(Fixed(value), (Var() as variable,)):
                    self.group(variable).pinned.append(value)
                case Atom(Lookup("size", Name() as name), (_, Var() as size, _)):
                    key, most = self._name(name), counts.most(size, literals)
                    self.has_open_counts |= not counts.is_bounded(size, literals, self.is_stored)
                    self.repeats[key] = max(self.repeats.get(key, 1), most)
                case Total():
                    self._note_total(literal, literals)
        for group, count in Counter(map(self.group, compared)).items():
            group.related, group.compared, group.most = True, True, max(group.most, count)
            binders = [own for own in literals if group.members & compared.intersection(core.binds(own))]
            owners = {own.arguments[0] if isinstance(own, Atom) else None for own in binders}
            group.exclusive |= len(owners) > 1 or None in owners
            group.across |= group.exclusive

    def _compared(self, literals: Sequence[core.Literal]) -> set[Var]:
        """The values that are joined, or meet another variable in a test."""
        bound = Counter(variable for literal in literals for variable in core.binds(literal))
        tested = (core.inputs_of(literal.expression) for literal in literals if isinstance(literal, Test))
        return {variable for variable, times in bound.items() if times > 1 and variable.sort == "value"} | {
            variable for own in tested if len(own) > 1 for variable in own if self.is_stored(variable)
        }

    def _note_demands(self, program: Program) -> None:
        sought = list(counts.sought(program))
        given = core.bound_by([literal for literal, truth in sought if not truth])
        found = core.bound_by([literal for literal, truth in sought if truth]) - given
        for variable in found & self._compared(list(core.all_literals(program))):
            self.group(variable).each += 1
        for total in filter(_is_count, core.all_literals(program)):
            for group in set(map(self.group, filter(self.is_stored, core.tallied(total)))):
                group.each += counts.least(total.result, sought)

    def _note_total(self, total: Total, literals: Sequence[core.Literal]) -> None:
        most = counts.most(total.result, literals)
        stored = [*filter(self.is_stored, _values_in(total.items))]  # a `sum` of anything else is a count
        for variable in core.tallied(total):
            group = self.group(variable)
            is_node = variable.sort == "element" and not self.is_link(variable)
            if is_node and _is_count(total):
                self.counted_nodes = max(self.counted_nodes, most)
            elif total.function in ("count", "sum"):
                group.related = group.across = True
                group.counted = max(group.counted, 2 if stored else most)
                group.most = max(group.most, group.counted)
                is_bounded = _is_count(total) and counts.is_bounded(total.result, literals, self.is_stored)
                self.has_open_counts |= not (is_bounded or is_node or stored)
        for variable in stored:
            group = self.group(variable)
            group.tests += [item for item in total.items if isinstance(item, Apply)]
            group.summed |= total.function == "sum"
            group.ordered |= total.function in ("min", "max")
            group.related, group.across, group.most = True, True, max(group.most, 2)

    def _note_links(self, program: Program) -> None:
        """Parallel links matter where they are compared."""
        for link, rivals in rival_links(program, self.is_link).items():
            group, unnamed = self.group(link), self.group(ANY_LINK)
            alike = [other for other in rivals if unnamed is group or self.group(other) in (group, unnamed)]
            group.most = max(group.most, len(alike) + 1)

    def _note_links_with_values(self) -> None:
        """Each that a rule writes, and each that it counts or counts a value of, may have to be a link of its own."""
        wanted: Counter[Var] = Counter()
        for owner, key in (pair for pair in self.keys if self.is_link(pair[0])):
            counted = (owner, Slot("key", key), *[KEY_NAME] * (key is None and KEY_NAME in self))
            wanted[owner] = max(wanted[owner], *(self.group(member).counted for member in counted))
        unnamed = self.group(ANY_LINK)
        for group in set(map(self.group, wanted)):
            alike = (count for link, count in wanted.items() if self.group(link) in (group, unnamed))
            group.most = max(group.most, sum(alike), 2)


def _values_in(expressions: Iterable[Expression]) -> list[Var]:
    return [v for expression in expressions for v in core.inputs_of(expression) if v.sort == "value"]


def _is_count(literal: core.Literal) -> TypeGuard[Total]:
    return isinstance(literal, Total) and literal.function == "count"


def _is_fact(literal: core.Literal) -> TypeGuard[Atom]:
    """Whether it gives a variable something that follows from the graph's shape, and is stored nowhere."""
    relation = literal.relation if isinstance(literal, Atom) else None
    return isinstance(relation, Lookup) and relation.function in ("size", "has", "root", "position", "id")
