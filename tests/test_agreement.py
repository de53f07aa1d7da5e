"""The engine agrees with the reference evaluator on random graphs and rules.

GSL_RANDOM_CASES is the number of cases in all. A failure shows its rules and data.
"""

from random import Random

import pytest

from gsl_asp.compiler import passes
from tests.random_cases.__main__ import agrees
from tests.random_cases.cases import SWITCHES, for_seeds, pattern_case, rules_case
from tests.random_cases.comparison import ENGINES, Trial, threshold
from tests.random_cases.models import ALL_MODELS, MODELS

for_models = pytest.mark.parametrize("model", MODELS)


def some_setting(random):
    return {"engine": random.choice(ENGINES), "optimize": random.random() < 0.7}


@for_models
@for_seeds(0.35)
def test_both_engines_with_and_without_the_optimiser(model, tmp_path, seed):
    case = rules_case(model, seed)
    settings = [{"engine": engine, "optimize": optimize} for engine in ENGINES for optimize in (False, True)]
    with threshold(Random(seed)):
        Trial(case, tmp_path).check_all(*case.expected, settings)


@for_models
@for_seeds(0.1)
def test_every_switch(model, tmp_path, seed):
    random, trial = Random(seed), Trial(rules_case(model, seed, len(SWITCHES), constraints=[1]), tmp_path)
    for switches in SWITCHES:
        with threshold(random):
            trial.check(switches, **some_setting(random))


@for_models
@for_seeds(0.15)
def test_each_pass_on_and_off(model, tmp_path, seed):
    random, case = Random(seed), rules_case(model, seed, constraints=[1, 1, 2])
    alone = [[name] for name in passes.NAMES]
    all_but_one = [[other for other in passes.NAMES if other != name] for name in passes.NAMES]
    some = [[name for name in passes.NAMES if random.random() < 0.5] for _ in range(2)]
    settings = [{"engine": random.choice(ENGINES), "optimize": each} for each in alone + all_but_one + some]
    with threshold(random):
        Trial(case, tmp_path).check_all(*case.expected, settings)


@for_models
@for_seeds(0.2)
def test_printed_programs_on_plain_clingo(model, tmp_path, seed):
    random, case = Random(seed), rules_case(model, seed, constraints=[1])
    with threshold(random):
        Trial(case, tmp_path).check_programs(*case.expected, optimize=random.random() < 0.7)


@for_models
@for_seeds(0.2)
def test_match(model, tmp_path, seed):
    random, case = Random(seed), pattern_case(model, seed)
    with threshold(random):
        Trial(case, tmp_path).check_match(*case.expected, **some_setting(random))


@pytest.mark.parametrize("model", ALL_MODELS)
def test_the_first_seeds_of_the_long_run(model, tmp_path):
    assert all(agrees(model, seed, tmp_path) for seed in range(4))
