"""The library's pictures, read back from their axes."""

import io
import math
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image
from sample_fronts import design_of, failed_front, hoeken, sample_front, single_objective_front, with_existing

from fourbar import InputError
from objectives import custom_measure
from optimiser.plot import front_png, plot_design, plot_deviation, plot_front, plot_linkage, save_figure, style

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # such as for a missing glyph


@pytest.fixture
def ax():
    return style.new_figure(arrange=False).add_subplot()


def labelled(ax, start):
    [artist] = [artist for artist in ax.get_children() if str(artist.get_label()).startswith(start)]
    return artist


def points(line):
    return line.get_xydata() @ [1, 1j]


def test_a_linkage_is_drawn_to_equal_scales_with_its_whole_curve(ax):
    linkage = hoeken(2.5, 140)
    assert plot_linkage(linkage, ax) is ax
    assert ax.get_aspect() == 1
    assert list(points(labelled(ax, "input"))) == [linkage.ground_a, linkage.pin_a]
    curve, turned = points(labelled(ax, "coupler curve")), linkage.poses(np.arange(0, 360, 7)).tracer
    assert np.abs(curve[:, None] - turned).min(axis=0).max() < 1e-9


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1, 3e8 - 7e8j), (1e-8, 0)])
def test_a_design_fills_its_axes_wherever_it_is(ax, scale, shift):
    problem = sample_front(1, space={"envelope": {"centre": [shift.real, shift.imag], "radius": 1e6 * scale}}).problem
    design = design_of(problem, hoeken(2.5, 140).scaled(scale).moved(shift, 90), 140)
    plot_design(design, ax, problem).figure.draw_without_rendering()
    straight = points(labelled(ax, "straight part"))
    assert abs(straight[-1] - straight[0]) == pytest.approx(design.measures["stroke"], rel=1e-5)
    ends = {text.get_text(): complex(*text.xy) for text in ax.texts}
    assert (ends["start"], ends["end"]) == (straight[0], straight[-1])
    assert all(ax.viewLim.contains(joint.real, joint.imag) for joint in design.linkage.joints)
    assert ax.viewLim.height < 7 * design.linkage.size
    labels = [label.get_text() for label in ax.get_xticklabels()]
    assert [float(label.replace("−", "-")) for label in labels] == pytest.approx(ax.get_xticks(), abs=1e-6 * scale)


def test_regions_and_the_segment_to_cover(ax):
    corners = [[-60, 20], [-20, 20], [-40, 70]]
    space = {"ground_a": [165, 177], "keep_out": [{"polygon": corners}]}
    front = sample_front(1, space=space, line={"start": [10, 0], "end": [150, 0]})
    plot_design(front[0], ax, front.problem)
    assert labelled(ax, "keep out").get_xy()[:3].tolist() == corners
    assert list(points(labelled(ax, "pivot allowed"))) == [165 + 177j]
    assert list(points(labelled(ax, "to cover"))) == [10, 150]
    assert "keep out" in [text.get_text() for text in ax.get_legend().get_texts()]
    assert ax.get_xlim()[0] < -60


def test_the_deviation_curve_reaches_the_verified_figure(ax):
    front = sample_front(1, targets={"deviation": 0.1})
    design = front[0]
    plot_deviation(design, ax, front.problem)
    travel, offset = max(ax.lines, key=lambda line: len(line.get_xdata())).get_data()
    assert travel[-1] == pytest.approx(design.measures["stroke"])
    assert (offset.max(), -offset.min()) == pytest.approx([design.measures["deviation"]] * 2, rel=1e-3)
    band = labelled(ax, "tolerance")
    assert (band.get_y(), band.get_height()) == pytest.approx((-0.1, 0.2))
    assert ax.get_ylim()[0] < -0.1


def test_the_front_shows_its_objectives_its_knee_and_the_existing_linkage(ax):
    front = with_existing(sample_front())
    plot_front(front, ax)
    [dots] = ax.collections
    table = np.array([[d.measures[name] for name in ("stroke", "deviation", "transmission")] for d in front])
    assert np.array_equal(np.column_stack([dots.get_offsets(), dots.get_array()]), table)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_yscale()) == ("stroke (mm)", "deviation (mm)", "log")
    for label, design in (("knee", front.knee), ("existing", front.existing)):
        assert list(points(labelled(ax, label))) == [complex(design.measures["stroke"], design.measures["deviation"])]


