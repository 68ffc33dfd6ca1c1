"""Solids as STEP, with true cylinders and a name for each. It needs the `step` extra."""

import cmath
import io
import math
from collections.abc import Sequence

from build123d import Color, Compound, Edge, Face, Location, Plane, Vector, Wire, export_step
from build123d import Solid as Shape

from fourbar import InputError
from optimiser.exports.prisms import Prism, Solid
from optimiser.exports.shapes import Plate


def step_bytes(solids: Sequence[Solid]) -> bytes:
    """From solids in millimetres."""
    buffer = io.BytesIO()
    export_step(Compound(label="linkage", children=[_shape(solid) for solid in solids]), buffer)
    return buffer.getvalue()


def _shape(solid: Solid) -> Shape:
    """It is built in its own frame, and then put in its place."""
    first, *rest = (_extruded(prism, solid) for prism in solid.prisms)
    shape = (first.fuse(*rest) if rest else first).solid()
    if not shape.is_valid:
        raise InputError(f"the {solid.name} does not make a valid solid at this size; export to .3mf instead")
    turn = math.degrees(cmath.phase(solid.heading))
    shape = shape.moved(Location((solid.origin.real, solid.origin.imag, solid.back), (0, 0, turn)))
    shape.label, shape.color = solid.name, Color(solid.colour)
    return shape


def _extruded(prism: Prism, solid: Solid) -> Shape:
    outline, *holes = (_wire(each, prism.back - solid.back, solid) for each in (prism.outline, *prism.holes))
    return Shape.extrude(Face(outline, holes), (0, 0, prism.front - prism.back))


def _wire(plate: Plate, z: float, solid: Solid) -> Wire:
    def at(point: complex) -> Vector:
        local = (point - solid.origin) / solid.heading
        return Vector(local.real, local.imag, z)

    if plate.is_disc:
        return Wire.make_circle(plate.radius, Plane(at(plate.points[0])))
    corners = [
        [at(centre + cmath.rect(plate.radius, start + sweep * share)) for share in ((0, 0.5, 1) if sweep else (0,))]
        for centre, start, sweep in plate.arcs()
    ]
    edges = []
    for corner, following in zip(corners, corners[1:] + corners[:1], strict=True):
        edges += [Edge.make_three_point_arc(*corner)] if corner[1:] else []
        edges.append(Edge.make_line(corner[-1], following[0]))
    return Wire(edges)
