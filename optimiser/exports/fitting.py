"""Parts that stay where `[space]` allows, at their real width: narrower links if need be, or else none."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fourbar import InputError
from objectives.fences import Fence
from objectives.trespass import Trespass, deepest, tracks_of
from optimiser.exports.options import Options
from optimiser.exports.parts import Kit, make_kit
from optimiser.exports.sizes import choose_sizes, stock_sizes
from optimiser.exports.subject import Subject
from optimiser.exports.sweeps import POSTS
from optimiser.formatting.figures import with_unit
from problems import Problem, Target, house_rules

_NARROWEST = 0.25  # of the usual width: links are not made flimsier than this unasked
_NOISE = 1e-5  # of the size: the search and this check sample the motion differently


def fitted_kit(subject: Subject, options: Options) -> Kit:
    """Raises InputError, naming the part and the depth, unless the parts fit or can be made to."""
    mechanism, unit, problem = subject.mechanism, subject.unit, subject.problem or Problem()
    fences, noise = problem.conditions.fences, _NOISE * mechanism.size
    length = partial(with_unit, symbol=unit, digits=3)

    def kit_for(options: Options) -> Kit:
        return make_kit(mechanism, choose_sizes(mechanism, unit, options, subject.fit), unit, fences)

    def narrowed(options: Options, widest: float) -> Kit | None:
        for width in stock_sizes(_narrowest(subject, problem), widest, unit):
            with suppress(InputError):  # as when it is too narrow for the holes that were asked for
                kit = kit_for(replace(options, link_width=width))
                if not kit.sizes.thin_walled and _trespass(subject, kit, fences).depth <= noise:
                    return kit
        return None

    kit = kit_for(options)
    if fences and (worst := _trespass(subject, kit, fences)).depth > noise:
        width, posts = kit.sizes.width, worst.body == "ground" and POSTS[0] in kit.parts[0].points
        # Posts stand nearer to narrower links, and so gain more than the width alone would give.
        widest = width - (noise if posts else 2 * (worst.depth - noise))
        if (narrower := narrowed(options, widest)) is None or options.link_width is not None:
            remedies = [f"give --link-width {narrower.sizes.width:g}"] if narrower else []
            if not narrower and (smaller := narrowed(replace(options, pin=None, hole=None), widest)):
                remedies.append(f"give --link-width {smaller.sizes.width:g} and leave out --pin and --hole")
            part = "ground plate, with its posts," if posts else worst.body
            raise InputError(
                f"with links {length(width)} wide, the {part} would be {length(worst.depth)} {worst.place}; "
                + ", or ".join([*remedies, "give it that room" if posts else subject.more_room(width / 2)])
            )
        why = f"The links are {length(narrower.sizes.width)} wide, as at {length(width)} the {worst.body} would be"
        kit = replace(narrower, warnings=(f"{why} {length(worst.depth)} {worst.place}.", *narrower.warnings))
    bare = [replace(each, mounted=(), ground_crosses=False) for each in fences if each.mounted or each.ground_crosses]
    if bare and (excused := _trespass(subject, kit, bare)).depth > noise:
        words = f"The {excused.body} is {length(excused.depth)} {excused.place}, as you fixed its pivots there"
        kit = replace(kit, warnings=(*kit.warnings, f"{words}: make room for it, or shape it to suit."))
    return kit


def _trespass(subject: Subject, kit: Kit, fences: Sequence[Fence]) -> Trespass:
    """Pins, heads and spacers lie within the outlines of their plates."""
    posts = {name: place for name, place in kit.parts[0].points.items() if name in POSTS}
    bodies = {part.leaf.body.name: part.leaf.body.fixed_points for part in kit.parts}
    return deepest(fences, tracks_of(subject.mechanism, posts), bodies, kit.sizes.width)


def _narrowest(subject: Subject, problem: Problem) -> float:
    """Always within the room that the house rule or a target keeps, even if that had to give way a little."""
    usual = choose_sizes(subject.mechanism, subject.unit, Options(), replace(subject.fit, clearance=0.0)).width
    kept = problem.targets.get("space_gap", Target()).min or house_rules.SPACE_GAP * house_rules.stroke_asked(problem)
    return min(_NARROWEST * usual, kept or usual)
