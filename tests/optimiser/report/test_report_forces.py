"""Springs and actuators on the stage, and the charts of forces, against plain geometry and plain mechanics."""

from dataclasses import replace

import numpy as np
import pytest
from random_machines import SLIDER_CRANK
from sample_fronts import design_of, hoeken, sample_front, sample_problem
from stage_reading import JOINTS_ON_SCREEN, SCRUB, drawn_path, read_chart

from fourbar import Linkage
from optimiser import Front
from optimiser.analysis.existing_stroke import own_design
from optimiser.report import render_design, render_report
from problems import read_problem

# A parallelogram: its coupler does not turn, so every place on it goes round a circle as pin_a does.
ARM, TURN, WEIGHT = 300 - 100j, 60, 12 * 9.80665
LIFT = {"ground_a": [0, 0], "pin_a": [300, -100], "pin_b": [300, 20], "ground_b": [0, 120], "tracer": [450, 0]}
LIFT |= {"input_turn": TURN}
GAS = {"body": "input", "base": [-40, -420], "end": [150, -80], "force": 200, "rate": 0.5}
COIL = {"body": "coupler", "base": [250, 600], "end": [340, -20], "force": -90, "rate": 0.1}
RAM = {"body": "input", "base": [200, -300], "end": [210, -70]}


def alone(linkage, **keys):
    problem = read_problem({"linkage": linkage, "load": {"mass": 12}} | keys)
    design = own_design(problem)
    return design, render_design(design, problem, "")


def held(linkage=LIFT, **keys):
    """A front whose design has the gas spring, beside the linkage without it."""
    spring = {"base": {"box": [[-100, -450], [50, -300]]}, "end": {"box": [[100, -100], [200, -20]]}}
    asked = {"drive": "tracer", "load": {"mass": 12}, "objectives": ["hand_force"], "spring": spring} | keys
    problem = read_problem(asked | {"linkage": linkage | {"vary": ["spring"]}})
    design = own_design(read_problem(asked | {"linkage": linkage | {"vary": ["spring"], "springs": [GAS]}}))
    return Front(problem, (replace(design, id=0),), seed=1, existing=own_design(problem))


def span(strut, degrees):
    """From its base to its end."""
    spin, end = np.exp(1j * np.radians(degrees)), complex(*strut["end"])
    return (end * spin if strut["body"] == "input" else end + ARM * (spin - 1)) - complex(*strut["base"])


def push(strut, degrees):
    return strut["force"] - strut["rate"] * (abs(span(strut, degrees)) - abs(span(strut, 0)))


def lever(strut, degrees):
    return (abs(span(strut, degrees + 1e-4)) - abs(span(strut, degrees - 1e-4))) / np.radians(2e-4)


def on_stage(page, selector):
    """In the user's coordinates, by the two ground pivots alone."""
    origin, _, _, other, _ = np.array(page.evaluate(JOINTS_ON_SCREEN)) @ [1, 1j]
    return (drawn_path(page, f"#stage {selector}") @ [1, -1j] - origin) * 120 / abs(other - origin)


def charts(page, within):
    return [
        id.removesuffix("-trace")
        for id in page.locator(f"{within} figure > svg").evaluate_all("(all) => all.map((it) => it.id)")
    ]


def test_struts_go_with_their_bodies_and_stay_in_view(show):
    page = show(alone(LIFT | {"springs": [GAS, COIL], "actuator": RAM})[1])
    plot = page.locator("#stage > svg").evaluate("({ viewBox: { baseVal: it } }) => [it.x, it.y, it.width, it.height]")
    barrels = []
    for step in (0, 150, 360):
        page.evaluate(SCRUB, [step])
        for name, part, strut in (("spring_1", "rod", GAS), ("spring_2", "coil", COIL), ("actuator", "rod", RAM)):
            selector, base = f".{part}[data-strut={name}]", complex(*strut["base"])
            expected = [base, base + span(strut, TURN * step / 360)]
            assert on_stage(page, selector)[[0, -1]] == pytest.approx(expected, abs=0.05), name
            pixels = drawn_path(page, f"#stage {selector}") - plot[:2]
            assert ((pixels > 0) & (pixels < plot[2:])).all()
        barrels.append(abs(np.diff(on_stage(page, ".barrel[data-strut=actuator]"))).item())
    assert barrels == pytest.approx([barrels[0]] * 3, abs=0.05)
    assert page.locator("#stage .support").count() == 5

    page.evaluate(SCRUB, [0])
    off, within, along = (on_stage(page, f".bracket >> nth={n}") for n in range(3))
    assert off == pytest.approx([ARM * ((150 - 80j) / ARM).real, 150 - 80j], abs=0.05)
    assert (*np.diff(within), *np.diff(along)) == pytest.approx((0, 0), abs=0.05)
    key = page.locator("#stage-key span:has(.strut-key)").all_inner_texts()
    assert key == ["spring_1 pushing on input", "spring_2 pulling on coupler", "actuator on input"]
    listed = {"spring_2 push": -90, "spring_2 rate": 0.1, "spring_1 base_y": -420, "actuator end_x": 210}
    assert {name: float(page.inner_text(f"button[data-name='{name}']")) for name in listed} == listed
    page.click("#copy-dimensions")
    page.wait_for_selector("#copy-dimensions[data-note]")
    assert "spring_1 rate\t0.5\tN/mm\n" in page.evaluate("navigator.clipboard.readText()")


