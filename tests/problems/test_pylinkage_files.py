"""Files that pylinkage really wrote, read back and compared with its own simulation of them."""

import json
import math
import random
import re

import numpy as np
import pytest
from pylinkage import actuators, assur, components, dyads, hypergraph, simulation, synthesis
from pylinkage import mechanism as pl
from pylinkage.synthesis.conversion import solution_to_linkage, watt_from_lengths
from sample_designs import KINDS, sample_design

import optimiser
from problems import ProblemError, read_linkage, read_problem

STEP = math.radians(1)


def built(*, motor="left", arc=None, tracker=("bar.0", "bar.1"), crank=20, start=1.0):
    """With no tracker, the tracer is a third joint of the coupler."""
    builder = pl.MechanismBuilder("Pusher").add_ground_link("frame", {"left": (3, 4), "right": (53, 14)})
    if arc:
        builder.add_arc_driver_link("arm", crank, motor, STEP, *arc, initial_angle=start)
    else:
        builder.add_driver_link("arm", crank, motor, STEP, start)
    if tracker:
        builder.add_link("bar", 55).add_point_tracker("pen", *tracker, distance=70, angle=0.4)
    else:
        builder.add_ternary_link("bar", {"0": (0, 0), "1": (55, 0), "pen": (70, 30)})
    builder.add_link("stay", 45).connect("arm.tip", "bar.0").connect("bar.1", "stay.0")
    return builder.connect("stay.1", "frame.right" if motor == "left" else "frame.left").build()


def saved(**options):
    return pl.mechanism_to_dict(built(**options))


def synthesised():
    points = [(0, 1), (1, 2), (2, 1.5), (3, 0)]
    solution = synthesis.path_generation(points, max_solutions=1).raw_solutions[0]
    return solution_to_linkage(solution)


def part(data, key, kind):
    return next(each for each in data[key] if each["type"] == kind)


def simulated(data, steps, tracer="pen"):
    mechanism = pl.mechanism_from_dict(data)
    (index,) = (index for index, joint in enumerate(mechanism.joints) if joint.id.endswith(tracer))
    return np.array([pose[index] for pose in mechanism.step(steps)]) @ [1, 1j]


def assert_same_circuit(problem, data, tracer="pen"):
    ours = problem.linkage.to_linkage().poses(np.arange(1, 361)).tracer
    assert problem.drive == "crank"
    assert ours == pytest.approx(simulated(data, 360, tracer), abs=1e-8)


@pytest.fixture
def exported(tmp_path):
    def exported(kind):
        design, problem = sample_design(kind)
        optimiser.export(design, tmp_path / "a.json", problem)
        extras = {"unit": design.unit, "drive": problem.drive, "input_turn": design.input_turn}
        return design, problem, json.loads((tmp_path / "a.json").read_text()) | {"fourbar_optimiser": extras}

    return exported


@pytest.mark.parametrize("motor", ["left", "right"])
@pytest.mark.parametrize("tracker", [("bar.0", "bar.1"), ("bar.1", "bar.0"), None])
def test_a_saved_crank_traces_the_same_path(tmp_path, motor, tracker):
    pl.mechanism_to_json(built(motor=motor, tracker=tracker), tmp_path / "a.json")
    problem = read_linkage(tmp_path / "a.json")
    assert (problem.name, problem.unit, problem.linkage.input_turn) == ("Pusher", "mm", None)
    assert_same_circuit(problem, json.loads((tmp_path / "a.json").read_text()))


@pytest.mark.parametrize("convert", [dyads.to_mechanism, lambda it: hypergraph.to_mechanism(*it.to_hypergraph())])
def test_a_synthesised_tracer_is_held_by_two_links(convert):
    data = pl.mechanism_to_dict(convert(synthesised()))
    assert_same_circuit(read_linkage(data), data, "P")


@pytest.mark.parametrize(("radius", "arc"), [(20, (0.5, 2.0)), (60, synthesis.crank_angle_limits(60, 55, 40, 50))])
def test_the_remedy_for_a_lost_arc_crank_keeps_its_arc(radius, arc):
    """The second arc is pylinkage's own for an input that cannot turn fully."""
    left, right = components.Ground(3, 4, name="left"), components.Ground(53, 4, name="right")
    arm = actuators.ArcCrank(left, radius, (arc[1] - arc[0]) / 20, *arc, name="arm")
    knee = dyads.RRRDyad(arm.output, right, 55, 40, name="knee")
    linkage = simulation.Linkage([left, right, arm, knee, dyads.FixedDyad(arm.output, knee, 70, 0.4, name="pen")])
    data = pl.mechanism_to_dict(dyads.to_mechanism(linkage))
    with pytest.raises(ProblemError, match="no driver link") as refusal:
        read_linkage(data)
    entry = re.search("{.*}", refusal.value.remedy)[0]
    for blank, value in {"ANCHOR": "left", "NAME": "arm", "START": arm.arc_start, "END": arm.arc_end}.items():
        entry = entry.replace(blank, str(value))
    data["links"].append(json.loads(entry))
    problem = read_linkage(data)
    turn = problem.linkage.input_turn
    assert (problem.drive, turn) == ("rocker", pytest.approx(math.degrees(arc[1] - arc[0])))
    theirs = np.array([pose[-1] for pose in linkage.step(20)]) @ [1, 1j]
    assert problem.linkage.to_linkage().poses(turn * np.arange(1, 21) / 20).tracer == pytest.approx(theirs)


