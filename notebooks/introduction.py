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
# # Why move an antenna?
#
# A base station's antennas are usually fixed. This book is about a design in which small motors
# move them by about a centimetre, and rotate them by up to 20° about each axis. It is not obvious
# that so little motion could matter to a user who stands fifty metres away. This chapter explains
# why it does, what the hardware looks like, and what we shall assume.
#
# You need complex numbers, matrices and a little calculus. Everything about antennas and
# optimisation is taught where it is first needed.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Rectangle

import sixdma
from sixdma.plots import BLUE, GREY, INK, ORANGE, WIDTH
from sixdma.plots.things import ANTENNA, SHIFTER, rod, sub_array
from sixdma.teaching.sketch import arrow, canvas, face_on, label, line
from sixdma.teaching.notebook import begin, show

begin()
scenario = sixdma.Scenario()

# %% [markdown]
# ## Millimetre waves need many antennas
#
# The more spectrum a radio link has, the more data it can carry, and the wide unused bands lie at
# high frequencies. At 30 GHz, the frequency used throughout this book, a wavelength is ten
# millimetres. Hence the name *millimetre waves*.
#
# Short waves have a disadvantage. A simple antenna collects the power that falls on an area whose
# size is set by the wavelength. For an *isotropic* antenna, which treats all directions equally,
# that area is a wavelength squared, divided by $4\pi$. From 3 GHz to 30 GHz the area becomes a
# hundred times smaller. So does the received power.
#
# The short wavelength also gives the solution. Small antennas can be placed close together, so a
# base station can hold many of them, as an **array**. Send the same signal from every antenna, with
# the phases chosen so that all the copies reach the user in phase, and their amplitudes add. Share
# a fixed power among sixteen antennas and each has a quarter of the amplitude; the sixteen copies
# add up to four times the amplitude of a single antenna, or sixteen times its power. Choosing the
# amplitude and phase at each antenna is called **beamforming**, because the power is concentrated
# into a beam.
#
# An array can form several beams at once, and so serve several users on the same frequency. A radio
# system with several transmitting and several receiving antennas is called **multiple-input
# multiple-output**, or **MIMO**. Here the receiving antennas belong to different users, which is
# *multi-user MIMO*.
#
# ## RF chains and hybrid beamforming
#
# Amplitudes and phases are easy to choose in a processor. But the processor's numbers must then be
# converted into a radio wave, by digital-to-analog converters, filters and a mixer. That sequence
# of parts is a **radio-frequency chain**, or **RF chain**. Its converters must be fast enough for
# the whole of that wide band, so an RF chain is expensive and consumes much power. With one for
# every antenna, a large array becomes too expensive {cite:p}`yu2016`.
#
# A **phase shifter** is far cheaper. It takes a radio signal and delays it by a chosen part of a
# cycle. It cannot change the amplitude. So designers combine the two: a few RF chains, each of
# which feeds several antennas through phase shifters. This is **hybrid beamforming**. The
# processor's share of the work is the *digital* beamformer, and the phase shifters' share is the
# *analog* one. In the cheapest architecture, called *sub-connected*, each RF chain feeds only its
# own small group of antennas, a **sub-array**. This lowers the cost, but gives less control over
# the beams. Moving the antennas is a way to recover some of that control.
#
# ## A few millimetres matter
#
# A signal seldom takes only the straight route. Copies of it are reflected by walls, cars and the
# ground. Each route is a **path**, and propagation along several paths is called **multipath**. At
# the user the copies add, each with a phase that depends on the length of its path. Where they are
# in phase the signal is strong, and where their phases are opposite it almost vanishes. This
# variation of the signal's strength is **fading**.
#
# Now move the transmitting antenna by half a wavelength, five millimetres. A path that leaves along
# the motion becomes half a wavelength shorter, so its copy changes sign. A path that leaves at
# right angles to the motion is not changed at all. Two copies that cancelled now add up.

# %% tags=["hide-input"]
paths = scenario.draw()
millimetres = np.linspace(-30, 30, 1201)
rail = millimetres[:, None] / scenario.wavelength_mm * [1, 0, 0]
copies = paths.gains[0] * np.exp(-2j * np.pi * rail @ paths.directions[0].T)
level = 10 * np.log10(abs(copies.sum(axis=1)) ** 2 / (abs(paths.gains[0]) ** 2).sum())
worst = level.argmin()
near = abs(millimetres - millimetres[worst]) <= 10
best = np.where(near, level, -np.inf).argmax()

figure, ax = plt.subplots(figsize=(WIDTH, 2.7))
ax.plot(millimetres, level, color=INK)
ax.axhline(0, color=GREY, ls="--", lw=1)
for at, color, name, shift in [
    (worst, GREY, "A fade", -1.5),
    (best, ANTENNA, "A peak nearby", -1.5 + 3.5j),
]:
    place = millimetres[at] + 1j * level[at]
    rod(ax, [place - 2j, place + 2j], color)
    label(ax, place + shift, name, color, ha="right")
