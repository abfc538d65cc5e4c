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
from sixdma.experiments.point import Point
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.paths import Paths
from sixdma.solving.remote import RemoteFunction, process_state

Task = tuple[int, range, Callable[[range], Any]]
Done = tuple[int, range, Any]
CONNECT_SECONDS = 4
WATCH_SECONDS = 1  # between checks that a cluster still has workers
IN_FLIGHT = 512  # chunks that the cluster holds at once, so that memory does not grow with draws


def compute_chunks(
    points: Sequence[Point],
    chunks: Iterator[tuple[int, range]],
    jobs: int,
    scheduler: str | None,
    batch: Paths | None = None,
) -> Generator[tuple[int, range, Floats], None, None]:
    """Compute chunks, each a point's index and some draws. Yields each with its rows when done."""

    def paths_of(draws: range) -> Paths | None:
        return batch[draws.start : draws.stop] if batch else None

    # The points that share a user's code go to the workers together, with one trial draw.
    groups: dict[str, dict[int, Point]] = {}
    for i, point in enumerate(points):
        if point.user_code and (scheduler or jobs > 1):
            groups.setdefault(point.code_key(), {})[i] = point
    remote: dict[int, RemoteFunction] = {}
    for group in groups.values():
        function = functools.partial(_compute_point, group)
        trial = functools.partial(function, min(group), paths_of(range(1)), range(1))
        remote |= dict.fromkeys(group, RemoteFunction(function, trial))

    def task(i: int, draws: range) -> Task:
        call = remote[i].call if i in remote else functools.partial(_compute_point, {i: points[i]})
        return i, draws, functools.partial(call, i, paths_of(draws))

    tasks = itertools.starmap(task, chunks)
    if scheduler:
        done = _on_cluster(tasks, scheduler)
    else:
        done = _on_cores(tasks, jobs, process_state() if remote else "")
    with contextlib.closing(done):
        for i, draws, answer in done:
            rows = remote[i].result(answer, i, paths_of(draws), draws) if i in remote else answer
            yield i, draws, rows


def _compute_point(
    points: dict[int, Point], index: int, batch: Paths | None, draws: range
) -> Floats:
    return points[index].compute(draws, batch)


def _compute(task: Task) -> Done:
    """Compute one chunk here."""
    index, draws, work = task
    return index, draws, work(draws)


def _with_version_check() -> Callable[[bytes | None], Any]:
    """`_compute` for another process, which first checks that it has the same sixdma.

    The function is nested so that it is pickled by value, and runs on a worker that has no sixdma.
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
        index, draws, work = pickle.loads(task)
        return index, draws, work(draws)

    return run


def _raise_if_refused(answer: Any) -> Any:
    """Pass on what `_with_version_check` returned, unless it is a refusal."""
    if isinstance(answer, str):
        raise InputError(answer)
    return answer


def _exit_with_parent(parent: int, state: str = "") -> None:
    """Make a worker end when its parent is killed. `state` is only for joblib to compare."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextlib.contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Ignore Ctrl-C. Workers that start meanwhile inherit that, so only their parent handles it."""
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
def _quiet_abort() -> Iterator[None]:
    """When a run ends early, hide joblib's own messages, so that the reason is easy to see.

    joblib warns about the tasks that it drops. And after it kills its workers, its manager thread
    may look up one of those tasks, and end with a harmless KeyError.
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


def _on_cores(tasks: Iterator[Task], jobs: int, state: str = "") -> Generator[Done, None, None]:
    """Compute chunks in `jobs` processes, which are replaced when `state` changes."""
    if jobs == 1:
        yield from map(_compute, tasks)
        return
    pool = joblib.Parallel(
        jobs,
        backend="loky",
        return_as="generator_unordered",
        batch_size=1,
        initializer=_exit_with_parent,
        initargs=(os.getpid(), state),
    )
    run = joblib.delayed(_with_version_check())
    with _ignoring_ctrl_c():
        answers = pool(run(cloudpickle.dumps(task)) for task in tasks)
    with _quiet_abort(), contextlib.closing(answers):
        yield from map(_raise_if_refused, answers)


def _on_cluster(tasks: Iterator[Task], address: str) -> Generator[Done, None, None]:
    """Compute chunks on a dask.distributed cluster, which repeats the work of a lost worker."""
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

    run = _with_version_check()
    with client:
        answers = client.run(run, None, on_error="ignore")
        for answer in answers.values():
            _raise_if_refused(answer)
        if not answers:
            print(f"sixdma: waiting for workers to join {address}", file=sys.stderr)
        futures = (client.submit(run, cloudpickle.dumps(task), pure=False) for task in tasks)
        pending = distributed.as_completed(itertools.islice(futures, IN_FLIGHT), loop=client.loop)
        ended = threading.Event()
        watched = client, address, bool(answers), ended
        threading.Thread(target=_report_no_workers, args=watched, daemon=True).start()
        try:
            for future in pending:
                yield _raise_if_refused(future.result())
                pending.update(list(itertools.islice(futures, 1)))
        except (distributed.CancelledError, distributed.KilledWorker, OSError) as error:
            raise InputError(f"The cluster at {address} failed: {error}") from None
        finally:
            ended.set()


def _report_no_workers(
    client: Any, address: str, has_workers: bool, ended: threading.Event
) -> None:
    """Report when the last worker leaves. The run waits, since a job queue may start more."""
    with contextlib.suppress(Exception):  # a lost scheduler is reported by the run itself
        while not ended.wait(WATCH_SECONDS):
            before, has_workers = has_workers, bool(client.nthreads())
            if before and not has_workers:
                print(f"sixdma: every worker has left {address}; waiting for more", file=sys.stderr)
