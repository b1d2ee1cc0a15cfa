"""What a request is checked against: sound values, angles as typed, and the machine's limits."""

from janus_lib.checks._failure import SolverError
from janus_lib.checks.values import real, whole

__all__ = ["SolverError", "real", "whole"]
