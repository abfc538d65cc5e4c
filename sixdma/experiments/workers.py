"""Where chunks are computed: in this process, on this machine's cores, or on a dask cluster."""

import contextlib
import functools
import itertools
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any

import cloudpickle
import joblib

from sixdma import source
from sixdma.experiments.inputs import files_read
from sixdma.experiments.point import Point
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.paths import Paths
from sixdma.schemes.parcel import Parcel

Task = tuple[int, range, Callable[[range], Any]]
Done = tuple[int, range, Any]
CONNECT_SECONDS = 4
WATCH_SECONDS = 1  # between looks at a cluster's workers
IN_FLIGHT = 512  # chunks that the cluster holds at once, so that memory does not grow with draws


def spread(
    points: Sequence[Point],
    chunks: Iterator[tuple[int, range]],
    jobs: int,
    scheduler: str | None,
    batch: Paths | None = None,
    checked: bool = False,
) -> Generator[tuple[int, range, Floats, str], None, None]:
    """Compute chunks, each a point's index and some draws, and yield each as it is finished.

    With it come its rows, and what a researcher's code read for them, if anything.
    """
    own = {i: point for i, point in enumerate(points) if point.own and (scheduler or jobs > 1)}
    parts = [part for point in own.values() for part in point.own]
    parcel = Parcel(functools.partial(compute_at, own), *parts, checked=checked)

    def given(draws: range) -> Paths | None:
        return batch and batch[draws.start : draws.stop]

    def work(i: int, draws: range) -> Callable[[range], Any]:
        plain = functools.partial(compute_at, {i: points[i]})
        call = parcel.remote(nearby=not scheduler) if i in own else plain
        return functools.partial(call, i, given(draws))

    tasks = ((i, draws, work(i, draws)) for i, draws in chunks)
    done = on_cluster(tasks, scheduler) if scheduler else on_cores(tasks, jobs)
    with contextlib.closing(done):
        for i, draws, answer in done:
            rows, file = parcel.settle(answer, i, given(draws), draws)
            yield i, draws, rows, file


def compute_at(
    points: dict[int, Point], index: int, given: Paths | None, draws: range
) -> tuple[Floats, str]:
    """One chunk of one of the points, and the first file that its own code read, or ""."""
    point = points[index]
    with files_read() if point.own else contextlib.nullcontext(list[str]()) as files:
        rows = point.compute(draws, given)
    return rows, next(iter(files), "")


def compute(task: Task) -> Done:
    """Compute one chunk here."""
    index, draws, work = task
    return index, draws, work(draws)


def guarded() -> Callable[[bytes | None], Any]:
    """`compute` for another process, which first checks that it has this very sixdma.

    The function is nested so that it travels by value, even to a worker with no sixdma at all.
    """
    ours = f"sixdma {source.VERSION} (source {source.FINGERPRINT})"

    def run(task: bytes | None) -> Any:
        import pickle

        try:
            from sixdma.source import FINGERPRINT, VERSION

            theirs = f"sixdma {VERSION} (source {FINGERPRINT})"
        except ImportError:
            theirs = "no sixdma, or an unknown one"
        if theirs != ours:
            return f"A worker has {theirs}, but this is {ours}. Give both the same, and restart."
        if task is None:
            return None
        from sixdma.experiments.workers import compute

        return compute(pickle.loads(task))

    return run


def accept(answer: Any) -> Any:
    """Pass on what `guarded` returned, unless it is a refusal."""
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def follow(parent: int) -> None:
    """Make a worker end when its parent is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def deaf_to_ctrl_c() -> Iterator[None]:
    """Workers that start in this moment inherit it, and so leave Ctrl-C to their parent."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is None or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


@contextlib.contextmanager
def quiet_abort() -> Iterator[None]:
    """Keep joblib from burying the reason for an early end under noise of its own.

    It warns of the tasks that it drops. And after killing its workers, its manager thread may look
    up one of those tasks, and die of a harmless KeyError.
    """
    report = threading.excepthook

    def unless_harmless(failure: threading.ExceptHookArgs) -> None:
        manager = getattr(failure.thread, "name", "") == "ExecutorManagerThread"
        if not (manager and failure.exc_type is KeyError):
            report(failure)

    threading.excepthook = unless_harmless
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"\d+ tasks ", module="joblib")
            yield
    finally:
        threading.excepthook = report


def on_cores(tasks: Iterator[Task], jobs: int) -> Generator[Done, None, None]:
    """Compute chunks in `jobs` processes, and yield each as it is finished."""
    if jobs == 1:
        yield from map(compute, tasks)
        return
    pool = joblib.Parallel(
        jobs,
        backend="loky",
        return_as="generator_unordered",
        batch_size=1,
        initializer=follow,
        initargs=(os.getpid(),),
    )
    run = joblib.delayed(guarded())
    with deaf_to_ctrl_c():
        answers = pool(run(cloudpickle.dumps(task)) for task in tasks)
    with quiet_abort(), contextlib.closing(answers):
        yield from map(accept, answers)


def on_cluster(tasks: Iterator[Task], address: str) -> Generator[Done, None, None]:
    """Compute chunks on a dask.distributed cluster, which does a lost worker's share again."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs dask.distributed: install the extra 'cluster'."
        ) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a dask scheduler at {address}: {error}") from None

    run = guarded()
    with client:
        answers = client.run(run, None, on_error="ignore")
        for answer in answers.values():
            accept(answer)
        if not answers:
            print(f"sixdma: waiting for workers to join {address}", file=sys.stderr)
        futures = (client.submit(run, cloudpickle.dumps(task), pure=False) for task in tasks)
        pending = distributed.as_completed(itertools.islice(futures, IN_FLIGHT), loop=client.loop)
        ended = threading.Event()
        watched = client, address, bool(answers), ended
        threading.Thread(target=report_absence, args=watched, daemon=True).start()
        try:
            for future in pending:
                yield accept(future.result())
                pending.update(list(itertools.islice(futures, 1)))
        except (distributed.CancelledError, distributed.KilledWorker, OSError) as error:
            raise InputError(f"The cluster at {address} failed: {error}") from None
        finally:
            ended.set()


def report_absence(client: Any, address: str, staffed: bool, ended: threading.Event) -> None:
    """Say so whenever the last worker leaves. The run waits, since a queue may send more."""
    with contextlib.suppress(Exception):  # a lost scheduler is reported by the run itself
        while not ended.wait(WATCH_SECONDS):
            before, staffed = staffed, bool(client.nthreads())
            if before and not staffed:
                print(f"sixdma: every worker has left {address}; waiting for more", file=sys.stderr)
