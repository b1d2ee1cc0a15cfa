"""Particle tracks: read from trackers' and simulators' files, exported to them, and fitted."""

from janus_lib.tracks._export import export_agents
from janus_lib.tracks._fit import Fit
from janus_lib.tracks._fitting import fit
from janus_lib.tracks._reading import read_agents
from janus_lib.tracks._text import ParticleFileError

__all__ = ["Fit", "ParticleFileError", "export_agents", "fit", "read_agents"]
