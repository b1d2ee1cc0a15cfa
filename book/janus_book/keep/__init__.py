"""Reduces runs to what the figures and the verdicts need, so that the results stay small."""

from janus_book.keep.families import (
    cases,
    decay,
    onset,
    patchwork,
    refined,
    refinements,
    speckle,
    stacked,
    trends,
)
from janus_book.keep.forms import crowded_ring, graininess, response, shapes
from janus_book.keep.frames import in_arena, measures
from janus_book.keep.outlines import outline
from janus_book.keep.rim import pde_evidence, swarm_evidence
from janus_book.keep.rings import (
    end_section,
    end_state,
    film,
    lifetime,
    mass,
    mosaic_tile,
    pde_history,
    swarm,
)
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
    "in_arena",
    "lifetime",
    "mass",
    "measures",
    "mosaic_tile",
    "onset",
    "outline",
    "patches",
    "patchwork",
    "pde_evidence",
    "pde_history",
    "refined",
    "refinements",
    "response",
    "shapes",
    "speckle",
    "stacked",
    "swarm",
    "swarm_evidence",
    "trends",
    "turn",
]
