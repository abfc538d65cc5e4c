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
# # Moving and rotating a sub-array
#
# Where is each antenna once its sub-array has been moved and turned? Everything later depends on the
# answer, which takes only matrix products.

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Rectangle
from scipy.spatial.transform import Rotation

import sixdma
from sixdma.model.geometry import antenna_positions, axis_rotation, rotation_matrix
from sixdma.presentation import plots, widgets
from sixdma.presentation.picture import draw_panel
from sixdma.presentation.teaching import begin, check, say

begin()
rng = np.random.default_rng(1)
scenario = sixdma.Scenario()

# %% tags=["remove-input"]
widgets.rotation()

# %% [markdown]
# ## The base station
#
# The antennas are grouped into $N$ sub-arrays of $M$. Each sub-array has one radio-frequency (RF) chain,
# one phase shifter per antenna, and motors that carry it as a rigid board. Its *pose* is a centre
# $c_n$ and three angles $r_n = (\alpha_n, \beta_n, \gamma_n)$: the six dimensions of the name 6DMA. The
# centre stays in a square of side $D$ in the $x$–$z$ plane, and each angle within $\pm\zeta$.

# %% tags=["hide-input"]
figure, (chain, panel) = plt.subplots(1, 2, figsize=(8.2, 3.6), width_ratios=[1.25, 1])
box = {
    "ha": "center",
    "va": "center",
    "bbox": {"boxstyle": "round", "fc": "white", "ec": plots.GREY},
}
chain.add_patch(Rectangle((0.9, -0.5), 1.7, 4, fc="#f3f3f3", ec=plots.GREY))
chain.text(1.75, 1.5, "Digital\nbeam-\nformer\n$W_D$", ha="center", va="center")
for n in range(4):
    chain.annotate(
        f"$s_{n + 1}$",
        (0.9, 3 - n),
        (0, 3 - n),
        va="center",
        arrowprops={"arrowstyle": "->"},
    )
    chain.plot([2.6, 4.6], [n, n], color=plots.INK, lw=1)
    chain.text(3.6, n, "RF", **box)
    chain.add_patch(Rectangle((6.7, n - 0.44), 1, 0.88, fc="#dcebf5", ec=plots.BLUE))
    chain.text(8, n, f"$c_{4 - n}, r_{4 - n}$", va="center")
    for y in n + np.linspace(-0.3, 0.3, 4):
        chain.plot([4.6, 5.3, 7.2], [n, y, y], color=plots.INK, lw=0.8)
        chain.plot(5.9, y, "o", mfc="white", color=plots.GREEN)
        chain.plot(7.2, y, "<", color=plots.RED)
chain.text(5.6, -0.85, "Phase shifters $W_A$", ha="center", color=plots.GREEN)
chain.set(
    title="From the users' streams to the antennas", xlim=(-0.2, 9.2), ylim=(-1, 3.6)
)
chain.axis("off")
draw_panel(panel, scenario, sixdma.solve(scenario, scenario.draw(), solver="joint"))
plt.show()

# %% [markdown]
# *Figure 1. The system. On the right, a solved design: each sub-array has left the middle of its dashed
# region, and has turned.*
#
# ## Three turns make one matrix
#
# A turn by $\alpha$ about $x$ leaves $x$ alone and mixes the other two coordinates. Turns about $y$ and
# $z$ do likewise:
#
# $$
# R_x = \begin{bmatrix} 1 & 0 & 0 \cr 0 & \cos\alpha & -\sin\alpha \cr 0 & \sin\alpha & \cos\alpha \end{bmatrix},\;
# R_y = \begin{bmatrix} \cos\beta & 0 & \sin\beta \cr 0 & 1 & 0 \cr -\sin\beta & 0 & \cos\beta \end{bmatrix},
# $$
#
# $$
# R_z = \begin{bmatrix} \cos\gamma & -\sin\gamma & 0 \cr \sin\gamma & \cos\gamma & 0 \cr 0 & 0 & 1 \end{bmatrix}.
# $$
#
# The sub-array turns first about the global $x$ axis, then about $y$, then about $z$. A matrix acts on
# what stands to its right, so the first turn is written last:
#
# $$ R = R_z(\gamma)\, R_y(\beta)\, R_x(\alpha). \tag{1} $$
#
# The columns of $R$ are the sub-array's own axes, seen from outside. They are orthonormal, so
# $R^{-1} = R^T$.

# %%
angles = rng.uniform(-np.pi, np.pi, (100, 3))
R = rotation_matrix(angles)
check("(1) agrees with SciPy", R, Rotation.from_euler("xyz", angles).as_matrix())
check("The transpose is the inverse", R.mT @ R, np.eye(3))

