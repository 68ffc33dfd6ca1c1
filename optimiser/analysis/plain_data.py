"""Analyses and constructions as plain data for strict JSON."""

import dataclasses
import math
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np

from fourbar import Assembly, DoublePoint, Linkage
from fourbar.motion import JOINTS
from fourbar.synthesis import Construction, Family
from objectives.stretch import Stretch
from optimiser.analysis.analysing import Analysis
from optimiser.analysis.posing import input_angle
from optimiser.analysis.straight_parts import StraightPart


def analysis_document(analysis: Analysis) -> dict[str, Any]:
    document: dict[str, Any] = plain(_outline(analysis.linkage) | _fields(analysis))
    document["cognates"] = [plain(_points(cognate) | _outline(cognate)) for cognate in analysis.cognates]
    del document["centrodes"]["phases"]
    return document


def construction_document(construction: Construction) -> dict[str, Any]:
    fields = _fields(construction)
    linkage = fields.pop("linkage")
    if construction.line is None:
        del fields["line"]
    document: dict[str, Any] = plain(_points(linkage) | {"usable": construction.usable} | fields | _outline(linkage))
    return document


def family_document(family: Family) -> dict[str, Any]:
    document: dict[str, Any] = plain(
        {key: getattr(family, key) for key in ("name", "summary", "contacts", "parameters")}
    )
    return document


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
    if isinstance(value, Stretch):
        return _stretch(value)
    if isinstance(value, StraightPart):
        stretch = fields.pop("stretch")
        return {"deviation": value.deviation, "stroke": value.stroke} | (_stretch(stretch) if stretch else {}) | fields
    if isinstance(value, DoublePoint):
        return fields | {"circuits": value.circuits, "same_circuit": value.same_circuit}
    if isinstance(value, Assembly):
        return _points(fields.pop("linkage")) | fields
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


def _points(linkage: Linkage) -> dict[str, Any]:
    return {name: getattr(linkage, name) for name in JOINTS}


def _outline(linkage: Linkage) -> dict[str, Any]:
    return {"type": linkage.type, "size": linkage.size, "link_ratio": linkage.link_ratio, "lengths": linkage.lengths}
