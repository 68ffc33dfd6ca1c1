"""Remake docs/images/families/: one small drawing of each family. Run: python docs/pictures/families.py"""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from fourbar import Line, curvature
from fourbar.synthesis import FAMILIES, MACHINES, PRESETS, Construction, MachineConstruction, synthesise
from optimiser.analysis.existing_stroke import own_design
from optimiser.analysis.scaling import Scaling, scaled_machine

FOLDER = Path(__file__).parents[1] / "images" / "families"
INK, CURVE, STROKE, PLATE = "#263238", "#9fb4c7", "#d1495b", "#e9edf0"
INPUT, POLES = "#0b6bb5", "#009e73"
HOEKEN = {"input": 0.5, "coupler": 1.25, "follower": 1.25, "angle": 150, "along": 2}
SLIDER = {"crank": 2.1, "x": 0, "y": 1.7, "h": 0.65}
# The parameters, and which of the usable results to draw.
EXAMPLES = {
    "ball-point": ({"input": 0.45, "coupler": 1.1, "follower": 1.3, "angle": 160}, 0),
    "ball-burmester": ({"alpha_a": 50, "alpha_b": 20, "alpha_d": 80}, 0),
    "ball-double-burmester": ({"alpha_a": 5, "alpha_b": 40}, 0),
    "inflection-pole": ({"k": -4.5, "alpha_a": 50}, 0),
    "inflection-pole-equal": ({"k": -6}, 0),
    "inflection-pole-double": ({"alpha_a": 55}, 0),
    "ball-burmester-slider": ({"k": -2.6, "alpha_a": 20, "alpha_d": 55}, 0),
    "ball-intersection": ({"k": -2.2, "alpha_a": 20, "alpha_d": 76, "s12": 0.95}, 0),
    "ball-tangent": ({"k": -2.5, "alpha_a": 17, "s12": 1.25}, 0),
    "ball-two-intersections": ({"k": -3, "alpha_a": 30, "s12": 1.15, "s13": 0.95}, 0),
    "ball-burmester-intersection": ({"k": -3.8, "alpha_a": 29, "s12": 0.5}, 0),
    "ball-three-rays": ({"alpha_a": 8, "alpha_b": 48, "alpha_c": 170}, 0),
    "symmetrical-inflection": ({"k": -2.5, "alpha_a": 9, "epsilon": 100}, 0),
    "two-inflections": ({"k": -2.4, "alpha_a": 10.4}, 0),
    "watt": ({"input": 1.2, "follower": 1.2}, 0),
    "watt-burmester": ({"input": 0.8, "follower": 1.5}, 0),
    "evans": ({"omega": -25, "rho": 1 / 6, "k": 5 / 3}, 0),
    "scott-russell": ({"omega": -30, "k": 2.5}, 0),
    "conchoidal": ({"alpha": 20, "r": 2.4, "k": 0.8}, 0),
    "symmetrical": ({"a": 2, "d": 3.5, "c": 3.5}, 0),
    "symmetrical-ball": ({"a": -2, "d": 4}, 0),
    "hoeken": ({}, 0),
    "four-positions": (
        {"a1": -0.54, "phi1": -0.6, "a2": 0.77, "phi2": 17, "a3": 1.31, "phi3": 40, "turn_a": 12, "turn_b": -55},
        0,
    ),
    "five-positions": (
        {"a1": -0.95, "phi1": -3, "a2": -0.59, "phi2": -7, "a3": 0.59, "phi3": 19, "a4": 0.95, "phi4": 37},
        0,
    ),
    "five-on-a-line": ({"p1": 20, "p2": 16, "p3": -2, "p4": 3}, -1),
    "slider-crank-alternates": (SLIDER, 0),
    "slider-crank-cognates": (SLIDER, 1),
    "four-bar-alternates": ({**HOEKEN, "input": 0.33, "coupler": 1.33, "follower": 1.33, "sweep": 120}, 0),
    "cognates": ({**HOEKEN, "angle": 180}, 1),
    "least-squares": ({"input": 0.5, "coupler": 1.2, "follower": 1.4, "angle": 185, "sweep": 130}, 0),
    "symmetrical-curve": ({"alpha": 45, "input": 0.5, "ground": 1.2}, 0),
    "one-cusp": ({"alpha": 55, "stroke": 1}, 0),
    "two-cusps": ({"alpha": 60, "xi": 50}, 0),
    "three-cusps": ({"kappa": 60}, 0),
    "three-cusps-folding": ({}, 0),
    "cusp-at-pose": ({"input": 0.45, "coupler": 1, "follower": 0.9, "input_angle": 140}, 0),
    "slider-crank": ({"k": -2.6, "alpha_a": 20, "alpha_d": 55}, 0),
    "scott-russell-slider": ({}, 0),
    "conchoid": ({"alpha": 20, "r": 1.5}, 0),
    "hart-inversor": ({}, 0),
    "hart-a-frame": ({}, 0),
} | dict.fromkeys(PRESETS, ({}, 0))


