"""Straight lines from sliders and six-bars. All but the conchoid are exact."""

import cmath
import math

import numpy as np

from fourbar.errors import ParameterError
from fourbar.kernel import Machine, Topology
from fourbar.line import Line
from fourbar.synthesis import checks
from fourbar.synthesis.family import Family, MachineConstruction, Parameter
from fourbar.synthesis.pole_frame import crank_of_ratio, inflection_tangent, ratio_parameter, ray_parameter
from fourbar.synthesis.trigonometry import tan, unit
from fourbar.topologies import SIX_BARS, SLIDER_CRANK, SWINGING_BLOCK

_STUCK = 1e-6  # the sine of a transmission angle


def _machine(blamed: str, topology: Topology, *points: complex, slot: float = 0.0) -> Machine:
    """From its points in their order, and the degrees of any slot."""
    places = dict(zip(topology.points, points, strict=True))
    machine = Machine.of(topology, places, {slide.point: slot for slide in topology.slides})
    for tail, head in (span for span in topology.spans if set(span) <= set(topology.joints)):
        checks.nonzero(abs(places[tail] - places[head]), blamed, f"puts {tail} and {head} at one point")
    if np.abs(machine.leans).min() < _STUCK:
        raise ParameterError(blamed, "puts the linkage in a dead centre; use another value")
    return machine


@checks.finite
def slider_crank(k: float, alpha_a: float, alpha_d: float) -> list[MachineConstruction]:
    """The slider-crank whose four-bar alternates Tesar finds. Its slider is the tracer (eq. 2.13, 2.16, 2.25)."""
    checks.crank_ratio(k)
    checks.between(0, 180, alpha_a=alpha_a, alpha_d=alpha_d)
    checks.distinct_rays(alpha_a=alpha_a, alpha_d=alpha_d)
    (pin, pivot), line = crank_of_ratio(k, alpha_a), inflection_tangent(alpha_d)
    return [MachineConstruction(_machine("k", SLIDER_CRANK, pivot, pin, line.point, line.point, slot=line.angle), line)]


@checks.finite
def scott_russell_slider(omega: float, alpha: float = 90) -> list[MachineConstruction]:
    """A circle rolls in one of twice its size, so that each point of it runs along a diameter of that."""
    checks.between(-90, 90, omega=omega)
    checks.between(0, 180, alpha=alpha)
    tracer = 2 * unit(alpha - omega).real * unit(alpha)
    machine = _machine("omega", SLIDER_CRANK, 0j, unit(omega), 2 * unit(omega).real + 0j, tracer)
    return [MachineConstruction(machine, Line(0j, alpha))]


@checks.finite
def conchoid(alpha: float, r: float) -> list[MachineConstruction]:
    """A bar slides through (0, 1). Its tracer is on the x axis where it leans by 0 or ±`alpha` (eq. 5.18-5.25)."""
    checks.between(0.01, 90, alpha=alpha)
    checks.nonzero(r, "r", "0 puts the tracer on pin_a, which draws a circle")
    checks.nonzero(r - 1, "r", "1 puts pin_a in the block")
    height = tan(alpha) ** 2 * (2 * r * unit(alpha).real - 1) / (2 * r * (1 - unit(alpha).real))
    machine = _machine("r", SWINGING_BLOCK, 1j * height, 1j * r, 1j, 0j, slot=90)
    return [MachineConstruction(machine, Line(0j, 0.0))]


@checks.finite
def hart_inversor(ratio: float, share: float, opening: float, angle: float = 0) -> list[MachineConstruction]:
    """A crossed parallelogram ABCD keeps O, P and Q in line, with OP × OQ fixed. A crank takes P on a circle through O.

    AB is 1 and turns about O. O, P and Q are that `share` of the way along AB, AD and CB.
    """
    checks.positive(ratio=ratio)
    checks.nonzero(ratio - 1, "ratio", "1 folds the parallelogram flat")
    checks.nonzero(share * (1 - share), "share", "0 or 1 puts the pivot on a corner")
    checks.between(0, 180, opening=opening)
    checks.between(-90, 90, angle=angle)
    a, b, d = 0j, 1 + 0j, ratio * unit(opening)
    c = d + (b - a).conjugate() * (d - b) / (d - b).conjugate()  # A, mirrored end for end along BD
    o, p, q = share * b, share * d, c + share * (b - c)
    pivot = o + (p - o) * unit(angle) / (2 * unit(angle).real)
    line = Line(q, math.degrees(cmath.phase(pivot - o)) + 90)
    forms = (
        ("driven by the crank", SIX_BARS["follower", "coupler"], (pivot, p, a, o)),
        ("driven by a side", SIX_BARS["input", "coupler"], (o, a, p, pivot)),
    )
    return [
        MachineConstruction(_machine("angle", topology, *loop, q, b, c, d), line, variant)
        for variant, topology, loop in forms
    ]


