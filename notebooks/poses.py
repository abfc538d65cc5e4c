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
# # The pose gradients
#
# The last group of variables is the poses. In which direction should a sub-array move, and how
# should it rotate? [The surrogate](fractional.ipynb) is a parabola in the channel. But the channel
# is a sum of waves as a function of the pose, so there is no formula for the best pose.
#
# We therefore improve a pose in small steps. The *gradient* is the vector of the objective's
# derivatives, and it points in the direction in which the objective rises fastest. Taking repeated
# steps in that direction is called **gradient ascent**. This chapter finds the gradient, and the
# next one chooses the length of the step. You need the short form (33) of the channel, and [the
# complex derivatives](digital.ipynb#complex-derivatives) of two chapters ago.

# %%
from collections.abc import Callable

import numpy as np
from numpy import ndarray as Array

from sixdma import Paths
from sixdma.teaching import example, exercises
from sixdma.teaching.example import scenario
from sixdma.reference import (
    analog_matrix,
    channel,
    couplings,
    field_response,
    normalize_noise,
    rotation,
    rotation_axes,
    slack,
)

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

import sixdma
from sixdma import widgets
from sixdma.plots import BLUE, GREEN, GREY, INK, WIDTH
from sixdma.plots.things import GRADIENT, HALO, RAMP, sub_array
from sixdma.teaching.sketch import arc, arrow, canvas, face_on, label, line
from sixdma.teaching.notebook import begin, check, check_gradient, show
from sixdma.reference import surrogate

begin()
rng = np.random.default_rng(9)

# %% [markdown]
# ## One antenna on a rail
#
# Go back to [the isotropic antenna](field-response.ipynb#two-paths-make-stripes) at $x$, and user 1
# of the running example. Its channel was a constant phasor plus a rotating one:
#
# $$ h(x) = \tfrac12 + \tfrac12\, e^{-j\pi x}. $$
#
# Suppose that we want more power, $|h|^2$, and that the antenna is at $x = \tfrac12$. There the
# second phasor points straight down, and $h = \tfrac12 - \tfrac12 j$. The position changes the
# channel, and the channel changes the power. We take these two effects one at a time.
#
# **How does the channel change?** Differentiating multiplies each phasor by $j$ times the rate at
# which its phase changes. The first phasor is constant, and the second gives
#
# $$ h'(x) = -j\pi \cdot \tfrac12\, e^{-j\pi x}, $$
#
# which is $-\pi/2$ at $x = \tfrac12$. Moving the antenna to the right moves the tip of $h$ to the
# left.
#
# **Which change of the channel would raise the power fastest?** The derivative of $|h|^2$ with
# respect to $h^*$ is $h$ itself. It points outwards, away from zero. This is the objective's
# gradient with respect to the channel, or the **channel gradient** for short. We write it
# $\nabla_h$.
#
# **Do the two directions agree?** By the product rule, the derivative of $h^* h$ is
# $h'^* h + h^* h'$. That is a number plus its own conjugate, so
#
# $$ \frac{d\,|h|^2}{dx} = 2\operatorname{Re}(h'^*\, \nabla_h). $$
#
# This is the **chain rule**: when $x$ acts on the objective only through $h$, the derivative is a
# product of the two effects. For a complex $h$, that product is twice the inner product of two
# vectors in the plane. Only the part of $h'$ that lies along the channel gradient counts. The rest
# changes only the phase of $h$. Here the derivative is
# $2 \times (-\tfrac\pi2) \times \tfrac12 = -\tfrac\pi2$, so the antenna should move to the left.

# %% tags=["hide-input"]
figure, (ax, curve) = plt.subplots(1, 2, figsize=(WIDTH, 2.8))
tip = 0.5 - 0.5j
arc(ax, 0.5 + 0j, 0.5, -np.pi, 0, "#bbbbbb")
line(ax, [0, 0.5, tip], GREY, ":")
(
    arrow(ax, 0j, tip, INK, 2.2),
    arrow(ax, tip, tip - 0.5, BLUE, 2.2),
    arrow(ax, tip, tip * 1.7, GRADIENT, 2.2),
)
label(ax, 0.06j, "0"), label(ax, 0.33 - 0.2j, "$h$")
(
    label(ax, 0.17 - 0.68j, "Its change,\n$h'$", BLUE),
    label(ax, 0.97 - 0.52j, "Channel\ngradient", GRADIENT),
)
ax.set(aspect="equal", xlim=(-0.15, 1.15), ylim=(-0.95, 0.15))
ax.axis("off")
x = np.linspace(-0.3, 1.3, 200)
curve.plot(x, np.cos(np.pi * x / 2) ** 2, color=INK)
curve.plot(
    [0.2, 0.8], 0.5 - np.pi / 2 * np.array([-0.3, 0.3]), "--", color=BLUE, lw=2.2
)
curve.plot(0.5, 0.5, "o", color=BLUE)
curve.set(xlabel="$x$ (wavelengths)", ylabel="Power $|h|^2$")
show(
    figure,
    "On the left, as $x$ grows the tip of $h$ moves along the grey circle, partly against the channel gradient. So on the right, the power falls.",
    "A phasor h in the complex plane, with two arrows from its tip: the channel gradient outwards, and the change of h to the left. Beside it, a curve of power with a falling tangent at x equal to a half.",
)

