"""What the page draws, read back from the screen, against Python's own motion and measures."""

import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from plain_measures import seen_from, trace
from plain_solids import tracks_of
from sample_fronts import design_of, hoeken, sample_front, sample_problem
from stage_reading import JOINTS_ON_SCREEN, SCRUB, STEPS, drawn_path, read_chart

from fourbar import Linkage
from objectives import measure_stroke
from optimiser import Design, Front
from optimiser.report import render_report
from problems import read_problem

# Ground, input, coupler and follower: each way for the input to turn or swing, with and without change points.
KINDS = [
    (4, 1, 3, 3.5),
    (1, 3, 3.5, 4),
    (4, 3, 1, 3.5),
    (4, 3.5, 3, 1),
    (4, 2, 2.2, 2.4),
    (2, 2.2, 4, 2.4),
    (3, 1, 2.2, 1.8),
    (3, 1, 3, 1),
    (1, 1, 2, 2),
    (3, 2, 1, 2),
]


def in_user_coordinates(pixels, linkage):
    """Only the ground pivots' distance and one of them are used, so a turned or stretched drawing would show."""
    points = np.array(pixels) @ [1, 1j]
    return linkage.ground_a + (points - points[..., :1]) * linkage.ground / abs(points[..., 3:4] - points[..., :1])


def test_the_tracer_follows_the_python_path_for_every_kind_of_linkage(show):
    problem = sample_problem(drive="rocker")
    designs = []
    for lengths in KINDS:
        for branch, turn in ((1, 8), (-1, -8)):
            linkage = Linkage.from_lengths(*lengths, 0.7 + 1.1j, branch=branch).moved(3 - 2j, 25 * len(designs))
            designs.append(design_of(problem, linkage, turn, len(designs)))
    page = show(Front(problem, tuple(designs), seed=1))
    for choice in ("stroke", "cycle"):
        page.select_option("#range", choice)
        for design in designs:
            page.locator(f"#rows [data-id='{design.id}']").dispatch_event("click")
            drawn = in_user_coordinates(page.evaluate(SCRUB, STEPS.tolist()), design.linkage)
            if choice == "stroke":
                assert drawn == pytest.approx(design.poses(len(STEPS)).joints(), abs=1e-9), design.id
            else:
                path = design.linkage.path(360)[int(np.sign(design.input_turn)) * STEPS % 360] @ [1, 1j]
                assert drawn[:, 4] == pytest.approx(path, abs=1e-6), design.id


def test_it_plays_along_the_path_and_pauses(show):
    front = sample_front(3)
    page = show(front, moving=True)
    frames = page.evaluate(
        f"""async () => {{
            const frames = [];
            while (frames.length < 8) {{
                await new Promise(requestAnimationFrame);
                frames.push(({JOINTS_ON_SCREEN})());
            }}
            return frames;
        }}"""
    )
    linkage = front.knee.linkage
    drawn = in_user_coordinates(frames, linkage)
    turns = np.angle((drawn[:, 1] - linkage.ground_a) / (linkage.pin_a - linkage.ground_a), deg=True)
    assert len(set(turns)) > 4
    assert drawn[:, 4] == pytest.approx(linkage.poses(turns).tracer, abs=1e-8)

    page.get_by_role("button", name="Pause").click()
    paused = page.evaluate(JOINTS_ON_SCREEN)
    page.evaluate("async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); }")
    assert page.evaluate(JOINTS_ON_SCREEN) == paused


def test_the_straight_part_is_told_apart_from_the_whole_travel(show):
    front = sample_front(1)
    page, design = show(front), front[0]
    joints = np.array(page.evaluate(JOINTS_ON_SCREEN))
    ends = drawn_path(page, "#stage .straight")[[0, -1]] * [1, -1]
    drawn = in_user_coordinates(np.vstack([joints, ends]), design.linkage)[5:]
    assert drawn == pytest.approx(design.poses(2).tracer, abs=0.02)
    assert page.locator("#stage .end-name").all_text_contents() == ["start", "end"]
    for step, words in ((179, "on the straight part"), (181, "off the straight part")):
        page.evaluate(SCRUB, [step])
        assert page.inner_text("#where") == words


