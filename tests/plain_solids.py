"""The solids of a 3MF file, moved through a motion that is worked out here. It shares no code with the product."""

import itertools

import numpy as np
import shapely
import trimesh
from manifold3d import Manifold, Mesh64
from plain_measures import trace

CARRIED_BY = {
    "ground": ("ground_a", "ground_b"),
    "input": ("ground_a", "pin_a"),
    "coupler": ("pin_a", "pin_b"),
    "follower": ("ground_b", "pin_b"),
    "level_link": ("level_pin", "level_end"),
    "platform": ("tracer", "level_end"),
    "rod": ("tracer", "output_pin"),
    "output": ("output_from", "output_to"),
}


PINS = ("pin", "bolt", "dowel", "shaft")


def meshes_of(path):
    return dict(trimesh.load(path, force="scene").geometry)


def circles_meet(one, first, other, second, like):
    """The point that is `first` from one and `second` from the other, on the side where `like` is at the start."""
    gap = other - one
    angle = np.arccos((first**2 + abs(gap) ** 2 - second**2) / (2 * first * abs(gap)))
    return one + first * gap / abs(gap) * np.exp(1j * angle * np.sign(((like - one[0]) / gap[0]).imag))


def tracks_of(linkage, turns, level=False, dyad=None):
    pin_a, pin_b, tracer = (each @ [1, 1j] for each in trace(linkage, turns))
    ground_a, ground_b = (np.full(len(turns), pivot) for pivot in (linkage.ground_a, linkage.ground_b))
    at = {"ground_a": ground_a, "pin_a": pin_a, "pin_b": pin_b, "ground_b": ground_b, "tracer": tracer}
    if level:
        place = (tracer[0] - pin_a[0]) / (pin_b[0] - pin_a[0])
        at |= {"level_pin": ground_a + (1 - place) * (pin_a - ground_a)}
        at |= {"level_end": tracer - place * (ground_b - ground_a)}
    if dyad is not None and dyad.kind == "slider":
        across = 1j * dyad.slot.direction
        shift = across * ((tracer - tracer[0]) / across).real
        at |= {"output_from": shift, "output_to": shift + 1}
    elif dyad is not None:
        pivot = np.full(len(turns), dyad.pivot)
        end = circles_meet(tracer, dyad.rod, pivot, dyad.rocker, dyad.rest) if dyad.kind == "pinned" else tracer
        at |= {"output_from": pivot, "output_to": end, "output_pin": end}
    return at


def slabs(mesh):
    """The back, front and section of each stretch of z in which the mesh does not change."""
    solid = Manifold(Mesh64(np.array(mesh.vertices), np.array(mesh.faces, np.uint64)))
    for back, front in itertools.pairwise(np.unique(mesh.vertices[:, 2].round(9))):
        outline, *holes = sorted(solid.slice((back + front) / 2).to_polygons(), key=lambda ring: -np.ptp(ring))
        yield back, front, shapely.Polygon(outline, holes)


def moved(section, name, at, carried_by=CARRIED_BY):
    """The section in each pose. A shaft turns with the input, other hardware goes with its joint, and some is still."""
    owner, still = name.split()[0], at[carried_by["ground"][0]]
    owner = "input" if name.split()[-1] in ("shaft", "horn") else owner
    first, second = (at[point] for point in carried_by[owner]) if owner in carried_by else [at.get(owner, still)] * 2
    bar = second - first
    turns = np.sign(bar / bar[0]) if owner in carried_by else np.ones(len(bar))
    copies = np.full(len(bar), section)
    points = first[:, None] + turns[:, None] * (shapely.get_coordinates(section) @ [1, 1j] - first[0])
    if name.endswith(" strut"):  # Its far half goes with its end.
        points += (bar - turns * bar[0])[:, None] * (((points[0] - first[0]) / bar[0]).real > 0.5)
    return shapely.set_coordinates(copies, np.column_stack([points.real.ravel(), points.imag.ravel()]))


def plates_in_motion(path, at):
    """By name, the outline of each plate in each pose."""
    plates = {name: mesh for name, mesh in meshes_of(path).items() if name.split()[0] in CARRIED_BY}
    return {name: moved(shapely.Polygon(next(slabs(mesh))[2].exterior), name, at) for name, mesh in plates.items()}


def collisions(meshes, at, carried_by=CARRIED_BY):
    """The pairs of parts that overlap in any pose."""
    pieces = []
    for name, mesh in meshes.items():
        for back, front, section in slabs(mesh):
            pieces.append((name, back, front, moved(section.buffer(-1e-4 * section.length, 1), name, at, carried_by)))
    return {
        frozenset((one[0], other[0]))
        for one, other in itertools.combinations(pieces, 2)
        if max(one[1], other[1]) < min(one[2], other[2]) and shapely.intersects(one[3], other[3]).any()
    }


def pinned(meshes, joint, bodies=CARRIED_BY):
    """The bodies of the plates that this joint's pin goes right through, in a hole or a slot."""
    (pin,) = (meshes[name] for kind in PINS if (name := f"{joint} {kind}") in meshes)
    tip, neck, shank = min(slabs(pin), key=lambda slab: slab[2].area)
    axis = shank.centroid
    return sorted(
        name.split()[0]
        for name, mesh in meshes.items()
        if name.split()[0] in bodies
        for back, front, section in slabs(mesh)
        if tip <= back + 1e-8 and front <= neck + 1e-8
        if any(shapely.Polygon(hole).contains(axis) for hole in section.interiors)
    )
