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
# Why does a move of a few millimetres change what a distant user receives? Because the paths add
# with phases, and the antenna's position sets those phases. This chapter writes that sentence as a
# formula. You need [the antenna positions](geometry.ipynb) of the last chapter. In this chapter the
# antennas are **isotropic**, or *bare*: they are points that send equally in all directions, and we
# ignore polarization.

# %%
import numpy as np
from numpy import ndarray as Array

from sixdma.teaching import exercises
from sixdma.teaching.example import paths, scenario
from sixdma.reference import antenna_positions

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

import sixdma
from sixdma.model import channel as model
from sixdma.model.geometry import direction
from sixdma import widgets
from sixdma.plots import BLUE, GREY, INK, ORANGE, WIDTH
from sixdma.plots.things import FIELD, RAMP, rod
from sixdma.teaching.sketch import arc, arrow, canvas, label, line
from sixdma.teaching.notebook import begin, check, say, show

begin()
rng = np.random.default_rng(2)
default = sixdma.Scenario()

# %% [markdown]
# ## One path is one phase
#
# The complex number that holds a wave's amplitude and phase is called its **phasor**. We draw it as
# an arrow in the complex plane. A wave repeats itself every wavelength. So a wave that has travelled
# one wavelength further is $2\pi$ behind in phase, and a distance of $d$ wavelengths multiplies its
# phasor by $e^{-j2\pi d}$.
#
# Put one antenna on a rail along $x$, and let one path leave at an angle $\phi$ to the rail.
# Whatever the path meets first, a wall or the user, is thousands of wavelengths away. At such a
# distance, the rays from all points of the rail are parallel, and all points on a line across them
# are equally distant. Such a line has the same phase everywhere, and is called a *wavefront*. A wave
# with flat wavefronts is a **plane wave**.

# %% tags=["hide-input"]
figure, ax = canvas(3)
along = np.exp(1j * np.radians(55))
for front in np.arange(1.92, 3.4, 0.66):
    line(ax, front * along + 1j * along * np.array([0.5, -2.3]), FIELD, lw=1.2)
line(ax, [-0.7, 3.3], GREY, lw=4, alpha=0.4)
foot = 2.2 * along.real * along
(
    arrow(ax, 0j, 3.7 * along, INK, 1.3),
    arrow(ax, 2.2 + 0j, 2.2 + (3.7 - abs(foot)) * along, INK, 1.3),
)
beside = 0.3j * along
(
    arrow(ax, foot / 2 + beside, beside, BLUE),
    arrow(ax, foot / 2 + beside, foot + beside, BLUE),
)
(
    line(ax, [foot, foot + 1.4 * beside], BLUE, lw=0.8),
    line(ax, [0, 1.4 * beside], BLUE, lw=0.8),
)
line(ax, [foot, 2.2], INK, "--")
line(ax, foot + 0.14 * along * np.array([-1, -1 - 1j, -1j]), lw=0.8)
rod(ax, [-0.2j, 0.2j], GREY), rod(ax, [2.2 - 0.2j, 2.2 + 0.2j])
arc(ax, 0j, 0.42, 0, np.angle(along), INK)
label(ax, 0.56 + 0.27j, r"$\phi$")
label(ax, -0.75 + 1.05j, "Path-length\ndifference\n" r"$x\cos\phi$", BLUE)
label(ax, -0.45j, "Origin"), label(ax, 2.2 - 0.45j, "Antenna at $x$")
label(ax, 3.55 + 2.75j, "To the user")
label(ax, 4.5 + 1.1j, "Wavefronts", FIELD)
line(ax, [-1.6 - 0.6j, 5.2 + 3.2j], alpha=0)
show(
    figure,
    "The dashed line joins two points that are equally far from the user. So the antenna at $x$ is nearer than the origin, by the side of the triangle that the blue arrow marks.",
    "Two parallel rays leave a rail, from the origin and from an antenna further along. A right triangle between them has the rail as its longest side, and its side along the first ray is marked as the path-length difference.",
)