def test_an_actuators_push_is_charted_with_and_without_the_springs(show):
    design, html = alone(LIFT | {"springs": [GAS, COIL], "actuator": RAM}, targets={"pin_force": 20})
    page = show(html)
    assert charts(page, "#loads") == ["pin_force", "spring_push", "strut_length"]
    turns = np.linspace(0, TURN, 601)
    path = design.line.local(ARM * np.exp(1j * np.radians(turns))).real
    bare = WEIGHT * (ARM * np.exp(1j * np.radians(turns))).real / lever(RAM, turns)
    sprung = bare - sum(push(each, turns) * lever(each, turns) for each in (GAS, COIL)) / lever(RAM, turns)
    for name, curves in {
        "actuator_force": [sprung, bare],
        "spring_push": [push(GAS, turns), push(COIL, turns)],
        "strut_length": [abs(span(each, turns)) for each in (GAS, COIL, RAM)],
    }.items():
        for index, expected in enumerate(curves):
            travel, values = read_chart(page, name, f".trace >> nth={index}")
            assert values == pytest.approx(np.interp(travel, path - path[0], expected), abs=0.3), name
    assert page.inner_text("#actuator_force-figure") == f"peak {abs(sprung).max():.4g}"
    assert page.inner_text("#pin_force-figure") == f"peak {design.measures['pin_force']:.4g}, limit 20: missed"
    assert read_chart(page, "pin_force", ".limit")[1] == pytest.approx([20, 20], abs=0.1)
    assert page.inner_text("figure:has(#actuator_force-trace) span") == "Static actuator push (N, without friction)"
    assert page.locator("#actuator_force-key span").all_inner_texts() == ["with springs", "without springs"]
    assert page.locator("#pin_force-key span").all_inner_texts() == list(design.machine.topology.joints)

    page.evaluate(SCRUB, [120])
    cursor = page.locator("#strut_length-trace .cursor").last.evaluate("(it) => it.transform.baseVal[0].matrix.f")
    heights = drawn_path(page, "#strut_length-trace .trace >> nth=2")[:, 1]
    lengths = read_chart(page, "strut_length", ".trace >> nth=2")[1]
    assert np.polyval(np.polyfit(heights, lengths, 1), cursor) == pytest.approx(abs(span(RAM, 20)), abs=0.1)


def test_inertia_is_charted_over_the_whole_turn_and_is_not_called_static(show):
    design, html = alone(SLIDER_CRANK, drive="crank", load={"mass": 2, "speed": 300, "gravity": False})
    page = show(html)
    turns, step = np.linspace(0, 360, 3601), 0.1 / (6 * 300)
    path = design.machine.move(np.radians(np.sign(design.input_turn) * turns)).tracer / 1000
    velocity = np.gradient(path, step, edge_order=2)
    acceleration = np.gradient(velocity, step, edge_order=2)
    power = 2 * (acceleration * velocity.conj()).real
    for name, expected in {
        "torque": 1000 * power / (10 * np.pi),
        "power": power,
        "shaking_force": 2 * abs(acceleration),
        "tracer_acceleration": abs(acceleration),
    }.items():
        turned, values = read_chart(page, name)
        assert (turned[0], turned[-1]) == pytest.approx((0, 360), abs=0.05)
        assert values == pytest.approx(np.interp(turned, turns, expected), abs=3e-3 * np.ptp(expected)), name
    assert page.inner_text("#tracer_acceleration-figure") == f"peak {design.measures['acceleration']:.4g}"
    assert "(m/s²)" in page.inner_text("figure:has(#tracer_acceleration-trace)")
    assert "without friction (with inertia, at a steady 300 rpm)" in page.inner_text("#forces h3")
    assert "static" not in page.inner_text("main").lower()


