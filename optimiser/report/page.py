"""Filling the templates, with the page's scripts and styles inlined."""

import base64
import hashlib
from importlib.resources import files

import jinja2

from optimiser.formatting import palette
from optimiser.formatting.words import plain_text
from optimiser.report.page_data import page_data
from optimiser.results.featured import default_measures, featured, named_regions
from optimiser.results.front import Front
from optimiser.results.hiding import unhidden_front
from optimiser.text.front import headline
from optimiser.text.problem import demands
from optimiser.text.recommendation import recommendation, what_size_buys
from optimiser.text.refit import changes

# The scripts share one scope, and each uses those before it.
_SCRIPTS = """plane motion page axes state front filters table target player names stage traces cycle details
    line goal places function address main"""
_STYLES = "page tables controls charts narrow print"
_COLOURS = "ink muted grid input follower coupler curve stroke allowed forbidden existing"


def render_report(front: Front) -> str:
    """The whole of `report.html`."""
    front = unhidden_front(front)
    problem = front.problem
    script = _joined("scripts", _SCRIPTS, "js")
    first, role = featured(front)
    return fill(
        "report.html",
        front=front,
        problem=problem,
        name=plain_text(problem.name) or ("Linkage" if problem.goal else "Straight-line linkage"),
        headline=headline(front),
        demands=demands(problem),
        lead=recommendation(front, front.recommendation) if front.recommendation else [],
        bought=what_size_buys(front, front.recommendation) if front.recommendation else [],
        changes=changes(front.recommended, problem) if front.designs else [],
        first=first,
        role=role,
        axes=dict(zip(("x", "y", "colour"), default_measures(front), strict=True)),
        regions={name for name, _ in named_regions(problem)},
        data=page_data(front),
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