@checks.finite
def hart_a_frame(ground: float, tip: float, lean: float) -> list[MachineConstruction]:
    """Two legs of 1, with a brace that is `tip`² below their tops and `tip` × `ground` long. Their tips meet in line.

    It stands on the x axis, and draws the y axis. The first leg is turned by `lean` from the symmetrical pose.
    """
    checks.positive(ground=ground, tip=tip)
    checks.nonzero(tip - 1, "tip", "1 puts the brace on the ground")
    checks.nonzero(lean, "lean", "0 is where the tracer turns back")
    if (inwards := ground / (2 + 2 * tip)) >= 1:
        return []
    leg = complex(inwards, math.sqrt(1 - inwards**2))
    foot, brace, top = (share * leg - ground / 2 for share in (0, 1 - tip**2, 1))
    apex = 1j * (top.imag + tip * leg.imag)
    far_foot, far_brace, far_top = (-each.conjugate() for each in (foot, brace, top))
    points = foot, brace, far_brace, far_foot, apex, top, apex, far_top
    machine = _machine("tip", SIX_BARS["input", "follower"], *points)
    tracks = machine.move(np.radians(np.linspace(0, lean, 91))).tracks
    if any(np.abs(dyad.cosine(machine.start, tracks)).max() >= 1 for dyad in machine.topology.dyads):
        raise ParameterError("lean", "the leg meets a dead centre first; use a smaller one")
    return [MachineConstruction(machine.turned(np.radians(lean)), Line(0j, 90.0))]


MACHINE_FAMILIES = (
    Family(
        "slider-crank",
        "exact",
        "Tesar's slider-crank, whose slider is the tracer",
        (ratio_parameter(-4, 3), ray_parameter("a", 10, 170), ray_parameter("d", 10, 170)),
        slider_crank,
        mechanism="slider-crank",
    ),
    Family(
        "scott-russell-slider",
        "exact",
        "Scott Russell's linkage: a crank to the middle of a bar, of which one end slides",
        (
            Parameter("omega", "degrees from the guide to the crank", -50, 50, 0),
            Parameter("alpha", "degrees from the guide to the line", 20, 160, 90),
        ),
        scott_russell_slider,
        mechanism="slider-crank",
    ),
    Family(
        "conchoid",
        "2+1+1",
        "A bar that slides through a pivot, with a crank that follows its conchoid",
        (
            Parameter("alpha", "degrees that the bar leans at the outer contacts", 8, 45),
            Parameter("r", "from the tracer to pin_a, towards the block, which is 1 from the line", 0.2, 2.5),
        ),
        conchoid,
        mechanism="swinging-block",
    ),
    Family(
        "hart-inversor",
        "exact",
        "Hart's inversor: a crossed parallelogram that turns a circle into a line",
        (
            Parameter("ratio", "its side that the crank guides, over its side on the ground", 0.3, 3, 2),
            Parameter("share", "how far along those the crank's pin and the pivot are", 0.2, 0.8, 0.5),
            Parameter("opening", "degrees between those two sides", 40, 140, 90),
            Parameter("angle", "degrees at the pivot, from the crank's pin to the crank's pivot", -60, 60, 0),
        ),
        hart_inversor,
        mechanism="six-bar",
    ),
    Family(
        "hart-a-frame",
        "exact",
        "Hart's A-frame: two braced legs, whose tips meet on the line",
        (
            Parameter("ground", "between the feet, in legs", 0.3, 2, 1),
            Parameter("tip", "the two links at the top, in legs", 0.3, 1.6, 0.5),
            Parameter("lean", "degrees that the input is turned from the symmetrical pose", -50, 50, -20),
        ),
        hart_a_frame,
        mechanism="six-bar",
    ),
)
