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
# # Proposition 1: it is a dipole
#
# The channel of [the last chapter](polarization.ipynb) passes through arcsines and two spherical bases,
# which is no form to differentiate. Here all the angles cancel, and one inner product is left.

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np

import sixdma
from sixdma.model.elements import (
    local_angles,
    pattern_gain,
    polarization_gain,
    transmit_polarization,
)
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma.presentation import plots
from sixdma.presentation.teaching import begin, check
from sixdma.solvers.problem import pose_problem
from sixdma.solvers.response import place

begin()
rng = np.random.default_rng(4)
scenario = sixdma.Scenario()

# %% tags=["hide-input"]
tilt = np.linspace(-60, 60, 240)
frames = rotation_matrix(np.radians(tilt)[:, None] * [0, 1, 0])
figure, axes = plt.subplots(1, 2, figsize=(7.2, 2.8), sharey=True)
for ax, miss in zip(axes, (15, 0), strict=True):
    ray = direction(np.radians(90 - miss), np.pi / 2)
    A_E, A_P = (
        pattern_gain(frames, ray),
        polarization_gain(frames, ray, np.array([-1.0, 0, 0])),
    )
    ax.plot(tilt, A_E, "--", color=plots.ORANGE, label="Pattern $A_E$")
    ax.plot(tilt, A_P, "-.", color=plots.BLUE, label="Polarization $A_P$")
    ax.plot(tilt, A_E * A_P, color=plots.RED, lw=2.2, label="Product")
    ax.set(xlabel="Tilt β (degrees)", title=f"The axis misses the path by {miss}°")
axes[0].set_ylabel("Amplitude")
axes[1].legend()
plt.show()

# %% [markdown]
# The antenna's axis sweeps past a path. As the miss shrinks, $A_P$ steepens into a jump. The pattern
# vanishes at just that point, and the product does not notice: it is the same smooth curve in both panels.
#
# ## The statement
#
# Write $a = R\,e_3$ for the antenna's axis, and $s = a^T\rho$ for its component along the path. Then
#
# $$ A_E = \sqrt{\tfrac32 (1 - s^2)}, \qquad A_P = \frac{a^T(\rho\rho^T - I)\, p^r}{\sqrt{1 - s^2}}, \tag{32} $$
#
# and with $\hat\sigma = \sqrt{3/2}\,\sigma$, the channel at antenna $m$ of sub-array $n$ is
#
# $$ [h_k]_{m,n} = \sum_l \hat\sigma_{k,l}\; a_n^T (\rho_{k,l}\rho_{k,l}^T - I)\, p^r_{k,l}\; e^{-j 2\pi\, t_{m,n}^T \rho_{k,l}}. \tag{33} $$
#
# ## The proof
#
# **Step 1: trade the angles for components.** Let $(x, y, s) = R^T\rho$ be the path in the antenna's frame,
# and $c = \sqrt{1 - s^2} = \sqrt{x^2 + y^2}$. An elevation's cosine is never negative, so (8) gives
#
# $$ \sin\tilde\theta = s, \quad \cos\tilde\theta = c, \quad \sin\tilde\phi = y / c, \quad \cos\tilde\phi = x / c. \tag{38} $$

# %%
R = rotation_matrix(rng.uniform(-np.pi, np.pi, (24, 3)))
paths = scenario.draw()
rho, p = paths.directions.reshape(-1, 3), paths.polarizations.reshape(-1, 3)
x, y, s = np.einsum("pij,pi->jp", R, rho)
a, c = R[:, :, 2], np.sqrt(1 - s**2)
theta, phi = local_angles(R, rho)
check(
    "(38)",
    [np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)],
    [s, c, y / c, x / c],
)

# %% [markdown]
# **Step 2: the pattern.** Put the cosine into (7), with $\kappa = 2$. That is the first half of (32):
#
# $$ A_E = \sqrt{3/2}\; c. \tag{39} $$

# %%
check("(39) and (32a)", pattern_gain(R, rho), np.sqrt(1.5) * c)

