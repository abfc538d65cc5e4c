"""Good places to start from, found on each user's own gain landscape.

Each sub-array is tried in many poses, and keeps the best few for each user. A start then takes
one such option per sub-array, swapping them while the sum rate of the whole array rises.
"""

from typing import NamedTuple

import numpy as np

from sixdma.model import checks
from sixdma.model.arrays import Complexes, Floats
from sixdma.solvers.algebra import row, vdot
from sixdma.solvers.compiled import inner, kernel
from sixdma.solvers.problem import Problem
from sixdma.solvers.response import add_paths, move, place, turn

ORIENTATIONS, POSITIONS = 32, 64  # poses scanned per sub-array: positions for each orientation
KEPT = 64  # options per sub-array and user; fewer where each has many RF chains


class Start(NamedTuple):
    """Poses, and the user at whom each sub-array is aimed."""

    centers: Floats
    angles: Floats
    owners: np.ndarray


@kernel
def scan(problem: Problem, centers: Floats, angles: Floats) -> Complexes:
    """One sub-array's channel (poses, K, M) in each of many poses."""
    terms = place(problem, centers[:1], angles[:1])
    channels = np.empty((len(centers), problem.users, len(problem.offsets)), np.complex128)
    for p in range(len(centers)):
        if p and row(angles, p) != row(angles, p - 1):
            turn(problem, terms, 0, row(angles, p))
        move(problem, terms, 0, row(centers, p))
        add_paths(problem, terms, 0)
        for k in range(problem.users):
            for m in range(len(problem.offsets)):
                channels[p, k, m] = terms.channel[k, m]
    return channels


@inner
def add_chains(errors: Complexes, chains: Complexes, amplitudes: Floats, work: Complexes) -> None:
    """Update the dual uplink's E for further RF chains (chains, K), by Sherman and Morrison."""
    seen, spread = work[0], work[1]
    for chain in chains:
        for k in range(len(seen)):
            seen[k] = amplitudes[k] * chain[k]
        for k in range(len(seen)):
            spread[k] = vdot(errors[k], seen)
        scale = 1 / (1 + vdot(seen, spread).real)
        for k in range(len(seen)):
            for j in range(len(seen)):
                errors[k, j] -= scale * spread[k].conjugate() * spread[j]


@kernel
def swap(options: Complexes, users: np.ndarray, floor: float, picks: np.ndarray) -> float:
    """Improve `picks` (N, 2), each an index into `users` and one of that user's options.

    `options` is (N, users, kept, chains, K). A user's power is `floor` plus the number of
    sub-arrays aimed at it. Returns the product of the E_kk, which is smaller for a higher rate.
    """
    size, best = options.shape[-1], np.inf
    rest, errors = np.empty((size, size), np.complex128), np.empty((size, size), np.complex128)
    work, amplitudes = np.empty((2, size), np.complex128), np.empty(size)
    for visit in range(2 * len(picks)):
        n = visit % len(picks)
        for owner in range(len(users)):
            amplitudes[:] = floor
            for other in range(len(picks)):
                amplitudes[users[owner if other == n else picks[other, 0]]] += 1
            rest[:] = 0
            for k in range(size):
                amplitudes[k] = np.sqrt(amplitudes[k] / (len(picks) + size * floor))
                rest[k, k] = 1
            for other in range(len(picks)):
                if other != n:
                    chains = options[other, picks[other, 0], picks[other, 1]]
                    add_chains(rest, chains, amplitudes, work)
            for option in range(options.shape[2]):
                for k in range(size):
                    for j in range(size):
                        errors[k, j] = rest[k, j]
                add_chains(errors, options[n, owner, option], amplitudes, work)
                product = 1.0
                for k in range(size):
                    product *= errors[k, k].real
                if product < best:
                    best, picks[n, 0], picks[n, 1] = product, owner, option
    return best


def scout(problem: Problem, hybrid: bool, tries: int, rng: np.random.Generator) -> list[Start]:
    """Up to `tries` different starts, best first."""
    strength = (np.abs(problem.gains) ** 2).reshape(problem.users, -1).sum(axis=1)
    users = np.argsort(-strength, kind="stable")[: 2 * len(problem.home)]
    turns = ORIENTATIONS if problem.swing > 0 else 1
    moves = 1 if problem.reach == 0 else POSITIONS if problem.swing > 0 else 8 * POSITIONS
    subarrays, antennas = len(problem.home), len(problem.offsets)
    kept = min(turns * moves, KEPT if hybrid else max(1, KEPT // antennas))
    entries = max(turns * moves, subarrays * len(users) * kept) * problem.users * antennas
    checks.count("The size of the joint solver's scan", entries, high=checks.MAX_BATCH)
    poses, options = [], []
    for home, attitude in zip(problem.home, problem.attitude, strict=True):
        # The best orientation is mostly at a limit, so two angles in three are drawn there.
        swings = rng.uniform(-3, 3, (turns, 3)).clip(-1, 1).repeat(moves, axis=0)
        angles = attitude + problem.swing * swings
        centers = home + problem.reach * rng.uniform(-1, 1, angles.shape) * [1, 0, 1]
        h = scan(problem, centers, angles)
        best = np.argsort(-np.abs(h[:, users]).sum(axis=-1).T, kind="stable")[:, :kept]
        chains = h[best]  # (users, kept, K, M)
        if hybrid:
            matched = np.exp(-1j * np.angle(h[best, users[:, None]])) / np.sqrt(antennas)
            chains = chains @ matched[..., None]
        options.append(chains.mT)
        poses.append(np.stack([centers[best], angles[best]], axis=-2))

    table, pose, n = np.array(options, order="C"), np.array(poses), np.arange(subarrays)
    found = {}
    for picks in rng.integers(table.shape[1:3], size=(tries, subarrays, 2)):
        score = swap(table, users, 0.0 if hybrid else 1.0, picks)
        centers, angles = pose[n, picks[:, 0], picks[:, 1]].swapaxes(0, 1).copy()
        found[picks.tobytes()] = score, Start(centers, angles, users[picks[:, 0]])
    return [start for _, start in sorted(found.values(), key=lambda item: item[0])]
