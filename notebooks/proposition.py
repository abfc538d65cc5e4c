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
# The path weight $A_E A_P$ of [the last chapter](polarization.ipynb) needs an arcsine, an
# arctangent and a change of coordinates. That is hard to think about and slow to compute. It is
# also hard to differentiate, which we shall soon have to do. The paper's Proposition 1 shows that
# all the angles cancel, and that a single inner product is left. This chapter first shows why, and
# then proves it.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma import Paths
from sixdma.teaching import exercises
from sixdma.teaching.example import paths, scenario
from sixdma.reference import antenna_positions, field_response, rotation

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
from scipy.optimize import minimize

import sixdma
from sixdma.model import elements
from sixdma.model.geometry import direction, rotation_matrix, spherical_basis
from sixdma import widgets
from sixdma.plots import GREY, INK, WIDTH
from sixdma.plots.things import ANTENNA, FIELD, PATTERN, PROJECTION, rod
from sixdma.teaching.sketch import arc, arrow, canvas, label, line
from sixdma.teaching.notebook import begin, check, show
from sixdma.reference import path_weight

begin()
rng = np.random.default_rng(4)
default = sixdma.Scenario()

# %% [markdown]
# ## The dipole as the user sees it
#
# Stand far along the path, and look back at the dipole. If it is at right angles to your line of
# sight, you see its full length. If it is tilted towards you, it looks shorter. If it points
# straight at you, you see only a dot. What you see is like the dipole's shadow on a screen. It is
# the **projection** of the dipole on the plane across the path.

# %% tags=["hide-input"]
figure, ax = canvas(3.1)
axis = np.exp(1j * np.radians(58))
arrow(ax, 0j, 2.1 + 0j)
rod(ax, [-0.5 * axis, 0.5 * axis], width=6)
line(ax, [-1.05j, 1.15j], GREY, "--")
(
    arrow(ax, 0j, axis, ANTENNA, 1.5),
    arrow(ax, 0j, 1j * axis.imag, PATTERN, 2.6),
    arrow(ax, 0j, -1j * axis.imag, FIELD, 2.6),
)
line(ax, [1j * axis.imag, axis, axis.real], GREY, ":")
arrow(ax, 0j, axis.real + 0j, GREY, 2.6)
label(ax, 0.14 + 0.5j, r"$\tilde\theta$")
(
    label(ax, axis + 0.42 + 0.08j, "The axis $a$", ANTENNA),
    label(ax, 1.65 + 0.14j, r"The path $\rho$"),
)
label(ax, 0.62 - 0.15j, r"Along it: $a^T\rho$", GREY)
label(ax, -0.72 + 0.5j, "Its projection,\nof length " r"$\cos\tilde\theta$", PATTERN)
label(ax, -0.72 - 0.75j, "The field: the\nreversed projection", FIELD)
label(ax, 0.86 - 0.98j, "The plane across the path", GREY, fontsize=10)
line(ax, [-1.45 - 1.1j, 2.2 + 1.15j], alpha=0)
arc(ax, 0j, 0.36, np.angle(axis), np.pi / 2, INK)
show(
    figure,
    "The antenna's axis splits into a component along the path and a projection across it. The projection's length gives the pattern, and its direction gives the polarization.",
    "A tilted red rod with an arrow along its axis, with dotted lines that project it on a horizontal path and on the vertical plane across the path. A pink arrow as long as that projection points the opposite way.",
)

