import cmath
import math

import pytest
from sample_fronts import design_of, hoeken, sample_front, sample_problem

from fourbar import Linkage
from fourbar.linkage import tracer_on_coupler
from objectives import measure_stroke
from optimiser.formatting.figures import dimension
from optimiser.results.precision import cutting_decimals


def off_the_coupler_line():
    """The Hoeken linkage with its tracer a little to one side, where the arms fix it poorly."""
    linkage = hoeken(2.5, 140)
    return design_of(sample_problem(), Linkage(*linkage.joints[:4], linkage.tracer + 0.05), 140)


def scaled(factor):
    return design_of(sample_problem(), hoeken(2.725, 100).scaled(factor).moved(1e3 * factor, 30), 100)


@pytest.mark.parametrize("design", [*sample_front(4), off_the_coupler_line(), scaled(1e-5), scaled(1e3)])
def test_a_linkage_made_to_the_printed_dimensions_is_as_straight(design):
    decimals, linkage = cutting_decimals(design), design.linkage

    def printed(value):
        return float(dimension(value, decimals))

    *links, arm_a, arm_b = map(printed, linkage.lengths.values())
    offset = tracer_on_coupler(linkage)
    tracers = [complex(printed(offset.real), printed(offset.imag))]
    if tracers[0].imag:
        along = (arm_a**2 - arm_b**2 + links[2] ** 2) / (2 * links[2])
        tracers.append(complex(along, math.copysign(math.sqrt(arm_a**2 - along**2), offset.imag)))
    angle = math.degrees(cmath.phase((linkage.pin_a - linkage.ground_a) / (linkage.ground_b - linkage.ground_a)))
    made = [Linkage.from_lengths(*links, tracer, input_angle=angle) for tracer in tracers]
    made.append(Linkage.from_points([(printed(joint.real), printed(joint.imag)) for joint in linkage.joints]))
    for each in made:
        assert measure_stroke(each, design.input_turn)[0]["deviation"] <= 1.01 * design.measures["deviation"]


@pytest.mark.parametrize("design", [*sample_front(4), scaled(1e-5), scaled(1e3)])
def test_no_more_digits_are_printed_than_can_matter(design):
    assert 10.0 ** -cutting_decimals(design) >= 1e-4 * design.measures["deviation"]
