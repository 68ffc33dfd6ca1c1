"""The search. Start at `run.py`; docs/architecture.md lists its stages and its terms. Nothing here is public."""
