"""The analog subproblem (23), posed for pymanopt from the paper's own definitions."""

import numpy as np
import pymanopt

from sixdma import Scenario, channel

Array = np.ndarray


def subproblem(seed: int) -> tuple[Array, Array, Array, Array]:
    """The channel, W_D, u and v at the first iteration of a default draw, with unit noise."""
    scenario = Scenario()
    h = channel(scenario.draw(seed), scenario.home, 0 * scenario.home, scenario.offsets)
    h *= np.sqrt(scenario.power_mw / scenario.noise_mw)
    psi = h.reshape(4, 4, 4).sum(axis=-1)
    digital = psi.T.copy() / (2 * np.linalg.norm(psi))
    received = psi.conj() @ digital
    signal, total = abs(received.diagonal()) ** 2, 1 + (abs(received) ** 2).sum(axis=1)
    return h, digital, signal / (total - signal), received.diagonal() / total


def for_pymanopt(h: Array, digital: Array, u: Array, v: Array) -> pymanopt.Problem:
    """Minimise b̄ᴴ Q b̄ − 2 Re(ωᴴ b̄) on the product of circles."""
    run = h.shape[1] // len(digital)
    bar = h[:, None, :] * np.repeat(digital.T, run, axis=1).conj()  # h̄ for each k and k'
    quadratic = np.einsum("k,kjs,kjt->st", (1 + u) * abs(v) ** 2, bar, bar.conj())
    linear = np.einsum("k,kks->s", (1 + u) * v, bar)
    circles = pymanopt.manifolds.ComplexCircle(h.shape[1])

    @pymanopt.function.numpy(circles)
    def cost(b: Array) -> float:
        return np.vdot(b, quadratic @ b - 2 * linear).real

    @pymanopt.function.numpy(circles)
    def gradient(b: Array) -> Array:
        return 2 * (quadratic @ b - linear)  # twice (26)

    return pymanopt.Problem(circles, cost, euclidean_gradient=gradient)


def run_pymanopt(problem: pymanopt.Problem, start: Array) -> Array:
    """Its conjugate gradients with the Polak-Ribière weight, to convergence."""
    optimizer = pymanopt.optimizers.ConjugateGradient(
        beta_rule="PolakRibiere", min_gradient_norm=1e-6, max_iterations=5000, verbosity=0
    )
    return optimizer.run(problem, initial_point=start).point