def test_a_large_front_keeps_its_peaks_and_its_jump_in_a_small_page(show):
    front = sample_front(1, load={"force": [-30, 0], "force_during": "stroke", "mass": 0.2, "speed": 120})
    design, many = front[0], [replace(front[0], id=id) for id in range(500)]
    html = render_report(replace(front, designs=tuple(many)))
    unloaded = render_report(replace(front, designs=tuple(replace(each, load=None) for each in many)))
    assert len(html) - len(unloaded) < 2_000_000
    assert '"samples"' not in unloaded
    page, forces = show(html), design.forces(3601)
    turned, torques = read_chart(page, "torque")
    assert np.abs(torques).max() == pytest.approx(design.measures["torque"], rel=2e-3)
    assert np.interp(forces.turn, turned, torques)[abs(forces.turn - 180) > 0.1] == pytest.approx(
        forces.drive[abs(forces.turn - 180) > 0.1], abs=0.02 * np.ptp(torques)
    )
    assert torques[abs(turned - 180) < 0.05][[0, -1]] == pytest.approx(
        forces.drive[3600:3602], abs=0.005 * np.ptp(torques)
    )


def test_loads_that_were_saved_for_the_stroke_alone_are_charted_over_that(show):
    problem = sample_problem(load={"force": [0, -10]})
    design = design_of(problem, hoeken(2.5, 140), 140)
    as_saved = design_of(sample_problem(drive="rocker", load={"force": [0, -10]}), hoeken(2.5, 140), 140).measures
    design = replace(design, measures=as_saved)
    page = show(Front(problem.with_stroke_loads(), (design,), seed=1))
    travel, torques = read_chart(page, "torque")
    assert (travel[-1], abs(torques).max()) == pytest.approx((as_saved["stroke"], as_saved["torque"]), rel=2e-3)
    assert page.inner_text("#torque-figure") == f"peak {as_saved['torque']:.4g}"


def test_a_force_that_soars_in_a_dead_centre_does_not_flatten_its_chart(show):
    problem = sample_problem(drive="rocker", load={"force": [3, -10]})
    linkage = Linkage.from_lengths(40, 30, 25, 25, 10 + 8j, input_angle=75)  # 30, 40 and 50 make a right angle.
    page = show(Front(problem, (design_of(problem, linkage, 15 - 1e-9),), seed=1))
    heights = drawn_path(page, "#torque-trace .trace")[:, 1]
    assert np.ptp(heights[:-12]) > 5


def test_a_held_linkage_leads_with_its_forces_and_each_design_has_its_own(show):
    front = held()
    page = show(front, width=320)
    assert (charts(page, "#charts"), charts(page, "#loads")) == (
        ["hand_force", "pin_force"],
        ["spring_push", "strut_length"],
    )
    assert page.locator("[data-name=deviation], [data-name=allowance], #cycle:visible, #range:visible").count() == 0
    assert page.input_value("#y") == "spring_force"
    regions = page.locator("#stage-key span:has(.region)").all_inner_texts()
    assert regions == ["spring base allowed", "spring end allowed, at the start"]
    corners = on_stage(page, ".region.base")
    assert (corners.real.min(), corners.imag.max()) == pytest.approx((-100, -300), abs=0.1)
    assert page.evaluate("document.documentElement.scrollWidth") <= 320

    page.click(".key [data-shows='-1']")
    assert page.locator("[data-strut], .strut-key, #forces:visible, table:has(#struts):visible").count() == 0
    turned, forces = read_chart(page, "hand_force")
    assert forces == pytest.approx(WEIGHT * np.cos(np.radians(turned) + np.angle(ARM)), abs=0.1)
    page.click(".key [data-shows='0']")
    assert page.locator("#hand_force-trace .trace, #spring_push-trace .trace").count() == 3

    shown = front[0]._repr_html_()
    assert "<th>spring end</th><td>(150, -80) on input</td>" in shown
    assert "<th>spring rate</th><td>0.5 N/mm</td>" in shown
    assert "deviation</th>" not in shown


def test_a_held_linkage_that_is_asked_for_a_line_keeps_its_deviation(show):
    page = show(held(targets={"deviation": 50}))
    assert charts(page, "#charts")[:2] == ["hand_force", "deviation"]
