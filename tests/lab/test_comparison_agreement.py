"""A comparison agrees with the reference evaluator on random graphs and rules."""

from itertools import product
from unittest.mock import patch

import pytest

import gsl_asp as gsl
from gsl_asp.compiler.passes import tuning
from gsl_asp.language.parser import parse_document
from gsl_asp.language.source import Source
from gsl_asp.language.syntax import MATCHINGS, NEGATIONS
from tests.random_cases.cases import for_seeds, rules_case
from tests.random_cases.comparison import Trial
from tests.random_cases.models import MODELS
from tests.reference import rules as reference
from tests.reference.evaluator import TooLarge
from tests.reference.values import Unspecified


def outcomes(case):
    document = parse_document(Source("rules", case.text))
    (rule,) = document.constraints
    document = document._replace(constraints=(rule._replace(matching=None, negation=None),))
    return {
        switches: reference.check(document, case.instance.graph, *switches)[rule.name.text]
        for switches in product(MATCHINGS, NEGATIONS)
    }


def cell_of(rule, matching, negation):
    (cell,) = (
        c for c in rule["cells"] if c["matching"] in (None, matching) and c["negation"] in (None, negation)
    )
    return cell


@pytest.mark.parametrize("model", MODELS)
@for_seeds(0.05)
@pytest.mark.filterwarnings("ignore::UserWarning")  # about names that random data lacks
def test_figures_and_disagreements(model, tmp_path, seed):
    case = rules_case(model, seed, constraints=[1])
    try:
        expected = outcomes(case)
    except (Unspecified, TooLarge):
        return
    trial = Trial(case, tmp_path)
    with patch.object(tuning, "SMALL", seed % 2 * tuning.SMALL):
        (rule,) = gsl.compare(gsl.parse(case.text), trial.graph, max_violations=0).to_dict()["rules"]
    assert all(each["count"] == len(each["listed"]) for each in rule["disagreements"])

    common_counts, common_failures = set(), []
    for switches, outcome in expected.items():
        cell = cell_of(rule, *switches)
        assert (cell["embeddings"], cell["violations"]) == (outcome.embeddings, len(outcome.violations))
        assert cell["verdict"] == ("violated" if outcome.violations else "holds")

        by_status = {"fails": [], "passes": [], "absent": []}
        for each in rule["disagreements"]:
            by_status[each["status"][cell["semantics"]]] += each["listed"]
        common_counts.add(outcome.embeddings - len(by_status["fails"]) - len(by_status["passes"]))
        names = {name for binding in outcome.failing for name in binding if name.isidentifier()}
        failing = set(trial.bag({name: each[name] for name in names} for each in outcome.failing))
        listed = set(trial.bag({n: each["bindings"][n] for n in names} for each in by_status["fails"]))
        assert listed <= failing
        common_failures.append((failing, listed))

    # Beside what is listed, all semantics have as many embeddings, and the same ones that fail.
    assert len(common_counts) == 1
    for (failing, listed), (other, _) in product(common_failures, repeat=2):
        assert failing - other <= listed
