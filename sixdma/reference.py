"""Algorithm 2 in plain NumPy: the functions that the book's chapters build, in their order.

This is the algorithm to read; `sixdma.solve` runs the same steps compiled. To try an idea, copy
this file, change a line, and pass its `solve` as ``solver=``. K, L, N and M count the users, their
paths, the sub-arrays and a sub-array's antennas. Lengths are in wavelengths, angles in radians.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sixdma.model.checks import InputError
from sixdma.model.design import Design
from sixdma.model.elements import Element, as_element
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario

Array = np.ndarray
TOLERANCE, MAX_ITERATIONS, HALVINGS = 1e-3, 200, 40
ARMIJO, FIRST_STEP = 0.25, 10.0


def rotation(angles: Array) -> Array:
    """(1): rotate by α about x, then by β about y, then by γ about z."""
    cos_a, cos_b, cos_g = np.cos(angles)
    sin_a, sin_b, sin_g = np.sin(angles)
    about_x = np.array([[1, 0, 0], [0, cos_a, -sin_a], [0, sin_a, cos_a]])
    about_y = np.array([[cos_b, 0, sin_b], [0, 1, 0], [-sin_b, 0, cos_b]])
    about_z = np.array([[cos_g, -sin_g, 0], [sin_g, cos_g, 0], [0, 0, 1]])
    return about_z @ about_y @ about_x


def antenna_positions(center: Array, angles: Array, offsets: Array) -> Array:
    """(2): one sub-array's antenna positions, with a row for each. (M, 3)"""
    return offsets @ rotation(angles).T + center


def rotation_axes(angles: Array) -> Array:
    """The axes about which α, β and γ rotate the sub-array, as rows."""
    gamma = angles[2]
    return np.array([rotation(angles)[:, 0], [-np.sin(gamma), np.cos(gamma), 0], [0, 0, 1]])


def field_response(positions: Array, directions: Array) -> Array:
    """(5): the phase factor of each path at each antenna. (..., L, M)"""
    return np.exp(2j * np.pi * (directions @ positions.T))


def path_weight(angles: Array, direction: Array, receiver: Array) -> complex:
    """(7) to (13): the pattern times the polarization match, for one path."""
    x, y, z = rotation(angles).T @ direction  # in the sub-array's frame
    theta, phi = np.arcsin(z), np.arctan2(y, x)
    pattern = np.sqrt(1.5) * np.cos(theta)
    e_theta = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), -np.cos(theta)]
    sent = rotation(angles) @ e_theta  # the field, in the global frame
    return pattern * (sent @ receiver)


def couplings(paths: Paths) -> Array:
    """The vector q of each path: its weight at a dipole is q · axis. (K, L, 3)"""
    rho, receivers = paths.directions, paths.polarizations
    along = (rho * receivers).sum(axis=-1, keepdims=True)
    return np.sqrt(1.5) * paths.gains[..., None] * (along * rho - receivers)


def subarray_channel(paths: Paths, center: Array, angles: Array, offsets: Array) -> Array:
    """(33): each user's channel at one sub-array's antennas. (K, M)"""
    weights = couplings(paths) @ rotation(angles)[:, 2]
    waves = field_response(antenna_positions(center, angles, offsets), paths.directions)
    return (weights[..., None] * waves.conj()).sum(axis=1)  # over the paths


def channel(paths: Paths, centers: Array, angles: Array, offsets: Array) -> Array:
    """All the sub-arrays side by side, with h_k as row k. (K, N·M)"""
    poses = zip(centers, angles, strict=True)
    return np.hstack([subarray_channel(paths, c, r, offsets) for c, r in poses])


def normalize_noise(paths: Paths, noise_mw: float) -> Paths:
    """The same paths, in units in which the noise has a power of 1."""
    return Paths(paths.directions, paths.gains / np.sqrt(noise_mw), paths.polarizations)


