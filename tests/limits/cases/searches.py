"""Queries and analyses that are past a limit."""

from tests.limits.case import Case

ONE = "graph g: property_graph { (n:A {k: 1}) }"


def query(body, says, flags="", name="data.gsl", data=lambda: ONE):
    return Case(
        lambda: {"rules.gsl": f"query q {{ {body} }}", name: data()}, f"query rules.gsl {name} {flags}", says
    )


def analysis(rules, says):
    return Case(lambda: {"rules.gsl": rules}, "analyze rules.gsl --max-nodes 1", says)


LABELS = ", ".join(f"l{number}" for number in range(12))

CASES = {
    "new nodes": query(
        "match (a:A) require (a)"
        + "".join(f"-[:p]->(:A {{i: {i}}})" for i in range(11))
        + " using per_match",
        "has made more than 10,0",
    ),
    "rounds": query("match (n {k: v}) require (n {k: v + 1})", "after 20 rounds", "--max-rounds 20"),
    "growing value": query('match (n {k: v}) require (n {k: record("a", v, "b", v)})', "ever larger values"),
    "possible additions": query(
        "match (a:t) require (a)-[:p]->(:t)",
        "too many possible additions to search: more than 1,000,000",
        "--all",
        "t.csv",
        lambda: "a\n" + "1\n" * 5000,
    ),
    "values in one formula": analysis(
        f"constraint c {{ match (n:A) assert concat({', '.join(f'n.k{i}' for i in range(15))}) = n.t }}",
        "a formula that reads 16 values at once",
    ),
    "possible edges": analysis(
        f"model wide {{ node <name> edge <{LABELS}> }}"
        f"constraint c {{ match (a)-[<{', '.join('1' * 12)}>]->(a) assert false }}",
        "more than 100,000 possible edges",
    ),
}
