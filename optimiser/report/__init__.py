"""The interactive report: one HTML file that needs nothing else."""

from optimiser.report.page import render_design, render_report

__all__ = ["render_design", "render_report"]