@pytest.mark.parametrize(("scale", "shift"), [(1, 3e8 - 7e8j), (1e-8, 0), (1e5, 0)])
def test_any_placement_and_scale_fills_the_stage(show, scale, shift):
    problem = sample_problem(targets={"size": 100 * scale})
    design = design_of(problem, hoeken(2.5, 140).scaled(scale).moved(shift, 70), 140)
    page = show(Front(problem, (design,), seed=1))
    page.select_option("#range", "stroke")
    pixels = page.evaluate(SCRUB, STEPS.tolist())
    drawn = in_user_coordinates(pixels, design.linkage)
    assert np.abs(drawn - design.poses(len(STEPS)).joints()).max() < 1e-5 * scale
    stage = page.locator("#stage").bounding_box()
    shares = np.reshape(pixels, (-1, 2)) / [stage["width"], -stage["height"]]
    assert 0 < shares.min() < shares.max() < 1
    assert np.ptp(shares, axis=0).max() > 0.6
    labels = page.locator("#stage .frame text[text-anchor=end]").all_text_contents()
    assert len(set(labels)) == len(labels) > 2
    assert np.abs(read_chart(page, "deviation")[1]).max() == pytest.approx(design.measures["deviation"], rel=2e-3)


@pytest.mark.parametrize("drive", ["crank", "rocker", "tracer"])
def test_the_charts_agree_with_python_and_with_the_verified_figures(show, drive):
    problem = sample_problem(drive=drive, load={"force": [3, -10]}, targets={"deviation": 0.3})
    design = design_of(problem, hoeken(2, 150).mirrored().moved(40 + 9j, 30), -150)
    page = show(Front(problem, (design,), seed=1))
    poses = design.poses(2001)
    local = design.line.local(poses.tracer)
    speed = -np.radians((poses.velocities.of("tracer") / design.line.direction).real)
    # The input turns clockwise, and a torque that drives it on is positive.
    held = [("torque", -poses.held({"tracer": 3 - 10j}).torque)] if drive == "rocker" else []
    for name, expected in (("deviation", local.imag), ("speed", speed), *held):
        travel, values = read_chart(page, name)
        wanted = np.interp(travel, local.real - local.real[0], expected)
        assert values == pytest.approx(wanted, abs=2e-3 * np.ptp(expected)), name
    curves = [".trace", ".trace.second"] if drive == "tracer" else [".trace"]
    least = min(read_chart(page, "transmission", curve)[1].min() for curve in curves)
    assert least == pytest.approx(design.measures["transmission"], abs=0.3)
    assert read_chart(page, "deviation", ".limit")[1] == pytest.approx([-0.3, -0.3], abs=1e-3)
    rms = f", rms {design.measures['rms_torque']:.4g}" if drive == "crank" else ""
    peaks = [] if drive == "tracer" else [f"peak {design.measures['torque']:.4g}{rms}"]
    assert page.locator("#torque-figure").all_inner_texts() == peaks


@pytest.mark.parametrize("during", ["motion", "stroke"])
def test_a_cranks_torque_is_drawn_over_its_whole_turn(show, during):
    problem = sample_problem(load={"force": [3, -10], "force_during": during})
    design = design_of(problem, hoeken(2, 150).mirrored().moved(40 + 9j, 30), -150)
    page = show(Front(problem, (design,), seed=1))
    turned, torques = read_chart(page, "torque")
    before, after = (trace(design.linkage, step - turned)[2] for step in (-1e-4, 1e-4))
    by_work = (after - before) @ [3, -10] / np.radians(2e-4) * ((turned < 150) | (during == "motion"))
    clear = np.abs(turned - 150) > 0.1
    assert turned[-1] == pytest.approx(360, abs=0.1)
    assert torques[clear] == pytest.approx(by_work[clear], abs=5e-3 * np.ptp(by_work))
    assert np.abs(torques).max() == pytest.approx(design.measures["torque"], rel=2e-3)
    assert page.inner_text("figure:has(#torque-trace) span").startswith("Static torque")
    assert page.inner_text("#measures [data-name=pin_force] th") == "pin_force static"


