"""Springs and actuators in parts, drawings and tables."""

import re
from xml.etree import ElementTree

import ezdxf
import numpy as np
import plain_solids
import pytest
import shapely
from plain_solids import collisions, meshes_of, moved, pinned, slabs
from sample_machines import HOEKEN
from sample_struts import COIL, CYLINDER, GAS, HINGE, STRUTTED, struts_of, strutted_problem, strutted_tracks

import optimiser
from fourbar import InputError
from problems import read_problem


def solids_of(problem, path, **options):
    optimiser.export(problem, path, force=True, **options)
    return {re.sub(r" (base|end) ", r"_\1 ", name): mesh for name, mesh in meshes_of(path).items()}


def carriers_of(table):
    struts = {name: (f"{name}_base", f"{name}_end") for name in struts_of(table)}
    return {body: ((body, 0), (body, 1)) for body in table["bodies"]} | struts


def faults_of_solids(table, drive, path):
    meshes, bodies = solids_of(strutted_problem(table, drive, build={"clearance": 0.1}), path), carriers_of(table)
    at = strutted_tracks(
        table, np.linspace(0, 360, 37) if drive == "crank" else np.linspace(0, table["input_turn"], 12)
    )
    faults, pins = list(collisions(meshes, at, bodies)), [name.split()[0] for name in meshes if name.endswith(" pin")]
    for name, strut in struts_of(table).items():
        for anchor, body in (("base", "ground"), ("end", strut["body"])):
            there = [pin for pin in pins if pin in at and np.allclose(at[pin], at[f"{name}_{anchor}"])]
            if len(there) != 1 or not {name, body} <= set(pinned(meshes, there[0], bodies)):
                faults.append((name, anchor))
        layer = meshes[f"{name} strut"].bounds[0, 2]
        beside = [it for it, mesh in meshes.items() if it.split()[0] in bodies and mesh.bounds[0, 2] == layer]
        faults += [other for other in beside if other != f"{name} strut"]
    return faults


def words_of(path):
    return [text.text for text in ElementTree.parse(path).findall(".//{*}text")]


def table_of(problem, path):
    optimiser.export(problem, path)
    return np.genfromtxt(path, delimiter=",", names=True)


@pytest.mark.parametrize("name", STRUTTED)
def test_each_strut_is_pinned_at_both_ends_in_its_own_layer_and_nothing_collides(tmp_path, name):
    assert faults_of_solids(*STRUTTED[name], tmp_path / "a.3mf") == []


def test_nor_in_a_level_six_bar(tmp_path):
    points = {name: [place.real, place.imag] for name, place in HOEKEN.machine.places.items()}
    end = (HOEKEN.ground_b + HOEKEN.pin_b) / 2
    spring = {"body": "follower", "base": [170, 60], "end": [end.real, end.imag], "force": -5, "rate": 0.02}
    linkage = points | {"input_turn": 150, "springs": [spring]}
    problem = read_problem({"linkage": linkage, "drive": "crank", "level": True, "load": {"mass": 1}})
    meshes = solids_of(problem, tmp_path / "a.3mf", pin=2, hole=2.1)
    at = plain_solids.tracks_of(HOEKEN, np.linspace(0, 360, 61), level=True)
    at |= {"spring_base": np.full(61, 170 + 60j), "spring_end": (at["ground_b"] + at["pin_b"]) / 2}
    bodies = plain_solids.CARRIED_BY | {"spring": ("spring_base", "spring_end")}
    assert "platform" in meshes
    assert set(pinned(meshes, "spring_end", bodies)) == {"follower", "spring"}
    assert collisions(meshes, at, bodies) == set()


def test_the_plates_to_cut_have_a_hole_at_each_anchor_and_a_strut_is_not_cut(tmp_path):
    table, drive = STRUTTED["three"]
    optimiser.export(strutted_problem(table, drive), tmp_path / "a.dxf", parts_only=True)
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    holes = [complex(*circle.dxf.center.vec2) for circle in space.query("CIRCLE")]
    plates = [shapely.Polygon(outline.vertices()) for outline in space.query("LWPOLYLINE")]
    cut = [
        [hole for hole in holes if plate.buffer(1e-6).contains(shapely.Point(hole.real, hole.imag))] for plate in plates
    ]
    wanted = {body: [complex(*table["points"][name]) for name in held] for body, held in table["bodies"].items()}
    for strut in struts_of(table).values():
        wanted["ground"].append(complex(*strut["base"]))
        wanted[strut["body"]].append(complex(*strut["end"]))

    def spans(plates):
        return sorted(sorted(np.abs(np.subtract.outer(each, each)).round(5).ravel().tolist()) for each in plates)

    assert spans(cut) == spans(wanted.values())
    laid_out = solids_of(strutted_problem(table, drive), tmp_path / "a.3mf", parts_only=True)
    assert "actuator_end pin" in laid_out
    assert [name for name in laid_out if "strut" in name] == []


