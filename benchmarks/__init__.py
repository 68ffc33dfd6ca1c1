"""How good the fronts are per second of waiting, beside the peers. Run `python -m benchmarks --help`."""
