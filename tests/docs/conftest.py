import pytest
from matplotlib import pyplot


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # The front is the same on any number of cores, and other tests are using the rest.
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setenv("COLUMNS", "120")
    yield
    pyplot.close("all")
