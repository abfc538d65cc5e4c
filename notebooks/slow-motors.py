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
# # Slow motors: two-timescale design
#
# The paper chooses new poses for every channel realisation, or *draw*. A real channel changes in
# milliseconds, and a motor takes seconds. So a real array must keep one set of poses for thousands
# of channel realisations. This chapter finds those poses, and measures how much of the gain
# remains.
#
# You need the chapters on [the field response](field-response.ipynb) and on
# [the pose gradients](poses.ipynb). All the beamformers here come from
# [the joint solver](joint.ipynb).

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
import numpy as np

import sixdma

# %% tags=["hide-input"]
from importlib import resources

import matplotlib.pyplot as plt

from sixdma.extensions.site_evaluation import split
from sixdma.experiments.statistics import gain
from sixdma.paper.figures import PAPER_NAMES
from sixdma import plots
from sixdma.teaching.notebook import begin, check, check_at_most, say, show, table

begin()

# %% [markdown]
# ## Two timescales
#
# At 30 GHz a wavelength is 10 mm. A user who walks at 1.4 m/s moves a quarter of a wavelength in
# under 2 ms. In that time a path from ahead gets a quarter of a wavelength shorter, and a path from
# behind gets a quarter of a wavelength longer. So their phasors rotate by 90°, in opposite
# directions.
#
# Suppose that both phasors were 1 at first, so that the received power was $|1 + 1|^2 = 4$. Now
# they are $j$ and $-j$, and the power is $|j - j|^2 = 0$. After another quarter of a wavelength
# both are $-1$, and the power is 4 again. This is multipath fading: the paths' *phases*, and with
# them the channel, change within milliseconds. The time for which a channel stays nearly constant
# is its **coherence time**.

# %% tags=["hide-input"]
quarter_mm = sixdma.Scenario(carrier_ghz=30).wavelength_mm / 4
check_at_most("A quarter of a wavelength takes under 2 ms", quarter_mm / 1.4, 2)

# The model moves the base station's antenna. A path's length changes alike at either end.
opposite = sixdma.Paths([[[1, 0, 0], [-1, 0, 0]]], [[1, 1]], [[[0, 0, 1], [0, 0, 1]]])
walk = np.outer([0, 1 / 4, 1 / 2], [1, 0, 0])
h = sixdma.channel(opposite, walk, 0 * walk, np.zeros((1, 3)))
check(
    "After 0, ¼ and ½ of a wavelength, the power is 4, 0 and 4",
    abs(h[0]) ** 2 / 1.5,  # a dipole's own gain is 1.5
    [4, 0, 4],
)

# %% [markdown]
# Everything else changes slowly. In a whole second the user moves 1.4 m, which from 50 m away is
# less than 2°. The paths keep their *directions, powers and polarizations* for seconds. The
# buildings, and the places where users usually are, stay the same for years.
#
# So there are two kinds of channel state information (CSI). **Instantaneous CSI** is the channel at
# this moment, with the phase of every path. It is valid for about one coherence time. **Statistical
# CSI** is the probability distribution of the channel: here, the paths' directions, powers and
# polarizations, without their phases. It is valid for much longer.
#
# The hardware has two speeds as well. A phase shifter or a digital weight is set electronically,
# and can follow the fading. A motor cannot.
#
# | What changes | How often | What can follow it |
# |---|---|---|
# | The paths' phases | Milliseconds | The beamformers |
# | The users, and so the paths | Seconds | Also the motors |
# | The site | Years | Also an adjustment by hand |
#
# A **two-timescale design** uses each kind of CSI where the hardware can follow it. It chooses the
# poses rarely, from statistical CSI, and the beamformers in every coherence time, from
# instantaneous CSI. We call its set of poses a **plan**, as the package does. The paper's Proposed
# 6DMA is an *instantaneous-CSI design*, which is its name on this page: it chooses the poses from
# instantaneous CSI too, which needs motors as fast as the fading.
#
# That gives two questions. What can a plan gain for the *same users* under fading? That needs slow
# motors, which move to a new plan when the users change. And what can one plan gain for *all the
# users* of a site? That needs no motors at all.
#
# ## One antenna: every position has the same mean power
#
# Take one antenna at the position $x$, in wavelengths, and one user with two paths, whose
# amplitudes are $a$ and $b$. As the antenna moves, their difference in phase grows at some constant
# rate $\nu$, in cycles per wavelength. At $x = 0$ that difference is $\psi$. The channel's power is
#
# $$ \begin{aligned} |h|^2 &= \big|a + b\,e^{j(2\pi\nu x + \psi)}\big|^2 \cr &= a^2 + b^2 + 2ab\cos(2\pi\nu x + \psi). \end{aligned} $$
#
# The last term makes the power rise and fall with the position. With instantaneous CSI the antenna
# moves to a maximum, and gets $(a + b)^2$. With $a = b = 1$ that is 4.
#
# Under fading, $\psi$ takes every value equally often, and so the maxima move past the antenna. A
# cosine averages to zero over one period. Writing $\mathrm{E}$ for the mean over the fading,
#
# $$ \mathrm{E}\,|h|^2 = a^2 + b^2. $$
#
# That is 2, and it does not depend on $x$. No position is better than another.

