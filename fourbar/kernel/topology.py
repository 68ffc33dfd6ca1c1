"""Which bodies a linkage has and how they are joined, and from that the steps that place them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from fourbar.arrays import Indices, Reals
from fourbar.errors import LinkageError
from fourbar.kernel.bodies import GROUND, INPUT, TRACER, Body, Hole, Slide
from fourbar.kernel.passes import Step
from fourbar.kernel.steps import RPP, RPR, RRP, RRR, Dyad, FourBarLoop, Ground, Input

MOST_BODIES, MOST_POINTS = 16, 8  # the second on one body. The work of the gaps, and of stacking the parts, soars.


class Dimension(NamedTuple):
    """What a workshop may get wrong: the place of a hole or a slot in one direction."""

    name: str
    hole: Hole
    line: tuple[str, str]
    """Two points that give its direction."""
    way: complex
    """1 along their line, or 1j square to it."""


@dataclass(frozen=True)
class Topology:
    """A point on two or more bodies is a pin. It is fixed in the first of them, and the others turn on it."""

    points: tuple[str, ...]
    bodies: tuple[Body, ...]
    """The ground is the first."""
    name: str = field(default="linkage", compare=False)

    @classmethod
    def of(
        cls,
        bodies: Mapping[str, Sequence[str]],
        slides: Mapping[str, str] = {},
        points: Sequence[str] = (),
        name: str = "",
    ) -> "Topology":
        """`slides` gives the body in whose slot a point runs. `points` gives the order of the first columns.

        Raises LinkageError unless the input alone moves it, and it comes apart into dyads.
        """
        for needed in (GROUND, INPUT):
            if not bodies.get(needed):
                raise LinkageError(f"no body is called {needed}; name the fixed one ground, and the driven one input")
        named = tuple(dict.fromkeys([*points, *(point for held in bodies.values() for point in held)]))
        if len(bodies) > MOST_BODIES:
            raise LinkageError(f"{len(bodies)} bodies are too many; give at most {MOST_BODIES}, with the ground")
        slots = [Slide(*each) for each in slides.items()]
        made = (
            Body(body, tuple(bodies[body]), tuple(slot for slot in slots if slot.body == body))
            for body in dict.fromkeys([GROUND, *bodies])
        )
        topology = _interned(named, tuple(made), name or f"{len(bodies) + len(slots)}-bar linkage")  # A block is a bar.
        _check_names(topology, slots)
        _check_freedoms(topology)
        _ = topology.steps
        return topology

    def __hash__(self) -> int:
        return hash(self.points)  # quickly, as it is the key of caches in the search's inner loop

    def __reduce__(self) -> tuple[object, ...]:
        return _interned, (self.points, self.bodies, self.name)

    @cached_property
    def slides(self) -> tuple[Slide, ...]:
        return tuple(slide for body in self.bodies for slide in body.slots)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """Of a design: its points, and then the aim of each slide."""
        return (*self.points, *(slide.aim for slide in self.slides))

    @cached_property
    def owners(self) -> Mapping[str, tuple[str, ...]]:
        """By point, the bodies that it is fixed in."""
        return {point: tuple(body.name for body in self.bodies if point in body.points) for point in self.points}

    @cached_property
    def bearings(self) -> tuple[Hole, ...]:
        """Where one body bears on another: each hole that turns on a pin, and each slot."""
        holes = ((body, point) for point, owners in self.owners.items() for body in owners[1:])
        return (*holes, *((slide.body, slide.point) for slide in self.slides))

    @cached_property
    def joints(self) -> tuple[str, ...]:
        """The points that are pins or slide."""
        return tuple(point for point in self.points if any(point == joint for _, joint in self.bearings))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        steps: list[Step] = [Ground(self.body(GROUND)), Input(self.body(INPUT))]
        while left := [body for body in self.bodies if not any(body in step.bodies for step in steps)]:
            if (dyad := next(_dyads(self, left), None)) is None:
                raise LinkageError(
                    f"it is not made of dyads, as {', '.join(body.name for body in left)} cannot be placed one or "
                    "two at a time from the input; drive another body, or check which points each body has"
                )
            _check_driven(self, dyad, left)
            steps.append(dyad)
        return tuple(steps)

    @cached_property
    def dyads(self) -> tuple[Dyad, ...]:
        return tuple(step for step in self.steps if isinstance(step, Dyad))

    @cached_property
    def step_of(self) -> Mapping[str, Step]:
        """By body, in the order that they are placed."""
        return {body.name: step for step in self.steps for body in step.bodies}

    @cached_property
    def carriers(self) -> Mapping[str, str]:
        """By point, the first of its bodies to be placed."""
        return {point: next(body for body in self.step_of if body in owners) for point, owners in self.owners.items()}

    @cached_property
    def dimensions(self) -> tuple[Dimension, ...]:
        """Each body's main bar, each further point along that and across it, and each slot sideways."""
        found = [
            Dimension(body.name, (body.name, body.points[1]), body.bar, 1) for body in self.bodies if body.points[1:]
        ]
        for body in self.bodies:
            for point in body.points[2:]:
                for word, way in (("along", 1), ("across", 1j)):
                    is_plain = (body.name, point) == ("coupler", TRACER)  # as a four-bar's are known
                    name = word if is_plain else f"{point} {word} {body.name}"
                    found.append(Dimension(name, (body.name, point), body.bar, way))
        found += [
            Dimension(f"{it.point} slot across {it.body}", (it.body, it.point), (it.point, it.aim), 1j)
            for it in self.slides
        ]
        return tuple(found)

    @cached_property
    def spans(self) -> tuple[tuple[str, str], ...]:
        """Each two points of each body."""
        return tuple(pair for body in self.bodies for pair in combinations(body.points, 2))

    @cached_property
    def span_numbers(self) -> Mapping[frozenset[str], int]:
        return {frozenset(span): number for number, span in enumerate(self.spans)}

    @cached_property
    def span_columns(self) -> Indices:
        """Those of the spans' tails, and those of their heads."""
        return np.array([[self.columns.index(point) for point in span] for span in self.spans]).T

    @cached_property
    def size_weights(self) -> Reals:
        """Of each span in the size: a main bar, and each further point's mean distance from its ends, over 5."""
        places = (pair for body in self.bodies for pair in combinations(range(len(body.points)), 2))
        return np.array([(first < 2) / min(second, 2) / 5 for first, second in places])

    def body(self, name: str) -> Body:
        return next(body for body in self.bodies if body.name == name)

    def joins(self, *points: str) -> bool:
        """Whether one body has them all."""
        return all(frozenset(pair) in self.span_numbers for pair in combinations(points, 2))

    @cached_property
    def coupler(self) -> Body:
        """The body that the tracer is fixed in."""
        return self.body(self.owners[TRACER][0])

    @cached_property
    def output(self) -> Body:
        """The body whose angle a function is of."""
        for name in ("output", "follower"):
            if name in self.step_of:
                return self.body(name)
        if len(self.dyads) == 1 and isinstance(self.dyads[0], RPR):  # a swinging block
            return self.dyads[0].body
        if len(self.dyads) == 1 and isinstance(self.dyads[0], RRP):
            raise LinkageError('the output of a slider-crank slides; write output = "slide" under [function]')
        raise LinkageError("no body is called output; give that name to the one whose angle is to follow the input's")

    @cached_property
    def swings(self) -> bool:
        """Whether it has an `output` that turns."""
        try:
            return not isinstance(self.step_of[self.output.name], RPP)
        except LinkageError:
            return False

    @cached_property
    def rod(self) -> tuple[str, str] | None:
        """The pins of the first link that the input pushes lengthwise, if any; the first is the input's."""
        pins = self.body(INPUT).points[1:]
        for dyad in self.dyads:
            if isinstance(dyad, RRR) and dyad.outer[0] in pins:
                return dyad.outer[0], dyad.middle
            if isinstance(dyad, RRP) and dyad.outer in pins:
                return dyad.outer, dyad.slide.point
        return None

    @cached_property
    def slider(self) -> Slide:
        """The slide that a function is of, or that drives it: the last to be placed."""
        for dyad in reversed(self.dyads):
            if isinstance(dyad, RRP | RPR):
                return dyad.slide
        raise LinkageError(f'a {self.name} has no slide; choose "slider-crank" or "swinging-block"')


