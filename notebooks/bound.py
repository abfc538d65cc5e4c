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
# # An upper bound on the sum rate
#
# A solver that finds a rate shows that this rate is achievable. So it gives a lower bound on the
# best sum rate, but it cannot show that nothing better exists. This chapter proves an **upper
# bound**: a rate that *no* design exceeds. It tells us the most that a better algorithm could still
# gain, and whether a reported number is possible.
#
# The proof removes the unknowns in three steps, and each step can only raise the rate.
#
# | Step | Removes | By |
# |---|---|---|
# | 1 | The beams | The interference-free bound, and water-filling |
# | 2 | The positions | The triangle inequality: all paths add in phase |
# | 3 | The angles | Lipschitz bounds, and branch and bound |
#
# You need [Proposition 1](proposition.ipynb), and the rotation axes from
# [the chapter on geometry](geometry.ipynb). Lengths are in wavelengths. Channels and path gains are
# divided by the square root of the noise power, so that the noise power is 1. In this chapter $r$
# is a radius, and not a sub-array's angles. A *draw* is one random channel realisation.

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
import numpy as np

# %% tags=["hide-input"]
from dataclasses import replace

import matplotlib.pyplot as plt
from scipy.optimize import minimize

import sixdma
from sixdma.paper.claims import LIKELY_DRAWS, PERCENTAGES
from sixdma.paper.figures import PAPER_NAMES, paper_name
from sixdma.paper.readings import READINGS
from sixdma.experiments.statistics import gain, mean, bootstrap_gain
from sixdma.paper.study import Study
from sixdma.model.geometry import rotation_matrix
from sixdma import plots
from sixdma.plots.things import JOINT_SOLVER, LIMIT
from sixdma.teaching.notebook import begin, check, check_at_most, say, show, table
from sixdma.extensions.bound import CORNERS, bound_over_boxes, snr_bound, water_fill

