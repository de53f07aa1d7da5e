"""A case is rules, data, and what the reference evaluator says about them."""

import os
from itertools import count
from random import Random
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, currently_in_test_context, given, note, settings
from hypothesis import strategies as st

from gsl_asp.language.parser import parse_document, parse_pattern
from gsl_asp.language.source import Source
from gsl_asp.language.syntax import MATCHINGS, NEGATIONS
from tests.random_cases.data import random_data
from tests.random_cases.instance import Instance
from tests.random_cases.models import ALL_MODELS, MODELS
from tests.random_cases.rules import RuleWriter
from tests.reference import rules as reference
from tests.reference.evaluator import TooLarge
from tests.reference.values import Unspecified

CASES = int(os.environ.get("GSL_RANDOM_CASES", "120"))
INTEREST = {"not applicable": 0.08, "fails throughout": 0.3, "holds": 0.5, "fails in part": 1}


class Switches(NamedTuple):
    matching: str
    negation: str


SWITCHES = [Switches(matching, negation) for matching in MATCHINGS for negation in NEGATIONS]


class Case(NamedTuple):
    instance: Instance
    text: str  # rules, or a pattern
    expected: dict  # the reference evaluator's answer under each of some switches

    def __str__(self):
        return f"{self.text}\n# {self.instance.file_name}\n{self.instance.text}"


def for_seeds(share):
    """Runs a test on its share of the cases, once for each model. It gets `seed`."""
    options = settings(
        max_examples=max(1, round(CASES * share / len(MODELS))),
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # a smaller seed is no smaller case
        suppress_health_check=list(HealthCheck),
    )
    return lambda test: options(given(seed=st.integers(0, 2**64))(test))


def verdict(outcome):
    if not outcome.failing:
        return "holds" if outcome.applicable else "not applicable"
    return "fails in part" if outcome.passing else "fails throughout"


def _draw(model, seed, write, evaluate, switches):
    """Draws again if the reference has no answer, and mostly also if the answer is dull."""
    for attempt in count():
        random = Random(f"{model} {seed} {attempt}")
        instance = ALL_MODELS[model](random_data(random), random)
        text = write(RuleWriter(instance, random))
        try:
            answers = {
                each: evaluate(text, instance.graph, each) for each in random.sample(SWITCHES, switches)
            }
        except (Unspecified, TooLarge):
            continue
        if random.random() < max(interest for _, interest in answers.values()):
            case = Case(instance, text, {each: answer for each, (answer, _) in answers.items()})
            if currently_in_test_context():
                note(str(case))
            return case
    raise AssertionError


def rules_case(model, seed, switches=1, constraints=(1, 1, 1, 2, 3)):
    def evaluate(text, graph, switch):
        outcomes = reference.check(parse_document(Source("rules", text)), graph, *switch)
        return outcomes, max(INTEREST[verdict(outcome)] for outcome in outcomes.values())

    return _draw(model, seed, lambda writer: writer.document(writer.pick(constraints)), evaluate, switches)


def pattern_case(model, seed):
    def evaluate(text, graph, switch):
        bindings = reference.match(*parse_pattern(Source("pattern", text)), graph, switch.matching)
        return bindings, 1 if bindings else 0.2

    return _draw(model, seed, RuleWriter.pattern_alone, evaluate, 1)
