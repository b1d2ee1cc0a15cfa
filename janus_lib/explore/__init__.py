"""Things to move: plain JavaScript for the static page, and ipywidgets where there is a kernel."""

from janus_lib.explore.pages import live_swarm, pde_movie, phase_explorer

__all__ = ["live_swarm", "pde_movie", "phase_explorer"]
