"""The picture that every solve writes: the front, and the design to look at first."""

import math

from optimiser.analysis.targets import is_own_target
from optimiser.formatting import palette
from optimiser.formatting.words import shortened, tidy
from optimiser.plot import style
from optimiser.plot.cycle import plot_return_path
from optimiser.plot.design import plot_design, plot_deviation
from optimiser.plot.forces import plot_forces
from optimiser.plot.front import plot_front
from optimiser.plot.image_files import figure_bytes
from optimiser.plot.settings import default_settings
from optimiser.results.featured import featured
from optimiser.results.front import Front, numbered
from optimiser.results.hiding import unhidden_front
from optimiser.text.design import performance
from optimiser.text.front import headline

_WIDTH, _HEIGHT, _FORCE_HEIGHT = 12, 5.6, 2.8  # inches


@default_settings()
def front_png(front: Front) -> bytes:
    """The front beside its leading design, as a PNG.

    A lone design has in place of the front its return path, if the problem speaks of that, or else its deviation.
    Under a load the drive's curve goes below, or else in place of a deviation that would say nothing.
    """
    front = unhidden_front(front)
    (design, role), problem = featured(front), front.problem
    # With one objective, the designs of a held linkage have nothing to be set against it.
    held = problem.holds_linkage and len(problem.objectives) == 1 and bool(front.designs)
    lone = held or (len(numbered(front)) == len(front) == 1 and front.existing is None)
    loaded = design is not None and design.load is not None
    only_forces = design is not None and loaded and lone and is_own_target(design)
    below = _FORCE_HEIGHT if loaded and not only_forces else 0.0
    # Shares of the upper part, as shares of the whole.
    foot, share = below / (_HEIGHT + below), _HEIGHT / (_HEIGHT + below)
    # The axes are placed by hand, as an automatic layout would draw everything twice.
    sheet = style.new_figure(_WIDTH, _HEIGHT + below, arrange=False)
    title = sheet.text(0.015, foot + 0.945 * share, "", fontsize=14, color=palette.INK)
    style.as_text(title, shortened(tidy(problem.name), 90))
    tone = palette.MUTED if front.designs else palette.FORBIDDEN
    style.as_text(sheet.text(0.015, foot + 0.9 * share, "", fontsize=10, color=tone), headline(front))
    if design is not None:
        bottom, height = foot + 0.165 * share, 0.66 * share
        left, right = sheet.add_axes((0.08, bottom, 0.41, height)), sheet.add_axes((0.6, bottom, 0.385, height))
        if below:
            plot_forces(design, sheet.add_axes((0.08, 0.2 * foot, 0.905, 0.68 * foot)))
        if only_forces:
            plot_forces(design, left)
        elif design.is_crank and problem.shapes_return and len(front) <= 1:
            plot_return_path(design, left)
        elif lone:
            plot_deviation(design, left, problem)
        else:
            plot_front(front, left)
        plot_design(design, right, problem, legend=False)
        columns = max(5, math.ceil(len(right.get_legend_handles_labels()[1]) / 2))  # There is room for two rows.
        style.add_legend(
            right, loc="upper right", bbox_to_anchor=(1, -0.12), ncols=columns, frameon=False, borderaxespad=0
        )
        which = role.capitalize() if design is front.existing else f"Design {design.id} ({role})"
        style.set_title(right, f"{which}: " + performance(design, gap="\n"))
    return figure_bytes(sheet, "png", dpi=110)
