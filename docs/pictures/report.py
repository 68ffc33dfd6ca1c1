"""Remake docs/images/report.png from a real search, in Chromium. Run: python docs/pictures/report.py"""

import io
import shutil
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import optimiser
from optimiser.report import render_report

PICTURE = Path(__file__).parents[1] / "images" / "report.png"
PROBLEM = {"name": "Pusher", "drive": "rocker", "targets": {"stroke": 100, "deviation": 0.05}}
WIDTH = 1360
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def screenshot(report: str) -> bytes:
    """Down to the foot of the moving linkage, paused part of the way along its stroke."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": WIDTH, "height": 1100}, device_scale_factor=1.5)
        page.set_content(report)
        page.fill("#scrub", "45")
        page.locator("#scrub").blur()
        foot = page.evaluate("document.getElementById('design').getBoundingClientRect().bottom")
        return page.screenshot(clip={"x": 0, "y": 0, "width": WIDTH, "height": foot + 2})


if __name__ == "__main__":
    picture = Image.open(io.BytesIO(screenshot(render_report(optimiser.solve(PROBLEM)))))
    picture.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE).save(
        PICTURE, optimize=True
    )
