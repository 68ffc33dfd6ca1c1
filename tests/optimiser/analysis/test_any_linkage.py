"""A [linkage] of points, bodies and slides: read, refused, measured and kept."""

import json
import math
from copy import deepcopy
from itertools import product

import numpy as np
import pytest
import tomli_w
from random_machines import SLIDER_CRANK, plainly_moved, random_table
from sample_fronts import sample_front
from typer.testing import CliRunner

from fourbar import InputError
from objectives.as_built.builds import Builds
from objectives.as_built.corners import worst_corners
from objectives.as_built.measures import deviation_of
from objectives.strokes import Strokes
from optimiser import analyse, load
from optimiser.analysis.existing_stroke import existing_design, own_design
from optimiser.cli.app import app
from optimiser.results.workshop import workshop
from problems import ProblemError, read_problem


def fourbar(*args):
    return CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)


def measures(table, **keys):
    return analyse(read_problem({"linkage": table} | keys)).given_stroke.measures


def changed(table=SLIDER_CRANK, **parts):
    """None removes a key."""
    table = deepcopy(table)
    for name, part in parts.items():
        merged = table.get(name, {}) | part if isinstance(part, dict) else part
        table[name] = {key: it for key, it in merged.items() if it is not None} if isinstance(part, dict) else part
    return table


def test_a_slider_crank_has_its_textbook_figures():
    crank, rod, angles = 30, 82, np.linspace(0, 2 * np.pi, 100_001)
    slider = crank * np.cos(angles) + np.sqrt(rod**2 - (crank * np.sin(angles)) ** 2)
    lean = math.asin(crank / rod)
    found = measures(SLIDER_CRANK, drive="crank", load={"force": [-10, 0]})
    expected = {
        "deviation": 0,
        "slide": 2 * crank,
        "size": (crank + rod + 2 * crank) / 5,
        "link_ratio": rod / crank,
        "transmission": 90 - math.degrees(lean),
        "coupler_rotation": math.degrees(lean - math.asin(crank * math.sin(math.atan2(18, 24) + 2 * np.pi / 3) / rod)),
        "joint_rotation": 360,
        "width": 2 * crank + rod,
        "height": 2 * crank,
        "amplification": 0.5,
        "torque": 10 * np.abs(np.gradient(slider, angles)).max(),
        "pin_force": 10 / math.cos(lean),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-6)


def test_a_four_bar_in_general_form_has_the_figures_of_its_five_points():
    front = sample_front(1, build={"tolerance": 0.05, "clearance": 0.02}, load={"force": [2, -5], "link_weight": 0.1})
    design, names = front[0], {"ground_a": "O", "pin_a": "A", "pin_b": "B", "ground_b": "Q", "tracer": "tracer"}
    table = {
        "input_turn": design.input_turn,
        "points": {names[name]: [place.real, place.imag] for name, place in design.machine.places.items()},
        "bodies": {"input": ["O", "A"], "rocker": ["Q", "B"], "ground": ["O", "Q"], "plate": ["A", "B", "tracer"]},
    }
    found = analyse(read_problem(front.problem.written() | {"linkage": table})).given_stroke.measures
    assert found == pytest.approx({name: design.measures[name] for name in found}, rel=1e-4)
    assert design.measures.keys() - found.keys() == {*design.linkage.lengths, "along", "across", "swing"}


@pytest.mark.parametrize(("kinds", "seed"), [(("RRP", "RPR"), 1), (("RRR", "RRP"), 2), (("RPR", "RRR"), 3)])
def test_the_worst_build_is_the_worst_of_all_corners(kinds, seed):
    table = random_table(np.random.default_rng(seed), kinds)
    machine, turns = read_problem({"linkage": table}).machine, np.radians(np.linspace(0, table["input_turn"], 201))
    start, end = machine.move(turns[[0, -1]]).tracer
    line = {"start": [start.real, start.imag], "end": [end.real, end.imag]}
    corners = 0.05 * np.array(list(product([-1, 1], repeat=len(machine.topology.dimensions))))
    paths = (machine.built(part).move(turns).tracer for part in np.array_split(corners, 16))
    worst = max(np.abs(((path - start) / np.sign(end - start)).imag).max() for path in paths)
    assert measures(table, line=line, build={"tolerance": 0.05})["built_deviation"] == pytest.approx(worst, rel=1e-4)


