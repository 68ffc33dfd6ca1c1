"""Solids as STEP, with true cylinders and a name for each. It needs the `step` extra."""

import cmath
import io
from collections.abc import Sequence

from build123d import Color, Compound, Edge, Face, Plane, Vector, Wire, export_step
from build123d import Solid as Shape

from fourbar import InputError
from optimiser.exports.shapes import Plate
from optimiser.exports.solids import Prism, Solid


def step_bytes(solids: Sequence[Solid]) -> bytes:
    """From solids in millimetres."""
    buffer = io.BytesIO()
    export_step(Compound(label="linkage", children=[_shape(solid) for solid in solids]), buffer)
    return buffer.getvalue()


def _shape(solid: Solid) -> Shape:
    first, *rest = map(_extruded, solid.prisms)
    shape = (first.fuse(*rest) if rest else first).solid()
    if not shape.is_valid:
        raise InputError(f"the {solid.name} does not make a valid solid at this size; export to .3mf instead")
    shape.label, shape.color = solid.name, Color(solid.colour)
    return shape


def _extruded(prism: Prism) -> Shape:
    face = Face(_wire(prism.outline, prism.back), [_wire(hole, prism.back) for hole in prism.holes])
    return Shape.extrude(face, (0, 0, prism.front - prism.back))


def _wire(plate: Plate, z: float) -> Wire:
    def at(point: complex) -> Vector:
        return Vector(point.real, point.imag, z)

    if len(plate.points) == 1:
        return Wire.make_circle(plate.radius, Plane(at(plate.points[0])))
    corners = [
        [at(centre + cmath.rect(plate.radius, start + sweep * share)) for share in (0, 0.5, 1)]
        for centre, start, sweep in plate.arcs()
    ]
    edges = []
    for corner, following in zip(corners, corners[1:] + corners[:1], strict=True):
        edges += [Edge.make_three_point_arc(*corner), Edge.make_line(corner[-1], following[0])]
    return Wire(edges)
