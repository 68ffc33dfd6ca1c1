"""What a simulator needs beyond a design: a mass for every body, a pace, a servo, and a step that keeps them stable.

All is in SI units. The figures follow from the design's own inertia and forces, so they suit any size.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fourbar.arrays import Reals, dot
from fourbar.effort import GRAVITY, Effort, masses_of, pace_of
from fourbar.kernel import TRACER, Machine, Poses, Slide
from fourbar.kernel.steps import RPP
from fourbar.loading import Loading, Mass
from fourbar.mechanism import Mechanism
from optimiser.results.design import Design
from problems.units import MILLIMETRES

Driver: TypeAlias = Literal["motor", "actuator", "hand", "slider"]

_POSES = 721
_SPEEDS = 801  # in the table of a timed stroke. Straight lines between them miss its acceleration by 0.4%.
_NOMINAL = 1e-6, 0.05  # of the whole load as a mass: the least and the most
_UNLOADED = 1.0  # kilograms, in place of a load
_LEAST_INERTIA = 1e-14  # MuJoCo refuses a tenth of it
_STALLS = 0.05  # of its best leverage: a push with less cannot hold the linkage to its motion
_UNSEEN = 0.004  # of the peak effort: what a nominal mass or pace may add to it, and its change in a step
_UNHURRIED = 2.0, 60.0  # seconds, for a motion that is given no pace
_HELD = 300  # times the lightest body: as much as MuJoCo's stiffest joint holds rigidly within a step
_SAG = 1e-4  # of the travel, or of a radian: how far the servo may give
_LEAST_STEPS, _SETTLING = 5000, 400  # the second for each time that the inertia exceeds what the servo is tuned to


class Servo(NamedTuple):
    stiffness: float
    damping: float
    step: float
    """Seconds. The gains are well within what an explicit step of this length can bear."""


@dataclass(frozen=True)
class Simulation:
    mechanism: Mechanism
    load: Loading
    asked: Driver

    @classmethod
    def of(cls, design: Design) -> "Simulation":
        metres = MILLIMETRES[design.unit] / 1000
        load = (design.load or Loading(metres=metres)).in_unit(1 / metres)
        machine = design.machine.mapped(lambda points: points * metres)
        asked: Driver = "hand" if design.drive == "tracer" else "slider" if design.drive == "slider" else "motor"
        return cls(Mechanism(machine, design.input_turn, design.is_crank), load, "actuator" if load.actuator else asked)

    @property
    def machine(self) -> Machine:
        return self.mechanism.machine

    @cached_property
    def turns(self) -> Reals:
        """Radians, over the stroke or a crank's cycle."""
        return np.radians(np.linspace(0, self.mechanism.whole_turn, _POSES))

    @cached_property
    def poses(self) -> Poses:
        return self.machine.move_for_rates(self.turns)

    @cached_property
    def blocks(self) -> tuple[Slide, ...]:
        """The slides that need a body of their own: all but the guides of a yoke, which are one sliding joint."""
        topology = self.machine.topology
        guides = [guide for dyad in topology.dyads if isinstance(dyad, RPP) for guide in dyad.guides]
        return tuple(slide for slide in topology.slides if slide not in guides)

    @cached_property
    def given(self) -> dict[str, Mass]:
        """By body, all that the loading puts on it, as one."""
        found, masses = {}, masses_of(self.machine.poses, self.load)
        for body in dict.fromkeys(each.body for each in masses):
            own = np.array([np.hstack(each[1:]) for each in masses if each.body == body]).T
            places, shares = own[0], own[1].real
            centre = complex(places[0] + np.average(places - places[0], weights=shares))  # exact for one
            inertia = own[2].real.sum() + shares @ np.abs(places - centre) ** 2
            found[body] = Mass(body, centre, float(shares.sum()), float(inertia))
        return found

    @cached_property
    def nominal(self) -> float:
        """The mass of a block, or of a body that is given none. It has no weight.

        A loop is only as stiff as its lightest body, so this is as much as leaves the effort all but unchanged.
        """
        pushes = (np.abs(each.push(each.length(self.poses))).max() for each in self.load.springs)
        whole = sum(float(each.mass) for each in self.given.values()) + abs(self.load.force) / GRAVITY
        least, most = (share * (whole or sum(pushes) / GRAVITY or _UNLOADED) for share in _NOMINAL)
        if not self.load.is_paced:
            return _rounded(most)
        alone = Loading(gravity=False, metres=1.0, masses=self._padding)
        added = np.abs(self._effort(alone)).max()
        return _rounded(np.clip(_UNSEEN * np.abs(self.effort).max() / added if added else most, least, most))

    @cached_property
    def _padding(self) -> tuple[Mass, ...]:
        """What each kilogram of the `nominal` mass adds: to each moving body, and then for each block."""
        topology, start, spin = self.machine.topology, self.machine.poses, self.mechanism.size**2 / 12
        found = []
        for body in topology.bodies[1:]:
            centre = complex(np.mean([start.local(body.name, start[point]) for point in body.points]))
            given = self.given.get(body.name)
            found.append(Mass(body.name, centre, 0.0 if given else 1.0, 0.0 if given and given.inertia else spin))
        for point, slotted in self.blocks:  # It goes with its pin, and turns with its slot.
            carrier = topology.carriers[point]
            found += [Mass(carrier, start.local(carrier, start[point]).item(), 1.0), Mass(slotted, 0j, 0.0, spin)]
        return tuple(found)

    @cached_property
    def masses(self) -> dict[str, Mass]:
        """Of every moving body. None is quite a point, which could spin at no cost."""
        found = {}
        for padding in self._padding[: len(self.machine.topology.bodies) - 1]:
            mass = self.given.get(padding.body, padding._replace(mass=self.nominal, inertia=0.0))
            inertia = max(float(mass.inertia), _LEAST_INERTIA) if mass.inertia else self.nominal_inertia
            found[padding.body] = mass._replace(inertia=inertia)
        return found

    @cached_property
    def nominal_inertia(self) -> float:
        return max(self.nominal * self.mechanism.size**2 / 12, _LEAST_INERTIA)

    @cached_property
    def chord(self) -> complex:
        """The way that a hand pushes."""
        return complex(np.sign(self.poses.tracer[-1] - self.poses.tracer[0]))

    @cached_property
    def drive(self) -> Driver:
        """That which is asked for, unless it would stall. A motor stands in for a push at the slider."""
        if self.asked == "slider":
            return "motor"
        lever = self._lever(self.asked, self.poses)
        return self.asked if (lever * np.sign(lever[0])).min() > _STALLS * np.abs(lever).max() else "motor"

    def _lever(self, drive: Driver, poses: Poses) -> Reals:
        if drive == "actuator" and self.load.actuator:
            return self.load.actuator.extension(poses)
        if drive == "hand":
            return dot(np.array(self.chord), poses.velocities.of(TRACER))
        return np.full(poses.tracer.shape, np.sign(self.mechanism.input_turn))

    @cached_property
    def lever(self) -> Reals:
        """How far the drive moves for each radian of the input. A motor's angle grows along the stroke."""
        return self._lever(self.drive, self.poses)

    @cached_property
    def travel(self) -> float:
        """The drive's."""
        return float(np.trapezoid(self.lever, self.turns))

    @cached_property
    def time(self) -> float:
        """Of the stroke or the cycle. Without a pace it is slow enough for the static figures to show."""
        if self.load.is_paced:
            return self.load.stroke_time or abs(self.mechanism.whole_turn) / (6 * (self.load.speed or 0))
        in_a_second = np.gradient(self._inertia / self.lever**2, self.turns) / self.lever * self.travel**2 / 2
        allowed = _UNSEEN * np.abs(self.effort).max()
        needed = math.sqrt(np.abs(in_a_second).max() / allowed) if allowed else 0
        return float(np.clip(np.ceil(needed), *_UNHURRIED))

    @property
    def speeds(self) -> Reals:
        """The drive's at even steps of a `stroke_time`, with the input following the cycloidal law."""
        phases, turn = np.linspace(0, 2 * np.pi, _SPEEDS), self.turns[-1]
        poses = self.machine.move_for_rates(turn * (phases - np.sin(phases)) / (2 * np.pi))
        return np.asarray(self._lever(self.drive, poses) * turn / self.time * (1 - np.cos(phases)))

    @cached_property
    def effort(self) -> Reals:
        """The drive's, in each pose."""
        return self._effort(self.load)

    def _effort(self, load: Loading) -> Reals:
        pace = pace_of(self.load, self.turns[-1:], np.linspace(0, 1, _POSES))
        return Effort(self.poses, replace(load, rammed=0j), pace).torque / self.lever

    @cached_property
    def _inertia(self) -> Reals:
        """Of all that moves, as the input feels it in each pose."""
        rates, found = self.poses.velocities, np.zeros(_POSES)
        for scale, masses in ((1.0, tuple(self.given.values())), (self.nominal, self._padding)):
            for body, centre, mass, inertia in masses:
                speed = np.abs(rates.at(body, self.poses.carried(body, centre)))
                found += scale * (mass * speed**2 + inertia * rates.angular(body) ** 2)
        return found

    @cached_property
    def rotor(self) -> float:
        """Inertia added to the input, where the linkage has next to none in some pose and no servo could be stiff.

        It costs a steady crank no torque, so that can have more.
        """
        share = 0.1 if self.mechanism.crank else 0.004
        return _rounded(max(share * self._inertia.max() - self._inertia.min(), 0))

    @cached_property
    def servo(self) -> Servo:
        felt = (self._inertia + self.rotor) / self.lever**2
        masses = [float(each.mass) for each in self.masses.values()] + [self.nominal] * len(self.blocks)
        # Within a step, the drive feels no more of the linkage than its softest joint passes on.
        held = _HELD * min(masses) * self.mechanism.size**2
        least = (np.minimum(self._inertia + self.rotor, held + self.rotor) / self.lever**2).min()
        step = self.time / max(_LEAST_STEPS, _SETTLING * max(felt.max() / least, self._inertia.max() / held))
        if peak := np.abs(self.effort).max():
            sag = _SAG * abs(self.travel) / max(abs(self.turns[-1]), 1)
            change = np.abs(np.diff(self.effort)).max() * _POSES / peak
            step = min(step, math.sqrt(sag * least / (4 * peak)), self.time * _UNSEEN / max(change, 1))
        step = _rounded(step)
        return Servo(_rounded(least / (4 * step**2)), _rounded(least / (2 * step)), step)


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