# %% [markdown]
# The triangle shows that the path from an antenna at $x$ is shorter than the path from the origin,
# by $x\cos\phi$. This is the **path-length difference**. The wave has that much less to travel, and
# arrives with the extra factor $e^{+j2\pi x\cos\phi}$. The path's strength does not change, because
# a few millimetres are negligible compared with fifty metres.
#
# > **A sign to remember.** By convention, the **channel** $h$ is the *conjugate* of the factor by
# > which the signal is multiplied. A user receives $h^*$ times what is sent. The convention is
# > useful with many antennas, where the received signal becomes an inner product. A path's gain
# > $\sigma$ is its contribution to $h$ when the antenna is at the origin.
#
# With one path, then, the channel is $h(x) = \sigma\, e^{-j2\pi x\cos\phi}$. Moving the antenna
# rotates this phasor, but its magnitude stays $|\sigma|$. So moving cannot increase the received
# power.
#
# ## Two paths make stripes
#
# Take user 1 of the running example, whose two paths both have the gain $\tfrac12$. The first leaves
# at $90°$ to the rail, where the cosine is zero. The second leaves at $60°$, where it is a half.
# Their contributions add:
#
# $$ h(x) = \tfrac12 + \tfrac12\, e^{-j\pi x}. $$
#
# Draw the two terms as phasors, with the second starting where the first ends. As the antenna moves,
# the first stays fixed and the second rotates clockwise. Take out the common factor $e^{-j\pi x/2}$,
# and what is left is a cosine. So the power is
#
# $$ |h(x)|^2 = \cos^2(\pi x/2). $$

# %% tags=["hide-input"]
figure = plt.figure(figsize=(WIDTH, 3.9))
grid = figure.add_gridspec(2, 3, height_ratios=[1, 1.25])
stops = np.array([0.15, 0.5, 0.85])
for i, x in enumerate(stops):
    ax, total = figure.add_subplot(grid[0, i]), 0.5 + 0.5 * np.exp(-1j * np.pi * x)
    (
        arrow(ax, 0j, 0.5 + 0j, BLUE),
        arrow(ax, 0.5 + 0j, total, ORANGE),
        arrow(ax, 0j, total, INK, 2.4),
    )
    arc(ax, 0.5 + 0j, 0.5, -np.pi, 0, "#cccccc")
    label(ax, total + 0.12 * np.exp(-1j * np.pi * x), "$h$")
    ax.set(aspect="equal", xlim=(-0.15, 1.15), ylim=(-0.7, 0.15), title=f"$x = {x}$")
    ax.axis("off")
ax, x = figure.add_subplot(grid[1, :]), np.linspace(-2.5, 2.5, 400)
ax.plot(x, np.cos(np.pi * x / 2) ** 2, color=INK)
ax.plot(stops, np.cos(np.pi * stops / 2) ** 2, "o", color=INK)
ax.vlines(stops, -0.1, np.cos(np.pi * stops / 2) ** 2, color=GREY, ls=":", lw=1)
rod(ax, stops[:, None] + [-0.26j, -0.1j])
ax.set_yticks([0, 0.5, 1])
ax.axhline(0.5, color=GREY, ls="--", lw=1)
ax.set(xlabel="The antenna's position $x$ (wavelengths)", ylabel="Power $|h|^2$")
show(
    figure,
    "Above, the first path's phasor in blue, the second's in orange, and their sum $h$, at the three positions of the red antenna. Below, the power. It varies between zero and twice its mean, which is dashed.",
    "Three small diagrams of two phasors, drawn head to tail, which point in more and more opposite directions. Beneath them is a curve of power that repeats every two wavelengths.",
)