begin()
trials = max(2, draws // 4)
scenario = sixdma.Scenario(power_dbm=20)
paths = scenario.draw(seed, trials)
rng = np.random.default_rng(11)

# %% [markdown]
# ## Step 1: the interference-free bound
#
# Let user $k$ have the channel $h_k$, and a beam $f_k$ of power $p_k = \|f_k\|^2$. Deleting the
# interference from (15) can only raise its SINR $\Gamma_k$. What is left is the signal, which the
# Cauchy–Schwarz inequality bounds:
#
# $$ \Gamma_k \le |h_k^H f_k|^2 \le p_k \|h_k\|^2. $$
#
# The right-hand side is the SNR that user $k$ would have with maximum ratio transmission (MRT) and
# no other users. It is called the **interference-free bound**, or single-user bound.
#
# Suppose that we can find an upper bound $B_k$ on the channel's power gain, so that
# $\|h_k\|^2 \le B_k$ in every feasible pose. Then no design, with any architecture, has a sum rate
# above
#
# $$ \max_{p_1 + \dots + p_K = P}\ \sum_k \log_2(1 + p_k B_k), $$
#
# where $P$ is the power budget. This is a problem of **power allocation**, and it can be solved
# exactly. The derivative of term $k$ with respect to $p_k$ is proportional to $1 / (p_k + 1/B_k)$.
# At the best allocation, all users who get any power have the same derivative, or we could gain by
# moving power from one to another. So $p_k + 1/B_k$ has the same value $\mu$ for all of them, and a
# user whose $1/B_k$ is above $\mu$ gets nothing:
#
# $$ p_k = \max(0,\ \mu - 1/B_k). $$
#
# Think of a container of water, whose bottom has a step of height $1/B_k$ for each user. The volume
# of the water is $P$. Its surface is at the *water level* $\mu$, and its depth over step $k$ is
# $p_k$. The rule is called **water-filling**. The package's `water_fill` takes the products
# $P B_k$, and returns the rate.

# %% tags=["hide-input"]
example = np.array([40, 9, 3, 0.5])
search = minimize(
    lambda p: -np.log2(1 + p * example).sum(),
    np.full(4, 0.25),
    bounds=[(0, 1)] * 4,
    constraints={"type": "eq", "fun": lambda p: p.sum() - 1},
    tol=1e-12,
)
check(
    "Water-filling agrees with a general solver",
    water_fill(example),
    -search.fun,
    within=1e-7,
)

# %% [markdown]
# ## Step 2: the triangle inequality
#
# It remains to find $B_k$. Take one user and one sub-array, with its centre at $c$, the rotation
# $R$, and $M$ antennas at the offsets $\delta_m$. Its dipoles lie along $a = R e_3$. Path $l$ has
# the direction $\rho_l$ and the *coupling* $q_l$ of Proposition 1. That is a vector which holds the
# path's gain and its polarization, and is perpendicular to $\rho_l$. Write $h$ for the user's
# channel at this sub-array. By (33), its entry for antenna $m$ is
#
# $$ [h]_m = \sum_l (a^T q_l)\, e^{-j 2\pi (c + R \delta_m)^T \rho_l}. $$
#
# Multiply this by its conjugate, and add over the antennas. The result has one term for each pair of
# paths, $l$ and $i$. With $\Delta = \rho_l - \rho_i$,
#
# $$ \begin{aligned} \|h\|^2 = \sum_{l, i} {} & (a^T q_l)\, (a^T q_i)^*\, e^{-j 2\pi c^T \Delta} \cr & \times \sum_m e^{-j 2\pi (R\delta_m)^T \Delta}. \end{aligned} $$
#
# The centre appears only in one factor, whose modulus is 1. By the **triangle inequality**, the
# modulus of a sum is at most the sum of the moduli of its terms. So wherever the centre is,
#
# $$ \|h\|^2 \le F = \sum_{l, i} b_l\, b_i\, C_{li}, $$
#
# with
#
# $$ \begin{aligned}
# b_l &= |a^T q_l|, \\
# C_{li} &= \Big| \sum_m e^{j 2\pi (R\delta_m)^T (\rho_l - \rho_i)} \Big|.
# \end{aligned} $$
#
# Here $b_l$ is the *amplitude* of a path. The number $C_{li}$ is the *correlation* of a pair of
# paths: the modulus of the inner product of their steering vectors. It is neither normalised nor
# squared here, so it lies between 0 and $M$, and for two different paths it is usually well below
# $M$. They may add in phase at one antenna of a rigid sub-array, but seldom at all of them.
#
# So $F$ is the power gain that we would get if all the terms added in phase, which is called
# **coherent combining**. It depends on the sub-array's angles alone. Each of the $N$ sub-arrays
# adds at most the maximum of $F$ to $\|h_k\|^2$, so for $B_k$ we may take $N$ times any upper bound
# on $F$.
#
# ## Step 3: branch and bound over the angles
#
# We could try many orientations and take the largest $F$. But the largest sample is *below* the
# maximum, and we need a number *above* it. Samples give an upper bound only together with a limit
# on how fast $F$ can change between them.
#
# ### One angle
#
# Take a single antenna, so that every correlation is 1, and let it only roll, through an angle
# $\beta$ from 0° to 90°. Its axis is $a = (\sin\beta, 0, \cos\beta)^T$. Give it two paths, with
# $q_1 = (4, 0, 0)^T$ and $q_2 = (0, 0, 3)^T$. Then
#
# $$ \begin{aligned}
# F &= (b_1 + b_2)^2 \\
# &= (4 \sin\beta + 3 \cos\beta)^2.
# \end{aligned} $$
#
# Its maximum is 25, at about 53°, but suppose that we did not know this. Divide the range into
# intervals, each of which extends $w$ radians to either side of its midpoint. Within an interval,
# the tip of $a$ moves along an arc of length at most $w$, so it stays within $w$ of where it is at
# the midpoint. By the Cauchy–Schwarz inequality $a^T q_l$ then changes by at most $w \|q_l\|$. With
# a bar for the value at the midpoint,
#
# $$ b_l \le \bar b_l + w \|q_l\|. $$
#
# This is a **Lipschitz bound**: the value at one point, plus the distance from that point times the
# largest possible rate of change. That rate, here $\|q_l\|$, is the *Lipschitz constant*.
#
# Take three intervals, so that $w$ is 15°, or 0.262 radians. The second has its midpoint at 45°,
# where $\bar b_1 + \bar b_2 = 4.95$. Throughout that interval,
#
# $$ F \le (4.95 + 0.262 \times 7)^2 \approx 46. $$
#
# One evaluation has given an upper bound on a whole piece of the curve. Draw each interval as a box
# whose height is this *local* upper bound. The boxes cover the curve, so the height of the highest
# box is a *global* upper bound, however wide the boxes are. To make it **tighter**, that is, closer
# to the true maximum, split the highest box in two, and repeat. Boxes that are already low need
# never be split. This method is called **branch and bound**.


# %% tags=["hide-input"]
def curve(beta: np.ndarray) -> np.ndarray:
    """b₁ + b₂ in the example."""
    return 4 * np.sin(beta) + 3 * np.cos(beta)


def local_bound(box: tuple[float, float]) -> float:
    """The upper bound on F in an interval, given as its midpoint and its half-width."""
    return (curve(box[0]) + 7 * box[1]) ** 2


boxes = [(np.radians(midpoint), np.radians(15)) for midpoint in (15, 45, 75)]
beta, tops = np.linspace(0, np.pi / 2, 400), []
figure, axes = plt.subplots(3, figsize=(plots.WIDTH, 5.6), sharex=True, sharey=True)
for ax, count in zip(axes, (3, 9, 40), strict=True):
    while len(boxes) < count:
        boxes.sort(key=local_bound)
        midpoint, w = boxes.pop()
        boxes += [(midpoint - w / 2, w / 2), (midpoint + w / 2, w / 2)]
    midpoints, halves = np.degrees(boxes).T
    heights = [local_bound(box) for box in boxes]
    tops.append(max(heights))
    ax.bar(midpoints, heights, 2 * halves, fc="#dcebf5", ec=plots.BLUE, lw=0.7)
    ax.plot(np.degrees(beta), curve(beta) ** 2, color=plots.INK)
    if count < 40:
        ax.plot(
            midpoints, curve(np.radians(midpoints)) ** 2, "o", color=plots.INK, ms=4
        )
    ax.axhline(tops[-1], lw=1.5, **LIMIT)
    ax.set(title=f"{count} boxes: $F$ is at most {tops[-1]:.1f}", ylabel="$F$")
    ax.grid(False)
ax.set(xlabel="Roll β (degrees)", xlim=(0, 90), ylim=(0, 50), xticks=range(0, 91, 15))
show(
    figure,
    f"Every set of boxes that covers the curve gives an upper bound (dashed). Splitting the highest box lowers it towards the true maximum of 25: from {tops[0]:.1f} to {tops[-1]:.1f} here. The height of each box comes from one value of the curve, at its midpoint (dots).",
    "Three panels show the same arched curve under 3, 9 and 40 boxes. The boxes become narrow near the peak and stay wide at the ends, and a dashed line along the top of the highest box comes down towards the peak.",
)

# %% [markdown]
# ### Three angles
#
# A real sub-array has the three angles $\alpha$, $\beta$ and $\gamma$, each within the rotation
# range $\pm\zeta$. A box is now a cube, in which each angle is within $w$ of its value at the
# midpoint. The argument needs one new fact: how far can a vector that is fixed to the sub-array
# move, between the midpoint of the cube and any other point of it?
#
# Go from the midpoint to that point in a straight line, in one unit of time. The three angles
# change at constant speeds $\dot\alpha$, $\dot\beta$ and $\dot\gamma$, each at most $w$ in size.
# Each angle rotates the sub-array about its own rotation axis, $e_\alpha$, $e_\beta$ or $e_\gamma$.
# Together they give the angular velocity
#
# $$ \omega = \dot\alpha\, e_\alpha + \dot\beta\, e_\beta + \dot\gamma\, e_\gamma. $$
#
# A unit vector $x$ on the sub-array moves with the velocity $\omega \times x$, so its speed is at
# most $\|\omega\|$.
#
# The three axes are unit vectors. If they were orthogonal, $\|\omega\|$ would be at most
# $\sqrt3\, w$, half the diagonal of the cube. To see whether they are, write them out from (1), in
# which $R_z$ is the rotation by $\gamma$:
#
# $$ \begin{aligned}
# e_\alpha &= R e_1 = \begin{pmatrix} \cos\beta \cos\gamma \\ \cos\beta \sin\gamma \\ -\sin\beta \end{pmatrix}, \\
# e_\beta &= R_z e_2 = (-\sin\gamma,\ \cos\gamma,\ 0)^T, \\
# e_\gamma &= e_3 = (0,\ 0,\ 1)^T.
# \end{aligned} $$
#
# The second is orthogonal to both the others. But the first and the third have the inner product
# $-\sin\beta$, which leaves one cross term:
#
# $$ \begin{aligned}
# \|\omega\|^2 = {} & \dot\alpha^2 + \dot\beta^2 + \dot\gamma^2 \\
# & - 2 \dot\alpha \dot\gamma \sin\beta.
# \end{aligned} $$
#
# Each square is at most $w^2$, and the cross term is at most $2 w^2 \sin\zeta$. (If $\zeta$ is more
# than a right angle, put 1 for its sine.) The motion takes one unit of time, so no unit vector
# moves along an arc longer than the *radius*
#
# $$ r = w \sqrt{3 + 2 \sin\zeta}. $$


# %%
def radius(w: float, zeta: float) -> float:
    """How far a unit vector can move from the midpoint of a box of half-width w."""
    return w * np.sqrt(3 + 2 * np.sin(min(zeta, np.pi / 2)))


# %% [markdown]
# The rest of the proof depends on this number, so we test that it is neither too small nor much too
# large. Real rotations must never move a vector further than $r$. And the derivation says where
# they should come close to $r$: at a corner of a small box, where $\beta$ is near its limit.


# %% tags=["hide-input"]
def inside(midpoint: np.ndarray, w: float) -> np.ndarray:
    """The corners of a box of angles, and random points in it."""
    return midpoint + w * np.vstack([CORNERS, rng.uniform(-1, 1, (200, 3))])


def furthest(midpoint: np.ndarray, w: float) -> float:
    """The furthest that those rotations move any unit vector: a spectral norm."""
    change = rotation_matrix(inside(midpoint, w)) - rotation_matrix(midpoint)
    return np.linalg.norm(change, 2, axis=(1, 2)).max()


zeta, small = np.radians([scenario.rotation_deg, 0.5])
edge = np.array([zeta - small, zeta - small, 0])
boxes = [(edge, small)] + [
    ((zeta - w) * rng.uniform(-1, 1, 3), w)
    for w in zeta / 2 ** rng.integers(6, size=30)
]
check_at_most(
    "No vector moves further than r",
    [furthest(midpoint, w) / radius(w, zeta) for midpoint, w in boxes],
    1,
)
check(
    "At the limit of β, one moves almost that far",
    furthest(edge, small),
    radius(small, zeta),
    within=0.01,
)

# %% [markdown]
# ### The upper bound in one box
#
# With $r$ in the place of $w$, we can bound each factor of $F$ over the whole box.
#
# **The amplitudes.** The axis $a$ is a unit vector on the sub-array, so the Lipschitz bound is, as
# before,
#
# $$ b_l \le \bar b_l + r \|q_l\|. $$
#
# In a wide box a second upper bound, from the dipole's radiation pattern, is often tighter. Let
# $\theta_l$ be the size of the path's elevation in the sub-array's local coordinate system, so that
# $\sin\theta_l = |a^T \rho_l|$. Since $q_l$ is perpendicular to the path, only the part of $a$
# perpendicular to the path matters, and its length is $\cos\theta_l$. The elevation cannot fall by
# more than the arc along which $a$ moves, so
#
# $$ b_l \le \|q_l\| \cos\big(\max(0,\ \bar\theta_l - r)\big). $$
#
# We take the lower of the two.
#
# **The correlations.** Antenna $m$ moves by at most $r \|\delta_m\|$. The phase of its term in
# $C_{li}$ therefore changes by at most $2\pi r \|\delta_m\| \|\rho_l - \rho_i\|$. The term is a
# point on the unit circle, which moves no further than its phase changes. Adding over the antennas
# gives another Lipschitz bound,
#
# $$ C_{li} \le \bar C_{li} + 2\pi r \|\rho_l - \rho_i\| \sum_m \|\delta_m\|, $$
#
# and we take $M$ if that is lower.
#
# No factor of $F$ is negative, so replacing each factor by its upper bound gives an upper bound on
# $F$. In the code, `q`, `rho` and `offsets` have one vector in each row, and `R` is the rotation at
# the midpoint of the box.


# %%
def amplitude_bound(
    q: np.ndarray, rho: np.ndarray, R: np.ndarray, r: float
) -> np.ndarray:
    """An upper bound on each b_l in the box."""
    a = R[:, 2]
    lengths = np.linalg.norm(q, axis=1)
    elevations = np.arcsin(abs(rho @ a))
    lipschitz = abs(q @ a) + r * lengths
    by_pattern = lengths * np.cos(np.maximum(0, elevations - r))
    return np.minimum(lipschitz, by_pattern)


def correlation_bound(
    rho: np.ndarray, offsets: np.ndarray, R: np.ndarray, r: float
) -> np.ndarray:
    """An upper bound on each C_li in the box."""
    steering = np.exp(2j * np.pi * rho @ R @ offsets.T)  # a row for each path
    at_midpoint = abs(steering @ steering.conj().T)
    apart = np.linalg.norm(rho[:, None] - rho, axis=-1)  # for each pair of paths
    max_change = 2 * np.pi * r * apart * np.linalg.norm(offsets, axis=1).sum()
    return np.minimum(at_midpoint + max_change, len(offsets))


def box_bound(
    q: np.ndarray, rho: np.ndarray, offsets: np.ndarray, R: np.ndarray, r: float
) -> float:
    """An upper bound on F in the box."""
    b = amplitude_bound(q, rho, R, r)
    return b @ correlation_bound(rho, offsets, R, r) @ b


# %% [markdown]
# On a random channel the upper bound is far above the values at the poses that we try, so even a
# wrong bound might pass the test. We therefore test each factor separately, and then build a case
# in which the bound is almost tight. It has one path, whose amplitude is zero at the midpoint of
# the box, and whose coupling vector points in the direction in which the dipole's axis moves
# fastest. There the channel's power gain comes close to the upper bound, and would exceed a bound
# that used half the radius.


# %% tags=["hide-input"]
def couplings(user: sixdma.Paths) -> tuple[np.ndarray, np.ndarray]:
    """The first user's q and ρ, one path a row."""
    rho, p = user.directions[0], user.polarizations[0]
    across = rho * (rho * p).sum(axis=1, keepdims=True) - p
    return np.sqrt(1.5 / scenario.noise_mw) * user.gains[0][:, None] * across, rho


def fraction_of_bound(user: sixdma.Paths, midpoint: np.ndarray, w: float) -> float:
    """The model's largest ‖h‖² in a box, as a fraction of the box's upper bound."""
    angles = inside(midpoint, w)[:, None]
    h = sixdma.channel(user, rng.uniform(-50, 50, angles.shape), angles, offsets)
    top = box_bound(
        *couplings(user), offsets, rotation_matrix(midpoint), radius(w, zeta)
    )
    return (abs(h[:, 0]) ** 2).sum(axis=-1).max() / scenario.noise_mw / top


offsets, (q, rho) = scenario.offsets, couplings(paths[0])
amplitudes, correlations, ours = [], [], []
one, other = np.triu_indices(len(rho), 1)  # the pairs of different paths
for midpoint, w in boxes:
    R, r, rotations = (
        rotation_matrix(midpoint),
        radius(w, zeta),
        rotation_matrix(inside(midpoint, w)),
    )
    phases = 2j * np.pi * (rotations @ offsets.T).mT @ (rho[one] - rho[other]).T
    amplitudes.append(abs(rotations[:, :, 2] @ q.T) / amplitude_bound(q, rho, R, r))
    bound = correlation_bound(rho, offsets, R, r)[one, other]
    correlations.append(abs(np.exp(phases).sum(axis=1)) / bound)
    ours.append(box_bound(q, rho, offsets, R, r))
check_at_most("No amplitude exceeds its upper bound", amplitudes, 1)
check_at_most("No correlation exceeds its upper bound", correlations, 1)
check_at_most(
    "No pose exceeds its box's upper bound",
    [fraction_of_bound(paths[0], *b) for b in boxes],
    1,
)

axis = rotation_matrix(edge)[:, 2]
normals = np.cross(axis, rotation_matrix(edge + small * CORNERS)[:, :, 2])
path = max(normals, key=np.linalg.norm)  # normal to the axis and its fastest motion
path = path / np.linalg.norm(path)
tight = fraction_of_bound(
    sixdma.Paths([[path]], [[1.0]], [[np.cross(path, axis)]]), edge, small
)
check_at_most(f"The tight case stays below its upper bound, at {tight:.0%}", tight, 1)
check_at_most("It comes within a tenth of the upper bound", 0.9, tight)

midpoints, halves = (np.array(part) for part in zip(*boxes, strict=True))
theirs = bound_over_boxes(scenario, rho, q / np.sqrt(1.5), midpoints, halves)
check("The package's upper bounds are the same", theirs, ours)

# %% [markdown]
# The function `sixdma.upper_bound` puts the three steps together. For each user it starts with one
# box around the whole range of angles, and for a few iterations splits the highest boxes, each into
# eight. It multiplies the largest of the boxes' upper bounds by $N$ to get $B_k$, and then applies
# water-filling. For an element other than the dipole, it bounds the amplitudes with the largest
# value that the radiation pattern has within the angle $r$ of the path.
#
# ## The upper bound and the solvers
#
# The proof assumed nothing about the architecture. So the upper bound holds for every scheme, even
# a fully-digital array whose sub-arrays both move and rotate. It does assume rigid sub-arrays of
# $M$ antennas. For antennas that move independently, compute it with $M = 1$.

# %% tags=["hide-input"]
powers = np.arange(-10, 21, 10)
snr = snr_bound(scenario, paths)
upper = np.array([water_fill(snr * 10 ** ((power - 20) / 10)) for power in powers])
curves = [
    sixdma.Curve("6dma, joint solver", solver="joint"),
    "6dma",
    "sub-connected-fixed",
]
run = sixdma.sweep(
    scenario, "power_dbm", powers, curves, draws=trials, seed=seed, out="figures"
)
check_at_most("No solved design exceeds the upper bound", run.rates, upper[:, None])

figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.6))
looks = {"Upper bound": LIMIT, run.labels[0]: JOINT_SOLVER}
looks |= plots.line_styles(run.labels[1:])
for (label, look), rates in zip(
    looks.items(), [upper, *run.rates.swapaxes(0, 1)], strict=True
):
    means = np.transpose([mean(each) for each in rates])
    name = paper_name("6dma, Algorithm 2" if label == "6dma" else label)
    plots.draw_band(ax, powers, *means, label=name, **look)
