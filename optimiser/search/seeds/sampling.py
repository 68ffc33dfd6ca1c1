"""Starting points for the search, from the closed-form constructions."""

from collections.abc import Sequence

import numpy as np

from fourbar import InputError, motion
from fourbar.arrays import Indices, Reals
from fourbar.synthesis import FAMILIES, Construction, Family
from fourbar.synthesis.least_squares import straightest_tracer
from fourbar.synthesis.screening import badly_proportioned
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.seeds import relatives as variation

_HALF_TURNS = np.radians([8.0, 125.0])
_FITTED_AT = np.cos(np.pi * (np.arange(8) + 0.5) / 8)
_LONGEST_LINK = 1.6  # times the link ratio allowed: refinement mends that much


def families_of(model: Model) -> list[Family]:
    """Those that the problem names, or all; but an exact member of a family can stop only where it has a cusp."""
    chosen = [FAMILIES[name] for name in model.problem.search.families or FAMILIES]
    return [family for family in chosen if not model.rigid or family.stops >= model.problem.stops]


def constructed(model: Model, budget: float, rng: np.random.Generator) -> Reals:
    """Constructions at random parameters, about `budget` closed forms' worth, shared evenly between families."""
    families = families_of(model)
    shares = np.array([6.0 if family.stops >= model.problem.stops > 0 else 1.0 for family in families])
    parts = [np.empty((0, model.width))]
    for family, share in zip(families, shares / shares.sum(), strict=True):
        draws = rng.random((int(np.ceil(budget * share / family.cost)), len(family.parameters)))
        parts.append(members(model, family, draws)[0])
    return np.concatenate(parts)


def members(model: Model, family: Family, draws: Reals) -> tuple[Reals, Indices]:
    """Rows for a family's linkages, and the draw that each comes from. A draw has each parameter from 0 to 1."""
    found: list[tuple[int, Construction]] = []
    for index, draw in enumerate(draws):
        try:
            found += [(index, construction) for construction in family.construct(**parameters(family, draw))]
        except InputError:
            continue
    if not found:
        return np.empty((0, model.width)), np.empty(0, np.intp)
    joints = np.array([construction.linkage.joints for _, construction in found])
    spans = np.radians([construction.span or (0, 0) for _, construction in found])
    sources = np.array([index for index, _ in found])
    # A cusp at the start of a span becomes the stop at the end of a stroke.
    half_turn = (spans[:, 0] - spans[:, 1]) / 2
    rows = model.rows(joints, spans.mean(axis=-1), np.where(half_turn == 0, 0.05, half_turn), family.name)
    sound = motion.link_ratio(motion.lengths(joints)) < 4 * (model.problem.limits["link_ratio"].max or np.inf)
    if model.rigid:
        rows[:, genes.CONTACTS] = spans
        rows[:, genes.PARAMETERS : genes.PARAMETERS + draws.shape[1]] = draws[sources]
        # Where only proportions are at fault, the problem's own link_ratio is the judge.
        sound &= [made.usable or made.why_not == badly_proportioned(made.linkage) for _, made in found]
    return rows[sound], sources[sound]


def rebuilt(model: Model, rows: Reals) -> Reals:
    """Rigid rows constructed afresh from their parameters, each as the solution nearest its old shape; else NaN."""
    rows = rows.copy()
    for index, family in enumerate(FAMILIES.values()):
        own = np.flatnonzero(rows[:, genes.FAMILY] == index)
        if not len(own):
            continue
        draws = rows[own, genes.PARAMETERS : genes.PARAMETERS + len(family.parameters)]
        different, which = np.unique(draws, axis=0, return_inverse=True)
        built, sources = members(model, family, different)
        built = np.concatenate([built, variation.relatives(model, built, np.ones(len(built), np.intp))])
        ones = np.ones(len(built))
        built, sources = np.concatenate([built, genes.reoriented(built, -ones, ones)]), np.tile(sources, 4)
        for row, source in zip(own, which.ravel(), strict=True):
            options = built[(sources == source) & np.isfinite(built).all(axis=-1)]
            if not len(options):
                rows[row, :6] = np.nan
                continue
            nearest = options[np.abs(options[:, :6] - rows[row, :6]).sum(axis=-1).argmin()]
            rows[row, :6], rows[row, genes.CONTACTS] = nearest[:6], nearest[genes.CONTACTS]
    return rows


