"""The small widgets of the chapter on polarization. Each shows one idea."""

from typing import Any

from sixdma.widgets.assembly import assemble, menu, optional, slider


@optional
def projection() -> Any:
    """A vertical field and one dipole, seen along the path."""
    return assemble(
        "projection",
        {"slant": slider("Receiver's slant χ (°)", 50, -180, 180)},
        None,
        'you look along the path of a wave. Drag the <b class="receiver">blue knob</b> until the '
        "rod lies across the field. Then go on, until the rod is upside down.",
        "at 90° the receiver is <i>crossed</i>, and gets nothing. Beyond 90° the power returns, "
        "but the projection is negative.",
    )


@optional
def ellipse() -> Any:
    """A sender with two crossed dipoles, and the phase between their oscillations."""
    controls = {
        "lead": slider("Phase difference (°)", 50, -180, 180),
        "share": slider("Horizontal share (%)", 50, 0, 100),
    }
    return assemble(
        "ellipse",
        controls,
        None,
        'drag the <b class="field">pink knob</b> to shift the second oscillation in time. Try a '
        'phase of 0°, 90° and −90°. Then weaken that rod with the <b class="antenna">red knob</b>.',
        "the field is the sum of the two oscillations. A circle needs equal shares of the power, "
        "and a quarter of a cycle between them. The sign of the phase sets the sense of rotation.",
    )


@optional
def circular_receiver() -> Any:
    """A linear wave that rolls, at a receiver for circular polarization."""
    return assemble(
        "circular",
        {"beta": slider("Sender's roll β (°)", 35, -90, 90)},
        None,
        'this <b class="receiver">circular receiver</b> has two rods. It shifts the signal of one '
        'by a quarter of a cycle, and adds them. Roll the <b class="antenna">sender</b>, and try '
        "to make the signal fade.",
        "the field is never across both rods. And because of the shift, their phasors are at "
        "right angles, so they cannot cancel. The sum keeps its length, and only its phase "
        "changes.",
    )


@optional
def hands() -> Any:
    """A wave and a receiver, each of any ellipticity."""
    controls = {
        "sent": slider("Wave's ε (°)", 45, -45, 45),
        "received": slider("Receiver's εᵣ (°)", 45, -45, 45),
    }
    return assemble(
        "hands",
        controls,
        None,
        'the curved arrows show the hand of each end. Drag the <b class="receiver">blue knob</b> '
        "through the centre to the other side, to reverse the receiver's hand. Then restore the "
        'signal with the <b class="antenna">red knob</b>.',
        "a circular receiver gets all of a circular wave of its own hand, half of a linear wave, "
        "and none of a circular wave of the other hand.",
    )


@optional
def pattern() -> Any:
    """An antenna's radiation pattern, and one path."""
    controls = {
        "angle": slider("Path's angle (°)", 25, -180, 180),
        "alpha": slider("Pitch α (°)", 0, -90, 90),
        "element": menu("Element", ["Dipole", "3GPP sector"]),
    }
    return assemble(
        "pattern",
        controls,
        None,
        "drag the <b>path</b> by its knob all the way round the dipole, and find where nothing is "
        'sent. Then tilt the <b class="antenna">dipole</b> until the path gets the most.',
        'the distance from the centre to the <b class="pattern">pattern</b> is the amplitude of '
        "the wave. The pattern tilts with the antenna, so only the angle between the two matters.",
    )


@optional
def globe() -> Any:
    """South and east at a path, for the world and for a dipole that rolls."""
    controls = {
        "elevation": slider("Path's elevation (°)", 20, -60, 80),
        "azimuth": slider("Path's azimuth (°)", 115, 30, 150),
        "beta": slider("Roll β (°)", 35, -90, 90),
    }
    return assemble(
        "globe",
        controls,
        None,
        'make the <b class="antenna">dipole</b> upright, and drag the <b>path</b> over the globe. '
        "Then roll the dipole, and drag the path again.",
        "a rolled dipole has its own poles, and so its own south. Straight ahead (elevation 0°, "
        "azimuth 90°), the field's slant equals the roll. On other paths it differs.",
    )


@optional
def two_paths() -> Any:
    """Two paths of equal gain that arrive in phase, with different slants."""
    controls = {
        "beta": slider("Roll β (°)", 10, -90, 90),
        "slant": slider("Path 2's slant (°)", 60, -180, 180),
    }
    return assemble(
        "slants",
        controls,
        None,
        "two equal paths reach one user in phase, each with its own slant. Roll the "
        '<b class="antenna">sender</b> to find the most power. Then roll it the other way, until '
        "the power is zero.",
        "once a projection is negative, that path subtracts. So a roll alone can cause a fade, "
        "although nothing has moved and both paths still arrive.",
    )
