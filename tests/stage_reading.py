"""Reading the report's drawings back from the screen."""

import re

import numpy as np

STEPS = np.arange(0, 361, 9)
JOINTS_ON_SCREEN = """() => [...document.querySelectorAll("#stage [data-joint]")]
    .map((joint) => [Number(joint.getAttribute("cx")), -Number(joint.getAttribute("cy"))])"""
SCRUB = f"""(steps) => steps.map((step) => {{
    const scrub = document.getElementById("scrub");
    scrub.value = step;
    scrub.dispatchEvent(new Event("input"));
    return ({JOINTS_ON_SCREEN})();
}})"""


def drawn_path(page, selector):
    numbers = re.findall(r"-?[\d.]+", page.locator(selector).first.get_attribute("d"))
    return np.array(numbers, float).reshape(-1, 2)


def read_chart(page, name, curve=".trace"):
    """A curve's x and y values, read off the chart's own grid lines and labels."""
    ticks = page.locator(f"#{name}-trace .frame line").evaluate_all(
        """(lines) => lines.map((line) =>
            [...["x1", "x2", "y1"].map((name) => line.getAttribute(name)), line.nextSibling.textContent].map(Number))"""
    )
    across = [(x1, label) for x1, x2, _, label in ticks if x1 == x2]
    up = [(y, label) for x1, x2, y, label in ticks if x1 != x2]
    pixels = drawn_path(page, f"#{name}-trace {curve}")
    return [np.polyval(np.polyfit(*np.transpose(axis), 1), at) for axis, at in zip((across, up), pixels.T, strict=True)]
