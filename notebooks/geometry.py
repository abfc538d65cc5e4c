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
# A user's signal depends on where each antenna is, to a small fraction of a wavelength, and on which
# way it points. But the motors do not move single antennas. They move whole sub-arrays. So our first
# task is to find the position of each antenna from the pose of its sub-array. You need only matrix
# products, and [the set-up](setup.ipynb) of the last chapter.

# %%
import numpy as np
from numpy import ndarray as Array

import sixdma
from sixdma.teaching import exercises
from sixdma.teaching.example import scenario

# %% tags=["hide-input"]
from scipy.spatial.transform import Rotation

from sixdma import widgets
from sixdma.plots.design import draw_panel
from sixdma.plots import GREY, INK
from sixdma.plots.things import AXES, sub_array
from sixdma.teaching.sketch import arc, arrow, canvas, face_on, label, line, view
from sixdma.teaching.notebook import begin, check, show

begin()
rng = np.random.default_rng(1)

# %% [markdown]
# ## A sub-array and its antennas
#
# The axes $x$ (across the panel), $y$ (out of it) and $z$ (up) never move. They are the **global
# coordinate system**, and we write $e_1$, $e_2$ and $e_3$ for the unit vectors along them. In its
# *initial pose*, a sub-array is parallel to the panel, and each of its antennas is vertical. Each
# antenna is a dipole, which has the shape of a short rod.
#
# Each sub-array also has a **local coordinate system**, whose origin is the sub-array's centre, and
# whose axes move and rotate with it. In the initial pose, the local axes are parallel to the global
# ones. Antenna $m$ is fixed to its sub-array, so its local coordinates never change. We call them
# its *offset*, $\delta_m$.
#
# The antennas form a **uniform planar array (UPA)**: a flat, rectangular grid with equal spacing.
# Here the spacing is half a wavelength. So the running example's two antennas have the offsets
# $(-\tfrac14, 0, 0)$ and $(\tfrac14, 0, 0)$. The default sub-array is a square of four, at
# $(\pm\tfrac14, 0, \pm\tfrac14)$. In code, vectors are the rows of an array.

# %%
print(scenario.offsets)

# %% [markdown]
# Moving is simple: if the centre is at $c$, the antenna is at $c + \delta_m$. Rotating needs more
# work.
#
# ## One rotation
#
# Look down on a sub-array from above, and rotate it anticlockwise by an angle $\gamma$ about the
# vertical.

# %% tags=["hide-input"]
figure, ax = canvas(2.9)
yaw = np.exp(1j * np.pi / 6)
pair = np.array([[-0.25, 0, 0], [0.25, 0, 0]])
sub_array(ax, face_on(0, 1, 0.4j), pair, 4, ghost=True)
sub_array(ax, face_on(0, yaw, 0.4j * yaw), pair, 4)
for unit, name, color in [(1 + 0j, "1", AXES[0]), (1j, "2", AXES[1])]:
    arrow(ax, 0j, unit, GREY, 1.2)
    label(ax, 1.1 * unit, f"$e_{name}$", GREY)
    arrow(ax, 0j, unit * yaw, color, 1.5)
    arc(ax, 0j, 0.62, np.angle(unit), np.angle(unit * yaw), INK)
    label(ax, 0.72 * unit * yaw**0.5, r"$\gamma$")
label(ax, yaw + 0.36 + 0.08j, r"$(\cos\gamma,\ \sin\gamma)$", AXES[0])
label(ax, 1j * yaw - 0.3 + 0.1j, r"$(-\sin\gamma,\ \cos\gamma)$", AXES[1])
label(ax, 0.27 - 0.17j, r"$\delta_2$", GREY)
line(ax, [-1.3 - 0.25j, 1.7 + 1.2j], alpha=0)
show(
    figure,
    "A sub-array rotated by $\\gamma = 30°$, from above. The short rods mark its antennas, which are vertical. Once we know where the two unit vectors go, we know where every point goes.",
    "Two grey unit vectors at right angles, and the same two in red and green, rotated by thirty degrees. A sub-array with two antennas rotates with them.",
)

