"""The report as a reader uses it."""

import math
import re
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from sample_fronts import failed_front, sample_front, single_objective_front, with_existing, with_recommendation

from fourbar.topologies import JOINTS
from objectives import custom_measure
from optimiser import Obstacle
from optimiser.report import render_report
from problems import read_problem

AWKWARD = "</script></title><img src=x onerror=alert(1)> <!-- \"'&amp; {{ 7*7 }} ${x} 連桿"


@pytest.fixture(scope="module")
def front():
    return with_existing(sample_front(30))


def repeated(front, count):
    return replace(front, designs=tuple(replace(front.designs[id % len(front)], id=id) for id in range(count)))


def listed(page):
    return page.locator("#rows tr").evaluate_all("(rows) => rows.map((row) => Number(row.dataset.id))")


def dots(page, selector=".dot"):
    """Each design's place on the chart, in pixels."""
    found = page.locator(f"#front {selector}").evaluate_all(
        """(dots) => dots.map(({ dataset, transform: { baseVal: [{ matrix }] } }) =>
            [Number(dataset.id), matrix.e, matrix.f])"""
    )
    return {id: (x, y) for id, x, y in found}


def selected(page):
    return int(re.search(r"--design (-?\d+)", page.inner_text("#command"))[1])


def test_500_designs_stay_under_3_mb_and_refer_to_nothing_outside(front):
    page = render_report(repeated(front, 500))
    assert len(page.encode()) < 3_000_000
    assert not re.search(r"https?:|@import|\bsrc=", page)


def test_the_chart_places_designs_by_the_chosen_measures(show, front):
    page = show(front)
    assert selected(page) == front.knee.id
    assert list(dots(page, ".knee")) == [front.knee.id]
    assert list(dots(page, ".existing")) == [-1]

    def agreement(axis, name, transform=np.array):
        ids, places = zip(*dots(page).items(), strict=True)
        return np.corrcoef(np.array(places)[:, axis], transform([front[id].measures[name] for id in ids]))[0, 1]

    assert agreement(0, "stroke") == pytest.approx(1)
    assert agreement(1, "deviation", np.log) == pytest.approx(-1)
    assert page.inner_text("#ramp-title") == "transmission (°)"
    assert len(set(page.locator("#front .dot.front").evaluate_all("(dots) => dots.map((dot) => dot.style.fill)"))) > 20
    page.select_option("#x", "lift")
    page.select_option("#y", "size")  # the same for every design
    assert agreement(0, "lift") == pytest.approx(1)
    assert np.ptp([y for _, y in dots(page).values()]) < 0.01


def test_clicking_a_dot_a_row_or_the_key_selects_that_design(show, front):
    page = show(front, address="#design=5")
    assert selected(page) == 5
    page.click("#front", position=dict(zip("xy", dots(page)[22], strict=True)))
    assert page.inner_text("#command") == "fourbar export . --design 22 --to design-22.dxf"
    assert page.get_attribute("#rows [aria-current]", "data-id") == "22"
    page.click("#rows [data-id='25']")
    assert page.inner_text("#design-name") == "Design 25"
    page.wait_for_url("**/*#design=25")
    page.click(".key [data-shows='-1']")
    assert page.inner_text("#command") == "fourbar export . --design -1 --to existing.dxf"


def test_filters_and_sorting(show, front):
    page = show(front)
    page.get_by_label("greatest deviation (mm), typed").fill("0.001")
    page.get_by_label("least stroke (mm)", exact=True).fill("20")
    least = float(page.get_by_label("least stroke (mm), typed").input_value())
    kept = [d.id for d in front if d.measures["deviation"] <= 0.001 and d.measures["stroke"] >= least]
    assert 2 < len(kept) < sum(d.measures["deviation"] <= 0.001 for d in front)
    assert listed(page) == [*kept, -1]
    assert set(dots(page, ".dot:not(.filtered)")) == {*kept, -1}
    assert page.inner_text("#count") == f"{len(kept)} of 30 shown"

    page.click("#clear")
    ascending = sorted([*range(30), -1], key=lambda id: front[id].measures["deviation"])
    for order in (ascending, ascending[::-1]):
        page.locator("#headings").get_by_role("button", name="deviation").click()
        assert listed(page) == order[:20]
    page.click("#later")
    assert listed(page) == order[20:]


