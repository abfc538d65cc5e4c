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
# # Algorithm 2
#
# We can now improve each block of variables while the others are held. What happens when we take them in
# turn, and what does it cost? This chapter uses the last four.

# %% tags=["hide-input"]
import time
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.presentation import plots, widgets
from sixdma.presentation.teaching import begin, check, check_at_most, table
from sixdma.solvers.fractional import surrogate, update_slack

begin()
scenario = sixdma.Scenario()
paths = scenario.draw()

# %% tags=["remove-input"]
widgets.replay(scenario, paths)

# %% [markdown]
# ## The loop
#
# Start with every sub-array upright in the middle of its region, all phases zero, and a matched filter at full
# power. Then repeat:
#
# 1. Set $u$ and $v$ by (18) and (19), so that the surrogate touches the rate.
# 2. Set $W_D$ by (22).
# 3. Improve $W_A$ with Algorithm 1.
# 4. For each sub-array in order, slide it by (36), and then turn it by (37).
#
# Stop when the sum rate changes by less than $\varepsilon$, or after $I_\text{max}$ rounds.
#
# A pose takes one gradient step. The step length $\kappa$ starts large, and is halved until the new pose is both
# allowed and no worse:
#
# $$ c_n \leftarrow \hat c = c_n + \kappa\, \nabla_{c_n}\mathcal L \quad \text{once } \hat c \in \mathcal C_n \text{ and } \mathcal L(\hat c) \ge \mathcal L(c_n), \tag{36} $$
#
# $$ r_n \leftarrow \hat r = r_n + \kappa\, \nabla_{r_n}\mathcal L \quad \text{once } \hat r \in \mathcal R \text{ and } \mathcal L(\hat r) \ge \mathcal L(r_n). \tag{37} $$
#
# Here is that rule in a few lines, with the long-form channel and numerical gradients. It should land on the poses
# that the compiled solver reaches in its second iteration.

# %%
before, after = (
    sixdma.solve(scenario, paths, settings=sixdma.Settings(max_iterations=j))
    for j in (1, 2)
)


def heard(poses: np.ndarray, design: sixdma.Design) -> np.ndarray:
    h = sixdma.channel(paths, *poses, scenario.offsets)
    return h.conj() @ design.precoder / np.sqrt(scenario.noise_mw)


poses, u, v = (
    np.array([before.centers, before.angles]),
    np.empty(4),
    np.empty(4, complex),
)
update_slack(heard(poses, before), u, v)
middle = np.array([scenario.home, np.zeros((4, 3))])
reach = np.array([[1, 0, 1], [np.radians(20)] * 3])[:, None]

for n, kind in np.ndindex(4, 2):  # kind 0 slides, and kind 1 turns
    axes = np.eye(24).reshape(2, 4, 3, 2, 4, 3)[kind, n][reach[kind, 0] > 0]
    ends = [
        [surrogate(heard(poses + s * e, after), u, v) for s in (1e-6, -1e-6)]
        for e in axes
    ]
    gradient = np.tensordot(np.dot(ends, [1, -1]) / 2e-6, axes, 1)
    value = surrogate(heard(poses, after), u, v)
    for kappa in 10 / 2.0 ** np.arange(40):
        trial = poses + kappa * gradient
        if (abs(trial - middle) <= reach).all() and surrogate(
            heard(trial, after), u, v
        ) >= value:
            poses = trial
            break

check("(36)", after.centers, poses[0], within=1e-6)
check("(37)", after.angles, poses[1], within=1e-6)

# %% [markdown]
# ## Why it converges
#
# Step 1 lifts the surrogate to the rate, and no other step lowers it. So the rate never falls. It is also
# bounded, since the power is, and a rising bounded sequence has a limit.
#
# That is a statement about the *values*. It does not say that the limit is the best design, or even a stationary
# one: [a better solver](joint.ipynb) shows where it falls short.

# %%
batch = scenario.draw(seed=0, draws=50)
result = sixdma.solve(scenario, batch)
check_at_most("The sum rate never falls", result.history[:, :-1], result.history[:, 1:])
check(
    "It ends at the model's rate",
    result.history[:, -1],
    sixdma.evaluate(scenario, batch, result).sum(axis=1),
)

# %% [markdown]
# ## What it costs
#
# The paper counts, for each round,
#
# $$ O\big(\underbrace{K N^3}_{W_D} + \underbrace{I_\text{MO}\, K^2 M N}_{W_A} + \underbrace{I_\text{GD}\, M N K L}_{\text{poses}}\big), $$
#
# where $I_\text{MO}$ and $I_\text{GD}$ are the numbers of inner steps. Its steepest terms are quadratic in the users,
# linear in the paths and in the antennas of a sub-array, and cubic in the sub-arrays. We time one round as each
# size grows, on the machine that built this page.

# %% tags=["hide-input"]
factors = np.array([1, 2, 4, 8])
sizes = {
    "Users $K$": (2, lambda x: {"users": 4 * x}),
    "Paths $L$": (1, lambda x: {"paths": 6 * x}),
    "Antennas $M$": (1, lambda x: {"antennas": (2 * x, 2)}),
    "Sub-arrays $N$": (3, lambda x: {"subarrays": (2 * x, 2)}),
}
figure, axes = plt.subplots(1, 4, figsize=(7.6, 2.7), sharey=True)
rows = []
for ax, (name, (power, change)) in zip(axes, sizes.items(), strict=True):
    cost = []
    for factor in factors:
        grown = replace(scenario, **change(int(factor)))
        sample, start = grown.draw(seed=0, draws=8), time.process_time()
        rounds = sixdma.solve(grown, sample).iterations.sum()
        cost.append((time.process_time() - start) / rounds)
    growth = np.array(cost) / cost[0]
    ax.loglog(
        factors,
        factors**power,
        "--",
        color=plots.GREY,
        label="The paper's steepest term",
    )
    ax.loglog(factors, growth, "o-", label="Measured")
    ax.set(title=name, xlabel="Times the default", xticks=factors, xticklabels=factors)
    ax.minorticks_off()
    rows.append([name, power, f"{np.log2(growth[-1] / growth[-2]):.1f}"])
axes[0].set_ylabel("Relative time per round")
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
plt.show()
table(["Size", "The paper's exponent", "Measured, over the last doubling"], rows)

# %% [markdown]
# ## What it means for a designer
#
# At these sizes most of the time goes into trying poses, not into the beamformers. The cubic term never shows,
# because the package works with the $K$ users' vectors and never inverts an $N \times N$ matrix.
# [Speed](../book/speed.md) has the benchmark.
#
# ## Exercises
#
# **1.** What share of the final rate do the first ten rounds deliver?

# %% tags=["solution"]
print(
    f"{result.history[:, 10].mean() / result.sum_rate.mean():.0%} after ten rounds, of {result.iterations.mean():.0f} on average"
)

# %% [markdown]
# **2.** With $D = 0$ and $\zeta = 0$, which other scheme must `6dma` reduce to?

# %% tags=["solution"]
still = replace(scenario, region_wavelengths=0, rotation_deg=0)
rates = [
    sixdma.solve(still, paths, name).rates for name in ("6dma", "sub-connected-fixed")
]
check("It is sub-connected-fixed", *rates)
