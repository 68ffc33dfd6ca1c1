"""DXF at true size: the assembly in the design's coordinates, and the parts laid out beside it."""

import cmath
import io
import math
import re

from ezdxf import colors, zoom
from ezdxf.document import Drawing
from ezdxf.enums import MTextEntityAlignment
from ezdxf.filemanagement import new

from fourbar.arrays import xy
from optimiser.exports import shapes
from optimiser.exports.kit import Kit
from optimiser.exports.shapes import Dimension, Drawable, Label, Layer, Plate, Polyline
from optimiser.exports.side_view import stack_view, tables
from optimiser.exports.subject import Subject
from optimiser.exports.views import Views
from optimiser.formatting.figures import dimension
from optimiser.results.featured import FORBIDDEN, named_regions
from problems.units import IMPERIAL, MILLIMETRES

_INSUNITS = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "thou": 9, "nm": 12, "um": 13}
_ANCHORS = {
    "left": MTextEntityAlignment.BOTTOM_LEFT,
    "center": MTextEntityAlignment.BOTTOM_CENTER,
    "right": MTextEntityAlignment.BOTTOM_RIGHT,
}
# Many cutters read only these numbered colours, and tell one operation from another by them. 7 is black or white.
_COLOUR_NUMBERS = {shapes.HOLES: 1, shapes.STROKE: 20, shapes.CURVE: 31, shapes.DIMENSIONS: 150, shapes.ALLOWED: 3}
_COLOUR_NUMBERS |= {shapes.KEEP_OUT: 6, shapes.TARGET: 94, shapes.STRUTS: 42} | dict.fromkeys(
    (shapes.MARKS, shapes.SKELETON, shapes.END_POSE, shapes.LINE), 8
)
_STYLE = "FOURBAR"
_ABOVE, _BELOW = 1, 4  # where a dimension's text goes
_MOST_DECIMALS = 8  # that a dimension style can show
_REGION_REACH = 4  # of the linkage's size: the parts keep clear of regions that spread no further


def dxf_bytes(subject: Subject, kit: Kit, parts_only: bool) -> bytes:
    views = Views(subject, kit, subject.mechanism.size / 30)
    unit = cutting_unit(subject.unit) if parts_only else subject.unit
    if parts_only:
        drawn = shapes.placed(views.parts(annotated=False), 0, MILLIMETRES[subject.unit] / MILLIMETRES[unit])
        drawn = in_view = shapes.placed(drawn, -shapes.bounds(drawn)[0])
    else:
        near, far = _regions(subject)
        in_view = shapes.beside([*near, *views.assembly(whole_curve=True)], views.parts(), 6 * views.height)
        if kit.pins:
            in_view = shapes.beside(in_view, stack_view(kit, views.height), 6 * views.height)
        for table in tables(subject, kit, views.height):
            in_view = shapes.beside(in_view, table, 6 * views.height)
        in_view = shapes.above(in_view, views.notes(views.height, "1:1"), 4 * views.height)
        drawn = [*far, *in_view]
    document = _new_document(unit, views.height, subject.decimals)
    for layer in dict.fromkeys(shape.layer for shape in drawn):
        _add_layer(document, layer, views.height)
    for shape in drawn:
        _add(document, shape, subject.decimals)
    extents = [(*xy(corner), 0) for corner in shapes.bounds(drawn)]
    document.modelspace().reset_extents(*extents)
    # ezdxf copies them to the header itself, but not if a corner is the origin.
    document.header["$EXTMIN"], document.header["$EXTMAX"] = extents
    low, high = shapes.bounds(in_view)
    zoom.window(document.modelspace(), xy(low - (high - low) / 20), xy(high + (high - low) / 20))
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def cutting_unit(unit: str) -> str:
    """Cutting services take millimetres or inches, whatever the file says of its unit."""
    return "in" if unit in IMPERIAL else "mm"


