"""Past a limit the command refuses, and says why, within a cap on processor time and memory."""

import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from tests.support.cli import write

pytest.importorskip("resource", reason="this system has no caps on a process")

MODULES = pkgutil.iter_modules([str(Path(__file__).parent / "cases")])
CASES = {
    f"{module.name}: {name}": case
    for module in MODULES
    for name, case in import_module(f"tests.limits.cases.{module.name}").CASES.items()
}
CAPPED = """
import resource
from gsl_asp.cli.main import run
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
run()
"""


@pytest.mark.parametrize("name", CASES)
def test_the_refusal_is_clear_and_within_the_caps(name, tmp_path):
    case = CASES[name]
    for file, content in case.files().items():
        write(tmp_path / file, content)
    command = [sys.executable, "-c", CAPPED, *case.arguments.split()]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)
    said = done.stdout + done.stderr
    assert done.returncode == 2, said[:2000]
    assert case.says in said
    assert "Traceback" not in said and "internal error" not in said
    assert len(said) < 2000