@cache
def _interned(points: tuple[str, ...], bodies: tuple[Body, ...], name: str) -> Topology:
    """One of each in a process, so that its steps are worked out once, however many designs a worker is sent."""
    return Topology(points, bodies, name)


def _check_names(topology: Topology, slides: Sequence[Slide]) -> None:
    for point in (point for point, owners in topology.owners.items() if not owners):
        raise LinkageError(f"the point {point} is on no body; add it to one, or remove it")
    for point, body in slides:
        if point not in topology.points or body not in (each.name for each in topology.bodies):
            missing = f"point {point}" if point not in topology.points else f"body {body}"
            raise LinkageError(f"there is no {missing} for the slide of {point}; check the name")
        if body in topology.owners[point]:
            raise LinkageError(f"{point} is fixed in {body}, so it cannot slide in it; take it off that body's points")
    for each in topology.bodies:
        if len(each.points) > MOST_POINTS:
            raise LinkageError(f"{each.name} has {len(each.points)} points; give a body at most {MOST_POINTS}")
        if len(set(each.points)) < len(each.points):
            raise LinkageError(f"{each.name} has a point twice; give each once")
    if topology.owners.get(TRACER, (GROUND,))[0] == GROUND:
        raise LinkageError("no moving point is called tracer; give that name to the point whose path matters")
    ground, driven = topology.body(GROUND).points, topology.body(INPUT).points
    if [point for point in driven if point in ground] != [driven[0]]:
        raise LinkageError("the input turns about its first point; make that one, and no other, a point of the ground")


