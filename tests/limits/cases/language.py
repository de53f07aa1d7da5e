"""Rules that are past a limit of the language."""

from tests.limits.case import Case


def rules(text, says, data="a\n1\n"):
    return Case(lambda: {"rules.gsl": text, "t.csv": data}, "check rules.gsl t.csv", says)


def condition(expression, says, **options):
    return rules(f"constraint c {{ match (r:t) assert {expression} }}", says, **options)


CASES = {
    "brackets": condition("(" * 100_000 + "true" + ")" * 100_000, "deep"),
}