# %% tags=["hide-input"]
x, phases = np.linspace(0, 2, 201), np.linspace(0, 2 * np.pi, 12, endpoint=False)
one = sixdma.Paths([[[0, 1, 0], [0.8, 0.6, 0]]], [[1, 1]], [[[0, 0, 1], [0, 0, 1]]])
positions = np.outer(x, [1, 0, 0])
powers = []
for psi in phases:
    shifted = sixdma.Paths(one.directions, np.exp([[0, 1j * psi]]), one.polarizations)
    h = sixdma.channel(shifted, positions, 0 * positions, np.zeros((1, 3)))
    powers.append(abs(h[0]) ** 2 / 1.5)  # a dipole's own gain is 1.5
check("The model's mean power is a² + b² everywhere", np.mean(powers, axis=0), 2)

figure, ax = plt.subplots(figsize=(plots.WIDTH, 2.9))
ax.plot(x, np.transpose(powers[1:]), color=plots.GREY, lw=0.7, alpha=0.45)
ax.plot(x, powers[0], color=plots.INK, lw=2, label="One moment")
ax.plot([], color=plots.GREY, lw=0.7, label="Other moments")
ax.plot(x, np.mean(powers, axis=0), "--", color=plots.GREY, lw=2.5, label="The mean")
ax.set(
    xlabel="The antenna's position (wavelengths)",
    ylabel="Power",
    xlim=(0, 2),
    ylim=(0, 4.1),
)
figure.legend(loc="outside upper center", ncols=3)
show(
    figure,
    "At every moment the power has maxima, but the fading moves them. On average, every position gets the same power.",
    "Twelve cosine curves of power against position, each shifted a little from the last, between 0 and 4. Their mean is a level line at 2.",
)

# %% [markdown]
# But $a$ and $b$ are still in the mean. They include the antenna's radiation pattern and its
# polarization mismatch, which depend on its *orientation*, and not on any phase. So for one
# antenna, the gain from rotation remains under fading, and the gain from position is lost.
#
# ## Two antennas: the spacing still matters
#
# With several antennas, position has a second use, which is to separate the users. Put two antennas
# $d$ wavelengths apart, along $x$. Give each of two users one path, and let $\rho_1$ and $\rho_2$
# be the $x$ components of the two directions. Apart from its amplitude and its phase, user $k$'s
# channel is the steering vector $(1, e^{j2\pi d\rho_k})$.
#
# Users are easy to separate when their channels are orthogonal. We measure the **channel
# correlation** by the squared cosine of the angle between the channels: 0 if they are orthogonal,
# and 1 if they are parallel. (The correlation in [the chapter on the upper bound](bound.ipynb) is
# neither normalised nor squared.) Each steering vector has the squared length 2, so with
# $\delta = \rho_2 - \rho_1$ the correlation is
#
# $$ \frac{\big|1 + e^{j2\pi d\delta}\big|^2}{2 \cdot 2} = \cos^2(\pi d\delta). $$
#
# A path's phase multiplies both entries of its steering vector by the same factor, so it is not in
# this formula. With $\delta = \tfrac14$, a spacing of 2 wavelengths makes the correlation zero, and
# does so at every moment of the fading.
#
# Now let the users change, so that $\delta$ is uniformly distributed from $-w$ to $w$. Use
# $\cos^2 t = \tfrac12 + \tfrac12\cos 2t$, and integrate over $\delta$:
#
# $$ \mathrm{E}\cos^2(\pi d\delta) = \frac12 + \frac{\sin(2\pi dw)}{4\pi dw}. $$
#
# This starts at 1, falls to a half at $d = 1/(2w)$, and then oscillates around a half. No spacing
# suits every pair of users. A plan can only make the spacing wide enough. The closer together the
# users' directions are, the wider it must be.

