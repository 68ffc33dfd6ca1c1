"""The design variables: a candidate is one row of numbers, its genes.

The columns named here are the same for every topology. The shape's follow, which an `Encoding` reads, then any that
the `Layout` adds, and last those of `Struts`. Angles are in radians, and lengths in the scale of the `Frame`.
"""

import numpy as np

from fourbar.arrays import Reals
from objectives.sampling import nodes

MIDDLE = 0  # input turn from the shape's pose to mid-stroke; 0 unless the shape is parametric
HALF_TURN = 1  # signed
LOG_SIZE = 2
START = 3  # where the stroke starts along the line
OFFSET = 4  # of the chord's middle from the line, as a share of size
TILT = 5  # of the chord from the line
LINE_OFFSET = 6  # these two place the line itself, where the problem leaves it free
LINE_ANGLE = 7
PLACE = [START, LINE_OFFSET]  # with a goal in place of the line: x and y of a joint at the start
HEADING = 8  # and the direction of the ground link
PLACING = [*PLACE, HEADING]
CONTACTS = slice(9, 11)  # input turns between which a parametric shape has its exact contacts
FAMILY = 11  # index into the search's list of families
SHAPE = 12  # the first of the encoding's
HAS_CONTACTS = 18  # 1 or 0; only a parametric shape, which is a four-bar's, has this gene and those that follow
PARAMETERS = 19  # from here on, the family's parameters, each from 0 to 1 over its usual range

SHORTEST_HALF_TURN = 1e-3  # a stroke needs a chord to be laid by
LONGEST_HALF_TURN = np.pi * 0.999  # after a whole turn the chord vanishes again


def turns(rows: Reals, samples: int) -> Reals:
    """Input turns from the shape's pose to each sample of the stroke, as (row, sample).

    Rows lie side by side in memory, here and so in all that is worked out from it: there are many rows and few
    samples, and NumPy is quick only along a long axis.
    """
    return np.asarray(rows[:, MIDDLE] + rows[:, HALF_TURN] * (2 * nodes(samples) - 1)[:, None]).T
