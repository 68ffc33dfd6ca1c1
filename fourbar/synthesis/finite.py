"""Four-bars through finitely separated positions (Tesar 1964, chapter III), and cognates.

Positions along a line are a straight stroke, on which the tracer must not turn back. Any others must be taken in their
order, and have no line. Angles are degrees.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import product

import numpy as np

from fourbar import motion
from fourbar.burmester import Crank
from fourbar.errors import LinkageError, ParameterError
from fourbar.line import Line
from fourbar.linkage import Linkage
from fourbar.roberts import cognates
from fourbar.synthesis import checks
from fourbar.synthesis.chain import chain, chain_parameters
from fourbar.synthesis.family import Construction, Family, Parameter, Position
from fourbar.synthesis.positions import burmester_pairs, cranks_turning, other_pairs, pairs_on_a_line
from fourbar.synthesis.screening import every_pair, screened

# Five points at Chebyshev spacing on -1..1, without the middle one.
_SPACING = tuple(math.sin(math.radians(angle)) for angle in (-72, -36, 36, 72))
_X_AXIS = Line(0j, 0.0)
# Shares of the travel. The search draws positions within 1e-4 of the x axis, and alternates 0.056 from their chord.
_ON_LINE, _NEAR_LINE = 1e-3, 0.07


def four_positions(positions: Sequence[Position], turn_a: float, turn_b: float) -> list[Construction]:
    """The four-bars through four positions whose cranks turn by `turn_a` and `turn_b` from the first to the last."""
    turns = np.array([checks.number("turn_a", turn_a), checks.number("turn_b", turn_b)])
    checks.nonzero(math.remainder(turn_a - turn_b, 360), "turn_b", "equals turn_a, so both name the same cranks")
    curves = cranks_turning(positions, turns)
    cranks = list(map(Crank, curves.circle_points.tolist(), curves.centre_points.tolist()))
    a_cranks, b_cranks = (enumerate([cranks[i] for i in np.flatnonzero(curves.turns == turn)], 1) for turn in turns)
    pairs = ({f"A{i}": a, f"B{j}": b} for (i, a), (j, b) in product(a_cranks, b_cranks))
    return [found for pair in pairs for found in _through(pair, positions)]


def five_positions(positions: Sequence[Position]) -> list[Construction]:
    """The four-bars, up to six, through five positions."""
    return _through(dict(zip("ABCD", burmester_pairs(positions), strict=False)), positions)


@checks.finite
def five_on_a_line(p1: float, p2: float, p3: float = 0, p4: float = 0) -> list[Construction]:
    """Five crossings of the line at Chebyshev spacing on -1 < x < 1: three four-bars, or none.

    At each the coupler has turned by p1 x + p2 x² + p3 x³ + p4 x⁴ degrees.
    """
    turns = [x * (p1 + x * (p2 + x * (p3 + x * p4))) for x in _SPACING]
    with _blaming("p1"):
        cranks = pairs_on_a_line(_SPACING, turns)
    return _through(dict(zip("ABC", cranks, strict=False)), [Position(0j, 0), *map(Position, _SPACING, turns)])


def slider_crank_pin(pivot: complex, crank: float, rod: float, slider: complex, mode: float) -> complex | None:
    """The crank pin: to the left of pivot-slider for `mode` 1, else to the right. None out of reach (eq. 4.4-4.9)."""
    gap = slider - pivot
    if not gap or not abs(crank - rod) <= abs(gap) <= crank + rod:
        return None
    cosine = (abs(gap) ** 2 + crank**2 - rod**2) / (2 * crank * abs(gap))
    return pivot + cmath.rect(crank, cmath.phase(gap) + mode * math.acos(max(-1.0, min(1.0, cosine))))


@checks.finite
def slider_crank_alternates(crank: float, x: float, y: float, h: float, mode: float = 1) -> list[Construction]:
    """The three four-bars, or none, that share five positions with a slider-crank whose rod is 1.

    Its pivot is at (x, y), and its slider takes Chebyshev spacing on the x axis from -h to h. Crank A is its own.
    """
    checks.positive(crank=crank, h=h)
    checks.sign(mode=mode)
    pivot, travels = complex(x, y), [h * share for share in _SPACING]
    start = slider_crank_pin(pivot, crank, 1, 0j, mode)
    if start is None:
        raise ParameterError("crank", "with a rod of 1 it cannot join (x, y) to the origin; move the pivot")
    positions = [Position(0j, 0)]
    for travel in travels:
        pin = slider_crank_pin(pivot, crank, 1, travel, mode)
        if pin is None:
            raise ParameterError("h", f"the slider cannot reach x = {travel:.4g}; use a shorter stroke")
        positions.append(Position(travel, math.degrees(cmath.phase((pin - travel) / start))))
    with _blaming("h"):
        cranks = pairs_on_a_line(travels, [position.turn for position in positions[1:]])
    others = sorted(cranks, key=lambda found: abs(found.pivot - pivot) + abs(found.pin - start))[1:]
    return _through(dict(zip("ABC", [Crank(start, pivot), *others], strict=False)), positions)


@checks.finite
def slider_crank_cognates(crank: float, x: float, y: float, h: float, mode: float = 1) -> list[Construction]:
    """The nine four-bars of a slider-crank: each of `slider_crank_alternates`, followed by its two cognates."""
    contacts = [complex(h * share) for share in _SPACING]
    found = []
    for alternate in slider_crank_alternates(crank, x, y, h, mode):
        found.append(alternate)
        for number, cognate in enumerate(cognates(alternate.linkage), 1):
            found.append(screened(cognate, _X_AXIS, contacts, variant=f"{alternate.variant}, cognate {number}"))
    return found


def alternates(linkage: Linkage, input_turns: Sequence[float]) -> list[Construction]:
    """The other four-bars whose couplers share this pose and those after four `input_turns`: five, or none.

    Cranks A and B are the linkage's own. The positions are taken in the order of the turns. If they lie along the chord
    between the extreme turns, that is the line.
    """
    if len(input_turns) != 4:
        raise ParameterError("input_turns", f"there are {len(input_turns)}; give 4")
    turns = [0, *sorted(input_turns)]
    poses = linkage.poses(turns)
    turned = np.angle((poses.pin_b - poses.pin_a) / (linkage.pin_b - linkage.pin_a), deg=True)
    positions = list(map(Position, poses.tracer.tolist(), turned.tolist()))
    own = Crank(linkage.pin_a, linkage.ground_a), Crank(linkage.pin_b, linkage.ground_b)
    with _blaming("input_turns"):
        cranks = dict(zip("ABCD", [*own, *other_pairs(positions, *own)], strict=False))
    first, last = poses.tracer[[np.argmin(turns), np.argmax(turns)]].tolist()
    chord = Line(first, math.degrees(cmath.phase(last - first)))
    positions[0] = Position(linkage.tracer, 0.0)  # as given, without the rounding of a turn through 0
    line = chord if _lie_along(chord, positions) else None
    return _judged(cranks, positions[0], line, [positions[index] for index in np.argsort(turns)])[1:]


@checks.finite
def _alternates_of_chain(
    input: float, coupler: float, follower: float, angle: float, along: float, across: float, sweep: float
) -> list[Construction]:
    checks.between(1, 360, sweep=sweep)
    linkage = chain(input, coupler, follower, angle, complex(along, across))
    with _blaming("sweep"):
        return alternates(linkage, [sweep / 2 * share for share in _SPACING])


@checks.finite
def _cognates_of_chain(
    input: float, coupler: float, follower: float, angle: float, along: float, across: float
) -> list[Construction]:
    linkage = chain(input, coupler, follower, angle, complex(along, across))
    with _blaming("along"):
        linkages = (linkage, *cognates(linkage))
    velocity = complex(motion.split(linkage.joints).velocities.of("tracer")[0])
    tangent = Line(linkage.tracer, math.degrees(cmath.phase(velocity))) if abs(velocity) > checks.NEGLIGIBLE else None
    names = ("given", "cognate 1", "cognate 2")
    return [screened(each, tangent, variant=name) for each, name in zip(linkages, names, strict=True)]


def _four_positions_by_name(*, turn_a: float, turn_b: float, **named: float) -> list[Construction]:
    positions = _named_positions(named, 3)
    with _blaming("phi3", instead_of="positions"):
        return four_positions(positions, turn_a, turn_b)


def _five_positions_by_name(**named: float) -> list[Construction]:
    positions = _named_positions(named, 4)
    with _blaming("phi4"):
        return five_positions(positions)


def _named_positions(named: dict[str, float], count: int) -> list[Position]:
    positions = [Position(0j, 0)]
    for j in range(1, count + 1):
        a, b, phi = (checks.number(f"{name}{j}", named[f"{name}{j}"]) for name in ("a", "b", "phi"))
        for i, (tracer, turn) in enumerate(positions):
            checks.nonzero(abs(tracer - complex(a, b)) + abs(turn - phi), f"a{j}", f"position {j} repeats position {i}")
        positions.append(Position(complex(a, b), phi))
    return positions


def _through(cranks: dict[str, Crank], positions: Sequence[Position]) -> list[Construction]:
    start, start_turn = positions[0]
    moves = [Position(complex(tracer), turn - start_turn) for tracer, turn in positions]
    chord = max((tracer - start for tracer, _ in moves), key=abs)
    x_axis, slanted = (Line(complex(start), angle) for angle in (0.0, math.degrees(cmath.phase(chord))))
    line = x_axis if _lie_along(x_axis, moves) else slanted if _lie_along(slanted, moves, _ON_LINE) else None
    return _judged(cranks, moves[0], line, moves)


def _lie_along(line: Line, positions: Sequence[Position], near: float = _NEAR_LINE) -> bool:
    """Whether they are a straight stroke: on the line, or `near` it and listed along it to either side of the first."""
    local = line.local(np.array([tracer for tracer, _ in positions]))
    first, *others = local.real.tolist()
    from_mid_stroke = sorted(others) in (others, others[::-1]) and min(others) < first < max(others)
    return bool(np.abs(local.imag).max() <= (near if from_mid_stroke else _ON_LINE) * np.ptp(local.real))


def _judged(
    cranks: dict[str, Crank], design: Position, line: Line | None, positions: Sequence[Position]
) -> list[Construction]:
    contacts = [each for each in positions if line is None or each is not design]
    return [replace(found, positions=tuple(positions)) for found in every_pair(cranks, design.tracer, line, contacts)]


@contextmanager
def _blaming(parameter: str, instead_of: str | None = None) -> Iterator[None]:
    """Name the caller's own parameter in an error about what was made from it."""
    try:
        yield
    except LinkageError as error:
        raise ParameterError(parameter, str(error)) from None
    except ParameterError as error:
        if instead_of not in (None, error.parameter):
            raise
        raise ParameterError(parameter, error.reason) from None