# %% [markdown]
# At $x = 0$ the phasors are *in phase*: they point the same way, and the power is 1. At $x = 1$,
# just ten millimetres away, they cancel, and the user receives nothing. Such a position is a *null*.
# This change of power over distances of about a wavelength is **multipath fading**. It is also
# called **small-scale fading**, to distinguish it from the path loss, which changes only over many
# metres.
#
# In their initial poses, the running example's sub-arrays are at $x = \pm\tfrac32$, half-way between
# a peak and a null. So moving them can increase the power.
#
# The widget draws the waves. A channel is the same in both directions, so let the user transmit.
# Each path then reaches the panel as a plane wave, and a line of its colour marks each *crest*: a
# wavefront on which the wave is at its maximum. Seen from above, the crests of path 1 are parallel to
# the panel, so each reaches all of it at once. Those of path 2 are oblique, so each reaches one
# position after another. At a peak, two crests arrive together. At a null, the crest of one wave
# arrives with the trough of the other.
#
# The antenna can also leave the rail, and move over the whole panel. Both paths are horizontal, so
# moving up or down changes nothing, and the peaks become stripes. The widget divides the power by
# its mean, so a peak of two paths is 2. Further paths are not horizontal. The view from above shows
# where their crests cross the horizontal plane through the antenna.

# %% tags=["remove-input"]
widgets.stripes()

# %% [markdown]
# ## Any position, any direction
#
# Now let the antenna be anywhere, at $t$, and let the path leave along the unit vector $\rho$. The
# path-length difference is still the projection of the displacement on the path, which is the inner
# product $t^T\rho$.
#
# We can find how accurate this is. Let the first thing that the path meets be a distance $d$ away,
# at the point $d\rho$. Here $d$ is in wavelengths, as $t$ is: 20 m is 2,000 wavelengths. That
# point's exact distance from the antenna is
#
# $$ \|d\rho - t\| = \sqrt{d^2 - 2d\, t^T\rho + \|t\|^2}. $$
#
# Take $d$ out of the square root, and use
# $\sqrt{1 + \epsilon} \approx 1 + \epsilon/2 - \epsilon^2/8$ for a small $\epsilon$. That gives
#
# $$ d - t^T\rho + \frac{\|t\|^2 - (t^T\rho)^2}{2d}. $$
#
# The last term is what the plane wave leaves out. It is a distance, and what matters is the phase
# that it causes. So it is not enough that the array is small compared with $d$: the term
# $\|t\|^2/2d$ must be small compared with a *wavelength*. The distances $d$ at which this holds are
# the array's **far field**.

# %% tags=["remove-input"]
furthest = np.hypot(
    *[default.pitch / 2 + default.region_wavelengths / 2] * 2
) + np.linalg.norm(default.offsets[0])
left_out = furthest**2 / (2 * 20_000 / default.wavelength_mm)
say(
    f"In the default set-up no antenna is more than {furthest:.1f} wavelengths from the origin. At 20 m the term is at most {left_out:.4f} wavelengths, or {360 * left_out:.1f}° of phase."
)

# %% [markdown]
# User $k$ has $L$ paths, with the directions $\rho_{k,l}$. Their $L$ phase factors, stacked in a
# column, are the **field-response vector** of the position $t$:
#
# $$ g_k(t) = \big[\, e^{j 2\pi\, t^T \rho_{k,l}} \,\big]_{l = 1, \dots, L}. \tag{5} $$
#
# Put the columns of all the antennas side by side, and call the result the *field-response matrix*,
# $G_k$. It has a row for each path and a column for each antenna. In code, the directions and the
# positions are rows, and one matrix product gives all the path-length differences at once. If the
# directions have a first dimension for the users, the result has that dimension too.


# %%
def field_response(positions: Array, directions: Array) -> Array:
    """(5): the phase factor of each path at each antenna. (..., L, M)"""
    return np.exp(2j * np.pi * (directions @ positions.T))


# %% tags=["hide-input"]
rho, t, d = default.draw().directions[0], rng.uniform(-2, 2, (16, 3)), 1e7
exact = np.exp(2j * np.pi * (d - np.linalg.norm(d * rho[:, None] - t, axis=-1)))
check("(5) agrees with exact distances", field_response(t, rho), exact, within=1e-5)
check("So does the package's (5)", model.field_response(t, rho), exact, within=1e-5)

