"""How a search or a saved result can fail. Each error survives pickling, so it can leave a worker."""

from typing import TYPE_CHECKING

from fourbar import FourbarError, InputError

if TYPE_CHECKING:
    from optimiser.results.front import Front


class ResultError(InputError):
    """A result cannot be read or written, or does not hold the design asked for."""


class UnknownDesignError(ResultError, IndexError):
    """No design has that id."""


class NoDesignError(FourbarError):
    """No design meets the targets. `front` holds the nearest `misses` and the `obstacles`. Exit status 3."""

    def __init__(self, front: "Front") -> None:
        super().__init__(front)
        self.front = front

    def __str__(self) -> str:
        when = "" if self.front.complete else " before the search was cut short"
        reasons = "".join(f"\n  {obstacle.message}" for obstacle in self.front.obstacles)
        if not reasons and self.front.complete:
            reasons = (
                "\n  No linkage came near. Check the units of the targets, and any families or refine in [search]."
            )
        return f"No design that meets every target was found{when}.{reasons}"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the search. `front` holds the best designs verified so far. Exit status 130."""

    def __init__(self, front: "Front") -> None:
        super().__init__(front)
        self.front = front

    def __str__(self) -> str:
        return f"The search was interrupted; verified designs so far: {len(self.front)}."