# %% tags=["hide-input"]
d, w = np.linspace(0.01, 6, 300), 0.25


def correlation(delta: float) -> np.ndarray:
    """From the model, at each spacing in d."""
    directions = [[[0, 1, 0]], [[delta, np.sqrt(1 - delta**2), 0]]]
    pair = sixdma.Paths(directions, [[1j], [-1]], [[[0, 0, 1]]] * 2)
    positions = np.outer([0, *d], [1, 0, 0])
    first, second = sixdma.channel(pair, positions, 0 * positions, np.zeros((1, 3)))
    products = first.conj() * second / 1.5
    return abs(products[0] + products[1:]) ** 2 / 4


deltas = w * np.arange(-199, 200, 2) / 200
mean_correlation = np.mean([correlation(delta) for delta in deltas], axis=0)
check("One pair's correlation", correlation(w), np.cos(np.pi * d * w) ** 2)
check(
    "The mean correlation",
    mean_correlation,
    0.5 + np.sin(2 * np.pi * d * w) / (4 * np.pi * d * w),
    within=1e-4,
)
figure, ax = plt.subplots(figsize=(plots.WIDTH, 2.9))
ax.plot(d, correlation(w), color=plots.INK, label="One pair, δ = ¼")
ax.plot(
    d,
    mean_correlation,
    "--",
    color=plots.GREY,
    lw=2.5,
    label="The mean over pairs, w = ¼",
)
ax.set(
    xlabel="The spacing, d (wavelengths)",
    ylabel="Channel correlation",
    xlim=(0, 6),
    ylim=(0, 1.03),
)
figure.legend(loc="outside upper center", ncols=2)
show(
    figure,
    "For known users, the right spacing makes the channel correlation zero. For users who change, a wide spacing lowers its mean to about a half, and a still wider one changes little.",
    "Channel correlation against spacing. For one pair of users it oscillates between 1 and 0, with zeros at 2 and 6 wavelengths. Its mean over many pairs falls from 1 to a half at 2 wavelengths, and then oscillates around a half.",
)

