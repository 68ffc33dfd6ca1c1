"""Each kind of dyad, after each other kind: against Newton's method, differences and virtual work."""

import pickle
from functools import cache
from itertools import product

import numpy as np
import pytest
from random_machines import DYADS, plainly_moved, random_table

from fourbar.arrays import cross, dot
from fourbar.kernel import Machine
from fourbar.kernel.passes import Load
from fourbar.topologies import LEVEL
from problems import read_problem

pytestmark = pytest.mark.parametrize("kinds", [*product(DYADS, repeat=2), DYADS[::-1]], ids="-".join)


@cache
def sample(kinds):
    table = random_table(np.random.default_rng([DYADS.index(kind) for kind in kinds]), kinds)
    return table, read_problem({"linkage": table}).machine, np.radians(np.linspace(0, table["input_turn"], 9))


def assert_moved_alike(table, poses, frames, off=None):
    for body, points in table["bodies"].items():
        shift, spin = frames[body]
        for point in points:
            drawn = complex(*table["points"][point]) + (off or {}).get((body, point), 0)
            assert np.abs(poses[point] - shift - spin * drawn).max() < 1e-8


def test_it_moves_as_its_joints_allow(kinds):
    table, machine, turns = sample(kinds)
    poses, frames = machine.move(turns), plainly_moved(table, turns)
    assert sorted(type(dyad).__name__.replace("FourBarLoop", "RRR") for dyad in machine.topology.dyads) == sorted(kinds)
    assert_moved_alike(table, poses, frames)
    for body, (_, spin) in frames.items():
        assert np.abs(np.exp(1j * poses.angle(body)) - spin).max() < 1e-9


def test_a_later_pose_is_the_same_machine_and_a_batch_moves_as_its_members(kinds):
    _, machine, turns = sample(kinds)
    later = machine.turned(turns[4])
    assert later.dimensions == pytest.approx(machine.dimensions, abs=1e-9)
    both = Machine(machine.topology, np.array([machine.points, 2j * later.points.conj()]))
    first, second = both.move(np.array([turns, turns[4] - turns])).tracer
    assert first == pytest.approx(machine.move(turns).tracer)
    assert second == pytest.approx(2j * first.conj())


def test_rates_are_the_differences_of_its_poses(kinds):
    _, machine, turns = sample(kinds)
    step = 1e-4
    before, now, after = (machine.move(turns + each) for each in (-step, 0, step))
    for point in machine.topology.points:
        velocity, acceleration = (after[point] - before[point]) / (2 * step), now.accelerations.of(point)
        assert np.abs(now.velocities.of(point) - velocity).max() < 1e-5 * (1 + np.abs(velocity).max())
        bend = (after[point] - 2 * now[point] + before[point]) / step**2
        assert np.abs(acceleration - bend).max() < 1e-4 * (1 + np.abs(bend).max())
    for body in machine.topology.bodies:
        back, ahead = (np.angle(body.direction(each.tracks) / body.direction(now.tracks)) for each in (before, after))
        assert np.abs(now.velocities.angular(body.name) - (ahead - back) / (2 * step)).max() < 1e-5
        assert np.abs(now.accelerations.angular(body.name) - (ahead + back) / step**2).max() < 1e-3


def test_its_torque_does_the_virtual_work_of_any_loads_and_every_body_balances(kinds):
    _, machine, turns = sample(kinds)
    rng, step, topology = np.random.default_rng(1), 1e-6, machine.topology
    poses, after, before = (machine.move(turns + each) for each in (0, step, -step))
    at_tracer, loads = 3 - 4j, []
    work = dot(np.array(at_tracer), after.tracer - before.tracer)
    for body in topology.bodies[1:]:
        force, couple, point = complex(*rng.normal(size=2)), 50 * rng.normal(), body.points[-1]
        loads += [Load(body.name, poses[point], force), Load(body.name, None, couple)]
        work += dot(np.array(force), after[point] - before[point])
        work += couple * np.angle(body.direction(after.tracks) / body.direction(before.tracks))
    held = poses.held({"tracer": at_tracer}, loads)
    assert held.torque == pytest.approx(-work / (2 * step), rel=1e-5, abs=1e-4)

    holes = held.forces.holes
    for body in topology.bodies[1:]:
        forces = [(poses[point], force) for (name, point), force in holes.items() if name == body.name]
        (_, place, force), (_, _, couple) = (load for load in loads if load.body == body.name)
        forces.append((place, np.array(force)))
        moment = sum(cross(*each) for each in forces) + couple + (held.torque if body.name == "input" else 0)
        assert np.abs(sum(force for _, force in forces)).max() < 1e-8
        assert np.abs(moment).max() < 1e-6
    for point in topology.points:
        on_pin = sum(force for (_, name), force in holes.items() if name == point)
        assert np.abs(on_pin - at_tracer * (point == "tracer")).max() < 1e-8
    for slide in topology.slides:
        assert np.abs(dot(holes[slide.body, slide.point], slide.direction(poses.tracks))).max() < 1e-8


def test_a_build_has_its_holes_moved_and_a_unit_load_tells_what_that_does(kinds):
    table, machine, turns = sample(kinds)
    errors, off = np.random.default_rng(2).uniform(-0.1, 0.1, len(machine.topology.dimensions)), {}
    places, remaining = {name: complex(*xy) for name, xy in table["points"].items()}, iter(errors)
    bodies = {body: points for body, points in table["bodies"].items() if points[1:]}
    bars = {body: np.sign(places[points[1]] - places[points[0]]) for body, points in bodies.items()}
    off |= {(body, points[1]): next(remaining) * bars[body] for body, points in bodies.items()}
    for body, point in ((body, point) for body, points in bodies.items() for point in points[2:]):
        off[body, point] = complex(next(remaining), next(remaining)) * bars[body]
    for point, body in machine.topology.slides:
        off[body, point] = 1j * next(remaining) * np.exp(1j * np.radians(table["slides"][point]["angle"]))
    assert_moved_alike(table, machine.built(errors).move(turns), plainly_moved(table, turns, off), off)

    way, nudges = np.exp(0.7j), 1e-6 * np.eye(len(errors))
    moved = machine.built(nudges).move(turns).tracer - machine.built(-nudges).move(turns).tracer
    assert machine.move(turns).held({"tracer": way}).effects == pytest.approx((moved / way).real / 2e-6, abs=1e-5)


def test_a_worker_is_sent_the_same_topology(kinds):
    machine = sample(kinds)[1]
    copy, level = pickle.loads(pickle.dumps((machine, LEVEL)))
    assert copy == machine
    assert level is LEVEL