def test_order_does_not_matter():
    data = saved(tracker=None)
    expected, shuffle = read_linkage(data), random.Random(1).shuffle
    for _ in range(10):
        for items in (data["joints"], data["links"], *(link["joints"] for link in data["links"])):
            shuffle(items)
        assert read_linkage(data) == expected


@pytest.mark.parametrize("position", [[0, 0], [None, None], [math.nan, math.nan]])
def test_a_tracker_is_placed_afresh(position):
    data = saved()
    part(data, "joints", "tracker")["position"] = position
    assert_same_circuit(read_linkage(data), data)


def test_without_a_coupler_point_the_name_says_what_is_traced():
    data = pl.mechanism_to_dict(pl.fourbar(20, 55, 45, 50, omega=STEP))
    problem = read_linkage(data)
    assert problem.name == "fourbar (no coupler point in the file: tracing the middle of the coupler)"
    middle = (simulated(data, 360, "crank.tip") + simulated(data, 360, "rocker.0")) / 2
    assert problem.linkage.to_linkage().poses(np.arange(1, 361)).tracer == pytest.approx(middle)


def test_a_driver_that_cannot_turn_fully_rocks():
    problem = read_linkage(saved(crank=52))
    assert (problem.drive, problem.linkage.input_turn) == ("rocker", None)


@pytest.mark.parametrize(("start", "steps_run"), [(100, 0), (100, 150), (130, 0), (350, 0)])
def test_the_arc_is_the_stroke_wherever_the_linkage_was_left(start, steps_run):
    arc = math.radians(100), math.radians(350)
    mechanism = built(arc=arc, start=math.radians(start))
    path = simulated(pl.mechanism_to_dict(mechanism), 100)
    list(mechanism.step(steps_run))
    problem = read_linkage(pl.mechanism_to_dict(mechanism))
    way, begun = (-1, 0) if start == 350 else (1, start - 100)
    assert (problem.drive, problem.linkage.input_turn) == ("rocker", pytest.approx(250 * way))
    assert problem.linkage.to_linkage().poses(way * (begun + np.arange(1, 101))).tracer == pytest.approx(path)


@pytest.mark.parametrize("kind", KINDS)
def test_our_export_comes_back(exported, kind):
    design, problem, data = exported(kind)
    back = read_linkage(data)
    assert (back.unit, back.drive, back.linkage.input_turn) == (design.unit, problem.drive, design.input_turn)
    assert back.name == data["name"]
    assert back.linkage.to_linkage().joints == pytest.approx(design.linkage.joints, abs=1e-12 * design.linkage.size)
    resaved = pl.mechanism_to_dict(pl.mechanism_from_dict(data))
    assert "fourbar_optimiser" not in resaved
    turn = None if problem.drive == "crank" else pytest.approx(design.input_turn)
    assert read_linkage(resaved).linkage.input_turn == turn


@pytest.mark.parametrize(
    ("options", "changes", "extras", "expected"),
    [
        ({}, {}, ("crank", 90), ("crank", 90)),
        ({}, {"angular_velocity": -STEP}, ("crank", 90), ("crank", None)),
        ({}, {"initial_angle": 2}, ("crank", 90), ("crank", None)),
        ({}, {}, ("crank", 900), ("crank", None)),
        ({}, {}, ("tracer", 90), ("crank", None)),
        ({"crank": 52}, {}, ("crank", 10), ("rocker", None)),
        ({"arc": (1, 2)}, {}, ("crank", 90), ("rocker", math.degrees(1))),
        ({"arc": (1, 2)}, {}, ("tracer", -math.degrees(1)), ("tracer", math.degrees(1))),
        ({"arc": (1 - math.tau, 1)}, {}, ("rocker", -360), ("rocker", -360)),
    ],
)
def test_our_extras_count_while_they_fit_the_mechanism(options, changes, extras, expected):
    data = saved(**options) | {"fourbar_optimiser": {"unit": "in", "drive": extras[0], "input_turn": extras[1]}}
    data["links"][1] |= changes
    problem = read_linkage(data)
    assert (problem.unit, problem.drive, problem.linkage.input_turn) == ("in", *expected)