ax.set(xlabel="Power budget $P$ (dBm)", ylabel=plots.RATE, xticks=powers)
ax.legend()
show(
    figure,
    f"The best possible sum rate lies between the joint solver's rate and the upper bound. At 20 dBm, no algorithm could add more than {gain(upper[-1], run.rates[-1, 0]).value:.0%} to the joint solver's mean on these {trials} draws. The bands are 95% intervals.",
    "Four curves of sum rate rise with the power. From the top down they are the upper bound, Proposed 6DMA under the joint solver, Proposed 6DMA under Algorithm 2, and Sub-connected-FA.",
)

# %% [markdown]
# ## What it says about the paper
#
# The paper reports how much Proposed 6DMA gains over two fixed arrays. To compare such a gain with
# the upper bound, put the upper bound in the place of Proposed 6DMA, and keep the baseline as
# Algorithm 2 solves it. The answer depends on the *reading*, that is, on
# [how we understand the paper's formula for the path variance](readings.ipynb).

# %% tags=["remove-input"]
claims, rows, beyond = PERCENTAGES[:3:2], [], {}
for reading, name in READINGS.items():
    study = Study(reading, draws=trials, seed=seed)
    case, _ = study.set_up("6dma", power_dbm=20)
    top = (
        upper[-1]
        if case == scenario
        else sixdma.upper_bound(case, case.draw(seed, trials))
    )
    most = [
        bootstrap_gain(top, claim.rates(study)[1], LIKELY_DRAWS) for claim in claims
    ]
    rows.append([f"Upper bound, {name}", *(f"{each:+.0%}" for each in most)])
    beyond[name] = [
        f"{claim.value:+.0%} over {PAPER_NAMES[claim.other]}"
        for claim, each in zip(claims, most, strict=True)
        if each.high < claim.value
    ]
