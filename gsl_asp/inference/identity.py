"""The rules about what entities are known by: keys, and references to them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from gsl_asp.inference import evidence, naming
from gsl_asp.inference.forms import TEXTS
from gsl_asp.inference.profile import Column, Profile, Subject, Tally, Target
from gsl_asp.inference.proposals import Group, N, Proposal, V, order
from gsl_asp.inference.vocabulary import Spelling, Word
from gsl_asp.language.writing import Formula


class Reference(NamedTuple):
    target: Target
    dangling: Tally


def _differs(profile: Profile, column: Column) -> bool:
    return evidence.can_identify(column) and profile.tolerates(column.repeats.count, column.count)


class Identities:
    """Keys and references bear each other out, so they are chosen together."""

    def __init__(self, profile: Profile, groups: Mapping[Subject, Group]) -> None:
        self._profile = profile
        self._groups = groups
        self._references: dict[Target, list[Reference]] = {}
        for subject, group in groups.items():
            for key, _, column in group.columns() if subject.sort == "kind" else ():
                if found := self._chosen(Target(subject.name, key), column):
                    self._references[Target(subject.name, key)] = found
        self._referred = {each.target for found in self._references.values() for each in found}

    def _chosen(self, source: Target, column: Column) -> list[Reference]:
        """The likeliest reference that holds, and a likelier one that nearly does."""
        ranked = []
        for target, dangling in column.dangling.items():
            group = self._groups.get(Subject("kind", target.kind))
            if not (group and group.spell("key", target.key)):
                continue
            other, reason = (
                group.scope.columns[target.key],
                evidence.reason_to_refer(self._profile, source, target),
            )
            is_named = evidence.is_named_key(target.key, target.kind, other)
            if reason == 3:
                is_enough = column.count >= evidence.NAMED and other.compared > 1
            else:
                # Of two keys that are copies of each other, neither is known to refer.
                is_copy = not column.repeats.count and column.distinct >= other.distinct
                is_enough = column.distinct >= evidence.FEW and column.count >= evidence.SOME and not is_copy
                is_enough &= is_named or evidence.is_key(other, group.scope)
            holds = _differs(self._profile, other) and self._profile.tolerates(dangling.count, column.count)
            if reason and is_enough and holds:
                rank = -reason, not is_named, dangling.count, other.count, target
                ranked.append((rank, Reference(target, dangling)))
        found = [reference for _, reference in sorted(ranked, key=lambda item: item[0])]
        exact = [reference for reference in found if not reference.dangling.count]
        return exact[:1] + [reference for reference in found[:1] if reference.dangling.count]

    def refers(self, group: Group, key: Word) -> bool:
        if any(key in link.carriers and not link.is_value for link in group.scope.links.values()):
            return True
        return Target(group.subject.name, key) in self._references

    def identifies(self, group: Group, key: Word) -> bool:
        """Whether a name or a reference says that this is the key, which it is."""
        kind, column = group.subject.name, group.scope.columns[key]
        if group.subject.sort == "link" or not _differs(self._profile, column):
            return False
        is_named = naming.identifies(key, kind) or (
            evidence.is_named_key(key, kind, column) and not self.refers(group, key)
        )
        return Target(kind, key) in self._referred or (is_named and column.compared >= evidence.NAMED)

    def _is_unique(self, group: Group, key: Word) -> bool:
        column = group.scope.columns[key]
        is_telling = group.subject.sort != "link" and evidence.is_key(column, group.scope)
        return self.identifies(group, key) or (is_telling and _differs(self._profile, column))

    def unique(self, group: Group, word: Word, key: Spelling, column: Column) -> Iterator[Proposal]:
        link = group.scope.links.get(word)
        is_exclusive = link and link.is_value and not link.nests and all(link.ends)  # that rule says the same
        if self._is_unique(group, word) and not is_exclusive:
            yield _key(group, [key], column.count, column.repeats)

    def composite(self, group: Group) -> Iterator[Proposal]:
        """The best combination, where no key does alone."""
        if any(self.identifies(group, key) for key, _, _ in group.columns()):
            return
        ranked = []
        for keys, found in group.scope.combinations.items():
            spellings = [spelling for key in sorted(keys, key=order) if (spelling := group.spell("key", key))]
            columns = [group.scope.columns[key] for key in keys]
            others = sum(not (self.refers(group, key) or naming.is_identifier(key)) for key in keys)
            if others:
                is_telling = found.count >= evidence.MANY and found.expected >= evidence.SURPRISE
            else:
                is_telling = (
                    found.count >= evidence.FEW and found.expected >= (len(keys) > 2) * evidence.SURPRISE
                )
            missed = found.repeats.count
            if (
                is_telling
                and len(spellings) == len(keys)
                and self._profile.tolerates(group.size - found.count, group.size)
                and self._profile.tolerates(missed, found.count)
                and 2 * missed < found.expected
                and not any("markup" in column.forms for column in columns)
            ):
                ranked.append(
                    ((len(keys), others, missed), _key(group, spellings, found.count, found.repeats))
                )
        best = [proposal for _, proposal in sorted(ranked, key=lambda item: item[0])]
        yield from [proposal for proposal in best if not proposal.exceptions.count][:1]
        yield from (proposal for proposal in best[:1] if proposal.exceptions.count)

    def references(self, group: Group, word: Word, key: Spelling, column: Column) -> Iterator[Proposal]:
        found = self._references.get(Target(group.subject.name, word), [])
        for target, dangling in found if group.subject.sort == "kind" else ():
            other = self._groups[Subject("kind", target.kind)]
            far = other.spell("key", target.key)
            assert far
            clauses = [("match", group.pattern("n", f"{key.text}: v"))]
            forms = column.beside | other.scope.columns[target.key].beside
            if not forms.isdisjoint({*TEXTS, "markup"}) and forms - {
                *TEXTS,
                "markup",
            }:  # a join would not read the strings
                if "huge" in forms:
                    continue
                clauses += [("require", other.pattern("m", f"{far.text}: w")), ("assert", "v = w")]
            else:
                clauses += [("require", other.pattern("", f"{far.text}: v"))]
            message = f"{key.shown} of ", N, " is ", V, f", and no {other.shown} has that {far.shown}"
            yield Proposal(
                (key.shown, "refers_to", other.shown), clauses, message, column.count, "value", dangling
            )


def _key(group: Group, keys: list[Spelling], cases: int, repeats: Tally) -> Proposal:
    """It reports the values and not the pairs, which would be quadratic."""
    variables = "uvw"[: len(keys)] if len(keys) > 1 else "v"
    entries = ", ".join(f"{key.text}: {variable}" for key, variable in zip(keys, variables, strict=True))
    names = [key.shown for key in keys]
    return Proposal(
        (*names, "unique"),
        [
            ("match", f"{group.pattern('a', entries)}, {group.pattern('b', entries)}"),
            ("assert", "a = b"),
            ("report", ", ".join(variables)),
        ],
        (Formula("a"), " and ", Formula("b"), f" have the same {' and '.join(names)}"),
        cases,
        "value" if len(keys) == 1 else "entity",
        repeats,
    )
