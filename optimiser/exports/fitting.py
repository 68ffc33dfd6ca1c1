"""Parts that stay where `[space]` allows, at their real width: narrower links if need be, or else none."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from fourbar import InputError
from fourbar.kernel import GROUND
from objectives.fences import Fence
from objectives.trespass import Trespass, deepest, tracks_of
from optimiser.exports.kit import Kit
from optimiser.exports.options import Options
from optimiser.exports.sizes import POSTS, usual_width
from optimiser.exports.sizing import sized_kit
from optimiser.exports.subject import Subject
from optimiser.formatting.figures import with_unit
from problems import Parts, Problem, Target, house_rules
from problems.making import check_drive
from problems.stock import stock_sizes

_NARROWEST = 0.25  # of the usual width: links are not made flimsier than this unasked
_NOISE = 1e-5  # of the size: the search and this check sample the motion differently


def fitted_kit(subject: Subject, options: Options) -> Kit:
    """Raises InputError, naming the part and the depth, unless the parts fit or can be made to."""
    mechanism, unit, problem = subject.mechanism, subject.unit, subject.problem or Problem()
    fences, noise = problem.conditions.fences, _NOISE * mechanism.size
    length, asked = partial(with_unit, symbol=unit, digits=3), _asked(subject, problem, options)

    def narrowed(asked: Parts, widest: float) -> Kit | None:
        for width in stock_sizes(_narrowest(subject, problem), widest, unit):
            with suppress(InputError):  # as when it is too narrow for the holes that were asked for
                kit = sized_kit(subject, asked.model_copy(update={"link_width": width}), fences)
                if not kit.sizes.thin_walled and _trespass(kit, fences).depth <= noise:
                    return kit
        return None

    kit = sized_kit(subject, asked, fences)
    if fences and (worst := _trespass(kit, fences)).depth > noise:
        width, ground = kit.sizes.width, kit.parts[0].leaf.body
        added = "posts" if POSTS[0] in ground.points else "mounting" if ground.fitted else None
        added = added if worst.body == GROUND else None
        # Those stand nearer to narrower links, and so gain more than the width alone would give.
        widest = width - (2 * noise if added else 2 * (worst.depth - noise))
        if (narrower := narrowed(asked, widest)) is None or asked.link_width is not None:
            remedies = [f"give --link-width {narrower.sizes.width:g}"] if narrower else []
            if not narrower and (smaller := narrowed(asked.model_copy(update={"pin": None, "hole": None}), widest)):
                remedies.append(f"give --link-width {smaller.sizes.width:g} and leave out --pin and --hole")
            part = f"ground plate, with its {added}," if added else worst.body
            raise InputError(
                f"with links {length(width)} wide, the {part} would be {length(worst.depth)} {worst.place}; "
                + ", or ".join([*remedies, "give it that room" if added else subject.more_room(width)])
            )
        why = f"The links are {length(narrower.sizes.width)} wide, as at {length(width)} the {worst.body} would be"
        kit = replace(narrower, warnings=(f"{why} {length(worst.depth)} {worst.place}.", *narrower.warnings))
    bare = [replace(each, mounted=(), ground_crosses=False) for each in fences if each.mounted or each.ground_crosses]
    if bare and (excused := _trespass(kit, bare)).depth > noise:
        words = f"The {excused.body} is {length(excused.depth)} {excused.place}, as you fixed its pivots there"
        kit = replace(kit, warnings=(*kit.warnings, f"{words}: make room for it, or shape it to suit."))
    return kit


def _asked(subject: Subject, problem: Problem, options: Options) -> Parts:
    """The problem's [parts], under the options."""
    given, load = options.parts(subject.unit), subject.design.load
    given.check_joints(subject.mechanism.joints)
    asked = problem.parts.under(given)
    check_drive(asked, subject.design.drive, bool(load and load.actuator), subject.unit)
    return asked


def _trespass(kit: Kit, fences: Sequence[Fence]) -> Trespass:
    """All the hardware but a motor lies within the outlines of its plates."""
    posts = {name: place for name, place in kit.parts[0].points.items() if name in POSTS}
    bodies = {part.leaf.body.name: part.leaf.body.fixed_points for part in kit.parts}
    tracks = tracks_of(kit.mechanism, posts | kit.mounting.case)
    found = [deepest(fences, tracks, bodies, kit.sizes.width)]
    if kit.mounting.case:
        found.append(deepest(fences, tracks, {GROUND: tuple(kit.mounting.case)}))
    return max(found, key=lambda each: each.depth)


def _narrowest(subject: Subject, problem: Problem) -> float:
    """Always within the room that the house rule or a target keeps, even if that had to give way a little."""
    usual = usual_width(subject.mechanism, subject.unit)
    kept = problem.targets.get("space_gap", Target()).min or house_rules.SPACE_GAP * house_rules.stroke_asked(problem)
    return min(_NARROWEST * usual, kept or usual)
