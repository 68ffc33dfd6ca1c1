"""A front as the JSON of `result.json`, and back, exactly."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NoReturn, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, FiniteFloat, StrictBool, StrictInt, ValidationError

from fourbar import InputError, Line, Linkage
from fourbar.arrays import xy
from fourbar.kernel import Machine, Topology
from fourbar.level import with_platform, without_platform
from fourbar.loading import Loading
from fourbar.topologies import FOUR_BAR, JOINTS, on_four_bar
from objectives import Conditions, Measure
from objectives.table import applicable
from optimiser.results.design import Design, measured_under
from optimiser.results.front import Front, Obstacle, numbered
from optimiser.results.hiding import hidden_design
from optimiser.results.measuring import completed
from problems import Problem, read_problem
from problems.equipment import FixedActuator, FixedSpring

FORMAT = "fourbar-optimiser result"
VERSION = 1

_Point = tuple[FiniteFloat, FiniteFloat]


class _Stored(BaseModel):
    # Unknown keys are ignored, so that a later release can add some without a new format version.
    # JSON has no infinity, so a measure that has no bound is stored as a string.
    model_config = ConfigDict(extra="ignore", ser_json_inf_nan="strings")


class _Line(_Stored):
    point: _Point
    angle: FiniteFloat


class _Machine(_Stored):
    name: str
    bodies: dict[str, tuple[str, ...]]
    slides: dict[str, str]
    points: list[str]
    columns: list[_Point]

    @classmethod
    def of(cls, machine: Machine) -> Self:
        topology = machine.topology
        return cls(
            name=topology.name,
            bodies={body.name: body.points for body in topology.bodies},
            slides=dict(topology.slides),
            points=list(topology.points),
            columns=list(map(xy, machine.points.tolist())),
        )

    def restored(self) -> Machine:
        topology = Topology.of(self.bodies, self.slides, self.points, self.name)
        if len(self.columns) != len(topology.columns):
            raise ValueError("a machine's columns do not match its points")
        return Machine(topology, np.array([complex(*place) for place in self.columns]))


class _Design(_Stored):
    id: StrictInt
    family: str
    type: str
    measures: dict[str, float]
    ground_a: _Point | None = None
    pin_a: _Point | None = None
    pin_b: _Point | None = None
    ground_b: _Point | None = None
    tracer: _Point | None = None
    """Of the four-bar that it is, or is built on."""
    machine: _Machine | None = None
    """Of any but a four-bar, whose problem says whether it has a level platform."""
    input_turn: FiniteFloat
    line: _Line
    parameters: dict[str, StrictInt | FiniteFloat | str]
    max_deviation: FiniteFloat | None = None
    input_turns: list[FiniteFloat] | None = None
    hidden: dict[str, float | None] | None = None
    springs: list[FixedSpring] | None = None
    actuator: FixedActuator | None = None

    @classmethod
    def of(cls, design: Design) -> Self:
        machine = without_platform(design.machine)
        return cls(
            id=int(design.id),
            family=design.family,
            type=design.kind,
            measures=dict(design.measures),
            **{joint: xy(machine.places[joint]) for joint in JOINTS if on_four_bar(machine.topology)},
            machine=None if machine.topology == FOUR_BAR else _Machine.of(machine),
            input_turn=design.input_turn,
            line=_Line(point=xy(design.line.point), angle=design.line.angle),
            parameters=dict(design.parameters),
            max_deviation=design.max_deviation,
            input_turns=list(design.input_turns) or None,
            hidden=dict(design.hidden) or None,
            springs=list(design.springs) or None,
            actuator=design.actuator,
        )


class _OwnMeasure(_Stored):
    name: str
    meaning: str
    dimension: Literal["length", "angle", "ratio", "force", "torque"]
    better: Literal["more", "less"]
    bare: Literal["min", "max", "exact"]
    logarithmic: StrictBool


class _Obstacle(_Stored):
    message: str
    needs: dict[str, float]
    design: StrictInt


class _Result(_Stored):
    seed: StrictInt
    complete: StrictBool
    problem: dict[str, Any]
    measures: list[str]
    own_measures: list[_OwnMeasure]
    designs: list[_Design]
    alternatives: list[_Design]
    existing: _Design | None
    misses: list[_Design]
    obstacles: list[_Obstacle]
    recommended: _Design | None = None
    other_kind: _Design | None = None
    concessions: list[str] = []
    eased_defaults: dict[str, FiniteFloat] = {}


def to_document(front: Front) -> dict[str, Any]:
    own = (measure for measure in front.problem.measures.values() if not measure.built_in)
    result = _Result(
        seed=int(front.seed),
        complete=bool(front.complete),
        problem=front.problem.to_dict(),
        measures=list(front.problem.measures),
        own_measures=[_OwnMeasure.model_validate(it, from_attributes=True) for it in own],
        designs=[_Design.of(design) for design in front.designs],
        alternatives=[_Design.of(design) for design in front.alternatives],
        existing=_Design.of(front.existing) if front.existing else None,
        misses=[_Design.of(design) for design in front.misses],
        obstacles=[
            _Obstacle(message=it.message, needs=dict(it.needs), design=int(it.design)) for it in front.obstacles
        ],
        recommended=_Design.of(front.recommendation) if front.recommendation else None,
        other_kind=_Design.of(front.other_kind) if front.other_kind else None,
        concessions=list(front.concessions),
        eased_defaults=dict(front.problem.eased),
    )
    return {"format": FORMAT, "format_version": VERSION, **json.loads(result.model_dump_json())}


def from_document(document: Mapping[str, Any]) -> Front:
    """Raises ValueError, saying where, if the document is damaged."""
    try:
        result = _Result.model_validate(document)
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{'.'.join(map(str, first['loc']))}: {first['msg'].lower()}") from None
    own = [Measure(**it.model_dump(), terms=_LostFunction(it.name)) for it in result.own_measures]
    problem = read_problem(result.problem, measures=own)
    if "stroke" in result.measures and not problem.goal.measures and "stroke" not in problem.hides:
        # It was solved for a line, which a problem like it once implied. A target that asks nothing keeps that so.
        targets = result.problem["targets"] | {"stroke": {"min": 0}}
        problem = read_problem(result.problem | {"targets": targets}, measures=own)
    problem = problem.easing(result.eased_defaults)
    if problem.drive == "crank" and problem.load and "force_during" not in result.problem["load"]:
        problem = problem.with_stroke_loads()
    # The others joined the table of measures after the result was saved, and are measured now.
    saved = [name for name, measure in problem.measures.items() if name in result.measures or not measure.built_in]
    conditions = problem.conditions

    def restored(*stored: _Design) -> tuple[Design, ...]:
        designs = completed(problem.unhidden, [_restored(each, saved, problem, conditions).unhidden for each in stored])
        return tuple(hidden_design(design, problem) for design in designs)

    front = Front(
        problem,
        restored(*result.designs),
        result.seed,
        alternatives=restored(*result.alternatives),
        existing=restored(result.existing)[0] if result.existing else None,
        misses=restored(*result.misses),
        obstacles=tuple(Obstacle(it.message, it.needs, it.design) for it in result.obstacles),
        complete=result.complete,
        recommendation=restored(result.recommended)[0] if result.recommended else None,
        other_kind=restored(result.other_kind)[0] if result.other_kind else None,
        concessions=tuple(result.concessions),
    )
    ids = [design.id for design in numbered(front)]
    if len(set(ids)) < len(ids):
        raise ValueError("two designs have the same id")
    return front


def _restored(stored: _Design, saved: list[str], problem: Problem, conditions: Conditions) -> Design:
    if stored.machine:
        machine, lengths = stored.machine.restored(), {}
    else:
        for joint in (joint for joint in JOINTS if getattr(stored, joint) is None):
            raise ValueError(f"design {stored.id} has no {joint}")
        linkage = Linkage(*(complex(*getattr(stored, joint)) for joint in JOINTS))
        machine, lengths = linkage.machine, linkage.lengths
    conditions = replace(conditions, load=_load(stored, machine, problem, conditions))
    if stored.machine or stored.id < 0 or problem.topologies[1:]:
        saved = [it.name for it in applicable(conditions, problem.own_measures, machine.topology) if it.name in saved]
    measures, hidden = stored.measures, dict.fromkeys(problem.hides) | (stored.hidden or {})
    if lacking := [name for name in (*saved, *lengths, "sweep") if name not in measures]:
        raise ValueError(f"design {stored.id} has no {lacking[0]}")
    for name, value in (lengths | {"sweep": abs(stored.input_turn)}).items():
        if not math.isclose(
            hidden.get(name) or measures[name],
            value,
            rel_tol=1e-6,
            abs_tol=1e-6 * float(machine.scale) * (name != "sweep"),
        ):
            raise ValueError(f"the {name} of design {stored.id} disagrees with its geometry")
    turns = stored.input_turns or ()
    if turns and len(turns) != len(conditions.goal):
        raise ValueError(f"the input_turns of design {stored.id} do not match the problem's targets")
    line = Line(complex(*stored.line.point), stored.line.angle)
    design = Design(
        stored.id,
        stored.family,
        machine,
        stored.input_turn,
        line,
        measures,
        stored.parameters,
        problem.unit,
        stored.max_deviation,
        hidden=hidden,
    )
    return measured_under(design, conditions, turns)


def _load(stored: _Design, machine: Machine, problem: Problem, conditions: Conditions) -> Loading | None:
    load = conditions.load if stored.id < 0 else problem.new_loading
    struts, due = [*(stored.springs or ()), *filter(None, [stored.actuator])], (load or Loading()).struts
    if [each.body for each in struts] != [each.body for each in due.values()]:
        raise ValueError(f"the springs or the actuator of design {stored.id} do not match the problem")
    start = (with_platform(machine) if conditions.level else machine).poses
    return load and load.with_struts([each.to_strut(start) for each in struts])


@dataclass(frozen=True)
class _LostFunction:
    name: str

    def __call__(self, strokes: object) -> NoReturn:
        raise InputError(f"a saved result does not hold the function of {self.name!r}; pass it again in measures=")