def test_filters_outlast_a_reload_and_a_design_that_they_hide_keeps_its_name(show, front):
    page = show(front, address="#design=0")
    page.get_by_label("greatest deviation (mm), typed").fill("0.001")
    page.click(".filters summary")
    page.get_by_label("least sweep (°), typed").fill("50")
    kept = [*(d.id for d in front if d.measures["deviation"] <= 0.001 and d.measures["sweep"] >= 50), -1]
    page.wait_for_url("**/*#design=0&deviation.max=0.001&sweep.min=50")
    page = show(front, address="#" + page.url.partition("#")[2])
    assert listed(page) == kept
    assert page.get_by_label("least sweep (°), typed").is_visible()
    assert page.get_by_label("greatest deviation (mm), typed").input_value() == "0.001"
    assert page.locator("#design-filtered").is_visible()
    assert all(card.startswith("Design 0") for card in page.locator(".selected .card").all_inner_texts())
    page.click("#clear")
    page.wait_for_url("**/*#design=0")
    assert page.locator("#design-filtered").is_hidden()


def test_a_filter_keeps_the_design_whose_figure_is_typed_in(show):
    front = sample_front(3)
    figures = [(80.006, 100.00004), (79.996, 100.00126), (79.994, 100.0006)]
    designs = (
        replace(d, measures={**d.measures, "stroke": a, "size": b}) for d, (a, b) in zip(front, figures, strict=True)
    )
    page = show(replace(front, designs=tuple(designs)))
    for end, typed, kept in (("least", "80.01", [0]), ("least", "80", [0, 1]), ("greatest", "80", [1])):
        page.get_by_label(f"{end} stroke (mm), typed").fill(typed)
        assert listed(page) == kept
    page.click("#clear")
    page.click(".filters summary")
    for end in ("least", "greatest"):
        box = page.get_by_label(f"{end} size (mm), typed")
        box.fill(box.get_attribute("placeholder"))
    assert listed(page) == [0, 1, 2]


def test_everything_can_be_done_by_keyboard(show, front):
    page = show(front)

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    def after(*keys):
        for key in keys:
            page.keyboard.press(key)
        return selected(page)

    tab_to("#front")
    assert after("ArrowRight") == front.knee.id - 1
    assert after("Home") == 29
    tab_to(".track input")
    after("PageUp")
    assert page.inner_text("#count") != "30 of 30 shown"
    after("Home")
    assert page.inner_text("#count") == "30 of 30 shown"
    tab_to("#rows tr")
    assert after("Home") == 0
    assert after("PageDown", "ArrowUp") == 19
    tab_to("#play")
    after("Enter")
    assert page.inner_text("#play") == "Pause"
    tab_to("#scrub")
    after("End", "Home", "ArrowRight", "ArrowRight")
    assert (page.inner_text("#play"), page.inner_text("#turned")) == ("Play", "input turned 2.0°")
    tab_to("#copy-command")
    after("Enter")
    page.wait_for_selector("#copy-command[data-note]")
    assert page.evaluate("navigator.clipboard.readText()") == page.inner_text("#command")


