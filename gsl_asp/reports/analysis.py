"""What `gsl analyze` found, as an object, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from gsl_asp.errors import counted, printable
from gsl_asp.reports.found_graphs import block_text, constructs_to_json
from gsl_asp.reports.result import FORMAT


class Example(NamedTuple):
    nodes: int
    parts: int
    text: str  # a `graph` block

    def __str__(self) -> str:
        return block_text(self.text)


class Answer(NamedTuple):
    """The outcome of one search: a graph, or the fewest rules that leave none."""

    rule: str | None  # the one that was to fail
    example: Example | None
    blamed: tuple[str, ...]
    constructs: tuple[str, ...]  # because of these, a graph may have been missed
    max_nodes: int
    needed: int  # the most nodes that one of these rules writes or counts

    @property
    def found(self) -> bool | None:
        return True if self.example else None if self.constructs else False


@dataclass(frozen=True, repr=False)
class Analysis:
    """Made by `analyze`. Every "no graph" in it is about graphs of up to `max_nodes` nodes."""

    files: tuple[str, ...]
    model: str
    max_nodes: int
    _together: Answer | None
    _following: tuple[tuple[Answer, ...], ...]  # for each file, an answer for each rule

    @property
    def consistent(self) -> bool | None:
        """Whether a graph was found on which all rules hold and apply. `None` if undecided, or for two files."""
        return self._together.found if self._together else None

    @property
    def conflict(self) -> list[str]:
        """A smallest set of rules that no graph satisfies, if there is one."""
        return list(self._together.blamed) if self._together and self.consistent is False else []

    @property
    def implied(self) -> dict[str, list[str]]:
        """The rules of the first file that follow from the others, or from the second file, and from which."""
        return {a.rule: list(a.blamed) for a in self._following[0] if a.rule and a.found is False}

    @property
    def equivalent(self) -> bool | None:
        """Whether two files agree on every graph. `None` if undecided, or for one file."""
        found = {answer.found for answers in self._following for answer in answers}
        return None if self._together else False if True in found else None if None in found else True

    @property
    def witnesses(self) -> list[str]:
        """As `graph` blocks: the one on which all rules hold, or for two files one for each way they differ."""
        groups = [[self._together]] if self._together else self._following
        return [answer.example.text for answer in map(_smallest, groups) if answer and answer.example]

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        content: dict[str, Any] = {"format": FORMAT, "model": self.model, "max_nodes": self.max_nodes}
        if self._together:
            content |= {"consistent": self.consistent, "conflict": self.conflict, **_evidence(self._together)}
        else:
            content["equivalent"] = self.equivalent
        content["rules"] = [
            {
                "name": answer.rule,
                "file": file,
                "follows": None if answer.found is None else not answer.found,
                "from": list(answer.blamed) if answer.found is False else [],
                **_evidence(answer),
            }
            for file, answers in zip(self.files, self._following, strict=True)
            for answer in answers
        ]
        return content

    def __str__(self) -> str:
        paragraphs = self._about_one(self._together) if self._together else self._about_two()
        return "\n".join(paragraph.removesuffix("\n") + "\n" for paragraph in paragraphs)

    def __repr__(self) -> str:
        return f"<Analysis {', '.join(self.files)}: {self._summary()}>"

    def _about_one(self, together: Answer) -> Iterator[str]:
        names = _listed(together.blamed)
        if together.example:
            yield f"consistent: the rules hold and apply on this graph\n{together.example}"
        elif together.found is None:
            yield f"undecided: no graph was found for {names or 'the rules'}\n{_doubt(together)}"
        else:
            wanted = "these hold and apply" if len(together.blamed) > 1 else "it holds and applies"
            yield f"conflict: {names}\n  a graph on which {wanted}: {_none(together)}"
        for answer in self._following[0]:
            if answer.example:
                about = "fails on this graph, and no other rule does"
                yield f"independent: {printable(answer.rule or '')} {about}\n{answer.example}"
            else:
                yield self._without_example(answer, "the others")
        yield self._summary()

    def _about_two(self) -> Iterator[str]:
        files = list(map(printable, self.files))
        for own, other, answers in zip(files, files[::-1], self._following, strict=True):
            if (smallest := _smallest(answers)) and smallest.example:
                names = _listed(answer.rule or "" for answer in answers if answer.example)
                about = f"{other} holds on this graph, and {printable(smallest.rule or '')} fails"
                yield f"different: {own} demands more, in {names}\n  {about}\n{smallest.example}"
            elif all(answer.found is False for answer in answers):
                about = f"a graph on which only {other} holds: {_none(max(answers, key=lambda a: a.needed))}"
                yield f"follows: {own}, from {other}\n  {about}"
            yield from (self._without_example(a, other) for a in answers if a.found is None)
        yield self._summary()

    def _without_example(self, answer: Answer, source: str) -> str:
        rule = printable(answer.rule or "")
        if answer.found is None:
            return (
                f"undecided: whether {rule} follows from {_listed(answer.blamed) or source}\n{_doubt(answer)}"
            )
        if not answer.blamed:
            return f"never fails: {rule}\n  a graph on which it fails: {_none(answer)}"
        return f"follows: {rule}, from {_listed(answer.blamed)}\n  a graph on which only it fails: {_none(answer)}"

    def _summary(self) -> str:
        bounds = f"{printable(self.model)}, up to {counted(self.max_nodes, 'node')}"
        if not self._together:
            words = {True: "no difference found", False: "the files differ", None: "undecided"}
            return f"{words[self.equivalent]} ({bounds})"
        (answers,) = self._following
        verdict = {True: "consistent", False: "in conflict", None: "consistency undecided"}[self.consistent]
        found = [answer.found for answer in answers]
        counts = {
            "independent": found.count(True),
            "following": found.count(False),
            "undecided": found.count(None),
        }
        listed = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
        return f"{counted(len(answers), 'rule')}, {verdict}: {listed} ({bounds})"


def _none(answer: Answer) -> str:
    none = f"none up to {counted(answer.max_nodes, 'node')}"
    if answer.needed <= answer.max_nodes:
        return none
    return f"{none}\n  hint: a rule speaks of {counted(answer.needed, 'node')}; raise --max-nodes"


def _doubt(answer: Answer) -> str:
    return f"  the search cannot handle {', '.join(answer.constructs)}, so it may have missed a graph"


def _smallest(answers: Sequence[Answer]) -> Answer | None:
    return min(
        (a for a in answers if a.example), key=lambda a: (a.example and a.example[:2]) or (), default=None
    )


def _listed(names: Iterable[str]) -> str:
    return ", ".join(map(printable, names))


def _evidence(answer: Answer) -> dict[str, Any]:
    witness = answer.example and {"nodes": answer.example.nodes, "graph": answer.example.text}
    return {"witness": witness, "unsupported": constructs_to_json(answer.constructs)}
