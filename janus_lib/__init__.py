"""Swarming by vision alone: an independent replication of arXiv:2504.16243.

Units are µm, s and rad.
"""

from janus_lib import _moved
from janus_lib.agents import perception
from janus_lib.analysis.groups import comoving, group_centre
from janus_lib.analysis.measures import l1_distance, measure
from janus_lib.analysis.profiles import (
    centre_of_mass,
    cross_sections,
    density,
    mean_cross_section,
    perception_field,
    radial_profile,
)
from janus_lib.analysis.regimes import Annulus, annulus, classify
from janus_lib.analysis.rotation import angular_velocity
from janus_lib.analysis.shapes import shape_modes
from janus_lib.analysis.summary import summarise
from janus_lib.checks.angles import parse_angle
from janus_lib.dataset import SolverError, __version__, model_of
from janus_lib.dents import stability
from janus_lib.dents.starts import dented
from janus_lib.files.export import export_agents
from janus_lib.files.netcdf import load, save
from janus_lib.files.particles import read_agents
from janus_lib.files.store import Store
from janus_lib.files.tracks.text import ParticleFileError
from janus_lib.model import Model
from janus_lib.radial import solve_radial
from janus_lib.running.ensembles import ensemble
from janus_lib.running.simulate import simulate_agents, solve_pde
from janus_lib.running.sweeps import sweep

_moved.install()

__all__ = [
    "Annulus",
    "Model",
    "ParticleFileError",
    "SolverError",
    "Store",
    "__version__",
    "angular_velocity",
    "annulus",
    "centre_of_mass",
    "classify",
    "comoving",
    "cross_sections",
    "density",
    "dented",
    "ensemble",
    "export_agents",
    "group_centre",
    "l1_distance",
    "load",
    "mean_cross_section",
    "measure",
    "model_of",
    "parse_angle",
    "perception",
    "perception_field",
    "radial_profile",
    "read_agents",
    "save",
    "shape_modes",
    "simulate_agents",
    "solve_pde",
    "solve_radial",
    "stability",
    "summarise",
    "sweep",
]
