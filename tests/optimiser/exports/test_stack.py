"""The stack, judged by moving the exported solids."""

import itertools
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from plain_solids import CARRIED_BY, collisions, meshes_of, pinned
from random_linkages import keeps_clear_of_dead_centres, scattered
from sample_machines import MACHINES, four_bar_machine, sample_machine

import optimiser
from fourbar import InputError, Linkage
from optimiser.exports import kit
from optimiser.exports.stacking import Stack

JOINED = {
    "ground_a": {"ground", "input"},
    "pin_a": {"input", "coupler"},
    "pin_b": {"coupler", "follower"},
    "ground_b": {"follower", "ground"},
}
LEVEL = {
    "tracer": {"coupler", "platform"},
    "level_pin": {"input", "level_link"},
    "level_end": {"level_link", "platform"},
}
ADDED = {
    "level crank": LEVEL,
    "level rocker": LEVEL,
    "drag link": {"ground_post_1": {"ground"}, "ground_post_2": {"ground"}},
    "slotted": {"tracer": {"coupler", "output"}, "output_pivot": {"ground", "output"}},
    "slider": {"tracer": {"coupler", "output"}, "guide_1": {"ground", "output"}, "guide_2": {"ground", "output"}},
    "pinned": {"tracer": {"coupler", "rod"}, "output_pin": {"rod", "output"}, "output_pivot": {"ground", "output"}},
}


@pytest.fixture
def solids(tmp_path):
    def export_and_read(machine, **options):
        optimiser.export(machine.subject, tmp_path / "a.3mf", machine.problem, **options)
        return meshes_of(tmp_path / "a.3mf")

    return export_and_read


def layers_of(meshes):
    backs = {name: round(mesh.bounds[0, 2], 6) for name, mesh in meshes.items() if name.split()[0] in CARRIED_BY}
    return {name: sorted({*backs.values()}).index(back) for name, back in backs.items()}


