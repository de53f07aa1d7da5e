"""The targets of the fuzzer stay in working order."""

from random import Random

import pytest

from tests.fuzz.target import targets

TARGETS = targets()


@pytest.mark.parametrize("name", TARGETS)
def test_samples_are_valid_and_damaged_ones_give_a_result_or_an_error(name):
    random, target = Random(name), TARGETS[name]
    for sample in target.corpus():
        assert target.parse(sample) is not None
    for sample in random.choices(target.corpus(), k=20):
        start, end, source = (random.randrange(len(sample)) for _ in range(3))
        target.attempt(sample[:start] + sample[source : source + 8] + sample[start + end % 8 :])
