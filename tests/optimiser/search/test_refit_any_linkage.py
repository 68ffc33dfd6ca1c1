"""A refit of a linkage that is given by its points and bodies changes only what it may."""

from itertools import combinations

import numpy as np
import pytest
from plain_checks import quickly
from plain_machines import straightness, table_of

from problems import ProblemError, read_problem

JANSEN = {
    "input_turn": 120,
    "points": {"axle": [0, 0], "hip": [-38, -7.8], "crank_pin": [7.5, -12.9904], "top": [-19.2758, 29.2359]}
    | {"knee": [-44.5084, -46.5573], "back": [-72.533, 12.5833], "heel": [-75.381, -26.7136]}
    | {"tracer": [-64.1529, -91.4471]},
    "bodies": {"ground": ["axle", "hip"], "input": ["axle", "crank_pin"], "upper_rod": ["crank_pin", "top"]}
    | {"lower_rod": ["crank_pin", "knee"], "thigh": ["hip", "top", "back"], "strut": ["hip", "knee"]}
    | {"tendon": ["back", "heel"], "foot": ["knee", "heel", "tracer"]},
}
FEED = {
    "input_turn": 50,
    "points": {"axle": [0, 0], "peg": [45, -20], "ram": [90, 3], "tracer": [0, -42]},
    "bodies": {"ground": ["axle"], "input": ["axle", "peg"], "bar": ["peg", "ram", "tracer"]},
    "slides": {"ram": {"body": "ground", "angle": 20}},
}


def distances(table):
    places = {name: complex(*place) for name, place in table["points"].items()}
    return {
        (body, *sorted(pair)): abs(places[pair[0]] - places[pair[1]])
        for body, held in table["bodies"].items()
        for pair in combinations(held, 2)
    }


def changed(old, design):
    new = distances(table_of(design))
    return {key for key, length in distances(old).items() if abs(new[key] - length) > 1e-8}


def refitted(table, vary, **keys):
    return quickly({"objectives": ["deviation"], "linkage": table | {"vary": vary}} | keys)


def test_a_body_of_jansens_leg_is_changed_for_a_flatter_stride():
    front = refitted(JANSEN, ["foot", "tendon"], drive="crank")
    assert {key[0] for key in changed(JANSEN, front[0])} == {"foot", "tendon"}
    assert straightness(front[0])[1] == pytest.approx(front[0].deviation, rel=5e-3)
    assert front[0].deviation < straightness(front.existing)[1] / 3


def test_a_point_moves_in_each_body_that_has_it_for_a_higher_step():
    front = refitted(JANSEN, ["heel", "tracer"], drive="crank", objectives=["step_height"], targets={"deviation": 0.5})
    assert all({"heel", "tracer"} & set(key) for key in changed(JANSEN, front[0]))
    assert straightness(front[0])[1] <= 0.5
    assert front[0].measures["step_height"] > 1.2 * front.existing.measures["step_height"]


def test_a_ground_pivot_moves_with_its_links_as_they_are():
    design = refitted(JANSEN, ["hip"], drive="crank")[0]
    assert changed(JANSEN, design) == {("ground", "axle", "hip")}
    assert design.machine.places["axle"] == pytest.approx(0, abs=1e-9)


def test_a_slot_is_moved_and_turned_with_no_other_change():
    front = refitted(FEED, ["ram slot"])
    assert changed(FEED, front[0]) == set()
    assert front[0].machine.places["peg"] == pytest.approx(complex(*FEED["points"]["peg"]))
    assert not np.isclose(table_of(front[0])["slides"]["ram"]["angle"], 20)
    assert straightness(front[0])[1] < straightness(front.existing)[1] / 3


def test_a_name_that_the_linkage_lacks_is_refused():
    with pytest.raises(ProblemError, match='did you mean "tendon"'):
        read_problem({"linkage": JANSEN | {"vary": ["tendons"]}})
