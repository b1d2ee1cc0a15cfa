"""Swarming by vision alone: an independent replication of arXiv:2504.16243.

Units are µm, s and rad.
"""

import importlib
from typing import TYPE_CHECKING, Any

from janus_lib import _edition, _moved  # noqa: F401  # first, before any other module loads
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
from janus_lib.checks import SolverError
from janus_lib.checks import machine as _machine
from janus_lib.checks.angles import parse_angle
from janus_lib.dataset import __version__, during, model_of, record_of
from janus_lib.files.netcdf import load, save
from janus_lib.model import Model
from janus_lib.running._branch import follow_branch
from janus_lib.running._continued import continue_run
from janus_lib.running._perturbed import dented
from janus_lib.running._round import solve_radial
from janus_lib.running._stability import stability
from janus_lib.running._theory import ring_theory
from janus_lib.running.simulate import simulate_agents, solve_pde

if TYPE_CHECKING:
    from janus_lib._cache.store import Store
    from janus_lib.ensembles import ensemble, sweep
    from janus_lib.tracks import Fit, ParticleFileError, export_agents, fit, read_agents

_machine._keep_blas_to_usable_cores()

# The core needs none of these, so each is imported when it is first asked for.
_TOOLS = {
    "Store": "_cache.store",
    **dict.fromkeys(["ensemble", "sweep"], "ensembles"),
    **dict.fromkeys(["Fit", "ParticleFileError", "export_agents", "fit", "read_agents"], "tracks"),
}

__all__ = [
    "Annulus",
    "Fit",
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
    "continue_run",
    "cross_sections",
    "density",
    "dented",
    "during",
    "ensemble",
    "export_agents",
    "fit",
    "follow_branch",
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
    "record_of",
    "ring_theory",
    "save",
    "shape_modes",
    "simulate_agents",
    "solve_pde",
    "solve_radial",
    "stability",
    "summarise",
    "sweep",
]


def __dir__() -> list[str]:
    return [*globals(), *_TOOLS]


if not TYPE_CHECKING:  # or a type checker would accept any name

    def __getattr__(name: str) -> Any:
        if name in _TOOLS:
            return getattr(importlib.import_module(f"janus_lib.{_TOOLS[name]}"), name)
        return _moved.look_up(__name__, name)
