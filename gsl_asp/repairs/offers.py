"""The edits that clingo may choose from, and what each needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from gsl_asp.compiler.open.switches import NEVER
from gsl_asp.editing.draft import Part
from gsl_asp.editing.editor import Editor, columns_of
from gsl_asp.errors import Place
from gsl_asp.graph.dictionary import NULL, ids
from gsl_asp.graph.table import among
from gsl_asp.repairs.customs import Customs
from gsl_asp.repairs.inventory import Inventory, Statement
from gsl_asp.repairs.protection import Protection
from gsl_asp.repairs.removals import Removal, Removals

# Among equally few edits, what is liked least. A value that has to be guessed is worse than all of these.
_REMOVING = {"value": 1, "link": 2, "kind": 4, "entity": 8, "label": 3, "edge": 9, "node": 9}
_ADDING = {"value": 0, "kind": 1, "link": 3, "entity": 6, "label": 1, "edge": 3}


class Offers:
    """Nodes are handles."""

    def __init__(self, inventory: Inventory, protection: Protection) -> None:
        self.inventory, self.protection, self.customs = inventory, protection, Customs(inventory)
        self.editor = Editor(inventory.graph, inventory.view.shorthand)
        self.removals = Removals(inventory, self.customs)
        self.dislike: dict[int, int] = {}  # of each edit that counts
        self.needs: list[tuple[int, tuple[int, ...]]] = []  # an edit, and switches of which one must be on
        self.rivals: dict[tuple[int, int | None], list[int]] = defaultdict(list)  # one of them at most
        self.stays: list[tuple[int, Statement]] = []  # an edit, and what it builds on
        self.removed: dict[Removal, int] = {}
        self.added: dict[Statement, int | None] = {}
        self.entities: dict[int, int] = {}  # the edit that makes each new one
        self.largest = 0  # how many other edits a removal may need
        self.too_large: set[Removal] = set()
        self._refused: set[Removal] = set()
        self._pending: dict[Statement, int] = {}
        self._edge_labels: dict[tuple[tuple[int, int], ...], int] = {}  # a number for each
        self._place = [Place(inventory.graph.name)]

    def is_new(self, handle: int) -> bool:
        return handle >= self.editor.draft.first_new

    def allow(self, largest: int) -> None:
        self.largest, self.too_large = largest, set()

    def remove(self, statement: Statement) -> int | None:
        """The edit, unless the statement has to stay."""
        first = self.removals.of(statement)
        if first is None or first in self._refused or first in self.too_large:
            return None
        if first not in self.removed:
            closure = self._closure(first)
            for removal in closure:
                self._log(removal)
            for removal in closure:
                edit = self.removed[removal]
                self.needs += [(edit, (self.offered(needed) or NEVER,)) for needed in removal.needs]
        if kind := self._kind_in(first):
            self.remove(Statement("entity", kind.node))
        return self.removed.get(first)

    def _closure(self, first: Removal) -> list[Removal]:
        """A removal with those that it needs and that are not yet offered, or nothing."""
        found, seen = [first], {first}
        for removal in found:
            if any(map(self.protection.forbids, removal.undone)):
                self._refused.add(first)
                return []
            for needed in map(self.removals.of, removal.needs):
                if needed is None:
                    self._refused.add(first)
                    return []
                if needed not in seen and needed not in self.removed:
                    seen.add(needed)
                    found.append(needed)
                if len(found) > self.largest:
                    self.too_large.add(first)
                    return []
        return found

    def _log(self, removal: Removal) -> None:
        what, *arguments, made = removal.undone[0]
        columns = [ids([term]) for term in arguments[:: 1 + (what == "edge")]]
        if what == "link" and Statement("entity", arguments[2]) in removal.needs:
            made = arguments[2]  # the link to a child is where the child is
        edits = self.editor.removals(what, columns, ids([made]), self._place).numbers
        self.editor.draft.removed.add(ids(removal.parts), edits.repeat(len(removal.parts)))
        if removal.label:
            self.editor.draft.write(*removal.label, columns[0], ids([NULL]), edits)
        self.removed[removal] = int(edits[0])
        self.dislike[int(edits[0])] = _REMOVING[what]

    def _kind_in(self, removal: Removal) -> Statement | None:
        """The kind that it takes from an entity that may stay."""
        kinds = (statement for statement in removal.undone if statement.what == "kind")
        is_apart = self.inventory.has_many_kinds and removal.undone[0].what in ("kind", "link", "value")
        return next(kinds, None) if is_apart else None

    def offered(self, statement: Statement) -> int | None:
        removal = self.removals.of(statement)
        return self.removed.get(removal) if removal else None

    def occupying(self, owner: int, key: int) -> list[Statement]:
        """The value that has to go before another can come."""
        return [
            s for s in self.inventory.values(owner) if s.name == key and self.customs.is_single(owner, key)
        ]

    def entity(self) -> int:
        edits = self.editor.entities(1, self._place)
        self.dislike[int(edits.numbers[0])] = _ADDING["entity"]
        self.entities[int(edits.made[0])] = int(edits.numbers[0])
        return int(edits.made[0])

    def add(self, statement: Statement, dislike: int = 0) -> None:
        """It becomes an edit with the next `flush`."""
        if statement not in self.added:
            self._pending[statement] = min(dislike, self._pending.get(statement, dislike))

    def label(self, part: Part, position: int, old: Statement, value: int) -> None:
        """Offers another value for a label of the tuples."""
        new = old._replace(value=value)
        removal = self.removals.of(old)
        if (
            new in self.added
            or new == old
            or not removal
            or any(map(self.protection.forbids, removal.undone))
        ):
            return
        cleared = [] if old.value == NULL else [self.remove(old) or NEVER]
        edits = self.editor.label(part, position, ids([old.node]), ids([value]), self._place)
        edit = self.added[new] = int(edits.numbers[0])
        self.dislike[edit] = _ADDING["label"]
        self.needs += [(edit, (switch,)) for switch in cleared + [NEVER] * (not edits.built[0])]
        self.rivals[old.node, position].append(edit)
        self.stays.append((edit, self.inventory.part(old.node)))

    def edge(self, source: int, target: int, labels: dict[int, int]) -> None:
        """Offers an edge of the tuples."""
        number = self._edge_labels.setdefault(tuple(labels.items()), len(self._edge_labels))
        new = Statement("edge", source, number, target)
        if new not in self.added and not self.protection.kinds | self.protection.names:
            edits = self.editor.edges(ids([source]), ids([target]), self._place)
            self.editor.with_labels(edits, Part.EDGE, [(at, ids([term])) for at, term in labels.items()])
            edit = self.added[new] = int(edits.numbers[0])
            self.dislike[edit] = _ADDING["edge"]
            self.needs += [(edit, ())] * (not edits.built[0])
            self.stays += [(edit, self.inventory.part(end)) for end in (source, target)]

    def is_asked(self, statement: Statement) -> bool:
        return statement in self.added

    def must_stay(self, statement: Statement) -> bool:
        removal = self.removals.of(statement)
        return removal is None or removal in self._refused

    def flush(self) -> None:
        pending, self._pending = self._pending, {}
        bundles: dict[tuple[Statement, ...], int] = {}
        for statement, dislike in pending.items():
            bundle = self._bundle(statement)
            if bundle and not any(own in self.added for own in bundle) and all(map(self.may_add, bundle)):
                bundles[bundle] = min(dislike, bundles.get(bundle, dislike))
        self.added.update({statement: None for statement in pending if statement not in self.added})
        statements = list(dict.fromkeys(statement for bundle in bundles for statement in bundle))
        for what in ("kind", "value", "link"):
            self._build(what, [statement for statement in statements if statement.what == what])
        for bundle, dislike in bundles.items():
            first, *_ = edits = [self.added[statement] or NEVER for statement in bundle]
            if first > 0:
                self.dislike[first] = _ADDING[bundle[0].what] + dislike
            self.needs += [(a, (b,)) for a in edits for b in edits if a != b and a > 0]

    def _bundle(self, statement: Statement) -> tuple[Statement, ...]:
        """With the link or value that goes with it. Nothing if the data cannot hold it."""
        inventory, (what, node, name, value, _) = self.inventory, statement
        reference = None if what == "kind" else self.customs.reference_at(node, name)
        plain = int(inventory.graph.values.canonical(ids([value]))[0])
        if reference and what == "link":
            known = value in reference.value_of
            return (statement, Statement("value", node, name, reference.value_of[value])) if known else ()
        if reference and plain in reference.node_of:
            return self._bundle(Statement("link", node, name, reference.node_of[plain]))
        if what == "value" and name == inventory.kind_key:
            return (Statement("kind", node, value),)
        if what == "value" and value >= 0:
            return (statement._replace(what="link"),) if inventory.values_are_links else ()
        if what == "link" and inventory.has_text and not self.is_new(value):
            return (statement,) if self.customs.is_noted(name) else ()
        return (statement,)

    def may_add(self, statement: Statement) -> bool:
        inventory, (what, node, name, value, _) = self.inventory, statement
        if self.protection.forbids(statement):
            return False
        if what == "kind":
            kinds = inventory.kinds(node)
            is_entity = inventory.is_entity(node) or self.is_new(node)
            return is_entity and statement not in kinds and (inventory.has_many_kinds or not kinds)
        if what == "link":
            ends = all(inventory.is_entity(end) or self.is_new(end) for end in (node, value))
            known = any(link[:4] == statement[:4] for link in inventory.links_from(node))
            return (ends or inventory.values_are_links) and not known
        if not (
            inventory.is_entity(node) or self.is_new(node) or inventory.link(node) or inventory.values(node)
        ):
            return False
        canonical = inventory.graph.values.canonical
        held = ids(own.value for own in inventory.values(node) if own.name == name)
        if among(canonical(ids([value])), canonical(held))[0]:
            return False
        return all(self.remove(old) for old in self.occupying(node, name))

    def _build(self, what: str, statements: list[Statement]) -> None:
        copied = {s: edit for s in statements if what == "value" and (edit := self._copy(s))}
        rest = [statement for statement in statements if statement not in copied]
        self.added.update(copied)
        if rest:
            columns = columns_of(s[1:4] for s in rest)[: 2 if what == "kind" else 3]
            edits = self.editor.state(what, columns, self._place)
            # A new element that already has a parent on offer would only be referred to.
            is_noted = self.editor.draft.parts.take(edits.made, mode="clip") == Part.ROW
            has_attribute = [not self.inventory.has_text or not self.is_new(s.value) for s in rest]
            usable = edits.built & (~is_noted | has_attribute)
            for statement, edit, built in zip(rest, edits.numbers.tolist(), usable, strict=True):
                self.added[statement] = edit if built else None
                self.needs += [(edit, ())] * (not built)
        for statement in statements:
            if edit := self.added[statement]:
                self._tie(statement, edit)

    def _tie(self, statement: Statement, edit: int) -> None:
        inventory, (what, node, name, value, _) = self.inventory, statement
        ends = [node, value] if what == "link" else [node]
        kept = [Statement("entity", end) for end in ends if inventory.is_entity(end)] + inventory.link(node)
        if what == "kind" and not inventory.has_many_kinds:
            self.rivals[node, None].append(edit)
        if what == "value" and self.customs.is_single(node, name):
            self.rivals[node, name].append(edit)
            self.needs += [(edit, (self.offered(old) or NEVER,)) for old in self.occupying(node, name)]
        if what == "link" and (reference := self.customs.reference_at(node, name)):
            kept += [own for own in inventory.values(value) if own.name == reference.key]
        if what == "link" and inventory.has_text and self.is_new(value):
            self.needs += [(edit, (tag,)) for tag in [self.added.get(Statement("kind", value, name))] if tag]
        self.stays += [(edit, statement) for statement in kept]

    def conditions(self) -> Iterable[tuple[int, tuple[int, ...]]]:
        """`needs`, and more: nothing is added to what goes, a new entity has a kind and a parent if the others
        do, and no entity hides from the rules by losing its last kind."""
        yield from self.needs
        yield from ((edit, (-gone,)) for edit, statement in self.stays if (gone := self.offered(statement)))
        placing: dict[tuple[str, int], list[int]] = defaultdict(list)
        for (what, node, _, end, _), addition in self.added.items():
            placing[what, end if what == "link" else node] += [addition] if addition else []
        wanted = ["kind"] * self.customs.needs_kinds + ["link"] * self.inventory.has_text
        yield from ((edit, tuple(placing[what, n])) for n, edit in self.entities.items() for what in wanted)
        for removal, edit in self.removed.items():
            if kind := self._kind_in(removal):
                others = [self.offered(other) or NEVER for other in self.inventory.kinds(kind.node)]
                yield edit, (self.offered(Statement("entity", kind.node)) or NEVER, *(-own for own in others))

    def _copy(self, statement: Statement) -> int | None:
        """A changed value is stored as the old one was, and a new one as text if the others of its key are."""
        inventory, (_, node, key, value, _) = self.inventory, statement
        models = [old for old in self.occupying(node, key) if old.made != node]
        if not models and inventory.has_text:
            holders = self.customs.with_key(key)["holder"][:20].tolist()
            models = [inventory.held_by(holder)[0] for holder in holders if inventory.is_leaf(holder)]
            models = [old for old in models if not inventory.values(old.made)]
        for old in (old for old in models if old.made < inventory.graph.size):
            nodes, pieces = self.removals.parts(old), list(inventory.pieces(old.made))
            nodes = [part for part in nodes if part not in pieces[1:]]
            carrier = pieces[0] if pieces else nodes[-1]
            stored = inventory.pieces(old.made)[carrier] if pieces else old.value
            position = inventory.label_with(carrier, stored)
            if position is None or (
                inventory.is_entity(old.made) and not (pieces and inventory.is_leaf(old.made))
            ):
                continue
            if inventory.graph.model.node_labels[position].refusal(inventory.graph.values.decode(value)):
                continue
            (place,) = inventory.graph.places(ids([old.made])) if old.node == node else self._place
            edits, copies = self.editor.copy(nodes, old.node, (node, key, value), place)
            self.editor.draft.write(
                Part.NODE, position, copies[[nodes.index(carrier)]], ids([value]), edits.numbers
            )
            return int(edits.numbers[0])
        return None
