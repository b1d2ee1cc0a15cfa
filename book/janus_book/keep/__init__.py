"""Reduces runs to what the figures and the verdicts need, so that the results stay small."""

from janus_book.keep.families import cases, decay, onset, refinements, speckle, stacked, trends
from janus_book.keep.rings import (
    end_section,
    end_state,
    film,
    mass,
    measures,
    mosaic_tile,
    pde_history,
    swarm,
)
from janus_book.keep.shapes import crowded_ring, graininess, shape_history
from janus_book.keep.sight import flow, patches, turn

__all__ = [
    "cases",
    "crowded_ring",
    "decay",
    "end_section",
    "end_state",
    "film",
    "flow",
    "graininess",
    "mass",
    "measures",
    "mosaic_tile",
    "onset",
    "patches",
    "pde_history",
    "refinements",
    "shape_history",
    "speckle",
    "stacked",
    "swarm",
    "trends",
    "turn",
]
