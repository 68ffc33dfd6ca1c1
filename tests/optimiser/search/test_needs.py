"""Needs as people state them. Each design is moved again by Newton's method or Freudenstein's equation."""

import itertools
import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from plain_checks import example, quickly
from plain_machines import least_transmission, slid, stroke_of, table_of, tracks_of, turned
from random_machines import plainly_moved

import optimiser
from optimiser.plot import plot_design
from optimiser.results.workshop import workshop
from optimiser.text.front import summary
from problems import ProblemError, read_problem

SQUAREST = {"objectives": ["transmission"]}
THREE_POSES = [[0, 0, 0], [35, 45, 25], [90, 55, 60]]
NEEDS = {
    "published": SQUAREST | {"targets": {"swing": 80, "time_ratio": "10/9"}},
    "wiper": example("wiper", search={"max_designs": 4}),
    "door": example("door", search={"max_designs": 4}),
    "ram": SQUAREST | {"targets": {"slide": {"min": 80, "max": 81}, "time_ratio": 1.25}},
    "joint": SQUAREST
    | {
        "targets": {"coupler_rotation": {"min": 40}, "input": {"min": 20, "max": 35}, "space_gap": 3},
        "space": {"envelope": {"box": [[0, 0], [70, 50]]}},
    },
}


@cache
def solved(name):
    return quickly(NEEDS[name])


def said(front):
    return " ".join(summary(front, 100).split())


def whole_turn(design, steps=361):
    return tracks_of(table_of(design), np.linspace(0, np.copysign(360, design.input_turn), steps))


def time_ratio(output):
    """From a whole turn at even steps, with a parabola through each extreme."""
    values, places = output[:-1], []
    for index in (values.argmax(), values.argmin()):
        bend, slope, _ = np.polyfit([-1, 0, 1], values.take([index - 1, index, index + 1], mode="wrap"), 2)
        places.append(index - slope / (2 * bend))
    share = (places[0] - places[1]) / len(values) % 1
    return max(share, 1 - share) / min(share, 1 - share)


def crank_rocker(lengths):
    """Its swing and time ratio, from the two poses in which crank and coupler lie in line."""
    ground, crank, coupler, rocker = (lengths[name] for name in ("ground", "input", "coupler", "follower"))
    reach = coupler + np.array([crank, -crank])
    at_rocker = np.degrees(np.arccos((ground**2 + rocker**2 - reach**2) / (2 * ground * rocker)))
    offset = np.ptp(np.degrees(np.arccos((ground**2 + reach**2 - rocker**2) / (2 * ground * reach))))
    return np.ptp(at_rocker), (180 + offset) / (180 - offset)


def test_a_crank_rocker_reaches_the_published_best_transmission():
    design = solved("published").pick()
    assert crank_rocker(design.linkage.lengths) == pytest.approx((80, 10 / 9), rel=1.01e-4)
    assert (design.measures["swing"], design.measures["time_ratio"]) == pytest.approx(
        crank_rocker(design.linkage.lengths), rel=1e-6
    )
    assert least_transmission(design) == pytest.approx(37.7, abs=0.06)


def test_a_time_ratio_of_one_is_met():
    design = quickly(SQUAREST | {"targets": {"swing": 50, "time_ratio": 1}}).pick()
    assert crank_rocker(design.linkage.lengths) == pytest.approx((50, 1), rel=1.01e-4)


@pytest.mark.parametrize("name", ["wiper", "joint", "ram"])
def test_a_problem_with_no_line_says_nothing_of_one(name):
    front = solved(name)
    assert not {"stroke", "deviation", "allowance", "speed_variation"} & {*front.table, *front.recommended.measures}
    assert not re.search("line|working point|draws", " ".join([said(front), *front.problem.defaults]), re.IGNORECASE)


def test_a_joint_turns_so_far_within_its_box():
    design = solved("joint").pick()
    at = stroke_of(design)
    assert np.ptp(turned(at, "coupler")) >= 40 - 1e-4
    joints = np.concatenate([at[name] for name in ("ground_a", "pin_a", "pin_b", "ground_b")])
    assert shapely.box(0, 0, 70, 50).buffer(1e-6).covers(shapely.multipoints(np.c_[joints.real, joints.imag]))