def test_the_drawing_says_what_to_buy_and_places_its_anchors(tmp_path):
    table = HINGE | {"springs": [COIL], "actuator": CYLINDER}
    optimiser.export(strutted_problem(table, load={"mass": 50}), tmp_path / "a.svg", scale="1:4")
    words, at = words_of(tmp_path / "a.svg"), strutted_tracks(table, np.linspace(0, 55, 221))
    spring, cylinder = (np.abs(at[f"{name}_end"] - at[f"{name}_base"]) for name in ("spring", "actuator"))
    pull = 150 + 0.6 * (spring - spring[0])
    push = (
        50 * 9.80665 * np.gradient(at["tracer"].imag, edge_order=2) + pull * np.gradient(spring, edge_order=2)
    ) / np.gradient(cylinder, edge_order=2)
    listed = " ".join(words[words.index("to buy") :][:12])
    figures = [float(each) for each in re.findall(r"\d[\d.]*", listed)]
    expected = [spring.min(), cylinder.min(), spring.max(), cylinder.max(), pull.min(), pull.max(), push.max()]
    assert figures == pytest.approx(expected, rel=1e-3)
    assert re.findall(r"pulls|pushes|without friction", listed) == ["pulls", "pulls", "pushes", "without friction"]
    assert {"spring (bought)", "actuator strut, bought", "spring base"} <= set(words)
    assert "one link wide and one layer thick" in " ".join(words)
    along = (complex(*CYLINDER["end"]) / np.sign(260 - 30j)).real
    assert float(re.search(r"actuator end is ([\d.]+) along the input", " ".join(words))[1]) == pytest.approx(
        along, abs=0.06
    )


def test_no_pin_is_fixed_in_a_strut(tmp_path):
    optimiser.export(strutted_problem(*STRUTTED["three"]), tmp_path / "a.svg", scale="1:4")
    words = words_of(tmp_path / "a.svg")
    assert set(words[words.index("fixed in") + 1 : words.index("spacer length")]) <= set(HINGE["bodies"])
    assert "keep it from sliding off" in " ".join(words)


def test_an_anchor_that_just_misses_a_hole_is_refused(tmp_path):
    problem = strutted_problem(HINGE | {"springs": [GAS | {"end": [260, -30.5]}]})
    with pytest.raises(
        InputError, match=r"input link, where they are 0.5 mm apart; .* move pin_a and spring end apart"
    ):
        optimiser.export(problem, tmp_path / "a.dxf")


def test_so_is_a_strut_whose_own_pins_would_meet(tmp_path):
    passed = (260 - 30j) * np.exp(0.5j) * 1.01
    problem = strutted_problem(HINGE | {"springs": [GAS | {"base": [passed.real, passed.imag], "end": [260, -30]}]})
    with pytest.raises(
        InputError, match=r"run into each other in the spring at its shortest, where they are 2.6\d* mm"
    ):
        optimiser.export(problem, tmp_path / "a.dxf", hole=5)


def test_links_are_narrowed_for_a_strut_to_clear_an_obstacle(tmp_path):
    table, corners = HINGE | {"springs": [GAS | {"base": [0, -220], "end": [260, -30]}]}, [[140, -150], [160, -128]]
    problem = strutted_problem(table, space={"keep_out": [{"box": corners}]}, build={"clearance": 0.1})
    warnings = optimiser.export(problem, tmp_path / "a.svg", scale="1:4")
    assert any(re.search(r"the spring strut would be [\d.]+ mm inside space.keep_out", each) for each in warnings)
    _, _, section = next(slabs(solids_of(problem, tmp_path / "a.3mf")["spring strut"]))
    swept = moved(section, "spring strut", strutted_tracks(table, np.linspace(0, 55, 12)), carriers_of(table))
    assert not shapely.intersects(swept, shapely.box(*np.ravel(corners))).any()


