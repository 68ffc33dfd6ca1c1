"""A plain, slow measurement against a [path], [poses] or [function], from the problem's tables as they are written.

The motion is cut into thousands of even steps, and each target takes the step that suits it, in order.
"""

import numpy as np
from plain_measures import smallest_angle, trace
from scipy.interpolate import PchipInterpolator

STEPS = 8000


def tracer_at(linkage, turns):
    return trace(linkage, np.asarray(turns, float))[2] @ [1, 1j]


def to_segment(points, start, end):
    way = end - start
    share = np.clip(((points - start) * np.conj(way)).real / (np.abs(way) ** 2 + 1e-300), 0, 1)
    return np.abs(start + share * way - points)


def in_order(points, path):
    """The step of the path for each point, none before the last, with the least sum of squares."""
    distances = to_segment(points[:, None], path[:-1], path[1:])
    totals = [distances[0] ** 2]
    for row in distances[1:]:
        totals.append(np.minimum.accumulate(totals[-1]) + row**2)
    steps = [len(path)]
    for total in reversed(totals):
        steps.append(int(total[: steps[-1] + 1].argmin()))
    return np.array(steps[:0:-1])


def following(written, linkage, turn, input_turns=()):
    """The measures of its goal. `input_turns` is the timing of a design for poses that have none."""
    if "function" in written:
        given, wanted = np.array(written["function"]["pairs"]).T
        assert abs(turn - (given[-1] - given[0])) < 1e-9
        turns = np.union1d(np.linspace(0, turn, 721), given - given[0])
        swing = np.degrees(np.unwrap(np.angle(trace(linkage, turns)[1] @ [1, 1j] - linkage.ground_b)))
        order = np.argsort(given)
        errors = swing - PchipInterpolator((given - given[0])[order], wanted[order])(turns)
        at_pairs = np.interp(given - given[0], turns, errors)
        middle = (at_pairs.max() + at_pairs.min()) / 2
        return {"angle_deviation": np.ptp(at_pairs) / 2, "excursion": np.abs(errors - middle).max()}
    table = written.get("path") or written["poses"]
    rows = np.array(table.get("points") or table["list"], float)
    points, closed = rows[:, 0] + 1j * rows[:, 1], table.get("closed", False)
    assert not closed or abs(turn) == 360
    if "input_turns" in table:
        input_turns = np.sign(turn) * np.abs(np.subtract(table["input_turns"], table["input_turns"][0]))
    if len(input_turns):
        shares = np.divide(input_turns, turn)
        assert (np.diff([0, *shares, 1]) >= -1e-9).all(), "the targets are met out of order"
        distances = np.abs(tracer_at(linkage, input_turns) - points)
    else:
        steps = in_order(points, tracer_at(linkage, np.linspace(0, turn, STEPS + 1)))
        # Cut finer, since a long arm on short links swings well clear of a step's chord.
        finer = tracer_at(linkage, np.add.outer(steps, np.linspace(0, 1, 5)).ravel() * turn / STEPS).reshape(-1, 5)
        distances = to_segment(points[:, None], finer[:, :-1], finer[:, 1:]).min(axis=-1)
        input_turns = turn * (steps + 0.5) / STEPS
    ends = [*input_turns, input_turns[0] + turn] if closed else [0, *input_turns[1:-1], turn]
    corners = np.append(points, points[:closed])
    found = {
        "deviation": distances.max(),
        "excursion": max(
            to_segment(tracer_at(linkage, np.linspace(*ends[n : n + 2], 201)), *corners[n : n + 2]).max()
            for n in range(len(ends) - 1)
        ),
    }
    if "poses" in written:
        pin_a, pin_b, _ = (each @ [1, 1j] for each in trace(linkage, np.asarray(input_turns)))
        errors = np.angle(pin_b - pin_a, deg=True) - rows[:, 2]
        return found | {"angle_deviation": np.ptp((errors - errors[0] + 180) % 360) / 2}
    found["rms_deviation"] = np.sqrt(np.mean(distances**2))
    return found | (
        {"deviation": max(found["deviation"], found["excursion"])} if table.get("follow") == "curve" else {}
    )


def transmission(linkage, turn, drive):
    """It fails if the loop opens, and is 0 if the linkage passes to its other branch."""
    pin_a, pin_b, _ = trace(linkage, np.linspace(0, 360 if drive == "crank" else turn, STEPS + 1))
    ground_a, ground_b = ([pivot.real, pivot.imag] for pivot in (linkage.ground_a, linkage.ground_b))
    at_pin_b = smallest_angle(pin_b - pin_a, pin_b - ground_b)
    return min(at_pin_b, smallest_angle(pin_b - pin_a, pin_a - ground_a)) if drive == "tracer" else at_pin_b
