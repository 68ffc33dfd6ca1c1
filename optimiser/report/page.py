"""Filling the templates, with the page's scripts and styles inlined."""

import base64
import hashlib
from importlib.resources import files
from typing import Any

import jinja2

from optimiser.formatting import palette
from optimiser.formatting.words import plain_text
from optimiser.report.page_data import Shown, page_data
from optimiser.results.design import Design
from optimiser.results.featured import default_measures, featured, knee_role
from optimiser.results.front import Front
from optimiser.results.hiding import unhidden_front
from optimiser.text.design import description
from optimiser.text.front import headline
from optimiser.text.further import further
from optimiser.text.linkage_file import LinkageFiles
from optimiser.text.problem import demands
from optimiser.text.recommendation import recommendation, what_it_bears, what_size_buys
from optimiser.text.refit import changes
from problems import Problem

# The scripts share one scope, and each uses those before it.
_SCRIPTS = """plane steps motion page axes state front filters table target player names struts stage traces cycle
    forces details line goal places function dwell lineless address main"""
_STYLES = "page tables controls charts narrow print"
_COLOURS = "ink muted grid input follower coupler curve stroke allowed forbidden existing"


def render_report(front: Front) -> str:
    """The whole of `report.html`."""
    front = unhidden_front(front)
    problem, (first, role), knee = front.problem, featured(front), front.knee if front.designs else None
    shown = [
        *([Shown(front.recommendation, "recommended")] if front.recommendation else []),
        *(Shown(design, knee_role(front) if design is knee else "front") for design in front.designs),
        *(Shown(design, "alternative") for design in front.alternatives),
        *(Shown(design, "miss", verified=False) for design in front.misses),
        *([Shown(front.other_kind, "another kind")] if front.other_kind else []),
        *([Shown(front.existing, "existing", verified=False)] if front.existing else []),
    ]
    data = page_data(problem, problem.limits, shown, LinkageFiles.of(problem).pieces)
    return _page(
        problem,
        data | {"first": first and first.id, "met": bool(front.designs)},
        solved=True,
        front=front,
        headline=headline(front),
        lead=recommendation(front, front.recommendation) if front.recommendation else [],
        notes=further(front.recommended, problem) if front.designs and not front.recommendation else [],
        bears=what_it_bears(front, front.recommended) if front.designs else [],
        bought=what_size_buys(front, front.recommendation) if front.recommendation else [],
        changes=changes(front.recommended, problem) if front.designs else [],
        first=first,
        role=role,
        axes=dict(zip(("x", "y", "colour"), default_measures(front), strict=True)),
    )


def render_design(design: Design, problem: Problem | None, file: str) -> str:
    """The report of one design, with the text of its [linkage] `file`. Only the limits that were named count."""
    problem = problem or Problem(name="Linkage", unit=design.unit, drive=design.drive)
    limits = {name: limit for name, limit in problem.limits.items() if name in problem.named}
    shown = Shown(design, "existing" if design.id < 0 else "front", verified=False)
    data = page_data(problem, limits, [shown], lambda _: [file])
    headline = " ".join(description(design, design.drive)[1:])
    return _page(problem, data | {"first": design.id}, solved=False, headline=headline)


def _page(problem: Problem, data: dict[str, Any], **values: object) -> str:
    script = _joined("scripts", _SCRIPTS, "js")
    return fill(
        "report.html",
        **values,
        problem=problem,
        name=plain_text(problem.name) or "Linkage",
        demands=demands(problem),
        regions={region["name"]: region["colour"] for region in data["regions"]},
        data=data,
        palette={name: getattr(palette, name.upper()) for name in _COLOURS.split()},
        style=_joined("styles", _STYLES, "css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def fill(template: str, **values: object) -> str:
    """Every value is escaped, unless the template marks it as safe."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("optimiser.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.get_template(template).render(values)


def _joined(folder: str, names: str, suffix: str) -> str:
    home = files("optimiser.report") / folder
    return "\n".join((home / f"{name}.{suffix}").read_text(encoding="utf-8") for name in names.split())
