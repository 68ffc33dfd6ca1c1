"""Analyses, constructions and dwells as plain data for strict JSON."""

import dataclasses
import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from fourbar import Assembly, DoublePoint, Dwell, Linkage, PinnedDyad, Slider
from fourbar.kernel import Machine
from fourbar.level import without_platform
from fourbar.linkage import input_angle
from fourbar.synthesis import Construction, Family
from fourbar.topologies import FOUR_BAR
from objectives.goals import LINE
from objectives.stretch import Stretch
from optimiser.analysis.as_built import AsBuilt
from optimiser.analysis.given_stroke import GivenStroke
from optimiser.analysis.straight_parts import StraightPart
from problems.any_linkage import general_form


def analysis_data(fields: Mapping[str, Any]) -> Any:
    """From the fields of an `Analysis`."""
    fields = dict(fields)
    machine, given = fields.pop("machine"), fields["given_stroke"]
    if "linkage" not in fields:
        sizes = {name: given and given.measures[name] for name in ("size", "link_ratio")}
        return plain({"type": machine.topology.name, **sizes, "lengths": machine.lengths, "linkage": machine, **fields})
    data = plain({**_outline(fields["linkage"]), **fields})
    data["cognates"] = [plain(_fields(cognate) | _outline(cognate)) for cognate in fields["cognates"]]
    del data["centrodes"]["phases"]
    return data


def _given_stroke(given: GivenStroke) -> dict[str, Any]:
    """With any targets, and how it meets each."""
    fields = _fields(given)
    design = fields.pop("design")
    data = {"linkage": design.machine} | _attributes(given, "input_turn", "line", "measures", "curve") | fields
    if design.load and design.load.struts:
        data["springs"] = [each.model_dump() for each in design.springs]
        data["actuator"] = design.actuator and design.actuator.model_dump()
    if (goal := design.goal) != LINE:
        stated = {field.name: getattr(goal, field.name) for field in dataclasses.fields(goal) if field.compare}
        data["goal"] = {"kind": goal.kind} | stated
    if len(goal):
        data["followed"] = _fields(design.followed()) | ({} if goal.has_tracer else {"tracer": None})
    return data


def construction_data(construction: Construction) -> Any:
    fields = _fields(construction)
    linkage = fields.pop("linkage")
    if construction.line is None:
        del fields["line"]
    return plain(_fields(linkage) | {"usable": construction.usable} | fields | _outline(linkage))


def family_data(family: Family) -> Any:
    return plain(_attributes(family, "name", "summary", "contacts", "parameters", "preset_of"))


def dwell_data(
    dwell: Dwell, start: float | None, held: Mapping[float, float], unit: str, before: Dwell | None = None
) -> Any:
    """`before` is the six-bar that it was optimised from. A new four-bar has no `start`."""
    dyad = dwell.dyad
    parts: dict[str, Any] = {} if isinstance(dyad, Slider) else {"pivot": dyad.pivot}
    if isinstance(dyad, PinnedDyad):
        parts |= {"pin": dyad.pin(dwell.linkage.joints[4:])[0], "rod": dyad.rod, "rocker": dyad.rocker}
    else:
        parts["slot"] = _fields(dyad.slot) | {"from": dwell.reach[0], "to": dwell.reach[1]}
    data = {
        "kind": dyad.kind,
        "unit": unit,
        "output_unit": unit if isinstance(dyad, Slider) else "degrees",
        "start": start,
        **_attributes(dwell, "input_turn", "length", "cycle", "wobble", "travel", "turns_fully"),
        **_attributes(dwell, "transmission", "four_bar_transmission"),
        "assembles": True,  # or there would be no Dwell
        "held": [{"within": near, "length": length} for near, length in held.items()],
    }
    if before is not None:
        wobbles = {"before": before.wobble, "after": dwell.wobble}
        minutes = None if isinstance(dyad, Slider) else {when: 60 * wobble for when, wobble in wobbles.items()}
        data["optimised"] = {"changed": dwell is not before, "wobble": wobbles, "wobble_minutes": minutes}
    return plain(data | {"linkage": dwell.linkage, "dyad": parts})


def plain(value: Any) -> Any:
    """Points become [x, y], records become dicts, and numbers that are not finite become None."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, complex):
        return [plain(value.real), plain(value.imag)]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        return plain(_record(value))
    if isinstance(value, tuple | list):
        return plain(value._asdict()) if hasattr(value, "_asdict") else [plain(item) for item in value]
    return value


def _record(value: Any) -> dict[str, Any]:
    fields = _fields(value)
    if isinstance(value, GivenStroke):
        return _given_stroke(value)
    if isinstance(value, Machine):
        machine = without_platform(value)
        return machine.places if machine.topology == FOUR_BAR else general_form(machine)
    if isinstance(value, AsBuilt):
        return {"linkage": fields.pop("machine")} | fields
    if isinstance(value, Stretch):
        return _stretch(value)
    if isinstance(value, StraightPart):
        stretch = fields.pop("stretch")
        return {"deviation": value.deviation, "stroke": value.stroke} | (_stretch(stretch) if stretch else {}) | fields
    if isinstance(value, DoublePoint):
        return fields | {"circuits": value.circuits, "same_circuit": value.same_circuit}
    if isinstance(value, Assembly):
        return _fields(fields.pop("linkage")) | fields
    return fields


def _stretch(stretch: Stretch) -> dict[str, Any]:
    fields = _fields(stretch)
    del fields["phases"]
    start_angle = input_angle(stretch.linkage)
    ends = {"start": stretch.start, "end": stretch.end, "start_angle": start_angle}
    ends["end_angle"] = start_angle + stretch.input_turn
    return ends | {"deviation_reached": fields.pop("deviation")} | fields | {"drivable": stretch.drivable}


def _fields(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}


def _attributes(record: object, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _outline(linkage: Linkage) -> dict[str, Any]:
    return _attributes(linkage, "type", "size", "link_ratio", "lengths")