def highlighted(found: Construction, curve: np.ndarray) -> np.ndarray:
    """The span, or else the stretch about the design pose that stays near the line."""
    if found.span:
        return found.linkage.poses(np.linspace(*found.span, 200)).tracer
    if found.line is None:
        return curve[:1]
    off = np.flatnonzero(np.abs(found.line.local(curve).imag) > 0.005 * found.linkage.size)
    return np.concatenate([curve[off[-1] + 1 :], curve[: off[0]]])


def named_poles(name: str, found: Construction) -> dict[str, complex]:
    """By marker: the pole, where the family is laid out from it, and the inflection pole, where that is its tracer."""
    pose = curvature(found.linkage)
    if name.startswith("inflection-pole"):
        return {"P": pose.pole, "+": pose.inflection_pole}
    return {"P": pose.pole} if "alpha_a" in EXAMPLES[name][0] or name == "cusp-at-pose" else {}


def draw(name: str, found: Construction) -> Figure:
    frame = found.line or Line(0j, 0.0)
    curve = found.linkage.path(1440) @ [1, 1j]
    joints, stroke, curve = (frame.local(each) for each in (found.linkage.joints, highlighted(found, curve), curve))
    figure = Figure(figsize=(1.6, 1.2), dpi=150)
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.96))
    axes.fill(joints[[1, 2, 4]].real, joints[[1, 2, 4]].imag, facecolor=PLATE, edgecolor=INK, linewidth=0.7)
    axes.plot(curve.real, curve.imag, color=CURVE, linewidth=0.9)
    axes.plot(joints[:4].real, joints[:4].imag, color=INK, linewidth=1.3)
    axes.plot(joints[:2].real, joints[:2].imag, color=INPUT, linewidth=1.6)
    axes.plot(stroke.real, stroke.imag, color=STROKE, linewidth=1.8)
    for chosen, marker, face in (([0, 3], "^", INK), ([1, 2], "o", "white"), ([4], "o", STROKE)):
        axes.plot(joints[chosen].real, joints[chosen].imag, marker, color=INK, mfc=face, markersize=3.6, mew=0.7)
    for marker, pole in named_poles(name, found).items():
        place = frame.local(np.array(pole))
        size, edge = (4.5, 0) if marker == "P" else (11, 0.9)
        axes.plot(place.real, place.imag, marker, color=POLES, markersize=size, mew=edge)
    for pivot, pin, letter in zip(joints[[0, 3]], joints[[1, 2]], found.cranks or "ab", strict=True):
        away = max(axes.dataLim.width / 15, axes.dataLim.height / 11) * (pivot - pin) / abs(pivot - pin)
        axes.text((pivot + away).real, (pivot + away).imag, letter, ha="center", va="center", fontsize=6, color=INK)
        axes.plot((pivot + 1.4 * away).real, (pivot + 1.4 * away).imag)  # Text alone would not be kept in view.
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    return figure


def draw_machine(name: str, found: MachineConstruction) -> Figure:
    design = own_design(scaled_machine(found, Scaling("mm"), name))
    topology, poses = design.machine.topology, design.poses(41)
    tracks = {point: design.line.local(np.resize(poses[point], 41)) for point in topology.points}
    figure = Figure(figsize=(1.6, 1.2), dpi=150)
    axes = figure.add_axes((0.02, 0.02, 0.96, 0.96))
    for slide in topology.slides:
        aim = design.line.local(np.resize(poses[slide.aim], 41))[10] - tracks[slide.point][10]
        along = tracks[slide.point][10] + np.array([-1, 1]) * design.size / 3 * np.sign(aim)
        axes.plot(along.real, along.imag, color=CURVE, linewidth=5)
    for body in topology.bodies[1:]:
        corners = np.array([tracks[point][10] for point in (*body.points, *(it.point for it in body.slots))])
        axes.fill(corners.real, corners.imag, fc=PLATE, ec=INPUT if body.name == "input" else INK, lw=1.3)
    axes.plot(tracks["tracer"].real, tracks["tracer"].imag, color=STROKE, linewidth=1.8)
    for point, track in tracks.items():
        marker, face = ("^", INK) if "ground" in topology.owners[point] and "pin" not in point else ("o", "white")
        style = {"color": INK, "mfc": STROKE if point == "tracer" else face, "markersize": 3.6, "mew": 0.7}
        axes.plot(track[10].real, track[10].imag, marker, **style, zorder=3 + (point == "tracer"))
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()
    return figure


def save(figure: Figure, path: Path) -> None:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png")
    Image.open(buffer).convert("RGB").quantize(48, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name in (*FAMILIES, *PRESETS):
        parameters, index = EXAMPLES[name]
        usable = [found for found in synthesise(name, **parameters) if found.usable]
        save(draw(name, usable[index]), FOLDER / f"{name}.png")
    for name in MACHINES:
        parameters, index = EXAMPLES[name]
        save(draw_machine(name, synthesise(name, **parameters)[index]), FOLDER / f"{name}.png")