def _position_parameters(*ranges: tuple[float, float, float, float]) -> tuple[Parameter, ...]:
    return tuple(
        parameter
        for j, (a_low, a_high, phi_low, phi_high) in enumerate(ranges, 1)
        for parameter in (
            Parameter(f"a{j}", f"x of the tracer in position {j}", a_low, a_high),
            Parameter(f"b{j}", f"y of the tracer in position {j}", -1e-4, 1e-4, 0),
            Parameter(f"phi{j}", f"degrees that the coupler has turned in position {j}", phi_low, phi_high),
        )
    )


_SLIDER_CRANK = (
    Parameter("crank", "length of the crank, the rod being 1", 1.4, 2.2),
    Parameter("x", "x of the crank's pivot, the slider being at the origin at mid-stroke", -0.4, 0.6),
    Parameter("y", "y of the crank's pivot", 1.6, 2.6),
    Parameter("h", "half the stroke", 0.6, 1),
    Parameter("mode", "1 for the crank pin to the left of the ray from pivot to slider", default=1, choices=(1, -1)),
)
# These ranges surround Hoeken's linkage.
_GIVEN_FOUR_BAR = (
    *chain_parameters((0.3, 0.5), (1.25, 1.36), (1.25, 1.36), (160, 200)),
    Parameter("along", "the tracer's distance from pin_a along the coupler, in coupler lengths", 1.9, 2.1),
    Parameter("across", "its distance to the left of the coupler, in coupler lengths", -0.03, 0.03, 0),
)

