"""The layouts of the book's figures. `FIGURES` are the paper's; its seventh has several sheets."""

import functools
from collections.abc import Callable

from janus_book.figures import sketches
from janus_book.figures.annulus import figure_2, figure_3, figure_4, readings
from janus_book.figures.beyond import (
    particle_size,
    speckle,
    stiffness,
    trends,
    true_ring,
    waiting,
)
from janus_book.figures.borders import branch_ends, conditions, fitted_videos, theory, videos
from janus_book.figures.breathing import (
    breathing,
    lobes,
    long_looks,
    shot_noise,
    stalling,
    stretching,
)
from janus_book.figures.closure import rise_and_fall, theory_map, theory_over_runs, tipping
from janus_book.figures.cone import figure_1
from janus_book.figures.convergence import figure_5, figure_6
from janus_book.figures.evidence import evidence, scoreboard
from janus_book.figures.mosaics import agent_mosaic, maps, mosaic
from janus_book.figures.phase_details import collapse, cuts, details
from janus_book.figures.polygons import dent_shapes, final_shapes, growth, tips, two_shapes
from janus_book.figures.rules import other_rules
from janus_book.figures.sight import short_sight, swirl, turning, why_it_turns
from janus_book.plate import Plate
from janus_book.stored.results import Results

FIGURES: dict[str, Callable[[Results], Plate]] = {
    "1": figure_1,
    "2": figure_2,
    "3": figure_3,
    "4": figure_4,
    "5": figure_5,
    "6": figure_6,
    "7-formation": functools.partial(mosaic, name="formation"),
    "7-cohesion": functools.partial(mosaic, name="cohesion"),
    "7-maps": maps,
    "7-AB": cuts,
    "7-CDE": details,
    "7-FG": collapse,
    "7-agents": agent_mosaic,
    "7-agents-cohesion": functools.partial(agent_mosaic, name="cohesion"),
}

__all__ = [
    "FIGURES",
    "agent_mosaic",
    "branch_ends",
    "breathing",
    "collapse",
    "conditions",
    "cuts",
    "dent_shapes",
    "details",
    "evidence",
    "figure_1",
    "figure_2",
    "figure_3",
    "figure_4",
    "figure_5",
    "figure_6",
    "final_shapes",
    "fitted_videos",
    "growth",
    "lobes",
    "long_looks",
    "maps",
    "mosaic",
    "onset",
    "other_rules",
    "particle_size",
    "readings",
    "rise_and_fall",
    "scoreboard",
    "short_sight",
    "shot_noise",
    "sketches",
    "speckle",
    "stalling",
    "stiffness",
    "stretching",
    "swirl",
    "theory",
    "theory_map",
    "theory_over_runs",
    "tipping",
    "tips",
    "trends",
    "true_ring",
    "turning",
    "two_shapes",
    "videos",
    "waiting",
    "why_it_turns",
]
