import json
import math
from dataclasses import replace

import pytest
from plain_pictures import contents, draw_plainly
from sample_fronts import failed_front, sample_front, single_objective_front, with_existing

from objectives import measure_stroke
from optimiser import InputError, ResultError, custom_measure, load

FRONT = sample_front(2)
EVERYTHING = {
    "name": "Bras <é> 漢 \U0001f527",
    "unit": "in",
    "equal": ["coupler", "follower"],
    "line": {"start": [0, 0], "end": ["1 m", 0]},
    "space": {
        "ground_a": [0.1, 1 / 3],
        "ground_b": {"box": [[40, -20], [160, 20]]},
        "envelope": {"centre": [0, 0], "radius": 900},
        "keep_out": [{"polygon": [[500, 500], [600, 500], [550, 600]]}],
    },
    "build": {"tolerance": 0.01},
    "load": {"force": [0, -9.81]},
    "linkage": {"ground_a": [0, 0], "pin_a": [0, 1], "pin_b": [2, 2.5], "ground_b": [2, 0], "tracer": [4, 4]},
    "search": {"refine": False, "time_limit": 2.5, "seed": 2**63 - 1},
}


@pytest.fixture(autouse=True)
def plain_pictures(monkeypatch):
    draw_plainly(monkeypatch)


def with_design(**fields):
    return replace(FRONT, designs=(replace(FRONT[0], **fields),))


@pytest.mark.parametrize(
    "front",
    [
        replace(with_existing(sample_front(3, **EVERYTHING)), complete=False, seed=2**63 - 1),
        single_objective_front(),
        failed_front(),
        with_design(parameters={"alpha": 0.1 + 0.2, "whole": 30.0, "side": -1, "variant": "12"}),
        with_design(measures=FRONT[0].measures | {"speed_variation": math.inf}),
    ],
    ids=["everything", "alternatives", "misses", "parameters", "unbounded"],
)
def test_a_result_round_trips_exactly_as_strict_json(tmp_path, front):
    front.save(tmp_path / "first")
    assert load(tmp_path / "first") == load(str(tmp_path / "first" / "result.json")) == front
    load(tmp_path / "first").save(tmp_path / "second")
    assert contents(tmp_path / "second") == contents(tmp_path / "first")
    json.loads((tmp_path / "first" / "result.json").read_text("ascii"), parse_constant=pytest.fail)


def test_a_pipelines_measure_comes_back_without_its_function(tmp_path):
    height = custom_measure("height", lambda poses: poses.pin_a.imag, better="more", dimension="length")
    front = sample_front(3, measures=[height], objectives=["stroke", "height"])
    front.save(tmp_path)
    loaded = load(tmp_path)
    assert loaded.designs == front.designs
    assert loaded.table.equals(front.table)
    assert loaded.extremes == front.extremes
    lost = loaded.problem.measures["height"]
    assert replace(lost, terms=height.terms) == height
    assert loaded == load(tmp_path)
    with pytest.raises(InputError, match="pass it again"):
        measure_stroke(loaded[0].linkage, 10, measures=[lost])


def test_a_pipelines_measure_that_does_not_apply_is_not_saved(tmp_path):
    loaded_only = replace(custom_measure("rise", lambda poses: poses.pin_a.imag), needs="load")
    front = sample_front(2, measures=[loaded_only])
    front.save(tmp_path)
    assert load(tmp_path).designs == front.designs


def edited(folder, edit):
    FRONT.save(folder)
    document = json.loads((folder / "result.json").read_text())
    edit(document)
    (folder / "result.json").write_text(json.dumps(document))
    return folder


def test_a_newer_version_is_refused_by_name_and_never_replaced(tmp_path):
    edited(tmp_path, lambda document: document.update(format_version=2, designs="in a new form"))
    with pytest.raises(ResultError, match=r"format version 2.*upgrade"):
        load(tmp_path)
    with pytest.raises(ResultError, match="will not replace"):
        FRONT.save(tmp_path)


def test_keys_added_later_are_ignored(tmp_path):
    assert load(edited(tmp_path, lambda document: document["designs"][0].update(colour="red"))) == FRONT


def test_a_measure_newer_than_the_result_is_measured_on_loading(tmp_path):
    def forget_lift(document):
        document["measures"].remove("lift")
        for design in document["designs"]:
            del design["measures"]["lift"]

    for loaded, design in zip(load(edited(tmp_path, forget_lift)), FRONT, strict=True):
        assert loaded.measures == {**design.measures, "lift": pytest.approx(design.measures["lift"], rel=1e-12)}
        assert list(loaded.measures) == list(design.measures)


@pytest.mark.parametrize(
    ("edit", "where"),
    [
        (lambda document: document.pop("seed"), "seed"),
        (lambda document: document.update(format_version="1"), "format_version"),
        (lambda document: document.update(designs=None), "designs"),
        (lambda document: document["problem"].update(drive="wheel"), "drive"),
        (lambda document: document["designs"][1].update(id=0), "same id"),
        (lambda document: document["designs"][1].update(tracer=[math.nan, 0]), r"designs\.1\.tracer"),
        (lambda document: document["designs"][1].update(tracer=[1, 0]), "arm_a of design 1"),
        (lambda document: document["designs"][1].update(input_turn=41), "sweep of design 1"),
        (lambda document: document["designs"][0]["measures"].pop("deviation"), "no deviation"),
    ],
)
def test_damage_is_located(tmp_path, edit, where):
    with pytest.raises(ResultError, match=rf"result\.json is damaged \(.*{where}"):
        load(edited(tmp_path, edit))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "damaged"),
        (b'{\n"format": "fourbar-opt', "line 2"),
        (b"\x80\x04\x95pickle", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b"[]", "not a result"),
        (b'{"targets": {}}', "not a result"),
    ],
    ids=range(6),
)
def test_what_is_not_a_result_is_refused(tmp_path, data, message):
    (tmp_path / "result.json").write_bytes(data)
    with pytest.raises(ResultError, match=message):
        load(tmp_path)


def test_the_wrong_path_says_which_to_give(tmp_path):
    FRONT.save(tmp_path / "out")
    for path in (tmp_path, tmp_path / "missing", tmp_path / "out" / "front.csv"):
        with pytest.raises(ResultError, match="give the folder"):
            load(path)
