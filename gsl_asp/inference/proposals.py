"""A rule that the data suggests, and its text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gsl_asp.errors import counted, printable
from gsl_asp.inference.profile import Column, Link, Profile, Scope, Subject, Tally
from gsl_asp.inference.vocabulary import Spelling, Word
from gsl_asp.language import writing
from gsl_asp.language.writing import Formula

N, V = Formula("n"), Formula("v")
UNTYPED = "define untyped(n) { match (n) where kind(n) = null }"


class Proposal(NamedTuple):
    topic: tuple[str, ...]  # the end of its name
    clauses: Sequence[tuple[str, str]]
    message: Sequence[str | Formula]
    cases: int
    noun: str  # what a case is
    exceptions: Tally = Tally()

    @property
    def claim(self) -> object:
        """What it says, of whichever subject."""
        demands = (clause for clause in self.clauses if clause[0] != "match")
        return self.topic, tuple(demands), bool(self.exceptions.count)

    def text(self, subject: Sequence[str], names: writing.Names) -> str:
        """Whatever changes with the amount of data stands on comment lines of its own."""
        missed, total = self.exceptions.count, counted(self.cases, self.noun)
        lines = [f"# support: {self.cases - missed:,} of {total}" if missed else f"# support: {total}"]
        shown = self.exceptions.examples if missed else []
        for example in shown:
            about = f"{example.id} has {example.value}" if example.value else example.id
            lines.append(printable(f"# exception: {about} ({example.place})"))
        if missed > len(shown):
            lines.append(f"# exception: and {missed - len(shown):,} more")
        clauses = [*self.clauses, ("message", writing.message(*self.message))]
        clauses += [("severity", "warning")] * bool(missed)
        name = names.new(*subject, *self.topic, "mostly" * bool(missed))
        return "\n".join([*lines, writing.block(f"constraint {name}", *clauses)])


def total(tallies: Iterable[Tally]) -> Tally:
    return sum(tallies, Tally())


def one_of(term: str, items: Iterable[str]) -> str:
    """A long list has an item on each line, so that a diff shows which one changed."""
    listed = list(items)
    short = f"{term} in [{', '.join(listed)}]"
    return short if len(short) <= 90 else f"{term} in [\n  " + ",\n  ".join(listed) + "\n]"


def kind_spelling(profile: Profile, kind: Word) -> Spelling | None:
    """Unless the spelling would match the members of another kind too."""
    spelling = profile.vocabulary.spell("kind", kind)
    return (
        spelling
        if spelling and not any(Subject("kind", k) in profile.scopes for k in spelling.rivals)
        else None
    )


class Group:
    """A subject that rules can speak of."""

    def __init__(self, profile: Profile, subject: Subject, spellings: Sequence[Spelling]) -> None:
        self.profile = profile
        self.subject = subject
        self.scope: Scope = profile.scopes[subject]
        self.size = self.scope.members.count
        self.noun = "link" if subject.sort == "link" else "entity"
        self._texts = [spelling.text for spelling in spellings]
        shown = " in ".join(spelling.shown for spelling in spellings) or "untyped"
        self.shown = f"{shown} link" if subject.sort == "link" else shown

    @classmethod
    def of(cls, profile: Profile, subject: Subject) -> Group | None:
        if subject.sort == "link":
            own = profile.vocabulary.spell("link", subject.name)
            return cls(profile, subject, [own]) if own and not own.rivals else None
        kinds = {"kind": [subject.name], "place": [subject.name, subject.parent], "untyped": []}[subject.sort]
        spellings = [spelling for kind in kinds if (spelling := kind_spelling(profile, kind))]
        return cls(profile, subject, spellings) if len(spellings) == len(kinds) else None

    @property
    def kind(self) -> str:
        return self._texts[0]

    def pattern(self, variable: str = "n", entries: str = "") -> str:
        """It ends with the member, so that a link may follow."""
        braces = f" {{{entries}}}" if entries else ""
        match self.subject.sort:
            case "untyped":
                return f"untyped({variable}), ({variable}{braces})"
            case "link":
                return f"()-[{variable}:{self.kind}{braces}]->()"
            case "place":
                return f"(:{self._texts[1]})-->({variable}:{self.kind}{braces})"
        return f"({variable}:{self.kind}{braces})"

    def spell(self, category: str, word: Word) -> Spelling | None:
        """Unless the spelling would mean another of the members' names too."""
        spelling = self.profile.vocabulary.spell(category, word)
        own = self.scope.columns if category == "key" else self.scope.links
        return spelling if spelling and spelling.rivals.isdisjoint(own) else None

    def columns(self) -> Iterator[tuple[Word, Spelling, Column]]:
        """Those with values that are worth a rule."""
        for key, column in sorted(self.scope.columns.items(), key=lambda item: order(item[0])):
            is_worth = column.count and not column.tells_kind and "markup" not in column.forms
            if is_worth and (spelling := self.spell("key", key)):
                yield key, spelling, column

    def links(self) -> Iterator[tuple[Word, Spelling, Link]]:
        for name, link in sorted(self.scope.links.items(), key=lambda item: order(item[0])):
            if spelling := self.spell("link", name):
                yield name, spelling, link


def order(word: Word) -> tuple[str, Word]:
    return word.local.casefold(), word
