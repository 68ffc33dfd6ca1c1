"""Sliders and six-bars that are grown from four-bars, so that each dyad closes all the way."""

import numpy as np

from fourbar import motion
from fourbar.arrays import Flags, Points, Reals
from fourbar.kernel import GROUND, Machine, Poses, Topology
from fourbar.topologies import FOUR_BAR, SLIDER_CRANK, SWINGING_BLOCK
from fourbar.triangles import close_dyad
from objectives.goals.stretches import free_turn
from optimiser.search.model.formulation import Model
from optimiser.search.seeds.random_links import random_links

_POSES = 13  # over the motion
_TRANSMISSION_SLACK = 0.7  # of the limit: settling mends that much
_PIN_SPREAD = 0.8  # of the four-bar's size: how far from its body's bar a further pin is drawn
_IN_LINE = 0.5  # the share of slots that pass through the crank's pin, or its pivot
_DYAD_TRIES, _REGROWN = 8, 4
_LEAST_SHARE = 0.1  # of the turn that the input is free to make


def random_machines(model: Model, turn: Reals, rng: np.random.Generator) -> tuple[Points, Reals]:
    """For about as many as there are of these turns, shapes at the start of each. A turn that is NaN is drawn too."""
    count = len(turn)
    dimensions = np.hstack([random_links(model, count, rng), rng.normal(size=(count, 2))])
    joints = motion.assembled(dimensions, rng.uniform(-np.pi, np.pi, count), rng.choice([-1.0, 1.0], count))
    sense = np.where(np.isnan(turn), rng.choice([-1, 1], count), np.sign(turn))
    free = np.minimum(free_turn(joints, sense[:, None]), 2 * np.pi)
    turn = np.where(np.isnan(turn), sense * free * rng.uniform(_LEAST_SHARE, 1, count), turn)
    if not model.encoding.topology.slides:  # Its loop is kept, and most are unsound.
        sound = _sound(model, Machine(FOUR_BAR, joints, smooth=False), turn)
        joints, turn = joints[sound], turn[sound]
    return _grown(model, joints, turn, rng, keeping_curve=False)


def regrown(model: Model, source: Model, rows: Reals, rng: np.random.Generator) -> Reals:
    """Rows that draw much the same curves as these four-bars of the `source`, each grown in a few ways."""
    if not len(rows):
        return np.empty((0, model.width))
    rows = rows.repeat(1 if model.encoding.topology.slides else _REGROWN, axis=0)
    with np.errstate(all="ignore"):
        strokes = source.layout.strokes(rows, 3, None)
        points, turn = _grown(model, strokes.placed(strokes.joints), strokes.turn, rng, keeping_curve=True)
        return model.rows(points, turn / 2, turn / 2, "four-bar") if len(turn) else np.empty((0, model.width))


def _grown(
    model: Model, four_bars: Points, turn: Reals, rng: np.random.Generator, keeping_curve: bool
) -> tuple[Points, Reals]:
    """Those that come out sound, with their turns. If it can be done, they are `keeping_curve` at least nearly."""
    topology = model.encoding.topology
    if topology == FOUR_BAR:
        return four_bars, turn
    if topology.slides:
        points = _with_slot(topology, four_bars, rng.random(len(turn)) < _IN_LINE * (not keeping_curve))
    else:
        points = _with_dyad(model, four_bars, turn, rng, keeping_curve)
    sound = _sound(model, Machine(topology, points, smooth=False), turn)
    return points[sound], turn[sound]


def _moved(model: Model, machines: Machine, turn: Reals) -> Poses:
    whole = np.full(len(turn), 2 * np.pi) if model.conditions.drive == "crank" else turn
    return machines.move(whole[:, None] * np.linspace(0, 1, _POSES))


def _least_angle(model: Model) -> float:
    return float(np.radians(_TRANSMISSION_SLACK * (model.limits["transmission"].min or 0.0)))


def _sound(model: Model, machines: Machine, turn: Reals) -> Flags:
    tracks = _moved(model, machines, turn).tracks
    cosines = [np.abs(dyad.cosine(machines.start, tracks)).max(axis=-1) for dyad in machines.topology.dyads]
    return np.asarray(np.max(cosines, axis=0) < np.cos(_least_angle(model)))


def _with_slot(topology: Topology, four_bars: Points, in_line: Flags) -> Points:
    """In place of the follower, and square to it, unless it is `in_line`."""
    ground_a, pin_a, pin_b, ground_b, tracer = four_bars.T
    square = 1j * (pin_b - ground_b)
    if topology == SLIDER_CRANK:
        return np.stack([ground_a, pin_a, pin_b, tracer, pin_b + np.where(in_line, pin_b - ground_a, square)], -1)
    assert topology == SWINGING_BLOCK
    return np.stack([ground_a, pin_a, ground_b, tracer, ground_b + np.where(in_line, ground_b - pin_a, square)], -1)


def _with_dyad(model: Model, four_bars: Points, turn: Reals, rng: np.random.Generator, keeping_curve: bool) -> Points:
    """Of a few between random pins, the best proportioned. Its lengths give two random angles at its extremes."""
    topology, shape = model.encoding.topology, (len(turn), _DYAD_TRIES, 1)
    loop = Machine(FOUR_BAR, four_bars[:, None], smooth=False)
    poses = _moved(model, loop[:, 0], turn).mapped(lambda track: track[:, None])
    pins, tracks = [], []
    for pin in ("pin_c", "pin_e"):
        host = topology.body(topology.carriers[pin])
        tail, head = (loop.start[end] for end in host.bar)
        scatter = _PIN_SPREAD * loop.scale[..., None] * (rng.normal(size=(*shape, 2)) @ [1, 1j])
        on_tracer = keeping_curve and (pin, host.name) == ("pin_c", "coupler")
        pins.append(loop.start["tracer"] + 0 * scatter if on_tracer else (tail + head) / 2 + scatter)
        tracks.append(
            pins[-1] if host.name == GROUND else poses.carried(host.name, loop.poses.local(host.name, pins[-1]))
        )
    squares = np.abs(tracks[0] - tracks[1]) ** 2
    nearest, furthest = squares.min(axis=-1, keepdims=True), squares.max(axis=-1, keepdims=True)
    least = max(_least_angle(model), np.radians(20))
    closed, opened = np.cos(np.sort(rng.uniform(least, np.pi - least, (2, *shape)), axis=0))
    product = (furthest - nearest) / (closed - opened)  # twice that of its two lengths, by the law of cosines
    total, difference = np.sqrt(nearest + product * (closed + 1)), np.sqrt(nearest + product * (closed - 1))
    difference *= rng.choice([-1, 1], shape)
    pin_d = close_dyad(pins[0], pins[1], (total + difference) / 2, (total - difference) / 2, rng.choice([-1, 1], shape))
    tracer = pins[0] if keeping_curve else pin_d
    options = np.concatenate(
        [np.broadcast_to(loop.points[..., :4], (*shape[:2], 4)), tracer, pins[0], pin_d, pins[1]], -1
    )
    ratios = np.maximum(model.encoding.link_ratio(options), model.max_link_ratio)
    return np.asarray(options[np.arange(len(turn)), np.nan_to_num(ratios, nan=np.inf).argmin(axis=-1)])
