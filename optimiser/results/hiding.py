"""A user's own measure hides any built-in one of its name.

The search, and whatever draws or describes a design, need our `size` or `deviation` all the same. So they work on
`unhidden` problems, designs and fronts, in which the user's is "own size". What the user is handed has it hidden again.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from objectives.custom import given_name, own_name
from optimiser.results.design import Design
from optimiser.results.front import Front
from problems import Problem


def unhidden_front(front: Front) -> Front:
    names = {name: own_name(name) for name in front.problem.hides}
    return _changed(front, names, lambda design: design.unhidden)


def hidden_front(front: Front) -> Front:
    """The reverse of `unhidden_front`."""
    own = [measure.name for measure in front.problem.own_measures]
    names = {name: given_name(name) for name in own if name != given_name(name)}
    return _changed(front, names, lambda design: hidden_design(design, front.problem.renamed(names)))


def hidden_design(design: Design, problem: Problem) -> Design:
    """The reverse of `Design.unhidden`, for a design of this problem."""
    hides, figures = problem.hides, design.measures
    measures = {given_name(name): value for name, value in figures.items() if name not in hides}
    return replace(design, measures=measures, hidden={name: figures.get(name) for name in hides})


def _changed(front: Front, names: Mapping[str, str], change: Callable[[Design], Design]) -> Front:
    if not names:
        return front
    return replace(
        front,
        problem=front.problem.renamed(names),
        designs=tuple(map(change, front.designs)),
        alternatives=tuple(map(change, front.alternatives)),
        misses=tuple(map(change, front.misses)),
        existing=front.existing and change(front.existing),
        recommendation=front.recommendation and change(front.recommendation),
        other_kind=front.other_kind and change(front.other_kind),
        obstacles=tuple(
            replace(each, needs={names.get(name, name): value for name, value in each.needs.items()})
            for each in front.obstacles
        ),
    )
