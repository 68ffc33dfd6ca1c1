"""`fourbar schema`."""

import json

from optimiser.cli.terminal import print_file


def schema() -> None:
    """Print the JSON Schema of the problem file, for editors."""
    from problems.schema import json_schema

    print_file(json.dumps(json_schema(), indent=2) + "\n")