# %% [markdown]
# ## From paths to a channel
#
# On the rail we multiplied each path's gain by the conjugate of its phase factor, and added. The
# paper says the same in a slightly more general way, which you need only if you read it together
# with this book. A path that leaves the base station may be split on its way, and reach the user
# from several directions. So there is a gain for each pair of an outgoing and an incoming path.

# %% tags=["hide-input"]
figure, ax = canvas(2.5)
leaving, arriving = 2.2 + np.array([1j, -1j]), 5 + np.array([1.3j, 0, -1.3j])
for i, out in enumerate(leaving):
    arrow(ax, 0j, out - 0.12)
    for into in arriving:
        line(ax, [out, into], [BLUE, ORANGE][i], "--", lw=1)
    label(ax, out / 2 + 0.42 * out.imag * 1j, rf"$\rho_{i + 1}$")
for into in arriving:
    arrow(ax, into, 7 + 0.08 * into.imag * 1j, INK, 1.2)
line(ax, np.r_[leaving, arriving], GREY, "s", ms=8)
rod(ax, [-0.3j, 0.3j], width=5), line(ax, 7.15, BLUE, "o", ms=9)
label(ax, -0.2 - 0.85j, "Base\nstation"), label(ax, 7.3 - 0.55j, "User")
label(ax, 3.6 + 1.6j, r"$\Sigma$: a gain for each dashed link")
line(ax, [-0.9 - 1.5j, 7.9 + 1.8j], alpha=0)
show(
    figure,
    "Two outgoing paths and three incoming ones. Moving the base station's antenna changes the phase of all the blue links together, so only their sum matters.",
    "Two arrows leave the base station and three arrive at the user. Dashed lines link each outgoing arrow to each incoming one.",
)

# %% [markdown]
# The *path-response matrix* $\Sigma_k$ holds these gains, with a row for each outgoing path and a
# column for each incoming one. The user's antenna has a field-response vector too. But it never
# moves, so we may take its position as the user's own origin, and that vector is then $\mathbf 1$, a
# column of ones. With $H$ for the conjugate transpose, the channel from all the antennas to user $k$
# is the column
#
# $$ h_k = G_k^H\, \Sigma_k\, \mathbf 1. \tag{6} $$
#
# Read it from the right. The product $\Sigma_k \mathbf 1$ adds up each row, and those sums are the
# gains $\sigma_{k,l}$ that we have used so far. Then $G_k^H$ gives each gain its phase at each
# antenna, and adds the paths. For the antenna at $t$, that is
#
# $$ h_k(t) = \sum_l \sigma_{k,l}\, e^{-j2\pi\, t^T \rho_{k,l}}. $$
#
# Our function starts from the $L$ gains $\sigma_{k,l}$ of one user.


# %%
def bare_channel(positions: Array, directions: Array, gains: Array) -> Array:
    """(6): one user's channel at each of some isotropic antennas."""
    return field_response(positions, directions).conj().T @ gains


# %% [markdown]
# Let us compute the channel of user 1, at the antennas of the running example's second sub-array. We
# divide the gains by the square root of the noise power, to get the simple numbers of [the
# table](setup.ipynb#the-running-example).

# %%
gains = paths.gains[0] / np.sqrt(scenario.noise_mw)
initial = antenna_positions(scenario.home[1], np.zeros(3), scenario.offsets)
h = bare_channel(initial, paths.directions[0], gains)
print("x:    ", initial[:, 0])
print("power:", (abs(h) ** 2).round(3))

# %% tags=["hide-input"]
check(
    "(6) gives the cosine that we found by hand",
    abs(h) ** 2,
    np.cos(np.pi * initial[:, 0] / 2) ** 2,
)
Sigma = rng.normal(size=(6, 3, 2)) @ [1, 1j]
link_by_link = sum(Sigma[l, i] * exact[l].conj() for l, i in np.ndindex(Sigma.shape))
check(
    "(6) agrees with adding every link, at its exact distance",
    bare_channel(t, rho, Sigma @ np.ones(3)),
    link_by_link,
    within=1e-5,
)

