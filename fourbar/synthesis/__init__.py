"""Closed-form and root-finding constructions of straight-line linkages.

`synthesise` calls any row of `FAMILIES`, `PRESETS` or `MACHINES` by name; the functions here are the same, typed.
"""

from fourbar.burmester import Crank
from fourbar.synthesis.ball import (
    ball_burmester,
    ball_double_burmester,
    ball_point,
    inflection_pole,
    inflection_pole_double,
    inflection_pole_equal,
)
from fourbar.synthesis.classical import (
    conchoidal,
    evans,
    hoeken,
    scott_russell,
    symmetrical,
    symmetrical_ball,
    watt,
    watt_burmester,
)
from fourbar.synthesis.cusps import (
    cusp_at_pose,
    one_cusp,
    symmetrical_curve,
    three_cusps,
    three_cusps_folding,
    two_cusps,
)
from fourbar.synthesis.family import Construction, Family, MachineConstruction, Parameter, Position
from fourbar.synthesis.finite import (
    alternates,
    five_on_a_line,
    five_positions,
    four_positions,
    slider_crank_alternates,
    slider_crank_cognates,
)
from fourbar.synthesis.inflections import symmetrical_inflection, two_inflections
from fourbar.synthesis.least_squares import least_squares_tracer
from fourbar.synthesis.machines import conchoid, hart_a_frame, hart_inversor, scott_russell_slider, slider_crank
from fourbar.synthesis.multiple import (
    ball_burmester_intersection,
    ball_burmester_slider,
    ball_intersection,
    ball_tangent,
    ball_three_rays,
    ball_two_intersections,
)
from fourbar.synthesis.positions import CrankCurves, burmester_pairs, crank_curves
from fourbar.synthesis.table import FAMILIES, MACHINES, PRESETS, synthesise

__all__ = [
    "FAMILIES",
    "MACHINES",
    "PRESETS",
    "Construction",
    "Crank",
    "CrankCurves",
    "Family",
    "MachineConstruction",
    "Parameter",
    "Position",
    "alternates",
    "ball_burmester",
    "ball_burmester_intersection",
    "ball_burmester_slider",
    "ball_double_burmester",
    "ball_intersection",
    "ball_point",
    "ball_tangent",
    "ball_three_rays",
    "ball_two_intersections",
    "burmester_pairs",
    "conchoid",
    "conchoidal",
    "crank_curves",
    "cusp_at_pose",
    "evans",
    "five_on_a_line",
    "five_positions",
    "four_positions",
    "hart_a_frame",
    "hart_inversor",
    "hoeken",
    "inflection_pole",
    "inflection_pole_double",
    "inflection_pole_equal",
    "least_squares_tracer",
    "one_cusp",
    "scott_russell",
    "scott_russell_slider",
    "slider_crank",
    "slider_crank_alternates",
    "slider_crank_cognates",
    "symmetrical",
    "symmetrical_ball",
    "symmetrical_curve",
    "symmetrical_inflection",
    "synthesise",
    "three_cusps",
    "three_cusps_folding",
    "two_cusps",
    "two_inflections",
    "watt",
    "watt_burmester",
]
