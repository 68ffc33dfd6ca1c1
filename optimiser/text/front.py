"""A front in a few plain lines: the design to build, and what stands beside it."""

from collections.abc import Callable
from contextlib import suppress

from fourbar.motion import DIMENSIONS
from fourbar.topologies import FOUR_BAR
from optimiser.formatting.figures import point, quantity, trimmed
from optimiser.formatting.layout import paragraphs, sentence, table
from optimiser.formatting.words import counted
from optimiser.results.design import Design, dimensions_of
from optimiser.results.errors import ResultError
from optimiser.results.front import Front, NoDesignError, numbered
from optimiser.results.workshop import workshop
from optimiser.text.design import dimensions
from optimiser.text.front_in_full import in_full
from optimiser.text.further import further
from optimiser.text.level import added_lengths_text, level_sentence
from optimiser.text.marking_out import marking_out
from optimiser.text.recommendation import what_it_bears, what_it_does, what_it_needs, why_it_leads
from optimiser.text.refit import changes
from problems import Problem


def summary(front: Front, width: int, as_shown: Callable[[str], str] = str, verbose: bool = False) -> str:
    """For a terminal `width` characters wide, which shows text as `as_shown` gives it."""
    title = f"{front.problem.name} ({front.problem.drive} drive, seed {front.seed})"
    if front.designs:
        parts = [
            [title, *_lead(front)],
            _refit(front),
            [*_others(front), *_kinds(front), *_gain(front), *_left_family(front)],
        ]
    else:
        parts = [[title, *str(NoDesignError(front)).splitlines()]]
    return paragraphs([*parts, *(in_full(front, width, as_shown) if verbose else [])])


def headline(front: Front) -> str:
    """What was found, in a sentence."""
    objectives = ", ".join(front.problem.objectives)
    if not front.designs:
        found = "No design meets the targets." + (" The nearest misses are shown." if front.misses else "")
    elif len(front.problem.objectives) == 1:
        others = f", and {counted(len(front.alternatives), 'alternative')}" if front.alternatives else ""
        found = f"The best design found for {objectives}{others}."
    elif len(front) == 1:
        found = f"One design is the best found in all of {objectives}."
    else:
        found = f"{len(front):,} designs, trading {objectives}."
    if front.recommendation:
        found = f"A recommended design{_missing(front)}. Beside it: {found[0].lower()}{found[1:]}"
    return found if front.complete else f"{found} The search was cut short."


def _missing(front: Front) -> str:
    return ", which misses your limit as built" if workshop(front.recommended, front.problem).misses else ""


def _lead(front: Front) -> list[str]:
    design, problem = front.recommended, front.problem
    if front.recommendation:
        role = "Recommended"
    else:
        role = "The best compromise" if len(front) > 1 and len(problem.objectives) > 1 else "The best found"
    sentences = what_it_bears(front, design)
    if not problem.holds_linkage:
        does = *what_it_does(design), *further(design, problem)
        sentences = [*does, *_dimensions(design, problem), *what_it_needs(front, design), *sentences]
    eased = (f"Our default is now {each}." for each in problem.defaults if each.split()[0] in problem.eased)
    sentences += [*eased, *front.concessions, *why_it_leads(front)]
    return [f"{role}: design {design.id}{_missing(front)}", *(line for each in sentences for line in sentence(each))]


def _dimensions(design: Design, problem: Problem) -> list[str]:
    decimals, problem = workshop(design, problem).decimals, problem.on(design.machine.topology)
    figures = {name: trimmed(length, decimals) for name, length in dimensions_of(design, problem).items()}
    if problem.marked != FOUR_BAR:
        return marking_out(design, problem, figures, decimals)
    sentences = dimensions(figures, design.unit, not problem.traces_nothing)
    if design.level:
        sentences.append(level_sentence(design.measures["level_transmission"]))
        sentences.append(f"It adds ({design.unit}): {added_lengths_text(design.linkage)}.")
    elif added := {name: it for name, it in design.machine.lengths.items() if name not in DIMENSIONS}:
        listed = ", ".join(f"{name} {trimmed(length, decimals)}" for name, length in added.items())
        sentences.append(f"It adds ({design.unit}): {listed}.")
    if problem.is_placed:
        first, second = (point(pivot, decimals) for pivot in (design.linkage.ground_a, design.linkage.ground_b))
        sentences.append(f"The input turns about {first}, and the follower about {second}.")
    return sentences


def _refit(front: Front) -> list[str]:
    if not (rows := changes(front.recommended, front.problem)):
        return []
    return [f"What to change, for design {front.recommended.id}; all else stays as it is:", *table(rows)]


def _others(front: Front) -> list[str]:
    """With objectives of the user's own, what each comes to."""
    problem, design = front.problem, front.recommended
    count = len(front) + len(front.alternatives) - (front.recommendation is None)
    others = f"{counted(count, 'other design')} {'stands' if count == 1 else 'stand'} beside it."
    if problem.states_a_need:
        return [others] if count else []
    rows = [["", f"design {design.id}", "the best found"]]
    for name, best in front.extremes.items():
        measure = problem.measures[name]
        figures = [quantity(each.measures[name], measure, problem.unit, 5) for each in (design, best)]
        rows.append([name if measure.meaning == name else f"{name}: {measure.meaning}", *figures])
    return [*([others] if count else []), *table([row[: 2 + (len(front) > 1)] for row in rows])]


def _kinds(front: Front) -> list[str]:
    """With a list of mechanisms, the best that each came to."""
    problem = front.problem
    if not problem.mechanism[1:]:
        return []
    names = [*problem.objectives, *({"built_deviation"} & problem.measures.keys() - {*problem.objectives})]
    rows = [["the best kept", *names]]
    for kind in problem.mechanism:
        own, cells = [it for it in numbered(front) if it.mechanism == kind], []
        for measure in (problem.measures[name] for name in names):
            best = min((it.measures[measure.name] for it in own), key=lambda value: measure.sign * value, default=None)
            cells.append("none" if best is None else quantity(best, measure, problem.unit, 4))
        rows.append([kind, *cells])
    return table(rows)


def _gain(front: Front) -> list[str]:
    """What each objective gains over the existing linkage when no other loses."""
    problem, existing = front.problem, front.existing
    if existing is None or not existing.measures.keys() >= {*problem.objectives}:  # It may lack the strut.
        return []
    lines = []
    for name in problem.objectives:
        measure, old = problem.measures[name], existing.measures[name]
        with suppress(ResultError):
            design = front.pick(**{other: existing.measures[other] for other in problem.objectives if other != name})
            new = design.measures[name]
            if measure.sign * (old - new) > 1e-4 * abs(old):
                before, after = (quantity(value, measure, problem.unit, 5) for value in (old, new))
                lines.append(f"  design {design.id} takes {name} from {before} to {after}")
    if not lines:
        return ["No design found within the targets improves on the existing linkage without giving something up."]
    others = ", with no other objective worse" if len(problem.objectives) > 1 else ""
    return [f"Gained over the existing linkage{others}:", *lines]


def _left_family(front: Front) -> list[str]:
    search = front.problem.search
    if not (search.families and search.refine):
        return []
    rounding = ", and leave out round_to" if front.problem.build.round_to else ""
    return [
        "The search began from the families that you named, and then changed their shapes freely.",
        f"To keep a design an exact member of its family, set refine = false under [search]{rounding}.",
    ]
