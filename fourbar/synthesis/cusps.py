"""Symmetrical coupler curves, and curves with cusps, where the tracer comes to rest.

After Sabeh Ayoun (1980, chapter 3) and Dijksman (1991). ground_a is the origin and ground_b is on the x axis.
Coupler, follower and arm_b are equal, so the curve mirrors in an axis through ground_b, `alpha` degrees clockwise
from the direction of ground_a. Among the `details`, `transmission_min` and `transmission_max` bound the angle
at pin_b over the whole motion, and `cusp_angle` is the input's angle from the ground line in the returned pose.
"""

import cmath
import math
from dataclasses import replace

import numpy as np

from fourbar import motion
from fourbar.assemblies import is_collinear
from fourbar.errors import LinkageError, ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage, transmission_range
from fourbar.poles import collinear_poles, pole
from fourbar.synthesis.family import Construction, Family, Parameter
from fourbar.synthesis.trigonometry import sin
from fourbar.triangles import transmission_cosine

FOLDING_KAPPA = math.degrees(math.acos((math.sqrt(5) - 1) / 2))

_SMALLEST = 1e-9  # a link shorter than this share of the coupler has vanished
_FLANK_BEND = math.radians(20)  # the flank of a cusp ends where its tangent has swung through this
_FLANK_TURNS = np.radians(np.outer([1, -1], np.arange(1, 121) * 1.5))


def symmetrical_curve(alpha: float, input: float, ground: float) -> list[Construction]:
    """Both branches of the linkage with coupler = follower = arm_b = 1, posed with the tracer on the axis.

    The axis passes through ground_b at 180 - `alpha` degrees (Sabeh Ayoun 1980, chapter 3).
    """
    _require_between("alpha", alpha, 0, 90)
    for name, length in (("input", input), ("ground", ground)):
        if not _SMALLEST < length < 1 / _SMALLEST:
            raise ParameterError(name, f"{length:g} is not a usable length; give a positive one, the coupler being 1")
    if abs(ground - input) >= 2:
        return []
    if abs(ground - input) <= _SMALLEST:
        raise ParameterError("input", "equals ground, which makes a kite that can fold flat; make the two differ")
    found = []
    for branch in (1, -1):
        linkage = _symmetrical_linkage(alpha, input, ground, 0, branch)
        details = {"axis_angle": 180 - alpha, **transmission_range(linkage)}
        found.append(Construction(linkage, variant=f"branch {branch:+d}", details=details))
    return found


def one_cusp(alpha: float, stroke: float) -> list[Construction]:
    """Crank-rockers with a cusp at ground_b, whose curves reach `stroke` along the axis; posed at the cusp.

    Family I (Sabeh Ayoun 1980, section 3.2) needs stroke < 2 sin(alpha), and family II stroke < 2 cos(alpha),
    the coupler being 1. `line` is the axis, which is the cusp's tangent, and `span` is the flank that follows it.
    """
    _require_between("alpha", alpha, 0, 90)
    if not 2 * _SMALLEST < stroke < math.inf:
        raise ParameterError("stroke", f"{stroke:g} is not a usable length; give a positive one, the coupler being 1")
    found = []
    for name, sign, cusp_angle, room in (("I", -1, 180.0, alpha), ("II", 1, 0.0, 90 - alpha)):
        if stroke >= 2 * sin(room) - _SMALLEST:
            continue
        far = sin(alpha + sign * math.degrees(math.asin(stroke / 2)))
        crank, ground = abs(far - sin(alpha)), far + sin(alpha)
        if ground - crank <= _SMALLEST * ground:
            raise ParameterError("alpha", f"{alpha:g} puts pin_a on ground_b at the cusp; use a larger one")
        if crank <= _SMALLEST:
            raise ParameterError("stroke", f"with alpha = {alpha:g} the input vanishes; use a longer one")
        linkage = _symmetrical_linkage(alpha, crank, ground, cusp_angle, -1)
        found.append(
            Construction(
                linkage,
                Line(linkage.ground_b, 180 - alpha if sign > 0 else -alpha),
                f"family {name}",
                span=(0.0, _flank(linkage)),
                details={"cusp_angle": cusp_angle, "axis_angle": 180 - alpha, **transmission_range(linkage)},
            )
        )
    return found


def two_cusps(alpha: float, xi: float) -> list[Construction]:
    """The linkage whose two cusps subtend `xi` degrees at ground_b, the coupler being 1; posed at one cusp.

    `span` is the straighter arc to the other cusp and `line` is their chord. `sag` is that arc's greatest distance
    from the chord. This is section 3.1 of Sabeh Ayoun (1980), whose printed tables do not follow it.
    """
    _require_between("alpha", alpha, 0, 90)
    _require_between("xi", xi, 0, 180)
    ground = 2 * sin(90 - alpha) / sin(90 - xi / 2)
    crank, cusp_angle = ground * sin(xi / 2), 90 - xi / 2
    if crank <= _SMALLEST or ground - crank <= _SMALLEST * max(ground, 1):
        raise ParameterError("xi", f"with alpha = {alpha:g} a link vanishes; move xi or alpha away from its limit")
    linkage = _symmetrical_linkage(alpha, crank, ground, cusp_angle, 1)
    arcs = [(_sag(alpha, ground, ground - crank), -2 * cusp_angle)]
    if ground + crank < 2 * (1 - 1e-6):
        arcs.append((_sag(alpha, ground, ground + crank), 360 - 2 * cusp_angle))
    sag, turn = min(arcs)
    chord = 4 * sin(xi / 2)
    details = {
        "cusp_angle": cusp_angle,
        "axis_angle": 180 - alpha,
        "chord": chord,
        "sag": sag,
        "sag_percent": 100 * sag / chord,
        **transmission_range(linkage),
    }
    return [
        Construction(linkage, Line(linkage.tracer, math.remainder(270 - alpha, 360)), "", None, (0.0, turn), details)
    ]


