"""Fuzzes one parser with atheris: `python -m tests.fuzz TARGET -runs=100000`. The flags are libFuzzer's."""

import sys
import tempfile
from pathlib import Path

import atheris


def main(name="", *flags):
    with atheris.instrument_imports(include=["gsl_asp"]):
        from tests.fuzz.target import targets

        known = targets()
        if name not in known:
            sys.exit(f"name one of: {', '.join(known)}")
        for sample in known[name].corpus():  # a reader is imported on its first use
            known[name].attempt(sample)
    work = Path(tempfile.gettempdir(), "gsl-fuzz", name)
    (corpus := work / "corpus").mkdir(parents=True, exist_ok=True)
    for number, sample in enumerate(known[name].corpus()):
        (corpus / f"sample-{number}").write_bytes(sample)
    defaults = [f"-artifact_prefix={work}/", "-timeout=60", "-max_len=4096", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], *defaults, *flags, str(corpus)], known[name].attempt)
    atheris.Fuzz()


main(*sys.argv[1:])