def test_a_wiper_made_to_its_tolerance_keeps_the_swing_that_the_summary_states():
    front = solved("wiper")
    design, shop = front.recommendation, workshop(front.recommendation, front.problem)
    assert "gives 70° of swing" in said(front)
    assert "one way in 192° of the turn and back in 168°" in said(front)
    drawn = {name: design.linkage.lengths[name] for name in ("ground", "input", "coupler", "follower")}

    def off(error):
        builds = (np.add([*drawn.values()], error * np.array(it)) for it in itertools.product((-1, 1), repeat=4))
        return max(abs(crank_rocker(dict(zip(drawn, it, strict=True)))[0] - 70) for it in builds)

    # Slack at a link's two ends changes its length by as much as the slack of one.
    assert off(shop.tolerance + shop.clearance) == pytest.approx(shop.deviation, rel=0.05)


def test_a_ram_returns_quickly():
    design = solved("ram").pick()
    travel = slid(design, whole_turn(design))
    assert 80 - 1e-2 <= np.ptp(travel) <= 81
    assert time_ratio(travel) == pytest.approx(1.25, rel=3e-4)


def test_a_six_bar_swings_further_than_a_four_bar_could():
    targets = {"swing": 200, "time_ratio": 1.3}
    design = quickly(SQUAREST | {"mechanism": "six-bar", "targets": targets}).pick()
    output = turned(whole_turn(design), "output")
    assert (np.ptp(output), time_ratio(output)) == pytest.approx((200, 1.3), rel=5e-4)


def test_with_a_line_the_time_ratio_is_the_tracers_unless_a_swing_is_named():
    line = {"stroke": 60, "deviation": 0.5, "time_ratio": 1.4}
    design = quickly(SQUAREST | {"targets": line}).pick()
    assert time_ratio(design.line.local(whole_turn(design)["tracer"]).real) == pytest.approx(1.4, rel=3e-4)
    design = quickly(SQUAREST | {"targets": line | {"swing": {"min": 20}}}).pick()
    assert crank_rocker(design.linkage.lengths)[1] == pytest.approx(1.4, rel=1.01e-4)


def test_a_function_has_its_swing_and_time_ratio_too():
    function = {"pairs": [[0, 0], [192, 70], [360, 0]]}
    targets = {"ground": 200, "angle_deviation": 0.05, "swing": 70, "time_ratio": 192 / 168}
    design = quickly(SQUAREST | {"function": function, "targets": targets}).pick()
    assert crank_rocker(design.linkage.lengths) == pytest.approx((70, 192 / 168), rel=1.01e-4)


@pytest.mark.parametrize(("name", "end"), [("toggle", -1), ("start_toggle", 0)])
def test_a_lock_goes_just_over_centre(name, end):
    targets = {"ground": 80, "input": {"min": 12, "max": 30}, "angle_deviation": 0.5, name: 3}
    front = quickly(SQUAREST | {"function": {"pairs": [[0, 0], [130, 85]]}, "targets": targets})
    at = stroke_of(front.pick(), 261)
    sine = np.sign((at["pin_b"] - at["pin_a"]) / (at["pin_a"] - at["ground_a"])).imag
    assert abs(sine[end]) == pytest.approx(np.sin(np.radians(3)))
    assert sine[end] * sine[130] < 0
    leg = turned(at, "follower")
    assert (leg.max() - leg[-1] if end else leg[0] - leg.min()) > 1e-3  # It has turned back, so a load holds it there.
    assert "3° past lying in line" in said(front)


def test_links_that_never_came_in_line_are_short_of_it_whichever_way_they_go():
    linkage = {"ground": 65, "input": 20, "coupler": 65, "follower": 45, "input_angle": 60, "input_turn": 20}
    given = optimiser.analyse(read_problem({"linkage": linkage, "targets": {"swing": {"min": 1}}})).given_stroke
    at = stroke_of(given.design, 5)
    bend = np.abs(np.angle((at["pin_b"] - at["pin_a"]) / (at["pin_a"] - at["ground_a"]), deg=True))
    assert bend[-1] > bend[0]
    assert [given.measures["start_toggle"], given.measures["toggle"]] == pytest.approx(-bend[[0, -1]])


def test_flexures_turn_little_and_are_warned_of():
    targets = {"stroke": 10, "deviation": "1 um", "size": 200, "joint_rotation": 5}
    front = quickly({"drive": "tracer", "objectives": ["size"], "targets": targets})
    at = stroke_of(front.pick(), 21)
    loop = [turned(at, body) for body in ("ground", "input", "coupler", "follower", "ground")]
    assert np.ptp(np.diff(loop, axis=0), axis=1).max() <= 5 + 1e-6
    assert "we model pins: a leaf's centre shifts" in said(front)
    assert "flexures" not in said(solved("wiper"))