# %% [markdown]
# ## Why the order matters
#
# Turns about different axes do not commute. To second order, doing $\alpha$ before $\beta$ and doing it
# after differ by a further turn of $\alpha\beta$ about the third axis. The effect fades for small angles,
# but a motor controller with the wrong convention will miss by degrees.


# %%
def gap(alpha: float, beta: float) -> float:
    """The angle between the results of the two orders."""
    other = axis_rotation(0, alpha) @ axis_rotation(1, beta)
    return Rotation.from_matrix(rotation_matrix([alpha, beta, 0]) @ other.T).magnitude()


check("The orders differ by αβ", gap(1e-3, 2e-3), 1e-3 * 2e-3, within=1e-5)

# %% tags=["remove-input"]
limit = np.radians(scenario.rotation_deg)
say(
    f"With α and β both at the paper's limit of {scenario.rotation_deg:g}°, the two orders end {np.degrees(gap(limit, limit)):.1f}° apart."
)

# %% [markdown]
# ## Where the angles lock
#
# Changing $\gamma$ spins the board about the global $z$ axis. Changing $\beta$ spins it about $R_z e_2$,
# and changing $\alpha$ about its own first axis, $R e_1$. These three axes span a volume of $\cos\beta$.
# At $\beta = 90°$ the first and the last coincide: only $\alpha - \gamma$ matters, and one way of turning
# is out of reach. This is *gimbal lock*. With $\zeta$ below $90°$ it cannot happen.

# %%
axes = [
    R[:, :, 0],
    axis_rotation(2, angles[:, 2])[:, :, 1],
    np.tile([0, 0, 1], (100, 1)),
]
check(
    "The axes span cos β", np.linalg.det(np.stack(axes, axis=-1)), np.cos(angles[:, 1])
)
locked = rotation_matrix([[0.7, np.pi / 2, 0.4], [0.3, np.pi / 2, 0.0]])
check("At β = 90° only α − γ counts", locked[0], locked[1])

# %% [markdown]
# ## Placing the antennas
#
# Antenna $m$ sits at a fixed offset $\delta_m$ on its board. Turn the offset, then add the centre:
#
# $$ t_{m,n} = R_n \delta_m + c_n. \tag{2} $$
#
# All lengths in this book are in wavelengths.

# %%
centers = scenario.home + rng.uniform(-1, 1, (4, 3)) * [1, 0, 1]
t = antenna_positions(centers, angles[:4], scenario.offsets)
boards = [
    Rotation.from_euler("xyz", r).apply(scenario.offsets.copy()) for r in angles[:4]
]
check("(2) agrees with SciPy", t, boards + centers[:, None])

# %% [markdown]
# ## What it means for a designer
#
# Antennas closer than half a wavelength disturb each other, so the regions need room between them. Two
# neighbouring centres can each travel $D/2$ towards the other, and each board reaches half its diagonal
# beyond its centre. A pitch of $D + \tfrac12 + \text{diagonal}$ is therefore safe in every pose. The paper
# gives no layout, and this is the one we use.

# %% tags=["remove-input"]
say(
    f"At the defaults that is {scenario.pitch:.2f} wavelengths, or {scenario.pitch * scenario.wavelength_mm:.0f} mm at {scenario.carrier_ghz:g} GHz."
)

# %% [markdown]
# ## Exercises
#
# **1.** The antennas lie along the board's third axis, $R e_3$. How far from the vertical can that axis
# lean when every angle is within $\pm\zeta$?

# %% tags=["solution"]
# The last entry of R is cos α cos β, so the lean is arccos(cos² ζ), and γ adds nothing.
grid = np.stack(np.meshgrid(*[np.linspace(-limit, limit, 9)] * 3), axis=-1)
lean = np.arccos(rotation_matrix(grid)[..., 2, 2].min())
check(f"The lean is {np.degrees(lean):.1f}°", lean, np.arccos(np.cos(limit) ** 2))

# %% [markdown]
# **2.** Find a pose in which two antennas of different sub-arrays are exactly half a wavelength apart.
# You may use any angles.

# %% tags=["solution"]
# Push two neighbours together, and roll both by 45° so that their corners meet.
pair = scenario.home[[0, 2]] + [[1, 0, 0], [-1, 0, 0]]
t = antenna_positions(pair, np.radians([[0, 45, 0]] * 2), scenario.offsets)
check(
    "The gap is half a wavelength",
    np.linalg.norm(t[0, :, None] - t[1], axis=-1).min(),
    0.5,
)
