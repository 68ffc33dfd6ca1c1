"""A search hands over each design that takes the lead, and stops when it is told to."""

import sys
import threading

import numpy as np
import pytest
from plain_checks import assert_meets_demands, assert_true_figures, assert_true_front, hurried

import optimiser

LEAST = hurried({"objectives": ["size"], "targets": {"stroke": 80, "deviation": 0.1, "transmission": 35}})
NEED = hurried({"drive": "crank", "targets": {"stroke": 60, "deviation": 0.1}}, max_designs=10)
FRONT = hurried({"objectives": ["stroke", "deviation"], "targets": {"size": 50}}, max_designs=10)
ON_GRID = LEAST | {"build": {"round_to": 0.5}}


def watched(problem, **options):
    shown = []
    return optimiser.solve(problem, on_design=shown.append, **options), shown


@pytest.mark.parametrize("problem", [LEAST, NEED, FRONT, ON_GRID], ids=["least", "need", "front", "grid"])
def test_each_design_shown_is_sound_the_last_is_the_one_to_build_and_watching_changes_nothing(problem):
    front, shown = watched(problem)
    assert len(shown) > 1
    assert shown[-1] == front.recommended
    for design in shown:
        assert_true_figures(front.problem, design)
        assert_meets_demands(front.problem, design)
        assert design.measures.keys() == front.recommended.measures.keys()
    if len(front.problem.objectives) == 1:
        assert (np.diff([design.measures["size"] for design in shown]) < 1e-4).all()
    if problem is ON_GRID:
        assert all(length % 0.5 == 0 for design in shown for length in map(design.measures.get, ("input", "arm_a")))
    else:
        assert optimiser.solve(problem) == front


def test_the_designs_shown_for_a_need_come_to_keep_the_house_rules_before_the_search_ends():
    front, shown = watched(NEED)
    latest = shown[-2].measures
    assert latest["transmission"] >= 40
    assert latest["allowance"] >= 0.025
    assert latest["size"] == pytest.approx(front.recommended.measures["size"], rel=0.03)
    assert latest["size"] < shown[0].measures["size"]


@pytest.mark.parametrize("problem", [LEAST, NEED], ids=["least", "need"])
def test_a_search_that_is_stopped_keeps_the_design_that_was_shown(problem, tmp_path):
    stop, shown, stages = threading.Event(), [], []
    front = optimiser.solve(
        problem,
        on_design=lambda design: shown.append(design) or stop.set(),
        progress=lambda stage, _: stages.append(stage),
        stop=stop,
    )
    assert not front.complete
    assert_true_front(front)
    assert front.recommended.machine == shown[0].machine
    assert len(stages) <= 2
    front.save(tmp_path)
    assert optimiser.load(tmp_path).recommended.measures == front.recommended.measures


def test_another_thread_stops_a_search_on_a_pool_which_then_serves_the_next():
    stop = threading.Event()

    def progress(stage, _):
        if stage == "refining":
            (thread := threading.Thread(target=stop.set)).start()
            thread.join()

    with optimiser.Pool(2) as pool:
        cut = optimiser.solve(FRONT, executor=pool, progress=progress, stop=stop)
        whole = optimiser.solve(FRONT, executor=pool)
    assert_true_front(cut)
    assert (cut.complete, whole.complete) == (False, True)


def test_a_search_that_is_stopped_before_it_has_a_design_says_so():
    (stop := threading.Event()).set()
    with pytest.raises(optimiser.NoDesignError, match="cut short"):
        optimiser.solve(LEAST, stop=stop)


@pytest.mark.parametrize(("options", "remedy"), [({"stop": True}, "threading.Event"), ({"on_design": []}, "function")])
def test_the_wrong_kind_of_argument_is_refused(options, remedy):
    with pytest.raises(optimiser.InputError, match=remedy):
        optimiser.solve(LEAST, **options)


def test_the_bar_says_what_the_leading_design_does(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    size = optimiser.solve(LEAST, progress=True)[0].measures["size"]
    assert f"So far: 80 mm within ±0.1 mm, at size {size:.4g} mm" in capsys.readouterr().err
