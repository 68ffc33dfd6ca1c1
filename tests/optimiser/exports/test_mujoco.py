"""MuJoCo runs the exported model, by the script in its own head comment, and must find our forces and our path."""

import subprocess
import sys
import textwrap
import xml.etree.ElementTree as ET

import mujoco
import numpy as np
import pytest
from random_machines import DYADS, SLIDER_CRANK, random_table
from sample_machines import MACHINES, sample_machine

from fourbar import InputError
from optimiser import export
from optimiser.analysis.existing_stroke import own_design
from problems import read_problem

POINTS = {"ground_a": [0, 0], "pin_a": [12, 38], "pin_b": [118, 85], "ground_b": [110, -5], "tracer": [70, 120]}
FOUR_BAR = POINTS | {"input_turn": 60}
HEAVY = {"mass": 0.8, "link_weight": 0.01}
MASSES = {
    "input": {"mass": 3, "centre": [0, 0], "inertia": 4000},
    "coupler": {"mass": 0.6, "centre": [50, 80], "inertia": 1500},
    "follower": {"mass": 0.3, "centre": [120, 30]},
}
STRUT = {"body": "follower", "base": [30, -20], "end": [115, 60]}
PUSHED = {"objectives": ["actuator_force"], "linkage": FOUR_BAR | {"actuator": STRUT}}


def sprung(force, rate, **strut):
    return {"linkage": FOUR_BAR | {"springs": [STRUT | strut | {"force": force, "rate": rate}]}, "load": {"mass": 2}}


def scaled(factor, load):
    points = {name: [factor * x, factor * y] for name, (x, y) in POINTS.items()}
    return {"drive": "crank", "linkage": FOUR_BAR | points, "load": load}


CASES = {
    "crank": {"drive": "crank", "linkage": FOUR_BAR, "load": HEAVY | {"speed": 300}},
    "clockwise": {"drive": "crank", "linkage": POINTS | {"input_turn": -40}, "load": HEAVY | {"speed": 60}},
    "level": {"drive": "crank", "level": True, "linkage": FOUR_BAR, "load": HEAVY | {"speed": 120}},
    "no gravity": {"drive": "crank", "linkage": FOUR_BAR, "load": HEAVY | {"speed": 30, "gravity": False}},
    "force": {"drive": "crank", "linkage": FOUR_BAR, "load": {"force": [-30, 12]}},
    "slide": {"drive": "crank", "linkage": SLIDER_CRANK, "load": {"mass": 2, "speed": 600, "force": [50, 0]}},
    "masses": {"drive": "crank", "linkage": FOUR_BAR | {"masses": MASSES}, "load": {"mass": 0.2, "speed": 200}},
    "timed rocker": {"linkage": FOUR_BAR, "load": HEAVY | {"stroke_time": 0.2}},
    "actuator": PUSHED | {"load": HEAVY},
    "timed actuator": PUSHED | {"load": HEAVY | {"stroke_time": 0.25}},
    "gas spring": sprung(40, 0.3),
    "spring of no rate": sprung(-25, 0),
    "coil of -1 m": sprung(-110, 0.1, base=[15, 60]),
    "toy": scaled(0.15, {"mass": 0.002, "link_weight": 0.0002, "speed": 900}),
    "crane": scaled(150, {"mass": 5000, "link_weight": 2, "speed": 3}),
    "inches": {"unit": "in"} | scaled(0.04, {"mass": 1, "link_weight": 0.2, "speed": 200}),
}


def exported(tmp_path, tables):
    problem = read_problem(tables)
    return own_design(problem), tmp_path / "model.xml", export(problem, tmp_path / "model.xml")


def run(path):
    """The time, the input's angle, the effort and the tracer's place at each step."""
    comment, rows = path.read_text(encoding="utf-8").split("-->")[0], []
    script = textwrap.dedent(comment[comment.index("      import mujoco") :])
    exec(script, {"path": str(path), "print": lambda *row: rows.append(row)})
    time, angle, effort, x, y, z = np.transpose(rows)
    assert np.abs(y).max() < 1e-12
    return time, angle, effort, x + 1j * z


def metres(design):
    return {"mm": 1e-3, "in": 0.0254}[design.unit]


def assert_follows(design, angle, tracer):
    whole = np.sign(design.input_turn) * 360 if design.is_crank else design.input_turn
    assert np.degrees(angle[[0, -1]]) == pytest.approx([0, whole], abs=2e-3 * abs(whole))
    assert np.abs(tracer / metres(design) - design.machine.move(angle).tracer).max() < 1e-4 * design.size


