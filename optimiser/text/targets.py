"""How a design meets its path, poses or function, in words."""

import numpy as np

from optimiser.analysis.targets import spread_out
from optimiser.formatting.figures import LengthFormat, degrees, figure, label
from optimiser.formatting.layout import sentence, table
from optimiser.results.design import Design
from optimiser.text.goals import wording

_MOST_ROWS = 21
_NOISE = 1e-12  # of the size, or of a turn: less is shown as 0


def setting(design: Design) -> list[str]:
    return wording(design.goal).setting(design)


def target_lines(design: Design, words: LengthFormat) -> list[str]:
    """A table of the targets. Of many it has some, and the worst of each error."""
    worded, count = wording(design.goal), len(design.goal)
    if not (columns := worded.columns(words)):
        return []
    met, noun = design.followed(), worded.noun
    columns = {noun: [str(number + 1) for number in range(count)]} | columns
    columns["input turn"] = [degrees(turn) for turn in met.input_turns]
    worst = {}
    for name, unit, errors, scale in (
        ("distance", words.unit, met.distances, words.size),
        ("angle error", "°", met.angle_errors, 360),
        ("error", words.unit, met.slide_errors, words.size),
    ):
        if errors is not None:
            columns[label(name, unit)] = [figure(error * (abs(error) > _NOISE * scale)) for error in errors]
            worst[name] = int(np.abs(errors).argmax())
    shown = sorted({*spread_out(count, _MOST_ROWS).tolist(), *worst.values()})
    rows = [[*columns, ""]]
    for index in shown:
        marks = " and ".join(name for name, where in worst.items() if where == index)
        rows.append([*(cells[index] for cells in columns.values()), marks and f"worst {marks}"])
    # The last column is words, which read better set to the left.
    lines = (f"{line}  {row[-1]}".rstrip() for line, row in zip(table([r[:-1] for r in rows], 0), rows, strict=True))
    title = f"At each {noun}" if len(shown) == count else f"At {len(shown)} of the {count} {noun}s"
    return [title, *lines, *(line for each in setting(design) for line in sentence(each))]
