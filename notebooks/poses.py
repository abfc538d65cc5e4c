# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#     text_representation:
#       extension: .py
#       format_name: percent
#       format_version: '1.3'
#       jupytext_version: 1.19.8
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The pose gradients
#
# Which way should a sub-array slide, and which way should it turn? The chain rule answers, through the short
# channel of [Proposition 1](proposition.ipynb).

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.model.geometry import rotation_matrix
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check, check_gradient
from sixdma.solvers.fractional import surrogate, update_slack
from sixdma.solvers.problem import pose_problem
from sixdma.solvers.response import orientation_gradient, place, position_gradient

begin()
rng = np.random.default_rng(9)
scenario = sixdma.Scenario()
paths = scenario.draw()
state = sixdma.solve(scenario, paths, settings=sixdma.Settings(max_iterations=0))
W = state.precoder / np.sqrt(
    scenario.power_mw
)  # in units where the budget and the noise are 1
problem = pose_problem(scenario, paths)
terms = place(problem, state.centers.copy(), state.angles.copy())


def channel(slide: np.ndarray = 0, twist: np.ndarray = 0) -> np.ndarray:
    """The model's long-form channel, with the first sub-array displaced."""
    first = np.eye(4)[:, :1]
    h = sixdma.channel(
        paths,
        state.centers + first * slide,
        state.angles + first * twist,
        scenario.offsets,
    )
    return h * np.sqrt(scenario.power_mw / scenario.noise_mw)


u, v = np.empty(4), np.empty(4, complex)
update_slack(channel().conj() @ W, u, v)


def L(slide: np.ndarray = 0, twist: np.ndarray = 0) -> float:
    """The surrogate, with the first sub-array displaced."""
    return surrogate(channel(slide, twist).conj() @ W, u, v)


# %% tags=["hide-input"]
grid = np.linspace(-1, 1, 41)
offset = state.centers[0] - scenario.home[0]
surface = [[L(np.array([x, 0, z]) - offset) - L() for x in grid] for z in grid]
figure, ax = plt.subplots(figsize=(5.4, 3.9))
figure.colorbar(
    ax.contourf(grid, grid, surface, 14, cmap="magma"),
    label="Change in the surrogate (nats)",
)
ax.plot(*offset[::2], "o", color="white", mec="black", ms=8)
ax.set(aspect="equal", xlabel="x (wavelengths)", ylabel="z (wavelengths)")
ax.locator_params(nbins=4)
plt.show()

# %% [markdown]
# This is what one sub-array sees over its region, with everything else held. The dot is where it stands,
# at the start. It is already near a crest, because the beamformers were fitted to this very spot, and
# a long move would spoil their phases. That is why the steps will be short.
#
# ## The surrogate as a function of the channel
#
# Let $f_k = W_A w_k$ be the beam for user $k$. Set $\hat\Psi_k = \mu_k \sum_{k'} f_{k'} f_{k'}^H$ and
# $\hat\omega_k = (1 + u_k)\, v_k^* f_k$. Up to a constant, (17) is
#
# $$ \mathcal L = \sum_k 2\operatorname{Re}(h_k^H \hat\omega_k) - h_k^H \hat\Psi_k h_k. \tag{29} $$

# %%
omega_hat = ((1 + u) * v.conj())[:, None] * W.T
Psi_hat = ((1 + u) * abs(v) ** 2)[:, None, None] * (W @ W.conj().T)
slide, twist = rng.normal(size=(2, 3))
pair = np.array([channel(), channel(slide, twist)])
values = np.einsum(
    "iks,iks->i", pair.conj(), 2 * omega_hat - np.einsum("kst,ikt->iks", Psi_hat, pair)
).real
check("(29) changes as (17) does", L(slide, twist) - L(), values[1] - values[0])

# %% [markdown]
# Its derivative by $h_k^*$ is the *pull* $\hat\omega_k - \hat\Psi_k h_k$: the way that user $k$'s channel ought to
# change. The gradient of a pose is how well that pose's effect lines up with the pull:
#
# $$ \nabla_{c_n} \mathcal L = 2\sum_k \operatorname{Re}\Big( \frac{\partial h_k^H}{\partial c_n} \big(\hat\omega_k - \hat\Psi_k h_k\big) \Big), \tag{30} $$
#
# $$ \nabla_{r_n} \mathcal L = 2\sum_k \operatorname{Re}\Big( \frac{\partial h_k^H}{\partial r_n} \big(\hat\omega_k - \hat\Psi_k h_k\big) \Big). \tag{31} $$
#
# ## The channel's derivatives
#
# Only the $M$ entries of sub-array $n$ depend on its pose. Fix a user, and gather what does not depend on the
# pose into $q_l = \hat\sigma_l (\rho_l\rho_l^T - I)\, p^r_l$. The conjugate of (33) is then
# $h_m^* = \sum_l (a^T q_l^*)\, e^{j 2\pi t_m^T \rho_l}$. A slide changes only the exponent:
#
# $$ \frac{\partial h_m^*}{\partial c} = \sum_l j 2\pi\, \rho_l\, (a^T q_l^*)\, e^{j 2\pi t_m^T \rho_l}. \tag{34} $$
#
# A change in an angle $\Gamma$ does two things. It swings the antennas to new places, and it turns their axis
# $a = R e_3$. With $R' = \partial R / \partial\Gamma$,
#
# $$ \frac{\partial h_m^*}{\partial \Gamma} = \sum_l \Big( j 2\pi\, (R'\delta_m)^T\rho_l\; (a^T q_l^*) + (R' e_3)^T q_l^* \Big)\, e^{j 2\pi t_m^T \rho_l}. \tag{35} $$
#
# Each angle spins the board about [a known axis](geometry.ipynb) $w$, so $R' x = w \times R x$. No matrix has to be
# differentiated.