def _regions(subject: Subject) -> tuple[list[Drawable], list[Drawable]]:
    """Those about the linkage, and those that reach far away."""
    near: list[Drawable] = []
    far: list[Drawable] = []
    mechanism = subject.mechanism
    for name, region in named_regions(subject.problem) if subject.problem else ():
        if region.point is None:
            outline = region.outline()
            group = (
                near
                if abs(outline - mechanism.machine.places["tracer"]).max() < _REGION_REACH * mechanism.size
                else far
            )
            layer = shapes.KEEP_OUT if name in FORBIDDEN else shapes.ALLOWED
            group.append(Polyline(layer, tuple(outline.tolist()), closed=True))
    return near, far


def _new_document(unit: str, height: float, decimals: int) -> Drawing:
    document = new("R2010", units=_INSUNITS[unit])
    document.header["$MEASUREMENT"] = int(unit not in IMPERIAL)
    document.styles.add(_STYLE, font="arial.ttf")
    sizes = {"dimtxt": height, "dimasz": height, "dimexo": 0.8 * height, "dimexe": 0.4 * height, "dimgap": 0.5 * height}
    # Figures with a decimal point and their trailing zeros.
    text = {"dimtxsty": _STYLE, "dimdsep": ord("."), "dimzin": 0, "dimdec": min(decimals, _MOST_DECIMALS)}
    colours = dict.fromkeys(("dimclrd", "dimclre", "dimclrt"), _COLOUR_NUMBERS[shapes.DIMENSIONS])
    document.dimstyles.add(_STYLE, dxfattribs={**sizes, **text, **colours, "dimlfac": 1, "dimtsz": 0})
    return document


def _add_layer(document: Drawing, layer: Layer, height: float) -> None:
    pattern = [height * length * (-1) ** index for index, length in enumerate(layer.dashes)]
    if pattern:
        document.linetypes.add(layer.name, [sum(map(abs, pattern)), *pattern])
    document.layers.add(
        layer.name,
        color=_COLOUR_NUMBERS.get(layer, colors.WHITE),
        linetype=layer.name if pattern else "Continuous",
        lineweight=round(100 * layer.weight),
    )


def _add(document: Drawing, shape: Drawable, decimals: int) -> None:
    space, attributes = document.modelspace(), {"layer": shape.layer.name}
    points = [xy(point) for point in shape.points]
    match shape:
        case Polyline():
            space.add_lwpolyline(points, close=shape.closed, dxfattribs=attributes)
        case Plate(is_disc=True):
            space.add_circle(points[0], shape.radius, dxfattribs=attributes)
        case Plate():
            corners = [
                (*xy(centre + cmath.rect(shape.radius, angle)), bulge)
                for centre, start, sweep in shape.arcs()
                for angle, bulge in ((start, math.tan(sweep / 4)), (start + sweep, 0))[not sweep :]
            ]
            space.add_lwpolyline(corners, format="xyb", close=True, dxfattribs=attributes)
        case Label():
            text = space.add_mtext(
                _literal(shape.text), dxfattribs={**attributes, "style": _STYLE, "char_height": shape.height}
            )
            text.set_location(points[0], shape.angle, _ANCHORS[shape.align])
        case Dimension():
            # "<>" has CAD show the distance that it measures itself.
            measured = decimals <= _MOST_DECIMALS and shape.text == dimension(math.dist(*points), decimals)
            words = "<>" if measured else shape.text
            shape = shape.upright()
            start, end = map(xy, shape.points)
            side = {"dimtad": _ABOVE if shape.offset > 0 else _BELOW}
            space.add_aligned_dim(
                start, end, shape.offset, text=words, dimstyle=_STYLE, override=side, dxfattribs=attributes
            ).render()


def _literal(text: str) -> str:
    r"""MTEXT that shows `text` as it is. An empty group breaks up %%c, a field's %< and the \U+ of a code point."""
    escaped = re.sub(r"[\\{}]", r"\\\g<0>", text).replace("^", "^ ")
    return re.sub(r"%(?=[%<])|\\(?=[UMum]\+)", r"\g<0>{}", escaped)
