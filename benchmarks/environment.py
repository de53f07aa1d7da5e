"""The virtual environment in which everything is measured, and the description of the machine."""

import json
import os
import platform
import re
import subprocess
import venv
from pathlib import Path

from benchmarks.errors import BenchmarkError

CHECKOUT = Path(__file__).resolve().parent.parent
PEERS = ("shacl", "pyshacl", "pyoxigraph", "lxml", "duckdb")
DESCRIBED = ("gsl-asp", "clingo", "numpy", "pyarrow", *PEERS)


def install(folder: Path) -> Path:
    """Installs the checkout as it is now, and the peers if they are missing. Gives the interpreter."""
    python = folder / "bin" / "python"
    if not (python.exists() and python.with_name("pip").exists()):
        venv.create(folder, clear=True, symlinks=True, with_pip=True)
    pip(python, "install", "--compile", str(CHECKOUT), *PEERS)  # pip always reinstalls a folder
    return python


def describe(python: Path) -> str:
    versions = {p["name"].lower(): p["version"] for p in json.loads(pip(python, "list", "--format=json"))}
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (
        f"Measured on {processor()}, {cores} cores, {memory / 1e9:.0f} GB, {platform.system()}, "
        f"Python {platform.python_version()},\n"
        f"with {', '.join(f'{name} {versions[name]}' for name in DESCRIBED)}."
    )


def processor() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"^model name\s*: (.+)$", info.read_text(), re.MULTILINE) if info.exists() else None
    return named[1] if named else platform.machine()


def pip(python: Path, *arguments: str) -> str:
    command = [str(python), "-I", "-m", "pip", "--disable-pip-version-check", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise BenchmarkError(f"pip {arguments[0]} failed:\n{done.stderr}")
    return done.stdout
