"""The picture that every solve writes: the front, and the design to look at first."""

import math

from optimiser.formatting import palette
from optimiser.formatting.words import shortened, tidy
from optimiser.plot import style
from optimiser.plot.cycle import plot_return_path
from optimiser.plot.design import plot_design, plot_deviation
from optimiser.plot.front import plot_front
from optimiser.plot.image_files import figure_bytes
from optimiser.plot.settings import default_settings
from optimiser.results.featured import featured
from optimiser.results.front import Front, numbered
from optimiser.results.hiding import unhidden_front
from optimiser.text.design import performance
from optimiser.text.front import headline


@default_settings()
def front_png(front: Front) -> bytes:
    """The front beside its leading design, as a PNG.

    A lone design has in place of the front its return path, if the problem speaks of that, or else its deviation.
    """
    front = unhidden_front(front)
    # The axes are placed by hand, as an automatic layout would draw everything twice.
    sheet = style.new_figure(12, 5.6, arrange=False)
    style.as_text(sheet.text(0.015, 0.945, "", fontsize=14, color=palette.INK), shortened(tidy(front.problem.name), 90))
    tone = palette.MUTED if front.designs else palette.FORBIDDEN
    style.as_text(sheet.text(0.015, 0.9, "", fontsize=10, color=tone), headline(front))
    design, role = featured(front)
    if design is not None:
        left, right = sheet.add_axes((0.08, 0.165, 0.41, 0.66)), sheet.add_axes((0.6, 0.165, 0.385, 0.66))
        if design.is_crank and front.problem.shapes_return and len(front) <= 1:
            plot_return_path(design, left)
        elif len(numbered(front)) == len(front) == 1 and front.existing is None:
            plot_deviation(design, left, front.problem)
        else:
            plot_front(front, left)
        plot_design(design, right, front.problem, legend=False)
        columns = max(5, math.ceil(len(right.get_legend_handles_labels()[1]) / 2))  # There is room for two rows.
        style.add_legend(
            right, loc="upper right", bbox_to_anchor=(1, -0.12), ncols=columns, frameon=False, borderaxespad=0
        )
        which = role.capitalize() if design is front.existing else f"Design {design.id} ({role})"
        style.set_title(right, f"{which}: " + performance(design, gap="\n"))
    return figure_bytes(sheet, "png", dpi=110)
