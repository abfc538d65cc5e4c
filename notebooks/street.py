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
# # A ray-traced street
#
# An engineer must cover a street from one base station. Are motors worth their cost? If not, in
# which poses should the sub-arrays be fixed? This chapter answers both questions with
# [a plan](slow-motors.ipynb), which is one set of poses for many channel realisations, or *draws*.
# It then asks what motors would add if they were fast enough to follow the channel.
#
# We take the channels from a **ray tracer**, a program that follows waves through a model of the
# buildings and reports each path. The street is a synthetic scene, and nothing here is a
# measurement. You need no ray tracer yourself, only the table of paths that comes with the package.

# %% tags=["parameters"]
draws = 200
seed = 0

# %%
from dataclasses import replace
from importlib import resources

import sixdma
from sixdma.extensions.site_evaluation import evaluate_site, split

# %% tags=["hide-input"]

import matplotlib.pyplot as plt
import numpy as np

from sixdma.extensions.site_evaluation import ARRAYS
from sixdma.experiments.statistics import Estimate, gain, mean
from sixdma.model.geometry import direction, spherical_angles
from sixdma.paper.figures import paper_name
from sixdma import plots
from sixdma.plots.design import draw_panel
from sixdma.plots.plan import draw_rates
from sixdma.cli.solve_report import motor_settings
from sixdma.plots.things import path_rings, rod
from sixdma.teaching.notebook import begin, check, say, show, table
from sixdma.model.design import radiation

