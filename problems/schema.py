"""The JSON Schema of the problem file, for editors. It is generated from the model's fields."""

import inspect
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypeAlias, get_args, get_origin

from pydantic.fields import FieldInfo

from fourbar.kernel.topology import MOST_POINTS
from fourbar.topologies import LINK_ENDS, MECHANISMS
from objectives import MEASURES
from problems import capacity, mechanisms, units
from problems.any_linkage import Slot
from problems.catalogue import MATERIALS
from problems.equipment import BodyMass, FixedSpring
from problems.keys import ALSO_UNDER_TARGETS
from problems.parts import MATERIAL_ALIASES
from problems.problem import Problem
from problems.quantities import NO, YES
from problems.section import Kind, Section
from problems.tables import ALGORITHM_ALIASES
from problems.targets import INPUT_ANGLE, LINK_LENGTH, Target

Schema: TypeAlias = dict[str, Any]

_GAP = r"[-_\s]*"
_BOUNDS = {"minimum": "ge", "maximum": "le"}
_BARE = {"min": "at least", "max": "at most", "exact": "exactly"}


def json_schema() -> dict[str, Any]:
    """Draft 7, which editors know best. It checks keys and forms; `read_problem` also checks their sense."""
    definitions = _kinds()
    root = _section(Problem, "#", definitions)
    root["properties"]["$schema"] = {"type": "string"}
    root["allOf"][0]["patternProperties"][r"^\$schema$"] = {}
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "fourbar-optimiser problem"}
    return {**head, **root, "definitions": definitions}


def _kinds() -> dict[str, Schema]:
    from fourbar.synthesis.table import BY_NAME

    text = {"type": "string", "pattern": r"[0-9¼-¾⅐-⅞]", "description": 'A number, perhaps with a unit: "4 in".'}
    pair = {"type": "array", "items": _ref("quantity"), "minItems": 2, "maxItems": 2}
    xy = _table({"x": _ref("quantity"), "y": _ref("quantity")}, "#/definitions/pair/anyOf/1", required="xy")
    corners = {"type": "array", "items": _ref("pair")}
    shapes = (
        {"box": {**corners, "minItems": 2, "maxItems": 2}},
        {"centre": _ref("pair"), "radius": _ref("magnitude")},
        {"polygon": {**corners, "minItems": 3, "maxItems": capacity.POLYGON_CORNERS + 1}},
    )
    tables = [
        _table(shape, f"#/definitions/region/anyOf/{index}", {"center": "centre"}, shape)
        for index, shape in enumerate(shapes)
    ]
    lengths = {"type": "array", "items": _choice(LINK_ENDS), "minItems": 2}
    targets = {
        measure.name: {
            "description": f"{measure.meaning}; a bare number means {_BARE[measure.bare]}",
            "anyOf": [_ref("quantity" if measure.signed else "magnitude"), _ref("Target")],
        }
        for measure in (*MEASURES.values(), LINK_LENGTH)
    }
    ends = {"min": _ref("quantity"), "max": _ref("quantity")}
    directions = _table(ends, "#/definitions/targets/properties/input_angle", Target.aliases, required=ends)
    targets["input_angle"] = {"description": INPUT_ANGLE.meaning, **directions}
    spring = _ref("FixedSpring")
    name = {"anyOf": [{"type": "string"}, {"type": "number"}, {"enum": [False]}]}
    kinds: dict[str, Schema] = {
        "quantity": {"anyOf": [{"type": "number"}, text]},
        "magnitude": {"anyOf": [{"type": "number", "minimum": 0}, text]},
        "positive": {"anyOf": [{"type": "number", "exclusiveMinimum": 0}, text]},
        "whole": {"anyOf": [{"type": "integer"}, text]},
        "flag": {"anyOf": [{"type": "boolean"}, {"enum": [0, 1]}, _spelt(YES + NO)]},
        "pair": {"anyOf": [pair, xy]},
        "points": {**corners, "minItems": 2, "maxItems": capacity.POINTS + 1},
        "poses": _rows("poses", ("x", "y", "angle")),
        "pairs": _rows("pairs", ("input", "follower")),
        "angles": {"type": "array", "items": _ref("quantity")},
        "named_points": {"type": "object", "additionalProperties": _ref("pair")},
        "bodies": {"type": "object", "additionalProperties": {"type": "array", "minItems": 1, "maxItems": MOST_POINTS}},
        "slides": {"type": "object", "additionalProperties": _ref("Slot")},
        "masses": {"type": "object", "additionalProperties": _ref("BodyMass")},
        "springs": {"anyOf": [spring, {"type": "array", "items": spring, "maxItems": capacity.SPRINGS}]},
        "bounds": {"anyOf": [_ref("positive"), _ref("Target")]},
        "region": {"anyOf": [*tables, _ref("pair")]},
        "regions": {
            "anyOf": [_ref("region"), {"type": "array", "items": _ref("region"), "maxItems": capacity.KEEP_OUT_REGIONS}]
        },
        "material": _choice(MATERIALS, MATERIAL_ALIASES),
        "name": name,
        "hardware": {
            "anyOf": [name, {"type": "array", "items": name}, {"type": "object", "additionalProperties": name}]
        },
        "unit": _choice(units.MILLIMETRES, units.aliases(units.MILLIMETRES)),
        "objectives": _names(MEASURES, least=1),
        "families": _names(BY_NAME, least=0),
        "mechanisms": _names(MECHANISMS, least=1, aliases=mechanisms.ALIASES),
        "settings": {"anyOf": [{"type": "array", "items": {"type": "string"}, "minItems": 1}, {"type": "string"}]},
        "equal": {"anyOf": [lengths, {"type": "array", "items": lengths}, _LISTED]},
        "targets": _table(
            targets | {name: {"$ref": f"#/properties/{name}"} for name in ALSO_UNDER_TARGETS}, "#/definitions/targets"
        ),
    }
    for model in (Target, Slot, BodyMass, FixedSpring):
        kinds[model.__name__] = _section(model, f"#/definitions/{model.__name__}", kinds)
    return kinds


