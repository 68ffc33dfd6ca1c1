"""The files of a result."""

RESULT = "result.json"
FRONT = "front.csv"
RECOMMENDED = "recommended.csv"
ALTERNATIVES = "alternatives.csv"
REPORT = "report.html"
PICTURE = "front.png"
MISSES = "nearest_misses.csv"
MISSES_RESULT = "nearest_misses.json"  # a failed run's RESULT, where an earlier result with designs has that name

ALL = (RECOMMENDED, FRONT, ALTERNATIVES, REPORT, PICTURE, MISSES, MISSES_RESULT, RESULT)
