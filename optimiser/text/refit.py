"""What a refit changes."""

import math
from itertools import product

import numpy as np

from fourbar.kernel import GROUND, TRACER
from fourbar.level import without_platform
from optimiser.formatting.figures import point, trimmed
from optimiser.results.design import Design
from optimiser.results.workshop import workshop
from problems import Problem
from problems.refit import PLACING

_ANGLE_DECIMALS = 3


def changes(design: Design, problem: Problem) -> list[list[str]]:
    """Rows of a table: its headings, and then each thing that may vary, as it is and as it should be."""
    if problem.linkage is None or (refit := problem.refit) is None:
        return []
    old, points = refit.values(refit.machine.points), without_platform(design.machine).points
    change = refit.differences(refit.values(points), old)
    old[refit.angles], change[refit.angles] = np.degrees(old[refit.angles]), np.degrees(change[refit.angles])
    rows, shop = [["", "now", "new", "change"]], workshop(design, problem)
    # No arm is listed, and it is arms that may need more than two digits of the tolerance.
    decimals = (
        min(shop.decimals, max(1 - math.floor(math.log10(shop.tolerance)), 0)) if shop.tolerance else shop.decimals
    )

    def moved(name: str, pivot: int) -> list[str]:
        places = refit.machine.points[pivot], points[pivot], points[pivot] - refit.machine.points[pivot]
        return [f"{name} ({design.unit})", *(point(each, decimals) for each in places)]

    # A pivot that moves is given by its place, and not by what that does to the ground's settings.
    asked, ground = problem.linkage.vary or (), refit.marked.body(GROUND).points
    pivots = [name for name in ground if name in asked]
    of_ground = {*PLACING, *(each.name for each in refit.marked.dimensions if each.hole in product([GROUND], ground))}
    for column, (name, freed_by, held, is_angle) in enumerate(refit.settings):
        if held or (refit.tracer_pin and name.startswith(f"{TRACER} ")):
            continue
        if name in of_ground and freed_by not in asked and (pivots or name != "rotation"):
            continue
        if name != "position":
            places = _ANGLE_DECIMALS if is_angle else decimals
            now, new, by = (trimmed(each[column], places) for each in (old, old + change, change))
            rows.append([f"{name} ({'°' if is_angle else design.unit})", now, new, _signed(by)])
        elif refit.settings[column - 1].name != name:
            rows.append(moved(name, refit.pivot))
    rows += [moved(name, refit.marked.columns.index(name)) for name in pivots]
    turn = problem.linkage.input_turn
    if turn and (longer := trimmed(design.input_turn - turn, _ANGLE_DECIMALS)) != "0":
        turns = (trimmed(each, _ANGLE_DECIMALS) for each in (turn, design.input_turn))
        rows.append(["input_turn (°)", *turns, _signed(longer)])
    return rows


def _signed(change: str) -> str:
    return "none" if change == "0" else change if change.startswith("-") else f"+{change}"