# %% [markdown]
# ## The steering vector
#
# A field-response vector belongs to one antenna, and lists all the paths. Papers on fixed arrays
# group the same phase factors the other way. They take one direction $\rho$, and list all the
# antennas of an array, at $t_1, \dots, t_M$:
#
# $$ \mathbf a(\rho) = \big[\, e^{-j 2\pi\, t_m^T \rho} \,\big]_{m = 1, \dots, M}. $$
#
# This column is the **steering vector** of that direction, also called the **array response**. It is
# the channel that the array would have with a single path of gain 1. We keep its usual letter, and
# print it in bold, because the plain $a$ is the antenna's axis.
#
# Both kinds of vector are parts of the same matrix:
#
# - *Column* $m$ of $G_k$ is the field-response vector $g_k(t_m)$. It has an entry for each path.
# - *Row* $l$ of $G_k$ is $\mathbf a(\rho_{k,l})^H$, the conjugate transpose of that path's steering
#   vector. It has an entry for each antenna.
#
# So the columns of $G_k^H$ are the steering vectors, and (6) says that the channel is their sum,
# weighted by the gains:
#
# $$ h_k = \sum_l \sigma_{k,l}\, \mathbf a(\rho_{k,l}). $$
#
# Take the two antennas of the last cell, at $x = \tfrac54$ and $\tfrac74$. User 1's first path is
# perpendicular to the rail, so its steering vector is $(1, 1)$. The second has the entries
# $e^{-j\pi x}$, so its steering vector is $(-1 + j,\ 1 + j)/\sqrt2$. Half of the sum of these two
# vectors is the channel that we computed.
#
# **Why is there a minus sign?** It is the conjugate in the definition of the channel. Let antenna
# $m$ send the phasor $w_m$, which is called its *weight*. Along $\rho$, its wave gets the factor
# $e^{+j2\pi\, t_m^T\rho}$ of (5), and the waves of all the antennas add up to
#
# $$ \sum_m e^{+j2\pi\, t_m^T\rho}\, w_m = \mathbf a(\rho)^H w. $$
#
# Now choose $w = \mathbf a(\rho)$. Each weight cancels the phase of its antenna's path-length
# difference, so all $M$ waves arrive in phase, and the sum is $M$. These weights *steer* the beam
# towards $\rho$, which explains the name.
#
# > **In other papers.** Some define the steering vector with a plus sign, so that it is a row of
# > $G_k$ with no conjugate. Some divide it by $\sqrt M$, so that its length is 1. Check the sign,
# > the scale and the origin before you compare two formulas.

# %% tags=["hide-input"]
steering = np.array([[1, 1], np.array([-1 + 1j, 1 + 1j]) / np.sqrt(2)])
check(
    "The rows of G are the conjugates of the two steering vectors",
    field_response(initial, paths.directions[0]),
    steering.conj(),
)
check("The channel is half of their sum", h, (steering[0] + steering[1]) / 2)
weights = np.exp(-2j * np.pi * t @ rho[0])
check(
    "With a steering vector as the weights, the waves arrive in phase",
    exact[0] @ weights,
    len(t),
    within=1e-5,
)

# %% [markdown]
# ## Many paths make a landscape
#
# How does the power at one antenna vary over a whole movable region? We call this map the
# *landscape* of the power. Multiply the sum $h_k(t)$ by its conjugate, and leave out the user's
# index. Each path is multiplied by itself once, which gives $|\sigma_l|^2$. Each pair of paths
# $l < l'$ appears twice, and those two terms are conjugates, which add up to a cosine:
#
# $$ \begin{aligned} |h(t)|^2 = {} & \sum_l |\sigma_l|^2 + 2\sum_{l < l'} |\sigma_l \sigma_{l'}| \cr & \times \cos\big(2\pi\, t^T (\rho_l - \rho_{l'}) - \vartheta_{ll'}\big). \end{aligned} $$
#
# Here $\vartheta_{ll'}$ is the phase of $\sigma_l \sigma_{l'}^*$. The first sum is the mean power.
# To it, each pair of paths adds one set of stripes. They repeat in the direction of
# $\rho_l - \rho_{l'}$, with the period $1/\|\rho_l - \rho_{l'}\|$. Paths that leave in similar
# directions make wide stripes, and opposite paths make the narrowest. Two unit vectors differ by at
# most two, so no period is shorter than half a wavelength.

