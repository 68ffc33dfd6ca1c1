"""The straightest tracer of a given motion: a Ball point for a finite stroke."""

import cmath
import math
from dataclasses import replace

import numpy as np

from fourbar.arrays import Points, Reals, dot
from fourbar.errors import LinkageError, ParameterError
from fourbar.kernel import Machine
from fourbar.line import Line
from fourbar.synthesis import checks
from fourbar.synthesis.chain import chain, chain_parameters
from fourbar.synthesis.family import Construction, Family, Parameter
from fourbar.synthesis.screening import REVERSAL, badly_proportioned, turns_back

# Least squares at Chebyshev points comes close to the least largest deviation.
_SHARES = np.cos(np.pi * (np.arange(24) + 0.5) / 24) / 2


def straightest_tracer(machine: Machine, turns: Reals) -> Points:
    """For N machines and (N, K) input turns in radians, the N tracers whose K places best fit a line.

    Each is given in the pose of its machine, whose own tracer is ignored. K must be at least 5, and the turns must
    not pass a dead centre. A coupler that does not turn gives a row that is not finite.
    """
    tail, head = machine.topology.coupler.points[:2]
    with np.errstate(all="ignore"):
        poses = machine.move(turns)
        turn = (poses[head] - poses[tail]) / (machine.start[head] - machine.start[tail])
        # The offset of tail + z turn along a normal n is linear in n and in conj(n) z. Projecting out the latter
        # leaves a 2 × 2 eigenproblem for n: the minor axis of what remains of the path of the tail.
        turn = turn - turn.mean(axis=-1, keepdims=True)
        path = poses[tail] - poses[tail].mean(axis=-1, keepdims=True)
        sine, cosine = turn.imag, turn.real
        overlap = _share(cosine, sine)
        cosine = cosine - overlap * sine
        on_sine = _share(path, sine)
        path = path - on_sine * sine
        on_cosine = _share(path, cosine)
        path = path - on_cosine * cosine
        normal = 1j * np.exp(0.5j * np.angle((path * path).sum(axis=-1, keepdims=True)))
        arm = normal * (1j * dot(normal, on_sine - overlap * on_cosine) - dot(normal, on_cosine))
        tracer: Points = (machine.start[tail] + arm)[..., 0]
    return tracer


def _share(values: Points, basis: Reals) -> Points:
    share: Points = (values * basis).sum(axis=-1, keepdims=True) / (basis * basis).sum(axis=-1, keepdims=True)
    return share


@checks.finite
def least_squares_tracer(
    input: float, coupler: float, follower: float, angle: float, sweep: float
) -> list[Construction]:
    """The four-bar with ground 1 and its straightest tracer, over `sweep` degrees of input centred on `angle`."""
    checks.between(1, 360, sweep=sweep)
    linkage = chain(input, coupler, follower, angle)
    turns = sweep * _SHARES / (2 * _SHARES[0])
    try:
        poses = linkage.poses(turns)
    except LinkageError:
        raise ParameterError("sweep", "the input meets a dead centre within it; use a smaller one") from None
    turn = (poses.pin_b - poses.pin_a) / (linkage.pin_b - linkage.pin_a)
    checks.nonzero(float(np.abs(turn - 1).max()), "coupler", "makes a parallelogram, whose points all draw circles")
    tracer = complex(straightest_tracer(linkage.machine, math.radians(sweep) * _SHARES))
    if not cmath.isfinite(tracer):
        return []
    path = poses.pin_a + (tracer - linkage.pin_a) * turn
    centre = complex(path.mean())
    line = Line(centre, math.degrees(cmath.phase(((path - centre) ** 2).sum())) / 2)
    linkage = replace(linkage, tracer=tracer)
    why_not = badly_proportioned(linkage)
    if not why_not and turns_back(turns, path, line, lambda between: linkage.poses(between).tracer):
        why_not = REVERSAL
    return [Construction(linkage, line, why_not=why_not, span=(-sweep / 2, sweep / 2))]


LEAST_SQUARES_FAMILIES = (
    Family(
        "least-squares",
        "best fit",
        "The tracer of a given four-bar that is straightest over a given sweep",
        (
            *chain_parameters((0.28, 0.8), (0.8, 1.7), (0.9, 1.8), (150, 215)),
            Parameter("sweep", "degrees that the input turns, centred on angle", 45, 170),
        ),
        least_squares_tracer,
        cost=4,
    ),
)
