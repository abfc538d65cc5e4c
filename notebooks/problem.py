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
# # Hybrid beamforming and the problem
#
# What does the base station get to choose, and what is it trying to achieve? You need only the idea of
# [the channel](polarization.ipynb): a vector $h_k$ for each user, which depends on the poses.

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

import sixdma
from sixdma.model.rate import analog_matrix, received, user_rates
from sixdma.presentation.teaching import begin, check, check_at_most, table

begin()
rng = np.random.default_rng(5)
scenario = sixdma.Scenario()
paths = scenario.draw()
design = sixdma.solve(scenario, paths)

# %% tags=["hide-input"]
sixdma.plot_design(scenario, paths, design)

# %% [markdown]
# This is an answer for one random channel: a pose for each sub-array and a beam for each user. Look for
# the strong paths, the large rings, and see how a user's beam is strong, a deep blue, there. The beams are speckled
# because the sub-arrays stand several wavelengths apart. A user with a weak channel may get no beam at all.
#
# ## The signal
#
# The base station has one symbol $s_k$ of unit power for each of $K$ users. A digital matrix $W_D$, with
# columns $w_k$, mixes them onto the $N$ RF chains. An analog matrix $W_A$ spreads the chains over the
# antennas. User $k$ receives
#
# $$ y_k = \underbrace{h_k^H W_A w_k\, s_k}_{\text{wanted}} + \underbrace{\sum_{k' \ne k} h_k^H W_A w_{k'}\, s_{k'}}_{\text{interference}} + \underbrace{n_k}_{\text{noise}}. \tag{3} $$

# %%
H = sixdma.channel(paths, design.centers, design.angles, scenario.offsets)
symbols = np.exp(2j * np.pi * rng.random((4, 200_000)))
at_antennas = design.analog @ (design.digital @ symbols)
arriving = np.array([h.conj() @ at_antennas for h in H])
check("(3), stage by stage", received(H, design.precoder) @ symbols, arriving)

# %% [markdown]
# RF chains are costly, which is why there are fewer of them than antennas. The analog part is cheap but
# weak: a phase shifter cannot change an amplitude, and in a *sub-connected* array each chain reaches only
# its own sub-array. With $b_n$ holding that sub-array's $M$ phase factors,
#
# $$ W_A = \operatorname{blkdiag}(b_1, \dots, b_N), \qquad |[b_n]_m| = 1. \tag{4} $$

# %%
b = np.exp(2j * np.pi * rng.random((4, 4)))
check("(4) agrees with SciPy", analog_matrix(b), block_diag(*b[:, :, None]))

# %% [markdown]
# ## The rate
#
# A user who treats interference as noise can decode, with Gaussian signalling, at
#
# $$ R_k = \log_2\left(1 + \frac{|h_k^H W_A w_k|^2}{\sum_{k' \ne k} |h_k^H W_A w_{k'}|^2 + \sigma^2}\right) \ \text{bit/s/Hz}. \tag{15} $$
#
# The fraction is the signal to interference plus noise ratio, or SINR. We can measure it as a receiver
# would: add noise, estimate the wanted symbol's gain, and see how much power is left unexplained.

# %%
y = arriving + np.sqrt(scenario.noise_mw / 2) * rng.normal(
    size=(*arriving.shape, 2)
) @ [1, 1j]
wanted = (y * symbols.conj()).mean(axis=1, keepdims=True) * symbols
measured = np.log2(1 + wanted.var(axis=1) / (y - wanted).var(axis=1))
check(
    "(15) agrees with a simulation",
    user_rates(H, design.precoder, scenario.noise_mw),
    measured,
    within=5e-3,
)

# %% [markdown]
# ## The problem
#
# Choose everything at once, within the limits of the motors, the amplifier and the phase shifters:
#
# $$
# \begin{aligned} \max_{c,\, r,\, W_A,\, W_D} \ & \textstyle\sum_k R_k \cr \text{such that} \ &
# c_n \in \mathcal C_n,\ \ r_n \in \mathcal R, \cr & \|W_A W_D\|_F^2 \le P,\ \ |[b_n]_m| = 1. \end{aligned} \tag{16}
# $$

# %%
check_at_most(
    "(16): in the regions",
    abs(design.centers - scenario.home),
    scenario.region_wavelengths / 2,
)
check_at_most(
    "(16): in the range of angles",
    abs(design.angles),
    np.radians(scenario.rotation_deg),
)
check_at_most(
    "(16): within the budget", np.linalg.norm(design.precoder) ** 2, scenario.power_mw
)
check("(16): unit modulus", abs(design.analog).sum(axis=1), 1)

# %% [markdown]
# Here $\mathcal C_n$ is the region of sub-array $n$, and $\mathcal R$ the range of angles.
# The problem is hard for three reasons. Each beam is signal to one user and interference to the rest, so the
# objective is not concave. The phases live on circles, which are not convex. And the poses act through a
# landscape with many peaks. The next chapters take these in turn.
#
# ## The schemes
#
# To see what each freedom is worth, we compare nine schemes. A *fully-digital* array has a chain for every
# antenna. A *fully-connected* one has $N$ chains, each wired to every antenna.

# %% tags=["remove-input"]
table(
    ["Scheme", "Wiring", "Moves", "Turns", "Models polarization"],
    [
        [
            f"`{name}`",
            s.architecture,
            *("yes" if flag else "no" for flag in (s.moves, s.turns, s.polarized)),
        ]
        for name, s in sixdma.SCHEMES.items()
    ],
)

# %% [markdown]
# ## What it means for a designer
#
# The sum rate knows nothing of fairness. It will leave a distant user with nothing if the power does more
# elsewhere, so look at the users' own rates as well as their sum.
#
# ## Exercises
#
# **1.** What is the best rate for one user and a fixed fully-digital array?

# %% tags=["solution"]
# By Cauchy and Schwarz the beam should be parallel to h, which gives log2(1 + P‖h‖²/σ²).
alone = replace(scenario, users=1).draw()
h = sixdma.channel(alone, scenario.home, np.zeros((4, 3)), scenario.offsets)
snr = scenario.power_mw / scenario.noise_mw
solved = sixdma.solve(scenario, alone, "fully-digital-fixed")
check("The solver finds it", solved.sum_rate, np.log2(1 + snr * np.linalg.norm(h) ** 2))

# %% [markdown]
# **2.** And with a fixed sub-connected array?

# %% tags=["solution"]
# Phases can align a sub-array's antennas but not weight them: each chain gets (Σ|h|)² / M.
best = np.log2(1 + snr * (abs(h).reshape(4, 4).sum(axis=1) ** 2).sum() / 4)
solved = sixdma.solve(
    scenario, alone, "sub-connected-fixed", settings=sixdma.Settings(tolerance=1e-12)
)
check("The solver finds it", solved.sum_rate, best, within=1e-6)
