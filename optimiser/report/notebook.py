"""How a front and a design show themselves in Jupyter."""

import base64

from fourbar.loading import anchor_names
from objectives.table import measures_for
from optimiser.formatting.figures import LengthFormat, figure, quantity, with_unit
from optimiser.formatting.words import plain_text
from optimiser.plot import plot_design, plot_deviation, plot_forces, plot_motion, style
from optimiser.plot.image_files import figure_bytes
from optimiser.plot.settings import default_settings
from optimiser.report.force_data import named_struts
from optimiser.report.goal_data import idle_measures, meeting_data
from optimiser.report.page import fill, render_report
from optimiser.results.design import Design
from optimiser.results.front import Front
from optimiser.text.as_built import missed_as_built
from optimiser.text.design import performance
from optimiser.text.front import headline
from problems.equipment import FixedSpring

_POSES_LISTED = 12


def front_html(front: Front) -> str:
    """The whole report, in a frame that keeps its script and style apart from the notebook's."""
    name = plain_text(front.problem.name)
    return fill("notebook_front.html", name=name, headline=headline(front), page=render_report(front))


def _strut_figures(design: Design) -> dict[str, str]:
    """At the start of the stroke."""
    found, lengths = dict[str, str](), LengthFormat(design.size)
    for name, strut in named_struts(design).items():
        base, end = anchor_names(name)
        found[base] = lengths.point(complex(*strut.base))
        found[end] = f"{lengths.point(complex(*strut.end))} on {strut.body}"
        if isinstance(strut, FixedSpring):
            found[f"{name} push at the start"] = with_unit(strut.force, "N")
            found[f"{name} rate"] = with_unit(strut.rate, f"N/{design.unit}")
    return found


@default_settings()
def design_html(design: Design) -> str:
    """A picture and a table, with no script, so that they show wherever the notebook is read."""
    design, sheet = design.unhidden, style.new_figure(10, 3.9)
    linkage, deviation = sheet.subplots(1, 2, width_ratios=(3, 2))
    plot_design(design, linkage, legend=False)
    style.add_legend(linkage, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=5, frameon=False)
    strays = design.goal.asked and design.deviation  # An exact one has no error to show.
    (plot_deviation if strays else plot_forces if design.load else plot_motion)(design, deviation)
    table = measures_for(design.goal)
    figures = {
        name: quantity(value, table[name], design.unit) if name in table else figure(value)
        for name, value in design.measures.items()
        if name not in idle_measures(design.goal)
    } | _strut_figures(design)
    meeting = next(meeting_data([design]))
    angles = meeting["settings"]
    if "body_angle" in angles and len(design.goal) <= _POSES_LISTED:
        angles |= {f"input turn to pose {index + 1}": turn for index, turn, *_ in meeting["met"]}
    figures |= {name: with_unit(angle, "°", 6) for name, angle in angles.items()}
    picture = base64.b64encode(figure_bytes(sheet, "png", dpi=130)).decode()
    words = {"summary": performance(design), "misses": missed_as_built(design, {}).values()}
    return fill("notebook_design.html", **words, design=design, figures=figures, picture=picture)
