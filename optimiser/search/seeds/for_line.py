"""Starts for a straight line: constructions at random parameters, their variants, and random four-bars."""

from dataclasses import dataclass

import numpy as np

from fourbar import Linkage, motion, triangles
from fourbar.arrays import Indices, Points, Reals
from fourbar.kernel import Machine
from fourbar.synthesis import FAMILIES
from fourbar.synthesis.least_squares import straightest_tracer
from fourbar.topologies import FOUR_BAR
from fourbar.triangles import close_dyad, transmission_cosine
from objectives.longest import longest_stroke
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.model.line_layout import line_is_free
from optimiser.search.plan import Plan
from optimiser.search.seeds.members import members
from optimiser.search.seeds.placing import placed, randomly_oriented, with_sweep
from optimiser.search.seeds.random_links import WIDEST_RATIO, random_links

_HALF_TURNS = np.radians([8.0, 125.0])  # from the short strokes of fine deviations to more than a crank can use
FITTED_AT = np.cos(np.pi * (np.arange(8) + 0.5) / 8)  # Chebyshev points, at which least squares is nearly minimax
_LINK_RATIO_SLACK = 1.6  # times the ratio allowed: refinement mends that much
_COSINE_SLACK = 1.05  # likewise for the transmission cosine of a crank that just fails to turn fully
_CUSP_WEIGHT = 6.0  # of a family that can stop, where stops are asked for; the others seldom settle on to a cusp
_OWN_STROKE, _OVERRUN = 0.4, 1.4  # the share of starts that keep their construction's stroke, lengthened up to this
_REORIENTED = 0.2  # of offspring: few, as the parent's way round has already proved itself
_PLACED_ANEW, _IF_LINE_FREE = 0.7, 0.2  # a free line is placed at random, which is seldom as good as the parent's
_STRAIGHT = 1000  # a seed with no stroke of its own gets its longest within one part in this many of its size
_GIVEN_SHARE = 10  # one screened start in this many is a variant of a given seed
_DRAWS_PER_PARAMETER = 40  # more would only repeat the members of a small family


