"""Where the checkout and the published figures are, for tests at any depth."""

from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
