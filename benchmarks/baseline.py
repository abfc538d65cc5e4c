"""Algorithm 2 in plain NumPy, one draw at a time, as a careful researcher would write it.

It is vectorised over users, paths and antennas, recomputes only the sub-array that moved, and
shares no code with the package's solvers. It is the yardstick for speed, and a second opinion.
"""

import numpy as np

from sixdma import Paths, Scenario

Array = np.ndarray
TOLERANCE, MAX_ITERATIONS, FIRST_STEP, HALVINGS = 1e-3, 200, 10.0, 40
GENERATORS = np.cross(np.eye(3)[:, None], np.eye(3)).mT  # [e_x]×, [e_y]×, [e_z]×


def factors(angles: Array) -> tuple[Array, Array, Array]:
    """Rx, Ry and Rz of (1)."""
    (ca, cb, cg), (sa, sb, sg) = np.cos(angles), np.sin(angles)
    return (
        np.array([[1, 0, 0], [0, ca, -sa], [0, sa, ca]]),
        np.array([[cb, 0, sb], [0, 1, 0], [-sb, 0, cb]]),
        np.array([[cg, -sg, 0], [sg, cg, 0], [0, 0, 1]]),
    )


def digital_beamformer(psi: Array, u: Array, v: Array, budget: float) -> Array:
    """(22), with a bisection on the eigenvalues of Ψ. Column k of `psi` is ψ_k."""
    values, vectors = np.linalg.eigh((psi * (1 + u) * abs(v) ** 2) @ psi.conj().T)
    keep = values > 1e-14 * values[-1]
    values, vectors = values[keep], vectors[:, keep]
    omega = vectors.conj().T @ (psi * (1 + u) * v)
    energy = (abs(omega) ** 2).sum(axis=1)
    low = high = 0.0
    if energy @ values**-2 > budget:
        high = np.sqrt(energy.sum() / budget)
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if energy @ (values + middle) ** -2 > budget else (low, middle)
    return vectors @ (omega / (values + high)[:, None])


def analog_beamformer(quadratic: Array, linear: Array, b: Array) -> Array:
    """Algorithm 1 for the cost bᴴ Q b − 2 Re(ωᴴ b)."""

    def cost(b: Array) -> float:
        return np.vdot(b, quadratic @ b - 2 * linear).real

    def tangent(z: Array) -> Array:
        return z - (z * b.conj()).real * b

    value, step = cost(b), np.inf
    gradient = tangent(quadratic @ b - linear)
    search = -gradient
    for _ in range(MAX_ITERATIONS):
        slope = 2 * np.vdot(gradient, search).real
        step = min(2 * step, 1 / np.linalg.norm(search))
        for _ in range(HALVINGS):
            trial = b + step * search
            trial /= abs(trial)
            new_value = cost(trial)
            if new_value <= value + 0.25 * step * slope:
                break
            step /= 2
        else:
            break
        b, decrease, value = trial, value - new_value, new_value
        if decrease < TOLERANCE:
            break
        previous, gradient = gradient, tangent(quadratic @ b - linear)
        weight = np.vdot(gradient, gradient - previous).real / np.vdot(previous, previous).real
        search = max(weight, 0) * tangent(search) - gradient
        if np.vdot(gradient, search).real >= 0:
            search = -gradient
    return b


def solve(scenario: Scenario, paths: Paths) -> Array:
    """The sum rate of the `6dma` scheme, at the start and after each iteration."""
    rho, home, offsets = paths.directions, scenario.home, scenario.offsets
    across = rho * (rho * paths.polarizations).sum(-1, keepdims=True) - paths.polarizations
    q = np.sqrt(1.5 / scenario.noise_mw) * paths.gains[..., None] * across
    subarrays, antennas = len(home), len(offsets)
    reach, swing = scenario.region_wavelengths / 2, np.radians(scenario.rotation_deg)
    budget = scenario.power_mw / antennas

    def block(center: Array, angles: Array) -> Array:
        """(33) for one sub-array: (K, M)."""
        rx, ry, rz = factors(angles)
        rotation = rz @ ry @ rx
        waves = np.exp(-2j * np.pi * (rho @ (offsets @ rotation.T + center).T))
        return np.einsum("kl,klm->km", q @ rotation[:, 2], waves)

    def objective() -> float:
        """(29)."""
        received = h.conj() @ precoder
        return 2 * np.vdot(linear, received.diagonal()).real - mu @ (abs(received) ** 2).sum(1)

    def gradient(n: int, turning: bool) -> Array:
        """(30) and (34), or (31) and (35)."""
        residual = np.diag(linear) - mu[:, None] * (h.conj() @ precoder)
        pull = residual @ precoder[columns[n]].conj().T
        rx, ry, rz = factors(angles[n])
        rotation = rz @ ry @ rx
        waves = np.exp(-2j * np.pi * (rho @ (offsets @ rotation.T + centers[n]).T)) * pull[:, None]
        phases = -2j * np.pi * waves * (q @ rotation[:, 2])[..., None]
        if not turning:
            return 2 * np.einsum("klm,kli->i", phases, rho).real * [1, 0, 1]
        gx, gy, gz = GENERATORS
        return np.array(
            [
                2 * ((phases * (rho @ d @ offsets.T)).sum() + (waves.sum(2) * (q @ d[:, 2])).sum())
                for d in (rotation @ gx, rz @ ry @ gy @ rx, gz @ rotation)
            ]
        ).real

    def backtrack(n: int, turning: bool) -> None:
        """(36) or (37)."""
        poses, middle, limit = (angles, 0, swing) if turning else (centers, home[n], reach)
        start, value, ascent = poses[n].copy(), objective(), gradient(n, turning)
        for halving in range(HALVINGS):
            poses[n] = start + FIRST_STEP / 2**halving * ascent
            if abs(poses[n] - middle).max() <= limit:
                h[:, columns[n]] = block(centers[n], angles[n])
                if objective() >= value:
                    return
        poses[n] = start
        h[:, columns[n]] = block(centers[n], angles[n])

    centers, angles = home.copy(), np.zeros_like(home)
    columns = [slice(n * antennas, (n + 1) * antennas) for n in range(subarrays)]
    h = np.hstack([block(c, r) for c, r in zip(centers, angles, strict=True)])
    wiring = np.repeat(np.eye(subarrays), antennas, axis=0)
    b = np.ones(subarrays * antennas, complex)
    digital = wiring.T @ h.T
    digital *= np.sqrt(budget) / np.linalg.norm(digital)
    precoder, history = wiring @ digital, []
    while True:
        received = h.conj() @ precoder
        signal, total = abs(received.diagonal()) ** 2, 1 + (abs(received) ** 2).sum(axis=1)
        u, v = signal / (total - signal), received.diagonal() / total  # (18), (19)
        history.append(np.log2(1 + u).sum())
        settled = len(history) > 1 and abs(history[-1] - history[-2]) < TOLERANCE
        if settled or len(history) > MAX_ITERATIONS:
            return np.array(history)
        mu, linear = (1 + u) * abs(v) ** 2, (1 + u) * v
        digital = digital_beamformer(wiring.T @ (h * b.conj()).T, u, v, budget)
        spread = wiring @ digital
        quadratic = ((h.T * mu) @ h.conj()) * (spread.conj() @ spread.T)
        b = analog_beamformer(quadratic, (h.T * spread.conj()) @ linear, b)
        precoder = b[:, None] * spread
        for n in range(subarrays):
            backtrack(n, turning=False)
            backtrack(n, turning=True)