# %% [markdown]
# Write $a = R e_3$ for the antenna's axis. Its component along the path is $(a^T\rho)\,\rho$.
# Subtract that, and the projection is what remains:
#
# $$ a - (a^T\rho)\,\rho = (I - \rho\rho^T)\, a. $$
#
# The matrix $I - \rho\rho^T$ does this to any vector, and is called a *projection matrix*. Now
# compare with the last chapter. The path is at an angle $\tilde\theta$ to the antenna's horizon, so
# the projection's length is $\cos\tilde\theta$. Apart from the constant $\sqrt{3/2}$, that is the
# pattern $A_E$. The projection points to the antenna's north, which is opposite to its south,
# $e_{\tilde\theta}$. So, reversed and scaled to unit length, it is the polarization $p^t$. The last
# chapter split one vector into a length and a direction, and then multiplied them again. The
# product should be just the reversed projection.
#
# Try it on the running example, with an upright sub-array and user 2's second path. It leaves at an
# elevation of $30°$, and its receiver is slanted by $-30°$. By the last chapter's steps,
# $A_E = \sqrt{3/2}\,\cos 30°$ and $A_P = \cos 30°$, so the path weight is $\tfrac34\sqrt{3/2}$.
#
# By the new route, we need the inner product of the reversed projection with $p^r$. Since $p^r$ lies
# across the path, the component of $a$ that we subtracted adds nothing to that product, which is
# therefore simply $-a^T p^r$. With $a = e_3$ this is minus the vertical component of $p^r$. The
# component of $p^r$ along $e_\theta$ is $\cos 30°$, and the vertical component of $e_\theta$ is
# $-\cos 30°$. So we get $\tfrac34$ again, times the same constant.
#
# ## The statement
#
# The axis has unit length, so by Pythagoras' theorem the length of its projection is
#
# $$ \cos\tilde\theta = \sqrt{1 - (a^T\rho)^2}. $$
#
# We write $\cos\tilde\theta$ as a short name for this square root: no angle has to be computed.
# **Proposition 1** says that, for $\kappa = 2$ and vertical polarization,
#
# $$ \begin{aligned} A_E &= \sqrt{3/2}\; \cos\tilde\theta, \cr A_P &= \frac{a^T(\rho\rho^T - I)\, p^r}{\cos\tilde\theta}. \end{aligned} \tag{32} $$
#
# In the product, $\cos\tilde\theta$ cancels. So gather everything about a path that does not depend
# on the pose into one vector, which we call the path's **coupling**:
#
# $$ q = \sqrt{3/2}\;\sigma\, (\rho\rho^T - I)\, p^r. $$
#
# The name *coupling* has nothing to do with *mutual coupling*, in which neighbouring antennas
# disturb each other.
#
# For a $p^r$ that lies across its path, as ours do, $\rho^T p^r = 0$, and this is just
# $-\sqrt{3/2}\;\sigma\, p^r$. We keep the matrix, as the paper does. Then $p^r$ may also be the
# axis of a physical receiving dipole, which need not lie across the path. User $k$'s channel at
# antenna $m$ of sub-array $n$ is now
#
# $$ [h_k]_{m,n} = \sum_l\, (a_n^T q_{k,l})\; e^{-j 2\pi\, t_{m,n}^T \rho_{k,l}}. \tag{33} $$
#
# ## The proof
#
# **Step 1: replace the angles by components.** Let $(x, y, z) = R^T\rho$ be the path in local
# coordinates. Its last entry is $z = e_3^T R^T\rho = a^T\rho$. By (8), $z$ is the sine of the
# elevation. The cosine of an elevation is never negative, so it is $\sqrt{1 - z^2}$, as stated
# above. The path is a unit vector, so this also equals $\sqrt{x^2 + y^2}$. Hence $(x, y)$ is a
# vector of length $\cos\tilde\theta$, at the angle $\tilde\phi$. Together,
#
# $$ \begin{aligned} \sin\tilde\theta &= z, \cr \cos\tilde\theta &= \sqrt{1 - z^2}, \cr \sin\tilde\phi &= y / \cos\tilde\theta, \cr \cos\tilde\phi &= x / \cos\tilde\theta. \end{aligned} \tag{38} $$
#
# **Step 2: the pattern.** Take the square root of (7), with $\kappa = 2$, and put that cosine into
# it. This is the first half of (32):
#
# $$ \begin{aligned} A_E &= \sqrt{3/2}\; \cos\tilde\theta \cr &= \sqrt{3/2}\; \sqrt{1 - (a^T\rho)^2}. \end{aligned} \tag{39} $$
#
# **Step 3: the field in local coordinates.** It points to the antenna's own south. Put (38) into
# (9):
#
# $$ \begin{aligned} e_{\tilde\theta} &= \begin{bmatrix} z x / \cos\tilde\theta \cr z y / \cos\tilde\theta \cr -\cos\tilde\theta \end{bmatrix} \cr &= \frac{z\, R^T\rho - e_3}{\cos\tilde\theta}. \end{aligned} \tag{40} $$
#
# For the second form, use $\cos^2\tilde\theta = 1 - z^2$ to write the last entry as
# $(z^2 - 1)/\cos\tilde\theta$. All three entries then have the same denominator. Their numerators
# are $z$ times $(x, y, z)$, with an extra $-1$ in the last.
#
# **Step 4: the field in global coordinates.** Multiply (40) by $R$. Since $R R^T = I$ and
# $R e_3 = a$, this gives $(z\rho - a)/\cos\tilde\theta$. Equations (11) and (12) then keep only its
# components along $e_\theta$ and $e_\phi$, and so remove any component along the path. There is none
# to remove, since $\rho^T(z\rho - a) = z - z = 0$. With $z = \rho^T a$,
#
# $$ p^t = \frac{z\rho - a}{\cos\tilde\theta} = \frac{(\rho\rho^T - I)\, a}{\cos\tilde\theta}. \tag{41} $$
#
# This is the reversed projection, scaled to unit length, as in the drawing.
#
# **Step 5: the receiver.** By (13), take the inner product with $p^r$. The matrix $\rho\rho^T - I$
# is its own transpose, so we get the second half of (32):
#
# $$ A_P = \frac{a^T(\rho\rho^T - I)\, p^r}{\cos\tilde\theta}. \tag{42} $$
#
# **Step 6: multiply.** The $\cos\tilde\theta$ of (39) cancels that of (42), so
# $\sigma A_E A_P = a^T q$, and (14) becomes (33). We divided by $\cos\tilde\theta$, which is zero
# for a path along the axis, so that case must be checked separately. There the pattern is zero, and
# so is the projection. Both sides are zero, and (33) holds there too. ∎
#
# Each step is checked below against the package's code for (7) to (13), for random paths and
# orientations.

