"""A sheet as SVG in millimetres, with true arcs, real text and one group for each layer."""

import cmath
from functools import partial
from xml.etree import ElementTree

from optimiser.exports.paper import Sheet
from optimiser.exports.shapes import FONT_PER_HEIGHT, Label, Plate, Polyline
from optimiser.formatting.figures import trimmed

_number = partial(trimmed, decimals=6)
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_bytes(sheet: Sheet) -> bytes:
    width, height = _number(sheet.width), _number(sheet.height)
    root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg", width=f"{width}mm", height=f"{height}mm")
    root.attrib |= {"viewBox": f"0 0 {width} {height}", "font-family": "'DejaVu Sans', Verdana, sans-serif"}
    root.attrib |= {"fill": "none", "stroke-linejoin": "round", "style": "background: white"}
    ElementTree.SubElement(root, "title").text = sheet.title
    groups = {}
    for layer in dict.fromkeys(shape.layer for shape in sheet.shapes):
        group = groups[layer] = ElementTree.SubElement(root, "g", id=layer.name, stroke=layer.colour)
        group.set("stroke-width", _number(layer.weight * sheet.pen))
        if layer.dashes:
            group.set("stroke-dasharray", " ".join(_number(length * sheet.lettering) for length in layer.dashes))
    for shape in sheet.shapes:
        groups[shape.layer].append(_element(shape, sheet.height))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"


def _element(shape: Polyline | Plate | Label, top: float) -> ElementTree.Element:
    def at(point: complex) -> str:
        return f"{_number(point.real)},{_number(top - point.imag)}"

    x, y = at(shape.points[0]).split(",")
    solid = {"fill": shape.layer.colour, "stroke": "none"}
    match shape:
        case Polyline():
            tag = "polygon" if shape.closed else "polyline"
            return ElementTree.Element(tag, solid if shape.filled else {}, points=" ".join(map(at, shape.points)))
        case Plate(is_disc=True):
            return ElementTree.Element("circle", cx=x, cy=y, r=_number(shape.radius))
        case Plate():
            radius = _number(shape.radius)
            # Each corner is two arcs, as a half circle is ill defined by its rounded ends.
            corners = (
                f" A{radius},{radius} 0 0 0 ".join(
                    at(centre + cmath.rect(shape.radius, start + sweep * n / 2)) for n in range(3)
                )
                for centre, start, sweep in shape.arcs()
            )
            return ElementTree.Element("path", d=f"M{' L'.join(corners)} Z")
        case Label():
            font = {"font-size": _number(shape.height * FONT_PER_HEIGHT), "text-anchor": _ANCHORS[shape.align]}
            text = ElementTree.Element("text", solid | font, x=x, y=y)
            if _number(shape.angle) != "0":
                text.set("transform", f"rotate({_number(-shape.angle)} {x} {y})")
            text.text = shape.text
            return text
