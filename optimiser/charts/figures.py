"""The figures of one linkage of a chart. Its angles are those of its stroke, unless their names say otherwise."""

import math

import numpy as np

from fourbar import Line, motion
from fourbar.linkage import input_angle, transmission_range
from fourbar.synthesis import Construction, Family
from fourbar.triangles import transmission_cosine
from objectives.along_line import stroke_from_pose, tangent_line
from objectives.stretch import Stretch, stretch_between

_OF_A_STRETCH = ("transmission_a", "transmission_b", "input_rotation", "follower_rotation")
FIGURES = (
    *("stroke", "size", "link_ratio", *motion.LENGTHS, "transmission_min", "transmission_max"),
    *(*_OF_A_STRETCH, "whole_transmission_min", "whole_transmission_max"),
)
_MEANINGS = {
    "transmission_min": "least angle at pin_b over the stroke",
    "transmission_max": "greatest angle at pin_b over the stroke",
    "transmission_a": "least acute angle at pin_a over the stroke",
    "transmission_b": "least acute angle at pin_b over the stroke",
    "input_rotation": "swing of the input over the stroke",
    "follower_rotation": "swing of the follower over the stroke",
    "whole_transmission_min": "least angle at pin_b over the whole motion",
    "whole_transmission_max": "greatest angle at pin_b over the whole motion",
}


def figures_of(family: Family, construction: Construction, deviation: float) -> dict[str, float]:
    """`deviation` is a share of its size. One that is not usable has no stroke, and so no figures of a stroke."""
    linkage = construction.linkage
    whole = transmission_range(linkage)
    figures = {name: value for name, value in construction.details.items() if math.isfinite(value)}
    figures |= {"size": linkage.size, "link_ratio": linkage.link_ratio, **linkage.lengths}
    figures |= {f"whole_{name}": angle for name, angle in whole.items()}
    if construction.off_line:  # It has no straight stroke, but the motion from its first position to its last.
        if construction.span:
            start, end = np.sort(linkage.circuit().phase_after(np.array(construction.span))).tolist()
            figures |= _angles(stretch_between(linkage, start, end, Line(0j, 0.0)))
    elif construction.usable:
        stretch = stroke_from_pose(linkage, deviation * linkage.size, construction.line or tangent_line(linkage))
        figures |= {"stroke": stretch.stroke / linkage.size, **_angles(stretch)} if stretch else {"stroke": 0.0}
    # The published tables of cusps give the range of the whole motion.
    return figures | whole if family.stops else figures


def angle_meaning(family: Family, name: str) -> str | None:
    """What a figure that is an angle of the motion measures."""
    return _MEANINGS.get(f"whole_{name}" if family.stops and f"whole_{name}" in _MEANINGS else name)


def _angles(stretch: Stretch) -> dict[str, float]:
    linkage = stretch.linkage
    low, high = np.sort(np.radians(input_angle(linkage) + np.array([0, stretch.input_turn])))
    # The angle at pin_b is least and greatest at an end of the swing, or with the input on the ground line.
    angles = np.clip(np.pi * (np.floor(low / np.pi) + np.arange(4)), low, high)
    gaps = np.abs(linkage.ground - linkage.input * np.exp(1j * angles))
    cosines = transmission_cosine(gaps**2, np.array(linkage.coupler), np.array(linkage.follower))
    at_pin_b = np.degrees(np.arccos(np.clip(cosines, -1, 1))).tolist()
    extremes = {"transmission_min": min(at_pin_b), "transmission_max": max(at_pin_b)}
    return extremes | {name: getattr(stretch, name) for name in _OF_A_STRETCH}
