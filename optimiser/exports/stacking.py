"""Which layer each plate goes in, so that nothing collides.

Two plates share a layer only if they never touch, and a pin passes a layer only if nothing there touches it or its
spacer. That also keeps pins, spacers and heads off each other, as each lies within the outlines of its own plates.
Where no order works, a body is made of like plates with others between, each of which takes some of its joints: a link
of two, tied together by one of its own pins, and the ground of any number, tied by posts.
A strut is a body too, but is never split, and has a layer to itself, as its real width is not known.
A shaft is a pin that has reached its motor before any plate is laid, so nothing behind its own plates may cover it.

Plates are laid from the back, one at a time. Of the piles that leave the same still to do, only the best goes on. That
is a full search for a four-bar or a six-bar. A larger linkage has too many piles, and the most promising go on.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from typing import NamedTuple

from fourbar.kernel import INPUT
from fourbar.mechanism import Body, Mechanism
from optimiser.exports.sizes import POSTS, Sizes
from optimiser.exports.sweeps import BEARINGS, Sweeps, bracket

_MOTOR = "the motor"  # as a body, with a name that no user's has
_SPARE_PLATES = (0, 2, 8)  # the most beyond one a body, in each search in turn
_EFFORT = 30_000  # over the square of the number of bodies: how many piles of a kind go on
_HOLES_PER_LAYER = 8  # in ranking piles: with fewer the stacks are deeper, and with more they have more plates


@dataclass(frozen=True)
class Leaf:
    """One plate of a body."""

    body: Body
    ties: tuple[str, ...] = ()
    """The pins that hold it to the body's other plates."""
    joints: tuple[str, ...] = ()
    """All those whose pins it takes."""
    layer: int = 0
    """From the back."""


class Stack(NamedTuple):
    leaves: tuple[Leaf, ...]
    """In the order of the bodies."""
    bracket: int | None = None
    """Where the ground lies between moving links, the bearing in degrees along which a bracket can reach it."""


class _Plate(NamedTuple):
    """One that may be laid. A set of holes is a number, with a bit for each body at each of its joints."""

    leaf: Leaf
    first: bool
    last: bool
    """Of its body's."""
    holes: int
    pins: tuple[int, ...]
    """All the holes of each of its pins."""
    tie: int
    """Those of the pin that ties it to a later plate."""
    covers: int
    """Those of the other pins that it would be in the way of."""
    touches: int
    """Those of the bodies that it cannot share a layer with. The posts' hole stands for a ground that has them."""


class _Pile(NamedTuple):
    """All about the plates laid so far that bears on the rest, as sets of holes."""

    finished: int = 0
    """Of the bodies that have all their plates."""
    reached: int = 0
    """Those that are laid, and that a pin can still reach from the front."""
    pinned: int = 0
    """Of the pins that have reached all theirs."""
    tying: int = 0
    """Those whose pins must go on to a later plate of the same body."""
    spent: int = 0
    """Of the pins that are ties. One that tied two bodies would lock them together."""
    top: int = 0
    """Of the plates in the layer that is being filled."""
    ways: int = -1
    """A bit for each bearing that is clear for a bracket; negative if the ground needs none."""

    @property
    def waiting(self) -> int:
        """Those that nothing may cover."""
        return self.finished & ~self.pinned | self.tying


class _Record(NamedTuple):
    """The less, the better: few layers; a ground alone at the back, to bolt down; short pins; the output in front."""

    layers: int = 0
    behind_ground: int = 0
    beside_ground: int = 0
    pin_lengths: int = 0
    before_output: int = 0
    laid: tuple[tuple[int, int], ...] = ()
    """The number of each plate, and its layer."""


def stacked(mechanism: Mechanism, sweeps: Sweeps, sizes: Sizes, bolted: bool) -> Stack | None:
    """The fewest plates, then the fewest layers, with a ground that can be held. A four-bar always has one.

    A ground that is `bolted` to anything is alone at the back. A motor's shaft is short, so the input is next
    if it can be.
    """
    search = _Search(mechanism, sweeps, sizes.axle, bolted)
    tries = product((True, False) if sizes.motor else (False,), _SPARE_PLATES)
    return next(filter(None, (search.best(spare, short) for short, spare in tries)), None)