def body_in(design, at, corners):
    """Set on the coupler as its drawing says."""
    bar = design.machine.topology.coupler.bar
    axis = np.sign(at[bar[1]] - at[bar[0]]) * np.exp(1j * np.radians(design.followed().angle_offset))
    return at["tracer"][:, None] + axis[:, None] * (np.array(corners) @ [1, 1j])


def polygons(corners):
    return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))


def test_a_door_keeps_out_of_the_box_that_its_links_cross_and_does_so_as_built():
    front, box = solved("door"), shapely.box(0, 0, 400, 240)
    outline, design = NEEDS["door"]["poses"]["outline"], front.recommendation
    for each in (*front, design):
        corners = body_in(each, at := stroke_of(each, 241), outline)
        assert shapely.distance(polygons(corners), box).min() == pytest.approx(each.measures["body_gap"], abs=0.02)
        assert not shapely.intersects(polygons(corners), box.buffer(-1e-6)).any()
        reached = np.concatenate([corners.ravel(), *(at[name] for name in each.machine.places)])
        assert [np.ptp(reached.real), np.ptp(reached.imag)] == pytest.approx(
            [each.measures["width"], each.measures["height"]], rel=1e-4
        )
    assert box.contains(shapely.Point(design.linkage.ground_a.real, design.linkage.ground_a.imag))
    assert design.measures["body_gap"] >= 1.5 - 1e-6
    shop, table, start = (
        workshop(design, front.problem),
        table_of(design),
        body_in(design, stroke_of(design, 2), outline),
    )
    holes = [("ground", "ground_a", "ground_b"), ("input", "ground_a", "pin_a"), ("coupler", "pin_a", "pin_b")]
    holes, places = [*holes, ("follower", "ground_b", "pin_b")], design.machine.places
    for signs in itertools.product((-1, 1), repeat=4):
        off = {
            (body, head): sign * (shop.tolerance + shop.clearance) * np.sign(places[head] - places[tail])
            for sign, (body, tail, head) in zip(signs, holes, strict=True)
        }
        shift, spin = plainly_moved(table, np.radians(np.linspace(0, design.input_turn, 25)), off)["coupler"]
        assert not shapely.intersects(polygons(shift[:, None] + spin[:, None] * start[0]), box).any()


def test_a_body_keeps_out_of_a_keep_out_and_a_post_inside_it_is_noticed():
    linkage = {"ground_a": [0, 0], "pin_a": [0, 50], "pin_b": [60, 50], "ground_b": [60, 0], "tracer": [30, 50]}
    poses = {"list": [[30, 50, 0], [30 - 50 * np.sin(0.1), 50 * np.cos(0.1), 0]]}
    poses["outline"] = [[-40, 10], [40, 10], [40, 60], [-40, 60]]

    def gap(centre):
        space = {"keep_out": {"centre": centre, "radius": 2}}
        problem = read_problem({"linkage": linkage | {"input_turn": np.degrees(0.1)}, "poses": poses, "space": space})
        return optimiser.analyse(problem).given_stroke.measures["body_gap"]

    assert gap([30, 120]) == pytest.approx(8)
    assert gap([30, 85]) < 0


@pytest.mark.parametrize("lengths", [{}, {"coupler": 60, "along": 30, "across": 0}])
def test_pins_are_at_their_places_on_the_body(lengths):
    poses = {"list": THREE_POSES, "pin_a": [-30, 0], "pin_b": [30, 0]}
    front = quickly(SQUAREST | {"poses": poses, "targets": {"deviation": 0.1, "angle_deviation": 0.1} | lengths})
    design = front.pick()
    on_body = body_in(design, stroke_of(design, 2), [[-30, 0], [30, 0]])[0]
    assert [design.linkage.pin_a, design.linkage.pin_b] == pytest.approx(on_body, abs=1e-5)
    assert on_body == pytest.approx([-30, 30], abs=0.16)
    assert "Our default is now transmission" in said(front)  # These poses and pins leave it 11°.


