"""What a refit changes."""

import math

import numpy as np

from fourbar.motion import DIMENSIONS
from optimiser.formatting.figures import point, trimmed
from optimiser.results.design import Design
from optimiser.results.workshop import workshop
from problems import Problem
from problems.refit import ANGLES, SETTINGS, X, Y, differences, settings

_ANGLE_DECIMALS = 3


def changes(design: Design, problem: Problem) -> list[list[str]]:
    """Rows of a table: its headings, and then each thing that may vary, as it is and as it should be."""
    if problem.linkage is None or problem.linkage.vary is None or problem.holds_linkage:
        return []
    old = settings(problem.linkage.to_linkage().joints)
    change = differences(settings(design.linkage.joints), old)
    old[ANGLES], change[ANGLES] = np.degrees(old[ANGLES]), np.degrees(change[ANGLES])
    rows, shop = [["", "now", "new", "change"]], workshop(design, problem)
    # No arm is listed, and it is arms that may need more than two digits of the tolerance.
    decimals = (
        min(shop.decimals, max(1 - math.floor(math.log10(shop.tolerance)), 0)) if shop.tolerance else shop.decimals
    )
    for name in (name for name in dict.fromkeys(SETTINGS) if name in problem.linkage.vary):
        if name == "position":
            cells = [point(complex(each[X], each[Y]), decimals) for each in (old, old + change, change)]
        else:
            column, places = SETTINGS.index(name), decimals if name in DIMENSIONS else _ANGLE_DECIMALS
            cells = [trimmed(each[column], places) for each in (old, old + change, change)]
            cells[2] = _signed(cells[2])
        rows.append([f"{name} ({'°' if SETTINGS.index(name) in ANGLES else design.unit})", *cells])
    turn = problem.linkage.input_turn
    if turn and (longer := trimmed(design.input_turn - turn, _ANGLE_DECIMALS)) != "0":
        turns = (trimmed(each, _ANGLE_DECIMALS) for each in (turn, design.input_turn))
        rows.append(["input_turn (°)", *turns, _signed(longer)])
    return rows


def _signed(change: str) -> str:
    return "none" if change == "0" else change if change.startswith("-") else f"+{change}"
