"""--scheduler, on clusters that the tests start on the loopback address."""

import subprocess
import sys
from contextlib import ExitStack

import pytest
from distributed import LocalCluster

from arrangement.runtime import cluster as connecting
from tests.momhist.cli.running import WEBER, run
from tests.momhist.cli.test_analyze import listed, reference
from tests.momhist.cli.test_main import assert_refused

LOCAL = {
    "processes": False,
    "host": "127.0.0.1",
    "protocol": "tcp://",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
}
# These end when their standard input is closed, so that they cannot outlive the tests.
CLUSTER = f"""
from distributed import LocalCluster
cluster = LocalCluster(n_workers=1, **{LOCAL})
print(cluster.scheduler_address, flush=True)
sys.stdin.read()
"""
WORKER = """
import asyncio, distributed
async def work():
    await distributed.Worker(sys.argv[1], host="127.0.0.1", dashboard_address="127.0.0.1:0")
    print("ready", flush=True)
    await asyncio.to_thread(sys.stdin.read)
    os._exit(0)
asyncio.run(work())
"""
WITHOUT_MOMHIST = "sys.modules['momhist'] = None"
WITH_ANOTHER_VERSION = "sys.modules['momhist.problem'] = None"
DYING_AT_THE_FIRST_TASK = """
sys.addaudithook(lambda event, args: event == "import" and "momhist" in args[0] and os._exit(9))
"""


@pytest.fixture
def start():
    """Return a function that runs a program, and returns the first line that it prints."""

    def start(fault, program, *arguments):
        code = f"import os, sys\n{fault}\n{program}\nos._exit(0)"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        process = subprocess.Popen([sys.executable, "-c", code, *arguments], **pipes)
        started.enter_context(process)
        started.callback(process.kill)
        line = process.stdout.readline().strip()
        assert line
        return line

    with ExitStack() as started:
        yield start


def analyze(address, *options):
    return run("analyze", *WEBER, "--scheduler", address, *options)


def test_a_cluster_gives_the_same_result():
    with LocalCluster(n_workers=1, **LOCAL) as cluster:
        assert listed(analyze(cluster.scheduler_address, "--format", "json").json) == reference()
        assert len(analyze(cluster.scheduler_address, "--stream").rows) == 123
        assert cluster.scheduler.n_tasks >= 2


def test_a_cluster_that_forbids_direct_calls_still_runs_the_job():
    with LocalCluster(n_workers=1, **LOCAL) as cluster:
        cluster.scheduler.blocked_handlers = ["run_function"]
        assert len(analyze(cluster.scheduler_address, "--stream").rows) == 123


def test_the_command_says_that_it_waits_for_a_first_worker(monkeypatch):
    def tell_and_add_a_worker(message, tell=connecting.tell):
        tell(message)
        cluster.scale(1)

    monkeypatch.setattr(connecting, "tell", tell_and_add_a_worker)
    with LocalCluster(n_workers=0, **LOCAL) as cluster:
        result = analyze(cluster.scheduler_address, "--stream")
    assert result.err.startswith("The scheduler has no workers yet. Waiting for one.\n")
    assert len(result.rows) == 123


@pytest.mark.parametrize(
    ("fault", "phrase"),
    [
        (WITHOUT_MOMHIST, "not installed on the scheduler and 1 more"),
        (WITH_ANOTHER_VERSION, "cannot load the job. Install this version"),
        (DYING_AT_THE_FIRST_TASK, "scheduler is still running"),
    ],
    ids=["without momhist", "another version", "killed"],
)
def test_a_failing_scheduler_gets_one_message(start, fault, phrase):
    assert_refused(analyze(start(fault, CLUSTER)), phrase)


@pytest.mark.parametrize(
    ("fault", "phrase"),
    [
        (WITHOUT_MOMHIST, "not installed on the worker tcp:"),
        (DYING_AT_THE_FIRST_TASK, "enough memory"),
    ],
    ids=["without momhist", "killed"],
)
def test_a_failing_worker_gets_one_message(start, fault, phrase):
    with LocalCluster(n_workers=0, **LOCAL) as cluster:
        cluster.scheduler.allowed_failures = 0
        start(fault, WORKER, cluster.scheduler_address)
        assert_refused(analyze(cluster.scheduler_address), phrase)