def test_a_pin_may_be_anywhere_in_a_region_of_the_body_and_as_built_its_angle_is_not_set_afresh():
    poses = {
        "list": THREE_POSES,
        "pin_a": {"box": [[-50, -40], [-10, -20]]},
        "pin_b": {"centre": [20, 30], "radius": 9},
    }
    problem = {"poses": poses, "build": {"tolerance": 0.05}}
    design = quickly(problem | {"objectives": ["size"], "targets": {"deviation": 0.5, "transmission": 5}}).pick()
    origin, ahead = body_in(design, stroke_of(design, 2), [[0, 0], [1, 0]])[0]
    pin_a, pin_b = (np.array([design.linkage.pin_a, design.linkage.pin_b]) - origin) / (ahead - origin)
    assert shapely.box(-50, -40, -10, -20).buffer(1e-5).contains(shapely.Point(pin_a.real, pin_a.imag))
    assert abs(pin_b - (20 + 30j)) <= 9 + 1e-5
    worst, places, errors = 0.0, design.machine.places, design.followed().angle_errors
    turns = np.radians(np.interp(np.arange(21) / 10, range(3), design.input_turns))
    drawn = plainly_moved(table_of(design), turns)["coupler"][1]
    for signs in itertools.product((-0.05, 0.05), repeat=4):
        bars = zip(("ground", "input", "coupler", "follower"), signs, strict=True)
        ends = ((body, *table_of(design)["bodies"][body][:2], sign) for body, sign in bars)
        off = {(body, head): sign * np.sign(places[head] - places[tail]) for body, tail, head, sign in ends}
        spin = plainly_moved(table_of(design), turns, off)["coupler"][1]
        worst = max(worst, np.abs(errors + np.angle(spin / drawn, deg=True)[::10]).max())
    assert design.measures["built_angle_deviation"] == pytest.approx(worst, rel=1e-4)


@pytest.mark.parametrize("mechanism", ["four-bar", "slider-crank"])
def test_pins_and_the_instant_centre_keep_to_their_regions(mechanism):
    boxes = {"start": [[100, 80], [400, 200]], "end": [[50, 60], [300, 200]]}
    homes = {"ground_a": [[-30, 60], [20, 110]], "pin_a": [[-400, 10], [-350, 50]]}
    space = {name: {"box": box} for name, box in homes.items()}
    space["instant_centre"] = {when: {"box": box} for when, box in boxes.items()}
    need = {"mechanism": mechanism, "objectives": ["deviation"], "targets": {"stroke": 140, "link_ratio": 8}}
    front = quickly(need | {"space": space})
    design, way = front.pick(), np.sign(front.pick().input_turn)
    turns = np.r_[
        -1e-3 * way, 1e-3 * way, np.linspace(0, design.input_turn, 20), design.input_turn + way * np.r_[-1e-3, 1e-3]
    ]
    shift, spin = plainly_moved(table_of(design), np.radians(turns))["coupler"]
    found = dict(design.machine.places)
    for when, pair in (("start", [0, 1]), ("end", [-2, -1])):  # The point of the coupler that stands still.
        found[when] = shift[pair[0]] - spin[pair[0]] * np.diff(shift[pair]).item() / np.diff(spin[pair]).item()
    for name, ((left, low), (right, high)) in (boxes | homes).items():
        assert (
            shapely.box(left, low, right, high).buffer(0.01).contains(shapely.Point(found[name].real, found[name].imag))
        )
    assert "Its instant centre goes from (" in said(front)


def test_a_level_platforms_tilt_is_that_of_its_worst_build():
    need = {"level": True, "objectives": ["size"], "targets": {"stroke": 80, "deviation": 1, "built_tilt": 0.5}}
    front = quickly(need | {"build": {"tolerance": 0.05}})
    design, table = front.pick(), table_of(front.pick())
    places, turns, errors = design.machine.places, np.radians(np.linspace(0, design.input_turn, 15)), []
    for body, (tail, head, *others) in table["bodies"].items():
        along = 0.05 * np.sign(places[head] - places[tail])
        errors += [((body, head), along), *(((body, it), along * way) for it in others for way in (1, 1j))]

    def tilt(signs):
        off = {}
        for sign, (hole, error) in zip(signs, errors, strict=True):
            off[hole] = off.get(hole, 0) + sign * error
        return np.angle(plainly_moved(table, turns, off)["platform"][1], deg=True)

    effects = np.array([tilt(each) for each in np.eye(len(errors))])
    worst = np.sign(effects[:, np.abs(effects).sum(axis=0).argmax()])
    assert design.measures["built_tilt"] == pytest.approx(np.abs([tilt(worst), tilt(-worst)]).max(), rel=5e-3)
    assert design.measures["built_tilt"] <= 0.5
    assert f"platform then tilts by up to ±{design.measures['built_tilt']:.3g}°" in said(front)