# %% tags=["hide-input"]
R, draw = rotation_matrix(rng.uniform(-np.pi, np.pi, (24, 3))), default.draw()
rho, p = draw.directions.reshape(-1, 3), draw.polarizations.reshape(-1, 3)
x, y, z = np.einsum("pij,pi->jp", R, rho)
a, cos_theta = R[:, :, 2], np.sqrt(1 - z**2)
theta, phi = elements.local_angles(R, rho)
check(
    "(38)",
    [z, cos_theta, y / cos_theta, x / cos_theta],
    [np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)],
)
check("(39)", np.sqrt(1.5) * cos_theta, elements.pattern_gain(R, rho))
check(
    "(40)",
    np.c_[z * x / cos_theta, z * y / cos_theta, -cos_theta],
    spherical_basis(theta, phi)[0],
)
reversed_projection = z[:, None] * rho - a
check(
    "(41)",
    reversed_projection / cos_theta[:, None],
    elements.transmit_polarization(R, rho),
)
check(
    "(42)",
    (reversed_projection * p).sum(axis=1) / cos_theta,
    elements.polarization_gain(R, rho, p),
)

# %% [markdown]
# ## The channel in a few lines
#
# The couplings come first, for all users and paths at once. We need not build the matrix
# $\rho\rho^T$, because $\rho\rho^T p^r$ is the vector $\rho$ times the number $\rho^T p^r$. In
# NumPy, the index `[..., None]` adds a dimension of length one, so that one number can multiply a
# whole vector.
#
# Note that $q$ contains the path's gain. So $a^T q$ is not the path weight $A_E A_P$ alone, but
# $\sigma A_E A_P$: the gain times the path weight. The code below calls this whole product a
# `weight`, for short. Neither of them is an antenna's weight $w_m$, which belongs to the
# beamformer.