# %% [markdown]
# The vector $e_1$ goes to $(\cos\gamma, \sin\gamma, 0)$. The vector $e_2$ stays $90°$ ahead of it,
# at $(-\sin\gamma, \cos\gamma, 0)$, and $e_3$ does not move. Any offset is a sum of multiples of
# these three, and the sub-array is rigid, so the rotated offset is the same sum of the three rotated
# vectors. That is what a matrix product computes, if we make them the columns of the matrix:
#
# $$ R_z(\gamma) = \begin{bmatrix} \cos\gamma & -\sin\gamma & 0 \cr \sin\gamma & \cos\gamma & 0 \cr 0 & 0 & 1 \end{bmatrix}. $$
#
# Try it on the running example. Its second sub-array has its centre at $(\tfrac32, 0, 0)$. A
# rotation by $30°$ takes the offset $(\tfrac14, 0, 0)$ to a quarter of the first column,
# $(\tfrac{\sqrt3}{8}, \tfrac18, 0)$. So that antenna is then at
# $(\tfrac32 + \tfrac{\sqrt3}{8}, \tfrac18, 0)$: an eighth of a wavelength out of the panel, towards
# the users.
#
# ## Three rotations
#
# A sub-array has a motor for each axis. A rotation by $\alpha$ about $x$ is called **pitch**: the
# sub-array faces up or down. A rotation by $\beta$ about $y$ is **roll**: it rotates in its own
# plane, like a steering wheel. The rotation by $\gamma$ about $z$ is **yaw**: it faces left or
# right. Together, the three are the **Euler angles** of the sub-array, and they describe any
# orientation. Each angle is positive in the direction in which the fingers of your right hand curl
# when its thumb points along the axis.

# %% tags=["hide-input"]
figure, axes = canvas(2.4, 1, 3)
square = sixdma.Scenario().offsets
for i, (ax, name) in enumerate(
    zip(axes, [r"Pitch $\alpha$", r"Roll $\beta$", r"Yaw $\gamma$"], strict=True)
):
    rotated = Rotation.from_rotvec(0.45 * np.eye(3)[i]).as_matrix()
    sub_array(ax, lambda points: view(points, 58, 18), square, ghost=True)
    sub_array(ax, lambda points, R=rotated: view(points @ R.T, 58, 18), square)
    for j, length in enumerate([0.75, 1.15, 0.72]):
        tip = view(length * np.eye(3)[j], 58, 18)
        arrow(ax, 0j, tip, INK if j == i else GREY, 2 if j == i else 0.8)
        label(ax, tip * 1.14, f"${'xyz'[j]}$", INK if j == i else GREY)
    ax.set(xlim=(-0.82, 0.82), ylim=(-0.7, 0.9))
    ax.set_title(name, fontsize=11)
show(
    figure,
    "The three rotations of a default sub-array, each about the global axis that is black. The pose before the rotation is dashed. Pitch and roll tilt the antennas, which are the red rods. Yaw moves them, but leaves them vertical.",
    "Three views of a square sub-array with four dipoles. It is tilted backwards, rotated in its own plane, and rotated about the vertical.",
)

# %% [markdown]
# The other two matrices are found in the same way. Pitch takes $e_2$ towards $e_3$. Roll takes $e_3$
# towards $e_1$, which is why its minus sign is in the lower corner:
#
# $$ R_x(\alpha) = \begin{bmatrix} 1 & 0 & 0 \cr 0 & \cos\alpha & -\sin\alpha \cr 0 & \sin\alpha & \cos\alpha \end{bmatrix}, $$
#
# $$ R_y(\beta) = \begin{bmatrix} \cos\beta & 0 & \sin\beta \cr 0 & 1 & 0 \cr -\sin\beta & 0 & \cos\beta \end{bmatrix}. $$
#
# The order of the rotations matters. Try it with a book: pitch it by a right angle, and then roll it
# by a right angle. If you roll it first, it ends in a different orientation. So we must agree on one
# order. The sub-array rotates first about the global $x$ axis, then about the global $y$ axis, and
# then about the global $z$ axis. A matrix acts on what is to its right, so the first rotation is
# written last. The whole **rotation matrix** is
#
# $$ R = R_z(\gamma)\, R_y(\beta)\, R_x(\alpha). \tag{1} $$
#
# In code, `angles` holds $\alpha$, $\beta$ and $\gamma$, in this order and in radians.