def test_figures_are_the_verified_ones_and_not_the_pages_own(show):
    front = sample_front(1)
    marked = replace(front[0], measures={**front[0].measures, "deviation": 0.4321, "transmission": 12.34})
    page = show(replace(front, designs=(marked,)))
    assert page.inner_text("#deviation-figure") == "±0.4321, limit ±1"
    assert page.inner_text("#transmission-figure") == "least 12.34°"
    assert "±0.4321" in page.inner_text("#design-summary")
    assert page.locator("#torque-trace").count() == 0


def test_regions_are_drawn_where_the_problem_puts_them(show):
    corners = [[-60, 20], [-20, 20], [-40, 70]]
    space = {
        "ground_a": [165, 177],
        "envelope": {"box": [[-1e6, -1e6], [1e6, 1e6]]},
        "keep_out": [{"polygon": corners}],
    }
    front = sample_front(1, space=space, line={"start": [10, 0], "end": [150, 0]})
    page = show(front)
    joints = np.array(page.evaluate(JOINTS_ON_SCREEN))
    for selector, expected in ((".keep_out", [*corners, corners[0]]), (".segment", [[10, 0], [150, 0]])):
        pixels = np.vstack([joints, drawn_path(page, f"#stage {selector}") * [1, -1]])
        assert in_user_coordinates(pixels, front[0].linkage)[5:] == pytest.approx(
            np.array(expected) @ [1, 1j], abs=0.02
        )
    assert page.locator("#stage circle.ground_a").count() == 1
    assert np.ptp(joints[:, 1]) > 100, "a vast envelope must not shrink the linkage to nothing"


@pytest.mark.parametrize(("side", "words"), [("away", "step 2"), ("pivots", "step -")])
def test_the_whole_turn_is_drawn_as_python_has_it(show, side, words):
    problem = sample_problem(return_side=side, load={"link_weight": 0.05})
    design = design_of(problem, hoeken(2.5, 140).mirrored().moved(40 + 9j, 30), -140)
    page = show(Front(problem, (design,), seed=1))
    turns = np.linspace(0, 360, 7201)
    path = seen_from(design.line, trace(design.linkage, -turns)[2]) @ [1, 1j]
    velocity = np.gradient(path, turns)
    for name, expected in (("velocity", velocity), ("acceleration", np.gradient(velocity, turns))):
        for curve, part in ((".trace", expected.real), (".trace.second", expected.imag)):
            turned, values = read_chart(page, name, curve)
            inner = (turned > 1) & (turned < 359)
            assert values[inner] == pytest.approx(
                np.interp(turned, turns, part)[inner], abs=5e-3 * np.ptp(expected.real)
            )
        assert float(page.inner_text(f"#{name}-figure").split()[1]) == pytest.approx(np.abs(expected).max(), rel=5e-3)
    travel, offset = read_chart(page, "return")
    assert (np.ptp(travel), np.ptp(offset)) == pytest.approx((np.ptp(path.real), np.ptp(path.imag)), rel=2e-3)
    top = read_chart(page, "return", ".step")[1][1]
    assert top == pytest.approx(np.sign(offset.mean()) * abs(design.measures["step_height"]), rel=2e-3)
    assert page.inner_text("#return-figure").startswith(f"away from the pivots, {words}")
    assert np.abs(read_chart(page, "torque")[1]).max() == pytest.approx(design.measures["torque"], rel=2e-3)


# Goals are made from this linkage's own motion, with known errors put in.
GUIDE = Linkage.from_lengths(80, 30, 70, 65, 40 + 45j, input_angle=50).moved(200 - 90j, 20)


def traced(turns):
    """The tracer, and the degrees of the coupler and the follower from the x axis."""
    pin_a, pin_b, tracer = (each @ [1, 1j] for each in trace(GUIDE, np.array(turns, float)))
    return tracer, *np.degrees(np.unwrap(np.angle([pin_b - pin_a, pin_b - GUIDE.ground_b])))


def following(turn, **keys):
    problem = read_problem(keys)
    figures, line = measure_stroke(GUIDE, turn, problem.conditions)
    design = Design(0, "given", GUIDE.machine, turn, line, figures, goal=problem.conditions.goal, drive=problem.drive)
    return Front(problem, (design,), seed=1)