def test_pylinkage_gets_the_bare_linkage_and_a_warning(tmp_path):
    (warning,) = optimiser.export(strutted_problem(*STRUTTED["three"]), tmp_path / "a.json")
    assert "leaves out spring_1, spring_2, actuator" in warning
    assert optimiser.export(strutted_problem(HINGE), tmp_path / "b.json") == ()
    assert (tmp_path / "a.json").read_text("utf-8").partition('"fourbar_')[0] == (tmp_path / "b.json").read_text(
        "utf-8"
    ).partition('"fourbar_')[0]


@pytest.mark.parametrize("turn", [120, -120])
def test_a_cranks_table_has_the_torque_and_the_time_all_the_way_round(tmp_path, turn):
    table = STRUTTED["slider-crank"][0] | {"input_turn": turn, "masses": {"input": {"mass": 1, "centre": [0, 0]}}}
    load = {"force": [-40, 0], "force_during": "stroke", "speed": 30}
    rows = table_of(strutted_problem(table, "crank", load=load), tmp_path / "a.csv")[::10]
    at, on = (strutted_tracks(table, rows["input_turn"] + np.sign(turn) * step) for step in (0, 1e-4))
    length, longer = (np.abs(each["spring_end"] - each["spring_base"]) for each in (at, on))
    pull = 10 + 0.1 * (length - length[0])
    work = pull * (longer - length) + 40 * rows["in_stroke"] * (on["tracer"] - at["tracer"]).real
    assert abs(rows["input_turn"][-1]) > 350
    assert rows["torque"] == pytest.approx(work / np.radians(1e-4), abs=0.05)
    assert rows["time"] == pytest.approx(np.abs(rows["input_turn"]) / 180)
    assert rows["spring_end_x"] + 1j * rows["spring_end_y"] == pytest.approx(at["spring_end"])


def test_a_four_bar_cranks_forces_are_those_of_each_rows_pose(tmp_path):
    points = {name: [place.real, place.imag] for name, place in HOEKEN.machine.places.items()}
    problem = read_problem({"linkage": points | {"input_turn": -40}, "drive": "crank", "load": {"force": [3, -7]}})
    rows = table_of(problem, tmp_path / "a.csv")
    assert rows["torque"] == pytest.approx(np.degrees(7 * rows["velocity_y"] - 3 * rows["velocity_x"]), abs=1e-6)


def test_a_rockers_forces_stop_with_its_stroke_and_follow_the_old_columns(tmp_path):
    rows = table_of(strutted_problem(*STRUTTED["three"]), tmp_path / "a.csv")
    bare = table_of(read_problem({"linkage": HINGE["points"] | {"input_turn": 55}}), tmp_path / "b.csv")
    assert rows.dtype.names[: len(bare.dtype.names)] == bare.dtype.names
    assert "time" not in rows.dtype.names
    for name in ("actuator_force", "actuator_force_unsprung", "pin_a_load", "spring_2_push", "actuator_length"):
        assert (np.isfinite(rows[name]) == rows["in_stroke"]).all()
    assert np.hypot(rows["actuator_end_x"], rows["actuator_end_y"]) == pytest.approx(np.hypot(*CYLINDER["end"]))


def test_names_that_are_a_struts_stay_the_users(tmp_path):
    table = STRUTTED["slider-crank"][0]
    bodies = {"ground": ["axle"], "input": ["axle", "spring_end"], "spring": ["spring_end", "tracer"]}
    points = {"axle": [0, 0], "spring_end": [24, 18], "tracer": [104, 0]}
    problem = strutted_problem(
        table | {"points": points, "bodies": bodies, "springs": [table["springs"][0] | {"body": "spring"}]}, "crank"
    )
    optimiser.export(problem, tmp_path / "a.csv")
    first = dict(
        zip(*(line.split(",") for line in (tmp_path / "a.csv").read_text("utf-8").splitlines()[:2]), strict=True)
    )
    assert [float(first[name]) for name in ("spring_end_x", "spring end_x")] == pytest.approx([24, 60])
    assert {"spring", "spring strut"} <= set(solids_of(problem, tmp_path / "a.3mf"))
