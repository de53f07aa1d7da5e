"""A long comparison with the reference evaluator: `python -m tests.random_cases FIRST LAST [MODEL...]`.

There is a case for each seed from FIRST to LAST, and the models take turns. It runs on both encodings, under one
pair of switches: once with all passes, and once with none or some. About a fifth are patterns for `match`.
A case is printed if it disagrees.
"""

import gc
import sys
import tempfile
import traceback
from pathlib import Path
from random import Random

from gsl_asp.compiler import passes
from tests.random_cases.cases import pattern_case, rules_case
from tests.random_cases.comparison import ENGINES, Trial, threshold
from tests.random_cases.models import ALL_MODELS


def agrees(model, seed, folder):
    random = Random(seed)
    is_pattern = random.random() < 0.2
    case = pattern_case(model, seed) if is_pattern else rules_case(model, seed, constraints=[1, 1, 1, 2])
    share = random.choice([0, 0.15, 0.5, 0.85])
    some = [name for name in passes.NAMES if random.random() < share]
    first, second = random.sample(ENGINES, 2)
    settings = [{"engine": first, "optimize": True}, {"engine": second, "optimize": some}]
    try:
        with threshold(random):
            trial = Trial(case, folder)
            if is_pattern:
                for options in settings:
                    trial.check_match(*case.expected, **options)
            else:
                trial.check_all(*case.expected, settings)
    except Exception as error:
        if "has an exponent beyond the limit" in str(error):  # `text(n)` can join 1e1 and 1001
            return agrees(model, -seed, folder)
        print(f"== {model} {seed}\n{case}\n{traceback.format_exc()}", flush=True)
        return False
    return True


def main(first, last, models):
    failures = 0
    gc.set_threshold(100_000)
    with tempfile.TemporaryDirectory() as folder:
        for done, seed in enumerate(range(first, last + 1), 1):
            failures += not agrees(models[seed % len(models)], seed, Path(folder))
            if done % 1000 == 0 or seed == last:
                print(f"{done} cases, {failures} disagree", flush=True)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2]), sys.argv[3:] or list(ALL_MODELS)))
