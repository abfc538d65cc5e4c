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
# # Pattern and polarization
#
# Turning a sub-array moves its antennas, but it also turns their patterns and their fields. This chapter
# adds both effects to [the field response](field-response.ipynb), and arrives at the paper's full channel.

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

import sixdma
from sixdma.model.elements import (
    local_angles,
    pattern_gain,
    polarization_gain,
    transmit_polarization,
)
from sixdma.model.geometry import (
    antenna_positions,
    direction,
    rotation_matrix,
    spherical_basis,
)
from sixdma.presentation import plots, widgets
from sixdma.presentation.teaching import begin, check

begin()
rng = np.random.default_rng(3)
scenario = sixdma.Scenario()

# %% tags=["remove-input"]
widgets.polarization()

# %% [markdown]
# ## The pattern
#
# An antenna favours some directions. The paper's is strongest on its own horizon and silent along its
# axis. With $\tilde\theta$ the elevation *as the antenna sees it*, its power gain is
#
# $$ G_E = G_\kappa\, |\cos\tilde\theta|^\kappa, \qquad A_E = \sqrt{G_E}. \tag{7} $$
#
# An antenna only redistributes power, so $G_\kappa$ must make the gain average to one over the sphere.
# The band at elevation $\tilde\theta$ holds a share $\tfrac12\cos\tilde\theta\, d\tilde\theta$ of it. For the
# paper's $\kappa = 2$, $\tfrac12\int\cos^3 = \tfrac23$, and so $G_2 = \tfrac32$.

# %%
for kappa in (2, 7.5):
    A_E = sixdma.Element("cosine", kappa).amplitude
    average = quad(
        lambda x, A=A_E: A(x, 0) ** 2 * np.cos(x) / 2, -np.pi / 2, np.pi / 2
    )[0]
    check(f"(7) averages to 1 for κ = {kappa}", average, 1, within=1e-9)

# %% [markdown]
# $R$ takes local vectors to global ones, so $R^T\rho$ is the path as the antenna sees it. Read its angles
# off its components:
#
# $$ \tilde\theta = \arcsin\big(e_3^T R^T \rho\big), \qquad \tilde\phi = \angle\big([1, j, 0]\, R^T \rho\big). \tag{8} $$

# %%
angles = rng.uniform(-np.pi, np.pi, (100, 3))
theta, phi = rng.uniform(-1.5, 1.5, 100), rng.uniform(0, np.pi, 100)
R, rho = rotation_matrix(angles), direction(theta, phi)
local = local_angles(R, rho)
turn = Rotation.from_euler("xyz", angles)
check("(8), turned back, is the path", turn.apply(direction(*local)), rho)

# %% [markdown]
# ## Two vectors across the path
#
# Far from an antenna, its electric field is perpendicular to the path. We need a basis for that plane.
# The natural one points down the meridian and along the parallel:
#
# $$
# e_\theta = \begin{bmatrix} \sin\theta\cos\phi \cr \sin\theta\sin\phi \cr -\cos\theta \end{bmatrix} = -\frac{\partial\rho}{\partial\theta}, \qquad
# e_\phi = \begin{bmatrix} -\sin\phi \cr \cos\phi \cr 0 \end{bmatrix} = \frac{1}{\cos\theta}\frac{\partial\rho}{\partial\phi}. \tag{9}
# $$
#
# The sign and the cosine on the right are [corrections](errata.ipynb); the vectors are the paper's. Each
# frame has its own such pair, and the two pairs lie in the same plane.


# %% tags=["hide-input"]
def arrow(
    ax: plt.Axes, start: np.ndarray, vector: np.ndarray, text: str, color: str
) -> None:
    """A labelled arrow in three dimensions."""
    ax.quiver(
        *start, *vector, color=color, arrow_length_ratio=0.12 / np.linalg.norm(vector)
    )
    ax.text(
        *(start + vector * (1 + 0.17 / np.linalg.norm(vector))),
        text,
        color=color,
        ha="center",
        va="center",
    )


