"""Baselines, command lines, and any text in the writers that escape it themselves."""

import csv
import io
import os
from contextlib import redirect_stdout, suppress

from lxml import etree

from gsl_asp.cli import arguments, outputs
from gsl_asp.drawing.diagram import Box, Diagram
from gsl_asp.drawing.lettering import wrapped
from gsl_asp.drawing.svg import svg
from gsl_asp.errors import GslError, Place
from gsl_asp.formats.input import Input
from gsl_asp.reports import baseline, writers
from gsl_asp.reports.result import SourceResult
from gsl_asp.reports.summary import Run, Summary
from gsl_asp.solver import deadline
from tests.fuzz.target import Target


def command_line(content):
    with suppress(SystemExit), redirect_stdout(io.StringIO()):  # --help
        options = arguments.parse(os.fsdecode(content.replace(b"\0", b"")).split("\n"))
        deadline.memory_limit(getattr(options, "max_memory", None))
        return outputs.files(options) if options.command == "check" else options


def written(content):
    text = content.decode(errors="surrogateescape")
    result = SourceResult(text, None, GslError(text, Place(text, 1), text), ())

    def report(format):
        writer = writers.FORMATS[format].writer(Run(text))
        body = list(writer.add(result))
        return "".join([*writer.head(Summary()), *body, *writer.tail(Summary())])

    assert len(etree.fromstring(report("junit").encode()).findall(".//*")) == 3
    assert len(list(csv.reader(io.StringIO(report("csv"), newline="")))) == 2
    assert len(report("github").splitlines()) == 2
    assert report("sarif").isascii()
    return etree.fromstring(svg([Diagram(boxes=(Box((wrapped(text, 20),)),))], text).encode())


TARGETS = {
    "baseline": Target(
        lambda content: baseline.parse(Input("baseline.json", content, "baseline")),
        [
            '{"gsl_baseline": 1, "violations": [\n'
            ' {"file": "a.xml", "rule": "adult", "fingerprint": "8b52", "count": 1, "about": "Zoë"}\n]}\n'
        ],
    ),
    "command-line": Target(
        command_line,
        [
            "check\nr.gsl\npostgresql://u:p@h/d\n--report\ncsv=a.gz\n--report=b.sarif\n--max-memory\n1.5GiB",
            "convert\na.csv\nb.json\n--as\napoc\n--header-line=2",
        ],
    ),
    "report-text": Target(written, ['=1+1 <a> & "b" ]]> %0A [x](y) {0}\x01\r\n::error::語']),
}
