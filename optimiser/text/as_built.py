"""Whether the workshop's errors take a design beyond a limit."""

import math
from collections.abc import Mapping

from objectives.table import measures_for
from optimiser.formatting.figures import quantity
from optimiser.results.design import Design
from problems import Target
from problems.targets import misses


def missed_as_built(design: Design, limits: Mapping[str, float | None]) -> dict[str, str]:
    """By measure, a sentence for each figure as built that is beyond its own limit, or else that as designed.

    `limits` has the most that each measure may be.
    """
    asked = limits.get(design.goal.deviation)
    designed = {"built_deviation": min(filter(None, (asked, design.max_deviation)), default=None)}
    designed["built_angle_deviation"] = design.goal.angle_limit
    table, sentences = measures_for(design.goal), {}
    for name, usual in designed.items():
        value, most = design.measures.get(name, 0.0), limits.get(name) or usual
        if most and misses(value, Target(max=most)):
            built, limit = (quantity(each, table[name], design.unit) for each in (value, most))
            outcome = "may jam" if math.isinf(value) else f"strays up to ±{built}"
            sentences[name] = f"As built it {outcome}, which misses the limit of ±{limit}."
    return sentences