# %%
def rotation(angles: Array) -> Array:
    """(1): rotate by α about x, then by β about y, then by γ about z."""
    cos_a, cos_b, cos_g = np.cos(angles)
    sin_a, sin_b, sin_g = np.sin(angles)
    about_x = np.array([[1, 0, 0], [0, cos_a, -sin_a], [0, sin_a, cos_a]])
    about_y = np.array([[cos_b, 0, sin_b], [0, 1, 0], [-sin_b, 0, cos_b]])
    about_z = np.array([[cos_g, -sin_g, 0], [sin_g, cos_g, 0], [0, 0, 1]])
    return about_z @ about_y @ about_x


# %% tags=["hide-input"]
trials = rng.uniform(-np.pi, np.pi, (100, 3))
check(
    "(1) agrees with SciPy",
    [rotation(r) for r in trials],
    Rotation.from_euler("xyz", trials).as_matrix(),
)

# %% [markdown]
# We shall often use two facts about $R$.
#
# **Its columns are the local axes,** written in global coordinates. The third column, $R e_3$, is
# the local $z$ axis, which was vertical in the initial pose. That is the direction of every antenna
# of the sub-array, and we shall call it the *antenna's axis*, $a$.
#
# **Its transpose is its inverse.** The columns are unit vectors at right angles, so $R^T R = I$, the
# identity. While $R$ converts a direction from local to global coordinates, $R^T$ converts it from
# global to local coordinates.
#
# Here is a sub-array that you can rotate. Its matrix is (1). The grey axes are global, and the
# coloured ones are local. The small dashed sub-array has made the same three rotations in the other
# order. In every widget you can drag the round knobs, or select them with the Tab key and move them
# with the arrow keys. In a scene like this one, dragging the background moves your point of view.

# %% tags=["remove-input"]
widgets.rotation()

# %% [markdown]
# ## Placing the antennas
#
# We can now combine the two motions. Sub-array $n$ has its centre at $c_n$ and the Euler angles
# $r_n = (\alpha_n, \beta_n, \gamma_n)$, whose matrix is $R_n$. It rotates about its own centre. So
# rotate the offset first, and then add the centre. In global coordinates, antenna $m$ of sub-array
# $n$ is at
#
# $$ t_{m,n} = R_n \delta_m + c_n. \tag{2} $$
#
# In code the offsets are rows, and $R\delta$ written as a row is $\delta^T R^T$. So the code
# multiplies the offsets from the right, by the transpose of $R$.


# %%
def antenna_positions(center: Array, angles: Array, offsets: Array) -> Array:
    """(2): one sub-array's antenna positions, with a row for each. (M, 3)"""
    return offsets @ rotation(angles).T + center


# %% [markdown]
# Let us repeat the yaw of $30°$ with this function. `scenario.home` holds the centres of the
# sub-arrays in their initial poses.

# %%
yawed = np.radians([0, 0, 30])
print(antenna_positions(scenario.home[1], yawed, scenario.offsets).round(3))

# %% [markdown]
# The second row is the position that we found by hand.

# %% tags=["hide-input"]
check(
    "(2) gives the position that we found by hand",
    antenna_positions(scenario.home[1], yawed, scenario.offsets)[1],
    [1.5 + np.sqrt(3) / 8, 1 / 8, 0],
)
center, offsets = rng.normal(size=3), rng.normal(size=(5, 3))
check(
    "(2) agrees with SciPy",
    antenna_positions(center, trials[0], offsets),
    Rotation.from_euler("xyz", trials[0]).apply(offsets) + center,
)

# %% [markdown]
# ## How a point moves when an angle changes
#
# The algorithm will need to know what a *small* change in each angle does. We could differentiate
# the nine entries of (1), but there is a shorter way.
#
# When a body rotates about a unit vector $e$, a point at $t$ moves along a circle. It moves at right
# angles to both $e$ and $t$, and for each radian it travels as far as its distance from the axis.
# That is the *cross product* $e \times t$: a vector at right angles to both, whose length is the
# area of the parallelogram that they span. It points along your right thumb when your fingers curl
# from $e$ to $t$, so that $e_1 \times e_2 = e_3$.
#
# So for each angle we need only find its **rotation axis**: the unit vector about which the
# sub-array rotates when that angle changes and the other two stay fixed. We call the three axes
# $e_\alpha$, $e_\beta$ and $e_\gamma$.
#
# - **Yaw** is the last rotation, so changing $\gamma$ rotates the sub-array, in whatever pose it is,
#   about the vertical: $e_\gamma = e_3$.
# - **Roll** is a rotation about $e_2$. But the yaw comes after it, and rotates that axis together
#   with the sub-array. So $e_\beta = R_z e_2$, the second column of $R_z$.
# - **Pitch** is a rotation about $e_1$, and both later rotations act on that axis. So
#   $e_\alpha = R_z R_y e_1$. Pitch itself does not change $e_1$, so this is also $R e_1$, the first
#   column of $R$.