def text_of(machine, tmp_path, **options):
    optimiser.export(machine.subject, tmp_path / "a.svg", machine.problem, **options)
    return [text.text for text in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")]


@pytest.mark.parametrize("kind", MACHINES)
def test_every_joint_is_pinned_and_nothing_collides(solids, kind):
    machine = sample_machine(kind)
    meshes = solids(machine)
    joints = [name.split()[0] for name in meshes if name.endswith((" pin", " shaft"))]
    assert {joint: set(pinned(meshes, joint)) for joint in joints} == JOINED | ADDED.get(kind, {})
    assert collisions(meshes, machine.tracks) == set()


def test_a_platform_that_comes_into_line_with_its_link_is_stacked_for_staying_level(solids):
    linkage = Linkage(36.7 - 29j, 72.8 + 62.6j, 68 - 18.7j, -28.2 - 26j, 31 - 2j)
    machine = four_bar_machine(linkage, 96, "crank", level=True)
    assert collisions(solids(machine, link_width=25, pin=12), machine.tracks) == set()


def test_a_wrong_order_is_caught(solids, monkeypatch):
    """A crank's coupler passes over ground_a, so it cannot lie between the ground and the crank."""
    machine, stacked = sample_machine("crank"), kit.stacked
    assert layers_of(solids(machine)) == {"ground": 0, "input": 1, "follower": 1, "coupler": 2}
    wrong = {"ground": 0, "coupler": 1, "input": 2, "follower": 2}
    leaves = lambda *given: [replace(leaf, layer=wrong[leaf.body.name]) for leaf in stacked(*given).leaves]  # noqa: E731
    monkeypatch.setattr(kit, "stacked", lambda *given: Stack(leaves(*given)))
    assert {"coupler", "ground_a shaft"} in collisions(solids(machine), machine.tracks)


def fewest_layers(at, width, collar, room, ground_behind):
    """By trying every order of four plates; 5 stands for a second ground plate."""
    ends = {name: CARRIED_BY[name] for name in ("ground", "input", "follower")} | {
        "coupler": ("pin_a", "pin_b", "tracer")
    }
    shapes = {}
    for name, points in (ends | {joint: (joint,) for joint in JOINED}).items():
        places = np.stack([at[point] for point in points], axis=1)
        shapes[name] = shapely.convex_hull(shapely.multipoints(np.stack([places.real, places.imag], axis=-1)))
    apart = {pair: shapely.distance(*map(shapes.get, pair)).min() - room for pair in itertools.product(ends, shapes)}
    counts = [5]
    for order in itertools.product(range(4), repeat=4):
        layer = dict(zip(ends, order, strict=True))
        shared = any(layer[a] == layer[b] and apart[a, b] < width for a, b in itertools.combinations(ends, 2))
        crossed = any(
            min(map(layer.get, links)) < layer[name] < max(map(layer.get, links))
            and apart[name, joint] < (width + collar) / 2
            for joint, links in JOINED.items()
            for name in ends
        )
        counts += [max(order) + 1] * (not shared and not crossed and not (ground_behind and layer["ground"]))
    return min(counts)


def test_random_four_bars_get_a_sound_stack_of_the_fewest_layers(solids):
    rng, seen = np.random.default_rng(3), []
    while len(seen) < 16:
        linkage, drive = scattered(rng), ("crank", "rocker")[len(seen) % 2]
        linkage, turn = linkage.scaled(100 / linkage.size), rng.uniform(20, 120)
        if not keeps_clear_of_dead_centres(linkage, 360 if drive == "crank" else turn):
            continue
        machine = four_bar_machine(linkage, turn, drive, poses=361)
        meshes = solids(machine, link_width=12, hole=4)
        assert collisions(meshes, {name: track[::6] for name, track in machine.tracks.items()}) == set()
        seen.append(1 + max(layers_of(meshes).values()))
        # The product keeps a little room between parts, and a way to hold the ground.
        assert (
            fewest_layers(machine.tracks, 12, 8, 0, False) <= seen[-1] <= fewest_layers(machine.tracks, 12, 8, 2, True)
        )
    assert set(seen) == {2, 3, 4, 5}


def test_the_stack_is_for_the_real_width(solids):
    """The crank's pin passes 29.4 from the follower's centre line."""
    machine = sample_machine("crank")
    narrow, wide = (layers_of(solids(machine, link_width=width, pin=4)) for width in (28, 30))
    assert (narrow["input"] == narrow["follower"], wide["input"] == wide["follower"]) == (True, False)


@pytest.mark.parametrize("sizes", [{}, {"link_width": 0.5, "pin": 0.1, "hole": 0.1}])
def test_a_ground_that_links_go_right_round_is_not_left_between_them(solids, sizes):
    order = layers_of(solids(sample_machine("drag link"), **sizes))
    assert sorted(order, key=order.get) == ["ground", "input", "coupler", "follower", "ground 2"]


def test_a_ground_between_links_has_a_clear_way_for_its_bracket(solids, tmp_path):
    machine = four_bar_machine(Linkage.from_lengths(40, 80, 80, 80, 30 + 20j, input_angle=-130), 140, "rocker")
    layers = layers_of(solids(machine))
    assert 0 < layers["ground"] < max(layers.values())
    bearing = float(" ".join(text_of(machine, tmp_path)).split("from its middle at ")[1].split("°")[0])
    end = 20 + 500 * np.exp(1j * np.radians(bearing))
    bracket = shapely.LineString([(20, 0), (end.real, end.imag)]).buffer(5)
    for joint in ("pin_a", "pin_b"):
        assert not shapely.intersects_xy(bracket, machine.tracks[joint].real, machine.tracks[joint].imag).any()


def test_the_parts_list_gives_the_lengths_of_the_solids(solids, tmp_path):
    machine, sizes = sample_machine("level crank"), {"thickness": 5, "gap": "0.2 cm"}
    meshes, words = solids(machine, **sizes), text_of(machine, tmp_path, **sizes)
    height = {name: np.ptp(mesh.vertices[:, 2]) for name, mesh in meshes.items()}
    assert {"spacer, Ø8 × 1.8 mm, bore 4.2", "pin, Ø4 × 12 mm, under a head of Ø8 × 1.2"} <= set(words)
    assert "Link width 12, corners R6, thickness 5." in words
    listed = words[words.index("pin length") + 1 :]
    assert [float(each) for each in listed[:7]] == pytest.approx(
        [h - 1.2 * n.endswith(" pin") for n, h in height.items() if n.endswith((" pin", " shaft"))]
    )
    spacers = listed[listed.index("spacer length") + 1 :][:7]
    assert [float(each) for row in spacers for each in row.split(", then ")] == pytest.approx(
        [length for name, length in height.items() if "spacer" in name]
    )
    plates = words[words.index("plate") + 1 :]
    assert {name: int(layer) - 1 for name, layer in zip(plates[:7], plates[8:15], strict=True)} == layers_of(meshes)
    assert "input, input 2" in listed


def test_a_six_bar_with_no_stack_is_drawn_with_a_warning_but_makes_no_solids(tmp_path, monkeypatch):
    machine = sample_machine("slider")
    monkeypatch.setattr(kit, "stacked", lambda *_: None)
    (warning,) = optimiser.export(machine.subject, tmp_path / "a.dxf", machine.problem)
    assert warning.startswith("There is no stack")
    with pytest.raises(InputError, match="try a smaller hole and link width"):
        optimiser.export(machine.subject, tmp_path / "a.3mf", machine.problem)
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["a.dxf"]
