"""All the real roots of a synthesis equation: eigenvalues find every one, and SciPy polishes any that need it.

A scan for changes of sign would lose the close pairs of roots that these equations often have.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from fourbar.arrays import Points, Reals

Equations: TypeAlias = Callable[..., Sequence[Sequence[float]]]
"""Takes the unknowns and gives each equation as the terms that sum to zero, so that a residual has a scale."""

_NEARLY_REAL = 1e-3  # Generous, since polishing weeds out what is not a root.
_RESIDUAL = 1e-10
_SAME_ROOT = 1e-7


def real_roots(coefficients: Sequence[float] | Reals) -> list[float]:
    """Those of a polynomial, highest power first, in ascending order."""
    rising = np.asarray(coefficients, float)[::-1].tolist()
    guesses = [(guess,) for guess in polynomial_guesses(coefficients)]
    return [x for (x,) in polished(lambda x: [[c * x**power for power, c in enumerate(rising)]], guesses)]


def polynomial_guesses(coefficients: Sequence[float] | Reals) -> list[float]:
    """A start for each root that may be real, given the highest power first."""
    roots = _complex_roots(np.asarray(coefficients, float))
    # Stepping each way by the imaginary part separates a close real pair that rounding made complex.
    return [root.real + root.imag for root in roots.tolist() if abs(root.imag) <= _NEARLY_REAL * (1 + abs(root))]


def angle_guesses(residual: Callable[[Reals], Reals], degree: int) -> list[float]:
    """A start, from 0 to pi radians, for each root of a trigonometric polynomial of at most this degree."""
    count = 2 * degree + 1
    harmonics = np.fft.fft(residual(np.arange(count) * math.tau / count))
    roots = _complex_roots(harmonics[np.arange(degree, -degree - 1, -1)])
    angles = np.angle(roots) + np.abs(roots) - 1
    return list(angles[(np.abs(np.abs(roots) - 1) <= _NEARLY_REAL) & (roots.imag > 0)].tolist())


def polished(equations: Equations, guesses: Iterable[Sequence[float]]) -> list[tuple[float, ...]]:
    """The distinct roots to which the guesses lead, in ascending order. A guess that leads to none is dropped."""
    found: list[tuple[float, ...]] = []
    for guess in guesses:
        try:
            solution = tuple(map(float, guess)) if _solves(equations, guess) else _by_powell(equations, guess)
            solved = _solves(equations, solution)
        except (OverflowError, ValueError):  # The iteration ran off to infinity.
            continue
        if solved and all(math.dist(solution, other) > _SAME_ROOT * (1 + math.hypot(*other)) for other in found):
            found.append(solution)
    return sorted(found)


def _solves(equations: Equations, unknowns: Sequence[float]) -> bool:
    return all(abs(sum(terms)) <= _RESIDUAL * sum(map(abs, terms)) + 1e-20 for terms in equations(*unknowns))


def _by_powell(equations: Equations, guess: Sequence[float]) -> tuple[float, ...]:
    from scipy.optimize import root  # Few guesses need it, and it is slow to load.

    def sums(unknowns: Reals) -> list[float]:
        return [sum(terms) for terms in equations(*unknowns.tolist())]

    return tuple(root(sums, guess, method="hybr", tol=1e-13).x.tolist())


def _complex_roots(coefficients: Points) -> Points:
    sizes = np.abs(coefficients)
    significant = np.flatnonzero(sizes > 1e-14 * sizes.max())
    kept = coefficients[significant[0] :] if significant.size else coefficients[:1]
    return np.roots(kept).astype(complex) if np.isfinite(kept).all() else np.empty(0, complex)
