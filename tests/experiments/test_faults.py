"""What befalls a long run, with real processes."""

import contextlib
import os
import resource
import shutil
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from tests.conftest import ROOT, python

FIGURE = ["-m", "sixdma", "figures", "convergence", "--draws", "110"]
CHUNKS = 15


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


def chunks(out):
    return {file: file.stat().st_ino for file in out.rglob("*.chunk")}


def numbers(out):
    """The written tables, and the bits of every draw."""
    files = [*out.glob("*.csv"), *out.glob("*.json"), *chunks(out)]
    return {file.relative_to(out): file.read_bytes() for file in files}


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    out = tmp_path_factory.mktemp("one-job")
    assert python(*FIGURE, "--jobs", 1, "--out", out).returncode == 0
    assert len(chunks(out)) == CHUNKS
    return numbers(out)


@pytest.fixture
def start(tmp_path):
    """Start Python in a process group of its own, which ends with the test."""
    started = []

    def launch(*words, cwd=tmp_path, stderr=subprocess.DEVNULL):
        process = subprocess.Popen(
            [sys.executable, *map(str, words)],
            cwd=cwd,
            stdout=subprocess.DEVNULL,
            stderr=stderr,
            text=True,
            start_new_session=True,
            # A test run in the background has Ctrl-C switched off, and would hand that down.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        return process

    yield launch
    for process in started:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@pytest.mark.parametrize("how", ["ctrl-c", "kill -9"])
def test_an_interrupted_run_goes_on_and_writes_the_same_bits(tmp_path, start, expected, how):
    run = start(*FIGURE, "--jobs", 2, "--out", tmp_path, stderr=subprocess.PIPE)
    wait_for(lambda: len(chunks(tmp_path)) >= 3)
    children = psutil.Process(run.pid).children()
    if how == "ctrl-c":
        os.killpg(run.pid, signal.SIGINT)
    else:
        run.kill()
    said = run.communicate(timeout=60)[1]  # returns only once the workers have let go of the pipe
    if how == "ctrl-c":
        assert run.returncode == 130 and "continues" in said
        assert "Traceback" not in said and "Warning" not in said
    kept = chunks(tmp_path)
    assert children and len(kept) < CHUNKS

    assert python(*FIGURE, "--jobs", 2, "--out", tmp_path).returncode == 0
    assert kept.items() <= chunks(tmp_path).items()
    assert numbers(tmp_path) == expected


def test_two_runs_share_a_folder(tmp_path, start, expected):
    runs = [start(*FIGURE, "--jobs", 1, "--out", tmp_path) for _ in range(2)]
    assert [run.wait(120) for run in runs] == [0, 0]
    assert numbers(tmp_path) == expected


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_full_disk_is_said_plainly_and_loses_nothing(tmp_path, expected, jobs):
    assert python(*FIGURE[:-1], 25, "--jobs", 1, "--out", tmp_path).returncode == 0
    before = numbers(tmp_path)

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    full = python(*FIGURE, "--jobs", jobs, "--out", tmp_path, preexec_fn=no_room)
    assert full.returncode == 1 and "disk is full" in full.stderr and "Traceback" not in full.stderr
    assert full.stderr.count("sixdma:") == 1
    assert numbers(tmp_path) == before and not list(tmp_path.rglob("*.partial"))
    assert python(*FIGURE, "--jobs", 1, "--out", tmp_path).returncode == 0
    assert numbers(tmp_path) == expected


def edited_copy(folder):
    """A sixdma whose source differs, though not in what it computes."""
    shutil.copytree(ROOT / "sixdma", folder / "sixdma")
    with (folder / "sixdma" / "solving" / "draw.py").open("a") as file:
        file.write("# edited\n")
    return folder


def test_an_edit_to_the_package_changes_the_key(tmp_path):
    code = (
        "import sixdma; from sixdma.experiments.point import Point;"
        "print(Point(sixdma.Scenario(), '6dma', 'paper', sixdma.Settings(), 1, 0).key())"
    )
    keys = [python("-c", code, cwd=cwd).stdout for cwd in (ROOT, ROOT, edited_copy(tmp_path))]
    assert keys[0] == keys[1] != keys[2] != ""


@pytest.fixture
def cluster(start, tmp_path):
    """Start a scheduler on the loopback address, and a worker in each of the given folders."""
    from distributed import Client

    def launch(*folders):
        address, quiet = free_address(), ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        scheduler = start("-m", "distributed.cli.dask_scheduler", "--host", address, *quiet)
        options = ["--host", "127.0.0.1", "--nthreads", 1, "--no-nanny", *quiet]
        workers = [
            start("-m", "distributed.cli.dask_worker", address, *options, cwd=f) for f in folders
        ]
        with Client(address, timeout=60) as client:
            client.wait_for_workers(len(workers), timeout=60)
        return address, [*workers, scheduler]

    return launch


def test_a_cluster_that_loses_a_worker_writes_the_same_bits(tmp_path, start, cluster, expected):
    address, (worker, *_) = cluster(tmp_path, tmp_path)
    run = start(*FIGURE, "--scheduler", address, "--out", tmp_path / "out")
    wait_for(lambda: len(chunks(tmp_path)) >= 2)
    worker.kill()
    assert len(chunks(tmp_path)) < CHUNKS
    assert run.wait(120) == 0
    assert numbers(tmp_path / "out") == expected


def test_a_cluster_that_every_worker_leaves_says_so(tmp_path, start, cluster):
    address, (worker, _) = cluster(tmp_path)
    with (log := tmp_path / "log").open("w") as stream:
        run = start(*FIGURE, "--scheduler", address, "--out", tmp_path, stderr=stream)
    wait_for(lambda: chunks(tmp_path))
    worker.kill()
    wait_for(lambda: f"every worker has left {address}" in log.read_text())
    assert run.poll() is None  # a queue may yet send more


def test_a_scheduler_that_dies_is_named(tmp_path, start, cluster):
    address, (_, scheduler) = cluster(tmp_path)
    run = start(*FIGURE, "--scheduler", address, "--out", tmp_path, stderr=subprocess.PIPE)
    wait_for(lambda: chunks(tmp_path))
    scheduler.kill()
    said = run.communicate(timeout=120)[1]
    assert run.returncode == 2 and f"The cluster at {address} failed" in said
    assert "Traceback" not in said


def test_a_worker_with_another_sixdma_is_refused(tmp_path, cluster):
    address, _ = cluster(edited_copy(tmp_path))
    run = python(*FIGURE, "--scheduler", address, "--out", tmp_path / "out")
    assert run.returncode == 2 and not chunks(tmp_path)
    assert run.stderr.startswith("sixdma: error: A worker has") and run.stderr.count("\n") == 1


def test_an_unreachable_scheduler_is_named(tmp_path):
    address = free_address()
    run = python(*FIGURE, "--scheduler", address, "--out", tmp_path)
    assert run.returncode == 2 and run.stderr.count("\n") == 1
    assert f"Cannot reach a dask scheduler at {address}" in run.stderr