# %% [markdown]
# The general case is this same formula. We need the channel gradient of the surrogate in place of
# that of the power. We also need the channel's derivative with respect to each of the six variables
# of a pose.
#
# ## The channel gradient of the surrogate
#
# Let $f_j = W_A w_j$ be the beam of stream $j$, which is held fixed. Then $g_{kj} = h_k^H f_j$. With
# $\mu_k = (1 + u_k)|v_k|^2$ as before, the part of (17) that depends on the channels is
#
# $$ \sum_k \big[2\operatorname{Re}(h_k^H \hat\omega_k) - h_k^H \hat\Psi_k\, h_k\big], \tag{29} $$
#
# $$ \begin{aligned} \hat\omega_k &= (1 + u_k)\, v_k^*\, f_k, \cr \hat\Psi_k &= \mu_k \textstyle\sum_j f_j f_j^H. \end{aligned} $$
#
# It has the form of (21), with the channels and the beams exchanged. So its derivative with respect
# to $h_k^*$ is $\hat\omega_k - \hat\Psi_k h_k$. That is the channel gradient of user $k$, which we
# write $\nabla_{h_k}\mathcal L$. Since $f_j^H h_k = g_{kj}^*$, we can write it without a matrix:
#
# $$ \begin{aligned} \nabla_{h_k}\mathcal L = {} & (1 + u_k)\, v_k^*\, f_k \cr & - \mu_k \sum_j g_{kj}^*\, f_j. \end{aligned} $$
#
# The first term points towards the user's own beam. The second points away from each beam, in
# proportion to what the user receives of it. Its sum is over all the streams, including $j = k$.
#
# The pose of a sub-array changes only its own $M$ entries of $h_k$. So we need only those entries of
# the channel gradient, and we pass in only those $M$ rows of the precoder. The result has a row for
# each user, and later functions take it as the argument `grad_h`. (The paper writes this vector out
# as a bracket inside (30), the next equation.)


# %%
def channel_gradient(received: Array, beams: Array, u: Array, v: Array) -> Array:
    """The channel gradient, the bracket of (30). (K, M)

    It is taken at the antennas whose rows of W_A W_D are `beams`.
    """
    mu = (1 + u) * abs(v) ** 2
    by_stream = np.diag((1 + u) * v) - mu[:, None] * received
    return by_stream.conj() @ beams.T


# %% [markdown]
# Now apply the chain rule, as on the rail. Multiply the derivative of the conjugate channel by the
# channel gradient, and add over the users and over the antennas of sub-array $n$. Let
# $\partial h_k^H/\partial c_n$ be the matrix with a row for each of the three coordinates of the
# centre $c_n$, and a column for each antenna. Then the three derivatives together form the gradient
# with respect to the centre:
#
# $$ \begin{aligned} & \nabla_{c_n} \mathcal L = \cr & \quad 2\sum_k \operatorname{Re}\Big( \frac{\partial h_k^H}{\partial c_n}\, \nabla_{h_k}\mathcal L \Big). \end{aligned} \tag{30} $$
#
# Note the factor 2. A centre is real, so this is an ordinary gradient. The channel gradient, like
# the $\nabla J$ of (26), is a Wirtinger derivative, which is only half of an ordinary gradient. The
# same formula holds for the three angles $r_n$:
#
# $$ \begin{aligned} & \nabla_{r_n} \mathcal L = \cr & \quad 2\sum_k \operatorname{Re}\Big( \frac{\partial h_k^H}{\partial r_n}\, \nabla_{h_k}\mathcal L \Big). \end{aligned} \tag{31} $$
#
# ## How the channel moves
#
# Fix one user and one sub-array, and leave out their indices. The conjugate of (33), for antenna
# $m$, is
#
# $$ h_m^* = \sum_l\, (a^T q_l^*)\; e^{j 2\pi\, t_m^T \rho_l}. $$
#
# Here $q_l$ is the path's coupling and $\rho_l$ its direction, and neither depends on the pose. The
# pose appears in only two places. The antennas' axis $a = R e_3$ sets the *weight* $a^T q_l^*$ of
# each path. The antennas' positions $t_m = R\delta_m + c$ set its phases.
#
# **Moving the centre** moves every antenna by the same vector, and does not change the axis. Only
# the exponent changes, and differentiating it gives a factor $j2\pi\rho_l$:
#
# $$ \frac{\partial h_m^*}{\partial c} = \sum_l j 2\pi\, \rho_l\; (a^T q_l^*)\, e^{j 2\pi\, t_m^T \rho_l}. \tag{34} $$
#
# **A rotation** has two effects. It changes each antenna's *rotated offset* $R\delta_m$, so the
# antenna moves and its phases change. It also tilts the antennas' axis, and that changes the
# weights.

