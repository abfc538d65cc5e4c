"""Inputs that the exercises of several chapters share. The noise has a power of 1 in all."""

import numpy as np
from numpy import ndarray as Array

from sixdma import reference
from sixdma.model.design import Design
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.teaching import example


def gaussian(seed: int, *shape: int) -> Array:
    """Complex Gaussian numbers with a mean power of 1."""
    real, imaginary = np.random.default_rng(seed).normal(size=(2, *shape))
    return (real + 1j * imaginary) / np.sqrt(2)


def example_paths() -> Paths:
    """The paths of the running example."""
    return reference.normalize_noise(example.paths, example.scenario.noise_mw)


def random_paths(seed: int, users: int, paths: int) -> Paths:
    """One draw of the default set-up, with other numbers of users and paths."""
    scenario = Scenario(users=users, paths=paths)
    return reference.normalize_noise(scenario.draw(seed=seed), scenario.noise_mw)


def general_paths(seed: int, users: int, paths: int, across: bool = False) -> Paths:
    """Random paths with complex receivers, which lie across their paths only if `across`."""
    drawn, receivers = random_paths(seed, users, paths), gaussian(seed, users, paths, 3)
    if across:
        receivers = np.cross(drawn.directions, receivers)
    receivers /= np.linalg.norm(receivers, axis=-1, keepdims=True)
    return Paths(drawn.directions, drawn.gains, receivers)


def without_signal(paths: Paths) -> Paths:
    """The same paths, with gains of zero."""
    return Paths(paths.directions, 0 * paths.gains, paths.polarizations)


def example_channel() -> Array:
    """The channel of the running example in the initial poses, with h_k as row k. (2, 4)"""
    scenario = example.scenario
    return reference.channel(example_paths(), scenario.home, np.zeros((2, 3)), scenario.offsets)


def example_design() -> Design:
    """The initial point of Algorithm 2 on the running example: zero phases, and MRT."""
    scenario, analog = example.scenario, reference.analog_matrix(np.ones(4), 2)
    digital = analog.T @ example_channel().T
    digital *= np.sqrt(scenario.power_mw) / np.linalg.norm(analog @ digital)
    return Design(scenario.home, np.zeros((2, 3)), analog, digital)