begin()
trials = max(2, draws // 10)

# %% [markdown]
# ## The site
#
# The street runs along $x$, while the paper's panel faces along $y$. So we mount the panel to face
# along the street, tilted 10° towards the ground.
#
# We also set the noise to −85 dBm, where the paper has −80 dBm. That is the thermal noise of
# −174 dBm/Hz over a band of 100 MHz, in a receiver that adds 9 dB of its own (its *noise figure*).
# Only the ratio of power to noise matters, so 20 dBm here is like 25 dBm at the paper's noise.

# %%
street = sixdma.read_paths(resources.files("sixdma") / "data" / "street.csv")
site = sixdma.Scenario(power_dbm=20, noise_dbm=-85, facing_deg=0, downtilt_deg=10)

# %% tags=["hide-input"]
places = np.array(
    [[float(word[2:]) for word in label.split()] for label in street.labels]
)
power, real = (abs(street.gains) ** 2).sum(axis=1), street.gains != 0
figure, (plan, sky) = plt.subplots(
    2, 1, figsize=(plots.WIDTH, 4.8), height_ratios=[1, 1.3]
)
snr_db = 10 * np.log10(power * site.power_mw / site.noise_mw)
figure.colorbar(plan.scatter(*places.T, c=snr_db, s=22), label="SNR per antenna (dB)")
rod(plan, [-45 - 1.2j, -45 + 1.2j])
plan.annotate(
    "Base\nstation", (-45, 0), (0, 14), textcoords="offset points", ha="center"
)
plan.set(xlabel="x (m)", ylabel="y (m)", title="The users, from above", xlim=(-53, 58))
up, around = np.degrees(spherical_angles(street.directions[real]))
sky.scatter(
    around,
    up,
    60 * (abs(street.gains) ** 2 / power[:, None])[real],
    color=plots.INK,
    alpha=0.4,
    linewidths=0,
)
sky.set(
    xlabel="Azimuth (degrees)",
    ylabel="Elevation (degrees)",
    title="Their paths, seen from the base station",
)
show(
    figure,
    "The users are spread along the street, but nearly all their power leaves the base station in one narrow cone. Below, each dot is a path, and its area is that path's share of its user's power.",
    "Above, a plan of the users along a street, with the base station at its left end and the SNR falling with distance. Below, the paths by azimuth and elevation, concentrated within 20 degrees of the street's axis and just under the horizon.",
)

# %% tags=["remove-input"]
share = (abs(street.gains) ** 2).max(axis=1) / power
say(f"""We used Sionna RT, an open-source ray tracer. It traced its `simple_street_canyon` scene at 30 GHz, from a base station to {len(power)} handsets, each a dipole at a random slant. The script is
`examples/trace_street.py`, in the book's repository. A typical (median) user has {np.median(real.sum(axis=1)):.0f} paths, and the strongest carries {np.median(share):.0%} of its power.""")

# %% [markdown]
# In the paper's random channel, paths leave in all directions in front of the array. Here their
# angles of departure lie in one narrow cone, so the hard part is to separate the users.
#
# ## A plan for the street
#
# The base station serves four users at a time, and cannot know which four will come next. So the
# plan can use only statistical channel state information (CSI). We split the users in half, plan on
# random groups from one half, and test on groups from the other. We compare four arrays, each with
# [the joint solver's](joint.ipynb) beamformers for every group:
#
# - The **compact array** has all 16 antennas half a wavelength apart, like the panels in use today.
#   But those panels are dual-polarized, and this array has only one polarization.
# - **Sub-connected-FA** has upright sub-arrays, each at the centre of its movable region. The
#   package's reports call it *region centres*.
# - The **planned poses** are the plan for the street: one set of poses for all groups. They need no
#   motors.
# - **Proposed 6DMA** takes new poses for every draw. It needs instantaneous CSI, and *fast motors*,
#   which move as fast as the users change and the paths fade. The reports call it *new poses every
#   time*.
#
# A single antenna of an array is called an **element**, and we try two kinds. One is the paper's
# dipole, which radiates equally at every azimuth. The other, `tr38901`, is the *sector* element of
# 3GPP, the organisation that writes the standards for mobile networks. It sends most of its power
# forwards.
#
# Below, `split` makes the training groups and the test groups. `evaluate_site` plans on the first
# set, and computes the rates of the four arrays on the second.

# %%
count = max(2, 3 * draws // 4)  # the groups from each half
training, test = split(street, size=4, draws=count, seed=seed)
dipoles = evaluate_site(site, training, test)

sector = replace(site, element="tr38901")
# A quicker study:
sectors = evaluate_site(sector, training, test[: count // 3 + 2], effort=0.3)

# %% tags=["remove-input"]
names = ["Compact array", "Sub-connected-FA", "Planned poses", "Proposed 6DMA"]
table(
    ["Array", "Dipoles: bit/s/Hz", "Gain", "Sectors: bit/s/Hz", "Gain"],
    [
        [
            label,
            *(
                cell
                for found in (dipoles, sectors)
                for cell in (
                    f"{found.sum_rate(name).value:.1f}",
                    "" if name == ARRAYS[1] else f"{found.gain(name):+.0%}",
                )
            ),
        ]
        for name, label in zip(ARRAYS, names, strict=True)
    ],
)
compact, spread, slow, fast = (dipoles.sum_rate(name).value for name in ARRAYS)
say(f"""The rates are mean sum rates, and the gains are over Sub-connected-FA, with 95% intervals. Many groups share a user, so they are not independent trials. The
intervals include the effect of this dependence. They say how this plan would do for other users of such a street.

With dipoles, the planned poses gain **{slow / compact - 1:+.0%}** over the compact array, with no moving part. But the wider spacing of the sub-arrays alone
gives {spread / compact - 1:+.0%}. Proposed 6DMA gains **{fast / slow - 1:.0%}** over the planned poses.

In a shell, `sixdma plan` makes this study of the dipoles. It also prints the poses for the installer, which are folded here and drawn below.""")

# %% tags=["remove-input", "hide-output"]
print(*motor_settings(site, dipoles.poses), sep="\n")

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(plots.WIDTH, 4))
draw_panel(ax, site, dipoles.poses)
show(
    figure,
    "The plan rolls the sub-arrays to the limits of their rotation range, and not all the same way. So the array has two polarizations with which to separate the users. A dashed square is a movable region, and its cross is the region's centre. The pitch and the yaw are hardly visible in this view.",
    "Four numbered sub-arrays of four antennas each, seen from behind. Each lies away from the centre of its dashed square, and some are tilted to the left and some to the right.",
)

# %% [markdown]
# A mean does not show how the rate is shared. So here is the **cumulative distribution function**
# (CDF) of the rates of all users in all groups. At each rate, it gives the share of users who get at
# most that rate. A curve that lies further to the right is better.

# %% tags=["hide-input"]
figure, ax = plt.subplots(figsize=(plots.WIDTH, 3.4))
draw_rates(ax, dipoles)
ax.legend(ax.lines, names)
idle = [np.mean(dipoles.rates[name] < 0.01) for name in ARRAYS]
show(
    figure,
    f"The step at zero is the users who get nothing, because the sum rate is higher without them: {idle[0]:.0%} with the compact array, {idle[2]:.0%} with the planned poses, and {idle[3]:.0%} with Proposed 6DMA.",
    "Four rising curves of the share of users against their rate. Each starts with a step at zero. The compact array's lies furthest left, and that of Proposed 6DMA furthest right.",
)

# %% [markdown]
# To serve everyone, plan for [a fair objective](fairness.ipynb), with `objective="proportional"` or
# `--objective proportional`.
#
# ## Slow motors
#
# One plan for the whole street needs no motors. Real motors, which take seconds to move, allow *one
# plan for each group*. They move to that plan when a group is to be served for a long time, and
# hold its poses while the paths fade. This is a [two-timescale design](slow-motors.ipynb): the
# poses follow the statistical CSI, and the beamformers follow the instantaneous CSI. So for each of
# several groups we plan on some draws of fading, and test on others.

# %% tags=["hide-input"]
movable = ["sub-connected-position", "sub-connected-orientation", "6dma"]
means = []
for i, group in enumerate(test[: max(2, draws // 16)].each()):
    faded = group.fade(36, seed + i)
    plans = [sixdma.plan(site, faded[:24], scheme, effort=0.3) for scheme in movable]
    results = (
        sixdma.solve(site, faded[24:], solver="joint", poses=poses, effort=0.3)
        for poses in [(None, None), *plans, None]
    )
    means.append([result.sum_rate.mean() for result in results])
unmoved, *others = np.transpose(means)
moving, rotating, both, fast_gain = (gain(each, unmoved) for each in others)
say(f"""With dipoles, over {len(means)} groups, a plan for each group gains {both:+.0%} over Sub-connected-FA, and Proposed 6DMA gains {fast_gain:+.0%}. So slow
motors keep **{both.value / fast_gain.value:.0%}** of the gain.

Slow rotation alone gives {rotating:+.0%}, and slow movement alone gives {moving:+.0%}. On the random channel, slow movement gave almost nothing. Here the
paths leave in nearly one direction, so the positions serve to separate the users, and fading does not change that.""")

# %% [markdown]
# ## Fast motors
#
# In the paper's schemes, the movable sub-arrays take new poses for each channel. Here are all nine
# schemes on this street. Each is solved by Algorithm 2, and by the joint solver at a tenth of its
# usual effort. One scheme, Unpolarized 6DMA, moves and rotates its sub-arrays, but is designed
# without knowledge of polarization.

# %% tags=["hide-input"]
groups = street.groups(4, trials, seed)
elements = {"dipole": "Dipole", "tr38901": "Sector"}
solvers = {"paper": "Algorithm 2", "joint": "joint solver"}
rates = {
    (element, solver, scheme): sixdma.solve(
        replace(site, element=element), groups, scheme, solver, effort=0.1, jobs=-1
    ).sum_rate
    for element in elements
    for solver in solvers
    for scheme in sixdma.SCHEMES
}
figure, axes = plt.subplots(1, 2, figsize=(plots.WIDTH, 4.2), sharex=True, sharey=True)
for ax, element in zip(axes, elements, strict=True):
    for row, scheme in enumerate(sixdma.SCHEMES):
        look = plots.LINE_STYLES[scheme]
        for solver, shift, alpha in [("paper", -0.2, 0.55), ("joint", 0.2, 1)]:
            value, low, _ = mean(rates[element, solver, scheme])
            ax.errorbar(
                value,
                row + shift,
                xerr=value - low,
                color=look["color"],
                marker=look["marker"],
                mfc=look.get("mfc"),
                alpha=alpha,
            )
    ax.set(
        title=elements[element],
        xlabel="Sum rate (bit/s/Hz)",
        yticks=range(9),
        yticklabels=[
            paper_name(name).replace(" with", "\nwith") for name in sixdma.SCHEMES
        ],
        ylim=(8.6, -0.6),
    )
for label, alpha in [("Algorithm 2 (pale)", 0.4), ("The joint solver (dark)", 1)]:
    ax.plot([], "o-", color=plots.INK, alpha=alpha, label=label)
figure.legend(loc="outside upper center", ncols=2)
show(
    figure,
    f"On this street, fast motion gains more than extra RF chains. Means over {trials} groups, with 95% intervals. In each row the upper, paler mark is Algorithm 2, and the lower is the joint solver. For Unpolarized 6DMA the joint solver can be the worse of the two, because it optimises further for a wrong model of the channel.",
    "The mean sum rates of nine schemes, in one panel for the dipole and one for the sector element. In both, Proposed 6DMA is highest and Unpolarized 6DMA lowest, and the three fixed arrays are close together.",
)

# %% tags=["remove-input"]
cases = {
    f"{elements[element]}, {solvers[solver]}": (element, solver)
    for element in elements
    for solver in solvers
}


def gains(scheme: str, baseline: str) -> list[Estimate]:
    """The gain of one scheme over another, in each of the cases."""
    return [
        gain(rates[*case, scheme], rates[*case, baseline]) for case in cases.values()
    ]


def span(found: list[Estimate]) -> str:
    """The least and the greatest of some gains."""
    values = [each.value for each in found]
    return f"{min(values):+z.0%} to {max(values):+z.0%}".replace("-", "−")


def gain_table(header: list[str], columns: list[list[Estimate]]) -> None:
    """A row for each of the cases."""
    cells = [[f"{each:+.0%}" for each in column] for column in columns]
    table(header, zip(cases, *cells, strict=True))


over_fixed = [gains(name, "sub-connected-fixed") for name in movable]
sector_gain = gain(
    rates["tr38901", "joint", "sub-connected-fixed"], rates["dipole", "joint", "6dma"]
)
if sector_gain.low > 0:
    better = "the fixed sector elements are better"
elif sector_gain.high < 0:
    better = "the movable dipoles are better"
else:
    better = "these groups do not show which is better"
say(f"""Both kinds of motion help. Over Sub-connected-FA, flexible position gains {span(over_fixed[0])}, depending on the element and the solver. Flexible orientation
gains {span(over_fixed[1])}, and both together gain **{span(over_fixed[2])}**.

The element matters about as much. Under the joint solver, the gain of *fixed* sector elements over *movable* dipoles is {sector_gain:+.0%}, so {better}.
The folded table has the gains of motion in each case, with their intervals.""")

# %% tags=["remove-input", "hide-output"]
gain_table(
    ["Gain over Sub-connected-FA", "Position", "Orientation", "Both"], over_fixed
)

# %% [markdown]
# ## Four RF chains against sixteen
#
# On the random channel at 20 dBm, a fully-digital array with flexible position or orientation
# [has a higher rate](joint.ipynb) than Proposed 6DMA. Here the order is reversed.

# %% tags=["remove-input"]
digital = ["fully-digital-fixed", "fully-digital-position", "fully-digital-orientation"]
over_digital = [gains("6dma", name) for name in digital]
clear = [each.low > 0 for column in over_digital for each in column]
say(f"""Proposed 6DMA gains {span(over_digital[0])} over Fully-digital-FA, again depending on the element and the solver. Over Fully-digital-MA it gains
{span(over_digital[1])} if that has flexible position, and {span(over_digital[2])} if it has flexible orientation. In {sum(clear)} of these {len(clear)} comparisons, the
whole 95% interval is above zero. The folded table lists them.""")

# %% tags=["remove-input", "hide-output"]
gain_table(
    ["Gain over fully-digital", "Fixed", "Position", "Orientation"], over_digital
)


# %% tags=["hide-input"]
def captured(scenario: sixdma.Scenario, paths: sixdma.Paths) -> float:
    """The mean share of a user's power at a sub-array that its best single beam collects."""
    on_panel = scenario.home @ scenario.mount
    poses = scenario.to_site(on_panel, np.zeros(on_panel.shape))
    h = sixdma.channel(paths, *poses, scenario.offsets)
    parts = np.array(np.split(h, len(on_panel), axis=-1))  # one for each sub-array
    parts /= np.linalg.norm(parts, axis=-1, keepdims=True)
    return (np.linalg.norm(parts, 2, axis=(-2, -1)) ** 2).mean() / h.shape[-2]


random = sixdma.Scenario()
say(f"""The narrow cone suggests why. A sub-array's antennas are only half a wavelength apart, so it cannot resolve directions that lie so close together. Its steering
vectors for all four users are nearly the same, and one beam can serve them all. The best single beam of a fixed sub-array collects **{captured(site, groups):.0%}** of a user's power
on average, against **{captured(random, random.draw(seed, trials)):.0%}** on the random channel. So three more RF chains on that sub-array could add little.
Also, Proposed 6DMA has two kinds of motion, and each of these baselines has at most one.""")

# %% [markdown]
# ## One group's beams
#
# Here is the design of Proposed 6DMA for the street's first four users, with the sector element.

# %%
first = street.select(range(4))
design = sixdma.solve(sector, first, solver="joint")

# %% tags=["hide-input"]
check(
    "The solver's rates are the model's, in the site's frame",
    design.rates,
    sixdma.evaluate(sector, first, design),
    within=1e-10,
)
azimuth, elevation = np.linspace(-50, 50, 201), np.linspace(-40, 20, 121)
grid = direction(np.radians(elevation)[:, None], np.radians(azimuth))
dbm = 10 * np.log10([radiation(sector, design, row) for row in grid])
scale = {"cmap": "Blues", "vmin": dbm.max() - 20, "vmax": dbm.max()}
figure, axes = plt.subplots(2, 2, figsize=(plots.WIDTH, 4.9), sharex=True, sharey=True)
for k, ax in enumerate(axes.flat):
    image = ax.pcolormesh(azimuth, elevation, dbm[..., k], **scale)
    up, around = np.degrees(spherical_angles(first.directions[k]))
    size = abs(first.gains[k]) / abs(first.gains[k]).max()
    path_rings(ax, around, up, size)
    ax.set_title(
        f"User {k + 1}, {places[k, 0] + 45:.0f} m along: {design.rates[k]:.1f} bit/s/Hz"
    )
    ax.set(xlabel="Azimuth (degrees)", ylabel="Elevation (degrees)", xlim=(-50, 50))
    ax.grid(False)
    ax.label_outer()
figure.colorbar(
    image, ax=axes, location="bottom", shrink=0.7, aspect=30, label="EIRP (dBm)"
)
show(
    figure,
    "Sub-arrays that are several wavelengths apart make many strong lobes, called grating lobes. These are narrow enough to separate users in one cone. Each map is one user's beam, and the rings are that user's paths, larger for stronger ones. The equivalent isotropically radiated power (EIRP) is the power that an antenna radiating equally in all directions would need to match the beam in that direction.",
    "Four maps of radiated power against azimuth and elevation, one for each user. Each shows a different pattern of many small lobes, with a few rings near the middle.",
)

# %% [markdown]
# For a design of your own, `sixdma.plot_design(sector, first, design)` draws the poses and the beams
# in one figure.
#
# ## What it means for a designer
#
# 1. Choose the element first. Antenna gain towards the street needs no moving parts.
# 2. Space the sub-arrays widely, and give the array more than one polarization. A plan finds such
#    poses, and they are set once, at installation.
# 3. Slow motors allow a plan for each group. That gives several times the gain of one plan for the
#    street, if each group is served for much longer than a move takes.
# 4. The rest of the gain needs motors that are as fast as the fading.
#
# These numbers are for one scene, with perfect CSI. [The next chapter](hardware.ipynb) asks how much
# is lost with imperfect CSI.
#
# ## Your own site
#
# Trace a grid of receivers from the base station, and give `sixdma plan` the export.
# [Files](../book/files.md) has recipes for Sionna RT, Wireless InSite, DeepMIMO and MATLAB.
# Describe the array in a TOML file with the keys of `Scenario`, or with `--set`. Say which way it
# faces and what power it sends, or you get the paper's. `--tx-power-dbm` is different: it is the
# power that was set in the ray tracer.
#
# ```bash
# sixdma plan --plot street.png    # this street; the next two need files of yours
# sixdma plan site.toml --paths grid.csv --json plan.json
# sixdma plan --paths city.paths.p2m --tx-power-dbm 0 \
#   --set carrier_ghz=3.5 facing_deg=0 power_dbm=30
# ```
#
# For a few users who do not move, `sixdma solve` gives the poses and the beamformers together.
#
# ```bash
# sixdma example
# sixdma solve examples/site.toml --paths examples/site.csv --solver joint --plot design.png
# ```
#
# ## Exercises

# %% [markdown]
# **1.** With the paper's axes, the sector panel would face a wall, at 90° to the street. Estimate
# how much rate Proposed 6DMA would lose, and then measure it.
#
# <details class="solution"><summary>Solution</summary>
#
# The sector element's gain falls by $12\,(\phi / 65^\circ)^2$ dB at an angle $\phi$ from its front.
# At 90° that is 23 dB. The sub-arrays can rotate 20° back towards the street, which leaves a loss of
# 14 dB at 70°. At high SNR a user loses one bit for each 3 dB. So each of the four users loses four
# or five bits, or somewhat fewer once its SNR is no longer high. That is more than half of the sum
# rate.
#
# </details>

# %% tags=["solution"]
ahead = rates["tr38901", "paper", "6dma"]  # from the folded study above
aside = sixdma.solve(replace(sector, facing_deg=90), groups).sum_rate
print(f"Facing the street: {ahead.mean():.1f} bit/s/Hz")
print(f"Facing the wall: {aside.mean():.1f} bit/s/Hz")

# %% [markdown]
# **2.** The handsets' slants are uniform from −90° to 90°. Should an element slanted by 45° suit them
# better than a vertical one? Test your answer with a paired comparison. A slanted element is
# `sixdma.Element("tr38901", slant_deg=45)`.
#
# <details class="solution"><summary>Solution</summary>
#
# On a direct path, a handset at the slant $\psi$ receives the fraction $\cos^2(\psi - \chi)$ of the
# power from an element at the slant $\chi$. This has a period of 180°, and $\psi$ covers one whole
# period. So
#
# $$ \frac1\pi \int_{-\pi/2}^{\pi/2} \cos^2(\psi - \chi)\, d\psi = \frac12 $$
#
# for every $\chi$, and no slant is better on average. Only the reflections, and the slants that these
# particular handsets happen to have, can make a difference, and it should be small.
#
# Three separate means with overlapping intervals would not answer the question, because most of
# their variation comes from which users are in a group. Compare the slants on the same groups, and
# look at the interval of the gain. If it includes zero, the study shows no advantage.
#
# </details>

# %% tags=["solution"]
for slant in (-45, 45):
    slanted = replace(site, element=sixdma.Element("tr38901", slant_deg=slant))
    found = gain(sixdma.solve(slanted, groups).sum_rate, ahead)
    verdict = "no clear difference" if found.low < 0 < found.high else "a difference"
    print(f"Slant {slant:+}° against vertical: {found:+.0%}, {verdict}")

# %% [markdown]
# **3.** Guess a plan without a computer: move each sub-array to the outer corner of its region. Roll
# the sub-arrays on one diagonal by $+20^\circ$, and those on the other by $-20^\circ$. Why should
# the rolls differ? How good is the guess? This panel does not face along $y$, so work in its own
# frame, where the centres are `site.home @ site.mount`, and convert with `site.to_site`.
#
# <details class="solution"><summary>Solution</summary>
#
# If all the sub-arrays roll the same way, the array still has one polarization. By the last
# exercise, no one slant is better than another. With two slants, users who lie in the same direction
# but hold their handsets differently get different channels, and can be separated. And a user whose
# polarization is mismatched to one pair of sub-arrays still receives from the other pair. The
# diagonals matter too. Each slant then has sub-arrays that lie apart both horizontally and
# vertically, so it can resolve directions in both azimuth and elevation.
#
# The guess does about as well as the plan, and can do better. The plan was made from only sixty
# users, and is partly adapted to the slants and positions that they happen to have. This is called
# *overfitting*. The guess uses our knowledge that the slants are uniform. On a real site you seldom
# know so much. More traced users make a better plan.
#
# </details>

# %% tags=["solution"]
on_panel = site.home @ site.mount
corners = on_panel + np.sign(on_panel.round(6)) * site.region_wavelengths / 2
rolls = np.radians([[0, 20, 0], [0, -20, 0], [0, -20, 0], [0, 20, 0]])
guess = sixdma.solve(site, test, solver="joint", poses=site.to_site(corners, rolls))
centres = dipoles.values("region centres")
print(f"The guess: {gain(guess.sum_rate, centres, dipoles.members):+.1%}")
print(f"The plan: {dipoles.gain('planned poses'):+.1%}")