table(
    ["At 20 dBm", *(f"Over {PAPER_NAMES[claim.other]}" for claim in claims)],
    [["The paper reports", *(f"{claim.value:+.0%}" for claim in claims)], *rows],
)
say(
    "The upper bound is proved for each draw. Its mean is still a Monte Carlo estimate, since other draws would give another mean. "
    f"So under each gain is the range in which 95% of experiments of {LIKELY_DRAWS} draws would put it. "
    "No algorithm can achieve a reported gain above that range, unless its draws are very unusual. These reported gains are above the range:\n\n"
    + "\n".join(
        f"- Under the {name}: **{' and '.join(found) or 'none'}**."
        for name, found in beyond.items()
    )
)

# %% [markdown]
# So with our receivers and our fixed arrays, no algorithm achieves the paper's gains under the
# usual link budget.
# [Nearly cross-polarized receivers](alternatives.ipynb#receivers-that-are-nearly-cross-polarized)
# would weaken the fixed arrays, and raise the gains. The upper bound does not contradict the
# paper's numbers with the variance as printed. There the SNR is so low that the rate is
# proportional to the received power, so the logarithm does not reduce the gain from a stronger
# channel.
#
# ## What it means for a designer
#
# The upper bound is **loose**: it may be far above the best achievable rate. It lets every
# sub-array take the best pose for each user at the same time, and lets every antenna serve all
# users without interference. So even the best design usually has a rate well below it. Use it to
# show that a rate is impossible, and not as a target.
#
# ## Summary
#
# - The interference-free bound: the sum rate is at most what water-filling gives with each user's
#   strongest possible channel.
# - The triangle inequality: a sub-array's position only sets phases. Giving the best phase to every
#   pair of paths leaves a function $F$ of its angles.
# - The Lipschitz bounds: in a box of angles no unit vector moves further than $r$, so one
#   evaluation gives an upper bound on $F$ over the box.
# - Branch and bound: for any boxes that cover the rotation range, the largest of their upper bounds
#   holds everywhere. Splitting boxes only makes it tighter.
#
# ## Further reading
#
# Step 1 leaves a convex problem, which can be solved exactly and efficiently. With the interference
# kept, choosing the beams is NP-hard in general, as {cite:t}`bjornson2014` explain. That is why we
# compute an upper bound, and not the optimum itself. For a single movable antenna,
# {cite:t}`zhu2022` bound the best gain that a position can give, which is the question of step 2.
#
# Many papers use another upper bound, the **sum capacity**: the highest sum rate that any
# transmitter can achieve on given channels, even with non-linear precoding. It is the maximum, over
# the users' powers, of $\log_2 \det(I + Z^H Z)$ in the last exercise of
# [the previous chapter](joint.ipynb), with one RF chain for each antenna. By Hadamard's inequality,
# that determinant is at most the product of the diagonal entries $1 + p_k \|h_k\|^2$. So our upper
# bound holds for the sum capacity too.
#
# ## Exercises

