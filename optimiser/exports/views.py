"""The three things that every drawing shows: the assembly, the parts, and the notes. All are in the design's unit."""

import textwrap
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fourbar.arrays import Points
from fourbar.linkage import tracer_on_coupler
from fourbar.motion import JOINTS
from optimiser.analysis.targets import has_tracer, sketch
from optimiser.exports import shapes
from optimiser.exports.parts import Kit, Part
from optimiser.exports.shapes import Dimension, Drawable, Label, Plate, Polyline
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import dimension, figure
from optimiser.results.design import Design
from optimiser.results.workshop import Workshop, workshop
from optimiser.text.design import description, needs
from optimiser.text.targets import setting

_NOTE_LETTERS = 66


@dataclass(frozen=True)
class Views:
    subject: Subject
    kit: Kit
    height: float
    """Of the lettering."""

    @property
    def design(self) -> Design:
        return self.subject.design

    @cached_property
    def workshop(self) -> Workshop:
        return workshop(self.design, self.subject.problem)

    @property
    def decimals(self) -> int:
        return self.workshop.decimals

    @property
    def joints(self) -> dict[str, complex]:
        return {name: getattr(self.design.linkage, name) for name in JOINTS[: 4 + has_tracer(self.design.goal)]}

    def assembly(self, *, whole_curve: bool) -> list[Drawable]:
        """At the start of the stroke, in the design's own coordinates."""
        design, poses = self.design, self.design.poses()
        drawn: list[Drawable] = []
        if whole_curve and has_tracer(design.goal):
            drawn.append(Polyline(shapes.CURVE, tuple((design.linkage.path(720) @ [1, 1j]).tolist()), closed=True))
        last = dict(zip(JOINTS, poses.at(-1).tolist(), strict=True))
        for part in self.kit.parts:
            if part.name != "ground" and abs(design.input_turn) < 360:
                corners = replace(part, joints={name: last[name] for name in part.joints}).corners()
                drawn.append(Polyline(shapes.END_POSE, corners, closed=len(corners) > 2))
            drawn.append(Polyline(shapes.SKELETON, tuple(part.joints.values()), closed=len(part.joints) > 2))
            drawn.append(part.outline(shapes.ASSEMBLY))
        holes = {hole.points: hole for part in self.kit.parts for hole in part.holes(shapes.ASSEMBLY)}
        drawn += holes.values()
        return self._with_target(drawn) if design.goal else self._with_line(drawn, poses.tracer)

    def _with_target(self, drawn: list[Drawable]) -> list[Drawable]:
        target, height = sketch(self.design), self.height
        drawn += [Polyline(shapes.STROKE, tuple(line.tolist())) for line in target.working]
        drawn += [Polyline(shapes.TARGET, tuple(line.tolist())) for line in target.lines]
        drawn += [Plate(shapes.TARGET, (point,), height / 4) for point in target.points.tolist()]
        return [
            replace(shape, layer=shapes.TARGET) if isinstance(shape, Label) and shape.text in target.names else shape
            for shape in shapes.labelled(drawn, {**self.joints, **target.names}, height, self.kit.hole / 2)
        ]

    def _with_line(self, drawn: list[Drawable], path: Points) -> list[Drawable]:
        design, line, height = self.design, self.design.line, self.height
        start, end = (line.point + line.direction * line.local(path[[0, -1]]).real).tolist()
        offsets = line.local(np.concatenate([shape.extent() for shape in drawn]))
        ends = line.local(np.array([start, end])).real
        over = offsets.imag[(offsets.real > ends.min() - self.kit.width) & (offsets.real < ends.max() + self.kit.width)]
        clear = over.max() + 2 * height if over.max() < -over.min() else over.min() - 2 * height
        overrun = line.direction * (self.kit.width / 2 + 2 * height)
        drawn.append(Polyline(shapes.LINE, (start - overrun, end + overrun)))
        drawn.append(Polyline(shapes.STROKE, tuple(path.tolist())))
        tick = 0.8j * height * line.direction
        drawn += [Polyline(shapes.STROKE, (point - tick, point + tick)) for point in (start, end)]
        words = f"stroke {figure(design.measures['stroke'], 5)}"
        drawn.append(Dimension(shapes.DIMENSIONS, (start, end), float(clear), words, height))
        return shapes.labelled(drawn, self.joints | {"end": end}, height, self.kit.hole / 2)

    def parts(self, *, annotated: bool = True) -> list[Drawable]:
        """One above another, clear of each other, as seen from the same side as the assembly."""
        drawn: list[Drawable] = []
        for part in self.kit.parts:
            flat = part.laid_flat()
            view: list[Drawable] = [flat.outline(shapes.OUTLINES), *flat.holes(shapes.HOLES)]
            view = self._annotated(flat, view) if annotated else view
            drawn = shapes.above(drawn, view, 2 * self.height if annotated else self.kit.width / 2) if drawn else view
        return drawn

    def _annotated(self, part: Part, view: list[Drawable]) -> list[Drawable]:
        height, arm = self.height, 0.75 * part.hole
        for point in part.joints.values():
            view += [Polyline(shapes.MARKS, (point - way, point + way)) for way in (arm, 1j * arm)]
        for start, end in part.sides():
            length = abs(end - start)
            if round(length, self.decimals):
                text = dimension(length, self.decimals)
                view.append(Dimension(shapes.DIMENSIONS, (start, end), -part.width / 2 - 1.6 * height, text, height))
        if len(part.joints) > 2:  # The two ends of a bar are alike.
            view = shapes.labelled(view, part.joints, height, arm)
        low, high = shapes.bounds(view[:1])
        where = complex(shapes.bounds(view)[0].real - 9 * height, (low.imag + high.imag - height) / 2)
        return [*view, Label(shapes.LABELS, (where,), part.name, height)]

    def notes(self, height: float, scale: str) -> list[Drawable]:
        """The title, the figures, and the coordinates of the joints, with its top left corner at the origin."""
        design, unit, decimals = self.design, self.design.unit, self.decimals
        drawn: list[Drawable] = []
        y = 0.0
        title = self.subject.title
        widest = max(shapes.text_width(letter, 1.5) for letter in f"n{title.lower()}")
        for row in textwrap.wrap(title, int(shapes.text_width("n" * _NOTE_LETTERS, 1) / widest)):
            y -= 2.4 * height
            drawn.append(Label(shapes.LABELS, (1j * y,), row, 1.5 * height))
        offset = tracer_on_coupler(design.linkage)
        along, across = dimension(offset.real, decimals), dimension(abs(offset.imag), decimals)
        aside = (
            f"and {across} to its {'left' if offset.imag > 0 else 'right'}" if float(across) else "on its centre line"
        )
        marking = (
            f"The tracer is {along} along the coupler from pin_a towards pin_b, {aside}.",
            "Mark it out so: its two arms are for reference only.",
        )
        y -= 0.6 * height
        for sentence in (
            *description(design, self.subject.drive),
            f"Scale {scale}; lengths in {'inches' if unit == 'in' else unit}.",
            f"Link width {figure(self.kit.width, 6)}; hole diameter {figure(self.kit.hole, 6)}.",
            *marking * has_tracer(design.goal),
            *setting(design),
            needs(self.workshop, design),
            *self.kit.warnings,
        ):
            for row in textwrap.wrap(sentence, _NOTE_LETTERS, break_on_hyphens=False):
                y -= 1.9 * height
                drawn.append(Label(shapes.LABELS, (1j * y,), row, height))
        return shapes.beside(drawn, self._coordinates(height), 2 * height)

    def _coordinates(self, height: float) -> list[Drawable]:
        rows = [("at the start", "x", "y")]
        for name, point in self.joints.items():
            rows.append((name, dimension(point.real, self.decimals), dimension(point.imag, self.decimals)))
        first = shapes.text_width(rows[0][0], height)
        column = max(shapes.text_width(cell, height) for row in rows for cell in row[1:]) + 2 * height
        drawn: list[Drawable] = [Polyline(shapes.LABELS, (-0.8j * height, first + 2 * column - 0.8j * height))]
        for index, (name, *cells) in enumerate(rows):
            y = -1j * height * (1.9 * index + 0.6 * bool(index))
            drawn.append(Label(shapes.LABELS, (y,), name, height))
            drawn += [
                Label(shapes.LABELS, (y + first + column * n,), cell, height, "right")
                for n, cell in enumerate(cells, 1)
            ]
        return drawn
