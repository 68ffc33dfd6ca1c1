"""A pipeline's measures of the whole motion, and slow ones that have a budget of calls."""

import numpy as np
import pytest
from plain_checks import hurried
from plain_measures import held_loads, trace

import optimiser
from objectives import Conditions, measure_stroke
from optimiser import InputError, Interrupted, NoDesignError, custom_measure

GUIDE = {"stroke": 100, "deviation": 0.1, "transmission": 30}
CRANK = {"drive": "crank", "targets": {"stroke": 60, "deviation": 0.5}}


def reach(poses):
    return np.hypot(poses.pin_a.imag, poses.pin_b.imag).mean(axis=-1) + np.abs(
        poses.ground_a[:, 0] - poses.ground_b[:, 0]
    )


def counted(function, budget, **keywords):
    """The measure, and the number of designs in each of its calls."""
    calls = []

    def noting(poses):
        calls.append(len(poses.tracer))
        return function(poses)

    return custom_measure("own", noting, budget=budget, dimension="length", **keywords), calls


def assert_truly_measured(*designs):
    for design in designs:
        poses = design.machine[None].move(np.radians(design.input_turn) * (1 - np.cos(np.linspace(0, np.pi, 1537))) / 2)
        assert design.measures["own"] == pytest.approx(reach(poses)[0], rel=1e-9)


@pytest.mark.parametrize(("drive", "unit"), [("crank", "mm"), ("rocker", "m")])
def test_the_whole_motion_comes_at_even_steps_with_true_rates_and_forces(drive, unit):
    seen = []

    def torque(motion):
        seen.append(motion)
        return np.abs(motion.forces.drive)

    load = {"force": [3, -20], "link_weight": 0.01}
    problem = CRANK | {"drive": drive, "unit": unit, "load": load, "objectives": ["own"]}
    own = custom_measure("own", torque, steps=24, dimension="torque")
    design = optimiser.solve(hurried(problem), measures=[own]).pick()
    assert design.measures["own"] == pytest.approx(design.measures["torque"], rel=0.1)
    measure_stroke(design.machine, design.input_turn, Conditions(drive, load=design.load), [own])
    motion, sense = seen[-1], np.sign(design.input_turn)
    turns = sense * np.arange(24) * 15 if drive == "crank" else np.linspace(0, design.input_turn, 24)
    before, now, after = (np.array(trace(design.linkage, turns + sense * step)) @ [1, 1j] for step in (-0.01, 0, 0.01))
    assert motion.turn[0] == pytest.approx(np.abs(turns))
    assert motion.on_stroke[0].tolist() == (np.abs(turns) <= abs(design.input_turn)).tolist()
    for index, point in enumerate(("pin_a", "pin_b", "tracer")):
        assert getattr(motion, point)[0] == pytest.approx(now[index])
        assert motion.velocity(point)[0] == pytest.approx((after - before)[index] / 0.02, abs=1e-5)
        assert motion.acceleration(point)[0] == pytest.approx((after + before - 2 * now)[index] / 1e-4, abs=1e-5)
    assert np.exp(1j * np.radians(motion.angle("coupler")[0])) == pytest.approx(np.sign(now[1] - now[0]))
    spin = np.angle((after[1] - after[0]) / (before[1] - before[0]), deg=True) / 0.02
    assert motion.angular_velocity("coupler")[0] == pytest.approx(spin, abs=1e-5)
    torques, pins = held_loads(design.linkage, turns, load["force"], load["link_weight"])
    assert motion.forces.drive[0] == pytest.approx(sense * torques)
    assert np.abs(motion.forces.joints["pin_b"][0]) == pytest.approx(pins[:, 2])
    assert design.measures["own"] == pytest.approx(np.abs(torques).max())


def test_a_measure_of_rates_is_made_as_small_as_the_built_in_one():
    """Most random linkages cannot turn, and their boundless rates once made every true figure look like nothing."""
    load = {"mass": 1, "speed": 60}
    problem = {"drive": "crank", "load": load, "targets": {"stroke": 80, "deviation": 0.4, "size": 130}}
    own = custom_measure("own", lambda motion: np.abs(motion.acceleration()) * 360**2 / 1000, steps=120)
    ours, theirs = (
        optimiser.solve(hurried(problem | {"objectives": [name]}), measures=[own]).pick().measures["acceleration"]
        for name in ("acceleration", "own")
    )
    assert theirs < 1.1 * ours


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda motion: motion.forces.drive, r"give the problem a \[load\]"), (lambda it: it.angle("rod"), "use one of")],
)
def test_what_a_motion_lacks_is_named(function, words):
    with pytest.raises(InputError, match=words):
        optimiser.solve(hurried(CRANK), measures=[custom_measure("own", function, steps=9)])