# %% tags=["hide-input"]
figure, ax = canvas(2.8)
roll = np.exp(0.3j)
pair = np.array([[-0.25, 0, 0], [0.25, 0, 0]])
sub_array(ax, face_on(0, 4, 4j), pair, 5, ghost=True)
sub_array(ax, face_on(0, 4 * roll, 4j * roll), pair, 5)
for side in (-1, 1):
    arrow(ax, 1.2 * side + 0j, side * (1.2 + 0.34j), BLUE, 2.4)
    arrow(ax, side * roll + 0.68j, side * roll + 0.68j * roll**1.25, GREEN, 2.4)
    line(ax, [side * roll, side * roll + 0.68j], GREEN, ":")
line(ax, 0j, INK, "+", ms=8)
label(ax, -0.2j, "$c$")
label(ax, 2.05 + 0.17j, "Each antenna\nmoves", BLUE, ha="left")
label(ax, 0.1 + 1.32j, "Its axis tilts", GREEN)
line(ax, [-2 - 1.3j, 3.3 + 1.4j], alpha=0)
show(
    figure,
    "The two effects of a small roll, seen from behind the sub-array. The antennas move in opposite directions, so the rotation changes their phases relative to each other. Their axes all tilt the same way.",
    "A sub-array with two upright dipoles, dashed and grey, and the same sub-array rotated a little, with red dipoles. Blue arrows show one dipole moving up and the other down. Green arrows show both dipoles tilting to the left.",
)

# %% [markdown]
# We know both motions from [the chapter on
# geometry](geometry.ipynb#how-a-point-moves-when-an-angle-changes). Each angle rotates the sub-array
# about its own rotation axis: $e_\alpha$, $e_\beta$ or $e_\gamma$. The derivative of any vector that
# is fixed to the sub-array is the cross product of that rotation axis with the vector. So for the
# angle $\alpha$, antenna $m$ has the *velocity* $e_\alpha \times R\delta_m$, in wavelengths per
# radian. The antennas' axis has the velocity $e_\alpha \times a$. By the product rule,
#
# $$ \begin{aligned} \frac{\partial h_m^*}{\partial \alpha} = {} & \sum_l e^{j 2\pi\, t_m^T \rho_l} \Big( (e_\alpha \times a)^T q_l^* \cr & + j 2\pi\, \rho_l^T (e_\alpha \times R\delta_m)\; a^T q_l^* \Big). \end{aligned} \tag{35} $$
#
# The first term is the change of the weight, and the second is the change of the phase. The same
# formula holds for $\beta$ with $e_\beta$, and for $\gamma$ with $e_\gamma$.
#
# ## One rotation by hand
#
# Let us find the derivative with respect to the roll $\beta$ in a small case. An upright sub-array
# has its centre at the origin, so $a = e_3$. Its two antennas are at $x = -\tfrac14$ and
# $x = \tfrac14$. There is one user, with one path:
#
# $$ \begin{aligned} \rho &= (0,\ 0.8,\ 0.6), \cr q &= (0.5,\ -0.75,\ 1). \end{aligned} $$
#
# The beam is $f = (1, j)$, and the noise has a power of 1.
#
# **Step 1: the channel.** The weight is $a^T q^* = 1$. Both antennas are on the $x$ axis, and $\rho$
# has no $x$ component, so both phase factors are 1. Thus $h = (1, 1)$, and the user receives
# $g = h^H f = 1 + j$.
#
# **Step 2: the channel gradient.** By (18) and (19), $u = 2$ and $v = (1 + j)/3$. So
# $\mu = \tfrac23$ and $(1 + u)\,v^* = g^*$, and
#
# $$ \begin{aligned} \nabla_h \mathcal L &= g^* f - \tfrac23\, g^* f \cr &= \tfrac13\,(1 - j,\ 1 + j). \end{aligned} $$
#
# **Step 3: the change of the weight.** In the upright pose, the rotation axis of the roll is
# $e_\beta = e_2$. The antennas' axis has the velocity $e_2 \times e_3 = e_1$, so it tilts towards
# $+x$. The first term of (35) is $e_1^T q^* = 0.5$, at both antennas.
#
# **Step 4: the change of the phases.** Since $e_2 \times e_1 = -e_3$, the first antenna has the
# velocity $\tfrac14 e_3$, and the second $-\tfrac14 e_3$. One moves up, and the other down. Their
# components along $\rho$ are $\pm\tfrac14 \times 0.6 = \pm 0.15$. Multiply by $j2\pi$ and by the
# weight 1, and the second term of (35) is $\pm 0.3\pi j$. Together with step 3,
#
# $$ \begin{aligned} \partial h_1^*/\partial\beta &= 0.5 + 0.3\pi j, \cr \partial h_2^*/\partial\beta &= 0.5 - 0.3\pi j. \end{aligned} $$
#
# **Step 5: the chain rule.** Multiply each of these by its entry of the channel gradient. Both
# products have the real part $(0.5 + 0.3\pi)/3$. By (31), we add them and double the sum:
#
# $$ \frac{\partial \mathcal L}{\partial\beta} = \underbrace{\tfrac23}_{\text{weight}} + \underbrace{0.4\pi}_{\text{phases}} \approx 1.92. $$
#
# The unit is nats per radian. The derivative is positive, so $\beta$ should increase, and both
# effects help. The tilt aligns the dipoles better with $q$. The motion reduces the phase difference
# of $90°$ between the two antennas' signals at the user.
#
# To check this, we roll the sub-array by a very small angle in the package's model, and measure the
# change of the rate. A tight surrogate has the same derivative as the rate.

