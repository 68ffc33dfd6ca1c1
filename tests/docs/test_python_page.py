from manual import PYTHON, follow


def test_every_example_runs():
    assert 'targets.strok: unknown key; did you mean "stroke"?' in follow(PYTHON)
