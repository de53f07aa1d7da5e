"""No silent pass: finds what makes a verdict suspect, over a whole run."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from gsl_asp.compiler import core
from gsl_asp.compiler.core import Atom, Facts, Program
from gsl_asp.compiler.lowering.rules import Lowered
from gsl_asp.compiler.names import CATEGORIES
from gsl_asp.compiler.relations import Kinds, Lookup, Relation, Values, describe, names_in
from gsl_asp.compiler.view import GraphView
from gsl_asp.errors import nearest, suggestion
from gsl_asp.graph.dictionary import Sort
from gsl_asp.graph.graph import Graph
from gsl_asp.graph.table import among, unique
from gsl_asp.language import syntax
from gsl_asp.language.source import Span
from gsl_asp.language.syntax import Name
from gsl_asp.reports.result import Notice, SourceResult
from gsl_asp.solver.rulebook import is_imported
from gsl_asp.solver.slips import Slip, slips

_READABLE = {
    "numbers": {Sort.INTEGER, Sort.DECIMAL},
    "dates": {Sort.DATE, Sort.DATETIME},
    "booleans": {Sort.BOOLEAN},
}
_OF = "key of "
_WRITTEN = {"kind": "(n:{})", "link": "-[:{}]->", "key": "n.{}"}


@dataclass
class _Use:
    rule: str
    category: str  # or, for a key that is looked for on the nodes of a kind, that kind
    name: Name
    forbids: bool
    found: bool = False
    seen_instead: dict[str, set[str]] = field(default_factory=dict)  # the data's names, by category


def notice_at(kind: str, message: str, hint: str | None, rule: str, span: Span) -> Notice:
    return Notice(kind, message, hint, rule, span.place.file, span.place.line)


class Watcher:
    def __init__(self) -> None:
        self._uses: dict[tuple[str, str, str, str | None], _Use] = {}
        self._notices: dict[Notice, None] = {}
        self._provided: set[str] = set()
        self._slips: dict[Span, list[Slip]] = {}

    def add(self, notice: Notice) -> None:
        self._notices[notice] = None

    def drain(self) -> Watcher:
        """What was seen since the last time, for another process to `absorb`."""
        seen = Watcher()
        seen._uses, seen._notices, self._uses, self._notices = self._uses, self._notices, {}, {}
        return seen

    def absorb(self, other: Watcher) -> None:
        self._notices |= other._notices
        for key, theirs in other._uses.items():
            use = self._uses.setdefault(key, theirs)
            use.found = use.found or theirs.found
            for category, names in () if use.found else theirs.seen_instead.items():
                use.seen_instead.setdefault(category, set()).update(names)

    def read(self, graph: Graph) -> None:
        for warning in graph.warnings:
            self.add(Notice("reading", warning, file=graph.name))

    def provide(self, green: Iterable[syntax.Pattern]) -> None:
        """The names that queries add need not occur in the data."""
        paths = (path for pattern in green for path in pattern.parts if isinstance(path, syntax.Path))
        for written in (written for path in paths for written in path.elements):
            own = written.names if isinstance(written, syntax.Link) else [n for k in written.kinds for n in k]
            keys = (key for key, _ in written.entries if isinstance(key, Name))
            self._provided.update(name.local for name in (*own, *keys))

    def watch(self, lowered: Lowered, resolved: Program | None, view: GraphView) -> None:
        rule = lowered.rule.name
        whole = lowered.program._replace(
            body=[*lowered.program.body, *lowered.explanation.body], definitions=lowered.definitions
        )
        for atom in (literal for literal in core.all_literals(whole) if isinstance(literal, Atom)):
            for category, name in names_in(atom.relation):
                counts = isinstance(atom.relation, Lookup) and atom.relation.function in ("has", "size")
                if counts and view.names.meant_by("member", name):
                    continue
                key = rule.text, category, name.local, name.namespace
                self._look_for(
                    self._uses.setdefault(key, _Use(rule.text, category, name, lowered.forbids)), view
                )
        if resolved and not lowered.forbids:
            self._look_for_keys(rule.text, whole.body, (), view)
        if rule.span not in self._slips:
            self._slips[rule.span] = slips(lowered.rule)
        for slip in self._slips[rule.span]:
            if not slip.if_data_has or view.names.meant_by(*slip.if_data_has):
                self.add(notice_at(slip.kind, slip.message, slip.hint, rule.text, slip.span))
        for of_edge, position, constant in lowered.constants:
            label = (view.graph.model.edge_labels if of_edge else view.graph.model.node_labels)[position]
            if isinstance(label.domain, tuple) and (refusal := label.refusal(constant.value)):
                hint = suggestion(str(constant.value), map(str, label.domain))
                if hint or not lowered.forbids:
                    self.add(notice_at("unknown_name", refusal, hint, rule.text, constant.span))
        for joined, other in _mixed_joins(resolved, view) if resolved else ():
            message = f"`{joined}` joins strings with {other}, which are never identical"
            hint = "use two variables and compare them with `=`, which reads the strings"
            self.add(notice_at("mixed_join", message, hint, rule.text, rule.span))

    def _look_for(self, use: _Use, view: GraphView) -> None:
        meant = view.names.meant_by(use.category, use.name)
        use.found = use.found or bool(meant) or use.name.local in self._provided
        if not use.found:
            for category in CATEGORIES:
                known = view.names.known(category)
                use.seen_instead.setdefault(category, set()).update(name.local for name in known)
        spaces = sorted({known.namespace or "(none)" for known in meant})
        if use.name.namespace is None and len(spaces) > 1:
            message = f"the {use.category} `{use.name.local}` matches names in several namespaces: {', '.join(spaces)}"
            hint = f"to mean one of them, declare a `prefix` and write `p::{use.name.local}`"
            self.add(notice_at("ambiguous_name", message, hint, use.rule, use.name.span))

    def _look_for_keys(self, rule: str, body: core.Body, outer: Sequence[Atom], view: GraphView) -> None:
        """A key may occur in the data, and yet never on the kind of node that is asked for it."""
        atoms = [literal for literal in body if isinstance(literal, Atom)]
        kinded = [*outer, *(a for a in atoms if isinstance(a.relation, Kinds) and a.relation.alternatives)]
        for atom in atoms:
            match atom.relation:
                case Values(Name() as name) | Lookup("value", Name() as name):
                    for kinds in (k.relation for k in kinded if k.arguments[0] is atom.arguments[0]):
                        kind = describe(kinds)[0]
                        key = rule, f"{_OF}{kind}", name.local, name.namespace
                        use = self._uses.setdefault(key, _Use(rule, kind, name, False))
                        use.found = use.found or name.local in self._provided or _has_key(use, kinds, view)
        for inner in (inner for literal in body for inner in core.bodies_of(literal)):
            self._look_for_keys(rule, inner, kinded, view)

    def notices(self) -> list[Notice]:
        found: list[Notice | None] = []
        for (rule, category, _, _), use in self._uses.items():
            if use.found:
                continue
            if not category.startswith(_OF):
                found.append(_missing(use))
            elif use.seen_instead and self._uses[rule, "key", use.name.local, use.name.namespace].found:
                found.append(_misplaced(use))
        return [*filter(None, found), *self._notices]


class Coverage:
    """Finds the rules that applied nowhere, and the files to which none applied. It keeps no result."""

    def __init__(self, rules: Sequence[Lowered]) -> None:
        written = [each for each in rules if not is_imported(each.rule)]
        self._idle = {each.rule.name.text: each.rule.name for each in written if not each.forbids}
        self._only_forbids = not self._idle and len(written) == len(rules)
        self._has_decided = False
        self._unchecked: list[str] = []

    def add(self, result: SourceResult) -> None:
        if result.error is None:
            self._has_decided = True
            applied = [rule.name for rule in result.rules if rule.applicable]
            for name in applied:
                self._idle.pop(name, None)
            if not applied and not self._only_forbids:
                self._unchecked.append(result.source)

    def notices(self) -> Iterator[Notice]:
        for name in self._idle.values() if self._has_decided else ():
            message = f"`{name.text}` applied nowhere: its match has no embedding"
            yield notice_at("not_applicable", message, None, name.text, name.span)
        for source in self._unchecked:
            yield Notice("unchecked_file", "no rule applied to this file", file=source)


def _has_key(use: _Use, kinds: Relation, view: GraphView) -> bool:
    """If the kind has nodes and none has the key, `use` learns which keys they have."""
    (nodes,), owners = view.rows(kinds), view.rows(Values(use.name))[0]
    if not len(nodes):
        return False
    if nodes[0] in owners or among(owners, nodes).any():
        return True
    held = set(unique(view.shorthand.values(None, unique(nodes))[2]).tolist())  # also those without a value
    use.seen_instead.setdefault("key", set()).update(
        k.local for k in view.names.known("key") if k.term in held
    )
    return not held.isdisjoint(view.names.terms("key", use.name).tolist())


def _missing(use: _Use) -> Notice | None:
    local = use.name.local
    hint = None
    if use.name.namespace is not None and local in use.seen_instead[use.category]:
        hint = f"the data has `{local}`, but not in the namespace {use.name.namespace}"
    elif close := nearest(local, use.seen_instead[use.category]):
        hint = f"did you mean `{close}`?"
    elif others := [category for category in reversed(CATEGORIES) if local in use.seen_instead[category]]:
        hint = f"`{local}` is a {others[0]} here: did you mean `{_WRITTEN[others[0]].format(_spelt(local))}`?"
    elif use.forbids:
        return None
    elif names := sorted(use.seen_instead[use.category]):
        hint = f"the data has {_some(names)}; `gsl show` lists all names"
    message = f"the {use.category} `{local}` occurs nowhere in the data"
    return notice_at("unknown_name", message, hint, use.rule, use.name.span)


def _misplaced(use: _Use) -> Notice:
    local, keys = use.name.local, sorted(use.seen_instead["key"])
    hint = suggestion(local, keys, f"`{use.category}` has {_some(keys)}" if keys else None)
    return notice_at(
        "unknown_name", f"no `{use.category}` has the key `{local}`", hint, use.rule, use.name.span
    )


def _spelt(name: str) -> str:
    return name if name.isidentifier() else f"`{name.replace('`', '``')}`"


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:8]) + ", ..." * (len(names) > 8)


def _mixed_joins(resolved: Program, view: GraphView) -> Iterator[tuple[str, str]]:
    """Variables that join a column of strings with one of something that the strings may spell."""
    columns: dict[core.Var, list[core.Rows]] = {}
    for facts in (literal for literal in core.all_literals(resolved) if isinstance(literal, Facts)):
        for variable in facts.rows.columns:
            if variable.sort == "value" and facts.name not in ("stands_for", "range", "node", "edge"):
                columns.setdefault(variable, []).append(facts.rows)
    for variable, tables in columns.items():
        if len(tables) > 1:
            sorts = [
                set(np.flatnonzero(np.bincount(view.graph.values.sorts(rows[variable])))) for rows in tables
            ]
            for noun, readable in _READABLE.items():
                if any(Sort.STRING in a and readable & b and a != b for a, b in permutations(sorts, 2)):
                    yield variable.name, noun
