"""Sliders on the real solvers, for a notebook with a kernel."""
