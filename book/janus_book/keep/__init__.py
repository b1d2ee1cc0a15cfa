"""Reduces runs to what the figures and the verdicts need, so that the results stay small."""

from janus_book.keep.forms import crowded_ring, elongation, graininess, response, shapes
from janus_book.keep.frames import in_arena, measures
from janus_book.keep.histories import fate, filmed, pulse, swimming, verdicts, waits
from janus_book.keep.outlines import outline
from janus_book.keep.rim import pde_evidence, swarm_evidence
from janus_book.keep.rings import (
    activity,
    end_section,
    end_state,
    fading,
    film,
    lifetime,
    mass,
    mosaic_tile,
    pde_history,
    round_state,
    swarm,
)
from janus_book.keep.series import by_parameter, settling
from janus_book.keep.sight import flow, patches, turn
from janus_book.keep.steady import branch, middle, rates, view_from_the_middle

__all__ = [
    "activity",
    "branch",
    "by_parameter",
    "cases",
    "crowded_ring",
    "decay",
    "elongation",
    "end_section",
    "end_state",
    "fading",
    "fate",
    "film",
    "filmed",
    "flow",
    "graininess",
    "in_arena",
    "lifetime",
    "mass",
    "measures",
    "middle",
    "mosaic_tile",
    "onset",
    "outline",
    "patches",
    "patchwork",
    "pde_evidence",
    "pde_history",
    "pulse",
    "rates",
    "refined",
    "refinements",
    "response",
    "round_state",
    "settling",
    "shapes",
    "speckle",
    "stacked",
    "swarm",
    "swarm_evidence",
    "swimming",
    "trends",
    "turn",
    "verdicts",
    "view_from_the_middle",
    "waits",
]