def _check_freedoms(topology: Topology) -> None:
    """By Grübler's count."""
    moving, slides = len(topology.bodies) - 1, len(topology.slides)
    pins = len(topology.bearings) - slides
    freedoms = 3 * moving - 2 * pins - slides
    count = f"3 for each of {moving} moving bodies, less 2 for each of {pins} pins and 1 for each of {slides} slides"
    if freedoms > 1:
        raise LinkageError(f"it has {freedoms} freedoms ({count}), and the input drives one; join what is loose")
    if moving == 1:
        raise LinkageError("it has only a ground and an input; add the bodies that the input drives")
    if freedoms < 1:
        raise LinkageError(f"it has {freedoms} freedoms ({count}), and needs 1; remove a link or a joint that locks it")
    for body in (body for body in topology.bodies if not body.points or not (body.points[1:] or body.slots)):
        raise LinkageError(f"{body.name} has too few points; give it two, or one and a slot")


def _check_driven(topology: Topology, dyad: Dyad, left: Sequence[Body]) -> None:
    """Raises LinkageError if it is joined to no earlier body but the ground."""
    moving = [body for body in topology.bodies[1:] if body not in left]
    driven = {point for body in moving for point in body.outline}
    held = {point for body in dyad.bodies for point in body.outline}
    if held & driven <= set(topology.body(GROUND).points):
        names = " and ".join(body.name for body in dyad.bodies)
        raise LinkageError(f"{names} cannot move, being held by the ground alone; make their points the ground's")


def _dyads(topology: Topology, left: Sequence[Body]) -> Iterator[Dyad]:
    """Those that can be placed next, while these bodies are not."""
    known = {body.name: body for body in topology.bodies if body not in left}
    placed = {point for body in known.values() for point in body.points}
    held = {body: [point for point in body.points if point in placed] for body in left}
    hung = {body: pins[0] for body, pins in held.items() if len(pins) == 1}
    for pair in combinations(hung, 2):
        first, second = sorted(pair, key=lambda body: hung[body] in known[GROUND].points)
        outer = hung[first], hung[second]
        shared = [point for point in first.points if point in second.points]
        if len(shared) != 1 or shared[0] in placed:
            continue
        if outer[0] in known[INPUT].points[1:] and outer[1] in known[GROUND].points:
            yield FourBarLoop((first, second), outer, shared[0], known[INPUT].points[0])
        yield RRR((first, second), outer, shared[0])
    for body, pin in hung.items():
        yield from (RPR(body, pin, slide) for slide in body.slots if slide.point in placed)
        runs = (slide for slide in topology.slides if slide.body in known and slide.point in body.points)
        yield from (RRP(body, pin, slide) for slide in runs if slide.point != pin)
    for body in (body for body, pins in held.items() if not pins):
        slots = [slide for slide in body.slots if slide.point in placed]
        for frame in known.values():
            guides = [slide for slide in slots if slide.point in frame.points]
            if len(slots) == 3 and len(guides) == 2:
                yield RPP(body, (guides[0], guides[1]), next(slide for slide in slots if slide not in guides))