ax.margins(y=0.08)
ax.set(xlabel="The antenna's position (mm)", ylabel="Power over the average (dB)")
show(
    figure,
    f"One user's received power as a single antenna moves, with six random paths. A move of {abs(millimetres[best] - millimetres[worst]):.0f} mm, from the fade to the peak, gains {level[best] - level[worst]:.0f} decibels. Each 10 dB is a factor of ten.",
    "A curve of received power against position over sixty millimetres. It rises and falls several times, with one deep fade close to a peak. A grey rod marks the antenna in the fade, and a red rod marks it at the peak.",
)

# %% [markdown]
# A **fixed antenna (FA)** stays where it was installed, even if that position is in a fade. A
# **movable antenna (MA)** has a motor that changes its position, so it can move to a peak. With
# several users it can do something even more useful: find a position where one user's signal is
# strong and another's is weak, so that their beams are easy to separate.
#
# ## Orientation matters too
#
# An antenna does not radiate equally in all directions. Rotating it changes the direction in which
# it radiates most. There is also a second effect. A radio wave oscillates in a particular direction
# across its line of travel, as a shaken rope does. That direction is its **polarization**, and it
# is set by the antenna's orientation. A receiving antenna responds only to the part of the
# oscillation that lies along itself. Take one path that keeps its polarization, such as the direct
# one. If the two antennas are at right angles, nothing is received along it, however strong the
# wave. A reflection can change the polarization, so each path has its own best orientation.
# Rotating an antenna therefore changes the strength of every path, and can even change its sign.
#
# ## The system in one picture
#
# A rigid object can move in three directions and rotate about three axes. An antenna with all six
# degrees of freedom is a **six-dimensional movable antenna**, or **6DMA**. In this book the
# position stays within a flat square, so only five of the six are used: two for the position and
# three for the orientation.
#
# Motors for every antenna would be too expensive, so here each sub-array is rigid, and its antennas
# move together. A sub-array's position and orientation together are its **pose**.

# %% tags=["hide-input"]
figure, ax = canvas(3.7)
box = {"boxstyle": "round", "fc": "white", "ec": GREY}
ax.add_patch(Rectangle((0.5, -0.6), 1.5, 5.7, fc="#f0f0f0", ec=GREY))
label(ax, 1.25 + 2.25j, "Digital beamformer", rotation=90)
for k in (1, 2):
    arrow(ax, -0.7 + (5.25 - 2 * k) * 1j, 0.5 + (5.25 - 2 * k) * 1j, width=1.2)
    label(ax, -0.3 + (5.85 - 2 * k) * 1j, f"Data for\nuser {k}", fontsize=9.5)
for y, tilt, shift in zip(
    4.5 - 1.5 * np.arange(4),
    [0.3, -0.2, 0.1, -0.3],
    [0.1, -0.1, 0.1, 0.05],
    strict=True,
):
    line(ax, [2 + y * 1j, 3.4 + y * 1j])
    label(ax, 2.7 + y * 1j, "RF", bbox=box)
    center, rotation = 5.9 + (y + shift) * 1j, np.exp(1j * tilt)
    ax.add_patch(Rectangle((5.3, y - 0.68), 1.2, 1.36, fill=False, ec=GREY, ls="--"))
    sub_array(ax, face_on(center, rotation, 1j * rotation), scenario.offsets, 2.5)
    for up in np.linspace(-0.39, 0.39, 4):
        tip = center + rotation * (up * 1j - 0.45)
        line(ax, [3.4 + y * 1j, 3.9 + (y + up) * 1j, 4.9 + (y + up) * 1j, tip], lw=0.7)
        line(ax, 4.4 + (y + up) * 1j, SHIFTER, "o", mfc="white", ms=6)
line(ax, [7.6 + 5.2j, 9.6 + 5.2j], GREY, lw=5)
line(ax, [7.6 - 0.7j, 9.6 - 0.7j], GREY, lw=5)
for k, (user, wall, color) in enumerate(
    [(9.9 + 3.4j, 8.6 + 5.1j, BLUE), (9.7 + 1j, 8.5 - 0.6j, ORANGE)], 1
):
    line(ax, [user, 6.8 + 2.25j, wall, user], color)
    line(ax, user, color, "o", ms=9)
    label(ax, user + (0.1 - 0.55j if k == 1 else 0.1 + 0.5j), f"User {k}", color)
for x, words, color in [
    (2.7, "RF\nchains", INK),
    (4.3, "Phase\nshifters", SHIFTER),
    (6, "Movable\nsub-arrays", INK),
    (8.6, "Paths, direct\nand reflected", INK),
]:
    label(ax, x - 1.5j, words, color, fontsize=10)
