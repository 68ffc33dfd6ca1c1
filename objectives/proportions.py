"""The lengths of a linkage, and its size and proportions."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

import numpy as np

from fourbar.arrays import Indices, Reals, dot
from fourbar.kernel import GROUND, INPUT, Body, Machine, Slide, Topology
from fourbar.mechanism import OVERRUN
from objectives.sampling import peaks, spread
from objectives.strokes import Strokes


def size(strokes: Strokes) -> Reals:
    travel = sum(_travel(strokes, each).max(axis=-1) for each in strokes.poses.topology.slides)
    return np.asarray(strokes.machine.scale + travel / 5)[:, None]


def slide(strokes: Strokes) -> Reals:
    return np.hstack([_travel(strokes, each) for each in strokes.poses.topology.slides])


def _travel(strokes: Strokes, slide: Slide) -> Reals:
    return spread(strokes.while_moving.slid(slide), windows=2)


def link_ratio(strokes: Strokes) -> Reals:
    """Every length that may be the longest, over every other that may be the shortest."""
    topology, ratios = strokes.poses.topology, [bar_ratios(strokes.machine)]
    for point, body in topology.slides:  # A slide's nearest approach to a joint of its slot's body may be the shortest.
        poses = strokes.while_moving
        for joint in (joint for joint in topology.body(body).points if joint in topology.joints):
            gap = poses[point] - poses[joint]
            ratios.append(_parts(strokes.machine).T / np.sqrt(np.maximum(-peaks(-dot(gap, gap), windows=1), 1e-300)))
    return np.hstack(ratios) if ratios[1:] else ratios[0]


def hole_spacing(strokes: Strokes) -> Reals:
    topology = strokes.whole.topology
    holes = ((body, point) for body in topology.bodies for point in body.points if point in topology.joints)
    return np.hstack([each for body, point in holes for each in _from_hole(strokes, body, point, later=True)])


def motor_spacing(strokes: Strokes) -> Reals:
    topology = strokes.whole.topology
    return np.hstack(list(_from_hole(strokes, topology.body(GROUND), topology.body(INPUT).points[0], later=False)))


def _from_hole(strokes: Strokes, body: Body, point: str, later: bool) -> Iterator[Reals]:
    """To each of that body's slots, and to its other joints, or only those that come `later`."""
    whole = strokes.whole
    others = body.points[body.points.index(point) if later else 0 :]
    yield from (whole.span(point, other) for other in others if other != point and other in whole.topology.joints)
    for slot in body.slots:  # It runs on past its pin.
        poses = strokes.whole_motion
        yield -peaks(-np.abs(poses[slot.point] - poses[point]), windows=1) - OVERRUN * size(strokes)


def bar_ratios(machine: Machine) -> Reals:
    """Those of them that leave its slides aside."""
    parts, (_, longer, shorter) = _parts(machine), _compared(machine.topology)
    return np.asarray((parts[longer] / parts[shorter]).T)


def _parts(machine: Machine) -> Reals:
    """With the axes reversed, so that designs stay side by side in memory."""
    return np.tensordot(_compared(machine.topology)[0].T, machine.spans.T, 1)


@cache
def _compared(topology: Topology) -> tuple[Reals, Indices, Indices]:
    """The weights of the spans in each distance between joints, and then each mean arm; and the pairs of those."""
    spans, joints = topology.spans, set(topology.joints)
    between = [{pair: 1.0} for body in topology.bodies for pair in combinations(body.points, 2) if set(pair) <= joints]
    arms = [
        dict.fromkeys(((end, point) for end in ends), 1 / len(ends))
        for body in topology.bodies
        for index, point in enumerate(body.points)
        if (ends := body.points[: min(index, 2)]) and point not in joints
    ]
    weights = np.array([[part.get(span, 0.0) for part in (*between, *arms)] for span in spans])
    pairs = [(one, other) for one in range(weights.shape[1]) for other in range(len(between)) if one != other]
    longer, shorter = np.array(pairs or [(0, 0)]).T
    return weights, longer, shorter


def level_size(strokes: Strokes) -> Reals:
    """Each added bar is one of the four-bar's links, times an arm over the coupler."""
    ground, crank, coupler, follower, arm_a, arm_b = strokes.lengths.T[..., None]
    added = (crank * (arm_a + arm_b) / 2 + (follower + ground) * arm_a) / coupler
    return np.asarray((5 * size(strokes) + added) / 8)


def level_spacing(strokes: Strokes) -> Reals:
    """The input's three holes make a triangle of the same shape as the coupler's."""
    return strokes.lengths[:, 4:] / strokes.lengths[:, 2:3]


def tracer_place(way: complex, strokes: Strokes) -> Reals:
    """Along the coupler (1), or across it (1j)."""
    start = strokes.machine.start
    return dot(start["tracer"] - start["pin_a"], way * np.sign(start["pin_b"] - start["pin_a"]))


def length(ends: tuple[str, str], strokes: Strokes) -> Reals:
    return strokes.machine.span(*ends)
