"""The search for the one design to build, where a problem states a need and names no objectives."""
