import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks import baseline, manifold
from sixdma import Design, Scenario, Settings, solve
from sixdma.model.rate import analog_matrix
from sixdma.solvers.analog import euclidean_gradient, update_analog
from sixdma.solvers.digital import update_digital
from tests.solvers.test_pose_gradients import assert_taylor


@pytest.mark.parametrize("budget", [1e-3, 1.0, 1e6])
@pytest.mark.parametrize(("users", "chains"), [(1, 4), (2, 16), (4, 4), (9, 4), (3, 1)])
@pytest.mark.parametrize("flaw", ["none", "blocked", "twins"])
def test_the_digital_beamformer_meets_its_optimality_conditions(users, chains, budget, flaw):
    rng = np.random.default_rng(0)
    psi = rng.normal(size=(users, chains, 2)) @ [1, 1j]
    u, v = rng.uniform(0, 9, users), rng.normal(size=(users, 2)) @ [1, 1j]
    psi[0] = {"none": psi[0], "blocked": 0, "twins": psi[-1]}[flaw]
    digital = np.empty((chains, users), complex)
    multiplier = update_digital(psi, u, v, budget, digital)

    matrix, omega = (psi.T * (1 + u) * abs(v) ** 2) @ psi.conj(), psi.T * (1 + u) * v
    power = np.linalg.norm(digital) ** 2
    assert_allclose(matrix @ digital + multiplier * digital, omega, atol=1e-10)
    assert multiplier >= 0 and power <= budget * (1 + 1e-12)
    if multiplier:
        assert_allclose(power, budget, rtol=1e-10)
    else:
        assert_allclose(digital, np.linalg.pinv(matrix, rtol=1e-10) @ omega, atol=1e-10)
    assert multiplier == 0 or budget < 1e6


def test_the_analog_gradient_passes_taylors_test():
    h, digital, u, v = manifold.subproblem(0)
    b, step = np.exp(2j * np.pi * np.random.default_rng(0).random((2, 16)))
    gradient, received = np.empty(16, complex), h.conj() @ analog_matrix(b.reshape(4, 4)) @ digital
    euclidean_gradient(h, digital, received, u, v, gradient)
    cost = manifold.for_pymanopt(h, digital, u, v).cost
    assert_taylor(lambda t: cost(b + t * step), 2 * np.vdot(gradient, step).real)


@pytest.mark.parametrize("seed", range(8))
def test_algorithm_1_agrees_with_pymanopt(seed):
    data, ours = manifold.subproblem(seed), np.ones(16, complex)
    problem = manifold.for_pymanopt(*data)
    theirs = manifold.run_pymanopt(problem, ours.copy())
    update_analog(*data, ours, 1e-13, 5000)
    assert_allclose(abs(ours), 1)
    assert_allclose(problem.cost(ours), problem.cost(theirs), rtol=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_algorithm_2_follows_the_plain_transcription(seed):
    scenario = Scenario()
    plain, ours = (
        baseline.solve(scenario, scenario.draw(seed)),
        solve(scenario, scenario.draw(seed)),
    )
    assert_allclose(ours.history[:6], plain[:6], rtol=1e-8)
    # Later a tie in a line search can part their ways.
    assert_allclose(ours.sum_rate, plain[-1], rtol=0.01)


def test_a_run_that_is_cut_short_is_the_start_of_a_longer_one():
    scenario = Scenario()
    whole = solve(scenario, scenario.draw()).history
    for j in range(4):
        assert (
            solve(scenario, scenario.draw(), settings=Settings(max_iterations=j)).history[-1]
            == whole[j]
        )


def test_the_channel_of_a_user_with_almost_no_power_follows_the_poses():
    """The trials of a pose leave such a user out, but it may be served again later."""
    scenario = Scenario(users=2)
    paths, short = scenario.draw(1), Settings(max_iterations=3)
    first = solve(scenario, paths, settings=Settings(max_iterations=0))
    start = Design(first.centers, first.angles, first.analog, first.digital * [1, 1e-40])
    early = solve(scenario, paths, start=start, settings=short)
    assert 0 < early.rates[1] < 1e-30 and np.abs(early.centers - first.centers).max() > 0.01

    # One more iteration, begun afresh, computes every channel again from the poses.
    resumed = solve(scenario, paths, start=early, settings=Settings(max_iterations=1))
    whole = solve(scenario, paths, start=start, settings=Settings(max_iterations=4))
    assert_allclose(whole.rates, resumed.rates, rtol=1e-6)