# %% tags=["hide-input"]
worked_q, worked_beam = np.array([0.5, -0.75, 1]), np.array([1, 1j])
length = np.linalg.norm(worked_q)
worked = Paths([[[0, 0.8, 0.6]]], [[length / np.sqrt(1.5)]], [[-worked_q / length]])


def rolled(beta: float) -> Array:
    """The conjugate channel of the two antennas, from the package's model."""
    pose = np.zeros((1, 3)), np.array([[0, beta, 0]])
    return sixdma.channel(worked, *pose, scenario.offsets)[0].conj()


ahead, behind = rolled(1e-6), rolled(-1e-6)
check(
    "Step 4: the channel changes as we found",
    [0.5 + 0.3j * np.pi, 0.5 - 0.3j * np.pi],
    (ahead - behind) / 2e-6,
    within=1e-8,
)
rates = np.log(1 + abs(np.array([ahead, behind]) @ worked_beam) ** 2)
check(
    "Step 5: the rate rises by 2/3 + 0.4π nats per radian",
    2 / 3 + 0.4 * np.pi,
    (rates[0] - rates[1]) / 2e-6,
    within=1e-8,
)

# %% [markdown]
# ## All six derivatives
#
# Equation (34) has the same pattern as (35). Every antenna then has the same velocity, a unit vector
# along $x$, $y$ or $z$, and the antennas' axis has the velocity zero. So one inner function can
# compute all six derivatives. It takes the velocities of the antennas and of their axis. Its arrays
# are indexed by user, path and antenna, in that order.


# %%
def pose_gradients(
    paths: Paths, center: Array, angles: Array, offsets: Array, grad_h: Array
) -> tuple[Array, Array]:
    """(30) and (31): the surrogate's gradients in a sub-array's centre and angles."""
    rho, q = paths.directions, couplings(paths).conj()
    rotated, axis = offsets @ rotation(angles).T, rotation(angles)[:, 2]
    waves = field_response(rotated + center, rho)

    def slope(velocities: Array, axis_velocity: Array) -> float:
        by_phase = 2j * np.pi * (rho @ velocities.T) * (q @ axis)[..., None]
        by_weight = (q @ axis_velocity)[..., None]
        change = ((by_phase + by_weight) * waves).sum(axis=1)  # (34) or (35)
        return 2 * (change * grad_h).real.sum()

    by_center = [slope(np.tile(e, (len(offsets), 1)), np.zeros(3)) for e in np.eye(3)]
    axes = rotation_axes(angles)
    by_angle = [slope(np.cross(e, rotated), np.cross(e, axis)) for e in axes]
    return np.array(by_center), np.array(by_angle)


# %% [markdown]
# ## The running example
#
# Take the sub-arrays in their initial poses, with all phase factors 1. Let the digital beamformer be
# MRT for the effective channels. In which direction should the second sub-array move and rotate?