def continuous_genes(model: Model, row: Reals) -> Indices:
    """Where a rigid row keeps those parameters of its family that can vary smoothly."""
    family = FAMILIES.get(model.origins[int(row[genes.FAMILY])])
    return genes.PARAMETERS + np.flatnonzero([not each.choices for each in family.parameters] if family else [])


def parameters(family: Family, draw: Sequence[float] | Reals) -> dict[str, float | str]:
    return {
        each.name: each.choices[min(max(int(share * len(each.choices)), 0), len(each.choices) - 1)]
        if each.choices
        else float(each.low + share * (each.high - each.low))
        for each, share in zip(family.parameters, draw, strict=False)
    }


def expanded(model: Model, rows: Reals, count: int, rng: np.random.Generator) -> Reals:
    """`count` starts from a few constructions: their relatives, at assorted strokes, every way round."""
    rows = rows[rng.permutation(count) % len(rows)]
    # A cognate would no longer be the linkage that its parameters construct.
    rows = variation.relatives(model, rows, rng.integers(2 if model.rigid else variation.RELATIVES, size=count))
    rows = rows[_plausible(model, rows)]
    span = np.abs(rows[:, genes.HALF_TURN])
    half_turn = np.where(
        rng.random(len(rows)) < 0.4, span * rng.uniform(1, 1.4, len(rows)), _half_turns(len(rows), rng)
    )
    if model.rigid:
        half_turn = np.maximum(half_turn, span)
    stopping = [index for index, family in enumerate(FAMILIES.values()) if family.stops >= model.problem.stops > 0]
    half_turn = np.where(np.isin(rows[:, genes.FAMILY], stopping), span, np.minimum(half_turn, genes.LONGEST_HALF_TURN))
    rows[:, genes.HALF_TURN] = np.copysign(half_turn, rows[:, genes.HALF_TURN])
    return variation.fitted(model, variation.turned_about(rows, rng), rng)


def random_linkages(model: Model, count: int, rng: np.random.Generator, straightest: bool) -> Reals:
    """Random four-bars, each with a random tracer or with its straightest one."""
    ratio = min(model.problem.limits["link_ratio"].max or np.inf, 20)
    links = np.exp(rng.uniform(0, np.log(ratio), (count, 4)))
    if model.conditions.drive == "crank":  # Only the input or the ground may be the shortest link.
        other = np.where(rng.random(count) < 0.85, 1, 0)
        shortest, each = links.argmin(axis=-1), np.arange(count)
        links[each, shortest], links[each, other] = (
            links[each, other],
            links[each, shortest] / rng.uniform(1, 1.5, count),
        )
    joints = np.zeros((count, 5), complex)
    joints[:, 1], joints[:, 3] = links[:, 1] * motion.unit(rng.uniform(-np.pi, np.pi, count)), links[:, 0]
    joints[:, 2] = motion.close_dyad(joints[:, 1], joints[:, 3], links[:, 2], links[:, 3], np.ones(count))
    joints[:, 4] = joints[:, 1] + ratio / 2 * (rng.normal(size=count) + 1j * rng.normal(size=count))
    rows = model.rows(joints, np.zeros(count), _half_turns(count, rng), "least-squares" if straightest else "random")
    rows = variation.with_sweep(model, rows[_plausible(model, rows)])
    if straightest:
        joints = genes.shape(rows)
        joints[:, 4] = straightest_tracer(joints, rows[:, genes.HALF_TURN, None] * _FITTED_AT)
        genes.set_shape(rows, joints)
        rows = rows[_plausible(model, rows)]
    return variation.fitted(model, variation.turned_about(rows, rng), rng)


def _half_turns(count: int, rng: np.random.Generator) -> Reals:
    squared: Reals = rng.uniform(_HALF_TURNS[0] ** 0.5, _HALF_TURNS[1] ** 0.5, count) ** 2
    return squared


def _plausible(model: Model, rows: Reals) -> Indices:
    """Those near enough the proportions and the drive to be worth measuring."""
    lengths = motion.lengths(genes.shape(rows))
    limit = (model.problem.limits["link_ratio"].max or np.inf) * (1 if model.rigid else _LONGEST_LINK)
    sound = np.isfinite(rows.sum(axis=-1)) & (motion.link_ratio(lengths) <= limit)
    if model.conditions.drive == "crank":
        ground, crank, coupler, follower = lengths[:, :4].T
        for gap in (ground - crank, ground + crank):
            sound &= np.abs(motion.transmission_cosine(gap * gap, coupler, follower)) < 1.05
    return np.flatnonzero(sound)
