"""The page's interpreter against Python's kernel, on every kind of step; and the report of one linkage."""

from dataclasses import replace

import numpy as np
import pytest
from random_machines import DYADS, SLIDER_CRANK, random_table
from sample_followers import GOALS, sample_follower
from sample_fronts import design_of, sample_front, sample_problem
from stage_reading import SCRUB, STEPS, drawn_path, read_chart

import optimiser
from fourbar import Linkage
from optimiser import Front, ResultError
from optimiser.analysis.existing_stroke import own_design
from optimiser.analysis.targets import sketch
from optimiser.report import render_design
from problems import read_problem

NAMES = "(pins) => pins.map((pin) => pin.dataset.joint)"


def alone(table, **keys):
    problem = read_problem({"linkage": table} | keys)
    design = own_design(problem)
    return design, render_design(design, problem, "")


def scrubbed(page, design):
    """By name, each point's track in the user's coordinates. Only the scale and the shift are taken from the start."""
    names = page.locator("#stage [data-joint]").evaluate_all(NAMES)
    pixels, start = np.array(page.evaluate(SCRUB, STEPS.tolist())) @ [1, 1j], design.machine.places
    places = np.array([start[name] for name in names])
    return dict(zip(names, (places[0] + (pixels - pixels[0, 0]) * places.std() / pixels[0].std()).T, strict=True))


def assert_moves_as_python(page, design, turn):
    poses = design.machine.move(np.radians(turn * STEPS / 360))
    tracks = scrubbed(page, design)
    assert set(tracks) == set(design.machine.places)
    for name, track in tracks.items():
        assert np.abs(track - poses[name]).max() < 1e-7, name


@pytest.mark.parametrize("first", range(4), ids=DYADS)
def test_every_step_moves_and_is_charted_as_in_python(show, first):
    """Each kind of dyad is driven by the input, and by each of two others."""
    table = random_table(np.random.default_rng(first), [DYADS[(first + n) % 4] for n in (0, 1, 3)], crank=True)
    design, html = alone(table, drive="crank", load={"force": [3, -10], "link_weight": 0.05})
    page, sense = show(html), np.sign(design.input_turn)
    assert_moves_as_python(page, design, 360 * sense)
    for name, rates in (("velocity", "velocities"), ("acceleration", "accelerations")):
        turned, along = read_chart(page, name)
        poses = design.machine.move(sense * np.radians(turns := np.linspace(0, 360, 3601)))
        expected = getattr(poses, rates).of("tracer") / design.line.direction
        expected *= np.radians(sense) ** (1 + (name == "acceleration"))
        assert along == pytest.approx(np.interp(turned, turns, expected.real), abs=3e-3 * np.abs(expected).max())
        assert float(page.inner_text(f"#{name}-figure").split()[1]) == pytest.approx(np.abs(expected).max(), rel=6e-3)
    assert read_chart(page, "transmission")[1].min() == pytest.approx(design.measures["transmission"], abs=0.1)
    assert np.abs(read_chart(page, "torque")[1]).max() == pytest.approx(design.measures["torque"], rel=3e-3)
    lengths = [float(page.inner_text(f"button[data-name='{it.name}']")) for it in design.machine.topology.dimensions]
    assert lengths == pytest.approx(design.machine.dimensions.tolist())


def test_a_rocker_goes_round_its_whole_circuit_with_the_pin_in_its_slot(show):
    """The rod is too short for the crank, so it stands square to the guide twice."""
    points = {"axle": [0, 0], "crank_pin": [50, 10], "tracer": [70, 0]}
    design, html = alone(SLIDER_CRANK | {"points": points, "input_turn": -20})
    page = show(html)
    page.select_option("#range", "cycle")
    tracks = scrubbed(page, design)
    rod = tracks["tracer"] - tracks["crank_pin"]
    assert (abs(rod), tracks["tracer"].imag) == (pytest.approx(abs(20 - 10j)), pytest.approx(0, abs=1e-7))
    assert abs(np.ptp(np.unwrap(np.angle(rod)))) == pytest.approx(2 * np.pi)
    slid = np.array(page.evaluate(SCRUB, list(range(360))))[:, 2, 0]
    assert sorted(drawn_path(page, "#stage .slot")[:, 0]) == pytest.approx([slid.min(), slid.max()], abs=0.05)


@pytest.mark.parametrize("lengths", [(3, 1, 3, 1), (3, 1, 2.2, 1.8), (1, 1, 2, 2)])
def test_a_four_bars_stroke_and_rates_go_smoothly_through_a_change_point(show, lengths):
    problem, linkage = sample_problem(), Linkage.from_lengths(*lengths, 0.7 + 1.1j, input_angle=170)
    design = design_of(problem, linkage, 20)
    page = show(Front(problem, (design,), seed=1))
    page.select_option("#range", "stroke")
    assert_moves_as_python(page, design, 20)
    turned, along = read_chart(page, "acceleration")
    turns = np.arange(-0.75, turned[-1] + 1, 0.5)
    path = design.line.local(linkage.machine.move(np.radians(turns)).tracer).real
    expected = np.interp(turned, turns[1:-1], np.diff(path, 2) / 0.25)
    assert along == pytest.approx(expected, abs=5e-3 * np.ptp(expected))


