"""Particle tracks: read from trackers' and simulators' files, and exported to them."""

from janus_lib.tracks._export import export_agents
from janus_lib.tracks._reading import read_agents
from janus_lib.tracks._text import ParticleFileError

__all__ = ["ParticleFileError", "export_agents", "read_agents"]
