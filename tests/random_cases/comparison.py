"""Runs the engine on a case, and compares what it says with what the reference evaluator said."""

import warnings
from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from unittest.mock import patch

import clingo

import gsl_asp as gsl
from gsl_asp.compiler.passes import tuning
from gsl_asp.values.types import Iri, Text
from tests.random_cases.data import lexical
from tests.reference.values import as_value, is_number

ENGINES = ("batch", "models")


def threshold(random):
    """Some passes leave small relations alone, and here all are small."""
    return patch.object(tuning, "SMALL", random.choice([0, 0, tuning.SMALL]))


def _comparable(value, ids, in_json):
    """One form for a value of the reference evaluator, of a JSON report and of `gsl.match`.

    Nodes and links whose ids the reader chooses all look alike. They still count, as bindings are compared
    with their repeats.
    """
    match as_value(value):
        case {"id": id} | object(id=id):
            return "node", id if id in ids else None
        case Iri(text) | Text(text) | str(text):
            return "str", text
        case date() as time if in_json:
            return "str", lexical(time)
        case float() | Decimal():
            return "number", Fraction(str(value))
        case other:
            return "number" if is_number(other) else type(other).__name__, other


class Trial:
    def __init__(self, case, folder):
        self.case = case
        path = folder / case.instance.file_name
        path.write_text(case.instance.text, encoding="utf-8")
        self.graph = gsl.load(path)
        self.ids = {node.id for node in case.instance.graph.gsmm}

    @cached_property
    def rules(self):
        return gsl.parse(self.case.text)

    def bag(self, bindings, in_json=True):
        return Counter(
            tuple(sorted((name, _comparable(value, self.ids, in_json)) for name, value in binding.items()))
            for binding in bindings
        )

    def require(self, what, got, expected, options):
        assert got == expected, f"{what}\n{options}\nexpected {expected}\ngot      {got}"

    def check(self, switches, **options):
        """The report, once it has been found to agree."""
        options |= switches._asdict()
        report = gsl.check(self.rules, self.graph, **options).to_dict()
        (result,), outcomes = report["results"], self.case.expected[switches]
        self.require("rules", [rule["name"] for rule in result["rules"]], list(outcomes), options)
        for rule, outcome in zip(result["rules"], outcomes.values(), strict=True):
            name, found = rule["name"], rule["violations"]
            self.require(f"{name}: applicable", rule["applicable"], outcome.applicable, options)
            bindings = self.bag(each["bindings"] for each in found)
            self.require(f"{name}: violations", bindings, self.bag(outcome.violations), options)
            self.require(f"{name}: count", rule["violation_count"], len(outcome.violations), options)
            witnesses = self.bag(each["bindings"] | each["witness"] for each in found)
            self.require(f"{name}: witnesses", witnesses & self.bag(outcome.failing), witnesses, options)
        holds = not any(outcome.violations for outcome in outcomes.values())
        self.require("conforms", report["conforms"], holds, options)
        return report

    def check_all(self, switches, settings):
        """Each of the settings agrees with the reference evaluator, and all give the very same report."""
        first, *others = (self.check(switches, **options) for options in settings)
        for options, report in zip(settings[1:], others, strict=True):
            self.require(f"the report of {settings[0]}", report, first, switches._asdict() | options)

    def stable_models(self, **options):
        """How many `violation/2` atoms each stable model of the printed program has."""
        program = gsl.compile(self.rules, self.graph, **options)
        control = clingo.Control(["0"], logger=lambda code, message: None)
        control.add(program)
        control.ground()
        atoms = [atom.symbol for atom in control.symbolic_atoms.by_signature("violation", 2)]
        with control.solve(yield_=True) as models:
            return [sum(map(model.contains, atoms)) for model in models]

    def check_programs(self, switches, **options):
        (outcome,) = self.case.expected[switches].values()
        options |= switches._asdict()
        models, batch = (self.stable_models(engine=engine, **options) for engine in ("models", "batch"))
        self.require("stable models", len(models), outcome.embeddings, options)
        self.require("violation/2", batch, [len(outcome.violations)], options)

    def check_match(self, switches, **options):
        options["matching"] = switches.matching
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about names that are not there
            found = self.bag(gsl.match(self.case.text, self.graph, **options), in_json=False)
        self.require("bindings", found, self.bag(self.case.expected[switches], in_json=False), options)