def test_a_front_of_four_bars_has_another_mechanism_beside_it(show):
    existing, front = alone(SLIDER_CRANK, drive="crank")[0], sample_front(3)
    page = show(replace(front, existing=existing))
    for design, has, lacks in ((existing, "slide", "arm_a"), (front[1], "arm_a", "slide")):
        page.locator(f"#rows [data-id='{design.id}']").dispatch_event("click")
        assert_moves_as_python(page, design, 360)
        assert [page.locator(f"[data-name={name}]").count() for name in (has, lacks)] == [1, 0]
        assert ("rod" in page.inner_text("#stage-key")) == (design is existing)


def test_names_that_mean_something_to_the_page_stay_text(show):
    table = {
        "input_turn": 360,
        "points": {"constructor": [0, 0], "turn": [24, 18], "length": [104, 0], "tracer": [60, 40]},
        "bodies": {"ground": ["constructor"], "input": ["constructor", "turn"], "curve": ["turn", "length", "tracer"]},
        "slides": {"length": {"body": "ground", "angle": 0}},
    }
    design, html = alone(table, drive="crank")
    page = show(html)
    assert_moves_as_python(page, design, 360)
    assert page.locator("#stage .joint-name").all_text_contents() == list(table["points"])
    assert page.locator("#stage .curve").count() == 1
    assert page.locator("#stage .wanted, #meeting, #distance-trace").count() == 0, "it was asked to follow nothing"


def test_a_function_may_be_of_a_slotted_lever_that_hangs_from_its_second_point(show):
    table = {
        "input_turn": 90,
        "points": {"axle": [0, 0], "foot": [0, -80], "pin": [30, 0], "tracer": [45, 40]},
        "bodies": {"ground": ["axle", "foot"], "input": ["axle", "pin"], "output": ["tracer", "foot"]},
        "slides": {"pin": {"body": "output", "angle": np.angle(30 + 80j, deg=True)}},
    }
    turns = np.array([0, 30, 60, 90])
    lever = np.angle(30 * np.exp(1j * np.radians(turns)) + 80j, deg=True)
    design, html = alone(table, function={"pairs": np.c_[turns, lever].tolist()})
    page = show(html)
    assert_moves_as_python(page, design, 90)
    foot = complex(*(float(page.get_attribute("[data-joint=foot]", name)) for name in ("cx", "cy")))
    marks = drawn_path(page, "#stage .dial.output")[1::2] @ [1, 1j]
    assert -np.angle(marks - foot, deg=True) == pytest.approx(lever, abs=0.01)
    assert np.angle(sketch(design).points[4:] + 80j, deg=True) == pytest.approx(lever)


@pytest.mark.parametrize("kind", [*GOALS, "slider-crank"])
def test_one_design_is_exported_as_a_report_without_its_problem(show, tmp_path, kind):
    design = alone(SLIDER_CRANK)[0] if kind == "slider-crank" else sample_follower(kind)[0]
    optimiser.export(design, tmp_path / "a.html")
    optimiser.export(design, tmp_path / "a.toml")
    page = show((tmp_path / "a.html").read_text(encoding="utf-8"))
    assert page.locator("#measures .missed, #command, .warning:visible:not(:empty)").count() == 0
    page.click("#copy-toml")
    page.wait_for_selector("#copy-toml[data-note]")
    assert page.evaluate("navigator.clipboard.readText()") == (tmp_path / "a.toml").read_text(encoding="utf-8")


def test_a_report_replaces_only_our_own(tmp_path):
    front, path = sample_front(2), tmp_path / "a.html"
    for design in front:
        optimiser.export(design, path, front.problem)
    path.write_text("mine")
    with pytest.raises(ResultError, match="will not replace"):
        optimiser.export(front[0], path, front.problem)
    assert path.read_text() == "mine"


@pytest.mark.parametrize("end", ["input", "output"])
def test_a_slides_function_is_charted_as_in_python(show, end):
    """The ram of a crank of 30 and a rod of 90 is at 30 cos t + sqrt(90² - (30 sin t)²)."""
    angles = np.linspace(60, 120, 5)
    rams = 30 * np.cos(np.radians(angles)) + np.sqrt(90**2 - (30 * np.sin(np.radians(angles))) ** 2)
    points = {"axle": [0, 0], "crank_pin": [15, 15 * 3**0.5], "tracer": [rams[0], 0]}
    pairs = np.column_stack([angles, rams] if end == "output" else [rams, angles])
    pairs[2, 1] += 0.5
    function = {end: "slide", "pairs": pairs.tolist()}
    design, html = alone(SLIDER_CRANK | {"points": points, "input_turn": 60}, function=function)
    assert design.deviation == pytest.approx(0.25)
    page = show(html)
    assert_moves_as_python(page, design, 60)
    assert "±0.25" in page.inner_text("#error-figure")
