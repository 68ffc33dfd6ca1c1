"""Real headless Chromium. Every page opened here must stay free of errors and off the network."""

import shutil

import pytest

from optimiser.report import render_report

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")  # Playwright's event loop must not outlive these tests.
def tab():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        pytest.skip("no chromium on PATH")
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Open a front's report, or some HTML, from a file. It starts paused unless `moving`."""
    faults, requests, opened = [], [], []
    listeners = {
        "console": lambda message: faults.append(message.text),
        "pageerror": lambda error: faults.append(error.stack),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "request": lambda request: requests.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_page(content, width=1400, moving=False, address=""):
        path = tmp_path / f"report-{len(opened)}.html"
        path.write_text(content if isinstance(content, str) else render_report(content), encoding="utf-8")
        opened.append(path.as_uri())
        tab.set_viewport_size({"width": width, "height": 900})
        tab.emulate_media(media="null", reduced_motion="no-preference" if moving else "reduce")
        tab.goto(path.as_uri() + address)
        return tab

    yield open_page
    undrawn = tab.evaluate(
        "[...document.querySelectorAll('main')].some((part) => /NaN|undefined/.test(part.innerHTML))"
    )
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []
    assert requests == opened
    assert not undrawn
