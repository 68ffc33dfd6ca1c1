"""How far apart the layers are. A gap is widened only where a head, a nut or a collar would meet something."""

import itertools
from collections.abc import Callable, Iterator, Sequence

from fourbar import InputError
from optimiser.exports.joints import FRONT, Column, Faces, Stub
from optimiser.exports.parts import Part
from optimiser.exports.sizes import Sizes
from optimiser.exports.sweeps import Sweeps
from problems.stock import rounded_up


def spaced(
    parts: Sequence[Part], columns_for: Callable[[Faces], list[Column]], sizes: Sizes, sweeps: Sweeps, given: bool
) -> tuple[Faces, list[Column]]:
    """Raises InputError if the gap is `given` and too small.

    A wider gap may call for a longer bolt, which stands out further, so the gaps grow a step at a time. That ends, as
    nothing stands out by more than its own height and the step between two stock lengths.
    """
    gaps, cause = [sizes.gap] * max(part.leaf.layer for part in parts), None
    while True:
        backs = itertools.accumulate((sizes.thickness + gap for gap in gaps), initial=0.0)
        faces = [(back, back + sizes.thickness) for back in backs]
        columns = columns_for(faces)
        stubs = [stub for column in columns for stub in column.stubs]
        if not (clashes := dict(_clashes(stubs, parts, faces, sweeps))):
            break
        cause = next(iter(clashes.values()))  # The last that is left is what sets the gap.
        for index in range(len(gaps)) if given else clashes:
            gaps[index] = rounded_up(gaps[index] + sizes.shim / 2, sizes.shim)
    if given and cause:
        raise InputError(
            f"at {cause.point}, {cause.what} needs a gap of at least {sizes.length(gaps[0])}, and not "
            f"{sizes.length(sizes.gap)}; leave the gap out, and each is as wide as it must be"
        )
    return faces, columns


def _clashes(stubs: Sequence[Stub], parts: Sequence[Part], faces: Faces, sweeps: Sweeps) -> Iterator[tuple[int, Stub]]:
    """Each that meets a plate, or one that comes the other way, after the number of the gap that it stands in.

    A stub lies within the outline of its own plate, so it can meet no other pin without meeting that pin's plate.
    """
    noise = 1e-9 * faces[0][1]
    for stub in stubs:
        ahead = [
            (part.leaf.layer, faces[part.leaf.layer][stub.way != FRONT], part.leaf.body.fixed_points, part.width)
            for part in parts
        ]
        ahead += [(each.layer, each.reach, (each.point,), each.diameter) for each in stubs if each.way != stub.way]
        if any(
            stub.way * (layer - stub.layer) > 0
            and stub.way * (stub.reach - face) > noise
            and sweeps.within((stub.point,), shape, (stub.diameter + across) / 2)
            for layer, face, shape, across in ahead
        ):
            yield stub.layer - (stub.way != FRONT), stub