# %%
def couplings(paths: Paths) -> Array:
    """The vector q of each path: its weight at a dipole is q · axis. (K, L, 3)"""
    rho, receivers = paths.directions, paths.polarizations
    along = (rho * receivers).sum(axis=-1, keepdims=True)
    return np.sqrt(1.5) * paths.gains[..., None] * (along * rho - receivers)


# %% [markdown]
# Next comes (33), for one sub-array. Its axis $a$ is the third column of $R$. One matrix product
# gives $a^T q$ for every path: this is the gain times the path weight. Each antenna multiplies it
# by its own phase factor, which is the conjugate of the field response (5). Then we sum over the
# paths.


# %%
def subarray_channel(
    paths: Paths, center: Array, angles: Array, offsets: Array
) -> Array:
    """(33): each user's channel at one sub-array's antennas. (K, M)"""
    weights = couplings(paths) @ rotation(angles)[:, 2]
    waves = field_response(antenna_positions(center, angles, offsets), paths.directions)
    return (weights[..., None] * waves.conj()).sum(axis=1)


# %% [markdown]
# The whole channel has one such block of $M$ columns for each sub-array, side by side.


# %%
def channel(paths: Paths, centers: Array, angles: Array, offsets: Array) -> Array:
    """All the sub-arrays side by side, with h_k as row k. (K, N·M)"""
    poses = zip(centers, angles, strict=True)
    return np.hstack([subarray_channel(paths, c, r, offsets) for c, r in poses])


# %%
h = channel(paths, scenario.home, np.zeros((2, 3)), scenario.offsets)
print((h / np.sqrt(scenario.noise_mw)).round(2))

# %% [markdown]
# The first row is the channel that the last chapter found for user 1. From here on, `channel` is all
# that we need of the physics.

# %% tags=["hide-input"]
angles = rng.uniform(-np.pi, np.pi, 3)
step_weights = [path_weight(angles, *each) for each in zip(rho, p, strict=True)]
check(
    "(32): the coupling times the axis is the gain times the path weight",
    couplings(draw).reshape(-1, 3) @ rotation(angles)[:, 2],
    draw.gains.ravel() * step_weights,
)
poses = rng.uniform(-2, 2, (2, 4, 3))
oblique = Paths(
    draw.directions, draw.gains, draw.polarizations + 0.3j * draw.directions
)  # not across the path
check(
    "(33) equals the package's (14)",
    channel(oblique, *poses, default.offsets),
    sixdma.channel(oblique, *poses, default.offsets),
)

# %% [markdown]
# ## Why the product is better than its factors
#
# Tilt the antenna so that its axis passes close to a path, and watch the projection. It shrinks,
# rotates, and grows again on the other side. The nearer the axis comes to the path, the faster the
# projection rotates. If the axis goes exactly through the path, the projection shrinks to zero and
# then grows in the opposite direction. Its *direction* jumps, and so does $A_P$. But the projection
# itself moves smoothly through zero.

# %% tags=["hide-input"]
tilt = np.linspace(-60, 60, 240)
frames = rotation_matrix(np.radians(tilt)[:, None] * [0, 1, 0])
figure, axes = plt.subplots(3, 2, figsize=(WIDTH, 5.4), height_ratios=[0.8, 1.2, 1])
for (top, middle, bottom), miss in zip(axes.T, (15, 0), strict=True):
    ray = direction(np.radians(90 - miss), np.pi / 2)
    for each in frames[10::31, :, 2]:
        projection = each - (each @ ray) * ray
        arrow(
            top,
            0j,
            complex(projection[0], projection @ np.cross([1, 0, 0], ray)),
            PATTERN,
            1.3,
        )
    line(top, 0j, INK, "o")
    top.set(
        aspect="equal",
        xlim=(-0.95, 0.95),
        ylim=(-0.2, 0.4),
        title=f"It misses by {miss}°" if miss else "It goes through the path",
    )
    top.axis("off")
    A_E, A_P = (
        elements.pattern_gain(frames, ray),
        elements.polarization_gain(frames, ray, np.array([-1.0, 0, 0])),
    )
    middle.plot(tilt, A_E, color=PATTERN, lw=3.5, label="Pattern $A_E$")
    middle.plot(tilt, A_P, color=PROJECTION, label="Polarization $A_P$")
    bottom.plot(tilt, A_E * A_P, color=INK, lw=2.2, label="Their product")
    middle.set(ylim=(-1.2, 1.2), xticklabels=[])
    bottom.set(ylim=(-1.2, 1.2), xlabel="Roll β (degrees)")
