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
# # A better solver
#
# [Algorithm 2](algorithm.ipynb) always climbs, but it stops well below the top. Why, and how much is left? This chapter finds
# three causes, and builds `solver="joint"` from their cures.

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]
import time
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.experiments.statistics import gain
from sixdma.model.rate import analog_matrix, user_rates
from sixdma.presentation import plots
from sixdma.presentation.teaching import (
    begin,
    check,
    check_at_most,
    check_gradient,
    say,
    table,
)
from sixdma.solvers.duality import downlink, dual_rate
from sixdma.solvers.joint import lay_out, loss
from sixdma.solvers.problem import pose_problem

begin()
side = max(2, draws // 8)
scenario = sixdma.Scenario(power_dbm=20)
paths = scenario.draw(seed, side)
rng = np.random.default_rng(10)


# %% tags=["hide-input"]
def run(**options: object) -> tuple[sixdma.Result, float]:
    """A result, and its processor time per draw in milliseconds."""
    sixdma.solve(scenario, paths[0], **options)
    start = time.process_time()
    return sixdma.solve(scenario, paths, **options), 1e3 * (
        time.process_time() - start
    ) / side


paper = {
    n: run(
        settings=sixdma.Settings(max_iterations=n, tolerance=1e-3 if n <= 200 else 1e-6)
    )
    for n in (10, 30, 200, 2000)
}
joint = {effort: run(solver="joint", effort=effort) for effort in (0, 0.05, 0.25, 1, 3)}
base, base_ms = paper[200]
figure, ax = plt.subplots(figsize=(7.2, 3.6))
for name, runs, marker in [
    ("Algorithm 2, by its limit on iterations", paper, "s--"),
    ("The joint solver, by its effort", joint, "o-"),
]:
    value, low, _ = 100 * np.transpose(
        [gain(result.sum_rate, base.sum_rate) for result, _ in runs.values()]
    )
    times = [ms / base_ms for _, ms in runs.values()]
    ax.errorbar(
        times,
        value,
        value - low,
        fmt=marker,
        capsize=2,
        label=name,
        color=plots.RED if runs is joint else plots.BLUE,
    )
    for key, x, y in zip(runs, times, value, strict=True):
        ax.annotate(key, (x, y), (5, -11), textcoords="offset points")
ax.set(
    xscale="log",
    xlabel="Time, relative to Algorithm 2",
    ylabel="Mean sum rate over Algorithm 2 (%)",
)
ax.legend()
plt.show()

# %% tags=["remove-input"]
say(
    f"*Rate against time for `6dma` at 20 dBm: a side study of {side} draws, with paired 95% intervals.* [Speed](../book/speed.md) has the full benchmark."
)

# %% [markdown]
# Compare the two curves at equal time. Running Algorithm 2 for longer recovers only a part of what is missing.
#
# ## Why Algorithm 2 stalls
#
# **The boundary.** A step that would leave the allowed box is halved as a whole. Once one angle touches its limit and the gradient
# points outward, no step is feasible, and the other two angles freeze with it. The cure is to *project*: clip the one angle, and let
# the others go on.
#
# **The alternation.** A move shifts the phases for which the beamformers were just fitted, so with them held, any long move looks bad.
# Pose and beam would have to change together. The cure is to climb in all variables at once.
#
# **Local optima.** The landscape has a peak in about every square wavelength, and a climber takes the nearest. Which sub-array serves
# which user is settled early, and never revisited. The cure is to start in better places.

# %% tags=["remove-input"]
stuck = (abs(base.angles) > np.radians(scenario.rotation_deg) - 1e-4).any(axis=-1)
say(
    f"In this run {stuck.mean():.0%} of the sub-arrays end with an angle at its limit. Here is what each cure is worth:"
)
cures = {
    "Ten times the iterations, and a finer tolerance": paper[2000][0],
    "Project at the boundary": sixdma.solve(
        scenario, paths, settings=sixdma.Settings(boundary="project")
    ),
    "Project, and climb in all variables (`effort=0`)": joint[0][0],
    "Also start from scouted poses (`effort=1`)": joint[1][0],
}
table(
    ["Cure", "Over Algorithm 2"],
    [
        [name, f"{gain(result.sum_rate, base.sum_rate):+.1%}"]
        for name, result in cures.items()
    ],
)

# %% [markdown]
# ## Taking the digital beamformer out
#
# A joint climb is slow if $W_D$ is among its variables, because it must keep its nulls on the users while they shift. We can remove it.
#
# Reverse the link: let user $k$ *send* with amplitude $a_k$, where $\sum a_k^2 = P$, and let the base station listen with the same beams
# that it would transmit with. Give the beams unit norm, let the noise be one, and write $g_{kj}$ for the power gain from beam $j$ to user
# $k$. To reach the SINRs $\Gamma_k$, the downlink powers $p$ and the uplink powers $a^2$ must solve
#
# $$ A\, p = \mathbf 1, \qquad A^T a^2 = \mathbf 1, \qquad A_{kk} = g_{kk}/\Gamma_k, \quad A_{kj} = -g_{kj}. $$
#
# Both totals are $\mathbf 1^T A^{-1} \mathbf 1$. So the two links reach the same SINRs with the same total power. In the uplink each
# beam affects only its own user, and the best is known: the one of least mean squared error. Those errors are the diagonal of
#
# $$ E = \big(I + \operatorname{diag}(a)\, C \operatorname{diag}(a)\big)^{-1}, \qquad C = H^H W_A (W_A^H W_A)^{-1} W_A^H H, $$
#
# where $H$ has the channels as columns. [Each error is the inverse of one plus the SINR](fractional.ipynb), so the sum rate is $-\sum_k \log E_{kk}$. The
# whole of $W_D$ has become $K$ amplitudes, and the nulls follow the poses by themselves.

# %%
H = rng.normal(size=(4, 16, 2)) @ [1, 1j]
shifts = np.exp(2j * np.pi * rng.random((16, 1)))
W_A, a = analog_matrix(shifts.reshape(4, 4)), np.sqrt([0.1, 0.2, 0.3, 0.4])
W = W_A @ downlink(H, W_A, a)
check(
    "The downlink (15) has the uplink's rate",
    dual_rate(H, shifts, 4, a)[0] / np.log(2),
    user_rates(H, W, 1).sum(),
    within=1e-9,
)

problem = pose_problem(scenario, scenario.draw())
layout, _ = lay_out(problem, W_A)
x, d = rng.normal(size=(2, len(layout.units)))
figure, ax = plt.subplots(figsize=(7.2, 2.6))
check_gradient(
    "All variables at once",
    lambda t: loss(x + t * d, problem, layout)[0],
    loss(x, problem, layout)[1] @ d,
    ax,
)
plt.show()

# %% [markdown]
# ## The solver
#
# 1. **Scan.** Try each sub-array in many poses, and keep the best few for each user. This is cheap, since a move changes one phase per path.
# 2. **Assemble.** Pick one kept pose per sub-array at random, and swap picks while the sum rate rises. Do so many times.
# 3. **Race.** Give the best starts, and Algorithm 2's result, a few iterations of SciPy's L-BFGS-B. Drop most, go on, and drop most again.
#    The variables are scaled so that a unit of each bends the rate about equally.
# 4. **Keep the best,** which may be Algorithm 2's own design.
#
# The random choices use one fixed seed, so a result depends on its draw alone.

# %%
check_at_most(
    "It never returns less than Algorithm 2", base.sum_rate, joint[1][0].sum_rate
)

# %% [markdown]
# ## The power figure again
#
# A better solver lifts the baselines too, so schemes must be compared under the same one.

# %% tags=["hide-input"]
powers = range(-10, 21, 5)
old, new = (
    sixdma.sweep(
        scenario, "power_dbm", powers, solver=name, draws=side, seed=seed, out="figures"
    )
    for name in ("paper", "joint")
)
sixdma.plot_sweep(new)

# %% tags=["remove-input"]
say(
    f"*Every scheme under the joint solver: means over {side} draws, with 95% confidence bands.* At 20 dBm:"
)
table(
    ["Scheme", "The joint solver over Algorithm 2", "`6dma` over it, both joint"],
    [
        [
            f"`{s}`",
            f"{gain(new[s][-1], old[s][-1]):+.1%}",
            f"{gain(new['6dma'][-1], new[s][-1]):+.0%}" * (s != "6dma"),
        ]
        for s in new.labels
    ],
)

# %% [markdown]
# The `unpolarized` scheme improves on the channel that it believes, which need not help on the true one.
#
# ## What it means for a designer
#
# Algorithm 2 understates what movable antennas can do, and the more freedom a scheme has, the more it is understated. A new algorithm that
# beats it by a few per cent may only have found the boundary problem. How much more could there be? [The next chapter](bound.ipynb) proves a
# ceiling, and holds the paper's percentages against it.
#
# ## Exercises
#
# **1.** In [Figure 5](region.ipynb) the rate levels off in small regions. Does it under the joint solver?

# %% tags=["solution"]
curves = [sixdma.Curve("paper"), sixdma.Curve("joint", solver="joint", effort=0.25)]
sizes = sixdma.sweep(
    sixdma.Scenario(),
    "region_wavelengths",
    [1, 4],
    curves,
    draws=side,
    seed=seed,
    out="figures",
)
for name in sizes.labels:
    print(
        f"From 1 to 4 wavelengths, the {name} solver gains {gain(sizes[name][1], sizes[name][0]):+.1%}"
    )

# %% [markdown]
# **2.** With horizontal receivers, Algorithm 2 starts in a null. Does the joint solver get out?

# %% tags=["solution"]
crossed = replace(scenario, polarization="horizontal")
for name in ("paper", "joint"):
    print(
        f"{name}: {sixdma.solve(crossed, crossed.draw(), solver=name).sum_rate:.2f} bit/s/Hz"
    )
