"""What a drawing shows from the front, the assembly and the parts, and its notes. All are in the design's unit."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from fourbar import Line
from fourbar.arrays import Points, xy
from fourbar.mechanism import Body
from optimiser.analysis.targets import Sketch
from optimiser.exports import shapes
from optimiser.exports.buying import assumptions, to_buy
from optimiser.exports.parts import Kit, Part
from optimiser.exports.shapes import Dimension, Drawable, Label, Plate, Polyline
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import degrees, dimension, figure
from optimiser.plot.struts import strut_lines

_NOTE_LETTERS = 66
_MOST_IN_COLUMN = 7


@dataclass(frozen=True)
class Views:
    subject: Subject
    kit: Kit
    height: float
    """Of the lettering."""

    @property
    def joints(self) -> dict[str, complex]:
        mechanism = self.subject.mechanism
        return {name: mechanism.start[name] for name in mechanism.marked} | {
            pin.joint: pin.place for pin in self.kit.pins
        }

    @property
    def _named(self) -> dict[str, complex]:
        """In the assembly: the joints, and the middle of each strut."""
        struts = {f"{it.bought.name} (bought)": sum(it.points.values()) / 2 for it in self.kit.parts if it.bought}
        return self.joints | struts

    def assembly(self, *, whole_curve: bool) -> list[Drawable]:
        """At the start of the stroke, in the design's own coordinates."""
        mechanism, target = self.subject.mechanism, self.subject.target
        stroke = mechanism.stroke(181)
        drawn: list[Drawable] = []
        if whole_curve and "tracer" in stroke:
            curve = mechanism.curve
            closed = bool(abs(curve[0] - curve[-1]) < 1e-9 * mechanism.size)
            drawn.append(Polyline(shapes.CURVE, tuple(curve[: len(curve) - closed].tolist()), closed))
        for part in {part.leaf.body.name: part for part in self.kit.parts}.values():
            body = part.leaf.body
            if body in mechanism.bodies[1:] and abs(mechanism.input_turn) < 360:
                corners = replace(part, points={name: complex(stroke[name][-1]) for name in part.points}).corners()
                drawn.append(Polyline(shapes.END_POSE, corners, closed=len(corners) > 2))
            if part.bought:
                base, end = part.points.values()
                lines = strut_lines(part.bought, base, end, part.sizes.width)
                drawn += [Polyline(shapes.STRUTS, tuple(line.tolist())) for line in lines if line.size]
                continue
            bars = (
                part.corners() if len(body.fixed_points) > 3 else tuple(part.points[name] for name in body.fixed_points)
            )
            drawn += [Polyline(shapes.SKELETON, bars, closed=len(bars) > 2), part.outline(shapes.ASSEMBLY)]
        holes = {hole.points: hole for part in self.kit.parts for hole in part.holes(shapes.ASSEMBLY)}
        drawn += holes.values()
        if isinstance(target, Line):
            return self._with_line(drawn, target, stroke["tracer"])
        return self._with_target(drawn, target)

    def _with_target(self, drawn: list[Drawable], target: Sketch) -> list[Drawable]:
        height = self.height
        drawn += [Polyline(shapes.STROKE, tuple(line.tolist())) for line in target.working]
        drawn += [Polyline(shapes.TARGET, tuple(line.tolist())) for line in target.lines]
        drawn += [Plate(shapes.TARGET, (place,), height / 4) for place in target.points.tolist()]
        return [
            replace(shape, layer=shapes.TARGET) if isinstance(shape, Label) and shape.text in target.names else shape
            for shape in shapes.labelled(drawn, {**self._named, **target.names}, height, self.kit.sizes.hole / 2)
        ]

    def _with_line(self, drawn: list[Drawable], line: Line, path: Points) -> list[Drawable]:
        height, width = self.height, self.kit.sizes.width
        ends = line.local(path[[0, -1]]).real
        start, end = (line.point + line.direction * ends).tolist()
        offsets = line.local(np.concatenate([shapes.dotted(shape.extent(), width) for shape in drawn]))
        over = offsets.imag[(offsets.real > ends.min() - width) & (offsets.real < ends.max() + width)]
        clear = over.max() + 2 * height if over.max() < -over.min() else over.min() - 2 * height
        overrun = line.direction * (width / 2 + 2 * height)
        drawn.append(Polyline(shapes.LINE, (start - overrun, end + overrun)))
        drawn.append(Polyline(shapes.STROKE, tuple(path.tolist())))
        tick = 0.8j * height * line.direction
        drawn += [Polyline(shapes.STROKE, (place - tick, place + tick)) for place in (start, end)]
        words = f"stroke {figure(abs(end - start), 5)}"
        drawn.append(Dimension(shapes.DIMENSIONS, (start, end), float(clear), words, height))
        return shapes.labelled(drawn, self._named | {"end": end}, height, self.kit.sizes.hole / 2)

    def parts(self, *, annotated: bool = True) -> list[Drawable]:
        """In columns, clear of each other, as seen from the same side as the assembly."""
        gap = 2 * self.height if annotated else self.kit.sizes.width / 2
        views = [self._part(part.laid_flat(), annotated) for part in reversed(self.kit.to_cut)]
        if annotated and self.subject.mechanism.struts:
            views.insert(0, shapes.table(to_buy(self.subject), self.height))
        rows = math.ceil(len(views) / math.ceil(len(views) / _MOST_IN_COLUMN))
        columns = (reduce(partial(shapes.above, gap=gap), views[n : n + rows]) for n in range(0, len(views), rows))
        return reduce(partial(shapes.beside, gap=2 * gap), columns)

    def _part(self, part: Part, annotated: bool) -> list[Drawable]:
        view: list[Drawable] = [part.outline(shapes.OUTLINES), *part.holes(shapes.HOLES)]
        if not annotated:
            return view
        height, arm, decimals = self.height, 0.75 * part.sizes.hole, self.subject.decimals
        for place in part.points.values():
            view += [Polyline(shapes.MARKS, (place - way, place + way)) for way in (arm, 1j * arm)]
        if _by_distances(part.leaf.body):
            offset = -part.sizes.width / 2 - 1.6 * height
            view += [
                Dimension(shapes.DIMENSIONS, (start, end), offset, dimension(abs(end - start), decimals), height)
                for start, end in part.sides()
                if round(abs(end - start), decimals)
            ]
            view = shapes.labelled(
                view, part.points if len(part.points) > 2 else {}, height, arm
            )  # A bar's ends are alike.
        else:
            view = shapes.labelled(view, part.points, height, arm)
            view = shapes.above(view, self._coordinates("centre of", part.points, height), height)
        low, high = shapes.bounds(view[:1])
        left = shapes.bounds(view)[0].real - max(10 * height, shapes.text_width(f"{part.name} ", height))
        return [*view, Label(shapes.LABELS, (complex(left, (low.imag + high.imag - height) / 2),), part.name, height)]

    def _coordinates(self, heading: str, places: Mapping[str, complex], height: float) -> list[Drawable]:
        rows = ((name, *(dimension(part, self.subject.decimals) for part in xy(at))) for name, at in places.items())
        return shapes.table([(heading, "x", "y"), *rows], height, left=1)

    def notes(self, height: float, scale: str) -> list[Drawable]:
        """The title, the figures, and the coordinates of the joints, with its top left corner at the origin."""
        subject, sizes = self.subject, self.kit.sizes
        drawn: list[Drawable] = []
        y = 0.0
        widest = max(shapes.text_width(letter, 1.5) for letter in f"n{subject.title.lower()}")
        for row in textwrap.wrap(subject.title, int(shapes.text_width("n" * _NOTE_LETTERS, 1) / widest)):
            y -= 2.4 * height
            drawn.append(Label(shapes.LABELS, (1j * y,), row, 1.5 * height))
        sentences = (
            *subject.description,
            f"Scale {scale}; lengths in {'inches' if subject.unit == 'in' else subject.unit}.",
            f"Link width {figure(sizes.width, 6)}; hole diameter {figure(sizes.hole, 6)}.",
            *(["A slot is as wide as a hole."] if subject.mechanism.machine.topology.slides else []),
            *self._marking_out(),
            *self._fixed_angles(),
            *assumptions(self.kit),
            *subject.demands,
            *self.kit.warnings,
            *subject.too_loose(sizes.slack),
        )
        drawn += shapes.placed(shapes.paragraph(sentences, height, _NOTE_LETTERS), 1j * (y - 0.6 * height))
        return shapes.beside(drawn, self._coordinates("at the start", self.joints, height), 2 * height)

    def _fixed_angles(self) -> Iterator[str]:
        """For setting a sole or a tray level, and the ground's slots."""
        mechanism, start = self.subject.mechanism, self.subject.mechanism.start
        for body in mechanism.moving:
            if not body.turns and body.points[1:]:
                tail, head = body.points[:2]
                yield f"From {tail} to {head}, the {body.name} stays at {_bearing(start[head] - start[tail])}."
        for pin, (tail, head) in mechanism.ground.slots.items():
            yield f"The ground's slot for {pin} is at {_bearing(start[head] - start[tail])}."

    def _marking_out(self) -> Iterator[str]:
        """Two distances place a third hole poorly if the three are nearly in line."""
        mechanism, decimals = self.subject.mechanism, self.subject.decimals
        plates = [body for body in mechanism.bodies if len(body.points) == 3 and _by_distances(body)]
        for body in plates:
            first, second, third = (mechanism.start[name] for name in body.points)
            offset = (third - first) * abs(second - first) / (second - first)
            along, across = dimension(offset.real, decimals), dimension(abs(offset.imag), decimals)
            side = "left" if offset.imag > 0 else "right"
            aside = f"and {across} to its {side}" if float(across) else "on its centre line"
            tail, head, hole = body.points
            yield f"The {hole} is {along} along the {body.name} from {tail} towards {head}, {aside}."
        if plates:
            them, their = ("them", "their") if len(plates) > 1 else ("it", "its")
            yield f"Mark {them} out so: {their} two arms are for reference only."


def _by_distances(body: Body) -> bool:
    """Those between more points would be a tangle, and would place a slot poorly."""
    return len(body.points) <= 3 and not body.slots


def _bearing(vector: complex) -> str:
    return f"{degrees(float(np.angle(vector, deg=True)))} to the x axis"
