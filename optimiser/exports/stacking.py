"""Which layer each plate goes in, so that nothing collides.

Two plates share a layer only if they never touch, and a pin passes a layer only if nothing there touches it or its
spacer. That also keeps pins, spacers and heads off each other, as each lies within the outlines of its own plates.
Where no order works, a body is made as two like plates with others between, each of which takes some of its joints.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fourbar.arrays import Indices
from fourbar.mechanism import Body, Mechanism
from optimiser.exports.sweeps import BEARINGS, POSTS, Sweeps, bracket


@dataclass(frozen=True)
class Leaf:
    """One plate of a body."""

    body: Body
    joints: tuple[str, ...]
    """Those whose pins it takes."""
    layer: int = 0
    """From the back."""


def whole(mechanism: Mechanism, body: Body) -> Leaf:
    return Leaf(body, tuple(joint for joint, names in mechanism.joints.items() if body.name in names))


def stacked(mechanism: Mechanism, sweeps: Sweeps) -> tuple[Leaf, ...] | None:
    """The fewest plates, then the fewest layers, with a ground that can be held. Only a six-bar may have none."""
    ways = itertools.product(*(_ways_to_make(mechanism, body) for body in mechanism.bodies))
    for count, alike in itertools.groupby(sorted((sum(way, ()) for way in ways), key=len), key=len):
        # What works with shared layers also works with one for each plate, and those orders are far fewer.
        possible = [leaves for leaves in alike if len(_orders(leaves, sweeps, count, sharing=False))]
        for layers in range(2, count + 1):
            found = [
                tuple(replace(leaf, layer=layer) for leaf, layer in zip(leaves, order, strict=True))
                for leaves in possible
                for order in _orders(leaves, sweeps, layers).tolist()
            ]
            for leaves in sorted(found, key=_awkwardness):
                if not is_buried(leaves) or way_out(leaves, sweeps) is not None:
                    return leaves
    return None


def is_buried(leaves: Sequence[Leaf]) -> bool:
    """Whether the ground can be held neither from behind nor by its posts."""
    return leaves[0].layer > 0 and POSTS[0] not in leaves[0].joints


def way_out(leaves: Sequence[Leaf], sweeps: Sweeps) -> int | None:
    """The bearing of a bracket in the ground's own layer that nothing hits. Links may go right round the ground."""
    ground, *others = leaves
    beside = [leaf.body.fixed_points for leaf in others if leaf.layer == ground.layer]
    for joint, joined in _pins(leaves).items():
        layers = [leaves[n].layer for n in joined]
        beside += [(joint,)] * (min(layers) < ground.layer < max(layers) and joint not in ground.joints)
    return next((way for way in BEARINGS if not any(sweeps.touch(bracket(way), shape) for shape in beside)), None)


def _ways_to_make(mechanism: Mechanism, body: Body) -> Iterator[tuple[Leaf, ...]]:
    """As one plate, or as two that are tied together: the ground by posts, and a link by one of its own pins."""
    leaf = whole(mechanism, body)
    yield (leaf,)
    joined = mechanism.joints
    groups = list(dict.fromkeys(tuple(j for j in leaf.joints if joined[j] == joined[joint]) for joint in leaf.joints))
    ties = groups
    if body is mechanism.ground:
        body, ties = replace(body, points=body.points + POSTS), [POSTS]
    for tie in ties:
        shared_out = [group for group in groups if group != tie]
        for count in range(1, len(shared_out)):
            for far in itertools.combinations(shared_out[1:], count):
                near = [group for group in shared_out if group not in far]
                yield Leaf(body, sum(near, tie)), Leaf(body, sum(far, tie))


def _pins(leaves: Sequence[Leaf]) -> dict[str, list[int]]:
    """By joint, which of the leaves its pin joins."""
    joints = dict.fromkeys(joint for leaf in leaves for joint in leaf.joints)
    return {joint: [n for n, leaf in enumerate(leaves) if joint in leaf.joints] for joint in joints}


def _orders(leaves: Sequence[Leaf], sweeps: Sweeps, layers: int, sharing: bool = True) -> Indices:
    """Every sound choice of layers, one to a row. Each rule is applied as soon as its leaves are placed."""
    in_the_way = [
        (n, joined)
        for joint, joined in _pins(leaves).items()
        for n, leaf in enumerate(leaves)
        if n not in joined and sweeps.touch(leaf.body.fixed_points, (joint,))
    ]
    rows = np.empty((1, 0), np.intp)
    for last, leaf in enumerate(leaves):
        rows = np.column_stack([np.repeat(rows, layers, axis=0), np.tile(np.arange(layers), len(rows))])
        rivals = [
            n for n in range(last) if not sharing or sweeps.touch(leaves[n].body.fixed_points, leaf.body.fixed_points)
        ]
        rows = rows[(rows[:, rivals] != rows[:, last:]).all(axis=1)]
        for n, joined in in_the_way:
            if max(n, *joined) == last:
                rows = rows[(rows[:, n] < rows[:, joined].min(axis=1)) | (rows[:, n] > rows[:, joined].max(axis=1))]
    return rows


def _awkwardness(leaves: Sequence[Leaf]) -> tuple[int, ...]:
    """Best is a ground alone at the back, to bolt down; then short pins; then the output in front, to fix things to."""
    layers = [leaf.layer for leaf in leaves]
    spans = sum(max(layers[n] for n in joined) - min(layers[n] for n in joined) for joined in _pins(leaves).values())
    return layers[0], layers.count(layers[0]), spans, -layers[-1]
