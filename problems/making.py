"""What [parts] means for the rest of a problem, and whether they make sense together."""

from typing import Protocol

from fourbar.kernel import GROUND, Topology
from fourbar.loading import anchor_names
from problems import loading
from problems.catalogue import Motor
from problems.errors import ProblemError, shown
from problems.hardware import NONE
from problems.parts import Parts
from problems.stock import WIDTH_PER_SIZE, rounded_up, shim, stock_below

_WIDTH_PER_SCALE = WIDTH_PER_SIZE / 2  # A recommended design is about half of the default limit on size.


class Made(loading.Loaded, Protocol):
    @property
    def topologies(self) -> tuple[Topology, ...]: ...


def joints_of(problem: Made) -> tuple[str, ...]:
    topologies = [*problem.topologies, *([loading.whole_machine(problem).topology] if problem.linkage else [])]
    struts = (
        name for load in (loading.own_loading(problem), loading.new_loading(problem)) if load for name in load.struts
    )
    anchors = (anchor for name in struts for anchor in anchor_names(name))
    return tuple(dict.fromkeys([*(joint for each in topologies for joint in each.joints), *anchors]))


def check(problem: Made) -> None:
    """Raises ProblemError."""
    problem.parts.check_joints(problem.joints)
    load = loading.new_loading(problem)
    check_drive(problem.parts, problem.drive, bool(load and load.actuator), problem.unit)


def check_drive(parts: Parts, drive: str, has_actuator: bool, unit: str) -> None:
    """That its motor has something to turn, and no other shaft."""
    if (motor := parts.motor(unit)) is None:
        return
    if has_actuator or drive not in ("crank", "rocker"):
        mover = "driven by its actuator" if has_actuator else f"pushed at its {drive}"
        raise ProblemError(f"this linkage is {mover}, and has no use for a {motor.name}", "leave that out", "mounting")
    shaft = parts.own_shaft(unit)
    alike = (
        shaft and not motor.flange and shaft.flats < 2 and (not shaft.size or abs(shaft.size / motor.shaft - 1) < 1e-6)
    )
    if parts.shaft == NONE or (shaft and not alike):
        raise ProblemError(f"a {motor.name} has its own shaft, and not {shown(parts.shaft)}", "leave one out", "shaft")


def likely_width(problem: Made, scale: float) -> float:
    """For links that must have a mass before any design is known."""
    machine = problem.machine
    return stock_below(WIDTH_PER_SIZE * float(machine.mean_bar) if machine else _WIDTH_PER_SCALE * scale, problem.unit)


def room_for(motor: Motor, problem: Made) -> float:
    """From its shaft to the ground's other joints. It can turn its side to one, but maybe not to two."""
    grounds = (each.body(GROUND) for each in problem.topologies)
    reach = motor.case[1].imag if all(len(each.outline) < 3 for each in grounds) else abs(motor.case[0]) + motor.shaft
    widths = (each.least_width for each in problem.parts.fasteners(problem.joints, problem.unit))
    return rounded_up(reach + max([motor.boss / 2, *widths]) / 2 + shim(problem.unit), shim(problem.unit))


def motor_radius(problem: Made) -> float:
    """Of its case and the plate round its screws. A servo can be turned so that its long end does not count."""
    if (motor := problem.parts.motor(problem.unit)) is None:
        return 0.0
    return max(abs(motor.case[0]), min(map(abs, motor.screws)) + (problem.link_width or motor.boss) / 2)