def on_stage(page, pixels):
    joints = page.evaluate(JOINTS_ON_SCREEN)
    return in_user_coordinates(np.vstack([joints, np.multiply(pixels, [1, -1])]), GUIDE)[len(joints) :]


def assert_no_line(page):
    assert not re.search(r"(?i)straight|\bline|travel|stroke", page.inner_text("body"))
    assert page.locator("#stage .line").count() == 0


def test_a_path_is_drawn_with_its_errors_at_the_points_and_between_them(show):
    turns, errors = np.arange(0, 360, 40), np.array([0, 0.3, -0.2, 0, 0.5, 0.1, 0, -0.4, 0])
    points = traced(-turns)[0] + 1j * errors * np.sign(traced(-turns + 1e-4)[0] - traced(-turns)[0])
    path = {"points": np.c_[points.real, points.imag].tolist(), "closed": True, "follow": "curve"}
    page = show(following(-360, path=path, targets={"deviation": 5}))
    assert on_stage(page, drawn_path(page, "#stage .wanted")) == pytest.approx(points, abs=0.01)
    assert read_chart(page, "distance", ".spots") == [pytest.approx(each, abs=0.02) for each in (turns, abs(errors))]
    assert read_chart(page, "distance", ".limit")[1] == pytest.approx([5, 5], abs=0.01)
    turned, distances = read_chart(page, "distance")
    outline = np.linspace(points, np.roll(points, -1), 2000).ravel()
    nearest = np.abs(traced(-turned[::9])[0][:, None] - outline).min(axis=-1)
    assert distances[::9] == pytest.approx(nearest, abs=0.03)
    assert_no_line(page)


def test_sparse_points_have_the_error_between_them_beside_their_own(show):
    points = traced([0, 90, 180, 270])[0]
    page = show(following(360, path={"points": np.c_[points.real, points.imag].tolist(), "closed": True}))
    outline = np.linspace(points, np.roll(points, -1), 500).ravel()
    strays = np.abs(traced(np.arange(360))[0][:, None] - outline).min(axis=-1).max()
    assert float(page.inner_text("#distance-figure").split("between them ")[1]) == pytest.approx(strays, rel=2e-3)
    assert read_chart(page, "distance")[1].max() == pytest.approx(strays, rel=5e-3)


def test_the_body_takes_each_pose_at_the_turn_that_is_listed(show):
    turns, errors = [0, 30, 75, 120], np.array([0.4, -0.4, 0.1, 0])
    points, coupler, _ = traced(turns)
    poses = np.c_[np.add(points.real, [0, 0.25, 0, 0]), points.imag, coupler + 35 - errors]
    front = following(120, poses={"list": poses.tolist(), "input_turns": turns})
    page = show(front, width=320)
    frames = "(all) => all.map((each) => each.getAttribute('transform').match(/-?[\\d.]+/g).map(Number))"
    wanted = np.array(page.locator("#stage .pose").evaluate_all(frames))
    assert on_stage(page, wanted[:, :2]) == pytest.approx(poses[:, :2] @ [1, 1j])
    assert -wanted[:, 2] == pytest.approx(poses[:, 2])
    page.evaluate(SCRUB, [225])
    body = np.array(page.locator("#stage .body").evaluate_all(frames))
    assert (*on_stage(page, body[:, :2]), -body[0, 2]) == pytest.approx((points[2], coupler[2] + 35))
    assert read_chart(page, "angle", ".spots") == [pytest.approx(each, abs=0.02) for each in (turns, errors)]
    listed = np.array(page.locator("#met td").all_inner_texts(), float).reshape(4, 4).T
    assert listed == pytest.approx(np.array([[1, 2, 3, 4], turns, [0, 0.25, 0, 0], errors]))
    assert "35.000°" in page.inner_text("#setting")
    assert page.evaluate("document.documentElement.scrollWidth") <= 320
    assert_no_line(page)
    assert "<th>body_angle</th><td>35°</td>" in front[0]._repr_html_()