def test_a_problems_keys_may_be_added():
    problem = read_problem(saved() | {"unit": "cm", "targets": {"stroke": "1 m"}})
    assert (problem.targets["stroke"].min, problem.linkage.ground_a) == (100, (3, 4))
    assert read_problem(problem.to_dict()) == problem


def changed(key, kind, **values):
    data = saved()
    part(data, key, kind).update(values)
    return data


def with_more(key, **values):
    data = saved()
    return data | {key: [*data[key], part(data, key, values.pop("like")) | values]}


def graph():
    return synthesis.fourbar_from_lengths(20, 55, 45, 50).to_hypergraph()


def slider_of_dyads():
    pivot, far = components.Ground(0, 0, name="O"), components.Ground(9, 0, name="F")
    crank = actuators.Crank(pivot, 1, initial_angle=1, name="A")
    slider = dyads.RRPDyad(crank.output, pivot, far, 3, name="S")
    return dyads.to_mechanism(simulation.Linkage([pivot, far, crank, slider]))


def six_bar():
    return dyads.to_mechanism(watt_from_lengths(1.5, 4, 3.5, 3, 2.5, 3, 6))


REFUSALS = {
    "more links than a four-bar": lambda: pl.mechanism_to_dict(six_bar()),
    "has a slider; give": lambda: pl.mechanism_to_dict(pl.slider_crank(1, 3)),
    "has a slider": lambda: pl.mechanism_to_dict(slider_of_dyads()),
    "graph, which has no dimensions": lambda: hypergraph.graph_to_dict(graph()[0]),
    "graph, which.*mechanism_to_json": lambda: assur.graph_to_dict(assur.from_hypergraph(graph()[0])),
    "hierarchy": lambda: hypergraph.hierarchical_to_dict(hypergraph.HierarchicalLinkage()),
    "without its links": lambda: graph()[1].to_dict(),
    "old format": lambda: {"joints": [{"type": "Static", "name": "O", "x": 0, "y": 0}]},
    "more links": lambda: with_more("links", like="link", joints=["arm.tip_bar.0", "frame.right_stay.1"]),
    "2 drivers": lambda: with_more("links", like="driver"),
    '2 coupler points ."nib", "pen"': lambda: with_more("joints", like="tracker", id="nib", ref_joint1_id="pen"),
    '"pen" is not on the coupler': lambda: saved(tracker=("stay.0", "stay.1")),
    "no coupler and follower": lambda: saved() | {"links": saved()["links"][:-1]},
    "motor_joint": lambda: changed("links", "driver", motor_joint="arm.tip_bar.0"),
    "dead centre.*arc_start": lambda: saved(crank=52, arc=(1, 4)),
    "arc_end above arc_start": lambda: saved(arc=(2, 1)),
    "link has no length": lambda: saved() | {"joints": [joint | {"position": [3, 4]} for joint in saved()["joints"]]},
    r"position: .*damaged .nan is not a finite": lambda: changed("joints", "revolute", position=[math.nan, 0]),
    r"position: .*damaged .null is not a number": lambda: changed("joints", "revolute", position=[None, None]),
    r"\].id: .*damaged .missing": lambda: changed("joints", "ground", id=None),
    'two joints have the id "pen"': lambda: with_more("joints", like="tracker"),
    r'links\[3\]: .*no joint has the id "gone"': lambda: changed("links", "link", joints=["gone", "pen"]),
    "joints: .*at most 200": lambda: saved() | {"joints": saved()["joints"] * 100_000},
    "links: .*damaged .missing": lambda: {"joints": saved()["joints"]},
    "fourbar_optimiser.unit: .*not a unit": lambda: saved() | {"fourbar_optimiser": {"unit": "ell"}},
    'unti: unknown key; did you mean "unit"': lambda: saved() | {"unti": "in"},
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_is_not_a_sound_four_bar_is_named(message):
    with pytest.raises(ProblemError, match=message):
        read_problem(REFUSALS[message]())


def places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


@pytest.mark.parametrize("arc", [None, (0.5, 2)])
def test_no_damage_gives_any_other_error(arc):
    data = saved(arc=arc) | {"fourbar_optimiser": {"unit": "in", "drive": "crank", "input_turn": 90}}
    for holder, key in places(data):
        sound = holder[key]
        for damage in (None, True, "", "pen", 0, -1e15, 1e-300, 10**400, math.inf, [], [[]], {}, {"id": {}}):
            holder[key] = damage
            try:
                outcome = read_linkage(data).linkage.to_linkage().size
            except ProblemError as error:
                outcome = error.cause and error.remedy
            assert outcome
        holder[key] = sound