axes[1, 0].set_ylabel("The factors"), axes[2, 0].set_ylabel("The product")
figure.legend(
    handles=[*middle.lines, *bottom.lines], loc="outside lower center", ncols=3
)
show(
    figure,
    "The sub-array rolls, and its axis passes a path that leaves almost straight up, to a horizontal receiver. At the top are the projections of the axis, as the user sees them. When the axis goes through the path, $A_P$ jumps, and the slope of $A_E$ jumps. Their product is the same smooth curve in both columns.",
    "Two columns of three panels. On the left, the projections spread around a dot and both factors are smooth. On the right, the projections lie on one line, the polarization factor jumps from minus one to one, and the pattern has a sharp dip. The products beneath are identical.",
)

# %% [markdown]
# In the widget, the path is horizontal. The grey disc is the plane across it. On the disc, the
# orange arrow is the projection of the dipole's axis, and the pink arrow is the field. The receiver
# is upright, and its $p^r$ points south, which is down. The green arrow is $A_P\, p^r$. It depends
# only on the field's direction, so it can be long even when the field is weak. The first slider
# sets the tilt as seen from the side. With a sideways tilt too, the angle between the axis and the
# path is different, and the widget gives it under the pictures.

# %% tags=["remove-input"]
widgets.shadow()

# %% [markdown]
# ## What it means for a designer
#
# The field $(\rho\rho^T - I)\,a$ can also be written $\rho \times (\rho \times a)$, which is the
# textbook field of a short dipole along $a$. So the paper's cosine pattern with vertical
# polarization is exactly that antenna, and not an approximation to it.
#
# Two things follow. First, the path weight is *linear* in the axis. It has one broad maximum, so it
# changes slowly as the sub-array rotates, and its derivative is simple. Second, a program should
# compute the product, and never the two factors. Dividing by $\cos\tilde\theta$ fails for a path
# along the axis, although nothing is physically wrong there.
#
# ## Summary
#
# - A dipole's field is the reversed projection of its own axis. The length of the projection gives
#   the pattern, and its direction gives the polarization.
# - So each path has a fixed coupling $q$, and contributes $a^T q$ times its phase factor.
# - Position enters (33) only through the phases. Orientation enters through the axis, and also
#   through the antennas' positions.
#
# **Further reading.** The proof follows the appendix of {cite:t}`zhang2024`, and adds the picture of
# a projection. For rotated fields in general, see Sionna RT's primer {cite:p}`sionnaem`.
#
# ## Exercises
#
# **1.** A sub-array has a single antenna, at its centre. It is rotated by a yaw, with no pitch or
# roll. What happens to the channel?
#
# <details class="solution"><summary>Solution</summary>
#
# Nothing. Yaw is a rotation about the vertical, so the axis stays $e_3$, and the antenna stays where
# it is. Neither factor of (33) changes. With several antennas a yaw does change the channel, but
# only because it moves them to new positions.
#
# </details>

# %% tags=["solution"]
center, alone = scenario.home[0], np.zeros((1, 3))
before = subarray_channel(paths, center, np.zeros(3), alone)
check(
    "A yaw changes nothing",
    subarray_channel(paths, center, np.array([0, 0, 0.7]), alone),
    before,
)

# %% [markdown]
# **2.** There is one path, with a linear receiver that lies across it. The sub-array may rotate
# freely. Which axis is best? Now let the path have an elevation of $30°$, and its receiver a slant
# of $60°$. The axis may tilt in any direction, but by at most $20°$ from the vertical. Give the
# largest magnitude $|A_E A_P|$ of the path weight.

