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
        "rod is at right angles to the field. Then go on, until its + end points down.",
        "at 90° the receiver is <i>crossed</i>, and gets nothing. Beyond 90° the power returns, "
        "but the projection is negative: the current in the rod flows the other way.",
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
        "phase of 0°, 90° and −90°. Then share the power unequally, with the "
        '<b class="antenna">red knob</b>.',
        "the field is the sum of the two oscillations. A circle needs equal shares, and a quarter "
        "of a cycle between them. A rod that is drawn shorter has a smaller share.",
    )


@optional
def circular_receiver() -> Any:
    """A linear wave that rolls, at a receiver for circular polarization."""
    return assemble(
        "circular",
        {"beta": slider("Sender's roll β (°)", 35, -90, 90)},
        None,
        'this <b class="receiver">circular receiver</b> has two rods. It delays the signal of '
        "rod 2 by a quarter of a cycle, and adds the two. Roll the "
        '<b class="antenna">sender</b>, and try to make the power fall, or <i>fade</i>.',
        'the <b class="field">field</b> is never at right angles to both rods. And the delay '
        "rotates rod 2's phasor by 90°, so the two signals cannot cancel. The curved arrows "
        "show the <i>hand</i>: the circular wave that this receiver gets in full.",
    )


@optional
def hands() -> Any:
    """A wave and a receiver, each of any ellipticity."""
    controls = {
        "sent": slider("Wave's ellipticity (°)", 45, -45, 45),
        "received": slider("Receiver's ellipticity (°)", 45, -45, 45),
    }
    return assemble(
        "hands",
        controls,
        None,
        "the curved arrows show the sense of rotation, or <i>hand</i>. Drag the "
        '<b class="receiver">blue knob</b> through the centre to the other side, to reverse the '
        'receiver\'s hand. Then restore the signal with the <b class="antenna">red knob</b>.',
        "a rotating field reaches the two rods a quarter of a cycle apart (dashed). The "
        "receiver shifts rod 2's signal by another quarter. For its own hand, that puts the "
        "signals in step. For the other hand, it makes them opposite.",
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
        "the wave. It is 1 for an isotropic antenna, which sends equally in all directions. A "
        "sector antenna has a metal plate, and sends mainly forwards. It is drawn at half the "
        "scale.",
    )


@optional
def globe() -> Any:
    """South and east at a path, for the world and for a dipole that rolls."""
    controls = {
        "elevation": slider("Path's elevation (°)", 20, -60, 80),
        "azimuth": slider("Path's azimuth (°)", 130, 30, 150),
        "beta": slider("Roll β (°)", 35, -90, 90),
    }
    return assemble(
        "globe",
        controls,
        None,
        'make the <b class="antenna">dipole</b> upright, and see that its '
        '<b class="field">field</b> points south on every <b>path</b>. Then roll it by 30°, and '
        "find a path on which the field is slanted by more than 45°.",
        "a rolled dipole has its own poles, and so its own south. Seen along the path, the "
        "field is parallel to the rod. At elevation 0° and azimuth 90°, its slant equals the "
        "roll. The arrows show only directions, and east is to the left because we see the "
        "globe from inside.",
    )


@optional
def two_paths() -> Any:
    """Two paths of equal gain that arrive in phase, with different slants."""
    controls = {
        "beta": slider("Roll β (°)", -20, -90, 90),
        "slant": slider("Slant between them, χ (°)", 60, -180, 180),
    }
    return assemble(
        "slants",
        controls,
        None,
        "two equal waves reach one receiver in step, but the wall has rotated the second field "
        'by χ. Roll the <b class="antenna">sender</b> to find the most power. Then roll it the '
        "other way, until the power is zero.",
        'when one <b class="projection">projection</b> points to the + end and the other away from '
        "it, they subtract. So a roll alone can cause a fade, although both waves still arrive.",
    )
