"""Compute the points of a sweep in chunks, except for the chunks that are already in the cache."""

import contextlib
import functools
import math
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from sixdma import source
from sixdma.experiments import store, workers
from sixdma.experiments.point import Point
from sixdma.model import checks
from sixdma.model.arrays import Floats
from sixdma.model.checks import InputError
from sixdma.model.paths import Paths
from sixdma.solving.solve import check_size, compile_for, count_jobs
from sixdma.solving.user_code import definition, same_rates

CHUNK = 25  # draws
CHANGED = (
    "sixdma: your code no longer gives the rates that were kept for it, so they are computed "
    "again. Something that it uses has changed, or it takes random numbers with no seed."
)


def run(
    points: Sequence[Point],
    draws: int,
    *,
    jobs: int = -1,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> list[Floats]:
    """Each point's rows (draws, width). They are read from `out` if possible, and else computed."""
    table = tabulate(points, draws, jobs, out, scheduler, progress)
    return [rows[:, : point.width] for point, rows in zip(points, table, strict=True)]


def tabulate(
    points: Sequence[Point],
    draws: int,
    jobs: int,
    out: str | os.PathLike[str] | None,
    scheduler: str | None,
    progress: bool,
    batch: Paths | None = None,
) -> Floats:
    """`run`, as one array (points, draws, width). The narrower points are padded with NaN."""
    draws, jobs = checks.count("draws", draws, high=checks.MAX_DRAWS), count_jobs(jobs)
    shape = len(points), draws, max((point.width for point in points), default=0)
    checks.count("The number of rates", math.prod(shape), high=5 * checks.MAX_BATCH)
    reduced = [replace(p, seed=checks.count("seed", p.seed, low=0)).reduced() for p in points]
    # Equal points are computed once. But == may not tell a user's objects apart.
    identities = [id(point) if point.user_code else point for point in reduced]
    computed_at = {identity: i for i, identity in enumerate(identities)}
    distinct = [reduced[i] for i in computed_at.values()]
    for point in distinct:
        if point.channel is None:
            check_size(point.scenario, point.scenario.users, point.scenario.paths)
    table = np.full(shape, np.nan)
    rows = [table[i, :, : reduced[i].width] for i in computed_at.values()]
    compute = functools.partial(
        workers.compute_chunks, distinct, jobs=jobs, scheduler=scheduler, batch=batch
    )
    # Passing disable=False would overrule the environment variable TQDM_DISABLE.
    hidden = {} if progress else {"disable": True}
    progress_bar = functools.partial(tqdm, unit="draw", delay=0.5, **hidden)

    folders = [] if out is None else _cache_folders(distinct, out)
    if folders:
        _resume(distinct, folders, rows, compute, progress_bar)
    missing = sum(int(np.isnan(each[:, 0]).sum()) for each in rows)
    if missing:
        if scheduler is None and jobs > 1:
            for kind in {(p.scheme, p.solver) for p in distinct if isinstance(p.solver, str)}:
                compile_for(*kind)
        done = compute((i, chunk) for i, each in enumerate(rows) for chunk in _missing_ranges(each))
        total = draws * len(distinct)
        with contextlib.closing(done), progress_bar(total=total, initial=total - missing) as bar:
            for i, chunk, computed in done:
                rows[i][chunk.start : chunk.stop] = computed
                if folders:
                    store.save(folders[i], chunk, computed)
                bar.update(len(chunk))
    for i, identity in enumerate(identities):
        table[i] = table[computed_at[identity]]
    return table


def _cache_folders(points: Sequence[Point], out: str | os.PathLike[str]) -> list[Path]:
    """Each point's folder of chunks. The points of one user's code share a parent folder."""
    if source.digest(*source.COMPUTING) != source.FINGERPRINT:
        raise InputError("sixdma's source has changed since it was imported: restart Python.")
    folders, count = [], Counter[str]()
    for point in points:
        key = point.key()
        if point.user_code:  # two closures of one function have the same key, so number them
            count[key] += 1
            folders.append(Path(out, "chunks", point.code_key(), f"{key}-{count[key]}"))
        else:
            folders.append(Path(out, "chunks", key))
    return folders


def _resume(
    points: Sequence[Point],
    folders: Sequence[Path],
    rows: Sequence[Floats],
    compute: Callable[..., Any],
    progress_bar: Callable[..., Any],
) -> None:
    """Load the cached chunks into `rows`, and check those that came from a user's code.

    The first draw of each such chunk is solved again. If one differs, all chunks of that code are
    deleted.
    """
    trials = []
    for i, point in enumerate(points):
        chunks = store.load(folders[i], rows[i])
        if point.user_code:
            trials += [(i, chunk[:1]) for chunk in chunks]
    if not trials:
        return
    changed = {}
    with contextlib.closing(compute(iter(trials))) as done:
        for i, draw, computed in progress_bar(done, total=len(trials), desc="checking kept rates"):
            if not same_rates(computed, rows[i][draw]):
                changed[folders[i].parent] = points[i]
    for code_folder, point in changed.items():
        names = ", ".join(definition(part)[0] for part in point.user_code)
        print(f"{CHANGED} The code: {names}", file=sys.stderr)
        store.discard(code_folder)
    for folder, each in zip(folders, rows, strict=True):
        if folder.parent in changed:
            each[:] = np.nan


def _missing_ranges(rows: Floats) -> Iterator[range]:
    """The ranges of draws that are still NaN, cut at every multiple of `CHUNK`."""
    for first in range(0, len(rows), CHUNK):
        absent = np.isnan(rows[first : first + CHUNK, 0])
        edges = first + np.flatnonzero(np.diff(absent, prepend=False, append=False))
        starts, stops = edges[::2].tolist(), edges[1::2].tolist()
        yield from map(range, starts, stops)