# %% [markdown]
# So we expect to keep a part of the gain under fading, and a smaller part when the users change
# too.
#
# ## The two-timescale problem
#
# Collect all the centres and angles in $\Theta$, and both beamformers in $W$. Let $R_i(\Theta, W)$
# be the sum rate in draw $i$. The mean of the sum rate over the channel's distribution is called
# the **ergodic sum rate**, and both designs maximise it. The instantaneous-CSI design chooses
# everything after the draw is known. The two-timescale design must choose $\Theta$ before, and only
# $W$ after:
#
# $$ \begin{aligned} & \text{instantaneous CSI:} \cr & \quad \mathrm{E}\, \max_\Theta \max_W R_i(\Theta, W), \cr & \text{two timescales:} \cr & \quad \max_\Theta\, \mathrm{E}\, \max_W R_i(\Theta, W). \end{aligned} $$
#
# Only the order differs. The first design could use the plan's poses in every draw, so its rate is
# an upper bound on that of the second. And a plan could leave each sub-array in its initial pose,
# upright at the centre of its movable region. That fixed array is the paper's Sub-connected-FA,
# which the reports of `sixdma plan` call *region centres*. The best plan is never worse than it.
#
# We cannot compute the true mean, so we take $S$ draws and maximise their average. This is the
# **sample average approximation**, and the draws are the form in which we hold the statistical CSI:
#
# $$ F(\Theta) = \frac1S \sum_{i=1}^{S} R_i\big(\Theta, W_i(\Theta)\big), $$
#
# where $W_i(\Theta)$ is the best $W$ for draw $i$ at those poses.
#
# The gradient of $F$ looks difficult, since $W_i$ changes when $\Theta$ does. By the chain rule,
# each term changes in two ways: directly through $\Theta$, and through $W_i$. But $W_i$ is at a
# maximum, where no small feasible change in it alters the rate to first order. And the constraints
# on $W$ do not depend on $\Theta$. So the second way adds nothing, and
#
# $$ \nabla F(\Theta) = \frac1S \sum_{i=1}^{S} \nabla_\Theta R_i(\Theta, W_i). $$
#
# This is known as the **envelope theorem**. Optimise each draw's beamformers, take each draw's
# gradient with the beamformers fixed, and average. The part of a gradient that depends on the
# paths' phases differs from draw to draw, and cancels in the average. The part that is common to
# the draws remains.
#
# ## A plan by projected gradient ascent
#
# `paths.fade` makes draws with the same paths and new random phases. `solve` with `poses=`
# optimises only the beamformers. To keep this chapter quick, it runs at 0.3 of its usual effort.
# The limits in the code are written for the paper's panel, which faces along $y$.

# %%
scenario = sixdma.Scenario()
centres = sixdma.Poses(scenario.home, np.zeros((4, 3)))


def solve_at(
    paths: sixdma.Paths, poses: tuple | None, scenario: sixdma.Scenario = scenario
) -> sixdma.Result:
    """Optimise each draw's beamformers, and its poses too if `poses` is None."""
    return sixdma.solve(scenario, paths, solver="joint", poses=poses, effort=0.3)


def simple_plan(
    paths: sixdma.Paths, steps: int = 12, step: float = 0.2
) -> sixdma.Poses:
    """Step along the mean gradient, and clip the poses to their limits."""
    shift, angles = np.zeros((2, 4, 3))
    max_shift = scenario.region_wavelengths / 2 * np.array([1, 0, 1])
    max_angle = np.radians(scenario.rotation_deg)
    for _ in range(steps):
        design = solve_at(paths, (scenario.home + shift, angles))
        gradient = sixdma.pose_gradient(scenario, paths, design)
        shift = shift + step * gradient.centers.mean(axis=0) / 4
        angles = angles + step * gradient.angles.mean(axis=0)
        shift = shift.clip(-max_shift, max_shift)
        angles = angles.clip(-max_angle, max_angle)
    return sixdma.Poses(scenario.home + shift, angles)


# %% [markdown]
# The rate has a larger curvature in the positions than in the angles, so the positions take shorter
# steps. The package's `plan` maximises the same $F$. It optimises the poses and all the beamformers
# jointly, with the joint solver's method, and from several initial points. We try both on one set
# of users. The plans are made on 16 **training draws**, and evaluated on 32 other draws, the **test
# draws**.

# %%
faded = scenario.draw(seed).fade(48, seed)
training, test = faded[:16], faded[16:]
choices = {
    "Sub-connected-FA": centres,
    "simple_plan": simple_plan(training),
    "sixdma.plan": sixdma.plan(scenario, training),
    "Instantaneous CSI": None,
}
for name, poses in choices.items():
    print(f"{name:>17}: {solve_at(test, poses).sum_rate.mean():.2f} bit/s/Hz")

# %% tags=["hide-input"]
design = solve_at(training, centres)
gradients = sixdma.pose_gradient(scenario, training, design).angles
direction = gradients.mean(axis=0) / np.linalg.norm(gradients.mean(axis=0))
ends = [
    sixdma.solve(
        scenario,
        training,
        solver="joint",
        poses=(scenario.home, t * direction),
        start=design,
        effort=0.3,
    )
    for t in (-1e-3, 1e-3)
]
check(
    "F has the same derivative with the beamformers optimised again as with them fixed",
    np.median(ends[1].sum_rate - ends[0].sum_rate) / 2e-3,
    np.median((gradients * direction).sum((1, 2))),
    within=0.02,
)

