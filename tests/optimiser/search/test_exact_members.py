"""With refine = false, the search finds the scale and the stroke, as well as the family's parameters."""

import numpy as np
import pytest
from plain_checks import assert_true_front

import optimiser
from fourbar.synthesis import synthesise
from objectives import longest_stroke, measure_stroke


def best_exact(family, **targets):
    search = {"refine": False, "families": [family], "workers": 1, "effort": "quick"}
    front = optimiser.solve({"objectives": ["stroke"], "targets": {"size": 70, **targets}, "search": search})
    assert_true_front(front)
    return front[0]


def proportions(linkage):
    return np.sort(list(linkage.lengths.values())) / linkage.size


@pytest.mark.parametrize(
    ("family", "parameters", "size", "stroke"),
    # The second is best where its longest stretch just keeps within the limit; at size 70 it has only 48.3.
    [("one-cusp", {"alpha": 60, "stroke": 1.3}, 70, 30), ("three-cusps-folding", {}, 56.45, 52)],
)
def test_the_best_member_is_as_large_as_pays_and_beats_a_known_one(family, parameters, size, stroke):
    targets = {"deviation": 0.1, "transmission": 20}
    design = best_exact(family, **targets)
    assert design.linkage.size == pytest.approx(size, rel=1e-3)
    made = synthesise(family, **design.parameters)
    assert min(np.abs(proportions(each.linkage) - proportions(design.linkage)).max() for each in made) < 1e-9

    known = synthesise(family, **parameters)[0].linkage
    stretch = longest_stroke(known.scaled(70 / known.size), targets["deviation"], drivable=True)
    figures = measure_stroke(stretch.linkage, stretch.input_turn)[0]
    assert figures["transmission"] >= 20
    assert design.measures["stroke"] >= max(0.999 * figures["stroke"], stroke)