def test_dimensions_are_copied_at_full_precision(show):
    front = sample_front(1)
    design = replace(front[0], machine=front[0].linkage.moved(1 / 3 + 1e-7j / 3 - front[0].linkage.tracer).machine)
    page = show(replace(front, designs=(design,)))

    def copied(selector):
        page.click(selector)
        page.wait_for_selector(f"{selector}[data-note]")
        return page.evaluate("navigator.clipboard.readText()")

    assert float(copied("button[data-name=coupler]")) == design.measures["coupler"]
    assert float(copied("button[data-name=tracer_y]")) == design.linkage.tracer.imag
    assert "e" not in page.inner_text("button[data-name=tracer_y]")
    pasted = read_problem(tomllib.loads(copied("#copy-toml"))).linkage
    assert (pasted.to_linkage(), pasted.input_turn) == (design.linkage, design.input_turn)

    rows = {
        name: float(value) for name, value, _ in (row.split("\t") for row in copied("#copy-dimensions").splitlines())
    }
    assert [complex(rows[f"{joint}_x"], rows[f"{joint}_y"]) for joint in JOINTS] == list(design.linkage.joints)
    by_lengths = {name: rows[name] for name in ("ground", "input", "coupler", "follower", "input_angle")}
    by_lengths |= {"along": rows["tracer_along"], "across": rows["tracer_across"], "rotation": rows["ground_angle"]}
    rebuilt = read_problem({"linkage": by_lengths}).linkage.to_linkage().moved(design.linkage.ground_a)
    assert rebuilt.joints == pytest.approx(design.linkage.joints)


@pytest.mark.parametrize("width", [320, 800, 1250])
def test_nothing_spills_off_a_narrow_screen(show, width):
    page = show(with_existing(sample_front(4, name="W" * 150, load={"force": [0, -1]})), width=width)
    page.click("summary")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    spilling = (
        "(parts) => parts.filter((part) => part.scrollWidth > part.clientWidth + 1).map((part) => part.innerText)"
    )
    assert page.locator(".card, .details > div").evaluate_all(spilling) == []
    assert page.locator("#stage").bounding_box()["width"] > 270


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("beside", [with_existing, with_recommendation])
def test_it_prints_on_two_sheets_in_the_pose_that_is_listed(show, paper, beside):
    page = show(beside(sample_front(21, load={"force": [0, -10]}, build={"tolerance": 0.02})))
    page.fill("#scrub", "100")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 2
    assert page.inner_text("#turned") == "input turned 0.0°"
    page.emulate_media(media="print")
    assert page.locator("#play").is_hidden()
    assert page.locator("#stage").is_visible()


def test_users_text_stays_text(show):
    front = failed_front()
    misses = tuple(replace(miss, family=AWKWARD, parameters={AWKWARD: AWKWARD}) for miss in front.misses)
    problem = front.problem.model_copy(update={"name": AWKWARD})
    page = show(replace(front, problem=problem, misses=misses, obstacles=(Obstacle(AWKWARD, {}, 0),)))
    assert page.title() == page.inner_text("h1") == page.inner_text(".obstacles span") == AWKWARD
    assert page.inner_text("#design-kind").endswith(AWKWARD)
    assert page.inner_text("#rows td:last-child") == AWKWARD
    assert page.locator("img").count() == 0


def test_with_one_objective_the_best_design_comes_first(show):
    page = show(single_objective_front())
    assert page.locator("h2").first.inner_text() == "Design 0"
    assert page.locator("#rows .badge").all_inner_texts() == ["best", *["alternative"] * 3]


def test_misses_are_marked_as_misses(show):
    front = failed_front()
    page = show(front)
    assert "No design meets the targets" in page.inner_text("header")
    assert "does not meet the targets" in page.inner_text("#design-role")
    for obstacle in front.obstacles:
        page.get_by_role("button", name=f"Show design {obstacle.design}").click()
        assert selected(page) == obstacle.design
        assert set(obstacle.needs) <= set(page.locator(".missed th").all_inner_texts())
    assert "deviation" not in page.locator(".missed th").all_inner_texts()

    page = show(replace(front, misses=(), complete=False))
    assert "cut short" in page.inner_text("header")
    assert front.obstacles[0].message in page.inner_text(".obstacles")


def test_many_objectives_own_measures_and_figures_that_are_not_finite(show):
    height = custom_measure("height", lambda poses: poses.pin_a.imag, dimension="length")
    objectives = ["height", "stroke", "built_deviation", "deviation", "transmission"]
    front = with_existing(sample_front(4, [height], objectives=objectives, build={"tolerance": 0.01}))
    jams = replace(front.existing, measures={**front.existing.measures, "built_deviation": math.inf, "deviation": 0.0})
    page = show(replace(front, existing=jams), address="#design=-1")
    assert [page.input_value(f"#{axis}") for axis in ("x", "y", "colour")] == ["own height", *objectives[1:3]]
    assert page.locator("#main-filters .filter").count() == 5
    assert page.inner_text("#measures [data-name=built_deviation] .number").startswith("∞")
    for name, count in (("built_deviation", 4), ("deviation", 5)):
        page.select_option("#y", name)
        assert len(dots(page)) == count


