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
# # A ceiling
#
# No solver here can promise the best design. But can we prove a rate that *no* design passes? That tells us how much a cleverer algorithm
# could still win, and whether a reported number is within reach. You need [Proposition 1](proposition.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

import sixdma
from sixdma.experiments.statistics import gain
from sixdma.model.geometry import rotation_matrix
from sixdma.presentation.teaching import begin, check, check_at_most, say, table
from sixdma.schemes.bound import box_ceiling, snr_ceiling, water_fill
from sixdma.solvers.problem import pose_problem

begin()
side = max(2, draws // 4)
scenario = sixdma.Scenario(power_dbm=20)
paths = scenario.draw(seed, side)
rng = np.random.default_rng(11)

# %% tags=["hide-input"]
powers = np.arange(-10, 21, 10)
snr = snr_ceiling(scenario, paths)
ceiling = np.array([water_fill(snr * 10 ** ((power - 20) / 10)) for power in powers])
curves = [
    sixdma.Curve("6dma, joint solver", solver="joint"),
    "6dma",
    "fully-digital-fixed",
    "sub-connected-fixed",
]
run = sixdma.sweep(
    scenario, "power_dbm", powers, curves, draws=side, seed=seed, out="figures"
)
sixdma.plot_sweep(
    sixdma.Sweep(
        "power_dbm",
        run.values,
        ("The ceiling", *run.labels),
        np.hstack([ceiling[:, None], run.rates]),
    )
)

# %% tags=["remove-input"]
say(
    f"*A side study of {side} draws, with 95% confidence bands.* The ceiling covers every scheme, even a fully-digital array that both moves and turns."
)

# %% [markdown]
# ## The proof
#
# **Step 1: drop the interference.** Let user $k$'s beam have power $p_k$. By the Cauchy–Schwarz inequality its SINR is at most
# $p_k \|h_k\|^2 / \sigma^2$. If we can show $\|h_k\|^2 \le B_k$ in every pose, then
#
# $$ \sum_k R_k \le \max_{\sum p_k = P} \ \sum_k \log_2\big(1 + p_k B_k / \sigma^2\big), $$
#
# and water-filling gives the maximum exactly.

# %%
example, budget = (
    np.array([40, 9, 3, 0.5]),
    {"type": "eq", "fun": lambda p: p.sum() - 1},
)
search = minimize(
    lambda p: -np.log2(1 + p * example).sum(),
    np.full(4, 0.25),
    bounds=[(0, 1)] * 4,
    constraints=budget,
    tol=1e-12,
)
check(
    "Water-filling agrees with a general solver",
    water_fill(example),
    -search.fun,
    within=1e-7,
)

# %% [markdown]
# **Step 2: let position do its best.** Take one sub-array with orientation $R$, and let $g_l(R) = \sigma_l A_E A_P$. Its centre only gives each
# path a phase. Expand the squared magnitude of (33), sum over the antennas, and let every pair of paths have the best phase:
#
# $$ \sum_m |h_m|^2 \le F(R) = \sum_{l, l'} |g_l|\, |g_{l'}|\, \Big| \sum_m e^{j 2\pi\, (R\delta_m)^T (\rho_l - \rho_{l'})} \Big|. $$
#
# The last factor is at most $M$, and is usually well below it: two paths from different directions seldom add in phase at all the antennas of a rigid
# board. Then $B_k = N \max_R F(R)$.
#
# **Step 3: bound the maximum over $R$.** A search could miss the peak, so we cover the range of angles with boxes. Take a box of half-width $w$.
# The three [axes of rotation](geometry.ipynb) are unit vectors, and only those of $\alpha$ and $\gamma$ are not at right angles, with a cosine of
# $|\sin\beta|$. So from the box's middle to any point in it, no unit vector moves further than
#
# $$ r = w \sqrt{3 + 2\sin\zeta} $$
#
# (with $\sin\zeta$ replaced by one beyond a right angle). For the dipole, $g_l = a^T q_l$ is linear in the axis $a$, so $|g_l|$ grows by at most
# $r\,\|q_l\|$, and never passes $\|q_l\|$. The last factor of $F$ grows by at most $2\pi r\, \|\rho_l - \rho_{l'}\| \sum_m \|\delta_m\|$. For other
# elements we also take the largest value that the pattern has within the angle $r$. This bounds $F$ over the whole box. The largest bound over the
# boxes is a proof, however coarse they are, and we split the highest ones to tighten it.

# %%
middle, half = np.array([[0.1, -0.2, 0.15]]), np.array([0.1])
problem = pose_problem(scenario, paths[0])
promised = box_ceiling(
    scenario, problem.directions.T[:6], problem.couplings[:6], middle, half
)
angles, centers = (
    middle + half * rng.uniform(-1, 1, (5000, 1, 3)),
    rng.uniform(-50, 50, (5000, 1, 3)),
)
h = sixdma.channel(paths[0], centers, angles, scenario.offsets)[:, 0]
reached = (abs(h) ** 2).sum(axis=-1) * scenario.power_mw / scenario.noise_mw
check_at_most("No pose in a box passes the box's bound", reached / promised, 1)
check_at_most("No solved design passes the ceiling", run.rates, ceiling[:, None])

# %% [markdown]
# ## What it says about the paper
#
# A simpler ceiling gives every antenna the sum of each path's best amplitude, as if each path had an orientation and a position of its own. Here
# are both, as gains over the fixed arrays at 20 dBm.

# %% tags=["remove-input"]
sample = rng.uniform(-3, 3, (2000, 3)).clip(-1, 1) * np.radians(scenario.rotation_deg)
axes = rotation_matrix(sample)[:, :, 2]
best = np.array(
    [
        abs(pose_problem(scenario, draw).couplings @ axes.T).max(axis=1)
        for draw in paths.each()
    ]
)
simple = water_fill(16 * 1.5 * best.reshape(side, 4, 6).sum(axis=-1) ** 2)
designs = {
    "The simpler ceiling (sampled)": simple,
    "`upper_bound`": ceiling[-1],
    "`6dma`, joint solver": run.rates[-1, 0],
    "`6dma`, Algorithm 2": run["6dma"][-1],
}
claims = {"sub-connected-fixed": 1.35, "fully-digital-fixed": 1.18}
table(
    ["At 20 dBm", "bit/s/Hz", *(f"Over `{name}`" for name in claims)],
    [
        [
            name,
            f"{rates.mean():.1f}",
            *(f"{gain(rates, run[other][-1]):+.0%}" for other in claims),
        ]
        for name, rates in designs.items()
    ]
    + [["The paper reports", "", *(f"{value:+.0%}" for value in claims.values())]],
)
beyond = [
    f"{value:+.0%} over `{name}`"
    for name, value in claims.items()
    if gain(ceiling[-1], run[name][-1]).high < value
]
say(
    f"Clearly above the ceiling, and so out of reach of any algorithm under our readings: **{' and '.join(beyond) or 'neither'}**."
)

# %% [markdown]
# ## What it means for a designer
#
# The ceiling is generous. It lets every sub-array take each user's favourite pose at once, and lets every antenna serve everyone without
# interference. So the gap below it is not all there to be won. Use it to rule things out, as [the table of claims](claims.ipynb) does.
#
# ## Exercises
#
# **1.** Find a case in which the ceiling is reached.

# %% tags=["solution"]
# With one user and one path, every sub-array can take the best orientation, and phases do the rest.
alone = sixdma.Scenario(users=1, paths=1)
solved = sixdma.solve(alone, alone.draw(), solver="joint")
check(
    "The solver meets the ceiling",
    solved.sum_rate,
    sixdma.upper_bound(alone, alone.draw()),
    within=5e-3,
)

# %% [markdown]
# **2.** How does the ceiling depend on the size of the region?

# %% tags=["solution"]
# Not at all: step 2 grants any phases, as an endless region would.
wide = replace(scenario, region_wavelengths=100)
check("It is the same", sixdma.upper_bound(wide, paths[0]), ceiling[-1, 0])