# %% [markdown]
# **1.** Two users have $B_1 = 4$ and $B_2 = 1$, and the power budget is $P = 1$. Find the upper
# bound. Below what budget does user 2 get nothing?
#
# <details class="solution"><summary>Solution</summary>
#
# The steps $1/B_k$ have the heights $1/4$ and $1$. If the water level is above both, then
# $(\mu - 1/4) + (\mu - 1) = 1$, so $\mu = 9/8$, which is indeed above both. The powers are $7/8$
# and $1/8$, and the upper bound is
#
# $$ \log_2 \frac92 + \log_2 \frac98 = \log_2 \frac{81}{16}. $$
#
# The water level reaches the second step only when user 1 has the power $1 - 1/4$, the difference
# between the two heights. So user 2 gets nothing up to $P = 3/4$.
#
# </details>

# %% tags=["solution"]
B = np.array([4.0, 1.0])
check("The upper bound at P = 1", water_fill(B), np.log2(81 / 16))
check("At P = 3/4, user 1 is alone", water_fill(0.75 * B), np.log2(1 + 0.75 * 4))

# %% [markdown]
# **2.** Suppose that coarse boxes leave each of the $K$ numbers $B_k$ too large by 10%. Show that
# this raises the upper bound by at most $K \log_2 1.1$, at any power.
#
# <details class="solution"><summary>Solution</summary>
#
# For any powers,
#
# $$ 1 + 1.1\, p_k B_k \le 1.1\, (1 + p_k B_k). $$
#
# Take logarithms and add over the users. The sum rate of every power allocation rises by at most
# $K \log_2 1.1$, and so does that of the best one. For four users that is about half a bit. So at a
# high SNR there is little to gain from very fine boxes.
#
# </details>