figure = plt.figure(figsize=(8.2, 3.1))
ray, tilt, arc = (
    direction(0.55, 1.25),
    rotation_matrix([0.05, 0.4, 0.0]),
    np.linspace(0, 1, 30),
)
views = [
    ("(a) The global frame", [np.eye(3)]),
    ("(b) A sub-array's frame", [tilt]),
    ("(c) Both, across one path", [np.eye(3), tilt]),
]
for i, (title, frames) in enumerate(views):
    ax = figure.add_subplot(
        1, 3, i + 1, projection="3d", proj_type="ortho", title=title
    )
    arrow(ax, np.zeros(3), ray, "", plots.INK)
    ax.text(*(0.5 * ray + [0, 0, 0.08]), r"$\rho$")
    for frame in frames:
        mark, color = (r"\tilde", plots.RED) if frame is tilt else ("", plots.BLUE)
        up, around = local_angles(frame, ray)
        for vector, name in zip(
            spherical_basis(up, around), (r"\theta", r"\phi"), strict=True
        ):
            arrow(ax, ray, 0.42 * frame @ vector, f"$e_{{{mark} {name}}}$", color)
        if len(frames) == 1:
            for axis, name in zip(frame.T, "xyz", strict=True):
                arrow(ax, np.zeros(3), axis, f"${mark} {name}$", plots.GREY)
            for name, curve in [
                (r"\theta", direction(up * arc, around)),
                (r"\phi", direction(0, around * arc)),
            ]:
                ax.plot(*(0.45 * frame @ curve.T), color=color, lw=1)
                ax.text(
                    *(0.6 * frame @ curve[15]),
                    f"${mark} {name}$",
                    color=color,
                    va="center",
                )
            ax.plot(
                *np.transpose([[0, 0, 0], 0.7 * frame @ direction(0, around)]),
                ":",
                color=plots.GREY,
            )
        else:
            ring = np.transpose(spherical_basis(up, around)) @ [
                np.cos(2 * np.pi * arc),
                np.sin(2 * np.pi * arc),
            ]
            ax.plot(*(ray[:, None] + 0.42 * frame @ ring), color=plots.GREY, lw=0.6)
    ax.set(xlim=(-0.2, 1.1), ylim=(-0.1, 1.2), zlim=(-0.25, 1.05))
    ax.set_box_aspect((1, 1, 1), zoom=1.15)
    ax.view_init(16, 32)
    ax.axis("off")
plt.show()

# %% [markdown]
# *Figure 2. One path, and the spherical basis that each frame gives it.*

# %%
e_theta, e_phi = spherical_basis(theta, phi)
step = 1e-6
by_theta = (direction(theta + step, phi) - direction(theta - step, phi)) / (2 * step)
by_phi = (direction(theta, phi + step) - direction(theta, phi - step)) / (2 * step)
check("(9a) is minus the derivative", e_theta, -by_theta, within=1e-8)
check(
    "(9b) is the derivative over cos θ",
    e_phi,
    by_phi / np.cos(theta)[:, None],
    within=1e-8,
)

# %% [markdown]
# ## The field that is sent
#
# In its own frame an antenna's field is a fixed mix of its own two vectors:
#
# $$ \tilde p^t = F_{\tilde\theta}\, e_{\tilde\theta} + F_{\tilde\phi}\, e_{\tilde\phi}. \tag{10} $$
#
# The paper takes vertical polarization, $(F_{\tilde\theta}, F_{\tilde\phi}) = (1, 0)$. An element with slant $s$
# has $(\cos s, \sin s)$. To compare sub-arrays we need one common frame, so turn the field by $R$ and
# project it on the global pair:
#
# $$
# \begin{bmatrix} F_\theta \cr F_\phi \end{bmatrix} =
# \begin{bmatrix} e_\theta^T R\, e_{\tilde\theta} & e_\theta^T R\, e_{\tilde\phi} \cr e_\phi^T R\, e_{\tilde\theta} & e_\phi^T R\, e_{\tilde\phi} \end{bmatrix}
# \begin{bmatrix} F_{\tilde\theta} \cr F_{\tilde\phi} \end{bmatrix}, \tag{11}
# $$
#
# $$ p^t = F_\theta\, e_\theta + F_\phi\, e_\phi. \tag{12} $$
#
# Both pairs span the same plane, so the matrix in (11) is a plain rotation, as Figure 2(c) shows. Nothing
# is lost in the projection, and $p^t$ must be simply $R\,\tilde p^t$.