# %% tags=["answer"]
exercises.check_number("proposition-best-weight", ...)  # the magnitude, with no unit

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The receiver lies across the path, so $\rho^T p^r = 0$, and the path weight is
# $-\sqrt{3/2}\; a^T p^r$. An inner product of two unit vectors has its largest magnitude when they
# are parallel. So put the dipole along $p^r$, in either direction, and the path weight has the
# magnitude $\sqrt{3/2}$, or about 1.22. This one choice puts the path on the antenna's horizon
# *and* matches the polarization.
#
# With a limited tilt, bring the axis as near to the line of $p^r$ as possible. The vertical
# component of $p^r$ has the magnitude $\cos 60° \cos 30° = 0.433$, so that line is $64.3°$ from the
# vertical. A tilt of $20°$ towards it leaves $44.3°$. The magnitude is then
# $\sqrt{3/2}\,\cos 44.3°$, or about 0.876.
#
# </details>

# %% tags=["solution"]
found = minimize(
    lambda r: -abs(path_weight(r, rho[0], p[0])), [0.1, 0.2, 0.3], tol=1e-12
)
check(
    "With free rotation, a search finds the path weight √(3/2)",
    -found.fun,
    np.sqrt(1.5),
    within=1e-8,
)
check(
    "Its axis lies along the receiver",
    abs(rotation(found.x)[:, 2] @ p[0]),
    1,
    within=1e-8,
)
ray, (south, east) = direction(np.pi / 6, 1.0), spherical_basis(np.pi / 6, 1.0)
slanted = np.cos(np.pi / 3) * south + np.sin(np.pi / 3) * east
# The roll tilts the axis, and the yaw then sets the direction of the tilt.
settings = np.radians([[0, roll, yaw] for roll in (10, 20) for yaw in range(360)])
limited = max(abs(path_weight(r, ray, slanted)) for r in settings)
check(
    f"With a limited tilt, a search finds {limited:.3f}",
    limited,
    exercises.answer("proposition-best-weight"),
    within=1e-4,
)

# %% [markdown]
# **3.** A single antenna at the origin may rotate freely, and its user has many paths. Which axis
# gives the most power? (Write the power as $a^T B a$, for a real symmetric matrix $B$.)
#
# <details class="solution"><summary>Solution</summary>
#
# At the origin every phase factor is 1, so $h = a^T \bar q$, with $\bar q$ the sum of the couplings.
# That vector is complex and $a$ is real, so we cannot simply make them parallel. The power is
#
# $$ |h|^2 = a^T \operatorname{Re}(\bar q\, \bar q^H)\, a. $$
#
# Over unit vectors, such a *quadratic form* is largest along the eigenvector of the largest
# eigenvalue, and that eigenvalue is the power. Geometrically, the paths add up to one elliptical
# polarization, and the dipole should lie along the major axis of the ellipse.
#
# </details>

# %% tags=["solution"]
total = couplings(draw)[0].sum(axis=0) / np.sqrt(default.noise_mw)
eigenvalue = np.linalg.eigvalsh(np.outer(total, total.conj()).real)[-1]


def loss(angles: Array) -> float:
    h = sixdma.channel(draw, np.zeros((1, 3)), [angles], alone)[0, 0]
    return -(abs(h) ** 2) / default.noise_mw


check(
    "A search finds the eigenvalue",
    -minimize(loss, [0.1, 0.2, 0.3], tol=1e-12).fun,
    eigenvalue,
    within=1e-8,
)

# %% [markdown]
# **4.** Does $\cos\tilde\theta$ still cancel for another exponent $\kappa$? Find how the product
# $A_E A_P$ behaves as the axis passes through the path.
#
# <details class="solution"><summary>Solution</summary>
#
# It does not. Now $A_E$ is proportional to $(\cos\tilde\theta)^{\kappa/2}$, while $A_P$ is still
# (42), and jumps from $-1$ to $1$ for a receiver in the plane in which the axis moves. Let $\beta$
# be the angle between the axis and the path. Near the path,
# $\cos\tilde\theta = |\sin\beta| \approx |\beta|$. So the product is proportional to
# $|\beta|^{\kappa/2}$, with the sign of $\beta$. It is continuous for every $\kappa > 0$. For
# $\kappa = 2$ it is a straight line, and for $\kappa > 2$ it is flat at the crossing. For
# $\kappa < 2$ it is infinitely steep there, which is a difficulty for a method that uses gradients.
#
# </details>

