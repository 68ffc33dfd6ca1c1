"""An analysis in full: every measure, the motion, and the geometry of the pose and the curve."""

import math
from collections.abc import Callable, Sequence

from fourbar import Assembly, DoublePoint, DoublePointKind, Linkage
from fourbar.kernel import Machine
from fourbar.level import LEVEL_JOINTS
from fourbar.linkage import input_angle
from fourbar.motion import DIMENSIONS, LENGTHS
from fourbar.topologies import JOINTS, on_four_bar
from objectives.stretch import Stretch
from objectives.table import deviation_row, measures_for
from optimiser.analysis.analysing import Analysis, FourBarAnalysis
from optimiser.analysis.as_built import AsBuilt
from optimiser.analysis.given_stroke import GivenStroke
from optimiser.analysis.straight_parts import StraightPart
from optimiser.formatting.figures import LengthFormat, degrees, direction, figure, heading, label, unit_of, with_unit
from optimiser.formatting.layout import sentence, table
from optimiser.formatting.words import counted, sense
from optimiser.text.cycle import motion_lines, return_sentence
from optimiser.text.forces import force_sentences
from optimiser.text.level import added_lengths, level_sentence
from optimiser.text.targets import target_lines

_STROKES_SIDE_BY_SIDE = 3
_CURVE_ROWS = 11
HEADINGS = {
    "best line": "Longest strokes, each from its own best line",
    "given line": "Longest strokes along the given line",
    "tangent": "Strokes from the tangent at this pose",
}


def sections(analysis: FourBarAnalysis) -> Sequence[Callable[[FourBarAnalysis, LengthFormat], list[str]]]:
    working = list[Callable[[FourBarAnalysis, LengthFormat], list[str]]](of_the_stroke(analysis))
    working.insert(working.index(_deviation_curve), _strokes)
    geometry = (_pose, _curve, _centrodes, _cognates) if analysis.goal.has_tracer else (_pose, _centrodes)
    return (_linkage, _level, *working, *geometry)


def of_the_stroke(analysis: Analysis) -> Sequence[Callable[[Analysis, LengthFormat], list[str]]]:
    if len(analysis.goal):  # Any straight strokes are then beside the point, and come after it.
        return _given_stroke, _targets, forces, _motion, _as_built, _deviation_curve
    return _given_stroke, forces, _deviation_curve, _motion, _as_built


def forces(analysis: Analysis, words: LengthFormat) -> list[str]:
    found = force_sentences(analysis.given_stroke.design) if analysis.given_stroke else []
    return ["Forces", *(line for each in found for line in sentence(each))] if found else []


def deviations(analysis: Analysis, words: LengthFormat) -> Callable[[float], str]:
    """Writes a deviation, which for a function is an angle."""
    return LengthFormat(words.size, unit_of(deviation_row(analysis.goal), words.unit)).small


def input_motion(analysis: FourBarAnalysis) -> str:
    if analysis.linkage.circuit().input_stands:
        return "cannot move, as pin_a rests on ground_b"
    if analysis.input_range:
        return "swings from {} to {}, measured from the ground link".format(*map(degrees, analysis.input_range))
    return f"turns fully; the motion repeats after {degrees(analysis.cycle or 0)}"


def unbounded(name: str) -> str:
    """What it means that this measure is infinite."""
    return "jams" if name.startswith("built_") else "unbounded"


