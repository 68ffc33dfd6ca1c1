"""The curves in a DXF drawing's model space."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np

from problems.decoding import decoded
from problems.errors import ProblemError
from problems.point_files.outlines import (
    MOST_SAMPLES,
    ROUGH,
    SAMPLING,
    TOLERANCE,
    Drawing,
    check_counts,
    chords_for,
    diagonal,
)

_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
# By $INSUNITS: a unit that a problem can have, and how many of it the drawing's unit is.
_UNITS = {0: (None, 1), 1: ("in", 1), 2: ("ft", 1), 4: ("mm", 1), 5: ("cm", 1), 6: ("m", 1), 7: ("km", 1)} | {
    3: ("ft", 5280), 8: ("thou", 0.001), 9: ("thou", 1), 10: ("ft", 3), 12: ("nm", 1), 13: ("um", 1), 14: ("cm", 10),
}  # fmt: skip
_PLANE = (1, 1j, 0)
_BEZIERS = 12  # to an arc. ezdxf's default of four to a circle strays by more than the tolerance.
_FRAME = 16  # flags a vertex of a smoothed polyline that is a control point, and not on the curve


def read_dxf(data: bytes) -> Drawing:
    try:
        document = _loaded(data)
        curves = _sampled(_curves(document))
        code = document.units if b"$INSUNITS" in data.replace(b"\0", b"") else 0  # ezdxf's default is metres.
    except ProblemError:
        raise
    except Exception as error:  # ezdxf raises errors of many kinds for a damaged file.
        raise ProblemError(f"the DXF cannot be read ({str(error).strip()[:100]})", "export it again") from None
    if code not in _UNITS:
        raise ProblemError(
            f"the drawing's unit ($INSUNITS = {code}) is not known", "export it in millimetres or inches"
        )
    unit, scale = _UNITS[code]
    return Drawing([scale * curve for curve in curves], unit)


def _loaded(data: bytes) -> Any:
    from ezdxf.document import Drawing as Document
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data))
    # Only numbers matter, so the code page does not. ezdxf's `recover` is not used, as it drops damaged curves.
    text = decoded(data) if b"\0" in data[:4] else data.decode("utf-8-sig", "surrogateescape")
    lines = (line.strip() for line in io.StringIO(text.lstrip(), newline=None))  # It would not know "LINE ".
    return Document.read(io.StringIO("\n".join(lines)))


def _curves(document: Any) -> list[Any]:
    hidden = {layer.dxf.name.lower() for layer in document.layers if layer.is_off() or layer.is_frozen()}
    curves, vertices = [], 0
    for count, entity in enumerate(_visible(document.modelspace(), hidden), 1):
        kind = entity.dxftype()
        if kind == "POLYLINE":
            if entity.is_polygon_mesh or entity.is_poly_face_mesh:
                continue
            entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _FRAME]
        if kind == "SPLINE":
            if entity.closed and not len(entity.control_points):  # ezdxf would fit an open one.
                raise ProblemError(
                    "a closed spline has only fit points", "export it with control points, or as a polyline"
                )
            vertices += len(entity.control_points) or len(entity.fit_points)
        vertices += len(entity) if kind.endswith("POLYLINE") else 0
        check_counts(count, vertices)
        if kind in _CURVES:
            curves.append(entity)
    return curves


def _visible(entities: Iterable[Any], hidden: set[str]) -> Iterator[Any]:
    """With the contents of blocks, in place."""
    for entity in entities:
        if entity.dxftype() not in (*_CURVES, "INSERT") or entity.dxf.invisible or entity.dxf.layer.lower() in hidden:
            continue
        yield entity
        if entity.dxftype() == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield insert  # Even an empty block counts towards the limit.
                yield from _visible(insert.virtual_entities(), hidden - {"0"})  # Layer 0 means the block's own.


def _sampled(curves: list[Any]) -> list[Any]:
    from ezdxf.path import Path, make_path

    # As a path, a rational spline would be only approximate.
    shapes: list[Any] = [
        curve.construction_tool() if curve.dxftype() == "SPLINE" else make_path(curve, segments=_BEZIERS)
        for curve in curves
    ]
    frames = [_array(shape.control_vertices() if isinstance(shape, Path) else shape.control_points) for shape in shapes]
    size = diagonal(frame @ _PLANE for frame in frames)
    if not np.ptp(np.concatenate(frames)[:, 2]) <= TOLERANCE * size:
        raise ProblemError("the drawing is not flat in the XY plane", "project the path on to that plane")
    pieces, samples = [], 0
    for shape in shapes:
        vertices = shape.flattening(SAMPLING * size) if isinstance(shape, Path) else _along(shape, SAMPLING * size)
        pieces.append(_array(islice(vertices, MOST_SAMPLES)) @ _PLANE)
        check_counts(samples=(samples := samples + len(pieces[-1])))
    return pieces


def _along(spline: Any, sag: float) -> Iterator[Any]:
    """Span by span, as a knot may be a corner. ezdxf's own flattening overruns a spline that is not clamped."""
    for start, end in pairwise(np.unique(spline.knots()[spline.degree : spline.count + 1])):
        rough = _array(spline.points(np.linspace(start, end, ROUGH + 1))) @ _PLANE
        yield from spline.points(np.linspace(start, end, chords_for(rough, sag) + 1))


def _array(vertices: Iterable[Any]) -> Any:
    return np.array([vertex.xyz for vertex in vertices]).reshape(-1, 3)