class _Search:
    def __init__(self, mechanism: Mechanism, sweeps: Sweeps, axle: str | None, bolted: bool) -> None:
        self._mechanism, self._sweeps, self._clear = mechanism, sweeps, cache(self._clear_ways)
        self._axle, self._bolted = axle, bolted
        self._joints = mechanism.joints | {POSTS[0]: (mechanism.ground.name,)}
        self._joints |= {axle: (*self._joints[axle], _MOTOR)} if axle else {}
        holes = [(body, joint) for joint, bodies in self._joints.items() for body in bodies]
        self._holes = defaultdict[str, int](int)
        self._pins = defaultdict[str, int](int)
        for number, (body, joint) in enumerate(holes):
            self._holes[body] |= 1 << number
            self._pins[joint] |= 1 << number
        self._plates = [plate for body in mechanism.bodies for plate in self._plates_of(body)]

    def best(self, most_spare: int, short_shaft: bool) -> Stack | None:
        everything, bodies, ground = sum(self._pins.values()), len(self._mechanism.bodies), self._plates[0].holes
        # Piles compete only with those that have as many spare plates, and are alike in whether they began with
        # the ground. That opens many pins at once, so it would otherwise always be put off.
        piles = {(0, True): {_Pile(self._holes[_MOTOR], self._holes[_MOTOR]): _Record()}}
        while piles:
            grown = defaultdict[tuple[int, bool], dict[_Pile, _Record]](dict)
            for (spare, _), alike in piles.items():
                ranked = sorted(alike.items(), key=lambda it: _promise(*it))
                for before in ranked[: _EFFORT // bodies**2]:
                    for plate, pile, record in self._grown(*before, spare < most_spare):
                        if short_shaft and record.layers > 2 and not before[0].pinned & self._holes[_MOTOR]:
                            continue
                        rivals = grown[spare + (not plate.last), self._plates[record.laid[0][0]].holes == ground]
                        rivals[pile] = min(record, rivals.get(pile, record))
            piles = grown
            if done := [
                (it, pile) for each in piles.values() for pile, it in each.items() if pile.finished == everything
            ]:
                record, pile = min(done)
                bearings = (way for number, way in enumerate(BEARINGS) if pile.ways >> number & 1)
                return Stack(self._leaves(record.laid), next(bearings) if pile.ways > 0 else None)
        return None

    def _grown(self, pile: _Pile, record: _Record, may_split: bool) -> Iterator[tuple[_Plate, _Pile, _Record]]:
        """With each plate that can go on next."""
        waiting, ground = pile.waiting, self._plates[0].holes
        for number, plate in enumerate(self._plates):
            holes = plate.holes
            if plate.covers & waiting or holes & pile.finished or plate.first == bool(holes & pile.tying):
                continue
            if not (plate.last or may_split) or plate.tie & pile.spent:
                continue
            if self._bolted and not (record.laid or holes & ground):
                continue
            reached = pile.reached & ~plate.covers | pile.pinned | holes
            pinned = pile.pinned | sum(pin for pin in plate.pins if reached & pin == pin)
            if not plate.last and not holes & ~pinned:
                continue
            (layers, behind, beside, lengths, before_output, laid), top, ways = record, pile.top, pile.ways
            # The ground is the first in its layer.
            if plate.touches & top or holes & ground or not top or (self._bolted and len(laid) == 1):
                passing = pile.reached & ~pile.pinned | pile.tying
                pins = [joint for joint, pin in self._pins.items() if pin & passing]
                layers, lengths, top = layers + 1, lengths + len(pins), 0
                before_output += bool(pile.finished & self._plates[-1].holes)
                if holes & ground and plate.first:
                    behind = layers - 1
                    if behind and plate.last:
                        ways = self._clear(*((joint,) for joint in pins if not self._pins[joint] & ground))
            elif top & ground:
                beside += layers == behind + 1
                ways &= self._clear(plate.leaf.body.fixed_points) if ways > 0 else ways
            if ways:
                finished = pile.finished | holes * plate.last
                tying = pile.tying & ~holes if plate.last else pile.tying | plate.tie & holes
                top |= holes if plate.leaf.ties == POSTS else holes & ~self._pins[POSTS[0]]
                yield (
                    plate,
                    _Pile(finished, reached, pinned, tying, pile.spent | plate.tie, top, ways),
                    _Record(layers, behind, beside, lengths, before_output, (*laid, (number, layers - 1))),
                )

    def _plates_of(self, body: Body) -> Iterator[_Plate]:
        """As one plate, and as each of several."""
        own = [joint for joint, bodies in self._joints.items() if body.name in bodies]
        own = [joint for joint in own if joint != self._axle or body.name == INPUT]  # A shaft is fixed in no other.
        yield self._plate(Leaf(body), True, True)
        if body is self._mechanism.ground:
            posted = Leaf(_with_posts(body), POSTS)
            yield from (self._plate(posted, *place) for place in ((True, False), (False, False), (False, True)))
        elif not body.bought:
            yield from (self._plate(Leaf(body, (joint,)), True, False) for joint in own if joint in body.points)
            yield self._plate(Leaf(body), False, True)

    def _plate(self, leaf: Leaf, first: bool, last: bool) -> _Plate:
        mechanism, holes, shape = self._mechanism, self._holes[leaf.body.name], leaf.body.fixed_points
        pins = tuple(pin for pin in self._pins.values() if pin & holes)
        covers = sum(self._pins[joint] for joint in mechanism.joints if self._sweeps.touch(shape, (joint,)))
        posts = self._pins[POSTS[0]]
        touches = sum(
            self._holes[it.name]
            for it in mechanism.bodies
            if leaf.body.bought or it.bought or self._sweeps.touch(shape, it.fixed_points)
        )
        touches = touches & ~posts | posts * self._sweeps.touch(shape, _with_posts(mechanism.ground).fixed_points)
        tie = self._pins[leaf.ties[0]] if first and not last else 0
        return _Plate(leaf, first, last, holes, pins, tie, covers & ~sum(pins), touches)

    def _clear_ways(self, *shapes: tuple[str, ...]) -> int:
        """Links may go right round the ground, and leave none."""
        blocked = (any(self._sweeps.touch(bracket(way), shape) for shape in shapes) for way in BEARINGS)
        return sum(1 << number for number, hit in enumerate(blocked) if not hit)

    def _leaves(self, laid: Sequence[tuple[int, int]]) -> tuple[Leaf, ...]:
        """Each pin goes through the first run of plates that has all its bodies, and on to any that it ties."""
        plates = [self._plates[number] for number, _ in laid]
        ties = {plate.leaf.body.name: plate.leaf.ties for plate in plates if plate.first}
        leaves = [replace(self._plates[number].leaf, layer=layer) for number, layer in laid]
        leaves = [replace(leaf, ties=ties[leaf.body.name]) for leaf in leaves]
        for joint, bodies in (self._mechanism.joints | dict.fromkeys(POSTS, ())).items():
            run: dict[str, int] = {}
            for index, plate in enumerate(plates):
                if len(run) < len(bodies) and plate.covers & self._pins[joint]:
                    run = {}
                elif len(run) < len(bodies) and plate.leaf.body.name in bodies:
                    run[plate.leaf.body.name] = index
            ends = [*run.values(), *(index for index, leaf in enumerate(leaves) if joint in leaf.ties)]
            for index in range(min(ends, default=0), max(ends, default=-1) + 1):
                if leaves[index].body.name in bodies or joint in leaves[index].ties:
                    leaves[index] = replace(leaves[index], joints=(*leaves[index].joints, joint))
        order = [body.name for body in self._mechanism.bodies]
        return tuple(sorted(leaves, key=lambda leaf: order.index(leaf.body.name)))


def _promise(pile: _Pile, record: _Record) -> tuple[int, _Record]:
    """Least for a low pile with few pins in the way of what is to come."""
    return _HOLES_PER_LAYER * record.layers + pile.waiting.bit_count(), record


def _with_posts(ground: Body) -> Body:
    return replace(ground, points=ground.points + POSTS)
