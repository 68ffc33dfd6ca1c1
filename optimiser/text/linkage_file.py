"""A design as a file that analyses to its own figures: its problem, with the design as the [linkage]."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import tomli_w

from fourbar.arrays import xy
from fourbar.kernel import Machine
from fourbar.topologies import FOUR_BAR
from objectives.goals import PosesGoal
from optimiser.results.design import Design
from optimiser.text.as_built import missed_as_built
from optimiser.text.design import description
from problems import Problem
from problems.any_linkage import general_form

_APART = 1e-9  # degrees: a file may not have two poses at one turn
_SAME = 1e-7  # degrees, between two timings


class LinkageFiles:
    """Writes the designs of one problem, which is given as plain data."""

    def __init__(self, problem: Mapping[str, Any], max_deviation: float | None = None) -> None:
        tables = {name: table for name, table in problem.items() if isinstance(table, Mapping)}
        self._top = tomli_w.dumps({key: value for key, value in problem.items() if key not in tables})
        self._drive, self._targets, self._max_deviation = problem["drive"], tables.pop("targets", {}), max_deviation
        # The poses come last, so that a design's timing can follow them.
        self._tables = "".join(table_text(name, tables[name]) for name in sorted(tables, key="poses".__eq__))

    @classmethod
    def of(cls, problem: Problem) -> "LinkageFiles":
        """All of the problem is kept but how it was searched, its old linkage, and measures that need a program."""
        own = {measure.name for measure in problem.own_measures}
        data = {key: value for key, value in problem.to_dict().items() if key not in ("search", "linkage")}
        data["targets"] = {name: target for name, target in data.get("targets", {}).items() if name not in own}
        data["objectives"] = [name for name in data.get("objectives", ()) if name not in own]
        if problem.link_width != problem.parts.width(problem.joints, problem.unit):  # It would move with the linkage.
            data["parts"]["link_width"] = problem.link_width
        return cls({key: value for key, value in data.items() if value}, problem.conditions.max_deviation)

    def pieces(self, design: Design) -> list[str]:
        """Joined, they are the file. Those that no design changes are apart, so that a report can hold them once."""
        targets, timing = self._limits(design), ""
        missed = missed_as_built(design, {name: target.get("max") for name, target in targets.items()})
        if _chose_its_timing(design):
            design = with_own_timing(design)
            assert isinstance(design.goal, PosesGoal)
            timing = _key_text("input_turns", design.goal.input_turns)
            # A timing settles the input's turn, and a file that asks for another is refused.
            targets = {name: target for name, target in targets.items() if name not in ("sweep", "input_angle")}
        return [
            comments([*description(design, self._drive), *missed.values()]),
            self._top,
            linkage_text(design.machine, design.input_turn) + _equipment_text(design),
            table_text("targets", targets) if targets else "",
            self._tables,
            timing,
        ]

    def _limits(self, design: Design) -> dict[str, Any]:
        """The targets, with the limits that its allowance is for written out: a default may move with the linkage."""
        if (most := design.max_deviation or self._max_deviation) is None or not design.goal.asked:
            return dict(self._targets)
        limits = {design.goal.deviation: most} | (
            {"angle_deviation": angle} if (angle := design.goal.angle_limit) else {}
        )
        return {**self._targets, **{name: self._targets.get(name, {}) | {"max": it} for name, it in limits.items()}}


def _chose_its_timing(design: Design) -> bool:
    """Whether it takes its poses at other turns than an analysis would find for it."""
    if not design.input_turns:
        return False
    found = replace(design, input_turns=()).followed().input_turns
    return not np.allclose(found, design.input_turns, rtol=0, atol=_SAME)


def with_own_timing(design: Design) -> Design:
    """Poses that had no timing get the design's, which its figures depend on. Its stroke is from first to last."""
    goal = design.goal
    if not isinstance(goal, PosesGoal) or goal.input_turns:
        return design
    met = design.followed().input_turns
    steps = _APART * np.arange(len(goal))
    turns = np.maximum.accumulate(np.abs(met - met[0]) - steps) + steps
    machine = design.machine.turned(np.radians(met[0])) if met[0] else design.machine
    turn = float(np.copysign(turns[-1], design.input_turn))
    return replace(design, machine=machine, input_turn=turn, goal=replace(goal, input_turns=tuple(turns.tolist())))


def level_key(design: Design) -> dict[str, Any]:
    return {"level": True} if design.level else {}


def linkage_text(machine: Machine, input_turn: float) -> str:
    """A plain four-bar by its five points, and any other by its points, bodies and slides."""
    tables, turn = general_form(machine), {"input_turn": input_turn}
    if machine.topology == FOUR_BAR:
        return table_text("linkage", tables["points"] | turn)
    return table_text("linkage", turn) + "".join(table_text(f"linkage.{name}", each) for name, each in tables.items())


def _equipment_text(design: Design) -> str:
    start, masses = design.machine.poses, design.load.masses if design.load else ()
    table = {
        it.body: {"mass": it.mass, "centre": xy(start.carried(it.body, it.centre).item()), "inertia": it.inertia}
        for it in masses
    }
    tables = [("linkage.masses", table)] if table else []
    tables += [("[linkage.springs]", spring.model_dump()) for spring in design.springs]
    tables += [("linkage.actuator", design.actuator.model_dump())] if design.actuator else []
    return "".join(table_text(*each) for each in tables)


def comments(sentences: Iterable[str]) -> str:
    return "".join(f"# {sentence}\n" for sentence in sentences)


def table_text(name: str, table: Mapping[str, Any]) -> str:
    """As people write it, with a point or a region on one line, where tomli_w would give each number its own."""
    return f"\n[{name}]\n" + "".join(_key_text(key, value) for key, value in table.items())


def _key_text(key: str, value: Any) -> str:
    key = _key(key)
    if isinstance(value, list | tuple) and len(value) > 2 and not isinstance(value[0], str):
        return f"{key} = [\n" + "".join(f"  {_inline(row)},\n" for row in value) + "]\n"
    return f"{key} = {_inline(value)}\n"


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key)


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_inline(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False)  # Numbers, flags and plain words are spelt alike in JSON and TOML.
