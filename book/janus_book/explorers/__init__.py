"""Things to move on the static page, in plain JavaScript."""

from janus_book.explorers._theory import theory_explorer
from janus_book.explorers.live import live_explorer
from janus_book.explorers.pages import live_swarm, pde_movie, phase_explorer

__all__ = ["live_explorer", "live_swarm", "pde_movie", "phase_explorer", "theory_explorer"]
