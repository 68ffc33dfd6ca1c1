"""An analysis in a few plain lines: what the linkage is, what it does, and which targets it misses."""

import math
from collections.abc import Iterable

from objectives.table import measures_for
from optimiser.analysis.analysing import Analysis, FourBarAnalysis
from optimiser.analysis.given_stroke import GivenStroke
from optimiser.formatting.figures import LengthFormat, quantity, with_unit
from optimiser.formatting.layout import paragraphs, sentence, table
from optimiser.formatting.words import counted
from optimiser.results.design import Design
from optimiser.text import analysis_in_full as in_full
from optimiser.text.cycle import return_sentence
from optimiser.text.design import dimensions
from optimiser.text.further import flexures
from optimiser.text.goals import wording
from optimiser.text.level import level_sentence, tilt_sentence
from optimiser.text.recommendation import what_it_does
from optimiser.text.targets import setting


def analysis_text(analysis: Analysis, verbose: bool) -> str:
    words = LengthFormat(float(analysis.machine.scale), analysis.unit)
    if isinstance(analysis, FourBarAnalysis):
        sections = (
            in_full.sections(analysis) if verbose else (_four_bar, _given_stroke, in_full.forces, _strokes, _as_built)
        )
        return paragraphs(section(analysis, words) for section in sections)
    rest = in_full.of_the_stroke(analysis) if verbose else (_given_stroke, in_full.forces, _as_built)
    return paragraphs(section(analysis, words) for section in (_any_linkage, *rest))


def _any_linkage(analysis: Analysis, words: LengthFormat) -> list[str]:
    machine, topology = analysis.machine, analysis.machine.topology
    joints = counted(len(topology.bearings) - len(topology.slides), "pin joint")
    joints += f" and {counted(len(topology.slides), 'slide')}" if topology.slides else ""
    dyads = "; ".join(" with ".join(body.name for body in dyad.bodies) for dyad in topology.dyads)
    lengths = ", ".join(f"{name} {words.number(length)}" for name, length in machine.lengths.items())
    sentences = [f"It has {len(topology.bodies)} bodies, with {joints}. The input drives, in turn: {dyads}."]
    return _section("Linkage", [*sentences, f"{words.label('Dimensions')}: {lengths}.", *analysis.notes])


def _four_bar(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    linkage = analysis.linkage
    lengths = {name: words.number(length) for name, length in linkage.lengths.items()}
    sentences = [
        f"A {linkage.type} linkage, whose input {in_full.input_motion(analysis)}.",
        *dimensions(lengths, words.unit, analysis.goal.has_tracer),
    ]
    sentences += [level_sentence(analysis.level.level_transmission)] if analysis.level else []
    return _section("Linkage", [*sentences, *analysis.notes])


def _given_stroke(analysis: Analysis, words: LengthFormat) -> list[str]:
    if (given := analysis.given_stroke) is None:
        return []
    design = given.design
    sentences = [*what_it_does(design, "It"), *setting(design)]
    sentences += [return_sentence(analysis.return_path, analysis.unit)] if analysis.return_path else []
    if analysis.motion and math.isinf(analysis.motion.peak_velocity):
        sentences.append("It reaches a dead centre, where links are in line and the input cannot drive it on.")
    return _section(
        in_full.stroke_title(given, analysis.unit),
        [*sentences, *_targets(given, design), *flexures(design, given.asked)],
    )


def _targets(given: GivenStroke, design: Design) -> list[str]:
    """The user's own, each with what it means."""
    known, sentences = measures_for(design.goal), []
    for name in dict.fromkeys((*given.asked, *given.missed)):
        verdict = "misses" if name in given.missed else "meets"
        if name in known and name in given.measures:
            measure, value = known[name], given.measures[name]
            reached = quantity(value, measure, design.unit) if math.isfinite(value) else in_full.unbounded(name)
            sentences.append(f"It {verdict} the target for {name} ({measure.meaning}): {reached}.")
        elif name in given.missed:
            sentences.append(f"It misses the target for {name}.")
    return sentences


def _strokes(analysis: FourBarAnalysis, words: LengthFormat) -> list[str]:
    rows = [
        [
            f"within ±{words.small(part.deviation)}",
            with_unit(part.stroke, words.unit, 6) if part.stretch else "none",
            f"with the input going {in_full.input_range(part.stretch)}" if part.stretch else "",
        ]
        for part in analysis.strokes
    ]
    lines = [in_full.HEADINGS[analysis.measured_from], *table(rows, left=3), *in_full.barriers(analysis, words)]
    return lines if rows else []


def _as_built(analysis: Analysis, words: LengthFormat) -> list[str]:
    if (study := analysis.as_built) is None:
        return []
    written, spread = in_full.deviations(analysis, words), study.monte_carlo
    holes = f"holes within ±{words.small(study.tolerance)}" if study.tolerance else "exact holes"
    pins = f" and pins {words.small(study.clearance)} slack" if study.clearance else ""
    off = "" if analysis.goal.measures else wording(analysis.goal).where().replace(" of ", " from ")
    worst = (
        f"strays up to ±{written(study.built_deviation)}{off}" if math.isfinite(study.built_deviation) else "may jam"
    )
    sentences = [f"With {holes}{pins} it {worst}."]
    sentences += tilt_sentence(study.built_tilt)
    if study.tolerance and math.isfinite(spread.percentile_95):
        sentences.append(f"Of {spread.builds} random builds, 95% stay within ±{written(spread.percentile_95)}.")
    return _section(f"As built, {in_full.input_going(study.machine, study.input_turn)}", sentences)


def _section(title: str, sentences: Iterable[str]) -> list[str]:
    return [title, *(line for each in sentences for line in sentence(each))]