# %% [markdown]
# **Step 3: the local field.** Put (38) into (9), and use $-c = (s^2 - 1)/c$ in the last entry:
#
# $$ e_{\tilde\theta} = \begin{bmatrix} s x / c \cr s y / c \cr -c \end{bmatrix} = \frac{s\, R^T\rho - e_3}{c}. \tag{40} $$

# %%
check(
    "(40)",
    spherical_basis(theta, phi)[0],
    np.stack([s * x / c, s * y / c, -c], axis=-1),
)

# %% [markdown]
# **Step 4: the global field.** Turning (40) by $R$ gives $(s\rho - a)/c$. Equation (12) then applies
# $e_\theta e_\theta^T + e_\phi e_\phi^T$. The vectors $\rho$, $e_\theta$ and $e_\phi$ are orthonormal, so that
# matrix is $I - \rho\rho^T$, which removes any part along the path. There is none, since
# $\rho^T(s\rho - a) = 0$. So
#
# $$ p^t = \frac{s\rho - a}{c} = \frac{(\rho\rho^T - I)\, a}{c}. \tag{41} $$

# %%
field = s[:, None] * rho - a
check("(41)", transmit_polarization(R, rho), field / c[:, None])

# %% [markdown]
# **Step 5: the receiver.** Take the inner product with $p^r$. The matrix is symmetric, so this is the
# second half of (32):
#
# $$ A_P = \frac{a^T(\rho\rho^T - I)\, p^r}{c}. \tag{42} $$

# %%
check("(42) and (32b)", polarization_gain(R, rho, p), (field * p).sum(axis=-1) / c)

# %% [markdown]
# **Step 6: multiply.** The $c$ of (39) cancels the $c$ of (42), and (14) becomes (33). Along the axis,
# where $c = 0$, the pattern is zero and so is $(\rho\rho^T - I)\,a$; the formula holds there too. ∎
#
# The package keeps both forms. Its model is the long one and its solvers use the short one, so this check
# compares two programs that share no line of the derivation.

# %%
centers, angles = rng.uniform(-2, 2, (2, 4, 3))
long_form = sixdma.channel(paths, centers, angles, scenario.offsets)
short_form = place(pose_problem(scenario, paths), centers, angles).channel
check(
    "(33) equals (14)",
    short_form * np.sqrt(scenario.noise_mw / scenario.power_mw),
    long_form,
)

# %% [markdown]
# ## What it means
#
# $(\rho\rho^T - I)\,a$ equals $\rho \times (\rho \times a)$, the far field of a short dipole along $a$. The
# cosine pattern with vertical polarization is exactly that antenna, not an approximation to it.

# %%
sent = pattern_gain(R, rho)[:, None] * transmit_polarization(R, rho)
check(
    "It is a short dipole's field", sent, np.sqrt(1.5) * np.cross(rho, np.cross(rho, a))
)

# %% [markdown]
# Two things follow for a designer. A path's weight is *linear* in the axis $a$, so it varies slowly and
# its gradient is cheap. And code should compute the product, never the two factors: dividing by $c$ fails
# for a path along the axis, where nothing is physically wrong.
#
# ## Exercises
#
# **1.** With one path and no limit on rotation, which axis is best, and what amplitude does it give?

# %% tags=["solution"]
# The weight is −√(3/2) aᵀpʳ for a receiver across the path, so the axis should lie along pʳ.
best = np.stack([rho[0], np.cross(p[0].real, rho[0]), p[0].real], axis=-1)
weight = pattern_gain(best, rho[0]) * polarization_gain(best, rho[0], p[0])
check("The amplitude is √(3/2)", abs(weight), np.sqrt(1.5))

# %% [markdown]
# **2.** Does the cancellation survive for other $\kappa$? Find how the product behaves at a small angle
# $c$ from the axis.

# %% tags=["solution"]
# It goes as c^(κ/2), with A_P's change of sign. For κ < 2 it is continuous, but infinitely steep.
near = direction(np.pi / 2 - np.array([1e-3, 1e-5]), 0)
for kappa in (1, 2, 4):
    size = pattern_gain(np.eye(3), near, sixdma.Element("cosine", kappa))
    check(
        f"The power of c for κ = {kappa}",
        np.log10(size[0] / size[1]) / 2,
        kappa / 2,
        within=1e-6,
    )
