"""The rules that say which kinds, keys and links occur, and where."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gsl_asp.inference import evidence
from gsl_asp.inference.profile import Listed, Listing, Profile
from gsl_asp.inference.proposals import Group, N, Proposal, one_of, order, total
from gsl_asp.language.writing import Formula, literal


def is_open(listing: Listing) -> bool:
    return evidence.is_open([tally.count for tally in listing.values()])


def _formula(profile: Profile, category: str, term: str, names: Sequence[Listed]) -> str:
    vocabulary, texts = profile.vocabulary, []
    for word in sorted((name.word for name in names if name.type == "string"), key=order):
        if vocabulary.ignores_case:
            texts.append(literal(word.local.lower()))
        elif word.namespace and (spelling := vocabulary.spell(category, word)) and spelling.prefixed:
            texts.append(spelling.text)
        else:
            texts.append(literal(word.local))
    parts = [one_of(f"lower({term})" if vocabulary.ignores_case else term, dict.fromkeys(texts))] * bool(
        texts
    )
    for other in sorted({name.type for name in names} - {"string"}):
        parts.append(f"{term} = null" if other == "null" else f'type({term}) = "{other}"')
    return " or ".join(parts)


def kinds(profile: Profile) -> Iterator[Proposal]:
    kind = Formula("kind(n)")
    if not is_open(profile.kinds):
        clauses = ("match", "(n)"), ("assert", _formula(profile, "kind", "kind(n)", list(profile.kinds)))
        message = N, " is of the unexpected kind ", kind
        yield Proposal(("known_kinds",), clauses, message, profile.entities, "entity")
    if profile.nested and profile.roots and not is_open(profile.roots):
        allowed = _formula(profile, "kind", "kind(n)", list(profile.roots))
        clauses = ("match", "(n) where root(n)"), ("assert", allowed)
        count = total(profile.roots.values()).count
        yield Proposal(("known_roots",), clauses, (kind, " is not expected at the top"), count, "entity")


def _has_namesake(name: Listed, listing: Listing) -> bool:
    return any(other != name and other.word.local == name.word.local for other in listing)


def _names(group: Group, category: str, listing: Listing, match: str, term: str) -> Iterator[Proposal]:
    count = total(listing.values()).count
    if not count or is_open(listing):
        return
    message = N, f" has the unexpected {category} ", Formula(term)
    rare = evidence.rare(listing, group.size, group.profile)
    # A usual name may admit its namesake in another namespace or letter case.
    usual = {name.word.local.lower() for name in listing if name not in rare}
    is_exact = not group.profile.vocabulary.ignores_case
    rare = [
        n for n in rare if n.word.local.lower() not in usual or (is_exact and not _has_namesake(n, listing))
    ]
    for left_out in [[], rare] if rare else [[]]:
        formula = _formula(group.profile, category, term, [name for name in listing if name not in left_out])
        clauses = [("match", match), ("assert", formula)]
        exceptions = total(listing[name] for name in left_out)
        yield Proposal((f"{category}s",), clauses, message, group.size, group.noun, exceptions)


def keys(group: Group) -> Iterator[Proposal]:
    yield from _names(group, "key", group.scope.key_names, group.pattern("n", "[k]: _"), "k")


def links(group: Group) -> Iterator[Proposal]:
    yield from _names(group, "link", group.scope.link_names, f"{group.pattern()}-[e]->()", "kind(e)")


def has_free_links(profile: Profile) -> bool:
    """Whether the keys do not already tell which links there are."""
    links = (link for scope in profile.scopes.values() for link in scope.links.values())
    return any(not link.is_value and not link.carriers for link in links)


def leaves(groups: Sequence[Group], with_links: bool) -> Iterator[Proposal]:
    """One rule for all kinds that have no keys, and one for those without links."""
    own = [group for group in groups if group.subject.sort == "kind"]
    without_keys = [group for group in own if not group.scope.key_names]
    without_links = [group for group in own if with_links and not group.scope.link_names]
    for category, found, end, term in (
        ("key", without_keys, " {[k]: _})", "k"),
        ("link", without_links, ")-[e]->()", "kind(e)"),
    ):
        if found:
            names = [group.kind for group in found]
            either = "|".join(names) if sum(map(len, names)) < 70 else "\n  |".join(names)
            yield Proposal(
                (f"without_{category}s",),
                [("match", f"(n:{either}{end}"), ("assert", "false")],
                (N, f" has the unexpected {category} ", Formula(term)),
                sum(group.size for group in found),
                "entity",
            )
