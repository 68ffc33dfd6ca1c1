"""The curves in a DXF drawing's model space."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any

import numpy as np

from fourbar.arrays import Points
from problems.decoding import decoded
from problems.errors import ProblemError, shown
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
from problems.polygons import distance_to_segment

_SPLINES = ("SPLINE", "HELIX")
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", *_SPLINES)
_UNREAD = ("REGION", "MLINE", "TRACE", "ACAD_PROXY_ENTITY")  # Each may be the path, so none is passed over.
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
        curves = _pieces(document)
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


def _pieces(document: Any) -> list[Points]:
    from ezdxf.math import Matrix44

    curves, dots, vertices = [], [], 0
    for count, (entity, matrix) in enumerate(_Layers(document).showing(document.modelspace(), Matrix44(), "0"), 1):
        kind = entity.dxftype()
        if kind in _SPLINES:
            vertices += len(entity.control_points) or len(entity.fit_points)
        vertices += len(entity) if kind.endswith("POLYLINE") else 0
        check_counts(count, vertices)
        if kind in _UNREAD:
            raise ProblemError(f"the drawing's {kind} cannot be read", "explode it into curves, or delete it")
        if kind == "POINT" and entity.dxf.layer.lower() != "defpoints":  # Those belong to dimensions.
            dots.append(matrix.transform(entity.dxf.location))
        elif kind in _CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
            curves.append((entity, matrix))
    pieces = _sampled([_shape(curve).transform(matrix) for curve, matrix in curves])
    if dots:
        handles = _array(matrix.transform(handle) for curve, matrix in curves for handle in _handles(curve))
        _check_dots(_array(dots) @ _PLANE, pieces, handles @ _PLANE)
    return pieces


class _Layers:
    def __init__(self, document: Any) -> None:
        self.frozen = {layer.dxf.name.lower() for layer in document.layers if layer.is_frozen()}
        self.off = {layer.dxf.name.lower() for layer in document.layers if layer.is_off()}

    def showing(self, entities: Iterable[Any], matrix: Any, outer: str) -> Iterator[tuple[Any, Any]]:
        """Each with the matrix that places it. In a block, layer 0 means `outer`, the layer that the block is on.

        ezdxf's `virtual_entities` is not used: it misplaces a block or an array inside a scaled block.
        """
        for entity in entities:
            if entity.dxftype() not in (*_CURVES, *_UNREAD, "POINT", "INSERT") or entity.dxf.invisible:
                continue
            layer = outer if entity.dxf.layer == "0" else entity.dxf.layer.lower()
            if layer in self.frozen:
                continue
            if entity.dxftype() != "INSERT":
                if layer not in self.off:
                    yield entity, matrix
            elif not entity.dxf.name.upper().startswith("*D"):  # a dimension, as saved for R12
                block = entity.block()
                if block is None or block.block.is_xref:
                    raise ProblemError(
                        f"the block {shown(entity.dxf.name)} is not in the file", "bind it, or delete it"
                    )
                for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield insert, matrix  # Even an empty block counts towards the limit.
                    yield from self.showing(block, insert.matrix44() @ matrix, layer)


def _shape(curve: Any) -> Any:
    from ezdxf.path import make_path

    if curve.dxftype() in _SPLINES:  # As a path, a rational spline would be only approximate.
        return _spline(curve) if len(curve.control_points) else _fitted(curve)
    if curve.dxftype() == "POLYLINE":
        curve.vertices[:] = [vertex for vertex in curve.vertices if not vertex.dxf.flags & _FRAME]
    return make_path(curve, segments=_BEZIERS)


def _spline(entity: Any) -> Any:
    from ezdxf.math import closed_uniform_bspline

    spline = entity.construction_tool()
    frame, degree, knots = _array(spline.control_points), spline.degree, spline.knots()
    gap = TOLERANCE * np.linalg.norm(np.ptp(frame, axis=0))
    if not entity.closed or spline.point(knots[degree]).distance(spline.point(knots[len(frame)])) <= gap:
        return spline
    # LibreCAD saves a closed spline with the knots of an open one, and may have wrapped its control points already.
    count = len(frame) - degree if np.abs(frame[:degree] - frame[-degree:]).max() <= gap else len(frame)
    return closed_uniform_bspline(frame[:count], degree + 1, spline.weights()[:count] or None)


def _fitted(entity: Any) -> Any:
    """The cubic that CAD programs draw through fit points. ezdxf's own heeds a tangent only if both ends have one."""
    from ezdxf.math import BSpline
    from scipy.interpolate import make_interp_spline

    if entity.closed:
        raise ProblemError("a closed spline has only fit points", "export it with control points, or as a polyline")
    points = np.array(entity.fit_points)
    chords = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
    ends: Any = tuple(  # With no tangent, an end has no curvature.
        [(1, np.array(tangent.normalize().xyz))] if tangent else [(2, np.zeros(3))]
        for tangent in (entity.dxf.start_tangent, entity.dxf.end_tangent)
    )
    cubic = make_interp_spline(chords.cumsum(), points, bc_type=ends)
    return BSpline(cubic.c, 4, cubic.t / cubic.t[-1])


def _handles(curve: Any) -> Iterator[Any]:
    """The centres and control points, which a sketch may export as points beside its curves."""
    if curve.dxftype() in _SPLINES:
        yield from curve.control_points
    for part in curve.virtual_entities() if curve.dxftype().endswith("POLYLINE") else [curve]:
        if part.dxftype() in ("ARC", "CIRCLE", "ELLIPSE"):
            yield part.ocs().to_wcs(part.dxf.center)


def _check_dots(dots: Points, pieces: list[Points], handles: Points) -> None:
    """Two or more points that are no part of the curve may be the path themselves."""
    starts = np.concatenate([handles, *(piece[:-1] for piece in pieces)])
    ends = np.concatenate([handles, *(piece[1:] for piece in pieces)])
    near = TOLERANCE * diagonal(pieces)
    apart = (dot for dot in np.unique(dots) if distance_to_segment(dot, starts, ends).min() > near)
    if len(first := list(islice(apart, 2))) == 2:
        raise ProblemError(
            f"the drawing has a curve, and points off it such as ({first[0].real:.6g}, {first[0].imag:.6g})",
            "if the curve is the path, delete or hide the points; if they are, give them as CSV",
        )


def _sampled(shapes: list[Any]) -> list[Points]:
    from ezdxf.path import Path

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
