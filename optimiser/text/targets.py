"""How a design meets its path, poses or function, in words."""

import math

import numpy as np

from fourbar.linkage import follower_angle, input_angle
from objectives.goals import FunctionGoal, PlacesGoal, PosesGoal
from optimiser.analysis.targets import spread_out
from optimiser.formatting.figures import LengthFormat, degrees, figure, label
from optimiser.formatting.layout import sentence, table
from optimiser.formatting.words import sense
from optimiser.results.design import Design

TARGET_NOUNS = {"path": "point", "poses": "pose", "function": "pair"}
_MOST_ROWS = 21
_NOISE = 1e-12  # of the size, or of a turn: less is shown as 0


def setting(design: Design) -> list[str]:
    """The angles that its builder must set, in sentences. A line or a path has none."""
    goal, linkage = design.goal, design.linkage
    if not isinstance(goal, PosesGoal | FunctionGoal):
        return []
    met = design.followed()
    assert met.angle_offset is not None
    assert met.angle_errors is not None
    # Rounding then adds no more than a two-hundredth to the error.
    decimals = max(2 - math.floor(math.log10(max(design.measures["angle_deviation"], 1e-5))), 1)
    if isinstance(goal, PosesGoal):
        way = sense(met.angle_offset)
        return [
            f"Fix the body to the coupler with its point on the tracer, and its x axis "
            f"{degrees(abs(met.angle_offset), decimals)} {way} from the direction of pin_a to pin_b."
        ]
    angles = input_angle(linkage), follower_angle(linkage), goal.pairs[0][0], goal.pairs[0][1] + met.angle_errors[0]
    return [
        "The input starts at {} and the follower at {}, counter-clockwise from the direction of ground_a to ground_b. "
        "There they stand for {} and {} of the function.".format(*(degrees(angle, decimals) for angle in angles))
    ]


def target_lines(design: Design, words: LengthFormat) -> list[str]:
    """A table of the targets. Of many it has some, and the worst of each error."""
    goal, met = design.goal, design.followed()
    noun, count = TARGET_NOUNS[goal.kind], len(goal)
    columns = {noun: [str(number + 1) for number in range(count)]}
    if isinstance(goal, PlacesGoal):
        columns["x"] = [words.number(point.real) for point in goal.points]
        columns["y"] = [words.number(point.imag) for point in goal.points]
    if isinstance(goal, PosesGoal):
        columns["angle"] = [degrees(angle, 4) for angle in goal.angles]
    if isinstance(goal, FunctionGoal):
        columns["input"], columns["follower"] = ([degrees(pair[n], 4) for pair in goal.pairs] for n in (0, 1))
    columns["input turn"] = [degrees(turn) for turn in met.input_turns]
    worst = {}
    for name, unit, errors, scale in (
        ("distance", words.unit, met.distances, words.size),
        ("angle error", "°", met.angle_errors, 360),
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