# %%
paths, offsets = normalize_noise(example.paths, scenario.noise_mw), scenario.offsets
centers, angles = scenario.home, np.zeros((2, 3))
h, analog = channel(paths, centers, angles, offsets), analog_matrix(np.ones(4), 2)
precoder = analog @ analog.conj().T @ h.T
precoder *= np.sqrt(scenario.power_mw) / np.linalg.norm(precoder)
received = h.conj() @ precoder
u, v = slack(received)

beams = np.split(precoder, 2)[1]  # the second sub-array's rows
grad_h = channel_gradient(received, beams, u, v)
by_center, by_angle = pose_gradients(paths, centers[1], angles[1], offsets, grad_h)
print("Nats per wavelength, along x, y, z:", by_center.round(2))
print("Nats per radian, about x, y, z:    ", by_angle.round(2))

# %% [markdown]
# Notice that the derivative along $y$ is not zero. The surrogate would rise if the sub-array left
# the plane of the panel, but such a pose is not feasible. The next chapter deals with that.


# %% tags=["hide-input"]
def moved(move: Array, rotate: Array) -> float:
    """The surrogate with the second sub-array displaced, from the package's (14)."""
    second = np.array([[0], [1]])
    h = sixdma.channel(
        paths, centers + second * move, angles + second * rotate, offsets
    )
    return surrogate(h.conj() @ precoder, u, v)


grid, still = np.linspace(-1, 1, 41), np.zeros(3)
surface = np.array(
    [[moved(np.array([x, 0, z]), still) for x in grid] for z in grid]
) - moved(still, still)
figure, ax = plt.subplots(figsize=(WIDTH, 3.8))
figure.colorbar(
    ax.contourf(grid, grid, surface, 14, cmap=RAMP),
    label="Change in the surrogate (nats)",
)
ax.contour(grid, grid, surface, [0], colors=INK, linestyles="--", linewidths=1.2)
flat = complex(by_center[0], by_center[2])
arrow(ax, 0j, 0.45 * flat / abs(flat), GRADIENT, 2.6)
line(ax, 0j, GRADIENT, "o", ms=7, path_effects=HALO)
ax.set(
    aspect="equal",
    xlabel="Move along $x$ (wavelengths)",
    ylabel="Move along $z$ (wavelengths)",
    xticks=[-1, 0, 1],
    yticks=[-1, 0, 1],
)
ax.grid(False)
show(
    figure,
    "The surrogate over the movable region of the second sub-array, with all other variables fixed. The gradient's direction, in pink, crosses the contours at right angles. Only the strip between the dashed lines is better than the present position.",
    "A contour map over a square, with one long ridge that passes close to the middle. An arrow from the middle points across the ridge.",
    invert=False,
)

# %% [markdown]
# The sub-array is already near the top of a ridge, and there is a reason for that. The beams were
# computed for this position, and after a long move their phases would be wrong. A better position
# may exist, but it would need other beams, and the beams are fixed in this step. So the steps will
# be short.
#
# The widget shows a map with more local maxima. It is for the first sub-array of the default set-up,
# on a random draw. The beams were optimised with all the sub-arrays in their initial poses, which the
# widget shows as $x = z = 0$ with no rotation. It opens a short distance from there. The colour is
# the surrogate with the sub-array's *centre* at that point, and the centre must stay in the dashed
# square. The straight pink arrow is (30), and the curved one is the roll component of (31). A *step*
# follows both gradients. Its first trial is much too long, and is halved until the pose is feasible
# and the surrogate is no lower. That is the rule of
# [the next chapter](algorithm.ipynb#how-far-to-go).

# %% tags=["remove-input"]
widgets.gradients(sixdma.Scenario(), sixdma.Scenario().draw())

# %% [markdown]
# ## Is the gradient right?
#
# A gradient with a mistake in it is often still an *ascent direction*: a short step along it raises
# the objective. The algorithm then still works, but less well, and the mistake is hard to notice.
# **Taylor's test** finds it. Choose any direction $d$, and take a step of size $\tau$ along it. The
# gradient predicts a change of $\tau\, d^T \nabla\mathcal L$. The *remainder* is the true change
# minus that prediction.
#
# With the right gradient, the remainder comes only from curvature, and falls as $\tau^2$. With a
# wrong one, it falls only as $\tau$ once the steps are short. On logarithmic axes, these are lines
# with slopes of two and one. We run the test on the default set-up, in a random pose. The true
# change comes from the package's channel, which uses the long form (14).

# %% tags=["hide-input"]
default = sixdma.Scenario()
draw = normalize_noise(default.draw(), default.noise_mw)
poses, F = rng.uniform(-1, 1, (2, 4, 3)), rng.normal(size=(16, 4, 2)) @ [0.3, 0.3j]
move, rotate = rng.normal(size=(2, 3))


