"""The rules about the links of one name: where they lead, and how many there are."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Final

from gsl_asp.inference import evidence
from gsl_asp.inference.profile import Link, Profile, Subject, Tally
from gsl_asp.inference.proposals import Group, N, Proposal, V, kind_spelling, order, total
from gsl_asp.inference.vocabulary import Spelling, Word
from gsl_asp.language.writing import Formula

_MOST_TARGETS: Final = 8
_M: Final = Formula("m")


def about(group: Group, word: Word, name: Spelling, link: Link) -> Iterator[Proposal]:
    column = group.scope.columns.get(word)
    if column and column.tells_kind and link.is_value:
        return
    resolved = list(_resolved(group, name, link))
    yield from resolved
    # Where the link is a value too, the rules about its values count it.
    if not (link.is_value and column and "markup" not in column.forms):
        yield from _counted(group, name, link, not resolved)
    if not link.nests:
        yield from _targets(group, name, link)


def _resolved(group: Group, name: Spelling, link: Link) -> Iterator[Proposal]:
    """A foreign key or an IDREF that leads nowhere is a value without a link."""
    keys = [key for carrier in link.carriers if (key := group.spell("key", carrier))]
    if link.is_value or link.nests or not keys or len(keys) < len(link.carriers):
        return
    if link.carried and group.profile.tolerates(link.unresolved.count, link.carried):
        entries = ", ".join(f"{key.text}: {'_' if at else 'v'}" for at, key in enumerate(keys))
        yield Proposal(
            (name.shown, "resolves"),
            [("match", group.pattern("n", entries)), ("require", f"(n)-[:{name.text}]->()")],
            (f"{name.shown} of ", N, " refers to nothing", *((": ", V) if len(keys) == 1 else ())),
            link.carried,
            "entity",
            link.unresolved,
        )


def _counted(group: Group, name: Spelling, link: Link, may_require: bool) -> Iterator[Proposal]:
    profile, match = group.profile, ("match", group.pattern())
    if may_require and group.size >= evidence.SOME and profile.tolerates(link.absent.count, group.size):
        clauses = match, ("require", f"(n)-[:{name.text}]->()")
        message = N, f" has no {name.shown}"
        yield Proposal((name.shown, "at_least_one"), clauses, message, group.size, "entity", link.absent)
    owners = group.size - link.absent.count
    if owners >= evidence.SOME and profile.tolerates(link.several.count, owners):
        clauses = match, ("assert", f"count{{ m | (n)-[:{name.text}]->(m) }} <= 1")
        message = N, f" has more than one {name.shown}"
        yield Proposal((name.shown, "at_most_one"), clauses, message, owners, "entity", link.several)


def _size(profile: Profile, kind: Word) -> int:
    return profile.scopes[Subject("kind", kind)].members.count


def _cover(profile: Profile, link: Link, ends: list[frozenset[Word]]) -> list[Word] | None:
    """Few and narrow kinds, of which each of the ends has one."""
    found: list[Word] = []
    while ends:
        kinds = sorted({kind for kinds in ends for kind in kinds if kind_spelling(profile, kind)})
        if not kinds or len(found) == _MOST_TARGETS:
            return None
        merit = {
            k: (sum(link.ends[end].count for end in ends if k in end), -_size(profile, k)) for k in kinds
        }
        found.append(max(kinds, key=merit.__getitem__))
        ends = [end for end in ends if found[-1] not in end]
    return sorted(found, key=order)


def _targets(group: Group, name: Spelling, link: Link) -> Iterator[Proposal]:
    profile = group.profile
    exact = _cover(profile, link, list(link.ends))
    rare = evidence.rare(link.ends, link.count, profile)
    near = _cover(profile, link, [end for end in link.ends if end not in rare]) if rare else None
    for kinds in filter(None, [exact, near]):
        exceptions = total(tally for end, tally in link.ends.items() if end.isdisjoint(kinds))
        spellings = [spelling for kind in kinds if (spelling := kind_spelling(profile, kind))]
        if kinds is exact or exceptions.count:
            yield Proposal(
                (name.shown, "target"),
                [
                    ("match", f"{group.pattern()}-[:{name.text}]->(m)"),
                    ("require", f"(m:{'|'.join(spelling.text for spelling in spellings)})"),
                ],
                (
                    f"{name.shown} of ",
                    N,
                    " leads to ",
                    _M,
                    f", which is no {' or '.join(s.shown for s in spellings)}",
                ),
                link.count,
                "link",
                exceptions,
            )
    if (usual := near or exact) and link.count >= evidence.MANY:
        yield from _incoming(group, name, link, usual)


def _incoming(group: Group, name: Spelling, link: Link, kinds: list[Word]) -> Iterator[Proposal]:
    """Each holds only if links that fell at random would hardly obey it."""
    profile = group.profile
    targets = sum(_size(profile, kind) for kind in kinds)
    graphs = max(profile.scopes[Subject("kind", kind)].graphs for kind in kinds)
    if link.pairs * graphs / targets >= evidence.SURPRISE and profile.tolerates(
        link.shared.count, link.count
    ):
        first, second = (f"{group.pattern(variable)}-[:{name.text}]->(m)" for variable in "ab")
        yield Proposal(
            (name.shown, "exclusive"),
            [("match", f"{first}, {second}"), ("assert", "a = b"), ("report", "m")],
            (_M, f" is the {name.shown} of both ", Formula("a"), " and ", Formula("b")),
            link.count,
            "link",
            link.shared,
        )
    spelling = kind_spelling(profile, kinds[0])
    is_telling = targets >= evidence.MANY and targets * math.exp(-link.count / targets) >= evidence.SURPRISE
    if spelling and len(kinds) == 1 and is_telling and link.reached[kinds[0]] == targets:
        yield Proposal(
            (name.shown, "reaches_all"),
            [("match", f"(m:{spelling.text})"), ("require", f"{group.pattern()}-[:{name.text}]->(m)")],
            (_M, f" is the {name.shown} of no {group.shown}"),
            targets,
            "entity",
            Tally(),
        )
