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
# # The laboratory
#
# Can you place four sub-arrays better than Algorithm 2 does? And how many random channel
# realisations, or *draws*, does a reliable curve need? On this page the paper's whole system runs
# in your browser. It needs neither Python nor a network connection. The first widget has one
# channel realisation, which you can change freely. The second averages over many, and makes the
# paper's figures.
#
# You need only the main idea of [the chapter on the problem](problem.ipynb): choose poses and beams
# that make the users' sum rate high. [Algorithm 2](algorithm.ipynb) is the method that you compare
# your poses with.

# %% tags=["hide-input"]
from sixdma import widgets
from sixdma.teaching.notebook import begin

begin()

# %% [markdown]
# ## One channel, by hand
#
# **The panel** shows the four sub-arrays from behind, each in its dashed movable region. The red
# rods are the dipoles. Drag a sub-array by the round handle at its centre, its *knob*, to move it.
# This also chooses it, and gives it a ring. The red knob on the ring rolls the chosen sub-array, and
# the sliders set its pitch, roll and yaw. No angle can exceed the rotation range ζ. After every
# change, the digital beamformer and the phase shifters are optimised again, with your poses held
# fixed.
#
# **The rates** are in bit/s/Hz. The bars show each user's rate, and the chart shows the sum rate
# after each iteration of Algorithm 2.
#
# **The paths** are drawn at their angles of departure, in a colour for each user. A larger disc is
# a stronger path. The rod on it is the receiver: it shows the slant of the polarization that the
# user receives best along that path. A user has one antenna, but each path has its own slant,
# because reflections change the polarization. Drag a path to move it and to choose it.
#
# **The round picture** looks along the chosen path, from behind the chosen sub-array. The dotted
# line is parallel to the dipoles, and the arc is the angle from them to the receiver. Drag the knob
# to change the receiver's slant. The dipoles look shorter when the path leaves closer to their
# axis, and they then radiate less along it.

# %% tags=["remove-input"]
widgets.laboratory()

# %% [markdown]
# ### Things to try
#
# 1. **Do better than Algorithm 2.** Move one sub-array at a time through its whole movable region,
#    and leave it where your sum rate is highest. Then adjust its roll and its pitch. One pass over
#    the four sub-arrays should give about the rate of Algorithm 2, and a second pass clearly more.
#    Now run it. Its sub-arrays, the red outlines, stay near the centres of their regions: it finds a
#    nearby local maximum, while you have searched the whole region.
# 2. **Remove the fading.** Choose one user with one path. Moving now has no effect, and only
#    rotating helps. Raise the rotation range ζ to 60°, and roll the sub-arrays: the rate rises as
#    their dipoles become parallel to the receiver in the round picture.
# 3. **Make the polarizations orthogonal.** Still with one path, press **Initial poses**, and then
#    **Cross the receiver**. The receiver is at right angles to all the dipoles, and the rate falls
#    almost to zero. Roll one sub-array, and the rate rises again.
# 4. **Ignore polarization.** Reset, switch off **Algorithm 2 models polarization**, and run it. It
#    maximises the thin curve, which is the rate that its model predicts. The dotted pink curve
#    is the true rate. Here that is far less than the rate of fixed antennas. Try ten other draws:
#    this is so on most of them, but not on all.
#
# Algorithm 2 begins below the line for the initial poses, because at iteration 0 its beamformers
# have not been optimised yet. A user may get no rate in either design, since the sum rate [does not
# measure fairness](fairness.ipynb). And your sum rate may jump as you move a sub-array. The
# beamformers are a local optimum too, and a small move can change which users they serve.
#
# In a notebook, you can [read and set the poses from Python](../book/widgets.md).
#
# ## A figure of your own
#
# The rate differs widely between channel realisations, so a result is a mean over many draws. This
# is a Monte Carlo simulation. Choose what to sweep, the schemes and the *reading*, which is one of
# [two ways to understand the paper's channel](readings.ipynb). Then run it. Each draw is solved at
# every point, by every scheme, and the bands, which are 95% confidence intervals, narrow as the
# draws are computed. The list under the charts is also their legend: click a scheme to add or
# remove it. Each has the colour, dashes and marker that it has in Figures 4 to 8.
#
# The second chart is the gain of the first selected scheme over each of the others. It is *paired*:
# both schemes are solved on the same draws, so a strong channel raises both rates, and mostly
# cancels from their ratio. Drag the knob on top to read the values at a point.

# %% tags=["remove-input"]
widgets.experiment()

# %% [markdown]
# ### Things to try
#
# 1. **How many draws are enough?** Drag the knob to −10 dBm. Choose 20 draws, and run the figure.
#    The interval of the gain over Sub-connected-FA is above zero there, but the two schemes' bands
#    of rate still overlap. Overlapping bands do not mean that two schemes cannot be distinguished.
#    Always choose the number of draws before the run. If you stop when the interval first excludes
#    zero, you will too often find a gain that does not exist.
# 2. **Find the paper's main result.** Choose the variance as printed. The gain no longer depends on
#    the power, and it is far larger. But look at the axis: the rates are almost zero. The gain also
#    needs far more draws to converge: try a few seeds, at 100 draws each.
# 3. **Does movement or rotation gain more?** Select the two Sub-connected-MA schemes, with flexible
#    position and with flexible orientation, and sweep the number of paths. Watch the rates: in the
#    chart of gains, the better baseline is the *lower* curve. With one path movement gains little,
#    and with many it gains more than rotation.
#
# ## Is this the package's algorithm?
#
# Yes. The page has its own copy of Algorithm 2, in JavaScript, which follows `sixdma/reference.py`
# function for function, and its own copy of NumPy's random generator. So its draw number 7 is the
# package's draw number 7, and the command under the figure solves the same channels. It writes a CSV
# with the same columns.
#
# The two do not give the same figure to the last digit. Rounding errors grow over a long run, and
# sometimes one test of the backtracking line search has the opposite result. That draw then ends at
# another local maximum. We compared all nine schemes at −10, 0, 10 and 20 dBm, with seed 0 and the
# default parameters. Of the means over ten draws, nine in ten agreed to 0.1%, but the worst differed
# by 5.4%. Over 100 draws, the worst differed by 0.7%. The project's tests require that the first
# iterations agree to one part in a million, and the mean final rate over 200 draws to 1%.
# [Speed](../book/speed.md) compares their times.
#
# Two browsers can differ in the same way, because they round functions such as the sine differently.
# So a number may change a little just after this page opens, when your browser computes it again.
#
# The page has all nine schemes. The same solver computes the new curves when you change a parameter
# on the page of a figure, such as [Figure 4](power.ipynb). For [the joint solver](joint.ipynb), and
# for thousands of draws, [use the package](../book/figures.md).
