"""The violations that a team has accepted for now, and the file that lists them."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import PurePath, PurePosixPath
from typing import Final, NamedTuple

from gsl_asp.errors import GslError, Place, unreadable
from gsl_asp.formats import registry
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.formats.input import Hints, Input
from gsl_asp.output import refuse_unwritable, write_files
from gsl_asp.reports.paths import is_path
from gsl_asp.reports.result import Acceptance, RuleResult, SourceResult, Violation, fails, identity_of

VERSION: Final = 1
_MOST_COUNT: Final = 2**63
_MARK: Final = "gsl_baseline"
_FIELDS: Final = {"file": str, "rule": str, "fingerprint": str, "count": int}


class _Entry(NamedTuple):
    file: str  # from the folder of the baseline, with slashes
    rule: str
    fingerprint: str


class Baseline:
    """Judges the results of one run. They must list all their violations, with fingerprints."""

    def __init__(self, name: str, is_written: bool, rules: Collection[str] | None, fail_on: str) -> None:
        """If it `is_written`, it accepts everything. `rules` are those checked, if not all are."""
        self.name, self._is_written = name, is_written
        self._rules, self._fail_on = None if rules is None else set(rules), fail_on
        self._listed: Counter[_Entry] = Counter()
        self._found: Counter[_Entry] = Counter()
        self._abouts: dict[_Entry, str] = {}
        if not is_written or (os.path.isfile(name) and os.path.getsize(name)):
            self._listed, self._abouts = parse(_opened(name))
        self._unseen = {entry.file for entry in self._listed}  # no result has spoken for these files
        self._path = lru_cache(maxsize=256)(self._relative)

    @staticmethod
    def of(
        read: str | None, written: str | None, *, rules: Collection[str] | None, fail_on: str
    ) -> Baseline | None:
        """What `--baseline` and `--write-baseline` ask for."""
        if "-" in (read, written):
            raise GslError("a baseline needs a file, since its paths start from there", hint="give a name")
        if written is None:
            return None if read is None else Baseline(read, False, rules, fail_on)
        if read is not None:
            raise GslError("a run either reads a baseline or writes one", hint="give only one of the two")
        refuse_unwritable(written)
        return Baseline(written, True, rules, fail_on)

    def judge(self, result: SourceResult) -> SourceResult:
        """With only the violations that are new."""
        if result.conforms is None:
            return result
        self.cover(result.source)
        if self._rules is not None:  # the name of a schema stands for all its rules
            self._rules.update(rule.name for rule in result.rules)
        rules = tuple(self._new(rule, result.source) for rule in result.rules)
        return replace(result, conforms=not any(fails(rule, self._fail_on) for rule in rules), rules=rules)

    def cover(self, name: str) -> None:
        """This file was checked, or this folder as one graph. What was not found there is fixed."""
        path = self._path(name)
        self._unseen.discard(path)
        if self._unseen and os.path.isdir(name):
            self._unseen = {file for file in self._unseen if not _lies_in(file, path)}

    def _new(self, rule: RuleResult, source: str) -> RuleResult:
        new = tuple(violation for violation in rule.violations if not self._accepts(violation, source))
        accepted = len(rule.violations) - len(new)
        return replace(rule, violation_count=rule.violation_count - accepted, violations=new)

    def _accepts(self, violation: Violation, source: str) -> bool:
        identity = identity_of(violation)
        entry = _Entry(self._path(violation.location.file or source), violation.rule, identity.fingerprint)
        self._unseen.discard(entry.file)
        if self._is_written:
            self._abouts[entry] = min(identity.about, self._abouts.get(entry, identity.about))
        elif self._found[entry] >= self._listed[entry]:
            return False
        self._found[entry] += 1
        return True

    def _unjudged(self) -> Counter[_Entry]:
        """What this run could not have found again. A file that is gone has no violations."""
        folder = os.path.dirname(os.path.abspath(self.name))
        unseen = {f for f in self._unseen if not is_path(f) or os.path.exists(os.path.join(folder, f))}
        return Counter(
            {
                entry: count
                for entry, count in self._listed.items()
                if entry.file in unseen or (self._rules is not None and entry.rule not in self._rules)
            }
        )

    def acceptance(self) -> Acceptance:
        return Acceptance(self._found.total(), (self._listed - self._found - self._unjudged()).total())

    def files(self) -> dict[str, Iterable[str]]:
        """The new content, by its name, if that was asked for."""
        return {self.name: self._lines(self._found + self._unjudged())} if self._is_written else {}

    def save(self) -> None:
        write_files(self.files())

    def _lines(self, counts: Counter[_Entry]) -> Iterator[str]:
        yield f'{{"{_MARK}": {VERSION}, "violations": ['
        for number, entry in enumerate(sorted(counts)):
            fields = entry._asdict() | {"count": counts[entry], "about": self._abouts.get(entry, "")}
            yield (",\n " if number else "\n ") + json.dumps(fields, ensure_ascii=False)
        yield "\n]}\n"

    def _relative(self, name: str) -> str:
        """The shortest way there, with or without symbolic links."""
        if not is_path(name):
            return name
        ways = []
        for resolve in os.path.abspath, os.path.realpath:
            with suppress(ValueError):  # on another drive
                ways.append(PurePath(os.path.relpath(resolve(name), resolve(os.path.dirname(self.name)))))
        return min(
            ways or [PurePath(os.path.abspath(name))], key=lambda way: way.parts.count("..")
        ).as_posix()


def _opened(name: str) -> Input:
    try:
        os.stat(name)
    except (OSError, ValueError) as error:
        shown = without_secrets(name)
        if isinstance(error, PermissionError):
            raise unreadable(error, shown) from None
        hint = (
            unreadable(FileNotFoundError(), shown).hint or "--write-baseline makes one of today's violations"
        )
        raise GslError("there is no such baseline", Place(shown), hint) from None
    return registry.identify(name, "json", Hints())[1]


def parse(source: Input) -> tuple[Counter[_Entry], dict[_Entry, str]]:
    """How often each violation is accepted, and what it is about."""
    content = _content(source)
    version, violations = content[_MARK], content.get("violations")
    if type(version) is not int or not 0 < version < _MOST_COUNT:
        raise source.error(f"this baseline is damaged: `{_MARK}` is not the number of a version")
    if version > VERSION:
        cause = f"this baseline has the version {version}, and this gsl reads version {VERSION}"
        raise source.error(cause, hint="upgrade gsl-asp")
    if not isinstance(violations, list):
        raise source.error("this baseline has no list `violations`")
    listed, abouts = Counter[_Entry](), {}
    for number, fields in enumerate(violations, 1):
        for field, wanted in _FIELDS.items():
            value = fields.get(field) if isinstance(fields, dict) else None
            if type(value) is not wanted or (isinstance(value, int) and not 0 <= value < _MOST_COUNT):
                raise source.error(f"entry {number} of this baseline has no proper `{field}`")
        entry, about = _Entry(fields["file"], fields["rule"], fields["fingerprint"]), fields.get("about")
        listed[entry] += fields["count"]
        abouts[entry] = about if isinstance(about, str) else ""
    return listed, abouts


def _content(source: Input) -> dict[str, object]:
    line, cause = None, "this file is no baseline"
    try:
        content = json.loads(source.content)
        if isinstance(content, dict) and _MARK in content:
            return content
    except json.JSONDecodeError as error:
        line, cause = error.lineno, f"{cause}, or is damaged: {error.msg.lower()}"
    except (ValueError, RecursionError):
        pass
    raise source.error(cause, line, "--write-baseline makes one, under a name that is free")


def _lies_in(file: str, folder: str) -> bool:
    path = PurePosixPath(file)
    return is_path(file) and path.is_relative_to(folder) and ".." not in path.relative_to(folder).parts
