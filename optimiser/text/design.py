"""One design in words."""

import math
from collections.abc import Mapping

from fourbar.motion import LINKS
from optimiser.formatting.figures import figure, label, with_unit
from optimiser.formatting.words import sense, tidy
from optimiser.results.design import Design
from optimiser.results.workshop import Workshop
from optimiser.text.goals import deviation_unit, wording
from optimiser.text.level import level_sentence, tilt_sentence


def performance(design: Design, gap: str = " ") -> str:
    return wording(design.goal).performance(design, gap)


def verb(design: Design) -> str:
    return wording(design.goal).verb


def turn(design: Design, digits: int) -> str:
    return f"{figure(abs(design.input_turn), digits)}° {sense(design.input_turn)}"


def dimensions(figures: Mapping[str, str], unit: str, tracer: bool) -> list[str]:
    """In sentences. `figures` has the four links, and the arms or else `along` and `across`."""
    links = f"{label('Lengths', unit)}: {', '.join(f'{name} {figures[name]}' for name in LINKS)}."
    if not tracer:
        return [links]
    place = "{arm_a} from the input's end and {arm_b} from the follower's"
    place = place if "arm_a" in figures else "{along} along it from the input's end and {across} to its left"
    return [links, f"The working point is on the coupler, {place.format(**figures)}."]


def needs(shop: Workshop, design: Design) -> str:
    """What the workshop must hold, and what comes of it."""
    tolerance, clearance = (with_unit(each, design.unit, 6) for each in (shop.tolerance, shop.clearance))
    holes = f"holes within ±{tolerance}" if shop.tolerance else "exact holes"
    pins = f"pins no more than {clearance} slack" if shop.clearance else "not counting any slack in the pins"
    if math.isinf(shop.deviation):
        return f"As built, with {holes}, it may jam."
    slots = " It is on each slot's place too." if design.machine.topology.slides else ""
    spacing = f" The ± is on each distance between holes.{slots}" if shop.tolerance else ""
    spacing += "".join(f" {each}" for each in tilt_sentence(shop.tilt))
    if shop.body_gap is not None and shop.body_gap < 0:
        depth = with_unit(-shop.body_gap, design.unit, 2)
        spacing += f" The body may then go {depth} into where it must keep out: put a larger body_gap under [targets]."
    units = deviation_unit(design), "°"

    def within(*figures: float | None) -> str:
        return " and ".join(
            f"±{with_unit(it, unit)}" for it, unit in zip(figures, units, strict=True) if it is not None
        )

    reached = within(shop.deviation, shop.angle_deviation) + wording(design.goal).where()
    if shop.misses:
        limit = within(shop.limit, shop.angle_limit)
        remedy = "" if "built_deviation" in design.measures else " A target on allowance leaves room for errors."
        outcome = f"with {holes}, {pins}, it may stray {reached}"
        return f"As built it misses your limit of {limit}: {outcome}.{spacing}{remedy}"
    return f"To stay within {reached} it needs {holes}, {pins}.{spacing}"


def description(design: Design, drive: str) -> list[str]:
    """Which design this is and what it does, in sentences."""
    origin = "recommended" if design.max_deviation else tidy(design.family)
    which = "The existing linkage" if design.id == -1 else f"Design {design.id} ({origin})"
    return [
        f"{which}: {design.kind}, {drive} drive.",
        f"{wording(design.goal).headline(design)}; transmission angle {figure(design.measures['transmission'], 3)}°.",
        f"The input turns {turn(design, 5)} over the stroke.",
        *([level_sentence(design.measures["level_transmission"])] if design.level else []),
    ]