def long_channel(move: Array = 0, rotate: Array = 0) -> Array:
    first = np.eye(4)[:, :1]
    return sixdma.channel(
        draw, poses[0] + first * move, poses[1] + first * rotate, default.offsets
    )


H = long_channel()
slacks = slack(H.conj() @ (F + 0.2 * F[::-1]))


def L(H: Array) -> float:
    return surrogate(H.conj() @ F, *slacks)


change = 1e-6 * (rng.normal(size=(4, 16, 2)) @ [1, 1j])
whole = channel_gradient(H.conj() @ F, F, *slacks)
check(
    "(29): the channel gradient predicts the effect of any small change in the channels",
    2 * np.vdot(change, whole).real,
    (L(H + change) - L(H - change)) / 2,
    within=1e-7,
)

probe = rng.normal(size=(4, 4, 2)) @ [1, 1j]  # any channel gradient
ours = pose_gradients(draw, *poses[:, 0], default.offsets, probe)
increments = 1e-6 * np.eye(3)
check(
    "(34) agrees with finite differences in the centre",
    ours[0],
    [
        np.vdot((long_channel(e) - long_channel(-e))[:, :4], probe).real / 1e-6
        for e in increments
    ],
    within=1e-7,
)
check(
    "(35) agrees with finite differences in the angles",
    ours[1],
    [
        np.vdot((long_channel(0, e) - long_channel(0, -e))[:, :4], probe).real / 1e-6
        for e in increments
    ],
    within=1e-7,
)
worked_g = (rolled(0) @ worked_beam).reshape(1, 1)
worked_grad = channel_gradient(worked_g, worked_beam[:, None], *slack(worked_g))
check(
    "Our functions agree with the rotation that we worked by hand",
    pose_gradients(worked, *np.zeros((2, 3)), scenario.offsets, worked_grad)[1][1],
    2 / 3 + 0.4 * np.pi,
)

by_move, by_rotate = pose_gradients(
    draw, *poses[:, 0], default.offsets, channel_gradient(H.conj() @ F, F[:4], *slacks)
)
figure, ax = plt.subplots(figsize=(WIDTH, 3.3))
check_gradient(
    "Position, (30)", lambda t: L(long_channel(t * move)), by_move @ move, ax
)
check_gradient(
    "Orientation, (31)",
    lambda t: L(long_channel(0, t * rotate)),
    by_rotate @ rotate,
    ax,
)
taus = np.logspace(-5.5, -1, 10)
wrong = [abs(L(long_channel(t * move)) - L(H) - 0.9 * t * by_move @ move) for t in taus]
ax.loglog(taus, wrong, "x--", color=GREY, label="Position, 10% too small")
ax.legend()
show(
    figure,
    "Taylor's test. Our two gradients leave a remainder that is 100 times smaller when the step is 10 times shorter. A gradient that is wrong by only 10% gives a clearly different line.",
    "Three lines on logarithmic axes. Two are straight and steep. The third, dashed, is half as steep for short steps.",
)

# %% [markdown]
# ## What it means for a designer
#
# Position acts through the phases, and a phase can change by $360°$ over only one wavelength.
# Orientation acts through the weights, which need a rotation of $90°$ to go from their maximum to
# zero. It acts through the phases too, but less strongly, because the antennas are close to the
# centre. So the motors for position must be the precise ones. [The chapter on real
# hardware](hardware.ipynb) measures how precise they must be.
#
# ## Summary
#
# - The channel gradient is the change of a channel that raises the surrogate fastest.
# - By the chain rule, a derivative with respect to the pose is twice the inner product of the
#   channel's derivative with the channel gradient.
# - Moving a sub-array changes the phases. Rotating it changes the phases and the weights. Taylor's
#   test finds a mistake in either gradient.
#
# **Further reading.** {cite:t}`zhang2024b` use gradient ascent for sub-arrays that move but do not
# rotate. {cite:t}`kreutz2009` has the chain rule for complex variables.
#
# ## Exercises
#
# **1.** On the rail, use the chain rule to find the derivative of the power at every $x$. What is
# its value at $x = \tfrac14$, per wavelength? What is the smallest positive $x$ at which it is zero?