def _linkage(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    linkage = analysis.linkage
    rows = [
        ["type", f"{linkage.type}, with {counted(analysis.circuits, 'circuit')}"],
        ["the input", input_motion(analysis)],
        [words.label("lengths"), words.lengths(linkage)],
        ["size", words.length(linkage.size)],
        ["link ratio", figure(linkage.link_ratio)],
    ]
    return ["Linkage", *table(rows, left=2), *(line for note in analysis.notes for line in sentence(note))]


def _level(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    if (level := analysis.level) is None:
        return []
    over = ", with the input going from {} to {}".format(*map(degrees, level.input_range)) if level.input_range else ""
    rows = [[words.label(name), words.number(length)] for name, length in added_lengths(analysis.linkage).items()]
    return ["Level platform", *sentence(level_sentence(level.level_transmission, over)), *table(rows, left=2)]


def _given_stroke(analysis: Analysis, words: LengthFormat) -> list[str]:
    given = analysis.given_stroke
    if given is None:
        return []
    shown = (*LENGTHS, *DIMENSIONS, "size", "link_ratio") if isinstance(analysis, FourBarAnalysis) else ()
    known = measures_for(analysis.goal)
    rows = [
        [
            heading(known[name], analysis.unit) if name in known else name,
            (figure(value, 6) if math.isfinite(value) else unbounded(name))
            + "  misses its target" * (name in given.missed),
        ]
        for name, value in given.measures.items()
        if name not in shown or name in given.missed
    ]
    rows += [[name, "misses its target"] for name in given.missed if name not in given.measures]
    if given.max_deviation:
        rows.append(["the allowance is for", f"±{deviations(analysis, words)(given.max_deviation)}"])
    if given.line:
        ends = " to ".join(map(words.point, given.design.poses(2).tracer))
        rows += [["line", words.line(given.line)], ["the tracer goes from", ends]]
    return [stroke_title(given, analysis.unit), *table(rows, left=2)]


def _targets(analysis: Analysis, words: LengthFormat) -> list[str]:
    return target_lines(analysis.given_stroke.design, words) if analysis.given_stroke else []


def stroke_title(given: GivenStroke, unit: str) -> str:
    return f"{_which_stroke(given, unit)}, {input_going(given.design.machine, given.input_turn)}"


def _which_stroke(given: GivenStroke, unit: str) -> str:
    if not given.design.goal.measures:
        return "The given motion"
    if given.line is None:
        kind = given.design.goal.kind
        return (
            f"The given stroke against the {kind}"
            if given.answers == "input_turn"
            else f"The best stroke for the {kind}"
        )
    return {
        "input_turn": "The given stroke",
        "line": "The stroke along the given line",
        "sweep": f"The straightest sweep of {degrees(given.measures['sweep'])}",
        "stroke": f"The straightest stroke of {with_unit(given.measures['stroke'], unit, 5)}",
        "deviation": f"The longest stroke within ±{with_unit(given.measures['deviation'], unit, 3)}",
    }[given.answers]


def _motion(analysis: Analysis, words: LengthFormat) -> list[str]:
    if analysis.motion is None:
        return []
    back = sentence(return_sentence(analysis.return_path, analysis.unit)) if analysis.return_path else []
    moved = "tracer" if analysis.motion.frame in ("line", "xy") else analysis.motion.frame
    span = {360: "the whole turn", 720: "the two turns of its cycle"}.get(analysis.motion.turn[-1], "that stroke")
    title = f"The {moved} over {span}, with the input at a steady speed"
    return [title, *back, *motion_lines(analysis.motion, analysis.unit)]


def input_range(stroke: Stretch) -> str:
    return _from_to(stroke.linkage, stroke.input_turn)


def input_going(machine: Machine, turn: float) -> str:
    if on_four_bar(machine.topology):
        return f"with the input going {_from_to(Linkage.from_points(machine.points[:5]), turn)}"
    return f"with the input turning {degrees(abs(turn))} {sense(turn)}"


def _from_to(linkage: Linkage, turn: float) -> str:
    return f"from {degrees(input_angle(linkage))} to {degrees(input_angle(linkage) + turn)}"


def _strokes(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    lines: list[str] = []
    # Any odd ones go first, which sets a file's own deviation apart from the usual three.
    for end in range(len(analysis.strokes), 0, -_STROKES_SIDE_BY_SIDE)[::-1]:
        parts = analysis.strokes[max(end - _STROKES_SIDE_BY_SIDE, 0) : end]
        lines += ["" if lines else HEADINGS[analysis.measured_from], *table(_stroke_rows(parts, words))]
    for part in analysis.strokes:
        if part.stretch is None:
            where = " along the line" * (analysis.measured_from == "given line")
            lines += sentence(f"Within ±{words.small(part.deviation)} there is no stroke{where}.")
    return lines + barriers(analysis, words)


def barriers(analysis: Analysis, words: LengthFormat) -> list[str]:
    lines = []
    for part in analysis.strokes:
        if part.stretch and (sweep := part.in_one_sweep):
            barrier = "a dead centre" if part.stretch.passes_dead_centre else "a change point"
            lines += sentence(
                f"Within ±{words.small(part.deviation)} the stroke passes {barrier}, where links are in line. "
                f"The longest that the input drives in one sweep is {words.length(sweep.stroke)}, {input_range(sweep)}."
            )
    return lines


def _stroke_rows(parts: Sequence[StraightPart], words: LengthFormat) -> list[list[str]]:
    figures: dict[str, Callable[[Stretch], str]] = {
        words.label("deviation reached"): lambda stretch: figure(stretch.deviation),
        "starts at": lambda stretch: words.point(stretch.start),
        "ends at": lambda stretch: words.point(stretch.end),
        "line's angle": lambda stretch: direction(stretch.line.angle),
        "input at the start": lambda stretch: degrees(input_angle(stretch.linkage)),
        "input at the end": lambda stretch: degrees(input_angle(stretch.linkage) + stretch.input_turn),
        "input rotation": lambda stretch: degrees(stretch.input_rotation),
        "follower rotation": lambda stretch: degrees(stretch.follower_rotation),
        "transmission at pin_a": lambda stretch: degrees(stretch.transmission_a),
        "transmission at pin_b": lambda stretch: degrees(stretch.transmission_b),
    }
    rows = [
        [words.label("deviation"), *(f"±{figure(part.deviation)}" for part in parts)],
        [words.label("stroke"), *(figure(part.stroke, 6) for part in parts)],
        ["stroke / size", *(figure(part.stroke / words.size) for part in parts)],
    ]
    if not any(part.stretch for part in parts):
        return rows[:2]
    if parts[0].stepped_stroke is not None:
        rows.append(["by Tesar's 1° steps", *(figure((part.stepped_stroke or 0) / words.size) for part in parts)])
    return rows + [
        [name, *(written(part.stretch) if part.stretch else "-" for part in parts)] for name, written in figures.items()
    ]


def _deviation_curve(analysis: Analysis, words: LengthFormat) -> list[str]:
    curve, within = analysis.first_curve
    if curve is None:
        return []
    rows = [
        [words.label("travel u"), words.label("offset v"), "dv/du", label("d2v/du2", words.unit and f"1/{words.unit}")]
    ]
    for step in range(_CURVE_ROWS):
        travel = curve.travel[-1] * step / (_CURVE_ROWS - 1)
        index = min(range(len(curve.travel)), key=lambda index: abs(curve.travel[index] - travel))
        values = (curve.offset[index], curve.first_derivative[index], curve.second_derivative[index])
        rows.append([figure(curve.travel[index]), *("-" if value is None else f"{value:.2e}" for value in values)])
    name = f"the stroke within ±{words.small(within)}" if within else "the given stroke"
    return [f"Deviation curve of {name}", *table(rows, left=0)]


def _as_built(analysis: Analysis, words: LengthFormat) -> list[str]:
    study = analysis.as_built
    if study is None:
        return []
    spread, written = study.monte_carlo, deviations(analysis, words)
    jammed = f"; {spread.jammed} jam" if spread.jammed else ""
    slack = f" and {words.small(study.clearance)} of slack" if study.clearance else ""
    rows = [
        ["deviation as designed", written(study.deviation)],
        ["built_deviation, the worst case", written(study.built_deviation)],
        [
            f"{spread.builds} random builds (seed {spread.seed})",
            f"median {written(spread.median)}, 95th percentile {written(spread.percentile_95)}, "
            f"worst {written(spread.worst)}{jammed}",
        ],
    ]
    if not study.tolerance:
        return [f"With {words.small(study.clearance)} of slack and exact holes", *table(rows[:2], left=2)]
    return [
        f"As built to ±{words.small(study.tolerance)}{slack}, {input_going(study.machine, study.input_turn)}",
        *table(rows, left=2),
        *table(_sensitivity_rows(study, written)),
        *sentence(
            "The tracer is on or near the line of the pins. Mark it out along and across the coupler, as these figures "
            "assume: an error in either arm would move it sideways as the square root of that error."
            if study.flat_coupler
            else ""
        ),
    ]


def _sensitivity_rows(study: AsBuilt, written: Callable[[float], str]) -> list[list[str]]:
    rows = [["deviation with one length", "short", "long", "added per unit of error"]]
    for each in study.sensitivities:
        rate = figure(each.per_unit_error, 3) if math.isfinite(each.per_unit_error) else "-"
        rows.append([f"  {each.length}", written(each.when_short), written(each.when_long), rate])
    return rows


def _pose(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    found = analysis.curvature
    rows = [[name, words.point(getattr(analysis.linkage, name))] for name in JOINTS[: 4 + analysis.goal.has_tracer]]
    rows += [[name, words.point(getattr(analysis.level, name))] for name in LEVEL_JOINTS if analysis.level]
    if found.pole is not None:
        rows.append(["pole", words.point(found.pole)])
    if found.pole_tangent:
        rows.append(["pole tangent", f"at {degrees(found.pole_tangent.angle, 4)}"])
    if circle := found.inflection_circle:
        rows.append(["inflection circle", f"centre {words.point(circle.centre)}, radius {words.number(circle.radius)}"])
    if cubic := found.cubic:
        m, n = (
            words.number(1 / inverse) if abs(inverse) * words.size > 1e-9 else "infinite"
            for inverse in (cubic.inverse_m, cubic.inverse_n)
        )
        rows.append(["stationary curvature", f"1/r = 1/(M sin a) + 1/(N cos a), with M {m} and N {n}"])
    if found.ball_line:
        point, angle = words.point(found.ball_line.point), degrees(found.ball_line.angle, 4)
        rows.append(["Ball point", f"{point}, on a line at {angle}"])
    for each in found.burmester_points:
        path = "on a straight line" if each.centre is None else f"about {words.point(each.centre)}"
        rows.append(["Burmester point", f"{words.point(each.point)}, {path}"])
    if found.invariants:
        values = (f"{name} {words.number(value)}" for name, value in found.invariants._asdict().items())
        rows.append(["invariants", ", ".join(values)])
    reasons = (line for reason in found.reasons for line in sentence(f"{reason[0].upper()}{reason[1:]}."))
    return [f"Pose with the input at {degrees(analysis.input_angle)}", *table(rows, left=2), *reasons]


def _curve(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    rows = [row for double in analysis.double_points for row in _double_point_rows(double, words)]
    foci = analysis.circle_of_foci
    if foci.centre is None or foci.radius is None:
        circle = "the ground line, as the tracer is in line with the pins"
    else:
        circle = f"centre {words.point(foci.centre)}, radius {words.number(foci.radius)}"
    axes = [
        ["axis of symmetry", words.line(axis.line) + ", mirroring one circuit into the other" * axis.swaps_circuits]
        for axis in analysis.symmetry_axes
    ]
    rows = [
        *(rows or [["double points", "none"]]),
        ["singular foci", ", ".join(map(words.point, foci.foci))],
        ["circle of foci", circle],
        *(axes or [["axis of symmetry", "none"]]),
    ]
    return ["Coupler curve (circuit 0 is the one that the linkage is on)", *table(rows, left=2)]


def _double_point_rows(double: DoublePoint, words: LengthFormat) -> list[list[str]]:
    kind = "isolated point" if double.kind is DoublePointKind.ISOLATED else double.kind.value
    reached = " and ".join(map(_assembly, double.poses))
    where = f"{words.point(double.point)}, " + (f"with the input at {reached}" if reached else "which no pose reaches")
    return [[kind, where], *([["", double.note]] if double.note else [])]


def _assembly(pose: Assembly) -> str:
    return f"{degrees(pose.input_angle)} (circuit {' and '.join(map(str, pose.circuits))})"


def _centrodes(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    rows = []
    for asymptote in analysis.centrodes.asymptotes:
        name = f"asymptote, input at {degrees(asymptote.pose.input_angle)}"
        rows += [[name, f"fixed {words.line(asymptote.fixed)}"], ["", f"moving {words.line(asymptote.moving)}"]]
    if not analysis.centrodes.fixed:
        rows.append(["none", "the coupler translates, so the pole stays at infinity"])
    elif len(analysis.centrodes.fixed[0]) == len(analysis.centrodes.fixed) == 1:
        rows.append(["one point", f"the coupler turns about {words.point(complex(analysis.centrodes.fixed[0][0]))}"])
    elif not rows:
        rows.append(["asymptotes", "none"])
    for change in analysis.change_points:
        poles = " or ".join("at infinity" if way.point is None else words.point(way.point) for way in change.poles)
        rows.append([f"change point, input at {degrees(change.input_angle)}", f"pole {poles}"])
    return ["Centrodes", *table(rows, left=2)]


def _cognates(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    if not analysis.cognates:
        return ["Cognates", *sentence("None, as the tracer is on a pin.")]
    cognates = analysis.cognates
    rows = [
        ["type", *(cognate.type.value for cognate in cognates)],
        *([name, *(words.point(getattr(cognate, name)) for cognate in cognates)] for name in JOINTS[:4]),
        *([words.label(name), *(words.number(cognate.lengths[name]) for cognate in cognates)] for name in LENGTHS),
    ]
    return ["Cognates, which draw the same curve", *table(rows)]