def test_a_build_that_makes_more_of_its_slack_is_found_where_the_first_order_misses_it():
    table = random_table(np.random.default_rng(139), ("RPR", "RRR"), least_angle=5)
    problem = read_problem({"linkage": table, "build": {"tolerance": 0.05, "clearance": 0.05}})
    deviation = deviation_of(Strokes.of(problem.machine[None], np.radians([table["input_turn"]]), problem.conditions))
    corners = 0.05 * np.array(list(product([-1, 1], repeat=len(problem.machine.topology.dimensions))))
    builds = Builds(deviation).moved(np.zeros(1, int), corners[None], np.array([0.05]), 193)[0]
    assert builds[np.argsort(-deviation.likely(0, corners, 0.05))[:64]].max() < 0.99 * builds.max()
    assert analyse(problem).given_stroke.measures["built_deviation"] == pytest.approx(builds.max(), rel=1e-3)


def test_the_worst_build_may_be_on_the_side_that_the_first_order_does_not_favour():
    table = random_table(np.random.default_rng(13), ("RPR", "RRR", "RRR"), least_angle=5)
    start, end = read_problem({"linkage": table}).machine.move(np.radians([0, table["input_turn"]])).tracer
    line = {"start": [start.real, start.imag], "end": [end.real, end.imag]}
    problem = read_problem({"linkage": table, "line": line, "build": {"tolerance": 0.1}})
    deviation = deviation_of(Strokes.of(problem.machine[None], np.radians([table["input_turn"]]), problem.conditions))
    likeliest, turns = worst_corners(deviation, 0, 0.1, 0.0)[0], np.radians(np.linspace(0, table["input_turn"], 201))
    paths = problem.machine.built(0.1 * np.array([likeliest, -likeliest])).move(turns).tracer
    favoured, other = np.abs(((paths - start) / np.sign(end - start)).imag).max(axis=-1)
    assert 1.01 * favoured < other <= analyse(problem).given_stroke.measures["built_deviation"] * (1 + 1e-6) < math.inf


def test_a_crank_that_may_not_get_round_as_built_jams():
    tight = changed(points={"crank_pin": [30, 0], "tracer": [60.1, 0]}, input_turn=20)
    built = {drive: measures(tight, drive=drive, build={"tolerance": 0.05}) for drive in ("crank", "rocker")}
    assert built["crank"]["built_deviation"] == math.inf
    assert built["crank"]["allowance"] == pytest.approx(0.1 / 3, rel=0.02)  # The crank, the rod and the slot share it.
    assert built["rocker"]["built_deviation"] < 0.1


def test_each_kind_of_goal_is_measured_on_it():
    table = random_table(np.random.default_rng(5), ("RRR", "RPR"))
    table["bodies"]["output"] = table["bodies"].pop("link1")
    table["slides"] = {point: slot | {"body": "output"} for point, slot in table["slides"].items()}
    turns = np.linspace(0, table["input_turn"], 5)
    shift, spin = plainly_moved(table, np.radians(turns))["output"]
    path, angles = shift + spin * complex(*table["points"]["tracer"]), np.angle(spin, deg=True)
    path[2] += 0.3
    angles[3] += 0.5
    timing = {"input_turns": np.abs(turns).tolist()}
    points, poses = np.c_[path.real, path.imag].tolist(), np.c_[path.real, path.imag, angles].tolist()
    assert measures(table, path={"points": points} | timing)["deviation"] == pytest.approx(0.3)
    assert measures(table, poses={"list": poses} | timing)["angle_deviation"] == pytest.approx(0.25)
    found = measures(table, function={"pairs": np.c_[turns, angles].tolist()}, build={"tolerance": 0.01})
    assert found["angle_deviation"] == pytest.approx(0.25)
    assert 0.25 < found["built_deviation"] < 0.5


def test_a_tracer_that_turns_back_is_measured_against_its_own_path_unless_a_line_is_asked_for():
    whole = changed(input_turn=360)
    found = analyse(read_problem({"linkage": whole, "load": {"force": [-10, 0]}}))
    assert "its own path" in found.notes[0]
    assert "a path 120 mm long" in found.text()
    assert found.given_stroke.measures["torque"] > 300
    asked = analyse(read_problem({"linkage": whole, "targets": {"deviation": 1}}))
    assert asked.given_stroke is None
    assert "turns back" in asked.notes[0]


