"""Compiled twins of the agent and PDE engines: numba, vector instructions and threads."""
