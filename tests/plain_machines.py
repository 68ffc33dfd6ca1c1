"""Any design, from its table of points and bodies, as Newton's method moves it. That knows no dyad and no branch."""

import numpy as np
import shapely
from plain_measures import narrowest_strip
from plain_solids import collisions, meshes_of, pinned
from random_machines import plainly_moved

from problems.any_linkage import general_form


def table_of(design):
    table = general_form(design.machine)
    points = {name: list(place) for name, place in table["points"].items()}
    bodies = {name: list(held) for name, held in table["bodies"].items()}
    return table | {"input_turn": design.input_turn, "points": points, "bodies": bodies}


def tracks_of(table, turns):
    """Of each point, and of two that go with each body."""
    frames, at = plainly_moved(table, np.radians(turns)), {}
    for body, (shift, spin) in frames.items():
        at |= {(body, 0): shift, (body, 1): shift + spin}
        at |= {point: shift + spin * complex(*table["points"][point]) for point in table["bodies"][body]}
    return at


def stroke_of(design, poses=121):
    return tracks_of(table_of(design), np.linspace(0, design.input_turn, poses))


def turned(at, body):
    """Degrees, from the start."""
    return np.degrees(np.unwrap(np.angle(at[body, 1] - at[body, 0])))


def slid(design, at):
    """How far its one sliding point has gone along its slot."""
    ((point, slot),) = table_of(design)["slides"].items()
    drawn = (at[point] - at[slot["body"], 0]) / (at[slot["body"], 1] - at[slot["body"], 0])
    return ((drawn - drawn[0]) / np.exp(1j * np.radians(slot["angle"]))).real


def straightness(design):
    """Its stroke and its deviation, which is from the narrowest strip. The tracer must not turn back."""
    path = stroke_of(design)["tracer"]
    middle, angle = narrowest_strip(np.column_stack([path.real, path.imag]))
    local = (path - complex(*middle)) / np.exp(1j * angle)
    assert abs(np.sign(np.diff(local.real)).sum()) == len(path) - 1
    return np.ptp(local.real), np.abs(local.imag).max()


def least_transmission(design):
    """Over a crank's whole turn, or else the stroke. It is negative if any pair of links passes a dead centre."""
    table = table_of(design)
    at = tracks_of(table, np.linspace(0, 360 if design.is_crank else design.input_turn, 181))
    corners = [("pin_a", "pin_b", "ground_b"), ("pin_c", "pin_d", "pin_e")]
    between = [(at[a] - at[b]) / (at[c] - at[b]) for a, b, c in corners if {a, b, c} <= set(at)]
    for point, slot in table.get("slides", {}).items():
        along = (at[slot["body"], 1] - at[slot["body"], 0]) * np.exp(1j * np.radians(slot["angle"]))
        between.append(1j * (at[point] - at["pin_a"]) / along)
    return np.degrees(np.arcsin(min((np.sign(it).imag * np.sign(it[0].imag)).min() for it in between)))


def misses_of(design, points):
    """Each point's distance from the tracer's path, and how far along that it is met."""
    path = stroke_of(design, 241)["tracer"]
    line, points = shapely.LineString(np.column_stack([path.real, path.imag])), shapely.points(points)
    return shapely.distance(line, points), shapely.line_locate_point(line, points)


def faults_of_stack(table, drive, path):
    """In an exported 3MF: parts that collide, and joints whose pins miss a plate."""
    meshes, bodies = meshes_of(path), {body: ((body, 0), (body, 1)) for body in table["bodies"]}
    at = tracks_of(table, np.linspace(0, 360, 37) if drive == "crank" else np.linspace(0, table["input_turn"], 7))
    faults = list(collisions(meshes, at, bodies))
    for point in table["points"]:
        joined = {body for body, held in table["bodies"].items() if point in held}
        joined |= {slot["body"] for pin, slot in table.get("slides", {}).items() if pin == point}
        if len(joined) > 1 and set(pinned(meshes, point, bodies)) != joined:
            faults.append(point)
    return faults
