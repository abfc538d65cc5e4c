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
# # The field response
#
# Why should moving an antenna by a few millimetres change a channel? Because the paths to a user add
# with phases, and position sets those phases. You need the antenna positions of
# [the last chapter](geometry.ipynb).

# %% tags=["hide-input"]
from dataclasses import replace

import numpy as np

import sixdma
from sixdma.model.channel import field_response
from sixdma.model.geometry import antenna_positions, direction
from sixdma.presentation import widgets
from sixdma.presentation.teaching import begin, check

begin()
rng = np.random.default_rng(2)
scenario = sixdma.Scenario()

# %% tags=["remove-input"]
widgets.landscape(scenario, replace(scenario, paths=12).draw())

# %% [markdown]
# The map shows one user's channel power, averaged over the antennas of one sub-array, for each place
# where its centre could be. The reference, 0 dB, is the total power of the paths.
#
# ## One path is one phase
#
# A path leaves the base station at elevation $\theta$, measured from the horizon, and azimuth $\phi$. Its
# direction is the unit vector
#
# $$ \rho = (\cos\theta\cos\phi,\ \cos\theta\sin\phi,\ \sin\theta)^T. $$
#
# Let the first thing that it meets be a distance $d$ away. From an antenna at $t$ the distance is
# $\|d\rho - t\| = d - t^T\rho + O(\|t\|^2/d)$. The array is tiny beside $d$, so the last term can go: this
# is the *far field*. The path is shorter by $t^T\rho$ wavelengths, and its phase is ahead by $2\pi$ times
# that. Collect this for the $L$ paths of user $k$:
#
# $$ g_k(t) = \big[\, e^{j 2\pi\, t^T \rho_{k,l}} \,\big]_{l = 1, \dots, L}. \tag{5} $$
#
# Strengths and directions do not depend on $t$ at all. We check (5) against exact distances to a point
# far away.

# %%
paths = scenario.draw()
rho, t = paths.directions[0], rng.uniform(-2, 2, (16, 3))
d = 1e7
shorter = d - np.linalg.norm(d * rho[:, None] - t, axis=-1)
check(
    "(5) agrees with exact distances",
    field_response(t, rho),
    np.exp(2j * np.pi * shorter),
    within=1e-5,
)

# %% [markdown]
# ## Many paths make a landscape
#
# Between the base station and the user, each outgoing path may feed several incoming ones. The matrix
# $\Sigma_k$ holds those complex gains, with a row for each outgoing path. The user's antenna does not move,
# so we can put it at its own origin, where every incoming path has phase zero. Stack the vectors (5) of
# all antennas as the columns of $G_k$. Then
#
# $$ h_k = G_k^H\, \Sigma_k\, \mathbf 1. \tag{6} $$
#
# Only the row sums $\sigma_{k,l}$ of $\Sigma_k$ survive, and the package stores just these, as
# `paths.gains`. The conjugate is there because the user receives $h_k^H x$ when $x$ is sent.

# %%
Sigma = rng.normal(size=(6, 3)) + 1j * rng.normal(size=(6, 3))
one_user = sixdma.Paths([rho], [Sigma.sum(axis=1)], paths.polarizations[:1])
centers, angles = rng.uniform(-2, 2, (2, 4, 3))
isotropic = sixdma.Element("cosine", kappa=0)
h = sixdma.channel(
    one_user, centers, angles, scenario.offsets, isotropic, polarized=False
)

t = antenna_positions(centers, angles, scenario.offsets).reshape(-1, 3)
G = np.exp(2j * np.pi * rho @ t.T)
check(
    "(6) is the package's channel for bare antennas",
    h[0],
    G.conj().T @ Sigma @ np.ones(3),
)

# %% [markdown]
# Squaring (6) for one antenna shows what the map is made of:
#
# $$ |h(t)|^2 = \sum_l |\sigma_l|^2 + \sum_{l \ne l'} \sigma_l \sigma_{l'}^*\, e^{-j 2\pi\, t^T (\rho_l - \rho_{l'})}. $$
#
# The first sum is the mean level. Each pair of paths lays a set of stripes over it, with period
# $1 / \|\rho_l - \rho_{l'}\|$. Two unit vectors differ by at most two, so no stripe is finer than half a
# wavelength.

# %%
sigma, apart = paths.gains[0], rho[:, None] - rho
stripes = np.einsum(
    "l,j,ljs->s", sigma, sigma.conj(), np.exp(-2j * np.pi * apart @ t.T)
)
check(
    "The power is a sum of stripes",
    abs(sigma @ field_response(t, rho).conj()) ** 2,
    stripes,
)

# %% [markdown]
# ## What it means for a designer
#
# Motion turns fading from a risk into a resource: a fixed antenna takes whatever level it lands on, and a
# movable one climbs to a peak. Peaks are about a wavelength apart, so a small region is enough, and an
# optimiser will meet many local maxima. With a single path there is nothing to climb.
#
# ## Exercises
#
# **1.** Two equal paths leave in the horizontal plane, at azimuths $60°$ and $120°$. How far along $x$ is
# it from a peak to a null?

# %% tags=["solution"]
# The directions differ by 1 along x. The period is one wavelength, and the null is half-way.
two = direction(0, np.radians([60, 120]))
level = abs(field_response(np.array([[0, 0, 0], [0.5, 0, 0]]), two).sum(axis=0))
check("A peak at 0 and a null at ½", level, [2, 0])

# %% [markdown]
# **2.** At best, how much more power than the mean can a position give when there are $L$ equal paths?

# %% tags=["solution"]
# In phase, the amplitudes add to L and the power is L². The mean power is L, so the gain is L.
power = abs(field_response(rng.uniform(-500, 500, (50_000, 3)), rho).sum(axis=0)) ** 2
peak = abs(field_response(np.zeros((1, 3)), rho).sum()) ** 2
check("The peak is L times the mean", peak / power.mean(), len(rho), within=0.02)
