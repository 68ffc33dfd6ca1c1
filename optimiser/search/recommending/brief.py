"""A need and its house rules, as a problem that can be searched."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from optimiser.results.design import Design
from optimiser.search.model.formulation import Model
from problems import Problem, Target
from problems.house_rules import aimed_deviation, house_rules, stroke_asked

_ROUNDING = 1e-8  # of a rule: a figure that is pinned to it may miss by this
_GONE = 0.98  # the share by which a rule is missed, beyond which what is left of it is only noise
_REACHED = 1.001  # times an aim: a front stops just short of what is enough
_ROOM = 2  # times the least deviation to be had, which leaves the workshop the other half


@dataclass(frozen=True)
class Brief:
    """A need as a problem with one objective, with the rules kept apart so that they can give way."""

    need: Problem
    aim: float
    max_deviation: float
    """The deviation aimed at, and the limit on it, which is more if that cannot be had."""
    rules: Mapping[str, float]
    """By measure, the worst value that is accepted. The first matters most."""

    @classmethod
    def of(cls, need: Problem, stroke: float, straightest: float) -> Self:
        """For a design whose stroke will be about this long, where no deviation below `straightest` was found."""
        written, asked = need.targets.get(need.deviation, Target()), stroke_asked(need)
        aim = limit = need.limits[need.deviation].max or 0.0
        if written.max is None:
            aim = min(written.enough or aimed_deviation(need, asked or stroke), limit)
            limit = aim if straightest < aim * _REACHED else min(float(f"{_ROOM * straightest:.2g}"), limit)
        rules = house_rules(need, stroke, limit)
        if asked and not (need.line or need.goal) and not need.targets["stroke"].min:
            rules["stroke"] = asked
        return cls(need, aim, limit, rules)

    @property
    def objective(self) -> str:
        size = "level_size" if self.need.level else "size"
        return size if stroke_asked(self.need) else "stroke"

    @property
    def problem(self) -> Problem:
        need = self.need
        # These limits are written out, as their defaults would move with a grid or with the objective.
        moving = ("size", "ground" if need.function else "sweep")
        sized = {name: limit for name, limit in need.limits.items() if name in moving}
        problem = need.model_copy(update={"objectives": (self.objective,), "targets": need.targets | sized})
        return problem.bounded({**self.rules, need.deviation: self.max_deviation})

    def model(self, problem: Problem | None = None) -> Model:
        """Of its own problem or of one made from that, in the frame of the need."""
        return Model(problem or self.problem, self.need.scale)

    def shortfalls(self, design: Design) -> dict[str, float]:
        """For each rule that the design breaks, the share by which it does."""
        measures, found = self.need.measures, {}
        for name, rule in self.rules.items():
            value = design.measures[name]
            if measures[name].sign * (value - rule) > _ROUNDING * rule:
                found[name] = 1 - min(value, rule) / max(value, rule)
        return found

    def admitting(self, design: Design, room: float) -> Self:
        """With each rule that the design breaks eased to let it pass, and by `room` of itself more."""
        eased = {}
        for name, shortfall in self.shortfalls(design).items():
            sign = self.need.measures[name].sign
            eased[name] = 0.0 if sign < 0 and shortfall > _GONE else design.measures[name] * (1 + room * sign)
        return replace(self, rules={**self.rules, **eased})