def _rows(kind: str, names: tuple[str, ...]) -> Schema:
    listed = {"type": "array", "items": _ref("quantity"), "minItems": len(names), "maxItems": len(names)}
    keyed = _table(dict.fromkeys(names, _ref("quantity")), f"#/definitions/{kind}/items/anyOf/1", required=names)
    return {"type": "array", "items": {"anyOf": [listed, keyed]}, "minItems": 2, "maxItems": capacity.POINTS + 1}


_LISTED = {"type": "string", "pattern": "[,;]", "description": "Several names, with commas between."}


def _section(model: type[Section], path: str, definitions: dict[str, Schema]) -> Schema:
    properties = {name: _field(field, definitions) for name, field in model.model_fields.items()}
    required = [name for name, field in model.model_fields.items() if field.is_required()]
    return {"description": inspect.getdoc(model), **_table(properties, path, model.aliases, required)}


def _field(field: FieldInfo, definitions: dict[str, Schema]) -> Schema:
    parts = list(_parts(field))
    schema: Schema = {"description": field.description} if field.description else {}
    if field.default_factory is None and not field.is_required() and field.default not in (None, ()):
        schema["default"] = list(field.default) if isinstance(field.default, tuple) else field.default
    bounds = {key: getattr(part, bound) for part in parts for key, bound in _BOUNDS.items() if hasattr(part, bound)}
    if bounds:
        schema["anyOf"] = [{"type": "number", **bounds}, {"type": "string"}]
    for part in parts:
        if isinstance(part, Kind):
            return schema | {"allOf": [_ref(part.name)]}  # Draft 7 ignores whatever stands beside a $ref.
        if get_origin(part) is Literal:
            return schema | _choice(get_args(part), ALGORITHM_ALIASES)
        if inspect.isclass(part) and issubclass(part, Section):
            definitions[part.__name__] = _section(part, f"#/definitions/{part.__name__}", definitions)
            return _ref(part.__name__)
    return schema | {"anyOf": [{"type": "string"}, {"type": "number"}]}


def _parts(annotation: object) -> Iterator[object]:
    """An annotation and all that it is made of, markers first."""
    yield annotation
    inner = (annotation.annotation, *annotation.metadata) if isinstance(annotation, FieldInfo) else get_args(annotation)
    for part in reversed(inner):
        yield from _parts(part)


def _table(
    properties: Mapping[str, Schema], path: str, aliases: Mapping[str, str] | None = None, required: Iterable[str] = ()
) -> Schema:
    """Editors complete the plain keys; the patterns admit every spelling. Ajv refuses the two side by side."""
    patterns = {name: _pattern([name, *_aliases_of([name], aliases)]) for name in properties}
    spellings = {
        "patternProperties": {pattern: {"$ref": f"{path}/properties/{name}"} for name, pattern in patterns.items()},
        "additionalProperties": False,
    }
    schema: Schema = {"type": "object", "properties": dict(properties), "allOf": [spellings]}
    # `required` would refuse other spellings. A count does nearly the same.
    return schema | ({"minProperties": count} if (count := len(list(required))) else {})


def _names(names: Iterable[str], least: int, aliases: Mapping[str, str] | None = None) -> Schema:
    one = _choice(names, aliases)
    return {"anyOf": [{"type": "array", "items": one, "minItems": least}, one, _LISTED]}


def _choice(names: Iterable[str], aliases: Mapping[str, str] | None = None) -> Schema:
    known = list(names)
    return {"anyOf": [{"enum": known}, _spelt([*known, *_aliases_of(known, aliases)])]}


def _aliases_of(names: list[str], aliases: Mapping[str, str] | None) -> list[str]:
    return [alias for alias, name in (aliases or {}).items() if name in names]


def _spelt(words: Iterable[str]) -> Schema:
    return {"type": "string", "pattern": _pattern(words)}


def _pattern(words: Iterable[str]) -> str:
    """JSON Schema has no flag to ignore case."""
    spellings = (
        re.sub("[a-z]", lambda letter: f"[{letter[0].upper()}{letter[0]}]", word).replace("-", "_").replace("_", _GAP)
        for word in words
    )
    return rf"^\s*({'|'.join(spellings)})\s*$"


def _ref(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}
