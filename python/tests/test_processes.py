"""Threads, signals, clusters and the command. A search of the hard market ends only when something ends it."""

import json
import os
import signal
import subprocess
import threading
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import kopt


@pytest.fixture(autouse=True)
def ctrl_c():
    """A shell starts its background jobs with Ctrl-C ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def running_threads():
    """One that has been joined may be listed a moment longer, with the kernel's flag for exiting."""
    flags = []
    for task in Path("/proc/self/task").iterdir():
        try:
            flags.append(int((task / "stat").read_text().rsplit(")")[-1].split()[6]))
        except (FileNotFoundError, ProcessLookupError):
            continue
    return sum(not flag & 4 for flag in flags)


def test_ctrl_c_gives_the_best_result_and_leaves_no_thread(hard):
    def press(_, k):
        if k:
            os.kill(os.getpid(), signal.SIGINT)

    before = running_threads()
    with pytest.raises(KeyboardInterrupt) as caught:
        kopt.solve(hard, progress=press)
    best = caught.value.result
    assert (
        best.status == "feasible"
        and kopt.verify(hard, best.matching).k == best.k > best.k_lower_bound
    )
    assert running_threads() <= before


def test_another_thread_runs_during_a_search_and_can_interrupt_it(hard):
    timer = threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(kopt.Interrupted) as caught:
        kopt.compare(hard, methods=["serial-dictatorship", "min-k"])
    assert caught.value.result["min-k"].status == "feasible"


def test_an_error_in_the_callback_ends_the_search(hard):
    with pytest.raises(ZeroDivisionError):
        kopt.solve(hard, progress=lambda *_: 1 / 0)


def test_a_study_spreads_over_a_dask_cluster():
    markets = [
        kopt.generate("mallows", agents=25, length=4, seed=seed) for seed in range(6)
    ]
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
    )
    with cluster, Client(cluster) as client:
        assert os.getpid() not in client.run(os.getpid).values()
        solutions = client.gather(client.map(kopt.solve, markets, threads=1))
        with pytest.raises(kopt.InputError, match="stability has no meaning"):
            client.submit(kopt.solve, markets[0], stable=True).result()
    assert solutions == [kopt.solve(market) for market in markets]


def test_the_command_runs_a_batch_beside_a_module_of_its_own_name(command):
    Path("kopt.py").write_text("raise SystemExit('not the package')")
    rows = json.loads(
        command("batch", "instances/houses.json", "instances/schools.json", "--json")
    )["rows"]
    assert [row["k"] for row in rows] == [9, 68]
    assert command("--version") == f"kopt {kopt.__version__}\n"
    command("solve", "missing.json", code=2)
    command("solve", "--no-such-flag", code=2)


def test_the_command_answers_ctrl_c_with_its_best_result(hard, program):
    hard.write("hard.json")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(
        [program, "-vv", "solve", "hard.json", "--json"], **pipes
    ) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert (process.returncode, json.loads(output)["status"]) == (
        3,
        "feasible",
    ) and "Traceback" not in errors