# %% tags=["answer"]
exercises.check_number("poses-derivative", ...)  # at x = 1/4, per wavelength
exercises.check_number("poses-first-zero", ...)  # x, in wavelengths

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# The conjugate of the channel's derivative is $h'^* = \tfrac{j\pi}{2} e^{j\pi x}$. Multiplied by the
# channel gradient $h$, it gives $\tfrac{j\pi}{4}(e^{j\pi x} + 1)$. Twice the real part of that is
# $-\tfrac\pi2\sin\pi x$, which is indeed the derivative of $\cos^2(\pi x/2)$. At $x = \tfrac14$ it is
# $-\pi\sqrt2/4$, or about $-1.11$.
#
# The derivative is zero at every whole number $x$, so first at $x = 1$. The even numbers are the
# maxima. The odd ones are the nulls, where the channel gradient itself is zero. So gradient ascent
# cannot move an antenna that starts exactly in a null.
#
# </details>

# %% tags=["solution"]
x = np.linspace(-2, 2, 17)
rail = 0.5 + 0.5 * np.exp(-1j * np.pi * x)
change = -0.5j * np.pi * np.exp(-1j * np.pi * x)
derivative = 2 * (change.conj() * rail).real
check("The derivative", derivative, -np.pi / 2 * np.sin(np.pi * x))
check("At x = 1/4", derivative[x == 0.25], exercises.answer("poses-derivative"))
zeros = x[(x > 0) & (abs(derivative) < 1e-12)]
check("The first zero", zeros[0], exercises.answer("poses-first-zero"))

# %% [markdown]
# **2.** In the running example, the derivative along $z$ is $-0.0888$ nats per wavelength, and it
# comes from a single path. The four paths have the azimuths $90°$, $60°$, $120°$ and $150°$, and the
# elevations $0°$, $0°$, $0°$ and $30°$. Which path is it, and what would change if it were
# horizontal? How much does that path contribute to the derivative along $x$, in nats per wavelength?

# %% tags=["answer"]
exercises.check_number("poses-one-path", ...)  # along x, in nats per wavelength

# %% [markdown]
# <details class="solution"><summary>Solution</summary>
#
# By (34), each path's contribution to the gradient is parallel to its own direction $\rho_l$. Only
# the second path of user 2 has an elevation other than zero, so only it has a $z$ component. If all
# the paths were horizontal, moving up or down would change no phase. The derivative along $z$ would
# then be zero everywhere.
#
# That path's direction has the $x$ component $\cos 30° \cos 150° = -\tfrac34$, and the $z$ component
# $\sin 30° = \tfrac12$. Its contributions are in the same ratio. So the one along $x$ is
# $-\tfrac32$ times $-0.0888$, or about $0.133$.
#
# </details>

# %% tags=["solution"]
for name, kept in [
    ("that path alone", [[0, 0], [0, 1]]),
    ("the rest", [[1, 1], [1, 0]]),
]:
    some = Paths(paths.directions, paths.gains * kept, paths.polarizations)
    along_z = pose_gradients(some, centers[1], angles[1], offsets, grad_h)[0][2]
    check(f"The derivative along z from {name}", along_z, by_center[2] * kept[1][1])

horizontal = paths.directions * [1, 1, 0]
horizontal /= np.linalg.norm(horizontal, axis=-1, keepdims=True)
level = Paths(horizontal, paths.gains, paths.polarizations)
along_z = pose_gradients(level, centers[1], angles[1], offsets, grad_h)[0][2]
check("With horizontal paths", along_z, 0)

alone = Paths(paths.directions, paths.gains * [[0, 0], [0, 1]], paths.polarizations)
along_x = pose_gradients(alone, centers[1], angles[1], offsets, grad_h)[0][0]
check("That path along x", along_x, exercises.answer("poses-one-path"), within=1e-3)

# %% [markdown]
# **3.** Each user has a single path, and the slack variables have just been updated. Show that the
# position gradients of all the sub-arrays add up to zero.
#
# <details class="solution"><summary>Solution</summary>
#
# The sum is the gradient for moving *all* the sub-arrays together, by some vector $d$. That
# multiplies the whole of $h_k$ by one phase factor, $e^{-j2\pi d^T\rho_k}$. So it changes no
# $|g_{kj}|$, and no rate. A tight surrogate has [the same gradient as the
# rate](fractional.ipynb#exercises), which here is zero. With one path for each user, only the
# positions of the sub-arrays relative to each other matter.
#
# </details>

# %% tags=["solution"]
single = Paths(draw.directions[:, :1], draw.gains[:, :1], draw.polarizations[:, :1])
amplitudes = channel(single, *poses, default.offsets).conj() @ F
gradients = [
    pose_gradients(
        single,
        c,
        r,
        default.offsets,
        channel_gradient(amplitudes, rows, *slack(amplitudes)),
    )[0]
    for c, r, rows in zip(*poses, np.split(F, 4), strict=True)
]
check(
    "The first sub-array's gradient is minus the sum of the rest",
    gradients[0],
    -sum(gradients[1:]),
    within=1e-10,
)

