"""The four links of a random four-bar."""

import numpy as np

from fourbar.arrays import Reals
from optimiser.search.model.formulation import Model

WIDEST_RATIO = 20  # of random links, however much the problem allows, or most would not assemble
CRANK_ROCKERS = 0.85  # the share of random cranks; the rest are drag links, which are seldom the straightest
_GRASHOF_HELP = 1.5  # the shortest link is shortened by up to this factor, so that more can turn fully


def random_links(model: Model, count: int, rng: np.random.Generator, crank_rockers: float = CRANK_ROCKERS) -> Reals:
    """In the order of `motion.LINKS`, mostly within the link ratio."""
    ratio = min(model.max_link_ratio, WIDEST_RATIO)
    links = np.exp(rng.uniform(0, np.log(ratio), (count, 4)))
    if model.conditions.drive == "crank":  # Only the input or the ground may be the shortest link.
        other = np.where(rng.random(count) < crank_rockers, 1, 0)
        shortest, each = links.argmin(axis=-1), np.arange(count)
        crank = links[each, shortest] / rng.uniform(1, _GRASHOF_HELP, count)
        links[each, shortest], links[each, other] = links[each, other], crank
    return links