line(ax, [-1 - 2j, 10.6 + 5.4j], alpha=0)
show(
    figure,
    "The base station. The users' data are mixed digitally onto four RF chains. Each RF chain feeds the four antennas (red rods) of one sub-array through phase shifters. Motors move each sub-array within its movable region (dashed), and rotate it. The sub-arrays are drawn in a column here, but they are arranged in a square.",
    "A block diagram. Data for two users enter a digital beamformer, which feeds four RF chains. Each chain branches through four phase shifters to a tilted sub-array of antennas. Direct and reflected paths lead from the sub-arrays to the two users.",
)

# %% [markdown]
# The base station thus has four things to choose: the digital beamformer, the phase shifters, the
# position of each sub-array, and its orientation. It chooses them to make the **sum rate** as high
# as it can: the data rates of all its users, added up. The first four teaching chapters derive how
# the poses change the signal. The next six build the algorithm that makes these choices.
#
# ## What was known, and what the paper adds
#
# Hybrid beamforming for fixed antennas is a mature subject; {cite:t}`heath2016` survey it. The idea
# of describing a movable antenna's signal by a few paths, whose phases alone change as it moves, is
# due to {cite:t}`zhu2022`. They showed that the gain from moving grows with the number of paths.
# Prototypes have since measured such gains {cite:p}`dong2024,wang2024`. {cite:t}`shao2024` added
# rotation, and proposed 6DMA, for a base station with an RF chain behind every antenna.
# {cite:t}`zhang2024b` combined movable sub-arrays with hybrid beamforming.
#
# This book accompanies the next step, by {cite:t}`zhang2024`, which we call *the paper*. It makes
# three contributions.
#
# 1. **A model** of the multipath channel, in which rotating a sub-array changes both the antennas'
#    radiation pattern and their polarization. Earlier work on 6DMA had mostly left polarization
#    out.
# 2. **An algorithm** that chooses the two beamformers, the positions and the orientations of a
#    sub-connected array together.
# 3. **A comparison** with fixed arrays, with arrays that only move or only rotate, and with a
#    design that ignores polarization.
#
# ## What we assume
#
# Every result in the book depends on these assumptions, unless its chapter says otherwise.
#
# - **The paths are known.** The base station knows every path's direction, strength, phase and
#   polarization exactly. This is called *perfect channel state information* (CSI). Estimating the
#   paths is a subject of its own {cite:p}`ma2023`, and [a later chapter](hardware.ipynb) measures
#   how much rate is lost to errors.
# - **The paths do not change** while the poses are computed and the motors move. That suits a
#   terminal on a wall. It does not suit a pedestrian, who moves by a wavelength in a hundredth of a
#   second. For moving users, the poses must be chosen for the paths' long-term statistics, as in
#   [Slow motors](slow-motors.ipynb).
# - **The signal is narrowband.** Its bandwidth is so small that one complex number describes what a
#   path does to the whole signal.
# - **The users and the reflecting objects are far away,** compared with the size of the array. They
#   are in its *far field*.
# - **The hardware is ideal.** Phases and poses take any value that we ask for, and antennas half a
#   wavelength apart do not disturb each other.
# - **Each user has one fixed antenna,** and we look only at the link from the base station to the
#   users, the *downlink*.
#
# ## How to read this book
#
# **Equation numbers are the paper's,** so that you can compare the two. We meet them in the order
# that is easiest to learn, which is why (14) is followed by (32). Click on a number to go to its
# equation. *Figure 4* always means the paper's figure; our own pictures are *illustrations*.
#
# **The code is part of the text.** Each chapter ends its derivation in a short NumPy function, and
# later chapters use it. Together these functions are the paper's whole algorithm, its Algorithm 2.
# They are collected in the module `sixdma.reference`.
#
# **You can run the code, and write it yourself.** In the set-up chapter and the ten teaching
# chapters, you can edit and run every code cell in the page, and each chapter has exercises that
# check your answer. The switch **Let me write it** replaces the chapters' functions with their
# signatures. Write their bodies, and the last of these chapters runs your own Algorithm 2.
#
# **A line that begins with ✓ is a check.** It compares a formula on the page with the same quantity
# computed in another way, and shows the largest relative difference. The book is not built if one
# fails.
#
# The code of the drawings and of the checks is *folded*: it is hidden until you click on it. So are
# the solutions to the exercises. A solution's code sometimes uses the random test data of a folded
# check. The [glossary](../book/glossary.md) defines the terms, and
# [Conventions](../book/conventions.md) the symbols.
#
# ## Summary
#
# - Millimetre waves need arrays, and arrays are affordable only with few RF chains.
# - Multipath causes fading, so the signal changes over a few millimetres. It also depends on the
#   antenna's orientation.
# - A 6DMA base station moves and rotates its sub-arrays, to compensate for having few RF chains.
#
# [The next chapter](setup.ipynb) describes this system in numbers.
