"""The measures of the built machine, as targets and as objectives; and defaults that give way."""

import pytest
from plain_checks import assert_true_front, hurried, quickly
from plain_pictures import draw_plainly

import optimiser
from optimiser.text.front import summary

NEED = {"stroke": 100, "deviation": 0.05}


def best(objective, targets, seed=1, **keys):
    front = quickly({"objectives": [objective], "targets": targets, **keys}, seed=seed)
    assert_true_front(front)
    return front.pick().measures


@pytest.mark.parametrize(
    ("name", "limit"), [("amplification", 1.2), ("height", 80), ("width", 101), ("pivot_gap", 45), ("allowance", 0.02)]
)
def test_the_least_size_within_a_limit_has_the_best_of_that_measure_for_its_size(name, limit):
    size = best("size", NEED | {name: limit})["size"]
    assert best(name, NEED | {"size": size}, seed=2)[name] == pytest.approx(limit, rel=0.02)


def test_an_exact_stroke_is_met_where_the_workshop_and_not_the_line_sets_the_limit():
    figures = best("size", {"stroke": {"min": 100, "max": 100}, "deviation": 0.05, "allowance": 0.0125})
    assert figures["stroke"] == 100
    assert figures["size"] < 80  # which a design with more demands on it reaches


def test_a_printed_guide():
    build, line = {"tolerance": 0.1, "clearance": 0.2}, {"start": [0, 0], "end": [120, 0]}
    figures = best("built_deviation", {"transmission": 35, "size": 110}, build=build, line=line)
    assert figures["built_deviation"] < 1.02 * 0.5064


def test_a_ram_on_a_guide_loads_neither_the_input_nor_the_pins():
    ram = {"drive": "tracer", "line": {"start": [0, 0], "end": [0, 250]}, "load": {"force": [0, -400]}}
    figures = best("size", {"deviation": 0.5}, **ram)
    assert "torque" not in figures
    assert figures["pin_force"] < 1e-6
    assert figures["hand_force"] == pytest.approx(400)
    assert best("size", {"deviation": 0.5, "torque": 10}, **ram)["torque"] == 0


def test_the_default_link_ratio_gives_way_to_an_axles_centre_link(tmp_path, monkeypatch):
    axle = {
        "unit": "in",
        "drive": "tracer",
        "objectives": ["deviation"],
        "targets": {"coupler": 5, "equal": ["input", "follower"]},
        "line": {"start": [0, -2], "end": [0, 2]},
        "space": {"ground_a": [-18, 2.5], "ground_b": [18, -2.5]},
    }
    front = quickly(axle)
    assert_true_front(front)
    assert front.pick().measures["input"] == pytest.approx(18.075, abs=5e-4)
    assert front.pick().measures["deviation"] < 3e-5
    assert "link_ratio at most 11 (the usual 5 gave way to your lengths and pivots)" in summary(front, 120)
    draw_plainly(monkeypatch)
    front.save(tmp_path)
    assert optimiser.load(tmp_path) == front


def test_a_guides_default_transmission_gives_way_to_a_pushed_lambda():
    lengths = {"ground": 80, "input": 40, "coupler": 100, "follower": 100, "arm_a": 200, "arm_b": 100}
    front = quickly({"drive": "tracer", "objectives": ["deviation"], "targets": {"stroke": 170, **lengths}})
    assert_true_front(front)
    figures = front.pick().measures
    assert (figures["deviation"], figures["transmission"]) == (pytest.approx(0.195, abs=5e-4), 0)
    assert figures["amplification"] == pytest.approx(3.17, abs=0.01)
    assert "the amplification says whether it jams" in " ".join(summary(front, 120).split())


def test_a_default_that_blocks_is_named_first_and_a_written_limit_never_gives_way():
    fine = {"drive": "crank", "objectives": ["transmission"], "targets": {"stroke": 100, "deviation": 2e-5}}
    held = {"objectives": ["deviation"], "targets": {"input": 100, "follower": 10, "link_ratio": 5}}
    by_default, as_written = optimiser.solve_all([hurried(fine), hurried(held)])
    assert "(the default: " in by_default.obstacles[0].message
    assert "(asked: " in [each for each in by_default.obstacles if each.needs][-1].message
    assert not as_written.designs
    assert any("link_ratio" in obstacle.needs for obstacle in as_written.obstacles)