# %% tags=["hide-input"]
figure, ax = canvas(3.7)
pose, part = np.radians([15, 20, 30]), np.linspace(0, 1, 60)[:, None]
R, after_yaw = rotation(pose), rotation(pose * [0, 0, 1])


def seen(points: Array) -> Array:
    return view(points, 72, 22)


def circle(first: Array, second: Array, angle: float) -> Array:
    """An arc on the page, from the vector `first` towards the perpendicular `second`."""
    return seen(np.cos(angle * part) * first + np.sin(angle * part) * second)


e_1, e_2, e_3 = np.eye(3)
line(ax, circle(1.3 * e_1, 1.3 * e_2, 2 * np.pi), "#cccccc", lw=1, zorder=0)
label(ax, 1.12 + 0.56j, "Horizontal\nplane", GREY, fontsize=10)
sub_array(ax, lambda points: seen(points @ R.T), square, 4)
for unit, name in [(e_1, "$x$"), (e_2, "$y$")]:
    arrow(ax, 0j, seen(1.3 * unit), GREY, 0.8)
    label(ax, seen(1.3 * unit) * (1 + 0.1 / abs(seen(1.3 * unit))), name, GREY)
line(ax, [0, seen(1.3 * after_yaw[:, 0])], GREY, ":")
for first, second, angle, name in [
    (e_1, e_2, pose[2], r"$\gamma$"),
    (e_2, -e_1, pose[2], r"$\gamma$"),
    (after_yaw[:, 0], -e_3, pose[1], r"$\beta$"),
]:
    line(ax, circle(0.95 * first, 0.95 * second, angle), INK, lw=1)
    label(ax, circle(1.12 * first, 1.12 * second, angle / 2)[-1], name)
for axis, name, shift, color in [
    (1.3 * R[:, 0], r"$e_\alpha = R\,e_1$ (pitch)", -0.12j, AXES[0]),
    (1.3 * after_yaw[:, 1], r"$e_\beta = R_z e_2$ (roll)", 0.32 - 0.17j, AXES[1]),
    (1.1 * e_3, r"$e_\gamma = e_3$ (yaw)", 0.1j, AXES[2]),
]:
    arrow(ax, 0j, seen(axis), color, 2.2)
    label(ax, seen(axis) + shift, name, color)
line(ax, [-1.5 - 0.95j, 1.7 + 1.2j], alpha=0)
show(
    figure,
    "The three rotation axes, as thick arrows, for $\\alpha = 15°$, $\\beta = 20°$ and $\\gamma = 30°$. The yaw's axis is always vertical. The roll's axis is horizontal, at the angle $\\gamma$ from $y$. The pitch's axis is the local $x$ axis, so it lies in the sub-array, at the angle $\\beta$ below the horizontal.",
    "A tilted square sub-array with three thick arrows from its centre. One points straight up. One lies in the horizontal plane, rotated away from the y axis by gamma. The third lies in the sub-array: it is rotated away from the x axis by gamma, and then downwards by beta.",
)

# %% [markdown]
# In the initial pose the three axes are $e_1$, $e_2$ and $e_3$. In a general pose they are neither
# the global axes nor the local ones, and $e_\alpha$ is not perpendicular to $e_\gamma$. For any
# offset $\delta$, the derivative with respect to the pitch is
#
# $$ \frac{\partial (R\delta)}{\partial\alpha} = e_\alpha \times R\delta, $$
#
# and the derivatives with respect to $\beta$ and $\gamma$ have $e_\beta$ and $e_\gamma$ in place of
# $e_\alpha$.


# %%
def rotation_axes(angles: Array) -> Array:
    """The axes about which α, β and γ rotate the sub-array, as rows."""
    gamma = angles[2]
    return np.array(
        [rotation(angles)[:, 0], [-np.sin(gamma), np.cos(gamma), 0], [0, 0, 1]]
    )