# %% [markdown]
# **4.** An isotropic antenna on the rail has $L$ paths. Path $l$ has the complex gain $\sigma_l$, and
# leaves at the angle $\phi_l$ to the rail. With $x$ in wavelengths,
#
# $$ h(x) = \sum_l \sigma_l\, e^{-j2\pi x\cos\phi_l}. $$
#
# Write the derivative of $|h|^2$ with respect to $x$, by the chain rule. It is all that gradient
# ascent needs to position a single movable antenna.


# %% tags=["exercise"]
def power_derivative(x: float, gains: Array, cosines: Array) -> float:
    """The derivative of |h|² with respect to x, for one antenna on a rail.

    gains : (L,), complex. cosines : (L,), the cos φ of each path.
    """
    ...  # write your code here


exercises.check(power_derivative)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Compute the $L$ phasors first. Their sum is $h$. Differentiating multiplies each phasor by the
# derivative of its own exponent.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# The derivative of the channel is
#
# $$ h' = \sum_l -j2\pi\cos\phi_l\; \sigma_l\, e^{-j2\pi x\cos\phi_l}. $$
#
# The channel gradient of $|h|^2$ is $h$, as it was for two paths. So the result is
# $2\operatorname{Re}(h'^* h)$.
#
# </details>

# %% tags=["solution"]
exercises.solution("power_derivative")

# %% [markdown]
# **5.** A gradient can also be estimated from values of the objective alone. Increase one coordinate by
# `step`, and then decrease it by `step`, with the other coordinates fixed. Divide the difference of
# the two values by the distance between the two points. This is a **central difference**. Write it
# for all the coordinates. You can use it to check any gradient that you derive.


# %% tags=["exercise"]
def central_differences(objective: Callable, point: Array, step: float) -> Array:
    """The gradient of `objective` at `point`, estimated by central differences.

    objective : takes a real array (n,), and returns a real number. Returns (n,).
    """
    ...  # write your code here


exercises.check(central_differences)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# Row $i$ of `step * np.eye(n)` changes only coordinate $i$. Add it to the point, and subtract it from
# the point. Do not change `point` itself.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# With the objective $F$, the step $\tau$ and the unit vector $e_i$ of coordinate $i$, the estimate is
#
# $$ \frac{F(x + \tau e_i) - F(x - \tau e_i)}{2\tau}. $$
#
# The terms in $\tau^2$ of the two Taylor series cancel, so the error of the estimate falls as
# $\tau^2$. It takes $2n$ values of the objective, which is 12 for one pose. That is why the algorithm
# uses (30) and (31), and differences are kept for checks.
#
# </details>

# %% tags=["solution"]
exercises.solution("central_differences")

# %% [markdown]
# **6.** In many papers on movable antennas, each antenna has its own motor. Write the gradient of the
# surrogate with respect to each antenna's position $t_m$, with the other antennas and the common
# axis $a$ fixed. Row $m$ of the result holds the derivatives along $x$, $y$ and $z$ for antenna $m$.
# The argument `grad_h` is the result of `channel_gradient`. You can use `couplings` and
# `field_response`.


# %% tags=["exercise"]
def antenna_gradients(paths: Paths, places: Array, axis: Array, grad_h: Array) -> Array:
    """The surrogate's gradient with respect to the position of each antenna.

    places : (M, 3), the t_m. axis : (3,), the a. grad_h : (K, M). Returns (M, 3).
    """
    ...  # write your code here


exercises.check(antenna_gradients)

# %% [markdown]
# <details class="hint"><summary>Hint</summary>
#
# The position $t_m$ changes only entry $m$ of each user's channel, and the derivative of that entry
# is the right side of (34). So use (30), but do not add over the antennas.
#
# </details>
#
# <details class="solution"><summary>Solution</summary>
#
# Only $h_{k,m}^*$ depends on $t_m$. Its derivative is the vector (34), with the paths of user $k$. By
# the chain rule,
#
# $$ \nabla_{t_m}\mathcal L = 2\sum_k \operatorname{Re}\Big( \frac{\partial h_{k,m}^*}{\partial t_m}\, [\nabla_{h_k}\mathcal L]_m \Big). $$
#
# The code first computes a number for each user, path and antenna. The matrix product multiplies it
# by $\rho_{k,l}$, and adds over the paths.
#
# Both gradients of a sub-array are related to these. Their sum over the antennas is (30). The sum of
# $R\delta_m \times \nabla_{t_m}\mathcal L$, projected on a rotation axis, is the part of (31) that
# comes from the phases.
#
# </details>

# %% tags=["solution"]
exercises.solution("antenna_gradients")