def test_the_fronts_axes_can_be_chosen(ax):
    front = sample_front()
    plot_front(front, ax, x="deviation", y="size", colour="")
    assert (ax.get_xscale(), ax.get_ylabel(), len(ax.figure.axes)) == ("log", "size (mm)", 1)
    assert ax.get_ylim() == pytest.approx((95, 105)), "rounding in a pinned measure is not a trend"
    with pytest.raises(InputError, match=r"no measure 'torque'; use one of stroke, "):
        plot_front(front, ax, colour="torque")


def test_a_lone_objective_is_set_against_a_measure_that_varies(ax):
    front = single_objective_front(objectives=["deviation"])
    same_stroke = [
        replace(d, measures={**d.measures, "stroke": front[0].measures["stroke"]}) for d in front.alternatives
    ]
    plot_front(replace(front, alternatives=tuple(same_stroke)), ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("deviation (mm)", "transmission (°)")
    assert len(points(labelled(ax, "alternatives"))) == 3


def test_misses_are_marked_and_shown_against_the_targets(ax):
    plot_front(failed_front(), ax)
    assert len(points(labelled(ax, "misses"))) == 2
    assert list(labelled(ax, "target").get_xdata()) == [150, 150]
    assert not ax.collections


def many_objectives():
    height = custom_measure("height", lambda poses: poses.pin_a.imag, dimension="length")
    objectives = ["height", "built_deviation", "deviation", "stroke", "transmission"]
    front = with_existing(sample_front(3, [height], objectives=objectives, build={"tolerance": 0.01}))
    return replace(front, existing=replace(front[-1], measures={**front[-1].measures, "built_deviation": math.inf}))


@pytest.mark.parametrize(
    "build",
    [
        lambda: sample_front(1, objectives=["deviation"], name=r"$\nonsense{$ 連桿 🦿" + "\a"),
        lambda: sample_front(2, objectives=["stroke", "deviation"]),
        single_objective_front,
        many_objectives,
        failed_front,
        lambda: replace(failed_front(), misses=()),
    ],
)
def test_every_kind_of_front_has_a_picture_and_no_setting_changes(build):
    settings = matplotlib.rcParams.copy()
    front = build()
    picture = np.array(Image.open(io.BytesIO(front_png(front))).convert("L"))
    assert (picture[:80] < 128).any(), "the heading"
    assert (picture[100:] < 128).any() == bool(front.designs or front.misses)
    assert dict.items(matplotlib.rcParams) == dict.items(settings)


def test_text_is_shown_as_written(ax, tmp_path):
    name = r"cost $x_1$ <b> & \frac"
    style.set_title(ax, name)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        save_figure(ax.figure, tmp_path / "title.svg")
    assert name in ElementTree.parse(tmp_path / "title.svg").getroot().itertext()


def test_the_suffix_chooses_the_format(ax, tmp_path):
    for name, start in (("a.PNG", b"\x89PNG"), ("b.svg", b"<?xml"), ("new/c.pdf", b"%PDF")):
        save_figure(ax.figure, tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save_figure(ax.figure, tmp_path / "d.bmp")
    assert not (tmp_path / "d.bmp").exists()


def test_writing_a_result_loads_nothing_slow_and_only_missing_axes_bring_in_pyplot():
    script = f"""
import sys
sys.path[:] = {sys.path!r}
from optimiser.plot import front_png
from optimiser.plot import plot_front
from optimiser.report import render_report
from sample_fronts import sample_front
front = sample_front(3)
front_png(front), render_report(front)
print([name for name in ("matplotlib.pyplot", "pandas", "scipy") if name in sys.modules])
import matplotlib
matplotlib.use("agg")
ax = plot_front(front)
print(sys.modules["matplotlib.pyplot"].gcf() is ax.figure)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["[]", "True"]