def test_a_function_is_drawn_in_the_angles_of_its_pairs(show):
    turns, errors = np.array([0, -20, -45, -70, -100]), np.array([0.2, -0.3, 0, 0.3, 0.1])
    follower = traced(turns)[2]
    page = show(following(-100, function={"pairs": np.c_[turns + 10, follower + 250 - errors].tolist()}))
    given, swung = read_chart(page, "function")
    assert swung == pytest.approx(traced(given - 10)[2] + 250, abs=0.03)
    assert read_chart(page, "error", ".spots") == [pytest.approx(each, abs=0.02) for each in (turns + 10, errors)]
    marks = on_stage(page, drawn_path(page, "#stage .dial.output")[1::2])
    assert np.angle(marks - GUIDE.ground_b, deg=True) == pytest.approx(follower - errors, abs=0.01)
    given, velocity = read_chart(page, "velocity")
    assert velocity == pytest.approx((traced(given - 10.01)[2] - traced(given - 9.99)[2]) / 0.02, abs=2e-3)
    assert re.findall(r"[\d.]+(?=°)", page.inner_text("#setting")) == ["50.000", f"{follower[0] - 20:.3f}"]
    assert "tracer" not in page.inner_text("main")
    assert_no_line(page)


def test_of_thousands_of_targets_the_worst_are_shown(show):
    turns = np.linspace(0, 200, 2000)
    points = traced(turns)[0] + 0.7 * (np.arange(2000) == 1234)
    front = following(200, path={"points": np.c_[points.real, points.imag].tolist(), "input_turns": turns.tolist()})
    html = render_report(replace(front, designs=tuple(replace(front[0], id=id) for id in range(100))))
    assert len(html) < 1_000_000
    turned, distances = read_chart(show(html), "distance", ".spots")
    assert (turned[distances.argmax()], distances.max()) == pytest.approx((turns[1234], 0.7), abs=0.02)


def test_a_level_six_bar_is_drawn_weighed_and_dimensioned(show):
    problem = sample_problem(level=True, load={"link_weight": 0.05})
    linkage = Linkage.from_lengths(60, 25, 75, 70, 140 + 20j, input_angle=120).moved(40 + 9j, 30)
    design = design_of(problem, linkage, 100)
    page = show(Front(problem, (design,), seed=1))
    drawn = in_user_coordinates(page.evaluate(SCRUB, STEPS.tolist()), linkage)
    names = page.locator("#stage [data-joint]").evaluate_all("(pins) => pins.map((pin) => pin.dataset.joint)")
    tracks = tracks_of(linkage, STEPS, level=True)
    assert sorted(names) == sorted(tracks)
    assert drawn == pytest.approx(np.column_stack([tracks[name] for name in names]), abs=1e-6)
    assert np.abs(read_chart(page, "torque")[1]).max() == pytest.approx(design.measures["torque"], rel=2e-3)
    shown = float(page.inner_text("button[data-name=level_link]"))
    assert shown == pytest.approx(abs(tracks["level_end"] - tracks["level_pin"])[0])
    assert "platform, which stays level" in page.inner_text("#stage-key")
    ghosts = [drawn_path(page, f"#stage .ghost >> nth={n} >> .link") @ [1, -1j] for n in range(3)]
    assert np.angle(np.diff(ghosts)) == pytest.approx(np.angle(tracks["level_end"] - tracks["tracer"])[0], abs=1e-3)
    assert len({ghost[0] for ghost in ghosts}) == 3

    # Each name goes with its joint, and covers no other.
    for step in (200, 0):
        pixels = np.array(page.evaluate(SCRUB, [step])[0]) * [1, -1]
        labels = page.locator("#stage .joint-name")
        assert labels.all_text_contents() == names
        places = labels.evaluate_all("(all) => all.map(({ transform: { baseVal: [{ matrix: m }] } }) => [m.e, m.f])")
        assert np.array(places) == pytest.approx(pixels, abs=1e-3)
    boxes = labels.locator("text").evaluate_all("(all) => all.map((text) => text.getBoundingClientRect().toJSON())")
    for a, b in combinations(boxes, 2):
        assert a["right"] < b["left"] or b["right"] < a["left"] or a["bottom"] < b["top"] or b["bottom"] < a["top"]
