"""Rules, patterns and graph blocks."""

from pathlib import Path

from gsl_asp.solver import rulebook
from gsl_asp.solver.matcher import Matcher
from gsl_asp.solver.settings import settings
from tests.fuzz.target import Target, reader

ROOT = Path(__file__).parents[3]


def texts(*patterns):
    found = (path.read_text("utf-8") for pattern in patterns for path in sorted(ROOT.glob(pattern)))
    return [text for text in found if len(text) < 2500 and 'import "' not in text]


TARGETS = {
    "rules": Target(
        lambda content: rulebook.from_text(content.decode(errors="replace")),
        texts("tests/golden/*/rules.gsl", "examples/paper/*/query.gsl", "examples/own-model/*.gsl"),
    ),
    "pattern": Target(
        lambda content: Matcher(content.decode(errors="replace"), settings()),
        [
            '(p:person {name: n})-[:knows|likes+]->(q) where p.age > 18 and n in ["a", "b"]',
            'prefix ex = "http://example.org/" define d(x) { match (x:ex::A) } match d(y), (y)<--(z)',
        ],
    ),
    "gsl": reader("gsl", *texts("examples/paper/*/holds.gsl")),
}
