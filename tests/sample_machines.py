"""A machine of each kind that has parts, with its problem and what the plain checks need to move it."""

from functools import cache
from typing import NamedTuple

import numpy as np
from plain_solids import tracks_of

from fourbar import Linkage, design_dwell, dwell_start
from fourbar.level import with_platform
from optimiser import Design
from problems import read_problem

HOEKEN = Linkage.from_lengths(60, 30, 75, 75, 150, input_angle=105).moved(7 - 3j, 20)
_BEAN = Linkage.from_lengths(90, 30, 90, 75, 45 - 45j)
_FOUR_BARS = {
    "crank": (HOEKEN, 150, "crank", False),
    "drag link": (Linkage.from_lengths(30, 70, 75, 80, 40 + 40j, input_angle=105), 30, "crank", False),
    "guide": (Linkage(-80 + 20j, 20j, -20j, 80 - 20j, 0).turned(15), -30, "tracer", False),
    "crossed rocker": (Linkage.from_lengths(80, 100, 40, 100, 20, input_angle=45, branch=-1), 40, "rocker", False),
    "level crank": (HOEKEN, 150, "crank", True),
    "level rocker": (Linkage.from_lengths(71, 43, 77, 69, 131 + 37j, input_angle=200), -90, "rocker", True),
}
DWELLS = ("slotted", "slider", "pinned")
MACHINES = (*_FOUR_BARS, *DWELLS)


class Machine(NamedTuple):
    """Its first two are what `export` takes."""

    subject: object
    problem: object
    tracks: dict


def four_bar_machine(linkage, turn, drive, level=False, poses=91, **keys):
    """With made-up figures, as any motion will do for parts."""
    problem = read_problem({"drive": drive, "level": level} | keys)
    figures = dict.fromkeys(("stroke", "deviation", "transmission", "level_transmission"), 1.0)
    line = read_problem({"line": {"start": [0, 0], "end": [1, 0]}}).line.to_line()
    design = Design(
        0,
        "sample",
        with_platform(linkage.machine) if level else linkage.machine,
        turn,
        line,
        figures,
        unit=problem.unit,
        drive=drive,
    )
    turns = np.linspace(0, 360 if drive == "crank" else turn, poses)
    return Machine(design, problem, tracks_of(linkage, turns, level))


@cache
def sample_machine(kind, clearance=0.2):
    build = {"build": {"clearance": clearance}} if clearance else {}
    if kind in _FOUR_BARS:
        return four_bar_machine(*_FOUR_BARS[kind], **build)
    if kind == "pinned":
        dwell = design_dwell(_BEAN, 90, kind, start=dwell_start(_BEAN, 90, kind))
    else:
        dwell = design_dwell(HOEKEN, 150, kind)
    return Machine(dwell, read_problem(build), tracks_of(dwell.linkage, np.linspace(0, 360, 91), dyad=dwell.dyad))