FINITE_FAMILIES = (
    Family(
        "four-positions",
        "1+1+1+1",
        "Two cranks from the circle-point curve of four positions, each chosen by how far it turns",
        (
            *_position_parameters((-0.58, -0.5, -3, 2), (0.72, 0.8, 15, 19), (1.26, 1.34, 37, 43)),
            Parameter("turn_a", "degrees that crank A turns from position 0 to position 3", 0, 45),
            Parameter("turn_b", "degrees that crank B turns", -80, -20),
        ),
        _four_positions_by_name,
        cost=10,
    ),
    Family(
        "five-positions",
        "1+1+1+1+1",
        "The four-bars that the Burmester pairs of any five positions make",
        _position_parameters(
            (-0.97, -0.93, -5, 0), (-0.61, -0.57, -8, -6), (0.57, 0.61, 17.5, 20), (0.93, 0.97, 34, 39)
        ),
        _five_positions_by_name,
        cost=18,
    ),
    Family(
        "five-on-a-line",
        "1+1+1+1+1",
        "Five crossings of the line at Chebyshev spacing",
        (
            Parameter("p1", "degrees that the coupler turns per unit of travel x, which runs from -1 to 1", 15, 30),
            Parameter("p2", "coefficient of x² in that turn", 12, 20),
            Parameter("p3", "coefficient of x³", -6, 2, 0),
            Parameter("p4", "coefficient of x⁴", 1, 5, 0),
        ),
        five_on_a_line,
        cost=14,
    ),
    Family(
        "slider-crank-alternates",
        "1+1+1+1+1",
        "The three four-bars that share five positions with a slider-crank",
        _SLIDER_CRANK,
        slider_crank_alternates,
        cost=14,
    ),
    Family(
        "slider-crank-cognates",
        "1+1+1+1+1",
        "The nine four-bars of a slider-crank: its three alternates and their cognates",
        _SLIDER_CRANK,
        slider_crank_cognates,
        cost=25,
    ),
    Family(
        "four-bar-alternates",
        "five shared positions",
        "The other four-bars that share five positions with a given one",
        (*_GIVEN_FOUR_BAR, Parameter("sweep", "degrees of input, centred on angle, that hold the positions", 80, 200)),
        _alternates_of_chain,
        cost=14,
    ),
    Family(
        "cognates",
        "the same curve",
        "A given four-bar and its two Roberts cognates",
        _GIVEN_FOUR_BAR,
        _cognates_of_chain,
        cost=3,
    ),
)