# %%
own = spherical_basis(*local)
matrix = np.array(
    [[np.vecdot(e, turn.apply(f)) for f in own] for e in (e_theta, e_phi)]
)
check("(11) is a rotation", np.linalg.det(matrix.transpose(2, 0, 1)), 1)
sent = transmit_polarization(R, rho, sixdma.Element(slant_deg=45))
check(
    "(10) to (12) turn the local field",
    sent,
    turn.apply((own[0] + own[1]) / np.sqrt(2)),
)

# %% [markdown]
# ## The field that is received
#
# The user's antenna, and every reflection on the way, respond to one direction of field, $p^r$. Only the
# part of $p^t$ along it gets through:
#
# $$ A_P = (p^t)^T p^r. \tag{13} $$
#
# For linear polarizations this is the cosine of the angle between them. Its sign is real physics: a
# flipped field arrives in opposite phase. A complex $p^r$ describes circular or elliptical reception.

# %%
roll = np.linspace(-np.pi, np.pi, 25)
rolled = rotation_matrix(roll[:, None] * [0, 1, 0])  # about the path itself
A_P = polarization_gain(rolled, np.array([0.0, 1, 0]), np.array([0.0, 0, -1]))
check("(13) is the cosine of the roll", A_P, np.cos(roll))

# %% [markdown]
# ## The whole channel
#
# Each term of (6) now gets the weight $A_E A_P$, which depends on the path and the sub-array, but not on
# the antenna within it. Put the weights in an $N \times L$ matrix $A_k$, and repeat each row $M$ times:
#
# $$ h_k = \big( (A_k \otimes \mathbf 1_M) \odot G_k^H \big)\, \Sigma_k \mathbf 1. \tag{14} $$

# %%
paths, centers = scenario.draw(), rng.uniform(-2, 2, (4, 3))
rays, receivers, frames = paths.directions[0], paths.polarizations[0], R[:4, None]
A = pattern_gain(frames, rays) * polarization_gain(frames, rays, receivers)
t = antenna_positions(centers, angles[:4], scenario.offsets).reshape(-1, 3)
by_hand = (
    np.kron(A, np.ones((4, 1))) * np.exp(-2j * np.pi * t @ rays.T)
) @ paths.gains[0]
check(
    "(14) is the package's channel",
    sixdma.channel(paths, centers, angles[:4], scenario.offsets)[0],
    by_hand,
)

# %% [markdown]
# The package's tests go further, and compare this channel with one that a ray tracer computed.
#
# ## What it means for a designer
#
# A dipole's pattern is broad, so a small tilt changes $A_E$ very little. $A_P$ is a cosine too, but a
# random receiver often sits on its steep flank. Polarization also gives each path a sign, so a model
# without it gets the *phases* wrong, and with them the beams.
# [A later chapter](unpolarized.ipynb) measures what that costs.
#
# ## Exercises
#
# **1.** Show that a circularly polarized receiver gets half the power, however the antenna is rolled.

# %% tags=["solution"]
# The two parts of the field arrive in quadrature: |cos + j sin|² / 2.
circular = np.array([1j, 0, 1]) / np.sqrt(2)
check(
    "Half the power",
    abs(polarization_gain(rolled, np.array([0.0, 1, 0]), circular)) ** 2,
    0.5,
)

# %% [markdown]
# **2.** Base stations often pair elements with slants of $+45°$ and $-45°$. Show that between them they
# reach every receiver, in every orientation.

# %% tags=["solution"]
# Their fields are an orthonormal basis of the plane across the path.
slant = rng.uniform(0, 2 * np.pi, (100, 1))
receiver = np.cos(slant) * e_theta + np.sin(slant) * e_phi
pair = [
    polarization_gain(R, rho, receiver, sixdma.Element(slant_deg=s)) for s in (45, -45)
]
check("The two powers add to 1", pair[0] ** 2 + pair[1] ** 2, 1)