# %% tags=["hide-input"]
r, steps = trials[0], 1e-6 * np.eye(3)
differences = [(rotation(r + e) - rotation(r - e)) @ offsets[0] / 2e-6 for e in steps]
check(
    "The rotation axes agree with a small change of each angle",
    np.cross(rotation_axes(r), rotation(r) @ offsets[0]),
    differences,
    within=1e-8,
)

# %% [markdown]
# ## The limits of the motors
#
# Each angle must stay between $-\zeta$ and $\zeta$, and we call $\zeta$ the **rotation range**. Each
# sub-array's centre must stay in its own **movable region**, a square of side $D$ in the plane of
# the panel. So a centre's $y$ is always zero, and although a 6DMA may use six dimensions, this one
# uses five. In the initial pose, a sub-array is at the centre of its region, and its three angles
# are zero.
#
# How far apart should the regions be? Antennas closer than half a wavelength disturb each other,
# which is called *mutual coupling*. Two neighbouring sub-arrays can each move $D/2$ towards the
# other. Call the distance between a sub-array's two furthest antennas its *diagonal*. No antenna is
# more than half of that from the sub-array's centre. So the antennas are far enough apart in every
# pose if the spacing of the regions' centres is
#
# $$ D + \text{diagonal} + \tfrac12. $$
#
# The paper gives no layout, and this is the one that we use. In the running example the spacing is
# $2 + \tfrac12 + \tfrac12 = 3$ wavelengths. The default sub-array's diagonal is $\sqrt{1/2}$, which
# gives about $3.21$. Here are the centres of the four default regions, in the order in which we
# number the sub-arrays: up the first column, and then up the second.

# %%
default = sixdma.Scenario()
print(default.home.round(2))

# %% tags=["hide-input"]
figure, ax = canvas(3.9)
ax.axis("on")
draw_panel(ax, default, sixdma.solve(default, default.draw(), solver="joint"))
ax.set_title("")
show(
    figure,
    f"The default panel from behind, with the sub-arrays in poses optimised for one draw. The regions' centres are {default.pitch:.2f} wavelengths apart, or {default.pitch * default.wavelength_mm:.0f} mm. Only a sub-array's centre has to stay inside its dashed square.",
    "Four dashed squares in a grid. In each, a small sub-array with four antennas has moved away from the centre and has rotated.",
)

# %% [markdown]
# ## What it means for a designer
#
# The whole panel is smaller than your hand, and no sub-array moves more than a centimetre each way
# along an axis. So the motors need only a short range, but they must be precise. The convention
# matters too: a controller that makes the same three rotations in another order has an error of
# several degrees, as the second exercise shows.
#
# ## Summary
#
# - A pose is a centre $c$ and three Euler angles, from which (1) gives the rotation matrix $R$.
# - An antenna with the local coordinates $\delta$ has the global coordinates $R\delta + c$, and
#   points along $a = R e_3$.
# - The derivative of $R\delta$ with respect to an angle is a cross product with that angle's
#   rotation axis.
# - Each centre stays in its movable region, and each angle within the rotation range.
#
# **Further reading.** SciPy's manual describes the many conventions for Euler angles
# {cite:p}`scipyrotation`; ours is its lower-case `"xyz"`. {cite:t}`shao2024` describe arrays that
# move in all six dimensions.
#
# ## Exercises
#
# **1.** Roll the running example's second sub-array by $90°$, from its initial pose. Where are its
# antennas, and which way do they point? To check your answer, give the $z$ coordinate of the second
# antenna, whose offset is $(\tfrac14, 0, 0)$, in wavelengths. Then give the $x$ component of the
# antenna's axis $a$.

# %% tags=["answer"]
exercises.check_number("geometry-height", ...)  # its z, in wavelengths
exercises.check_number("geometry-axis", ...)  # the x component of a

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# With $\beta = 90°$, the columns of $R_y$ are $-e_3$, $e_2$ and $e_1$. The offsets $\mp\tfrac14 e_1$
# become $\pm\tfrac14 e_3$, so the antennas are one above the other: the first at
# $(\tfrac32, 0, \tfrac14)$, and the second at $(\tfrac32, 0, -\tfrac14)$. Their axis is the third
# column, $e_1 = (1, 0, 0)$, so they are horizontal.
#
# </details>

