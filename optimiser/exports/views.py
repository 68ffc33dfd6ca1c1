"""What a drawing shows from the front, the assembly and the parts, and its notes. All are in the design's unit."""

import math
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial, reduce

import numpy as np

from fourbar import Line
from fourbar.arrays import Points, xy
from optimiser.analysis.targets import Sketch
from optimiser.exports import shapes
from optimiser.exports.buying import assumptions, to_buy
from optimiser.exports.kit import Kit
from optimiser.exports.parts import Bore, Part
from optimiser.exports.shapes import Dimension, Drawable, Label, Plate, Polyline
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import degrees, dimension, figure
from optimiser.plot.struts import strut_lines
from problems.units import MILLIMETRES

_NOTE_LETTERS = 66
_MOST_IN_COLUMN = 7
_THREAD_ERROR = 0.09  # millimetres: how far off centre a bolt may be clamped


@dataclass(frozen=True)
class Views:
    subject: Subject
    kit: Kit
    height: float
    """Of the lettering."""

    @property
    def joints(self) -> dict[str, complex]:
        mechanism = self.subject.mechanism
        places = {name: mechanism.start[name] for name in mechanism.marked}
        return places | {
            name: it.place for name, it in self.kit.columns.items() if name not in self.kit.mounting.screws
        }

    @property
    def _named(self) -> dict[str, complex]:
        """In the assembly: the joints, and the middle of each strut."""
        struts = {f"{it.bought.name} (bought)": sum(it.points.values()) / 2 for it in self.kit.parts if it.bought}
        return self.joints | struts

    def assembly(self, *, whole_curve: bool) -> list[Drawable]:
        """At the start of the stroke, in the design's own coordinates."""
        mechanism, target = self.kit.mechanism, self.subject.target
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
                lines = strut_lines(part.bought, base, end, part.width)
                drawn += [Polyline(shapes.STRUTS, tuple(line.tolist())) for line in lines if line.size]
                continue
            bars = (
                part.corners() if len(body.fixed_points) > 3 else tuple(part.points[name] for name in body.fixed_points)
            )
            drawn += [Polyline(shapes.SKELETON, bars, closed=len(bars) > 2), part.outline(shapes.ASSEMBLY)]
        holes = {(hole.points, hole.radius): hole for part in self.kit.parts for hole in part.holes(shapes.ASSEMBLY)}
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
        height, arm, body = self.height, 0.75 * self.kit.sizes.hole, part.leaf.body
        for place in part.points.values():
            view += [Polyline(shapes.MARKS, (place - way, place + way)) for way in (arm, 1j * arm)]
        callouts = {centres[0]: _callout(centres, bore) for centres, bore in part.bores.items()}
        if len(body.points) <= 3 and not body.slots:  # Those between more would be a tangle, and place a slot poorly.
            view += self._dimensions(part)
        if len(part.points) <= 3 and not body.slots:
            names = {f"{name} {callouts.get(name, '')}".strip(): place for name, place in part.points.items()}
            view = shapes.labelled(view, names, height, part.width / 2)
        else:
            view = shapes.labelled(view, part.points, height, arm)
            view = shapes.above(view, self._coordinates("centre of", part.points, height, callouts), height)
        low, high = shapes.bounds(view[:1])
        left = shapes.bounds(view)[0].real - max(10 * height, shapes.text_width(f"{part.name} ", height))
        return [*view, Label(shapes.LABELS, (complex(left, (low.imag + high.imag - height) / 2),), part.name, height)]

    def _dimensions(self, part: Part) -> Iterator[Drawable]:
        """Its main bar, and a third point along and across that, as two arms would place it poorly."""
        _, second, *rest = (part.points[name] for name in part.leaf.body.points)
        third, (low, high) = rest[0] if rest else 0j, shapes.bounds([part.outline(shapes.OUTLINES)])
        foot, away = complex(third.real), -1 if third.imag >= 0 else 1  # the side of the bar without that point
        edge = low.imag if away < 0 else high.imag
        lengths = [
            ((0j, end), (edge + away * (1.6 + 3 * row) * self.height) * math.copysign(1, end.real))
            for row, end in enumerate(sorted([second, foot] if rest else [second], key=abs))
        ]
        lengths.append(((foot, third), away * (high.real - third.real + 1.6 * self.height)))
        for ends, offset in lengths:
            if float(words := dimension(abs(ends[1] - ends[0]), self.subject.decimals)):
                yield Dimension(shapes.DIMENSIONS, ends, offset, words, self.height)
        if rest:
            yield Polyline(shapes.MARKS, (0j, foot, third))

    def _coordinates(
        self, heading: str, places: Mapping[str, complex], height: float, callouts: Mapping[str, str] | None = None
    ) -> list[Drawable]:
        rows = [[heading, "x", "y", *(["hole"] if callouts else [])]]
        for name, at in places.items():
            x, y = (dimension(part, self.subject.decimals) for part in xy(at))
            rows.append([name, x, y, *([callouts.get(name, "")] if callouts else [])])
        return shapes.table(rows, height, left=1)

    def notes(self, height: float, scale: str) -> list[Drawable]:
        """The title, the figures, and the coordinates of the joints, with its top left corner at the origin."""
        subject, sizes = self.subject, self.kit.sizes
        drawn: list[Drawable] = []
        y = 0.0
        widest = max(shapes.text_width(letter, 1.5) for letter in f"n{subject.title.lower()}")
        for row in textwrap.wrap(subject.title, int(shapes.text_width("n" * _NOTE_LETTERS, 1) / widest)):
            y -= 2.4 * height
            drawn.append(Label(shapes.LABELS, (1j * y,), row, 1.5 * height))
        width, radius, thickness = (figure(each, 6) for each in (sizes.width, sizes.width / 2, sizes.thickness))
        sentences = (
            *subject.description,
            f"Scale {scale}; lengths in {'inches' if subject.unit == 'in' else subject.unit}.",
            f"Material: {self.kit.material or 'not given, and not checked for strength'}.",
            f"Link width {width}, corners R{radius}, thickness {thickness}.",
            *self._tolerances(),
            *self.kit.mounting.notes,
            *self._marking_out(),
            *self._fixed_angles(),
            *assumptions(self.kit),
            *subject.demands,
            *self.kit.warnings,
            *subject.too_loose(sizes.slack),
        )
        drawn += shapes.placed(shapes.paragraph(sentences, height, _NOTE_LETTERS), 1j * (y - 0.6 * height))
        return shapes.beside(drawn, self._coordinates("at the start", self.joints, height), 2 * height)

    def _tolerances(self) -> Iterator[str]:
        if tolerance := self.subject.workshop.tolerance:
            yield f"Tolerance: ±{figure(tolerance, 6)} on each dimension between holes."
        fits = {bore.fit for part in self.kit.to_cut for bore in part.bores.values()}
        if "press" in fits:
            yield "A press fit is N7 in metal. In plastic or wood, cut a trial hole first."
        if "snug" in fits:
            yield "A snug hole is drilled to its bolt's own size."
        if "snug" in fits and 0 < tolerance * MILLIMETRES[self.subject.unit] < _THREAD_ERROR:
            yield "A thread is too far under its size to hold this tolerance: shim each bolt, or use shoulder screws."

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
        """A plate that is turned over would draw another curve, so the side is named."""
        mechanism, decimals = self.subject.mechanism, self.subject.decimals
        plates = [body for body in mechanism.bodies if len(body.points) == 3 and not body.slots]
        for body in plates:
            first, second, third = (mechanism.start[name] for name in body.points)
            offset = (third - first) * abs(second - first) / (second - first)
            along, across = dimension(offset.real, decimals), dimension(abs(offset.imag), decimals)
            side = "left" if offset.imag > 0 else "right"
            aside = f"and {across} to its {side}" if float(across) else "on its centre line"
            tail, head, hole = body.points
            yield f"The {hole} is {along} along the {body.name} from {tail} towards {head}, {aside}."


def _callout(centres: tuple[str, ...], bore: Bore) -> str:
    if not centres[1:]:
        return bore.callout
    return (
        f"window, R{figure(bore.diameter / 2)} about these" if centres[2:] else f"slot {figure(bore.diameter, 5)} wide"
    )


def _bearing(vector: complex) -> str:
    return f"{degrees(float(np.angle(vector, deg=True)))} to the x axis"
