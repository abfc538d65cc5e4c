"""Compute the points of a sweep in chunks, but for those that are kept already."""

import contextlib
import functools
import math
import os
import sys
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
from sixdma.schemes.edits import check_files
from sixdma.schemes.own import Unsure
from sixdma.schemes.solve import check_size, compile_for, count_jobs

CHUNK = 25  # draws
CHANGED = (
    "sixdma: your code no longer gives the rates that were kept for it, so they are computed "
    "again. Its data has changed, or it takes random numbers with no seed."
)
NOT_KEPT = "sixdma: the rates of your code are not kept in {}: {}"


def run(
    points: Sequence[Point],
    draws: int,
    *,
    jobs: int = -1,
    out: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> list[Floats]:
    """Each point's rows (draws, width): from `out` where they are kept, and else computed."""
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
    wanted = [replace(p, seed=checks.count("seed", p.seed, low=0)).reduced() for p in points]
    # A researcher's objects need not be hashable, and may differ where == does not look.
    names = [id(p) if p.own else p for p in wanted]
    places = {name: i for i, name in enumerate(names)}  # where each is computed
    distinct = [wanted[i] for i in places.values()]
    for point in (point for point in distinct if point.channel is None):
        check_size(point.scenario, point.scenario.users, point.scenario.paths)
    table = np.full(shape, np.nan)
    rows = [table[i, :, : wanted[i].width] for i in places.values()]
    spread = functools.partial(
        workers.spread,
        distinct,
        jobs=jobs,
        scheduler=scheduler,
        batch=batch,
        checked=out is not None,
    )
    folders: dict[int, Path] = {}
    if out is not None:
        if source.digest(*source.COMPUTING) != source.FINGERPRINT:
            raise InputError("sixdma's source has changed since it was imported: restart Python.")
        folders, opaque = find_folders(distinct, out)
        for i, folder in folders.items():
            store.load(folder, rows[i])
        for i in changed({i: rows[i] for i in opaque}, spread):
            rows[i][:] = np.nan
            store.discard(folders[i])

    missing = [int(np.isnan(kept[:, 0]).sum()) for kept in rows]
    if any(missing):
        tasks = ((i, chunk) for i, kept in enumerate(rows) for chunk in gaps(kept))
        if scheduler is None and jobs > 1:
            for point in distinct:
                compile_for(point.scheme, point.solver)
        done = spread(tasks)
        total = draws * len(distinct)
        quiet = {} if progress else {"disable": True}  # else TQDM_DISABLE would be overruled
        bar = tqdm(total=total, initial=total - sum(missing), unit="draw", delay=0.5, **quiet)
        with contextlib.closing(done), bar:
            for i, chunk, computed, file in done:
                rows[i][chunk.start : chunk.stop] = computed
                # Any own point may use what was read for this one.
                if file and any(distinct[j].own for j in folders):
                    folders = {j: folders[j] for j in folders if not distinct[j].own}
                    doubt = f"it uses {file} as it runs; do that outside the function"
                    bar.write(NOT_KEPT.format(out, doubt), file=sys.stderr)
                if i in folders:
                    store.save(folders[i], chunk, computed)
                bar.update(len(chunk))
    for i, name in enumerate(names):
        table[i] = table[places[name]]
    return table


def find_folders(
    points: Sequence[Point], out: str | os.PathLike[str]
) -> tuple[dict[int, Path], list[int]]:
    """Where each point is kept, by its index, and which of them are opaque.

    A point whose code cannot be identified is left out.
    """
    folders, doubts, reaches = {}, set(), {}
    for i, point in enumerate(points):
        try:
            reaches[i] = point.reach()
            reaches[i].vouch()
            folders[i] = Path(out, "chunks", point.key(reaches[i]))
        except Unsure as doubt:
            doubts.add(NOT_KEPT.format(out, doubt))
    check_files([*reaches.values()], strict=True)
    for line in sorted(doubts):
        print(line, file=sys.stderr)
    return folders, [i for i in folders if reaches[i].opaque]


def changed(kept: dict[int, Floats], spread: Callable[..., Any]) -> list[int]:
    """The points whose first kept draw comes out otherwise now."""
    firsts = {i: np.flatnonzero(~np.isnan(rows[:, 0]))[:1].tolist() for i, rows in kept.items()}
    trials = [(i, range(j, j + 1)) for i, first in firsts.items() for j in first]
    done = spread(iter(trials)) if trials else []
    # Another processor may round otherwise.
    found = [i for i, at, rows, _ in done if not np.allclose(rows, kept[i][at], 1e-9, 0)]
    if found:
        print(CHANGED, file=sys.stderr)
    return found


def gaps(rows: Floats) -> Iterator[range]:
    """The runs of draws that are still NaN, cut at every multiple of `CHUNK`."""
    for first in range(0, len(rows), CHUNK):
        absent = np.isnan(rows[first : first + CHUNK, 0])
        edges = first + np.flatnonzero(np.diff(absent, prepend=False, append=False))
        yield from map(range, edges[::2].tolist(), edges[1::2].tolist())