def test_the_command_judges_it_by_its_targets_and_draws_it(tmp_path):
    file = tmp_path / "press.toml"
    file.write_text(tomli_w.dumps({"drive": "crank", "linkage": SLIDER_CRANK, "targets": {"slide": 50, "size": 40}}))
    said = fourbar("analyse", file, "--tolerance", "0.1", "-v", "--plot", tmp_path / "press.png").stdout
    assert "3 bodies, with 2 pin joints and 1 slide" in said
    assert "tracer slot across ground" in said
    data = json.loads(fourbar("analyse", file, "--json").stdout)
    assert data["given_stroke"]["missed"] == ["slide"]
    assert data["given_stroke"]["measures"] == measures(
        data["linkage"] | {"input_turn": 120}, drive="crank", targets={"size": 40}
    )
    with pytest.raises(InputError, match="only a four-bar"):
        analyse(read_problem(file), [0.1])


def test_units_are_read_and_the_problem_is_kept_whole():
    inches = changed(points={"crank_pin": ["24 mm", "1.8 cm"], "tracer": {"x": "104 mm", "y": 0}})
    problem = read_problem({"unit": "in", "linkage": inches})
    assert analyse(problem).given_stroke.measures["size"] == pytest.approx(measures(SLIDER_CRANK)["size"] / 25.4)
    assert read_problem(json.loads(json.dumps(problem.to_dict()))) == problem


def test_it_stands_beside_a_front_of_four_bars_and_is_saved_with_it(tmp_path):
    front = sample_front(2, linkage=SLIDER_CRANK)
    front = type(front)(**vars(front) | {"existing": existing_design(front.problem)})
    front.save(tmp_path)
    assert load(tmp_path) == front
    assert load(tmp_path).existing.measures["slide"] == pytest.approx(60)
    assert (tmp_path / "report.html").exists()


_TRIAD = {
    "input_turn": 10,
    "points": {name: [n * 7 % 11, n * n % 13] for n, name in enumerate(["o", "q", "r", "a", "b", "c", "tracer"])},
    "bodies": {
        "ground": ["o", "q", "r"],
        "input": ["o", "a"],
        "one": ["a", "b"],
        "two": ["q", "c"],
        "three": ["r", "tracer"],
        "plate": ["b", "c", "tracer"],
    },
}
_MISTAKES = {
    "it has 2 freedoms": changed(slides={"tracer": None}),
    "it has 0 freedoms": changed(points={"q": [0, 50]}, bodies={"ground": ["axle", "q"], "stay": ["q", "tracer"]}),
    "the point spare is on no body": changed(points={"spare": [1, 2]}),
    "bodies.rod: there is no point crankpin": changed(bodies={"rod": ["crankpin", "tracer"]}),
    "not made of dyads, as one, two, three, plate": _TRIAD,
    r"dead centre of rod after it has turned 41\.7 degrees": changed(points={"crank_pin": [30, 0], "tracer": [50, 0]}),
    "one and two cannot move": changed(
        points={"q": [0, 50], "r": [-40, 20]}, bodies={"ground": ["axle", "q"], "one": ["axle", "r"], "two": ["q", "r"]}
    ),
    "starts in a dead centre of rod": changed(points={"tracer": [24, 0]}),
    "no body is called input": changed(bodies={"input": None, "crank": ["axle", "crank_pin"]}),
    "the input turns about its first point": changed(bodies={"input": ["crank_pin", "axle"]}),
    "no moving point is called tracer": changed(
        points={"tracer": None, "ram": [104, 0], "tip": [50, 30]},
        bodies={"rod": ["crank_pin", "ram", "tip"]},
        slides={"tracer": None, "ram": {"body": "ground", "angle": 0}},
    ),
    "there is no body frame": changed(slides={"tracer": {"body": "frame", "angle": 0}}),
    "tracer is fixed in rod": changed(slides={"tracer": {"body": "rod", "angle": 0}}),
    "slides.tracer.angle: missing": changed(slides={"tracer": {"body": "ground"}}),
    "axle and crank_pin of input are in the same place": changed(points={"crank_pin": [0, 0]}),
    "rod has a point twice": changed(bodies={"rod": ["crank_pin", "tracer", "tracer"]}),
    "ground has too few points": changed(bodies={"stay": ["axle", "tracer"]}, slides={"tracer": None}),
    "is not a list of points": changed(bodies={"rod": "crank_pin, tracer"}),
    '"../rod" is not a name': changed(bodies={"../rod": ["crank_pin", "tracer"]}),
    "20 bodies are too many; give at most 16": changed(bodies={f"b{n}": ["axle", "tracer"] for n in range(17)}),
    "input_turn: missing": changed(input_turn=None),
    "coupler: .* already fix this": changed(coupler=82),
    '"knee" is not something that a refit can change': changed(vary=["input", "knee"]),
}