# %% tags=["hide-input"]
sigma, (first, second) = default.draw().gains[0], np.triu_indices(6, 1)
pairs = sigma[first] * sigma[second].conj()
stripes = (
    2
    * abs(pairs)
    * np.cos(2 * np.pi * t @ (rho[first] - rho[second]).T - np.angle(pairs))
)
check(
    "The power is its mean plus stripes",
    abs(bare_channel(t, rho, sigma)) ** 2,
    (abs(sigma) ** 2).sum() + stripes.sum(axis=1),
)

# %% tags=["hide-input"]
figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 3.05), sharey=True)
x, z = np.meshgrid(*[np.linspace(-2, 2, 200)] * 2)
points = np.c_[x.ravel(), 0 * x.ravel(), z.ravel()]
for ax, count in zip(axes, (2, 3, 6), strict=True):
    equal = sigma[:count] / abs(sigma[:count])
    power = abs(bare_channel(points, rho[:count], equal)) ** 2 / count
    image = ax.imshow(
        power.reshape(x.shape),
        cmap=RAMP,
        vmin=0,
        vmax=5,
        origin="lower",
        extent=(-2, 2, -2, 2),
    )
    ax.set(
        title=f"{count} paths",
        xlabel="$x$ (wavelengths)",
        xticks=[-1, 0, 1],
        yticks=[-1, 0, 1],
    )
    ax.grid(False)
axes[0].set_ylabel("$z$ (wavelengths)")
figure.colorbar(
    image,
    ax=axes,
    location="bottom",
    shrink=0.6,
    aspect=30,
    label="Power over its mean",
)
show(
    figure,
    "The power at one isotropic antenna, over the panel, for paths of equal strength. Two paths make stripes. More paths make crossing stripes, with rare peaks that are much higher.",
    "Three square maps. The first has regular diagonal stripes, the second a regular grid of spots, and the third irregular spots of differing strength.",
    invert=False,
)

# %% [markdown]
# ## What it means for a designer
#
# A fixed antenna may be in a null of the multipath fading. A movable antenna can move to a peak, and
# the more paths there are, the higher the peaks can be. Peaks are a wavelength or two apart, so a
# small region is enough to contain a good one. The same fact makes the search hard: a local search,
# such as gradient ascent, stops at a nearby local maximum, whether or not it is the highest.
#
# ## Summary
#
# - In the far field, moving an antenna changes only each path's phase, by $2\pi\, t^T\rho$.
# - The field-response vector lists these phase factors for one antenna and all the paths. The
#   steering vector lists their conjugates for one path and all the antennas.
# - The channel is the sum of the paths' steering vectors, weighted by their gains.
# - Every pair of paths adds stripes to the power, which is multipath fading. With one path, moving
#   does not change the power.
#
# **Further reading.** The field-response model comes from {cite:t}`zhu2022`, who also derive how
# high the peaks are. {cite:t}`wang2024` measure such a landscape. PySDR draws the same triangle for
# a phased array, with code {cite:p}`pysdr`.
#
# ## Exercises
#
# **1.** Two equal paths leave in the horizontal plane, at azimuths of $60°$ and $120°$. How far
# along $x$ is it from a peak to the nearest null, in wavelengths? And what happens along $z$?

# %% tags=["answer"]
exercises.check_number("field-response-null", ...)  # along x, in wavelengths

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The directions are $(\pm\tfrac12, \tfrac{\sqrt3}{2}, 0)$, and their difference is $e_1$. So the
# stripes repeat along $x$ with a period of one wavelength, and a null lies half a wavelength from
# each peak. The difference has no $z$ component, so moving up or down changes nothing.
#
# </details>