def test_thousands_of_designs(show, front):
    page = show(repeated(front, 3000), address="#design=2999")
    assert page.locator("#front .dot").count() == 3001
    assert listed(page) == list(range(2980, 3000))


def test_a_front_and_a_design_show_themselves_in_a_notebook(show):
    front = sample_front(3, name=AWKWARD)
    design = replace(front[1], family=AWKWARD)
    page = show(
        f'<meta charset="utf-8"><link rel="icon" href="data:,">{front._repr_html_()}{design._repr_html_()}', 1000
    )
    frame = page.frame_locator("iframe")
    frame.locator("#rows [data-id='2']").click()
    assert frame.locator("#design-name").inner_text() == "Design 2"
    assert frame.locator("h1").inner_text() == AWKWARD
    assert page.locator("img").evaluate_all("(images) => images.map((image) => image.naturalWidth > 600)") == [True]
    assert f"{design.measures['stroke']:.4g} mm" in page.inner_text("table")
    assert page.inner_text("body").count(AWKWARD) == 2


def test_the_recommended_design_leads_with_what_it_needs(show):
    front = with_recommendation(sample_front(4))
    page = show(front)
    assert (page.inner_text("#design-name"), page.inner_text("#design-role")) == ("Design 4", "recommended")
    assert page.locator("#rows tr").first.get_attribute("data-id") == "4"
    assert re.search(r"within ±0\.5 mm it needs holes within ±0\.0\d\d mm", page.inner_text("#recommendation"))
    assert page.inner_text("#recommendation .warning") == front.concessions[0]
    assert page.inner_text("#deviation-figure").endswith("±0.5")
    page.click("#rows tr[data-id='1']")
    page.click("#recommendation button")
    assert page.inner_text("#design-name") == "Design 4"


def test_paper_has_the_figures_of_one_design_and_names_it(show):
    page = show(with_recommendation(sample_front(4)))
    page.emulate_media(media="print")
    assert re.search(r"(?s)Recommended: design 4.*holes within", page.inner_text("body"))
    page.locator("#rows tr[data-id='0']").dispatch_event("click")
    assert not re.search(r"holes within|gave way|A recommended design", page.inner_text("body"))
    assert all(card.startswith("Design 0") for card in page.locator(".selected .card").all_inner_texts())

    page = show(failed_front())
    page.emulate_media(media="print")
    assert [row.split()[-2:] for row in page.locator(".obstacles li").all_inner_texts()] == [
        ["design", "0"],
        ["design", "1"],
    ]


def test_a_limit_that_is_missed_as_built_never_reads_as_a_pass(show):
    front = sample_front(2, targets={"size": 100, "deviation": 0.3}, build={"tolerance": 0.01})
    built = [(0.25, 0.3125), (0.25, 0.3)]
    designs = [
        replace(design, measures={**design.measures, "deviation": designed, "built_deviation": made})
        for design, (designed, made) in zip(front, built, strict=True)
    ]
    page = show(replace(front, designs=tuple(designs)), address="#design=0")
    sentence = "As built it strays up to ±0.3125 mm, which misses the limit of ±0.3 mm."
    assert page.inner_text("#design-misses") == sentence
    assert page.inner_text("#deviation-figure") == "±0.25, as built ±0.3125, limit ±0.3: missed"
    assert page.locator("#measures .missed th").all_inner_texts() == ["built_deviation"]
    assert ["misses as built" in row for row in page.locator("#rows th").all_inner_texts()] == [True, False]
    page.click("#rows tr[data-id='1']")
    assert not re.search(r"\bmiss", page.inner_text(".selected"))
    assert sentence in replace(designs[0], max_deviation=0.3)._repr_html_()