@pytest.mark.parametrize("message", _MISTAKES)
def test_a_mistake_is_named(message):
    with pytest.raises(ProblemError, match=message):
        read_problem({"linkage": _MISTAKES[message]})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"drive": "crank"}, r'dead centre of rod after it has turned 41\.7 degrees; use drive = "rocker"'),
        ({"function": {"pairs": [[0, 0], [10, 5], [20, 9]]}}, 'write output = "slide"'),
        ({"objectives": ["ground"]}, "ground needs a linkage that has that length"),
        ({"level": True}, "needs a four-bar"),
    ],
)
def test_a_problem_that_it_cannot_answer_is_refused(keys, message):
    rocker = changed(points={"crank_pin": [30, 0], "tracer": [50, 0]}, input_turn=20)
    with pytest.raises(ProblemError, match=message):
        read_problem({"linkage": rocker} | keys)


def test_a_pin_that_runs_over_its_levers_pivot_is_in_a_dead_centre():
    table = {
        "input_turn": 170,
        "points": {"axle": [0, 0], "foot": [-30, 0], "pin": [0, 30], "tracer": [30, 60]},
        "bodies": {"ground": ["axle", "foot"], "input": ["axle", "pin"], "lever": ["foot", "tracer"]},
        "slides": {"pin": {"body": "lever", "angle": 45}},
    }
    with pytest.raises(ProblemError, match=r"dead centre of lever after it has turned 89\.\d degrees"):
        read_problem({"linkage": table})


def test_the_workshop_is_told_what_keeps_a_wandering_tracer_on_its_own_path():
    problem = read_problem({"drive": "crank", "linkage": changed(input_turn=360)})
    shop = workshop(own_design(problem), problem)
    # The errors of crank and rod add up along the slot, and so does the slack.
    assert 0.1 * shop.deviation < shop.tolerance == shop.clearance < shop.deviation / 2


def test_a_yoke_whose_guide_pins_are_nearly_abreast_transmits_poorly_and_jams_as_built():
    upright = {"body": "yoke", "angle": 90}
    table = {
        "input_turn": 60,
        "points": {"axle": [0, 0], "pin": [20, 0], "left": [-20, 60], "right": [20, 62], "tracer": [0, 30]},
        "bodies": {"ground": ["axle", "left", "right"], "input": ["axle", "pin"], "yoke": ["tracer"]},
        "slides": {"pin": {"body": "yoke", "angle": 0}, "left": upright, "right": upright},
    }
    found = measures(table, build={"tolerance": 0.05})
    assert found["transmission"] == pytest.approx(math.degrees(math.atan(2 / 40)))
    assert found["stroke"] == pytest.approx(20 * math.sin(math.radians(60)))
    assert found["built_deviation"] == math.inf


def test_a_slotted_link_takes_room_for_the_whole_of_its_slot():
    table = {
        "input_turn": 20,
        "points": {"axle": [0, 0], "foot": [0, -60], "tracer": [0, 30]},
        "bodies": {"ground": ["axle", "foot"], "input": ["axle", "tracer"], "lever": ["foot"]},
        "slides": {"tracer": {"body": "lever", "angle": 90}},
    }
    # The lever swings 30 degrees either way and is 90 long, while its pin stays within 30 of the axle.
    found = measures(table, drive="crank", space={"keep_out": {"box": [[50, -100], [60, 100]]}})
    assert found["space_gap"] == pytest.approx(50 - 90 / 2, rel=1e-6)