# %% tags=["solution"]
rolled = np.radians([0, 90, 0])
positions = antenna_positions(scenario.home[1], rolled, scenario.offsets)
height = exercises.answer("geometry-height")
check("The positions", positions, [[1.5, 0, 0.25], [1.5, 0, height]])
check("The axis", rotation(rolled)[:, 2], [exercises.answer("geometry-axis"), 0, 0])

# %% [markdown]
# **2.** A controller rolls first and pitches second, with no yaw. For small $\alpha$ and $\beta$,
# where does it take $e_1$, compared with (1)? What is the angle between the two results, in degrees,
# when $\alpha$ and $\beta$ are both $20°$? The estimate for small angles is accurate enough.

# %% tags=["answer"]
exercises.check_number("geometry-order", ...)  # the angle, in degrees

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# In (1) the pitch does not change $e_1$, and the roll takes it to $(\cos\beta, 0, -\sin\beta)$. The
# controller's roll gives this same vector, and its pitch then takes it to
#
# $$ (\cos\beta,\ \sin\alpha\sin\beta,\ -\cos\alpha\sin\beta). $$
#
# For small angles the difference is $\alpha\beta$ along $y$, which is an unwanted yaw of
# $\alpha\beta$. An angle of $20°$ is about $0.35$ radians, so the error is about $0.12$ radians, or
# $7°$.
#
# </details>


# %% tags=["solution"]
def order_error(alpha: float, beta: float) -> float:
    """The sine of the angle between the two results for e₁."""
    wrong = rotation([alpha, 0, 0]) @ rotation([0, beta, 0])
    return np.linalg.norm(np.cross(wrong[:, 0], rotation([alpha, beta, 0])[:, 0]))


small = order_error(1e-3, 2e-3)
check("For small angles the error is αβ", small, 1e-3 * 2e-3, within=1e-5)
at_20 = np.degrees(np.arcsin(order_error(*np.radians([20, 20]))))
check(f"At 20° it is {at_20:.1f}°", at_20, exercises.answer("geometry-order"))

# %% [markdown]
# **3.** How far from the vertical can the antennas tilt, when each angle is within $\pm\zeta$? Give
# the largest tilt for $\zeta = 20°$, in degrees.

# %% tags=["answer"]
exercises.check_number("geometry-tilt", ...)  # the tilt, in degrees

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The cosine of the tilt is the height of the antenna's axis, which is the last entry of $R e_3$.
# Pitch takes $e_3$ to $(0, -\sin\alpha, \cos\alpha)$. Roll multiplies that height by $\cos\beta$,
# and yaw changes no height. So the cosine is $\cos\alpha\cos\beta$, and the largest tilt is
# $\arccos(\cos^2\zeta)$, or about $28°$. It is more than $\zeta$, because both pitch and roll tilt
# the axis. It is less than $2\zeta$, because they tilt it in different directions.
#
# </details>

# %% tags=["solution"]
limit = np.radians(scenario.rotation_deg)
settings = limit * (np.array([*np.ndindex(9, 9, 9)]) / 4 - 1)  # a grid over the range
tilt = np.degrees(max(np.arccos(rotation(r)[2, 2]) for r in settings))
check(f"The largest tilt is {tilt:.1f}°", tilt, exercises.answer("geometry-tilt"))

# %% [markdown]
# **4.** Put the three rotation axes in the rows of a matrix. Show that its determinant is
# $\cos\beta$. What goes wrong at $\beta = 90°$?
#
# <details class="solution"><summary>Solution</summary>
#
# The determinant is the volume, with a sign, of the slanted box that has the three vectors as its
# edges. That is the box's base times its height: $e_\alpha^T (e_\beta \times e_\gamma)$. Rotating
# all three by the same yaw does not change it, so take $\gamma = 0$. Then
# $e_\beta \times e_\gamma = e_2 \times e_3 = e_1$, and
# $e_\alpha = R_y e_1 = (\cos\beta, 0, -\sin\beta)$. Their inner product is $\cos\beta$.
#
# At $\beta = 90°$ the determinant is zero, because $e_\alpha = -e_\gamma$. Two motors then rotate
# the sub-array about the same line, and no small change of the angles can rotate it about the
# missing third direction. This is called *gimbal lock*. You can see it in the widget. With
# $\zeta = 20°$ we are far from it.
#
# </details>

# %% tags=["solution"]
determinants = [np.linalg.det(rotation_axes(r)) for r in trials]
check("The determinant is cos β", determinants, np.cos(trials[:, 1]))

