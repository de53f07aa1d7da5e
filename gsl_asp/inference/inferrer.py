"""Surveys one graph after another, and writes the rules that hold on all of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from gsl_asp.errors import GslError, counted
from gsl_asp.graph.graph import Graph
from gsl_asp.inference import evidence, links, skeleton, values
from gsl_asp.inference.identity import Identities
from gsl_asp.inference.profile import Profile, Scope, Subject
from gsl_asp.inference.proposals import UNTYPED, Group, Proposal, order
from gsl_asp.inference.survey import survey
from gsl_asp.language import writing
from gsl_asp.reports.result import Notice
from gsl_asp.values.spelling import read_number


def share_of(tolerance: object) -> Fraction:
    """0.02, or "2%"."""
    text, number = str(tolerance).strip(), None
    with suppress(GslError):
        number = tolerance if isinstance(tolerance, Fraction) else read_number(text.removesuffix("%").strip())
    share = None if number is None else Fraction(number, 100 if text.endswith("%") else 1)
    if share is None or not 0 <= share <= Fraction(1, 2):
        hint = "give a share from 0 to 0.5, such as 0.02, or a percentage, such as 2%"
        raise GslError(f"the tolerance cannot be `{text}`", hint=hint)
    return share


class Inferrer:
    def __init__(self, tolerance: object = 0) -> None:
        self._profile = Profile(share_of(tolerance))

    def add(self, graph: Graph) -> None:
        survey(self._profile, graph)

    def text(self) -> str:
        profile = self._profile
        if not profile.entities:
            raise GslError(
                "the data has no entities, so there is nothing to infer",
                hint="`gsl show` tells how it was read",
            )
        groups = _groups(profile)
        identities, with_links = Identities(profile, groups), skeleton.has_free_links(profile)
        proposed = {
            subject: list(_proposals(group, identities, with_links)) for subject, group in groups.items()
        }
        names, parts = writing.Names(), []
        whole = [*skeleton.kinds(profile), *skeleton.leaves(list(groups.values()), with_links)]
        parts += [proposal.text((), names) for proposal in whole]
        for subject, group in groups.items():
            said = {each.claim for wider in _wider(profile, subject) for each in proposed.get(wider, ())}
            if own := [
                each.text([group.shown], names) for each in proposed[subject] if each.claim not in said
            ]:
                parts += [
                    writing.comment(f"---- {group.shown}"),
                    *[UNTYPED] * (subject.sort == "untyped"),
                    *own,
                ]
        if not parts:
            raise GslError("the data is too irregular for any rule", hint="`gsl show` tells how it was read")
        head = ["# The rules that some data obeyed, by `gsl infer`. Keep those that are meant to hold."]
        if profile.tolerance:
            head += ["# Those whose name ends in `mostly` have exceptions, and only warn."]
        head += [f"# support: {counted(profile.entities, 'entity')} in {counted(profile.graphs, 'graph')}"]
        return (
            "\n\n".join(filter(None, ["\n".join(head), "\n".join(profile.vocabulary.declarations()), *parts]))
            + "\n"
        )

    def notices(self) -> Iterator[Notice]:
        """What was left out, and what the user may have meant otherwise."""
        profile = self._profile
        if unspelt := sorted(set(_unspelt(profile))):
            some = ", ".join(map(writing.literal, unspelt[:5])) + ", ..." * (len(unspelt) > 5)
            yield Notice("skipped", f"no rule can spell these names, or tell them from others: {some}")
        alike = defaultdict(list)
        for subject, scope in profile.scopes.items():
            if (
                subject.sort == "kind"
                and scope.is_file
                and scope.graphs == 1 < profile.graphs
                and scope.columns
            ):
                alike[frozenset(scope.columns)].append(subject.name.local)
        if len(kinds := max(alike.values(), key=len, default=[])) > 1 and 2 * len(kinds) > profile.graphs:
            message = f"`{kinds[0]}` and `{kinds[1]}` have the same keys, but each has rules of its own"
            yield Notice(
                "skipped", message, "where a file's name is the kind, --kind NAME gives all files one"
            )


def _unspelt(profile: Profile) -> Iterator[str]:
    for subject in profile.scopes:
        if not (group := Group.of(profile, subject)):
            yield from [subject.name.local] * (subject.sort == "kind")
            continue
        for category, words in (("key", group.scope.columns), ("link", group.scope.links)):
            yield from (word.local for word in words if not group.spell(category, word))


def _groups(profile: Profile) -> dict[Subject, Group]:
    """In the order of the output."""
    least = evidence.NAMED if skeleton.is_open(profile.kinds) else 1

    def is_worth(subject: Subject, scope: Scope) -> bool:
        if scope.is_partial:
            return False
        if subject.sort == "link":
            return any(column.count and not column.tells_kind for column in scope.columns.values())
        if subject.sort == "place":
            if not profile.nested:  # places were not counted in every graph
                return False
            whole = profile.scopes[Subject("kind", subject.name)]
            is_part = evidence.NAMED <= scope.members.count < whole.members.count
            return is_part and not whole.is_partial and _differs(scope, whole)
        return scope.members.count >= least

    def place(subject: Subject) -> tuple[object, ...]:
        return (
            subject.sort == "link",
            subject.sort == "untyped",
            order(subject.name),
            subject.sort,
            order(subject.parent),
        )

    worth = sorted(
        (subject for subject, scope in profile.scopes.items() if is_worth(subject, scope)), key=place
    )
    return {subject: group for subject in worth if (group := Group.of(profile, subject))}


def _differs(part: Scope, whole: Scope) -> bool:
    """Whether a kind means something else in one place: a third of its names is missing there, or a type is another."""
    if 3 * len({*part.columns, *part.links}) <= 2 * len({*whole.columns, *whole.links}):
        return True
    return any(
        values.type_of(own) != values.type_of(whole.columns[key])
        for key, own in part.columns.items()
        if own.count >= evidence.FEW
    )


def _wider(profile: Profile, subject: Subject) -> list[Subject]:
    """The subjects whose rules apply to this one too. Of two kinds that include each other, neither yields."""
    if subject.sort == "place":
        return [Subject("kind", subject.name)]
    kinds = (Subject("kind", kind) for kind in profile.scopes[subject].wider)
    return [kind for kind in kinds if subject.name not in profile.scopes[kind].wider]


def _proposals(group: Group, identities: Identities, with_links: bool) -> Iterator[Proposal]:
    scope = group.scope
    yield from skeleton.keys(group)
    if with_links:
        yield from skeleton.links(group)
    yield from values.single(group)
    yield from identities.composite(group)
    least = evidence.NAMED if skeleton.is_open(scope.key_names) or skeleton.is_open(scope.link_names) else 1
    for word, key, column in group.columns():
        if column.count >= least:
            yield from values.required(group, key, column, identities.identifies(group, word))
            yield from values.typed(group, key, column)
            if not identities.refers(group, word):
                yield from values.enumerated(group, word, key, column)
            yield from identities.unique(group, word, key, column)
            yield from identities.references(group, word, key, column)
    for word, name, link in group.links():
        if link.count >= least:
            yield from links.about(group, word, name, link)
