"""The rules about the values of one key: that there is one, only one, of which type, and which."""

from __future__ import annotations

from collections.abc import Iterator

from gsl_asp.inference import evidence, forms, naming
from gsl_asp.inference.forms import Type
from gsl_asp.inference.profile import Column, Tally
from gsl_asp.inference.proposals import Group, N, Proposal, V, one_of, total
from gsl_asp.inference.vocabulary import Spelling, Word
from gsl_asp.language.writing import literal


def required(group: Group, key: Spelling, column: Column, identifies: bool) -> Iterator[Proposal]:
    if (group.size >= evidence.SOME or identifies) and group.profile.tolerates(
        column.absent.count, group.size
    ):
        yield Proposal(
            (key.shown, "required"),
            [("match", group.pattern()), ("assert", f"n.{key.text} != null")],
            (N, f" has no {key.shown}"),
            group.size,
            group.noun,
            column.absent,
        )


def single(group: Group) -> Iterator[Proposal]:
    """One rule for all keys that never repeat, and one for each that seldom does."""
    match, always = ("match", group.pattern()), []
    for _, key, column in group.columns():
        owners = group.size - column.absent.count
        if owners >= evidence.SOME and group.profile.tolerates(column.several.count, owners):
            # `size` takes no prefix.
            held = f"n {{{key.text}: v}}"
            distinct = (
                f"count{{ v | ()-[{held}]->() }}" if group.noun == "link" else f"count{{ v | ({held}) }}"
            )
            clause = "assert", f"{distinct if key.prefixed else f'size(n, {literal(key.shown)})'} <= 1"
            if not column.several.count:
                always.append(clause)
                continue
            message = N, f" has more than one {key.shown}"
            yield Proposal(
                (key.shown, "single"), [match, clause], message, owners, group.noun, column.several
            )
    if always:
        message = N, " has several values for a key that takes one"
        yield Proposal(("single_values",), [match, *always], message, group.size, group.noun)


def _misfits(column: Column, wanted: Type) -> Tally:
    return total(tally for form, tally in column.forms.items() if form not in wanted.forms)


def _is_telling(column: Column, wanted: Type) -> bool:
    if not wanted.reads:
        return True
    filled = evidence.share(column, wanted.forms - {"empty"}) * column.count
    is_safe = "huge" not in column.beside or "number(" not in wanted.formula
    return is_safe and round(filled) >= evidence.FEW


def type_of(column: Column, most_misfits: int = 0) -> Type:
    """The narrowest."""
    anything = forms.stored(map(forms.stored_type, column.forms))
    types = (each for each in (*forms.TYPES, anything) if _is_telling(column, each))
    return next(each for each in types if _misfits(column, each).count <= most_misfits)


def typed(group: Group, key: Spelling, column: Column) -> Iterator[Proposal]:
    """The type that holds, and a narrower one that nearly does."""
    tolerated = int(group.profile.tolerance * column.count)
    for wanted in dict.fromkeys([type_of(column), type_of(column, tolerated)]):
        if wanted.reads or not group.profile.text_only:
            yield Proposal(
                (key.shown, "type"),
                [("match", group.pattern("n", f"{key.text}: v")), ("assert", wanted.formula)],
                (f"{key.shown} of ", N, f" must be {wanted.noun}, not ", V),
                column.count,
                "value",
                _misfits(column, wanted),
            )


def enumerated(group: Group, word: Word, key: Spelling, column: Column) -> Iterator[Proposal]:
    literals, link = column.literals, group.scope.links.get(word)
    if (
        not literals
        or set(column.forms) <= {"truth", "empty"}
        or (link and not link.nests and any(link.ends))
    ):
        return
    if "integer" in column.forms and "huge" in column.beside:
        return
    is_number = evidence.share(column, forms.INTEGERS) > 0.5
    if is_number and (naming.is_identifier(word) or len(literals) == 1):
        return
    rare = evidence.rare(literals, column.count, group.profile)
    for left_out in [[], rare] if rare else [[]]:
        kept = sorted((text for text in literals if text not in left_out), key=_natural)
        if evidence.is_enumeration([literals[text].count for text in kept]):
            yield Proposal(
                (key.shown, "values"),
                [("match", group.pattern("n", f"{key.text}: v")), ("assert", one_of("v", kept))],
                (f"{key.shown} of ", N, " has the unexpected value ", V),
                column.count,
                "value",
                total(literals[text] for text in left_out),
            )


def _natural(text: str) -> tuple[int, str]:
    return len(text) if text.strip('"').isdigit() else 0, text
