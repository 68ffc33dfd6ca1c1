"""A need, its house rules and our own aims, as a problem that can be searched."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from optimiser.results.design import Design
from optimiser.search.model.formulation import Model
from problems import Problem, Target
from problems.house_rules import aimed_deviation, allowance_asked, house_rules, stroke_asked

_ROUNDING = 1e-8  # of a rule: a figure that is pinned to it may miss by this
_GONE = 0.98  # the share by which a rule is missed, beyond which what is left of it is only noise
_REACHED = 1.001  # times an aim: a front stops just short of what is enough
_ROOM = 2  # times the least deviation to be had, which leaves the workshop the other half
_AIM_STEPS = (1.25, 1.5, 2, 3)  # by which our own aim for deviation gives way
_MOST_EASED = 2  # times a default: beyond that it is another machine


@dataclass(frozen=True)
class Brief:
    """A need as a problem with one objective, with all that may give way kept apart."""

    need: Problem
    stroke: float
    """That the rules are reckoned from."""
    aim: float
    max_deviation: float
    """The deviation aimed at, and the limit on it, which is more if the aim has given way. 0 if nothing is followed."""
    aims: tuple[float, ...]
    """The first limit, and those to which it may give way, in order. It does not if the user wrote it."""
    eased: Mapping[str, float | None] = field(default_factory=dict)
    """By measure, what a rule or a default has given way to; None if it is dropped."""
    aimed: str | None = None
    """An objective in place of the usual one."""
    held: Mapping[str, float] = field(default_factory=dict)
    """By measure, the worst that an earlier objective may now be."""

    @classmethod
    def of(cls, need: Problem, stroke: float, straightest: float) -> Self:
        """For a design whose stroke will be about this long, where no deviation below `straightest` was found."""
        written, most = need.targets.get(need.deviation, Target()), need.conditions.max_deviation or 0.0
        if written.max is not None or not most:
            return cls(need, stroke, most, most, (most,))

        def rounded(deviation: float) -> float:
            return min(float(f"{deviation:.2g}"), most)

        aim = min(written.enough or aimed_deviation(need, stroke), most)
        limit = aim if straightest < aim * _REACHED else rounded(_ROOM * straightest)
        steps = {rounded(step * max(aim, straightest)) for step in _AIM_STEPS}
        return cls(need, stroke, aim, limit, (limit, *sorted(step for step in steps if step > limit)))

    @property
    def objective(self) -> str:
        return self.aimed or self.usual_objective

    @property
    def usual_objective(self) -> str:
        size = "level_size" if self.need.level else "size"
        return size if stroke_asked(self.need) else "stroke"

    @cached_property
    def defaults(self) -> dict[str, float]:
        """The default limits that may give way. With no stroke asked, that on size is what sets the scale."""
        names = ("size", "link_ratio") if stroke_asked(self.need) else ("link_ratio",)
        limits = {name: self.need.limits.get(name, Target()).max for name in names}
        return {name: most for name, most in limits.items() if most and not self.need.targets.get(name, Target()).max}

    @cached_property
    def wanted(self) -> dict[str, float]:
        """By measure, the worst value that the rules and the defaults accept. The first matters most."""
        rules = house_rules(self.need, self.stroke, self.max_deviation)
        if "allowance" in rules:  # The aim gives way to win it, so it must not grow with the aim.
            rules["allowance"] = allowance_asked(self.need, self.stroke, self.aims[0])
        return rules | self.defaults

    @cached_property
    def bounds(self) -> dict[str, float]:
        """The same, as they have been eased."""
        found = {name: self.eased.get(name, rule) for name, rule in self.wanted.items()}
        return {name: self._looser(name, bound) for name, bound in found.items() if bound is not None}

    @property
    def problem(self) -> Problem:
        need = self.need
        # These limits are written out, as their defaults would move with a grid or with the objective.
        moving = ("size", "ground" if need.goal.dimension == "angle" else "sweep")
        targets = need.targets | {name: limit for name, limit in need.limits.items() if name in moving}
        targets |= {name: need.limits[name].model_copy(update={"max": self.bounds[name]}) for name in self.defaults}
        problem = need.model_copy(update={"objectives": (self.objective,), "targets": targets})
        limit = {need.deviation: self.max_deviation} if self.max_deviation else {}
        return problem.bounded(self.bounds | limit).bounded(self.held)

    def model(self, problem: Problem | None = None) -> Model:
        """Of its own problem or of one made from that, in the frame of the need."""
        return Model.of(problem or self.problem, self.need.scale)

    def shortfalls(self, design: Design) -> dict[str, float]:
        """For each bound that the design breaks, the share by which it does."""
        measures, found = self.need.measures, {}
        for name, bound in self.bounds.items():
            value = design.measures.get(name, bound)
            if measures[name].sign * (value - bound) > _ROUNDING * bound:
                found[name] = 1 - min(value, bound) / max(value, bound)
        return found

    def admitting(self, design: Design, room: float) -> Self:
        """With each bound that the design breaks eased to let it pass, and by `room` of itself more."""
        eased: dict[str, float | None] = {}
        for name, shortfall in self.shortfalls(design).items():
            sign = self.need.measures[name].sign
            eased[name] = None if sign < 0 and shortfall > _GONE else design.measures[name] * (1 + room * sign)
        return replace(self, eased={**self.eased, **eased})

    def widened(self) -> Self:
        """With our own aim and the defaults given way as far as they ever do."""
        eased = {name: _MOST_EASED * most for name, most in self.defaults.items()}
        return replace(self, max_deviation=self.aims[-1], eased={**self.eased, **eased})

    def without(self, names: Collection[str]) -> Self:
        return replace(self, eased={**self.eased, **dict.fromkeys(names)})

    def restoring(self, names: Collection[str]) -> Self:
        return replace(self, eased={name: bound for name, bound in self.eased.items() if name not in names})

    def _looser(self, name: str, bound: float) -> float:
        """A rule that moves with the aim may come to ask less than it was eased to."""
        return (max if self.need.measures[name].sign > 0 else min)(bound, self.wanted[name])