# %% [markdown]
# ## Evaluate a plan on test draws
#
# A plan that is made on a few draws adapts to their random phases. This is called **overfitting**.
# With one draw the plan is simply the paper's design, and it puts the sub-arrays at maxima that the
# next draw does not have. So a plan's rate on its training draws is higher than its ergodic sum
# rate. To see by how much, we take several random sets of users at the default set-up, and plan for
# each on more and more draws.

# %% tags=["hide-input"]
sets, sizes = max(2, draws // 20), [1, 4, 16, 48]
batches = [
    each.fade(68, seed + i) for i, each in enumerate(scenario.draw(seed, sets).each())
]


def means(poses: list, part: slice = slice(48, None)) -> np.ndarray:
    """Each set's mean sum rate, by default on the test draws."""
    return np.array(
        [
            solve_at(b[part], each).sum_rate.mean()
            for b, each in zip(batches, poses, strict=True)
        ]
    )


plans = {S: [sixdma.plan(scenario, b[:S], effort=0.3) for b in batches] for S in sizes}
at_centres = np.array([solve_at(b, centres).sum_rate for b in batches])
fixed, instantaneous = at_centres[:, 48:].mean(axis=1), means([None] * sets)
planned = {S: means(plans[S]) for S in sizes}
curves = {
    "On training draws": [
        gain(means(plans[S], slice(S)), at_centres[:, :S].mean(axis=1)) for S in sizes
    ],
    "On test draws": [gain(planned[S], fixed) for S in sizes],
}
figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.2))
for (name, found), color, style in zip(
    curves.items(), [plots.GREY, plots.ORANGE], ["x:", "P-."], strict=True
):
    value, low, high = 100 * np.transpose(found)
    ax.plot(sizes, value, style, color=color, label=name)
    ax.fill_between(sizes, low, high, color=color, alpha=0.15, lw=0)
ax.set(
    xscale="log",
    xlabel="Number of training draws, S",
    ylabel="Gain over Sub-connected-FA (%)",
    ylim=(0, None),
)
ax.set_xticks(sizes, map(str, sizes))
ax.minorticks_off()
ax.legend()
show(
    figure,
    f"With more training draws, a plan's gain falls on those draws and rises on the test draws. Only the lower curve is what an operator would get. The bands are 95% intervals over {sets} sets of users.",
    "Two curves of gain against the number of training draws. On the training draws the gain starts high and falls. On the test draws it starts low and rises, and the two nearly meet at 48 draws.",
)

# %% [markdown]
# ## How much of the gain remains?
#
# That was for the same users. What if one set of poses must suit all users? For that we need a site
# with many possible users, and take [a ray-traced street](street.ipynb) with 120 of them. Each draw
# is now a random group of four, from `paths.groups`. We split the users in half at random. The
# training draws are groups from one half, under fading, and the test draws are groups from the
# other. Sixty users are a small sample, so we repeat this with several splits.
#
# The *remaining share* is the gain of the two-timescale design divided by the gain of the
# instantaneous-CSI design.