# %% tags=["solution"]
two = direction(0, np.radians([60, 120]))
null = exercises.answer("field-response-null")
positions = np.array([[0, 0, 0], [null, 0, 0], [0, 0, 0.37]])
check("Peak, null, peak", abs(bare_channel(positions, two, np.ones(2))), [2, 0, 2])

# %% [markdown]
# **2.** Give both paths of the first exercise the gain $\tfrac12$. Move a sub-array of the running
# example, with its two antennas, through their stripes, and do not rotate it. What are the largest
# and the smallest sum of its two antennas' powers $|h|^2$?

# %% tags=["answer"]
exercises.check_number("field-response-largest", ...)  # the largest sum
exercises.check_number("field-response-smallest", ...)  # the smallest sum

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# Both are 1, so moving does not help. The power at $x$ is $\cos^2 \pi x$. The other antenna is half
# a wavelength further along, where the power is $\sin^2 \pi x$. The two always add up to 1: when one
# antenna is on a peak, the other is in a null. Moving a rigid sub-array helps only if the stripes
# are much wider than it, or if their period matches the spacing of its antennas.
#
# </details>

# %% tags=["solution"]
totals = []
for x in np.linspace(0, 1, 21):  # one period of the stripes
    positions = antenna_positions(np.array([x, 0, 0]), np.zeros(3), scenario.offsets)
    totals.append((abs(bare_channel(positions, two, np.array([0.5, 0.5]))) ** 2).sum())
check("The largest sum", max(totals), exercises.answer("field-response-largest"))
check("The smallest sum", min(totals), exercises.answer("field-response-smallest"))

# %% [markdown]
# **3.** A user has $L$ paths of equal strength. At most, how many times its mean can the power at
# one antenna be? Show that this ratio is smaller for unequal paths. Then give it, not in dB, for
# three paths whose gains have the magnitudes 1, 2 and 4.

# %% tags=["answer"]
exercises.check_number("field-response-peak", ...)  # peak over mean power

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The sum of the phasors is longest when they are in phase, so the peak is at most
# $(\sum_l |\sigma_l|)^2$. The stripes average to zero, so the mean is $\sum_l |\sigma_l|^2$. For
# equal paths the ratio is $L^2/L = L$. For the magnitudes 1, 2 and 4 it is $7^2/21$, or about 2.33,
# which is less than 3.
#
# In general, use the *Cauchy–Schwarz inequality*, which says that an inner product is at most the
# product of the two vectors' lengths. Apply it to the vector of the $|\sigma_l|$ and a vector of
# ones: $(\sum_l |\sigma_l|)^2 \le L \sum_l |\sigma_l|^2$, with equality only for equal paths. A
# small region seldom contains a position where all the phasors are in phase. So $L$ is an upper
# bound, and the highest peak in a region is usually lower.
#
# </details>

# %% tags=["solution"]
anywhere = rng.uniform(-500, 500, (50_000, 3))
unequal = np.array([1, 2, 4])
mean = (abs(bare_channel(anywhere, rho[:3], unequal)) ** 2).mean()
peak = abs(bare_channel(np.zeros((1, 3)), rho[:3], unequal)) ** 2
check(
    "With these three paths, the peak is 7/3 times the mean",
    peak / mean,
    exercises.answer("field-response-peak"),
    within=0.02,
)

# %% [markdown]
# **4.** A **uniform linear array (ULA)** has its antennas on a line, with equal spacing. Its
# steering vector appears in most papers on beamforming. Write it for an array whose first antenna is
# at the origin, and whose other antennas follow along the positive $x$ axis. The path has an
# elevation of zero, and its azimuth $\phi$ is measured from the $x$ axis. Use this chapter's sign
# and scale.


# %% tags=["exercise"]
def steering_vector(antennas: int, spacing: float, azimuth: float) -> Array:
    """The steering vector of a uniform linear array along x, for a horizontal path.

    `spacing` is in wavelengths, and `azimuth` in radians. Returns (antennas,).
    """
    ...  # write your code here