@pytest.mark.parametrize("keywords", [{"steps": 1}, {"steps": 2.5}, {"budget": 3}, {"budget": "many"}])
def test_a_count_that_makes_no_sense_is_refused(keywords):
    with pytest.raises(InputError, match="give a whole number from"):
        custom_measure("own", reach, **keywords)


def test_a_slow_objective_comes_near_what_it_reaches_with_no_budget():
    problem = hurried({"objectives": ["own"], "targets": GUIDE})
    own, calls = counted(reach, 150)
    front = optimiser.solve(problem, measures=[own])
    assert set(calls) == {1}
    assert 100 < len(calls) <= 150
    assert_truly_measured(*front, *front.alternatives)
    free = optimiser.solve(problem, measures=[custom_measure("own", reach)]).pick()
    assert front.pick().measures["own"] <= 1.05 * free.measures["own"]


def test_the_result_is_the_same_on_any_workers_and_is_saved(tmp_path):
    problem, own = {"objectives": ["own", "size"], "targets": GUIDE}, custom_measure("own", reach, budget=50)
    alone, shared = (optimiser.solve(hurried(problem, workers=count), measures=[own]) for count in (1, 2))
    assert alone.table.equals(shared.table)
    assert_truly_measured(*alone)
    alone.save(tmp_path)
    assert optimiser.load(tmp_path).table.equals(alone.table)


def test_a_slow_target_is_truly_met_by_the_front_and_the_recommended_design():
    own, calls = counted(reach, 100)
    front = optimiser.solve(hurried({"targets": {"stroke": 100, "deviation": 0.2, "own": 110}}), measures=[own])
    assert len(calls) <= 100
    assert_truly_measured(*front, front.recommendation)
    assert max(each.measures["own"] for each in (*front, front.recommendation)) <= 110


def test_a_slow_measure_that_is_only_reported_thins_the_front_to_its_budget():
    own, calls = counted(reach, 20)
    linkage = {"ground": 80, "input": 40, "coupler": 100, "follower": 100, "along": 200}
    front = optimiser.solve(hurried({"targets": GUIDE, "linkage": linkage}), measures=[own])
    assert 10 < len(front) < len(calls) <= 20
    assert_truly_measured(*front, front.recommendation, front.existing)


def test_a_design_for_which_it_fails_is_never_reported():
    own, _ = counted(lambda poses: np.where(poses.ground_a[:, 0].imag > 0, np.nan, reach(poses)), 50)
    front = optimiser.solve(hurried({"objectives": ["own"], "targets": GUIDE}), measures=[own])
    assert all(each.linkage.ground_a.imag <= 0 for each in (*front, *front.alternatives))


@pytest.mark.parametrize(("targets", "name"), [({"own": 1}, "own"), ({"size": 10}, "size")])
def test_what_cannot_be_met_is_named(targets, name):
    own, calls = counted(reach, 40)
    with pytest.raises(NoDesignError) as caught:
        optimiser.solve(hurried({"objectives": ["own"], "targets": GUIDE | targets}), measures=[own])
    front = caught.value.front
    assert any(name in each.needs for each in front.obstacles)
    assert len(calls) <= 40
    assert_truly_measured(*front.misses)


def test_an_interrupt_keeps_only_what_was_truly_measured():
    def stop(stage, fraction):
        if stage == "learning your measure":
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        optimiser.solve(
            hurried({"objectives": ["own"], "targets": GUIDE}), measures=[counted(reach, 60)[0]], progress=stop
        )
    assert len(caught.value.front) == 1
    assert_truly_measured(*caught.value.front, *caught.value.front.alternatives)


def test_pymoo_refuses_a_budget():
    with pytest.raises(InputError, match="for every member"):
        optimiser.PymooProblem({"targets": GUIDE}, measures=[custom_measure("own", reach, budget=50)])