# %% tags=["hide-input"]
street = sixdma.read_paths(resources.files("sixdma") / "data" / "street.csv")
site = sixdma.Scenario(power_dbm=20, noise_dbm=-85, facing_deg=0, downtilt_deg=10)
splits = [
    split(street, 4, max(2, draws // 2), seed + i) for i in range(max(2, draws // 33))
]
for_street = [sixdma.plan(site, some, effort=0.5) for some, _ in splits]
on_street = [
    [
        solve_at(others[:30], poses, site).sum_rate.mean()
        for poses in [(None, None), found, None]
    ]
    for (_, others), found in zip(splits, for_street, strict=True)
]
cases = {
    "The phases: the default set-up": (fixed, planned[48], instantaneous),
    "The users: the street": np.transpose(on_street),
}
rows, shares = [], []
for name, (baseline, *rates) in cases.items():
    slow, fast = (gain(each, baseline) for each in rates)
    shares.append(slow.value / fast.value)
    rows.append([name, f"{slow:+.0%}", f"{fast:+.0%}", f"**{shares[-1]:.0%}**"])
columns = ["Two-timescale gain", "Instantaneous-CSI gain", "Remaining share"]
table(["What changes", *columns], rows)
say(f"""Of the gain over Sub-connected-FA, **{shares[0]:.0%} remains under fading, and {shares[1]:.0%} remains when the users change**. The numbers in small type are 95% intervals,
over {sets} sets of users and {len(splits)} splits. [The benchmark](../book/speed.md#planning) measures the plans' gains more precisely.""")

# %% [markdown]
# The two rows are different channels, so each share applies only to its own row. In both, most of
# the gain of the instantaneous-CSI design comes from adapting the poses to each draw, which no plan
# can do.
#
# The first example suggested that more of the gain from rotation remains under fading than of the
# gain from position. To test that, we give the same sets of users one kind of motion at a time.

# %% tags=["hide-input"]
rows = []
for scheme in ["sub-connected-position", "sub-connected-orientation"]:
    name = PAPER_NAMES[scheme]
    slow = gain(
        means([sixdma.plan(scenario, b[:48], scheme, effort=0.3) for b in batches]),
        fixed,
    )
    rates = [
        sixdma.solve(scenario, b[48:], scheme, "joint", effort=0.3).sum_rate.mean()
        for b in batches
    ]
    fast = gain(np.array(rates), fixed)
    rows.append(
        [name, f"{slow:+.0%}", f"{fast:+.0%}", f"**{slow.value / fast.value:.0%}**"]
    )
table(["Under fading", *columns], rows)

# %% [markdown]
# ## What it means for a designer
#
# Do not expect the gains of the instantaneous-CSI design, unless your users and their surroundings
# do not move. If the motors can follow which users are served, but not the fading, then on this
# random channel choose motors that rotate the sub-arrays. Where the users lie in nearly one
# direction, as on the street, position is still useful too, because it separates them. If the poses
# are to suit all the users of a site, you need no motors: plan once, and mount the sub-arrays in
# those poses. `sixdma plan` gives you the numbers for your own site, and
# [the next chapter](street.ipynb) explains them for the street.
#
# We have assumed perfect CSI, and beamformers that follow the fading without delay.
# [The chapter on hardware](hardware.ipynb) measures how much rate is lost to errors.
#
# ## Summary
#
# - Fading moves the maxima of the channel's power, so an antenna cannot stay at one. Radiation
#   patterns, polarization and the spacing between antennas do not depend on the paths' phases, so
#   their gains remain.
# - A two-timescale design chooses the poses from statistical CSI, and the beamformers from
#   instantaneous CSI.
# - It maximises the ergodic sum rate, which we approximate by a mean over training draws. The
#   gradient is the mean of the draws' gradients.
# - Evaluate a plan on test draws, which were not used to make it.
#
# **Further reading.** {cite:t}`zheng2024` give a two-timescale design for movable antennas: the
# positions come from statistical CSI, and the beams from instantaneous CSI. {cite:t}`shao2024`
# choose positions and rotations from the spatial distribution of the users.
#
# ## Exercises
#
# **1.** A car passes at 50 km/h. As a rough value of the coherence time, how long does it take to
# move half a wavelength at 30 GHz, and at 3.5 GHz? A sub-array must move about a wavelength to
# reach a new maximum. How fast would it have to move?
#
# <details class="solution"><summary>Solution</summary>
#
# The speed is 13.9 m/s. Half a wavelength is 5 mm or 43 mm, so it takes 0.36 ms or 3.1 ms. To move
# a whole wavelength in that time, the sub-array needs twice the car's speed, 28 m/s, at either
# carrier frequency. A lower frequency gives more time, but the maxima are further apart in the same
# proportion.
#
# </details>

# %% tags=["solution"]
for ghz in (30, 3.5):
    metres = sixdma.Scenario(carrier_ghz=ghz).wavelength_mm / 1000
    seconds = metres / 2 / (50 / 3.6)
    print(f"{ghz} GHz: {1000 * seconds:.2f} ms, and {metres / seconds:.0f} m/s")

# %% [markdown]
# **2.** One antenna serves one user with two paths, and the SNR is so low that the rate is
# proportional to $|h|^2$. The antenna can move any distance, but cannot rotate. What does the
# instantaneous-CSI design gain over a fixed antenna, and what does a plan gain? For which $a$ and
# $b$ is the first gain the largest?
#
# <details class="solution"><summary>Solution</summary>
#
# A fixed antenna gets $a^2 + b^2$ on average, and so does every plan, so a plan gains nothing. With
# instantaneous CSI the antenna gets $(a + b)^2$, a gain of $2ab/(a^2 + b^2)$. Since
# $(a - b)^2 \ge 0$, that is at most 100%, which it is when $a = b$. With $b = a/2$ it is 80%, and
# with one path there is nothing to gain.
#
# </details>

# %% tags=["solution"]
alone = sixdma.Scenario(subarrays=(1, 1), antennas=(1, 1), rotation_deg=0)
gains = 1e-6 * np.stack([np.ones(12), 0.5 * np.exp(1j * phases)], axis=-1)
moments = sixdma.Paths([one.directions] * 12, gains[:, None], [one.polarizations] * 12)
baseline, slow, fast = (
    solve_at(moments, poses, alone).sum_rate.mean()
    for poses in [(None, None), sixdma.plan(alone, moments), None]
)
check(
    "A plan gains nothing, and instantaneous CSI gains 80%",
    [slow / baseline, fast / baseline],
    [1, 1.8],
    within=0.01,
)

# %% [markdown]
# **3.** In the example of two antennas, let $\delta$ be uniformly distributed from $-w$ to $w$.
# Which spacing minimises the mean correlation, and what is that minimum? What is that spacing if
# $w = 0.1$?
#
# <details class="solution"><summary>Solution</summary>
#
# Put $t = 2\pi dw$. The mean correlation is $\tfrac12 + \tfrac12 \sin(t)/t$. The derivative of
# $\sin(t)/t$ is zero where $\tan t = t$. The first such $t$ above zero is 4.493, and it is the
# global minimum, since the oscillations shrink as $1/t$. There $\sin(t)/t = -0.217$, so the
# correlation is 0.39, at $d = 0.715/w$. With $w = 0.1$ that is 7.2 wavelengths, or 72 mm. The best
# spacing is only a little better than a very wide one, which gives 0.5.
#
# </details>

# %% tags=["solution"]
# `mean_correlation` is the model's curve in the second figure, which has w = 1/4.
best = mean_correlation.argmin()
check(
    "The best spacing and its correlation",
    [d[best] * w, mean_correlation[best]],
    [0.715, 0.391],
    within=0.01,
)

# %% [markdown]
# **4.** A colleague plans on one draw, reports the gain on that draw, and says that slow motors
# lose nothing. Another plans on groups from all of a site's traced users, and evaluates the plan on
# *new groups* from the same users. What is wrong with each?
#
# <details class="solution"><summary>Solution</summary>
#
# The first has measured the instantaneous-CSI design: a plan for one draw is the design for that
# draw. The second error is harder to see. The groups are new, but the users are not, so the
# training draws already contain each user's polarization and the directions of its paths. That
# overestimates the gain, unless these users are the only ones that the array will ever serve. To
# see it, plan on a few users, and evaluate on new groups of them and on groups of all the others.
#
# </details>

# %% tags=["solution"]
few, others = (
    street.select(range(0, 120, 10)),
    street.select([k for k in range(120) if k % 10]),
)
poses = sixdma.plan(site, few.groups(4, 40, seed), effort=0.3)
for name, users in [("The same users", few), ("Other users", others)]:
    groups = users.groups(4, 40, seed + 1)
    found = gain(*(solve_at(groups, at, site).sum_rate for at in (poses, (None, None))))
    print(f"{name}: {found:+.0%}")
