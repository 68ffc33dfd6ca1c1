"""How a spring or an actuator looks. The pictures and the drawings both ask here, so that they agree."""

import numpy as np

from fourbar.arrays import Points
from fourbar.loading import ACTUATOR
from fourbar.mechanism import Bought
from optimiser.formatting import palette

_EYE = 0.12  # of the shortest length: from each anchor to the barrel or the coils
_WIDEST = 0.3  # of the shortest length
_FEWEST_COILS, _MOST_COILS = 4, 16


def strut_lines(strut: Bought, base: complex, end: complex, width: float) -> tuple[Points, Points]:
    """A line from anchor to anchor, and the outline of a barrel. A spring that pulls is a zigzag with no barrel."""
    length, eye, half = abs(end - base), _EYE * strut.shortest, min(width, _WIDEST * strut.shortest) / 2
    if strut.pulls:
        coils = int(np.clip(strut.longest / (3 * half or 1), _FEWEST_COILS, _MOST_COILS))
        bends = np.linspace(eye, length - eye, 4 * coils + 1)[1::2] + 1j * half * (-1) ** np.arange(2 * coils)
        line, barrel = np.array([0, eye, *bends, length - eye, length]), np.empty(0)
    else:
        mouth = eye + np.clip(strut.longest - strut.shortest, strut.shortest / 2, strut.shortest - 2 * eye)
        line = np.array([0, length])
        barrel = np.array([eye, mouth, mouth, eye, eye]) + 1j * half * np.array([-1, -1, 1, 1, -1])
    along = np.sign(end - base)
    return base + along * line, base + along * barrel


def strut_colour(strut: Bought) -> str:
    return palette.ACTUATOR if strut.name == ACTUATOR else palette.SPRING