def three_cusps(kappa: float) -> list[Construction]:
    """Dijksman's (1991, eq. 9 and 11) paired linkages, `kappa` then 90 - `kappa`, with a ground link of 1.

    `kappa` is the coupler's angle at pin_a. Two cusps are as in `two_cusps`; the third is at ground_b, on the other
    branch, with the input at `third_cusp_angle`.
    """
    _require_between("kappa", kappa, 0, 90)
    if min(abs(kappa - 45), kappa, 90 - kappa) < 1e-3:
        raise ParameterError("kappa", "at 0, 45 and 90 degrees the linkage collapses; stay 0.001 or more away")
    return [_three_cusps(kappa), _three_cusps(90 - kappa)]


def three_cusps_folding() -> list[Construction]:
    """Dijksman's (1991) change-point linkage, in golden proportions. Its stretched pose adds a crunode."""
    return [_three_cusps(FOLDING_KAPPA)]


def cusp_at_pose(linkage: Linkage) -> list[Construction]:
    """The same four-bar with its tracer moved to the pole, so that it stops in this pose.

    There is none where input and follower are parallel, and there are two where all four joints are in line.
    """
    if is_collinear(linkage):
        why_not = "all four joints are in line, so the linkage may leave by either of two motions"
        points = [way.point for way in collinear_poles(linkage) if way.point is not None]
        return [
            Construction(replace(linkage, tracer=point), variant=f"motion {number}", why_not=why_not)
            for number, point in enumerate(points, 1)
        ]
    point = pole(linkage)
    if point is None:
        return []
    stopping = replace(linkage, tracer=point)
    cusp_angle = cmath.phase((linkage.pin_a - linkage.ground_a) / (linkage.ground_b - linkage.ground_a))
    details = {"cusp_angle": math.degrees(cusp_angle), **transmission_range(linkage)}
    if min(stopping.arm_a, stopping.arm_b) <= 1e-6 * linkage.coupler:
        why_not = "the pole is on a pin, which only swings on a circle"
        return [Construction(stopping, why_not=why_not, details=details)]
    turn = _flank(stopping)
    if turn == 0:
        return [Construction(stopping, why_not="the input is all but in a dead centre", details=details)]
    tangent = Line(point, math.degrees(cmath.phase(_acceleration_at_rest(stopping))))
    return [Construction(stopping, tangent, span=(0.0, turn), details=details)]


def _cusp_from_lengths(
    input: float, coupler: float, follower: float, input_angle: float, branch: float = 1
) -> list[Construction]:
    for name, length in (("input", input), ("coupler", coupler), ("follower", follower)):
        if not _SMALLEST < length < 1 / _SMALLEST:
            raise ParameterError(name, f"{length:g} is not a usable length; give a positive one, the ground being 1")
    if not math.isfinite(input_angle):
        raise ParameterError("input_angle", "is not finite; give it in degrees")
    if branch not in (1, -1):
        raise ParameterError("branch", f"{branch} is not a branch; use 1 or -1")
    try:
        linkage = Linkage.from_lengths(1, input, coupler, follower, 0j, input_angle=input_angle, branch=int(branch))
    except LinkageError:
        return []
    return cusp_at_pose(linkage)


def _three_cusps(kappa: float) -> Construction:
    scale = sin(90 - kappa)
    (pair,) = two_cusps(90 - kappa, 2 * abs(90 - 2 * kappa))
    assert pair.line is not None
    details = {"kappa": kappa, **pair.details, "third_cusp_angle": 180.0 if kappa < 45 else 0.0}
    details.update(chord=details["chord"] * scale, sag=details["sag"] * scale)
    linkage = replace(pair.linkage.scaled(scale), ground_b=1 + 0j)
    return replace(
        pair,
        linkage=linkage,
        line=Line(linkage.tracer, pair.line.angle),
        variant=f"kappa {kappa:.6g}" + (", folding" if abs(kappa - FOLDING_KAPPA) < 1e-7 else ""),
        details=details,
    )


def _symmetrical_linkage(alpha: float, crank: float, ground: float, input_angle: float, branch: int) -> Linkage:
    pin_a = cmath.rect(crank, math.radians(input_angle))
    gap = ground - pin_a
    link = gap / 2 + 1j * branch * gap / abs(gap) * math.sqrt(max(1 - abs(gap) ** 2 / 4, 0))
    return Linkage(0j, pin_a, pin_a + link, ground, pin_a + cmath.rect(2 * sin(alpha), math.radians(90 - alpha)) * link)


