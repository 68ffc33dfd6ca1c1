import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fourbar.spelling import meant
from objectives import MEASURES
from problems import ProblemError, read_problem


def remedy(problem):
    with pytest.raises(ProblemError) as caught:
        read_problem(problem)
    return caught.value.remedy


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"search": {"speed": 60}}, "under [load]"),
        ({"targets": {"speed": 60}}, "under [load]"),
        ({"linkage": {"slider": [0, 0]}}, 'mechanism = "slider-crank"'),
        ({"targets": {"pin_rotation": 5}}, "joint_rotation"),
        ({"targets": {"anti_squat": 100}}, "instant_centre"),
        ({"targets": {"rotation": 5}}, "under [linkage]|coupler_rotation"),
        ({"targets": {"max_deviation": 5}}, '"deviation"'),
        ({"targets": {"transmission angle": 5}}, '"transmission"'),
        ({"build": {"toleranse": 5}}, '"tolerance"'),
        ({"sead": 1, "search": {}}, "use one of"),
    ],
)
def test_a_key_gets_what_was_meant(problem, words):
    assert any(each in remedy(problem) for each in words.split("|"))


@pytest.mark.parametrize("table", ["targets", "search", "space", "linkage", "load", "build"])
@pytest.mark.parametrize(
    "word", ["feed", "pitch", "time", "weight_of_pin", "spring_rate", "input_speed", "side_load", "lean", "sliders_x"]
)
def test_another_word_gets_no_guess(table, word):
    guesses = re.findall('"(.*?)"', remedy({table: {word: 1}}))
    assert all(word in guess.split("_") for guess in guesses)  # "time" may be of stroke_time


@pytest.mark.parametrize(("key", "word"), [("drive", "slither"), ("drive", "tractor"), ("mechanism", "five-bar")])
def test_another_value_gets_the_choices(key, word):
    assert remedy({key: word}).startswith("use one of")


@given(st.sampled_from([name for name in MEASURES if not name.startswith("arm")]), st.data())
def test_a_slip_in_any_measure_is_put_right(name, data):
    n = data.draw(st.integers(1, len(name) - 2))
    swapped, doubled = name[:n] + name[n + 1] + name[n] + name[n + 2 :], name[: n + 1] + name[n:]
    assert meant(data.draw(st.sampled_from([swapped, doubled, name[:n] + name[n + 1 :]])), MEASURES) == [name]
