"""Whether exported solids make a machine that holds together. It reads meshes, and shares no code with the product."""

import itertools

import numpy as np
import shapely
from plain_machines import tracks_of
from plain_solids import PINS, collisions, meshes_of, moved, slabs

_NOISE = 1e-6


def faults_of_hardware(table, drive, path, poses=73, end_play=0.21):
    """Parts that collide; plates that are off their pin or can slide along it; and a shaft or a bolt that is swept."""
    meshes, bodies = meshes_of(path), {body: ((body, 0), (body, 1)) for body in table["bodies"]}
    at = tracks_of(table, np.linspace(0, 360 if drive == "crank" else table["input_turn"], poses))
    faults = [f"{name} is not watertight" for name, mesh in meshes.items() if not mesh.is_volume]
    faults += [" hits ".join(sorted(pair)) for pair in collisions(meshes, at, bodies)]
    plates = {name: next(slabs(mesh)) for name, mesh in meshes.items() if name.split()[0] in bodies}
    for point, place in table["points"].items():
        joined = {body for body, held in table["bodies"].items() if point in held}
        joined |= {slot["body"] for pin, slot in table.get("slides", {}).items() if pin == point}
        if len(joined) > 1:
            faults += _of_joint(meshes, plates, point, shapely.Point(place), joined, end_play)
    for name in (name for name in meshes if name.startswith("mount") and name.endswith("washer")):
        washer = next(slabs(meshes[name]))[2]
        for plate in (plate for plate in plates if not plate.startswith("ground")):
            if shapely.intersects(moved(shapely.Polygon(plates[plate][2].exterior), plate, at, bodies), washer).any():
                faults.append(f"{plate} passes over {name}")
    return faults


def _of_joint(meshes, plates, joint, axis, joined, end_play):
    own = {name.removeprefix(f"{joint} "): mesh for name, mesh in meshes.items() if name.split()[0] == joint}
    if "horn" in own:
        return [] if own["horn"].bounds[1, 2] <= plates["input"][0] + _NOISE else ["the horn is in the input"]
    (kind,) = own.keys() & set(PINS)
    back, front, shank = min(slabs(own[kind]), key=lambda slab: slab[2].area)
    on_it = {
        name: (low, high)
        for name, (low, high, section) in plates.items()
        if back < (low + high) / 2 + _NOISE and (low + high) / 2 < front + _NOISE
        if any(shapely.Polygon(hole).contains(axis) for hole in section.interiors)
    }
    if "motor" in own:
        return [] if "input" in on_it else ["the motor does not reach the input"]
    found = {f"{joint} joins only {sorted(on_it)}": {name.split()[0] for name in on_it} != joined}
    found[f"{joint} is off its place"] = shank.centroid.distance(axis) > 0.1 * np.sqrt(shank.area)
    # From end to end of what is threaded on it, there must be no length left bare, and no ring that can fall off.
    rings = {name: tuple(mesh.bounds[:, 2]) for name, mesh in own.items() if name != kind}
    seats = [sum(ends) for name, ends in rings.items() if name.startswith("bearing")]
    threaded = [*rings.values(), *(it for it in on_it.values() if not np.isclose(seats, sum(it)).any())]
    gaps = [after[0] - before[1] for before, after in itertools.pairwise(sorted(threaded))]
    found[f"{joint} has end play"] = max(gaps) > end_play
    found[f"{joint} is too short"] = min(threaded)[0] < back - _NOISE or max(threaded)[1] > front + _NOISE
    for name in rings:
        (hole,) = next(slabs(own[name]))[2].interiors
        found[f"{joint} {name} falls off"] = shapely.Polygon(hole).area > 2.6 * shank.area
    if kind == "bolt":  # Its head is at one end of them, and its nut at the other with thread to spare.
        head_behind = own[kind].bounds[0, 2] < back - _NOISE
        at_head, spare = min(threaded)[0] - back, front - max(threaded)[1]
        at_head, spare = (at_head, spare) if head_behind else (spare, at_head)
        found[f"{joint} is loose"] = at_head > _NOISE or spare < _NOISE or "nut" not in own
    if kind == "shaft":
        found["the shaft has no way out"] = back >= min(low for low, _, _ in plates.values()) - _NOISE
    return [fault for fault, true in found.items() if true]