def assert_agrees(design, path, along=lambda angle: 1):
    time, angle, effort, tracer = run(path)
    assert_follows(design, angle, tracer)
    forces = design.forces(721)
    ours = forces.drive * (metres(design) if forces.driven_by == "torque" else 1)
    at = (np.degrees(np.abs(angle)), forces.turn) if forces.time is None else (time, forces.time)
    errors = effort * along(angle) - np.interp(*at, ours)
    assert np.abs(errors[len(time) // 100 :]).max() < 0.02 * np.abs(ours).max()


@pytest.mark.parametrize("case", CASES)
def test_mujoco_finds_our_effort_and_path(tmp_path, case):
    design, path, _ = exported(tmp_path, CASES[case])
    assert_agrees(design, path)


@pytest.mark.parametrize("kinds", [*zip(DYADS, DYADS[::-1], strict=True), ("RRP", "RPP")], ids="-".join)
def test_every_kind_of_dyad_on_another(tmp_path, kinds):
    table = random_table(np.random.default_rng(3), kinds, crank=True, least_angle=30)
    design, path, _ = exported(tmp_path, {"drive": "crank", "linkage": table, "load": HEAVY | {"speed": 200}})
    assert_agrees(design, path)


def test_three_bodies_on_a_pin_with_awkward_names(tmp_path):
    points = {"a": [0, 0], "b": [110, -5], "c": [-90, 10], "pin": [12, 28], "d": [118, 85], "tracer": [-80, 95]}
    bodies = {"ground": ["a", "b", "c"], "input": ["a", "pin"], "world": ["pin", "d"], "x---y": ["b", "d"]}
    bodies |= {"rod": ["pin", "tracer"], "arm": ["c", "tracer"]}
    name, linkage = 'a <b> & "c" --> ü', {"input_turn": 40, "points": points, "bodies": bodies}
    design, path, _ = exported(tmp_path, {"name": name, "linkage": linkage, "load": {"mass": 1}})
    assert ET.parse(path).getroot().get("model") == name
    model = mujoco.MjModel.from_xml_path(str(path))
    assert {model.body(n).name for n in range(model.nbody)} == {*bodies, "world body"}
    assert {model.joint(n).name for n in range(model.njnt)} == {"a", "b", "c", "pin", "pin/rod"}
    assert {model.site(n).name for n in range(model.nsite)} > set(points)
    assert_agrees(design, path)


def test_a_guide_is_pushed_along_its_chord(tmp_path):
    design, path, warnings = exported(tmp_path, {"drive": "tracer", "linkage": FOUR_BAR, "load": HEAVY})
    chord = np.sign(np.diff(design.poses(2).tracer))
    assert_agrees(
        design, path, lambda angle: (np.sign(design.machine.move(angle).velocities.of("tracer")) / chord).real
    )
    assert ["off the tracer's path" in each for each in warnings] == [True]


def test_a_guide_that_no_push_could_drive_has_a_motor(tmp_path):
    from_dead_centre = SLIDER_CRANK | {"points": SLIDER_CRANK["points"] | {"crank_pin": [30, 0.3]}}
    design, path, warnings = exported(tmp_path, {"drive": "tracer", "linkage": from_dead_centre})
    assert "a motor drives the input" in warnings[-1]
    assert_follows(design, *run(path)[1::2])


@pytest.mark.parametrize("kind", MACHINES)
def test_a_design_without_a_load_moves_on_nominal_masses(tmp_path, kind):
    subject, problem, tracks = sample_machine(kind)
    warnings = export(subject, tmp_path / "model.xml", problem)
    assert any("nominal 0.05 kg each" in each for each in warnings)
    tracer = 1000 * run(tmp_path / "model.xml")[3]
    assert np.abs(tracks["tracer"][:, None] - tracer).min(axis=1).max() < 0.2


def test_masses_are_those_given(tmp_path):
    _, path, warnings = exported(tmp_path, CASES["masses"])
    model = mujoco.MjModel.from_xml_path(str(path))
    assert [model.body(name).mass[0] for name in MASSES] == pytest.approx([3, 0.8, 0.3])
    assert model.body("coupler").inertia[1] == pytest.approx((1500 + 0.15 * (20**2 + 40**2)) * 1e-6)
    assert [each.endswith("kg·m²: follower.") for each in warnings] == [True]


def test_it_stays_at_the_start_until_it_is_run_and_stops_at_the_end(tmp_path):
    _, path, warnings = exported(tmp_path, CASES["timed actuator"])
    model = mujoco.MjModel.from_xml_path(str(path))
    data, steps = mujoco.MjData(model), round(0.25 / model.opt.timestep)
    mujoco.mj_step(model, data, steps)
    assert np.degrees(data.joint("ground_a").qpos) == pytest.approx(0, abs=0.02)
    mujoco.mj_resetDataKeyframe(model, data, model.key("run").id)
    mujoco.mj_step(model, data, 2 * steps)
    assert np.degrees(data.joint("ground_a").qpos) == pytest.approx(60, abs=0.1)
    assert warnings == ()


@pytest.mark.parametrize(("during", "warned"), [("stroke", True), ("motion", False)])
def test_a_force_on_the_stroke_alone_is_warned_of(tmp_path, during, warned):
    load = HEAVY | {"force": [3, -4], "force_during": during}
    _, _, warnings = exported(tmp_path, {"drive": "crank", "linkage": FOUR_BAR, "load": load})
    assert any('"load" to -5 after 60°' in each for each in warnings) == warned


def test_a_change_point_is_warned_of(tmp_path):
    parallelogram = FOUR_BAR | {"pin_b": [122, 33]}
    _, _, warnings = exported(tmp_path, {"drive": "crank", "linkage": parallelogram})
    assert "change point" in warnings[-1]


def test_it_replaces_only_its_own_file(tmp_path):
    _, path, _ = exported(tmp_path, CASES["crank"])
    exported(tmp_path, CASES["slide"])
    path.write_text("<mujoco/>")
    with pytest.raises(InputError, match="force"):
        exported(tmp_path, CASES["crank"])
    assert path.read_text() == "<mujoco/>"


def test_the_command_needs_no_mujoco(tmp_path):
    source = tmp_path / "arm.toml"
    source.write_text("[linkage]\n" + "".join(f"{key} = {value}\n" for key, value in FOUR_BAR.items()))
    script = "import runpy, sys; sys.modules['mujoco'] = None; runpy.run_module('optimiser', run_name='__main__')"
    command = [sys.executable, "-c", script, "export", source, "--to", tmp_path / "arm.xml"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Warning: MuJoCo needs a mass for every body" in done.stderr
    assert mujoco.MjModel.from_xml_path(str(tmp_path / "arm.xml")).neq == 1
