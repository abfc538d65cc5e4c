"""The sum rate's gradient in the poses, for use with any optimizer."""

import math
from dataclasses import replace

import numpy as np

from sixdma.model.design import Design, Poses, design_channel
from sixdma.model.paths import Paths
from sixdma.model.scenario import Scenario
from sixdma.solvers.gradients import pose_gradients
from sixdma.solvers.problem import scaled_problem
from sixdma.solvers.response import channel_terms


def pose_gradient(scenario: Scenario, paths: Paths, design: Design) -> Poses:
    """The gradient of ``evaluate(...).sum(-1)`` in the design's poses, with its beamformers held.

    `centers` is in bit/s/Hz per wavelength, and `angles` in bit/s/Hz per radian. Both are
    (..., N, 3), in the site's frame like the design, and ignore the constraints. Where the
    beamformers are the best for the poses, this is also the gradient of that best rate.
    """
    h = design_channel(scenario, paths, design) / math.sqrt(scenario.noise_mw)
    received, others = h.conj() @ design.precoder, 1 - np.eye(h.shape[-2])
    powers = abs(received) ** 2
    total = 1 + powers.sum(-1, keepdims=True)
    unwanted = 1 + (powers * others).sum(-1, keepdims=True)
    # A rate is log(total) − log(unwanted). The kernels' channel has the power budget in it.
    by_stream = received * (1 / total - others / unwanted) / math.log(2)
    by_channel = by_stream.conj() @ design.precoder.mT / math.sqrt(scenario.power_mw)

    shape, unmounted = h.shape[:-2], replace(scenario, facing_deg=90, downtilt_deg=0)
    gradients = np.empty((*shape, len(scenario.home), 6))
    for at, draw, one in zip(np.ndindex(shape), paths.each(shape), design.each(shape), strict=True):
        problem, angles = scaled_problem(unmounted, draw), one.angles.copy()
        terms = channel_terms(problem, one.centers.copy(), angles)
        gradients[at] = pose_gradients(problem, terms, angles, np.ascontiguousarray(by_channel[at]))
    return Poses(gradients[..., :3], gradients[..., 3:])
