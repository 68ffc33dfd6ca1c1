"""The design variables: a candidate is one row of numbers, its genes.

The shape is the pose at mid-stroke with ground_a at 0 and ground_b at 1, so every row assembles. A `Layout`
then places it against the target.
"""

import numpy as np

from fourbar import motion
from fourbar.arrays import Points, Reals
from objectives.sampling import nodes

SHAPE = (0, 1, 2, 3, 4, 5)  # x and y of pin_a, pin_b and the tracer
MIDDLE = 6  # input turn from the shape's pose to mid-stroke; 0 unless the shape is parametric
HALF_TURN = 7  # signed
LOG_SIZE = 8
START = 9  # where the stroke starts along the line
OFFSET = 10  # of the chord's middle from the line, as a share of size
TILT = 11  # of the chord from the line
LINE_OFFSET = 12  # these two place the line itself, where the problem leaves it free
LINE_ANGLE = 13
PLACE = [START, LINE_OFFSET]  # with a goal in place of the line: x and y of a joint at the start
HEADING = 14  # and the direction of the ground link
CONTACTS = slice(15, 17)  # input turns between which a parametric shape has its exact contacts
FAMILY = 17  # index into the search's list of families
HAS_CONTACTS = 18  # 1 or 0; only a parametric shape has this gene and those that follow
PARAMETERS = 19  # from here on, the family's parameters, each from 0 to 1 over its usual range
TIMING = 18  # from here on instead, with poses: the share of the stroke at which each inner one is taken

SHORTEST_HALF_TURN = 1e-3  # radians, as are all these angles; a stroke needs a chord to be laid by
LONGEST_HALF_TURN = np.pi * 0.999  # after a whole turn the chord vanishes again


def shape(rows: Reals) -> Points:
    joints = np.zeros((len(rows), 5), complex, order="F")
    joints[:, 3] = 1
    for joint, column in ((1, 0), (2, 2), (4, 4)):
        joints[:, joint].real, joints[:, joint].imag = rows[:, column], rows[:, column + 1]
    return joints


def shape_size(rows: Reals) -> Reals:
    """In ground links, as a column."""
    return motion.size_of(shape(rows))[:, None]


def set_shape(rows: Reals, joints: Points) -> None:
    """The joints are in the frame of the shape that they replace."""
    ground = joints[:, 3] - joints[:, 0]
    moving = (joints[:, [1, 2, 4]] - joints[:, :1]) / ground[:, None]
    rows[:, HEADING] += np.angle(ground)
    rows[:, 0:6:2], rows[:, 1:6:2] = moving.real, moving.imag


def turns(rows: Reals, samples: int) -> Reals:
    """Input turns from the shape's pose to each sample of the stroke.

    Rows lie side by side in memory, here and so in all that is worked out from it: there are many rows and few
    samples, and NumPy is quick only along a long axis.
    """
    return np.asarray(rows[:, MIDDLE] + rows[:, HALF_TURN] * (2 * nodes(samples) - 1)[:, None]).T


def recentred(rows: Reals) -> Reals:
    """The same strokes, with each shape posed at its mid-stroke."""
    rows = rows.copy()
    set_shape(rows, motion.move(shape(rows), rows[:, MIDDLE, None]).at(0))
    rows[:, MIDDLE] = 0
    return rows


def reoriented(rows: Reals, mirror: Reals, reverse: Reals) -> Reals:
    """Rows mirrored in the line, and turned end for end, where those signs are -1."""
    rows = rows.copy()
    rows[:, [1, 3, 5, MIDDLE, HALF_TURN, OFFSET, TILT]] *= mirror[:, None]
    rows[:, CONTACTS] *= mirror[:, None]
    rows[:, [HALF_TURN, OFFSET]] *= reverse[:, None]
    return rows