def analog_matrix(shifts: Array, subarrays: int) -> Array:
    """(4): each RF chain is connected only to its own sub-array. (N·M, N)"""
    connected = np.repeat(np.eye(subarrays), len(shifts) // subarrays, axis=0)
    return shifts[:, None] * connected


def sinr(received: Array) -> Array:
    """The ratio in (15). received[k, j] is what user k receives of stream j."""
    powers = abs(received) ** 2
    wanted = powers.diagonal()
    return wanted / (1 + (powers - np.diag(wanted)).sum(axis=1))


def sum_rate(received: Array) -> float:
    """The sum of (15) over the users, in bit/s/Hz."""
    return np.log2(1 + sinr(received)).sum()


def slack(received: Array) -> tuple[Array, Array]:
    """(18) and (19): the u and v at which the surrogate touches the rate."""
    total = 1 + (abs(received) ** 2).sum(axis=1)
    return sinr(received), received.diagonal() / total


def surrogate(received: Array, u: Array, v: Array) -> float:
    """(17), in nats."""
    total = 1 + (abs(received) ** 2).sum(axis=1)
    bracket = 2 * (v.conj() * received.diagonal()).real - abs(v) ** 2 * total
    return (np.log(1 + u) - u + (1 + u) * bracket).sum()


def digital_beamformer(effective: Array, u: Array, v: Array, budget: float) -> Array:
    """(22): the best W_D with a power up to `budget`. Column k of `effective` is ψ_k."""
    mu = (1 + u) * abs(v) ** 2
    values, vectors = np.linalg.eigh((mu * effective) @ effective.conj().T)
    kept = values > 1e-14 * values.max()  # no user receives the other directions
    values, vectors = values[kept, None], vectors[:, kept]
    omega = vectors.conj().T @ ((1 + u) * v * effective)

    def too_strong(multiplier: float) -> bool:
        return (abs(omega / (values + multiplier)) ** 2).sum() > budget

    low = 0.0
    high = np.linalg.norm(omega) / np.sqrt(budget) if too_strong(0) else 0.0
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if too_strong(middle) else (low, middle)
    return vectors @ (omega / (values + high))


def analog_cost(h: Array, digital: Array, u: Array, v: Array) -> tuple[Array, Array]:
    """(23): the Q and p of the cost bᴴ Q b − 2 Re(pᴴ b)."""
    mu = (1 + u) * abs(v) ** 2
    fed = np.repeat(digital, h.shape[1] // len(digital), axis=0)  # into each shifter
    quadratic = ((mu * h.T) @ h.conj()) * (fed.conj() @ fed.T)
    return quadratic, (h.T * fed.conj()) @ ((1 + u) * v)


def tangent(b: Array, vector: Array) -> Array:
    """(25): drop the part of each entry that points off its circle."""
    return vector - (vector * b.conj()).real * b


def retract(b: Array, move: Array) -> Array:
    """(28): move along the tangent, and return to the circles."""
    return (b + move) / abs(b + move)


def conjugate_direction(b: Array, grad: Array, last_grad: Array, last: Array) -> Array:
    """(27): minus the gradient, plus a share of `last` if the cost still falls."""
    weight = np.vdot(grad, grad - last_grad).real / np.vdot(last_grad, last_grad).real
    direction = -grad + max(weight, 0) * tangent(b, last)
    return direction if np.vdot(grad, direction).real < 0 else -grad


def analog_beamformer(quadratic: Array, linear: Array, b: Array) -> Array:
    """Algorithm 1: from the phase factors b, minimize the cost (23)."""

    def cost(b: Array) -> float:
        return np.vdot(b, quadratic @ b - 2 * linear).real

    grad = tangent(b, quadratic @ b - linear)  # (26), then (25)
    direction, step = -grad, np.inf
    for _ in range(MAX_ITERATIONS):
        if np.linalg.norm(grad) < 1e-100:
            break
        predicted = -2 * np.vdot(grad, direction).real  # the decrease per unit of step
        step = min(2 * step, 1 / np.linalg.norm(direction))
        for _ in range(HALVINGS):
            trial = retract(b, step * direction)
            decrease = cost(b) - cost(trial)
            if decrease >= ARMIJO * step * predicted:
                break
            step /= 2
        else:  # no step was good enough
            break
        b, last_grad = trial, grad
        if decrease < TOLERANCE:
            break
        grad = tangent(b, quadratic @ b - linear)
        direction = conjugate_direction(b, grad, last_grad, direction)
    return b


def channel_gradient(received: Array, beams: Array, u: Array, v: Array) -> Array:
    """The channel gradient, the bracket of (30). (K, M)

    It is taken at the antennas whose rows of W_A W_D are `beams`.
    """
    mu = (1 + u) * abs(v) ** 2
    by_stream = np.diag((1 + u) * v) - mu[:, None] * received
    return by_stream.conj() @ beams.T


def pose_gradients(
    paths: Paths, center: Array, angles: Array, offsets: Array, grad_h: Array
) -> tuple[Array, Array]:
    """(30) and (31): the surrogate's gradients in a sub-array's centre and angles."""
    rho, q = paths.directions, couplings(paths).conj()
    rotated, axis = offsets @ rotation(angles).T, rotation(angles)[:, 2]
    waves = field_response(rotated + center, rho)

    def slope(velocities: Array, axis_velocity: Array) -> float:
        by_phase = 2j * np.pi * (rho @ velocities.T) * (q @ axis)[..., None]
        by_weight = (q @ axis_velocity)[..., None]
        change = ((by_phase + by_weight) * waves).sum(axis=1)  # (34) or (35)
        return 2 * (change * grad_h).real.sum()

    by_center = [slope(np.tile(e, (len(offsets), 1)), np.zeros(3)) for e in np.eye(3)]
    axes = rotation_axes(angles)
    by_angle = [slope(np.cross(e, rotated), np.cross(e, axis)) for e in axes]
    return np.array(by_center), np.array(by_angle)


def backtrack(
    objective: Callable, start: Array, gradient: Array, middle: Array, limit: float
) -> Array:
    """(36) and (37): halve a step until it is within `limit` of `middle`, and no worse."""
    before, step = objective(start), FIRST_STEP
    for _ in range(HALVINGS):
        trial = start + step * gradient
        if abs(trial - middle).max() <= limit and objective(trial) >= before:
            return trial
        step /= 2
    return start


def improve_pose(
    scenario: Scenario, paths: Paths, design: Design, n: int, u: Array, v: Array
) -> tuple[Array, Array]:
    """Move sub-array n, and then rotate it. Returns its new centre and angles."""
    c, r, offsets = design.centers[n], design.angles[n], scenario.offsets
    max_shift = scenario.region_wavelengths / 2
    max_angle = np.radians(scenario.rotation_deg)
    beams = np.split(design.precoder, len(design.centers))[n]  # this sub-array's rows
    h = channel(paths, design.centers, design.angles, offsets)
    others = h.conj() @ design.precoder - subarray_channel(paths, c, r, offsets).conj() @ beams

    def received(c: Array, r: Array) -> Array:
        return others + subarray_channel(paths, c, r, offsets).conj() @ beams

    def value(c: Array, r: Array) -> float:
        return surrogate(received(c, r), u, v)

    def gradients(c: Array, r: Array) -> tuple[Array, Array]:
        grad_h = channel_gradient(received(c, r), beams, u, v)
        return pose_gradients(paths, c, r, offsets, grad_h)

    grad = gradients(c, r)[0] * [1, 0, 1]  # the region is flat: drop the y part
    c = backtrack(lambda trial: value(trial, r), c, grad, scenario.home[n], max_shift)
    grad = gradients(c, r)[1]  # computed again, at the new centre
    r = backtrack(lambda trial: value(c, trial), r, grad, np.zeros(3), max_angle)
    return c, r


def algorithm_2(scenario: Scenario, paths: Paths) -> tuple[Design, list[float]]:
    """The design, and the sum rate at the start and after each iteration."""
    paths, offsets = normalize_noise(paths, scenario.noise_mw), scenario.offsets
    subarrays, budget = len(scenario.home), scenario.power_mw / len(offsets)  # (20)
    centers, angles = scenario.home.copy(), np.zeros_like(scenario.home)
    shifts = np.ones(subarrays * len(offsets), complex)
    h = channel(paths, centers, angles, offsets)
    analog = analog_matrix(shifts, subarrays)
    digital = analog.conj().T @ h.T  # MRT, scaled to full power
    digital *= np.sqrt(budget) / (np.linalg.norm(digital) or 1)
    history = [sum_rate(h.conj() @ analog @ digital)]

    for _ in range(MAX_ITERATIONS):
        u, v = slack(h.conj() @ analog @ digital)
        digital = digital_beamformer(analog.conj().T @ h.T, u, v, budget)
        shifts = analog_beamformer(*analog_cost(h, digital, u, v), shifts)
        analog = analog_matrix(shifts, subarrays)
        for n in range(subarrays):
            design = Design(centers, angles, analog, digital)
            centers[n], angles[n] = improve_pose(scenario, paths, design, n, u, v)
        h = channel(paths, centers, angles, offsets)
        history.append(sum_rate(h.conj() @ analog @ digital))
        if abs(history[-1] - history[-2]) < TOLERANCE:
            break
    return Design(centers, angles, analog, digital), history


def solve(scenario: Scenario, paths: Paths) -> Design:
    """Algorithm 2 for one draw of ``6dma``, however the panel is mounted."""
    if paths.shape or as_element(scenario.element) != Element("dipole"):
        raise InputError("This solver takes one draw, and dipoles. Use sixdma.solve.")
    mount, upright = scenario.mount, replace(scenario, facing_deg=90, downtilt_deg=0)
    on_panel = Paths(paths.directions @ mount, paths.gains, paths.polarizations @ mount)
    found, _ = algorithm_2(upright, on_panel)
    centers, angles = scenario.to_site(found.centers, found.angles)
    return Design(centers, angles, found.analog, found.digital)
