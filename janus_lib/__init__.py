"""Swarming by vision alone: an independent replication of arXiv:2504.16243.

Units are µm, s and rad.
"""

from janus_lib.agents import perception
from janus_lib.analysis import (
    centre_of_mass,
    cross_sections,
    density,
    mean_cross_section,
    perception_field,
    radial_profile,
)
from janus_lib.driver import SolverError
from janus_lib.files.netcdf import load, save
from janus_lib.files.store import Store
from janus_lib.measures import Annulus, annulus, classify, l1_distance, measure, shape_modes
from janus_lib.model import Model
from janus_lib.radial import solve_radial
from janus_lib.runs import __version__, model_of
from janus_lib.simulate import simulate_agents, solve_pde
from janus_lib.sweeps import summarise, sweep