@pytest.mark.parametrize("name", ["wiper", "ram", "joint", "door"])
def test_it_is_saved_drawn_exported_and_read_back(name, tmp_path):
    front = solved(name)
    assert {path.name for path in front.save(tmp_path / "out")} >= {"front.png", "report.html"}
    loaded = optimiser.load(tmp_path / "out")
    assert loaded.table.equals(front.table)
    design = loaded.recommended
    for suffix in ("dxf", "svg", "csv", "toml"):
        optimiser.export(design, tmp_path / f"a.{suffix}", loaded.problem)
    analysis = optimiser.analyse(read_problem(tmp_path / "a.toml"))
    assert analysis.given_stroke.missed == ()
    for measure in {"swing", "time_ratio", "coupler_rotation", "slide", "body_gap"} & design.measures.keys():
        assert analysis.given_stroke.measures[measure] == pytest.approx(design.measures[measure], rel=1e-6)
    assert "size" in analysis.text(verbose=True)
    assert "<img" in design._repr_html_()


def test_the_body_is_in_the_pictures_at_each_pose():
    front = solved("door")
    filled = [patch.get_xy() for patch in plot_design(front.recommended, problem=front.problem).patches]
    for low, high in (((403, 0), (421, 240)), ((160, 243), (400, 261))):
        assert any(np.allclose([each.min(axis=0), each.max(axis=0)], [low, high]) for each in filled)


def test_a_result_that_was_solved_for_a_line_by_an_earlier_release_keeps_it(tmp_path):
    front = optimiser.load(Path(__file__).parents[2] / "data/saved_by_540da99/rotation.json")
    front.save(tmp_path)
    for each in (front, optimiser.load(tmp_path)):
        assert {"stroke", "deviation", "swing"} <= set(each.table)
        assert each.pick().deviation == each.pick().measures["deviation"] > 0


DOOR = NEEDS["door"]


@pytest.mark.parametrize(
    ("problem", "key", "words"),
    [
        ({"targets": {"swing": 60, "time_ratio": 0.8}}, "targets.time_ratio", "write 1.25"),
        ({"drive": "rocker", "targets": {"swing": 60, "time_ratio": 1.2}}, "targets.time_ratio", 'drive = "crank"'),
        ({"mechanism": "slider-crank", "targets": {"swing": 60}}, "mechanism", "no follower"),
        ({"mechanism": "swinging-block", "targets": {"toggle": 2}}, "targets.toggle", "pushes lengthwise"),
        ({"targets": {"toggle": 180}}, "targets.toggle", "-90 to 90"),
        ({"level": True, "targets": {"built_tilt": 1}}, "targets.built_tilt", "tolerance under [build]"),
        ({"space": {"body_keep_out": {"box": [[0, 0], [1, 1]]}}}, "space.body_keep_out", "outline"),
        ({"space": {"instant_centre": {}}}, "space.instant_centre", "start, end"),
        ({"mechanism": "swinging-block", "space": {"pin_b": [0, 0]}}, "space.pin_b", "has no pin_b"),
        ({"mechanism": "swinging-block", "poses": {"list": THREE_POSES, "pin_b": [1, 0]}}, "poses.pin_b", "one pin"),
        ({"poses": {"list": THREE_POSES, "pin_a": [1, 0], "pin_b": [1, 0]}}, "poses.pin_b", "same point"),
        ({"poses": {"list": THREE_POSES, "outline": [[1, 1], [1, 1]]}}, "poses.outline", "two or more"),
        ({"poses": {"list": THREE_POSES, "outline": [[0, 0], [9, 9], [9, 0], [0, 9]]}}, "poses.outline", "crosses"),
        (DOOR | {"poses": DOOR["poses"] | {"outline": [[0, -120], [0, 120]]}}, "poses.outline", "inside space.body"),
    ],
)
def test_mistakes_are_named(problem, key, words):
    with pytest.raises(ProblemError, match=re.escape(words)) as caught:
        read_problem(problem)
    assert caught.value.key == key


def test_the_new_keys_take_units_and_read_back():
    space = {"instant_center": {"end": {"center": ["1 in", 0], "radius": "1 cm"}}, "pin-a": ["2 cm", 0]}
    poses = {"list": THREE_POSES, "outline": [["1 cm", 0], [0, 5], [0, 0], [10, 0]], "pin_b": ["1 in", 0]}
    problem = read_problem({"space": space, "poses": poses})
    assert problem.to_dict()["space"] == {
        "pin_a": [20, 0],
        "instant_centre": {"end": {"centre": [25.4, 0], "radius": 10}},
    }
    assert (problem.goal.outline, problem.poses.pin_b.point) == ((10, 5j, 0), 25.4)
    assert read_problem(problem.to_dict()).to_dict() == problem.to_dict()
