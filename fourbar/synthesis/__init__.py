"""Closed-form and root-finding constructions of straight-line linkages."""