def _sag(alpha: float, ground: float, middle_gap: float) -> float:
    """The furthest that an arc between two cusps gets from their chord, given pin_a to ground_b at its middle."""
    tilt = math.radians(alpha)
    sine, cosine = math.sin(tilt), math.cos(tilt)
    # In terms of half the transmission angle, whose tangent solves a cubic where the height is stationary.
    ends = np.array([math.pi / 2 - tilt, math.asin(middle_gap / 2)])
    stationary = np.arctan(np.roots([1 + cosine**2, -sine * cosine, -(sine**2), -sine * cosine]).real)
    half = np.concatenate([ends, np.clip(stationary, ends.min(), ends.max())])
    height = 2 * np.sin(half + tilt) * (cosine**2 + np.sin(half) ** 2) / (ground * np.sin(half))
    return float(np.abs(height - height[0]).max())


def _flank(linkage: Linkage) -> float:
    """The input turn, in degrees, that covers the longer nearly straight flank of the cusp in this pose."""
    poses = motion.move(linkage.joints, _FLANK_TURNS)
    gap = np.abs(poses.pin_a - poses.ground_b)
    closes = np.abs(transmission_cosine(gap**2, np.array(linkage.coupler), np.array(linkage.follower))) < 0.999
    steps = np.diff(poses.tracer, prepend=linkage.tracer)
    heading = np.angle(steps * np.conj(steps[:, :1]))
    swing = np.maximum.accumulate(heading, axis=1) - np.minimum.accumulate(heading, axis=1)
    on_flank = np.logical_and.accumulate(closes & (swing <= _FLANK_BEND), axis=1)
    reach = np.where(on_flank, np.abs(poses.tracer - linkage.tracer), 0)
    reach[1] *= 1 - 1e-9  # A symmetrical cusp's flanks tie; take the counter-clockwise one.
    return round(math.degrees(_FLANK_TURNS.flat[reach.argmax()]), 9) if on_flank.any() else 0.0


def _acceleration_at_rest(linkage: Linkage) -> complex:
    """That of a tracer on the pole, per radian of coupler rotation squared: the direction in which it leaves."""
    sides = ((linkage.pin_a, linkage.ground_a), (linkage.pin_b, linkage.ground_b))
    (first, f), (second, g) = (
        (pin - pivot, ((linkage.tracer - pivot).conjugate() * (pin - linkage.tracer)).real) for pin, pivot in sides
    )
    return 1j * (g * first - f * second) / (first.conjugate() * second).imag


def _require_between(name: str, degrees: float, low: float, high: float) -> None:
    if not low < degrees < high:
        raise ParameterError(name, f"{degrees:g} is out of range; give an angle between {low} and {high} degrees")


_ALPHA = Parameter("alpha", "angle at ground_b from the ground link to the axis of symmetry", 10, 80)

CUSP_FAMILIES: tuple[Family, ...] = (
    Family(
        "symmetrical-curve",
        "none",
        "a curve that mirrors in a chosen axis through ground_b",
        (
            _ALPHA,
            Parameter("input", "length of the input, the coupler being 1", 0.2, 0.8),
            Parameter("ground", "length of the ground link, the coupler being 1", 0.85, 1.8),
        ),
        symmetrical_curve,
    ),
    Family(
        "one-cusp",
        "1 cusp",
        "a symmetrical crank-rocker whose tracer stops at ground_b",
        (_ALPHA, Parameter("stroke", "from the cusp to the far point on the axis, the coupler being 1", 0.25, 1.75)),
        one_cusp,
        stops=1,
    ),
    Family(
        "two-cusps",
        "2 cusps",
        "a symmetrical curve whose tracer stops at both ends of an arc",
        (_ALPHA, Parameter("xi", "angle that the two cusps subtend at ground_b", 10, 120)),
        two_cusps,
        stops=2,
    ),
    Family(
        "three-cusps",
        "3 cusps",
        "Dijksman's paired linkages; just above kappa = 45 the arc between two cusps is nearly straight",
        (Parameter("kappa", "angle of the coupler triangle at pin_a", 46, 70),),
        three_cusps,
        stops=2,
    ),
    Family(
        "three-cusps-folding",
        "3 cusps",
        "Dijksman's three-cusp linkage that can stretch into one line",
        (),
        three_cusps_folding,
        stops=2,
    ),
    Family(
        "cusp-at-pose",
        "1 cusp",
        "any four-bar, with the tracer on the pole of a chosen pose",
        (
            Parameter("input", "length of the input, the ground link being 1", 0.2, 1.5),
            Parameter("coupler", "length of the coupler", 0.3, 2),
            Parameter("follower", "length of the follower", 0.3, 2),
            Parameter("input_angle", "angle from the ground link to the input at the stop", -180, 180),
            Parameter("branch", "1 for pin_b left of the ray from pin_a to ground_b", default=1, choices=(1, -1)),
        ),
        _cusp_from_lengths,
        stops=1,
    ),
)