exercises.check(steering_vector)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Find the $x$ of every antenna with `np.arange`. Each antenna's path-length difference is then that
# of the rail, at the start of this chapter.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Call the spacing $\Delta$. Antenna $m$ is at $x = (m - 1)\Delta$, so its entry is
#
# $$ e^{-j2\pi (m - 1)\Delta\cos\phi}. $$
#
# The phase changes by the same step from each antenna to the next. With $\Delta = \tfrac12$ and
# $\phi = 60°$ the step is $-90°$, and four antennas have the steering vector $(1, -j, -1, j)$. Many
# papers measure the angle from the direction straight ahead, which is called *broadside*. Their
# formula has a sine in place of our cosine.
#
# </details>

# %% tags=["solution"]
exercises.solution("steering_vector")

# %% [markdown]
# **5.** The **beam pattern** of the weights $w$ shows where an array sends its power. In the
# direction $\rho$ it is
#
# $$ \frac{|\mathbf a(\rho)^H w|^2}{\|w\|^2}. $$
#
# The division by the transmitted power $\|w\|^2$ gives one isotropic antenna a pattern of 1. Write
# the pattern for antennas at any positions, in the horizontal directions that have the given
# azimuths. With it you can see how wide a beam is, and where its nulls are.


# %% tags=["exercise"]
def horizontal_pattern(positions: Array, weights: Array, azimuths: Array) -> Array:
    """The beam pattern of an array at an elevation of zero, as a ratio of powers.

    positions : (M, 3). weights : (M,), complex. azimuths : (count,), in radians.
    Returns (count,).
    """
    ...  # write your code here


exercises.check(horizontal_pattern)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Make an array with the row $(\cos\phi, \sin\phi, 0)$ for each azimuth. What are the rows of the
# matrix that `field_response` returns for these directions?
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Treat each azimuth as a path. Each row of the field-response matrix $G$ is then an
# $\mathbf a(\rho)^H$, so the product $Gw$ holds all the amplitudes, and needs no further conjugate.
# Take their squared magnitudes, and divide by $\|w\|^2$.
#
# For $w = \mathbf a(\rho)$, the pattern in the direction $\rho$ is $M^2/M = M$. This is called the
# *array gain*. By the Cauchy–Schwarz inequality, no weights give more.
#
# </details>

# %% tags=["solution"]
exercises.solution("horizontal_pattern")

# %% [markdown]
# **6.** Before it can choose a position, a base station must estimate the gains of the paths.
# Suppose that it knows their $L$ directions, and has measured one user's channel at $M \ge L$
# positions, with some noise. Write the *least-squares estimate*: the gains for which (6) is nearest
# to the measurements, in the sum of the squared magnitudes of the errors. The $L$ steering vectors
# are linearly independent. From these gains, `bare_channel` predicts the channel at every other
# position, where nothing was measured.


# %% tags=["exercise"]
def estimate_gains(positions: Array, directions: Array, measured: Array) -> Array:
    """The least-squares estimate of the gains of one user's paths.

    positions : (M, 3). directions : (L, 3), with L ≤ M.
    measured : (M,), the channel at each position, with noise. Returns (L,).
    """
    ...  # write your code here


exercises.check(estimate_gains)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The channel is a matrix times the column of the gains, so the measurements are $M$ linear equations
# in $L$ unknowns. The pseudo-inverse, `np.linalg.pinv`, gives their least-squares solution. So does
# `np.linalg.lstsq`.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Put the measurements in a column $\hat h$, and the gains in a column $\sigma$. By (6), we must
# minimise $\|G^H\sigma - \hat h\|^2$. At the minimum, the error is orthogonal to every steering
# vector, so $G(G^H\sigma - \hat h) = 0$. Therefore
#
# $$ \sigma = (G G^H)^{-1} G\, \hat h. $$
#
# The matrix that multiplies $\hat h$ is the pseudo-inverse of $G^H$. If the steering vectors are
# orthogonal, then $G G^H = M I$, and each gain is simply $\mathbf a(\rho_l)^H \hat h / M$. If two
# paths have nearly the same direction, the inverse is large, and it amplifies the noise.
#
# </details>

# %% tags=["solution"]
exercises.solution("estimate_gains")