# %% tags=["solution"]
B = np.array([40, 9, 3, 0.5])
rises = [water_fill(1.1 * P * B) - water_fill(P * B) for P in (0.01, 1, 100)]
check_at_most("The rise is at most K log₂ 1.1", rises, len(B) * np.log2(1.1))

# %% [markdown]
# **3.** The size of the movable region appears nowhere in the proof. Why not? Show that with two
# paths and an unlimited region, the upper bound of step 2 is tight: some position reaches it.
#
# <details class="solution"><summary>Solution</summary>
#
# Step 2 gives every pair of paths its best phase, whether or not any feasible centre has that
# phase. With two paths there is one such pair, and
#
# $$ \begin{aligned}
# \|h\|^2 = {} & M (b_1^2 + b_2^2) \\
# & + 2 b_1 b_2 C_{12} \cos\psi,
# \end{aligned} $$
#
# where $\psi$ is $2\pi c^T (\rho_1 - \rho_2)$ plus a constant. A move that changes
# $c^T (\rho_1 - \rho_2)$ by 1 changes $\psi$ by $2\pi$. At some point of that move the cosine is 1,
# and the sum is $F$. With many paths there are more phases than the two coordinates of the centre
# can set, and in a small region the power gain stays below $F$.
#
# </details>

# %% tags=["solution"]
two = replace(scenario, users=1, paths=2).draw()
q, rho = couplings(two)  # from the folded checks above
shifts = np.linspace(0, 1, 2000) / (rho[0, 0] - rho[1, 0])  # along x: ψ changes by 2π
centers = shifts[:, None, None] * [1, 0, 0]
h = sixdma.channel(two, centers, np.zeros((1, 3)), scenario.offsets)
best = (abs(h) ** 2).sum(axis=-1).max() / scenario.noise_mw
F = box_bound(q, rho, scenario.offsets, np.eye(3), r=0)
check("The best centre reaches F", best, F, within=1e-5)

# %% [markdown]
# **4.** Find a case in which the sub-connected array achieves the upper bound. Go through the three
# steps, and say why each is tight.
#
# <details class="solution"><summary>Solution</summary>
#
# Take one user with one path. With one user there is no interference to delete. With one path, all
# the antennas of a sub-array have channels of the same modulus, so phase shifters can form the MRT
# beam, and the Cauchy–Schwarz inequality of step 1 is an equality. In step 2 there is no pair of
# different paths, and $\|h\|^2 = M b_1^2 = F$ at every centre. In step 3, all the sub-arrays can
# take the orientation that maximises $F$. The best rate is therefore
#
# $$ \log_2\big(1 + P N M \max b_1^2\big), $$
#
# and the upper bound is above it only because its smallest boxes still have some width.
#
# </details>

# %% tags=["solution"]
alone = sixdma.Scenario(users=1, paths=1)
solved = sixdma.solve(alone, alone.draw(), solver="joint")
upper = sixdma.upper_bound(alone, alone.draw())
check("The solver reaches the upper bound", solved.sum_rate, upper, within=5e-3)
