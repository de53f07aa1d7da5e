"""Schemas, and keys of a conversion, that are past a limit."""

from tests.limits.case import Case


def nested(form, innermost, depth):
    for _ in range(depth):
        innermost = form.replace("@", innermost)
    return innermost


def chain(form, length):
    """`{0}` is the number of each declaration, and `{1}` that of the one before."""
    return " ".join(form.format(number + 1, number) for number in range(length))


def check(condition, says):
    return Case(
        lambda: {"s.sql": f"CREATE TABLE t (a int, b int, CHECK ({condition}));"}, "import s.sql", says
    )


def xsd(body, says):
    return Case(
        lambda: {"s.xsd": f'<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema">{body}</x:schema>'},
        "import s.xsd",
        says,
    )


def typed(body, says):
    return Case(lambda: {"s.gsl": f"schema s {{ {body} }}"}, "show s.gsl", says)


def key(links, says):
    graph = f"graph g: property_graph {{ (:R)-[:p]->(n0), {links} (end) }}"
    return Case(lambda: {"g.gsl": graph}, "convert g.gsl o.gsmm.json --to deterministic --key R=p", says)


CASES = {
    "growth of a check": check(nested("(@ / 2)", "a", 30) + " > 0", "limit of 5,000,000"),
    "cases of a check": check(f"greatest({', '.join(['coalesce(a, b)'] * 30)}) > 0", "limit of 64"),
    "depth of a check": check(" + ".join("a" * 3000) + " > 0", "nested so deeply"),
    "groups": xsd(
        '<x:group name="g0"><x:sequence/></x:group>'
        + chain(
            '<x:group name="g{0}"><x:sequence><x:group ref="g{1}"/><x:group ref="g{1}"/></x:sequence></x:group>',
            40,
        ),
        "limit of 5,000",
    ),
    "unions": xsd(
        '<x:simpleType name="u0"><x:list itemType="x:int"/></x:simpleType>'
        + chain('<x:simpleType name="u{0}"><x:union memberTypes="u{1} u{1}"/></x:simpleType>', 40),
        "limit of 5,000",
    ),
    "alternatives": typed("type T0 = any node A " + chain("type T{0} = T{1} | T{1}", 40), "limit of 2,000"),
    "supertypes": typed("node N0 " + chain("node N{0} isa N{1}", 60), "limit of 50"),
    "nested properties": typed(
        "type T0 = any node A { k: T40 } " + chain("type T{0} = {{a: T{1}, b: T{1}}}", 40), "limit of 2,000"
    ),
    "depth of properties": typed(
        "type T0 = any node A { k: T60 } " + chain("type T{0} = {{a: T{1}}}", 60), "limit of 50"
    ),
    "combinations of subtypes": typed(
        f"node A {chain('node B{0} isa A', 9)} constraint c {{ match (:{'&'.join('A' * 9)}) assert true }}",
        "limit of 10,000",
    ),
    "entities of a design": Case(
        lambda: {"s.er": chain("entity E{0}", 1201)}, "design s.er", "limit is 1,200"
    ),
    "repeats in a key": key(chain("(n{1})-[:a]->(n{0}), (n{1})-[:b]->(n{0}),", 18), "limit of 10,000"),
}
