"""A problem with a [dwell], from its search to its files, checked by plain trigonometry."""

import json
import tomllib

import numpy as np
import pytest
from plain_dwells import ASKED, built_wobble, dwell_front, moved
from typer.testing import CliRunner

import optimiser
from fourbar import Linkage
from optimiser.cli.app import app
from optimiser.search.given import Given
from optimiser.search.model.formulation import Model
from optimiser.text.front import summary
from problems import ProblemError, example_text, read_problem

CYCLE = np.linspace(0, 360, 7201)
HOEKEN = Linkage.from_lengths(40, 20, 50, 50, 100, input_angle=105)


def wobble(design):
    return np.ptp(moved(design.machine, np.linspace(0, design.input_turn, 7201))[1])


@pytest.mark.parametrize(("kind", "turn", "travel"), [("slotted", 120, 30), ("slider", 150, 20), ("pinned", -100, 20)])
def test_every_design_rests_and_travels_as_it_says(kind, turn, travel):
    front = dwell_front(kind)
    assert wobble(front[0]) < travel / 100
    for design in (*front.designs, *front.alternatives):
        found = np.ptp(moved(design.machine, CYCLE)[1])
        assert (design.input_turn, design.kind) == (turn, f"{kind} dwell")
        assert design.deviation == pytest.approx(wobble(design) / 2, rel=1e-4, abs=1e-9)
        assert design.measures["travel"] == pytest.approx(found, rel=1e-5)
        assert 1 - 1e-5 < found / travel < 1.001


def test_the_whole_six_bar_keeps_its_pivots_and_its_space():
    design = dwell_front("pinned")[0]
    places, (tracks, _) = design.machine.places, moved(design.machine, CYCLE)
    assert (places["ground_a"], places["output_pivot"]) == (0, 50 + 80j)
    assert min(track.imag.min() for track in tracks.values()) >= -60
    pin_b, pin = tracks["pin_b"], tracks["output_pin"]
    pairs = (pin_b - tracks["pin_a"]) / (pin_b - places["ground_b"]), (pin - tracks["tracer"]) / (pin - (50 + 80j))
    assert design.measures["transmission"] == pytest.approx(np.degrees(np.arcsin(abs(np.sign(pairs).imag).min())), 1e-4)


@pytest.mark.parametrize("kind", ["slotted", "pinned"])
def test_the_wobble_as_built_is_that_of_the_worst_build(kind):
    design = dwell_front(kind)[0]
    assert design.measures["built_deviation"] == pytest.approx(built_wobble(design, 0.02) / 2, rel=2e-3)


def test_a_need_gets_a_design_in_round_numbers_that_holds_when_built():
    need = {"dwell": {"length": 90, "swing": 25}, "search": {"effort": "quick", "max_designs": 4, "workers": 1}}
    front = optimiser.solve(need)
    design = front.recommended
    assert len(front) > 1
    assert design.measures["transmission"] >= 40
    assert "output_pivot across ground" in " ".join(summary(front, 100).split())
    assert design.measures["coupler"] == round(design.measures["coupler"], 1)
    assert built_wobble(design, design.measures["allowance"]) / 2 <= design.max_deviation <= 0.1


@pytest.mark.parametrize("kind", ASKED)
def test_a_result_loads_and_its_exported_design_reads_back_to_its_own_figures(tmp_path, kind):
    front = dwell_front(kind)
    assert {"report.html", "front.png", "front.csv"} <= {path.name for path in front.save(tmp_path)}
    assert optimiser.load(tmp_path).designs == front.designs
    optimiser.export(front[0], tmp_path / "a.toml", front.problem)
    again = optimiser.analyse(read_problem(tmp_path / "a.toml"))
    assert again.given_stroke.measures == pytest.approx(front[0].measures, rel=1e-6, abs=1e-9)
    output = moved(front[0].machine, np.sign(front[0].input_turn) * again.motion.turn)[1]
    assert again.motion.path - again.motion.path[0] == pytest.approx(output - output[0], abs=1e-7)
    assert again.motion.peak_velocity == pytest.approx(abs(np.diff(moved(front[0].machine, CYCLE)[1])).max() * 20, 1e-3)


@pytest.mark.parametrize("kind", ASKED)
def test_a_four_bar_or_a_saved_six_bar_seeds_the_search(kind):
    model, design = Model.of(dwell_front(kind).problem), dwell_front(kind)[0]
    own, with_dyad = model.values(model.evaluate(Given(seeds=[design, HOEKEN]).rows(model), 193))[:, 0]
    assert own * model.frame.unit_of(model.deviation) == pytest.approx(design.deviation, rel=1e-3)
    assert np.isfinite(with_dyad)


def test_a_constructed_dwell_is_saved_as_a_result_that_meets_its_own_problem(tmp_path):
    (tmp_path / "dwell.toml").write_text(example_text("dwell"))
    done = CliRunner().invoke(app, ["dwell", str(tmp_path / "dwell.toml"), "--json", "--out", str(tmp_path / "out")])
    record, front = json.loads(done.stdout), optimiser.load(tmp_path / "out")
    assert (2 * front[0].deviation, wobble(front[0])) == pytest.approx([record["wobble"]] * 2, rel=1e-5)
    assert (tmp_path / "out" / "report.html").exists()
    for name, limit in front.problem.limits.items():
        assert (limit.min or 0) * (1 - 1e-6) <= front[0].measures[name] <= (limit.max or np.inf)


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"dwell": {}}, "give the crank's turn"),
        ({"dwell": {"length": 360}}, "from 1 to 359"),
        ({"dwell": {"length": 90, "swing": 400}}, "to 360 degrees"),
        ({"dwell": {"length": 90, "kind": "cam"}}, "slotted"),
        ({"dwell": {"length": 90, "kind": "slider"}}, "the length that the slider is to move"),
        ({"dwell": {"length": 90, "kind": "slider", "travel": 5, "pivot": [0, 0]}}, "a slider has none"),
        ({"drive": "rocker"}, 'write "crank"'),
        ({"level": True}, "leave level out"),
        ({"line": {"start": [0, 0], "end": [1, 0]}}, "keep one of the two"),
        ({"targets": {"stroke": 10}}, "has deviation, travel"),
        ({"linkage": HOEKEN}, "`fourbar dwell`"),
    ],
)
def test_a_mistake_is_refused_with_its_remedy(keys, remedy):
    with pytest.raises(ProblemError, match=remedy):
        read_problem({"dwell": {"length": 90}} | keys)


def test_an_output_that_slides_is_not_taken_for_one_that_turns(tmp_path):
    optimiser.export(dwell_front("slider")[0], tmp_path / "a.toml")
    with pytest.raises(ProblemError, match='kind = "slider"'):
        read_problem(tomllib.loads((tmp_path / "a.toml").read_text()) | {"dwell": {"length": 150}})