@dataclass(frozen=True)
class LineSeeder:
    model: Model

    def constructed(self, budget: float, rng: np.random.Generator) -> Reals:
        """Constructions at random parameters, about `budget` closed forms' worth, shared evenly between families."""
        model = self.model
        names, stops = model.problem.search.families or FAMILIES, model.problem.stops
        families = [FAMILIES[name] for name in names if name in FAMILIES]
        if model.parametric:  # An exact member can stop only where its family has a cusp.
            families = [family for family in families if family.stops >= stops]
        shares = np.array([_CUSP_WEIGHT if family.stops >= stops > 0 else 1.0 for family in families])
        parts = [np.empty((0, model.width))]
        for family, share in zip(families, shares / shares.sum(), strict=True):
            count = int(budget * share / family.cost + rng.random())  # so that a fraction of a draw is a chance of one
            if model.parametric:
                count = min(count, _DRAWS_PER_PARAMETER ** len(family.parameters))
            if count:
                parts.append(members(model, family, rng.random((count, len(family.parameters))))[0])
        return np.concatenate(parts)

    def drawn(self, plan: Plan, given: Reals, built: Reals, rng: np.random.Generator) -> list[Reals]:
        model = self.model
        families = model.problem.search.families
        parts = [expanded(model, given, plan.screened // _GIVEN_SHARE, rng)] if len(given) else []
        if len(built):
            parts.append(expanded(model, built, plan.screened, rng))
        if plan.builders and not model.parametric and (not families or "least-squares" in families):
            parts.append(_random_linkages(model, plan.screened, rng, straightest=True))
        if not plan.builders:
            parts.append(_random_linkages(model, 2 * plan.screened, rng, straightest=False))
        return parts

    def placed(self, rows: Reals, rng: np.random.Generator) -> Reals:
        model = self.model
        if model.layout.oriented or model.problem.stops == 1:
            rows = randomly_oriented(model, rows, rng, _REORIENTED)
        anew = rng.random(len(rows)) < (_IF_LINE_FREE if line_is_free(model.problem) else _PLACED_ANEW)
        rows[anew] = placed(model, rows[anew], rng)
        return rows

    def towards(self, joints: Points, half_turn: Reals) -> Points:
        """Turned along a given line and centred on it, as far as the machine may be moved."""
        model = self.model
        refit, line = model.refit, model.conditions.line
        if refit is None or line is None:
            return joints
        first, last = model.encoding.move(joints, half_turn[:, None] * [0, 2]).tracer.T
        pivot, middle = joints[:, refit.pivot], (first + last) / 2
        goal = line.direction * model.frame.line_length / 2
        bolted = "position" in refit.held
        turn = np.sign((goal - pivot) / (middle - pivot) if bolted else line.direction / (last - first))
        turn = np.ones(len(joints)) if "rotation" in refit.held else turn
        place = pivot if bolted else goal - (middle - pivot) * turn
        return np.asarray((joints - pivot[:, None]) * turn[:, None] + place[:, None])

    def stroke_of(self, linkage: Linkage) -> tuple[Linkage, float]:
        stretch = longest_stroke(linkage, linkage.size / _STRAIGHT, drivable=True)
        return (stretch.linkage, stretch.input_turn) if stretch else (linkage, 1.0)


def expanded(model: Model, rows: Reals, count: int, rng: np.random.Generator) -> Reals:
    """`count` starts from a few constructions: their relatives, at assorted strokes, every way round."""
    rows = rows[rng.permutation(max(count, len(rows)))[:count] % len(rows)]
    if not model.parametric:  # A cognate would no longer be the linkage that its parameters construct.
        rows = model.encoding.relatives(rows, rng.integers(model.encoding.relative_count, size=count))
    rows = rows[plausible(model, rows)]
    span = np.abs(rows[:, genes.HALF_TURN])
    keeps_own = rng.random(len(rows)) < _OWN_STROKE
    half_turn = np.where(keeps_own, span * rng.uniform(1, _OVERRUN, len(rows)), half_turns(len(rows), rng))
    if model.parametric:
        half_turn = np.maximum(half_turn, span * rows[:, genes.HAS_CONTACTS])
    stopping = [index for index, family in enumerate(FAMILIES.values()) if family.stops >= model.problem.stops > 0]
    stops = np.isin(rows[:, genes.FAMILY], stopping)
    half_turn = np.where(stops, span, np.minimum(half_turn, genes.LONGEST_HALF_TURN))
    if model.parametric:  # Anywhere on the curve that holds the contacts, if there are any.
        room = np.where(rows[:, genes.HAS_CONTACTS] > 0, half_turn - span, np.pi)
        rows[:, genes.MIDDLE] += np.where(stops | keeps_own, 0, room * rng.uniform(-1, 1, len(rows)))
    rows[:, genes.HALF_TURN] = np.copysign(half_turn, rows[:, genes.HALF_TURN])
    return placed(model, randomly_oriented(model, rows, rng), rng)


def _random_linkages(model: Model, count: int, rng: np.random.Generator, straightest: bool) -> Reals:
    """Random four-bars, each with a random tracer or with its straightest one."""
    links, ratio = random_links(model, count, rng), min(model.max_link_ratio, WIDEST_RATIO)
    joints = np.zeros((count, 5), complex)
    joints[:, 1], joints[:, 3] = links[:, 1] * triangles.unit(rng.uniform(-np.pi, np.pi, count)), links[:, 0]
    joints[:, 2] = close_dyad(joints[:, 1], joints[:, 3], links[:, 2], links[:, 3], np.ones(count))
    joints[:, 4] = joints[:, 1] + ratio / 2 * (rng.normal(size=count) + 1j * rng.normal(size=count))
    rows = model.rows(joints, np.zeros(count), half_turns(count, rng), "least-squares" if straightest else "random")
    rows = with_sweep(model, rows[plausible(model, rows)])
    if straightest:
        joints = model.encoding.points(rows)
        joints[:, 4] = straightest_tracer(Machine(FOUR_BAR, joints), rows[:, genes.HALF_TURN, None] * FITTED_AT)
        model.encoding.set_points(rows, joints)
        rows = rows[plausible(model, rows)]
    return placed(model, randomly_oriented(model, rows, rng), rng)


def half_turns(count: int, rng: np.random.Generator) -> Reals:
    """Evenly in the square root, which favours short strokes."""
    return rng.uniform(_HALF_TURNS[0] ** 0.5, _HALF_TURNS[1] ** 0.5, count) ** 2


def plausible(model: Model, rows: Reals) -> Indices:
    """Those near enough the proportions and the drive to be worth measuring."""
    points = model.encoding.points(rows)
    limit = model.max_link_ratio * (1 if model.parametric else _LINK_RATIO_SLACK)
    sound = np.isfinite(rows.sum(axis=-1)) & (model.encoding.link_ratio(points) <= limit)
    if model.conditions.drive == "crank" and not model.encoding.topology.slides:
        ground, crank, coupler, follower = motion.lengths(points)[:, :4].T
        for gap in (ground - crank, ground + crank):
            sound &= np.abs(transmission_cosine(gap * gap, coupler, follower)) < _COSINE_SLACK
    return np.flatnonzero(sound)
