"""Remake the manual's tables of keys and of measures from the code. Run: python docs/tables.py

In a page, the table under a line such as `<!-- generated: space -->` is replaced. The name is that of a table of the
problem file, or `top` for the keys before any table, or `measures`, or `forces` for the measures of a load.
"""

import inspect
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from objectives import MEASURES
from objectives.goals import DwellGoal, FunctionGoal, PathGoal, PosesGoal
from objectives.measure import OF_A_LOAD
from problems import Problem, json_schema
from problems.schema import Schema

PAGES = sorted(Path(__file__).parent.glob("*.md"))
MARKED = re.compile(r"^(<!-- generated: (\w+) -->\n)(?:\|.*\n)*", re.MULTILINE)
MEASURE_TABLES = ("measures", "forces")
_BARE = {"min": "at least", "max": "at most", "exact": "exactly"}
_GOALS = PathGoal, PosesGoal, FunctionGoal, DwellGoal
_NEEDS = {
    "crank": "a crank",
    "line": "a [line]",
    "tolerance": "[build]",
    "load": None,
    "motor": None,
    "turning motor": "a crank",
    "hand": "a passive guide",
    "slider": "a driven slider",
    "pace": "`speed` or stroke_time",
    "spring": None,
    "actuator": None,
    "goal": None,  # those that have it are named
    "level": "`level`",
    "space": "[space]",
    "parts": "[parts]",
    "mounted": "a motor in [parts]",
    "slide": "a slide",
    "built level": "`level` and [build]",
    "body": "an `outline`",
    "return": "a crank",
    "follower": None,
    "rod": None,
    "link": None,
    "pivots": None,
    "limit": None,  # every problem has one, by default
    None: None,
}


def sections() -> dict[str, type[BaseModel]]:
    """The tables of a problem file that have keys of their own, by name."""
    return {
        name: kind
        for name, field in Problem.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if inspect.isclass(kind) and issubclass(kind, BaseModel) and name != "targets"
    }


def refreshed(page: str) -> str:
    return MARKED.sub(lambda found: found[1] + (_measures if found[2] in MEASURE_TABLES else _keys)(found[2]), page)


def _measures(table: str) -> str:
    rows = []
    for name, measure in MEASURES.items():
        if (measure.needs in OF_A_LOAD) != (table == "forces"):
            continue
        tables = [f"[{goal.kind}]" for goal in _GOALS if measure.needs == "goal" and name in goal.measures]
        needs = " or ".join(tables) or _NEEDS[measure.needs]
        meaning = measure.meaning + (f" (needs {needs})" if needs else "")
        rows.append((f"`{name}`", _marked_up(meaning), measure.better, _BARE[measure.bare]))
    return _table(("Measure", "Meaning", "Better", "A bare number means"), rows)


def _keys(section: str) -> str:
    schema, models = json_schema(), sections()
    model = Problem if section == "top" else models[section]
    properties = (schema if section == "top" else schema["definitions"][model.__name__])["properties"]
    rows = []
    for name, field in model.model_fields.items():
        if section == "top" and name in (*models, "targets"):
            continue
        if not field.description:
            raise ValueError(f"{model.__name__}.{name} needs a description")
        meaning, choices = _marked_up(field.description), _choices(properties[name], schema["definitions"])
        if all(re.search(rf"\b{choice}\b", meaning) for choice in choices):
            for choice in choices:
                meaning = re.sub(rf"\b{choice}\b", f"`{choice}`", meaning, count=1)
        else:
            meaning += f" It is {', '.join(f'`{choice}`' for choice in choices[:-1])} or `{choices[-1]}`."
        default = properties[name].get("default")
        rows.append((f"`{name}`", meaning, "" if default is None else f"`{json.dumps(default)}`"))
    columns = 3 if any(default for *_, default in rows) else 2
    return _table(("Key", "Meaning", "Default")[:columns], (row[:columns] for row in rows))


def _choices(key: Schema, definitions: Schema) -> list[str]:
    """The words of which a key takes one; none if it takes anything else."""
    if "allOf" in key:
        key = definitions[key["allOf"][0]["$ref"].rpartition("/")[2]]
    return list(key.get("anyOf", [{}])[0].get("enum", ()))


def _marked_up(description: str) -> str:
    """Descriptions are plain text, as editors show them. This sets names and bracketed forms as code."""
    return re.sub(r"\b[a-z]+_[a-z_]+\b|\[[^]]+\]|\{[^}]+\}", r"`\g<0>`", description)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |\n" for row in (headings, *rows)]
    return "".join([lines[0], "|---" * len(headings) + "|\n", *lines[1:]])


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(refreshed(path.read_text("utf-8")), "utf-8", newline="\n")
