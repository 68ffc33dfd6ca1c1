"""Constructions at seeded random parameters."""

import contextlib

import numpy as np

from fourbar import ParameterError
from fourbar.synthesis import FAMILIES, synthesise


def random_parameters(family, rng, ranges=None):
    """From each parameter's own range, unless `ranges` names another."""
    return {
        each.name: each.choices[rng.integers(len(each.choices))]
        if each.choices
        else float(rng.uniform(*(ranges or {}).get(each.name, (each.low, each.high))))
        for each in FAMILIES[family].parameters
    }


def draws(family, count, ranges=None):
    """(parameters, construction) for everything that `count` draws give."""
    rng, found = np.random.default_rng(1964), []
    for _ in range(count):
        given = random_parameters(family, rng, ranges)
        with contextlib.suppress(ParameterError):
            found += [(given, construction) for construction in synthesise(family, **given)]
    return found