# %% tags=["solution"]
betas, up, across = (
    np.array([1e-3, 1e-5, -1e-5]),
    np.array([0.0, 0, 1]),
    np.array([-1.0, 0, 0]),
)
near = rotation_matrix(betas[:, None] * [0, 1, 0])
for kappa in (1, 2, 4):
    element = sixdma.Element("cosine", kappa)
    product = elements.pattern_gain(near, up, element) * elements.polarization_gain(
        near, up, across, element
    )
    expected = np.sign(betas) * abs(betas) ** (kappa / 2)
    check(f"The product for κ = {kappa}", product / expected, element.peak, within=1e-5)

# %% [markdown]
# **5.** When a user moves by a few wavelengths, the phases of its paths change completely, but their
# directions and strengths hardly change. A slow motor cannot follow the phases, so it is useful to
# know the *mean* power. Multiply each term of (33) by a phase factor of its own, with the phases
# independent and uniform from $0$ to $2\pi$. Write the mean of $|h|^2$ for each user, at a single
# dipole with the axis $a$. You may use `couplings`.


# %% tags=["exercise"]
def mean_channel_power(paths: Paths, axis: Array) -> Array:
    """Each user's |h|² at one dipole, averaged over the phases of its paths.

    axis : (3,), the dipole's unit vector a. Returns (K,).
    """
    ...  # write your code here


exercises.check(mean_channel_power)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Write $|h|^2 = h h^*$ as a double sum over two paths, $l$ and $l'$. What is the mean of a term with
# $l \ne l'$? You need no random numbers.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# In the double sum, a term with two different paths has a uniformly random phase, so its mean is
# zero. In a term with the same path twice, the phase factor cancels. So the paths' powers add:
#
# $$ \text{mean of } |h_k|^2 = \sum_l |a^T q_{k,l}|^2. $$
#
# The antenna's position has disappeared. Under this model, moving an antenna cannot raise the mean
# power, but rotating it can.
#
# </details>

# %% tags=["solution"]
exercises.solution("mean_channel_power")

# %% [markdown]
# **6.** Now choose one orientation for a long time. Find the unit axis $a$ that maximises the mean
# power of exercise 5, summed over all the users. The dipole may rotate freely. The axes $a$ and $-a$
# are equally good, so return the one whose last entry is positive. You may assume that there is
# exactly one such axis.


# %% tags=["exercise"]
def best_dipole_axis(paths: Paths) -> Array:
    """The unit axis with the largest sum of the users' mean powers.

    Returns (3,), real, with a positive last entry.
    """
    ...  # write your code here


exercises.check(best_dipole_axis)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# As in exercise 3, write the objective as $a^T B a$, with $B$ real and symmetric. This time each
# path adds a matrix of its own to $B$. The function `np.linalg.eigh` returns the eigenvalues in
# ascending order, and the eigenvectors as columns.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Since $a$ is real, $|a^T q|^2 = a^T q\, q^H a$. This number is real, so the imaginary part of
# $q\, q^H$ adds nothing to it. The objective is therefore $a^T B a$, with
#
# $$ B = \sum_k \sum_l \operatorname{Re}(q_{k,l}\, q_{k,l}^H). $$
#
# The best axis is the eigenvector of the largest eigenvalue of $B$. Exercise 3 added the couplings
# first, because their phases were known. Here we add their matrices, because the phases are random.
# [A later chapter](slow-motors.ipynb) also chooses poses without knowing the phases.
#
# </details>

# %% tags=["solution"]
exercises.solution("best_dipole_axis")
