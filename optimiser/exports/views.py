"""What a drawing shows from the front, the assembly and the parts, and its notes. All are in the design's unit."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fourbar import Line
from fourbar.arrays import Points
from optimiser.analysis.targets import Sketch
from optimiser.exports import shapes
from optimiser.exports.parts import Kit, Part
from optimiser.exports.shapes import Dimension, Drawable, Label, Plate, Polyline
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import degrees, dimension, figure, point

_NOTE_LETTERS = 66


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

    def assembly(self, *, whole_curve: bool) -> list[Drawable]:
        """At the start of the stroke, in the design's own coordinates."""
        mechanism, target = self.subject.mechanism, self.subject.target
        stroke = mechanism.stroke(181)
        drawn: list[Drawable] = []
        if whole_curve and "tracer" in stroke:
            drawn.append(Polyline(shapes.CURVE, tuple(mechanism.curve[:-1].tolist()), closed=True))
        for part in {part.leaf.body.name: part for part in self.kit.parts}.values():
            body = part.leaf.body
            if body in mechanism.moving and abs(mechanism.input_turn) < 360:
                corners = replace(part, points={name: complex(stroke[name][-1]) for name in part.points}).corners()
                drawn.append(Polyline(shapes.END_POSE, corners, closed=len(corners) > 2))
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
            for shape in shapes.labelled(drawn, {**self.joints, **target.names}, height, self.kit.sizes.hole / 2)
        ]

    def _with_line(self, drawn: list[Drawable], line: Line, path: Points) -> list[Drawable]:
        height, width = self.height, self.kit.sizes.width
        ends = line.local(path[[0, -1]]).real
        start, end = (line.point + line.direction * ends).tolist()
        offsets = line.local(np.concatenate([shape.extent() for shape in drawn]))
        over = offsets.imag[(offsets.real > ends.min() - width) & (offsets.real < ends.max() + width)]
        clear = over.max() + 2 * height if over.max() < -over.min() else over.min() - 2 * height
        overrun = line.direction * (width / 2 + 2 * height)
        drawn.append(Polyline(shapes.LINE, (start - overrun, end + overrun)))
        drawn.append(Polyline(shapes.STROKE, tuple(path.tolist())))
        tick = 0.8j * height * line.direction
        drawn += [Polyline(shapes.STROKE, (place - tick, place + tick)) for place in (start, end)]
        words = f"stroke {figure(abs(end - start), 5)}"
        drawn.append(Dimension(shapes.DIMENSIONS, (start, end), float(clear), words, height))
        return shapes.labelled(drawn, self.joints | {"end": end}, height, self.kit.sizes.hole / 2)

    def parts(self, *, annotated: bool = True) -> list[Drawable]:
        """One above another, clear of each other, as seen from the same side as the assembly."""
        drawn: list[Drawable] = []
        gap = 2 * self.height if annotated else self.kit.sizes.width / 2
        for part in reversed(self.kit.parts):
            flat = part.laid_flat()
            view: list[Drawable] = [flat.outline(shapes.OUTLINES), *flat.holes(shapes.HOLES)]
            view = self._annotated(flat, view) if annotated else view
            drawn = shapes.above(drawn, view, gap) if drawn else view
        return drawn

    def _annotated(self, part: Part, view: list[Drawable]) -> list[Drawable]:
        height, arm, decimals = self.height, 0.75 * part.sizes.hole, self.subject.decimals
        for place in part.points.values():
            view += [Polyline(shapes.MARKS, (place - way, place + way)) for way in (arm, 1j * arm)]
        if len(part.points) > 3:  # The distances between so many would be a tangle.
            names = {f"{name} {point(place, decimals)}": place for name, place in part.points.items()}
        else:
            names = dict(part.points) if len(part.points) > 2 else {}  # The two ends of a bar are alike.
            offset = -part.sizes.width / 2 - 1.6 * height
            view += [
                Dimension(shapes.DIMENSIONS, (start, end), offset, dimension(abs(end - start), decimals), height)
                for start, end in part.sides()
                if round(abs(end - start), decimals)
            ]
        view = shapes.labelled(view, names, height, arm)
        low, high = shapes.bounds(view[:1])
        where = complex(shapes.bounds(view)[0].real - 10 * height, (low.imag + high.imag - height) / 2)
        return [*view, Label(shapes.LABELS, (where,), part.name, height)]

    def notes(self, height: float, scale: str) -> list[Drawable]:
        """The title, the figures, and the coordinates of the joints, with its top left corner at the origin."""
        subject, sizes, decimals = self.subject, self.kit.sizes, self.subject.decimals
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
            *self._marking_out(),
            *self._fixed_angles(),
            *subject.demands,
            *self.kit.warnings,
            *subject.too_loose(sizes.slack),
        )
        drawn += shapes.placed(shapes.paragraph(sentences, height, _NOTE_LETTERS), 1j * (y - 0.6 * height))
        rows = [(name, dimension(at.real, decimals), dimension(at.imag, decimals)) for name, at in self.joints.items()]
        return shapes.beside(drawn, shapes.table([("at the start", "x", "y"), *rows], height, left=1), 2 * height)

    def _fixed_angles(self) -> Iterator[str]:
        """For setting a sole or a tray level."""
        mechanism = self.subject.mechanism
        for body in (body for body in mechanism.moving if not body.turns):
            tail, head = body.fixed_points[:2]
            angle = np.angle(mechanism.start[head] - mechanism.start[tail], deg=True)
            yield f"From {tail} to {head}, the {body.name} stays at {degrees(float(angle))} to the x axis."

    def _marking_out(self) -> Iterator[str]:
        """Two distances place a third hole poorly if the three are nearly in line."""
        mechanism, decimals = self.subject.mechanism, self.subject.decimals
        plates = [
            body
            for body in mechanism.bodies
            if len(body.fixed_points) == 3 and body.fixed_points[2] in mechanism.marked
        ]
        for body in plates:
            first, second, third = (mechanism.start[name] for name in body.fixed_points)
            offset = (third - first) * abs(second - first) / (second - first)
            along, across = dimension(offset.real, decimals), dimension(abs(offset.imag), decimals)
            side = "left" if offset.imag > 0 else "right"
            aside = f"and {across} to its {side}" if float(across) else "on its centre line"
            tail, head, hole = body.fixed_points
            yield f"The {hole} is {along} along the {body.name} from {tail} towards {head}, {aside}."
        if plates:
            them, their = ("them", "their") if len(plates) > 1 else ("it", "its")
            yield f"Mark {them} out so: {their} two arms are for reference only."
