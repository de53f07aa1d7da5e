"""Rules that are past a limit of the language."""

from tests.limits.case import Case


def rules(text, says, data="a\n1\n"):
    return Case(lambda: {"rules.gsl": text, "t.csv": data}, "check rules.gsl t.csv", says)


def condition(expression, says, **options):
    return rules(f"constraint c {{ match (r:t) assert {expression} }}", says, **options)


CASES = {
    "brackets": condition("(" * 5000 + "true" + ")" * 5000, "limit of 120 levels"),
    "digits": condition("r.a > 1", "limit of 100,000 digits", data="a\n" + "9" * 100_001),
    "exponent": condition("r.a < 1e999999999", "limit of 10,000"),
    "product": condition("*".join(["1e10000"] * 100) + " > r.a", "computed number is longer"),
    "replace": condition("replace(" * 40 + "r.a" + ', "1", "1111111111")' * 40, "computed text is longer"),
    "quoting": condition("string(set(" * 27 + "r.a" + "))" * 27, "computed text is longer"),
    "regex": condition('matches(r.a, "((x{1000}){1000}){1000}")', "no regular expression"),
    "imports": Case(
        lambda: {f"{n}.gsl": f'import "{n + 1}.gsl"' for n in range(60)} | {"t.csv": "a\n1\n"},
        "check 0.gsl t.csv",
        "limit of 50",
    ),
}
