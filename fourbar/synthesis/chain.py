"""A four-bar given by scalar parameters, for the constructions that start from one. The ground is 1."""

from fourbar.errors import LinkageError, ParameterError
from fourbar.linkage import Linkage
from fourbar.synthesis import checks
from fourbar.synthesis.family import Parameter

Range = tuple[float, float]


def chain(input: float, coupler: float, follower: float, angle: float, tracer: complex = 0j) -> Linkage:
    """With pin_b to the left of the ray from pin_a to ground_b; a negative angle gives the other branch, mirrored.

    `tracer` is measured from pin_a in coupler lengths: along the coupler and to its left.
    """
    checks.positive(input=input, coupler=coupler, follower=follower)
    try:
        return Linkage.from_lengths(1, input, coupler, follower, tracer * coupler, input_angle=angle)
    except LinkageError as error:
        links = {"input": input, "coupler": coupler, "follower": follower}
        closes = 2 * max(1, *links.values()) < 1 + sum(links.values())
        raise ParameterError("angle" if closes else max(links, key=links.__getitem__), str(error)) from None


def chain_parameters(input: Range, coupler: Range, follower: Range, angle: Range) -> tuple[Parameter, ...]:
    return (
        Parameter("input", "length of the input, the ground being 1", *input),
        Parameter("coupler", "length of the coupler", *coupler),
        Parameter("follower", "length of the follower", *follower),
        Parameter("angle", "degrees from the ground line to the input", *angle),
    )
