"""Springs, actuators and force curves in the pictures."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image
from sample_struts import GAS, HINGE, STRUTTED, strutted_problem, strutted_tracks

import optimiser
from fourbar import InputError
from optimiser.analysis.existing_stroke import own_design
from optimiser.formatting import palette
from optimiser.plot import front_png, plot_design, plot_forces, style
from optimiser.plot.analysis import analysis_figure
from optimiser.results.front import Front

SPRUNG = HINGE | {"springs": [GAS]}


def axes():
    return style.new_figure().add_subplot()


def lines_of(ax):
    return {line.get_label(): line.get_xydata() @ [1, 1j] for line in ax.lines if line.get_label()[0] != "_"}


def titles_of(sheet):
    return [ax.get_title("left") for ax in sheet.axes]


def held_problem():
    spring = {"base": {"box": [[-50, -300], [350, -20]]}, "end": {"box": [[100, -90], [260, 0]]}}
    return strutted_problem(SPRUNG | {"vary": ["spring"]}, objectives=["torque"], spring=spring)


def test_a_coil_is_a_zigzag_and_what_pushes_has_a_barrel():
    table, drive = STRUTTED["three"]
    ax = plot_design(own_design(strutted_problem(table, drive)), axes())
    lines, at = lines_of(ax), strutted_tracks(table, [0])
    for name, colour in (("spring_1", None), ("spring_2", palette.SPRING), ("actuator", palette.ACTUATOR)):
        base, end = at[f"{name}_base"][0], at[f"{name}_end"][0]
        assert lines[name][[0, -1]] == pytest.approx([base, end])
        aside = ((lines[name] - base) / (end - base)).imag
        assert ((aside[1:] * aside[:-1] < -1e-6).sum() > 5) == (colour is None)
        if colour:
            (barrel,) = (each for each in ax.patches if each.get_facecolor()[:3] == to_rgb(colour))
            inside = base + (end - base) * np.array([0.3, 0.95])
            assert barrel.get_path().contains_points(np.c_[inside.real, inside.imag]).tolist() == [True, False]


def test_the_animation_swings_the_actuator(tmp_path):
    table = HINGE | {"actuator": STRUTTED["three"][0]["actuator"]}
    optimiser.export(strutted_problem(table), tmp_path / "a.gif")
    at = strutted_tracks(table, np.linspace(0, 55, 12))
    with Image.open(tmp_path / "a.gif") as gif:
        for frame, pose in ((0, 0), (36, -1)):
            gif.seek(frame)
            off = np.array(gif.convert("RGB")) - 255 * np.array(to_rgb(palette.ACTUATOR))
            down, across = np.nonzero(np.abs(off).max(axis=-1) < 20)
            way = (at["actuator_end"] - at["actuator_base"])[pose]
            assert np.polyfit(-down, across, 1)[0] == pytest.approx(way.real / way.imag, abs=0.05)


def test_regions_for_anchors_are_named():
    problem = held_problem()
    keys = plot_design(own_design(problem), axes(), problem).get_legend_handles_labels()[1]
    assert [key for key in keys if "allowed" in key] == ["spring base allowed", "spring end allowed"]


def test_the_drives_chart_has_the_torque_with_and_without_the_spring():
    ax = plot_forces(own_design(strutted_problem(SPRUNG)), axes())
    (sprung, curve), (unsprung, bare) = lines_of(ax).items()
    at = strutted_tracks(SPRUNG, curve.real)
    length, step = np.abs(at["spring_end"] - at["spring_base"]), np.radians(curve.real[1])
    lifting = 2 * 9.80665 * np.gradient(at["tracer"].imag, step, edge_order=2)
    helped = lifting - (200 - 0.3 * (length - length[0])) * np.gradient(length, step, edge_order=2)
    assert bare.imag == pytest.approx(lifting, rel=1e-4)
    assert curve.imag == pytest.approx(helped, rel=1e-4)
    assert (sprung, unsprung) == (
        f"peak {np.abs(helped).max():.0f} N·mm",
        f"without springs: peak {lifting.max():.0f} N·mm",
    )
    assert "without friction" in ax.get_title("left")


def test_another_chart_is_chosen_by_name_and_a_wrong_one_is_refused():
    design = own_design(strutted_problem(SPRUNG))
    keys = lines_of(plot_forces(design, axes(), chart="pin_force"))
    assert [key.partition(":")[0] for key in keys] == ["at ground_a", "at pin_a", "at pin_b", "at ground_b"]
    with pytest.raises(InputError, match="no chart 'power'; use one of torque, pin_force, spring_push, strut_length"):
        plot_forces(design, axes(), chart="power")
    with pytest.raises(InputError, match=r"no forces; give its problem a \[load\]"):
        plot_forces(replace(design, load=None), axes())


@pytest.mark.parametrize("held", [True, False])
def test_an_analysis_shows_the_struts_and_every_chart_but_no_errors_from_its_own_path(held):
    sheet = analysis_figure(optimiser.analyse(held_problem() if held else strutted_problem(SPRUNG)), "")
    assert "spring" in lines_of(sheet.axes[0])
    assert {"torque (N·mm)", "pin_force (N)", "spring_push (N)", "strut_length (mm)"} <= {
        ax.get_ylabel() for ax in sheet.axes
    }
    assert "Errors" not in titles_of(sheet)


@pytest.mark.parametrize(("held", "labels"), [(True, ["torque", "y"]), (False, ["offset", "y", "torque"])])
def test_the_overview_shows_the_drive_and_a_deviation_only_if_that_means_something(monkeypatch, held, labels):
    problem = held_problem() if held else strutted_problem(SPRUNG)
    monkeypatch.setattr("optimiser.plot.overview.figure_bytes", lambda sheet, *_, **__: sheet)
    sheet = front_png(Front(problem, (replace(own_design(problem), id=0),), seed=1))
    assert [ax.get_ylabel().split()[0] for ax in sheet.axes] == labels