# %%
R, rho = rotation_matrix(state.angles[0]), paths.directions
q = np.sqrt(1.5) * problem.couplings.reshape(4, 6, 3).conj()
arms, a, gamma = scenario.offsets @ R.T, R[:, 2], state.angles[0, 2]
waves = np.exp(2j * np.pi * rho @ (arms + state.centers[0]).T)  # (user, path, antenna)

by_center = np.einsum("kli,kl,klm->ikm", 2j * np.pi * rho, q @ a, waves)
by_angle = []
for w in (R[:, 0], [-np.sin(gamma), np.cos(gamma), 0], [0, 0, 1]):
    swing = 2j * np.pi * (rho @ np.cross(w, arms).T) * (q @ a)[..., None]
    lean = (q @ np.cross(w, a))[..., None]
    by_angle.append(((swing + lean) * waves).sum(axis=1))

steps = 1e-6 * np.eye(3)
check(
    "(34)",
    by_center,
    [(channel(e) - channel(-e))[:, :4].conj() / 2e-6 for e in steps],
    within=1e-7,
)
check(
    "(35)",
    by_angle,
    [(channel(0, e) - channel(0, -e))[:, :4].conj() / 2e-6 for e in steps],
    within=1e-7,
)

# %% [markdown]
# ## Taylor's test
#
# A wrong gradient often still points roughly uphill, so an optimiser will not reveal it. This test does. Take
# a step $\tau$ along any direction $d$, and form the remainder
#
# $$ \big|\, \mathcal L(x + \tau d) - \mathcal L(x) - \tau\, d^T \nabla\mathcal L \,\big|. $$
#
# With the right gradient it falls as $\tau^2$. With any other it ends up falling only as $\tau$. Below, the
# gradients come from the compiled solver and $\mathcal L$ from the long-form model.

# %%
pull = (omega_hat - np.einsum("kst,kt->ks", Psi_hat, channel()))[:, :4].copy()
force = np.array(position_gradient(problem, terms, 0, pull))
torque = np.array(orientation_gradient(problem, terms, 0, tuple(state.angles[0]), pull))

figure, ax = plt.subplots(figsize=(7.2, 3.4))
check_gradient("(30), position", lambda t: L(t * slide), force @ slide, ax)
check_gradient("(31), orientation", lambda t: L(0, t * twist), torque @ twist, ax)
taus = np.logspace(-5.5, -1, 10)
wrong = [abs(L(t * slide) - L() - 0.9 * t * force @ slide) for t in taus]
ax.loglog(taus, wrong, "x--", color=plots.GREY, label="Position, a tenth too short")
ax.legend()
plt.show()

# %% [markdown]
# ## What it means for a designer
#
# Position acts through phase, which is fast. Orientation acts through amplitude, which is slow, and through
# phase only over the short arms $\delta_m$. So positions need finer steps, and finer motors, than angles do.
# [Real hardware](hardware.ipynb) puts numbers on that.
#
# ## Exercises
#
# **1.** Assemble (30) and (31) from the derivatives above, and compare them with the solver's.

# %% tags=["solution"]
# The solver never forms (34) or (35). It sums a force and a torque over the paths.
check("(30) from (34)", force, 2 * (by_center * pull).real.sum(axis=(1, 2)))
check("(31) from (35)", torque, 2 * (by_angle * pull).real.sum(axis=(1, 2)))

# %% [markdown]
# **2.** Each user has a single path. Show that sliding *all* sub-arrays by the same vector changes no rate.

# %% tags=["solution"]
# Each h_k is multiplied by one common phase, which (15) does not see.
single = replace(scenario, paths=1).draw()
design = sixdma.solve(scenario, single)
shifted = sixdma.Design(
    design.centers + slide, design.angles, design.analog, design.digital
)
check(
    "The rates are the same", sixdma.evaluate(scenario, single, shifted), design.rates
)
