import math
import pickle
from dataclasses import replace

import pytest
from sample_fronts import failed_front, sample_front, sample_problem, single_objective_front, with_existing

from optimiser import Front, Interrupted, NoDesignError, ResultError

FRONT = sample_front()


def front_with(rows, **keys):
    """A front whose designs claim these (stroke, deviation, transmission), to test the choice alone."""
    names = ("stroke", "deviation", "transmission")
    designs = (
        replace(FRONT[0], id=id, measures=FRONT[0].measures | dict(zip(names, row, strict=True)))
        for id, row in enumerate(rows)
    )
    return Front(sample_problem(**keys), tuple(designs), seed=1)


def test_every_kind_of_design_is_found_by_its_id():
    front = with_existing(single_objective_front())
    assert [front[id] for id in (0, 1, 3, -1)] == [front.designs[0], *front.alternatives[::2], front.existing]
    assert failed_front()[1] == failed_front().misses[1]


@pytest.mark.parametrize("id", [8, -1, "knee"])
def test_an_unknown_id_names_those_there_are(id):
    with pytest.raises(ResultError, match="from 0 to 7") as caught:
        FRONT[id]
    assert isinstance(caught.value, IndexError)


def test_the_knee_takes_deviation_on_a_log_scale():
    # On a linear scale 0.05 is as good as perfect, and design 1 would win.
    front = front_with([(100, 1, 40), (90, 0.05, 40), (70, 1e-3, 40), (10, 1e-4, 40)])
    assert front.pick().id == front.knee.id == 2


def test_the_knee_does_not_depend_on_the_scale_of_an_objective():
    rows = [(100, 0.1, 20), (80, 0.1, 50), (10, 0.1, 60)]
    assert front_with(rows).knee.id == front_with([(1e4 * s, d, t) for s, d, t in rows]).knee.id == 1


def test_there_is_no_credit_beyond_enough():
    front = front_with([(100, 1, 40), (80, 0.01, 40), (79, 1e-9, 40)], targets={"deviation": {"enough": 0.01}})
    assert front.knee.id == front.extremes["deviation"].id == 1


def test_rounding_in_a_pinned_objective_does_not_move_the_knee():
    assert front_with([(100, 1, 40 + 1e-13), (90, 0.002, 40), (10, 0.001, 40 + 1e-13)]).knee.id == 1


def test_extremes_are_best_in_their_objective_and_break_ties_sensibly():
    front = front_with([(100, 0.5, 20), (100, 0.4, 40), (100, 0.01, 19), (10, 0.001, 30), (5, 0.1, 70)])
    assert {name: design.id for name, design in front.extremes.items()} == {
        "stroke": 1,
        "deviation": 3,
        "transmission": 4,
    }


@pytest.mark.parametrize(("deviation", "transmission"), [(0.01, 20), (1, 27), (1e-4, 25)])
def test_pick_gives_the_longest_stroke_within_limits(deviation, transmission):
    table = FRONT.table.query("deviation <= @deviation and transmission >= @transmission")
    assert FRONT.pick(deviation=deviation, transmission=transmission).id == table.stroke.idxmax()


def test_pick_trades_the_remaining_objectives_among_the_designs_that_lead_in_them():
    # Design 3 is on the front for its deviation alone; counted in the scales, it would make design 2 the knee.
    front = front_with([(100, 0.1, 20), (97, 0.1, 45), (90, 0.1, 50), (1, 1e-4, 20), (500, 0.9, 80)])
    assert front.pick(deviation=0.1).id == 1


def test_pick_looks_among_alternatives_and_at_any_measure():
    front = single_objective_front()
    assert front.pick().id == 0
    assert front.pick(deviation=0.02).id == 1
    assert front.pick(input=30).id == 2


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"stroke": 200}, r"no design has stroke at least 200 mm: the best is 160\.8"),
        ({"deviation": 0.002, "stroke": 100}, r"with deviation at most 0\.002 mm has stroke .* the best is 85\.67"),
        ({"devation": 1}, "did you mean deviation"),
        ({"deviation": math.nan}, "finite number"),
        ({"deviation": "0.1"}, "finite number"),
    ],
)
def test_limits_that_cannot_be_met_are_explained(limits, message):
    with pytest.raises(ResultError, match=message):
        FRONT.pick(**limits)


def test_a_miss_is_never_picked_or_tabulated():
    front = failed_front()
    with pytest.raises(NoDesignError, match="best deviation"):
        front.pick(deviation=1)
    assert front.table.empty
    assert list(front.table.columns) == list(FRONT.table.columns)
    assert front.extremes == {}


def test_reprs_are_one_line():
    assert repr(FRONT) == "<Front 'Sample': 8 designs; objectives stroke, deviation, transmission; seed 1>"
    assert "0 designs; 2 near misses" in repr(failed_front())
    assert repr(replace(FRONT, complete=False)).endswith("cut short>")
    assert repr(FRONT[0]).startswith("<Design 0: hoeken crank-rocker; stroke 160.8 mm")


def test_a_front_and_a_design_display_themselves_in_jupyter():
    assert "Sample" in FRONT._repr_html_()
    assert "hoeken" in FRONT[0]._repr_html_()


@pytest.mark.parametrize("error", [NoDesignError(failed_front()), Interrupted(FRONT), ResultError("why")])
def test_errors_survive_pickling(error):
    copy = pickle.loads(pickle.dumps(error))
    assert (type(copy), str(copy), vars(copy)) == (type(error), str(error), vars(error))