# %% [markdown]
# **5.** Equation (2) converts local coordinates to global ones. Write the opposite conversion, for
# any points. It tells you where a user or an obstacle is, as seen from the sub-array. An antenna's
# radiation pattern is given in local coordinates, so channel models need a conversion of this kind.


# %% tags=["exercise"]
def local_coordinates(points: Array, center: Array, angles: Array) -> Array:
    """Some points in the local coordinate system of a sub-array with this pose.

    points : (count, 3), with a point's global coordinates in each row.
    center, angles : (3,). Returns (count, 3).
    """
    ...  # write your code here


exercises.check(local_coordinates)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Solve $t = R\delta + c$ for $\delta$, and remember that the inverse of $R$ is its transpose. Then
# write the result as a row. You can use `rotation`.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Undo the two steps of (2) in the opposite order. First subtract the centre, and then multiply by
# the inverse of $R$:
#
# $$ \delta = R^T (t - c). $$
#
# As a row, this is $(t - c)^T R$. So the code has no transpose.
#
# </details>

# %% tags=["solution"]
exercises.solution("local_coordinates")

# %% [markdown]
# **6.** Write the offsets of a UPA of any size, as most simulations of an array need them. It has
# `across` columns along $x$, with `up` antennas in each, along $z$. Neighbours are `spacing` apart,
# and the centre of the grid is at the origin. Number the antennas as we number the sub-arrays: start
# at the smallest $x$ and $z$, go up that column, and then go up the next.


# %% tags=["exercise"]
def upa_offsets(across: int, up: int, spacing: float) -> Array:
    """The offsets of a uniform planar array, with a row for each antenna.

    Returns (across * up, 3).
    """
    ...  # write your code here


exercises.check(upa_offsets)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The middle of the numbers $0, 1, \dots, n - 1$ is $(n - 1)/2$. Find the possible values of $x$ and
# of $z$ first. Then use two loops, with $z$ in the inner one.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Count from zero. Of $n$ antennas in a line, number $i$ is $i - (n - 1)/2$ spacings from the centre.
# This gives the values of $x$, with $n$ equal to `across`, and the values of $z$, with $n$ equal to
# `up`. Every pair of them is one antenna, and its $y$ is zero. `upa_offsets(2, 1, 0.5)` gives the
# offsets of the running example.
#
# </details>

# %% tags=["solution"]
exercises.solution("upa_offsets")

# %% [markdown]
# **7.** Write the inverse of `rotation`: find the Euler angles from the matrix $R$. You need this
# when a sensor or another program gives an orientation as a matrix, and the motors need three
# angles. Assume that $|\beta| < 90°$. At $\beta = \pm 90°$, pitch and yaw rotate the sub-array
# about the same line, so $R$ does not determine them separately. This is called **gimbal lock**.
# Return $\alpha$ and $\gamma$ between $-\pi$ and $\pi$.


# %% tags=["exercise"]
def euler_angles(R: Array) -> Array:
    """The angles α, β and γ, in radians, for which (1) gives this matrix.

    R : (3, 3), a rotation matrix. Returns (3,).
    """
    ...  # write your code here


exercises.check(euler_angles)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Multiply out only the first column and the last row of (1). One entry depends on $\beta$ alone. If
# you know the same positive multiple of an angle's sine and of its cosine,
# `np.arctan2(sine, cosine)` gives the angle.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The first column of $R$ is $R e_1$, and its last row, written as a column, is $R^T e_3$. From (1),
#
# $$ R e_1 = \begin{bmatrix} \cos\beta\cos\gamma \cr \cos\beta\sin\gamma \cr -\sin\beta \end{bmatrix}, $$
#
# $$ R^T e_3 = \begin{bmatrix} -\sin\beta \cr \cos\beta\sin\alpha \cr \cos\beta\cos\alpha \end{bmatrix}. $$
#
# Their common entry, $-\sin\beta$, gives $\beta$. The other two entries of the column are the cosine
# and the sine of $\gamma$, times the positive number $\cos\beta$, so they give $\gamma$. In the same
# way, the other two entries of the row give $\alpha$. At $\beta = 90°$ all four of these entries are
# zero, which is gimbal lock again.
#
# </details>

# %% tags=["solution"]
exercises.solution("euler_angles")
