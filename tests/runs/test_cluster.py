"""A real scheduler and two workers on the loopback interface. They work in a folder without any of the data."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack, closing
from typing import NamedTuple

import pytest

from gsl_asp.errors import GslError
from gsl_asp.runs.cluster import Cluster as Connection
from gsl_asp.runs.pool import Limits
from tests.support.cli import counts, make_database, run, write
from tests.support.processes import BIG, SLOW, is_running, started, wait_for

distributed = pytest.importorskip("distributed")

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


class Cluster(NamedTuple):
    address: str
    client: object
    workers: list
    new_worker: object

    def tasks(self):
        """How many each worker has done."""
        return list(self.client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("cluster")
    file, quiet = (
        home / "scheduler.json",
        {"cwd": home, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL},
    )
    with ExitStack() as stack:
        stack.enter_context(
            started("dask", "scheduler", *LOCAL, "--port", 0, "--scheduler-file", file, **quiet)
        )
        own = *LOCAL, "--scheduler-file", file, "--nthreads", 1, "--no-nanny", "--local-directory", home

        def new_worker():
            return stack.enter_context(started("dask", "worker", *own, **quiet))

        workers = [new_worker(), new_worker()]
        client = distributed.Client(scheduler_file=str(file), set_as_default=False, timeout=60)
        stack.enter_context(closing(client)).wait_for_workers(2, timeout=60)
        yield Cluster(client.scheduler.address, client, workers, new_worker)


def same_as_here(cluster, *arguments):
    arguments = "check", *arguments, "--format", "json"
    there = run(*arguments, "--scheduler", cluster.address)
    assert there == run(*arguments)
    return there.json


def test_nothing_is_lost_or_counted_twice_when_a_worker_is_killed(cluster):
    """It comes first, since it would have to wait for the idle processes that other tests leave."""
    for number in range(24):
        write(
            f"data/{number:02}/person.csv",
            "name,age\n" + "".join(f"n{n % 70},{n}\n" for n in range(number, 99)),
        )
    arguments = "check", "rules.gsl", "data", "--format", "json"
    victim = cluster.workers.pop()
    (address,) = (address for address, pid in cluster.client.run(os.getpid).items() if pid == victim.pid)
    wait_for(lambda: not victim.children())
    with started("gsl_asp", *arguments, "--scheduler", cluster.address) as command:
        own = wait_for(victim.children)  # it starts this for its first task
        victim.suspend()
        assert cluster.client.processing()[address]
        victim.kill()
        out, _ = command.communicate(timeout=60)
    assert (command.returncode, out) == run(*arguments)[:2]
    wait_for(lambda: not any(map(is_running, own)))
    cluster.workers.append(cluster.new_worker())
    cluster.client.wait_for_workers(2, timeout=60)


def test_files_travel_with_their_neighbours(cluster, mixed):
    write("data/dtd/staff.dtd", '<!ENTITY % more SYSTEM "more.ent"> %more;')
    write("data/dtd/more.ent", '<!ATTLIST person age CDATA "5">')
    write("outside.dtd", '<!ATTLIST person age CDATA "99">')
    for name, dtd in ("a", "dtd/staff.dtd"), ("b", "../outside.dtd"), ("c", "missing.dtd"):
        write(f"data/{name}.xml", f'<!DOCTYPE staff SYSTEM "{dtd}"><staff><person/></staff>')
    write("data/graph.gsl", 'import "../rules.gsl"\ngraph g : property_graph { (a:person {age: 3}) }')
    make_database(
        write("script", "CREATE TABLE person (age INT); INSERT INTO person VALUES (4);"), "data/p.db"
    )
    report = same_as_here(cluster, "rules.gsl", "data")
    ages = [
        v["values"]["p.age"] for r in report["results"] for rule in r["rules"] for v in rule["violations"]
    ]
    assert [age for age in ages if age not in (9, "9")] == ["5", None, None, 3, 4]
    assert min(cluster.tasks()) > 0


def test_one_graph_is_spread_by_rule_and_by_anchor(cluster):
    write("person.csv", "name,age\n" + "".join(f"n{number % 900},{number % 40}\n" for number in range(3000)))
    before = sum(cluster.tasks())
    assert counts(same_as_here(cluster, "rules.gsl", "person.csv")) == {"adult": 1350, "single": 900}
    assert sum(cluster.tasks()) - before > 4


def test_a_limit_stops_the_work_in_the_cluster(cluster):
    write("slow.gsl", SLOW)
    write("big.csv", BIG)
    done = run("check", "slow.gsl", "big.csv", "--timeout", 4, "--scheduler", cluster.address)
    assert (done.status, "the time limit of 4 s ran out" in done.err) == (2, True), done.err
    wait_for(
        lambda: not any(cluster.client.run(lambda dask_worker: dask_worker.state.executing_count).values())
    )


def test_a_worker_that_joins_later_must_have_the_same_version(cluster, monkeypatch):
    with Connection(cluster.address) as connection:
        monkeypatch.setattr("gsl_asp.runs.cluster.VERSION", "0.0.1")
        with pytest.raises(GslError, match=r"joined later has gsl-asp .*, and this is 0\.0\.1"):
            connection.start(abs, (-1,), Limits())()


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("check", "rules.gsl", write("a.xml", "<a/>"), "--scheduler", "tcp://127.0.0.1:8786")
    assert (done.status, "pip install 'gsl-asp[cluster]'" in done.err) == (2, True)


def test_a_scheduler_that_does_not_answer(monkeypatch):
    monkeypatch.setattr("gsl_asp.runs.cluster.CONNECTING", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        done = run("check", "rules.gsl", write("a.xml", "<a/>"), "--scheduler", address)
    assert (done.status, f"cannot reach the scheduler {address}" in done.err) == (2, True)
