"""Exact members of a family as rows of genes, and the parameters that construct them."""

from collections.abc import Sequence

import numpy as np

from fourbar import InputError, motion
from fourbar.arrays import Indices, Reals
from fourbar.synthesis import FAMILIES, Construction, Family
from fourbar.synthesis.screening import badly_proportioned
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model
from optimiser.search.seeds.relatives import relatives

_LINK_RATIO_SLACK = 4  # times the ratio allowed; a cognate may yet be within it
_POINT_HALF_TURN = 0.05  # radians: any short stroke will do for a construction with a single contact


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
    rows = model.rows(joints, spans.mean(axis=-1), np.where(half_turn == 0, _POINT_HALF_TURN, half_turn), family.name)
    sound = motion.link_ratio(motion.lengths(joints)) < _LINK_RATIO_SLACK * model.max_link_ratio
    if model.parametric:
        rows[:, genes.CONTACTS] = spans
        rows[:, genes.PARAMETERS : genes.PARAMETERS + draws.shape[1]] = draws[sources]
        # Where only proportions are at fault, the problem's own link_ratio decides.
        sound &= [made.usable or made.why_not == badly_proportioned(made.linkage) for _, made in found]
    return rows[sound], sources[sound]


def rebuilt(model: Model, rows: Reals) -> Reals:
    """Rows constructed afresh from their parameters, each as the solution nearest its old shape; else NaN."""
    rows = rows.copy()
    for index, family in enumerate(FAMILIES.values()):
        own = np.flatnonzero(rows[:, genes.FAMILY] == index)
        if not len(own):
            continue
        draws = rows[own, genes.PARAMETERS : genes.PARAMETERS + len(family.parameters)]
        different, which = np.unique(draws, axis=0, return_inverse=True)
        built, sources = members(model, family, different)
        built = np.concatenate([built, relatives(model, built, np.ones(len(built), np.intp))])
        ones = np.ones(len(built))
        built, sources = np.concatenate([built, genes.reoriented(built, -ones, ones)]), np.tile(sources, 4)
        for row, source in zip(own, which.ravel(), strict=True):
            options = built[(sources == source) & np.isfinite(built).all(axis=-1)]
            if not len(options):
                rows[row, genes.SHAPE] = np.nan
                continue
            nearest = options[np.abs(options[:, genes.SHAPE] - rows[row, genes.SHAPE]).sum(axis=-1).argmin()]
            rows[row, genes.SHAPE], rows[row, genes.CONTACTS] = nearest[list(genes.SHAPE)], nearest[genes.CONTACTS]
    return rows


def parameter_genes(model: Model, row: Reals) -> Indices:
    """Where a parametric row keeps those parameters of its family that can vary smoothly."""
    family = FAMILIES.get(model.origins[int(row[genes.FAMILY])])
    return genes.PARAMETERS + np.flatnonzero([not each.choices for each in family.parameters] if family else [])


def parameters(family: Family, draw: Sequence[float] | Reals) -> dict[str, float | str]:
    return {
        each.name: each.choices[min(max(int(share * len(each.choices)), 0), len(each.choices) - 1)]
        if each.choices
        else float(each.low + share * (each.high - each.low))
        for each, share in zip(family.parameters, draw, strict=False)
    }
