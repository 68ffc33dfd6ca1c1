"""Exact members of a family as rows of genes, and the parameters that construct them."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from fourbar import InputError, motion
from fourbar.arrays import Flags, Indices, Points, Reals
from fourbar.grashof import CHANGE_POINT_TOLERANCE
from fourbar.synthesis import FAMILIES, Construction, Family
from fourbar.synthesis.screening import badly_proportioned
from optimiser.search.model import genes
from optimiser.search.model.formulation import Model

_LINK_RATIO_SLACK = 4  # times the ratio allowed; a cognate may yet be within it
_POINT_HALF_TURN = 0.05  # radians: any short stroke will do for a construction with a single contact
_ALONG_SPAN = np.linspace(0, 1, 7)  # poses close enough to unwrap the follower's angle


def members(model: Model, family: Family, draws: Reals) -> tuple[Reals, Indices]:
    """Rows for a family's linkages, and the draw that each comes from. A draw has each parameter from 0 to 1."""
    found = _constructions(family, draws)
    joints = np.array([made.linkage.joints for _, made in found]).reshape(-1, 5)
    spans = np.radians([made.span or (0, 0) for _, made in found]).reshape(-1, 2)
    sources = np.array([index for index, _ in found], np.intp)
    which = np.flatnonzero(motion.link_ratio(motion.lengths(joints)) < _LINK_RATIO_SLACK * model.max_link_ratio)
    if not model.parametric:
        return _rows(model, family, joints, spans)[which], sources[which]
    # Where only proportions are at fault, the problem's own link_ratio decides.
    sound = np.array([made.usable or made.why_not == badly_proportioned(made.linkage) for _, made in found], bool)
    # A cusp is no contact: the tracer turns back there, so only `stops` can ask for it.
    has_contacts = np.array([made.line is not None and not family.stops for _, made in found], bool)
    which = which[sound[which]]
    joints, spans, forms = _every_form(joints[which], spans[which], has_contacts[which])
    rows, which = _rows(model, family, joints, spans), which[forms]
    rows[:, genes.CONTACTS], rows[:, genes.HAS_CONTACTS] = spans, has_contacts[which]
    rows[:, genes.PARAMETERS : genes.PARAMETERS + draws.shape[1]] = draws[sources[which]]
    return rows, sources[which]


def _constructions(family: Family, draws: Reals) -> list[tuple[int, Construction]]:
    found: list[tuple[int, Construction]] = []
    for index, draw in enumerate(draws):
        with suppress(InputError):
            found += [(index, made) for made in family.construct(**parameters(family, draw))]
    return found


def _rows(model: Model, family: Family, joints: Points, spans: Reals) -> Reals:
    # A cusp at the start of a span becomes the stop at the end of a stroke.
    half_turn = (spans[:, 0] - spans[:, 1]) / 2
    return model.rows(joints, spans.mean(axis=-1), np.where(half_turn == 0, _POINT_HALF_TURN, half_turn), family.name)


def _every_form(joints: Points, spans: Reals, has_contacts: Flags) -> tuple[Points, Reals, Indices]:
    """Each linkage driven from either side, with its span and its index.

    One that has no contacts to keep may also be taken through a dead centre or a change point, to its other branch.
    """
    moved = motion.move(joints, (spans[..., None] * _ALONG_SPAN).reshape(len(joints), 2 * len(_ALONG_SPAN))).joints()
    follower = (moved[..., 2] - moved[..., 3]) / (joints[:, 2:3] - joints[:, 3:4])
    turns = np.unwrap(np.angle(follower).reshape(len(joints), 2, len(_ALONG_SPAN)))[..., -1]
    reaches = np.ptp(motion.branch(moved[..., motion.SWAPPED]), axis=-1) == 0
    swapped = np.flatnonzero(reaches | ~has_contacts)
    which, spans = np.append(np.arange(len(joints)), swapped), np.concatenate([spans, turns[swapped]])
    joints = np.concatenate([joints, joints[swapped][:, motion.SWAPPED]])

    crossing = np.flatnonzero(~has_contacts[which] & _branches_meet(joints))
    joints = np.concatenate([joints, _on_other_branch(joints[crossing])])
    return joints, np.concatenate([spans, spans[crossing]]), np.append(which, which[crossing])


def _branches_meet(joints: Points) -> Flags:
    """Whether the coupler and follower ever come into line."""
    ground, crank, coupler, follower = motion.lengths(joints)[:, :4].T
    slack = np.minimum(np.abs(ground - crank) - np.abs(coupler - follower), coupler + follower - ground - crank)
    return np.asarray(slack <= CHANGE_POINT_TOLERANCE * coupler)


def _on_other_branch(joints: Points) -> Points:
    other, pin_a = joints.copy(), joints[:, 1:2]
    link = (joints[:, 2:3] - pin_a) / (joints[:, 3:4] - pin_a)
    other[:, [2, 4]] = pin_a + (joints[:, [2, 4]] - pin_a) * np.conj(link) / link
    return other


def rebuilt(model: Model, rows: Reals) -> Reals:
    """Rows constructed afresh from their parameters, each as the solution nearest its old shape; else NaN."""
    rows, families = rows.copy(), tuple(FAMILIES.values())
    shape = model.encoding.shape_genes
    constructed = np.r_[shape, genes.CONTACTS, genes.HAS_CONTACTS]
    for index in np.intersect1d(rows[:, genes.FAMILY], range(len(families))):
        own, family = np.flatnonzero(rows[:, genes.FAMILY] == index), families[int(index)]
        draws = rows[own, genes.PARAMETERS : genes.PARAMETERS + len(family.parameters)]
        different, which = np.unique(draws, axis=0, return_inverse=True)
        built, sources = members(model, family, different)
        ones = np.ones(len(built))
        built, sources = np.concatenate([built, model.encoding.reoriented(built, -ones, ones)]), np.tile(sources, 2)
        apart = np.abs(built[:, shape] - rows[own][:, None, shape]).sum(axis=-1)
        apart = np.where((sources == which.reshape(-1, 1)) & np.isfinite(apart), apart, np.inf)
        found = np.isfinite(apart).any(axis=-1)
        rows[own[~found, None], shape] = np.nan
        if found.any():
            rows[np.ix_(own[found], constructed)] = built[np.ix_(apart[found].argmin(axis=-1), constructed)]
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
