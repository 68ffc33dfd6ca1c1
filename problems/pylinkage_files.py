"""From a mechanism saved for or by pylinkage to the table of a problem with a [linkage]."""

import cmath
import math
from collections.abc import Mapping
from typing import Any

from fourbar import Linkage, LinkageError
from problems import capacity
from problems.errors import ProblemError
from problems.existing import NO_TRACER, ExistingLinkage, as_mistake
from problems.pylinkage_format import OWN_KEYS, Extras, Link, read_mechanism
from problems.pylinkage_joints import driver_of, four_bar

_SAME_ANGLE = 1e-9  # radians: a difference that is only rounding


def as_problem(table: Mapping[str, Any]) -> dict[str, Any]:
    """Keys that are not pylinkage's are left for the problem, so that a unit or targets can be added to the file."""
    mechanism = read_mechanism(table)
    driver, extras = driver_of(mechanism), mechanism.fourbar_optimiser
    try:
        linkage, has_tracer = four_bar(mechanism, driver)
    except LinkageError as error:
        raise as_mistake(error, "check the positions").under("joints") from None
    if linkage.ground < capacity.SMALLEST:
        raise ProblemError("the linkage is too small", "scale its positions up", "joints")
    if driver.type == "arc_driver":
        drive = "tracer" if extras.drive == "tracer" else "rocker"
        existing = _over_arc(linkage, driver, extras)
    elif linkage.circuit().input_turns_fully:
        drive, existing = "crank", ExistingLinkage.of(linkage, _crank_stroke(linkage, driver, extras))
    else:
        drive, existing = "rocker", ExistingLinkage.of(linkage)
    name = mechanism.name if has_tracer else f"{mechanism.name or 'Four-bar'} {NO_TRACER.format('coupler')}"
    found = {"name": name, "drive": drive, "linkage": existing} | ({"unit": extras.unit} if extras.unit else {})
    return found | {key: value for key, value in table.items() if key not in OWN_KEYS}


def _over_arc(linkage: Linkage, driver: Link, extras: Extras) -> ExistingLinkage:
    """The stroke is the whole arc: backwards if the driver starts at its end, and otherwise forwards."""
    start, end = driver.arc_start, driver.arc_end
    if not 0 < end - start <= math.tau + _SAME_ANGLE:
        raise ProblemError("the driver's arc is not a stroke", "put arc_end above arc_start, by at most 2π", "links")
    middle = (start + end) / 2
    if driver.initial_angle is not None and abs(driver.initial_angle - end) <= _SAME_ANGLE:
        start, end = end, start
    turn = max(-360.0, min(360.0, math.degrees(end - start)))
    if extras.input_turn and abs(math.radians(extras.input_turn - turn)) <= _SAME_ANGLE:
        turn = extras.input_turn  # the same, without the rounding of radians
    try:
        if not _is_at(linkage, start):  # The way round to the start is the one that keeps within the arc.
            linkage = linkage.turned(math.degrees(start - middle - math.remainder(_angle(linkage) - middle, math.tau)))
        linkage.poses(turn)
    except LinkageError:
        remedy = "bring arc_start and arc_end within the swing of the input"
        raise ProblemError("the input meets a dead centre, and cannot cover its arc", remedy, "links") from None
    return ExistingLinkage.of(linkage, turn)


def _crank_stroke(linkage: Linkage, driver: Link, extras: Extras) -> float | None:
    """The stroke that our export noted, unless the crank has since been reversed or moved from its start."""
    turn = extras.input_turn or 0.0
    as_exported = extras.drive in ("crank", None) and _is_at(linkage, driver.initial_angle or 0.0)
    return turn if as_exported and turn * driver.angular_velocity > 0 and abs(turn) <= 360 else None


def _angle(linkage: Linkage) -> float:
    return cmath.phase(linkage.pin_a - linkage.ground_a)


def _is_at(linkage: Linkage, angle: float) -> bool:
    return abs(math.remainder(_angle(linkage) - angle, math.tau)) <= _SAME_ANGLE
