"""This code beside an earlier commit: the first solve, a sweep and, on request, a cold book.

Each version runs in a process of its own, from an empty cache of compiled code. They take turns.
"""

import argparse
import contextlib
import io
import json
import os
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.report import SEED, head, line, missed, timed

ROOT = Path(__file__).parent.parent
COMMIT = "9c5f600"
#: Evaluates each line that it is sent, and answers with the value as JSON.
SERVER = f"""
import json, sys
import sixdma

def readme(solver):
    scenario = sixdma.Scenario(power_dbm=20)
    return sixdma.solve(scenario, scenario.draw(0, 20), "6dma", solver).sum_rate.mean()

def figure_4(printed, draws, jobs, seed={SEED}):
    squared = dict(path_gain_db=-80, path_loss_exponent=5.6) if printed else dict()
    scenario, settings = sixdma.Scenario(**squared), sixdma.Settings(scale_free=printed)
    options = dict(settings=settings, draws=draws, seed=seed, jobs=jobs)
    return sixdma.sweep(scenario, "power_dbm", range(-10, 21, 5), **options).mean.tolist()

for request in sys.stdin:
    print(json.dumps(eval(request)), flush=True)
"""


@contextlib.contextmanager
def versions() -> Iterator[list[Path]]:
    """Folders with the earlier commit and with a copy of this code, or none without the history."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        print(f"\nThis clone does not have commit {COMMIT}. Run: git fetch --unshallow")
        missed.append(f"the comparison with {COMMIT}")
        yield []
        return
    with tempfile.TemporaryDirectory() as folder:
        old, new = Path(folder, "old"), Path(folder, "new")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(old, filter="data")
        shutil.copytree(ROOT, new, ignore=shutil.ignore_patterns(".*", "_build", "*.ipynb"))
        yield [old, new]


def environment(folder: Path) -> dict[str, str]:
    """Import sixdma from `folder`, and compile into a new cache."""
    cache = tempfile.mkdtemp(dir=folder.parent)
    return os.environ | {"PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": cache, "TQDM_DISABLE": "1"}


@contextlib.contextmanager
def server(folder: Path) -> Iterator[Callable[[str], object]]:
    """A function that evaluates an expression with the sixdma of `folder`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-c", SERVER]
    with subprocess.Popen(command, cwd=folder, env=environment(folder), **pipes) as process:

        def ask(expression: str) -> object:
            print(expression, file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask


def row(name: str, milliseconds: np.ndarray, target: float = 0, remark: str = "") -> None:
    """The two times, and how many times as fast this code is."""
    old, new = milliseconds / 1e3
    cells = name, f"{old:.1f}", f"{new:.1f}", f"{old / new:.2f}×", remark
    line(*cells, target=f"{target}×" if target else "", met=old / new >= target)


def solves(draws: int) -> None:
    """The README's example from an empty cache, and then Figure 4 under both readings."""
    with versions() as folders, contextlib.ExitStack() as stack:
        if not folders:
            return
        both = [stack.enter_context(server(folder)) for folder in folders]

        def in_turn(*expressions: str) -> tuple[np.ndarray, np.ndarray]:
            runs = [[timed(ask, expression) for ask in both] for expression in expressions]
            values = np.array([[value for value, _ in run] for run in runs])
            return values, np.sum([[ms for _, ms in run] for run in runs], axis=0)

        columns = "What", f"s at {COMMIT}", "s now", "Speed", "Largest change of a mean rate"
        head(f"Beside commit {COMMIT}", *columns, "Target")
        first = in_turn("readme('paper')")[1]
        row("The first solve, with compilation", first, 1.5)
        row("The first solves of both solvers", first + in_turn("readme('joint')")[1])
        for jobs, cores in [(1, "one core"), (2, "two cores")]:
            in_turn(f"figure_4(False, 1, {jobs})")  # compiles the rest, and starts the workers
            requests = [  # in four parts, so that the turns are short
                f"figure_4({printed}, {max(1, draws // 4)}, {jobs}, {SEED + part})"
                for part in range(4)
                for printed in (False, True)
            ]
            means, times = in_turn(*requests)
            change = np.abs(means[:, 1] / means[:, 0] - 1).max()
            row(f"Nine schemes, both readings, {cores}", times, 1.6, f"{change:.0e}")


def cold_book() -> None:
    """The processor time of `make book`, with nothing compiled and no draws kept."""
    with versions() as folders:
        seconds = []
        for folder in folders:
            if (scripts := ROOT / "_build" / "npm").exists():
                shutil.copytree(scripts, folder / "_build" / "npm", symlinks=True)
            before = resource.getrusage(resource.RUSAGE_CHILDREN)
            command = [sys.executable, "-m", "book.build"]
            options = {"cwd": folder, "env": environment(folder), "stdout": sys.stderr}
            _, ms = timed(subprocess.run, command, check=True, **options)
            after = resource.getrusage(resource.RUSAGE_CHILDREN)
            seconds.append([ms / 1e3, sum(after[:2]) - sum(before[:2])])
    if seconds:
        head("A cold book", "What", f"s at {COMMIT}", "s now", "Share", "Target")
        walls, (old, new) = np.transpose(seconds)
        line("Time on the clock", *(f"{s:.0f}" for s in walls), f"{walls[1] / walls[0]:.2f}")
        cells = "Processor time", f"{old:.0f}", f"{new:.0f}", f"{new / old:.2f}"
        line(*cells, target="0.6", met=new / old <= 0.6)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.release", description=__doc__)
    parser.add_argument("--book", action="store_true", help="build both books instead")
    cold_book() if parser.parse_args().book else solves(200)
    sys.exit(f"\nMissed: {'; '.join(missed)}" if missed else 0)
