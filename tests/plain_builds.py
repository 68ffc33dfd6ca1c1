"""Linkages as a workshop would make them, simulated without any of the product's measures."""

import cmath
import math
from types import SimpleNamespace

import numpy as np
from plain_measures import narrowest_strip, side_load_forces, trace


def apex(start, end, from_start, from_end, near):
    """By the law of cosines: of the two points at these distances, the one nearer to `near`."""
    base = np.abs(end - start)
    corner = np.exp(1j * np.arccos((from_start**2 + base**2 - from_end**2) / (2 * from_start * base)))
    one, other = (start + (end - start) / base * from_start * turn for turn in (corner, 1 / corner))
    return np.where(np.abs(one - near) < np.abs(other - near), one, other)


def as_built(linkage, errors):
    """With errors in the four links, and in the tracer's place along and across the coupler."""
    ground, crank, coupler, follower = np.array(list(linkage.lengths.values()))[:4] + errors[:4]
    ground_a = linkage.ground_a
    ground_b = ground_a + cmath.rect(ground, cmath.phase(linkage.ground_b - ground_a))
    pin_a = ground_a + cmath.rect(crank, cmath.phase(linkage.pin_a - ground_a))
    pin_b = complex(apex(pin_a, ground_b, coupler, follower, linkage.pin_b))
    place = (linkage.tracer - linkage.pin_a) * cmath.rect(1, -cmath.phase(linkage.pin_b - linkage.pin_a))
    tracer = pin_a + (place + complex(*errors[4:])) * cmath.rect(1, cmath.phase(pin_b - pin_a))
    return SimpleNamespace(ground_a=ground_a, pin_a=pin_a, pin_b=pin_b, ground_b=ground_b, tracer=tracer)


def line_of(path, line):
    """A point and an angle in radians: the given line, or else the path's own."""
    point, angle = ([line.point.real, line.point.imag], math.radians(line.angle)) if line else narrowest_strip(path)
    return complex(*point), angle


def worst_deviation(built, turn, line, clearance=0.0):
    """With the slack counted as the measure defines it."""
    turns = np.linspace(0, turn, 501)
    path = trace(built, turns)[2]
    point, angle = line_of(path, line)
    offsets = np.abs(((path @ [1, 1j] - point) * cmath.rect(1, -angle)).imag)
    return (offsets + (clearance * side_load_forces(built, turns, angle) if clearance else 0)).max()


def rattling_deviation(built, turn, line, clearance, rng):
    """With each of the four pins lying against its hole, in a new random direction in every pose."""
    turns = np.linspace(0, turn, 201)
    snug = trace(built, turns)
    point, angle = line_of(snug[2], line)
    pin_a, pin_b = (each @ [1, 1j] for each in snug[:2])
    play = clearance / 2 * np.exp(2j * np.pi * rng.random((4, 8, len(turns))))
    hole_a = pin_a + play[0] + play[1]
    coupler, follower = abs(built.pin_b - built.pin_a), abs(built.pin_b - built.ground_b)
    hole_b = apex(hole_a, built.ground_b + play[2] + play[3], coupler, follower, pin_b)
    tracer = hole_a + (built.tracer - built.pin_a) / (built.pin_b - built.pin_a) * (hole_b - hole_a)
    return np.abs(((tracer - point) * cmath.rect(1, -angle)).imag).max()
