"""Solids as closed meshes of triangles, in 3MF and STL."""

import io
import math
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from fourbar.arrays import Indices, Reals, as_xy
from optimiser.exports.prisms import Prism, Solid

THREE_MF_UNITS = {"um": "micron", "mm": "millimeter", "cm": "centimeter", "m": "meter", "in": "inch", "ft": "foot"}
_FACET = math.tau / 96  # radians: a circle is then true to 0.05% of its radius
_HAIR = 1e-4  # of a part's thickness
_STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("unused", "<u2")])
_PACKAGE, _MODEL = "http://schemas.openxmlformats.org/package/2006", "3D/3dmodel.model"
_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"


def three_mf_bytes(solids: Sequence[Solid], unit: str, title: str) -> bytes:
    """Written here, as trimesh calls every unit a millimetre and lib3mf has no wheels for Linux on Arm."""
    model = Element("model", unit=THREE_MF_UNITS[unit], xmlns=f"{_SCHEMAS}/core/2015/02")
    SubElement(model, "metadata", name="Title").text = title
    resources, build = SubElement(model, "resources"), SubElement(model, "build")
    colours = SubElement(resources, "basematerials", id="1")
    for index, solid in enumerate(solids):
        number, (vertices, triangles) = str(index + 2), _mesh(solid)
        SubElement(colours, "base", name=solid.name, displaycolor=solid.colour.upper())
        part = SubElement(resources, "object", id=number, name=solid.name, type="model", pid="1", pindex=str(index))
        mesh = SubElement(part, "mesh")
        for group, tag, keys, rows in (
            ("vertices", "vertex", ("x", "y", "z"), vertices),
            ("triangles", "triangle", ("v1", "v2", "v3"), triangles),
        ):
            SubElement(mesh, group).extend(
                Element(tag, dict(zip(keys, map(repr, row), strict=True))) for row in rows.tolist()
            )
        SubElement(build, "item", objectid=number)
    types = Element("Types", xmlns=f"{_PACKAGE}/content-types")
    for suffix, kind in (
        ("rels", "openxmlformats-package.relationships"),
        ("model", "ms-package.3dmanufacturing-3dmodel"),
    ):
        SubElement(types, "Default", Extension=suffix, ContentType=f"application/vnd.{kind}+xml")
    links = Element("Relationships", xmlns=f"{_PACKAGE}/relationships")
    SubElement(links, "Relationship", Id="model", Target=f"/{_MODEL}", Type=f"{_SCHEMAS}/2013/01/3dmodel")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, root in (("[Content_Types].xml", types), ("_rels/.rels", links), (_MODEL, model)):
            archive.writestr(zipfile.ZipInfo(name), tostring(root, "utf-8", xml_declaration=True), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def stl_bytes(solids: Sequence[Solid]) -> bytes:
    """STL has no objects, so parts that touched would merge into a mesh that is not closed. Each is a hair thinner."""
    corners = []
    for vertices, triangles in map(_mesh, solids):
        heights = vertices[:, 2]
        heights -= _HAIR * (heights - heights.min())
        corners.append(vertices[triangles])
    every = np.concatenate(corners)
    facets = np.zeros(len(every), _STL_FACET)
    normals = np.cross(every[:, 1] - every[:, 0], every[:, 2] - every[:, 0])
    facets["normal"], facets["corners"] = normals / np.linalg.norm(normals, axis=1, keepdims=True), every
    return b"fourbar-optimiser, in millimetres".ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def _mesh(solid: Solid) -> tuple[Reals, Indices]:
    # The library's tolerances suit sizes near 1, near the origin.
    outline = solid.prisms[0].outline
    anchor, scale = outline.points[0], outline.radius
    pieces = [_extruded(prism) for prism in solid.placed(-anchor).placed(0, 1 / scale).prisms]
    mesh = Manifold.batch_boolean(pieces, OpType.Add).to_mesh64()
    return np.asarray(mesh.vert_properties) * scale + (anchor.real, anchor.imag, 0), np.asarray(mesh.tri_verts)


def _extruded(prism: Prism) -> Manifold:
    section = CrossSection([as_xy(prism.outline.rim(_FACET))])
    for hole in prism.holes:  # Its facets lie outside the circle and a pin's inside, so that the fit is never tighter.
        section -= CrossSection([as_xy(replace(hole, radius=hole.radius / math.cos(_FACET / 2)).rim(_FACET))])
    return Manifold.extrude(section, prism.front - prism.back).translate((0, 0, prism.back))
